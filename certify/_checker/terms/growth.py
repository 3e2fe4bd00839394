"""How a regular form grows with one integer variable N: convergence, and limits.

Let the ratio of consecutive values be rate * N^d * (1 + s/N + ...). Then, as in Gauss's test, the form is at
most C N!^d |rate|^N N^Re(s) in size, and if d = 0 it is rate^N N^s times a series in 1/N. Harmonic functions
multiply that by powers of log N. The bounds hold locally uniformly in the bases of powers.
"""

from __future__ import annotations

from certify._checker.algebra.polynomials import (
    QQ,
    Number,
    Poly,
    leading_coefficient,
    slope,
    substitute,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.domains.arguments import is_on_the_circle
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonzero
from certify._checker.domains.signs import is_nonzero
from certify._checker.domains.sizes import has_positive_real_part, is_small
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, power
from certify._checker.terms.kinds.gamma import GAMMAS
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.zeta import leading_term_of
from certify._records import record


@record
class Growth:
    domain: Domain
    factorials: int
    """d."""
    rate: Rational
    degree: Poly
    """s, where d = 0."""

    @property
    def is_level(self) -> bool:
        return not self.factorials and not self.rate - self.rate**0

    def is_below(self, exponent: int) -> bool:
        """Whether the form is O(N^e) for some e below the exponent."""
        if self.factorials:
            return self.factorials < 0
        return is_small(self.domain, self.rate) or (
            is_on_the_circle(self.domain, self.rate)
            and has_positive_real_part(self.domain, exponent - self.degree)
        )

    def is_summable(self) -> bool:
        """Absolutely; or by Dirichlet's test, where the terms fall and their sign turns."""
        turns = self.factorials or is_small(self.domain, self.rate) or _is_never_one(self.domain, self.rate)
        return self.is_below(0 if turns else -1)


def growth(domain: Domain, form: Form, variable: int) -> Growth:
    factorials, rate, degree = 0, form.rational**0, domain.symbols.ring.zero
    if domain.symbols.twins.get(variable) in form.variables():
        raise Unsupported("the growth of a term that is not hypergeometric is outside the supported class")
    for poly, e in form.rational.factors.items():
        degree += poly.degree(variable) * e
        if e < 0:
            require_nonzero(domain, [leading_coefficient(poly, variable)])
    for kind, key, e in form.factors():
        if variable not in kind.variables(key, e):
            continue
        if kind is GAMMAS:
            a = _whole_slope(domain, key, variable)
            factorials, rate = factorials + a * e, rate * Rational.of(domain.symbols, a) ** (a * e)
            degree += (_at_zero(key, variable) - QQ(1, 2)) * e
        elif kind is POWERS and variable not in key.variables():
            rate *= key ** _whole_slope(domain, e, variable)
        elif kind is POWERS and variable not in variables(e):
            require_nonzero(domain, [leading_coefficient(poly, variable) for poly in key.factors])
            degree += e * sum(poly.degree(variable) * m for poly, m in key.factors.items())
        elif kind is SEALED and (first := leading_term_of(domain, key, variable)):
            rate *= growth(domain, first**e, variable).rate
        elif kind is not HARMONICS or _slope(key[1], variable) <= 0:
            raise Unsupported(
                "the growth of a term that is not hypergeometric is outside the supported class"
            )
    return Growth(domain, factorials, rate, degree)


def limit_without_harmonics(domain: Domain, form: Form, variable: int) -> Form:
    """For a level form of degree 0, less its harmonic functions of N. The error is O(1/N).

    By Stirling's formula gamma(a N + b) is sqrt(2 pi) (a N)^(a N + b - 1/2) e^(-a N) (1 + O(1/N)), for a > 0.
    For a < 0 it is (-1)^(a N) gamma(b) gamma(1 - b)/gamma(1 - b - a N).
    """
    symbols = domain.symbols
    two_pi = Rational.of(symbols, 2 * symbols.gen(symbols.pi))
    result = Form(form.rational.map(lambda poly: leading_coefficient(poly, variable)))
    for kind, key, e in form.factors():
        if variable not in kind.variables(key, e):
            result *= Form.of(form.rational**0, [(kind, key, e)])
        elif kind is SEALED or (kind is POWERS and variable in key.variables()):
            raise Unsupported("a boundary term is not shown to have a limit")
        elif kind is POWERS:
            result *= power(key, _at_zero(e, variable))
        elif kind is GAMMAS:
            a, b = _slope(key, variable), _at_zero(key, variable)
            result *= power(Rational.of(symbols, abs(a)), (b - QQ(1, 2)) * e)
            result *= power(two_pi, symbols.ring(QQ(e if a > 0 else -e, 2)))
            result *= Form.of(two_pi**0, [(GAMMAS, b, e), (GAMMAS, 1 - b, e)] if a < 0 else [])
    return result


def _is_never_one(domain: Domain, rate: Rational) -> bool:
    return is_on_the_circle(domain, rate) and is_nonzero(domain, (rate - rate**0).numerator())


def _at_zero(poly: Poly, variable: int) -> Poly:
    return substitute(poly, variable, poly.ring.zero)


def _slope(poly: Poly, variable: int) -> Number:
    if variable in variables(poly - poly.ring.gens[variable] * slope(poly, variable)):
        raise Unsupported("the growth of a term that is not hypergeometric is outside the supported class")
    return slope(poly, variable)


def _whole_slope(domain: Domain, poly: Poly, variable: int) -> int:
    if (a := _slope(poly, variable)).denominator != 1:
        raise Obstacle("fraction", domain, domain.symbols.gen(variable) * a)
    return int(a)
