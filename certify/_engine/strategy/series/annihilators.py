"""The differential operator of lowest order that takes a germ to 0."""

from __future__ import annotations

from collections.abc import Hashable

from certify._checker.algebra import Poly, Rational, coefficients, total
from certify._checker.door import Germ, Reader
from certify._engine.algebra import Factored, linear_relations
from certify._engine.strategy.bridge import context_of, to_factored, to_rational
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.steps import Search

MAX_DERIVATIVES = 8


def annihilator(search: Search, reader: Reader, g: Germ) -> tuple[Poly, ...]:
    """Its coefficients hold no root but i. Linear algebra cannot square roots, so they are coordinates."""
    symbols, columns = reader.scope.symbols, []
    units = [Rational.of(symbols, 1)]
    if symbols.exponentials and (i := symbols.known_root(-symbols.ring.one)) is not None:
        units.append(Rational.of(symbols, i))
    for order in range(MAX_DERIVATIVES + 1):
        search.check_time()
        g = reader.theta(g) if order else g
        columns += [_coordinates(reader, g, unit) for unit in units]
        for weights in linear_relations(context_of(symbols), columns, symbols.index):
            parts = [to_rational(symbols, w) * units[j % len(units)] for j, w in enumerate(weights)]
            return tuple(
                total(symbols, parts[j : j + len(units)]).numerator()
                for j in range(0, len(parts), len(units))
            )
    raise Failure(f"the two sides satisfy no differential equation of order up to {MAX_DERIVATIVES}")


def _coordinates(reader: Reader, g: Germ, unit: Rational) -> dict[Hashable, list[Factored]]:
    symbols, column = reader.scope.symbols, dict[Hashable, list[Factored]]()
    for monomial, c in g.items():
        value = c * unit
        if any(symbols.radicands.keys() & Rational.of(symbols, p).variables() for p in value.divisors()):
            value = reader.rays.tidied(value)
        below = Rational.product(symbols, [(p, e) for p, e in value.factors.items() if e < 0])
        for roots, part in coefficients(value.numerator(), tuple(symbols.radicands)).items():
            column[monomial, roots] = [to_factored(Rational.of(symbols, part) * below)]
    return column
