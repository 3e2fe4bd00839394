"""The rule that takes the limit of a terminating q-identity."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.polynomials import slope
from certify._checker.algebra.twins import split_base
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, many, pair
from certify._checker.terms.forms import Form, Limits, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.qproduct import QPRODUCTS, QProduct, level
from certify._checker.terms.qseries import endless_sum_of
from certify._checker.terms.scope import Scope, Terms
from certify._records import record

LOWEST_EXPONENT = -1_000


@record
class Tannery:
    """If `sums` and `terms` add up to 0 for each value N >= 0 of the `variable`, so do their limits.

    N may stand only in limits that it takes to infinity, and in factors E(u q^L; p)^e where L grows with N
    and is bounded below wherever the factor is not 0. The values of such a factor are among those of a
    sequence that tends to 1, so they are bounded. The other factors make a series that converges absolutely.
    By Tannery's theorem, that series is the limit of the sum.

    The premises are the identity for N >= 0, and the goal less its limit.
    """

    name: ClassVar[str] = "tannery"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    variable: int
    sums: tuple[tuple[Form, Limits], ...]
    terms: tuple[Form, ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        variable = fields.take("variable", algebra.variable)
        sums = fields.take("sums", many(pair(algebra.form, algebra.limits)))
        return cls(variable, sums, fields.several("terms", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        identity = self.identity(goal.domain)
        rest = Scope({}, goal.domain).add([*goal.terms, *(-term for term in self.limit(goal.domain))])
        return [Goal.of(identity.domain, identity.terms), Goal.of(goal.domain, rest)]

    def identity(self, domain: Domain) -> Goal:
        symbols = domain.symbols
        require_integer_variable(domain, self.variable)
        along = domain.releasing(self.variable).where(symbols.gen(self.variable))
        terms = (*(Term(*each) for each in self.sums), *map(Term, self.terms))
        if symbols.base is None or any(symbols.parameter in term.variables() for term in terms):
            raise Rejected("there must be a base, and the terms must be free of the parameter")
        if any(symbols.index in form.variables() for form in self.terms):
            raise Rejected("a term that is no sum must be free of the index")
        for _, (lo, hi) in self.sums:
            require_integer_form(domain, lo, hi)
            require_nonnegative(along, hi - lo + 1)
        return Goal(along, terms).require_regular()

    def limit(self, domain: Domain) -> Terms:
        """Of the terms of `identity`."""
        identity, outside, n = self.identity(domain), domain.releasing(self.variable), self.variable
        found: Terms = []
        for term in identity.terms:
            form = self._steady_part(term.domain(identity.domain), term.form)
            if term.limits is None:
                found.append(Term(form))
                continue
            slopes = [slope(limit, n) for limit in term.limits]
            if slopes[0] > 0 or slopes[1] < 0 or not any(slopes):
                raise Rejected("a range must grow with the variable, at one end or both")
            lo, hi = (None if rate else limit for rate, limit in zip(slopes, term.limits, strict=True))
            require_regular(outside.over(lo, hi), form)
            found += endless_sum_of(outside, form, lo, hi)
        return list(Goal(outside, tuple(found)).require_regular().terms)

    def _steady_part(self, domain: Domain, form: Form) -> Form:
        """Without the factors that tend to 1."""
        n = self.variable
        moving = [
            (QPRODUCTS, key, -e)
            for key, e in form.table(QPRODUCTS).items()
            if self._tends_to_one(domain, key, e)
        ]
        if n in (steady := form * Form.of(form.rational**0, moving)).variables():
            raise Rejected("a factor is not shown to be bounded and to tend to 1")
        return steady

    def _tends_to_one(self, domain: Domain, key: QProduct, e: int) -> bool:
        """And is bounded. Above the line, E(p^z; p) is 0 for all integers z <= 0."""
        n, k, (u, exponent), z = self.variable, domain.symbols.index, split_base(key[0]), level(key)
        own = sum(domain.symbols.gen(v) * slope(exponent, v) for v in (n, k))
        is_bounded = domain.implies(own - LOWEST_EXPONENT) or (
            e > 0 and z is not None and domain.is_integer(z)
        )
        return u.variables().isdisjoint((n, k)) and slope(exponent, n) > 0 and is_bounded
