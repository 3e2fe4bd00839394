"""The rule of analytic continuation in a parameter."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Number, Poly, slope, variables
from certify._checker.algebra.rational import Rational
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.terms.germs.assumptions import read_again
from certify._checker.terms.series import series_in
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language import syntax
from certify._language.syntax import Add, Call, Div, Expr, Hyper, Mul, Name, Neg, Pow, children, free_names
from certify._records import record

_WAVES = {"exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh"}
_MEROMORPHIC = _WAVES | {"gamma", "factorial", "digamma", "poch", "binomial"}


@record
class Analytic:
    """The premise is the statement where the `form` has a positive real part.

    Fix the other variables. Both sides are defined, and meromorphic in the free `variable` c: a `hyper` is so
    in its parameters wherever it converges. c ranges over a line, a half-line, the plane or a half-plane, but
    for isolated points, and the form is positive far out in that set. So the identity theorem applies.
    """

    name: ClassVar[str] = "analytic"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    form: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variable", algebra.variable), fields.take("form", algebra.polynomial))

    def premises(self, statement: Statement) -> list[Statement]:
        symbols, c = statement.symbols, self.variable
        name, difference = symbols.names[c], Add((statement.claim.lhs, Neg(statement.claim.rhs)))
        own = {key: value for key, value in statement.values.items() if c in value.variables()}
        if c not in symbols.continuous - statement.domain.bound or own != {
            name: Rational.of(symbols, symbols.gen(c))
        }:
            raise Rejected("the variable must be a free real or complex one, that no step has replaced")
        if not variables(self.form) <= symbols.integers | symbols.continuous or not (
            way := self._slope(self.form)
        ):
            raise Rejected("the form must have a constant slope in the variable, and only variables")
        for function, comparison in statement.reading.facts:
            if c in function.variables() and comparison != "!=":
                side = {">": 1, ">=": 1, "right": 1, "<": -1, "<=": -1}.get(comparison, 0)
                if function.divisors() or self._slope(function.numerator()) * side * way <= 0:
                    raise Rejected("an assumption may bound the variable where the form grows")
        _require_meromorphic(difference, name)
        Translator().require_defined(difference, read_again(statement)[1])
        return [replace(statement, cases=(*statement.cases, (Rational.of(symbols, self.form), "right")))]

    def _slope(self, poly: Poly) -> Number:
        """0 unless it is a constant."""
        a = slope(poly, self.variable)
        return 0 if self.variable in variables(poly - poly.ring.gens[self.variable] * a) else a


def _require_meromorphic(expr: Expr, name: str) -> None:
    match expr if name in free_names(expr) else None:
        case None:
            return
        case Name() | Neg() | Add() | Mul() | Div():
            is_meromorphic = True
        case Pow(_, syntax.Number(count)) if count.denominator == 1:
            is_meromorphic = True
        case Pow(fixed, _) | Hyper(_, _, fixed):
            is_meromorphic = name not in free_names(fixed)
        case syntax.Sum(
            body, index, lo, hi
        ):  # The tests of convergence hold locally uniformly, off the poles.
            is_meromorphic = name not in free_names(Add((lo, hi))) and not (
                series_in(body) or _is_fourier(body, name, index)
            )
        case syntax.Integral(body, x):  # Its expansions at the ends are then analytic in the variable.
            is_meromorphic = _is_only_in_exponents(expr, name) and not _is_fourier(body, name, x)
        case _:
            is_meromorphic = isinstance(expr, Call) and expr.function in _MEROMORPHIC
    if not is_meromorphic:
        raise Rejected(f"a side is not shown to be meromorphic in {name}")
    for child in children(expr):
        _require_meromorphic(child, name)


def _is_fourier(body: Expr, name: str, bound: str) -> bool:
    """With c x in an exponent, a sum or integral over x may converge for real c and not be analytic.

    exp(x)^c hides such a product, so a base must be algebraic in x.
    """
    for node in syntax.walk(body):
        if (
            isinstance(node, Pow)
            and name in free_names(node.exponent)
            and not _is_algebraic(node.base, bound)
        ):
            return True
        is_wave = isinstance(node, Call) and node.function in _WAVES
        exponents = children(node) if is_wave else (node.exponent,) if isinstance(node, Pow) else ()
        products = (
            part for each in exponents for part in syntax.walk(each) if not isinstance(part, Add | Neg)
        )
        if any({name, bound} <= free_names(part) for part in products):
            return True
    return False


def _is_algebraic(expr: Expr, bound: str) -> bool:
    """Fixed powers and logarithms may stay, as they grow no faster."""
    match expr:
        case Pow(_, exponent) if bound in free_names(exponent):
            return False
        case Name() | Neg() | Add() | Mul() | Div() | Pow() | Call("sqrt" | "abs" | "log"):
            return all(_is_algebraic(child, bound) for child in children(expr))
    return bound not in free_names(expr)


def _is_only_in_exponents(expr: Expr, name: str) -> bool:
    if isinstance(expr, Pow):
        return name not in free_names(expr.base)
    return expr != Name(name) and all(_is_only_in_exponents(child, name) for child in children(expr))
