"""Sufficient tests that a polynomial is positive, is not zero, or avoids the poles of Gamma.

True is a proof on the whole domain. False says nothing. Each test tries all of its choices, so no
answer depends on the order of variables or facts.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import product

from certify._checker.algebra import linear
from certify._checker.algebra.polynomials import (
    MAX_FACTORED_DEGREE,
    Poly,
    coefficients,
    constant_term,
    from_row,
    pseudo_remainder,
    slope,
    substitute,
    to_row,
    variables,
)
from certify._checker.domains.base_powers import collisions
from certify._checker.domains.domain import Domain, irreducibles
from certify._checker.domains.transcendence import is_transcendental

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47)


@lru_cache(maxsize=20_000)
def is_positive(domain: Domain, poly: Poly) -> bool:
    """Take linear facts L >= 0 or L > 0 as new coordinates, and look for coefficients of one sign."""
    if poly.is_ground:
        return bool(constant_term(poly) > 0)
    if domain.is_linear(poly):
        return not linear.satisfiable(domain.region | {to_row(-poly)})
    if not domain.is_real(poly):
        return False
    symbols = domain.symbols
    if variables(poly) == {symbols.pi} and poly.degree(symbols.pi) == 1:
        return all(
            constant_term(substitute(poly, symbols.pi, poly.ring(n) / 10**5)) > 0 for n in (314159, 314160)
        )
    facts = [*domain.inequalities, *((from_row(symbols.ring, row), False) for row in domain.region)]
    return _positive_in_slacks(
        poly, facts, dict.fromkeys([symbols.pi, *symbols.prime_roots], True), frozenset()
    )


def _positive_in_slacks(
    poly: Poly, facts: list[tuple[Poly, bool]], slacks: dict[int, bool], squared: frozenset[int]
) -> bool:
    """`slacks` are >= 0, and > 0 where marked. Any other variable must occur in even powers only."""
    others = variables(poly) - slacks.keys()
    if all(c > 0 and not any(m[i] % 2 for i in others) for m, c in poly.items()) and any(
        all(slacks.get(i) for i, e in enumerate(m) if e) for m in poly
    ):
        return True
    if not others - squared:
        return False
    variable = min(others - squared)
    x = poly.ring.gens[variable]
    for fact, strict in facts:
        if a := slope(fact, variable):
            value = x + (x - fact) / a  # From here on x stands for the value of `fact`.
            rest = [(substitute(other, variable, value), s) for other, s in facts if other is not fact]
            if _positive_in_slacks(
                substitute(poly, variable, value), rest, slacks | {variable: strict}, squared
            ):
                return True
    return _positive_in_slacks(poly, facts, slacks, squared | {variable})


@lru_cache(maxsize=20_000)
def is_nonzero(domain: Domain, poly: Poly) -> bool:
    if poly.is_ground:
        return bool(poly)
    symbols = domain.symbols
    if poly in domain.nonzero:
        return True
    if roots := symbols.other_roots(poly):
        return is_nonzero(domain, symbols.norm(poly, max(roots)))
    if not variables(poly).isdisjoint(symbols.twins.values()):
        return not collisions(domain, poly, is_nonzero)
    if _has_nonzero_coefficient(domain, poly):
        return True
    is_in_one_integer = len(variables(poly)) == 1 and variables(poly) <= domain.integers
    can_be_factored = 1 < poly.total_degree <= MAX_FACTORED_DEGREE
    if is_in_one_integer and can_be_factored and _has_no_root_modulo(poly, _SMALL_PRIMES):
        return True  # Its factors would say the same, at a higher cost.
    return all(_irreducible_is_nonzero(domain, factor) for factor in irreducibles(poly))


def independent_symbols(domain: Domain, poly: Poly) -> frozenset[int]:
    """Symbols whose monomials cannot cancel: free variables; else, among rationals, pi and prime roots."""
    constants = {domain.symbols.pi, *domain.symbols.radicands}
    used = variables(poly)
    free = used - domain.integers - domain.bound - constants
    return free or (frozenset() if used & domain.bound else used & constants)


def _has_nonzero_coefficient(domain: Domain, poly: Poly) -> bool:
    independent = independent_symbols(domain, poly)
    if not independent:
        return False
    parts = sorted(coefficients(domain.symbols.reduce(poly), independent).values(), key=len)
    rows = {to_row(sign * part) for part in parts if domain.is_linear(part) for sign in (1, -1)}
    return not linear.satisfiable(domain.region | rows) or any(is_nonzero(domain, part) for part in parts)


def _irreducible_is_nonzero(domain: Domain, poly: Poly) -> bool:
    used = variables(poly)
    if (
        poly in domain.nonzero
        or _has_nonzero_coefficient(domain, poly)
        or is_transcendental(domain.symbols, poly)
    ):
        return True
    if domain.is_linear(poly):
        if not linear.satisfiable(domain.region | {to_row(poly), to_row(-poly)}):
            return True
    elif used <= domain.integers and (len(used) == 1 or _has_no_root_modulo(poly, (5, 7, 8, 9))):
        return True  # In one variable, an integer root would give a linear factor.
    elif is_positive(domain, poly) or is_positive(domain, -poly):
        return True
    if roots := used & domain.symbols.prime_roots:
        return is_nonzero(domain, domain.symbols.norm(poly, max(roots)))
    # A common zero of `poly` and an equation is a zero of whatever Euclid's algorithm leaves.
    without_equations = replace(domain, equations=())
    return any(
        is_nonzero(without_equations, domain.symbols.reduce(_eliminate(equation, poly, variable)))
        for equation in domain.equations
        for variable in used & variables(equation)
    )


def _eliminate(first: Poly, second: Poly, variable: int) -> Poly:
    while second.degree(variable) > 0:
        first, second = second, pseudo_remainder(first, second, variable)
    return second


def _has_no_root_modulo(poly: Poly, moduli: tuple[int, ...]) -> bool:
    used = sorted(variables(poly))
    terms = [(c, [m[i] for i in used]) for m, c in poly.above.items()]

    def value(point: tuple[int, ...], modulus: int) -> int:
        result = 0
        for c, exponents in terms:
            for x, e in zip(point, exponents, strict=True):
                c *= pow(x, e, modulus)
            result += c
        return result % modulus

    return len(used) <= 3 and any(
        all(value(point, modulus) for point in product(range(modulus), repeat=len(used)))
        for modulus in moduli
    )


@lru_cache(maxsize=20_000)
def is_never_integer(domain: Domain, poly: Poly) -> bool:
    fraction = poly.new({m: c for m, c in poly.items() if not domain.is_integer(poly.new({m: c}))})
    return is_nonzero(domain, fraction + domain.symbols.gen(domain.symbols.offset))


@lru_cache(maxsize=20_000)
def avoids_poles(domain: Domain, poly: Poly) -> bool:
    """Whether `poly` is never 0, -1, -2, ..."""
    offset = domain.symbols.gen(domain.symbols.offset)
    if domain.is_linear(poly) and domain.is_integer(poly):
        return domain.implies(poly - 1)
    if domain.is_linear(poly):
        return not linear.satisfiable(
            domain.region | {to_row(offset), to_row(poly + offset), to_row(-poly - offset)}
        )
    return (
        is_positive(domain, poly)
        or is_never_integer(domain, poly)
        or is_nonzero(domain.where(offset), poly + offset)
    )
