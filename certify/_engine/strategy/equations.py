"""Choosing how the assumed equations are used to show that a polynomial is 0."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from flint import fmpz_mpoly

from certify._checker.algebra import Poly, primitive, variables
from certify._checker.door import Domain, Using, is_nonzero, leading_coefficient
from certify._engine.algebra import Factored
from certify._engine.algebra.polynomials import Power
from certify._engine.strategy.bridge import context_of, to_flint

LONG = 200
"""Terms of a polynomial."""


@lru_cache(maxsize=100)
def triangular_order(domain: Domain) -> Using:
    """Each equation with a variable that the later ones lack, as far as that is possible."""
    order, left = [], list(domain.equations)
    while left:
        choices = [
            (x, equation)
            for equation in left
            for x in sorted(variables(equation) - domain.symbols.radicands.keys())
            if is_nonzero(domain, leading_coefficient(equation, x))
        ]
        if not choices:
            break

        def cost(choice: tuple[int, Poly]) -> tuple[int, ...]:
            x, equation = choice
            shared = sum(x in variables(other) for other in left)
            return shared, x in domain.integers, len(leading_coefficient(equation, x)), equation.degree(x)

        order.append(min(choices, key=cost))
        left.remove(order[-1][1])
    return tuple(order)


def unshared(domain: Domain, left: list[Poly], is_allowed: Callable[[int], bool]) -> list[tuple[int, Poly]]:
    """Each of these equations with each variable that it can lower, and that the others lack."""
    return [
        (x, equation)
        for equation in left
        for x in filter(is_allowed, sorted(variables(equation)))
        if sum(x in variables(other) for other in left) == 1
        and is_nonzero(domain, leading_coefficient(equation, x))
    ]


def short_order(domain: Domain, sample: fmpz_mpoly) -> Using:
    """As `triangular_order`, but linear equations come first, and then those that keep the sample short."""
    order, left = [], list(domain.equations)
    while choices := unshared(domain, left, lambda x: x not in domain.symbols.radicands):
        least = min(equation.degree(x) for x, equation in choices)
        rests = {
            (x, equation): _remainder(sample, _divisors(domain, ((x, equation),)))[0]
            for x, equation in choices
            if equation.degree(x) == least
        }
        order.append(min(rests, key=lambda choice: len(rests[choice])))
        sample = rests[order[-1]]
        left.remove(order[-1][1])
    return tuple(order)


def needed_for_zero(domain: Domain, values: Iterable[Factored], is_triangular: bool = False) -> Using | None:
    """The equations by which all the values are 0, or None if they are not.

    The triangular order can be slower to check, but only by that one does `shortened` do well.
    """
    symbols, order = domain.symbols, triangular_order(domain)
    roots = [
        (root, symbols.gen(root) ** 2 - radicand) for root, radicand in reversed(symbols.radicands.items())
    ]
    values = [value for value in values if not value.is_zero]
    if not order:  # Then only factors with roots can have the product 0.
        values = [_with_roots(value, symbols.radicands) for value in values]
        if not all(value.factors for value in values):
            return None
    numerators = sorted((value.numerator() for value in values), key=len)

    def all_vanish(using: Using) -> bool:
        divisors = _divisors(domain, (*using, *roots))
        return all(_remainder(numerator, divisors)[0].is_zero() for numerator in numerators)

    long = [short_order(domain, poly) for poly in numerators[-1:] if len(poly) > LONG and not is_triangular]
    if (found := next(filter(all_vanish, dict.fromkeys([*long, order])), None)) is None:
        return None
    order = found
    for entry in order:
        if all_vanish(fewer := tuple(other for other in order if other != entry)):
            order = fewer
    return order


def _with_roots(value: Factored, roots: Collection[int]) -> Factored:
    factors = [(poly, e) for poly, e in value.factors if any(map(poly.degrees().__getitem__, roots))]
    return Factored.of(value.context, 1, factors)


def shortened(domain: Domain, value: Factored, using: Using) -> Factored:
    """The same function where the equations hold. What is long in general often falls into factors there."""
    factors: list[Power] = []
    for poly, exponent in value.factors:
        reduced = None
        if exponent > 0 and len(poly) > LONG:
            rest, multipliers = _remainder(poly, _divisors(domain, using))
            powers = [(rest, exponent), *((lead, -exponent) for lead in multipliers)]
            reduced = Factored.of(value.context, 1, powers).with_irreducible_denominator().tidied()
        if reduced is not None and 0 < 2 * sum(len(p) for p, _ in reduced.factors) < len(poly):
            value, factors = value * reduced.constant, [*factors, *reduced.factors]
        else:
            factors += Factored.of(value.context, 1, [(poly, exponent)]).tidied().factors
    return Factored.of(value.context, value.constant, factors)


def _divisors(domain: Domain, using: Using) -> list[tuple[int, fmpz_mpoly]]:
    return [(x, to_flint(context_of(domain.symbols), primitive(equation)[1])) for x, equation in using]


def _remainder(
    poly: fmpz_mpoly, divisors: list[tuple[int, fmpz_mpoly]]
) -> tuple[fmpz_mpoly, list[fmpz_mpoly]]:
    """By pseudo-division, with the leading coefficients that it was multiplied by."""
    multipliers = []
    for variable, divisor in divisors:
        x, degree = poly.context().gen(variable), divisor.degrees()[variable]
        lead = divisor // x**degree
        while not poly.is_zero() and (top := poly.degrees()[variable]) >= degree:
            poly = poly * lead - poly // x**top * x ** (top - degree) * divisor
            multipliers.append(lead)
    return poly, multipliers
