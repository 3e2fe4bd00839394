"""Proofs by a q-difference equation in the parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from certify._checker import Rejected
from certify._checker.algebra import Rational
from certify._checker.door import Domain, Form, Goal, Iterate, Term, form_at_zero
from certify._engine.algebra import TooLarge
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.opening import spare_integers
from certify._engine.strategy.qseries.basis import Basis, dependency
from certify._engine.strategy.qseries.families import directions, family
from certify._engine.strategy.steps import Search, Step

MAX_ORDER = 4
MAX_FAMILIES = 6
MAX_LOOKED_AT = 60


def spare(goal: Goal) -> int:
    used = frozenset().union(*map(Term.variables, goal.terms))
    if not (spares := spare_integers(goal.domain, used)):
        raise Failure("a q-series needs a spare integer", needs_room=True)
    return spares[-1]


def recurrence(
    basis: Basis, forms: Sequence[Form], n: int, most: int = MAX_ORDER, step: int = 1
) -> tuple[Rational, ...] | None:
    """Of the lowest order for the sum of the forms."""
    vectors, gen = [], basis.domain.symbols.gen(n)
    for j in range(most + 1):
        vectors.append(basis.reduced([form.substitute(n, gen + j * step) for form in forms]))
        if j and (found := dependency(basis.domain, vectors)):
            return found
    return None


def by_parameters(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Callable[[], Step]]:
    """`forms` add up to the goal."""
    n = spare(goal)
    outside = goal.domain.releasing(n)
    for moved in islice(_families(outside, forms, n), MAX_FAMILIES):
        with suppress(Rejected, TooLarge):
            basis = Basis(search, outside.where(goal.symbols.gen(n)))
            if found := recurrence(basis, moved, n):
                yield partial(iterated, search, goal, Iterate(n, moved, found), basis)


def _families(domain: Domain, forms: Sequence[Form], n: int) -> Iterator[tuple[Form, ...]]:
    for direction in directions(domain, forms)[:MAX_LOOKED_AT]:
        with suppress(Rejected):
            if moved := family(direction, forms, n):
                for form in moved:
                    form_at_zero(domain, form, n)
                yield moved


def iterated(search: Search, goal: Goal, rule: Iterate, basis: Basis) -> Step:
    """The basis has the relations that prove the recurrence."""

    def steps(inner: Search, premise: Goal) -> Step:
        return inner.chain(*basis.links(premise))

    try:
        premises = rule.premises(goal)
    except Rejected:
        rule, premises = replace(rule, slope=True), None
    return search.apply(rule, goal, premises, {0: steps})
