"""The sequences whose exponential generating functions are known."""

from __future__ import annotations

from math import factorial

from certify._checker.algebra.polynomials import QQ
from certify._checker.algebra.rational import Rational, total
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.terms.numbers import roots_of_unity
from certify._checker.terms.quotients import Quotient
from certify._records import record

STEPS = (1, 2, 3, 4, 6)


@record
class Law:
    """A sequence a(i), where the sum of a(i) z^i/i! over i >= 0 is:

    - for x^i, exp(x z);
    - for bernoulli(i, x), z exp(x z)/(exp(z) - 1), by DLMF 24.2.3;
    - for hermite(i, x), exp(2 x z - z^2), by DLMF 18.12.15.
    """

    function: str
    x: Rational

    def series(self, domain: Domain, z: Rational) -> Quotient:
        if self.function == "bernoulli":
            return Quotient.of(z, self.x * z) * reciprocal(domain, 1, z)
        return Quotient.of(z**0, (self.x + self.x - z if self.function == "hermite" else self.x) * z)

    def first(self, length: int) -> list[Rational]:
        """The first a(i)/i!, by the recurrences that the series give."""
        x, symbols, found = self.x, self.x.symbols, list[Rational]()
        for i in range(length):
            parts = [(x**i, QQ(1, factorial(i)))]
            if self.function == "bernoulli":
                parts += [(a, QQ(-1, factorial(i - j + 1))) for j, a in enumerate(found)]
            elif self.function == "hermite" and i:
                parts = [(x * found[-1], QQ(2, i)), *((a, QQ(-2, i)) for a in found[-2:-1])]
            found.append(total(symbols, (a * Rational.of(symbols, c) for a, c in parts)))
        return found

    def section(self, domain: Domain, z: Rational, step: int, start: int) -> Quotient:
        """The sum of a(i) z^(i - start)/i! over i = start, start + step, ..., for one of STEPS and z != 0."""
        units = [Rational.of(z.symbols, unit) for unit in roots_of_unity(z.symbols, step)]
        first, *rest = (
            self.series(domain, w * z).times(units[-j * start % step]) for j, w in enumerate(units)
        )
        result = sum(rest, first).times(Rational.of(z.symbols, QQ(1, step)))
        head = [a * z**i for i, a in enumerate(self.first(start)) if (start - i) % step == 0]
        return (result - Quotient.of(total(z.symbols, head))).times(z**-start)


def reciprocal(domain: Domain, sign: int, exponent: Rational) -> Quotient:
    """1/(sign exp(E) - 1). The domain takes t as free, so E is nonzero if one of its coefficients is."""
    if sign == 1:
        require_nonzero(domain, exponent.factors if exponent else [domain.symbols.ring.zero])
    return Quotient.over(sign, exponent)
