"""Two series that solve one recurrence of order 2 in a parameter, whose other solutions grow.

Their Casoratian has a recurrence of order 1, and would grow too, so it is 0. They are then proportional, and
their limits give the factor.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational
from certify._checker.door import (
    SEALED,
    Cases,
    Form,
    Goal,
    Have,
    Induct,
    Limit,
    Substitute,
    growth,
    require_dominated,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.series.limits import first_rule
from certify._engine.strategy.series.shifting import directions, recurrence
from certify._engine.strategy.series.summands import Summand, summands, term_with_ratio
from certify._engine.strategy.steps import Search, Step
from certify._records import record


def as_minimal_solutions(search: Search, goal: Goal, summand: Summand) -> Step | None:
    if len(goal.terms) != 2 or len(found := summands(goal.domain, goal.terms)) != 2 or summand != found[0]:
        return None
    rule, first = first_rule(goal, ()), found[0].members[0].form
    n, unit = rule.variable, Form.of(first.rational, [f for f in first.factors() if f[0] is not SEALED])
    for change in directions(goal, summand, n, (1, -1)):
        search.check_time()
        with suppress(Rejected, Failure):
            moved = [(each.term.times(each.multiplier) * unit**-1).changed(change) for each in found]
            for each, form in zip(found, moved, strict=True):
                require_dominated(each.domain.releasing(n).where(*rule.where), form, n)
            if not (operator := recurrence(moved[0], summand, n, 1, 2)) or not operator[0][0]:
                continue
            w = term_with_ratio(operator[0][2] / operator[0][0], n)
            if w and growth(goal.domain.releasing(n), w, n).is_below(0):
                left, right = ((each.members[0].form * unit**-1).changed(change) for each in found)
                return _Pair(search, n, left, -right, operator[0], w).proof(goal, unit)
    return None


@record
class _Pair:
    """The goal is `left` less `right` at N = 0, up to a factor."""

    search: Search
    variable: int
    left: Form
    right: Form
    operator: tuple[Rational, ...]
    weight: Form
    """Times the Casoratian, it is constant."""

    @property
    def n(self) -> Poly:
        return self.left.rational.symbols.gen(self.variable)

    def proof(self, goal: Goal, unit: Form) -> Step:
        rule = self._limit([-unit * form for form in self._crossed(self.n * 0, self.n)])
        proportional, value = rule.premises(goal)
        induction = Induct(self.variable, 1, self.operator, (self.n - 2,))
        provers = {0: lambda search, start: self._first_two(start, unit), 1: self._by_recurrences}
        steps = self.search.plainly().apply(induction, proportional, provers=provers)
        return Step(rule, (steps, self._evaluated(rule, proportional, value)))

    def _limit(self, rest: Sequence[Form]) -> Limit:
        return Limit((), self.variable, (self.n,), tuple(rest))

    def _crossed(self, i: Poly, j: Poly) -> list[Form]:
        """left(i) right(j) - left(j) right(i)."""
        (a, b), (c, d) = (
            [form.substitute(self.variable, x) for x in (i, j)] for form in (self.left, self.right)
        )
        return [a * d, -b * c]

    def _first_two(self, goal: Goal, unit: Form) -> Step:
        """At N = 0 the terms cancel. At N = 1 they are the Casoratian."""

        def casoratian(search: Search, goal: Goal) -> Step:
            start, far = self._crossed(self.n * 0, self.n**0), self._crossed(self.n, self.n + 1)
            rule = self._limit(
                [*(-unit * form for form in start), *(unit * self.weight * form for form in far)]
            )
            one = unit.rational**0
            induction = Induct(self.variable, 1, (-one, one), (self.n - 1,))
            provers = {
                0: lambda search, steady: search.apply(induction, steady, provers={1: self._by_recurrences})
            }
            return search.apply(rule, goal, provers=provers)

        def at_one(search: Search, goal: Goal) -> Step:
            return search.apply(Substitute(self.variable, self.n**0), goal, provers={0: casoratian})

        return self.search.plainly().apply(Cases(self.n, (1,)), goal, provers={1: at_one})

    def _by_recurrences(self, search: Search, goal: Goal, done: int = 0) -> Step:
        if done == 2:
            return search.prove(search, goal)
        form = (self.left, self.right)[done]
        terms = [
            form.substitute(self.variable, self.n + j).times(c) for j, c in enumerate(self.operator) if c
        ]
        rule = Have((self.variable,), (self.n,), tuple(terms[::-1]), ((self.n,),))
        return search.apply(rule, goal, provers={1: partial(self._by_recurrences, done=done + 1)})

    def _evaluated(self, rule: Limit, far: Goal, goal: Goal) -> Step:
        """The limit of `right` may be a series, which must be 1."""
        limit = [term.form for term in rule.limit(far.domain, self.right)]
        if len(limit) != 1 or not limit[0].table(SEALED):
            return self.search.plainly().prove(self.search.plainly(), goal)
        lemma = Have((), tuple(boundaries(goal.domain)), (limit[0], -Form(self.left.rational**0)), ((),))
        return self.search.apply(lemma, goal)
