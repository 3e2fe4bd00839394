"""Proving a goal by telescoping the sums of one pattern, as they stand."""

from __future__ import annotations

from functools import partial

from certify._checker import Rejected
from certify._checker.algebra import Poly, substitute
from certify._checker.door import Cases, Goal, Pattern, Termwise
from certify._engine.strategy.failure import Failure, value_at_point
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import Antidifferences, Split, summed
from certify._engine.strategy.nested.regions import MARGIN, wide_sides
from certify._engine.strategy.steps import Link, Search, Step


def summed_once(
    search: Search, goal: Goal, pattern: Pattern | None, known: Antidifferences
) -> tuple[list[Link], Goal] | Split:
    library = Library.of(search)
    key = pattern, goal.domain, tuple((term.form.key(), term.form.rational) for term in goal.terms)
    if key not in library.steps:
        library.steps[key] = summed(search, library, goal, pattern, known)
    return library.steps[key]


def directly(pattern: Pattern | None, known: Antidifferences, search: Search, goal: Goal) -> Step:
    """By telescoping. On an edge, it is a goal like any other, with one variable fewer."""
    if goal.domain.is_empty():
        return search.prove(search, goal)
    outcome = summed_once(search, goal, pattern, known)
    if isinstance(outcome, tuple):
        links, rest = outcome
        sides = {
            place: _pointwise(search, pattern, rule, task)
            for place, (rule, task) in enumerate(links)
            if isinstance(rule, Termwise) and isinstance(task, Goal)
        }
        return search.chain(links, rest, sides)
    if isinstance(outcome, Cases):
        wide = wide_sides(goal.domain, outcome)
        provers = {
            0 if side == outcome.cuts[0] - 1 - outcome.form else len(outcome.cuts): partial(
                directly, pattern, known if side is wide[-1] else {}
            )
            for side in wide
        }
    else:
        provers = dict.fromkeys(range(outcome.modulus), partial(directly, pattern, {}))
    return search.apply(outcome, goal, provers=provers)


def _pointwise(search: Search, pattern: Pattern | None, rule: Termwise, goal: Goal) -> Step:
    """Where the identity of terms fails at an end of the range, that end is taken off."""
    try:
        return search.prove(search.afresh(), rule.premises(goal)[0])
    except Rejected as problem:
        raise Failure(problem.reason) from None
    except Failure as failure:
        j = goal.symbols.gen(rule.variable)
        gaps = j - rule.range[0], rule.range[1] - j
        near = {end: d for end in (0, 1) if (d := distance_from(gaps[end], failure)) is not None}
        if len(near) == 2 and abs(near[0] - near[1]) <= 1:  # In a short range, a point is near both ends.
            near = {
                end: d
                for end, d in near.items()
                if failure.edge and substitute(gaps[end], *failure.edge) == d
            }
        if near:
            end = min(near, key=near.__getitem__)
            Library.of(search).peel_more(pattern, end, near[end] + 1)
        raise


def distance_from(form: Poly, failure: Failure) -> int | None:
    """The value of the form where a proof failed, if that was on an edge parallel to its zeros."""
    values = {value_at_point(form, point) for point in failure.points}
    return min(values) if len(values) == 1 and 0 <= min(values) < MARGIN else None
