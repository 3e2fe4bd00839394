"""Goals without sums."""

from __future__ import annotations

from certify._checker.algebra import constant_term
from certify._checker.door import (
    GAMMAS,
    HARMONICS,
    POWERS,
    Cancel,
    Cases,
    Goal,
    Obstacle,
    Residues,
    avoids_poles,
    require_functions_of_index,
    similar_terms,
    with_lowest_harmonics,
)
from certify._engine.strategy.equations import needed_for_zero
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import (
    NARROW,
    WIDE,
    by_residue,
    by_sign,
    is_undetermined,
    positive,
    sample_points,
    slices,
)
from certify._engine.strategy.groups import Group
from certify._engine.strategy.induction import induct
from certify._engine.strategy.obstacles import give_up, split_for
from certify._engine.strategy.steps import Search, Step


def _groups(goal: Goal) -> list[Group]:
    domain, goal = goal.domain, with_lowest_harmonics(goal)
    return [
        Group(
            domain,
            tuple(goal.terms[i] for i in ratios),
            goal.terms[min(ratios)].form.bare(),
            (*ratios.values(),),
        )
        for ratios in similar_terms(goal)
    ]


def cancelled(search: Search, goal: Goal) -> Step | None:
    """The proof, if the terms cancel."""
    return _cancelled(search, goal, _groups(goal))


def _cancelled(search: Search, goal: Goal, groups: list[Group]) -> Step | None:
    domain = goal.domain
    using = needed_for_zero(domain, [group.residual for group in groups])
    if using is not None:
        try:
            for group in groups:
                on_equations = bool(using and needed_for_zero(domain, [group.residual]))
                require_functions_of_index(domain, group.ratios, on_equations)
        except Obstacle as obstacle:
            if split := split_for(domain, obstacle):
                return search.apply(split, goal)
            raise give_up(obstacle) from None
        return Step(Cancel(using))
    return None


def close(search: Search, goal: Goal, used: frozenset[int]) -> Step:
    domain, groups = goal.domain, _groups(goal)
    if step := _cancelled(search, goal, groups):
        return step
    left = [group for group in groups if needed_for_zero(domain, [group.residual]) is None]
    rule = slices(domain, used, NARROW) or _by_zeros_of_terms(goal, left) or slices(domain, used, WIDE)
    if rule:
        return search.apply(rule, goal)
    if len(left) > 1 and domain.equations and any(group.variables() & used for group in left):
        return induct(search, goal, [group for group in left if group.variables() & used])
    reason = "terms are left that are not shown to cancel"
    raise Failure(
        reason,
        sample_points(domain),
        final=not domain.equations and all(t.form.holds_only(GAMMAS, POWERS, HARMONICS) for t in goal.terms),
    )


def _by_zeros_of_terms(goal: Goal, groups: list[Group]) -> Cases | Residues | None:
    """Where 1/Gamma is 0 on part of the region, that part is a case of its own."""
    domain = goal.domain
    below = [
        z
        for group in groups
        for member in group.members
        for z, multiplicity in member.form.ladders()
        if multiplicity < 0 and domain.is_linear(z) and not avoids_poles(domain, z)
    ]
    for z in sorted(below, key=lambda z: -constant_term(z)):
        if is_undetermined(domain, positive(z)):
            return by_sign(positive(z))
    return next(filter(None, (by_residue(domain, z) for z in below)), None)
