"""Quotients of exponential polynomials, and their sums over a range.

Think of the claim's variables as fixed at one point of the domain. A quotient is then a complex number or,
if it holds the ring's parameter t, a formal Laurent series in t. No independence of exponentials is presumed:
a quotient is found to be 0 only if its terms cancel one by one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import field
from itertools import count
from math import factorial

from certify._checker.algebra.polynomials import QQ, Poly, as_integer, variables
from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Unsupported
from certify._checker.terms.functions import floor_of
from certify._records import record

MAX_PRODUCTS = 20_000


@record
class Quotient:
    """The sum of c exp(E) over `terms`, divided by each sign exp(E) - 1 of `divisors`.

    In a series, each c is a Laurent polynomial in t, and each E a polynomial in t without a constant term.
    """

    symbols: Symbols = field(repr=False)
    terms: Mapping[Rational, Rational]
    """E, mapped to c."""
    divisors: Counter[tuple[int, Rational]]

    @staticmethod
    def of(c: Rational, exponent: Rational | None = None) -> Quotient:
        return Quotient._sum(c.symbols, [(exponent or Rational.of(c.symbols, 0), c)], Counter())

    @staticmethod
    def over(sign: int, exponent: Rational) -> Quotient:
        """1/(sign exp(E) - 1). The caller must show that this divisor is not 0."""
        above, exponent = Quotient.of(exponent**0), normal(exponent)
        if not exponent:
            return above.times(Rational.of(above.symbols, sign - 1) ** -1)
        if exponent.constant < 0:  # Multiplying above and below by -sign exp(-E) spares a second divisor.
            above, exponent = Quotient.of(Rational.of(above.symbols, -sign), -exponent), -exponent
        return Quotient(above.symbols, above.terms, Counter([(sign, exponent)]))

    @staticmethod
    def _sum(
        symbols: Symbols, terms: Iterable[tuple[Rational, Rational]], divisors: Counter[tuple[int, Rational]]
    ) -> Quotient:
        like: dict[Rational, list[Rational]] = {}
        for exponent, c in terms:
            like.setdefault(normal(exponent), []).append(c)
        totals = {exponent: c for exponent, parts in like.items() if (c := total(symbols, parts))}
        return Quotient(symbols, totals, divisors if totals else Counter())

    def __add__(self, other: Quotient) -> Quotient:
        common = self.divisors | other.divisors
        terms = [term for part in (self, other) for term in part._times_divisors(common).terms.items()]
        return Quotient._sum(self.symbols, terms, common)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + other.times(Rational.of(self.symbols, -1))

    def __mul__(self, other: Quotient) -> Quotient:
        if len(self.terms) * len(other.terms) > MAX_PRODUCTS:
            raise Unsupported(f"a product of exponential sums exceeds the limit of {MAX_PRODUCTS} terms")
        terms = [(e + f, c * d) for e, c in self.terms.items() for f, d in other.terms.items()]
        return Quotient._sum(self.symbols, terms, self.divisors + other.divisors)

    def times(self, factor: Rational) -> Quotient:
        return Quotient._sum(self.symbols, [(e, c * factor) for e, c in self.terms.items()], self.divisors)

    def _times_divisors(self, divisors: Counter[tuple[int, Rational]]) -> Quotient:
        """They include its own, so none is left."""
        result, one = Quotient(self.symbols, self.terms, Counter()), Rational.of(self.symbols, 1)
        for sign, exponent in (divisors - self.divisors).elements():
            result *= Quotient.of(one if sign == 1 else -one, exponent) - Quotient.of(one)
        return result

    def denominator(self) -> Quotient:
        return Quotient.of(Rational.of(self.symbols, 1))._times_divisors(self.divisors)

    def theta(self) -> Quotient:
        """t d/dt, which multiplies the coefficient of t^i by i."""
        terms = [(e, _theta(c) + c * _theta(e)) for e, c in self.terms.items()]
        result = Quotient._sum(self.symbols, terms, self.divisors)
        for (sign, e), m in self.divisors.items():
            rate = _theta(e) * Rational.of(self.symbols, sign * m)
            result -= self * Quotient(self.symbols, {e: rate}, Counter([(sign, e)]))
        return result

    def as_polynomial(self) -> Rational | None:
        """The Laurent polynomial that it equals, if it is seen to be one."""
        exponent, number = next(iter(self.denominator().terms.items()))
        quotient = self.terms.get(exponent, Rational.of(self.symbols, 0)) / number
        return None if (self - Quotient.of(quotient)).terms else quotient


Reciprocal = Callable[[Domain, int, Rational], Quotient]
"""As `Quotient.over`, once the divisor is shown not to be 0 on the domain."""


def summed(
    domain: Domain, summand: Quotient, sign: int, span: tuple[int, Poly, Poly], reciprocal: Reciprocal
) -> Quotient:
    """The sum of sign^k times the summand over the span (k, lo, hi), term by term.

    The range must not be empty: what is known to be nonzero only within it is then known on the domain.
    """
    k, lo, hi = span
    require_nonnegative(domain, hi - lo)
    symbols, index = domain.symbols, domain.symbols.gen(k)
    below = [p for term in summand.terms.items() for part in term for p in part.divisors()]
    if any(k in variables(p) for p in below) or any(k in e.variables() for _, e in summand.divisors):
        raise Unsupported("the index of a sum is in a divisor of its summand")
    result = Quotient.of(Rational.of(symbols, 0))
    for exponent, c in summand.terms.items():
        rate = exponent.substitute(k, index + 1) - exponent
        if not rate.variables().isdisjoint((k, *symbols.inner)):
            raise Unsupported("a summand is not geometric in the index")
        for j in count():
            if not c:
                break
            if sign == 1 and not rate:  # Newton's series: the j-th difference times binomial(length, j + 1).
                steps = [(hi + 1 - lo - i, 1) for i in range(j + 1)]
                weight = Rational.product(symbols, steps, QQ(1, factorial(j + 1)))
                result += Quotient.of(c.substitute(k, lo) * weight, exponent)
            else:  # By parts: with the ratio r, it is [r^k (-r)^j/(r - 1)^(j + 1) times the j-th difference].
                ends = [_at(domain, c, exponent, sign, k, end) for end in (hi + 1, lo)]
                part = (ends[0] - ends[1]) * (inverse := reciprocal(domain, sign, rate))
                for _ in range(j):
                    part *= Quotient.of(Rational.of(symbols, -sign), rate) * inverse
                result += part
            c = c.substitute(k, index + 1) - c
    return result * Quotient(symbols, Quotient.of(Rational.of(symbols, 1)).terms, summand.divisors)


def _at(domain: Domain, c: Rational, exponent: Rational, sign: int, k: int, end: Poly) -> Quotient:
    is_negative = sign == -1 and as_integer(end - 2 * floor_of(domain, end / 2))
    return Quotient.of((-c if is_negative else c).substitute(k, end), exponent.substitute(k, end))


def normal(r: Rational) -> Rational:
    """The same function, written so that equal ones tend to look alike."""
    r = r.factorized() if r.divisors() else r
    return Rational.product(r.symbols, [(r.numerator(), 1), *((p, r.factors[p]) for p in r.divisors())])


def _theta(r: Rational) -> Rational:
    def logarithmic(p: Poly, m: int) -> Rational:
        t = r.symbols.gen(r.symbols.parameter)
        return Rational.product(r.symbols, [(t * p.diff(t), 1), (p, -1)], m)

    return total(r.symbols, (r * logarithmic(p, m) for p, m in r.factors.items()))
