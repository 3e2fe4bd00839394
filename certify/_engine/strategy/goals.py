"""The order in which the ways to prove a goal are tried."""

from __future__ import annotations

from certify._checker import Unsupported
from certify._checker.algebra import as_integer
from certify._checker.door import MAX_FORMS, QSERIES, SEALED, Goal, Obstacle, Term, WriteOut, is_integral
from certify._engine.strategy.antidifference import telescope
from certify._engine.strategy.closed import by_constants
from certify._engine.strategy.closing import cancelled, close
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import (
    NARROW,
    WIDE,
    sample_points,
    slices,
)
from certify._engine.strategy.groups import Group, groups_of
from certify._engine.strategy.induction import induct
from certify._engine.strategy.nested.atoms import atoms_in, is_endless
from certify._engine.strategy.nested.goals import prove_sealed
from certify._engine.strategy.obstacles import give_up, split_for_all
from certify._engine.strategy.ranges import by_support, line_up, trim
from certify._engine.strategy.series.special import by_limit_or_functions
from certify._engine.strategy.steps import Search, Step


def prove_goal(search: Search, goal: Goal) -> Step:
    used = frozenset().union(*map(Term.variables, goal.terms)) & goal.symbols.integers & goal.domain.integers
    if fixed := slices(goal.domain, used, widest=0):
        return search.apply(fixed, goal)
    if any(is_integral(atom) for term in goal.terms if not term.limits for atom in term.form.table(SEALED)):
        from certify._engine.strategy.integrals.goals import prove_integrals

        return prove_integrals(search, goal, used)
    if groups := groups_of(goal):
        return _remove_sums(search, goal, groups, used)
    if any(term.form.table(QSERIES) for term in goal.terms):
        from certify._engine.strategy.qseries.goals import prove_q_series

        if step := prove_q_series(search, goal):
            return step
    if series := [atom for atom in atoms_in(goal) if is_endless(goal.domain, atom)]:
        return cancelled(search, goal) or by_limit_or_functions(search, goal, series)
    try:
        return prove_sealed(search, goal, used) if atoms_in(goal) else close(search, goal, used)
    except Failure as failure:
        return by_constants(search, goal, failure)


def _remove_sums(search: Search, goal: Goal, groups: list[Group], used: frozenset[int]) -> Step:
    blocked: list[list[Obstacle]] = []
    unsupported: Unsupported | None = None
    for group in groups:
        try:
            outcome = telescope(search, goal, group)
        except Unsupported as problem:
            unsupported = problem
            continue
        if isinstance(outcome, tuple):
            return search.apply(outcome[0], goal, [outcome[1]])
        blocked += [outcome] if outcome else []
    lengths = [as_integer(term.limits[1] - term.limits[0] + 1) for term in goal.terms if term.limits]
    rule = (
        slices(goal.domain, used, NARROW)
        or split_for_all(goal.domain, [obstacle for obstacles in blocked for obstacle in obstacles])
        or trim(goal)
        or by_support(goal)
        or line_up(goal, groups)
        or (WriteOut() if any(n is not None and n <= MAX_FORMS for n in lengths) else None)
    )
    if rule:
        return search.apply(rule, goal)
    try:
        if unsupported:
            raise Failure(unsupported.reason, sample_points(goal.domain))
        if len(blocked) == len(groups):
            raise give_up(blocked[0][0])
        return induct(search, goal, groups)
    except Failure as failure:
        if failure.final or not (rule := slices(goal.domain, used, WIDE)):
            raise
    return search.apply(rule, goal)
