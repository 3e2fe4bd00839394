"""Integrands modulo derivatives: Almkvist and Zeilberger's ansatz, in a space of any dimension.

An antiderivative has a pole of one order less than its derivative, and one degree more, but where an exponent
of the space is an integer. So finitely many *generators* span all that can help. The rest is linear algebra.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

from flint import fmpz_mpoly

from certify._checker.algebra import Poly, variables
from certify._checker.door import Domain
from certify._engine.algebra import TooLarge
from certify._engine.algebra.polynomials import divide_out
from certify._engine.strategy.bridge import to_flint
from certify._engine.strategy.equations import short_order
from certify._engine.strategy.integrals.echelon import (
    Echelon,
    Ratio,
    add_multiple,
    by_powers,
    common_divisor,
    reduced,
    size,
)
from certify._engine.strategy.integrals.space import Key, Space, Vector
from certify._engine.strategy.integrals.variety import needed, seems_zero, shortened, with_fewer_divisors
from certify._engine.strategy.steps import Search

MAX_GENERATORS = 400

Flat = dict[tuple[Key, int], Ratio]
"""Over the functions that are free of x."""


class Reduction:
    """`extra` are further antiderivatives. With `slack`, named polynomials get more room."""

    def __init__(
        self,
        search: Search,
        space: Space,
        targets: Sequence[Vector],
        extra: Sequence[Vector] = (),
        slack: int = 0,
    ) -> None:
        self.space, self.slack, self._check_time = space, slack, search.check_time
        own = [key for vector in targets for key in vector]
        extra = [*extra, *_raised(space, targets)]
        self.generators, self._images = list(extra), list(map(space.derivative, extra))
        done: set[Key] = set()
        while keys := [key for vector in (*targets, *self._images) for key in vector if key not in done]:
            relatives = space.relatives(max(keys, key=lambda key: len(space.transcendental(key))))
            done.update(relatives)
            new = (
                []
                if space.is_lowest(relatives[0], own)
                else self._generators(relatives, [*targets, *self._images])
            )
            if len(self.generators) + len(new) > MAX_GENERATORS:
                raise TooLarge(f"an antiderivative would need more than {MAX_GENERATORS} unknowns")
            search.check_time()
            self.generators += new
            self._images += map(space.derivative, new)
        self._divisors: dict[Key, fmpz_mpoly] = {}
        for key, c in (entry for vector in (*targets, *self._images) for entry in vector.items()):
            known = self._divisors.get(key, c.below**0)
            self._divisors[key] = known * _with_x(c.below / c.below.gcd(known), space.x)
        exponents = (y for carrier in range(len(space.carriers)) for y in space.exponents(carrier).values())
        self._in_exponents = frozenset().union(*map(variables, exponents))
        places = sorted(range(len(self._images)), key=lambda place: place < len(extra))
        self._columns: dict[Hashable, Flat] = {place: self._flat(self._images[place]) for place in places}

    def multiples(self, target: Vector, others: Mapping[str, Vector] = {}) -> dict[Hashable, Ratio] | None:
        """Of the derivatives of the generators and of those other targets, whose sum is this target."""
        domain, flat, columns = self.space.domain, self._flat(target), self._with(others)
        if (names := needed(domain, columns, flat)) is None:
            return None
        echelon = self._echelon({name: columns[name] for name in names})
        return _on_equations(domain, echelon, flat) if domain.equations else echelon.multiples(flat)

    def may_depend(self, targets: Sequence[Vector]) -> bool:
        """False if the last is no combination of the others, modulo derivatives."""
        columns = self._with({str(j): target for j, target in enumerate(targets[:-1])})
        return needed(self.space.domain, columns, self._flat(targets[-1])) is not None

    def remainders(self, targets: Sequence[Vector]) -> list[Flat]:
        return self._echelon(self._columns).remainders([*map(self._flat, targets)])

    def _with(self, others: Mapping[str, Vector]) -> dict[Hashable, Flat]:
        return self._columns | {name: self._flat(vector) for name, vector in others.items()}

    def _echelon(self, columns: Mapping[Hashable, Flat]) -> Echelon[tuple[Key, int]]:
        echelon = Echelon[tuple[Key, int]](
            self._cost, lambda entry: seems_zero(self.space.domain, entry.above), self._check_time
        )
        for name, column in columns.items():
            echelon.add(name, column)
        return echelon

    def _cost(self, place: tuple[Key, int], entry: Ratio) -> Any:
        """On equations the pivots matter. At the lowest power of x, a free exponent enters them."""
        domain = self.space.domain
        if not domain.equations:
            return size(entry)
        free = (domain.symbols.continuous - domain.bound) & self._in_exponents
        is_free = any(entry.above.degrees()[y] > 0 for y in free)
        return not is_free, place[1] if is_free else -place[1], size(entry)

    def _generators(self, keys: list[Key], vectors: list[Vector]) -> list[Vector]:
        space, x = self.space, self.space.x
        values = [vector[key] for vector in vectors for key in keys if key in vector]
        slack, bases = self.slack if keys[1:] else 0, space.exponents(keys[0].carrier)
        lowest = values[0].like(1)
        for poly in dict.fromkeys([*bases, *space.divisors(values)]):
            order = min(self._order(value, poly) for value in values) + 1
            order = order - slack if poly in bases else min(order - slack, 0)
            factor = lowest.like(to_flint(space.context, poly) ** abs(order))
            lowest = lowest * factor if order > 0 else lowest / factor
        top = max(_degree(value, x) for value in values) + 1 + slack
        if (growth := space.growth(keys[0].carrier)) is not None and not keys[1:]:
            top = max(top, -growth)
        gen = space.context.gen(x)
        return [
            {key: lowest * lowest.like(gen**j)} for j in range(top - _degree(lowest, x) + 1) for key in keys
        ]

    def _order(self, value: Ratio, poly: Poly) -> int:
        divisor = to_flint(self.space.context, poly)
        return divide_out(value.above, divisor)[1] - divide_out(value.below, divisor)[1]

    def _flat(self, vector: Vector) -> Flat:
        """Of one of the targets, or a combination of them."""
        result: Flat = {}
        for key, c in vector.items():
            below = c.below.gcd(self._divisors[key])
            above, rest = reduced(c.above * (self._divisors[key] / below), c.roots), c.below / below
            for e, part in by_powers(above, self.space.x).items():
                result[key, e] = Ratio.of(part, rest, c.roots)
        return result

    def antiderivative(self, multiples: dict[Hashable, Ratio]) -> Vector:
        result: Vector = {}
        for name, c in multiples.items():
            if isinstance(name, int):
                add_multiple(result, self.generators[name], c)
        return result


def _on_equations(domain: Domain, echelon: Echelon[Any], target: Flat) -> dict[Hashable, Ratio] | None:
    """Its multiples, which the equations shorten."""
    scale = common_divisor([*target.values()])
    whole = {place: entry * scale for place, entry in target.items()}
    shorten = partial(shortened, short_order(domain, max((c.above for c in whole.values()), key=len)))
    multiples = echelon.multiples({place: shorten(entry) for place, entry in whole.items()})
    if multiples is None:
        return None
    values = {name: shorten(with_fewer_divisors(domain, c)) / scale for name, c in multiples.items()}
    return {name: value for name, value in values.items() if value}


def _raised(space: Space, targets: Sequence[Vector]) -> list[Vector]:
    """Integration by parts raises the degree of a Bernoulli polynomial, and lowers that of its cofactor."""
    found = {
        space.raised(key, count): c.like(1)
        for vector in targets
        for key, c in vector.items()
        for count in range(1, max(_degree(c, space.x), 0) + 2)
        if space.raised(key, 1) != key
    }
    return [{key: one} for key, one in found.items()]


def _degree(value: Ratio, x: int) -> int:
    return int(value.above.degrees()[x] - value.below.degrees()[x])


def _with_x(poly: fmpz_mpoly, x: int) -> fmpz_mpoly:
    """Without its factors that are free of x."""
    if not poly.degrees()[x]:
        return poly**0
    content = poly * 0
    for part in by_powers(poly, x).values():
        content = content.gcd(part)
    return poly / content
