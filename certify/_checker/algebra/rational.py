"""Rational functions, kept as products so that nothing is expanded without need."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import field
from functools import lru_cache, reduce
from math import gcd, lcm
from operator import index

from certify._checker.algebra import polynomials
from certify._checker.algebra.packing import size
from certify._checker.algebra.polynomials import (
    MAX_DEGREE,
    QQ,
    Number,
    Poly,
    bounded,
    expand,
    factorize,
    number_power,
    primitive,
    sum_of_products,
)
from certify._checker.algebra.rings import without_monomial
from certify._checker.algebra.sparse import ONE, Sparse, cached, whole
from certify._checker.algebra.symbols import Symbols
from certify._checker.errors import Rejected, Unsupported
from certify._records import record


@record
class Rational:
    """constant * product of factor^exponent. Factors are primitive, but need not be irreducible."""

    symbols: Symbols = field(compare=False, repr=False)
    constant: Number
    factors: Mapping[Poly, int]

    def __hash__(self) -> int:
        return self._hash

    @cached
    def _hash(self) -> int:
        return hash((self.constant.as_integer_ratio(), frozenset(self.factors.items())))

    @staticmethod
    def product(symbols: Symbols, factors: Iterable[tuple[Poly, int]], constant: Number = 1) -> Rational:
        constant = _number(constant)
        merged: dict[Poly, int] = {}
        for poly, exponent in factors:
            if poly.is_generator:
                merged[poly] = merged.get(poly, 0) + exponent
                continue
            poly = symbols.reduce(poly)
            if not poly:
                if exponent < 0:
                    raise Rejected("division by zero")
                constant *= 0 if exponent else 1
                continue
            if symbols.twins:
                poly, monomial = without_monomial(poly)
                for gen, count in monomial:
                    merged[gen] = merged.get(gen, 0) + count * exponent
            content, poly = primitive(poly)
            if content is not ONE:
                constant = _times(constant, bounded(number_power(content, exponent)))
            if not poly.is_ground:
                merged[poly] = merged.get(poly, 0) + exponent
        return Rational(symbols, constant, {p: e for p, e in merged.items() if e} if constant else {})

    @staticmethod
    def of(symbols: Symbols, value: Poly | Number) -> Rational:
        if type(value) is not Sparse:
            return Rational(symbols, _number(value), {})
        return (_kept if value.is_short else _kept.__wrapped__)(symbols, value)

    def __bool__(self) -> bool:
        return self.constant is ONE or bool(self.constant)

    def __neg__(self) -> Rational:
        return Rational(self.symbols, _times(self.constant, whole(-1)), self.factors)

    def __mul__(self, other: Rational) -> Rational:
        if other.constant is ONE and not other.factors:
            return self
        constant = _times(self.constant, other.constant)
        factors = merge(self.factors, other.factors) if constant is ONE or constant else {}
        return Rational(self.symbols, constant, factors)

    def __truediv__(self, other: Rational) -> Rational:
        return self * other**-1

    def __pow__(self, exponent: int) -> Rational:
        if exponent == 1:
            return self
        if exponent < 0 and not self:
            raise Rejected("division by zero")
        factors = {p: e * exponent for p, e in self.factors.items() if exponent}
        return Rational(self.symbols, _number(number_power(self.constant, exponent)), factors)

    def __add__(self, other: Rational) -> Rational:
        return total(self.symbols, [self, other])

    def __sub__(self, other: Rational) -> Rational:
        return self + -other

    def numerator(self, times: Poly | None = None) -> Poly:
        """With the whole constant, and multiplied by `times` if that is given."""
        if times is None and list(self.factors.values()) in ([], [1]):
            return next(iter(self.factors), self.symbols.ring.one) * self.constant
        above = [(p, e) for p, e in self.factors.items() if e > 0]
        for i, (p, e) in enumerate(above):
            if e > 2 and p.variables <= self.symbols.prime_roots and e * size(p).bit_length() < MAX_DEGREE:
                above[i] = self.symbols.power(p, e), 1
        poly = self.symbols.reduce(expand(self.symbols.ring.one if times is None else times, above))
        return poly * self.constant

    @cached
    def affine(self) -> Poly | None:
        """As a polynomial, if its degree is at most 1."""
        degrees = [polynomials.total_degree(poly) * e if e > 0 else 2 for poly, e in self.factors.items()]
        return self.numerator() if sum(degrees) <= 1 and not self.has_twins() else None

    def has_twins(self) -> bool:
        return not self.variables().isdisjoint(self.symbols.twins.values())

    def divisors(self) -> list[Poly]:
        return [poly for poly, exponent in self.factors.items() if exponent < 0]

    def variables(self) -> frozenset[int]:
        return self._variables

    @cached
    def _variables(self) -> frozenset[int]:
        return frozenset().union(*map(polynomials.variables, self.factors))

    def factorized(self) -> Rational:
        if all(poly.is_linear for poly in self.factors):
            return self
        parts = [(q, e * m) for p, e in self.factors.items() for q, m in factorize(p)]
        return Rational.product(self.symbols, parts, self.constant)

    def map(self, change: Callable[[Poly], Poly]) -> Rational:
        return Rational.product(
            self.symbols, [(change(p), e) for p, e in self.factors.items()], self.constant
        )

    def substitute(self, variable: int, value: Poly) -> Rational:
        if variable not in self.variables():
            return self
        return self.map(lambda poly: polynomials.substitute(poly, variable, value))

    def compose(self, variable: int, value: Rational) -> Rational:
        """Substitute a rational function."""
        if self.has_twins() and variable in {self.symbols.base, *self.symbols.twins} & self.variables():
            raise Unsupported("a power of the base cannot follow this substitution")
        result = Rational.of(self.symbols, self.constant)
        for poly, exponent in self.factors.items():
            parts = polynomials.coefficients(poly, (variable,)).items()
            terms = [Rational.of(self.symbols, c) * value**e for (e,), c in parts]
            result *= total(self.symbols, terms) ** exponent
        return result


@lru_cache(maxsize=5_000)
def _kept(symbols: Symbols, poly: Poly) -> Rational:
    return Rational.product(symbols, [(poly, 1)], ONE)


def _number(value: Number) -> Number:
    return whole(index(value.numerator)) if value is not ONE and value.denominator == 1 else value


def _times(a: Number, b: Number) -> Number:
    """Fractions multiply slowly, and most of these are whole."""
    if a is ONE or b is ONE:
        return b if a is ONE else a
    (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
    return bounded(whole(p * r) if q == s == 1 else _number(a * b))


def total(symbols: Symbols, terms: Iterable[Rational]) -> Rational:
    """Only what the terms do not have in common is multiplied out. The sum so far is common * rest.

    Stored certificates name terms by their factors, so how the result is factored must stay as it is.
    """
    one, terms = symbols.ring.one, list(terms)
    if len(terms) == 1 and terms[0] and not (_is_monomial(terms[0]) and sum(terms[0].factors.values()) > 1):
        return terms[0]
    if not any(term.factors for term in terms):
        return Rational.of(symbols, bounded(sum(term.constant for term in terms)))
    common, rest = Rational.of(symbols, 0), one
    for term in _with_monomials_added(symbols, terms):
        if not (common and rest):
            common, rest = term, one
            continue
        shared = _shared(common, term)
        rest, common = (common / shared).numerator(rest) + (term / shared).numerator(), shared
    return common if rest == 1 else common * Rational.of(symbols, rest)


def total_at_once(symbols: Symbols, terms: Iterable[Rational]) -> Rational:
    """Faster than `total` on large terms. It may keep the divisors of terms that cancel."""
    if len(terms := [term for term in terms if term]) < 3:
        return total(symbols, terms)
    common = reduce(_shared, terms)
    rests = [term / common for term in terms]
    rest = sum_of_products(symbols.ring, [*map(_with_roots_first, rests)])
    return total(symbols, terms) if rest is None else common * Rational.of(symbols, rest)


def _with_roots_first(product: Rational) -> list[tuple[Poly, int]]:
    """Its factors. Those with roots become one, in which conjugates lose them before the rest multiplies."""
    symbols, powers = product.symbols, product.factors.items()
    rooted = {p: e for p, e in powers if not p.variables.isdisjoint(symbols.radicands)}
    first = symbols.reduce(expand(symbols.ring(product.constant), rooted.items()))
    return [(first, 1), *((p, e) for p, e in powers if p not in rooted)]


def _shared(first: Rational, second: Rational) -> Rational:
    """Each divided by it is a product of an integer and polynomials."""
    both = {**first.factors, **second.factors}
    lowest = {p: min(first.factors.get(p, 0), second.factors.get(p, 0)) for p in both}
    a, b = first.constant, second.constant
    unit = _number(QQ(gcd(a.numerator, b.numerator), lcm(a.denominator, b.denominator)))
    return Rational(first.symbols, unit, {p: e for p, e in lowest.items() if e})


def _is_monomial(term: Rational) -> bool:
    return all(exponent > 0 and poly.is_generator for poly, exponent in term.factors.items())


def _with_monomials_added(symbols: Symbols, terms: Iterable[Rational]) -> list[Rational]:
    """The same sum without zeros. Monomials are added in one go, since a polynomial may have thousands."""
    monomials, others = dict[tuple[int, ...], Number](), []
    for term in terms:
        if _is_monomial(term):
            exponents = [0] * symbols.ring.ngens
            for poly, exponent in term.factors.items():
                exponents[poly.LM.index(1)] = exponent
            monomial = tuple(exponents)
            monomials[monomial] = (
                term.constant + monomials[monomial] if monomial in monomials else term.constant
            )
        else:
            others.append(term)
    first = [Rational.of(symbols, symbols.ring.from_dict(monomials))] if monomials else []
    return [term for term in (*first, *others) if term]


def merge(left: Mapping[Poly, Poly], right: Mapping[Poly, Poly]) -> dict[Poly, Poly]:
    """Multiply two products that are given as tables of exponents."""
    result = dict(left)
    for key, exponent in right.items():
        if exponent := exponent if (known := result.get(key)) is None else known + exponent:
            result[key] = exponent
        else:
            result.pop(key, None)
    return result
