"""Sparse linear algebra over a field of rational functions, in which some symbols are square roots."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from flint import fmpz_mpoly

from certify._engine.algebra import TooLarge

Roots = tuple[tuple[int, fmpz_mpoly], ...]
"""Symbols with their squares, the latest first."""
Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True, slots=True, eq=False)
class Ratio:
    """Expanded and in lowest terms, with no root squared. Build one with `of`."""

    above: fmpz_mpoly
    below: fmpz_mpoly
    roots: Roots

    @staticmethod
    def of(above: fmpz_mpoly, below: fmpz_mpoly, roots: Roots) -> Ratio:
        above, below = reduced(above, roots), reduced(below, roots)
        if below.is_zero():
            raise TooLarge("the square roots in an integrand depend on each other")
        if not below.is_one():
            common = above.gcd(below) * (-1 if below.leading_coefficient() < 0 else 1)
            above, below = above / common, below / common
        return Ratio(above, below, roots)

    def like(self, above: fmpz_mpoly | int) -> Ratio:
        one = self.below.context().constant(1)
        return Ratio.of(one * above, one, self.roots)

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __neg__(self) -> Ratio:
        return Ratio(-self.above, self.below, self.roots)

    def __add__(self, other: Ratio) -> Ratio:
        """Only what the divisors share can cancel (Henrici), and greatest common divisors are dear."""
        common = self.below.gcd(other.below)
        left, right = self.below / common, other.below / common
        above = self.above * right + other.above * left
        shared = common if common.is_one() else above.gcd(common)
        return self._from_coprime(above / shared, left * (other.below / shared))

    def __mul__(self, other: Ratio) -> Ratio:
        return self._times(other.above, other.below)

    def __truediv__(self, other: Ratio) -> Ratio:
        return self._times(other.below, other.above)

    def _times(self, above: fmpz_mpoly, below: fmpz_mpoly) -> Ratio:
        first, second = self.above.gcd(below), above.gcd(self.below)
        if first.is_zero():  # 0/0, for which `of` has the error
            return Ratio.of(self.above, below, self.roots)
        return self._from_coprime(
            self.above / first * (above / second), self.below / second * (below / first)
        )

    def _from_coprime(self, above: fmpz_mpoly, below: fmpz_mpoly) -> Ratio:
        degrees = (above.degrees(), below.degrees()) if self.roots else ()
        has_squares = any(each[root] > 1 for each in degrees for root, _ in self.roots)
        if has_squares or above.is_zero() or below.is_zero():
            return Ratio.of(above, below, self.roots)
        return (
            Ratio(-above, -below, self.roots)
            if below.leading_coefficient() < 0
            else Ratio(above, below, self.roots)
        )

    def polynomial_part(self, variable: int) -> Ratio:
        x, degree = self.below.context().gen(variable), self.below.degrees()[variable]
        lead, rest, quotient, below = self.below // x**degree, self.above, self.above * 0, self.below**0
        while (excess := rest.degrees()[variable] - degree) >= 0:
            step = rest // x ** (degree + excess) * x**excess
            rest, quotient, below = rest * lead - step * self.below, quotient * lead + step, below * lead
        return Ratio.of(quotient, below, self.roots)

    def rationalized(self) -> Ratio:
        """Without a root in its divisor."""
        value = self
        for root, _ in self.roots:
            if (conjugate := 2 * value.below.subs({root: 0}) - value.below) != value.below:
                value = Ratio.of(value.above * conjugate, value.below * conjugate, self.roots)
        return value

    def derivative(self, variable: int) -> Ratio:
        above = self.above.derivative(variable) * self.below - self.above * self.below.derivative(variable)
        return Ratio.of(above, self.below**2, self.roots)


def reduced(poly: fmpz_mpoly, roots: Roots) -> fmpz_mpoly:
    degrees = poly.degrees() if roots else ()
    for root, square in roots:
        while degrees[root] > 1:
            s = poly.context().gen(root) ** 2
            poly -= poly // s * (s - square)
            degrees = poly.degrees()
    return poly


def by_powers(poly: fmpz_mpoly, variable: int) -> dict[int, fmpz_mpoly]:
    """The coefficients that are not 0."""
    x, table = poly.context().gen(variable), {}
    for e in range(poly.degrees()[variable] + 1):
        poly, rest = divmod(poly, x)
        if not rest.is_zero():
            table[e] = rest
    return table


def add_multiple(vector: dict[Key, Ratio], other: Mapping[Key, Ratio], times: Ratio | None = None) -> None:
    for key, entry in other.items():
        value = entry if times is None else entry * times
        if value := vector.pop(key) + value if key in vector else value:
            vector[key] = value


def _sum_of_products(pairs: Sequence[tuple[Ratio, Ratio]]) -> Ratio:
    """Cancelled once, at the end."""
    above, below = pairs[0][0].above * 0, pairs[0][0].below ** 0
    for first, second in pairs:
        own = first.below * second.below
        common = below.gcd(own)
        above = above * (own / common) + first.above * (below / common) * second.above
        below *= own / common
    return Ratio.of(above, below, pairs[0][0].roots)


def common_divisor(values: Sequence[Ratio]) -> Ratio:
    below = values[0].below
    for value in values[1:]:
        below *= value.below / value.below.gcd(below)
    return values[0].like(below)


def size(entry: Ratio) -> int:
    return len(entry.above) + len(entry.below)


class _Row(NamedTuple):
    """The vector of that name, less these multiples of the earlier rows."""

    name: Hashable
    pivot: Any
    entries: dict[Any, Ratio]
    earlier: dict[int, Ratio]


@dataclass
class Echelon(Generic[Key]):
    """The span of named vectors. A pivot is the entry of least `cost`."""

    cost: Callable[[Key, Ratio], Any]
    is_negligible: Callable[[Ratio], bool]
    check_time: Callable[[], None]
    _rows: list[_Row] = field(default_factory=list)

    def add(self, name: Hashable, vector: Mapping[Key, Ratio]) -> None:
        rest, earlier = self._reduce(vector)
        if rest:
            self._rows.append(_Row(name, min(rest, key=lambda key: self.cost(key, rest[key])), rest, earlier))

    def multiples(self, vector: Mapping[Key, Ratio]) -> dict[Hashable, Ratio] | None:
        """Of the named vectors, whose sum is this one."""
        rest, left = self._reduce(vector)
        if rest:
            return None
        found = {}
        while left:
            self.check_time()
            row, times = self._rows[max(left)], left.pop(max(left))
            found[row.name] = times
            add_multiple(left, row.earlier, -times)
        return dict(reversed(found.items()))

    def _reduce(self, vector: Mapping[Key, Ratio]) -> tuple[dict[Key, Ratio], dict[int, Ratio]]:
        """(r, c), where the vector is r plus the sum of c[i] times row i, and r has no pivot."""
        rest, multiples = dict(vector), dict[int, Ratio]()
        for i, (_, pivot, row, _) in enumerate(self._rows):
            if pivot in rest and not self.is_negligible(entry := rest.pop(pivot)):
                self.check_time()
                multiples[i] = entry / row[pivot]
                add_multiple(rest, {key: c for key, c in row.items() if key != pivot}, -multiples[i])
        return {key: entry for key, entry in rest.items() if not self.is_negligible(entry)}, multiples

    def remainders(self, vectors: Sequence[Mapping[Key, Ratio]]) -> list[dict[Key, Ratio]]:
        """Unit vectors are reduced first, so that large entries take no part in the elimination."""
        basis, result = self.reduced_rows(), []
        for vector in vectors:
            products: dict[Key, list[tuple[Ratio, Ratio]]] = {}
            for key, entry in vector.items():
                for place, c in basis.get(key, {key: entry.like(-1)}).items():
                    if place not in basis:
                        products.setdefault(place, []).append((-c, entry))
            result.append({place: c for place, pairs in products.items() if (c := _sum_of_products(pairs))})
        return result

    def reduced_rows(self) -> dict[Key, dict[Key, Ratio]]:
        """A basis in which each vector has the entry 1 at its own pivot, and none at the others."""
        basis: dict[Key, dict[Key, Ratio]] = {}
        for _, pivot, row, _ in reversed(self._rows):
            self.check_time()
            vector = dict(row)
            for other in (key for key in basis if key in vector):
                add_multiple(vector, basis[other], -vector[other])
            basis[pivot] = {key: entry / row[pivot] for key, entry in vector.items()}
        return basis
