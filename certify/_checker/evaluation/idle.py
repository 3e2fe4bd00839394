"""Simple values for the variables that a claim does not involve. Only ever shown, never relied on."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from certify._language.syntax import Claim, Relation, Variable, free_names

from .decide import is_real
from .evaluator import Point, holds, value_of
from .exact import HALF, Value, plus, times
from .limits import PRECISIONS, CannotTell, NoValue, budget, spend
from .printing import exact_text

_WORK = 20_000
_SIMPLE: tuple[Value, ...] = (1, 0, 2, -1, HALF, Fraction(3, 5), Fraction(4, 5), 3, 4, 5, -2, -HALF)


def idle_point(claim: Claim) -> dict[str, str]:
    """Values for each group of linked idle variables where a short search finds some."""
    point: dict[str, Value] = {}
    for group in _groups(claim):
        with suppress(CannotTell), budget(_WORK, PRECISIONS[0]):
            point |= (
                _extend({}, group, [r for r in claim.idle_assumptions if _names(r) & {v.name for v in group}])
                or {}
            )
    texts = {v.name: exact_text(point[v.name]) for v in claim.idle_variables if v.name in point}
    return {name: text for name, text in texts.items() if text}


def _names(relation: Relation) -> frozenset[str]:
    return free_names(relation.lhs) | free_names(relation.rhs)


def _groups(claim: Claim) -> list[list[Variable]]:
    groups = [{variable.name} for variable in claim.idle_variables]
    for names in map(_names, claim.idle_assumptions):
        linked = set[str]().union(*(group for group in groups if group & names))
        groups = [group for group in groups if not group & names] + [linked]
    return [[variable for variable in claim.idle_variables if variable.name in group] for group in groups]


def _extend(point: Point, remaining: list[Variable], relations: list[Relation]) -> Point | None:
    if not remaining:
        return point
    variable, *rest = remaining
    due = [r for r in relations if variable.name in _names(r) and _names(r) <= {variable.name, *point}]
    for value in (*_SIMPLE, *_near_bounds(due, point)):
        spend(10)
        allowed = isinstance(value, int) if variable.domain == "integer" else is_real(value)
        trial = {**point, variable.name: value}
        if allowed and all(holds(r, trial) for r in due) and (found := _extend(trial, rest, relations)):
            return found
    return None


def _near_bounds(relations: list[Relation], point: Point) -> list[Value]:
    found: list[Value] = []
    for side in (side for relation in relations for side in (relation.lhs, relation.rhs)):
        if free_names(side) <= point.keys():
            with suppress(NoValue):
                bound = value_of(side, point)
                found += [bound, plus(bound, 1), plus(bound, -1), times(bound, HALF)]
    return found
