"""The entry to the search."""

from __future__ import annotations

from contextlib import suppress

from certify._checker import Rejected
from certify._checker.door import Empty, Statement, Task, has_no_point
from certify._engine.algebra import TooLarge
from certify._engine.algebra.clock import watched_by
from certify._engine.strategy.citable import Citable
from certify._engine.strategy.failure import Failure, OutOfTime, Restart, TimeIsUp
from certify._engine.strategy.goals import prove_goal
from certify._engine.strategy.statements import prove_statement
from certify._engine.strategy.steps import Prover, Search, Step

MAX_RESTARTS = 6


def find_proof(
    statement: Statement, deadline: float | None, citable: Citable | None = None, prove: Prover | None = None
) -> Step:
    """Raises Failure, also once `time.monotonic()` has passed the deadline."""
    search = Search(prove or prove_task, deadline, citable or Citable())
    try:
        for _ in range(MAX_RESTARTS):
            with suppress(Restart), watched_by(search.check_time):
                return search.prove(search, statement)
    except OutOfTime:
        raise TimeIsUp from None
    raise Failure("a sum does not telescope near the ends of its range")


def prove_task(search: Search, task: Task) -> Step:
    if task.domain.is_empty():
        return Step(Empty())
    try:
        return prove_statement(search, task) if isinstance(task, Statement) else prove_goal(search, task)
    except (Failure, Rejected, TooLarge) as problem:
        if has_no_point(task.domain):  # This costs too much to be asked first.
            return Step(Empty())
        raise problem if isinstance(problem, Failure) else Failure(str(problem)) from None
