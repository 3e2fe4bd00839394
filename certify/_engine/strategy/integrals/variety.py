"""Polynomials on the assumed equations."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpz, fmpz_mpoly, nmod_mat

from certify._checker.door import Domain, Using
from certify._engine.algebra.modular import PRIME, null_vectors, sample_point
from certify._engine.strategy.bridge import to_flint
from certify._engine.strategy.equations import unshared
from certify._engine.strategy.integrals.echelon import Ratio, size
from certify._engine.variety import Variety

POINTS, FEW_POINTS = 10, 3
"""The solutions may have several components."""
LARGE = 50
"""Of the terms in a coefficient."""


def seems_zero(domain: Domain, poly: fmpz_mpoly) -> bool:
    """At some solutions modulo a prime."""
    if poly.is_zero() or not domain.equations:
        return poly.is_zero()
    variety = _variety(domain, len(domain.symbols.radicands))
    return variety is not None and not any(poly(*point) % variety.prime for point in variety.points(POINTS))


def needed(
    domain: Domain, columns: Mapping[Hashable, Mapping[Any, Ratio]], target: Mapping[Any, Ratio]
) -> list[Hashable] | None:
    """The first columns of which the target is a combination modulo a prime, or None if it is not one.

    Equations and roots of polynomials may leave several components, which need different columns.
    """
    symbols = domain.symbols
    is_reducible = bool(domain.equations) or symbols.radicands.keys() > symbols.prime_roots
    if variety := _variety(domain, len(symbols.radicands)):
        prime, points = variety.prime, variety.points(FEW_POINTS if is_reducible else 1)
    elif domain.equations or symbols.radicands:
        return list(columns)
    else:
        prime, points = PRIME, [[*sample_point(symbols.ring.ngens)]]
    for point in points:
        try:
            weights = null_vectors(_image([*columns.values(), target], point, prime))
        except ValueError:  # A divisor is 0 there.
            return list(columns)
        if weights and weights[-1][-1]:
            return [
                name for name, weight in zip(columns, weights[-1], strict=False) if weight or is_reducible
            ]
    return None


def _image(columns: Sequence[Mapping[Any, Ratio]], point: Sequence[int], prime: int) -> nmod_mat:
    rows = {key: i for i, key in enumerate(dict.fromkeys(key for column in columns for key in column))}
    matrix, values = nmod_mat(len(rows), len(columns), prime), [*map(fmpz, point)]
    for j, column in enumerate(columns):
        for key, entry in column.items():
            inverse = 1 if entry.below.is_one() else pow(int(entry.below(*values)), -1, prime)
            matrix[rows[key], j] = entry.above(*values) * inverse
    return matrix


@lru_cache(maxsize=100)
def _variety(domain: Domain, roots: int) -> Variety | None:
    """A new root needs a new point."""
    return Variety.of(domain)


def order_outside(domain: Domain, kept: frozenset[int]) -> Using:
    """Equations, each with a variable that is not kept and that the later ones lack."""
    order, left = [], list(domain.equations)
    while choices := unshared(domain, left, lambda x: x in domain.symbols.continuous and x not in kept):
        x, equation = min(choices, key=lambda choice: (choice[1].degree(choice[0]), choice[0]))
        order.append((x, equation))
        left.remove(equation)
    return tuple(order)


def shortened(order: Using, value: Ratio) -> Ratio:
    """The same value on the equations."""
    return value if size(value) < LARGE or not order else min(value, _reduced(order, value), key=size)


def with_fewer_divisors(domain: Domain, value: Ratio) -> Ratio:
    """The same value on the equations, or 0 if it seems to be so there.

    A proper fraction in a free variable may be 0, and a divisor may cancel once the other variables are gone.
    """
    if seems_zero(domain, value.above):
        return value.like(0)
    for y in sorted(domain.symbols.continuous - domain.bound):
        if value.below.degrees()[y] > 0:
            whole = value.polynomial_part(y)
            value = whole if seems_zero(domain, (value + -whole).above) else value
    if len(value.below) == 1:
        return value
    kept = frozenset(v for v, degree in enumerate(value.below.degrees()) if degree > 0)
    other = _reduced(order_outside(domain, kept), value)
    return value if (other.below % value.below).is_zero() else other


def _reduced(order: Using, value: Ratio) -> Ratio:
    above, scale = remainders([value.above, value.above**0], order)
    return Ratio.of(above, scale * value.below, value.roots)


def remainders(polys: list[fmpz_mpoly], order: Using) -> list[fmpz_mpoly]:
    """Of the polynomials, all times the same powers of the leading coefficients."""
    for x, written in order:
        equation = to_flint(polys[0].context(), written)
        gen, degree = equation.context().gen(x), equation.degrees()[x]
        lead = equation // gen**degree
        while (top := max(poly.degrees()[x] for poly in polys)) >= degree:
            polys = [poly * lead - poly // gen**top * gen ** (top - degree) * equation for poly in polys]
    return polys
