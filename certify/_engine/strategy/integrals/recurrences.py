"""Creative telescoping under an integral, and induction with the recurrence that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from certify._checker.algebra import Rational, slope
from certify._checker.door import Domain, Form, Goal, Induct, Interval, Rule, parts_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries, by_residue, by_sign
from certify._engine.strategy.induction import MAX_NESTING, first_that_works
from certify._engine.strategy.integrals.components import Integrands, grouped
from certify._engine.strategy.integrals.echelon import common_divisor
from certify._engine.strategy.integrals.reduction import Reduction
from certify._engine.strategy.integrals.space import Space
from certify._engine.strategy.steps import Search, Step

MAX_ORDER = 4


def by_recurrence(search: Search, integrands: Integrands) -> Step | None:
    if search.inductions >= MAX_NESTING:
        raise Failure(f"the proof would need more than {MAX_NESTING} nested inductions")
    component = max(integrands.components, key=lambda each: max(len(key.atoms) for key in each.vector))
    forms = integrands.forms(component, component.vector)
    return first_that_works(
        search, integrands.goal, _attempts(search, integrands.goal, integrands.space.interval, forms)
    )


def _attempts(search: Search, goal: Goal, interval: Interval, forms: list[Form]) -> Iterator[Rule]:
    """The lowest order first."""
    domain, symbols = goal.domain, goal.symbols
    parts = [parts_of(form) for form in forms]
    moving = [y for _, powers, _, _ in parts for y in powers.values()]
    moving += [
        atom.arguments[0].numerator()
        for *_, sealed in parts
        for atom in sealed
        if atom.arguments[1:] or not atom.arguments[0].divisors()
    ]
    ready, preparations = [], list[Rule]()
    for n in sorted(symbols.integers & domain.integers):
        if not any(slope(y, n) for y in moving) or any(end.degree(n) > 0 for end, _ in interval.finite()):
            continue
        directions = [d for d in (1, -1) if any(slope(form, n) * d > 0 for form in boundaries(domain))]
        if residues := next(
            filter(None, (by_residue(domain, symbols.gen(n) * slope(y, n)) for y in moving)), None
        ):
            preparations.append(residues)
        elif directions:
            ready.append((n, directions[0]))
        else:
            preparations.append(by_sign(symbols.gen(n)))
    for order in range(1, MAX_ORDER + 1):
        for n, direction in ready.copy():
            shifts = [
                [form.substitute(n, symbols.gen(n) + j * direction) for form in forms]
                for j in range(order + 1)
            ]
            if recurrence := dependency(search, domain.without_facts_on({n}), interval, shifts):
                ready.remove((n, direction))
                yield Induct(n, direction, recurrence, ())
    yield from preparations


def dependency(
    search: Search, domain: Domain, interval: Interval, integrands: Sequence[Sequence[Form]]
) -> tuple[Rational, ...]:
    """Polynomials, the last not 0, with which the integrands add up to a derivative; if there are such."""
    every = [form for forms in integrands for form in forms]
    groups = grouped(domain, interval, every)
    if len(groups) != 1 or len(groups[0][1]) != len(every):
        return ()
    space, own = Space(domain, interval, every), iter(groups[0][1])
    targets = [space.total([next(own) for _ in forms]) for forms in integrands]
    reduction = Reduction(search, space, targets, slack=1)
    for j, target in enumerate(targets[:-1]):
        reduction.echelon.add(str(j), reduction.flat(target))
    rest, multiples = reduction.echelon.reduce(reduction.flat(targets[-1]))
    if rest:
        return ()
    one = space.ratio(Rational.of(domain.symbols, 1))
    values = [-multiples.get(str(j), one.like(0)) for j in range(len(targets) - 1)]
    return tuple(space.rational(value * common_divisor([one, *values])) for value in (*values, one))
