"""Partial fractions, and the sums of rational functions that they give."""

from __future__ import annotations

from collections.abc import Callable

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.algebra.rational import Rational, total
from certify._checker.errors import Unsupported
from certify._checker.terms.elementary import harmonic_function
from certify._checker.terms.forms import Form
from certify._checker.terms.products import linear_factors
from certify._checker.terms.scope import Scope, Terms
from certify._language.syntax import Call, Expr, number

Translate = Callable[[Expr, Scope], Terms]


def partial_fractions(scope: Scope, r: Rational, j: int) -> list[tuple[Rational, Poly, int]]:
    """Each (c, x, m) is c/(j + x)^m. They add up to r, less a polynomial in j."""
    symbols, gen, poles = scope.symbols, scope.symbols.gen(j), dict[Poly, int]()
    rest = r = r.factorized()
    for poly in (poly for poly in r.divisors() if j in variables(poly)):
        leading, shifts = linear_factors(scope, poly, j)
        rest *= (scope.rational(leading) / scope.rational(poly)) ** r.factors[poly]
        for x in shifts:
            poles[x] = poles.get(x, 0) - r.factors[poly]
    found = []
    for x, order in poles.items():
        near = rest * Rational.product(symbols, [(gen + y, -m) for y, m in poles.items() if y != x])
        for m in range(order, 0, -1):  # The coefficients of Taylor's series at the pole.
            found.append((near.substitute(j, -x).factorized(), x, m))
            slopes = [scope.rational(p.diff(gen) * e) / scope.rational(p) for p, e in near.factors.items()]
            near = sum((near * s for s in slopes), scope.rational(0)) / scope.rational(order - m + 1)
    return [part for part in found if part[0]]


def rational_sum(translate: Translate, scope: Scope, r: Rational, j: int, lo: Poly, hi: Poly | None) -> Terms:
    """Of a regular r over j = lo..hi, with hi >= lo - 1. If there is no hi, the series must converge."""
    gen, parts = scope.symbols.gen(j), partial_fractions(scope, r, j)
    if total(scope.symbols, [-r, *(c / scope.rational(gen + x) ** m for c, x, m in parts)]):
        raise Unsupported("an inner sum is no proper fraction in its index")
    terms: Terms = []
    for c, x, m in parts:
        scope.require_regular(Form(c))
        terms += scope.multiply(
            [scope.terms(c), _reciprocals(translate, scope, m, lo + x, None if hi is None else hi + x)]
        )
    return scope.add(terms)


def _reciprocals(translate: Translate, scope: Scope, m: int, first: Poly, last: Poly | None) -> Terms:
    """The sum of 1/y^m over y = first..last. In a convergent series, those with m = 1 cancel far out."""
    if last is None:
        end = translate(Call("zeta", (number(m),)), scope) if m > 1 else []
    elif scope.domain.implies(-last):
        return scope.multiply(
            [scope.terms(scope.rational((-1) ** m)), _reciprocals(translate, scope, m, -last, -first)]
        )
    else:
        end = harmonic_function(scope, m, last)
    return [*end, *(-term for term in harmonic_function(scope, m, first - 1))]
