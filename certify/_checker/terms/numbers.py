"""Arithmetic on the numbers that are polynomials in prime roots. Each has just one such polynomial."""

from __future__ import annotations

from functools import lru_cache

from certify._checker.algebra.polynomials import QQ, Poly, variables
from certify._checker.algebra.symbols import Symbols, conjugate
from certify._checker.domains.arguments import conjugated, sign
from certify._checker.domains.facts import everywhere
from certify._checker.errors import Unsupported
from certify._checker.terms.functions import raise_to
from certify._checker.terms.scope import Scope


def require_number(symbols: Symbols, x: Poly) -> Poly:
    if not variables(x) <= symbols.prime_roots:
        raise Unsupported("a number is not made of rationals and their square roots")
    return symbols.reduce(x)


@lru_cache(maxsize=50_000)
def times(symbols: Symbols, x: Poly, y: Poly) -> Poly:
    return x * y if x.is_ground or y.is_ground else symbols.reduce(x * y)


@lru_cache(maxsize=5_000)
def raised(symbols: Symbols, x: Poly, count: int) -> Poly:
    if count >= 0:
        return symbols.power(x, count)
    if not require_number(symbols, x):
        raise Unsupported("division by zero")
    if x.is_ground:
        return x.ring(x.LC**count)
    root = max(variables(x))
    inverse = times(symbols, conjugate(x, root), raised(symbols, symbols.norm(x, root), -1))
    return raised(symbols, inverse, -count)


@lru_cache(maxsize=5_000)
def size(symbols: Symbols, x: Poly) -> int | None:
    """The sign of |x| - 1."""
    domain = everywhere(symbols)
    return sign(domain, times(symbols, require_number(symbols, x), conjugated(domain, x)) - 1)


def roots_of_unity(symbols: Symbols, order: int) -> list[Poly]:
    """The powers of a primitive one."""
    if order < 1 or 24 % order:
        raise Unsupported(f"the roots of unity of order {order} are outside the supported class")
    one, even = symbols.ring.one, order // 3 if order % 3 == 0 else order
    unit = {1: one, 2: -one}.get(even) or symbols.root(-one)
    if even == 8:
        unit = (one + unit) * symbols.root(2 * one) / 2
    if even < order:
        unit = times(symbols, unit, (symbols.root(-one) * symbols.root(3 * one) - one) / 2)
    return [raised(symbols, unit, j) for j in range(order)]


def some_root(symbols: Symbols, x: Poly, order: int) -> Poly:
    """A number whose power of this order is x."""
    if order == 1:
        return x
    if x.is_ground:
        half = order // 2 if order % 2 == 0 else order
        parts = (_whole_root(abs(int(n)), half) for n in (x.LC.numerator, x.LC.denominator))
        scope, modulus = Scope({}, everywhere(symbols)), x.ring(QQ(*parts))
        root = raise_to(scope, scope.terms(scope.rational(modulus)), x.ring(QQ(half, order)))
        modulus = scope.as_polynomial(root, "a root")
        for unit in roots_of_unity(symbols, 1 if x.LC > 0 else 2 if order % 2 else 2 * order):
            if raised(symbols, candidate := times(symbols, unit, modulus), order) == x:
                return require_number(symbols, candidate)
    raise Unsupported(f"a root of order {order} is outside the supported class")


def _whole_root(n: int, order: int) -> int:
    """Rounded down, one bit at a time."""
    root = 0
    for bit in range(n.bit_length() // order, -1, -1):
        root += 1 << bit if (root + (1 << bit)) ** order <= n else 0
    return root
