"""A series that is, term by term, a combination of series whose values are known."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from certify._checker import Rejected
from certify._checker.door import SEALED, Domain, Formula, Goal, Grouping, Regroup, Sealed, Subtract
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import atoms_in, form_of
from certify._engine.strategy.series.limits import first_rule
from certify._engine.strategy.steps import Link, Search, Step

_SKIPS_AND_STRIDES = (0, 1), (0, 2), (1, 1), (2, 1)


class Part(NamedTuple):
    """The series on the left side of a known equation, times the rule's own multiplier."""

    rule: Formula | Subtract
    skipped: int = 0
    stride: int = 1

    def grouping(self, domain: Domain) -> Grouping:
        ((series, _),) = self.rule.instance(domain)[0].form.table(SEALED).items()
        return Grouping(self.rule.times, series, domain.symbols.ring(self.skipped), self.stride)


def by_parts(
    search: Search, goal: Goal, series: Sequence[Sealed], guess: Callable[[Grouping], list[Part]]
) -> Step | None:
    """Whether the guessed parts add up is left to the rule."""
    for atom, (skipped, stride) in product(series, _SKIPS_AND_STRIDES):
        search.check_time()
        own = Grouping(form_of(goal.domain, atom) ** 0, atom, goal.symbols.ring(skipped), stride)
        try:
            links, sides, rest = _replaced(search, goal, own, guess(own))
        except (Rejected, Failure):
            continue
        return search.chain(links, rest, sides)
    return None


def _replaced(
    search: Search, goal: Goal, own: Grouping, parts: list[Part]
) -> tuple[list[Link], dict[int, Step], Goal]:
    domain, links, sides = goal.domain, list[Link](), dict[int, Step]()
    others = [part.grouping(domain) for part in parts]
    while own.series in atoms_in(goal):
        holding = next(term.form for term in goal.terms if own.series in term.form.table(SEALED))
        times = holding * form_of(domain, own.series) ** -1
        groupings = (
            own._replace(times=times),
            *(each._replace(times=-times * each.times) for each in others),
        )
        links.append(Link(rule := Regroup(groupings, first_rule(goal, ()).variable), goal))
        pointwise, goal = rule.premises(goal)
        sides[len(links) - 1] = search.prove(search.plainly(), pointwise)
        for known in (replace(part.rule, times=times * part.rule.times) for part in parts):
            links.append(Link(known, goal))
            (goal,) = known.premises(goal)
    return links, sides, goal
