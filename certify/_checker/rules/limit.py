"""The rule that passes from partial sums to series."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, slope
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.base import require_integer_form, require_unused
from certify._checker.rules.fields import Algebra, Fields, integer, many
from certify._checker.rules.regions import MAX_MODULUS
from certify._checker.terms.domination import limit_of_series
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.growth import growth, limit_without_harmonics
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import endless_sum
from certify._checker.terms.translate import Translator
from certify._language import syntax
from certify._language.syntax import Add, Call, Expr, Hyper, Infinity, Iterated, Mul, Name, Neg, number
from certify._records import record

_LAST = Name("#last")


@record
class Limit:
    """A series or product is the limit of its partial ones. Being a regular factor, it converges.

    Let A be the terms of the goal that hold one of `series`, and B the others. In A_N those end at `stride`
    times the unused integer `variable` N. If A_N is the sum of `rest` wherever the forms in `where` are >= 0,
    which they are for all large N, then A is the limit of that sum. The premises are A_N - rest = 0 and B +
    lim rest = 0.

    H_1(a N + b) is log(a) + t + O(1/N), with t = log(N) plus Euler's constant. That t is a new free variable
    of the second premise, which so shows that its powers cancel.
    """

    name: ClassVar[str] = "limit"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    series: tuple[Sealed, ...]
    variable: int
    where: tuple[Poly, ...]
    rest: tuple[Form, ...] = ()
    stride: int = 1

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        series, variable = (
            fields.take("series", many(algebra.sealed)),
            fields.take("variable", algebra.variable),
        )
        where, rest = fields.take("where", many(algebra.polynomial)), fields.several("rest", algebra.form)
        return cls(series, variable, where, rest, fields.take("stride", integer, 1))

    def premises(self, goal: Goal) -> list[Goal]:
        partial, symbols = self.partial(goal), goal.symbols
        if any(
            {symbols.index, symbols.parameter} & form.variables()
            for form in (*self.rest, *(t.form for t in goal.terms))
        ):
            raise Rejected("the terms must be free of the index and the parameter")
        rest = Goal(partial.domain, tuple(Term(-form) for form in self.rest)).require_regular()
        scope = Scope({}, goal.domain.releasing(self.variable))
        others = [term for term in goal.terms if term.form.table(SEALED).keys().isdisjoint(self.series)]
        limits = [term for form in self.rest for term in self.limit(partial.domain, form)]
        return [
            Goal.of(partial.domain, (*partial.terms, *rest.terms)),
            Goal.of(scope.domain, (*others, *limits)).require_regular(),
        ]

    def partial(self, goal: Goal) -> Goal:
        """A_N."""
        require_unused(goal.domain, self.variable, goal.terms)
        require_integer_form(goal.domain, *self.where)
        if any(term.limits for term in goal.terms) or not 1 <= self.stride <= MAX_MODULUS:
            raise Rejected(f"no sum may be taken apart, and the stride must be between 1 and {MAX_MODULUS}")
        if not all(slope(form, self.variable) > 0 for form in self.where):
            raise Rejected("a form is not shown to be >= 0 for all large values of the variable")
        scope = Scope({}, goal.domain.releasing(self.variable).where(*self.where))
        terms: Terms = []
        for form in (term.form for term in goal.terms):
            if held := {key: e for key, e in form.table(SEALED).items() if key in self.series}:
                cofactor = form * Form.of(scope.rational(1), [(SEALED, key, -e) for key, e in held.items()])
                parts = (scope.raise_to(self._cut(scope.domain, key), e) for key, e in held.items())
                terms += scope.multiply([scope.terms(cofactor), *parts])
        return Goal.of(scope.domain, terms).require_regular()

    def _cut(self, domain: Domain, series: Sealed) -> Terms:
        expr = series.pattern.expr
        scope = Scope(series.values, domain).bind(_LAST.name, self.stride * domain.symbols.gen(self.variable))
        return Translator().value(_up_to_last(endless_sum(expr) if isinstance(expr, Hyper) else expr), scope)

    def limit(self, far: Domain, form: Form) -> Terms:
        """Of a form that is regular on `far`. The cofactor goes with the first series that moves."""
        scope, one = Scope({}, far.releasing(self.variable)), Form(form.rational**0)
        moving = [key for key in form.table(SEALED) if self.variable in SEALED.variables(key, 1)]
        if not moving:
            return self._limit(scope, form)
        cofactor = form * Form.of(one.rational, [(SEALED, key, -1) for key in moving])
        return scope.multiply(
            [
                limit_of_series(far, one if i else cofactor, key, self.variable, self._limit)
                for i, key in enumerate(moving)
            ]
        )

    def _limit(self, scope: Scope, form: Form) -> Terms:
        size, n = growth(scope.domain, form, self.variable), self.variable
        if size.is_below(0):
            return []
        if not size.is_level or size.degree:
            raise Unsupported("a boundary term is not shown to have a limit")
        parts = [scope.terms(limit_without_harmonics(scope.domain, form, n))]
        for (order, z), e in form.table(HARMONICS).items():
            if slope(z, n):
                named = scope.bind("a", z.ring(slope(z, n)))
                value = Translator().value(
                    Call("zeta", (number(order),)) if order > 1 else Call("log", (Name("a"),)), named
                )
                value += scope.terms(scope.rational(z.ring.gens[scope.symbols.parameter] * int(order == 1)))
                parts.append(scope.raise_to(value, e))
        return scope.multiply(parts)


def _up_to_last(expr: Expr) -> Expr:
    """A range that goes down for ever is reflected, and one that goes both ways is cut at 0."""
    if not isinstance(expr, Iterated) or not (isinstance(expr.lo, Infinity) or isinstance(expr.hi, Infinity)):
        raise Rejected("the factor is not an infinite series or product")
    if not isinstance(expr.lo, Infinity):
        return replace(expr, hi=_LAST)
    mirrored = syntax.substitute(expr.body, {expr.index: Neg(Name(expr.index))})
    if not isinstance(expr.hi, Infinity):
        return replace(expr, body=mirrored, lo=Neg(expr.hi), hi=_LAST)
    halves = replace(expr, lo=number(0), hi=_LAST), replace(expr, body=mirrored, lo=number(1), hi=_LAST)
    return Add(halves) if isinstance(expr, syntax.Sum) else Mul(halves)
