"""Positive powers of a q-series S(r, R), the sum over t >= 0 of r(t) R(0) R(1) ... R(t - 1).

The *weight* r and the *ratio* R are rational functions of K = q^t, and r may hold t too. This t is bound.
Like a sealed factor, the series counts as a constant in identities of meromorphic functions.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache
from typing import Any, NamedTuple

from certify._checker.algebra.polynomials import Poly, coefficients, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.substitution import Substitution
from certify._checker.algebra.symbols import Symbols
from certify._checker.algebra.twins import base_power
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.kinds.base import Factor, Kind


class QSeries(NamedTuple):
    weight: Rational
    ratio: Rational


class QSeriesKind(Kind[QSeries, int]):
    name = "qseries"
    layout = ("rational", "rational", "multiplicity")

    def from_entry(self, symbols: Symbols, *entry: Any) -> list[Factor]:
        if symbols.base is None:
            raise Rejected("a q-series needs a base")
        return [(self, QSeries(*entry[:2]), entry[2])]

    def entry(self, key: QSeries, e: int) -> tuple[Any, ...]:
        return *key, e

    def variables(self, key: QSeries, e: int) -> frozenset[int]:
        symbols = key.weight.symbols
        bound = {symbols.parameter, symbols.twins[symbols.parameter]}
        return (key.weight.variables() | key.ratio.variables() | {symbols.base}) - bound

    def substitute(self, symbols: Symbols, key: QSeries, e: int, change: Substitution) -> list[Factor]:
        return [(self, _changed(key, change), e)]

    def as_rational(self, symbols: Symbols, key: QSeries, e: int) -> Rational | None:
        return None if e < 0 or all(key) else key.weight.substitute(symbols.parameter, symbols.ring.zero) ** e

    def require_regular(self, domain: Domain, key: QSeries, e: int, at: Substitution) -> None:
        if e < 0:
            raise Unsupported("a sum in a divisor is outside the supported class")
        _require_regular(domain, _changed(key, at))


QSERIES = QSeriesKind()


def _changed(key: QSeries, change: Substitution) -> QSeries:
    symbols = key.weight.symbols
    if {symbols.base, symbols.parameter} & change.values.keys() or any(
        symbols.parameter in variables(value) for value in change.values.values()
    ):
        raise Unsupported("a q-series cannot follow this substitution")
    return QSeries(*map(change.rational, key))


@lru_cache(maxsize=5_000)
def _require_regular(domain: Domain, key: QSeries) -> None:
    require_terms(domain, *key)
    if not falls(domain, key):
        raise Unsupported("a q-series is not shown to converge")


def each_term(domain: Domain) -> Domain:
    """With every t >= 0."""
    t = domain.symbols.parameter
    return domain.releasing(t).over(domain.symbols.ring.zero, None, t)


def require_terms(domain: Domain, *parts: Rational) -> None:
    """Each has a value at every t >= 0."""
    require_nonzero(each_term(domain), (divisor for part in parts for divisor in part.divisors()))


def falls(domain: Domain, key: QSeries, also: Collection[int] = ()) -> bool:
    """Whether the terms fall geometrically; and uniformly while the twins in `also` are near 0."""
    if not all(key):
        return True
    order, rate = eventual_ratio(domain, key, also)
    is_in_the_disc = is_small(domain, base_power(domain.symbols, 1))
    return is_in_the_disc and order >= 0 and (order > 0 or not rate or is_small(domain, rate))


def eventual_ratio(domain: Domain, key: QSeries, also: Collection[int] = ()) -> tuple[int, Rational]:
    """(s, c), where the terms are at most a power of t times a product of factors K^s (c + O(K))."""
    symbols, t = domain.symbols, domain.symbols.parameter
    twins, twin = (symbols.twins[t], *also), symbols.gen(symbols.twins[t])
    mixed = [divisor for divisor in key.weight.divisors() if any(divisor.degree(each) for each in twins)]
    if any(poly.degree(t) for poly in (*key.ratio.factors, *mixed)):
        raise Unsupported("the terms of a q-series hold its index in a way that is not supported")
    require_nonzero(domain, (at_origin(divisor, twins) for divisor in mixed if not divisor.is_generator))
    order = key.ratio.factors.get(twin, 0)
    rate = value_at_origin(domain, key.ratio / Rational.of(symbols, twin) ** order, twins)
    return order, rate * base_power(symbols, key.weight.factors.get(twin, 0))


def at_origin(poly: Poly, twins: Collection[int]) -> Poly:
    """With 0 for each of these twins."""
    return coefficients(poly, twins).get((0,) * len(twins), poly.ring.zero)


def value_at_origin(domain: Domain, value: Rational, twins: Collection[int]) -> Rational:
    """Where these twins are 0. It must be holomorphic there."""
    require_nonzero(domain, (at_origin(divisor, twins) for divisor in value.divisors()))
    return value.map(lambda poly: at_origin(poly, twins))
