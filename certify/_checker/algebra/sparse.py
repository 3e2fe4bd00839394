"""Sparse polynomials over Q, in lexicographic order. A variable is its position in the ring.

SymPy's rings could serve, but importing them takes longer than most proofs, and most operations here are on
tiny polynomials, where their conversions cost more than the arithmetic. The tests compare the two.
"""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from fractions import Fraction
from functools import lru_cache
from itertools import compress, count
from math import gcd, inf, lcm
from operator import add, index, sub
from typing import Any, Generic, TypeVar

Monomial = tuple[int, ...]
T = TypeVar("T")

ONE = Fraction(1)
SHORT = 6
_SMALL = 2**256


@lru_cache(maxsize=4096)
def whole(value: int) -> Fraction:
    """Fractions are slow to make. Most are small integers, and a product can skip the very object ONE."""
    return ONE if value == 1 else Fraction(value)


class cached(Generic[T]):
    """As `functools.cached_property`, without its lock."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.name = compute, compute.__name__

    def __get__(self, instance: Any, _: object = None) -> T:
        object.__setattr__(instance, self.name, value := self.compute(instance))
        return value


@lru_cache(maxsize=50_000)
def _support(monomial: Monomial) -> frozenset[int]:
    return frozenset(compress(count(), monomial))


class Ring:
    """`twins` are as in `rings.py`. Polynomials of different rings do not mix."""

    def __init__(self, ngens: int, twins: Mapping[int, tuple[int, int]]) -> None:
        self.ngens, self.twins, self.zero_monom = ngens, twins, (0,) * ngens
        self.zero, self.one = Sparse(self, {}), Sparse(self, {self.zero_monom: 1})
        self.gens = tuple(Sparse(self, {tuple(int(i == v) for i in range(ngens)): 1}) for v in range(ngens))

    def __call__(self, value: Any) -> Sparse:
        """A rational number, or one of its own polynomials."""
        if type(value) is not Sparse:
            above, below = index(value.numerator), index(value.denominator)
            return (_constant if abs(above) + below < _SMALL else _constant.__wrapped__)(self, above, below)
        if value.ring is not self:
            raise TypeError("a polynomial of another ring")
        return value

    def from_dict(self, terms: Mapping[Monomial, Any]) -> Sparse:
        if {int}.issuperset(map(type, terms.values())) and all(terms.values()):
            return Sparse(self, dict(terms))
        below = lcm(*[c.denominator for c in terms.values()])
        return Sparse(
            self, {m: index(c.numerator * (below // c.denominator)) for m, c in terms.items() if c}, below
        )

    def index(self, variable: Sparse | int) -> int:
        return variable if isinstance(variable, int) else self.gens.index(variable)


class Sparse:
    """`above`/`below` in lowest terms, with no coefficient 0. It never changes.

    It reads as a table from monomials to Fractions, so no quotient of coefficients is ever a float.
    """

    def __init__(self, ring: Ring, above: dict[Monomial, int], below: int = 1) -> None:
        if below != 1 and (common := gcd(below, *above.values())) != 1:
            above, below = {m: c // common for m, c in above.items()}, below // common
        self.ring, self.above, self.below, self._hash = ring, above, below, 0

    def new(self, terms: Mapping[Monomial, Any]) -> Sparse:
        return self.ring.from_dict(terms)

    @cached
    def _table(self) -> dict[Monomial, Fraction]:
        if self.below == 1:
            return {m: whole(c) for m, c in self.above.items()}
        return {m: Fraction(c, self.below) for m, c in self.above.items()}

    def __len__(self) -> int:
        return len(self.above)

    def __iter__(self) -> Iterator[Monomial]:
        return iter(self.above)

    def __contains__(self, monomial: Monomial) -> bool:
        return monomial in self.above

    def __getitem__(self, monomial: Monomial) -> Fraction:
        """0 for a monomial that it does not have."""
        c = self.above.get(monomial, 0)
        return whole(c) if self.below == 1 or not c else Fraction(c, self.below)

    def keys(self) -> KeysView[Monomial]:
        return self.above.keys()

    def values(self) -> ValuesView[Fraction]:
        return self._table.values()

    def items(self) -> ItemsView[Monomial, Fraction]:
        return self._table.items()

    def terms(self) -> list[tuple[Monomial, Fraction]]:
        """The leading one first."""
        return sorted(self.items(), reverse=True)

    def __repr__(self) -> str:
        terms = ([str(c), *(f"x{i}^{e}" for i, e in enumerate(m) if e)] for m, c in self.terms())
        return " + ".join(map("*".join, terms)) or "0"

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash((frozenset(self.above.items()), self.below))
        return self._hash

    def __eq__(self, other: object) -> bool:
        if type(other) is Sparse:
            return self.above == other.above and self.below == other.below and self.ring is other.ring
        return isinstance(other, int | Fraction) and self.is_ground and other == self.LC

    @cached
    def LM(self) -> Monomial:
        return max(self.above, default=self.ring.zero_monom)

    @property
    def LC(self) -> Fraction:
        return self[self.LM]

    def coeff(self, monomial: Sparse | int) -> Fraction:
        """Of a monomial such as 1 or x*y."""
        (key,) = self.ring(monomial)
        return self[key]

    @cached
    def _degrees(self) -> tuple[Any, ...]:
        if len(self.above) == 1:
            return self.LM
        return tuple(map(max, zip(*self.above, strict=True))) if self.above else (-inf,) * self.ring.ngens

    def degrees(self) -> tuple[Any, ...]:
        """In each variable. Those of the zero polynomial are -inf."""
        return self._degrees

    def degree(self, variable: Sparse | int) -> Any:
        return self._degrees[self.ring.index(variable)]

    @cached
    def total_degree(self) -> int:
        return max(map(sum, self.above), default=0)

    @cached
    def variables(self) -> frozenset[int]:
        """Those on which it depends. So a twin brings the base and its own integer variable."""
        twins = self.ring.twins  # With them, an exponent can be negative.
        is_long = len(self.above) > SHORT and not twins
        used = _support(self._degrees) if is_long else frozenset().union(*map(_support, self.above))
        return used.union(*[twins[twin] for twin in used & twins.keys()]) if twins else used

    @cached
    def is_ground(self) -> bool:
        return len(self.above) == (self.ring.zero_monom in self.above)

    @property
    def is_linear(self) -> bool:
        return self.total_degree <= 1

    @property
    def is_term(self) -> bool:
        return len(self.above) <= 1

    @cached
    def is_short(self) -> bool:
        """These recur, so results on them are kept. With large coefficients, that would take gigabytes."""
        return len(self.above) <= SHORT and sum(map(abs, self.above.values()), self.below) < _SMALL

    @cached
    def is_generator(self) -> bool:
        return self.is_term and self.LM.count(0) == self.ring.ngens - 1 and 1 in self.LM and self.LC == 1

    @cached
    def content(self) -> Fraction:
        """Divided by it, the coefficients are coprime integers, and the leading one is positive."""
        common = gcd(*self.above.values()) * (-1 if self.above.get(self.LM, 0) < 0 else 1)
        return whole(common) if self.below == 1 else Fraction(common, self.below)

    def __neg__(self) -> Sparse:
        return self * -1

    def _plus(self, other: Any, sign: int) -> Sparse:
        if type(other) is int:
            added, scale = {self.ring.zero_monom: other} if other else {}, 1
        else:
            other = self.ring(other)
            added, scale = other.above, other.below
        if not added:
            return self
        below = lcm(self.below, scale)
        scale, sign = below // self.below, sign * (below // scale)
        terms = self.above.copy() if scale == 1 else {m: c * scale for m, c in self.above.items()}
        for m, c in added.items():
            if c := terms.get(m, 0) + sign * c:
                terms[m] = c
            else:
                del terms[m]
        return Sparse(self.ring, terms, below)

    def __add__(self, other: Any) -> Sparse:
        if type(other) is Fraction:
            other = self.ring(other)
        return (_kept_sum if _are_short(self, other) else Sparse._plus)(self, other, 1)

    def __sub__(self, other: Any) -> Sparse:
        if type(other) is Fraction:
            other = self.ring(other)  # A Fraction is slow to hash.
        return (_kept_sum if _are_short(self, other) else Sparse._plus)(self, other, -1)

    def __rsub__(self, other: Any) -> Sparse:
        return self.ring(other) - self

    def __mul__(self, other: Any) -> Sparse:
        if type(other) is Fraction:
            other = other.numerator if other.denominator == 1 else self.ring(other)
        if type(other) is int and other == 1:
            return self
        return (_kept_product if _are_short(self, other) else Sparse._times)(self, other)

    def _times(self, other: Any) -> Sparse:
        if type(other) is int and other:
            return Sparse(self.ring, {m: c * other for m, c in self.above.items()}, self.below)
        long, short = self, self.ring(other)
        if len(long.above) < len(short.above):
            long, short = short, long
        terms: dict[Monomial, int] = {}
        for m, c in short.above.items():
            moved = [tuple(map(add, m, n)) for n in long.above] if any(m) else long.above
            if not terms:
                terms = {key: c * d for key, d in zip(moved, long.above.values(), strict=True)}
                continue
            for key, d in zip(moved, long.above.values(), strict=True):
                if d := terms.get(key, 0) + c * d:
                    terms[key] = d
                else:
                    del terms[key]
        return Sparse(self.ring, terms, long.below * short.below)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, number: Any) -> Sparse:
        return self if number is ONE else self * Fraction(number.denominator, number.numerator)

    def __pow__(self, exponent: int) -> Sparse:
        if index(exponent) < 0:
            raise ValueError("a negative power of a polynomial")
        if exponent <= 1:
            return self if exponent else self.ring.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def monic(self) -> Sparse:
        return self / self.LC if self else self

    def diff(self, variable: Sparse | int) -> Sparse:
        x = self.ring.index(variable)
        terms = {(*m[:x], m[x] - 1, *m[x + 1 :]): c * m[x] for m, c in self.above.items() if m[x]}
        return Sparse(self.ring, terms, self.below)

    def div(self, divisor: Sparse) -> tuple[Sparse, Sparse]:
        """(q, r) with self = q divisor + r, where the divisor's leading monomial divides no term of r."""
        quotient, rest, pending, inverse = {}, {}, dict(self.items()), 1 / divisor.LC
        while pending:
            top = max(pending)
            if min(step := tuple(map(sub, top, divisor.LM))) < 0:
                rest[top] = pending.pop(top)
                continue
            quotient[step] = pending[top] * inverse
            for m, c in divisor.items():
                key = tuple(map(add, m, step))
                if left := pending.pop(key, 0) - c * quotient[step]:
                    pending[key] = left
        return self.new(quotient), self.new(rest)

    def rem(self, divisor: Sparse) -> Sparse:
        return self.div(divisor)[1]


def _are_short(poly: Sparse, other: Any) -> bool:
    is_short = other.is_short if type(other) is Sparse else type(other) is int and abs(other) < _SMALL
    return is_short and poly.is_short


@lru_cache(maxsize=2_000)
def _constant(ring: Ring, above: int, below: int) -> Sparse:
    return Sparse(ring, {ring.zero_monom: above} if above else {}, below)


_kept_sum = lru_cache(maxsize=5_000, typed=True)(Sparse._plus)
_kept_product = lru_cache(maxsize=5_000, typed=True)(Sparse._times)
