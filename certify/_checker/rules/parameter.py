"""The rule that varies a parameter of integrals or series."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.domains.signs import is_positive
from certify._checker.errors import Rejected
from certify._checker.rules.derivatives import with_sides
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.rules.integrals import read_interval
from certify._checker.terms.calculus.intervals import Interval
from certify._checker.terms.differentiable import Place, differentiated, free_variable, require_analytic
from certify._checker.terms.pointwise import require_continuous
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._language.syntax import Add, Derivative, free_names, number
from certify._records import record


@record
class Parameter:
    """Both sides are analytic in a real `variable` on a `range` that holds the domain and the point `at`.

    So they are equal if their derivatives are, and their values at the point. Or, with `below`, by the
    identity theorem: if they are equal from the lower end of the range up to the point.

    With `smooth`, the sides and the formulas of their derivatives need only be continuous, with series that
    converge locally uniformly. The derivatives must then be equal on the whole range.
    """

    name: ClassVar[str] = "parameter"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    range: Interval
    at: Poly
    below: bool = False
    smooth: bool = False

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        variable, interval = fields.take("variable", algebra.variable), read_interval(fields, algebra)
        at = fields.take("at", algebra.polynomial)
        return cls(variable, interval, at, fields.flag("below"), fields.flag("smooth"))

    def premises(self, statement: Statement) -> list[Statement]:
        symbols, claim, domain, a = statement.symbols, statement.claim, statement.domain, self.variable
        name, ends = symbols.names[a], self.range.finite()
        if a not in symbols.reals or free_variable(Scope(statement.values, domain), name) != a:
            raise Rejected("the variable must be a free real one, that no step has replaced")
        allowed = symbols.integers | symbols.reals - {a} | {symbols.pi}
        if not all(variables(each) <= allowed for each in (self.at, *(end for end, _ in ends))):
            raise Rejected("the point and the range must be in the other integer and real variables")
        kept = tuple(each for each in claim.assumptions if name not in free_names(Add((each.lhs, each.rhs))))
        own = replace(claim, assumptions=tuple(each for each in claim.assumptions if each not in kept))
        # Where a cancels in an assumption, what is left may confine the other variables.
        cases = tuple(f for f in replace(statement, claim=own).reading.facts if a not in f[0].variables())
        wide = others = replace(statement, claim=replace(claim, assumptions=kept), cases=cases)
        for gap, room in ((side * (symbols.gen(a) - end), side * (self.at - end)) for end, side in ends):
            if not (is_positive(domain, gap) and is_positive(domain, room)):
                raise Rejected("the range is not shown to hold the domain and the point")
            wide, others = wide.given(gap, ">").given(room, ">"), others.given(room, ">")
        sides, scope = (claim.lhs, claim.rhs), Scope(wide.values, wide.domain)
        if self.smooth:
            formulas = [differentiated(Place(side, scope), name, 1) for side in sides]
            require_continuous(Add((*sides, *formulas)), name, scope)
            return [with_sides(wide, *formulas), others.substitute(a, self.at)]
        require_analytic(Add(sides), name, scope)
        if self.below:
            return [wide.given(self.at - symbols.gen(a), ">")]
        slopes = (Derivative(side, name, number(1)) for side in sides)
        return [with_sides(statement, *slopes), others.substitute(a, self.at)]
