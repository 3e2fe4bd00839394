"""The generating function of an alternating sum along a row of Stirling numbers of the second kind."""

from __future__ import annotations

from math import comb, factorial

from certify._checker.algebra.polynomials import QQ, as_integer
from certify._checker.algebra.rational import Rational, total
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.functions import MULTIPLIED_OUT
from certify._checker.terms.generating.laws import Law, reciprocal
from certify._checker.terms.quotients import Quotient
from certify._records import record


@record
class StirlingRow(Law):
    """a(i) is the sum over k >= lo >= 0 of (-1)^k k! stirling2(i, k) R(k), where R(k) adds up some c/(k + b).

    By DLMF 26.8.12, the series of (-1)^k k! stirling2(i, k) is v^k, with v = 1 - exp(z). Over k + b >= 1,
    the v^(k + b)/(k + b) add up to -log(1 - v), which is -z.
    """

    lo: int
    fractions: tuple[tuple[int, Rational], ...]
    """Each b, with its c."""

    @staticmethod
    def of(weight: Rational, k: int, lo: int) -> StirlingRow:
        symbols, weight = weight.symbols, weight.factorized()
        index, fractions, rest = symbols.gen(k), [], weight
        for divisor in weight.divisors():
            b = as_integer(divisor - index)
            if b is not None and 0 < b + lo <= MULTIPLIED_OUT and weight.factors[divisor] == -1:
                pole = Rational.of(symbols, divisor)
                fractions.append((b, (weight * pole).substitute(k, index - divisor)))
                rest -= fractions[-1][1] / pole
        if rest or weight.variables() != {k} or not 0 <= lo <= MULTIPLIED_OUT:
            raise Unsupported("the weight of a Stirling number is outside the class of generating functions")
        return StirlingRow("stirling2", Rational.of(symbols, 0), lo, tuple(fractions))

    def series(self, domain: Domain, z: Rational) -> Quotient:
        one, result = Quotient.of(z**0), Quotient.of(self.x)
        over_v = reciprocal(domain, 1, z).times(-(z**0))
        for b, c in self.fractions:
            part = Quotient.of(-z)
            for j in range(1, self.lo + b):  # This leaves the terms beyond v^j/j, over v^j.
                part = part * over_v - one.times(Rational.of(z.symbols, QQ(1, j)))
            for _ in range(self.lo):
                part *= one - Quotient.of(z**0, z)
            result += (part * over_v).times(c)
        return result

    def first(self, length: int) -> list[Rational]:
        """The first a(i)/i!, with v^k multiplied out."""

        def weight(i: int, b: int) -> Rational:
            terms = ((k, j) for k in range(self.lo, i + 1) for j in range(k + 1))
            value = sum(QQ((-1) ** j * comb(k, j) * j**i, (k + b) * factorial(i)) for k, j in terms)
            return Rational.of(self.x.symbols, value)

        return [total(self.x.symbols, (c * weight(i, b) for b, c in self.fractions)) for i in range(length)]
