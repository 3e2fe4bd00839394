"""Gosper's algorithm, its parameterized form, and Zeilberger's algorithm.

Throughout, T is a hypergeometric term with ratio = T(k+1) / T(k), `k` is the index of the summation variable
in the context, and every other variable is a symbolic parameter. Each function may raise `TooLarge`.
"""

from collections.abc import Callable, Sequence
from dataclasses import field
from fractions import Fraction
from functools import cached_property, partial
from itertools import zip_longest
from math import gcd, lcm, prod

from certify._records import record

from .factored import Factored, common_factors
from .modular import ModularFilter
from .normal_form import GosperEquation, gosper_equation
from .nullspace import dependencies
from .reduction import GosperOperator, Reduced
from .ring import Element, ParameterRing, cofactors, primitive


@record
class Telescoper:
    """sum_j coefficients[j] r_j T = G(k+1) - G(k), where G = certificate * T.

    The coefficients are polynomials free of k with no common factor; the last nonzero one has a positive
    constant.
    """

    coefficients: tuple[Factored, ...]
    source: Factored | Callable[[], Factored] = field(compare=False)

    @cached_property
    def certificate(self) -> Factored:
        """It can cost more than the coefficients, which are often all that is wanted."""
        return self.source if isinstance(self.source, Factored) else self.source()


@record
class Remainders:
    """r_j T = G_j(k+1) - G_j(k) + sum_i vectors[j][i] basis[i] T, where G_j = certificates[j] * T.

    The vectors are free of k. A combination of the r_j T with coefficients free of k is summable exactly
    when that combination of the vectors is zero.
    """

    certificates: tuple[Factored, ...]
    vectors: tuple[tuple[Factored, ...], ...]
    basis: tuple[Factored, ...]


def gosper(ratio: Factored, r: Factored, k: int) -> Factored | None:
    """The R with r T = G(k+1) - G(k) for G = R T, or None if there is none."""
    return gosper_of_sum(ratio, [r], k)


def gosper_of_sum(ratio: Factored, parts: Sequence[Factored], k: int) -> Factored | None:
    """As `gosper`, for the sum of the parts. What in them is free of k is multiplied in only at the end."""
    equation = _equation(ratio, [part for part in parts if not part.is_zero] or parts[:1], k)
    units = equation.units
    scale = common_scale([*units]) if units[1:] else units[0] ** 0
    weights = [unit * scale for unit in units] if units[1:] else [scale]
    if ModularFilter(k).excludes(equation, weights):
        return None
    solver = _Solver(equation, weights)
    reduced = solver.reduced([solver.ring.falling_coefficients(weight)[0] for weight in weights])
    if not reduced.is_image:
        return None
    return solver.certificate(reduced, scale**-1 if units[1:] else units[0])


def telescopers(ratio: Factored, multipliers: Sequence[Factored], k: int) -> list[Telescoper]:
    """A basis of all the c != 0 for which sum_j c_j r_j T is summable.

    There is one for each r_j that depends on earlier ones; it involves r_j and earlier independent ones only.
    """
    if not multipliers:
        return []
    equation = _equation(ratio, multipliers, k)
    if ModularFilter(k).excludes(equation):
        return []
    solver = _Solver(equation)
    return [solver.telescoper(weights) for weights in solver.relations()]


def zeilberger(
    ratio: Factored, shift_ratio: Factored, r: Factored, k: int, n: int, step: int, orders: range
) -> Telescoper | None:
    """sum_j c_j F(n + j step, k) = G(k+1) - G(k) for F = r T and G = R T, of the first order that has one.

    shift_ratio is T(n + step, k) / T(n, k). The last coefficient is not zero. Order 0 is Gosper's algorithm.
    """
    ratio, shift_ratio, r = ratio.factorized(), shift_ratio.factorized(), r.with_irreducible_denominator()
    modular = ModularFilter(k)
    multipliers = [r]
    moved = Factored.of(ratio.context)  # T(n + j step, k) / T(n, k)
    for order in orders:
        for j in range(len(multipliers), order + 1):
            moved *= shift_ratio.shift(n, (j - 1) * step)
            multipliers.append(r.shift(n, j * step) * moved)
        equation = gosper_equation(ratio, multipliers[: order + 1], k)
        if not modular.excludes(equation):
            solver = _Solver(equation)
            if relations := solver.relations():
                return solver.telescoper(relations[-1])
    return None


def remainders(ratio: Factored, multipliers: Sequence[Factored], k: int, tidy: bool = True) -> Remainders:
    """Reduce each r_j T modulo summable terms, to coordinates in one basis. To `tidy` is to factor them."""
    equation = _equation(ratio, multipliers, k)
    solver = _Solver(equation)
    context, positions = equation.context, solver.operator.positions
    results = [solver.operator.reduce(side) for side in solver.sides]
    needed = [i for i in range(len(positions)) if any(not each.remainder[i].is_zero() for each in results)]
    certificates, vectors = [], []
    for reduced, unit in zip(results, equation.units, strict=True):
        certificates.append(solver.certificate(reduced, unit, tidy))
        scale = unit / solver.factored(*reduced.scales)
        vector = [solver.factored(reduced.remainder[i]) * scale for i in needed]
        vectors.append(tuple(map(Factored.tidied, vector) if tidy else vector))
    basis = [Factored.of(context, 1, [(context.gen(k) - j, 1) for j in range(positions[i])]) for i in needed]
    return Remainders(tuple(certificates), tuple(vectors), tuple(each / equation.clearing for each in basis))


