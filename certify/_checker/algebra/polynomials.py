"""Operations on polynomials, within limits on their size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import chain
from math import comb, prod
from operator import attrgetter
from typing import Any, TypeAlias

from certify._checker.algebra.factoring import irreducible_factors, is_plainly_irreducible
from certify._checker.algebra.linear import Row
from certify._checker.algebra.packing import Packed, Packing, size
from certify._checker.algebra.rings import with_twins_moved, without_monomial
from certify._checker.algebra.sparse import ONE, Monomial, Sparse, whole
from certify._checker.errors import Unsupported

Poly: TypeAlias = Any
Number: TypeAlias = Any
"""A Fraction."""
QQ: Any = Fraction

MAX_DEGREE = 10_000
MAX_TERMS = 3_000_000
MAX_BITS = 1_000_000
MAX_WORK = 2**37
"""Of one expansion: its terms, times their bits, times the passes over them."""
MAX_FACTORED_DEGREE = 300
MAX_PRODUCTS = 100


variables: Callable[[Poly], frozenset[int]] = attrgetter("variables")
total_degree: Callable[[Poly], int] = attrgetter("total_degree")
denominator: Callable[[Poly], int] = attrgetter("below")


def constant_term(poly: Poly) -> Number:
    return poly[poly.ring.zero_monom]


def slope(poly: Poly, variable: int) -> Number:
    """The coefficient of the monomial that is just this variable."""
    return poly[poly.ring.gens[variable].LM]


def as_integer(poly: Poly) -> int | None:
    return sum(poly.above.values()) if poly.below == 1 and poly.is_ground else None


def floor(value: Number) -> int:
    return int(value.numerator // value.denominator)


def bounded(value: Number) -> Number:
    above, below = value.as_integer_ratio()
    if above.bit_length() > MAX_BITS or below.bit_length() > MAX_BITS:
        raise Unsupported(f"a number exceeds the limit of {MAX_BITS} bits")
    return value


def number_power(base: Number, exponent: int) -> Number:
    if exponent == 1 or base is ONE:
        return base
    if exponent == 0:
        return ONE
    above, below = base.as_integer_ratio()
    bits = max(above.bit_length(), below.bit_length()) - 1
    if bits * abs(exponent) > MAX_BITS:
        raise Unsupported(f"a number exceeds the limit of {MAX_BITS} bits")
    if above and not bits:
        return base if exponent % 2 else ONE
    return whole(above**exponent) if below == 1 and 0 < exponent * bits < 64 else base**exponent


def primitive(poly: Poly) -> tuple[Number, Poly]:
    """(c, p) with poly = c p, where p has coprime integer coefficients, the leading one positive."""
    if (content := poly.content) is ONE:
        return ONE, poly
    common = content.numerator
    return content, Sparse(poly.ring, {m: c // common for m, c in poly.above.items()})


def coefficients(poly: Poly, among: Collection[int]) -> dict[Monomial, Poly]:
    """`poly` as a polynomial in the variables `among`: their exponents, mapped to the coefficient."""
    table: dict[Monomial, dict[Monomial, int]] = {}
    for monomial, c in poly.above.items():
        rest = list(monomial)
        for i in among:
            rest[i] = 0
        table.setdefault(tuple([monomial[i] for i in among]), {})[tuple(rest)] = c
    return {key: Sparse(poly.ring, terms, poly.below) for key, terms in table.items()}


def leading_coefficient(poly: Poly, variable: int) -> Poly:
    table = coefficients(poly, (variable,))
    return table[max(table)]


def reduced(poly: Poly, divisor: Poly, variable: int) -> tuple[Poly, int]:
    """(r, j) with r = c^j poly modulo the divisor and of lower degree. c is its leading coefficient."""
    table, lower = ({e: c for (e,), c in coefficients(p, (variable,)).items()} for p in (poly, divisor))
    lead, count = lower.pop(degree := max(lower)), 0
    while table and (top := max(table)) >= degree:
        if first := table.pop(top):
            table, count = table if lead == 1 else {e: multiply(c, lead) for e, c in table.items()}, count + 1
            for e, c in lower.items():
                table[top - degree + e] = multiply(first, -c) + table.get(top - degree + e, 0)
    x = poly.ring.gens[variable]
    return sum((c * x**e for e, c in table.items()), poly.ring.zero) if count else poly, count


def pseudo_remainder(poly: Poly, divisor: Poly, variable: int) -> Poly:
    """With j = m - n + 1, for the degrees m >= n."""
    rest, count = reduced(poly, divisor, variable)
    missing = max(poly.degree(variable) - divisor.degree(variable) + 1 - count, 0)
    return expand(rest, [(leading_coefficient(divisor, variable), missing)]) if missing else rest


def substitute(poly: Poly, variable: int, value: Poly) -> Poly:
    return _substitute(poly, variable, value) if variable in poly.variables else poly


@lru_cache(maxsize=5_000)
def _substitute(poly: Poly, variable: int, value: Poly) -> Poly:
    return with_twins_moved(_by_horner(poly, variable, value), {variable: value})


def _by_horner(poly: Poly, variable: int, value: Poly) -> Poly:
    if poly.is_linear and not poly.ring.twins:
        return poly + (value - poly.ring.gens[variable]) * slope(poly, variable)
    table = coefficients(poly, (variable,))
    (degree,) = max(table)
    if not value:
        return table.get((0,), value)
    if degree > 100 and len(value) > 1:
        _require_affordable([(value, degree)])
    if value.is_ground:
        number_power(constant_term(value), degree)
    elif _is_worth_packing(len(poly) * degree, [poly, value]):
        packing = Packing(poly.ring, _densest([(poly, 1)]), _bound([(poly, 1), (value, degree)]))
        packed: Packed = {}
        for power in reversed(range(degree + 1)):
            packed = packing.add_product({}, packed, value)
            packing.add_product(packed, packing.pack(table.get((power,), poly.ring.zero)), poly.ring.one)
        return packing.unpack(packed)
    result = table[(degree,)]
    for power in reversed(range(degree)):
        result = multiply(result, value) + table.get((power,), 0)
    return result


def multiply(left: Poly, right: Poly) -> Poly:
    product = left * right
    if len(product) > MAX_TERMS:
        raise Unsupported(f"a polynomial exceeds the limit of {MAX_TERMS} terms")
    return product


def expand(first: Poly, factors: Iterable[tuple[Poly, int]]) -> Poly:
    """`first` times the product of the powers, refused beforehand if it might be too large."""
    factors = sorted([*factors, (first, int(first != 1))], key=lambda factor: -len(factor[0]))
    if sum(e for _, e in factors) > 8 or any(e > 1 and len(p) > 100 for p, e in factors):
        _require_affordable(factors)
    polys = [poly for poly, exponent in factors for _ in range(exponent)]
    if len(polys) > 1 and _is_worth_packing(
        len(polys[0]) * sum(map(len, polys[1:])) + len(polys) ** 2, polys
    ):
        packing = Packing(first.ring, _densest(factors), _bound(factors))
        return packing.unpack(packing.sum_of_products([Counter(polys)]))
    return reduce(multiply, polys) if polys else first


def sum_of_products(ring: Any, products: Sequence[Sequence[tuple[Poly, int]]]) -> Poly | None:
    """None unless the coefficients are integers, and the work is both large and within the limits."""
    polys = [poly for factors in products for poly, _ in factors]
    work = max(prod(len(poly) ** min(e, 10) for poly, e in factors) for factors in products)
    if len(products) > MAX_PRODUCTS or not _is_worth_packing(work, polys):
        return None
    try:
        for factors in products:
            _require_affordable(sorted(factors, key=lambda factor: -len(factor[0])))
        packing = Packing(ring, _densest(chain(*products)), sum(map(_bound, products)))
    except Unsupported:
        return None
    counted = [Counter(poly for poly, e in factors for _ in range(e)) for factors in products]
    return packing.unpack(packing.sum_of_products(counted))


def _require_affordable(factors: Sequence[tuple[Poly, int]]) -> None:
    """By upper bounds on the product, so that nothing is spent on one that is too large."""
    degree = sum(total_degree(p) * e for p, e in factors)
    if degree > MAX_DEGREE:
        raise Unsupported(f"a polynomial exceeds the limit of degree {MAX_DEGREE}")
    used = frozenset().union(*(variables(p) for p, _ in factors))
    by_terms = prod(comb(len(p) + e - 1, e) for p, e in factors)
    by_degrees = prod(1 + sum(p.degree(v) * e for p, e in factors) for v in used)
    terms = min(by_terms, by_degrees, comb(degree + len(used), degree))
    bits = 64 + sum(size(p).bit_length() * e for p, e in factors)
    words = [len(p) * (1 + size(p).bit_length() // 64) for p, _ in factors]
    passes = sum(each * e for each, (_, e) in zip(words, factors, strict=True)) - words[0]
    if terms > 10 * MAX_TERMS or terms * bits * passes > MAX_WORK:
        raise Unsupported("multiplying out a polynomial may exceed the limit on its size")


def _is_worth_packing(work: int, polys: Sequence[Poly]) -> bool:
    """Packing needs integer coefficients, and exponents from 0 to 2^64. Twins can bring negative ones."""
    distinct = {id(poly): poly for poly in polys}.values()
    return (
        work > 300
        and 0 < max(map(total_degree, distinct)) <= MAX_DEGREE
        and all(denominator(poly) == 1 for poly in distinct)
        and all(min(map(min, poly), default=0) >= 0 for poly in distinct if poly.ring.twins)
    )


def _bound(factors: Sequence[tuple[Poly, int]]) -> int:
    sizes = [(size(poly), exponent) for poly, exponent in factors]
    if sum(each.bit_length() * exponent for each, exponent in sizes) > MAX_BITS:
        raise Unsupported(f"a coefficient may exceed the limit of {MAX_BITS} bits")
    return prod(each**exponent for each, exponent in sizes)


def _densest(factors: Iterable[tuple[Poly, int]]) -> int:
    degrees: Counter[int] = Counter()
    for poly, exponent in factors:
        degrees.update({v: top * exponent for v, top in enumerate(poly.degrees()) if top > 0})
    return max(degrees, key=degrees.__getitem__)


@lru_cache(maxsize=10_000)
def factorize(poly: Poly) -> tuple[tuple[Poly, int], ...]:
    """The irreducible factors of a primitive polynomial, confirmed by multiplying them out."""
    rest, monomial = without_monomial(poly)
    if monomial:
        return (*monomial, *factorize(rest))
    if total_degree(poly) <= 1:
        return () if poly.is_ground else ((poly, 1),)
    if total_degree(poly) > MAX_FACTORED_DEGREE and not is_plainly_irreducible(poly):
        raise Unsupported(f"a polynomial to be factored exceeds the limit of degree {MAX_FACTORED_DEGREE}")
    found = [(primitive(factor)[1], e) for factor, e in irreducible_factors(poly).items()]
    factors = tuple(sorted(found, key=lambda each: (total_degree(each[0]), each[1], each[0].terms())))
    if expand(poly.ring.one, factors) != poly:
        raise Unsupported("a polynomial could not be factored")
    return factors


@lru_cache(maxsize=50_000)
def to_row(poly: Poly) -> Row:
    """The constraint poly >= 0, for a linear polynomial."""
    row = [0] * (poly.ring.ngens + 1)
    for monomial, c in poly.above.items():
        row[monomial.index(1) if any(monomial) else -1] = c
    return tuple(row)


def from_row(ring: Any, row: Row) -> Poly:
    monomials = (*(gen.LM for gen in ring.gens), ring.zero_monom)
    return Sparse(ring, {monomial: a for monomial, a in zip(monomials, row, strict=True) if a})
