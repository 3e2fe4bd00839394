"""Petkovšek's algorithm Hyper: the hypergeometric solutions of a linear recurrence."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import comb, lcm, perm, prod

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from certify._records import record

from .factored import Factored, common_factors
from .limits import MAX_SOLUTION_DEGREE, require_within
from .nullspace import dependencies
from .polynomials import coefficients, degree, shifted
from .ring import Element, ParameterRing
from .singularities import Exponent, Singularities


@record
class QuadraticSolutions:
    """The two solutions (u + v s)^n t(n) (p(n) + q(n) s), one for each square root s of the radicand.

    Here (u, v) is `base`, (p, q) is `polynomial`, and t(n+1) / t(n) is `ratio`.
    """

    radicand: Factored
    base: tuple[Factored, Factored]
    ratio: Factored
    polynomial: tuple[Factored, Factored]


@record
class HypergeometricSolutions:
    """`ratios` has y(n+1) / y(n) for a basis of the span of the hypergeometric solutions over Q(parameters).

    `complete` means that the algebraic closure has no further one; False may also mean that this is unknown.
    `quadratic` has further ones, whose base is a quadratic irrationality.
    """

    ratios: tuple[Factored, ...]
    complete: bool
    quadratic: tuple[QuadraticSolutions, ...] = ()


def hypergeometric_solutions(recurrence: Sequence[Factored], n: int) -> HypergeometricSolutions:
    """Solve sum_j recurrence[j](n) y(n+j) = 0 for large n. May raise `TooLarge`."""
    recurrence = _normalized(recurrence, n)
    order = len(recurrence) - 1
    if order <= 1:
        return HypergeometricSolutions(((-recurrence[0] / recurrence[1]),) if order else (), True)
    singularities = Singularities(recurrence, n)
    polys = [coefficient.numerator() for coefficient in recurrence]
    ratios, quadratic = [], []
    complete = True
    for slope, minimal in _growth_rates(polys, n):
        complete &= singularities.conjugates_agree
        base = _Base(polys, n, minimal)
        for ratio, bound in singularities.candidates(slope, base.exponents(slope)):
            monic = ratio / _leading_coefficient(ratio, n)
            for parts in base.polynomial_solutions(monic, bound):
                if len(parts) == 1:
                    factor = parts[0].factorized()
                    ratios.append((-minimal[0] / minimal[1] * monic * factor.shift(n, 1) / factor).tidied())
                    continue
                complete = False
                if len(parts) == 2:
                    quadratic.append(_with_square_root(minimal, monic, parts))
    # A solution that needs an extension of the field comes with an independent conjugate.
    return HypergeometricSolutions(tuple(ratios), complete or len(ratios) >= order - 1, tuple(quadratic))


def _normalized(recurrence: Sequence[Factored], n: int) -> list[Factored]:
    """Polynomial coefficients, of which the first and the last are factorized and not zero."""
    present = [j for j, coefficient in enumerate(recurrence) if not coefficient.is_zero]
    if not present:
        raise ValueError("every coefficient of the recurrence is zero")
    result = [each.with_irreducible_denominator() for each in recurrence[present[0] : present[-1] + 1]]
    result = [each.shift(n, -present[0]) for each in result]
    result[0], result[-1] = result[0].factorized(), result[-1].factorized()
    common = common_factors([each for each in result if not each.is_zero])
    scale = lcm(*(each.constant.denominator for each in result))
    multiplier = Factored.of(result[0].context, scale, [(poly, -exponent) for poly, exponent in common])
    return [each * multiplier for each in result]


def _growth_rates(recurrence: list[fmpz_mpoly], n: int) -> Iterator[tuple[int, list[Factored]]]:
    """Each (s, minimal polynomial of z) for which y(n+1) / y(n) ~ z n^s can balance the largest terms."""
    context = recurrence[0].context()
    degrees = {j: degree(poly, n) for j, poly in enumerate(recurrence) if not poly.is_zero()}
    for slope in sorted({(degrees[i] - degrees[j]) // (j - i) for i, j in combinations(degrees, 2)}):
        height = max(d + slope * j for j, d in degrees.items())
        edge = [j for j, d in degrees.items() if d + slope * j == height]
        z = context.gen(n)  # the leading coefficients are free of n, so it can stand for z
        terms = (coefficients(recurrence[j], n)[-1] * z ** (j - edge[0]) for j in edge)
        for factor, _ in sum(terms, z * 0).factor()[1]:
            if degree(factor, n):
                yield slope, [Factored.of(context, 1, [(c, 1)]) for c in coefficients(factor, n)]


def _leading_coefficient(ratio: Factored, n: int) -> Factored:
    return Factored.of(ratio.context, ratio.constant, [(coefficients(f, n)[-1], e) for f, e in ratio.factors])


class _Base:
    """Solutions z^n t(n) C(n) for one root z of an irreducible polynomial.

    w = z * (that polynomial's leading coefficient) is integral. It is the first variable of a wider context,
    in which the remainder by its monic minimal polynomial is a normal form.
    """

    def __init__(self, recurrence: list[fmpz_mpoly], n: int, minimal: list[Factored]) -> None:
        self._context, self._n = recurrence[0].context(), n
        self._wide = fmpz_mpoly_ctx.get(("x", self._context.nvars() + 1), "lex")
        self._recurrence = [self._widen(poly) for poly in recurrence]
        *lower, self._leading = (self._widen(each.numerator()) for each in minimal)
        self._w, self._degree = self._wide.gen(0), len(lower)
        terms = (c * self._w**i * self._leading ** (self._degree - 1 - i) for i, c in enumerate(lower))
        self._minimal = sum(terms, self._w**self._degree)

    def _widen(self, poly: fmpz_mpoly) -> fmpz_mpoly:
        return poly.project_to_context(self._wide, {i: i + 1 for i in range(self._context.nvars())})

    def _components(self, poly: fmpz_mpoly) -> list[fmpz_mpoly]:
        """The coefficients of 1, w, w^2, ..., in the caller's context."""
        mapping: dict[str | int, str | int] = {i + 1: i for i in range(self._context.nvars())}
        parts = [c.project_to_context(self._context, mapping) for c in coefficients(poly % self._minimal, 0)]
        return parts + [self._context.constant(0)] * (self._degree - len(parts))

    def _operator(self, ratio: Factored) -> list[fmpz_mpoly]:
        """The q_i with sum_i q_i Delta^i C = 0, where t(n+1) / t(n) is the ratio."""
        order, n = len(self._recurrence) - 1, self._n + 1
        above = [shifted(self._widen(ratio.numerator()) * self._w, n, i) for i in range(order)]
        below = [shifted(self._widen(ratio.denominator()) * self._leading, n, i) for i in range(order)]
        terms = [prod(above[:j] + below[j:], start=c) % self._minimal for j, c in enumerate(self._recurrence)]
        return [sum((b * comb(j, i) for j, b in enumerate(terms)), self._w * 0) for i in range(order + 1)]

    def exponents(self, slope: int) -> list[Exponent]:
        """The roots in Q(parameters) of the indicial polynomial at infinity."""
        n = self._n
        operator = self._operator(Factored.of(self._context, 1, [(self._context.gen(n), slope)]))
        heights = {i: degree(q, n + 1) - i for i, q in enumerate(operator) if not q.is_zero()}
        theta = self._wide.gen(n + 1)
        indicial = theta * 0
        for i, height in heights.items():
            if height == max(heights.values()):
                indicial += prod((theta - j for j in range(i)), start=coefficients(operator[i], n + 1)[-1])
        rational_part = reduce(fmpz_mpoly.gcd, self._components(indicial))
        factors = [coefficients(factor, n) for factor, _ in rational_part.factor()[1]]
        return [Exponent(-factor[0], factor[1]) for factor in factors if len(factor) == 2]

    def polynomial_solutions(self, ratio: Factored, bound: int) -> Iterator[list[Factored]]:
        """A basis over Q(parameters, z) of the C up to a degree, as coefficients of 1, w, w^2, ..."""
        require_within("the degree of a solution's polynomial part", bound, MAX_SOLUTION_DEGREE)
        context, n, size = self._context, self._n, self._degree
        # parts[i][power][component] is that component of q_i w^power.
        parts = [
            [
                [Factored.of(context, 1, [(c, 1)]) for c in self._components(q * self._w**power)]
                for power in range(size)
            ]
            for q in self._operator(ratio)
        ]
        ring = ParameterRing(context, n, [part for block in parts for row in block for part in row])
        # In falling powers, Delta^i n^(m) = m^(i) n^(m-i), and q(n) n^(t) has the coefficients of q(n+t).
        columns = []
        for m in range(bound + 1):
            for power in range(size):
                entries: dict[int, Element] = {}
                for i, block in enumerate(parts[: m + 1]):
                    for component, part in enumerate(block[power]):
                        for j, value in enumerate(ring.falling_coefficients(part.shift(n, m - i)), m - i):
                            row = j * size + component
                            entries[row] = entries.get(row, ring.zero) + value * perm(m, i)
                columns.append(entries)
        height = 1 + max((row for entries in columns for row in entries), default=0)
        matrix = [[entries.get(row, ring.zero) for row in range(height)] for entries in columns]
        for vector in dependencies(matrix, ring.one):
            # The other vectors of the same degree in n are multiples by elements of the field.
            if max(index for index, entry in enumerate(vector) if not entry.is_zero()) % size == 0:
                yield [Factored.of(context, 1, [(ring.polynomial(vector[i::size]), 1)]) for i in range(size)]


def _with_square_root(minimal: list[Factored], ratio: Factored, parts: list[Factored]) -> QuadraticSolutions:
    """For a z^2 + b z + c = 0, write w = a z as (-b + outside * sqrt(radicand)) / 2."""
    c, b, a = minimal
    discriminant = (b * b - 4 * a * c).factorized()
    primes = fmpz(discriminant.constant.numerator).factor_smooth(32)
    square = prod(int(prime) ** (int(count) // 2) for prime, count in primes)
    outside = Factored.of(a.context, square, [(poly, e // 2) for poly, e in discriminant.factors])
    half = Fraction(1, 2)
    base = (-b / a * half).tidied(), (outside / a * half).tidied()
    polynomial = (parts[0] - parts[1] * b * half).tidied(), (parts[1] * outside * half).tidied()
    return QuadraticSolutions(discriminant / outside**2, base, ratio, polynomial)
