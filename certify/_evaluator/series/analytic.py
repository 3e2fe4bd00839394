"""Functions of an expansion. Each raises TooWide if the start is too early for its bound."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, factorial

from .. import balls, elementary, powers
from ..balls import Ball, TooWide
from ..balls.sums import error_constant, weights, weights_at_one
from ..decide import is_plainly_real, is_zero, real_sign, upper_bound
from ..exact import HALF, Symbolic, Value, minus, plus, sized, times
from .expansions import Block, Coefficient, Expansion, Frame, Refine, Shallow
from .scales import Scale

_FEW_TERMS = 3  # of a power series in anything but powers of t, where each term makes new blocks
# Functions that tend to infinity, from the fastest, and the multiple of each that a bound takes.
_GAUGES = (Scale(s=2), 1), (Scale(s=1), 1), (Scale(m=1), 16)


def is_nonzero(c: Coefficient) -> bool:
    return c.excludes_zero() if isinstance(c, Ball) else not is_zero(c)


def largest(blocks: Sequence[Block]) -> list[Block]:
    """The blocks whose scale no other outgrows."""
    top = list(blocks[:1])
    for block in blocks[1:]:
        trend = (block[0] * top[0][0].inverse()).trend()
        top = [block] if trend > 0 else top if trend < 0 else [*top, block]
    return top


def leading(x: Expansion) -> tuple[Scale, Coefficient, Expansion]:
    """A scale, a coefficient that is not 0, and an e that tends to 0, whose product with 1 + e is x."""
    top = largest(x.blocks)
    if len(top) > 1:
        raise Refine(2)
    if not top or not is_nonzero(top[0][1][0]):
        raise Shallow
    [(scale, (lead, *later))] = top
    rest = Expansion(x.frame, [(scale, [0, *later]), *(block for block in x.blocks if block is not top[0])])
    return scale, lead, rest * x.frame.constant(_inverse(lead), scale.inverse())


def _inverse(c: Coefficient) -> Coefficient:
    return c.inverse() if isinstance(c, Ball) else powers.reciprocal(c)


def require_small(e: Expansion, limit: int | Fraction = HALF) -> Ball:
    """The values of an expansion that tends to 0 and stays within the limit."""
    if any(scale.trend() >= 0 for scale, _ in e.blocks):
        raise Shallow
    if (values := e.values()).bound() > limit:
        raise TooWide
    return values


def length(e: Expansion) -> int:
    """How many terms of a power series in e are worth having."""
    is_plain = all(
        (s.w, s.d, s.m) == (1, 0, 0) and s.z in (1, -1) and not isinstance(s.s, Symbolic) for s, _ in e.blocks
    )
    return e.frame.order if is_plain else _FEW_TERMS


def horner(e: Expansion, coefficients: Sequence[Coefficient]) -> Expansion:
    """The polynomial in e. What is multiplied by a high power of e needs only a low order."""
    frame = e.frame
    result = frame.constant(coefficients[-1])
    for j in range(len(coefficients) - 2, -1, -1):
        result = result.times(e, max(1, frame.order - j)) + coefficients[j]
    return result


def _remainder(e: Expansion, size: int | Fraction) -> Ball:
    return Ball.of(size, e.frame.precision).disc(e.is_real())


def reciprocal(x: Expansion) -> Expansion:
    """For |e| <= 1/2, the rest of the geometric series is at most twice its first term."""
    scale, lead, e = leading(x)
    require_small(e)
    series = horner(e, [*((-1) ** j for j in range(length(e))), _remainder(e, 2)])
    return series * x.frame.constant(_inverse(lead), scale.inverse())


def log(x: Expansion) -> Expansion:
    """The scale must be positive, and lead (1 + e) must stay off the cut, or on it.

    For |e| <= 1/2, the rest of the series of log(1 + e) is at most twice the next power.
    """
    frame = x.frame
    scale, lead, e = leading(x)
    if scale.m or not scale.is_real() or real_sign(scale.w) < 0 or real_sign(scale.z) < 0:
        raise Shallow
    if not (frame.ball(lead) * (require_small(e) + 1)).avoids_cut():
        raise TooWide
    first = balls.elementary.log(lead) if isinstance(lead, Ball) else elementary.log(lead)
    series = [first, *(sized(Fraction((-1) ** (j + 1), j)) for j in range(1, length(e))), _remainder(e, 2)]
    growth = (
        (Scale(s=2), [elementary.log(scale.w), elementary.log(scale.z)]),
        (Scale(s=1, m=1), [scale.d, scale.s]),
    )
    return horner(e, series) + Expansion(frame, growth)


def exp(x: Expansion) -> Expansion:
    """If it has no full expansion, the real part of x may still lie below minus a gauge."""
    if (found := _full_exp(x)) is not None:
        return found
    frame, (scale, lead, e) = x.frame, leading(x)
    falls = scale.is_real() and min(map(real_sign, (scale.w, scale.z))) > 0 and frame.ball(lead).real[1] < 0
    for gauge, weight in _GAUGES if falls else ():
        if (ratio := gauge * scale.inverse()).trend() < 0:
            least = -(frame.ball(lead) * (require_small(e) + 1)).real[1]
            if ratio.supremum(frame.start).bound() * weight > least:
                raise TooWide
            return exp(frame.constant(-weight, gauge)).majorized(x.is_real())
    raise Shallow


def _full_exp(x: Expansion) -> Expansion | None:
    """Multiples of t^2, t log t, t and log t go into the scale, and all else but a constant must tend to 0.

    For |e| <= 4, the rest of the exponential series is at most e^4 < 55 times its first term.
    """
    growing: dict[tuple[int, int], Value] = {}
    factor: Coefficient = 1
    falling: list[Block] = []
    for scale, coefficients in x.blocks:
        count = max(0, scale.s + 1) if scale.is_power() and isinstance(scale.s, int) and scale.m >= 0 else 0
        falling.append((scale.times_power(-count), coefficients[count:]))
        for n, c in enumerate(coefficients[:count]):
            if (key := (count - 1 - n, scale.m)) == (0, 0):
                factor = balls.elementary.exp(c) if isinstance(c, Ball) else powers.exp(c)
            elif isinstance(c, Ball):
                raise Shallow
            elif c != 0:
                growing[key] = c
    w, d, z, s = (growing.pop(key, 0) for key in ((2, 0), (1, 1), (1, 0), (0, 1)))
    e = Expansion(x.frame, falling)
    if growing or not is_plainly_real(d) or any(scale.trend() >= 0 for scale, _ in e.blocks):
        return None
    require_small(e, 4)
    *terms, last = (Fraction(1, factorial(j)) for j in range(length(e) + 1))
    series = horner(e, [*map(sized, terms), _remainder(e, 55 * last)])
    logs = (w, z) if x.frame.continuous else (0, 0)
    return series * x.frame.constant(factor, Scale(powers.exp(w), d, powers.exp(z), s, logs=logs))


def line(frame: Frame, slope: Value, offset: Value) -> Expansion:
    return Expansion(frame, [(Scale(s=1), [slope, offset])])


def require_far(frame: Frame, slope: Value, offset: Value) -> None:
    """From the start on, |slope t| >= 2 |offset| + 6. So a line has its final sign."""
    if upper_bound(powers.reciprocal(slope)) * (2 * upper_bound(offset) + 6) > frame.start:
        raise TooWide


def log_gamma(frame: Frame, slope: Value, offset: Value) -> Expansion:
    """Stirling's series for a positive slope. Its rest is at most 2^n times its nth term (DLMF 5.11(ii))."""
    require_far(frame, slope, offset)
    x, n = line(frame, slope, offset), frame.order // 2 + 1
    numbers, inverse = balls.special.bernoulli_numbers(2 * n), reciprocal(x)
    *terms, last = (numbers[2 * j] / (2 * j * (2 * j - 1)) for j in range(1, n + 1))
    series = horner(inverse * inverse, [*terms, _remainder(x, 2**n * last)]) * inverse
    return (x - HALF) * log(x) - x + times(elementary.log(times(elementary.pi(), 2)), HALF) + series


