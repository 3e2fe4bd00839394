"""The value of a sum or product that is infinite in one direction: the limit of its partial ones."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import ceil, prod

from certify._language.syntax import Expr, Infinity, Iterated, Sum, number
from certify._records import record

from ..balls import Ball, TooWide, elementary
from ..decide import cancels, enclose, is_zero
from ..exact import Value, minus, product, total
from ..functions import Pole, finite
from ..limits import PRECISIONS, CannotTell, Diverges, NoValue, OutOfWork, current, each
from ..trees import limit_atom
from . import analytic, convergence
from .expander import Expander
from .expansions import Expansion, Frame, Refine, Shallow
from .heads import At, Heads
from .scales import Scale

_FIRST_TERMS = 9  # are inspected for one that has no value, before all else
_FIRST_START = 16
_LAST_START = 2**40
_EXACT = (3, 4, 10)  # coefficients, tried in turn; the first frame is coarse
_MAX_MODULUS = 12
_MAX_ORDER = 48
_MAX_DELAY = 8  # of the start, where z is close to 1


@record
class Evaluate:
    """The evaluator at the point."""

    point: Mapping[str, Value]
    at: Callable[[Expr, At], Value | Pole]  # with values of indices
    terms: Callable[[int, int], Sequence[Value | Pole]]  # for the indices from one to the other

    def constant(self, expr: Expr) -> Value | Pole:
        return self.at(expr, {})


class Half:
    """The index runs from `first`, in a direction. Late ones are direction * (modulus * t + residue)."""

    def __init__(self, expr: Iterated, first: int, direction: int, evaluate: Evaluate) -> None:
        self._expr, self._first, self._direction, self._evaluate = expr, first, direction, evaluate
        self._modulus = 1
        self._heads: dict[int, tuple[Heads, list[Value | Ball]]] = {}
        self._balls: dict[int, Ball] = {}

    def value(self) -> Value:
        """Raises NoValue if it diverges, or if a term has no value."""
        self._first_terms(_FIRST_TERMS, PRECISIONS[0])
        self._terms = self._first_expansion()
        self._frame = self._terms.frame
        if isinstance(self._expr, Sum):
            convergence.require_convergence(self._terms)
        head = self._before(self._frame.start, PRECISIONS[0])
        if not self._terms.blocks:
            exact = self._exact_terms(0, len(head))
            return total(exact) if isinstance(self._expr, Sum) else product(exact)
        if not isinstance(self._expr, Sum) and self._is_zero_product(
            [x for x in head if not isinstance(x, Ball)]
        ):
            return 0
        return self._atom()

    def _first_expansion(self) -> Expansion:
        """With the earliest start, and the fewest residues and exact coefficients, that will do."""
        for exact in _EXACT[:-1]:
            with suppress(Shallow):
                terms = self._earliest(exact)
                if terms.frame.coarse:
                    if all(scale.geometric_trend() < 0 for scale, _ in terms.blocks):
                        return terms
                elif not any(isinstance(c, Ball) for _, [c] in convergence.obstacles(terms)):
                    return terms
        return self._earliest(_EXACT[-1])

    def _earliest(self, exact: int) -> Expansion:
        start, coarse, self._modulus = max(_FIRST_START, self._direction * self._first), exact == _EXACT[0], 1
        while start < _LAST_START:
            try:
                return self._expand(Frame(start, exact + (not coarse), exact, PRECISIONS[0], coarse))
            except TooWide:
                start *= 4
            except Refine as finer:
                self._modulus *= finer.factor
                if self._modulus > _MAX_MODULUS:
                    raise
        raise Shallow

    def _expand(self, frame: Frame) -> Expansion:
        """The sum of the terms, or of the logarithms of the factors, for one t.

        To group them changes nothing if each tends to 0.
        """
        parts = []
        for residue in range(self._modulus):
            line = self._direction * self._modulus, self._direction * residue
            try:
                part = Expander(frame, self._expr.index, line, self._evaluate.constant).of(self._expr.body)
            except NoValue as failure:  # perhaps only of a formula that stands for the term
                raise CannotTell(
                    f"the late terms of an infinite sum or product are in doubt: {failure}"
                ) from None
            parts.append(part if isinstance(self._expr, Sum) else analytic.log(part))
        for part in parts if self._modulus > 1 else ():
            if any(scale.trend() >= 0 for scale, _ in part.blocks):
                if isinstance(self._expr, Sum):
                    convergence.require_convergence(part)
                raise Shallow
        return frame.sum(parts)

    def _before(self, start: int, precision: int) -> list[Value | Ball]:
        """The terms for t < start."""
        return self._first_terms(self._modulus * start - self._direction * self._first, precision)

    def _first_terms(self, count: int, precision: int) -> list[Value | Ball]:
        """Each is exact, or a narrow ball. The ball of a product's factor excludes 0."""
        precision = max(precision, PRECISIONS[0])
        if precision not in self._heads:
            self._heads[precision] = Heads(self._evaluate.at, precision), []
        heads, known = self._heads[precision]

        def term(n: int) -> Value | Ball:
            with suppress(CannotTell, NoValue, TooWide):
                ball = heads.ball(self._expr.body, {self._expr.index: self._first + self._direction * n})
                is_narrow = (ball - ball.midpoint()).magnitude() < max(
                    ball.magnitude(), 0
                ) - precision * 3 // 4
                if is_narrow and (isinstance(self._expr, Sum) or ball.excludes_zero()):
                    return ball
            return self._exact_terms(n, n + 1)[0]

        if count - len(known) > current().work:
            raise OutOfWork
        known += each(term, range(len(known), count))
        return known[: max(count, 0)]

    def _exact_terms(self, begin: int, end: int) -> list[Value]:
        ends = sorted(self._first + self._direction * n for n in (begin, end - 1))
        terms = self._evaluate.terms(*ends) if begin < end else ()
        if any(isinstance(term, Pole) for term in terms):
            raise CannotTell("a factor of an infinite product is a pole")
        return list(map(finite, terms))

    def _is_zero_product(self, head: Sequence[Value]) -> bool:
        """Unless the logarithms have a sum, their real parts decide between the limits 0 and infinity."""
        if any(map(cancels, head)):
            return True
        if not (top := convergence.obstacles(self._terms)):
            return False
        scale, [lead] = top[0]
        if convergence.keeps_its_direction(top) and scale.is_real():
            low, high = self._frame.ball(lead).real
            if high < 0:
                return True
            if low > 0 and not any(map(is_zero, head)):
                raise Diverges("the product diverges, since its partial products grow without bound")
            # The factors tend to a point of the unit circle other than 1, and their sizes have a product.
            turns = scale == Scale() and low == high == 0 and not isinstance(lead, Ball)
            if turns and not convergence.obstacles(self._terms - lead) and not any(map(is_zero, head)):
                raise Diverges("the product diverges, since its factors do not tend to 1")
        raise Shallow

    def _atom(self) -> Value:
        limits = (
            (number(self._first), Infinity(1)) if self._direction > 0 else (Infinity(-1), number(self._first))
        )
        return limit_atom(
            replace(self._expr, lo=limits[0], hi=limits[1]), self._evaluate.point, self._enclose
        )

    def _enclose(self, precision: int) -> Ball:
        if precision not in self._balls:
            start, tail = self._small_tail(precision) or self._summed_tail(precision)
            head = [
                x if isinstance(x, Ball) else enclose(x, precision) for x in self._before(start, precision)
            ]
            tail = Ball.of(tail, precision)
            is_sum = isinstance(self._expr, Sum)
            self._balls[precision] = sum(head, tail) if is_sum else prod(head, start=elementary.exp(tail))
        return self._balls[precision]

    def _small_tail(self, precision: int) -> tuple[int, Ball] | None:
        """A start, not too late, from which the terms do not matter."""
        start = self._frame.start
        falls_fast = all(scale.geometric_trend() < 0 for scale, _ in self._terms.blocks)
        while falls_fast and start <= 4 * (precision + self._frame.start):
            try:
                if (bound := convergence.tail_bound(self._terms, start)).magnitude() < -precision:
                    return start, bound
            except TooWide:
                pass
            start += start // 2
        return None

    def _summed_tail(self, precision: int) -> tuple[int, Ball]:
        """The formula gains a factor of about start |log z|/order with each order."""
        gaps = (enclose(minus(scale.z, 1), PRECISIONS[0]).bound() for scale, _ in self._terms.blocks)
        gap = min(filter(None, gaps), default=2)
        start = self._frame.start + precision * min(ceil(1 / gap), _MAX_DELAY)
        order = max(min(precision // 8 + 2, _MAX_ORDER, ceil(start * gap)), _EXACT[1] + 1, self._frame.order)
        for _ in range(6):
            try:
                return start, convergence.tail(
                    self._expand(Frame(start, order, max(self._frame.exact, _EXACT[1]), precision))
                )
            except TooWide:
                start *= 2
        raise TooWide
