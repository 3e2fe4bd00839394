"""Square roots of terms that are no rational functions."""

from __future__ import annotations

from certify._checker.door import SEALED, Goal, Sealed, Square
from certify._engine.strategy.steps import Link
from certify._language.syntax import Call


def squared(goal: Goal) -> tuple[list[Link], Goal]:
    """With no sealed root to a power above 1."""
    links: list[Link] = []
    while root := _squared_root(goal):
        links.append(Link(Square(root), goal))
        (goal,) = Square(root).premises(goal)
    return links, goal


def _squared_root(goal: Goal) -> Sealed | None:
    for atom, e in (item for term in goal.terms for item in term.form.table(SEALED).items()):
        if e > 1 and isinstance(call := atom.pattern.expr, Call) and call.function == "sqrt":
            return atom
    return None
