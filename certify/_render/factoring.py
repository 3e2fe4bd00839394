"""Rational functions in lowest terms and in factors, for the eye."""

from __future__ import annotations

from functools import cache, lru_cache
from importlib import import_module
from types import ModuleType

from certify._checker.polynomials import (
    Poly,
    coefficients,
    expand,
    factorize,
    primitive,
    total_degree,
    variables,
)
from certify._checker.rational import Rational

_MOST_TERMS_FOR_SYMPY = 120
_FEWEST_TERMS_COLLECTED = 9
_MOST_TERMS_SEARCHED = 1_000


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


@lru_cache(maxsize=1_000)
def collecting_variables(poly: Poly, index: int) -> tuple[int, ...]:
    """Those in which to collect a polynomial, so that its coefficients fall into small factors.

    The index is always one of them. Further ones are chosen greedily, where FLINT makes that cheap.
    """
    if len(poly) < _FEWEST_TERMS_COLLECTED or len(variables(poly)) < 2:
        return ()

    def size(outer: tuple[int, ...]) -> int:
        return sum(sum(map(bool, m)) + _letters(part) for m, part in coefficients(poly, outer).items())

    choices = [(index,) if index in variables(poly) else ()]
    if len(poly) > _MOST_TERMS_SEARCHED or _flint() is None:
        return choices[0]
    while others := sorted(variables(poly) - {*choices[-1]}):
        choices.append(min(((*choices[-1], variable) for variable in others), key=size))
    return min(choices[:-1], key=size)


def _letters(poly: Poly) -> int:
    """About how many signs it takes to write the polynomial in factors."""
    return sum(
        2 + sum(map(bool, monomial)) for factor, _ in _factors(primitive(poly)[1]) for monomial in factor
    )


@lru_cache(maxsize=10_000)
def _factors(poly: Poly) -> tuple[tuple[Poly, int], ...]:
    """SymPy can take minutes over a large polynomial, so without FLINT such a one stays whole."""
    if total_degree(poly) <= 1:
        return ((poly, 1),)
    if (flint := _flint()) is None:
        return factorize(poly) if len(poly) <= _MOST_TERMS_FOR_SYMPY else ((poly, 1),)
    ring = poly.ring
    context = flint.fmpz_mpoly_ctx.get(("x", ring.ngens))
    _, found = context.from_dict({monomial: int(c.numerator) for monomial, c in poly.items()}).factor()
    factors = tuple(
        (primitive(ring({tuple(map(int, m)): int(c) for m, c in factor.to_dict().items()}))[1], int(e))
        for factor, e in found
    )
    return factors if expand(ring.one, factors) == poly else ((poly, 1),)


@cache
def _flint() -> ModuleType | None:
    try:
        return import_module("flint")
    except ImportError:
        return None
