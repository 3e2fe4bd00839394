"""Rules on the integer variables' region. They apply both before and after `regularize`."""

from __future__ import annotations

from itertools import pairwise
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.domains.domain import Domain
from certify._checker.domains.signs import is_nonzero, is_positive
from certify._checker.errors import Rejected
from certify._checker.rules.base import Task, require_integer_form, require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, integer, many
from certify._checker.terms.goal import Goal
from certify._checker.terms.statement import Statement
from certify._records import record

MAX_MODULUS = 360


@record
class Empty:
    """Anything holds on a domain with no point."""

    name: ClassVar[str] = "empty"
    applies_to: ClassVar[tuple[type, ...]] = (Statement, Goal)

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls()

    def premises(self, task: Task) -> list[Task]:
        if not has_no_point(task.domain):
            raise Rejected("the domain is not shown to be empty")
        return []


def has_no_point(domain: Domain) -> bool:
    return (
        domain.is_empty()
        or any(domain.implies(poly) and domain.implies(-poly) for poly in domain.nonzero)
        or any(is_nonzero(domain, equation) for equation in domain.equations)
        or any(is_positive(domain, -poly) for poly, _ in domain.inequalities)
    )


@record
class Cases:
    """An integer L is below c_1, or has c_i <= L < c_(i+1) for some i, or is at least the last cut."""

    name: ClassVar[str] = "cases"
    applies_to: ClassVar[tuple[type, ...]] = (Statement, Goal)
    form: Poly
    cuts: tuple[int, ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("form", algebra.polynomial), fields.take("cuts", many(integer)))

    def premises(self, task: Task) -> list[Task]:
        require_integer_form(task.domain, self.form)
        if not self.cuts or any(a >= b for a, b in pairwise(self.cuts)):
            raise Rejected("there must be at least one cut, and the cuts must rise")
        between = [task.where(self.form - a, b - 1 - self.form) for a, b in pairwise(self.cuts)]
        return [task.where(self.cuts[0] - 1 - self.form), *between, task.where(self.form - self.cuts[-1])]


@record
class Residues:
    """Every integer n is q n' + r for one of r = 0, ..., q - 1. Each branch calls n' by the name n."""

    name: ClassVar[str] = "residues"
    applies_to: ClassVar[tuple[type, ...]] = (Statement, Goal)
    variable: int
    modulus: int

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variable", algebra.variable), fields.take("modulus", integer))

    def premises(self, task: Task) -> list[Task]:
        require_integer_variable(task.domain, self.variable)
        if not 2 <= self.modulus <= MAX_MODULUS:
            raise Rejected(f"the modulus must be between 2 and {MAX_MODULUS}")
        n = task.symbols.gen(self.variable)
        return [task.substitute(self.variable, self.modulus * n + r) for r in range(self.modulus)]


@record
class Substitute:
    """Where n = L on the whole region, n can be replaced by L."""

    name: ClassVar[str] = "substitute"
    applies_to: ClassVar[tuple[type, ...]] = (Statement, Goal)
    variable: int
    value: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variable", algebra.variable), fields.take("value", algebra.polynomial))

    def premises(self, task: Task) -> list[Task]:
        domain = task.domain
        require_integer_variable(domain, self.variable)
        require_integer_form(domain, self.value)
        difference = task.symbols.gen(self.variable) - self.value
        if self.variable in variables(self.value):
            raise Rejected("the value holds the variable itself")
        if not (domain.implies(difference) and domain.implies(-difference)):
            raise Rejected("the variable does not have this value on the whole region")
        return [task.substitute(self.variable, self.value)]