def coarse_gamma(frame: Frame, slope: Value, offset: Value, sign: int) -> Expansion:
    """Gamma(a t + b) to the power 1 or -1, as one ball times a scale.

    With y = b/(a t), log(1 + y) is within |y|^2 of y. So the logarithm of Gamma is within
    |y| (|b| + 3/2 |b - 1/2|) + 1/(3 a t) of (a t + b - 1/2) log(a t) - a t + log(2 pi)/2.
    """
    require_far(frame, slope, offset)
    a, b = frame.ball(slope), frame.ball(offset)
    error = (b.upper() * (b.upper() + (b - HALF).upper() * Fraction(3, 2)) + Fraction(1, 3)) / (
        a * frame.start
    )
    logarithm = balls.elementary.log(balls.elementary.pi(frame.precision) * 2) / 2 + error.disc(b.is_real())
    if slope != 1:
        logarithm += (b - HALF) * balls.elementary.log(a)
    d = times(slope, sign)
    scale = Scale(
        d=d, z=powers.exp(times(d, minus(elementary.log(slope), 1))), s=times(minus(offset, HALF), sign)
    )
    return frame.constant(balls.elementary.exp(logarithm * sign), scale)


def regular_zeta(frame: Frame, s: Value, slope: Value, offset: Value) -> Expansion:
    """zeta(s, x), or -digamma(x) for s = 1, at x = slope t + offset with a positive slope.

    This is G of `balls.sums` for f = x^(-s). Since Re x >= slope t/2 >= 3 and |arg x| <= 1, its error is at
    most 2 C |(s)_M| exp(|s|) (slope t/2)^(1 - Re s - M), where exp(|s|) is not needed for real s.
    """
    require_far(frame, slope, offset)
    x, exponent = line(frame, slope, offset), frame.ball(s)
    order = frame.order + max(0, ceil(-exponent.real[0]))
    inverse = reciprocal(x)
    rising: Coefficient = 1
    terms: list[Coefficient] = []
    for j, weight in enumerate(weights_at_one(order)[1:]):
        terms.append(frame.times(rising, sized(weight * (-1) ** j)))
        rising = frame.times(rising, plus(s, j) if j < frame.exact else exponent + j)
    power = inverse**s if isinstance(s, int) and s > 0 else exp(log(x) * times(s, -1))
    integral = log(x) * -1 if s == 1 else power * x * powers.reciprocal(minus(s, 1))
    fall = minus(1 - order, s)
    error = error_constant(weights(None, order, frame.precision)) * frame.ball(rising) * 2
    error *= frame.ball(powers.power(times(slope, HALF), fall))
    if not exponent.is_real():
        error *= balls.elementary.exp(exponent.upper())
    rest = frame.constant(error.disc(exponent.is_real() and x.is_real()), Scale(s=fall))
    return integral + power * horner(inverse, terms) + rest
