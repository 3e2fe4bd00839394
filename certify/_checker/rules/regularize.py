"""The rule that turns a statement into a goal."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar, Self

from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form
from certify._checker.rules.fields import Algebra, Fields, integer
from certify._checker.rules.regions import MAX_MODULUS
from certify._checker.terms.disc import within_the_disc
from certify._checker.terms.forms import Term
from certify._checker.terms.generalize import Generalization
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope
from certify._checker.terms.series import Plan, series_in
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import Expr, Hyper, QHyper
from certify._records import record


@record
class Regularize:
    """Both sides are defined, and each is a sum of regular terms; their difference must be 0.

    The variables in `generalize` become complex and free. terms/generalize.py says why that is sound.
    """

    name: ClassVar[str] = "regularize"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    generalize: tuple[int, ...]
    series: Mapping[int, Plan]
    seal: bool = False
    """Whether the series are left whole, as factors."""

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        def numbered_plan(data: object) -> tuple[int, Plan]:
            entry = Fields(data)
            number, plan = entry.take("number", integer), algebra.plan(entry)
            entry.finish()
            return number, plan

        generalize = fields.several("generalize", algebra.variable)
        plans = fields.several("series", numbered_plan)
        if len(dict(plans)) < len(plans):
            raise Rejected("a series has two plans")
        return cls(generalize, dict(plans), fields.flag("seal"))

    def premises(self, statement: Statement) -> list[Goal]:
        return [goal_of(self.scope(statement), *self.sides(statement))]

    def scope(self, statement: Statement) -> Scope:
        freed, actual = frozenset(self.generalize), statement.domain
        if freed and statement.symbols.twins:
            raise Rejected("nothing can be generalized where there is a base")
        return Scope(
            statement.values, actual.freeing(freed), Generalization(freed, actual) if freed else None
        )

    def sides(self, statement: Statement) -> tuple[list[Term], list[Term]]:
        claim, scope = statement.claim, self.scope(statement)
        translator = planned(scope.domain, [] if self.seal else series_in(claim.lhs, claim.rhs), self.series)
        return translator.value(claim.lhs, scope), translator.value(claim.rhs, scope)


def goal_of(scope: Scope, lhs: list[Term], rhs: list[Term]) -> Goal:
    difference = scope.add([*lhs, *(-term for term in rhs)])
    return within_the_disc(Goal.of(scope.domain, difference)).require_regular()


def planned(domain: Domain, series: list[Expr], plans: Mapping[int, Plan]) -> Translator:
    for number, plan in plans.items():
        if not 1 <= number <= len(series):
            raise Rejected(f"the statement has no series number {number}")
        if not 1 <= plan.modulus <= MAX_MODULUS:
            raise Rejected(f"the modulus must be between 1 and {MAX_MODULUS}")
        if plan.end and not isinstance(series[number - 1], Hyper | QHyper):
            raise Rejected(f"series number {number} has no upper parameters")
        require_integer_form(domain, *plan.cuts)
    return Translator(series, plans)
