"""A quick test that a polynomial is 0 on the assumed equations: at one of their solutions, modulo a prime."""

from __future__ import annotations

from functools import lru_cache
from random import Random

from flint import fmpz_mpoly, nmod_poly

from certify._checker.algebra import Poly, primitive
from certify._checker.door import Domain
from certify._engine.algebra.modular import PRIME
from certify._engine.strategy.bridge import context_of, to_flint
from certify._engine.strategy.equations import triangular_order
from certify._engine.strategy.integrals.echelon import by_powers

MAX_DRAWS = 2_000


def seems_zero(domain: Domain, poly: fmpz_mpoly) -> bool:
    if poly.is_zero() or not domain.equations:
        return poly.is_zero()
    point = _solution(domain, tuple(domain.symbols.radicands.items()))
    return point is not None and not _value(poly, point)


def _value(poly: fmpz_mpoly, point: list[int]) -> int:
    return int(poly(*point) % PRIME)


@lru_cache(maxsize=100)
def _solution(domain: Domain, radicands: tuple[tuple[int, Poly], ...]) -> list[int] | None:
    """A square root exists for every other draw."""
    symbols, draws = domain.symbols, Random(0)
    roots = [(root, symbols.gen(root) ** 2 - radicand) for root, radicand in radicands]
    steps = [
        (x, by_powers(to_flint(context_of(symbols), primitive(equation)[1]), x))
        for x, equation in (*reversed(triangular_order(domain)), *roots)
    ]
    for _ in range(MAX_DRAWS):
        point = [draws.randrange(PRIME) for _ in symbols.ring.gens]
        for x, table in steps:
            dense = [_value(table[e], point) if e in table else 0 for e in range(max(table) + 1)]
            if found := nmod_poly(dense, PRIME).roots():
                point[x] = min(int(root) for root, _ in found)
            elif x not in symbols.prime_roots:
                break
        else:
            return point
    return None
