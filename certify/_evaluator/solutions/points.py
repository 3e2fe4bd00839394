"""Values for the real and complex variables that satisfy the assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice

from certify._language.syntax import Relation, Variable
from certify._records import record

from ..decide import is_real
from ..evaluator import Point, value_of
from ..exact import HALF, Rational, Symbolic, Value, plus, sized, times
from ..limits import CannotTell, spend
from ..neighbourhood import circling
from ..powers import power
from .bounds import Bounds, Range, satisfied, unknown
from .equations import difference, eliminants, roots

_MAX_POINTS = 8
# Distinct prime denominators keep small combinations of the values away from the integers.
_GENERIC = [
    Fraction(*pair) for pair in ((2, 7), (3, 11), (5, 13), (7, 17), (8, 19), (9, 23), (11, 29), (13, 31))
]
_MORE_GENERIC = [Fraction(p // 2 - 1, p) for p in (37, 41, 43, 47, 53, 59, 61, 67)]
_PLAIN = [Fraction(*pair) for pair in ((1, 2), (1, 3), (1, 4), (2, 3), (1, 5), (3, 4))]
_PYTHAGOREAN: list[Rational] = [Fraction(3, 5), Fraction(5, 13), Fraction(8, 17), 3, 4, 5]
_ON_THE_CIRCLE: list[tuple[Rational, Rational]] = [(-1, 0), (0, 1), (Fraction(3, 5), Fraction(-4, 5)), (1, 0)]
_TENTH = Fraction(1, 10)
_FALLBACK: list[Rational] = [0, 1, -1, 2, -2, 10, -10, _TENTH, -_TENTH, 100, -100, 10**4, 10**6]


@record
class Style:
    """How free variables are chosen."""

    values: Sequence[Rational]  # for the variables in turn
    signs: Sequence[int] = (1,)  # likewise, where the assumptions leave the choice
    imaginary: bool = False
    turn: int = 0  # which variable is solved for; this selects among components
    height: Rational | None = None  # the imaginary part of every variable, if they share one


@lru_cache(maxsize=64)
def generic_style(index: int) -> Style:
    """Style 0 is small and positive. The next ones vary sign, size, realness and the component."""
    shift = (0, 0, 0, 2, 0, 1, 0, 7, 0, 40, 1000)[index % 11]
    values = [value + shift * (1 + j % 3) for j, value in enumerate(_GENERIC)]
    signs = ((1,), (-1,), (1, -1), (1,), (-1, 1), (-1,), (1, 1, -1), (-1, -1, 1))[index % 8]
    start = index // 3 % len(values)
    return Style(values[start:] + values[:start] + _MORE_GENERIC, signs, imaginary=index % 3 == 2, turn=index)


def simple_styles(like: Style) -> Iterator[Style]:
    """Styles whose points are pleasant to read, and may be singular by accident."""
    for values in ([1], [1, 2, 3, 4, 5], [2, 3, 5, 7, 11], _PLAIN, _PLAIN[1:]):
        yield Style(values, (1,), turn=like.turn)
        if like.signs != (1,):
            yield Style(values, like.signs, turn=like.turn)
    if like.imaginary:
        yield Style([1, 2, 3], like.signs, imaginary=True, turn=like.turn)


class Completer:
    """Assigns variables one by one, solving an equation as soon as it has a single unknown."""

    def __init__(
        self, variables: Sequence[Variable], assumptions: Sequence[Relation], bounds: Bounds
    ) -> None:
        self.domains = {v.name: v.domain for v in variables if v.domain != "integer"}
        self._bounds = bounds
        self._relations = [(r, names) for r in assumptions if (names := r.names) & self.domains.keys()]
        self._eliminated = False

    def add_eliminants(self) -> bool:
        """Make the equations triangular, for when they leave no freedom. Says whether any were added."""
        equations = [relation for relation, _ in self._relations if relation.comparison == "="]
        if self._eliminated or len(equations) < 2:
            return False
        self._eliminated = True
        derived = eliminants(equations, list(self.domains))
        self._relations += [(relation, relation.names) for relation in derived]
        return bool(derived)

    def points(self, point: Point, style: Style) -> list[Point]:
        """Completions of the point: one choice of the free variables, with each root that goes with it."""
        names = [name for name in self.domains if name not in point]
        if not names:
            return [point]
        turn = style.turn % len(names)
        names = names[turn:] + names[:turn]
        equations = [
            (relation, [name for name in names if name in involved])
            for relation, involved in self._relations
            if relation.comparison == "=" and not involved <= point.keys()
        ]
        equations.sort(key=lambda item: len(item[1]))
        for equation, unknowns in equations:
            if (found := _roots_of_first(equation, unknowns, equations, point)) is not None:
                trials = (self._assigned(point, unknowns[0], root) for root in found)
                completions = (self.points(trial, style) for trial in trials if trial)
                return list(islice(chain.from_iterable(completions), _MAX_POINTS))
        equation_unknowns = equations[0][1] if equations else names
        name = equation_unknowns[0]
        values = self._choices(name, point, style)
        if len(equation_unknowns) == 2 and equations:
            values = self._rational_first(values, equations[0][0], equation_unknowns, point)
        for value in values:
            if (trial := self._assigned(point, name, value)) and (completed := self.points(trial, style)):
                return completed
        return []

    def _assigned(self, point: Point, name: str, value: Value) -> Point | None:
        spend(10)
        try:
            if self.domains[name] == "real" and not is_real(value):
                return None
        except CannotTell:
            return None
        trial = {**point, name: value}
        due = [relation for relation, names in self._relations if name in names and names <= trial.keys()]
        return trial if satisfied(due, trial) else None

    def _choices(self, name: str, point: Point, style: Style) -> Iterator[Value]:
        position = list(self.domains).index(name)
        size, sign = style.values[position % len(style.values)], style.signs[position % len(style.signs)]
        if style.imaginary and self.domains[name] == "complex":
            half_plane = (-1) ** (position * (style.turn + 1) + style.turn // 6)
            height = style.values[(position + 1) % len(style.values)] * half_plane
            yield plus(sized(sign * size), times(sized(style.height or height), power(-1, HALF)))
        limits = self._bounds.range_of(name, point)
        if limits[0] is not None and limits[0] == limits[1]:
            yield sized(limits[0])
            return
        yield _inside(sign * size, limits)
        others = (
            _inside(value, limits) for value in (-sign * size, size / Fraction(8), size + 3, *_FALLBACK)
        )
        yield from dict.fromkeys(others)
        yield from (sized(limit) for limit in limits if limit is not None)

    def _rational_first(
        self, values: Iterator[Value], equation: Relation, unknowns: list[str], point: Point
    ) -> Iterator[Value]:
        """Rational points are quicker to evaluate and easier to read."""

        def is_rational(value: Value) -> bool:
            if (trial := self._assigned(point, unknowns[0], value)) is None:
                return False
            found = roots(difference(equation), unknowns[1], trial)
            return found is None or any(
                not isinstance(root, Symbolic) and self._assigned(trial, unknowns[1], root) for root in found
            )

        first = next(values)
        if not isinstance(first, Symbolic) and not is_rational(first):
            signed = (value if first > 0 else -value for value in _PYTHAGOREAN)
            unused = (
                value for value in signed if not isinstance(value, Fraction) or value not in point.values()
            )
            yield from islice(filter(is_rational, unused), 1)
        yield first
        yield from values


def _roots_of_first(
    equation: Relation, unknowns: list[str], equations: list[tuple[Relation, list[str]]], point: Point
) -> list[Value] | None:
    """Values of the first unknown: the only one, or one of two that another equation links linearly."""
    if circling(equation):
        radius, i = value_of(equation.rhs, {}), power(-1, HALF)
        return [times(radius, plus(x, times(y, i))) for x, y in _ON_THE_CIRCLE]
    if len(unknowns) == 1:
        return roots(difference(equation), unknowns[0], point)
    for other, names in equations if len(unknowns) == 2 else ():
        if other is not equation and names == unknowns:
            first, second = unknowns
            match roots(difference(other), second, {**point, first: unknown(first)}):
                case [solved]:
                    return roots(difference(equation), first, {**point, second: solved}) or None
    return None


def _inside(value: Rational, limits: Range) -> Rational:
    """The value if it lies strictly between the limits, and otherwise one like it that does."""
    low, high = limits
    if (low is None or low < value) and (high is None or value < high):
        return sized(value)
    if low is not None and high is not None:
        return sized(low + (high - low) * (Fraction(value) % 1 or HALF))
    size = max(value, -value)
    return sized((high or 0) - size if low is None else low + size)
