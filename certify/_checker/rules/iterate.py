"""The rule that solves a q-difference equation at 0."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.twins import base_power
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, many
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.qlimits import form_at_zero, slope_at_zero, value_at_zero
from certify._checker.terms.scope import Scope
from certify._records import record

__all__ = ["Iterate", "form_at_zero"]

MAX_ORDER = 12


@record
class Iterate:
    """The forms of `family` add up to G(X) at X = q^N, for the `variable` N >= 0. G is holomorphic at 0.

    Let the sum of c_j(X) G(q^j X) be 0 at each X = q^N, for the `recurrence` c. It is then 0 near X = 0. If
    G begins with X^n there, the sum of c_j(0) q^(j n) is 0. That is ruled out for n >= 1, and G(0) = 0 rules
    out n = 0. So G(q^N) = 0 for all large N and, as c_0 is never 0, down to N = 0.

    The premises are the recurrence, G(0) = 0, and the goal less G(1). With `slope`, n = 1 is ruled out by a
    further premise, G'(0) = 0, which comes third.
    """

    name: ClassVar[str] = "iterate"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    variable: int
    family: tuple[Form, ...]
    recurrence: tuple[Rational, ...]
    slope: bool = False

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        variable, family = (
            fields.take("variable", algebra.variable),
            fields.take("family", many(algebra.form)),
        )
        recurrence = fields.take("recurrence", many(algebra.rational, MAX_ORDER + 1))
        return cls(variable, family, recurrence, fields.flag("slope"))

    def premises(self, goal: Goal) -> list[Goal]:
        symbols, n = goal.symbols, self.variable
        require_integer_variable(goal.domain, n)
        if symbols.base is None or not self.recurrence:
            raise Rejected("there must be a base and a recurrence")
        forms = (*self.family, *map(Form, self.recurrence))
        if any({symbols.index, symbols.parameter} & form.variables() for form in forms):
            raise Rejected("the family and the recurrence must be free of the index and the parameter")
        outside, gen = goal.domain.releasing(n), symbols.gen(n)
        along = outside.where(gen)
        Goal(along, tuple(map(Term, forms))).require_regular()
        Scope({}, along).require_nonzero(self.recurrence[0])
        indicial = (
            value_at_zero(outside, c, n) * base_power(symbols, j * gen) for j, c in enumerate(self.recurrence)
        )
        Scope({}, outside.where(gen - 1 - int(self.slope))).require_nonzero(total(symbols, indicial))
        steps = [
            Term(form.substitute(n, gen + j).times(c))
            for j, c in enumerate(self.recurrence)
            for form in self.family
        ]
        limits = [Term(form_at_zero(outside, form, n)) for form in self.family]
        slopes = (Term(each) for form in self.family for each in slope_at_zero(outside, form, n))
        start = [Term(-form.substitute(n, symbols.ring.zero)) for form in self.family]
        return [
            Goal.of(along, steps),
            Goal.of(outside, limits),
            *([Goal.of(outside, slopes).require_regular()] if self.slope else []),
            Goal.of(goal.domain, Scope({}, goal.domain).add([*goal.terms, *start])),
        ]
