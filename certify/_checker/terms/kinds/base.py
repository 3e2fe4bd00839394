"""The questions that each kind of factor answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.substitution import Substitution
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported

Key = TypeVar("Key")
Exponent = TypeVar("Exponent")

Factor = tuple["Kind[Any, Any]", Any, Any]
"""A kind, a key and an exponent."""


class Kind(ABC, Generic[Key, Exponent]):
    """A factor is a key with an exponent. Factors with one key are multiplied by adding their exponents."""

    name: ClassVar[str]
    """Its field in a certificate's term."""
    layout: ClassVar[tuple[str, ...]]
    """The types in one entry of that field."""

    def from_entry(self, symbols: Symbols, *entry: Any) -> list[Factor]:
        key, exponent = entry
        return [(self, key, exponent)]

    def entry(self, key: Key, exponent: Exponent) -> tuple[Any, ...]:
        return key, exponent

    @abstractmethod
    def variables(self, key: Key, exponent: Exponent) -> frozenset[int]: ...

    @abstractmethod
    def substitute(
        self, symbols: Symbols, key: Key, exponent: Exponent, change: Substitution
    ) -> list[Factor]:
        """The factors that it becomes, with the same value wherever it is regular."""

    def as_rational(self, symbols: Symbols, key: Key, exponent: Exponent) -> Rational | None:
        """Its value, if that belongs to the rational part of a form."""
        return None

    @abstractmethod
    def require_regular(self, domain: Domain, key: Key, exponent: Exponent, at: Substitution) -> None:
        """Raises an Obstacle unless it is regular on the whole domain, after the substitution."""

    def vanishes(self, domain: Domain, key: Key, exponent: Exponent) -> bool:
        """Whether it is plainly 0 on the whole domain."""
        return False

    def ratio(self, domain: Domain, key: Key, exponent: Exponent, shift: Substitution) -> Rational:
        """Shifted over unshifted. Raises Unsupported unless that is exactly a rational function."""
        require_hypergeometric(self.variables(key, exponent).isdisjoint(shift.values), domain, shift)
        return Rational.of(domain.symbols, 1)

    def expansions(self, domain: Domain, keys: Collection[Key]) -> dict[Key, tuple[Key, Rational]]:
        """Those keys whose value is that of another plus a rational function, as meromorphic functions."""
        return {}

    def normalize(self, domain: Domain, shapes: list[Shape]) -> None:
        """Rewrite this kind's factors in all the shapes, so that similar forms get equal ones."""
        return


@dataclass
class Shape:
    """A form on its way to its normal form: cofactor * factors * atoms * product of rates[v]^v."""

    cofactor: Rational
    tables: dict[Kind[Any, Any], dict[Any, Any]]
    powers: list[tuple[Rational, Poly]] = field(default_factory=list)
    """Further principal powers, which one kind leaves for the kind of powers to take up."""
    atoms: dict[Rational, Poly] = field(default_factory=dict)
    """Powers whose bases are not split any further."""
    rates: dict[int, Rational] = field(default_factory=dict)

    def matches(self, other: Shape) -> bool:
        one, used = self.cofactor**0, self.rates.keys() | other.rates.keys()
        rates = ((self.rates.get(v, one), other.rates.get(v, one)) for v in used)
        return (self.tables, self.atoms) == (other.tables, other.atoms) and not any(
            a != b and a - b for a, b in rates
        )


def require_hypergeometric(holds: bool, domain: Domain, shift: Substitution) -> None:
    if not holds:
        raise Unsupported(f"a summand is not hypergeometric in {domain.symbols.names[min(shift.values)]}")