def _equation(ratio: Factored, multipliers: Sequence[Factored], k: int) -> GosperEquation:
    return gosper_equation(ratio.factorized(), [r.with_irreducible_denominator() for r in multipliers], k)


class _Solver:
    """Gosper's equation, expanded over the ring of its parameters. The units stay factored, outside it."""

    def __init__(self, equation: GosperEquation, weights: Sequence[Factored] = ()) -> None:
        self.equation = equation
        parts = [equation.upper, equation.lower, *equation.sides, *weights]
        self.ring = ParameterRing(equation.context, equation.k, parts)
        self.operator = GosperOperator(self.ring, equation)
        self.sides = [self.ring.falling_coefficients(side) for side in equation.sides]

    def factored(self, *elements: Element) -> Factored:
        return Factored.of(self.equation.context, 1, [(self.ring.lift(each), 1) for each in elements])

    def relations(self) -> list[list[Element]]:
        """A basis of the primitive weights w for which sum_j w_j sides[j] is an image."""
        one = self.ring.one
        columns, scales = [], []
        for side in self.sides:
            reduced = self.operator.reduce_regular(side, with_quotient=False)
            content, column = primitive(reduced.remainder or [self.ring.zero])
            columns.append(column)
            scales.append(cofactors(prod(reduced.scales, start=one), content))
        common = one
        for _, content in scales:
            common = common * cofactors(content, common)[0]
        factors = [scale * (common / content) for scale, content in scales]
        if self.operator.exceptional is not None and any(map(any, columns)):
            # As a column of its own, it does not swell the others.
            image = primitive(self.operator.exceptional_relation[1])[1]
            columns = [image, *columns] if any(image) else columns
        vectors = [vector[-len(factors) :] for vector in dependencies(columns, one)]
        return [primitive([a * b for a, b in zip(each, factors, strict=True)])[1] for each in vectors]

    def reduced(self, weights: list[Element]) -> Reduced:
        """Reducing this combination of the sides costs less than carrying a quotient for each."""
        result: list[Element] = []
        for weight, side in zip(weights, self.sides, strict=True):
            if not weight.is_zero():
                result = [a + weight * b for a, b in zip_longest(result, side, fillvalue=self.ring.zero)]
        return self.operator.reduce(result)

    def telescoper(self, weights: list[Element]) -> Telescoper:
        def certificate(scale: Factored) -> Factored:
            return self.certificate(self.reduced(weights), scale)

        used = [j for j, weight in enumerate(weights) if not weight.is_zero()]
        units = [Factored.of(each.context) if each.is_zero else each for each in self.equation.units]
        coefficients = [self.factored(self.ring.zero)] * len(weights)
        if len(used) == 1:
            coefficients[used[0]] = self.factored(self.ring.one)
            scale = units[used[0]] / self.factored(weights[used[0]])
            return Telescoper(tuple(coefficients), partial(certificate, scale))
        # The weights have no common factor, so one of the coefficients could only come from the units.
        inverses = [units[j].factorized() ** -1 for j in used]
        known = [poly for poly, _ in common_factors([*inverses, *(each**-1 for each in inverses)])]
        for j, inverse in zip(used, inverses, strict=True):
            coefficients[j] = self.factored(weights[j]).tidied(known) * inverse
        scale = common_scale([coefficients[j] for j in used])
        return Telescoper(tuple(each * scale for each in coefficients), partial(certificate, scale))

    def certificate(self, reduced: Reduced, scale: Factored, tidy: bool = True) -> Factored:
        """G / T for the reduced polynomial times a scale that is free of k."""
        equation = self.equation
        content, quotient = primitive(reduced.quotient or [self.ring.zero])
        solution = Factored.of(equation.context, 1, [(self.ring.polynomial(quotient), 1)])
        free = (self.factored(content) * scale).tidied() / self.factored(*reduced.scales)
        solution = (solution.tidied if tidy else solution.split)(equation.known_factors())
        # Whatever can cancel is split off by now, so merging will do.
        rest = free * equation.lower / equation.clearing
        return Factored.of(
            equation.context, solution.constant * rest.constant, solution.factors + rest.factors
        )


def common_scale(values: list[Factored]) -> Factored:
    """The multiplier that clears the denominators and visible common factors, and makes the last positive."""
    constants = [value.constant for value in values]
    constant = Fraction(lcm(*(c.denominator for c in constants)), gcd(*(c.numerator for c in constants)))
    factors = [(poly, -exponent) for poly, exponent in common_factors(values)]
    return Factored.of(values[0].context, constant if constants[-1] > 0 else -constant, factors)
