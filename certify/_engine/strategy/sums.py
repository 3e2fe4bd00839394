"""Goals with finite sums that are not sealed: they telescope, or have a recurrence."""

from __future__ import annotations

from functools import partial

from certify._checker import Unsupported
from certify._checker.algebra import as_integer
from certify._checker.door import MAX_FORMS, Goal, Obstacle, Reindex, WriteOut
from certify._engine.strategy.antidifference import telescope
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import (
    NARROW,
    WIDE,
    sample_points,
    slices,
)
from certify._engine.strategy.groups import groups_of
from certify._engine.strategy.induction import induct
from certify._engine.strategy.obstacles import give_up, split_for_all
from certify._engine.strategy.ranges import by_support, line_up, trim
from certify._engine.strategy.steps import Search, Step


def without_sums(search: Search, goal: Goal, used: frozenset[int]) -> Step | None:
    if not (groups := groups_of(goal)):
        return None
    # The stretches of a recurrence's sums seldom telescope apart, and where they do, they do together.
    if moves := line_up(goal, [group for group in groups if len(group.members) > 1]):
        return _in_turn(moves, search, goal)
    blocked: list[list[Obstacle]] = []
    unsupported: Unsupported | None = None
    for group in groups:
        try:
            outcome = telescope(search, goal, group)
        except Unsupported as problem:
            unsupported = problem
            continue
        if isinstance(outcome, tuple):
            return search.apply(outcome[0], goal, [outcome[1]])
        blocked += [outcome] if outcome else []
    lengths = [as_integer(term.limits[1] - term.limits[0] + 1) for term in goal.terms if term.limits]
    rule = (
        slices(goal.domain, used, NARROW)
        or split_for_all(goal.domain, [obstacle for obstacles in blocked for obstacle in obstacles])
        or trim(goal)
        or by_support(goal)
    )
    if rule:
        return search.apply(rule, goal)
    if moves := line_up(goal, groups):
        return _in_turn(moves, search, goal)
    if any(n is not None and n <= MAX_FORMS for n in lengths):
        return search.apply(WriteOut(), goal)
    try:
        if unsupported:
            raise Failure(unsupported.reason, sample_points(goal.domain), needs_room=True)
        if len(blocked) == len(groups):
            raise give_up(blocked[0][0])
        return induct(search, goal, groups)
    except Failure as failure:
        if failure.final or not (rule := slices(goal.domain, used, WIDE)):
            raise
    return search.apply(rule, goal)


def _in_turn(moves: list[Reindex], search: Search, goal: Goal) -> Step:
    return search.apply(moves[0], goal, provers={0: partial(_in_turn, moves[1:])} if moves[1:] else None)
