"""The term of an inner sum, as products of functions of one linear form in the two indices."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import reduce

from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Infinity,
    Integral,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pow,
    Sum,
    bound_name,
    children,
    number,
    substitute,
)
from certify._records import record

from ..calls import instance
from ..limits import CannotTell, spend
from ..shapes import mentions

Slopes = tuple[Fraction, Fraction]  # of the outer index and of the inner one

_MAX_PRODUCTS = 16
_FLAT: Slopes = Fraction(0), Fraction(0)
# Each is right wherever it has a value.
_QUOTIENTS = {
    "binomial": ("xk", "x!/(k!*(x - k)!)"),
    "poch": ("xk", "gamma(x + k)/gamma(x)"),
    "qbinomial": ("nkq", "qpoch(q, q, n)/(qpoch(q, q, k)*qpoch(q, q, n - k))"),
}
_MIRRORED = "xk", "(-1)^k*gamma(1 - x)/gamma(1 - x - k)"  # poch, for an integer k


class Tangled(CannotTell):
    def __init__(self) -> None:
        super().__init__("the growth of an inner sum is not known")


def literal(expr: Expr) -> Fraction | None:
    match expr:
        case Number(value):
            return value
        case Neg(operand) if (size := literal(operand)) is not None:
            return -size
        case Div(top, Number(divisor)) if divisor and (size := literal(top)) is not None:
            return size / divisor
    return None


@record
class Indices:
    outer: str
    inner: str

    def slopes(self, expr: Expr) -> Slopes | None:
        """None unless the expression is plainly linear."""
        if not (mentions(expr, self.outer) or mentions(expr, self.inner)):
            return _FLAT
        match expr:
            case Name(name):
                return Fraction(name == self.outer), Fraction(name == self.inner)
            case Add(terms) if len(parts := [s for t in terms if (s := self.slopes(t))]) == len(terms):
                return sum((a for a, _ in parts), Fraction(0)), sum((b for _, b in parts), Fraction(0))
            case Neg(operand):
                return self._scaled(operand, Fraction(-1))
            case Mul((factor, operand)) if (value := literal(factor)) is not None:
                return self._scaled(operand, value)
            case Mul((operand, factor)) if (value := literal(factor)) is not None:
                return self._scaled(operand, value)
            case Div(operand, divisor) if value := literal(divisor):
                return self._scaled(operand, 1 / value)
        return None

    def _scaled(self, expr: Expr, factor: Fraction) -> Slopes | None:
        found = self.slopes(expr)
        return found and (found[0] * factor, found[1] * factor)

    def forms(self, expr: Expr) -> set[Slopes]:
        """The linear forms through which it depends on the indices, scaled so that the last slope is 1."""
        spend(3)
        if (found := self.slopes(expr)) is not None:
            last = found[1] or found[0]
            return {(found[0] / last, found[1] / last)} if last else set()
        if isinstance(expr, Iterated | Integral) and bound_name(expr) in (self.outer, self.inner):
            raise Tangled
        return set().union(*map(self.forms, children(expr)))

    def products(self, expr: Expr, power: int = 1) -> list[list[Expr]]:
        """Factors with at most one form each. Where all have values, the products add up to the power."""
        if len(self.forms(expr)) < 2:
            return [[expr if power == 1 else Pow(expr, number(power))]]
        match expr:
            case Neg(operand):
                return self.products(Mul((number(-1), operand)), power)
            case Mul(factors):
                return reduce(_multiplied, (self.products(factor, power) for factor in factors))
            case Div(top, bottom):
                parts = [(top, power), (bottom, -power)]
                if power < 0:  # then neither may be 0 or a pole
                    parts += [(part, p) for part in (top, bottom) for p in (1, -1)]
                return reduce(_multiplied, (self.products(*part) for part in parts))
            case Pow(base, Number(count)) if count.denominator == 1 and count:
                return self.products(base, power * int(count))
            case Pow(base, Neg(Number(count))) if count.denominator == 1 and count:
                return self.products(Div(number(1), Pow(base, Number(count))), power)
            case Pow(base, exponent) if not self.forms(base) and self.forms(exponent):
                return [[Pow(Pow(base, part), number(power)) for part in self._summands(exponent)]]
            case Add(terms) if 0 < power <= _MAX_PRODUCTS:
                return reduce(_multiplied, [[p for term in terms for p in self.products(term)]] * power)
            case Sum() if (found := separated(expr, self.outer)) and not mentions(found[1], self.outer):
                return self.products(Mul(found), power)
            case Call("poch", (x, k)) if k == Name(self.inner) and min(self.slopes(x) or _FLAT) < 0:
                return self.products(instance(*_MIRRORED, (x, k)), power)
            case Call(function, arguments) if function in _QUOTIENTS:
                return self.products(instance(*_QUOTIENTS[function], arguments), power)
        raise Tangled

    def _summands(self, expr: Expr) -> list[Expr]:
        """Of an exponent. For a product of linear parts, 2 a b = (a + b)^2 - a^2 - b^2."""
        if len(self.forms(expr)) < 2:
            return [expr]
        match expr:
            case Add(terms):
                return [part for term in terms for part in self._summands(term)]
            case Neg(operand):
                return [Neg(part) for part in self._summands(operand)]
            case Div(top, bottom) if not self.forms(bottom):
                return [Div(part, bottom) for part in self._summands(top)]
            case Mul((first, *rest)) if not self.forms(first):
                others = Mul(tuple(rest)) if len(rest) > 1 else rest[0]
                return [Mul((first, part)) for part in self._summands(others)]
            case Mul((a, b)) if self.slopes(a) and self.slopes(b):
                return [instance("ab", text, (a, b)) for text in ("(a + b)^2/2", "-a^2/2", "-b^2/2")]
        raise Tangled

    def form_of(self, factor: Expr) -> Slopes:
        return next(iter(self.forms(factor)), _FLAT)


def _multiplied(first: list[list[Expr]], second: list[list[Expr]]) -> list[list[Expr]]:
    if len(first) * len(second) > _MAX_PRODUCTS:
        raise Tangled
    return [a + b for a in first for b in second]


def separated(expr: Iterated, outer: str) -> tuple[Expr, Sum] | None:
    """A factor and a sum whose term lacks the outer index. Where both have values, that is their product.

    The inner index is shifted by a multiple of the outer one. An empty sum's factor may lack a value.
    """
    if not isinstance(expr, Sum) or isinstance(expr.lo, Infinity):
        return None
    if expr.index == outer or not mentions(expr.body, outer):
        return number(1), expr
    indices = Indices(outer, expr.index)
    try:
        factors, *others = indices.products(expr.body)
    except Tangled:
        return None
    inside = [factor for factor in factors if indices.form_of(factor)[1]]
    shifts = {indices.form_of(factor)[0] for factor in inside} or {Fraction(0)}
    if others or len(shifts) > 1 or (shift := shifts.pop()).denominator != 1:
        return None
    lo, hi = (
        x if isinstance(x, Infinity) or not shift else Add((x, Mul((number(shift), Name(outer)))))
        for x in (expr.lo, expr.hi)
    )
    body = substitute(Mul((number(1), *inside)), {outer: number(0)})
    outside = (factor for factor in factors if not indices.form_of(factor)[1])
    return substitute(Mul((number(1), *outside)), {expr.index: number(0)}), replace(
        expr, body=body, lo=lo, hi=hi
    )
