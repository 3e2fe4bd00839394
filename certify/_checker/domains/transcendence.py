"""Polynomials in the exponentials of constants that cannot be 0."""

from __future__ import annotations

from certify._checker.algebra.polynomials import Poly, coefficients, variables
from certify._checker.algebra.symbols import Symbols


def is_transcendental(symbols: Symbols, poly: Poly) -> bool:
    """Whether, over the rationals, it is a monomial times a polynomial in one transcendental number exp(u).

    By Lindemann's theorem u may be algebraic and not 0. By Gelfond and Schneider's it may be pi times an
    algebraic number that is no rational multiple of i.
    """
    named = sorted(variables(poly))
    if len(poly) < 2 or not set(named) <= symbols.exponentials.keys():
        return False
    first, *others = (
        sum((symbols.exponentials[w] * (m[w] - poly.LM[w]) for w in named), poly.ring.zero)
        for m in poly
        if m != poly.LM
    )
    if any(other.monic() != first.monic() for other in others):
        return False
    (degree, algebraic), *rest = coefficients(first, (symbols.pi,)).items()
    return (
        not rest
        and variables(algebraic) <= symbols.prime_roots
        and (degree == (0,) or degree == (1,) and algebraic.monic() != symbols.known_root(-poly.ring.one))
    )
