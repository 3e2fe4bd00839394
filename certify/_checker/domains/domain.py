"""The set of points on which a goal must hold."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import field, replace
from functools import lru_cache

from certify._checker.algebra import linear
from certify._checker.algebra.polynomials import (
    Poly,
    constant_term,
    denominator,
    factorize,
    from_row,
    primitive,
    substitute,
    to_row,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.sparse import cached
from certify._checker.algebra.symbols import Symbols
from certify._records import record


@record
class Domain:
    """Integer points of a polyhedron and, for each, values of the other variables that satisfy the facts.

    A real or complex variable is *bound* or *free*. A goal must hold at every value of the bound
    variables, and then for all values of the free ones outside a meagre set. The free ones range over an
    open set, so a polynomial in them counts as nonzero when one of its coefficients is.
    """

    symbols: Symbols = field(repr=False)
    integers: frozenset[int]
    reals: frozenset[int]
    bound: frozenset[int] = frozenset()
    region: linear.Region = frozenset()
    equations: tuple[Poly, ...] = ()
    nonzero: frozenset[Poly] = frozenset()
    inequalities: frozenset[tuple[Poly, bool]] = frozenset()
    """Linear and with a real variable: (L, True) is L > 0, and (L, False) is L >= 0."""
    small: frozenset[Rational] = frozenset()
    """Each is below 1 in absolute value."""
    right: frozenset[Poly] = frozenset()
    """Each has a positive real part."""

    def __hash__(self) -> int:
        return self._hash

    @cached
    def _hash(self) -> int:
        return hash((self.symbols, self.integers, self.region, self.equations, self.nonzero))

    def is_linear(self, poly: Poly) -> bool:
        """Whether `poly` is a rational-linear form in the integer variables."""
        return bool(poly.total_degree <= 1 and poly.variables <= self.integers)

    def is_integer(self, poly: Poly) -> bool:
        """Whether `poly` has only integer coefficients and integer variables."""
        return variables(poly) <= self.integers and denominator(poly) == 1

    def is_real(self, poly: Poly) -> bool:
        roots = {root for root in self.symbols.prime_roots if self.symbols.radicands[root] != -1}
        return variables(poly) <= self.integers | self.reals | roots | {self.symbols.pi}

    def implies(self, poly: Poly) -> bool:
        """Whether `poly` is linear in the integer variables and >= 0 on the region."""
        return self.is_linear(poly) and linear.implies(self.region, to_row(poly))

    def is_empty(self) -> bool:
        return (
            not linear.satisfiable(self.region)
            or not all(self.nonzero)
            or any(equation.is_ground for equation in self.equations)
            or any(
                p.is_ground and (constant_term(p) < 0 or strict and not p) for p, strict in self.inequalities
            )
        )

    def where(self, *forms: Poly) -> Domain:
        """The part on which each of these linear forms is >= 0."""
        return _where(self, forms)

    def over(self, lo: Poly | None, hi: Poly | None, index: int | None = None) -> Domain:
        """With the index running from lo to hi. None is an infinite limit."""
        return _over(self, lo, hi, self.symbols.index if index is None else index)

    def substitute(self, variable: int, value: Poly) -> Domain:
        """The preimage under the map that gives an integer variable this linear value."""

        def change(poly: Poly) -> Poly:
            return substitute(poly, variable, value)

        rows = [
            to_row(change(from_row(self.symbols.ring, row))) if row[variable] else row for row in self.region
        ]
        return replace(
            self,
            region=linear.tightened(rows),
            equations=tuple(primitive(poly)[1] for poly in map(change, self.equations) if poly),
            nonzero=frozenset(factor for poly in self.nonzero for factor in irreducibles(change(poly))),
            inequalities=frozenset((change(poly), strict) for poly, strict in self.inequalities),
            small=frozenset(fact.map(change) for fact in self.small if all(map(change, fact.divisors()))),
            right=frozenset(map(change, self.right)),
        )

    def without_facts_on(self, dropped: Collection[int]) -> Domain:
        """A larger domain: only the region still says anything about these variables."""
        return replace(
            self,
            equations=tuple(poly for poly in self.equations if variables(poly).isdisjoint(dropped)),
            nonzero=frozenset(poly for poly in self.nonzero if variables(poly).isdisjoint(dropped)),
            small=frozenset(fact for fact in self.small if fact.variables().isdisjoint(dropped)),
            right=frozenset(poly for poly in self.right if variables(poly).isdisjoint(dropped)),
            inequalities=frozenset(
                fact for fact in self.inequalities if variables(fact[0]).isdisjoint(dropped)
            ),
        )

    def releasing(self, variable: int) -> Domain:
        """A larger domain, which says nothing of this integer variable."""
        return replace(self.without_facts_on({variable}), region=linear.shadow(self.region, variable))

    def freeing(self, freed: frozenset[int]) -> Domain:
        """A larger domain, on which these variables are complex and free."""
        region = self.region
        for variable in sorted(freed):
            region = linear.shadow(region, variable)
        wider = replace(self.without_facts_on(freed), region=region)
        return replace(
            wider, integers=self.integers - freed, reals=self.reals - freed, bound=self.bound - freed
        )


@lru_cache(maxsize=2_000)
def _where(domain: Domain, forms: tuple[Poly, ...]) -> Domain:
    return replace(domain, region=linear.tightened([*domain.region, *map(to_row, forms)]))


@lru_cache(maxsize=2_000)
def _over(domain: Domain, lo: Poly | None, hi: Poly | None, index: int) -> Domain:
    k = domain.symbols.gen(index)
    limits = ([] if lo is None else [k - lo]) + ([] if hi is None else [hi - k])
    return replace(domain, integers=domain.integers | {index}).where(*limits)


def irreducibles(poly: Poly) -> list[Poly]:
    """The irreducible factors; the zero polynomial is its own."""
    return [factor for factor, _ in factorize(primitive(poly)[1])] if poly else [poly]
