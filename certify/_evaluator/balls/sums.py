"""Sums of z^k f(x + k) over k >= 0, for f(x) = x^s log(x)^m and |z| <= 1: Euler and Maclaurin's formula.

Let b_j be the coefficients of 1/(1 - z e^t), from j = -1 if z = 1, and G the sum of b_j f^(j) over j < M.
By Taylor's theorem, G(x) - z G(x + 1) differs from f(x) by at most C max |f^(M)| on the way from x to x + 1,
where C is the sum of |b_j|/(M - j)!. So the sum is G(x), up to C times the sum of those maxima.
Both are analytic in s, so where the sum diverges this encloses its continuation.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, factorial

from .ball import Ball, TooWide
from .elementary import exp, log, power
from .special import bernoulli_numbers


def weights_at_one(order: int) -> list[Fraction]:
    """b_-1 to b_(order - 1) for z = 1."""
    return [-b / factorial(j) for j, b in enumerate(bernoulli_numbers(order)[: order + 1])]


def weights(z: Ball | None, order: int, precision: int) -> list[Ball]:
    """b_-1 to b_(order - 1). None stands for z = 1."""
    if z is None:
        return [Ball.of(b, precision) for b in weights_at_one(order)]
    zero, first = Ball.of(0, precision), (-z + 1).inverse()
    found = [first]
    for n in range(1, order):
        found.append(sum((b / factorial(n - j) for j, b in enumerate(found)), zero) * z * first)
    return [zero, *found]


def error_constant(b: Sequence[Ball]) -> Ball:
    """A real ball as wide as C."""
    parts = (weight.disc(real=True) / factorial(len(b) - j) for j, weight in enumerate(b))
    return sum(parts, Ball.of(0, b[0].precision))


def power_sum(b: Sequence[Ball], s: Ball | int, m: int, x: Ball) -> Ball:
    """The sum, given the weights b. For z = 1 and s = -1, the antiderivative is log(x).

    It needs X = Re x >= 3, a real x unless m = 0, and r = Re s - M <= -2 - m. Then f^(M)(y) is
    y^(s - M) Q(log y), and log(y) <= log(X) y/X. So the maxima sum to at most
    |Q|(log X) X^r (1 + X) exp(|Im s Im x|/X).
    """
    precision, order = x.precision, len(b) - 1
    exponent, least = Ball.of(s, precision), Ball.of(x.real[0], precision)
    if x.real[0] < 3 or exponent.real[1] - order > -2 - m or (m and not x.is_real()):
        raise TooWide
    zero, step = Ball.of(0, precision), x.inverse()
    logarithm = log(x) if m or s == -1 else zero

    def at_x(polynomial: Sequence[Ball]) -> Ball:
        return sum((c * logarithm**i for i, c in enumerate(polynomial)), zero)

    result = zero
    if b[0].parts and s == -1:
        result = b[0] * x * logarithm ** (m + 1) / (m + 1)
    elif b[0].parts:
        antiderivative = [(exponent + 1).inverse()]  # from the highest power of the logarithm down
        for i in range(m, 0, -1):
            antiderivative.append(antiderivative[-1] * antiderivative[0] * -i)
        result = b[0] * x * at_x(antiderivative[::-1])
    polynomial = [*[zero] * m, zero + 1]  # f^(j)(x) is x^s times this in log(x)
    for j, weight in enumerate(b[1:]):
        result += weight * at_x(polynomial)
        higher = [*polynomial[1:], zero]
        polynomial = [(c * (exponent - j) + higher[i] * (i + 1)) * step for i, c in enumerate(polynomial)]
    error = at_x([(c * x**order).disc(real=True) for c in polynomial]) * error_constant(b)
    error *= power(least, exponent.real_part() - order) * (least + 1)
    if not (x.is_real() or exponent.is_real()):
        error *= exp(exponent.times_i().real_part().upper() * x.times_i().real_part().upper() / least)
    return result * power(x, s) + error.disc(all(y.is_real() for y in (x, exponent, *b)))


def lerch(z: Ball | None, s: Ball | int, a: Ball, m: int = 0) -> Ball:
    """The sum of z^k log(k + a)^m/(k + a)^s, for Re a > 0 and |z| <= 1. At z = s = 1 it is -digamma(a)."""
    precision, exponent = a.precision, Ball.of(s, a.precision)
    order = precision // 3 + m + max(0, ceil(-exponent.real[0]))
    start = precision // 3 + ceil(exponent.bound())
    if z is not None:
        start *= min(ceil((z - 1).inverse().bound() * 5), 50)
    result, weight = Ball.of(0, precision), Ball.of(1, precision)
    for k in range(start):
        result += (weight * log(a + k) ** m if m else weight) * power(a + k, -s)
        weight = weight if z is None else weight * z
        if k > order and weight.magnitude() < -precision:
            break
    return result + weight * power_sum(weights(z, order, precision), -s, m, a + (k + 1))
