"""Trying several instances of one rule on a statement, any of which may call for a case split."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from certify._checker import Rejected
from certify._checker.door import Obstacle, Rule, Statement
from certify._engine.algebra import TooLarge
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.obstacles import give_up
from certify._engine.strategy.steps import Search, Step


def first_proof(
    search: Search,
    statement: Statement,
    attempts: Iterable[Callable[[], Step | None]],
    remedy: Callable[[Obstacle], Rule | None],
) -> Step | None:
    """None if no attempt applies. Of several failures, the first is raised."""
    failures: list[Failure] = []
    for attempt in attempts:
        try:
            if step := attempt():
                return step
        except Obstacle as obstacle:
            if rule := remedy(obstacle):
                return search.apply(rule, statement)
            failures.append(give_up(obstacle))
        except (Rejected, TooLarge) as problem:
            failures.append(Failure(str(problem)))
        except Failure as failure:
            failures.append(failure)
    if failures:
        raise failures[0]
    return None
