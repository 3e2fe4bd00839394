"""Between the checker's rational functions and FLINT's. Square roots become independent symbols."""

from __future__ import annotations

from functools import cache, lru_cache

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from certify._checker.algebra import Poly, Rational, Symbols
from certify._engine.algebra import Factored


def context_of(symbols: Symbols) -> fmpz_mpoly_ctx:
    return _context(symbols.ring.ngens)


@cache
def _context(size: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("x", size), "lex")


@lru_cache(maxsize=5_000)
def to_flint(context: fmpz_mpoly_ctx, poly: Poly) -> fmpz_mpoly:
    return context.from_dict(poly.above)


def to_factored(rational: Rational) -> Factored:
    context = context_of(rational.symbols)
    factors = [(to_flint(context, poly), exponent) for poly, exponent in rational.factors.items()]
    return Factored.of(context, rational.constant, factors).with_irreducible_denominator().cancelled()


def to_polynomial(symbols: Symbols, poly: fmpz_mpoly) -> Poly:
    columns = (map(int, column) for column in zip(*poly.monoms(), strict=True))
    return symbols.ring.from_dict(dict(zip(zip(*columns, strict=True), map(int, poly.coeffs()), strict=True)))


def to_rational(symbols: Symbols, value: Factored) -> Rational:
    factors = [(to_polynomial(symbols, poly), exponent) for poly, exponent in value.factors]
    return Rational.product(symbols, factors, value.constant)


def factorized(value: Rational) -> Rational:
    """By FLINT, as the checker's factorization is slow beyond low degrees."""
    return to_rational(value.symbols, to_factored(value).factorized())
