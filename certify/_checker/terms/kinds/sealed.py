"""Positive powers of a *sealed* expression: an inner sum, a named sequence, the reciprocal of a sum of terms.

Nothing is known of it but its syntax. It is regular where it is defined. It need not be holomorphic, so
an identity of meromorphic functions takes it as a constant: it must hold whatever the value is.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from certify._checker.algebra.rational import Rational
from certify._checker.algebra.substitution import Substitution
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.kinds.base import Factor, Kind
from certify._language.syntax import Expr, free_names
from certify._records import record


@record
class Pattern:
    """An expression in the names p1, p2, ...."""

    expr: Expr
    require_defined: Callable[[Expr, dict[str, Rational], Domain], None] = field(compare=False, repr=False)

    @cached_property
    def _hash(self) -> int:
        return hash(self.expr)

    def __hash__(self) -> int:
        return self._hash


class Sealed(NamedTuple):
    pattern: Pattern
    arguments: tuple[Rational, ...]

    @property
    def values(self) -> dict[str, Rational]:
        return {f"p{i}": argument for i, argument in enumerate(self.arguments, 1)}

    def changed(self, change: Substitution) -> Sealed:
        return Sealed(self.pattern, tuple(map(change.rational, self.arguments)))


class Seals(Kind[Sealed, int]):
    name = "sealed"
    layout = ("pattern", "rationals", "multiplicity")

    def from_entry(self, symbols: Symbols, *entry: Any) -> list[Factor]:
        pattern, arguments, e = entry
        key = Sealed(pattern, arguments)
        if free_names(pattern.expr) != key.values.keys():
            raise Rejected("a pattern needs one argument for each of its names p1, p2, ...")
        return [(self, key, e)]

    def entry(self, key: Sealed, e: int) -> tuple[Any, ...]:
        return *key, e

    def variables(self, key: Sealed, e: int) -> frozenset[int]:
        return frozenset().union(*map(Rational.variables, key.arguments))

    def substitute(self, symbols: Symbols, key: Sealed, e: int, change: Substitution) -> list[Factor]:
        return [(self, key.changed(change), e)]

    def require_regular(self, domain: Domain, key: Sealed, e: int, at: Substitution) -> None:
        if e < 0:
            raise Unsupported("a sum in a divisor is outside the supported class")
        require_nonzero(
            domain, (at(divisor) for argument in key.arguments for divisor in argument.divisors())
        )
        _require_defined(domain, key.changed(at))


SEALED = Seals()


@lru_cache(maxsize=20_000)
def _require_defined(domain: Domain, key: Sealed) -> None:
    key.pattern.require_defined(key.pattern.expr, key.values, domain)
