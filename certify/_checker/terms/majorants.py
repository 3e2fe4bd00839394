"""Rough bounds on terms that are not hypergeometric in the index k.

A bound is k!^d |rate|^k (1 + e)^k times a constant, for each e > 0. It is kept as 2 d and the rate's square.
"""

from __future__ import annotations

from certify._checker.algebra.polynomials import Poly, as_integer, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.domains.sizes import is_above_zero, is_small, is_unit, without_rotations
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.growth import growth
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope
from certify._language.syntax import Call
from certify._records import record

NOT_HYPERGEOMETRIC = "the growth of a term that is not hypergeometric is outside the supported class"
_ON_THE_INTERVAL = ("jacobi", "gegenbauer", "legendre", "chebyshev_t", "chebyshev_u")


@record
class Majorant:
    halves: int
    """2 d."""
    square: Rational | None
    """None if the rate is only known to exist."""

    def __mul__(self, other: Majorant) -> Majorant:
        return Majorant(
            self.halves + other.halves, self.square and other.square and self.square * other.square
        )

    def __pow__(self, count: int) -> Majorant:
        return Majorant(self.halves * count, self.square and self.square**count)

    def is_summable(self, domain: Domain) -> bool:
        return self.halves < 0 or (
            not self.halves and self.square is not None and is_small(domain, self.square)
        )


def is_rough(form: Form, k: int) -> bool:
    """Whether `growth` cannot take it, and `majorant` may."""
    return any(k in SEALED.variables(key, e) for key, e in form.table(SEALED).items()) or any(
        k in base.variables() for base in form.powers
    )


def majorant(domain: Domain, form: Form, k: int) -> Majorant:
    rough, plain = [], []
    if domain.symbols.twins.get(k) in form.variables():
        raise Unsupported(NOT_HYPERGEOMETRIC)
    for kind, key, e in form.factors():
        if kind is SEALED and k in SEALED.variables(key, e):
            rough.append(_of_sealed(domain, key, k) ** e)
        elif kind is POWERS and k in key.variables():
            rough.append(_of_power(domain, key, e, k))
        else:
            plain.append((kind, key, e))
    size = growth(domain, Form.of(form.rational, plain), k)
    result = Majorant(2 * size.factorials, size.rate**2)
    for each in rough:
        result *= each
    return result


def _slope(value: Poly | None, k: int) -> int:
    if value is None or (a := as_integer(value.diff(value.ring.gens[k]))) is None:
        raise Unsupported(NOT_HYPERGEOMETRIC)
    return a


def _of_power(domain: Domain, base: Rational, exponent: Poly, k: int) -> Majorant:
    """A fixed power of a rational function of k is slow. (a k + b)^(m k + c) is k!^m to an exponential."""
    growth(domain, Form(base), k), growth(domain, Form(base**-1), k)  # Its leading coefficients are not 0.
    if k not in variables(exponent):
        return Majorant(0, base**0)
    return Majorant(2 * _slope(exponent, k) * sum(p.degree(k) * e for p, e in base.factors.items()), None)


def _of_sealed(domain: Domain, key: Sealed, k: int) -> Majorant:
    from certify._checker.terms.translate import Translator  # It imports this file.

    scope = Scope(key.values, domain)
    one, call = scope.rational(1), key.pattern.expr
    if not isinstance(call, Call):
        raise Unsupported(NOT_HYPERGEOMETRIC)
    first, *others = (Translator().rational(argument, scope) for argument in call.arguments)
    if call.function == "log":
        return Majorant(0, one) * _of_power(domain, first, domain.symbols.ring.one, k)
    if any(k in each.variables() for each in others) or (a := _slope(first.affine, k)) < 0:
        raise Unsupported(NOT_HYPERGEOMETRIC)
    factorial = Majorant(2 * a, scope.rational(a) ** (2 * a))
    """Of (a k)!."""
    match call.function:
        case "laguerre":
            return Majorant(0, one)
        case "hermite":
            return Majorant(a, scope.rational(2 * a) ** a)
        case "bernoulli":
            return factorial * Majorant(
                0, scope.rational(2 * domain.symbols.gen(domain.symbols.pi)) ** (-2 * a)
            )
        case "stirling1":
            return factorial
        case "stirling2":
            return Majorant(0, None)
        case function if function in _ON_THE_INTERVAL:
            return Majorant(0, one if _is_on_the_interval(domain, others[-1]) else None)
    raise Unsupported(NOT_HYPERGEOMETRIC)


def _is_on_the_interval(domain: Domain, x: Rational) -> bool:
    """-1 <= x <= 1. So it is for a cosine (w + 1/w)/2, with |w| = 1."""
    one, symbols = x**0, domain.symbols
    if not one - x * x or (is_above_zero(domain, one - x) and is_above_zero(domain, one + x)):
        return True
    units = (Rational.of(symbols, symbols.gen(w)) for w in symbols.exponentials)
    return any(
        is_unit(without_rotations(domain, w)) and any(not x + x - w**e - w**-e for e in range(1, 5))
        for w in units
    )
