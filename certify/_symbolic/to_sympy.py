"""Syntax trees, with their lets expanded, as SymPy's expressions."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from certify._language import syntax
from certify._language.syntax import Add, Call, Div, Expr, Mul, Name, Neg, Pow, Relation
from certify._symbolic.functions import CONSTANTS, TO_SYMPY, qhyper

_BINDERS = {
    syntax.Sum: (sympy.Sum, "integer"),
    syntax.Product: (sympy.Product, "integer"),
    syntax.Integral: (sympy.Integral, "real"),
}


def to_sympy(expr: Expr, values: Mapping[str, sympy.Expr]) -> sympy.Expr:
    """A bound name that `values` lacks is a new symbol."""

    def convert(part: Expr) -> sympy.Expr:
        return to_sympy(part, values)

    match expr:
        case syntax.Number(value):
            return sympy.Rational(value.numerator, value.denominator)
        case Name(name):
            return values[name]
        case syntax.Pi():
            return sympy.pi
        case syntax.Infinity(sign):
            return sign * sympy.oo
        case Add(terms):
            return sympy.Add(*map(convert, terms))
        case Neg() | Mul() | Div():
            return sympy.Mul(*_factors(expr, values))  # All at once, or SymPy multiplies out 2*(n + 1).
        case Pow(base, exponent):
            return sympy.Pow(convert(base), convert(exponent))
        case Call(constant, ()):
            return CONSTANTS[constant]
        case Call(function, arguments):
            return TO_SYMPY[function](*map(convert, arguments))
        case syntax.Hyper(upper, lower, argument):
            return sympy.hyper([*map(convert, upper)], [*map(convert, lower)], convert(argument))
        case syntax.QHyper(upper, lower, base, argument):
            return qhyper([*map(convert, upper)], [*map(convert, lower)], convert(base), convert(argument))
        case syntax.Iterated(body, name, lo, hi) | syntax.Integral(body, name, lo, hi):
            function, kind = _BINDERS[type(expr)]
            known = values.get(name)
            bound = known if isinstance(known, sympy.Symbol) else sympy.Symbol(name, **{kind: True})
            return function(to_sympy(body, {**values, name: bound}), (bound, convert(lo), convert(hi)))
        case syntax.Derivative(body, name, order):
            return sympy.Derivative(convert(body), (values[name], convert(order)))
    raise TypeError(f"not an expanded expression: {expr!r}")


def _factors(expr: Expr, values: Mapping[str, sympy.Expr]) -> list[sympy.Expr]:
    match expr:
        case Neg(operand):
            return [sympy.S.NegativeOne, *_factors(operand, values)]
        case Mul(factors):
            return [part for factor in factors for part in _factors(factor, values)]
        case Div(numerator, divisor):
            return [*_factors(numerator, values), *(1 / part for part in _factors(divisor, values))]
    return [to_sympy(expr, values)]


def relation_to_sympy(relation: Relation, values: Mapping[str, sympy.Expr]) -> sympy.logic.boolalg.Boolean:
    comparison = "==" if relation.comparison == "=" else relation.comparison
    return sympy.Rel(to_sympy(relation.lhs, values), to_sympy(relation.rhs, values), comparison)
