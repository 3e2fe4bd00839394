"""The rule that integrates a series term by term."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, NamedTuple, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.domains.obstacles import Obstacle
from certify._checker.domains.signs import avoids_poles
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.derivatives import with_integer, with_sides
from certify._checker.rules.fields import Algebra, Fields, integer, text
from certify._checker.rules.substitution import chosen, parsed, with_replaced
from certify._checker.terms.calculus.expansions import expansion, factors
from certify._checker.terms.calculus.fubini import Summand, is_absolutely_summable
from certify._checker.terms.calculus.integrals import interval_of, smooth_forms
from certify._checker.terms.calculus.smooth import sign_of
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Div, Expr, Infinity, Integral, Mul, Name, Sum, free_names, number
from certify._records import record


class Series(NamedTuple):
    """The body of `node` is `rest` times `factor`, which is the sum of `term` from `start` on."""

    statement: Statement
    """With the index as a variable."""
    node: Integral
    rest: Expr
    factor: Expr
    term: Expr
    start: Expr

    @property
    def integral(self) -> Integral:
        return replace(self.node, body=Mul((self.rest, self.term)))


@record
class Interchange:
    """A `factor` of an `integral`'s body is a series in the spare `variable` j; a power, about its `lead`.

    The integral is the sum of those of the terms, by Fubini's theorem, in two cases. Either the series is
    dominated. Or each term has one sign, and their integrals converge absolutely. The series then converges
    for almost all x, which is enough if the factor is defined for all.

    The premises are that `value` is the integral of term j, and the statement with the sum of the values.
    """

    name: ClassVar[str] = "interchange"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    integral: int
    factor: int
    variable: int
    value: str
    lead: str = "1"

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        number, factor = fields.take("integral", integer), fields.take("factor", integer)
        variable, value = fields.take("variable", algebra.variable), fields.take("value", text)
        return cls(number, factor, variable, value, fields.take("lead", text, "1"))

    def premises(self, statement: Statement) -> list[Statement]:
        series = self.series(statement)
        each, value = series.statement, parsed(series.statement, self.value)
        if not self.is_dominated(series):
            for term in Translator().value(value, Scope(each.values, each.domain)):
                if not is_absolutely_summable(each.domain, term.form, self.variable):
                    raise Unsupported("the integrals of a series' terms are not shown to converge absolutely")
        whole = Sum(value, statement.symbols.names[self.variable], series.start, Infinity(1))
        return [with_sides(each, series.integral, value), with_replaced(statement, series.node, whole)]

    def series(self, statement: Statement) -> Series:
        node, symbols = chosen(statement, self.integral), statement.symbols
        parts, j = list(factors(node.body)), symbols.names[self.variable]
        if not 1 <= self.factor <= len(parts) or j == node.variable:
            raise Rejected("the integrand has no such factor, or its variable has the name of the index")
        scope, lead = Scope(statement.values, statement.domain), parsed(statement, self.lead, node.variable)
        factor = parts.pop(self.factor - 1)
        term, start, exponent = expansion(factor, Name(j), lead)
        if node.variable in free_names(Add((start, exponent or start))):
            raise Unsupported("the start of a series, or an exponent, holds the variable of integration")
        if exponent:
            _require_a_power(node, factor, Translator().polynomial(exponent, scope), lead, scope)
        first = scope.as_linear(Translator().value(start, scope), "a limit")
        each = with_integer(statement, self.variable).where(symbols.gen(self.variable) - first)
        return Series(each, node, Mul((number(1), *parts)), factor, term, start)

    def is_dominated(self, series: Series) -> bool:
        """If not, this raises unless the terms have one sign and the factor is defined."""
        node, scope = series.node, Scope(series.statement.values, series.statement.domain)
        interval, start = interval_of(node.lo, node.hi, scope), Translator().polynomial(series.start, scope)
        rest = tuple(smooth_forms(series.rest, node.variable, interval, scope))
        summand = Summand(scope.domain, interval, self.variable, start, _form(node, series.term, scope), rest)
        if summand.is_dominated():
            return True
        if not summand.has_one_sign():
            raise Unsupported("a series in an integrand is not dominated, and its terms may change sign")
        if not (summand.is_monotone() or summand.is_entire()):
            smooth_forms(series.factor, node.variable, interval, scope)
        return False


def _form(node: Integral, expr: Expr, scope: Scope) -> Form:
    interval = interval_of(node.lo, node.hi, scope)
    terms = [*map(Term, smooth_forms(expr, node.variable, interval, scope))]
    return Scope({}, interval.inside(scope.domain)).as_form(terms, "a term of a series in an integrand")


def _require_a_power(node: Integral, factor: Expr, exponent: Poly, lead: Expr, scope: Scope) -> None:
    """The lead is on the base's branch. A divisor's series must not end, or it would hide a zero."""
    if isinstance(factor, Div) and not avoids_poles(scope.domain, -exponent):
        raise Obstacle("pole", scope.domain, -exponent)
    if not scope.domain.is_integer(exponent):
        interval, form = interval_of(node.lo, node.hi, scope), _form(node, lead, scope)
        if any(form.tables) or sign_of(interval.inside(scope.domain), interval, form.rational) <= 0:
            raise Rejected("the lead is not shown to be a positive rational function")
