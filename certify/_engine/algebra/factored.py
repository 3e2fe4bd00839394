"""Rational functions kept as products of polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from .polynomials import Power, degree, divide_out, expand, possible_divisors, shifted

Number = int | Fraction


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Factored:
    """constant * product of poly^exponent. Build one with `of`.

    The polynomials are primitive, distinct and not constant, with a positive leading coefficient. Those
    above the line may be reducible. Given irreducible denominators and lowest terms, arithmetic keeps both.
    """

    context: fmpz_mpoly_ctx
    constant: Fraction
    factors: tuple[Power, ...]

    @staticmethod
    def of(context: fmpz_mpoly_ctx, constant: Number = 1, factors: Iterable[Power] = ()) -> Factored:
        """Normalize the factors and merge equal ones, without factoring."""
        constant = Fraction(constant)
        primitive = []
        for poly, exponent in factors:
            if poly.context() is not context:
                raise ValueError(f"the factor {poly} belongs to another context")
            if exponent == 0:
                continue
            content = int(poly.content())  # type: ignore[attr-defined]
            if content and poly.leading_coefficient() < 0:
                content = -content
            if content != 1:
                constant *= Fraction(content) ** int(exponent)
            if not poly.is_constant():
                primitive.append((poly if content == 1 else poly / content, int(exponent)))
        return Factored(context, constant, _merged(primitive) if constant else ())

    @staticmethod
    def total(terms: Sequence[Factored]) -> Factored:
        """The sum of one or more terms. Their common factors stay factored; the rest is expanded."""
        context = terms[0].context
        terms = [term for term in terms if not term.is_zero]
        if len(terms) <= 1:
            return terms[0] if terms else Factored.of(context, 0)
        common = common_factors(terms)
        inverse = _inverted(common)
        scale = lcm(*(term.constant.denominator for term in terms))
        rest = context.constant(0)
        for term in terms:
            rest += expand(context, _merged(term.factors + inverse)) * int(term.constant * scale)
        return Factored.of(context, Fraction(1, scale), [*common, (rest, 1)]).cancelled()

    @property
    def is_zero(self) -> bool:
        return not self.constant

    def numerator(self) -> fmpz_mpoly:
        """Expanded, with the numerator of the constant."""
        return expand(self.context, [(f, e) for f, e in self.factors if e > 0]) * self.constant.numerator

    def denominator(self) -> fmpz_mpoly:
        """Expanded, with the denominator of the constant."""
        return expand(self.context, [(f, -e) for f, e in self.factors if e < 0]) * self.constant.denominator

    def shift(self, variable: int, amount: int) -> Factored:
        """Replace a variable by variable + amount."""
        factors = tuple((shifted(poly, variable, amount), exponent) for poly, exponent in self.factors)
        return Factored(self.context, self.constant, factors)

    def separate(self, variable: int) -> tuple[Factored, tuple[Power, ...]]:
        """The product of what is free of the variable, and the other factors."""
        free: list[Power] = []
        bound: list[Power] = []
        for power in self.factors:
            (bound if degree(power[0], variable) else free).append(power)
        return Factored(self.context, self.constant, tuple(free)), tuple(bound)

    def factorized(self) -> Factored:
        """The same function with irreducible factors."""
        return self._with(part for power in self.factors for part in _irreducible(power))

    def with_irreducible_denominator(self) -> Factored:
        parts = (_irreducible(power) if power[1] < 0 else [power] for power in self.factors)
        return self._with(power for part in parts for power in part)

    def tidied(self, likely: Sequence[fmpz_mpoly] = ()) -> Factored:
        """Factor the numerator where that is cheap; the irreducible `likely` are split off in any case."""
        is_cheap = all(_cheap_to_factor(poly) for poly, exponent in self.factors if exponent > 0)
        powers = (self if is_cheap else self.split(likely)).factors
        parts = (_irreducible(p) if p[1] > 0 and _cheap_to_factor(p[0]) else [p] for p in powers)
        return self._with(power for part in parts for power in part).cancelled()

    def split(self, likely: Sequence[fmpz_mpoly]) -> Factored:
        """With these irreducible polynomials split off the factors of the numerator."""
        factors: list[Power] = []
        for poly, exponent in self.factors:
            for divisor in possible_divisors(poly, likely) if exponent > 0 else ():
                poly, count = divide_out(poly, divisor)
                factors.append((divisor, count * exponent))
            factors.append((poly, exponent))
        return self._with(factors)

    def cancelled(self) -> Factored:
        """Lowest terms, provided that the denominator's factors are irreducible."""
        below = [power for power in self.factors if power[1] < 0]
        if not below:
            return self
        factors = []
        changed = False
        for poly, exponent in self.factors:
            if exponent > 0 and poly.total_degree() > 1:
                for divisor, order in below:
                    poly, count = divide_out(poly, divisor, -order)
                    if count:
                        factors.append((divisor, count * exponent))
                        changed = True
            factors.append((poly, exponent))
        return self._with(factors) if changed else self

    def _with(self, factors: Iterable[Power]) -> Factored:
        """The same constant with other normalized factors, which may repeat or be 1."""
        return Factored(self.context, self.constant, _merged(f for f in factors if not f[0].is_one()))

    def _coerce(self, other: Factored | Number) -> Factored:
        if not isinstance(other, Factored):
            return Factored(self.context, Fraction(other), ())
        if other.context is not self.context:
            raise ValueError("the operands belong to different contexts")
        return other

    def __mul__(self, other: Factored | Number) -> Factored:
        other = self._coerce(other)
        constant = self.constant * other.constant
        factors = _merged(self.factors + other.factors) if constant else ()
        product = Factored(self.context, constant, factors)
        return product.cancelled() if self.factors and other.factors else product

    def __truediv__(self, other: Factored | Number) -> Factored:
        other = self._coerce(other)
        constant = self.constant / other.constant
        factors = _merged(self.factors + _inverted(other.factors)) if constant else ()
        return Factored(self.context, constant, factors).with_irreducible_denominator().cancelled()

    def __pow__(self, exponent: int) -> Factored:
        factors = tuple((poly, e * exponent) for poly, e in self.factors) if exponent else ()
        power = Factored(self.context, self.constant**exponent, factors)
        return power.with_irreducible_denominator() if exponent < 0 else power

    def __neg__(self) -> Factored:
        return Factored(self.context, -self.constant, self.factors)

    def __add__(self, other: Factored | Number) -> Factored:
        return Factored.total([self, self._coerce(other)])

    def __sub__(self, other: Factored | Number) -> Factored:
        return Factored.total([self, -self._coerce(other)])

    def __rsub__(self, other: Number) -> Factored:
        return -self + other

    def __rtruediv__(self, other: Number) -> Factored:
        return self._coerce(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        """Equality as rational functions, however they are factored."""
        if not isinstance(other, Factored | int | Fraction):
            return NotImplemented
        other = self._coerce(other)
        if self.constant != other.constant:
            return False
        quotient = Factored(self.context, Fraction(1), _merged(self.factors + _inverted(other.factors)))
        return quotient.numerator() == quotient.denominator()

    def __repr__(self) -> str:
        powers = [f"({poly})" + (f"^{e}" if e != 1 else "") for poly, e in self.factors]
        return "*".join([str(self.constant), *powers])


def common_factors(terms: Sequence[Factored]) -> tuple[Power, ...]:
    """Each visible factor to its lowest exponent among the terms, where an absent one has exponent 0."""
    polys: list[fmpz_mpoly] = []
    exponents: list[list[int]] = []
    for term in terms:
        for poly, exponent in term.factors:
            try:
                exponents[polys.index(poly)].append(exponent)
            except ValueError:
                polys.append(poly)
                exponents.append([exponent])
    lowest = [min(seen) if len(seen) == len(terms) else min(0, *seen) for seen in exponents]
    return tuple((poly, exponent) for poly, exponent in zip(polys, lowest, strict=True) if exponent)


def _merged(powers: Iterable[Power]) -> tuple[Power, ...]:
    # FLINT's polynomials have no hash, but unequal ones compare at once.
    polys: list[fmpz_mpoly] = []
    exponents: list[int] = []
    for poly, exponent in powers:
        if poly in polys:
            exponents[polys.index(poly)] += exponent
        else:
            polys.append(poly)
            exponents.append(exponent)
    return tuple(power for power in zip(polys, exponents, strict=True) if power[1])


def _inverted(powers: Iterable[Power]) -> tuple[Power, ...]:
    return tuple((poly, -exponent) for poly, exponent in powers)


def _irreducible(power: Power) -> list[Power]:
    poly, exponent = power
    if poly.total_degree() <= 1:
        return [power]
    factors = _factors_of_short(poly.context(), str(poly)) if len(poly) <= 8 else poly.factor()[1]
    return [(factor, int(count) * exponent) for factor, count in factors]


@lru_cache(maxsize=5_000)
def _factors_of_short(context: fmpz_mpoly_ctx, text: str) -> list[Power]:
    """The same few come up over and over. They are known by their text, as they have no hash."""
    poly = fmpz_mpoly(text, context)
    if len(poly) == 2 and poly.term_content().is_one() and gcd(*poly.degrees()) == 1:
        return [(poly, 1)]
    return poly.factor()[1]


def _cheap_to_factor(poly: fmpz_mpoly) -> bool:
    """The cost grows with the degree far more than with the number of variables."""
    return len(poly) * int(poly.total_degree()) ** 2 <= 2_000_000
