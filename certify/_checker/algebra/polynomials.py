"""Small operations on SymPy's sparse polynomials over Q. A variable is its position in the ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache, reduce
from math import comb, gcd, lcm, prod
from typing import Any, TypeAlias

from sympy import QQ

from certify._checker.algebra.linear import Row
from certify._checker.algebra.packing import Packed, Packing, size
from certify._checker.algebra.rings import twins_of, with_twins_moved, without_monomial
from certify._checker.errors import Unsupported

Poly: TypeAlias = Any
Number: TypeAlias = Any
"""An element of SymPy's QQ."""

MAX_DEGREE = 10_000
MAX_TERMS = 3_000_000
MAX_BITS = 1_000_000
MAX_WORK = 2**37
"""Of one expansion: its terms, times their bits, times the passes over them."""
MAX_FACTORED_DEGREE = 300


@lru_cache(maxsize=50_000)
def variables(poly: Poly) -> frozenset[int]:
    """Those on which it depends. So a twin brings the base and its own integer variable."""
    used = frozenset(i for i, column in enumerate(zip(*poly, strict=True)) if any(column))
    return used.union(*(hidden for twin, hidden in twins_of(poly.ring).items() if twin in used))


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


def bounded(value: Number) -> Number:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise Unsupported(f"a number exceeds the limit of {MAX_BITS} bits")
    return value


def number_power(base: Number, exponent: int) -> Number:
    if exponent == 1:
        return base
    bits = max(int(base.numerator).bit_length(), int(base.denominator).bit_length()) - 1
    if bits * abs(exponent) > MAX_BITS:
        raise Unsupported(f"a number exceeds the limit of {MAX_BITS} bits")
    return base ** (exponent if bits or not base else exponent % 2)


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
    if variable not in variables(poly):
        return poly
    return with_twins_moved(_by_horner(poly, variable, value), {variable: value})


def _by_horner(poly: Poly, variable: int, value: Poly) -> Poly:
    """That is much faster here than SymPy's `compose`."""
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
            packed = packing.add_product(packing.pack(table.get((power,), poly.ring.zero)), packed, value)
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
        packed = packing.pack(polys[0])
        for poly in polys[1:]:
            packed = packing.add_product({}, packed, poly)
        return packing.unpack(packed)
    return reduce(multiply, polys) if polys else first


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
    """Packing needs integer coefficients. The limit on the degree keeps its exponents within 64 bits."""
    distinct = {id(poly): poly for poly in polys}.values()
    return (
        work > 300
        and 0 < max(map(total_degree, distinct)) <= MAX_DEGREE
        and all(denominator(poly) == 1 for poly in distinct)
    )


def _bound(factors: Sequence[tuple[Poly, int]]) -> int:
    sizes = [(size(poly), exponent) for poly, exponent in factors]
    if sum(each.bit_length() * exponent for each, exponent in sizes) > MAX_BITS:
        raise Unsupported(f"a coefficient may exceed the limit of {MAX_BITS} bits")
    return prod(each**exponent for each, exponent in sizes)


def _densest(factors: Iterable[tuple[Poly, int]]) -> int:
    degrees: Counter[int] = Counter()
    for poly, exponent in factors:
        tops = enumerate(map(max, zip(*poly, strict=True)))
        degrees.update({variable: top * exponent for variable, top in tops if top})
    return max(degrees, key=degrees.__getitem__)


@lru_cache(maxsize=10_000)
def factorize(poly: Poly) -> tuple[tuple[Poly, int], ...]:
    """The irreducible factors of a primitive polynomial, confirmed by multiplying them out."""
    if twins_of(poly.ring):
        rest, monomial = without_monomial(poly)
        if monomial:
            return (*monomial, *factorize(rest))
        if len(poly) == 2 and gcd(*(e for exponents in poly for e in exponents)) == 1:
            return ((poly, 1),)  # Its Newton polytope is a segment with no lattice point inside.
    if total_degree(poly) <= 1:
        return () if poly.is_ground else ((poly, 1),)
    if total_degree(poly) > MAX_FACTORED_DEGREE and len(poly) > 1:
        raise Unsupported(f"a polynomial to be factored exceeds the limit of degree {MAX_FACTORED_DEGREE}")
    # SymPy factors densely, so unused variables would cost dearly.
    small = poly.ring.clone(
        symbols=tuple(s for s, e in zip(poly.ring.symbols, poly.degrees(), strict=True) if e)
    )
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
