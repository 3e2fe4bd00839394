"""Rules that look inside a sealed factor."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import ClassVar, Self

from certify._checker.algebra import linear
from certify._checker.algebra.polynomials import slope
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_unused
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.rules.regularize import planned
from certify._checker.rules.rewriting import rewritten
from certify._checker.terms.definitions import definition_of
from certify._checker.terms.forms import Form, Limits, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import Plan, factors_of, series_in
from certify._checker.terms.translate import Translator
from certify._language import syntax
from certify._language.syntax import Add, Call, Div, Expr, Mul, Name, Product, Sum, number
from certify._records import record

_NO_PLAN = Plan()


def factor(domain: Domain, sealed: Sealed) -> Form:
    return Form.of(Scope({}, domain).rational(1), [(SEALED, sealed, 1)])


@record
class Unfold:
    """A sealed factor is the translation of its expression, in which the outermost series is taken apart.

    A named function stands for its definition. A product that is not empty gives up its last factor.
    """

    name: ClassVar[str] = "unfold"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    sealed: Sealed
    plan: Plan = _NO_PLAN

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("sealed", algebra.sealed), algebra.plan(fields))

    def premises(self, goal: Goal) -> list[Goal]:
        return [rewritten(goal, -factor(goal.domain, self.sealed), self.value)]

    def value(self, domain: Domain) -> Terms:
        return [*_remembered(self, domain)]

    def _value(self, domain: Domain) -> Terms:
        if domain.symbols.index not in factor(domain, self.sealed).variables():
            domain = domain.releasing(domain.symbols.index)  # The index of an outer sum is not this sum's.
        expr, scope = self.sealed.pattern.expr, Scope(self.sealed.values, domain)
        if isinstance(expr, Call) and definition_of(expr):
            expr = Translator().meaning(expr, scope)
        elif isinstance(expr, Product):
            expr = _with_last_factor(expr, scope)
        is_opened = isinstance(self.sealed.pattern.expr, Call | Sum | syntax.Hyper | syntax.QHyper)
        series = series_in(expr)[:1] if is_opened else []
        return planned(domain, series, {} if self.plan == _NO_PLAN else {1: self.plan}).value(expr, scope)


_remembered = lru_cache(maxsize=2_000)(Unfold._value)


def _with_last_factor(node: Product, scope: Scope) -> Expr:
    lo, hi = (scope.as_linear(Translator().value(limit, scope), "a limit") for limit in (node.lo, node.hi))
    if (hi - lo).is_ground or scope.domain.implies(lo - hi - 1):
        return node
    require_nonnegative(scope.domain, hi - lo)
    last = syntax.substitute(node.body, {node.index: node.hi})
    return Mul((replace(node, hi=Add((node.hi, number(-1)))), last))


@record
class Clear:
    """Where 1/d is defined, d is not 0. So the goal may be multiplied by the power of d that removes 1/d."""

    name: ClassVar[str] = "clear"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    sealed: Sealed

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("sealed", algebra.sealed))

    def premises(self, goal: Goal) -> list[Goal]:
        expr, reciprocal = self.sealed.pattern.expr, factor(goal.domain, self.sealed)
        if (
            not isinstance(expr, Div)
            or expr.numerator != number(1)
            or goal.symbols.index in reciprocal.variables()
        ):
            raise Rejected("the factor must be a reciprocal that is free of the index")
        require_regular(goal.domain, reciprocal)
        scope = Scope(self.sealed.values, goal.domain)
        divisor = Translator().value(expr.divisor, scope)
        counts = [term.form.table(SEALED).get(self.sealed, 0) for term in goal.terms]
        terms = [
            Term(term.form * reciprocal**-count * other.form, term.limits)
            for term, count in zip(goal.terms, counts, strict=True)
            for other in scope.raise_to(divisor, max(counts, default=0) - count)
        ]
        return [Goal.of(goal.domain, scope.add(terms))]


@record
class Swap:
    """A finite sum over the integer points of a polygon is the same in either order.

    The sealed sum is over k, and a factor of its summand is a sum over j. Now j runs outside, over `outer`,
    and k inside, over `inner`. There the unused integer `variable` stands for j. Both must give the same
    points.
    """

    name: ClassVar[str] = "swap"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    sealed: Sealed
    variable: int
    outer: Limits
    inner: Limits

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        sealed, variable = fields.take("sealed", algebra.sealed), fields.take("variable", algebra.variable)
        return cls(
            sealed, variable, fields.take("outer", algebra.limits), fields.take("inner", algebra.limits)
        )

    def premises(self, goal: Goal) -> list[Goal]:
        lead = factor(goal.domain, self.sealed)
        if goal.symbols.index in lead.variables():
            raise Rejected("the sum must be free of the index")
        require_integer_form(goal.domain, *self.outer, *self.inner)
        require_unused(goal.domain, self.variable, [Term(lead, self.outer)])
        domain = goal.domain.releasing(self.variable)
        old, new = (
            polygon(domain, self.sealed, self.variable),
            domain.over(*self.outer, self.variable).over(*self.inner),
        )
        for one, other in (old, new), (new, old):
            if not all(linear.implies(one.region, row) for row in other.region):
                raise Rejected("the two orders are not shown to run over the same points")
        swapped = self._swapped(goal.domain)
        return [rewritten(goal, -lead, lambda _: swapped)]

    def _swapped(self, domain: Domain) -> Terms:
        outside, inside = _double_sum(self.sealed.pattern.expr)
        scope, j = Scope(self.sealed.values, domain), domain.symbols.gen(self.variable)
        limits: list[Expr] = []
        for place, limit in enumerate((*self.outer, *self.inner)):
            rate, name = int(slope(limit, self.variable)), f"#{place}"
            scope = scope.bind(name, limit - rate * j)
            limits.append(Add((Name(name), Mul((number(rate), Name("#j"))))) if rate else Name(name))
        body = _replaced(outside.body, inside, syntax.substitute(inside.body, {inside.index: Name("#j")}))
        return Translator().sealed(Sum(Sum(body, outside.index, *limits[2:]), "#j", *limits[:2]), scope)


def polygon(domain: Domain, sealed: Sealed, variable: int) -> Domain:
    """The points of a double sum, with the ring's index for the outer one and `variable` for the inner."""
    outside, inside = _double_sum(sealed.pattern.expr)
    scope, symbols = Scope(sealed.values, domain), domain.symbols
    for node, index in (outside, symbols.index), (inside, variable):
        lo, hi = (
            scope.as_linear(Translator().value(limit, scope), "a limit") for limit in (node.lo, node.hi)
        )
        scope = scope.over(lo, hi, index).bind(node.index, symbols.gen(index))
    return scope.domain


def _double_sum(expr: Expr) -> tuple[Sum, Sum]:
    if isinstance(expr, Sum):
        for part, divides in factors_of(expr.body):
            if isinstance(part, Sum) and not divides:
                return expr, part
    raise Rejected("the factor is not a sum whose summand has a sum as a factor")


def _replaced(body: Expr, old: Expr, new: Expr) -> Expr:
    """The product with `new` in place of one of its factors `old`."""
    above = [part for part, divides in factors_of(body) if not divides]
    above[above.index(old)] = new
    result = Mul(tuple(above)) if len(above) > 1 else new
    for divisor in (part for part, divides in factors_of(body) if divides):
        result = Div(result, divisor)
    return result
