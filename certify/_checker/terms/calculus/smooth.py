"""Forms that hold x: their factors, their derivatives, and where they are smooth.

A form is *smooth* on an interval if it is analytic in x at every point inside. It may hold x in its rational
part, in bases of powers, in a polynomial under exp, and in the last argument of a sealed function.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from operator import sub

from certify._checker.algebra.polynomials import Poly, factorize, variables
from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle
from certify._checker.errors import Unsupported
from certify._checker.terms.calculus.intervals import Interval, avoids_zero, is_real, keeps_right, sign
from certify._checker.terms.definitions import definition_of, instance
from certify._checker.terms.derivative import derivative
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.kinds.base import Factor
from certify._checker.terms.kinds.exponential import EXPONENTIALS, exponential
from certify._checker.terms.kinds.power import POWERS, positive_parts
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Name

_OUTSIDE = "the integrand is outside the supported class"
OF_A_REAL = ("erf", "besselj")
"""Of a real polynomial, they stay bounded where it grows."""


def holds_x(value: Rational | Form) -> bool:
    symbols = value.symbols if isinstance(value, Rational) else value.rational.symbols
    return symbols.point in value.variables()


def quotient(poly: Poly, divisor: Poly) -> Poly:
    """For a divisor that divides it."""
    if divisor.is_term:
        return poly.new({tuple(map(sub, m, divisor.LM)): c for m, c in poly.items()}) / divisor.LC
    exact, rest = poly.div(divisor)
    if rest:
        raise Unsupported("a division of polynomials leaves a remainder")
    return exact


def function_of(key: Sealed) -> str:
    """log, atan, asin, erf, besselj or a named polynomial, with x in its last argument alone."""
    expr = key.pattern.expr
    if isinstance(expr, Call) and expr.arguments == tuple(map(Name, key.values)):
        definition = definition_of(expr)
        is_polynomial = definition and definition.is_sealed and definition.parameters[-1] == "x"
        if (is_polynomial or expr.function in ("log", "atan", "asin", *OF_A_REAL)) and not any(
            map(holds_x, key.arguments[:-1])
        ):
            return expr.function
    raise Unsupported(_OUTSIDE)


def parts_of(form: Form) -> tuple[list[Factor], dict[Rational, Poly], Poly, dict[Sealed, int]]:
    """The factors without x, the powers with x, the polynomial q of exp(q), and the sealed functions."""
    symbols = form.rational.symbols
    fixed, powers, phase, sealed = list[Factor](), dict[Rational, Poly](), symbols.ring.zero, {}
    for kind, key, e in form.factors():
        if symbols.point not in kind.variables(key, e):
            fixed.append((kind, key, e))
        elif kind is SEALED and e > 0 and function_of(key):
            sealed[key] = e
        elif kind is POWERS and symbols.point not in variables(e):
            powers[key] = e
        elif kind is POWERS and key == Rational.of(symbols, -1):
            phase += e * symbols.root(-symbols.ring.one) * symbols.gen(symbols.pi)
        elif kind is EXPONENTIALS and key == (None, ()):
            phase += e
        else:
            raise Unsupported(_OUTSIDE)
    return fixed, powers, symbols.reduce(phase), sealed


def signed_parts(domain: Domain, interval: Interval, base: Rational) -> list[tuple[Rational, int]]:
    """base = product of part^m, where all parts but one, with m = 1, are positive inside the interval."""
    symbols, rest, parts = domain.symbols, base.factorized(), []
    for root, radicand in reversed(symbols.radicands.items()):
        if squares := rest.factors.get(s := symbols.gen(root), 0) // 2:
            rest *= Rational.product(symbols, [(s, -2 * squares), (radicand, squares)]).factorized()
    for poly, m in rest.factors.items():
        if symbols.point in variables(poly) and (s := sign(domain, interval, poly)):
            parts.append((Rational.of(symbols, poly * s), m))
    for part, m in parts:
        rest /= part**m
    return [*parts, *positive_parts(domain, rest)]


@lru_cache(maxsize=5_000)
def separated(domain: Domain, interval: Interval, form: Form) -> tuple[Form, Form]:
    """The form as a product of one without x, and one in which each factor holds x.

    The bases are split as far as that is possible, and take up their integer powers from the rational part.
    """
    symbols, point = domain.symbols, domain.symbols.point
    fixed, powers, phase, sealed = parts_of(form)
    rational = _in_lowest_terms(form.rational, [p for base in powers for p in base.factorized().factors])
    moving = {p: e for p, e in rational.factors.items() if point in variables(p)}
    inner = Rational.product(symbols, moving.items())
    outer, bases = rational / inner, dict[Rational, Poly]()
    for base, y in powers.items():
        parts = signed_parts(domain, interval, base)
        if domain.is_integer(y):
            parts = [piece for part, m in parts for piece in _factors_with_x(part, m)]
        for part, m in parts:
            if holds_x(part):
                bases[part] = bases.get(part, 0) + y * m
            else:
                fixed.append((POWERS, part, y * m))
    for base in bases:
        if list(base.factors.values()) == [1] and (m := inner.factors.get(next(iter(base.factors)), 0)):
            bases[base] += m
            inner /= base**m
    constant = phase.new({m: c for m, c in phase.items() if not m[point]})
    fixed += exponential(symbols, None, (), constant, domain.integers)
    own = [(POWERS, base, y) for base, y in bases.items()] + [(SEALED, key, e) for key, e in sealed.items()]
    result = Form.of(inner, [*own, *exponential(symbols, None, (), phase - constant)])
    scale = Rational.of(symbols, result.rational.constant)
    return Form.of(outer * scale, fixed), result.times(scale**-1)


def _in_lowest_terms(value: Rational, known: list[Poly]) -> Rational:
    """Its divisors with x are factored. They and the known factors are then divided out of the others."""
    point, parts = value.symbols.point, list[tuple[Poly, int]]()
    for poly, e in value.factors.items():
        parts += (
            [(p, e * m) for p, m in factorize(poly)] if e < 0 and point in variables(poly) else [(poly, e)]
        )
    for divisor in dict.fromkeys([*known, *(p for p, e in parts if e < 0)]):
        for i, (poly, e) in enumerate(parts.copy()) if point in variables(divisor) else ():
            while e > 0 and poly != divisor and _is_multiple(poly, divisor):
                poly = quotient(poly, divisor)
                parts[i] = poly, e
                parts.append((divisor, e))
    return Rational.product(value.symbols, parts, value.constant)


def _is_multiple(poly: Poly, divisor: Poly) -> bool:
    if divisor.is_generator:
        return all(m[i] for m in poly for i in variables(divisor))
    return variables(divisor) <= variables(poly) and not poly.rem(divisor)


def _factors_with_x(part: Rational, m: int) -> list[tuple[Rational, int]]:
    if list(part.factors.values()) == [1] and abs(part.constant) == 1:
        return [(part, m)]
    unit = (Rational.of(part.symbols, part.constant), m)
    return [unit, *((Rational.of(part.symbols, p), e * m) for p, e in part.factors.items())]


@lru_cache(maxsize=5_000)
def require_smooth(domain: Domain, interval: Interval, form: Form) -> None:
    """Its factors without x must be regular besides."""
    _, powers, _, sealed = parts_of(inner := separated(domain, interval, form)[1])
    _require_no_pole(domain, interval, inner.rational)
    for base, y in powers.items():
        if not domain.is_integer(y):
            _require_off_the_cut(domain, interval, base)
        elif base.divisors() or not domain.implies(y):
            try:
                _require_no_pole(domain, interval, base, base**-1)
            except Unsupported:
                if domain.is_linear(y) and not base.divisors() and not domain.where(y).is_empty():
                    raise Obstacle("sign", domain, y) from None
                raise
    for key in sealed:
        function, argument = function_of(key), key.arguments[-1]
        _require_no_pole(domain, interval, argument)
        if function == "log":
            _require_off_the_cut(domain, interval, argument)
        if function in OF_A_REAL and any(domain.symbols.point in variables(p) for p in argument.divisors()):
            raise Unsupported(_OUTSIDE)
        if function == "besselj" and sign_of(domain, interval, argument) <= 0:
            raise Unsupported("the argument of besselj in an integrand is not shown to be positive")
        if function in ("atan", "asin", "erf") and not all(is_real(domain, p) for p in argument.factors):
            raise Unsupported(f"the argument of {function} in an integrand is not shown to be real")
        if function == "asin" and sign_of(domain, interval, argument**0 - argument**2) <= 0:
            raise Unsupported("the argument of asin in an integrand is not shown to lie between -1 and 1")


def _require_no_pole(domain: Domain, interval: Interval, *functions: Rational) -> None:
    for poly in (p for each in functions for p in _in_lowest_terms(each, []).divisors()):
        if domain.symbols.point in variables(poly) and not avoids_zero(domain, interval, poly):
            raise Unsupported(
                "a divisor or a base is not shown to be nonzero inside the range of an integral"
            )


def _require_off_the_cut(domain: Domain, interval: Interval, value: Rational) -> None:
    """It is positive; or it, or its reciprocal, is a polynomial with a positive real part."""
    if sign_of(domain, interval, value) <= 0 and not any(
        not each.divisors() and keeps_right(domain, interval, each.numerator()) for each in (value, value**-1)
    ):
        raise Unsupported("a power or a logarithm may meet its branch cut inside the range of an integral")


def sign_of(domain: Domain, interval: Interval, value: Rational) -> int:
    """1 or -1 if it is finite and has that sign everywhere inside. Else 0."""
    result = int(value.constant > 0) - int(value.constant < 0)
    for poly, e in value.factorized().factors.items():
        s = sign(domain, interval, poly)
        result *= s ** abs(e) if s or e % 2 else sign(domain, interval, poly**2)
    return result


def rational_derivative(value: Rational) -> Rational:
    return value * _logarithmic_derivative(value)


def _logarithmic_derivative(value: Rational) -> Rational:
    symbols = value.symbols
    x = symbols.gen(symbols.point)
    parts = (Rational.product(symbols, [(p.diff(x), 1), (p, -1)], e) for p, e in value.factors.items())
    return total(symbols, parts)


def derivative_of(domain: Domain, forms: Iterable[Form]) -> list[Form]:
    """Of their sum, for almost all x."""
    symbols, terms = domain.symbols, []
    for form in forms:
        _, powers, phase, sealed = parts_of(form)
        rates = [_logarithmic_derivative(base) * Rational.of(symbols, y) for base, y in powers.items()]
        rates += [_logarithmic_derivative(form.rational), _slope(symbols, phase)]
        terms.append(Term(form.times(total(symbols, rates))))
        for key, e in sealed.items():
            outer = derivative(key.pattern.expr, f"p{len(key.arguments)}")
            if function_of(key) == "erf":
                outer = instance("2*exp(-x^2)/sqrt(pi)", "x", (Name("p1"),))
            inner = Form.of(
                rational_derivative(key.arguments[-1]) * Rational.of(symbols, e), [(SEALED, key, -1)]
            )
            values = Translator().value(outer, Scope(key.values, domain))
            terms += [Term(form * inner * term.form) for term in values]
    return [term.form for term in Scope({}, domain).add(terms)]


def _slope(symbols: Symbols, poly: Poly) -> Rational:
    return Rational.of(symbols, poly.diff(symbols.gen(symbols.point)))
