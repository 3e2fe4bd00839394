"""Chains of comparisons."""

from __future__ import annotations

from certify._language.errors import InputError, quote
from certify._language.expressions import ExpressionReader
from certify._language.scope import Scope
from certify._language.syntax import Call, Comparison, Neg, Number, Relation, free_names, walk
from certify._language.tokens import Node, parts

COMPARISONS: dict[str, Comparison] = {
    **dict.fromkeys(("=", "=="), "="),
    **dict.fromkeys(("!=", "≠"), "!="),
    **dict.fromkeys(("<=", "≤", "⩽", "≦"), "<="),
    **dict.fromkeys((">=", "≥", "⩾", "≧"), ">="),
    "<": "<",
    ">": ">",
}


def read_chain(reader: ExpressionReader, chain: Node) -> list[Relation]:
    """One relation, as written, for each comparison in `0 <= m <= n`."""
    operands, signs = parts(chain)[::2], parts(chain)[1::2]
    sides = [reader.read(operand) for operand in operands]
    if not signs:
        hint = "compare it with `=`, `!=`, `<`, `<=`, `>` or `>=`"
        raise reader.source.error("an assumption needs a comparison", chain, hint)
    return [
        Relation(sides[i], COMPARISONS[str(sign)], sides[i + 1], reader.source.span(*operands[i : i + 2]))
        for i, sign in enumerate(signs)
    ]


def require_ordered(relation: Relation, scope: Scope) -> None:
    """Refuse an expanded `<`, `<=`, `>` or `>=` that has a complex variable or an imaginary constant."""
    if relation.comparison in ("=", "!="):
        return
    problem = f"`{relation.comparison}` needs integers or reals"
    for side in (relation.lhs, relation.rhs):
        for name in sorted(free_names(side)):
            if scope.declared[name].domain == "complex":
                hint = f"declare it as {quote('real ' + name)} or {quote('integer ' + name)}"
                raise InputError(f"{problem}, but {quote(name)} is complex", relation.span, hint)
        for node in walk(side):
            match node:
                case Call("sqrt", (Neg(Number(value)),)) if value:
                    raise InputError(
                        f"{problem}, but the root of a negative number is not real", relation.span
                    )
