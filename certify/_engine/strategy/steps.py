"""The tree of a proof under construction, and what all parts of the search share."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from certify._checker import Rejected
from certify._checker.door import Goal, Induct, Rule, Subtract, Task
from certify._engine.strategy.citable import Citable
from certify._engine.strategy.failure import Failure, OutOfTime
from certify._engine.strategy.patience import do_what_is_due
from certify._language.syntax import Claim
from certify._records import record

MAX_DEPTH = 120


@record
class Step:
    rule: Rule
    branches: tuple[Step, ...] = ()


class Link(NamedTuple):
    """A step whose last premise the next one takes up."""

    rule: Rule
    task: Task


def linked(goal: Goal, rules: Sequence[Subtract]) -> tuple[list[Link], Goal]:
    """These steps in turn, and the goal that they leave."""
    links = []
    for rule in rules:
        links.append(Link(rule, goal))
        (goal,) = rule.premises(goal)
    return links, goal


Prover = Callable[["Search", Task], Step]


@dataclass
class Search:
    prove: Prover
    deadline: float | None
    citable: Citable = field(default_factory=Citable)
    path: list[Rule] = field(default_factory=list)
    memory: dict[object, Any] = field(default_factory=dict)
    """Results of the summation algorithms, which come up again in each case of a split."""

    is_thorough: bool = False
    """Whether to try the costly ways to the value of a series."""

    @property
    def lemmas(self) -> tuple[Claim, ...]:
        return self.citable.offered

    @property
    def inductions(self) -> int:
        return sum(isinstance(rule, Induct) for rule in self.path)

    def check_time(self) -> None:
        do_what_is_due()
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OutOfTime

    def afresh(self) -> Search:
        """For a side premise, which starts a proof of its own."""
        return replace(self, path=[])

    def plainly(self) -> Search:
        """For a side premise whose series must telescope."""
        return replace(self, path=[], is_thorough=False)

    def chain(self, links: Sequence[Link], last: Task, sides: Mapping[int, Step] | None = None) -> Step:
        """The proof that takes these steps and then proves what is left. Some have a side premise, proved."""
        step = self.prove(self, last)
        for place, link in reversed(list(enumerate(links))):
            step = Step(link.rule, (sides[place], step) if sides and place in sides else (step,))
        return step

    def apply(
        self,
        rule: Rule,
        task: Task,
        premises: Sequence[Task] | None = None,
        provers: Mapping[int, Callable[[Search, Any], Step]] | None = None,
    ) -> Step:
        """Prove the rule's premises, which the caller may already have, and may have its own ways for."""
        self.check_time()
        if len(self.path) >= MAX_DEPTH:
            raise Failure(f"the proof would be more than {MAX_DEPTH} steps deep")
        branches: list[Step] = []
        self.path.append(rule)
        try:
            for premise in rule.premises(task) if premises is None else premises:
                branches.append((provers or {}).get(len(branches), self.prove)(self, premise))
        except Rejected as problem:
            raise Failure(problem.reason) from None
        except Failure as failure:
            failure.lift(rule, task, len(branches))
            raise
        finally:
            self.path.pop()
        return Step(rule, tuple(branches))
