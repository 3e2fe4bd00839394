"""Guessing the Bailey pair behind a series of the Rogers-Ramanujan type.

For the terms t(k) of a series in q alone, and a *kernel* (p, c, d), the equations

    sum_k t(k) / ((p; p)_(n - k) (c; p)_n) = sum_r alpha(r) / ((p; p)_(n - r) (p; p)_(n + r + d))

determine alpha(0), alpha(1), .... Where Bailey's lemma gives the series, one kernel makes them the terms of
theta series. The work is done on power series in q modulo a prime; what is guessed still needs its proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice, takewhile
from typing import NamedTuple

from flint import nmod_poly

from .modular import PRIME

STEPS = (1, 2, 4, 3, 6)
"""The m of p = q^m."""
MAX_PERIOD = 4
GLIMPSE = 40
"""The precision, times m, at which most kernels are ruled out."""
MAX_COEFFICIENT = 8

Terms = Callable[[int], Iterator[nmod_poly]]
"""For a precision, t(0), t(1), ...."""
Sparse = list[tuple[int, int]]
"""Exponents, in rising order, with their coefficients."""


class Kernel(NamedTuple):
    """p = q^step, c = sign q^power, and d."""

    step: int
    sign: int
    power: int
    offset: int


class Theta(NamedTuple):
    """A term of alpha(residue + period j): coefficient turn^j q^(a + b j + c C(j, 2))."""

    residue: int
    coefficient: int
    turn: int
    exponents: tuple[int, int, int]

    def at(self, j: int) -> tuple[int, int]:
        first, second, third = self.exponents
        return first + second * j + third * j * (j - 1) // 2, self.coefficient * self.turn**j


class Pair(NamedTuple):
    """For t scaled so that alpha(0) is `start`."""

    kernel: Kernel
    start: Sparse
    period: int
    thetas: list[Theta]
    corrections: list[tuple[int, int, int]]
    """Further terms of the first alphas: r, the exponent and the coefficient."""


def bailey_pairs(terms: Terms) -> Iterator[Pair]:
    """t(0) must have a constant term."""
    for step in STEPS:
        size = GLIMPSE * step
        glimpse = list(islice(_sums(terms(size), step, size), 4))
        poles = [(0, 0), *((sign, power) for power in range(1, 2 * step + 1) for sign in (-1, 1))]
        starts = [[(0, 1)], *([(0, 1), (j, sign)] for j in range(1, 6 * step) for sign in (-1, 1))]
        for kernel in (Kernel(step, *pole, offset) for pole in poles for offset in range(3)):
            first = list(takewhile(_is_bounded, _alphas(glimpse, kernel, size)))
            for start in starts if len(first) == 4 else ():
                if all(_sparse(alpha.mul_low(_series(start), size)) is not None for alpha in first[1:]):
                    yield from islice(_fitted(terms, kernel, start), 1)
                    break


def _sums(terms: Iterable[nmod_poly], step: int, size: int) -> Iterator[nmod_poly]:
    """The left sides without their (c; p)_n, which all kernels with this step share."""
    seen = list[nmod_poly]()
    for n, term in enumerate(terms):
        seen.append(term)
        yield sum((t.mul_low(_factorial(step, n - k, size)[1], size) for k, t in enumerate(seen)), term * 0)


def _alphas(sums: Iterable[nmod_poly], kernel: Kernel, size: int) -> Iterator[nmod_poly]:
    """Each over alpha(0)."""
    step, found, pole = kernel.step, list[nmod_poly](), _series([(0, 1)])
    for n, left in enumerate(sums):
        if not n:
            scale = left.mul_low(_factorial(step, kernel.offset, size)[0], size).inverse_series_trunc(size)
        rest = left.mul_low(scale, size).mul_low(pole.inverse_series_trunc(size), size)
        for r, alpha in enumerate(found):
            below = _factorial(step, n - r, size)[1].mul_low(
                _factorial(step, n + r + kernel.offset, size)[1], size
            )
            rest -= alpha.mul_low(below, size)
        found.append(rest.mul_low(_factorial(step, 2 * n + kernel.offset, size)[0], size))
        yield found[-1]
        pole -= pole.mul_low(_series([(kernel.power + step * n, kernel.sign)]), size)


@cache
def _factorial(step: int, count: int, size: int) -> tuple[nmod_poly, nmod_poly]:
    """(p; p)_count and its reciprocal."""
    value = _series([(0, 1)])
    if count:
        value = _factorial(step, count - 1, size)[0].mul_low(_series([(0, 1), (step * count, -1)]), size)
    return value, value.inverse_series_trunc(size)


def _series(sparse: Sparse) -> nmod_poly:
    result = nmod_poly([], PRIME)
    for exponent, c in sparse:
        result[exponent] = c % PRIME
    return result


def _is_bounded(series: nmod_poly) -> bool:
    """As the quotient of two small terms by 1 - q^j or 1 + q^j is. The last coefficients grow first."""
    most = 2 * MAX_COEFFICIENT
    return all(int(series[i] + most) <= 2 * most for i in reversed(range(series.length())))


def _sparse(series: nmod_poly) -> Sparse | None:
    """Its terms, if it has at most two and these are small."""
    nonzero = ((i, (int(c) + MAX_COEFFICIENT) % PRIME - MAX_COEFFICIENT) for i, c in enumerate(series) if c)
    found = list(islice(nonzero, 3))
    return found if len(found) < 3 and all(c <= MAX_COEFFICIENT for _, c in found) else None


def _fitted(terms: Terms, kernel: Kernel, start: Sparse) -> Iterator[Pair]:
    """In each residue class the values at j = 1, 2, 3 give the exponents, and j = 4 confirms them."""
    for period in range(1, MAX_PERIOD + 1):
        count = 5 * period
        size = (4 * count * count + GLIMPSE) * kernel.step
        rows = []
        for alpha in islice(_alphas(_sums(terms(size), kernel.step, size), kernel, size), count):
            if (row := _sparse(alpha.mul_low(_series(start), size))) is None:
                return
            rows.append(row)
        if len(rows) < count:
            return
        thetas, corrections = [], []
        for residue in range(period):
            first, *later = rows[residue::period]
            own = [_through(residue, points) for points in zip(*later, strict=False)]
            if any([theta.at(j) for theta in own] != row for j, row in enumerate(later, 1)):
                break
            thetas += own
            fit = [theta.at(0) for theta in own]
            corrections += [(residue, e, c) for e, c in first if (e, c) not in fit]
            corrections += [
                (residue, e, -c) for i, (e, c) in enumerate(fit) if (e, c) not in first or (e, c) in fit[:i]
            ]
        else:
            if thetas:
                yield Pair(kernel, start, period, thetas, corrections)


def _through(residue: int, points: tuple[tuple[int, int], ...]) -> Theta:
    (one, c), (two, next_c), (three, _) = points[:3]
    third, turn = three - 2 * two + one, 1 if next_c == c else -1
    second = two - one - third
    return Theta(residue, c * turn, turn, (one - second, second, third))
