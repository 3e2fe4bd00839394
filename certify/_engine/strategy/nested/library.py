"""All that one search knows of its atoms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from certify._checker import Rejected
from certify._checker.algebra import Poly, Substitution, constant_term, variables
from certify._checker.door import Domain, Form, Goal, Pattern, Sealed
from certify._engine.strategy.failure import Failure, Restart
from certify._engine.strategy.nested.atoms import (
    depth,
    form_of,
    has_no_ordinary_recurrence,
    is_short,
    nature,
    variables_of,
)
from certify._engine.strategy.nested.citing import citation
from certify._engine.strategy.nested.families import Family
from certify._engine.strategy.nested.lattices import Cluster, Offset, moved
from certify._engine.strategy.nested.opening import Split, peels, spare_integers
from certify._engine.strategy.nested.regions import image, interior, of_lemma
from certify._engine.strategy.planning import unfolding
from certify._engine.strategy.steps import Link, Search


class Library:
    by_axis = False
    """How new families order their shifts. With a basis of the lowest, certificates are mostly smaller."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.families: dict[object, Family] = {}
        self.steps: dict[object, tuple[list[Link], Goal] | Split] = {}
        self._places: dict[tuple[Domain, Cluster], tuple[object, list[Poly]]] = {}
        self._costs: dict[bool, int] = {}

    @staticmethod
    def of(search: Search) -> Library:
        library: Library = search.memory.setdefault("library", Library(search))
        return library

    def peel_more(self, pattern: Pattern | None, end: int, count: int) -> NoReturn:
        """That changes the boundary terms of its relations, and so those of all sums that may hold it."""
        peels(self.search)[pattern, end] += count
        lowest = 0 if pattern is None else depth(pattern)
        self.steps.clear()
        self._restart(
            lambda family: (own := family.cluster.anchor.pattern) == pattern or depth(own) > lowest, lowest
        )

    def weigh_bases(self, peeled: int) -> None:
        """A certificate has poles where its basis degenerates, and each term peeled off brings new sums.

        So the other order of shifts is tried once, and the better one is kept.
        """
        has_choice = any(each.has_another_basis() for each in self.families.values())
        if peeled and has_choice and self.by_axis not in self._costs:
            self._costs[self.by_axis] = peeled
            if self._costs.get(not self.by_axis, 0) < peeled:
                self.by_axis = not self.by_axis
                self._restart(lambda family: family.axis is not None and len(family.variables) > 1, 1)

    def _restart(self, is_outdated: Callable[[Family], bool], lowest: int) -> NoReturn:
        """Forget these families, and the antidifferences of sums that are more than `lowest` deep."""
        self.families = {key: each for key, each in self.families.items() if not is_outdated(each)}
        known = self.search.memory.get("telescoping", {})
        for key in [key for key, found in known.items() if found and key[0] > lowest]:
            del known[key]
        self.search.memory.pop("spaces", None)
        raise Restart

    def family(self, domain: Domain, cluster: Cluster) -> tuple[Family, list[Poly]]:
        """The cluster's family, and the values of its variables at the anchor."""
        if (known := self._places.get((domain, cluster))) and known[0] in self.families:
            return self.families[known[0]], known[1]
        origin, position = cluster.position(domain)
        names = spare_integers(domain, variables_of(origin))[: len(position)]
        if len(names) < len(position) or len(position) > len(domain.symbols.inner):
            raise Failure("a sum is shifted in too many directions")
        bounds = image(domain, dict(zip(names, position, strict=True)), variables_of(origin))
        own = of_lemma(domain, names, bounds)
        slopes = frozenset(form - constant_term(form) for form in bounds)
        key = origin, cluster.basis, cluster.signs, slopes, of_lemma(own, (), ())
        if key not in self.families:
            anchor = moved(origin, cluster.basis, [domain.symbols.gen(v) for v in names])
            general = Cluster(anchor, cluster.basis, cluster.signs)
            axis = _axis(domain, cluster, position)
            family = Family(self.search, self, general, names, interior(own), axis, self.by_axis)
            if names and self._is_unsummable(domain, cluster.anchor):
                family.basis.append((0,) * len(names))
            self.families[key] = family
        self._places[domain, cluster] = key, position
        return self.families[key], position

    def _is_unsummable(self, domain: Domain, atom: Sealed) -> bool:
        """As far as is known. Each direction of shifts would ask that again."""
        alone = Cluster(atom, (), ())
        if not any(each.cluster == alone for each in self.families.values()):
            return False
        family = self.family(domain, alone)[0]
        return bool(family.basis) and not family.walls

    def simplified(self, domain: Domain, atom: Sealed) -> list[Form] | None:
        if is_short(domain, atom):
            return _value(domain, atom)
        if cited := citation(self.search.lemmas, domain, atom, None):
            rule, terms = cited
            return [
                -term.form * rule.lead**-1 * form_of(domain, atom) for term in terms if term.form != rule.lead
            ]
        return None

    def lowered(self, domain: Domain, cluster: Cluster, atom: Sealed) -> list[Form] | None:
        if nature(atom.pattern) != "sum":
            return _value(domain, atom) if steps_down(cluster, atom) else None
        if domain.symbols.index in variables_of(cluster.position(domain)[0]):
            return None
        family, position = self.family(domain, cluster)
        offset = cluster.offset(atom) or ()
        if (relation := family.relation(offset)) is None:
            return None
        values = instance(cluster, position, offset, relation.lead)
        lead, *others = (
            form.changed(Substitution(dict(zip(family.variables, values, strict=True))))
            for form in relation.terms
        )
        return [form.times(-(lead.rational**-1)) for form in others]


def _axis(domain: Domain, cluster: Cluster, position: Sequence[Poly]) -> int | None:
    """The one coordinate that the index of an outer sum moves, if the shifts along it can close up."""
    axes = [i for i, u in enumerate(position) if domain.symbols.index in variables(u)]
    return axes[0] if len(axes) == 1 and not has_no_ordinary_recurrence(cluster.anchor.pattern) else None


def instance(cluster: Cluster, position: Sequence[Poly], offset: Offset, lead: Offset) -> tuple[Poly, ...]:
    """The values of a family's variables for which a relation's lead is the atom at the offset."""
    return tuple(
        u + sign * (a - b) for u, sign, a, b in zip(position, cluster.signs, offset, lead, strict=True)
    )


def steps_down(cluster: Cluster, atom: Sealed) -> bool:
    """Whether unfolding a Stirling number or a product brings it nearer to the anchor."""
    gaps = [(a - b).constant for a, b in zip(atom.arguments, cluster.anchor.arguments, strict=True)]
    if nature(atom.pattern) == "stirling":
        return bool(gaps[0] > 0)
    return bool(gaps[1] > 0 and not any(gaps[:1] + gaps[2:]))  # The limits are a product's first arguments.


def _value(domain: Domain, atom: Sealed) -> list[Form] | None:
    with suppress(Rejected, Failure):
        planned = unfolding(domain, atom, lambda rule: rule.value(domain))
        if isinstance(planned, tuple) and not any(term.limits for term in planned[1]):
            return [term.form for term in planned[1]]
    return None
