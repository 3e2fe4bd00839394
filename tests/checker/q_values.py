"""Numerical values of q-expressions and of forms with a base, from the definitions alone."""

import re
from math import prod

from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.qproduct import QPRODUCTS

from ..soundness.brute_force import MP


def qpoch(a, p, n):
    if n == MP.inf:
        result, x = MP.mpf(1), a
        while abs(x) > 1e-16:
            result, x = result * (1 - x if abs(1 - x) > 1e-20 else 0), x * p
        return result
    factors = [1 - a * p**j for j in range(min(n, 0), max(n, 0))]
    factors = [0 if abs(factor) < 1e-20 else factor for factor in factors]
    return prod(factors, start=MP.mpf(1)) if n >= 0 else 1 / prod(factors) if all(factors) else MP.inf


def qbinomial(n, k, p):
    return qpoch(p, p, n) / (qpoch(p, p, k) * qpoch(p, p, n - k)) if 0 <= k <= n else 0


def value(text, point):
    """Of an expression without sums; None if it has none."""
    names = {"qpoch": qpoch, "qbinomial": qbinomial, "inf": MP.inf, "sqrt": MP.sqrt}
    try:
        result = eval(re.sub(r"\^", "**", text), names | point)
    except ZeroDivisionError:
        return None
    return result if MP.isfinite(result) else None


def rational_value(rational, point):
    symbols = rational.symbols
    values = {symbols.positions[name]: x for name, x in point.items()}
    values |= {twin: point["q"] ** values[v] for v, twin in symbols.twins.items() if v in values}
    for root, radicand in symbols.radicands.items():
        values[root] = MP.sqrt(_polynomial(radicand, values))
    constant = MP.mpf(int(rational.constant.numerator)) / int(rational.constant.denominator)
    return constant * prod(_polynomial(poly, values) ** e for poly, e in rational.factors.items())


def _polynomial(poly, values):
    return sum(
        MP.mpf(int(c.numerator)) / int(c.denominator) * prod(values[i] ** e for i, e in enumerate(m) if e)
        for m, c in poly.items()
    )


def form_value(form, point):
    assert form.holds_only(POWERS, QPRODUCTS)
    result, of = rational_value(form.rational, point), form.rational.of
    for base, y in form.powers.items():
        result *= MP.power(rational_value(base, point), rational_value(of(base.symbols, y), point))
    for (x, m), e in form.table(QPRODUCTS).items():
        result *= qpoch(rational_value(x, point), point["q"] ** m, MP.inf) ** e
    return result


def is_near(x, y):
    return abs(x - y) <= 1e-12 * (abs(x) + abs(y)) + 1e-40
