"""The functions of a large integer t by which growth is measured."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from ..balls import Ball, TooWide, elementary
from ..decide import enclose, real_sign
from ..elementary import compared_with_one
from ..exact import Rational, Value, plus, times
from ..limits import remembered
from ..powers import reciprocal

_PRECISION = 64  # of bounds
_LEAST_LOGARITHM = Fraction(-(2**12))  # of a bound; a smaller one would be of no more use


@dataclass(frozen=True)
class Scale:
    """w^(t^2) t^(d t) z^t t^s log(t)^m, where w and z are not 0, and d is real."""

    w: Value = 1
    d: Value = 0
    z: Value = 1
    s: Value = 0
    m: int = 0

    def __mul__(self, other: Scale) -> Scale:
        w, z = times(self.w, other.w), times(self.z, other.z)
        return Scale(w, plus(self.d, other.d), z, plus(self.s, other.s), self.m + other.m)

    def inverse(self) -> Scale:
        return Scale(reciprocal(self.w), times(self.d, -1), reciprocal(self.z), times(self.s, -1), -self.m)

    def times_power(self, exponent: Rational) -> Scale:
        return replace(self, s=plus(self.s, exponent))

    def is_power(self) -> bool:
        """Whether it is t^s log(t)^m."""
        return (self.w, self.d, self.z) == (1, 0, 1)

    def is_real(self) -> bool:
        return all(enclose(x, _PRECISION).is_real() for x in (self.w, self.z, self.s))

    def geometric_trend(self) -> int:
        """1 or -1 if the absolute value grows or falls faster than every power of t, and otherwise 0."""
        return _side_of_circle(self.w) or real_sign(self.d) or _side_of_circle(self.z)

    def trend(self) -> int:
        """1 if the absolute value tends to infinity, -1 if to 0, and 0 if it is 1."""
        return self.geometric_trend() or real_sign(self.s) or real_sign(self.m)

    def is_summable(self) -> bool:
        """Whether the absolute value is at most a constant times t^(-1 - e), for some e > 0."""
        return (self.geometric_trend() or real_sign(plus(self.s, 1))) < 0

    def at(self, t: int, precision: int) -> Ball:
        index, (w, d, z, s) = (
            Ball.of(t, precision),
            (enclose(x, precision) for x in (self.w, self.d, self.z, self.s)),
        )
        result = z**t * elementary.power(index, d * t + s) * elementary.log(index) ** self.m
        return result if self.w == 1 else result * (w**t) ** t

    def supremum(self, start: int) -> Ball:
        """At least the absolute value, for all t >= start >= 3. Raises TooWide unless it falls from there.

        With W = log|w| and Z = log|z|, the logarithm of the absolute value has the derivative
        h(t) + (Re s + m/log t)/t, where h(t) = 2 W t + d (log t + 1) + Z. So it falls if
        W <= 0, h'(start) <= 0, h(start) <= 0, and start h(start) + Re s + max(m, 0)/log(start) <= 0.
        """
        w, z = _log_of_absolute(self.w), _log_of_absolute(self.z)
        d, s = (enclose(x, _PRECISION).real[1] for x in (self.d, self.s))
        logarithm = _log_of_start(start)
        h = ((logarithm + 1) * d + 2 * w * start + z).real[1]
        slope = start * h + s + max(self.m, 0) / logarithm.real[0]
        if max(w, 2 * w * start + d, h, slope) > 0:
            raise TooWide
        size = (logarithm * (d * start + s) + (w * start + z) * start).real[1]
        return (elementary.exp(Ball.of(max(size, _LEAST_LOGARITHM), _PRECISION)) * logarithm**self.m).upper()

    def sum_from(self, start: int) -> Ball:
        """At least the sum of the absolute values for t >= start, if the scale is summable.

        The sum of t^(-1 - e) is at most start^(-1 - e) (1 + start/e).
        """
        gap = Fraction(1)
        if not self.geometric_trend():
            # What is left of the room must outweigh the logarithm.
            share = Fraction(1, 2) if self.m > 0 else Fraction(15, 16)
            gap = -(enclose(self.s, _PRECISION).real[1] + 1) * share
        if gap <= 0:
            raise TooWide
        first = elementary.exp(_log_of_start(start) * (-1 - gap))
        return (self.times_power(1 + gap).supremum(start) * first * (1 + start / gap)).upper()


@remembered
def _log_of_start(start: int) -> Ball:
    return elementary.log(Ball.of(start, _PRECISION))


_side_of_circle = remembered(compared_with_one)


@remembered
def _log_of_absolute(x: Value) -> Fraction:
    """An upper bound, which is 0 on the unit circle."""
    return elementary.log(enclose(x, _PRECISION).upper()).real[1] if _side_of_circle(x) else Fraction(0)
