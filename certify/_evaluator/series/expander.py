"""The expansion of a term. Having one shows that the term is defined and continuous from the start on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import mul

from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Hyper,
    Infinity,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pow,
    QHyper,
    Sum,
    number,
    substitute,
)

from .. import functions, powers, special
from ..balls import TooWide
from ..balls.special import q_product
from ..calls import DEFINED, as_sum, instance
from ..decide import as_integer, enclosures, is_plainly_real, is_zero, real_sign, upper_bound
from ..exact import HALF, Symbolic, Value, minus, plus, product, times, total, variables
from ..functions import Pole, finite, whole
from ..limits import CannotTell
from ..shapes import is_negative_literal, mentions
from . import analytic
from .expansions import Expansion, Frame, Refine
from .formulas import BESSEL, BOUNDS, OUTSIDE, REAL_ONLY, REWRITTEN, SMALL_ONLY, WAVES
from .partial_sums import partial_sums
from .scales import Scale

_MAX_WRITTEN_OUT = 64  # terms of an inner sum or product
Line = tuple[Value, Value]  # slope t + offset, with a real slope


class _Unknown(CannotTell):
    def __init__(self) -> None:
        super().__init__(
            "an infinite sum or product is not seen to end, and the growth of its terms is not known"
        )


class Expander:
    """The index is slope t + offset. `constant` evaluates what lacks it."""

    def __init__(
        self, frame: Frame, index: str, line: Line, constant: Callable[[Expr], Value | Pole]
    ) -> None:
        self.frame, self.index, self.line, self.constant = frame, index, line, constant
        self._known: dict[Expr, Expansion] = {Name(index): analytic.line(frame, *line)}

    def of(self, expr: Expr) -> Expansion:
        if expr not in self._known:
            self._known[expr] = self._expand(expr)
        return self._known[expr]

    def _expand(self, expr: Expr) -> Expansion:
        if not mentions(expr, self.index):
            return self.frame.constant(self._value(expr))
        match expr:
            case Neg(operand):
                return self.of(operand) * -1
            case Add(terms):
                return self.frame.sum(map(self.of, terms))
            case Mul(factors):
                return reduce(mul, map(self.of, factors))
            case Div(top, bottom):
                return self.of(top) * self._inverse(bottom)
            case Pow(base, exponent):
                return self._power(base, exponent)
            case Call(function, arguments):
                return self._call(function, arguments)
            case Derivative(_, variable):
                from ..calculus.differentiation import inside

                return self.of(
                    inside(expr, self.index, self.constant, is_plainly_real(self._value(Name(variable))))
                )
            case Hyper() | QHyper():
                return self.of(self._as_sum(expr))
            case Iterated(_, _, lo, hi) if not (isinstance(lo, Infinity) or mentions(lo, self.index)):
                first = whole(self._value(lo), "a limit")
                if not (isinstance(hi, Infinity) or mentions(hi, self.index)):
                    return self._written_out(expr, first)
                if not isinstance(hi, Infinity) and (
                    expr.index == self.index or not mentions(expr.body, self.index)
                ):
                    return self._growing(expr, first)
        if isinstance(expr, Sum) and not self.frame.continuous:
            from .inner_sums import inner_sum

            return inner_sum(self, expr)
        raise _Unknown

    def _as_sum(self, expr: Hyper | QHyper) -> Expr:
        """If the index ends it earlier, the further terms are 0 or have no value."""
        upper = [self._value(a) for a in expr.upper if not mentions(a, self.index)]
        if isinstance(expr, QHyper):
            last = functions.last_q_index(upper, self._value(expr.base))
        else:
            last = functions.last_index(upper)
        return as_sum(expr, None if last is None else number(last))

    def _written_out(self, expr: Iterated, first: int) -> Expansion:
        last = whole(self._value(expr.hi), "a limit")
        if last - first >= _MAX_WRITTEN_OUT:
            raise _Unknown
        parts = [self.of(substitute(expr.body, {expr.index: number(j)})) for j in range(first, last + 1)]
        return self.frame.sum(parts) if isinstance(expr, Sum) else self._product(parts)

    def _growing(self, expr: Iterated, first: int) -> Expansion:
        """An inner sum or product that depends on the index only by its upper limit."""
        frame, (slope, offset) = self.frame, self._natural_line(expr.hi)
        if slope * frame.start + offset < first:
            raise TooWide
        at_start = self._value(replace(expr, hi=number(slope * frame.start + offset)))
        lines = ((slope, offset + step) for step in range(1, slope + 1))
        new = [Expander(frame, expr.index, line, self.constant).of(expr.body) for line in lines]
        if isinstance(expr, Sum):
            return partial_sums(frame.sum(new)) + at_start
        return analytic.exp(partial_sums(frame.sum(map(analytic.log, new)))) * at_start

    def _product(self, factors: Sequence[Expansion]) -> Expansion:
        return reduce(mul, factors, self.frame.constant(1))

    def _value(self, expr: Expr) -> Value:
        if mentions(expr, self.index):
            raise _Unknown
        return finite(self.constant(expr))

    def _inverse(self, expr: Expr) -> Expansion:
        """Of a divisor, whose factors may be poles."""
        match expr:
            case _ if not mentions(expr, self.index):
                return self.frame.constant(finite(functions.divide(1, self.constant(expr))))
            case Neg(operand):
                return self._inverse(operand) * -1
            case Mul(factors):
                return reduce(mul, map(self._inverse, factors))
            case Pow(base, Number(count)) if count.denominator == 1 and count:
                return self._inverse(base) ** int(count)
            case Call("gamma" | "factorial" as function, (x,)):
                slope, offset = self._line(x)
                return self._gamma(slope, plus(offset, int(function == "factorial")), -1)
            case Call("poch", (x, k)) if self.frame.coarse and not mentions(x, self.index):
                (slope, offset), first = self._line(k), self._value(x)
                if real_sign(slope) > 0 and as_integer(first, at_most=0) is None:
                    return self._gamma(0, first, 1) * self._gamma(slope, plus(offset, first), -1)
        return analytic.reciprocal(self.of(expr))

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        polynomial = self.of(exponent).polynomial()
        match polynomial:
            case [int(count)] if count >= 0:
                return self.of(base) ** count
            case [int(count)] if is_negative_literal(exponent):
                return self._inverse(base) ** -count
            case [int(count)]:
                return analytic.reciprocal(self.of(base)) ** -count
        if polynomial and len(polynomial) <= 3 and not mentions(base, self.index):
            if is_zero(value := self._value(base)):
                raise _Unknown
            # A whole power of a negative number is continuous, though its parts may lie on the cut.
            turns = _is_whole(polynomial) and self.frame.ball(value).re < 0 and variables(value)
            bases = (-1, times(value, -1)) if turns else (value,)
            c, z, w = (product(powers.power(b, y) for b in bases) for y in (*polynomial, 0, 0)[:3])
            return self.frame.constant(c, Scale(w=w, z=z))
        return analytic.exp(self.of(exponent) * analytic.log(self.of(base)))

    def _line(self, expr: Expr) -> Line:
        match self.of(expr).polynomial():
            case [offset]:
                return 0, offset
            case [offset, slope] if is_plainly_real(slope) and not is_zero(slope):
                analytic.require_far(self.frame, slope, offset)
                return slope, offset
        raise _Unknown

    def whole_line(self, expr: Expr) -> tuple[int, int] | None:
        slope, offset = self._line(expr)
        if isinstance(slope, Fraction):
            raise Refine(slope.denominator)
        start = as_integer(offset)
        if isinstance(slope, Symbolic):
            raise _Unknown
        return None if start is None else (slope, start)

    def _natural_line(self, expr: Expr) -> tuple[int, int]:
        line = self.whole_line(expr)
        if line is None or line[0] <= 0:
            raise _Unknown
        return line

    def _gamma(self, slope: Value, offset: Value, sign: int) -> Expansion:
        """Gamma to the power 1 or -1.

        For a whole a, Gamma(b - a t) Gamma(1 - b + a t) = (-1)^(a t) Gamma(b) Gamma(1 - b).
        """
        if slope == 0:
            value = functions.gamma(offset)
            return self.frame.constant(finite(value if sign > 0 else functions.divide(1, value)))
        if real_sign(slope) > 0 and self.frame.coarse:
            return analytic.coarse_gamma(self.frame, slope, offset, sign)
        if real_sign(slope) > 0:
            return analytic.exp(analytic.log_gamma(self.frame, slope, offset) * sign)
        if isinstance(slope, Fraction):
            raise Refine(slope.denominator)
        if isinstance(slope, Symbolic):
            raise _Unknown
        mirrored = self._gamma(-slope, minus(1, offset), -sign)
        factor = self._gamma(0, offset, sign) * self._gamma(0, minus(1, offset), sign)
        return mirrored * factor * self.frame.constant(1, Scale(z=powers.power(-1, slope)))

    def _poch(self, x: Expr, k: Expr) -> Expansion:
        """For a whole k, (x)_k = (-1)^k (1 - x - k)_k = Gamma(x + k)/Gamma(x), where that has a value."""
        length = self._line(k)
        if length[0] == 0 and isinstance(length[1], int) and 0 <= length[1] <= _MAX_WRITTEN_OUT:
            start = self.of(x)
            return self._product([start + j for j in range(length[1])])
        slope, offset = self._line(x)
        end = plus(slope, length[0]), plus(offset, length[1])
        if max(real_sign(slope), real_sign(end[0])) <= 0 and self.whole_line(k):
            sign = self.of(Pow(number(-1), k))
            top = self._gamma(times(slope, -1), minus(1, offset), 1)
            return sign * top * self._gamma(times(end[0], -1), minus(1, end[1]), -1)
        return self._gamma(*end, 1) * self._gamma(slope, offset, -1)

    def _by(self, names: str, text: str, arguments: Sequence[Expr]) -> Expansion:
        return self.of(instance(names, text, arguments))

    def _call(self, function: str, arguments: Sequence[Expr]) -> Expansion:
        frame = self.frame
        match function, arguments:
            case "exp", (x,):
                return analytic.exp(self.of(x))
            case "log", (x,):
                return analytic.log(self.of(x))
            case "gamma", (x,):
                return self._gamma(*self._line(x), 1)
            case "poch", (x, k):
                return self._poch(x, k)
            case "binomial", (x, k):
                if (line := self.whole_line(k)) and (line[0] or line[1]) < 0:
                    return self.of(x) * 0
                return self._by("xk", "poch(x - k + 1, k)/k!" if line else "x!/(k!*(x - k)!)", arguments)
            case "qpoch", (a, q, n):
                return self._qpoch(a, q, n)
            case "floor", (x,):
                self.whole_line(x)
                slope, offset = self._line(x)
                return analytic.line(frame, slope, functions.floor_of(offset))
            case "abs", (x,) if (value := self.of(x)).is_real():
                return analytic.exp(analytic.log(value * value) * HALF)
            case "harmonic", (n, *order) if line := self.whole_line(n):
                s = self._value(order[0]) if order else 1
                if line[0] <= 0:
                    return frame.constant(functions.harmonic(0 if line[0] else line[1], s))
                whole_sum = special.regular_zeta(1, 1) if s == 1 else special.zeta(s)
                return analytic.regular_zeta(frame, s, line[0], line[1] + 1) * -1 + whole_sum
            case "polygamma", (m, _) if mentions(m, self.index) and self._natural_line(m):
                return self._by("mx", "(-1)^(m + 1)*m!*zeta(m + 1, x)", arguments)
            case "zeta", (s_tree, x) if mentions(s_tree, self.index) and is_plainly_real(self._value(x)):
                # For Re s >= 2, the terms from b^(-s) on sum to at most 1 + b times that.
                if min(real_sign(self._value(x)), real_sign(self._line(s_tree)[0])) <= 0:
                    raise _Unknown
                rest = self._by("sx", "(x + 3)*(x + 2)^(-s)", arguments).majorized(self.of(s_tree).is_real())
                return self._by("sx", "x^(-s) + (x + 1)^(-s)", arguments) + rest
            case "polylog", (s_tree, x) if (
                real_sign(self._line(s_tree)[0]) > 0 and upper_bound(self._value(x)) <= 1
            ):
                rest = self._by("sx", "3*3^(-s)", arguments).majorized(real=False)
                return self._by("sx", "x + x^2*2^(-s)", arguments) + rest
            case "polygamma", (m, x) if (rank := whole(self._value(m), "an order")) >= 0:
                return self._zeta(rank + 1, x) * times(
                    powers.power(-1, rank + 1), functions.factorial_of(rank)
                )
            case "zeta", (s_tree, x) if not is_zero(minus(self._value(s_tree), 1)):
                return self._zeta(self._value(s_tree), x)
            case "zeta", (s_tree,) if real_sign(self._line(s_tree)[0]) > 0:
                # For Re s >= 3, the terms from 3^(-s) on sum to less than 3 times that.
                rest = self._by("s", "3*3^(-s)", arguments).majorized(self.of(s_tree).is_real())
                return self._by("s", "1 + 2^(-s)", arguments) + rest
        if function in BOUNDS:
            return self._bounded(function, arguments)
        if function in SMALL_ONLY:
            analytic.require_small(self.of(arguments[0]))
        if function in REAL_ONLY and not self.of(arguments[0]).is_real():
            raise _Unknown
        if function not in REWRITTEN and function not in DEFINED:
            raise _Unknown
        names, text = REWRITTEN.get(function) or DEFINED[function]
        if names[0] == "n":
            self._natural_line(arguments[0])
        return self._by(names, text, arguments)

    def _qpoch(self, a: Expr, q: Expr, n: Expr) -> Expansion:
        """For |q| < 1 and y = |a|/(1 - |q|) <= 1/2, (a; q)_inf differs from 1 by at most exp(y) - 1 <= 2y."""
        base = self._value(q)
        size = upper_bound(base)
        if isinstance(n, Infinity) and size < 1:
            y = self.of(a) * powers.reciprocal(minus(1, size))
            analytic.require_small(y)
            return (y * 2).majorized(y.is_real() and is_plainly_real(base)) + 1
        match None if isinstance(n, Infinity) else self.whole_line(n):
            case slope, offset if (
                slope > 0 and size < 1 and self.frame.coarse and not mentions(a, self.index)
            ):
                x, q_ball = self.frame.ball(self._value(a)), self.frame.ball(base)
                rest = (
                    x
                    * q_ball.upper() ** min(slope * self.frame.start + offset, 2**12)
                    * (2 / (1 - Fraction(size)))
                )
                if rest.bound() > HALF:
                    raise TooWide
                return self.frame.constant(
                    q_product(x, q_ball) / (rest.disc(x.is_real() and q_ball.is_real()) + 1)
                )
            case 0, length if length >= 0:
                text, n = "product(1 - a*q^j, j = 0..n - 1)", number(length)
            case slope, _ if slope < 0:
                text = "(-a/q)^n*q^(n*(n + 1)/2)/qpoch(q/a, q, -n)"
            case slope, _ if slope > 0 and size < 1:
                text = "qpoch(a, q, inf)/qpoch(a*q^n, q, inf)"
            case slope, _ if slope > 0 and upper_bound(powers.reciprocal(base)) < 1:
                text = "(-a)^n*q^(n*(n - 1)/2)*qpoch(1/a, 1/q, n)"
            case _:
                raise _Unknown
        return self._by("aqn", text, (a, q, n))

    def _zeta(self, s: Value, x: Expr) -> Expansion:
        slope, offset = self._line(x)
        if real_sign(slope) <= 0:
            raise _Unknown
        return analytic.regular_zeta(self.frame, s, slope, offset)

    def _bounded(self, function: str, arguments: Sequence[Expr]) -> Expansion:
        """Of a function whose first argument runs through natural numbers, and whose others are constant."""
        degree, *others = arguments
        if not mentions(degree, self.index) and function in DEFINED:
            return self._by(*DEFINED[function], [number(whole(self._value(degree), "a degree")), *others])
        line = self.whole_line(degree)
        if function in BESSEL and line and line[0] < 0:
            sign = Pow(number(-1 if function == "besselj" else 1), degree)
            return self.of(Mul((sign, Call(function, (Neg(degree), *others)))))
        if function in BESSEL and (not line or any(mentions(x, self.index) for x in others)):
            return self._by(*BESSEL[function], arguments)
        self._natural_line(degree)
        if function in DEFINED and any(mentions(x, self.index) for x in others):
            return self._by(*DEFINED[function], arguments)
        if function == "bernoulli" and not others and not self.frame.coarse:
            return self._by("n", "-2*n!*cos(pi*n/2)*zeta(n)/(2*pi)^n", arguments)
        if function in WAVES and not self.frame.coarse and _is_outside(x := self._value(others[0])):
            arguments = degree, instance("x", "x*(1 + sqrt(1 - 1/x^2))", others)
            main, rest = OUTSIDE[function]
            return self._by("nu", main, arguments) + self._by("nu", rest, arguments).majorized(
                is_plainly_real(x)
            )
        if function in WAVES and not self.frame.coarse and _is_inside(self._value(others[0])):
            main, rest = WAVES[function](self.frame.order)
            return self._by("nx", main, arguments) + self._by("nx", rest, arguments).majorized(real=True)
        values = [self._value(x) for x in others]
        self._value(Call(function, (number(1), *others)))
        sizes = [number(Fraction(upper_bound(x) * 16 // 1 + 1, 16)) for x in values]
        names, text = BOUNDS[function]
        bound = self._by(names, text, [degree, *sizes, number(0)])
        return bound.majorized(all(map(is_plainly_real, values)))


def _is_whole(polynomial: Sequence[Value]) -> bool:
    """Whether a polynomial of degree at most 2 is an integer at 0, 1 and 2, and so at every integer."""
    return all(isinstance(total(times(c, t**n) for n, c in enumerate(polynomial)), int) for t in range(3))


def _is_inside(x: Value) -> bool:
    return is_plainly_real(x) and upper_bound(x) < 1


def _is_outside(x: Value) -> bool:
    """Whether it plainly lies off the segment from -1 to 1."""
    ball = next(enclosures(x))
    return ball.real[0] > 1 or ball.real[1] < -1 or ball.imaginary[0] * ball.imaginary[1] > 0
