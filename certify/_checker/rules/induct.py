"""Induction, and the rule that prepares powers for it."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra import linear
from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, integer, many, pair, row
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.power import POWERS
from certify._records import record

MAX_ORDER = 100
"""Of a recurrence, and the most forms in `start`."""


@record
class Neighbour:
    """A further term of a recurrence: `times` g(n + steps d), with other variables moved by their offsets."""

    steps: int
    offsets: tuple[tuple[int, int], ...]
    times: Form


@record
class Induct:
    """If c_0 g(n) + ... + c_r g(n + r d) = 0 and c_r is not 0, then g(n + r d) is 0 when the others are.

    The direction d is 1 or -1, and the region must end on the side that it comes from. The recurrence
    gives g at the points where every form in `start` is >= 0; their r predecessors must lie in the
    region. Each other point is an initial value. The branches are these, form by form, and then the
    recurrence.

    An assumption on n other than the region might not hold at a predecessor, so all such are dropped.

    `neighbours` add further predecessors, with regular forms as coefficients. They come before n + r d and
    lie in the region, whose end in n must not depend on the variables that they move.
    """

    name: ClassVar[str] = "induct"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    variable: int
    direction: int
    recurrence: tuple[Rational, ...]
    start: tuple[Poly, ...]
    neighbours: tuple[Neighbour, ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        offsets = many(pair(algebra.variable, integer))
        return cls(
            fields.take("variable", algebra.variable),
            fields.take("direction", integer),
            fields.take("recurrence", many(algebra.rational, MAX_ORDER + 1)),
            fields.take("start", many(algebra.polynomial, MAX_ORDER)),
            tuple(
                Neighbour(*each) for each in fields.several("neighbours", row(integer, offsets, algebra.form))
            ),
        )

    def premises(self, goal: Goal) -> list[Goal]:
        symbols, variable = goal.symbols, self.variable
        require_integer_variable(goal.domain, variable)
        require_integer_form(goal.domain, *self.start)
        if abs(self.direction) != 1:
            raise Rejected("the direction must be 1 or -1")
        if len(self.recurrence) < 2 or not self.recurrence[-1]:
            raise Rejected("a recurrence needs two coefficients, and the last must not be 0")
        if any(c.divisors() or symbols.index in c.variables() for c in self.recurrence):
            raise Rejected("the coefficients must be polynomials that are free of the index")
        moved = {other for each in self.neighbours for other, _ in each.offsets}
        domain = goal.domain.without_facts_on({variable, *moved})
        goal = Goal(domain, goal.terms).require_regular()
        if not any(
            bound[variable] * self.direction > 0 and not any(bound[v] for v in moved)
            for bound in domain.region
        ):
            raise Rejected("the region has no first point in this direction")

        n, reach = symbols.gen(variable), (len(self.recurrence) - 1) * self.direction
        step = domain.where(*self.start).substitute(variable, n + reach)
        _require_within(step, domain)
        require_nonzero(step, self.recurrence[-1].factors)
        terms = [
            Term(term.form.times(c), term.limits)
            for j, c in enumerate(self.recurrence)
            if c
            for term in (each.substitute(variable, n + j * self.direction) for each in goal.terms)
        ]
        terms += [term for each in self.neighbours for term in self._neighbour(each, goal, step)]
        initial = [goal.where(*self.start[:i], -form - 1) for i, form in enumerate(self.start)]
        return [*initial, Goal.of(step, terms)]

    def _neighbour(self, neighbour: Neighbour, goal: Goal, step: Domain) -> list[Term]:
        symbols, domain, terms = goal.symbols, goal.domain, list(goal.terms)
        if not 0 <= neighbour.steps < len(self.recurrence) - 1 or self.variable in dict(neighbour.offsets):
            raise Rejected("a neighbour must come before the point that the recurrence gives")
        if symbols.index in neighbour.times.variables():
            raise Rejected("the coefficients must be free of the index")
        require_regular(step, neighbour.times)
        for variable, offset in (*neighbour.offsets, (self.variable, neighbour.steps * self.direction)):
            require_integer_variable(domain, variable)
            domain = domain.substitute(variable, symbols.gen(variable) + offset)
            terms = [term.substitute(variable, symbols.gen(variable) + offset) for term in terms]
        _require_within(step, domain)
        return [Term(term.form * neighbour.times, term.limits) for term in terms]


def _require_within(part: Domain, whole: Domain) -> None:
    if not all(linear.implies(part.region, bound) for bound in whole.region):
        raise Rejected("the recurrence reaches back to a point outside the region")


@record
class Parametrize:
    """In the bases of powers, the integer variable n becomes the new free variable t.

    With integer exponents, and bases that are not 0 at t = n, the goal is continuous in t there. So it is
    enough that it holds for almost all t.
    """

    name: ClassVar[str] = "parametrize"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    variable: int

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variable", algebra.variable))

    def premises(self, goal: Goal) -> list[Goal]:
        symbols = goal.symbols
        require_integer_variable(goal.domain, self.variable)
        if any(symbols.parameter in term.form.variables() for term in goal.terms):
            raise Rejected("the parameter is in use")
        terms = []
        for term in goal.terms:
            factors = [factor for factor in term.form.factors() if factor[0] is not POWERS]
            for base, exponent in term.form.powers.items():
                if self.variable in base.variables() and not goal.domain.is_integer(exponent):
                    raise Rejected("the variable is in the base of a power that has a branch cut")
                factors.append(
                    (POWERS, base.substitute(self.variable, symbols.gen(symbols.parameter)), exponent)
                )
            terms.append(Term(Form.of(term.form.rational, factors), term.limits))
        return [Goal.of(goal.domain, terms).require_regular()]
