"""The integrals whose values are assumed: Euler's two, and a limiting case of each."""

from __future__ import annotations

from typing import ClassVar, Literal, NamedTuple, Self

from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, integer, pair, text
from certify._checker.rules.integrals import read_interval, require_no_index
from certify._checker.terms.calculus.ends import exact_order
from certify._checker.terms.calculus.integrals import integrals
from certify._checker.terms.calculus.integrands import Integrand
from certify._checker.terms.calculus.intervals import (
    Interval,
    constant_sign,
    imaginary_part,
    lies_right,
)
from certify._checker.terms.calculus.smooth import holds_x, rational_derivative, sign_of
from certify._checker.terms.definitions import instance
from certify._checker.terms.derivative import derivative
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import Expr, Name
from certify._records import record

MAX_LOGARITHMS = 8


class Formula(NamedTuple):
    """For re a > 0 and re b > 0. On the half-line, b may also be imaginary."""

    integrand: str
    range: Literal["0..1", "0..inf"]
    value: str


FORMULAS = {
    "gamma": Formula("x^(a - 1)*exp(-b*x)", "0..inf", "gamma(a)*c^(-a)*exp(-I*y*a)"),
    "beta": Formula("x^(a - 1)*(1 - x)^(b - 1)", "0..1", "gamma(a)*gamma(b)/gamma(a + b)"),
    "frullani": Formula("(exp(-b*x) - exp(-x))/x", "0..inf", "-log(c) - I*y"),
    "digamma": Formula("(x^(a - 1) - 1)/(1 - x)", "0..1", "-digamma(a) - euler_gamma"),
}


@record
class Euler:
    """A `formula` of the table, at the `values` a and b, and differentiated `orders` times in each.

    Its x is `map`, a rational function that stays within the formula's range and runs from one end of that to
    the other. The integral less its value is 0, and is taken from the goal, `times` a regular form.
    """

    name: ClassVar[str] = "euler"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    formula: str
    range: Interval
    map: Rational
    values: tuple[Rational, Rational]
    times: Form
    orders: tuple[int, int] = (0, 0)

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(
            fields.take("formula", text),
            read_interval(fields, algebra),
            fields.take("map", algebra.rational),
            fields.take("values", pair(algebra.rational, algebra.rational)),
            fields.take("times", algebra.form),
            fields.take("orders", pair(integer, integer), (0, 0)),
        )

    def premises(self, goal: Goal) -> list[Goal]:
        domain, scope = goal.domain, Scope({}, goal.domain)
        require_regular(domain, self.times)
        require_no_index(domain, self.range, (self.times, *map(Form, (self.map, *self.values))))
        zero = [
            *self.value(domain),
            *(-term for term in integrals(domain, self.range, self.integrand(domain))),
        ]
        return [Goal.of(domain, scope.add([*goal.terms, *scope.multiply([zero, [Term(self.times)]])]))]

    def integrand(self, domain: Domain) -> list[Form]:
        """Its integral over the range is the value."""
        inside = self.range.inside(domain)
        scope = Scope(self._parameters(domain) | {"x": self.map}, inside)
        require_regular(inside, Form(self.map))
        slope = rational_derivative(self.map) * scope.rational(self._direction(domain))
        terms = Integrand(self.range).value(self._differentiated(self._formula().integrand), scope)
        return [term.form.times(slope) for term in terms]

    def value(self, domain: Domain) -> Terms:
        """b is c exp(i y), with a real c where b is imaginary and of known sign, and else with y = 0."""
        scope, b = Scope(self._parameters(domain), domain), self.values[1]
        q = None if b.divisors() else imaginary_part(domain, b.numerator())
        s = 0 if q is None else constant_sign(domain, q)
        polar = {
            "c": scope.rational(s * q) if s and q is not None else b,
            "y": scope.rational(s * domain.symbols.gen(domain.symbols.pi) / 2),
        }
        return Translator().value(
            self._differentiated(self._formula().value), Scope({**scope.values, **polar}, domain)
        )

    def _formula(self) -> Formula:
        if self.formula not in FORMULAS or not all(0 <= order <= MAX_LOGARITHMS for order in self.orders):
            raise Rejected(f"there is no such formula, or an order is not between 0 and {MAX_LOGARITHMS}")
        if self.orders[1] and self.formula != "beta":
            raise Rejected("only the formula beta is differentiated in b")
        return FORMULAS[self.formula]

    def _differentiated(self, formula: str) -> Expr:
        expr = instance(formula, "", ())
        for name in (Name("a"),) * self.orders[0] + (Name("b"),) * self.orders[1]:
            expr = derivative(expr, name.name)
        return expr

    def _parameters(self, domain: Domain) -> dict[str, Rational]:
        for name, value in zip("ab", self.values, strict=True):
            require_regular(domain, Form(value))
            sizes = [constant_sign(domain, poly) for poly in value.divisors()]
            poly = Rational.product(
                domain.symbols, [(p, abs(e)) for p, e in value.factors.items()], value.constant
            ).numerator()
            waves = (
                name == "b" and self._formula().range == "0..inf" and imaginary_part(domain, poly) is not None
            )
            if holds_x(value) or not all(sizes) or not (lies_right(domain, poly) or (waves and value)):
                raise Rejected(f"the real part of {name} is not shown to be positive")
            if waves:
                Scope({}, domain).require_nonzero(value)
        return dict(zip("ab", self.values, strict=True))

    def _direction(self, domain: Domain) -> int:
        """1 if the map starts at the lower end of the formula's range, and -1 if it ends there."""
        w, inside = self.map, self.range.inside(domain)
        far = w**-1 if self._formula().range == "0..inf" and w else w**0 - w
        if not self.range.rises(domain) or any(sign_of(inside, self.range, each) <= 0 for each in (w, far)):
            raise Rejected("the map is not shown to stay within the range of the formula")
        for start, finish in (self.range.ends(), self.range.ends()[::-1]):
            if exact_order(domain, w, *start)[0] > 0 and exact_order(domain, far, *finish)[0] > 0:
                return start[1]
        raise Rejected("the map does not run from one end of the formula's range to the other")
