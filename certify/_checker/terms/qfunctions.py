"""The regular forms of qpoch, qbinomial and products in powers of the base q.

Outside |q| < 1, a quotient of q-products only stands for the rational function that it is within.
terms/disc.py moves such a goal there before any rule works on it.
"""

from __future__ import annotations

from collections.abc import Callable

from certify._checker.algebra.polynomials import Poly, as_integer, coefficients, factorize, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.twins import base_power, split_base
from certify._checker.domains.base_powers import has_free_base
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.functions import MULTIPLIED_OUT, floor_of, raise_to
from certify._checker.terms.kinds.qproduct import QPRODUCTS, avoids_zeros, zero_of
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
    sign, m = step_of(scope, p)
    if n is None and (m < 0 or not is_small(scope.domain, base_power(scope.symbols, 1))):
        raise Unsupported("the base of an infinite q-product is not shown to be below 1 in size")
    if sign < 0:  # Every other factor has the base p^2.
        halves = [None if n is None else floor_of(scope.domain, (n + i) / 2) for i in (1, 0)]
        return scope.multiply([qpoch(scope, a, p**2, halves[0], e), qpoch(scope, a * p, p**2, halves[1], e)])
    if n is None:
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


def step_of(scope: Scope, p: Rational) -> tuple[int, int]:
    """(s, m) with p = s q^m, where s is 1 or -1."""
    if has_free_base(scope.domain):
        sign, form = split_base(p)
        if (m := as_integer(form)) and abs(sign.constant) == 1 and not sign.factors:
            return int(sign.constant), m
    raise Unsupported(
        "the base of a q-Pochhammer symbol must be a power of one free variable, up to its sign"
    )


def qbinomial(scope: Scope, n: Poly, k: Poly, p: Rational) -> Terms:
    """(p; p)_n / ((p; p)_k (p; p)_(n - k)) for n >= 0, which is 0 unless 0 <= k <= n."""
    if any(scope.domain.implies(-count - 1) for count in (n, k, n - k)):
        return []
    require_nonnegative(scope.domain, n)
    return scope.multiply([qpoch(scope, p, p, n), qpoch(scope, p, p, k, -1), qpoch(scope, p, p, n - k, -1)])


def levels(scope: Scope, upper: list[Rational], p: Rational) -> list[Poly]:
    """The z of each upper parameter of a qhyper that is p^z. Any other has 1, which ends nothing."""
    (sign, m), one = step_of(scope, p), scope.rational(1)
    parts = [split_base(a) for a in upper]
    return [form / m if u == one and sign > 0 else scope.symbols.ring.one for u, form in parts]


def qproduct(scope: Scope, index: str, lo: Poly, hi: Poly | None, factor: Callable[[Scope], Terms]) -> Terms:
    """With N >= 0 factors, the product of c + d q^(m j) is c^N (-d q^(m lo)/c; q^m)_N. None is infinite."""
    symbols, j = scope.symbols, scope.symbols.parameter
    inner = scope.over(lo, hi, j).bind(index, symbols.gen(j))
    body = inner.as_rational(factor(inner), "the factor of a product")
    inner.require_regular(Form(body))
    twin, count, parts = symbols.twins[j], None if hi is None else hi - lo + 1, []
    for poly, e in _binomials(body, twin):
        table = coefficients(poly, (twin,))
        (m,), c = max(table), scope.rational(table[(0,)])
        scope.require_nonzero(c)
        body *= (c / scope.rational(poly)) ** e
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


def _binomials(body: Rational, twin: int) -> list[tuple[Poly, int]]:
    """The factors that hold the twin of the index, other than itself. Each must be c + d q^(m j)."""
    symbols, found = body.symbols, []

    def is_binomial(poly: Poly) -> bool:
        table = coefficients(poly, (twin,))
        return len(table) == 2 and all(symbols.parameter not in variables(c) for c in table.values())

    for whole, e in body.factors.items():
        for poly, m in [(whole, 1)] if is_binomial(whole) else factorize(whole):
            if is_binomial(poly):
                found.append((poly, e * m))
            elif poly.degree(twin) > 0 and len(poly) > 1:
                raise Unsupported("a product's factors must split into those of q-Pochhammer symbols")
    return found
