"""Where sums and products have the same value here as in SymPy, which negates a reversed range."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy

from certify._engine.discover import NoAnswer
from certify._language import to_text
from certify._language.syntax import (
    Add,
    Call,
    Expr,
    Infinity,
    Iterated,
    Neg,
    Relation,
    children,
    free_names,
    number,
    substitute,
    walk,
)
from certify._symbolic.to_sympy import to_sympy

Guard = tuple[tuple[Relation, ...], Relation]
"""Where the first relations hold, the last must."""


def unreversed(expr: Expr, enclosing: Sequence[Iterated] = ()) -> Iterator[Guard]:
    """hi >= lo - 1 for each range of an expanded expression, in its free names alone. Raises NoAnswer."""
    if not isinstance(expr, Iterated):
        for child in children(expr):
            yield from unreversed(child, enclosing)
        return
    if _is_finite(expr):
        is_reached = [Relation(outer.hi, ">=", outer.lo) for outer in enclosing[:1] if _is_finite(outer)]
        yield tuple(is_reached), _at_every_index(expr, enclosing)
    yield from unreversed(expr.body, [*enclosing, expr])
    for limit in expr.lo, expr.hi:
        yield from unreversed(limit, enclosing)


def _is_finite(node: Iterated) -> bool:
    return not isinstance(node.lo, Infinity) and not isinstance(node.hi, Infinity)


def _at_every_index(node: Iterated, enclosing: Sequence[Iterated]) -> Relation:
    """The range is shortest at one end of each enclosing range."""
    lo, hi = node.lo, node.hi
    for outer in reversed(enclosing):
        if outer.index not in free_names(lo) | free_names(hi):
            continue
        lo, hi = _without_floor(lo), _without_floor(hi)
        growth = _slope(Add((hi, Neg(lo))), outer.index)
        end = outer.hi if growth.is_negative else outer.lo
        if not growth.is_Rational or (growth and isinstance(end, Infinity)):
            limits = f"{node.index} = {to_text(node.lo)}..{to_text(node.hi)}"
            raise NoAnswer(f"the range {limits} may be reversed, where SymPy gives it another value")
        lo, hi = (substitute(limit, {outer.index: end if growth else number(0)}) for limit in (lo, hi))
    return Relation(hi, ">=", Add((lo, number(-1))))


def _slope(expr: Expr, name: str) -> sympy.Expr:
    symbols = {each: sympy.Dummy() for each in free_names(expr) | {name}}
    return to_sympy(expr, symbols).diff(symbols[name])


def _without_floor(limit: Expr) -> Expr:
    """For an integer m, floor(x) >= m and x >= m say the same, and x <= m implies floor(x) <= m."""
    match limit:
        case Call("floor", (x,)):
            return x
        case Add(terms) if sum(isinstance(node, Call) for node in walk(limit)) == 1:
            return Add(tuple(map(_without_floor, terms)))
    return limit
