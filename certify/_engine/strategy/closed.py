"""Goals of closed terms that do not cancel as they stand, because their constants are related."""

from __future__ import annotations

from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Poly, constant_term, floor, primitive
from certify._checker.door import Goal, Reflect, is_never_integer
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.logarithms import without_dependent_logarithms
from certify._engine.strategy.nested.recurrences import is_live
from certify._engine.strategy.series.constants import with_independent_polygammas
from certify._engine.strategy.series.euler import by_polylogarithms
from certify._engine.strategy.steps import Link, Search, Step
from certify._engine.strategy.zetas import with_independent_zetas


def by_constants(search: Search, goal: Goal, failure: Failure) -> Step:
    """Raises the failure of the plainer methods if this does not help."""
    links, rest = list[Link](), goal
    for simplified in (
        with_independent_zetas,
        with_independent_polygammas,
        without_dependent_logarithms,
        reflected,
    ):
        more, rest = simplified(rest)
        links += more
    if links:
        with suppress(Failure):
            return search.chain(links, rest)
    if not any(is_live(term.form) for term in goal.terms) and (step := by_polylogarithms(search, goal)):
        return step
    if _to_reflect(goal) and not goal.symbols.can_take_root(goal.symbols.ring.one):
        failure.needs_room = True
    raise failure


def reflected(goal: Goal) -> tuple[list[Link], Goal]:
    """Without any two Gammas that the reflection formula relates."""
    links: list[Link] = []
    for x in _to_reflect(goal):
        with suppress(Rejected):
            goal, links = Reflect(x).premises(goal)[0], [*links, Link(Reflect(x), goal)]
    return links, goal


def _to_reflect(goal: Goal) -> list[Poly]:
    """Arguments that run against another, and fractions beyond a half, modulo 1."""
    arguments = dict.fromkeys(z for term in goal.terms for z in term.form.gammas)
    slopes = {z: primitive(z - constant_term(z)) for z in arguments if not z.is_ground}
    rising = {line for scale, line in slopes.values() if scale > 0}

    def is_opposed(z: Poly) -> bool:
        if z.is_ground:
            return bool(2 * (constant_term(z) - floor(constant_term(z))) > 1)
        return slopes[z][0] < 0 and slopes[z][1] in rising

    return [z for z in arguments if is_opposed(z) and is_never_integer(goal.domain, z)]
