"""Balls around the early terms of a series, whose exact values would be long."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from operator import add, mul

from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Infinity,
    Iterated,
    Mul,
    Neg,
    Number,
    Pow,
    Sum,
    number,
    walk,
)

from ..balls import Ball, TooWide, elementary, special
from ..decide import enclose
from ..exact import Value
from ..functions import Pole, divide, finite, whole
from ..limits import spend
from ..shapes import mentions
from .inner import separated

At = Mapping[str, int]  # the values of the indices
_RUNNING = ("poch", "binomial", "qpoch")
_HIGH_POWER = 2**11


class Heads:
    """A ball shows that the term has a value. After a failure it must be evaluated exactly."""

    def __init__(self, exact: Callable[[Expr, At], Value | Pole], precision: int) -> None:
        self._exact, self._precision = exact, precision
        self._one = Ball.of(1, precision)
        # By the id of a tree, which `_is_long` keeps in use.
        self._long: dict[int, tuple[Expr, bool]] = {}
        self._constants: dict[int, Ball] = {}
        self._products: dict[tuple[int, bool], list[Ball]] = {}
        self._separations: dict[tuple[object, ...], tuple[Expr, Sum] | None] = {}
        self._sums: dict[int, tuple[int, list[Ball]]] = {}

    def ball(self, expr: Expr, at: At) -> Ball:
        is_long = self._is_long(expr)
        if not _moves(expr, at):
            if id(expr) not in self._constants:
                self._constants[id(expr)] = self._plain(expr, at)
            return self._constants[id(expr)]
        match expr if is_long else None:
            case Neg(operand):
                return -self.ball(operand, at)
            case Add(parts) | Mul(parts):
                return reduce(add if isinstance(expr, Add) else mul, (self.ball(part, at) for part in parts))
            case Div(top, bottom):
                return self.ball(top, at) * self._inverse(bottom, at)
            case Pow(base, exponent):
                return self._power(base, finite(self._exact(exponent, at)), at)
            case Call("qpoch", (a, q, Infinity())):
                return special.q_product(self.ball(a, at), self.ball(q, at))
            case Call(function, (*rest, n)) if function in _RUNNING and not any(_moves(x, at) for x in rest):
                count = self._exact(n, at)
                if isinstance(count, int) and (count >= 0 or function != "binomial"):
                    return self._running(expr, function, [self.ball(x, at) for x in rest], count)
            case Sum() as inner if (found := self._inner_sum(inner, at)) is not None:
                return found
        return self._plain(expr, at)

    def _plain(self, expr: Expr, at: At) -> Ball:
        return enclose(finite(self._exact(expr, at)), self._precision)

    def _is_long(self, expr: Expr) -> bool:
        if id(expr) not in self._long:
            self._long[id(expr)] = expr, any(map(_makes_long_numbers, walk(expr)))
        return self._long[id(expr)][1]

    def _inverse(self, expr: Expr, at: At) -> Ball:
        """Of a divisor, whose factors may be poles."""
        if not self._is_long(expr):
            return enclose(finite(divide(1, self._exact(expr, at))), self._precision)
        if isinstance(expr, Mul):
            return reduce(mul, (self._inverse(factor, at) for factor in expr.factors))
        return self.ball(expr, at).inverse()

    def _power(self, base: Expr, exponent: Value, at: At) -> Ball:
        if not isinstance(exponent, int):
            return elementary.power(self.ball(base, at), enclose(exponent, self._precision))
        x = self.ball(base, at)
        if exponent > 8 * _HIGH_POWER and x.bound() * 8 < 7:  # and (7/8)^8 < 1/2
            return self._one.shifted(-_HIGH_POWER).disc(x.is_real())
        return x**exponent

    def _running(self, expr: Expr, function: str, arguments: list[Ball], count: int) -> Ball:
        known = self._products.setdefault((id(expr), count < 0), [self._one])
        for n in range(len(known) - 1, abs(count)):
            j, a = n if count > 0 else -1 - n, arguments[0]
            if function == "qpoch":
                factor = -a * arguments[1] ** j + 1
            else:
                factor = a + j if function == "poch" else (a - j) / (j + 1)
            known.append(known[-1] * factor if count > 0 else known[-1] / factor)
        return known[abs(count)]

    def _inner_sum(self, expr: Sum, at: At) -> Ball | None:
        if (key := (id(expr), *at)) not in self._separations:
            outer = [name for name in at if mentions(expr, name)]
            self._separations[key] = separated(expr, outer[0]) if len(outer) == 1 else None
        if (parts := self._separations[key]) is not None:
            return self.ball(parts[0], at) * self._range(parts[1], at)
        if Infinity in (type(expr.lo), type(expr.hi)):
            return None
        indices = range(self._limit(expr.lo, at), self._limit(expr.hi, at) + 1)
        return sum((self.ball(expr.body, {**at, expr.index: j}) for j in indices), self._one * 0)

    def _limit(self, expr: Expr, at: At) -> int:
        return whole(finite(self._exact(expr, at)), "a limit")

    def _range(self, expr: Sum, at: At) -> Ball:
        """A difference of partial sums, which start at the first lower limit that is asked for."""
        lo = self._limit(expr.lo, at)
        if id(expr) not in self._sums:
            is_tail = isinstance(expr.hi, Infinity)
            self._sums[id(expr)] = (
                lo,
                [-self._plain(replace(expr, lo=number(lo)), {}) if is_tail else self._one * 0],
            )
        first, sums = self._sums[id(expr)]
        if lo < first:
            raise TooWide
        end = lo if isinstance(expr.hi, Infinity) else max(lo, self._limit(expr.hi, at) + 1)
        for j in range(first + len(sums) - 1, end):
            spend(2)
            sums.append(sums[-1] + self.ball(expr.body, {expr.index: j}))
        return -sums[lo - first] if isinstance(expr.hi, Infinity) else sums[end - first] - sums[lo - first]


def _moves(expr: Expr, at: At) -> bool:
    return any(mentions(expr, name) for name in at)


def _makes_long_numbers(node: Expr) -> bool:
    if isinstance(node, Pow):
        return not isinstance(node.exponent, Number)
    return isinstance(node, Iterated) or (isinstance(node, Call) and node.function in _RUNNING)
