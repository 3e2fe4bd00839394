"""Small operations on SymPy's sparse polynomials over Q. A variable is its position in the ring."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import lru_cache
from math import comb, gcd, lcm, prod
from typing import Any, TypeAlias

from sympy import QQ

from certify._checker.errors import Unsupported
from certify._checker.linear import Row

Poly: TypeAlias = Any
Number: TypeAlias = Any
"""An element of SymPy's QQ."""

MAX_DEGREE = 10_000
MAX_TERMS = 3_000_000
MAX_BITS = 4_000_000


@lru_cache(maxsize=50_000)
def variables(poly: Poly) -> frozenset[int]:
    return frozenset(i for i, column in enumerate(zip(*poly, strict=True)) if any(column))


def constant_term(poly: Poly) -> Number:
    return poly.get(poly.ring.zero_monom, QQ.zero)


def slope(poly: Poly, variable: int) -> Number:
    """The coefficient of the monomial that is just this variable."""
    return poly.coeff(poly.ring.gens[variable])


def as_integer(poly: Poly) -> int | None:
    value = constant_term(poly)
    return int(value.numerator) if poly.is_ground and value.denominator == 1 else None


def floor(value: Number) -> int:
    return int(value.numerator // value.denominator)


def denominator(poly: Poly) -> int:
    return lcm(*(int(c.denominator) for c in poly.values()))


def total_degree(poly: Poly) -> int:
    return int(max(map(sum, poly), default=0))


def number_power(base: Number, exponent: int) -> Number:
    size = max(int(base.numerator).bit_length(), int(base.denominator).bit_length()) - 1
    if size * abs(exponent) > MAX_BITS:
        raise Unsupported(f"a number exceeds the limit of {MAX_BITS} bits")
    return base ** (exponent if size or not base else exponent % 2)


def primitive(poly: Poly) -> tuple[Number, Poly]:
    """(c, p) with poly = c p, where p has coprime integer coefficients, the leading one positive."""
    content = QQ(gcd(*(int(c.numerator) for c in poly.values())), denominator(poly))
    if poly.LC < 0:
        content = -content
    return content, poly if content == 1 else poly.quo_ground(content)


def coefficients(poly: Poly, among: Collection[int]) -> dict[tuple[int, ...], Poly]:
    """`poly` as a polynomial in the variables `among`: their exponents, mapped to the coefficient."""
    table: dict[tuple[int, ...], dict[tuple[int, ...], Number]] = {}
    for monomial, c in poly.items():
        rest = tuple(0 if i in among else e for i, e in enumerate(monomial))
        table.setdefault(tuple(monomial[i] for i in among), {})[rest] = c
    return {key: poly.new(terms) for key, terms in table.items()}


def substitute(poly: Poly, variable: int, value: Poly) -> Poly:
    """By Horner's rule, which is much faster here than SymPy's `compose`."""
    if variable not in variables(poly):
        return poly
    table = coefficients(poly, (variable,))
    (degree,) = max(table)
    if value.is_ground:
        number_power(constant_term(value), degree)
    result = table[(degree,)]
    for power in reversed(range(degree)):
        result = multiply(result, value) + table.get((power,), 0)
    return result


def multiply(left: Poly, right: Poly) -> Poly:
    product = left * right
    if len(product) > MAX_TERMS:
        raise Unsupported(f"a polynomial exceeds the limit of {MAX_TERMS} terms")
    return product


def expand(one: Poly, factors: Iterable[tuple[Poly, int]]) -> Poly:
    """`one` times the product of the powers, refused beforehand if it might be too large."""
    factors = sorted(factors, key=lambda factor: -len(factor[0]))
    if sum(e for _, e in factors) > 8:
        degree = sum(total_degree(p) * e for p, e in factors)
        if degree > MAX_DEGREE:
            raise Unsupported(f"a polynomial exceeds the limit of degree {MAX_DEGREE}")
        used = frozenset().union(*(variables(p) for p, _ in factors))
        by_terms = prod(comb(len(p) + e - 1, e) for p, e in factors)
        by_degrees = prod(1 + sum(p.degree(v) * e for p, e in factors) for v in used)
        if min(by_terms, by_degrees, comb(degree + len(used), degree)) > 20 * MAX_TERMS:
            raise Unsupported(f"a polynomial may exceed the limit of {MAX_TERMS} terms")
    result = one
    for poly, exponent in factors:
        for _ in range(exponent):
            result = multiply(result, poly)
    return result


@lru_cache(maxsize=10_000)
def factorize(poly: Poly) -> tuple[tuple[Poly, int], ...]:
    """The irreducible factors of a primitive polynomial, confirmed by multiplying them out."""
    if total_degree(poly) <= 1:
        return () if poly.is_ground else ((poly, 1),)
    # SymPy factors densely, so unused variables would cost dearly.
    small = poly.ring.clone(symbols=tuple(poly.ring.symbols[i] for i in sorted(variables(poly))))
    found = poly.set_ring(small).factor_list()[1]
    factors = tuple((primitive(factor.set_ring(poly.ring))[1], int(e)) for factor, e in found)
    if expand(poly.ring.one, factors) != poly:
        raise Unsupported("a polynomial could not be factored")
    return factors


@lru_cache(maxsize=50_000)
def to_row(poly: Poly) -> Row:
    """The constraint poly >= 0, for a linear polynomial."""
    scale = denominator(poly)
    row = [0] * (poly.ring.ngens + 1)
    for monomial, c in poly.items():
        row[monomial.index(1) if any(monomial) else -1] = int((c * scale).numerator)
    return tuple(row)


def from_row(ring: Any, row: Row) -> Poly:
    return sum((gen * a for gen, a in zip(ring.gens, row, strict=False) if a), ring(row[-1]))
