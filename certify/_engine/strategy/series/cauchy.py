"""Identities between products and multiple series, by their coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from certify._checker import Rejected
from certify._checker.door import Cauchy, Statement
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.steps import Search, Step

MAX_SCALED = 3


def by_coefficients(search: Search, statement: Statement, candidates: Sequence[int]) -> Step | None:
    """With as many variables as possible, which leaves the fewest sums. None if the rule does not apply."""
    for count in range(min(len(candidates), MAX_SCALED), 0, -1) if not search.path else ():
        for scaled in combinations(sorted(candidates), count):
            search.check_time()
            try:
                comparisons = list(Cauchy(scaled).comparisons(statement))
            except Rejected:
                continue
            try:
                return Step(Cauchy(scaled, tuple(search.citable.auxiliary(*each) for each in comparisons)))
            except Failure as failure:
                raise Failure(
                    f"the coefficients of the two sides are not shown to agree: {failure.reason}"
                ) from None
    return None
