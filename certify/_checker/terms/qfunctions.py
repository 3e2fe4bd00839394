"""The regular forms of qpoch, qbinomial and products in powers of the base q.

Outside |q| < 1, a quotient of q-products only stands for the rational function that it is within.
terms/disc.py moves such a goal there before any rule works on it.
"""

from __future__ import annotations

from collections.abc import Callable

from certify._checker.algebra.polynomials import Poly, as_integer, coefficients, factorize, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.twins import base_power
from certify._checker.domains.base_powers import has_free_base
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.functions import MULTIPLIED_OUT, floor_of, raise_to
from certify._checker.terms.kinds.qproduct import QPRODUCTS, avoids_zeros, level, zero_of
from certify._checker.terms.products import product
from certify._checker.terms.scope import Scope, Terms


def qpoch(scope: Scope, a: Rational, p: Rational, n: Poly | None, e: int = 1) -> Terms:
    """(a; p)_n to the power 1 or -1. None is an infinite length. At a pole, the reciprocal is 0."""
    count = None if n is None else as_integer(n)
    if count is not None and abs(count) <= MULTIPLIED_OUT:
        if count < 0:
            scope.require_nonzero(p)
        factors = [scope.terms(p**0 - a * p**j) for j in range(min(count, 0), max(count, 0))]
        return scope.multiply(factors if count * e > 0 else map(scope.invert, factors))
    if not (m := _step(scope, p)):
        if not _step(scope, p**2):
            raise Unsupported("the base of a q-Pochhammer symbol is not a power of one free variable")
        halves = [None if n is None else floor_of(scope.domain, (n + i) / 2) for i in (1, 0)]
        return scope.multiply([qpoch(scope, a, p**2, halves[0], e), qpoch(scope, a * p, p**2, halves[1], e)])
    if n is None:
        if m < 0 or not is_small(scope.domain, base_power(scope.symbols, 1)):
            raise Unsupported("the base of an infinite q-product is not shown to be below 1 in size")
        scope.require_regular(form := _quotient(scope, a, a * scope.rational(0), m) ** e)
        return scope.terms(form)
    if m < 0:  # The same factors, from the last to the first.
        a, m = a * base_power(scope.symbols, m * (n - 1)), -m
    return _finite(scope, a, m, n, e)


def _finite(scope: Scope, a: Rational, m: int, n: Poly, e: int) -> Terms:
    """E(a)/E(a p^n); or, with each factor turned round, (-a)^n p^(n (n - 1)/2) E(p^(1 - n)/a)/E(p/a)."""
    domain, p, moved = scope.domain, base_power(scope.symbols, m), base_power(scope.symbols, m * n)
    if avoids_zeros(domain, first := a * moved if e > 0 else a, m):
        return scope.terms(_quotient(scope, a, a * moved, m) ** e)
    if not avoids_zeros(domain, second := p / a if e > 0 else p / a / moved, m):
        raise zero_of(domain, (second, m), (first, m))
    scope.require_nonzero(a)
    powers = [raise_to(scope, scope.terms(x), y * e) for x, y in ((-a, n), (p, n * (n - 1) / 2))]
    return scope.multiply([*powers, scope.terms(_quotient(scope, p / a / moved, p / a, m) ** e)])


def _quotient(scope: Scope, x: Rational, y: Rational, m: int) -> Form:
    factors = [*QPRODUCTS.from_entry(scope.symbols, x, m, 1), *QPRODUCTS.from_entry(scope.symbols, y, m, -1)]
    return Form.of(scope.rational(1), factors)


def _step(scope: Scope, p: Rational) -> int:
    """The m with p = q^m, or 0 if there is none."""
    z = level((p, 1)) if has_free_base(scope.domain) else None
    return 0 if z is None else as_integer(z) or 0


def qbinomial(scope: Scope, n: Poly, k: Poly, p: Rational) -> Terms:
    """(p; p)_n / ((p; p)_k (p; p)_(n - k)) for n >= 0, which is 0 unless 0 <= k <= n."""
    if any(scope.domain.implies(-count - 1) for count in (n, k, n - k)):
        return []
    require_nonnegative(scope.domain, n)
    return scope.multiply([qpoch(scope, p, p, n), qpoch(scope, p, p, k, -1), qpoch(scope, p, p, n - k, -1)])


def levels(scope: Scope, upper: list[Rational], p: Rational) -> list[Poly]:
    """The z of each upper parameter of a qhyper that is p^z. Any other has 1, which ends nothing."""
    found = [level((a, m)) if (m := _step(scope, p)) else None for a in upper]
    return [scope.symbols.ring.one if z is None else z for z in found]


def qproduct(scope: Scope, index: str, lo: Poly, hi: Poly | None, factor: Callable[[Scope], Terms]) -> Terms:
    """With N >= 0 factors, the product of c + d q^(m j) is c^N (-d q^(m lo)/c; q^m)_N. None is infinite."""
    symbols, j = scope.symbols, scope.symbols.parameter
    inner = scope.over(lo, hi, j).bind(index, symbols.gen(j))
    body = inner.as_rational(factor(inner), "the factor of a product")
    inner.require_regular(Form(body))
    twin, count, parts = symbols.twins[j], None if hi is None else hi - lo + 1, []
    binomials, body = _binomials(body, twin)
    for poly, e in binomials:
        table = coefficients(poly, (twin,))
        (m,), c = max(table), scope.rational(table[(0,)])
        scope.require_nonzero(c)
        body *= c**e
        start = -scope.rational(table[(m,)]) / c * base_power(symbols, m * lo)
        parts.append(scope.raise_to(qpoch(scope, start, base_power(symbols, m), count, e // abs(e)), abs(e)))
    body = body.factorized()
    rate = body.factors.get(symbols.gen(twin), 0)
    body /= base_power(symbols, rate * symbols.gen(j))
    if hi is None:
        if rate or body - body**0:
            raise Unsupported("the factors of an infinite product do not tend to 1")
        return scope.multiply(parts)
    parts.append(raise_to(scope, scope.terms(base_power(symbols, 1)), rate * (lo + hi) * (hi - lo + 1) / 2))
    return scope.multiply([*parts, product(scope, index, lo, hi, lambda within: within.terms(body))])


def _binomials(body: Rational, twin: int) -> tuple[list[tuple[Poly, int]], Rational]:
    """Powers of polynomials c + d q^(m j), and their cofactor. 1 + x + x^2 is a quotient of two."""
    symbols, found, rest = body.symbols, [], Rational.of(body.symbols, body.constant)

    def terms(poly: Poly) -> list[Poly]:
        table = sorted(coefficients(poly, (twin,)).items())
        is_plain = all(symbols.parameter not in variables(c) for _, c in table)
        return [c * symbols.gen(twin) ** m for (m,), c in table] if is_plain else []

    for whole, count in body.factors.items():
        for poly, e in [(whole, 1)] if len(terms(whole)) == 2 else factorize(whole):
            match terms(poly):
                case [_, _]:
                    found.append((poly, e * count))
                case [a, b, c] if b * b == a * c:
                    found += [(a**3 - b**3, e * count), (a - b, -e * count)]
                    rest /= Rational.of(symbols, a) ** (e * count)
                case _ if poly.degree(twin) > 0 and len(poly) > 1:
                    raise Unsupported("a product's factors must split into those of q-Pochhammer symbols")
                case _:
                    rest *= Rational.of(symbols, poly) ** (e * count)
    return found, rest
