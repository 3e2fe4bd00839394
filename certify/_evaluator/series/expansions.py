"""Functions of an integer t, written out for all t from some start on, and their sums and products.

An expansion is a sum of blocks, each a scale times c_0 + c_1/t + c_2/t^2 + ... with finitely many terms.
A coefficient is an exact constant, or a ball. A ball stands for a function of t whose values lie in it, so
the last one holds the remainder, and the expansion *equals* its function.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import zip_longest
from math import floor
from typing import TypeAlias

from certify._records import record

from ..balls import Ball
from ..decide import cancels, enclose
from ..exact import Value, minus, plus, rational_part, times
from ..limits import CannotTell, spend
from .scales import Scale

Coefficient: TypeAlias = "Value | Ball"
Block: TypeAlias = tuple[Scale, Sequence[Coefficient]]


class Shallow(CannotTell):
    """More exact coefficients might settle it."""

    def __init__(self) -> None:
        super().__init__("the growth of the terms of an infinite sum or product is not established")


class Refine(Shallow):
    """The terms should be split into this many more residue classes."""

    def __init__(self, factor: int) -> None:
        super().__init__()
        self.factor = factor


@record
class Frame:
    """Expansions hold for t >= start. Blocks end with c_order, and only those before c_exact stay exact."""

    start: int
    order: int
    exact: int
    precision: int
    coarse: bool = False  # cheap bounds serve, which are enough for terms that fall fast
    continuous: bool = False  # t is any real number, and not just an integer

    def ball(self, c: Coefficient) -> Ball:
        return c if isinstance(c, Ball) else enclose(c, self.precision)

    def plus(self, a: Coefficient, b: Coefficient) -> Coefficient:
        if a == 0 or b == 0:
            return b if a == 0 else a
        return self.ball(a) + self.ball(b) if isinstance(a, Ball) or isinstance(b, Ball) else plus(a, b)

    def times(self, a: Coefficient, b: Coefficient) -> Coefficient:
        if a == 0 or b == 0:
            return 0
        return self.ball(a) * self.ball(b) if isinstance(a, Ball) or isinstance(b, Ball) else times(a, b)

    def rests(self, coefficients: Sequence[Coefficient]) -> list[Ball]:
        """For each j, the values of c_j + c_(j+1)/t + ..."""
        half = Ball.of(Fraction(1, 2 * self.start), self.precision)
        over_t, found = half + half.disc(real=True), [Ball.of(0, self.precision)]
        for c in reversed(coefficients):
            found.append(found[-1] * over_t + self.ball(c))
        return found[:0:-1]

    def cut(self, coefficients: Sequence[Coefficient], order: int) -> Sequence[Coefficient]:
        if len(coefficients) <= order + 1:
            return coefficients
        return [*coefficients[:order], self.rests(coefficients[order:])[0]]

    def constant(self, c: Coefficient, scale: Scale = Scale()) -> Expansion:  # noqa: B008
        return Expansion(self, [(scale, [c])])

    def sum(self, parts: Iterable[Expansion]) -> Expansion:
        return Expansion(self, [block for part in parts for block in part.blocks])


class Expansion:
    def __init__(self, frame: Frame, blocks: Iterable[Block]) -> None:
        """Joins the blocks whose scales differ by a whole power of t, and drops leading zeros."""
        self.frame = frame
        classes: dict[Scale, list[Block]] = {}
        for scale, coefficients in blocks:
            spend(10)
            key = scale.times_power(-floor(rational_part(scale.s)))
            classes.setdefault(key, []).append((scale, coefficients))
        self.blocks = [block for group in classes.values() if (block := self._joined(group))]

    def _joined(self, group: list[Block]) -> Block | None:
        frame = self.frame
        top = max((scale for scale, _ in group), key=lambda scale: rational_part(scale.s))
        sums: list[Coefficient] = []
        for scale, coefficients in group:
            lag = int(rational_part(minus(top.s, scale.s)))
            spend(lag + len(coefficients))
            pairs = zip_longest(sums, [*[0] * lag, *coefficients], fillvalue=0)
            sums = [frame.plus(a, b) for a, b in pairs]
        present = (n for n, c in enumerate(sums) if (c.parts if isinstance(c, Ball) else not cancels(c)))
        if (first := next(present, None)) is None:
            return None
        while sums[-1] == 0:
            sums.pop()
        kept = enumerate(frame.cut(sums[first:], frame.order))
        return top.times_power(-first), [c if n < frame.exact or c == 0 else frame.ball(c) for n, c in kept]

    def _lift(self, other: Expansion | Coefficient) -> Expansion:
        return other if isinstance(other, Expansion) else self.frame.constant(other)

    def __add__(self, other: Expansion | Coefficient) -> Expansion:
        return self.frame.sum((self, self._lift(other)))

    def __sub__(self, other: Expansion | Coefficient) -> Expansion:
        return self + self._lift(other) * -1

    def __mul__(self, other: Expansion | Coefficient) -> Expansion:
        return self.times(self._lift(other), self.frame.order)

    def times(self, other: Expansion, order: int) -> Expansion:
        products = (
            (p * q, _convolved(self.frame, a, b, order)) for p, a in self.blocks for q, b in other.blocks
        )
        return Expansion(self.frame, products)

    def __pow__(self, exponent: int) -> Expansion:
        """For an exponent >= 0."""
        if exponent < 2:
            return self if exponent else self.frame.constant(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def is_real(self) -> bool:
        return all(
            scale.is_real() and all(self.frame.ball(c).is_real() for c in coefficients)
            for scale, coefficients in self.blocks
        )

    def values(self) -> Ball:
        """A ball around 0 that holds every value. Raises TooWide unless each block falls from the start."""
        frame, real = self.frame, self.is_real()
        sizes = (frame.rests(c)[0].upper() * scale.supremum(frame.start) for scale, c in self.blocks)
        return sum(sizes, Ball.of(0, frame.precision)).disc(real)

    def majorized(self, real: bool) -> Expansion:
        """Any function, or any real one, whose absolute value is at most that of this one."""
        real = real and all(scale.is_real() for scale, _ in self.blocks)
        return Expansion(self.frame, ((s, [self.frame.rests(c)[0].disc(real)]) for s, c in self.blocks))

    def polynomial(self) -> list[Value] | None:
        """The exact coefficients, from the constant term up, if it is a polynomial in t."""
        match self.blocks:
            case []:
                return [0]
            case [(Scale(s=int(degree)) as scale, coefficients)] if replace(scale, s=0) == Scale():
                exact = [c for c in coefficients if not isinstance(c, Ball)]
                if len(exact) == len(coefficients) <= degree + 1 <= self.frame.exact:
                    return [*[0] * (degree + 1 - len(exact)), *reversed(exact)]
        return None


def _convolved(
    frame: Frame, a: Sequence[Coefficient], b: Sequence[Coefficient], order: int
) -> list[Coefficient]:
    a, b = frame.cut(a, order), frame.cut(b, order)
    length = len(a) + len(b) - 1
    result: list[Coefficient] = []
    for n in range(min(length, order + 1)):
        if n == frame.exact:
            a, b = ([c if c == 0 else frame.ball(c) for c in side] for side in (a, b))
        if n == order < length - 1:
            b = frame.rests(b)
        total: Coefficient = 0
        for i in range(max(0, n + 1 - len(b)), min(n + 1, len(a))):
            total = frame.plus(total, frame.times(a[i], b[n - i]))
        result.append(total)
    return result


class UnknownGrowth(CannotTell):
    def __init__(self) -> None:
        super().__init__(
            "an infinite sum or product is not seen to end, and the growth of its terms is not known"
        )
