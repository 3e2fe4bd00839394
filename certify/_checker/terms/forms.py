"""Regular forms, on which every rule rests.

A form is a rational function times factors of the kinds in `kinds/`. It is *regular* at a point where no
divisor vanishes and each factor is regular, as its kind defines that. A regular form extends
holomorphically to complex values of all variables near the point; where a radicand is 0, on the ramified
cover. Hence:

    An identity of meromorphic functions whose terms are all regular at a point holds at that point.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from certify._checker.algebra import polynomials
from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.rational import Rational, merge
from certify._checker.algebra.sparse import cached
from certify._checker.algebra.substitution import UNCHANGED, Substitution
from certify._checker.algebra.twins import split_base
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.terms.kinds import KINDS
from certify._checker.terms.kinds.base import Exponent, Factor, Key, Kind
from certify._checker.terms.kinds.gamma import GAMMAS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.qproduct import QPRODUCTS, level
from certify._records import record

Limits = tuple[Poly, Poly]

_PLACES = {kind: place for place, kind in enumerate(KINDS)}
_NO_FACTORS: tuple[Mapping[Any, Any], ...] = ({},) * len(KINDS)


@dataclass(init=False)
class Form:
    """Never changed once it is made."""

    rational: Rational
    tables: tuple[Mapping[Any, Any], ...]
    """For each of the `KINDS`, the exponents of its keys."""

    def __init__(self, rational: Rational, *tables: Mapping[Any, Any]) -> None:
        self.rational, self.tables = rational, tables + _NO_FACTORS[len(tables) :]

    @staticmethod
    def of(rational: Rational, factors: Iterable[Factor]) -> Form:
        """Factors with one key are merged, and those that are rational functions join that part."""
        merged: dict[Kind[Any, Any], dict[Any, Any]] = {}
        for kind, key, exponent in factors:
            table = merged.setdefault(kind, {})
            table[key] = table[key] + exponent if key in table else exponent
        tables = [*_NO_FACTORS]
        for kind in sorted(merged, key=_PLACES.__getitem__):
            table = tables[_PLACES[kind]] = merged[kind]
            for key, exponent in list(table.items()):
                if not exponent:
                    del table[key]
                elif (value := kind.as_rational(rational.symbols, key, exponent)) is not None:
                    rational *= value
                    del table[key]
        return Form(rational, *tables)

    def table(self, kind: Kind[Key, Exponent]) -> Mapping[Key, Exponent]:
        return self.tables[_PLACES[kind]]

    @property
    def gammas(self) -> Mapping[Poly, int]:
        return self.table(GAMMAS)

    @property
    def powers(self) -> Mapping[Rational, Poly]:
        return self.table(POWERS)

    def factors(self) -> Sequence[Factor]:
        return self._factors

    @cached
    def _factors(self) -> Sequence[Factor]:
        tables = enumerate(self.tables)
        return [(KINDS[i], key, e) for i, table in tables if table for key, e in table.items()]

    def holds_only(self, *kinds: Kind[Any, Any]) -> bool:
        return all(kind in kinds for kind, table in zip(KINDS, self.tables, strict=True) if table)

    def key(self) -> Hashable:
        """Equal for forms that differ only in their rational parts."""
        return tuple([frozenset(table.items()) if table else None for table in self.tables])

    def __hash__(self) -> int:
        return hash((self.rational, self.key()))

    def __mul__(self, other: Form) -> Form:
        if not any(other.tables):
            return self.times(other.rational)
        if not any(self.tables[1:]) and not any(other.tables[1:]):  # Gammas alone, the commonest case.
            gammas = merge({z: e for z, e in self.gammas.items() if e}, other.gammas)
            return Form(self.rational * other.rational, gammas)
        return Form.of(self.rational * other.rational, [*self.factors(), *other.factors()])

    def __pow__(self, count: int) -> Form:
        return Form.of(self.rational**count, [(kind, key, e * count) for kind, key, e in self.factors()])

    def __neg__(self) -> Form:
        return self.with_rational(-self.rational)

    def with_rational(self, rational: Rational) -> Form:
        return self if rational is self.rational else Form(rational, *self.tables)

    def bare(self) -> Form:
        """Without the rational part."""
        return self.with_rational(self.rational**0)

    def times(self, rational: Rational) -> Form:
        return self.with_rational(self.rational * rational)

    def variables(self) -> frozenset[int]:
        return self.rational.variables().union(*(kind.variables(key, e) for kind, key, e in self.factors()))

    def arguments(self) -> list[Poly]:
        """Of its Gammas and q-products, and the exponents of its powers."""
        return [*self.steps(), *self.powers.values()]

    def steps(self) -> list[Poly]:
        """Each must move by an integer for a shift to give a rational multiple of a Gamma or q-product."""
        return [*self.gammas, *(split_base(x)[1] / m for x, m in self.table(QPRODUCTS))]

    def ladders(self) -> list[tuple[Poly, int]]:
        """(z, e) for each factor that has the poles and zeros of gamma(z)^e."""
        products = [(level(key), -e) for key, e in self.table(QPRODUCTS).items()]
        return [*self.gammas.items(), *((z, e) for z, e in products if z is not None)]

    def changed(self, change: Substitution) -> Form:
        """Factors that become equal are merged, so the form must be regular there."""
        symbols = self.rational.symbols
        factors = (new for kind, key, e in self.factors() for new in kind.substitute(symbols, key, e, change))
        return Form.of(change.rational(self.rational), factors)

    def substitute(self, variable: int, value: Poly) -> Form:
        return self.changed(Substitution({variable: value}))


@record
class Term:
    """A form, summed over the index if there are limits. Then hi >= lo - 1 on the domain."""

    form: Form
    limits: Limits | None = None

    def __neg__(self) -> Term:
        return Term(-self.form, self.limits)

    def substitute(self, variable: int, value: Poly) -> Term:
        if self.limits is None:
            return Term(self.form.substitute(variable, value))
        lo, hi = (polynomials.substitute(limit, variable, value) for limit in self.limits)
        return Term(self.form.substitute(variable, value), (lo, hi))

    def variables(self) -> frozenset[int]:
        return self.form.variables().union(*map(polynomials.variables, self.limits or ()))

    def domain(self, outer: Domain) -> Domain:
        """Where the form must be regular."""
        return outer.over(*self.limits) if self.limits else outer


def power(base: Rational, exponent: Poly) -> Form:
    return Form.of(base**0, [(POWERS, base, exponent)])


def require_regular(domain: Domain, form: Form, at: Poly | None = None) -> None:
    """On the whole domain, with the index equal to `at` if that is given. Nothing cancels first."""
    there = UNCHANGED if at is None else Substitution({domain.symbols.index: at})
    for kind, key, exponent in form.factors():
        kind.require_regular(domain, key, exponent, there)
    require_nonzero(domain, map(there, form.rational.divisors()))


def vanishes(domain: Domain, form: Form) -> bool:
    """Whether a regular form is plainly zero."""
    return not form.rational or any(kind.vanishes(domain, key, e) for kind, key, e in form.factors())


def shift_ratio(domain: Domain, form: Form, variable: int, step: int = 1) -> Rational:
    """T(variable + step)/T(variable), exactly, for the factors T of the form."""
    symbols, ratio = domain.symbols, form.rational**0
    shift = Substitution({variable: symbols.gen(variable) + step})
    for kind, key, exponent in form.factors():
        ratio *= kind.ratio(domain, key, exponent, shift)
    return ratio
