"""Gamma and hypergeometric series."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import ceil, prod

from ..limits import MAX_PRECISION_GAMMA, TooLarge, spend
from .ball import Ball, TooWide
from .elementary import exp, log, pi

_MAX_ARGUMENT = 2**14


def bernoulli_numbers(last: int) -> Sequence[Fraction]:
    """B_0 to at least B_last, with B_1 = -1/2."""
    size = 1 << max(last, 15).bit_length()
    spend(size * (1 + size**2 // 2**13))
    return _bernoulli_numbers(size // 2)


@lru_cache(maxsize=16)
def _bernoulli_numbers(half: int) -> list[Fraction]:
    """B_2n = (-1)^(n-1) 2n T_n / (4^n (4^n - 1)), with tangent numbers T_n (Brent and Harvey)."""
    tangent = [0, 1]
    for k in range(2, half + 1):
        tangent.append((k - 1) * tangent[-1])
    for k in range(2, half + 1):
        for j in range(k, half + 1):
            tangent[j] = (j - k) * tangent[j - 1] + (j - k + 2) * tangent[j]
    numbers = [Fraction(1)]
    for n in range(1, half + 1):
        numbers += [Fraction(-(n == 1), 2), Fraction((-1) ** (n - 1) * 2 * n * tangent[n], 16**n - 4**n)]
    return numbers


def gamma(x: Ball) -> Ball:
    """Stirling's series, far enough to the right.

    For Re x > 0, the error before the nth term is at most 2^n times that term (DLMF 5.11(ii)).
    """
    precision = x.precision
    if x.bound() > _MAX_ARGUMENT:
        raise TooLarge
    if precision > MAX_PRECISION_GAMMA:
        raise TooWide
    divisor = Ball.of(1, precision)
    for _ in range(ceil(precision // 3 - x.real[0])):
        x, divisor = x + 1, divisor * x
    result = (x - Fraction(1, 2)) * log(x) - x + log(pi(precision) * 2) / 2
    numbers, odd_power = bernoulli_numbers(precision // 2), x.inverse()
    step = odd_power * odd_power
    for n in count(1):
        term = odd_power * numbers[2 * n] / (2 * n * (2 * n - 1))
        if term.magnitude() + n < -precision - 8 or n == precision // 4:
            break
        result, odd_power = result + term, odd_power * step
    return exp(result + term.shifted(n).disc(x.is_real())) / divisor


def hypergeometric(upper: Sequence[Ball], lower: Sequence[Ball], argument: Ball) -> Ball:
    """pFq with p <= q + 1, summed until a geometric series bounds the rest.

    Once k > |b| for all lower b, every later ratio of terms is at most
    r = |z| prod(k + |a|) / (k prod(k - |b|)), since that expression falls as k grows.
    If r < 1, the terms after t_k sum to at most |t_k| r / (1 - r).
    """
    precision = argument.precision
    tops, bottoms = ([ceil(x.bound()) for x in side] for side in (upper, lower))
    size = argument.bound()
    result = term = Ball.of(1, precision)
    for k in count(1):
        term = prod((a + (k - 1) for a in upper), start=term * argument / k)
        for b in lower:
            term /= b + (k - 1)
        result += term
        if k % 4 == 0 and term.magnitude() < -precision and all(k > b for b in bottoms):
            ratio = size * prod(k + a for a in tops) / (k * prod(k - b for b in bottoms))
            if ratio < 1:
                break
    return result + (term * (ratio / (1 - ratio))).disc(all(x.is_real() for x in (*upper, *lower, argument)))


def q_product(a: Ball, q: Ball) -> Ball:
    """(a; q)_inf for |q| < 1. If y = |a|/(1 - |q|) <= 1/2, it is within exp(y) - 1 <= 2 y of 1."""
    if q.bound() >= 1:
        raise TooWide
    result, room = Ball.of(1, a.precision), Ball.of(2 / (1 - q.bound()), a.precision)
    while a.magnitude() + room.magnitude() > -a.precision:
        result, a = result * (-a + 1), a * q
    return result * ((a * room).disc(a.is_real() and q.is_real()) + 1)
