"""Images modulo a prime, with numbers for the parameters.

A rank can only drop in such an image. So a full rank there is a proof, and an unlucky point costs only time.
"""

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


def residue(element: Element) -> int:
    if isinstance(element, fmpz_poly):
        return int(nmod_poly(element, PRIME)(sample_point(1)[0]))
    return int(element(*sample_point(element.context().nvars())) % PRIME)


def value_of(value: Factored) -> int:
    constant = value.constant.numerator * pow(value.constant.denominator, -1, PRIME)
    return constant * prod(pow(residue(poly), e, PRIME) for poly, e in value.factors) % PRIME


class ModularFilter:
    """Rules out most unsolvable Gosper equations before anything is expanded."""

    def __init__(self, k: int) -> None:
        self._k = k
        self._polys: list[fmpz_mpoly] = []
        self._images: list[nmod_poly] = []

    def excludes(self, equation: GosperEquation) -> bool:
        """True only if the equation has no solution with c != 0."""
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
                self._images.append(nmod_poly([residue(c) for c in coefficients(poly, self._k)], PRIME))
            result *= self._images[self._polys.index(poly)] ** exponent
        return result


def pivot_columns(echelon: nmod_mat, rank: int) -> list[int]:
    columns, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        columns.append(column)
    return columns
