"""Rational functions in lowest terms and in factors, for the eye."""

from __future__ import annotations

from functools import lru_cache

from certify._checker.polynomials import Poly, expand, factorize, primitive, total_degree
from certify._checker.rational import Rational

_MOST_TERMS_FOR_SYMPY = 120


def factored(rational: Rational) -> Rational:
    symbols, parts = rational.symbols, []
    for poly, exponent in rational.factors.items():
        parts += [(factor, exponent * e) for factor, e in _factors(poly)]
    result = Rational.product(symbols, parts, rational.constant)
    for position, radicand in symbols.radicands.items():
        root = symbols.gen(position)
        if pairs := result.factors.get(root, 0) // 2:
            result *= Rational.product(symbols, [(root, -2 * pairs), (radicand, pairs)])
    return result


@lru_cache(maxsize=10_000)
def _factors(poly: Poly) -> tuple[tuple[Poly, int], ...]:
    """SymPy can take minutes over a large polynomial, so without FLINT such a one stays whole."""
    if total_degree(poly) <= 1:
        return ((poly, 1),)
    try:
        from flint import fmpz_mpoly_ctx
    except ImportError:
        return factorize(poly) if len(poly) <= _MOST_TERMS_FOR_SYMPY else ((poly, 1),)
    ring = poly.ring
    context = fmpz_mpoly_ctx.get(("x", ring.ngens))
    _, found = context.from_dict({monomial: int(c.numerator) for monomial, c in poly.items()}).factor()
    factors = tuple(
        (primitive(ring({tuple(map(int, m)): int(c) for m, c in factor.to_dict().items()}))[1], int(e))
        for factor, e in found
    )
    return factors if expand(ring.one, factors) == poly else ((poly, 1),)
