"""The regular forms of Hurwitz's zeta function."""

from __future__ import annotations

from collections.abc import Callable

from certify._checker.algebra.polynomials import Poly
from certify._checker.terms.elementary import order_in
from certify._checker.terms.scope import Scope, Terms
from certify._language.syntax import Add, Call, Div, Expr, Mul, Name, Neg, Pow, number

HURWITZ = Call("zeta", (Name("p1"), Name("p2")))

Translate = Callable[[Expr, Scope], Terms]


def hurwitz(value: Translate, sealed: Translate, scope: Scope, s: Poly, x: Poly) -> Terms:
    """Sealed, but at integers. zeta(s, 1) is 1 + zeta(s, 2)."""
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
