"""A function of one real variable, as a list of operations on balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul, neg

from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Hyper,
    Infinity,
    Mul,
    Name,
    Neg,
    Pow,
    number,
)

from ..balls import Ball, TooWide, special
from ..decide import enclose
from ..exact import Value
from ..functions import Pole, finite
from ..limits import CannotTell, TooLarge, spend
from ..shapes import mentions
from .functions import ANALYTIC, CONTINUED, hyper
from .rewriting import simpler


class Integrand:
    """`constant` evaluates what lacks the variable. Equal parts are computed once."""

    def __init__(self, expr: Expr, variable: str, constant: Callable[[Expr], Value | Pole]) -> None:
        self._variable, self._constant = variable, constant
        self._places: dict[Expr, int] = {Name(variable): 0}
        self._constants: dict[int, Value] = {}
        self._steps: list[tuple[int, Callable[..., Ball], Sequence[int]]] = []
        self._starts: dict[int, list[Ball]] = {}
        self._result = self._place(expr)

    def at(self, x: Ball) -> Ball:
        """The values on a ball, which must be real if the integrand has a branch cut."""
        return self._run(x, None)[self._result]

    def around(self, x: Ball) -> Ball:
        """Bounds a function that is analytic on the disc whose diameter is x, and is the integrand on x.

        The result is real if the integrand is. Raises TooWide if no such function is found.
        """
        try:
            line = self._run(x, None)
            values = self._run(x.midpoint() + (x - x.midpoint()).disc(), line)
        except TooLarge:
            raise TooWide from None
        return values[self._result].disc(line[self._result].is_real())

    def _run(self, x: Ball, line: list[Ball] | None) -> list[Ball]:
        if x.precision not in self._starts:
            places = range(1 + len(self._constants) + len(self._steps))
            self._starts[x.precision] = [enclose(self._constants.get(i, 0), x.precision) for i in places]
        values = [x, *self._starts[x.precision][1:]]
        for place, function, operands in self._steps:
            if function in CONTINUED.values():
                values[place] = function(values[operands[0]], (line or values)[operands[0]])
            else:
                values[place] = function(*[values[i] for i in operands])
        return values

    def _place(self, expr: Expr) -> int:
        if expr not in self._places:
            self._places[expr] = self._compile(expr)
        return self._places[expr]

    def _step(self, function: Callable[..., Ball], operands: Sequence[Expr]) -> int:
        places = [self._place(operand) for operand in operands]
        self._steps.append((1 + len(self._constants) + len(self._steps), function, places))
        return self._steps[-1][0]

    def _compile(self, expr: Expr) -> int:
        spend(5)
        if not mentions(expr, self._variable):
            place = 1 + len(self._constants) + len(self._steps)
            self._constants[place] = finite(self._constant(expr))
            return place
        is_known = isinstance(expr, Call) and expr.function in ANALYTIC
        if not is_known and (other := simpler(expr, self._variable, self._constant)) is not None:
            return self._place(other)
        match expr:
            case Neg(operand):
                return self._step(neg, [operand])
            case Add(parts) | Mul(parts):
                operation = add if isinstance(expr, Add) else mul
                return self._step(lambda *balls: reduce(operation, balls), parts)
            case Div(top, bottom):
                return self._step(mul, [top, Pow(bottom, number(-1))])
            case Pow(base, exponent):
                count = None if mentions(exponent, self._variable) else self._constant(exponent)
                if isinstance(count, int):
                    return self._step(lambda x: x**count, [base])
                return self._place(Call("exp", (Mul((exponent, Call("log", (base,)))),)))
            case Call("qpoch", (a, q, Infinity())):
                return self._step(special.q_product, [a, q])
            case Call(function, arguments) if function in ANALYTIC | CONTINUED:
                return self._step((ANALYTIC | CONTINUED)[function], arguments)
            case Hyper(upper, lower, z) if len(upper) <= len(lower) + 1:
                return self._step(lambda *balls: hyper(len(upper), *balls), [z, *upper, *lower])
        raise CannotTell("an integrand has a part that is not evaluated on intervals")
