"""The rule for sums over roots of unity."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.errors import Rejected
from certify._checker.rules.base import Task
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.terms.circular import quotient_of, vanishes_modulo_periods
from certify._checker.terms.quotients import Quotient
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._records import record


@record
class Geometric:
    """In exponentials, each sum is geometric, with a ratio that is 1 identically or nowhere on the domain.

    Its closed form takes its place. The sides are then equal by the laws of exponents and exp(i pi/2) = i.
    """

    name: ClassVar[str] = "geometric"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls()

    def premises(self, statement: Statement) -> list[Task]:
        lhs, rhs = self.sides(statement)
        if not vanishes_modulo_periods(statement.domain, lhs - rhs):
            raise Rejected("the closed forms of the two sides are not shown to be equal")
        return []

    def sides(self, statement: Statement) -> tuple[Quotient, Quotient]:
        scope = Scope(statement.values, statement.domain)
        return quotient_of(statement.claim.lhs, scope), quotient_of(statement.claim.rhs, scope)
