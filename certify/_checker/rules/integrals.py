"""The rules on sealed integrals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, pair
from certify._checker.terms.calculus.ends import finite_part
from certify._checker.terms.calculus.integrals import integrals, is_integral, opened, require_integrable
from certify._checker.terms.calculus.intervals import Interval
from certify._checker.terms.calculus.smooth import derivative_of, holds_x
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.scope import Scope, Terms


def read_interval(fields: Fields, algebra: Algebra) -> Interval:
    def lower(data: object) -> Poly | str:
        return "-inf" if data == "-inf" else algebra.polynomial(data)

    def upper(data: object) -> Poly | str:
        return "inf" if data == "inf" else algebra.polynomial(data)

    return Interval(*fields.take("range", pair(lower, upper)))


def require_no_index(domain: Domain, interval: Interval, forms: Iterable[Form]) -> None:
    k = domain.symbols.index
    if any(k in form.variables() for form in forms) or any(end.degree(k) > 0 for end, _ in interval.finite()):
        raise Rejected("the step must be free of the index")


def integrand_of(goal: Goal, interval: Interval) -> tuple[list[Form], Terms]:
    """The terms that are a multiple of one integral over this range, as its integrand; and the others."""
    forms, others = list[Form](), list[Term]()
    for term in goal.terms:
        keys = [key for key in term.form.table(SEALED) if is_integral(key)]
        times = term.form * Form.of(term.form.rational**0, [(SEALED, key, -1) for key in keys[:1]])
        if keys and not term.limits and not holds_x(times) and not any(map(is_integral, times.table(SEALED))):
            own, parts = opened(goal.domain, keys[0])
            if own == interval:
                forms += [times * part for part in parts]
                continue
        others.append(term)
    return forms, others


@dataclass(frozen=True)
class Antiderivative:
    """If the integrals over `range` have the integrand f = G' + r, they are [G] plus the integral of r.

    G, the sum of `antiderivative`, is analytic inside the range, so it has no jump. [G] is its finite part at
    the upper end less that at the lower. r is the sum of `rest`.

    The first premise is f - G' - r = 0 for almost all x inside. As all three are continuous, it then holds at
    each. The second is the goal that is left.
    """

    name: ClassVar[str] = "antiderivative"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Interval
    antiderivative: tuple[Form, ...] = ()
    rest: tuple[Form, ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        interval = read_interval(fields, algebra)
        return cls(
            interval, fields.several("antiderivative", algebra.form), fields.several("rest", algebra.form)
        )

    def premises(self, goal: Goal) -> list[Goal]:
        domain, inside = goal.domain, self.range.inside(goal.domain)
        require_no_index(domain, self.range, (*self.antiderivative, *self.rest))
        require_integrable(domain, self.range, self.antiderivative)
        forms, left = integrand_of(goal, self.range)
        forms += [-form for form in (*derivative_of(inside, self.antiderivative), *self.rest)]
        for end, side in self.range.ends():
            left += [
                term if side < 0 else -term for term in finite_part(domain, self.antiderivative, end, side)
            ]
        left += integrals(domain, self.range, self.rest)
        pointwise = Goal.of(inside, Scope({}, inside).add(map(Term, forms))).require_regular()
        return [pointwise, Goal.of(domain, Scope({}, domain).add(left))]


@dataclass(frozen=True)
class Cut:
    """The integrals over `range` are split `at` a point inside it, where their integrands are analytic."""

    name: ClassVar[str] = "cut"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Interval
    at: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(read_interval(fields, algebra), fields.take("at", algebra.polynomial))

    def premises(self, goal: Goal) -> list[Goal]:
        forms, terms = integrand_of(goal, self.range)
        for part in Interval(self.range.lo, self.at), Interval(self.at, self.range.hi):
            require_no_index(goal.domain, part, ())
            if not part.rises(goal.domain):
                raise Rejected("the point is not shown to lie inside the range")
            terms += integrals(goal.domain, part, forms)
        return [Goal.of(goal.domain, Scope({}, goal.domain).add(terms))]


@dataclass(frozen=True)
class Apart:
    """If the forms in `part` add up to 0, the goal may be multiplied by a form that is not 0, and lose them.

    The premises are the part, and `times` the goal less the part. A part that is true whatever the assumed
    equations say can be proved by induction, which drops them.
    """

    name: ClassVar[str] = "apart"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    times: Form
    part: tuple[Form, ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("times", algebra.form), fields.several("part", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        domain, scope = goal.domain, Scope({}, goal.domain)
        require_no_index(domain, Interval("-inf", "inf"), (self.times, *self.part))
        scope.invert([Term(self.times)])
        for form in self.part:
            require_regular(domain, form)
        terms = [Term(term.form * self.times, term.limits) for term in goal.terms]
        terms += [Term(-form) for form in self.part]
        return [Goal.of(domain, map(Term, self.part)), Goal.of(domain, scope.add(terms))]
