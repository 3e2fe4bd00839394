"""Ranges of arguments of complex numbers, in units of pi."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from certify._checker.algebra.polynomials import QQ, Number, floor
from certify._records import record


@record
class Arc:
    """The value is finite and not 0, and one of its arguments lies from lo to hi; strictly, if it is open."""

    lo: Number
    hi: Number
    is_open: bool = False

    def __add__(self, other: Arc) -> Arc:
        """Of a product."""
        return Arc(self.lo + other.lo, self.hi + other.hi, self.is_open or other.is_open)

    def __mul__(self, e: Number) -> Arc:
        """Of a power."""
        return Arc(min(self.lo * e, self.hi * e), max(self.lo * e, self.hi * e), self.is_open and bool(e))

    def near(self, middle: Number = 0) -> Arc:
        turns = 2 * floor(((self.lo + self.hi) / 2 - middle + 1) / 2)
        return Arc(self.lo - turns, self.hi - turns, self.is_open)

    def is_within(self, bound: Number) -> bool:
        size = max(-self.near().lo, self.near().hi)
        return bool(size < bound or (size == bound and self.is_open))


POSITIVE, NEGATIVE, RIGHT = Arc(QQ(0), QQ(0)), Arc(QQ(1), QQ(1)), Arc(QQ(-1, 2), QQ(1, 2), True)


def of_product(factors: Iterable[Arc | None]) -> Arc | None:
    found = POSITIVE
    for arc in factors:
        if arc is None:
            return None
        found += arc
    return found


def of_sum(terms: Sequence[Arc | None]) -> Arc | None:
    """The terms must lie in a half-plane. One that is strictly inside draws the sum off both edges."""
    known = [arc for arc in terms if arc is not None]
    if len(terms) == 1 or len(known) < len(terms):
        return terms[0] if len(terms) == 1 else None
    known = [arc.near((known[0].lo + known[0].hi) / 2) for arc in known]
    lo, hi = min(arc.lo for arc in known), max(arc.hi for arc in known)
    is_open = any(arc.is_open or lo < arc.lo <= arc.hi < hi for arc in known)
    return Arc(lo, hi, is_open) if hi - lo < 1 or (hi - lo == 1 and is_open) else None


def narrowest(arcs: Iterable[Arc | None]) -> Arc | None:
    return min(filter(None, arcs), key=lambda arc: (arc.hi - arc.lo, not arc.is_open), default=None)
