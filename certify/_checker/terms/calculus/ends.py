"""What a smooth form does at an end of its interval.

With x = end ± u, or ±1/u, it is a sum of terms exp(q(1/u)) u^s log(u)^m g(u), with g analytic at 0. Unless
exp(q) falls to 0, it must oscillate or be absent. Then the form, and each antiderivative, is a finite sum of
multiples of such functions without g, plus o(1). The constant among these is unique: it is the *finite part*.
It is linear, and it is the limit if there is one.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from math import comb

from certify._checker.algebra.polynomials import QQ, Poly, as_integer, coefficients, denominator, substitute
from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonzero
from certify._checker.domains.signs import avoids_poles, is_nonzero
from certify._checker.errors import Unsupported
from certify._checker.terms.calculus.intervals import End, Interval, constant_sign, imaginary_part, lies_right
from certify._checker.terms.calculus.smooth import derivative_of, function_of, parts_of, quotient
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.kinds.exponential import exponential
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.similar import classes
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Name
from certify._records import record

MAX_DEPTH = 24
"""Of a Taylor coefficient."""
_LOG, _ERF = (Call(function, (Name("p1"),)) for function in ("log", "erf"))


@record
class _Piece:
    """u^exponent log(u)^logs times the form, in which x stands for u."""

    exponent: Poly
    logs: int
    form: Form


def order_at(value: Rational, end: End, side: int) -> tuple[int, Rational]:
    """(m, g) with value = u^m g(u), where no factor of g is 0 identically at u = 0."""
    return _order_at(value.symbols, value, end, side)


@lru_cache(maxsize=5_000)
def _order_at(symbols: Symbols, value: Rational, end: End, side: int) -> tuple[int, Rational]:
    u = Rational.of(symbols, symbols.gen(symbols.point))
    image = Rational.of(symbols, -side) / u if isinstance(end, str) else None
    local = value.compose(symbols.point, image or Rational.of(symbols, end + side * u.numerator()))
    lowest = {p: min(m[symbols.point] for m in p) for p in local.factors}
    rest = [(quotient(p, u.numerator() ** lowest[p]), e) for p, e in local.factors.items()]
    return sum(lowest[p] * e for p, e in local.factors.items()), Rational.product(
        symbols, rest, local.constant
    )


def exact_order(domain: Domain, value: Rational, end: End, side: int) -> tuple[int, Rational]:
    """Here g(0) is finite and not 0."""
    m, rest = order_at(value, end, side)
    require_nonzero(
        domain, [_at_zero(domain, p) for p in rest.factors] if rest else [domain.symbols.ring.zero]
    )
    return m, rest


def _at_zero(domain: Domain, poly: Poly) -> Poly:
    return substitute(poly, domain.symbols.point, poly.ring.zero)


def waves(domain: Domain, form: Form, end: End, side: int) -> int | None:
    """The degree of q if exp(q) oscillates, 0 if it is absent, and None if it falls to 0."""
    table = {e: c for (e,), c in coefficients(parts_of(form)[2], (domain.symbols.point,)).items() if e}
    if not table or not isinstance(end, str):
        return 0
    degree = max(table)
    if lies_right(domain, -table[degree] * (-side) ** degree):
        return None
    if _bessel_arguments(form):  # Its own oscillation could cancel that of exp(q).
        raise Unsupported("the argument of besselj is unbounded at an end, and no exponential decays there")
    if all(imaginary_part(domain, c) is not None for c in table.values()):
        require_nonzero(domain, [table[degree]])
        return degree
    raise Unsupported("an exponential in an integrand is not shown to decay or to oscillate")


def _bessel_arguments(form: Form) -> list[Rational]:
    return [key.arguments[-1] for key in parts_of(form)[3] if function_of(key) == "besselj"]


def require_steady(domain: Domain, interval: Interval, forms: Iterable[Form]) -> None:
    """Where a form decays, so that its pieces are not needed, each part still has an exact order.

    The argument of besselj must be linear there, or it could outgrow the decay at complex parameters nearby.
    """
    for form, (end, side) in product(forms, interval.ends()):
        _, powers, _, sealed = parts_of(form)
        below = [Rational.of(domain.symbols, p) for p in form.rational.divisors()]
        parts = (*below, *powers, *(key.arguments[-1] for key in sealed))
        for part in parts if waves(domain, form, end, side) is None else ():
            if exact_order(domain, part, end, side)[0] < -1 and part in _bessel_arguments(form):
                raise Unsupported("an integral of besselj is not shown to be analytic in its parameter")


def _pieces(domain: Domain, form: Form, end: End, side: int) -> list[_Piece]:
    """Their sum is the form near the end, but for an exponential that oscillates."""
    symbols = domain.symbols
    factors, powers, phase, sealed = parts_of(form)
    m, rational = order_at(form.rational, end, side)
    require_nonzero(domain, [_at_zero(domain, p) for p in rational.divisors()])
    exponent, u = symbols.ring(m), symbols.gen(symbols.point)
    for base, y in powers.items():
        m, rest = exact_order(domain, base, end, side)
        exponent += y * m
        factors.append((POWERS, rest, y))
    near = (
        _at_zero(domain, phase) if isinstance(end, str) else substitute(phase, symbols.point, end + side * u)
    )
    factors += exponential(symbols, None, (), symbols.reduce(near))
    pieces = [_Piece(exponent, 0, Form.of(rational, factors))]
    for key, e in sealed.items():
        pieces = [
            _Piece(a.exponent + b.exponent, a.logs + b.logs, a.form * b.form)
            for a, b in product(pieces, _of_function(domain, key, e, end, side))
        ]
    return pieces


def _of_function(domain: Domain, key: Sealed, e: int, end: End, side: int) -> list[_Piece]:
    """log(u^m g) = m log u + log g, and atan(g) = ±pi/2 - atan(1/g) where g is large. erf(g) is then ±1."""
    symbols, function = domain.symbols, function_of(key)
    zero, u = symbols.ring.zero, Rational.of(symbols, symbols.gen(symbols.point))
    m, g = order_at(key.arguments[-1], end, side)
    if function in ("log", "besselj") or m < 0:
        m, g = exact_order(domain, key.arguments[-1], end, side)
    require_nonzero(domain, [_at_zero(domain, p) for p in g.divisors()])

    def call(scale: Rational, argument: Rational, count: int) -> Form:
        return Form.of(scale, [(SEALED, Sealed(key.pattern, (*key.arguments[:-1], argument)), count)])

    if function == "log":
        scales = [Rational.of(symbols, comb(e, j) * m**j) for j in range(e + 1)]
        return [_Piece(zero, j, call(scale, g, e - j)) for j, scale in enumerate(scales) if scale]
    if m >= 0:  # Of besselj, the form keeps the power of u too, so `_coefficient` refuses it.
        order = (
            Translator().polynomial(Name("p1"), Scope(key.values, domain)) if function == "besselj" else zero
        )
        return [_Piece(order * m * e, 0, call(u**0, g * u**m, e))]
    leading = g.map(lambda p: _at_zero(domain, p))
    if function not in ("atan", "erf"):
        raise Unsupported(
            "the argument of a function is unbounded at an end, and no exponential decays there"
        )
    if not (s := constant_sign(domain, leading.numerator() * (leading**-1).numerator() * leading.constant)):
        raise Unsupported("the sign of a large argument of atan or erf is not known")
    if function == "erf":
        return [_Piece(zero, 0, Form(Rational.of(symbols, s**e)))]
    edge = Rational.of(symbols, symbols.gen(symbols.pi) * QQ(s, 2))
    return [
        _Piece(
            zero, 0, call(edge ** (e - j) * Rational.of(symbols, comb(e, j) * (-1) ** j), (g * u**m) ** -1, j)
        )
        for j in range(e + 1)
    ]


def _coefficient(domain: Domain, piece: _Piece, depth: int) -> Terms:
    """That of u^depth in its form. At 1 and -1, asin has a value but no Taylor series."""
    forms, scope, point = [piece.form], Scope({}, domain), domain.symbols.point
    if depth > MAX_DEPTH:
        raise Unsupported(f"a pole at the end of an integral exceeds the limit of order {MAX_DEPTH}")
    if _bessel_arguments(piece.form):
        raise Unsupported("a Bessel function is not expanded at the end of an integral")
    for j in range(1, depth + 1):
        forms = [form.times(scope.rational(QQ(1, j))) for form in derivative_of(domain, forms)]
    terms: Terms = []
    for form in forms:
        require_nonzero(domain, [_at_zero(domain, p) for p in form.rational.divisors()])
        require_nonzero(domain, [_at_zero(domain, p) for base in form.powers for p in base.factors])
        sealed = {key: e for key, e in form.table(SEALED).items() if key.pattern.expr == _LOG} | parts_of(
            form
        )[3]
        plain = form * Form.of(scope.rational(1), [(SEALED, key, -e) for key, e in sealed.items()])
        values = [scope.terms(plain.substitute(point, domain.symbols.ring.zero))]
        for key, e in sealed.items():
            arguments = {name: value.map(lambda p: _at_zero(domain, p)) for name, value in key.values.items()}
            is_zero = key.pattern.expr == _ERF and not arguments["p1"]
            value = [] if is_zero else Translator().value(key.pattern.expr, Scope(arguments, domain))
            values.append(scope.raise_to(value, e))
        terms += scope.multiply(values)
    return terms


def finite_part(domain: Domain, forms: Iterable[Form], end: End, side: int) -> Terms:
    """Of their sum. `domain` says nothing of x."""
    terms: Terms = []
    for form in forms:
        for piece in _pieces(domain, form, end, side) if waves(domain, form, end, side) == 0 else ():
            s = piece.exponent
            if lies_right(domain, s) or (avoids_poles(domain, s) and not _has_half_steps(piece)):
                continue
            if (depth := as_integer(-s)) is None:
                raise Obstacle("pole", domain, s)
            coefficient = _coefficient(domain, piece, depth)
            terms += [] if piece.logs else coefficient
    for term in terms:
        require_regular(domain, term.form)
    return Scope({}, domain).add(terms)


def _has_half_steps(piece: _Piece) -> bool:
    return any(function_of(key) == "asin" for key in parts_of(piece.form)[3])


def require_convergent(domain: Domain, forms: Iterable[Form], end: End, side: int) -> None:
    """The integral of their sum has a limit at this end: the powers of u that are too low cancel."""
    too_low: dict[tuple[Poly, int], list[Term]] = {}
    for form in forms:
        if (degree := waves(domain, form, end, side)) is None:
            continue
        for piece in _pieces(domain, form, end, side):
            s = piece.exponent + degree + (-1 if isinstance(end, str) else 1)
            depths = (depth for depth in range(MAX_DEPTH) if lies_right(domain, s + depth))
            if (count := next(depths, None)) is None or (count and (degree or _has_half_steps(piece))):
                raise _divergence(domain, s)
            for depth in range(count):
                too_low.setdefault((s + depth, piece.logs), []).extend(_coefficient(domain, piece, depth))
    for (s, _), terms in too_low.items():
        for members in classes(domain, [term.form for term in terms]):
            divisors = [p for ratio in members.values() for p in ratio.divisors()]
            if total(domain.symbols, members.values()) or not all(is_nonzero(domain, p) for p in divisors):
                raise _divergence(domain, s)


def _divergence(domain: Domain, s: Poly) -> Exception:
    if domain.is_linear(s) and not domain.where(s * denominator(s) - 1).is_empty():
        return Obstacle("sign", domain, s * denominator(s) - 1)
    return Unsupported("an integral is not shown to converge")
