"""The regular forms of Hurwitz's zeta function, and its size."""

from __future__ import annotations

from collections.abc import Callable

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.domains.signs import is_positive
from certify._checker.terms.elementary import order_in
from certify._checker.terms.forms import Form, power
from certify._checker.terms.kinds.sealed import Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._language.syntax import Add, Call, Div, Expr, Mul, Name, Neg, Pow, number

HURWITZ = Call("zeta", (Name("p1"), Name("p2")))

Translate = Callable[[Expr, Scope], Terms]


def hurwitz(value: Translate, sealed: Translate, scope: Scope, s: Poly, x: Poly) -> Terms:
    """Sealed, but at integers. zeta(s, 1) is 1 + zeta(s, 2), so that zeta(k) - 1 is seen to be small."""
    named, (s_name, x_name) = scope.bind("p1", s).bind("p2", x), HURWITZ.arguments
    scope.require_nonzero(scope.rational(s - 1))
    scope.require_regular(scope.gamma(x))
    if m := order_in(s, 2):
        return value(Div(Call("polygamma", (number(m - 1), x_name)), _signed_factorial(number(m - 1))), named)
    if scope.domain.is_integer(s) and scope.domain.implies(-s):
        return value(Div(Call("bernoulli", (s_name, x_name)), Neg(s_name)), named.bind("p1", 1 - s))
    if x == 1:
        return value(Add((number(1), Call("zeta", (s_name, number(2))))), named)
    if scope.generalization:  # It jumps where x is negative.
        scope.generalization.require_fixed(scope.rational(x))
    return sealed(HURWITZ, named)


def polygamma_as_zeta(order: Expr, x: Expr) -> Expr:
    """For an order >= 1."""
    return Mul((_signed_factorial(order), Call("zeta", (Add((order, number(1))), x))))


def _signed_factorial(m: Expr) -> Expr:
    return Neg(Mul((Pow(number(-1), m), Call("factorial", (m,)))))


def leading_term(domain: Domain, s: Poly, x: Poly, variable: int) -> Form | None:
    """x^-s, if s grows with the variable and x is positive and free of it.

    By its series, zeta(s, x)/x^-s then tends to 1 geometrically, and locally uniformly in s and x.
    """
    rise = s.diff(domain.symbols.gen(variable))
    if not rise.is_ground or rise.LC <= 0 or variable in variables(x) or not is_positive(domain, x):
        return None
    return power(Rational.of(domain.symbols, x), -s)


def leading_term_of(domain: Domain, key: Sealed, variable: int) -> Form | None:
    if key.pattern.expr != HURWITZ or any(argument.divisors() for argument in key.arguments):
        return None
    s, x = (argument.numerator() for argument in key.arguments)
    return leading_term(domain, s, x, variable)
