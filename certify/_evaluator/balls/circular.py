"""The circular functions and the inverse ones. A ball that meets a branch cut is too wide."""

from __future__ import annotations

from fractions import Fraction

from .ball import Ball, TooWide
from .elementary import exp, log, power


def _like(x: Ball, result: Ball) -> Ball:
    return result.real_part() if x.is_real() else result


def _off_the_cut(x: Ball) -> Ball:
    if x.is_real() and x.re < 0:
        raise TooWide
    return x


def _cos_and_sin(x: Ball) -> tuple[Ball, Ball]:
    turn = exp(x.times_i())
    if x.is_real():
        return turn.real_part(), -turn.times_i().real_part()
    back = exp(-x.times_i())
    return (turn + back).shifted(-1), (back - turn).times_i().shifted(-1)


def _circular(x: Ball, which: int) -> Ball:
    """For |d| <= 1, |cos(d) - 1| <= |d|^2 and |sin(d)| <= 5 |d|/4. That is tighter beside an extremum."""
    if not -32 < x.radius.bit_length() + x.exponent <= 0:
        return _cos_and_sin(x)[which]
    pair, r = _cos_and_sin(x.midpoint()), (x - x.midpoint()).upper()
    error = (pair[which].upper() * r + pair[1 - which].upper() * Fraction(5, 4)) * r
    return pair[which] + error.disc(x.is_real())


def cos(x: Ball) -> Ball:
    return _circular(x, 0)


def sin(x: Ball) -> Ball:
    return _circular(x, 1)


def asinh(x: Ball) -> Ball:
    return -asinh(-x) if x.re < 0 else log(x + power(_off_the_cut(x * x + 1), Fraction(1, 2)))


def atanh(x: Ball) -> Ball:
    return (log(_off_the_cut(x + 1)) - log(_off_the_cut(-x + 1))).shifted(-1)


def asin(x: Ball) -> Ball:
    return _like(x, -asinh(x.times_i()).times_i())


def atan(x: Ball) -> Ball:
    return _like(x, -atanh(x.times_i()).times_i())
