"""The functions of a large t by which growth is measured."""

from __future__ import annotations

from fractions import Fraction

from certify._records import record

from ..balls import Ball, TooWide, elementary
from ..decide import enclose, real_sign
from ..elementary import compared_with_one
from ..exact import Rational, Symbolic, Value, plus, times
from ..limits import remembered
from ..powers import reciprocal

_PRECISION = 64  # of bounds
_LEAST_LOGARITHM = Fraction(-(2**12))  # of a bound; a smaller one would be of no more use


@record
class Scale:
    """w^(t^2) t^(d t) z^t t^s log(t)^m, where w and z are not 0, and d is real.

    Where t need not be an integer, `logs` holds the logarithms of w and z that define their powers.
    """

    w: Value = 1
    d: Value = 0
    z: Value = 1
    s: Value = 0
    m: int = 0
    logs: tuple[Value, Value] = (0, 0)

    def __mul__(self, other: Scale) -> Scale:
        w, z = times(self.w, other.w), times(self.z, other.z)
        logs = plus(self.logs[0], other.logs[0]), plus(self.logs[1], other.logs[1])
        return Scale(w, plus(self.d, other.d), z, plus(self.s, other.s), self.m + other.m, logs)

    def inverse(self) -> Scale:
        d, s, a, b = (times(x, -1) for x in (self.d, self.s, *self.logs))
        return Scale(reciprocal(self.w), d, reciprocal(self.z), s, -self.m, (a, b))

    def times_power(self, exponent: Rational) -> Scale:
        return Scale(self.w, self.d, self.z, plus(self.s, exponent), self.m, self.logs)

    def is_power(self) -> bool:
        """Whether it is t^s log(t)^m."""
        return (self.w, self.d, self.z, self.logs) == (1, 0, 1, (0, 0))

    def is_real(self) -> bool:
        return all(map(_is_real, (self.w, self.z, self.s, *self.logs)))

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
        return _supremum(*self._sizes(), start)

    def _sizes(self) -> tuple[Fraction, Fraction, Fraction, Fraction, int]:
        """Upper bounds of log|w|, d, log|z| and Re s, and m."""
        d, s = _real_bound(self.d), _real_bound(self.s)
        return _log_of_absolute(self.w), d, _log_of_absolute(self.z), s, self.m

    def sum_from(self, start: int) -> Ball:
        """At least the sum of the absolute values for t >= start, if the scale is summable.

        The sum of t^(-1 - e) is at most start^(-1 - e) (1 + start/e).
        """
        return _sum_from(*self._sizes(), start, bool(self.geometric_trend()))

    def tail_factor(self, start: int) -> Fraction:
        """For all t >= start, that sum from t on is at most this times t times the absolute value at t."""
        self.sum_from(start)  # shows that the scale times t^(1 + e) falls
        return 1 / _gap(_real_bound(self.s), self.m, bool(self.geometric_trend())) + Fraction(1, start)


def _gap(s: Fraction, m: int, fast: bool) -> Fraction:
    """What is left of the room must outweigh the logarithm."""
    return Fraction(1) if fast else -(s + 1) * (Fraction(1, 2) if m > 0 else Fraction(15, 16))


@remembered
def _supremum(w: Fraction, d: Fraction, z: Fraction, s: Fraction, m: int, start: int) -> Ball:
    logarithm = _log_of_start(start)
    h = ((logarithm + 1) * d + 2 * w * start + z).real[1]
    slope = start * h + s + max(m, 0) / logarithm.real[0]
    if max(w, 2 * w * start + d, h, slope) > 0:
        raise TooWide
    size = (logarithm * (d * start + s) + (w * start + z) * start).real[1]
    return (elementary.exp(Ball.of(max(size, _LEAST_LOGARITHM), _PRECISION)) * logarithm**m).upper()


@remembered
def _sum_from(w: Fraction, d: Fraction, z: Fraction, s: Fraction, m: int, start: int, fast: bool) -> Ball:
    if (gap := _gap(s, m, fast)) <= 0:
        raise TooWide
    first = elementary.exp(_log_of_start(start) * (-1 - gap))
    return (_supremum(w, d, z, s + 1 + gap, m, start) * first * (1 + start / gap)).upper()


@remembered
def _real_bound(x: Value) -> Fraction:
    return enclose(x, _PRECISION).real[1] if isinstance(x, Symbolic) else Fraction(x)


@remembered
def _log_of_start(start: int) -> Ball:
    return elementary.log(Ball.of(start, _PRECISION))


@remembered
def _is_real(x: Value) -> bool:
    return not isinstance(x, Symbolic) or enclose(x, _PRECISION).is_real()


_side_of_circle = remembered(compared_with_one)


@remembered
def _log_of_absolute(x: Value) -> Fraction:
    """An upper bound, which is 0 on the unit circle."""
    return elementary.log(enclose(x, _PRECISION).upper()).real[1] if _side_of_circle(x) else Fraction(0)
