"""Gauss's rule for an integral from -1 to 1."""

from __future__ import annotations

from functools import lru_cache
from math import cos, pi

from ..limits import budget, spend
from .ball import REAL, Ball, TooWide


def gauss_rule(count: int, precision: int) -> list[tuple[Ball, Ball]]:
    """The positive nodes of the rule with an even count of nodes, with their weights."""
    spend(count)
    return _rule(count, precision)


@lru_cache(maxsize=64)
def _rule(count: int, precision: int) -> list[tuple[Ball, Ball]]:
    """The nodes are the zeros of Legendre's P_n, and the weights are 2 (1 - x^2)/(n P_(n-1)(x))^2.

    Newton's method only proposes. P_n changes sign in each of n/2 disjoint positive intervals, so these
    hold all its positive zeros.
    """
    bits = precision + 2 * count + 64
    rule, above = [], 1 << bits
    with budget(separate=True):
        for j in range(count // 2):
            x = int(cos(pi * (j + 0.75) / (count + 0.5)) * 2**50) << bits - 50
            for _ in range(bits.bit_length()):
                last, value = _legendre(count, x, bits)
                x -= value * ((1 << 2 * bits) - x * x) // (count * ((last << 2 * bits) - x * value))
            low, high = x - 4, x + 4
            if (
                not 0 < low < high < above
                or _legendre(count, low, bits)[1] * _legendre(count, high, bits)[1] >= 0
            ):
                raise TooWide
            above, node = low, Ball(x, 0, 4, -bits, REAL, bits)
            before, now = Ball.of(1, bits), node
            for k in range(1, count - 1):
                before, now = now, (now * node * (2 * k + 1) - before * k) / (k + 1)
            weight = (-node * node + 1) * 2 / (now * count) ** 2
            rule.append((Ball.of(node, precision), Ball.of(weight, precision)))
    return rule


def _legendre(n: int, x: int, bits: int) -> tuple[int, int]:
    """n! 2^((n - 1) bits) P_(n-1) and n! 2^(n bits) P_n, at x/2^bits."""
    before, now = 1, x
    for k in range(1, n):
        before, now = now, (2 * k + 1) * x * now - (k * k * before << 2 * bits)
    return n * before, now
