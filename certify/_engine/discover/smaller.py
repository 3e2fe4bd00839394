"""Small coefficients modulo the assumed equations.

There a relation has many forms, and no greatest common divisor picks one. So its coefficients are taken
at points of the variety, where only their ratios count, and the polynomials of lowest degree with those
ratios are found by linear algebra modulo a prime. Rewriting by the equations then looks for factors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from math import comb, isqrt, lcm
from random import Random

from flint import fmpz_mpoly, nmod_mat

from certify._engine.algebra import Factored
from certify._engine.strategy.equations import needed_for_zero

from .variety import Variety, pivot_columns

MAX_MONOMIALS = 500
MAX_CANDIDATES = 6
MAX_REWRITTEN_TERMS = 400
REWRITING_ROUNDS = 8

Monomial = tuple[int, ...]
Place = tuple[int, Monomial]
"""An entry of the vector, and a monomial in the variables that no equation binds."""


def smallest_multiple(variety: Variety, vector: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """A vector that is proportional to this one on the variety."""
    bound = variety.variables
    highest = max(sum(m[v] for v in bound) for entry in vector for m in entry.monoms())
    samples = _Samples(variety, vector)
    options = [vector]
    for degree in range(highest + 1):
        if comb(degree + len(bound), degree) > MAX_MONOMIALS:
            break
        if found := [each for each in samples.fits(degree) if _proportional(variety, vector, each)]:
            options = found
            break
    options = [_primitive([rewritten(variety, entry) for entry in option]) for option in options]
    return min(options, key=lambda option: sum(map(_size, option)))


def rewritten(variety: Variety, poly: fmpz_mpoly) -> fmpz_mpoly:
    """The shortest form, once factored, that a few replacements of a monomial by its value give."""
    if not 0 < len(poly) <= MAX_REWRITTEN_TERMS:
        return poly
    seen, waiting = [poly], [(_size(poly), poly)]
    best = waiting[0]
    for _ in range(REWRITING_ROUNDS):
        if not waiting:
            break
        for option in _replacements(variety, waiting.pop(0)[1]):
            if option not in seen and len(option) <= MAX_REWRITTEN_TERMS:
                seen.append(option)
                waiting.append((_size(option), option))
        waiting.sort(key=lambda entry: entry[0])
        best = min([best, *waiting[:1]], key=lambda entry: entry[0])
    return best[1]


def _replacements(variety: Variety, poly: fmpz_mpoly) -> Iterator[fmpz_mpoly]:
    for equation in variety.equations:
        for exponents, c in equation.terms():
            if abs(c) == 1 and any(exponents):
                monomial, result = poly.context().term(c, exponents), poly
                for _ in range(int(poly.total_degree())):
                    result -= result // monomial * equation
                yield result


def _size(poly: fmpz_mpoly) -> int:
    factors = [] if poly.is_zero() else poly.factor()[1]
    return sum(1 + sum(map(bool, monomial)) for factor, _ in factors for monomial in factor.monoms())


def _primitive(vector: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    common = reduce(fmpz_mpoly.gcd, vector)
    return [entry / common for entry in vector]


def _proportional(variety: Variety, old: list[fmpz_mpoly], new: list[fmpz_mpoly]) -> bool:
    last = max(j for j, entry in enumerate(old) if not entry.is_zero())
    context = old[0].context()
    minors = (a * new[last] - b * old[last] for a, b in zip(old, new, strict=True))
    values = [Factored.of(context, 1, [(minor, 1)]) for minor in minors]
    return not new[last].is_zero() and needed_for_zero(variety.domain, values) is not None


class _Samples:
    """The vector at points of the variety, without common factors in the other variables."""

    def __init__(self, variety: Variety, vector: list[fmpz_mpoly]) -> None:
        self.variety, self.context, self.width = variety, vector[0].context(), len(vector)
        self._images = [variety.image(entry) for entry in vector]
        self._values: list[dict[Place, int]] = []

    def fits(self, degree: int) -> Iterator[list[fmpz_mpoly]]:
        """Vectors with the same ratios, of at most this degree in the bound variables."""
        prime, bound = self.variety.prime, self.variety.variables
        monomials = [each for d in range(degree + 1) for each in combinations_with_replacement(bound, d)]
        points = self.variety.points(3 * len(monomials) // 2 + 12)
        self._values += map(self._at, points[len(self._values) :])
        places = sorted(self._values[0])
        if any(value.keys() != self._values[0].keys() for value in self._values):
            return
        table = [_monomial_values(monomials, point, prime) for point in points]
        independent = pivot_columns(*nmod_mat(table, prime).rref())
        monomials, table = [monomials[j] for j in independent], [[r[j] for j in independent] for r in table]
        ratios = [[value[place] for place in places] for value in self._values[: len(points)]]
        for first in _multipliers(table, ratios, prime)[:MAX_CANDIDATES]:
            scales = (sum(a * b for a, b in zip(row, first, strict=True)) % prime for row in table)
            system = [row + [s * w for w in ws] for row, ws, s in zip(table, ratios, scales, strict=True)]
            solved, rank = nmod_mat(system, prime).rref()
            terms = {
                (entry, tuple(e + monomial.count(v) for v, e in enumerate(free))): _rational(int(c), prime)
                for j, (entry, free) in enumerate(places, len(monomials))
                for i, monomial in enumerate(monomials)
                if (c := solved[i, j])
            }
            if rank == len(monomials):
                yield self._vector(terms)

    def _at(self, point: list[int]) -> dict[Place, int]:
        """Scaled so that the value at the first place is 1."""
        prime = self.variety.prime
        entries = [image.subs({v: point[v] for v in self.variety.variables}) for image in self._images]
        common = reduce(lambda a, b: a.gcd(b), entries)
        values = {
            (j, tuple(map(int, monomial))): int(c)
            for j, entry in enumerate(entries)
            if not entry.is_zero()
            for monomial, c in (entry / common).terms()
        }
        scale = pow(values[min(values)], -1, prime) if values else 1
        return {place: value * scale % prime for place, value in values.items()}

    def _vector(self, terms: dict[Place, Fraction]) -> list[fmpz_mpoly]:
        scale = lcm(*(c.denominator for c in terms.values()))
        return [
            self.context.from_dict({m: int(c * scale) for (entry, m), c in terms.items() if entry == j})
            for j in range(self.width)
        ]


def _monomial_values(monomials: Sequence[Monomial], point: list[int], prime: int) -> list[int]:
    """Each monomial lists its variables, and comes after its divisors."""
    values: dict[Monomial, int] = {}
    for monomial in monomials:
        values[monomial] = values[monomial[:-1]] * point[monomial[-1]] % prime if monomial else 1
    return list(values.values())


def _multipliers(table: list[list[int]], ratios: list[list[int]], prime: int) -> list[list[int]]:
    """A basis of the polynomials whose products with all the ratios are in the table's span, too."""
    null, count = nmod_mat(table, prime).transpose().nullspace()
    annihilator = nmod_mat(null.transpose().tolist()[:count], prime)
    random, conditions = Random(0), []
    for _ in range(3):
        mixture = [random.randrange(prime) for _ in ratios[0]]
        mixed = (sum(a * b for a, b in zip(mixture, row, strict=True)) % prime for row in ratios)
        scaled = [[w * entry % prime for entry in row] for w, row in zip(mixed, table, strict=True)]
        conditions += (annihilator * nmod_mat(scaled, prime)).tolist()
    null, count = nmod_mat(conditions, prime).nullspace()
    rows = nmod_mat(null.transpose().tolist()[:count], prime).rref()[0].tolist() if count else []
    return [[int(entry) for entry in row] for row in rows]


def _rational(residue: int, prime: int) -> Fraction:
    """The fraction with small terms that has this residue, by the extended Euclidean algorithm."""
    (r, s), (next_r, next_s) = (prime, 0), (residue, 1)
    while next_r > isqrt(prime // 2):
        q = r // next_r
        (r, s), (next_r, next_s) = (next_r, next_s), (r - q * next_r, s - q * next_s)
    return Fraction(next_r, next_s)
