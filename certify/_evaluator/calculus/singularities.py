"""Points at which an integrand may be singular. Any points will do to cut a range, so these are guesses."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from certify._language.syntax import Add, Call, Div, Expr, Integral, Mul, Number, Pow, walk

from ..elementary import pi
from ..evaluator import Point
from ..exact import Value, times
from ..limits import CannotTell, NoValue
from ..shapes import mentions
from ..solutions.equations import roots
from ..trees import to_tree

_QUARTER_TURNS = range(-4, 9)
_CIRCULAR = ("sin", "cos", "tan", "cot")
_ROUGH_AT_ZERO = ("sqrt", "log", "abs")


def suspects(expr: Integral, point: Point) -> list[Value]:
    """Those that may move with the variables come first."""
    found: list[Value] = []
    for form in dict.fromkeys(_critical_forms(expr.body)):
        if mentions(form, expr.variable):
            with suppress(CannotTell, NoValue):
                found += roots(form, expr.variable, point) or ()
    return list(dict.fromkeys([*found, 0, 1, -1]))


def _critical_forms(body: Expr) -> Iterator[Expr]:
    for node in walk(body):
        match node:
            case Pow(_, Number(count)) if count.denominator == 1:
                pass
            case Div(_, part) | Pow(part, _):
                yield from _vanishing(part)
            case Call(function, (part,)) if function in _ROUGH_AT_ZERO:
                yield from _vanishing(part)
            case Call("tan" | "cot"):
                yield from _vanishing(node)


def _vanishing(expr: Expr) -> Iterator[Expr]:
    match expr:
        case Mul(factors):
            for factor in factors:
                yield from _vanishing(factor)
        case Pow(base, _):
            yield from _vanishing(base)
        case _:
            yield expr
            for node in walk(expr):
                if isinstance(node, Call) and node.function in _CIRCULAR:
                    angles = (to_tree(times(pi(), Fraction(-j, 2))) for j in _QUARTER_TURNS)
                    yield from (Add((node.arguments[0], angle)) for angle in angles)
