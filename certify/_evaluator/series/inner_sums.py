"""The expansion of an inner sum that depends on the index by more than its upper limit."""

from __future__ import annotations

from dataclasses import replace

from certify._language.syntax import Add, Expr, Infinity, Name, Neg, Sum, number, substitute

from ..balls import TooWide
from ..calls import instance
from ..exact import Value
from ..functions import finite
from .expander import Expander
from .expansions import Expansion, Frame
from .inner import Indices, Tangled, separated
from .majorants import Majorant, Region
from .partial_sums import tail_sums


def inner_sum(outer: Expander, expr: Sum) -> Expansion:
    if isinstance(expr.lo, Infinity):
        index = Name(expr.index)
        if not isinstance(expr.hi, Infinity):
            raise Tangled
        mirrored = replace(expr, body=substitute(expr.body, {expr.index: Neg(index)}), lo=number(1))
        return outer.of(Add((replace(expr, lo=number(0)), mirrored)))
    if parts := separated(expr, outer.index):
        factor, rest = parts
        lo, hi = _line(outer, rest.lo), None if isinstance(rest.hi, Infinity) else _line(outer, rest.hi)
        if lo[0] >= 0 and (hi is None or hi[0] >= lo[0]):
            return outer.of(factor) * (
                _tail(outer, rest, lo) if hi is None else _difference(outer, rest, lo, hi)
            )
    return outer.of(_majorant(outer, expr)).majorized(real=False)


def _line(outer: Expander, limit: Expr) -> tuple[int, int]:
    if (line := outer.whole_line(limit)) is None:
        raise Tangled
    return line


def _tail(outer: Expander, expr: Sum, lo: tuple[int, int]) -> Expansion:
    """To group the terms changes nothing if each tends to 0."""
    slope, offset = lo
    if not slope:
        return outer.of(replace(expr, lo=number(offset)))
    lines = ((slope, offset + step) for step in range(slope))
    new = [Expander(outer.frame, expr.index, line, outer.constant).of(expr.body) for line in lines]
    if any(scale.trend() >= 0 for part in new for scale, _ in part.blocks):
        raise Tangled
    return tail_sums(outer.frame.sum(new))


def _difference(outer: Expander, expr: Sum, lo: tuple[int, int], hi: tuple[int, int]) -> Expansion:
    """Of two partial sums, which begin where the sum does at the start."""
    first, last = (slope * outer.frame.start + offset for slope, offset in (lo, hi))
    if last < first:
        raise TooWide if hi[0] > lo[0] else Tangled
    whole = replace(expr, lo=number(first - bool(lo[0])), hi=expr.hi if hi[0] else number(last))
    return outer.of(whole) - (outer.of(replace(whole, hi=Add((expr.lo, number(-1))))) if lo[0] else 0)


def _majorant(outer: Expander, expr: Sum) -> Expr:
    (step, shift), (slope, offset), start = outer.line, _line(outer, expr.lo), outer.frame.start
    if not (isinstance(step, int) and isinstance(shift, int)) or expr.index == outer.index:
        raise Tangled
    if isinstance(expr.hi, Infinity):
        region = Region((step, 0, shift), (slope, 1, offset), start, is_infinite=True)
        size = instance("kab", "(k - b)/a", (Name(outer.index), number(step), number(shift)))
    else:
        size = Add((expr.hi, Neg(expr.lo)))
        growth, extra = _line(outer, size)
        if growth != 1:
            raise Tangled
        if start + extra < 3:
            raise TooWide
        # Here t = u + v - extra.
        inner = slope, slope + 1, offset - slope * extra
        region = Region((step, step, shift - step * extra), inner, start + extra, is_infinite=False)

    def expand(frame: Frame, name: str, line: tuple[Value, Value], tree: Expr) -> Expansion:
        return Expander(frame, name, line, outer.constant).of(tree)

    majorant = Majorant(Indices(outer.index, expr.index), region, expand, lambda x: finite(outer.constant(x)))
    return majorant.of(expr.body, size)
