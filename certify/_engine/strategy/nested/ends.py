"""The boundary terms of a relation. Each sum among them raises the order of a recurrence."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from certify._checker import Rejected
from certify._checker.door import Form, Goal, Pattern
from certify._engine.strategy.antidifference import absorbed
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import atoms_in, atoms_of
from certify._engine.strategy.nested.helpers import Helper, patterns_of
from certify._engine.strategy.nested.lattices import has_strangers
from certify._engine.strategy.nested.opening import Antidifferences, Split, Telescoping, WithHelpers, summed
from certify._engine.strategy.nested.space import Rewriter, Space
from certify._engine.strategy.steps import Search


class Ends(NamedTuple):
    antidifferences: WithHelpers
    terms: list[Form]
    """Their sum is minus that of the boundary terms."""


def ends_of(
    search: Search,
    rewriter: Rewriter,
    goal: Goal,
    pattern: Pattern,
    found: Telescoping,
    helpers: list[Helper],
) -> Ends | Split:
    """With the fewest sums. Poles at an end can spare some, where a summand goes on beyond its range."""

    def by(antidifferences: Antidifferences) -> Ends | Split:
        known = WithHelpers(antidifferences)
        known.patterns = patterns_of(helpers)
        if not isinstance(outcome := summed(search, rewriter, goal, pattern, known), tuple):
            return outcome
        known.lemmas = tuple(each.rule for each in helpers if each.rule)
        forms = [term.form for term in _collapsed(search, rewriter, outcome[1]).terms]
        return Ends(
            known, Space.compute(rewriter, goal.domain, {}, forms, lambda space: _tidied(space, forms))
        )

    options: list[Ends] = []
    with suppress(Failure, Rejected):
        if found.smoother:
            if not isinstance(first := by(found.smoother), Ends) or not atoms_of(first.terms):
                return first
            options.append(first)
            options += [each for each in [by(found.antidifferences)] if isinstance(each, Ends)]
    return min(options, key=lambda each: len(atoms_of(each.terms))) if options else by(found.antidifferences)


def _collapsed(search: Search, rewriter: Rewriter, ends: Goal) -> Goal:
    """Without the inner sums at neighbouring values of the index, where these telescope together."""
    for pattern in dict.fromkeys(atom.pattern for atom in atoms_in(ends)):
        if has_strangers(ends, pattern):
            with suppress(Failure, Rejected):
                if isinstance(outcome := summed(search, rewriter, ends, pattern, {}), tuple):
                    return _collapsed(search, rewriter, outcome[1])
    return ends


def _tidied(space: Space, forms: list[Form]) -> list[Form]:
    """Minus the sum of the forms, with like terms collected."""
    return [
        absorbed(space.domain, space.form(element, -c.tidied())) for element, c in space.vector(forms).items()
    ]
