"""Sequences in n that are made of nested sums: their products, partial sums and limits."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import accumulate
from math import comb
from typing import NamedTuple

from certify._checker.algebra.polynomials import QQ, Number, Poly
from certify._checker.algebra.symbols import Symbols
from certify._checker.errors import Unsupported
from certify._checker.terms.numbers import raised, size, times
from certify._checker.terms.polylogs.words import Nest, Word, collected, shuffle, stuffle, word_of
from certify._records import record

Fraction = tuple[int, int]
"""(j, m) is (n + j)^-m, where j = 0 unless m > 0."""


class Piece(NamedTuple):
    """rate^n times the fraction, the nest up to n, and the constant."""

    rate: Poly
    fraction: Fraction = (0, 0)
    nest: Nest = ()
    constant: Word = ()


@record
class Sequence:
    symbols: Symbols
    pieces: Mapping[Piece, Poly]

    @staticmethod
    def number(symbols: Symbols, value: Poly, word: Word = ()) -> Sequence:
        return Sequence(symbols, collected([(Piece(symbols.ring.one, constant=word), value)]))

    def __add__(self, other: Sequence) -> Sequence:
        return Sequence(self.symbols, collected([*self.pieces.items(), *other.pieces.items()]))

    def __sub__(self, other: Sequence) -> Sequence:
        return self + Sequence(self.symbols, {piece: -c for piece, c in other.pieces.items()})

    def __mul__(self, other: Sequence) -> Sequence:
        symbols = self.symbols
        products = (
            (Piece(times(symbols, a.rate, b.rate), fraction, nest, word), times(symbols, c, d) * (e * f * g))
            for a, c in self.pieces.items()
            for b, d in other.pieces.items()
            for fraction, e in _partial_fractions(a.fraction, b.fraction).items()
            for nest, f in stuffle(symbols, a.nest, b.nest).items()
            for word, g in shuffle(a.constant, b.constant).items()
        )
        return Sequence(symbols, collected(products))

    def _previous(self) -> Iterator[tuple[Piece, Poly]]:
        """At n - 1. A nest there is the nest at n, less its terms whose highest index is n."""
        for (rate, (j, m), nest, word), c in self.pieces.items():
            c, fractions = times(self.symbols, c, raised(self.symbols, rate, -1)), _normal(j - 1, m)
            for depth in range(len(nest) + 1):
                yield from ((Piece(rate, f, nest[depth:], word), c * e) for f, e in fractions.items())
                for order, x in nest[depth : depth + 1]:
                    rate, c = times(self.symbols, rate, x), -c
                    fractions = _times(fractions, (0, order))

    def antidifference(self) -> Sequence:
        """G with G(n) - G(n - 1) equal to this. Only the subtraction matters; the guesses make it end."""
        result, rest = Sequence(self.symbols, {}), self
        while rest.pieces:
            top = max(map(_height, rest.pieces))
            guesses = (self._guess(piece, c) for piece, c in rest.pieces.items() if _height(piece) == top)
            step = Sequence(self.symbols, collected(guesses))
            result, rest = result + step, rest - step + Sequence(self.symbols, collected(step._previous()))
        return result

    def _guess(self, piece: Piece, c: Poly) -> tuple[Piece, Poly]:
        symbols, (rate, (j, m), nest, word) = self.symbols, piece
        if m > 0 and j == 0:
            return Piece(symbols.ring.one, (0, 0), ((m, rate), *nest), word), c
        if m > 0:
            return (piece, c) if j > 0 else (Piece(rate, (j + 1, m), nest, word), -times(symbols, c, rate))
        if rate == 1:
            return Piece(rate, (0, m - 1), nest, word), c / (1 - m)
        return piece, times(symbols, times(symbols, c, rate), raised(symbols, rate - 1, -1))

    def at(self, n: int) -> Sequence:
        """Its value at an n >= 0 that lies beyond all poles."""
        symbols, values = self.symbols, []
        for (rate, (j, m), nest, word), c in self.pieces.items():
            if m > 0 and n + j <= 0:
                raise Unsupported("a term of a series has a pole far out")
            sums = [symbols.ring.one] * (n + 1)
            for order, x in reversed(nest):
                steps = (
                    times(symbols, raised(symbols, x, i), sums[i - 1]) / i**order for i in range(1, n + 1)
                )
                sums = list(accumulate(steps, initial=symbols.ring.zero))
            value = times(symbols, times(symbols, c, sums[n]), raised(symbols, rate, n)) * QQ(n + j) ** -m
            values.append((Piece(symbols.ring.one, constant=word), value))
        return Sequence(symbols, collected(values))

    def limit(self, stride: int) -> Sequence:
        """Along the multiples of the stride.

        Let rate x_1 ... x_i be at most 1 in size for each i >= 0. Then rate^n times the nest is at most a
        power of log(n), and falls geometrically if all are below 1. A nest that does not start with (1, 1) is
        its word plus O(1/n) times such a power. Any other is a polynomial in those and H_n, which must go.
        """
        symbols, parts = self.symbols, []
        for (rate, (_, m), nest, constant), c in self.pieces.items():
            products = accumulate((x for _, x in nest), lambda a, b: times(symbols, a, b), initial=rate)
            sizes = {size(symbols, x) for x in products}
            if sizes == {-1} or (sizes <= {-1, 0} and m > 0):
                continue
            if not sizes <= {-1, 0} or m < 0 or size(symbols, rate):
                raise Unsupported("a series is not shown to converge")
            parts += [
                ((raised(symbols, rate, stride), logs, word), c * (e * f * (-1) ** len(tame)))
                for (logs, tame), e in _regularized(symbols, nest).items()
                for word, f in shuffle(word_of(symbols, tame), constant).items()
            ]
        value = collected(parts)
        if any(rate != 1 or logs for rate, logs, _ in value):
            raise Unsupported("a series is not shown to converge")
        return Sequence(symbols, {Piece(rate, constant=word): c for (rate, _, word), c in value.items()})


def _height(piece: Piece) -> tuple[int, int, int]:
    return len(piece.nest), abs(piece.fraction[0]), -piece.fraction[1]


def _regularized(symbols: Symbols, nest: Nest) -> dict[tuple[int, Nest], Number]:
    """In powers of H_n, which is the nest ((1, 1)), times nests that converge."""
    if nest[:1] != ((1, 1),):
        return {(0, nest): QQ(1)}
    others = dict(stuffle(symbols, nest[:1], nest[1:]))
    count = others.pop(nest)
    parts = [((logs + 1, tame), c / count) for (logs, tame), c in _regularized(symbols, nest[1:]).items()]
    for other, e in others.items():
        parts += [(key, -c * e / count) for key, c in _regularized(symbols, other).items()]
    return collected(parts)


def _normal(j: int, m: int) -> dict[Fraction, Number]:
    """(n + j)^-m, for any m."""
    if m > 0:
        return {(j, m): QQ(1)}
    return collected(((0, -d), QQ(comb(-m, d) * j ** (-m - d))) for d in range(1 - m))


def _times(fractions: Mapping[Fraction, Number], other: Fraction) -> dict[Fraction, Number]:
    return collected(
        (g, c * d) for f, c in fractions.items() for g, d in _partial_fractions(f, other).items()
    )


@cache
def _partial_fractions(first: Fraction, second: Fraction) -> Mapping[Fraction, Number]:
    """Of the product. It uses (n + j) - (n + i) = j - i."""
    (i, a), (j, b) = sorted([first, second], key=lambda fraction: fraction[1])
    if i == j or a == 0 or b == 0:
        return _normal(i if a else j, a + b)
    if a > 0:
        ways = [((i, a), (j, b - 1), QQ(1, j - i)), ((i, a - 1), (j, b), QQ(1, i - j))]
    else:
        ways = [((i, a + 1), (j, b - 1), QQ(1)), ((i, a + 1), (j, b), QQ(i - j))]
    return collected((f, c * d) for u, v, c in ways for f, d in _partial_fractions(u, v).items())
