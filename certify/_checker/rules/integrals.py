"""The rules on sealed integrals."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, pair
from certify._checker.terms.calculus.ends import exact_order, finite_part, require_convergent
from certify._checker.terms.calculus.integrals import (
    composed,
    integrals,
    is_integral,
    opened,
    require_integrable,
)
from certify._checker.terms.calculus.intervals import (
    Interval,
    constant_sign,
    imaginary_part,
    is_real,
    lies_right,
)
from certify._checker.terms.calculus.smooth import (
    derivative_of,
    holds_x,
    parts_of,
    rational_derivative,
    sign_of,
)
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.scope import Scope, Terms
from certify._records import record


def read_interval(fields: Fields, algebra: Algebra, name: str = "range") -> Interval:
    def lower(data: object) -> Poly | str:
        return "-inf" if data == "-inf" else algebra.polynomial(data)

    def upper(data: object) -> Poly | str:
        return "inf" if data == "inf" else algebra.polynomial(data)

    return Interval(*fields.take(name, pair(lower, upper)))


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


@record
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


@record
class Cut:
    """The integral of `integrand` over `range` is the sum of those on both sides of the point `at`.

    The integrand is analytic there, so the finite parts at that point cancel. The goal gains the two, and
    loses the one.
    """

    name: ClassVar[str] = "cut"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Interval
    at: Poly
    integrand: tuple[Form, ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        interval, at = read_interval(fields, algebra), fields.take("at", algebra.polynomial)
        return cls(interval, at, fields.several("integrand", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        terms = [*goal.terms, *(-term for term in integrals(goal.domain, self.range, self.integrand))]
        for part in Interval(self.range.lo, self.at), Interval(self.at, self.range.hi):
            require_no_index(goal.domain, part, self.integrand)
            if not part.rises(goal.domain):
                raise Rejected("the point is not shown to lie inside the range")
            terms += integrals(goal.domain, part, self.integrand)
        return [Goal.of(goal.domain, Scope({}, goal.domain).add(terms))]


@record
class Move:
    """If the integral of f over `range` converges, it is that of f(w) |w'| over the range `to`.

    f is the sum of `integrand`. The rational `map` w is monotone, and takes the ends of the one range to
    those of the other. The goal gains the new integral, and loses the old.
    """

    name: ClassVar[str] = "move"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Interval
    integrand: tuple[Form, ...]
    to: Interval
    map: Rational

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        interval, integrand = read_interval(fields, algebra), fields.several("integrand", algebra.form)
        return cls(
            interval, integrand, read_interval(fields, algebra, "to"), fields.take("map", algebra.rational)
        )

    def premises(self, goal: Goal) -> list[Goal]:
        domain, inside, slope = goal.domain, self.to.inside(goal.domain), rational_derivative(self.map)
        for interval in self.range, self.to:
            require_no_index(domain, interval, (*self.integrand, Form(self.map)))
        old = integrals(domain, self.range, self.integrand)
        require_integrable(domain, self.to, [Form(self.map)])
        direction = sign_of(inside, self.to, slope)
        if not (direction and self.range.rises(domain) and self.to.rises(domain)):
            raise Rejected("the map is not shown to be monotone, or a range to rise")
        for (end, side), (image, its_side) in zip(
            self.to.ends(), self.range.ends()[::direction], strict=True
        ):
            require_convergent(domain, self.integrand, image, its_side)
            gap = self.map**-1 if isinstance(image, str) else self.map - Rational.of(goal.symbols, image)
            if exact_order(domain, gap, end, side)[0] <= 0 or not all(
                is_real(inside, p) for p in gap.factors
            ):
                raise Rejected("the map is not shown to be real, and to take the ends to the ends")
        slope *= Rational.of(goal.symbols, direction)
        forms = [
            each.times(slope)
            for form in self.integrand
            for each in composed(domain, self.range, form, self.to, self.map)
        ]
        terms = [*goal.terms, *(-term for term in old), *integrals(domain, self.to, forms)]
        return [Goal.of(domain, Scope({}, domain).add(terms))]


@record
class Residue:
    """The residue theorem, with Jordan's lemma, for an `integrand` R(x) exp(i c x) on the whole line.

    R is rational and tends to 0, and its divisors are linear. For c > 0, the integral is 2 pi i times the
    residues above the line; for c < 0, minus that times those below. The goal gains this for that.
    """

    name: ClassVar[str] = "residue"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    integrand: Form

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("integrand", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        domain, symbols, form, line = goal.domain, goal.symbols, self.integrand, Interval("-inf", "inf")
        require_no_index(domain, line, [form])
        terms, scope = [*goal.terms, *(-term for term in integrals(domain, line, [form]))], Scope({}, domain)
        (_, powers, phase, sealed), x = parts_of(form), symbols.gen(symbols.point)
        c = imaginary_part(domain, phase.diff(x))
        if not (s := 0 if c is None else constant_sign(domain, c)):
            raise Rejected("the integrand is no wave whose rate is real, constant and of one sign")
        if powers or sealed:
            raise Rejected("the amplitude of the wave is not a rational function")
        require_convergent(domain, [form], "inf", -1)
        i, divisors = s * symbols.root(-(x**0)), [p for p in form.rational.divisors() if p.diff(x)]
        for pole in dict.fromkeys(x - p / p.diff(x).LC for p in divisors):
            sides = [lies_right(domain, symbols.reduce(unit * pole)) for unit in (-i, i)]
            if pole.diff(x) or not any(sides):
                raise Rejected("a divisor is not linear, or its zero is not shown to lie on one side")
            if sides[0]:
                times = scope.rational(2 * symbols.gen(symbols.pi) * i * (x - pole))
                terms += finite_part(domain, [form.times(times)], pole, 1)
        return [Goal.of(domain, scope.add(terms))]
