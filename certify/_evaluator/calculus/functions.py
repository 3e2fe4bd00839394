"""The functions of an integrand, on balls that may be wide. A ball shows its function to be analytic."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from ..balls import Ball, TooWide, circular, elementary, special
from ..balls.sums import lerch
from ..exact import HALF
from ..limits import CannotTell, remembered

_UNDERFLOW = 2**12  # exp(-this) serves as the bound of all that is smaller


def _exp(x: Ball) -> Ball:
    if x.magnitude() > 12 and x.real[1] < -_UNDERFLOW:
        return Ball.of(1, x.precision).shifted(-_UNDERFLOW).disc(x.is_real())
    return elementary.exp(x)


def _log(x: Ball, on_the_line: Ball) -> Ball:
    if on_the_line.is_real() and on_the_line.re < 0:
        return elementary.log(-x) + elementary.pi(x.precision).times_i()
    return elementary.log(x)


def _re(x: Ball, on_the_line: Ball) -> Ball:
    if not on_the_line.is_real():
        raise CannotTell("an integrand takes the real part or the absolute value of a complex number")
    return x


def _abs(x: Ball, on_the_line: Ball) -> Ball:
    if not _re(on_the_line, on_the_line).excludes_zero():
        raise TooWide
    return x if on_the_line.re > 0 else -x


def hyper(tops: int, z: Ball, *parameters: Ball) -> Ball:
    upper, lower = parameters[:tops], parameters[tops:]
    if len(upper) > len(lower) and z.bound() * 32 > 31:
        raise TooWide
    if not upper and len(lower) == 1 and lower[0].is_real() and lower[0].real[0] >= HALF and z.real[1] < -4:
        x = elementary.power(-z, HALF) * 2
        if (z - z.midpoint()).magnitude() > -10:  # DLMF 10.14.4; the sum would give far more
            return elementary.exp(Ball.of(max(map(abs, x.imaginary)), z.precision)).disc(z.is_real())
        if z.is_real() and x.real[0] > z.precision // 3 + lower[0].bound():
            return _hankel(lower[0] - 1, x) * _gamma(lower[0]) * elementary.power(x / 2, -lower[0] + 1)
    return special.hypergeometric(upper, lower, z)


_gamma = remembered(special.gamma)


def _hankel(v: Ball, x: Ball) -> Ball:
    """J_v(x) for a real v and x > 0, where its power series would cancel.

    After |v| + 2 terms, the rest of each half of Hankel's series is at most its first term (DLMF 10.17(iii)).
    """
    terms, step, square = [Ball.of(1, x.precision)], (x * 8).inverse(), v * v * 4
    for k in count(1):
        terms.append(terms[-1] * (square - (2 * k - 1) ** 2) * step / (k if k % 2 else -k))
        if k > v.bound() + 4 and (terms[-1].magnitude() < -x.precision or k > 2 * x.bound()):
            break
    *kept, next_one, last = terms
    error = (next_one.upper() + last.upper()).disc(real=True)
    pi = elementary.pi(x.precision)
    angle = x - pi * (v * 2 + 1) / 4
    waves = circular.cos(angle) * sum(kept[2::2], kept[0]) - circular.sin(angle) * sum(kept[3::2], kept[1])
    return (waves + error) / elementary.power(pi * x / 2, HALF)


def _erf(x: Ball) -> Ball:
    """Far out, |erfc(x)| <= |exp(-x^2)|/(sqrt(pi) Re x): integrate along a horizontal line."""
    if x.re < 0:
        return -_erf(-x)
    fall, one = _exp(-x * x), Ball.of(1, x.precision)
    if x.real[0] > 1 and (fall.magnitude() < -x.precision or (x - x.midpoint()).magnitude() > -4):
        return fall.disc(x.is_real()) + 1
    if x.bound() > 16:
        raise TooWide
    series = special.hypergeometric([one], [one * 3 / 2], x * x)
    return series * fall * x * 2 / elementary.power(elementary.pi(x.precision), HALF)


def _zeta(s: Ball | int, a: Ball) -> Ball:
    if a.real[0] <= 0:
        raise TooWide
    return lerch(None, s, a)


def _polylog(s: Ball, z: Ball) -> Ball:
    if z.bound() >= 1:
        raise TooWide
    return lerch(z, s, Ball.of(1, z.precision)) * z


ANALYTIC: dict[str, Callable[..., Ball]] = {
    "exp": _exp,
    "sin": circular.sin,
    "cos": circular.cos,
    "asin": circular.asin,
    "atan": circular.atan,
    "asinh": circular.asinh,
    "atanh": circular.atanh,
    "erf": _erf,
    "gamma": special.gamma,
    "digamma": lambda x: -_zeta(1, x),
    "zeta": lambda s, a=None: _zeta(s, a or Ball.of(1, s.precision)),
    "polylog": _polylog,
}
# These are continued from the real line, so they also see the values of their argument there.
CONTINUED = {"log": _log, "re": _re, "abs": _abs}
