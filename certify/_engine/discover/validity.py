"""The widest range in which an equation is proved.

Points near the origin, near the corner of the main case and near each counterexample are tried. They
suggest the linear conditions that exclude every bad point and the fewest good ones; the checker decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, product
from operator import mul

from certify._checker.algebra import Poly, Row, Symbols, from_row, satisfiable, to_row
from certify._checker.door import Domain, Statement
from certify._engine.strategy.geometry import sample_points
from certify._engine.witness import find_witness
from certify._language.syntax import Comparison, Name, Relation, number
from certify._records import record

from .cases import Case, dimension
from .files import Equation, Proved, Unproved, prove
from .setting import NoAnswer
from .writing import Writer

MAX_ROUNDS = 6
MAX_CONDITIONS = 8
MAX_HYPERPLANES = 2
MAX_NESTING = 2
POINTS_NEARBY = {1: 12, 2: 45}
MOST_POINTS_NEARBY = 80
SPARSE_POINTS = 25
BOX_SIZE = 3_000
FAR_POINTS = 400

Point = tuple[int, ...]
"""The values of the integer variables, in the order of the ring."""


@record
class _Condition:
    """slopes . point compared with the bound, by >=, != or =."""

    slopes: tuple[int, ...]
    comparison: Comparison
    bound: int

    def holds(self, point: Point) -> bool:
        excess = sum(map(mul, self.slopes, point)) - self.bound
        return excess >= 0 if self.comparison == ">=" else (excess == 0) == (self.comparison == "=")

    def negated(self) -> _Condition:
        if self.comparison == ">=":
            return _Condition(tuple(-a for a in self.slopes), ">=", 1 - self.bound)
        return replace(self, comparison="=")

    def form(self, symbols: Symbols) -> Poly:
        pairs = zip(sorted(symbols.integers), self.slopes, strict=True)
        return sum(symbols.gen(v) * a for v, a in pairs) - self.bound


def widest(
    equation: Equation,
    statement: Statement,
    bounds: Sequence[Poly],
    everywhere: bool = False,
    known: Sequence[Proved] = (),
) -> list[Proved]:
    """Theorems that state the equation. `statement` is that of its left side.

    It is expected to hold where the `bounds` are >= 0. Nothing is returned if a `known` theorem covers
    that. Raises NoAnswer.
    """
    search = _Search(equation, statement, bounds)
    if any(search.is_covered_by(theorem) for theorem in known):
        return []
    return search.narrow((), MAX_NESTING if everywhere else 0)


def far_points(statement: Statement, cases: Sequence[Case]) -> set[Point]:
    """Points of the cases in many directions, far from the origin and from the simple hyperplanes."""
    integers = sorted(statement.symbols.integers)
    regions = [[to_row(form) for form in case.bounds()] + [*statement.domain.region] for case in cases]
    box = _box(len(integers))[:FAR_POINTS]
    points = (tuple(1009 * x + 7 ** (i % 3) * (i + 2) for i, x in enumerate(point)) for point in box)
    return {
        point
        for point in points
        for rows in regions
        if all(sum(row[v] * x for v, x in zip(integers, point, strict=True)) + row[-1] >= 0 for row in rows)
    }


def covered(theorem: Proved, names: Sequence[str], points: set[Point]) -> set[Point]:
    """Those of the points, which give values to these names, that lie in the theorem's region."""
    statement = theorem.setting.statement(theorem.lhs)
    gens = [statement.symbols.gen(statement.symbols.positions[name]) for name in names]

    def is_inside(point: Point) -> bool:
        forms = [gen - x for gen, x in zip(gens, point, strict=True)]
        return not statement.domain.where(*forms, *(-form for form in forms)).is_empty()

    return set(filter(is_inside, points))


