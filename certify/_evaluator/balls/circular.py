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


def cos(x: Ball) -> Ball:
    turn = exp(x.times_i())
    return turn.real_part() if x.is_real() else (turn + exp(-x.times_i())).shifted(-1)


def sin(x: Ball) -> Ball:
    turn = exp(x.times_i())
    return -turn.times_i().real_part() if x.is_real() else (exp(-x.times_i()) - turn).times_i().shifted(-1)


def asinh(x: Ball) -> Ball:
    return -asinh(-x) if x.re < 0 else log(x + power(_off_the_cut(x * x + 1), Fraction(1, 2)))


def atanh(x: Ball) -> Ball:
    return (log(_off_the_cut(x + 1)) - log(_off_the_cut(-x + 1))).shifted(-1)


def asin(x: Ball) -> Ball:
    return _like(x, -asinh(x.times_i()).times_i())


def atan(x: Ball) -> Ball:
    return _like(x, -atanh(x.times_i()).times_i())
