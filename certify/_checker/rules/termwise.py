"""The rule that sums an identity between terms."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_unused
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.rules.telescope import sums_near, with_ends
from certify._checker.terms.forms import Form, Limits, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._records import record


@record
class Termwise:
    """If F(k) = G(k + 1) - G(k) for a <= k <= b, and b >= a - 1, the sum of F over a..b is G(b + 1) - G(a).

    Here a..b is `range`, and G is the sum of the forms in `antidifference`. F is the sum of the summands of
    all the sums whose limits differ from a and b by constants; each is brought to a..b by adding or removing
    single terms. F and G must be regular throughout, since they need not be meromorphic.

    The first premise is the identity of terms, with the unused integer `variable` for k. The second is the
    rest.
    """

    name: ClassVar[str] = "termwise"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Limits
    variable: int
    antidifference: tuple[Form, ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        limits, variable = fields.take("range", algebra.limits), fields.take("variable", algebra.variable)
        return cls(limits, variable, fields.several("antidifference", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        (lo, hi), k, j = self.range, goal.symbols.index, goal.symbols.gen(self.variable)
        rest = self.summed(goal)
        summands = [goal.terms[position].form for position in sums_near(goal, self.range)]
        require_unused(
            goal.domain, self.variable, [Term(form, self.range) for form in (*summands, *self.antidifference)]
        )
        forms = [form.substitute(k, j) for form in (*summands, *self.antidifference)]
        forms += [-form.substitute(k, j + 1) for form in self.antidifference]
        within = goal.domain.releasing(self.variable).where(j - lo, hi - j)
        return [Goal.of(within, map(Term, forms)).require_regular(), rest]

    def summed(self, goal: Goal) -> Goal:
        """What is left of the goal, provided that the identity of terms holds."""
        domain, (lo, hi) = goal.domain, self.range
        require_integer_form(domain, lo, hi)
        require_nonnegative(domain, hi - lo + 1)
        if not (near := sums_near(goal, self.range)):
            raise Rejected("no sum has a range like this one")
        for position in near:
            require_regular(domain.over(lo, hi), goal.terms[position].form)
        for form in self.antidifference:
            require_regular(domain.over(lo, hi + 1), form)
        return with_ends(goal, self.range, near, self.antidifference)
