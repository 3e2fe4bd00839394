"""The order in which the ways to prove a goal with q-series are tried."""

from __future__ import annotations

from certify._checker.door import Goal
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import sample_points
from certify._engine.strategy.obstacles import split_for_all
from certify._engine.strategy.qseries.basis import Basis, collected, series_of
from certify._engine.strategy.qseries.iteration import by_parameters
from certify._engine.strategy.steps import Search, Step


def prove_q_series(search: Search, goal: Goal) -> Step | None:
    """Of a goal without finite sums. None if its series cancel."""
    forms = collected(goal.domain, [term.form for term in goal.terms])
    if not series_of(forms):
        return None
    basis = Basis(search, goal.domain)
    basis.reduced(forms)
    if basis.rules:
        return search.chain(*basis.links(goal))
    if split := split_for_all(goal.domain, basis.obstacles):
        return search.apply(split, goal)
    if step := by_parameters(search, goal, forms):
        return step
    raise Failure("a q-series converges, but no way to its value was found", sample_points(goal.domain))
