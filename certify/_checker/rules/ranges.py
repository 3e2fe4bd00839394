"""Rules on the range of a sum."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, as_integer, slope
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.terms.forms import Form, Limits, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import MAX_FORMS
from certify._records import record


def _require_sum_over(goal: Goal, limits: Limits) -> None:
    if all(term.limits != limits for term in goal.terms):
        raise Rejected("no sum has this range")


@record
class Split:
    """For lo <= c <= hi + 1, each sum over lo..hi is the one over lo..c - 1 plus the one over c..hi."""

    name: ClassVar[str] = "split"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Limits
    at: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("range", algebra.limits), fields.take("at", algebra.polynomial))

    def premises(self, goal: Goal) -> list[Goal]:
        (lo, hi), domain = self.range, goal.domain
        _require_sum_over(goal, self.range)
        require_integer_form(domain, self.at)
        require_nonnegative(domain, self.at - lo)
        require_nonnegative(domain, hi + 1 - self.at)
        halves = [(lo, self.at - 1), (self.at, hi)]
        terms = (
            Term(term.form, limits)
            for term in goal.terms
            for limits in (halves if term.limits == self.range else [term.limits])
        )
        return [Goal.of(domain, terms)]


@record
class Reindex:
    """Summing F(k) over lo..hi is summing F(k + c) over lo - c..hi - c, or F(c - k) over c - hi..c - lo.

    It changes the sums with this range whose Gammas and powers are exactly those of `term`.
    """

    name: ClassVar[str] = "reindex"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Limits
    term: Form
    index: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        limits, term = fields.take("range", algebra.limits), fields.take("term", algebra.term)
        return cls(limits, term, fields.take("index", algebra.polynomial))

    def premises(self, goal: Goal) -> list[Goal]:
        (lo, hi), k = self.range, goal.symbols.index
        sign = slope(self.index, k)
        c = self.index - sign * goal.symbols.gen(k)
        require_integer_form(goal.domain, c)
        if abs(sign) != 1:
            raise Rejected("the new index must be the old one, shifted or reflected")
        chosen = [term.limits == self.range and term.form.bare() == self.term for term in goal.terms]
        if not any(chosen):
            raise Rejected("no sum has this range and this term")
        limits = (lo - c, hi - c) if sign == 1 else (c - hi, c - lo)
        terms = (
            Term(term.form.substitute(k, self.index), limits) if changes else term
            for term, changes in zip(goal.terms, chosen, strict=True)
        )
        return [Goal.of(goal.domain, terms)]


@record
class WriteOut:
    """A sum with a fixed number of terms is those terms. Short sums are written out without this rule."""

    name: ClassVar[str] = "write_out"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls()

    def premises(self, goal: Goal) -> list[Goal]:
        counts = [as_integer(term.limits[1] - term.limits[0] + 1) for term in goal.terms if term.limits]
        if not any(count is not None and count <= MAX_FORMS for count in counts):
            raise Rejected(f"no sum has a fixed number of terms, up to the limit of {MAX_FORMS}")
        return [Goal.of(goal.domain, goal.terms, MAX_FORMS)]
