"""Factoring integers and polynomials. Plain cases are settled here, as SymPy is slow to import."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import product
from math import gcd, isqrt, prod
from operator import sub

from certify._checker.algebra.rings import without_monomial
from certify._checker.algebra.sparse import Sparse

_LARGEST_TRIAL = 10_000
_MOST_TERMS = 100


def prime_factors(number: int, limit: int | None = None) -> dict[int, int]:
    """Of a positive integer, with their exponents. Beyond the limit, a factor may be composite."""
    factors, rest = dict[int, int](), number
    for p in range(2, _LARGEST_TRIAL):
        if p * p > rest:
            return factors | ({rest: 1} if rest > 1 else {})
        while rest % p == 0:
            factors[p], rest = factors.get(p, 0) + 1, rest // p
    from sympy import factorint

    return {int(p): int(e) for p, e in factorint(number, limit=limit).items()}


def irreducible_factors(poly: Sparse) -> Counter[Sparse]:
    """The monic ones, with their exponents."""
    poly, monomial = without_monomial(poly.monic())
    found, used = Counter(dict(monomial)), [v for v, degree in enumerate(poly.degrees()) if degree > 0]
    if not used:
        return found
    if is_plainly_irreducible(poly):
        return found + Counter([poly])
    if poly.degree(x := min(used, key=poly.degree)) <= 2 and len(poly) <= _MOST_TERMS:
        return found + _of_low_degree(poly, poly.ring.gens[x])
    if len(poly) == 2 and {*poly.values()} <= {1, -1}:
        return found + _cyclotomic(poly)
    return found + ((not used[1:] and _by_roots(poly, x)) or _by_sympy(poly, used))


def is_plainly_irreducible(poly: Sparse) -> bool:
    """If no variable divides it: it is linear, or its Newton polytope is a segment with no inner point."""
    return poly.is_linear or (len(poly) == 2 and gcd(*(e for exponents in poly for e in exponents)) == 1)


def _of_low_degree(poly: Sparse, x: Sparse) -> Counter[Sparse]:
    """A factor of p = a x^2 + b x + c that is free of x divides a, b and c.

    If there is none, p splits just if a != 0 and b^2 - 4 a c = s^2: 4 a p = (p' + s)(p' - s).
    """
    a = poly.diff(x).diff(x) / 2
    b = poly.diff(x) - 2 * a * x
    c = poly - (a * x + b) * x
    for factor in irreducible_factors(min(filter(None, (a, b, c)), key=len)):
        quotient, rest = poly.div(factor)
        if not rest:
            return irreducible_factors(quotient) + Counter([factor])
    if not a or (s := _square_root(b * b - 4 * a * c)) is None:
        return Counter([poly])
    return Counter(f for sign in (1, -1) for f in irreducible_factors(poly.diff(x) + sign * s) if f.degree(x))


def _cyclotomic(poly: Sparse) -> Counter[Sparse]:
    """Of u^g - v^g or u^g + v^g, for monomials u and v with no common variable, and the largest such g.

    Then u/v is one of a basis of all monomials, so the cyclotomic polynomials in it stay irreducible.
    """
    g = gcd(*(e for monomial in poly for e in monomial))
    u, v = (poly.new({tuple(e // g for e in monomial): 1}) for monomial, _ in poly.terms())
    is_sum, factors = min(poly.values()) > 0, dict[int, Sparse]()
    for d in _divisors(2 * g if is_sum else g):
        earlier = prod((factor for e, factor in factors.items() if d % e == 0), start=poly.ring.one)
        factors[d] = (u**d - v**d).div(earlier)[0]
    return Counter(factor for d, factor in factors.items() if not is_sum or g % d)


def _by_roots(poly: Sparse, x: int) -> Counter[Sparse] | None:
    """In one variable, which does not divide it. A cubic with no rational root is irreducible.

    A root is a divisor of the constant term over one of the leading coefficient.
    """
    terms, degree = {monomial[x]: c for monomial, c in poly.above.items()}, poly.degree(x)
    if abs(terms[0] * terms[degree]) > _LARGEST_TRIAL:
        return None
    for a, b, sign in product(_divisors(abs(terms[0])), _divisors(terms[degree]), (1, -1)):
        if not sum(c * (sign * a) ** e * b ** (degree - e) for e, c in terms.items()):
            factor = poly.ring.gens[x] - Fraction(sign * a, b)
            return irreducible_factors(poly.div(factor)[0]) + Counter([factor])
    return Counter([poly]) if degree == 3 else None


def _divisors(number: int) -> list[int]:
    return [d for d in range(1, number + 1) if number % d == 0]


def _square_root(poly: Sparse) -> Sparse | None:
    """Term by term, the leading one first."""
    if not poly:
        return poly
    size = Fraction(*(isqrt(abs(part)) for part in poly.LC.as_integer_ratio()))
    if size * size != poly.LC or any(e % 2 for e in poly.LM):
        return None
    root = poly.new({tuple(e // 2 for e in poly.LM): size})
    rest = poly - root * root
    while rest:
        monomial = tuple(map(sub, rest.LM, root.LM))
        if not all(0 <= 2 * e <= top for e, top in zip(monomial, poly.degrees(), strict=True)):
            return None
        term = poly.new({monomial: rest.LC / (2 * size)})
        rest, root = rest - term * (2 * root + term), root + term
    return root


def _by_sympy(poly: Sparse, used: list[int]) -> Counter[Sparse]:
    """It factors densely, so unused variables would cost dearly."""
    from sympy import ZZ, ring

    small = ring([f"x{v}" for v in used], ZZ)[0]
    found = small.from_dict({tuple(m[v] for v in used): c for m, c in poly.above.items()}).factor_list()[1]

    def widened(monomial: tuple[int, ...]) -> tuple[int, ...]:
        exponents = dict(zip(used, monomial, strict=True))
        return tuple(exponents.get(v, 0) for v in range(poly.ring.ngens))

    return Counter({poly.new({widened(m): int(c) for m, c in f.items()}).monic(): int(e) for f, e in found})
