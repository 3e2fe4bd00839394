"""Series that are contiguous to those of known theorems: the user's lemmas, and the library's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from certify._checker import Rejected
from certify._checker.algebra import Rational
from certify._checker.door import Cite, Form, Goal, Sealed, Subtract, is_on_the_circle, is_unit
from certify._engine.strategy.citable import Known, claim_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.citing import citation
from certify._engine.strategy.series.matching import Shape, Values, families, series_of, shapes_of
from certify._engine.strategy.series.summands import Summand, summands
from certify._engine.strategy.steps import Search, Step, linked

SUBJECTS = ("elementary", "hypergeometric", "transformations")
MAX_TRIES = 12
"""Of the instances in one family, on the circle of convergence, where most neighbours diverge."""
MAX_NEIGHBOURS = 4
MAX_TRANSFORMATIONS = 2
MAX_SUMMANDS = 2 * MAX_TRANSFORMATIONS
"""A transformation removes at most two that have no closed form."""
MAX_DETOURS = 4

Candidate = tuple[Subtract, Rational]
"""An instance, scaled so that its summand is this multiple of the term."""


def as_it_stands(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step | None:
    """By a user's lemma whose series is written like one of the goal, whatever its terms are."""
    for atom in series:
        with suppress(Rejected, Failure):
            found = citation(search.lemmas, goal.domain, atom, series)
            if found and not any(isinstance(rule, Cite) and rule == found[0] for rule in search.path):
                return search.apply(found[0], goal)
    return None


def by_value(search: Search, goal: Goal, summand: Summand) -> Step | None:
    """By theorems that give a series in closed form. Several may be needed to reach a neighbour."""
    if (rules := closed_form(search, goal, summand)) is None:
        return None
    return subtracted(search, goal, rules)


def closed_form(search: Search, goal: Goal, summand: Summand) -> list[Subtract] | None:
    shapes = [shape for shape in _known(search) if shape.count == 1]
    if is_on_the_circle(goal.domain, summand.rate.factorized()) and not is_unit(summand.rate):
        shapes[:0] = chain.from_iterable(map(shapes_of, search.citable.digests("circle")))
    return _spanning(summand, chain.from_iterable(_candidates(search, goal, summand, shapes)))


def by_transformation(
    search: Search, goal: Goal, summand: Summand, later: list[list[Subtract]]
) -> Step | None:
    """Into series that the goal holds too, or that have a closed form. Those into others are put off."""
    done = {rule.lemma for rule in search.path if isinstance(rule, Subtract) and series_of(rule.lemma)[1:]}
    shapes = [
        each for each in _known(search) if each.count > 1 and not (done and claim_of(each.known) in done)
    ]
    before, detours = len(open_summands(goal)), []
    is_in_reach = len(done) < MAX_TRANSFORMATIONS and before <= MAX_SUMMANDS
    for family in _candidates(search, goal, summand, shapes) if is_in_reach else ():
        with suppress(Rejected, Failure):
            if rules := _spanning(summand, family):
                after = linked(goal, rules)[1]
                left = open_summands(after)
                if len(left) < before or sum(not closed_form(search, after, each) for each in left) < before:
                    return subtracted(search, goal, rules)
                detours.append(rules)
    later += () if done else detours[:MAX_DETOURS]
    return None


def open_summands(goal: Goal) -> list[Summand]:
    """Those that no limit of partial sums gives."""
    return [
        each for each in summands(goal.domain, goal.terms) if not (each.is_rational() or each.telescopes())
    ]


def _known(search: Search) -> list[Shape]:
    return [
        shape for each in (*search.lemmas, *search.citable.digests(*SUBJECTS)) for shape in shapes_of(each)
    ]


def _candidates(
    search: Search, goal: Goal, summand: Summand, shapes: Sequence[Shape]
) -> Iterator[Iterator[Candidate]]:
    def usable(known: Known, family: Iterator[Values]) -> Iterator[Candidate]:
        for values in islice(family, MAX_TRIES if is_unit(summand.rate) else MAX_NEIGHBOURS):
            search.check_time()
            with suppress(Rejected):
                rule = Subtract(claim_of(known), values, Form(summand.multiplier**0))
                for own in summands(goal.domain, rule.instance(goal.domain)):
                    if found := summand.relative(own.term.times(own.multiplier)):
                        yield replace(rule, times=found[0]), found[1]
                        break

    for shape in sorted(shapes, key=lambda shape: len(shape.above)):
        for family in families(shape, summand):
            yield islice(usable(shape.known, family), MAX_NEIGHBOURS)


def _spanning(summand: Summand, candidates: Iterable[Candidate]) -> list[Subtract] | None:
    """Multiples of the first few candidates, less which the summand telescopes."""
    taken: list[Candidate] = []
    for candidate in candidates:
        taken.append(candidate)
        if found := summand.combination([multiplier for _, multiplier in taken]):
            pairs = zip(taken, found[0], strict=True)
            return [replace(rule, times=rule.times.times(weight)) for (rule, _), weight in pairs if weight]
    return None


def subtracted(search: Search, goal: Goal, rules: Sequence[Subtract]) -> Step:
    return replace(search, path=[*search.path, *rules]).chain(*linked(goal, rules))
