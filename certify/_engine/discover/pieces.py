"""Binomials, Pochhammer symbols and factorials that together have the Gammas of a term."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Literal

from certify._checker.algebra import Poly, constant_term, denominator, floor, merge, total_degree, variables
from certify._checker.door import Domain
from certify._records import record

Gammas = Mapping[Poly, int]

_MOVES = [(1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (2, 0), (0, 2), (2, 2)]


@record
class Piece:
    """function(x, j)^exponent. For `poch` j is an integer, and for `gamma`, which takes x alone, it is 0."""

    function: Literal["binomial", "poch", "gamma"]
    x: Poly
    j: Poly
    exponent: int

    def gammas(self) -> dict[Poly, int]:
        """Of the function itself, without the exponent."""
        x, j = self.x, self.j
        if self.function == "binomial":
            return merge(merge({x + 1: 1}, {j + 1: -1}), {x - j + 1: -1})
        return {x + j: 1, x: -1} if self.function == "poch" else {x: 1}

    def shifts(self) -> list[Piece]:
        moves = [(1, 0), (2, 0), (3, 0)] if self.function == "gamma" else _MOVES
        return [replace(self, x=self.x + s * a, j=self.j + s * b) for a, b in moves for s in (1, -1)]

    def reflected(self) -> Piece:
        """The piece that is (-1)^(j exponent) times this one, for an integer j."""
        return replace(self, x=self.j - self.x - 1 if self.function == "binomial" else 1 - self.x - self.j)


def residue(z: Poly) -> Poly:
    """The same modulo 1, with its constant in [0, 1)."""
    return z - floor(constant_term(z))


def net(gammas: Gammas) -> dict[Poly, int]:
    """The multiplicity of each class of arguments modulo 1, but for that of the integers."""
    classes: dict[Poly, int] = {}
    for z, multiplicity in gammas.items():
        classes = merge(classes, {residue(z): multiplicity})
    return {z: multiplicity for z, multiplicity in classes.items() if z}


def covers(domain: Domain, classes: Gammas) -> Iterator[tuple[Piece, ...]]:
    """Ways to use up the classes, those with the fewest pieces early."""
    if not classes:
        yield ()
        return
    first = min(classes, key=lambda z: (-len(z), str(z)))
    for piece in _pieces(domain, classes, first):
        used = {z: -multiplicity * piece.exponent for z, multiplicity in net(piece.gammas()).items()}
        for others in covers(domain, merge(classes, used)):
            yield piece, *others


def _pieces(domain: Domain, classes: Gammas, first: Poly) -> Iterator[Piece]:
    """Each piece that holds the class `first`, to the highest power that fits."""

    def is_plain(j: Poly) -> bool:
        return denominator(j) == 1 and total_degree(j) == 1 and max(variables(j)) < domain.symbols.pi

    def is_count(j: Poly) -> bool:
        return domain.is_integer(j) and domain.is_linear(j) and not j.is_ground

    options = []
    for top, multiplicity in classes.items():
        sign, opposite = (
            (1 if multiplicity > 0 else -1),
            [z for z, m in classes.items() if m * multiplicity < 0],
        )
        for pair in combinations_with_replacement(opposite, 2):
            if not residue(top - pair[0] - pair[1]):
                options += [Piece("binomial", top, j, sign) for j in dict.fromkeys(pair) if is_plain(j)]
        options += [Piece("poch", x, top - x, sign) for x in opposite if is_count(top - x)]
    for piece in sorted(options, key=lambda piece: piece.function):
        used = net(piece.gammas())
        count = min(classes[z] // (multiplicity * piece.exponent) for z, multiplicity in used.items())
        if first in used and count > 0:
            yield replace(piece, exponent=piece.exponent * count)
    yield Piece("gamma", first + 1 if domain.is_integer(first) else first, first * 0, classes[first])
