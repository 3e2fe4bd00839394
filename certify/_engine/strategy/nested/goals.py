"""The order in which the ways to prove a goal with sealed factors are tried."""

from __future__ import annotations

from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import variables
from certify._checker.door import (
    GAMMAS,
    POWERS,
    QPRODUCTS,
    SEALED,
    Cases,
    Cite,
    Clear,
    Goal,
    Obstacle,
    Residues,
    Rule,
    Sealed,
)
from certify._engine.strategy.closing import cancelled, close
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import NARROW, WIDE, by_residue, slices
from certify._engine.strategy.nested.atoms import atoms_in, depth, is_linear_in, is_plain, is_short, nature
from certify._engine.strategy.nested.citing import citation
from certify._engine.strategy.nested.direct import directly
from certify._engine.strategy.nested.lattices import Cluster, clusters, has_strangers
from certify._engine.strategy.nested.lemmas import by_relation
from certify._engine.strategy.nested.library import steps_down
from certify._engine.strategy.nested.opening import Split, unfolded
from certify._engine.strategy.nested.recurrences import by_induction, is_live
from certify._engine.strategy.nested.retrying import by_other_ways, with_helpers
from certify._engine.strategy.nested.swapping import better_order, term_by_term
from certify._engine.strategy.obstacles import split_for
from certify._engine.strategy.planning import unfold
from certify._engine.strategy.ranges import trim
from certify._engine.strategy.steps import Link, Search, Step

MAX_LINKS = 2_000


def prove_sealed(search: Search, goal: Goal, used: frozenset[int]) -> Step:
    """For a goal with no sum that is taken apart."""
    simplified = _simplified(search, goal)
    if not isinstance(simplified, tuple):
        return search.apply(simplified, goal)
    if simplified[0]:
        return search.chain(*simplified)
    if step := cancelled(search, goal):
        return step
    reciprocals = [atom for atom in atoms_in(goal) if nature(atom.pattern) == "reciprocal"]
    live = [term.form for term in goal.terms if is_live(term.form)]
    if not live:
        return search.apply(Clear(reciprocals[0]), goal) if reciprocals else close(search, goal, used)
    if rule := slices(goal.domain, used, NARROW):
        return search.apply(rule, goal)
    try:
        return _by_recurrences(search, goal, reciprocals)
    except Failure as failure:
        if not failure.final and (step := with_helpers(search, goal)):
            return step
        if failure.final or not (split := _by_residue(goal) or slices(goal.domain, used, WIDE)):
            raise
    return search.apply(split, goal)


def _simplified(search: Search, goal: Goal) -> tuple[list[Link], Goal] | Split:
    """Write out what is short, lower Stirling numbers and products, and use the lemmas."""
    links: list[Link] = []
    while len(links) < MAX_LINKS:
        search.check_time()
        planned: tuple[Rule, Goal] | Split | None
        atoms = sorted(
            atoms_in(goal), key=lambda atom: (-depth(atom.pattern), [-a.constant for a in atom.arguments])
        )
        if atom := next((atom for atom in atoms if is_short(goal.domain, atom)), None) or _higher(
            goal, atoms
        ):
            planned = unfold(goal, atom)
        else:
            planned = _cited(search, goal, atoms)
        if isinstance(planned, Split):
            return (links, goal) if links else planned
        if planned is None or any(term.limits for term in planned[1].terms):
            break
        links.append(Link(planned[0], goal))
        goal = planned[1]
    return links, goal


def _higher(goal: Goal, atoms: list[Sealed]) -> Sealed | None:
    recursive = [atom for atom in atoms if nature(atom.pattern) in ("stirling", "product")]
    for cluster in clusters(goal.domain, recursive, {}):
        higher = [
            atom for atom in recursive if cluster.offset(atom) is not None and steps_down(cluster, atom)
        ]
        if higher:
            return max(higher, key=lambda atom: cluster.offset(atom) or ())
    return None


