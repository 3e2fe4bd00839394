"""The order in which the ways to the value of a series are tried."""

from __future__ import annotations

from collections.abc import Sequence

from certify._checker import Rejected
from certify._checker.door import Goal, Sealed
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.series.limits import by_limit
from certify._engine.strategy.steps import Search, Step


def prove_series(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step:
    if not search.is_thorough:
        return by_limit(search, goal, series)
    from certify._engine.strategy.series.acceleration import by_acceleration
    from certify._engine.strategy.series.citing import (
        as_it_stands,
        by_transformation,
        by_value,
        open_summands,
    )
    from certify._engine.strategy.series.minimal import as_minimal_solutions
    from certify._engine.strategy.series.shifting import by_induction, by_shift

    if step := as_it_stands(search, goal, series):
        return step
    if not (summands := open_summands(goal)):
        return by_limit(search, goal, series)
    failure = Failure("a series converges, but no way to its value was found")
    for method in by_value, by_transformation, by_induction, by_shift, as_minimal_solutions, by_acceleration:
        for summand in summands:
            try:
                if step := method(search, goal, summand):
                    return step
            except (Failure, Rejected) as problem:
                failure = problem if isinstance(problem, Failure) else Failure(problem.reason)
                if method is by_value:  # What is left has been tried in every way.
                    raise failure from None
    raise failure
