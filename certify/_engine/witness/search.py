"""The order in which points are tried, and how much work each may take."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product, takewhile
from typing import Any, Literal

from certify._checker import Rejected
from certify._evaluator import check_counterexample, check_undefined
from certify._evaluator.balls import TooWide
from certify._evaluator.decide import enclose, enclosures
from certify._evaluator.evaluator import Point, value_of
from certify._evaluator.exact import HALF, Symbolic, Value, minus
from certify._evaluator.limits import MAX_WORK, PRECISIONS, Budget, CannotTell, NoValue, budget, current
from certify._evaluator.printing import describe_pair, exact_text, holds_a_limit
from certify._evaluator.solutions.bounds import Bounds
from certify._evaluator.solutions.points import Completer, Style, generic_style, simple_styles
from certify._language.syntax import Claim, walk

from .suspects import large_literals, near_literals, outermost, special_zeros, with_neighbours

Step = dict[str, Any]
Trial = tuple[dict[str, int], int | Style]  # values of the integer variables, and a style or its index

_SETUP_WORK = 200_000
_COMPLETION_WORK = 60_000
_FIRST_SHARE = 0.25
_ROUGH = 32  # bits to which series and integrals are compared at most points
_SIZES = (8, 20)
_SMALL = [Fraction(1, denominator) for denominator in (17, 19, 23, 29, 31, 37, 41, 43)]
_SHORT = [Fraction(1, denominator) for denominator in (3, 5, 7, 4, 11)]
_RIM = [(Fraction(x, 10), Fraction(y, 10)) for x, y in ((8, 5), (-8, 5), (3, -9), (-3, 9))]


def find_witness(
    claim: Claim,
    hints: Sequence[Mapping[str, int]] = (),
    effort: Literal["quick", "thorough"] = "quick",
    deadline: float | None = None,
) -> Step | None:
    """A step that the rule `counterexample` or `undefined` accepts, if the search meets one.

    `hints` give values of some integer variables; they and their neighbours are tried first.
    No new point is tried once `time.monotonic()` has passed the deadline.
    """
    try:
        with budget(_SETUP_WORK):
            search = _Search(claim, deadline)
    except CannotTell:
        return None
    step = search.run(search.around(hints, reach=2, each=12), work=1_500_000, each=500_000, precision=256)
    step = step or search.quick()
    if effort == "thorough":
        step = step or search.thorough()
    return step or search.fallback


def _differ(lhs: Value, rhs: Value, precision: int) -> bool:
    """Raises CannotTell for most equal values, since to show them equal would cost far more."""
    gap = minus(lhs, rhs)
    if not isinstance(gap, Symbolic):
        return gap != 0
    if precision == _ROUGH and holds_a_limit(gap):
        with suppress(TooWide):
            return enclose(gap, _ROUGH).excludes_zero()
    return any(ball.excludes_zero() for ball in enclosures(gap))


class _Stage:
    """Points of one kind. They share `work`, of which one may take at most `each`."""

    def __init__(self, trials: Iterator[Trial], work: int, each: int, precision: int = _ROUGH) -> None:
        self.trials, self.work, self.each, self.precision = trials, work, each, precision
        self.left = Budget(work)


class _Search:
    def __init__(self, claim: Claim, deadline: float | None) -> None:
        self.claim, self.deadline = claim, deadline
        self.bounds = Bounds(claim.variables, claim.assumptions)
        self.completer = Completer(claim.variables, claim.assumptions, self.bounds)
        self.fallback: Step | None = None  # an `undefined` step, where a counterexample is wanted
        self._found_at: Mapping[str, int] | None = None
        self._checks = Budget(MAX_WORK)  # apart, so that a find is not lost for want of work to confirm it

    def quick(self) -> Step | None:
        """The smallest points in one style each, and one that is less special; then the first in more."""
        size = sum(1 for side in (self.claim.lhs, self.claim.rhs) for _ in islice(walk(side), 1000))
        work = 3_000 + 8 * size
        step = self.run(self.grid(40, varied=0, styles=1), work, each=work, precision=64)
        step = step or self.run(self.inner(), 2 * work, each=2 * work, precision=64)
        if step:  # the claim is false, so a smaller point is worth more work
            trials = takewhile(lambda trial: trial[0] != self._found_at, self.grid(400, varied=3, styles=3))
            return self.run(trials, 10 * work, each=work, precision=64) or step
        if self.completer.domains:
            return self.run(self.grid(3, varied=3, styles=3), work=1_500, each=1_500, precision=64)
        return None

    def inner(self, every: bool = False) -> Iterator[Trial]:
        yield from (
            (point, 0) for point in self.bounds.integer_points(self.bounds.inner_point(), 0) if point or every
        )

    def thorough(self) -> Step | None:
        with suppress(CannotTell), budget(_SETUP_WORK):
            self.completer.add_eliminants()
        zeros, literals = special_zeros(self.claim, self.bounds), near_literals(self.claim, self.bounds)
        stages = [
            _Stage(self.grid(400, varied=8, styles=12), work=800_000, each=400_000),
            _Stage(self.inner(every=True), work=1_000_000, each=1_000_000, precision=64),
            _Stage(self.around(zeros, reach=1, each=3), work=500_000, each=200_000),
            _Stage(self.around(literals, reach=2, each=2), work=300_000, each=100_000),
            _Stage(self.reals_near_literals(), work=200_000, each=50_000),
            _Stage(self.near_the_edges(), work=600_000, each=200_000),
            _Stage(self.near_the_circle(), work=400_000, each=200_000),
            _Stage(self.near_zero(), work=800_000, each=800_000),
            _Stage(self.further_out(), work=1_500_000, each=1_500_000, precision=64),
            _Stage(self.few_plain_points(), work=1_500_000, each=1_500_000, precision=256),
            _Stage(self.grid(3, varied=3, styles=2), work=400_000, each=400_000, precision=1024),
            _Stage(self.grid(3000, varied=0, styles=1), work=600_000, each=600_000, precision=64),
        ]
        # Each kind of point has a short turn first, so that a deadline cuts off the least promising ones.
        turns = ((stage, share) for share in (_FIRST_SHARE, 1) for stage in stages)
        return next(filter(None, (self._continue(*turn) for turn in turns)), None)

    def reals_near_literals(self) -> Iterator[Trial]:
        """A branch cut or a narrow part of the domain lies at a number that the claim mentions."""
        if "real" in self.completer.domains.values():
            for point in islice(self.bounds.integer_points({}, patience=30), 3):
                for literal, halves, sign in product(large_literals(self.claim), (1, -1, 0), (1, -1)):
                    yield point, Style([literal + halves * HALF], (sign,))

    def near_the_edges(self) -> Iterator[Trial]:
        """One real or complex variable goes far out, where a series may have left its branch, or diverge."""
        for integers in islice(self.bounds.integer_points(self.bounds.inner_point(), 0), 1):
            for point in self._complete(integers, generic_style(0))[:1]:
                for moved in outermost(self.claim, point, list(self.completer.domains)):
                    yield dict(integers), Style(moved)

    def near_the_circle(self) -> Iterator[Trial]:
        """Just inside the unit circle, where series converge and the arguments of products add up."""
        for point in islice(
            self.bounds.integer_points(self.bounds.inner_point(), 0), bool(self.completer.domains)
        ):
            for x, y in _RIM:
                yield point, Style([x], imaginary=True, height=y)

    def near_zero(self) -> Iterator[Trial]:
        """Where series converge so fast that a rough bound of their terms will do."""
        if self.completer.domains:
            yield from ((point, Style(_SMALL)) for point, _ in self.inner(every=True))

    def further_out(self) -> Iterator[Trial]:
        """Where each point is costly, the grid ends before it reaches what fails only from some n on."""
        for size, name in product(_SIZES, self.bounds.integers):
            yield from ((point, 0) for point in islice(self.bounds.integer_points({name: size}, 5), 1))

    def few_plain_points(self) -> Iterator[Trial]:
        """Short numbers, at which a slow series can be summed to many digits."""
        for point in islice(self.bounds.integer_points(self.bounds.inner_point(), 0), 1):
            yield point, Style(_SHORT)

    def grid(self, count: int, varied: int, styles: int) -> Iterator[Trial]:
        """The smallest integer points: the first `varied` in several styles, the rest in one each."""
        if not self.bounds.integers:
            varied, styles = 1, styles * min(max(varied, 1), 4)
        for index, point in enumerate(islice(self.bounds.integer_points({}, patience=10 * count), count)):
            if not self.completer.domains:
                yield point, 0
            else:
                yield from ((point, style) for style in (range(styles) if index < varied else (index,)))

    def around(self, hints: Iterable[Mapping[str, int]], reach: int, each: int) -> Iterator[Trial]:
        seen = set()
        for hint in hints:
            known = {name: hint[name] for name in self.bounds.integers if name in hint}
            for fixed in with_neighbours(known, reach) if known else ():
                for point in islice(self.bounds.integer_points(fixed, patience=5 * each), each):
                    if (key := frozenset(point.items())) not in seen:
                        seen.add(key)
                        yield from ((point, style) for style in range(2 if self.completer.domains else 1))

    def run(self, trials: Iterator[Trial], work: int, each: int, precision: int) -> Step | None:
        return self._continue(_Stage(trials, work, each, precision), 1)

    def _continue(self, stage: _Stage, share: float) -> Step | None:
        """Start on new points until that share of the stage's work is used up."""
        with suppress(CannotTell), budget(stage.left.work, max(stage.precision, PRECISIONS[0])) as stage.left:
            reserve = max(100, (1 - share) * stage.work)
            while stage.left.work >= reserve and self._checks.work >= 100 and not self._is_late():
                if (trial := next(stage.trials, None)) is None:
                    break
                integers, index = trial
                style = index if isinstance(index, Style) else generic_style(index)
                for point in self._complete(integers, style):
                    if (step := self._try(point, stage.each, stage.precision)) is None:
                        continue
                    if step["rule"] == "counterexample" or self.claim.kind == "show":
                        self._found_at = integers
                        return self._simplest(step, integers, style)
                    self.fallback = self.fallback or step
        return None

    def _is_late(self) -> bool:
        return self.deadline is not None and time.monotonic() > self.deadline

    def _complete(self, integers: Point, style: Style) -> list[Point]:
        for _ in range(2):
            with suppress(CannotTell, NoValue), budget(min(_COMPLETION_WORK, current().work // 2)):
                if points := self.completer.points(integers, style):
                    return points
            if not self.completer.add_eliminants():
                break
        return []

    def _simplest(self, step: Step, integers: Point, style: Style) -> Step:
        """The same finding at plainer values of the real and complex variables, if there is one."""
        with suppress(CannotTell), budget(_SETUP_WORK, current().precision, separate=True):
            for simple in simple_styles(style) if self.completer.domains else ():
                for point in self._complete(integers, simple):
                    if (found := self._try(point, _SETUP_WORK, current().precision)) and found[
                        "rule"
                    ] == step["rule"]:
                        return found
        return step

    def _try(self, point: Point, work: int, precision: int) -> Step | None:
        values: list[Value] = []
        try:
            with budget(work):
                for side in self.claim.lhs, self.claim.rhs:
                    with suppress(CannotTell):
                        values.append(value_of(side, point))
                if len(values) < 2 or not _differ(values[0], values[1], precision):
                    return None
        except CannotTell:
            return None
        except NoValue:
            return None if self.fallback else self._confirmed(point, None, work)
        return self._confirmed(point, values, work)

    def _confirmed(self, point: Point, values: list[Value] | None, work: int) -> Step | None:
        """Sides that differ are seldom an accident, but a missing value often is."""
        granted = min(self._checks.work // 2, 10 * work if values is None else MAX_WORK)
        with budget(granted, separate=True) as allowed:
            try:
                texts = {variable.name: exact_text(point[variable.name]) for variable in self.claim.variables}
                if values is None:
                    step: Step = {"rule": "undefined", "point": texts}
                    check_undefined(self.claim, step)
                else:
                    lhs, rhs = describe_pair(*values)
                    step = {"rule": "counterexample", "point": texts, "lhs": lhs, "rhs": rhs}
                    check_counterexample(self.claim, step)
                return step
            except (Rejected, CannotTell):
                self._checks.work -= granted - allowed.work + 1000
                return None
