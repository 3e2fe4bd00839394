"""A power series along a ray that starts at its centre, inside its disc, or at its singular point."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.rational import Rational
from certify._checker.domains.signs import is_never_integer
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, power
from certify._checker.terms.germs.algebra import Expansion
from certify._checker.terms.germs.laurent import Laurent
from certify._checker.terms.growth import growth, limit_without_harmonics
from certify._checker.terms.kinds.gamma import GAMMAS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.scope import Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Call, Div, Expr, Hyper, Mul, Name, number

if TYPE_CHECKING:
    from certify._checker.terms.germs.power_series import PowerSeries

_START = Name("#start")


def expansion(series: PowerSeries) -> Expansion:
    germs, rays = series.germs, series.germs.rays
    u, edge = rays.expansion(series.argument).trimmed(), series.edge()
    if u.start < 0:
        raise Unsupported("the argument of a series is infinite where its variable is 0")
    if u.start > 0:
        return germs.plain(_composed(series.value, u))
    start = germs.scope.as_rational(u[0], "an argument")
    regular = _composed(cache(lambda i: _taylor(series, start, i)), Laurent(germs.scope, 1, u.__getitem__))
    if edge is None or is_small(germs.scope.domain, edge(start) - start**0):
        return germs.plain(regular)
    exponent, first = singular_part(series)
    offset, unit = rays.power(edge(series.argument), exponent)
    known = rays.expansion(edge(series.argument)).trimmed().start

    def factor(m: int) -> Terms:
        if m >= known:
            raise Unsupported("only the first term of a series' singular part is known")
        return [] if m else first

    return germs.collected([*germs.plain(regular).items(), (offset, unit * Laurent(germs.scope, 0, factor))])


def _composed(coefficient: Callable[[int], Terms], u: Laurent) -> Laurent:
    """The sum of coefficient(k) u^k, where u has only positive powers."""
    scope, powers = u.scope, [Laurent.monomial(u.scope, u.scope.multiply([]))]

    def parts(m: int) -> Iterator[Terms]:
        for k in range(m // u.start + 1):
            if k == len(powers):
                powers.append(powers[-1] * u)
            if powers[k][m]:
                yield scope.multiply([coefficient(k), powers[k][m]])

    return Laurent(scope, 0, lambda m: scope.add(term for part in parts(m) for term in part))


def _taylor(series: PowerSeries, start: Rational, i: int) -> Terms:
    """The derivative of order i over i!, term by term. At the singular point, by Abel's theorem."""
    if (hyper := series.hyper) is None:
        raise Unsupported("the argument of a series does not vanish where its variable does")

    def raised(parameters: tuple[Expr, ...]) -> tuple[Expr, ...]:
        return tuple(Add((a, number(i))) for a in parameters)

    value: Expr = Div(
        Hyper(raised(hyper.upper), raised(hyper.lower), _START), Call("factorial", (number(i),))
    )
    for a in hyper.upper:
        value = Mul((value, Call("poch", (a, number(i)))))
    for b in hyper.lower:
        value = Div(value, Call("poch", (b, number(i))))
    scope = series.germs.scope
    return Translator().value(value, replace(scope, values={**scope.values, _START.name: start}))


def singular_part(series: PowerSeries) -> tuple[Poly, Terms]:
    """s and B, where the ray starts at the singular point and the sum is analytic plus B v^s (1 + O(v)).

    v is 1 - u/u(0). A recurrence of order 1 makes that point a regular singular one, and the only one but 0.
    So by Darboux's theorem the term a(k) u(0)^k is asymptotic to B k^(-s - 1)/gamma(-s).
    """
    scope, edge = series.germs.scope, series.edge()
    start = scope.as_rational(series.germs.rays.expansion(series.argument)[0], "an argument")
    if edge is None or not start or len(series.recurrence) != 2 or edge(start):
        raise Unsupported("the argument of a series starts outside its disc")
    k = scope.symbols.gen(series.k)
    far = replace(scope, domain=scope.domain.releasing(series.k).where(k))
    form: Form = far.as_form(series.at(k, far), "the term of a series") * power(start, k)
    size = growth(scope.domain, form, series.k)
    if not (
        form.holds_only(GAMMAS, POWERS) and size.is_level and is_never_integer(scope.domain, size.degree)
    ):
        raise Unsupported("a series may have a logarithm at its singular point")
    first = limit_without_harmonics(scope.domain, form, series.k) * scope.gamma(size.degree + 1)
    scope.require_regular(first)
    return -size.degree - 1, scope.terms(first)
