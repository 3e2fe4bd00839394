"""Questions about the shape of a tree."""

from __future__ import annotations

from certify._language.syntax import (
    Derivative,
    Expr,
    Integral,
    Iterated,
    Name,
    Neg,
    Number,
    bound_name,
    children,
    walk,
)

from .limits import current, spend


def mentions(expr: Expr, name: str) -> bool:
    return name in _free_names(expr, current().cache)


def _free_names(expr: Expr, known: dict[object, tuple[Expr, frozenset[str]]]) -> frozenset[str]:
    """Unlike `free_names`, this is paid for, and remembered. The entry keeps its tree's id in use."""
    if isinstance(expr, Name):
        return frozenset((expr.name,))
    if id(expr) not in known:
        spend(2)
        parts = [_free_names(child, known) for child in children(expr)]
        if isinstance(expr, Iterated | Integral):
            parts[0] -= {bound_name(expr)}
        known[id(expr)] = (
            expr,
            frozenset([expr.variable] if isinstance(expr, Derivative) else ()).union(*parts),
        )
    return known[id(expr)][1]


def differentiated(expr: Expr) -> set[str]:
    """The variables of its derivatives."""
    return {node.variable for node in walk(expr) if isinstance(node, Derivative)}


def is_negative_literal(expr: Expr) -> bool:
    return isinstance(expr, Neg) and isinstance(expr.operand, Number) and expr.operand.value > 0
