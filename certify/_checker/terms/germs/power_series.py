"""A power series in a rational function, and the differential equation that its recurrence gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from certify._checker.algebra.polynomials import Poly, as_integer, coefficients, substitute
from certify._checker.algebra.rational import Rational
from certify._checker.domains.cuts import lies_in_the_unit_disc
from certify._checker.domains.domain import irreducibles
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.sizes import is_above_zero
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.definitions import definition_of
from certify._checker.terms.germs.algebra import Atom, Germ, Germs
from certify._checker.terms.germs.values import expansion
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Expr, Hyper

INDEX = "#index"
MAX_DEGREE = 16


class Evaluator(Translator):
    """It writes out a named polynomial or sequence of a constant degree."""

    def value(self, expr: Expr, scope: Scope) -> Terms:
        if isinstance(expr, Call) and (formula := written_out(expr, scope)) is not None:
            return self.value(formula, scope)
        return super().value(expr, scope)


def written_out(call: Call, scope: Scope) -> Expr | None:
    if not ((definition := definition_of(call)) and definition.is_sealed and definition.parameters[0] == "n"):
        return None
    degree = as_integer(Evaluator().polynomial(call.arguments[0], scope))
    if degree is None or abs(degree) > MAX_DEGREE:
        return None
    if degree < 0:  # The function may not exist there, and an empty sum says nothing of its arguments.
        Evaluator().require_defined(call, scope)
    return Evaluator().meaning(call, scope)


@dataclass
class PowerSeries:
    """The sum of a(k) u^k over k >= 0. Its moment j has k^j besides."""

    germs: Germs
    coefficient: Expr
    """a, in the name `INDEX`. It is constant along the rays."""
    argument: Rational
    hyper: Hyper | None
    """As it was written, if so."""
    recurrence: Sequence[Poly] = ()
    """The sum of p_i(k) a(k + i) is 0 for k >= 0."""
    k: int = -1
    doubt: Unsupported | None = None
    """Why its terms do not show that it converges. Then its recurrence must."""
    _values: dict[int, Terms] = field(default_factory=dict)

    def at(self, index: Poly, scope: Scope) -> Terms:
        return Evaluator().value(self.coefficient, scope.bind(INDEX, index))

    def value(self, m: int) -> Terms:
        if m not in self._values:
            self._values[m] = self.at(self.germs.scope.symbols.ring(m), self.germs.scope)
        return self._values[m]

    def premise(self) -> Goal:
        """That the recurrence holds."""
        scope = self.germs.scope
        k = scope.symbols.gen(self.k)
        scope = replace(scope, domain=scope.domain.releasing(self.k).where(k))
        parts = (
            [scope.terms(scope.rational(p)), self.at(k + i, scope)]
            for i, p in enumerate(self.recurrence)
            if p
        )
        return Goal.of(
            scope.domain, scope.add(t for part in parts for t in scope.multiply(part))
        ).require_regular()

    def require_convergent(self) -> None:
        """By Poincare's theorem, if the equation's leading coefficient has no zero in the disc up to u.

        That coefficient must not be 0 at 0. Each of its factors is 1 + c u^g or 1 + b u + c u^2.
        """
        if self.doubt is None:
            return
        rays, rational = self.germs.rays, self.germs.scope.rational
        domain, leading, x = rays.actual.domain, self._equation()[-1], rays.symbols.index
        k = rays.symbols.gen(self.k)
        self.at(k, replace(rays.scope, domain=rays.scope.domain.releasing(self.k).where(k)))
        if 0 not in leading:
            raise self.doubt
        require_nonzero(domain, [leading[0]])
        for factor in irreducibles(sum(c * rays.symbols.gen(x) ** e for e, c in leading.items())):
            table = coefficients(factor, (x,))
            terms = [
                rational(c) / rational(table[(0,)]) * self.argument**e for (e,), c in sorted(table.items())
            ]
            if len(terms) > 1 and not (
                lies_in_the_unit_disc(domain, terms[-1], rays.unreal)
                and (len(terms) == 2 or (sorted(table) == [(0,), (1,), (2,)] and self._has_far_zeros(*terms)))
            ):
                raise self.doubt

    def _has_far_zeros(self, one: Rational, b: Rational, c: Rational) -> bool:
        """Of 1 + b y + c y^2 with |c| < 1. They have the same size if 4 c/b^2 > 1. Else by Schur's test."""
        domain = self.germs.rays.actual.domain
        return is_above_zero(domain, (c + c + c + c) / b**2 - one) or all(
            is_above_zero(domain, one + c + each) for each in (b, -b)
        )

    def moment(self, j: int) -> Germ:
        """Only the sum itself is ever expanded."""
        atom = Atom(partial(self._rate, j), self.germs.powers_of(partial(expansion, self)))
        return self.germs.atom((self.coefficient, self.argument, j), atom)

    def _equation(self) -> list[dict[int, Poly]]:
        """For each moment, its coefficient in the sum of u^(r - i) p_i(k - i) a(k) u^k, by powers of u."""
        last, k = len(self.recurrence) - 1, self.germs.scope.symbols.gen(self.k)
        tables = [
            coefficients(substitute(p, self.k, k - i), (self.k,)) for i, p in enumerate(self.recurrence)
        ]
        order = max((j for table in tables for (j,) in table), default=0)
        if not order:
            raise Rejected("the recurrence of a series must hold its index")
        return [{last - i: t[(j,)] for i, t in enumerate(tables) if (j,) in t} for j in range(order + 1)]

    def edge(self) -> Callable[[Rational], Rational] | None:
        """v(u) = 1 + (d/c) u^g, if the equation's leading coefficient is c u^m + d u^(m + g). None for c u^m.

        The sum, which converges somewhere, is analytic wherever v is off the cut, since that set is
        star-shaped and holds no singular point but 0. It is also analytic where u moves straight out from 0,
        since it converges at the end of the ray. Then there is no need of v.
        """
        rays, rational = self.germs.rays, self.germs.scope.rational
        (m, c), *others = sorted(self._equation()[-1].items())
        require_nonzero(rays.scope.domain, [c])
        if not others or (rays.degree(self.argument) or 0) > 0:
            return None
        (n, d), *more = others

        def v(u: Rational) -> Rational:
            return rational(1) + rational(d) / rational(c) * u ** (n - m)

        if more or not rays.is_off_the_cut(v(self.argument)):
            raise Unsupported(
                "the argument of a series is not shown to stay off its branch cut, on the way from 0"
            )
        return v

    def _rate(self, j: int) -> Germ:
        germs = self.germs
        higher = self.moment(j + 1) if j + 2 < len(self._equation()) else self._highest()
        rate = germs.rational(germs.rays.rate(self.argument))
        return germs.multiply(rate, higher, germs.formal_inverse(self.moment(j)))

    def _highest(self) -> Germ:
        """The recurrence times u^(k + r), summed over k >= 0, lacks the terms below i of each p_i."""
        germs, rational, u = self.germs, self.germs.scope.rational, self.argument
        *lower, leading = (
            germs.add(germs.rational(rational(c) * u**e) for e, c in row.items()) for row in self._equation()
        )
        parts = [germs.multiply(c, self.moment(j), germs.rational(rational(-1))) for j, c in enumerate(lower)]
        last = len(self.recurrence) - 1
        for i, p in enumerate(self.recurrence):
            for m in range(i):
                weight = rational(substitute(p, self.k, p.ring(m - i))) * u ** (last - i + m)
                parts.append(germs.multiply(germs.rational(weight), germs.constant(self.value(m))))
        return germs.multiply(germs.add(parts), germs.formal_inverse(leading))
