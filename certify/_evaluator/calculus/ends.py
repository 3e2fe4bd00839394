"""The integral up to infinity, or up to a point where the integrand is singular."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from certify._language import to_text
from certify._language.syntax import Integral

from ..balls import Ball, TooWide, elementary
from ..decide import is_plainly_real, is_zero, upper_bound
from ..evaluator import Point
from ..exact import Value, minus, plus, times
from ..limits import PRECISIONS, CannotTell, Diverges, NoValue
from ..powers import reciprocal
from ..series import analytic, convergence
from ..series.expansions import Block, Expansion, Frame, Shallow
from ..series.scales import Scale
from ..trees import to_tree
from .end_expander import EndExpander
from .quadrature import Stretch

_FIRST_START = 16
_LAST_START = 2**30
_EXACT = (4, 10)  # coefficients, tried in turn
_LAST_WAVE = 2**10  # how far an integrand that oscillates is followed


class End:
    """The variable is place + side/t, or side t if the place is None, for all real t from a start on.

    Raises Diverges, or is in doubt, unless that part of the integral converges. It then does so uniformly.
    """

    def __init__(self, expr: Integral, point: Point, place: Value | None, side: int, other: Value) -> None:
        """It stays well short of `other`."""
        self._expr, self._point, self._place, self._side = expr, point, place, side
        reach = upper_bound(other if place is None else reciprocal(minus(other, place)))
        self._terms = self._first_expansion(max(_FIRST_START, 4 * int(reach + 1)))
        self._start = self._terms.frame.start
        self._require_convergence()
        self.inner = times(side, self._start) if place is None else plus(place, Fraction(side, self._start))

    def _first_expansion(self, start: int) -> Expansion:
        exact = _EXACT[0]
        while start < _LAST_START:
            try:
                terms = self._expand(Frame(start, exact + 2, exact, PRECISIONS[0], continuous=True))
                if exact == _EXACT[-1] or not any(isinstance(c, Ball) for _, [c] in _obstacles(terms)):
                    return terms
                exact = _EXACT[-1]
            except TooWide:
                start *= 4
            except Shallow:
                if exact == _EXACT[-1]:
                    break
                exact = _EXACT[-1]
        raise self._doubt()

    def _expand(self, frame: Frame) -> Expansion:
        """Of the integrand times |dx/dt|."""
        if self._place is None:
            x, speed = analytic.line(frame, self._side, 0), Scale()
        else:
            x, speed = Expansion(frame, [(Scale(), [self._place, self._side])]), Scale(s=-2)
        try:
            body = EndExpander(self._expr.variable, x, self._point).of(self._expr.body)
        except NoValue:  # perhaps only of a formula that stands for the integrand
            raise self._doubt() from None
        return body * frame.constant(1, speed)

    def _where(self) -> str:
        place = "-" * (self._side < 0) + "inf" if self._place is None else to_text(to_tree(self._place))
        return f"{self._expr.variable} = {place}"

    def _doubt(self) -> CannotTell:
        return CannotTell(f"the size of an integrand near {self._where()} is not established")

    def _require_convergence(self) -> None:
        """If it converged, the integral from t to t + d would tend to 0 for each d.

        For a small d, that is not so if the largest part does not tend to 0 and turns at a bounded speed.
        Several such parts cannot cancel if they are constants times exp(b t) t^s for different b.
        """
        if not (top := _obstacles(self._terms)):
            return
        scale = top[0][0]
        if convergence.keeps_its_direction(top):
            power = scale.s if self._place is None else minus(-2, scale.s)
            size = f"{'its variable' if self._place is None else 'the distance'} to the power"
            logarithms = ", times logarithms" if scale.m else ""
            cause = f"behaves like {size} {to_text(to_tree(power))}{logarithms}"
        elif scale.trend() >= 0 and _cannot_cancel(top):
            cause = "does not tend to 0" if self._place is None else "grows too fast"
        else:
            raise self._doubt()
        raise Diverges(f"the integral diverges at {self._where()}, where its integrand {cause}")

    def rest(self, precision: int, bits: int) -> tuple[Ball, list[Stretch]]:
        """A ball around the far part, good to about 2^-bits, and what lies between that and `inner`."""
        terms = self._terms
        waves = any(any(s.logs) and not s.geometric_trend() for s, _ in terms.blocks)
        if precision > terms.frame.precision or (waves and precision == terms.frame.precision):
            order = max(terms.frame.order, precision // 10 + 8 * waves)
            terms = self._expand(Frame(self._start, order, terms.frame.exact, precision, continuous=True))
        last = max(4 * self._start, _LAST_WAVE if waves else 2 ** (precision * 5 // 8))
        start, blocks, tails = self._start, list(terms.blocks), list[Ball]()
        while len(tails) < len(blocks):
            tail = _tail(terms.frame, blocks[len(tails)], start, bits)
            if tail and (_error(tail) <= -bits or 2 * start > last):
                tails.append(tail)
            elif 2 * start > last:
                raise TooWide
            else:  # the block that is hardest to satisfy comes first
                blocks.insert(0, blocks.pop(len(tails)))
                is_far = tail and _error(tail) + bits > 16 and not any(blocks[0][0].logs)
                start, tails = min(start * (8 if is_far else 2), last), []
        if self._place is None:
            between = Stretch(0, self._side, Fraction(self._start), Fraction(start))
        else:
            between = Stretch(self._place, self._side, Fraction(1, start), Fraction(1, self._start))
        return sum(tails, Ball.of(0, precision)), [between] if start > self._start else []


def _error(ball: Ball) -> int:
    return (ball - ball.midpoint()).magnitude()


def _obstacles(terms: Expansion) -> list[Block]:
    """The largest of the parts that are not known to have an integral.

    A part has one if it is summable. It also has one if it is a constant times exp(a t^2 + b t) t^s log(t)^m
    with imaginary a and b, and tends to 0 when it is divided by 2 a t + b: integrate by parts.
    """
    found: list[Block] = []
    for first, coefficients in terms.blocks:
        for n, c in enumerate(coefficients):
            if (scale := first.times_power(-n)).is_summable():
                break
            slope = None if isinstance(c, Ball) or not _has_formula(scale) else _phase_degree(scale)
            if c != 0 and not (slope and scale.times_power(1 - slope).trend() < 0):
                found.append((scale, [c]))
                break
    return analytic.largest(found)


def _has_formula(scale: Scale) -> bool:
    return scale.d == 0 and scale.m >= 0


def _phase_degree(scale: Scale) -> int:
    return 2 if not is_zero(scale.logs[0]) else int(not is_zero(scale.logs[1]))


def _cannot_cancel(top: Sequence[Block]) -> bool:
    if not all(analytic.is_nonzero(c) for _, [c] in top):
        return False
    if len(top) == 1:
        return is_plainly_real(top[0][0].logs[0])
    plain = all(s.logs[0] == s.d == 0 and not isinstance(c, Ball) for s, [c] in top)
    return plain and not any(is_zero(minus(*pair)) for pair in combinations((s.logs[1] for s, _ in top), 2))


def _tail(frame: Frame, block: Block, start: int, bits: int) -> Ball | None:
    """The integral of a block from `start` on. What bounds a sum from there bounds the integral too."""
    found = []
    with suppress(TooWide):
        found.append(convergence.bound(block[0], frame.rests(block[1])[0], start))
    if found and _error(found[0]) < -bits - 4:
        return found[0]
    if _has_formula(block[0]) and not block[0].geometric_trend():
        with suppress(TooWide):
            found.append(sum(_by_parts(frame, block, start), Ball.of(0, frame.precision)))
    return min(found, key=_error, default=None)


def _by_parts(frame: Frame, block: Block, start: int) -> Iterator[Ball]:
    """With E = exp(a t^2 + b t), E t^p log(t)^m has the logarithmic derivative 2at + b + p/t + m/(t log t).

    So each term is a derivative, up to smaller terms. A ball depends on t, so only its midpoint is taken.
    """
    first, coefficients = block
    zero, t = Ball.of(0, frame.precision), Ball.of(start, frame.precision)
    a, b, s = (frame.ball(x) for x in (*first.logs, first.s))
    degree, logarithm = _phase_degree(first), elementary.log(t)
    factor = elementary.exp((a * t + b) * t + s * logarithm)
    pending: dict[tuple[int, int], Ball] = defaultdict(lambda: zero)  # of E t^(s - n) log(t)^m
    for n, c in enumerate(coefficients):
        if c != 0:
            pending[n, first.m] = c.midpoint() if isinstance(c, Ball) else frame.ball(c)
        if isinstance(c, Ball):
            yield convergence.bound(first.times_power(-n), c - pending[n, first.m], start)
    for n in range(frame.order + 1):
        for m in range(first.m, -1, -1):
            fall = n + degree - 1
            if (n, m) not in pending:
                continue
            g = pending.pop((n, m)) / (s - fall, b, a * 2)[degree]
            yield -g * factor / start ** (fall + 1) * start * logarithm**m
            if degree == 2:
                pending[fall, m] -= g * b
            if degree:
                pending[fall + 1, m] -= g * (s - fall)
            if m:
                pending[fall + 1, m - 1] -= g * m
    for (n, _), rest in pending.items():
        yield convergence.bound(first.times_power(-n), rest, start)
