"""The rule for sums of arctangents that telescope."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.domains.obstacles import require_nonnegative, require_nonzero
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_integer_variable
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.terms.angles import Angle, angle_of
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._language.syntax import Add, Neg
from certify._records import record


@record
class Arctangents:
    """Induction from n = start, for sides that are sums of arctangents and multiples of pi/4.

    Let D(n) be their difference. D(start) and D(n) - D(n - 1) each have a fixed number of terms, and are
    shown to lie strictly between -pi and pi. Such an angle is 0 if its sine is. The premises say that
    positive multiples of these two sines are 0. Facts that hold n are dropped, since a predecessor need not
    satisfy them.
    """

    name: ClassVar[str] = "arctangents"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    start: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variable", algebra.variable), fields.take("start", algebra.polynomial))

    def premises(self, statement: Statement) -> list[Goal]:
        domain = statement.domain
        require_integer_variable(domain, self.variable)
        require_integer_form(domain, self.start)
        if self.variable in variables(self.start):
            raise Rejected("the start holds the variable itself")
        require_nonnegative(domain, domain.symbols.gen(self.variable) - self.start)
        return [Goal.of(angle.domain, angle.sine()).require_regular() for angle in self.angles(statement)]

    def angles(self, statement: Statement) -> tuple[Angle, Angle]:
        """D(start), and D(n) - D(n - 1) for n > start."""
        n, wider = statement.symbols.gen(self.variable), statement.domain.releasing(self.variable)
        later = wider.where(n - self.start - 1)
        difference = Add((statement.claim.lhs, Neg(statement.claim.rhs)))
        first = Scope(statement.substitute(self.variable, self.start).values, wider)
        now, before = (Scope(statement.substitute(self.variable, m).values, later) for m in (n, n - 1))
        for scope in (first, now, before):
            require_nonzero(scope.domain, (p for value in scope.values.values() for p in value.divisors()))
        step = angle_of(difference, now, self.variable) - angle_of(difference, before, self.variable, True)
        return angle_of(difference, first), step
