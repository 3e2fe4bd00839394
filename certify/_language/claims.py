"""Make a Claim: expand its sides, and sort the scope into what bears on it and what is idle."""

from __future__ import annotations

from collections import defaultdict
from typing import Literal

from certify._language.exclusions import require_meagre
from certify._language.scope import Assumption, Scope, expand
from certify._language.syntax import Claim, Expr, Span, Written, free_names


def make_claim(
    name: str,
    title: str | None,
    kind: Literal["show", "refute"],
    sides: tuple[Expr, Expr],
    scope: Scope,
    span: Span,
    lemmas: tuple[Claim, ...] = (),
) -> Claim:
    lhs, rhs = expand(sides[0], scope), expand(sides[1], scope)
    for subject in scope.excluded:
        require_meagre(expand(subject, scope), scope)
    linked = _linked(free_names(lhs) | free_names(rhs), scope.assumed)
    relevant = [assumption for assumption in scope.assumed if assumption.variables <= linked]
    written = tuple(assumption.written for assumption in relevant)
    assumed_sides = [side for relation in written for side in (relation.lhs, relation.rhs)]
    definitions = scope.definitions_used([*sides, *assumed_sides])
    meanings = dict.fromkeys([*scope.meanings, *(each for used in definitions for each in used.meanings)])
    return Claim(
        name=name,
        title=title,
        kind=kind,
        variables=tuple(variable for variable in scope.variables if variable.name in linked),
        assumptions=tuple(assumption.expanded for assumption in relevant),
        lhs=lhs,
        rhs=rhs,
        written=Written(*sides, written, definitions, tuple(meanings)),
        span=span,
        idle_variables=tuple(variable for variable in scope.variables if variable.name not in linked),
        idle_assumptions=tuple(idle.expanded for idle in scope.assumed if not idle.variables <= linked),
        lemmas=lemmas,
    )


def _linked(names: frozenset[str], assumptions: list[Assumption]) -> set[str]:
    """`names`, and every variable that a chain of assumptions connects to one of them."""
    if all(len(assumption.variables) < 2 for assumption in assumptions):
        return set(names)
    mentions = defaultdict(list)
    for position, assumption in enumerate(assumptions):
        for name in assumption.variables:
            mentions[name].append(position)
    linked, pending = set(names), list(names)
    followed: set[int] = set()
    while pending:
        for position in set(mentions[pending.pop()]) - followed:
            followed.add(position)
            pending += assumptions[position].variables - linked
            linked |= assumptions[position].variables
    return linked
