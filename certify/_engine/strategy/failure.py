"""Why a part of the search found no proof, and where a counterexample might be."""

from __future__ import annotations

from collections.abc import Sequence

from certify._checker.algebra import Poly, constant_term, slope, substitute, variables
from certify._checker.door import Induct, Parametrize, Regularize, Rescale, Residues, Rule, Substitute, Task

Point = dict[int, int]
"""Values of integer variables."""


class Failure(Exception):
    def __init__(
        self,
        reason: str,
        points: Sequence[Point] = (),
        *,
        final: bool = False,
        undecided: Poly | None = None,
        needs_room: bool = False,
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.points = list(points)
        self.final = final
        """The task seems to be false, so another way of proving it is not worth trying."""
        self.undecided = undecided
        """A polynomial that could not be shown to be nonzero."""
        self.needs_room = needs_room
        """The statement has no regular form unless parts of it are sealed."""
        self.had_goal = False
        """The statement has a regular form in this ring, and it is the goal that was not proved."""
        self.edge: tuple[int, Poly] | None = None
        """A variable and its value, on the widest slice of the task's region in which the proof failed."""

    def lift(self, rule: Rule, task: Task, branch: int) -> None:
        """Restate the failure of one of the rule's premises in terms of its task."""
        self.had_goal |= isinstance(rule, Regularize)
        match rule:
            case Residues(n, modulus):
                self.edge = None
                self.points = [point | {n: modulus * point.get(n, 0) + branch} for point in self.points]
                if self.undecided is not None:
                    self.undecided = substitute(self.undecided, n, (task.symbols.gen(n) - branch) / modulus)
            case Substitute(n, value):
                self.edge = n, value
                self.points = [point | {n: value_at_point(value, point)} for point in self.points]
            case Regularize(generalize) if generalize:
                self.points = [{v: x for v, x in p.items() if v not in generalize} for p in self.points]
                self.final = False
            case Rescale():
                self.undecided = None
            case Parametrize():
                self.final = False
            case Induct(n, direction, recurrence, start):
                if branch == len(start):
                    steps = (len(recurrence) - 1, 0)
                    self.points = [p | {n: p.get(n, 0) + j * direction} for p in self.points for j in steps]
                if self.undecided is not None and n in variables(self.undecided):
                    self.undecided = None
                self.final &= task.domain.without_facts_on({n}) == task.domain


class TimeIsUp(Failure):
    """What is left of OutOfTime when it has ended a search."""

    def __init__(self) -> None:
        super().__init__("the time limit was reached")


class Restart(Exception):
    """The search has learnt something that changes its earlier steps."""


class OutOfTime(Exception):
    pass


def value_at_point(form: Poly, point: Point) -> int:
    return int(constant_term(form) + sum(slope(form, v) * point.get(v, 0) for v in variables(form)))
