"""Rational functions in a ring with a base q, in which q to an integer form is a monomial."""

from __future__ import annotations

from functools import lru_cache

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.rings import base_exponents
from certify._checker.algebra.symbols import Symbols


@lru_cache(maxsize=5_000)
def base_power(symbols: Symbols, form: Poly | int) -> Rational:
    """q^L, for an integer form L."""
    exponents = base_exponents(symbols.ring(form)).items()
    return Rational.product(symbols, [(symbols.gen(i), e) for i, e in exponents])


def split_base(x: Rational) -> tuple[Rational, Poly]:
    """(u, L) with x = u q^L, where neither q nor the twin of an integer is a factor of u."""
    return _split_base(x.symbols, x)


@lru_cache(maxsize=20_000)
def _split_base(symbols: Symbols, x: Rational) -> tuple[Rational, Poly]:
    """Equal values can have different symbols."""
    x = in_lowest_terms(x)
    units = {
        symbols.gen(twin): symbols.gen(v) for v, twin in symbols.twins.items() if v not in symbols.continuous
    }
    units |= {symbols.gen(symbols.base): symbols.ring.one} if units else {}
    form = sum((units[poly] * e for poly, e in x.factors.items() if poly in units), symbols.ring.zero)
    return Rational(
        symbols, x.constant, {poly: e for poly, e in x.factors.items() if poly not in units}
    ), form


def in_lowest_terms(x: Rational) -> Rational:
    """With irreducible factors, and each root that is a factor to the power 1."""
    symbols, x = x.symbols, x.factorized()
    for root, radicand in reversed(symbols.radicands.items()):
        if pairs := x.factors.get(symbols.gen(root), 0) // 2:
            x *= Rational.product(symbols, [(radicand, pairs), (symbols.gen(root), -2 * pairs)]).factorized()
    return x