def _cited(search: Search, goal: Goal, atoms: list[Sealed]) -> tuple[Cite, Goal] | Split | None:
    for atom in atoms if search.lemmas else ():
        try:
            if cited := citation(search.lemmas, goal.domain, atom, atoms):
                return cited[0], cited[0].premises(goal)[0]
        except Obstacle as obstacle:
            if split := split_for(goal.domain, obstacle):
                return split
    return None


def _by_recurrences(search: Search, goal: Goal, reciprocals: list[Sealed]) -> Step:
    if _is_linear_in_single_sums(goal):
        try:
            opened = unfolded(goal, None)
            if isinstance(opened, Residues) and (step := _by_one_recurrence(search, goal)):
                return step
            if not isinstance(opened, tuple):
                return search.apply(opened, goal)
            if all(is_plain(term.form) for term in opened[1].terms):
                return search.chain(*opened)
        except Failure as failure:
            if failure.final:
                raise
    if not search.inductions and (swap := better_order(search, goal)):
        with suppress(Failure):
            return search.apply(swap, goal)
    if not search.inductions and (step := term_by_term(search, goal)):
        return step
    sums = [atom for atom in atoms_in(goal) if nature(atom.pattern) == "sum"]
    for cluster in sorted(
        clusters(goal.domain, sums, {}), key=lambda cluster: -depth(cluster.anchor.pattern)
    ):
        if step := _as_it_stands(search, goal, cluster) or by_relation(search, goal, cluster):
            return step
    for atom in reciprocals:
        if any(atom in term.form.table(SEALED) and is_live(term.form) for term in goal.terms):
            return search.apply(Clear(atom), goal)
    return _by_support(search, goal, sums) or by_other_ways(search, goal) or by_induction(search, goal)


def _by_one_recurrence(search: Search, goal: Goal) -> Step | None:
    """As a lemma it has one variable, where the goal might need the residues of several."""
    first, *others = clusters(goal.domain, atoms_in(goal), {})
    if others or len(first.basis) != 1 or len(variables(first.position(goal.domain)[1][0])) < 2:
        return None
    return by_relation(search, goal, first)


def _by_support(search: Search, goal: Goal, sums: list[Sealed]) -> Step | None:
    """Write out a sum of which only a fixed number of terms are not 0."""
    for atom in (atom for atom in sums if depth(atom.pattern) > 1):
        with suppress(Rejected, Failure):
            if not isinstance(planned := unfold(goal, atom), tuple):
                continue
            links, rest = [Link(planned[0], goal)], planned[1]
            while (rule := trim(rest)) and not isinstance(rule, Cases):
                links.append(Link(rule, rest))
                rest = rule.premises(rest)[0]
            if isinstance(rule, Cases):
                return search.apply(rule, goal)
            if not any(term.limits for term in rest.terms):
                return search.chain(links, rest)
    return None


def _as_it_stands(search: Search, goal: Goal, cluster: Cluster) -> Step | None:
    """A relation in several directions may be much simpler than those that it follows from."""
    pattern = cluster.anchor.pattern
    is_wide = len(cluster.basis) > 1 and depth(pattern) > 1 and is_linear_in(goal, pattern)
    if is_wide or has_strangers(goal, pattern):
        with suppress(Failure):
            return directly(pattern, {}, search, goal)
    return None


def _is_linear_in_single_sums(goal: Goal) -> bool:
    """Then the rules for terminating hypergeometric sums apply."""
    return all(
        term.form.holds_only(GAMMAS, POWERS, QPRODUCTS, SEALED) and sum(term.form.table(SEALED).values()) <= 1
        for term in goal.terms
    ) and all(nature(atom.pattern) == "sum" and depth(atom.pattern) == 1 for atom in atoms_in(goal))


def _by_residue(goal: Goal) -> Residues | None:
    """An argument such as n/2 makes the relations of an atom depend on the parity of n."""
    arguments = (argument.numerator() for atom in atoms_in(goal) for argument in atom.arguments)
    return next(
        filter(None, (by_residue(goal.domain, z) for z in arguments if goal.domain.is_linear(z))), None
    )