def _box(count: int) -> list[Point]:
    """Points around the origin, the nearest first."""
    radius = max(1, min(24, int(BOX_SIZE ** (1 / max(count, 1)) - 1) // 2))
    points = islice(product(range(-radius, radius + 1), repeat=count), 10 * BOX_SIZE)
    return sorted(points, key=lambda point: sum(x * x for x in point))


class _Search:
    def __init__(self, equation: Equation, statement: Statement, bounds: Sequence[Poly]) -> None:
        self.equation, self.statement, self.symbols = equation, statement, statement.symbols
        self.writer = Writer(self.symbols)
        self.claim = equation.setting.claim(equation.lhs, equation.rhs)
        self.domain = statement.domain
        self.main = self.domain.where(*bounds)
        self.integers = sorted(self.symbols.integers)
        self.bounds = [self._condition(to_row(form)) for form in bounds if not self.domain.implies(form)]
        self.is_good: dict[Point, bool] = {}

    def is_covered_by(self, theorem: Proved) -> bool:
        covered = replace(self.statement, claim=theorem.setting.claim(theorem.lhs, theorem.rhs)).domain
        return all(self.main.implies(from_row(self.symbols.ring, row)) for row in covered.region)

    def narrow(self, given: tuple[_Condition, ...], nesting: int) -> list[Proved]:
        """Within the `given` conditions. The good points that have to go get theorems of their own."""
        tried: dict[tuple[_Condition, ...], Unproved] = {}
        conditions = self._excluding(given) if given else ()
        while conditions is not None and conditions not in tried and len(tried) < MAX_ROUNDS:
            outcome = self._prove(given + conditions)
            if isinstance(outcome, Proved):
                return [outcome, *self._remainders(given, conditions, nesting)]
            tried[conditions] = outcome
            self._explore(outcome)
            conditions = self._excluding(given)
        if not given and self.bounds and isinstance(outcome := self._prove(self.bounds), Proved):
            return [outcome]
        reasons = [each.reason for each in tried.values()] or ["it has no simple range"]
        raise NoAnswer(f"the identity that telescoping suggests is not proved: {reasons[-1]}")

    def _remainders(
        self, given: tuple[_Condition, ...], conditions: tuple[_Condition, ...], nesting: int
    ) -> Iterator[Proved]:
        for i, condition in enumerate(conditions if nesting else ()):
            rest = (*given, *conditions[:i], condition.negated())
            if any(good and all(each.holds(point) for each in rest) for point, good in self.is_good.items()):
                try:
                    yield from self.narrow(rest, nesting - 1)
                except NoAnswer:
                    continue

    def _condition(self, row: Row) -> _Condition:
        return _Condition(tuple(row[v] for v in self.integers), ">=", -row[-1])

    def _prove(self, conditions: Sequence[_Condition]) -> Proved | Unproved:
        region = self._within(conditions)
        needed = [
            replace(each, comparison="=")
            if each.comparison == ">=" and region.implies(-each.form(self.symbols))
            else each
            for each in conditions
        ]
        for condition in sorted(needed, key=lambda each: -sum(map(abs, each.slopes))):
            others, form = [other for other in needed if other is not condition], condition.form(self.symbols)
            outside = {">=": [[-form - 1]], "=": [[-form - 1], [form - 1]], "!=": [[form, -form]]}
            if not any(
                satisfiable(self._within(others).where(*fs).region) for fs in outside[condition.comparison]
            ):
                needed = others
        relations = [self.writer.comparison(each.form(self.symbols), each.comparison) for each in needed]
        return prove(replace(self.equation, setting=self.equation.setting.where(*relations)))

    def _within(self, conditions: Sequence[_Condition]) -> Domain:
        signs = {">=": (1,), "=": (1, -1), "!=": ()}
        forms = (each.form(self.symbols) * s for each in conditions for s in signs[each.comparison])
        return self.domain.where(*forms)

    def _explore(self, failure: Unproved) -> None:
        names = [self.symbols.names[v] for v in self.integers]
        centres = [
            tuple(point[v] for v in self.integers)
            for domain in (self.domain, self.main)
            for point in sample_points(domain)[:1]
        ]
        if failure.point and all(name in failure.point for name in names):
            centres.append(tuple(int(failure.point[name]) for name in names))
            self.is_good[centres[-1]] = False
        points = [point for centre in centres if names for point in self._nearby(centre)]
        if len(names) > 1 and centres:
            points += self._nearby(centres[0], spacing=4)[:SPARSE_POINTS]
        for point in points:
            if point not in self.is_good:
                fixed = [Relation(Name(name), "=", number(x)) for name, x in zip(names, point, strict=True)]
                at_point = replace(self.claim, assumptions=(*self.claim.assumptions, *fixed))
                self.is_good[point] = find_witness(at_point, [dict(zip(names, point, strict=True))]) is None

    def _nearby(self, centre: Point, spacing: int = 1) -> list[Point]:
        count = len(centre)
        inside = [self._condition(row) for row in self.domain.region]
        points = (
            tuple(a + spacing * b for a, b in zip(centre, offset, strict=True)) for offset in _box(count)
        )
        found = [point for point in points if all(condition.holds(point) for condition in inside)]
        return found[
            : POINTS_NEARBY.get(count - len(self.equation.setting.own_variables), MOST_POINTS_NEARBY)
        ]

    def _excluding(self, given: Sequence[_Condition]) -> tuple[_Condition, ...] | None:
        """Conditions that lose no good point, if a few will do that; or else the plainest."""
        exact = self._greedy(given, price=0)
        kept = [p for p, good in self.is_good.items() if good and all(each.holds(p) for each in given)]
        if exact is not None and all(each.holds(point) for each in exact for point in kept):
            return exact
        plain = self._greedy(given, price=1)
        return exact if plain is None else plain

    def _greedy(self, given: Sequence[_Condition], price: int) -> tuple[_Condition, ...] | None:
        """A condition costs as much as `price` good points. Unless some are given, the region stays wide."""
        inside = [point for point in self.is_good if all(each.holds(point) for each in given)]
        good, bad = ([point for point in inside if self.is_good[point] == wanted] for wanted in (True, False))
        chosen: list[_Condition] = []

        def cost(condition: _Condition) -> tuple[float, ...]:
            lost, removed = (sum(not condition.holds(point) for point in points) for points in (good, bad))
            return (
                (lost + price) / removed**2,
                -removed,
                condition.comparison != ">=",
                sum(map(abs, condition.slopes)),
            )

        def leaves_room(condition: _Condition) -> bool:
            narrowed = self._within([*chosen, condition])
            parallel = sum(each.slopes == condition.slopes for each in chosen if each.comparison == "!=")
            if condition.comparison == "!=" and parallel >= MAX_HYPERPLANES and len(condition.slopes) > 1:
                return False  # The points have run out before the hyperplanes, most likely.
            return any(map(condition.holds, good)) and bool(
                given or dimension(narrowed) == dimension(self.domain)
            )

        while bad:
            best = next(filter(leaves_room, sorted(self._candidates(bad), key=cost)), None)
            if best is None or len(chosen) == MAX_CONDITIONS:
                return None
            chosen.append(best)
            good, bad = ([*filter(best.holds, points)] for points in (good, bad))
        for condition in chosen.copy():  # A later one may have made it needless.
            others = [other for other in chosen if other != condition]
            if all(self.is_good[p] or not all(other.holds(p) for other in others) for p in inside):
                chosen = others
        return tuple(chosen)

    def _candidates(self, bad: Sequence[Point]) -> list[_Condition]:
        """Each excludes a bad point: by a variable, the sum or difference of two, or a side of the case."""
        count = len(self.integers)
        units = [tuple(int(i == j) for j in range(count)) for i in range(count)]
        pairs = [
            tuple(a + sign * b for a, b in zip(*pair, strict=True))
            for pair in combinations(units, 2)
            for sign in (1, -1)
        ]
        candidates = []
        for slopes in dict.fromkeys([*units, *(each.slopes for each in self.bounds), *pairs]):
            for value in sorted({sum(map(mul, slopes, point)) for point in bad}):
                at_most = _Condition(slopes, ">=", value).negated()
                candidates += [_Condition(slopes, ">=", value + 1), at_most, _Condition(slopes, "!=", value)]
        return candidates
