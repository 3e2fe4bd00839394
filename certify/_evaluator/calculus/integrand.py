"""A function of one real variable, as a list of operations on balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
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

from ..balls import Ball, TooWide, circular, elementary, special
from ..balls.sums import lerch
from ..decide import enclose
from ..exact import Value
from ..functions import Pole, finite
from ..limits import CannotTell, TooLarge, spend
from ..shapes import mentions
from .rewriting import simpler

_UNDERFLOW = 2**12  # exp(-this) serves as the bound of all that is smaller


def _exp(x: Ball) -> Ball:
    if x.magnitude() > 12 and x.real[1] < -_UNDERFLOW:
        return Ball.of(1, x.precision).shifted(-_UNDERFLOW).disc(x.is_real())
    return elementary.exp(x)


def _log(x: Ball, on_the_line: Ball) -> Ball:
    if on_the_line.is_real() and on_the_line.re < 0:
        return elementary.log(-x) + elementary.pi(x.precision).times_i()
    return elementary.log(x)


def _re(x: Ball, on_the_line: Ball) -> Ball:
    if not on_the_line.is_real():
        raise CannotTell("an integrand takes the real part or the absolute value of a complex number")
    return x


def _abs(x: Ball, on_the_line: Ball) -> Ball:
    if not _re(on_the_line, on_the_line).excludes_zero():
        raise TooWide
    return x if on_the_line.re > 0 else -x


def _hyper(count: int, z: Ball, *parameters: Ball) -> Ball:
    if 2 * count == len(parameters) + 1 and z.bound() * 32 > 31:
        raise TooWide
    return special.hypergeometric(parameters[:count], parameters[count:], z)


def _erf(x: Ball) -> Ball:
    """Far out, |erfc(x)| <= |exp(-x^2)|/(sqrt(pi) Re x): integrate along a horizontal line."""
    if x.re < 0:
        return -_erf(-x)
    fall, one = _exp(-x * x), Ball.of(1, x.precision)
    if x.real[0] > 1 and (fall.magnitude() < -x.precision or (x - x.midpoint()).magnitude() > -4):
        return fall.disc(x.is_real()) + 1
    if x.bound() > 16:
        raise TooWide
    series = special.hypergeometric([one], [one * 3 / 2], x * x)
    return series * fall * x * 2 / elementary.power(elementary.pi(x.precision), Fraction(1, 2))


def _zeta(s: Ball | int, a: Ball) -> Ball:
    if a.real[0] <= 0:
        raise TooWide
    return lerch(None, s, a)


def _polylog(s: Ball, z: Ball) -> Ball:
    if z.bound() >= 1:
        raise TooWide
    return lerch(z, s, Ball.of(1, z.precision)) * z


_ANALYTIC: dict[str, Callable[..., Ball]] = {
    "exp": _exp,
    "sin": circular.sin,
    "cos": circular.cos,
    "asin": circular.asin,
    "atan": circular.atan,
    "asinh": circular.asinh,
    "atanh": circular.atanh,
    "gamma": special.gamma,
    "digamma": lambda x: -_zeta(1, x),
    "zeta": lambda s, a=None: _zeta(s, a or Ball.of(1, s.precision)),
    "polylog": _polylog,
}
# These are continued from the real line, so they also see the values of their argument there.
_CONTINUED = {"log": _log, "re": _re, "abs": _abs}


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
            if function in _CONTINUED.values():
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
        if isinstance(expr, Call) and expr.function == "erf":
            return self._step(_erf, expr.arguments)
        if (other := simpler(expr, self._variable, self._constant)) is not None:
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
            case Call(function, arguments) if function in _ANALYTIC | _CONTINUED:
                return self._step((_ANALYTIC | _CONTINUED)[function], arguments)
            case Hyper(upper, lower, z) if len(upper) <= len(lower) + 1:
                return self._step(lambda *balls: _hyper(len(upper), *balls), [z, *upper, *lower])
        raise CannotTell("an integrand has a part that is not evaluated on intervals")
