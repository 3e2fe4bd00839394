"""The pattern of an expression: what its instances at other values of the variables have in common."""

from __future__ import annotations

from functools import lru_cache

from certify._checker.errors import Unsupported
from certify._language import syntax
from certify._language.syntax import Add, Div, Expr, Integral, Iterated, Mul, Name, Neg, Number, Pow


@lru_cache(maxsize=5_000)
def abstracted(expr: Expr) -> tuple[Expr, tuple[Expr, ...]]:
    """The pattern, and what its names stand for: the largest linear parts that hold no inner index.

    Literal exponents and factors stay, and an index is named by its depth.
    """
    parts: list[Expr] = []

    def shape(node: Expr, indices: dict[str, str], depth: int, stays: bool = False) -> Expr:
        if stays and _is_literal(node):
            return node
        if _is_linear(node) and syntax.free_names(node).isdisjoint(indices):
            parts.append(node)
            return Name(f"p{len(parts)}")
        match node:
            case Name(name):
                return Name(indices[name])
            case Iterated(body, index, lo, hi) | Integral(body, index, lo, hi):
                own = f"i{depth}"
                lo, hi = shape(lo, indices, depth), shape(hi, indices, depth)
                return syntax.rebuilt(node, shape(body, indices | {index: own}, depth + 1), own, lo, hi)
            case Pow(base, exponent):
                return Pow(shape(base, indices, depth), shape(exponent, indices, depth, True))
            case syntax.Derivative():
                raise Unsupported("a derivative within a sum is outside the supported class")
        return syntax.map_children(
            node, lambda child: shape(child, indices, depth, isinstance(node, Mul | Div))
        )

    return shape(expr, {}, 1), tuple(parts)


def _is_literal(node: Expr) -> bool:
    return isinstance(node.operand if isinstance(node, Neg) else node, Number)


def _is_linear(expr: Expr) -> bool:
    """By its syntax alone. A shift of a variable then moves each argument of a pattern by a constant."""
    match expr:
        case Number() | Name() | syntax.Pi():
            return True
        case Mul(factors) if sum(bool(syntax.free_names(factor)) for factor in factors) > 1:
            return False
        case Div(_, divisor) if syntax.free_names(divisor):
            return False
    return isinstance(expr, Neg | Add | Mul | Div) and all(map(_is_linear, syntax.children(expr)))
