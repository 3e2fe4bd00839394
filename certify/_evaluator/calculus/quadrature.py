"""The integral over stretches near which the integrand is analytic.

Let a piece have the half-length h, and let M bound the integrand on the disc of radius 17 h/8 around its
middle. That disc holds Bernstein's ellipse for 4, so the kth Chebyshev coefficient is at most 2 M/4^k.
Gauss's rule with n nodes is exact below the degree 2 n, and has positive weights. So its error is at most
the sum of 8 h M/4^k over k >= 2 n, which is less than 11 h M/16^n.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from certify._records import record

from ..balls import Ball, TooWide
from ..balls.gauss import gauss_rule
from ..decide import enclose
from ..exact import Value
from ..limits import PRECISIONS, CannotTell, spend
from .integrand import Integrand

_ROUGH = PRECISIONS[0]
_NARROWEST = 2**20  # a piece is at least this part of its distance from the anchor, or of 2^-20
_SLACK = 20  # bits by which a piece's bound may exceed the integral of the absolute value
_LEAST_SIZE = -30  # bits; a smaller integral is found to the same absolute accuracy
_MAX_SPLITS = 400
_NODES = (2, 4, 8, 12, 16, 20, 28, 36, 44)


@record
class Stretch:
    """The numbers anchor + step u, for u from low to high. The step is real, and its sign is ignored."""

    anchor: Value
    step: Value
    low: Fraction
    high: Fraction

    def halves(self) -> tuple[Stretch, Stretch]:
        middle = (self.low + self.high) / 2
        return replace(self, high=middle), replace(self, low=middle)

    def middle_and_half(self, precision: int) -> tuple[Ball, Ball]:
        step = enclose(self.step, precision).real_part()
        middle = enclose(self.anchor, precision).real_part() + step * ((self.low + self.high) / 2)
        return middle, (step if step.re > 0 else -step) * ((self.high - self.low) / 2)


@record
class Piece:
    stretch: Stretch
    bound: Ball  # around 0, with the radius h M
    size: int  # a guess of the bits of the integral of the absolute value


def cover(integrand: Integrand, stretch: Stretch) -> Iterator[Piece]:
    """Pieces that make up the stretch. They show that the integrand is continuous on it."""
    pending = [stretch]
    while pending:
        spend(30)
        stretch = pending.pop()
        middle, half = stretch.middle_and_half(_ROUGH)
        try:
            bound = integrand.around(middle + (half * Fraction(17, 8)).disc(real=True))
            yield Piece(stretch, bound * half, (integrand.at(middle) * half).magnitude())
        except TooWide:
            if (stretch.high - stretch.low) * _NARROWEST < (stretch.low or Fraction(1, _NARROWEST)):
                raise CannotTell("an integrand is not shown to be continuous inside its range") from None
            pending += stretch.halves()


def integrate(integrand: Integrand, pieces: Sequence[Piece], precision: int, bits: int) -> Ball:
    """Aims at that many bits."""
    pieces = list(pieces)
    for _ in range(_MAX_SPLITS):
        spend(len(pieces) // 4)
        size = max(_LEAST_SIZE, *(piece.size for piece in pieces))
        worst = max(range(len(pieces)), key=lambda i: pieces[i].bound.magnitude())
        if pieces[worst].bound.magnitude() <= size + _SLACK:
            break
        pieces += [part for half in pieces.pop(worst).stretch.halves() for part in cover(integrand, half)]
    result = Ball.of(0, precision)
    for piece in pieces:
        needed = piece.bound.magnitude() + 4 + bits - size
        count = next((n for n in _NODES if 4 * n >= needed), _NODES[-1])
        middle, half = piece.stretch.middle_and_half(precision)
        result += Ball.of(piece.bound, precision).shifted(-4 * count) * 11
        for node, weight in gauss_rule(count, precision):
            offset = node * half
            result += (integrand.at(middle + offset) + integrand.at(middle - offset)) * weight * half
    return result
