"""The order in which the ways to the value of a series are tried."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify._checker import Rejected
from certify._checker.door import Goal, Sealed, Statement, Subtract
from certify._engine.strategy.closing import cancelled
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.methods import OF_SERIES, applicable
from certify._engine.strategy.planning import regularize
from certify._engine.strategy.room import nodes_of
from certify._engine.strategy.series.limits import by_limit
from certify._engine.strategy.shapes import series_in_goal, shape_of
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Hyper, Infinity


def by_values(search: Search, statement: Statement, _: Failure) -> Step | None:
    """Once more, with the costly ways to the value of a series."""
    if search.is_thorough or not any(isinstance(n, Hyper | Infinity) for n in nodes_of(statement.claim)):
        return None
    with suppress(Rejected):
        if isinstance(planned := regularize(statement, ()), tuple):
            return replace(search, is_thorough=True).apply(planned[0], statement, [planned[1]])
    return None


def prove_series(search: Search, goal: Goal, _: frozenset[int]) -> Step:
    if step := cancelled(search, goal):
        return step
    series = series_in_goal(goal)
    try:
        return (_by_theorems if search.is_thorough else by_limit)(search, goal, series)
    except Failure:
        for method in applicable(OF_SERIES, shape_of(goal)):
            with suppress(Failure):
                if step := method(search, goal, series):
                    return step
        raise


def _by_theorems(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step:
    from certify._engine.strategy.series.acceleration import by_acceleration
    from certify._engine.strategy.series.citing import (
        as_it_stands,
        by_transformation,
        by_value,
        open_summands,
        subtracted,
    )
    from certify._engine.strategy.series.harmonic_induction import by_harmonic_induction
    from certify._engine.strategy.series.minimal import as_minimal_solutions
    from certify._engine.strategy.series.shifting import by_induction, by_shift

    if step := as_it_stands(search, goal, series):
        return step
    if not (summands := open_summands(goal)):
        try:
            return by_limit(search, goal, series)
        except Failure:
            if step := by_harmonic_induction(search, goal, series):
                return step
            raise
    failure = Failure("a series converges, but no way to its value was found")
    detours: list[list[Subtract]] = []
    transformed = partial(by_transformation, later=detours)
    for method in by_value, transformed, by_induction, by_shift, as_minimal_solutions, by_acceleration:
        for summand in summands:
            try:
                if step := method(search, goal, summand):
                    return step
            except (Failure, Rejected) as problem:
                failure = problem if isinstance(problem, Failure) else Failure(problem.reason)
                if method is by_value:  # What is left has been tried in every way.
                    raise failure from None
    for rules in detours:  # Each costs as much again as all of the above.
        with suppress(Rejected, Failure):
            return subtracted(search, goal, rules)
    raise failure
