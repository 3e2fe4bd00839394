"""The rule that proves a lemma and uses it."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.substitution import Substitution
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonnegative
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, many
from certify._checker.rules.rewriting import rewritten
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._records import record


@record
class Have:
    """The lemma says that `terms` add up to 0 at all integer points where each form in `where` is >= 0.

    It keeps the facts of the domain that hold none of `variables`. An instance gives these integer values, at
    which `where` must hold. No real or complex variable is replaced, so the instance holds for almost all
    their values, as the lemma does. Each instance in turn replaces its first term in the goal by the others.

    The first premise is the lemma, and the second the goal that is left.
    """

    name: ClassVar[str] = "have"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    variables: tuple[int, ...]
    where: tuple[Poly, ...]
    terms: tuple[Form, ...]
    instances: tuple[tuple[Poly, ...], ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(
            fields.take("variables", many(algebra.variable)),
            fields.take("where", many(algebra.polynomial)),
            fields.take("terms", many(algebra.form)),
            fields.take("instances", many(many(algebra.polynomial))),
        )

    def premises(self, goal: Goal) -> list[Goal]:
        lemma = self.lemma(goal.domain)
        for values in self.instances:
            goal = self.applied(goal, values)
        return [lemma, goal]

    def lemma(self, outer: Domain) -> Goal:
        for variable in self.variables:
            require_integer_variable(outer, variable)
        require_integer_form(outer, *self.where)
        if not self.terms or any(outer.symbols.index in form.variables() for form in self.terms):
            raise Rejected("a lemma needs terms, and they must be free of the index")
        domain = replace(outer.without_facts_on(self.variables), region=frozenset()).where(*self.where)
        return Goal.of(domain, Goal(domain, tuple(map(Term, self.terms))).require_regular().terms)

    def applied(self, goal: Goal, values: tuple[Poly, ...]) -> Goal:
        if len(values) != len(self.variables):
            raise Rejected("an instance needs one value for each variable")
        for value in values:
            if not (goal.domain.is_linear(value) and goal.domain.is_integer(value)):
                raise Obstacle("fraction", goal.domain, value)
        change = Substitution(dict(zip(self.variables, values, strict=True)))
        lead, *others = (form.changed(change) for form in self.terms)

        def rest(domain: Domain) -> list[Term]:
            for form in self.where:
                require_nonnegative(domain, change(form))
            return [Term(form) for form in others]

        return rewritten(goal, lead, rest)
