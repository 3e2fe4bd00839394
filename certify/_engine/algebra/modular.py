"""Images modulo a prime, with numbers for the parameters.

A rank can only drop in such an image. So a full rank there is a proof, and an unlucky point costs only time.
"""

from collections.abc import Sequence
from functools import cache
from math import prod

from flint import fmpz_mpoly, fmpz_poly, nmod_mat, nmod_poly

from .factored import Factored
from .limits import MAX_DEGREE
from .normal_form import GosperEquation, degree_of
from .polynomials import coefficients
from .ring import Element

PRIME = 2**61 - 1


@cache
def sample_point(size: int) -> tuple[int, ...]:
    """Fixed values with no small relation among them."""
    return tuple(pow(1_000_003, index + 5, PRIME) % 2**30 for index in range(size))


def residue(element: Element, point: int = 0) -> int:
    """At the first sample point, or at a later one."""
    if isinstance(element, fmpz_poly):
        return int(nmod_poly(element, PRIME)(sample_point(point + 1)[-1]))
    size = element.context().nvars()
    return int(element(*sample_point((point + 1) * size)[-size:]) % PRIME)


def annihilates(rows: Sequence[Sequence[Element]], vector: Sequence[Element]) -> bool:
    """As far as the second sample point shows."""
    weights = [(j, residue(weight, 1)) for j, weight in enumerate(vector) if not weight.is_zero()]
    return not any(sum(residue(row[j], 1) * weight for j, weight in weights) % PRIME for row in rows)


def polynomial_image(poly: fmpz_mpoly, k: int) -> nmod_poly:
    return nmod_poly([residue(c) for c in coefficients(poly, k)], PRIME)


def value_of(value: Factored, point: Sequence[int] = ()) -> int:
    """At the first sample point, if none is given. Raises ValueError where a divisor is 0."""
    point = point or sample_point(value.context.nvars())
    constant = value.constant.numerator * pow(value.constant.denominator, -1, PRIME)
    return constant * prod(pow(int(poly(*point) % PRIME), e, PRIME) for poly, e in value.factors) % PRIME


class ModularFilter:
    """Rules out most unsolvable Gosper equations before anything is expanded."""

    def __init__(self, k: int) -> None:
        self._k = k
        self._polys: list[fmpz_mpoly] = []
        self._images: list[nmod_poly] = []

    def excludes(self, equation: GosperEquation, weights: Sequence[Factored] = ()) -> bool:
        """True only if the equation has no solution with c != 0, or none for the sides with these weights."""
        rise = equation.rise
        exceptional = -1 if equation.exceptional is None else equation.exceptional
        if rise < 0 or exceptional > MAX_DEGREE:
            return False
        upper, lower = self._image(equation.upper), self._image(equation.lower)
        top = max(degree_of(side, self._k) for side in equation.sides) - rise

        k = nmod_poly([0, 1], PRIME)
        images = []
        for _ in range(max(top, exceptional) + 1):
            images.append(upper - lower)
            upper, lower = upper * (k + 1), lower * k
        rows = [self._image(side) for side in equation.sides]
        if weights:
            rows = [sum((row * value_of(w) for row, w in zip(rows, weights, strict=True)), k * 0)]
        if exceptional >= 0:
            rows.append(images[exceptional])
        for m in reversed(range(len(images))):
            if m != exceptional:
                if images[m].degree() != m + rise:
                    return False
                monic = images[m] / images[m][m + rise]
                rows = [row - monic * row[m + rise] for row in rows]
        positions = [*range(rise), *([exceptional + rise] if exceptional >= 0 else [])]
        entries = [row[position] for row in rows for position in positions]
        return nmod_mat(len(rows), len(positions), entries, PRIME).rank() == len(rows)

    def _image(self, polynomial: Factored) -> nmod_poly:
        result = nmod_poly([polynomial.constant.numerator % PRIME], PRIME)
        for poly, exponent in polynomial.factors:
            if poly not in self._polys:
                self._polys.append(poly)
                self._images.append(polynomial_image(poly, self._k))
            result *= self._images[self._polys.index(poly)] ** exponent
        return result


def pivot_columns(echelon: nmod_mat, rank: int) -> list[int]:
    columns, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        columns.append(column)
    return columns


def null_vectors(matrix: nmod_mat) -> list[list[int]]:
    """One for each column that depends on earlier ones, with 1 there and 0 at the other such columns."""
    echelon, rank = matrix.rref()
    pivots, vectors = pivot_columns(echelon, rank), []
    for free in sorted(set(range(matrix.ncols())) - set(pivots)):
        vector = [int(column == free) for column in range(matrix.ncols())]
        for row, column in enumerate(pivots):
            vector[column] = int(-echelon[row, free])
        vectors.append(vector)
    return vectors


def diagonalize(rows: list[list[nmod_poly]]) -> tuple[nmod_poly, list[list[nmod_poly]]]:
    """For rows (A | B) with a square A, its determinant d up to a sign, and d A^-1 B.

    By Gauss and Jordan's elimination without fractions. Raises ZeroDivisionError if d is 0.
    """
    rows, last = list(rows), rows[0][0] * 0 + 1
    for i in range(len(rows)):
        if (swap := next((j for j in range(i, len(rows)) if not rows[j][0].is_zero()), None)) is None:
            raise ZeroDivisionError
        rows[i], rows[swap] = rows[swap], rows[i]
        lead, *pivot = rows[i]
        rows = [
            pivot if j == i else [(a * lead - b * first) // last for a, b in zip(row, pivot, strict=True)]
            for j, (first, *row) in enumerate(rows)
        ]
        last = lead
    return last, rows
