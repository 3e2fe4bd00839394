"""Linear relations among q-series, by parameterized telescoping."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from certify._checker.algebra import Rational, Symbols
from certify._checker.door import Contiguous, Part, QSeries, regrouped
from certify._engine.algebra import Factored
from certify._engine.algebra.basic import basic_telescoper
from certify._engine.algebra.factored import common_factors
from certify._engine.algebra.polynomials import degree
from certify._engine.strategy.basic import Shifts
from certify._engine.strategy.bridge import to_factored, to_rational

MAX_DISTANCE = 60


def plain(value: Rational) -> Factored:
    return Shifts(value.symbols).plain(to_factored(value))


def tidy(symbols: Symbols, value: Factored) -> Rational:
    return to_rational(symbols, value.factorized())


@lru_cache(maxsize=5_000)
def gauge(symbols: Symbols, ratio: Rational, other: Rational) -> Factored | None:
    """The u with u(t + 1)/u(t) = ratio/other."""
    t, base = symbols.parameter, Shifts(symbols).base
    twin = symbols.gen(symbols.twins[t])
    if not (ratio and other) or ratio.factors.get(twin, 0) != other.factors.get(twin, 0):
        return None
    quotient = plain(ratio / other).factorized()
    members: list[Factored] = []
    places: list[Counter[int]] = []
    for poly, e in quotient.factors:
        if base.holds(poly, t):
            member, offset = base.locate(poly, t)
            if member not in members:
                members.append(member)
                places.append(Counter())
            places[members.index(member)][offset] += e
    if any(each.total() or max(each) - min(each) > MAX_DISTANCE for each in places):
        return None
    u = Factored.of(quotient.context)
    for member, exponents in zip(members, places, strict=True):
        for offset in range(min(exponents), max(exponents)):
            e = sum(count for place, count in exponents.items() if place > offset)
            u *= base.separate(base.shift(member, t, offset), t)[1] ** e
    rest, gens = quotient * u / base.shift(u, t, 1), quotient.context.gens()
    e = sum(degree(poly, base.variable) * count for poly, count in rest.factors)
    if e % base.step or rest != Factored.of(rest.context, 1, [(gens[base.variable], e)]):
        return None
    return u * Factored.of(rest.context, 1, [(gens[symbols.twins[t]], e // base.step)])


def shares_a_pole(one: Rational, other: Rational) -> bool:
    """Up to a shift."""
    t, base = one.symbols.parameter, Shifts(one.symbols).base
    first, second = (
        [
            base.locate(poly, t)[0]
            for poly, e in plain(each).factors
            if e < 0 and len(poly) > 1 and base.holds(poly, t)
        ]
        for each in (one, other)
    )
    return any(pole in second for pole in first)


def relation(lead: QSeries, others: Sequence[QSeries], start: int) -> Contiguous | None:
    """That gives the lead in terms of the others, which are independent and have gauges to it.

    The common term has all their denominators, so that no gauge has a pole.
    """
    symbols, every = lead.weight.symbols, [*others, lead]
    t, base, one = symbols.parameter, Shifts(symbols).base, lead.weight**0
    scales, tails = zip(*(regrouped(each, start, 1)[1:] for each in every), strict=True)
    if not scales[-1]:
        return Contiguous((Part(one, *lead, start, 1, one),), tails[-1].ratio, one - one)
    gauges = [u for tail in tails if (u := gauge(symbols, tail.ratio, tails[-1].ratio)) is not None]
    if len(gauges) < len(every) or not all(scales):
        return None
    clearing = Factored.of(gauges[0].context, 1, [(poly, -e) for poly, e in common_factors(gauges)])
    ratio = plain(tails[-1].ratio).factorized() * clearing / base.shift(clearing, t, 1)
    polys = [to_rational(symbols, u * clearing) for u in gauges]
    multipliers = [plain(tail.weight * u) for tail, u in zip(tails, polys, strict=True)]
    found = basic_telescoper(base, ratio, multipliers, t)
    if found is None or found.coefficients[-1].is_zero:
        return None
    units = [
        plain(u.substitute(t, symbols.ring.zero) / scale) for u, scale in zip(polys, scales, strict=True)
    ]
    if any(unit.is_zero for unit in units):
        raise ZeroDivisionError
    norm = (found.coefficients[-1] * units[-1]).factorized()
    parts = [
        Part(tidy(symbols, c * unit / norm), *series, start, 1, u)
        for c, unit, series, u in zip(found.coefficients[:-1], units, others, polys, strict=False)
        if not c.is_zero
    ]
    own = Part(one, *lead, start, 1, polys[-1])
    return Contiguous(
        (own, *parts), to_rational(symbols, ratio), to_rational(symbols, found.certificate / norm)
    )


def restated(series: QSeries, stride: int) -> Contiguous:
    """The series with that many terms taken as one."""
    one, tail = series.weight**0, regrouped(series, 0, stride)[2]
    return Contiguous(
        (Part(one, *series, 0, stride, one), Part(-one, *tail, 0, 1, one)), tail.ratio, one - one
    )
