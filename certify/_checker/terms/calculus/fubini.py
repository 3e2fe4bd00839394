"""When a series may be integrated term by term: if the integrals of its terms' sizes have a finite sum."""

from __future__ import annotations

from functools import cached_property

from certify._checker.algebra.polynomials import Poly, as_integer, substitute
from certify._checker.algebra.rational import Rational, total
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.calculus.ends import exact_order, require_convergent, waves
from certify._checker.terms.calculus.intervals import Interval, is_real
from certify._checker.terms.calculus.smooth import (
    function_of,
    parts_of,
    rational_derivative,
    separated,
    sign_of,
)
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.growth import growth
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.scope import Scope
from certify._records import record


def is_absolutely_summable(domain: Domain, form: Form, index: int) -> bool:
    return growth(domain.releasing(index), form, index).is_below(-1)


@record
class Summand:
    """The sum of `rest` times the `term` c(j) K(j, x), for j from `start` on. All these forms are smooth."""

    domain: Domain
    interval: Interval
    index: int
    start: Poly
    term: Form
    rest: tuple[Form, ...]

    @cached_property
    def inside(self) -> Domain:
        return self.interval.inside(self.domain)

    @cached_property
    def parts(self) -> tuple[Form, Form]:
        """c and K, which holds j only in exponents."""
        c, kernel = separated(self.inside, self.interval, self.term)
        held = [*kernel.powers, kernel.rational, *(a for key in kernel.table(SEALED) for a in key.arguments)]
        if any(self.index in each.variables() for each in held):
            raise Unsupported("a series in an integrand is not one of powers or exponentials")
        return c, kernel

    def _step(self, poly: Poly) -> Poly:
        return substitute(poly, self.index, poly.ring.gens[self.index] + 1) - poly

    def _ratio(self) -> Rational | None:
        """u = K(j + 1, x)/K(j, x), if that is a rational function of x alone."""
        _, powers, phase, _ = parts_of(self.parts[1])
        u = self.term.rational**0
        for base, y in powers.items():
            if (m := as_integer(self._step(y))) is None:
                return None
            u *= base**m
        return None if self._step(phase) else u

    def is_entire(self) -> bool:
        domain, c = self.domain.releasing(self.index), self.parts[0]
        return self._ratio() is not None and growth(domain, c, self.index).factorials < 0

    def is_dominated(self) -> bool:
        """The series of |c| |u|^j is bounded, and rest times the first K is absolutely integrable."""
        if (u := self._ratio()) is None:
            return False
        domain, (c, kernel), ends = self.domain, self.parts, self.interval.ends()
        first = [form * kernel.substitute(self.index, self.start) for form in self.rest]
        if not self.interval.rises(domain) or any(
            waves(domain, form, *end) for form in first for end in ends
        ):
            return False
        is_bounded = all(exact_order(domain, u, *end)[0] >= 0 for end in ends)
        is_small = all(is_real(self.inside, p) for p in u.factors) and self._sign(u**0 - u**2) > 0
        if not (
            (is_bounded and self.is_entire()) or (is_small and is_absolutely_summable(domain, c, self.index))
        ):
            return False
        for end in ends:
            require_convergent(domain, first, *end)
        return True

    def is_monotone(self) -> bool:
        """Whether |K(j + 1, x)/K(j, x)| rises in x for all j, or falls for all.

        A series that converges absolutely for almost all x then does for all, and a geometric ratio that is
        at most 1 in size is below 1.
        """
        (_, powers, phase, _), symbols = parts_of(self.parts[1]), self.domain.symbols
        rates = [rational_derivative(b) / b * Rational.of(symbols, self._step(y)) for b, y in powers.items()]
        rates.append(Rational.of(symbols, self._step(phase).diff(symbols.gen(symbols.point))))
        return bool(self._sign(total(symbols, rates)))

    def has_one_sign(self) -> bool:
        """Whether each term, up to a constant factor, is >= 0, and the rest is almost nowhere 0."""
        scope = Scope({}, self.inside)
        outer, inner = separated(
            self.inside, self.interval, scope.as_form([*map(Term, self.rest)], "an integrand")
        )
        scope.invert([Term(outer.times(inner.rational))])
        whole = separated(self.inside, self.interval, inner * self.parts[1])[1]
        _, powers, phase, sealed = parts_of(whole)
        symbols = self.domain.symbols
        factors = [
            (Rational.of(symbols, p), symbols.ring(e)) for p, e in whole.rational.factorized().factors.items()
        ]
        return (
            is_real(self.inside, phase)
            and all(self._keeps_its_sign(base, y) for base, y in (*factors, *powers.items()))
            and all(
                self._sign(u := key.arguments[-1]) and self._is_signed(function_of(key), u) for key in sealed
            )
        )

    def _keeps_its_sign(self, base: Rational, y: Poly) -> bool:
        if not all(is_real(self.inside, poly) for poly in (y, *base.factors)):
            return False
        s = self._sign(base)
        return s > 0 or self.domain.is_integer(y if s else y / 2)

    def _is_signed(self, function: str, u: Rational) -> bool:
        if function == "log":
            return self._sign(u) > 0 and bool(self._sign(u - u**0))
        return function in ("atan", "asin")

    def _sign(self, value: Rational) -> int:
        return sign_of(self.inside, self.interval, value)
