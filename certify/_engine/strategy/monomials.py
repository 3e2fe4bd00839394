"""An expression as a sum of products of functions of one variable, by its syntax alone.

The laws of powers are used without regard to branches, so what follows from this needs a proof.
"""

from __future__ import annotations

from functools import reduce

from certify._checker.door import spelt_out
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Mul,
    Name,
    Neg,
    Number,
    Pow,
    children,
    free_names,
    number,
)
from certify._records import record

MAX_EXPANDED = 6


@record
class Monomial:
    constants: tuple[Expr, ...] = ()
    powers: tuple[tuple[Expr, Expr], ...] = ()
    """Distinct bases, with exponents that are free of the variable."""
    exponents: tuple[Expr, ...] = ()
    """The terms under exp."""
    others: tuple[Expr, ...] = ()

    def __mul__(self, other: Monomial) -> Monomial:
        powers = dict(self.powers)
        for base, e in other.powers:
            powers[base] = Add((powers[base], e)) if base in powers else e
        return Monomial(
            self.constants + other.constants,
            tuple(powers.items()),
            self.exponents + other.exponents,
            self.others + other.others,
        )

    def factors(self) -> list[Expr]:
        """Those that hold the variable."""
        exponential = [Call("exp", (total(*self.exponents),))] if self.exponents else []
        return [*(Pow(base, e) for base, e in self.powers), *exponential, *self.others]


def total(*terms: Expr) -> Expr:
    return Add(terms) if terms[1:] else terms[0] if terms else number(0)


def product_of(*factors: Expr) -> Expr:
    return Mul(factors) if factors[1:] else factors[0] if factors else number(1)


def is_rational(expr: Expr, x: str) -> bool:
    if x not in free_names(expr) or isinstance(expr, Name):
        return True
    if isinstance(expr, Pow):
        return isinstance(expr.exponent, Number) and is_rational(expr.base, x)
    return isinstance(expr, Add | Neg | Mul | Div) and all(is_rational(child, x) for child in children(expr))


def monomials(expr: Expr, x: str) -> list[Monomial]:
    """A sum that is a rational function of x stays whole, as a base, unless it is all of the expression."""
    if isinstance(expr, Add):
        return [each for term in expr.terms for each in monomials(term, x)]
    return _expanded(expr, x)


def _expanded(expr: Expr, x: str) -> list[Monomial]:
    match expr:
        case _ if x not in free_names(expr):
            return [Monomial((expr,))]
        case Name() | Add() if is_rational(expr, x):
            return [Monomial(powers=((expr, number(1)),))]
        case Add():
            return monomials(expr, x)
        case Neg(operand):
            return _expanded(Mul((number(-1), operand)), x)
        case Mul(factors):
            rows = (_expanded(factor, x) for factor in factors)
            return reduce(lambda left, right: [a * b for a in left for b in right], rows)
        case Div(above, below):
            inverse = Pow(below, number(-1)) if x in free_names(below) else Div(number(1), below)
            return _expanded(Mul((above, inverse)), x)
        case Call("sqrt", (base,)):
            return _expanded(Pow(base, Div(number(1), number(2))), x)
        case Call("exp", (u,)):
            return [Monomial(exponents=(u,))]
        case Pow(base, e) if x not in free_names(e):
            return _raised(base, e, x)
        case Call() if (formula := spelt_out(expr)) != expr:
            return _expanded(formula, x)
    return [Monomial(others=(expr,))]


def _raised(base: Expr, e: Expr, x: str) -> list[Monomial]:
    first, *more = _expanded(base, x)
    if not (more or first.others):
        constants = (Pow(product_of(*first.constants), e),) if first.constants else ()
        powers = tuple((b, e if y == number(1) else Mul((y, e))) for b, y in first.powers)
        return [Monomial(constants, powers, tuple(Mul((u, e)) for u in first.exponents))]
    if isinstance(e, Number) and e.value in range(1, MAX_EXPANDED + 1):
        return _expanded(product_of(*[base] * int(e.value)), x)
    return [Monomial(others=(Pow(base, e),))]
