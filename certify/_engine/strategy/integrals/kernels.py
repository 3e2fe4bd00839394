"""The instances of Euler's integrals whose integrands lie in a given part of the space."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from math import lcm
from typing import NamedTuple

from certify._checker import Rejected
from certify._checker.algebra import (
    Poly,
    Rational,
    as_integer,
    coefficients,
    constant_term,
    denominator,
    floor,
    substitute,
)
from certify._checker.door import (
    SEALED,
    Euler,
    Form,
    lies_right,
    order_at,
    parts_of,
    separated,
)
from certify._engine.strategy.bridge import to_flint
from certify._engine.strategy.integrals.space import Space, Vector

MAX_POWER = 12
"""Of x in a map."""
MAX_SHIFT = 8


class Kernel(NamedTuple):
    """The rule's integrand is `scale` times the vector, and terms that are simpler."""

    rule: Euler
    scale: Form
    vector: Vector


def kernels(space: Space, target: Vector) -> list[Kernel]:
    """For a target with one carrier and no named polynomial."""
    carrier, found = next(iter(target)).carrier, []
    logs = max(len(key.atoms) for key in target)
    slopes = [c for key in target for c in space.derivative({key: target[key].like(1)}).values()]
    polys = [*space.exponents(carrier), *space.divisors([*target.values(), *slopes])]
    polys = [poly for poly in dict.fromkeys(polys) if poly.degree(space.x) > 0]
    for formula, w, a, b in _instances(space, carrier, polys):
        orders = product(range(logs + 1), range(logs + 1 if formula == "beta" else 1))
        for i, j in (
            each
            for each in orders
            if sum(each) <= logs and not (formula not in ("gamma", "beta", "digamma") and any(each))
        ):
            with suppress(Rejected):
                rule = Euler(formula, space.interval, w, (a, b), Form(w**0), (i, j))
                if kernel := _kernel(space, rule, carrier):
                    found.append(kernel)
    return found


def _kernel(space: Space, rule: Euler, carrier: int) -> Kernel | None:
    parts = [separated(space.inside, space.interval, form) for form in rule.integrand(space.domain)]
    parts = [
        (outer, inner) for outer, inner in parts if any(key.carrier == carrier for key in space.vector(inner))
    ]
    if not parts:
        return None
    scale = max(parts, key=lambda part: sum(part[1].table(SEALED).values()))[0].bare()
    own = [inner.times(outer.rational) for outer, inner in parts if outer.bare() == scale]
    return Kernel(rule, scale, space.total(own))


def _instances(
    space: Space, carrier: int, polys: list[Poly]
) -> Iterator[tuple[str, Rational, Rational, Rational]]:
    one, phase = Rational.of(space.symbols, 1), parts_of(space.carriers[carrier])[2]
    exponents, ends = space.exponents(carrier), space.interval.finite()
    if phase and len(ends) == 1:
        (end, side), x = ends[0], space.symbols.gen(space.x)
        table = coefficients(substitute(phase, space.x, end + side * x), (space.x,))
        if len(powers := table.keys() - {(0,)}) == 1:
            ((m,),) = powers
            w, b = Rational.of(space.symbols, side * (x - end)) ** m, Rational.of(space.symbols, -table[(m,)])
            for a in _exponents(space, exponents, w):
                if _fits(exponents, [(w, a)], space.x):
                    yield "gamma", w, Rational.of(space.symbols, a), b
            if not exponents:
                yield "frullani", w, one, b
    for w in _maps(space, polys) if ends and not phase else ():
        far = (one - w).factorized()
        at_zero, at_one = ([*_exponents(space, exponents, v)] for v in (w, far))
        for a, b in product(at_zero, at_one):
            if _fits(exponents, [(w, a), (far, b)], space.x):
                yield "beta", w, Rational.of(space.symbols, a), Rational.of(space.symbols, b)
        for v, values in (w, at_zero), (far, at_one):
            for a in values:
                if _fits(exponents, [(v, a)], space.x):
                    yield "digamma", v, Rational.of(space.symbols, a), one


def _maps(space: Space, polys: Sequence[Poly]) -> list[Rational]:
    """Powers of the distance from an end, over 1 or a singular polynomial, that reach 1 at the other end."""
    x, found = space.symbols.gen(space.x), []
    degrees = [p.degree(space.x) for p in polys]
    for (end, side), (other, _) in (space.interval.ends(), space.interval.ends()[::-1]):
        if isinstance(end, str):
            continue
        shifted = [coefficients(substitute(p, space.x, end + side * x), (space.x,)) for p in polys]
        gap = Rational.of(space.symbols, side * (x - end))
        candidates = [
            gap**d / Rational.of(space.symbols, p)
            for p, d, table in zip(polys, degrees, shifted, strict=True)
            if table.keys() == {(0,), (d,)}
        ]
        if not isinstance(other, str):
            candidates += [gap**m for m in _powers(space, side * (x - end), side * (other - end), polys)]
        elif len(polys) > 1:
            whole = Rational.product(space.symbols, [(p, 1) for p in polys if substitute(p, space.x, end)])
            table = coefficients(substitute(whole.numerator(), space.x, end + side * x), (space.x,))
            candidates += [gap ** max(table)[0] / whole] if len(table) == 2 else []
        for w in candidates:
            m, rest = order_at(w, other, -side)
            with suppress(Rejected):
                found += [] if m else [(w / rest.substitute(space.x, x * 0)).factorized()]
    return [w for i, w in enumerate(found) if not any(not w - v or not w + v - w**0 for v in found[:i])]


def _powers(space: Space, gap: Poly, length: Poly, polys: Sequence[Poly]) -> list[int]:
    """1, and for each polynomial the least m for which it divides length^m - gap^m."""
    scale = lcm(denominator(gap), denominator(length))
    u, v = (to_flint(space.context, poly * scale) for poly in (gap, length))
    least = (
        next((m for m in range(1, MAX_POWER + 1) if ((v**m - u**m) % p).is_zero()), 1)
        for p in (to_flint(space.context, poly) for poly in polys)
    )
    return sorted({1, *least})


def _exponents(space: Space, exponents: dict[Poly, Poly], w: Rational) -> Iterator[Poly]:
    """The a, modulo integers, for which w^a has the carrier's exponent where w is 0. Each lies right of 0."""
    for end, side in space.interval.ends():
        if (m := order_at(w, end, side)[0]) > 0:
            orders = (y * order_at(Rational.of(space.symbols, p), end, side)[0] for p, y in exponents.items())
            s = sum(orders, space.symbols.ring.zero)
            least = max(-MAX_SHIFT * m, floor(-constant_term(s)) + 1) if s.is_ground else -m
            shifts = range(least, MAX_SHIFT * m)
            first = next((j for j in shifts if lies_right(space.domain, s + j)), None)
            if first is not None:
                yield from ((s + first + j) / m for j in range(m))


def _fits(exponents: dict[Poly, Poly], powers: list[tuple[Rational, Poly]], x: int) -> bool:
    left = dict(exponents)
    for base, y in powers:
        for poly, m in base.factorized().factors.items():
            left[poly] = left.get(poly, 0) - y * m
    return all(as_integer(y) is not None for poly, y in left.items() if poly.degree(x) > 0)
