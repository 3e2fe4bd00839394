"""A factor of an integrand as a series. Each formula holds wherever its series converges absolutely."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from certify._checker.errors import Rejected
from certify._checker.terms.definitions import instance
from certify._checker.terms.derivative import spelt_out
from certify._checker.terms.series import factors_of
from certify._language.syntax import Call, Div, Expr, Infinity, Mul, Neg, Pow, Sum, number, substitute

_TERMS = {
    "exp": "x^k/k!",
    "cos": "(-x^2)^k/(2*k)!",
    "sin": "x*(-x^2)^k/(2*k + 1)!",
    "cosh": "(x^2)^k/(2*k)!",
    "sinh": "x*(x^2)^k/(2*k + 1)!",
    "log": "(x - 1)*(1 - x)^k/(k + 1)",
    "atan": "x*(-x^2)^k/(2*k + 1)",
    "atanh": "x*(x^2)^k/(2*k + 1)",
    "asin": "x*(x^2)^k*poch(1/2, k)/(k!*(2*k + 1))",
}
_OF_POWER = "y^a*poch(-a, k)/k!*((y - x)/y)^k"
"""Of x^a, where y is positive or a is an integer."""


class Expansion(NamedTuple):
    term: Expr
    start: Expr
    exponent: Expr | None = None
    """For a power."""


def factors(body: Expr) -> Iterator[Expr]:
    """Those of a function that is a multiple of a series count singly. A divisor d comes as 1/d."""
    for factor, divides in factors_of(body):
        if divides:
            for part, again in factors_of(factor):
                yield Div(number(1), Div(number(1), part) if again else part)
        elif isinstance(factor, Neg):
            yield from (number(-1), *factors(factor.operand))
        elif isinstance(formula := spelt_out(factor), Sum):
            yield formula
        elif isinstance(formula, Mul) and isinstance(formula.factors[-1], Sum):
            yield from factors(formula)
        else:
            yield factor


def as_power(factor: Expr) -> tuple[Expr, Expr] | None:
    """The base and the exponent."""
    match factor:
        case Pow(base, exponent):
            return base, exponent
        case Call("sqrt", (base,)):
            return base, Div(number(1), number(2))
        case Div(_, divisor):
            base, exponent = (None if isinstance(divisor, Div) else as_power(divisor)) or (divisor, number(1))
            return base, Neg(exponent)
    return None


def expansion(factor: Expr, k: Expr, lead: Expr) -> Expansion:
    """The term of index k, for one of the `factors`. A power is expanded about the `lead`."""
    if isinstance(factor, Sum) and factor.hi == Infinity(1) and not isinstance(factor.lo, Infinity):
        return Expansion(substitute(factor.body, {factor.index: k}), factor.lo)
    if isinstance(factor, Call) and factor.function in _TERMS:
        return Expansion(instance(_TERMS[factor.function], "xk", (*factor.arguments, k)), number(0))
    if power := as_power(factor):
        return Expansion(instance(_OF_POWER, "xayk", (*power, lead, k)), number(0), power[1])
    raise Rejected("the factor has no series")
