"""The integrand of a goal on one range, in parts that can be treated one by one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from certify._checker.door import Domain, Form, Goal, Interval, classes, integrand_of, separated
from certify._engine.strategy.integrals.space import Space, Vector, is_bernoulli, is_named
from certify._records import record


class Component(NamedTuple):
    """A form without x, times a vector with one carrier."""

    scale: Form
    vector: Vector


@record
class Integrands:
    goal: Goal
    space: Space
    components: tuple[Component, ...]
    is_present: bool
    """Whether the goal has such integrals. Their integrands may add up to 0."""

    @staticmethod
    def of(goal: Goal, interval: Interval) -> Integrands:
        forms, others = integrand_of(goal, interval)
        space, components = Space(goal.domain, interval, forms), []
        for scale, own in grouped(goal.domain, interval, forms):
            vector = space.total(own)
            for carrier in dict.fromkeys(key.carrier for key in vector):
                components.append(Component(scale, {k: c for k, c in vector.items() if k.carrier == carrier}))
        return Integrands(goal, space, tuple(components), len(others) < len(goal.terms))

    def forms(self, component: Component, vector: Vector) -> list[Form]:
        return [component.scale * form for form in self.space.forms(vector)]

    def is_named(self, component: Component) -> bool:
        """Whether it holds a named polynomial."""
        atoms = (self.space.atoms[i] for key in component.vector for i in key.atoms)
        return any(is_named(atom) or is_bernoulli(atom) for atom in atoms)


def grouped(domain: Domain, interval: Interval, forms: Sequence[Form]) -> list[tuple[Form, list[Form]]]:
    """The sum of the forms as a sum of scales, which are not similar, each times forms for `Space.vector`."""
    parts = [separated(interval.inside(domain), interval, form) for form in forms]
    groups = []
    for members in classes(domain, [outer.bare() for outer, _ in parts]):
        if nonzero := {i: ratio for i, ratio in members.items() if ratio}:
            first = min(nonzero, key=lambda i: sum(abs(e) for e in nonzero[i].factors.values()))
            own = [
                parts[i][1].times(parts[i][0].rational * ratio / nonzero[first])
                for i, ratio in nonzero.items()
            ]
            groups.append((parts[first][0].bare(), own))
    return groups
