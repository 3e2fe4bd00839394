"""Proofs by a q-difference equation in the parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from certify._checker import Rejected
from certify._checker.algebra import Rational, base_power, total
from certify._checker.door import Domain, Form, Generate, Goal, Iterate, Task, Term, form_at_zero, is_nonzero
from certify._engine.algebra import TooLarge
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.opening import spare_integers
from certify._engine.strategy.qseries.basis import Basis, dependency
from certify._engine.strategy.qseries.families import Direction, directions, family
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
    """`forms` add up to the goal.

    A slope makes two goals of one, and again at each later step. Then a longer step is worth its cost.
    """
    every = directions(goal.domain.releasing(spare(goal)), forms)[:MAX_LOOKED_AT]
    for place, (direction, rule, basis) in enumerate(_rules(search, goal, forms, every)):
        if rule.slope and not place:
            further = [each for each in every if each.left < direction.left]
            for _, longer, own in islice(_rules(search, goal, forms, further), 1):
                yield partial(iterated, search, goal, longer, own)
        yield partial(iterated, search, goal, rule, basis)


def _rules(
    search: Search, goal: Goal, forms: Sequence[Form], ways: Sequence[Direction]
) -> Iterator[tuple[Direction, Iterate, Basis]]:
    n = spare(goal)
    outside = goal.domain.releasing(n)
    for direction, moved in islice(_families(outside, forms, ways, n), MAX_FAMILIES):
        with suppress(Rejected, TooLarge):
            basis = Basis(search, outside.where(goal.symbols.gen(n)))
            if found := recurrence(basis, moved, n):
                yield direction, Iterate(n, moved, found, needs_slope(outside, found, n)), basis


def _families(
    domain: Domain, forms: Sequence[Form], ways: Sequence[Direction], n: int
) -> Iterator[tuple[Direction, tuple[Form, ...]]]:
    for direction in ways:
        with suppress(Rejected):
            if moved := family(direction, forms, n):
                for form in moved:
                    form_at_zero(domain, form, n)
                yield direction, moved


def needs_slope(domain: Domain, weights: Sequence[Rational], n: int) -> bool:
    """Whether the recurrence leaves the coefficient of X open. `domain` says nothing of n."""
    symbols = domain.symbols
    starts = (form_at_zero(domain, Form(c), n).rational for c in weights)
    first = total(symbols, (c * base_power(symbols, j) for j, c in enumerate(starts)))
    return not first or not all(is_nonzero(domain, poly) for poly in first.factors)


def iterated(
    search: Search, task: Task, rule: Iterate | Generate, basis: Basis, premises: Sequence[Goal] | None = None
) -> Step:
    """The basis has the relations that prove the recurrence."""
    return search.apply(rule, task, premises, {0: lambda inner, premise: inner.chain(*basis.links(premise))})
