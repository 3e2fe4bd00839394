"""Series that come to the special functions by their own rules, where the general methods fail."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from certify._checker.door import Goal, Sealed
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.series.values import prove_series
from certify._engine.strategy.steps import Search, Step


def by_limit_or_functions(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step:
    try:
        return prove_series(search, goal, series)
    except Failure:
        from certify._engine.strategy.series.euler import by_polylogarithms
        from certify._engine.strategy.series.formulas import by_formulas
        from certify._engine.strategy.series.logarithmic import by_expansions
        from certify._engine.strategy.series.regrouping import by_regrouping
        from certify._engine.strategy.series.zeta_sums import by_zeta_sums

        for method in by_regrouping, by_formulas, by_zeta_sums, by_expansions:
            with suppress(Failure):
                if step := method(search, goal, series):
                    return step
        if step := by_polylogarithms(search, goal):
            return step
        raise
