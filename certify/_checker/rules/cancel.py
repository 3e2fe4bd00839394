"""The rule that closes a goal without sums."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.rational import Rational
from certify._checker.domains.elimination import Using, is_zero_sum
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, pair
from certify._checker.terms.forms import Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.similar import classes, expanded
from certify._records import record


@record
class Cancel:
    """Regular terms r_1 T, ..., r_m T add up to 0 if the rational functions r_i do. Every class must."""

    name: ClassVar[str] = "cancel"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    using: Using = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.several("using", pair(algebra.variable, algebra.polynomial)))

    def premises(self, goal: Goal) -> list[Goal]:
        if any(term.limits for term in goal.terms):
            raise Rejected("a sum is left")
        for ratios in similar_terms(with_lowest_harmonics(goal)):
            if not is_zero_sum(goal.domain, list(ratios.values()), self.using):
                raise Rejected("the terms do not cancel")
        return []


def similar_terms(goal: Goal) -> list[dict[int, Rational]]:
    """For each class, its terms' positions and the r_i, where T is the Gammas and powers of the first."""
    found = []
    for members in classes(goal.domain, [term.form for term in goal.terms]):
        nonzero = {position: ratio for position, ratio in members.items() if ratio}
        if nonzero:
            first = min(nonzero)
            scale = goal.terms[first].form.rational / nonzero[first]
            found.append({position: ratio * scale for position, ratio in nonzero.items()})
    return found


def with_lowest_harmonics(goal: Goal) -> Goal:
    """The same sum of closed terms as a meromorphic function. Their rational parts need not be regular."""
    return Goal(goal.domain, tuple(map(Term, expanded(goal.domain, [term.form for term in goal.terms]))))
