"""Integer powers of E(x; p) = (1 - x)(1 - x p)(1 - x p^2)..., where p = q^m for the base q, and |q| < 1.

E is entire in x and holomorphic in q. Its zeros are x = 1, 1/p, 1/p^2, ..., so it plays the part of 1/Gamma.
The normal form uses these, the last for an integer L and a u that is neither 0 nor a power of p:

    E(x; p) = (1 - x) E(x p; p)
    E(x; p) = E(x; p^r) E(x p; p^r) ... E(x p^(r - 1); p^r)
    E(-x; p) = E(x^2; p^2) / E(x; p)
    E(u p^L; p) = (-u)^(-L) p^(-L (L - 1)/2) E(u; p) E(p/u; p) / E(p^(1 - L)/u; p)

That last one holds up to a holomorphic factor that is 1 at integer points.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import lcm, prod
from typing import Any, NamedTuple

from certify._checker.algebra.notation import excerpt
from certify._checker.algebra.polynomials import Poly, as_integer, constant_term, primitive
from certify._checker.algebra.rational import Rational, merge
from certify._checker.algebra.substitution import Substitution
from certify._checker.algebra.symbols import Symbols
from certify._checker.algebra.twins import base_power, in_lowest_terms, split_base
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonzero
from certify._checker.domains.signs import avoids_poles, is_nonzero
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.kinds.base import Factor, Kind, Shape, require_hypergeometric

MAX_STEP = 360
"""Of a base q^m."""
MAX_FACTORS = 2_000

QProduct = tuple[Rational, int]
"""x and m."""


class QProducts(Kind[QProduct, int]):
    name = "qproducts"
    layout = ("rational", "multiplicity", "multiplicity")

    def from_entry(self, symbols: Symbols, *entry: Any) -> list[Factor]:
        x, m, e = entry
        if symbols.base is None or not 1 <= m <= MAX_STEP:
            raise Rejected(f"a q-product needs a base, to a power between 1 and {MAX_STEP}")
        return [(self, (in_lowest_terms(x), m), e)]

    def entry(self, key: QProduct, e: int) -> tuple[Any, ...]:
        return *key, e

    def variables(self, key: QProduct, e: int) -> frozenset[int]:
        return key[0].variables() | base_power(key[0].symbols, 1).variables()

    def substitute(self, symbols: Symbols, key: QProduct, e: int, change: Substitution) -> list[Factor]:
        if symbols.base in change.values:
            raise Unsupported("the base cannot be replaced in a q-product")
        return [(self, (change.rational(key[0]), key[1]), e)]

    def as_rational(self, symbols: Symbols, key: QProduct, e: int) -> Rational | None:
        return None if key[0] else Rational.of(symbols, 1)

    def require_regular(self, domain: Domain, key: QProduct, e: int, at: Substitution) -> None:
        require_nonzero(domain, map(at, key[0].divisors()))
        if e < 0 and not avoids_zeros(domain, x := at.rational(key[0]), key[1]):
            raise zero_of(domain, (x, key[1]))

    def vanishes(self, domain: Domain, key: QProduct, e: int) -> bool:
        z = level(key) if e > 0 else None
        return z is not None and domain.is_integer(z) and domain.implies(-z)

    def ratio(self, domain: Domain, key: QProduct, e: int, shift: Substitution) -> Rational:
        x, m = key
        steps = level((shift.rational(x) / x, m))
        count = None if steps is None else as_integer(steps)
        require_hypergeometric(count is not None, domain, shift)
        return first_factors(x, m, count or 0) ** -e

    def normalize(self, domain: Domain, shapes: list[Shape]) -> None:
        """Many terms of a goal have the same products. These are aligned once."""
        if not any(keys := [frozenset(shape.tables[self].items()) for shape in shapes]):
            return
        one, tables = shapes[0].cofactor ** 0, (shape.tables[self] for shape in shapes)
        aligned = {key: Shape(one, {self: table}) for key, table in zip(keys, tables, strict=True)}
        _Alignment(domain, [*aligned.values()]).run()
        for shape, key in zip(shapes, keys, strict=True):
            shape.tables[self] = aligned[key].tables[self]
            shape.cofactor *= aligned[key].cofactor
            shape.powers += aligned[key].powers


QPRODUCTS = QProducts()


def level(key: QProduct) -> Poly | None:
    """The z with x = p^z, if x is a power of q. Then E(x; p) has the zeros of 1/gamma(z)."""
    u, form = split_base(key[0])
    return form / key[1] if u.constant == 1 and not u.factors else None


def first_factors(x: Rational, m: int, count: int) -> Rational:
    """E(x; p)/E(x p^count; p)."""
    if abs(count) > MAX_FACTORS:
        raise Unsupported(f"a q-product exceeds the limit of {MAX_FACTORS} factors")
    factors = (_one_less(x.symbols, x, m * j) for j in range(min(count, 0), max(count, 0)))
    return prod(factors, start=x**0) ** (1 if count > 0 else -1)


@lru_cache(maxsize=20_000)
def _one_less(symbols: Symbols, x: Rational, exponent: int) -> Rational:
    return x**0 - x * base_power(symbols, exponent)


@lru_cache(maxsize=5_000)
def avoids_zeros(domain: Domain, x: Rational, m: int) -> bool:
    """Whether E(x; q^m) is not 0."""
    if (z := level((x, m))) is not None and domain.is_linear(z):
        return avoids_poles(domain, z)
    return _is_off_the_powers(domain.where(domain.symbols.gen(domain.symbols.offset)), x, m)


def _is_off_the_powers(domain: Domain, x: Rational, m: int) -> bool:
    """Whether x p^j is not 1, for each value j of the offset that the domain allows."""
    difference = x * base_power(x.symbols, m * x.symbols.gen(x.symbols.offset)) - x**0
    return bool(difference) and all(is_nonzero(domain, p) for p, e in difference.factors.items() if e > 0)


def zero_of(domain: Domain, *keys: QProduct) -> Obstacle:
    """For products of which one must not be 0. The same case splits help as at a pole of Gamma."""
    levels = [z for key in keys if (z := level(key)) is not None]
    obstacle = Obstacle("pole", domain, *levels or [keys[0][0].numerator()])
    obstacle.reason = (
        f"a q-Pochhammer symbol in a divisor is 0 if {excerpt(domain.symbols, levels[0])} is an integer <= 0"
        if levels
        else "a q-Pochhammer symbol in a divisor may be 0"
    )
    return obstacle


class _Place(NamedTuple):
    """E(u q^L; q^m)."""

    u: Rational
    form: Poly
    m: int

    @property
    def x(self) -> Rational:
        return self.u * base_power(self.u.symbols, self.form)

    @property
    def line(self) -> Poly:
        return _line(self.form)


@lru_cache(maxsize=5_000)
def _line(form: Poly) -> Poly:
    return form - constant_term(form)


class _Alignment:
    """Gives the products of all the shapes one direction, one sign, one base, and then one start."""

    def __init__(self, domain: Domain, shapes: list[Shape]) -> None:
        self.domain, self.shapes = domain, shapes
        for shape in shapes:
            table, shape.tables[QPRODUCTS] = shape.tables[QPRODUCTS], {}
            for (x, m), e in table.items():
                # Roots of variables can be zero divisors, and the factors that a shift brings must not be.
                has_roots = any(map(domain.symbols.other_roots, x.factors))
                if has_roots and not _is_off_the_powers(domain, split_base(x)[0], 1):
                    raise zero_of(domain, (x, m))
                self._multiply(shape, [(_Place(*split_base(x), m), e)])

    def run(self) -> None:
        self._reflect()
        for shape, place, e in self._occurrences():
            if not place.line:  # So that the formula for -x does not divide by 0.
                self._shift(shape, place, e, (int(constant_term(place.form)) - 1) // place.m)
        while negative := [each for each in self._occurrences() if each[1].u.constant < 0]:
            for shape, (u, form, m), e in negative:
                square, more = split_base(u**2)
                new = [(_Place(square, 2 * form + more, 2 * m), e), (_Place(-u, form, m), -e)]
                self._multiply(shape, [(_Place(u, form, m), -e), *new])
        self._dissect()
        lowest: dict[object, Any] = {}
        for _, place, _ in sorted(self._occurrences(), key=lambda each: constant_term(each[1].form)):
            lowest.setdefault(_ladder(place), place.form)
        for shape, place, e in self._occurrences():
            self._shift(shape, place, e, int(constant_term(place.form - lowest[_ladder(place)])) // place.m)

    def _occurrences(self) -> list[tuple[Shape, _Place, int]]:
        return [(shape, *item) for shape in self.shapes for item in shape.tables[QPRODUCTS].items()]

    def _multiply(self, shape: Shape, factors: Iterable[tuple[_Place, int]]) -> None:
        for place, e in factors:
            shape.tables[QPRODUCTS] = merge(shape.tables[QPRODUCTS], {place: e})

    def _shift(self, shape: Shape, place: _Place, e: int, steps: int) -> None:
        """Start that many factors earlier."""
        if steps:
            earlier = place._replace(form=place.form - steps * place.m)
            self._multiply(shape, [(place, -e), (earlier, e)])
            shape.cofactor *= first_factors(place.x, place.m, -steps) ** e

    def _reflect(self) -> None:
        domain, q = self.domain, base_power(self.domain.symbols, 1)
        rising = {primitive(p.line)[1] for _, p, _ in self._occurrences() if p.line and p.line.LC > 0}
        for shape, place, e in self._occurrences():
            (u, form, m), count = place, place.line / place.m
            if not count or count.LC > 0 or primitive(count)[1] not in rising:
                continue
            start = place._replace(form=form - place.line)
            if (
                domain.is_integer(count)
                and u.variables() & domain.integers <= domain.symbols.integers
                and all(is_nonzero(domain, p) for p in u.factors)
                and _is_off_the_powers(domain, start.x, m)
            ):
                inverse, more = split_base(u**-1)
                mirrors = [_Place(inverse, m + more - each, m) for each in (start.form, form)]
                self._multiply(shape, [(place, -e), (start, e), (mirrors[0], e), (mirrors[1], -e)])
                shape.powers += [(-start.x, -e * count), (q, -e * m * count * (count - 1) / 2)]

    def _dissect(self) -> None:
        bases: dict[object, int] = {}
        for _, place, _ in self._occurrences():
            bases[place.u, place.line] = lcm(place.m, bases.get((place.u, place.line), 1))
        for shape, place, e in self._occurrences():
            if (common := bases[place.u, place.line]) > MAX_STEP * place.m:
                raise Unsupported(f"a q-product is dissected into at most {MAX_STEP} others")
            parts = [(_Place(place.u, place.form + i, common), e) for i in range(0, common, place.m)]
            self._multiply(shape, [(place, -e), *parts])


def _ladder(place: _Place) -> object:
    """Equal for products that differ by finitely many factors."""
    return place.u, place.line, int(constant_term(place.form)) % place.m
