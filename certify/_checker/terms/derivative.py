"""Derivatives of expressions, by the rules of calculus. They hold where the expression is holomorphic."""

from __future__ import annotations

from dataclasses import replace

from certify._checker.errors import Unsupported
from certify._checker.terms.definitions import definition_of, instance
from certify._checker.terms.series import endless_sum
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Hyper,
    Integral,
    Mul,
    Name,
    Neg,
    Pow,
    Sum,
    free_names,
    number,
    substitute,
)

_OF_FUNCTIONS = {
    ("exp", 1): ("x", "exp(x)"),
    ("log", 1): ("x", "1/x"),
    ("sqrt", 1): ("x", "sqrt(x)/(2*x)"),
    ("asin", 1): ("x", "1/sqrt(1 - x^2)"),
    ("atan", 1): ("x", "1/(1 + x^2)"),
    ("atanh", 1): ("x", "1/(1 - x^2)"),
    ("gamma", 1): ("x", "gamma(x)*digamma(x)"),
    ("factorial", 1): ("x", "x!*digamma(x + 1)"),
    ("digamma", 1): ("x", "polygamma(1, x)"),
    ("polygamma", 2): ("nx", "polygamma(n + 1, x)"),
    ("zeta", 2): ("ax", "-a*zeta(a + 1, x)"),
    ("laguerre", 3): ("nax", "-laguerre(n - 1, a + 1, x)"),
    ("jacobi", 4): ("nabx", "(n + a + b + 1)/2*jacobi(n - 1, a + 1, b + 1, x)"),
    ("gegenbauer", 3): ("ncx", "2*c*gegenbauer(n - 1, c + 1, x)"),
    ("legendre", 2): ("nx", "gegenbauer(n - 1, 3/2, x) + gegenbauer(-n - 2, 3/2, x)"),
    ("chebyshev_t", 2): ("nx", "n*chebyshev_u(n - 1, x)"),
    ("chebyshev_u", 2): ("nx", "2*gegenbauer(n - 1, 2, x) - 2*gegenbauer(-n - 3, 2, x)"),
    ("hermite", 2): ("nx", "2*n*hermite(n - 1, x)"),
    ("bernoulli", 2): ("nx", "n*bernoulli(n - 1, x)"),
}
"""The parameters, and the derivative in the last one. Those of polynomials hold wherever they are defined."""


def spelt_out(expr: Expr) -> Expr:
    """The series of a `hyper`, or the one formula that defines a function; else the expression itself."""
    if isinstance(expr, Hyper):
        return endless_sum(expr)
    if (
        isinstance(expr, Call)
        and (definition := definition_of(expr))
        and not definition.is_sealed
        and "0" in definition.cases
    ):
        return spelt_out(instance(definition.cases["0"], definition.parameters, expr.arguments))
    return expr


def derivative(expr: Expr, name: str) -> Expr:
    """A series is differentiated term by term and an integral by Leibniz's rule. Both need locally uniform
    convergence, and the latter an integrand that is continuous at each limit that moves.
    """

    def moves(part: Expr) -> bool:
        return name in free_names(part)

    match spelt_out(expr) if moves(expr) else None:
        case None:
            return number(0)
        case Name():
            return number(1)
        case Neg(operand):
            return Neg(derivative(operand, name))
        case Add(terms):
            return _total(tuple(derivative(term, name) for term in terms if moves(term)))
        case Mul(factors):
            places = [i for i, factor in enumerate(factors) if moves(factor)]
            return _total(
                tuple(Mul((*factors[:i], derivative(factors[i], name), *factors[i + 1 :])) for i in places)
            )
        case Div(above, below) if not moves(below):
            return Div(derivative(above, name), below)
        case Div(above, below):
            return Div(
                Add((derivative(above, name), Neg(Div(Mul((above, derivative(below, name))), below)))), below
            )
        case Pow(base, exponent) if not moves(exponent):
            return Mul((exponent, derivative(base, name), Pow(base, Add((exponent, number(-1))))))
        case Pow(base, exponent) as power:
            return Mul((power, derivative(Mul((exponent, Call("log", (base,)))), name)))
        case Call(function, (*fixed, x)) if (function, len(fixed) + 1) in _OF_FUNCTIONS and not any(
            map(moves, fixed)
        ):
            parameters, formula = _OF_FUNCTIONS[function, len(fixed) + 1]
            return Mul((instance(formula, parameters, (*fixed, x)), derivative(x, name)))
        case Call("laguerre" | "jacobi" | "gegenbauer", arguments) as call if named := definition_of(call):
            return derivative(instance(named.cases["0"], named.parameters, arguments), name)
        case Sum(body, _, lo, hi) as series if not (moves(lo) or moves(hi)):
            return replace(series, body=derivative(body, name))
        case Call("poch", (x, count)) as quotient:
            return Mul((quotient, _of_gammas(name, Add((x, count)), x)))
        case Call("binomial", (x, count)) as quotient:
            tops = (Add((z, number(1))) for z in (x, count, Add((x, Neg(count)))))
            return Mul((quotient, _of_gammas(name, *tops)))
        case Integral(body, variable, lo, hi) as integral:
            ends = [
                Mul((number(side), substitute(body, {variable: end}), derivative(end, name)))
                for end, side in ((lo, -1), (hi, 1))
                if moves(end)
            ]
            inside = (
                [replace(integral, body=derivative(body, name))] if variable != name and moves(body) else []
            )
            return _total((*inside, *ends))
    raise Unsupported("the derivative of such an expression is outside the supported class")


def _of_gammas(name: str, above: Expr, *below: Expr) -> Expr:
    """The logarithmic derivative of a quotient of Gammas."""
    signed = [(z, sign) for z, sign in ((above, 1), *((z, -1) for z in below)) if name in free_names(z)]
    return _total(tuple(Mul((number(s), Call("digamma", (z,)), derivative(z, name))) for z, s in signed))


def _total(terms: tuple[Expr, ...]) -> Expr:
    return Add(terms) if len(terms) > 1 else terms[0]
