"""Syntax trees, with their lets expanded, as SymPy's expressions."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from certify._api.from_sympy import FUNCTIONS
from certify._language import syntax
from certify._language.syntax import Add, Call, Div, Expr, Mul, Name, Neg, Pow, Relation


def to_sympy(expr: Expr, values: Mapping[str, sympy.Expr]) -> sympy.Expr:
    """An index that `values` lacks is a new integer symbol."""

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
        case Call("sqrt", (radicand,)):
            return sympy.sqrt(convert(radicand))
        case Call(function, arguments):
            return FUNCTIONS[function](*map(convert, arguments))
        case syntax.Hyper(upper, lower, argument):
            return sympy.hyper([*map(convert, upper)], [*map(convert, lower)], convert(argument))
        case syntax.Iterated(body, name, lo, hi):
            index = values[name] if name in values else sympy.Symbol(name, integer=True)
            function = sympy.Sum if isinstance(expr, syntax.Sum) else sympy.Product
            return function(to_sympy(body, {**values, name: index}), (index, convert(lo), convert(hi)))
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
