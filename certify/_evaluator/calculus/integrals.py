"""The value of an integral. Its range is cut where the integrand is singular, and each part must converge."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import pairwise
from typing import TypeAlias

from certify._language.syntax import Infinity, Integral

from ..balls import Ball, TooWide
from ..decide import enclose, is_real, is_zero, real_sign
from ..evaluator import Point, factor_of, value_of
from ..exact import Kind, Value, atom_power, minus, plus, times
from ..limits import PRECISIONS, CannotTell, NoValue, OutOfWork, each
from ..trees import limit_atom
from .derivatives import moves_for_a_derivative
from .ends import End
from .integrand import Integrand
from .poles import require_no_pole
from .quadrature import Stretch, cover, integrate
from .singularities import suspects

_BITS = {32: 20, 64: 52, 256: 144}  # that are aimed at, for each precision
_CLEARANCE = -40  # bits of the radius within which an integrand is analytic at a point that is not singular

Place: TypeAlias = "Value | None"  # None is infinite


def integral(expr: Integral, point: Point) -> Value:
    """Raises NoValue if it diverges, or if the integrand has no value on an interval."""
    point = dict(point)  # an enclosing sum goes on to change its own
    low, high = (None if isinstance(x, Infinity) else value_of(x, point) for x in (expr.lo, expr.hi))
    if not all(is_real(limit) for limit in (low, high) if limit is not None):
        raise CannotTell("a limit of an integral is not real")
    sign = 1 if low is None or high is None else _compared(high, low)
    if not sign:
        try:
            value_of(expr.body, {**point, expr.variable: low or 0})
        except NoValue:
            raise CannotTell("an integrand has no value at the only point of its range") from None
        return 0
    low, high = (low, high) if sign > 0 else (high, low)
    try:
        found = _Range(expr, point, low, high)
    except TooWide:
        raise CannotTell("an integral is not settled within the limits") from None
    except OutOfWork:
        raise
    except CannotTell:
        for centre in _samples(low, high):
            with suppress(CannotTell):
                value_of(expr.body, {**point, expr.variable: atom_power(Kind.REAL, (centre,), name="#x")})
        raise
    return limit_atom(expr, point, lambda precision: found.enclose(precision) * sign)


def _compared(x: Value, y: Value) -> int:
    return real_sign(minus(x, y))


def _samples(low: Place, high: Place) -> Iterator[Value]:
    for share in Fraction(1, 17), Fraction(16, 17):
        if low is not None and high is not None:
            yield plus(low, times(minus(high, low), share))
        else:
            yield plus((high if low is None else low) or 0, (-17 if low is None else 17) * share**2)


class _Range:
    """From low up to high."""

    def __init__(self, expr: Integral, point: Point, low: Place, high: Place) -> None:
        self._expr, self._point = expr, point
        try:
            self._integrand = Integrand(expr.body, expr.variable, partial(factor_of, point=point))
        except NoValue as failure:  # perhaps only of a formula that stands for the integrand
            raise CannotTell(f"an integrand is in doubt: {failure}") from None
        cuts = [low, *self._singular_points(low, high), high]
        sides = [side for a, b in pairwise(cuts) for side in ((a, 1, b), (b, -1, a))]
        ends = each(lambda side: self._end(*side), sides)
        self._ends = [end for end in ends if end]
        inner = [end.inner if end else place or 0 for end, (place, _, _) in zip(ends, sides, strict=True)]
        stretches = [
            Stretch(a, minus(b, a), Fraction(0), Fraction(1))
            for a, b in zip(inner[::2], inner[1::2], strict=True)
        ]
        try:
            self._pieces = [piece for stretch in stretches for piece in cover(self._integrand, stretch)]
        except CannotTell:
            for stretch in stretches:
                require_no_pole(expr, partial(factor_of, point=point), stretch)
            raise
        self._balls: dict[int, Ball] = {}

    def _is_singular(self, x: Value) -> bool:
        clearance = Ball.of(1, PRECISIONS[0]).shifted(_CLEARANCE).disc(real=True)
        try:
            self._integrand.around(enclose(x, PRECISIONS[0]).real_part() + clearance)
        except TooWide:
            return True
        return False

    def _singular_points(self, low: Place, high: Place) -> list[Value]:
        """In ascending order, and strictly inside the range."""
        found: list[Value] = []
        for x in suspects(self._expr, self._point):
            with suppress(CannotTell):
                inside = is_real(x) and all(
                    limit is None or _compared(x, limit) == sign for limit, sign in ((low, 1), (high, -1))
                )
                if inside and self._is_singular(x) and not any(is_zero(minus(x, y)) for y in found):
                    found.append(x)
        return sorted(found, key=cmp_to_key(_compared))

    def _end(self, place: Place, inward: int, other: Place) -> End | None:
        if place is None:
            return End(self._expr, self._point, None, -inward, other or 0)
        if not self._is_singular(place):
            return None
        if moves_for_a_derivative(place):
            raise CannotTell("a singular point of an integrand moves with the variable of a derivative")
        return End(self._expr, self._point, place, inward, plus(place, inward) if other is None else other)

    def enclose(self, precision: int) -> Ball:
        if precision not in _BITS:
            raise TooWide
        if precision not in self._balls:
            tails, pieces = Ball.of(0, precision), list(self._pieces)
            for end in self._ends:
                tail, stretches = end.rest(precision, _BITS[precision])
                tails += tail
                pieces += [piece for stretch in stretches for piece in cover(self._integrand, stretch)]
            self._balls[precision] = tails + integrate(self._integrand, pieces, precision, _BITS[precision])
        return self._balls[precision]
