"""Creative telescoping under an integral, and induction with the recurrence that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from certify._checker.algebra import Rational, slope
from certify._checker.door import Domain, Form, Goal, Induct, Interval, Neighbour, Rule, parts_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries, by_residue, by_sign
from certify._engine.strategy.induction import MAX_NESTING, first_that_works
from certify._engine.strategy.integrals.components import Integrands, grouped
from certify._engine.strategy.integrals.echelon import Echelon, common_divisor, size
from certify._engine.strategy.integrals.reduction import Flat, Reduction
from certify._engine.strategy.integrals.space import Key, Space, Vector, is_bernoulli
from certify._engine.strategy.steps import Search, Step

MAX_ORDER = 4
HIGH_ORDER = 3
"""From here on, a recurrence in two variables is much shorter than one in either."""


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
    yield from _by_exchange(search, goal, interval, forms)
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
        if order == HIGH_ORDER:
            yield from _by_crosses(search, goal, interval, forms, [n for n, d in ready if d > 0])
        for n, direction in ready.copy():
            shifts = [
                [form.substitute(n, symbols.gen(n) + j * direction) for form in forms]
                for j in range(order + 1)
            ]
            key = domain, interval, n, direction, order, tuple((form.key(), form.rational) for form in forms)
            try:
                if key not in search.memory:
                    search.memory[key] = dependency(search, domain.without_facts_on({n}), interval, shifts)
            except Failure:
                ready.remove((n, direction))
                continue
            if recurrence := search.memory[key]:
                ready.remove((n, direction))
                yield Induct(n, direction, recurrence, ())
    yield from preparations


def _by_exchange(search: Search, goal: Goal, interval: Interval, forms: list[Form]) -> Iterator[Rule]:
    """By parts, one of two Bernoulli polynomials gains the degree that the other loses."""
    domain, symbols = goal.domain, goal.symbols
    atoms = (atom for form in forms for atom in parts_of(form)[3] if is_bernoulli(atom))
    degrees = sorted(frozenset().union(*(atom.arguments[0].variables() for atom in atoms)))
    if len(degrees) == 2:
        m, n = degrees
        shifts = [[form.substitute(v, symbols.gen(v) + 1) for form in forms] for v in (n, m)]
        if relation := dependency(search, domain.without_facts_on(degrees), interval, shifts):
            neighbour = Neighbour(0, ((n, 1),), Form(relation[0]))
            yield Induct(m, 1, (Rational.of(symbols, 0), relation[1]), (), (neighbour,))


def _by_crosses(
    search: Search, goal: Goal, interval: Interval, forms: list[Form], rising: list[int]
) -> Iterator[Rule]:
    """Multiplying by x acts on each of two polynomials, which relates a point to its four neighbours."""
    symbols = goal.symbols
    for n, m in combinations(rising, 2):
        shifts = [
            [form.substitute(n, symbols.gen(n) + i).substitute(m, symbols.gen(m) + j) for form in forms]
            for i, j in ((1, -1), (0, 0), (1, 0), (1, 1), (2, 0))
        ]
        inner = goal.domain.without_facts_on({n, m}).substitute(m, symbols.gen(m) - 1)
        if relation := dependency(search, inner, interval, shifts):
            left, first, middle, right, last = relation
            beside = (Neighbour(1, ((m, j),), Form(c)) for j, c in ((-1, left), (1, right)) if c)
            yield Induct(n, 1, (first, middle, last), (), tuple(beside))


def dependency(
    search: Search, domain: Domain, interval: Interval, integrands: Sequence[Sequence[Form]]
) -> tuple[Rational, ...]:
    """Polynomials, the last not 0, with which the integrands add up to a derivative; if there are such."""
    space, targets = _vectors(domain, interval, integrands)
    if not (reduction := Reduction(search, space, targets, slack=1)).may_depend(targets):
        return ()
    rests = reduction.remainders(targets)
    echelon = Echelon[tuple[Key, int]](
        lambda _, entry: size(entry), lambda entry: not entry, search.check_time
    )
    for j, rest in enumerate(rests[:-1]):
        echelon.add(j, rest)
    if (multiples := echelon.multiples(rests[-1])) is None:
        return ()
    one = space.ratio(Rational.of(domain.symbols, 1))
    values = [*(-multiples.get(j, one.like(0)) for j in range(len(rests) - 1)), one]
    scale = common_divisor(values)
    return tuple(space.rational(value * scale) for value in values)


def remainders(
    search: Search, domain: Domain, interval: Interval, integrands: Sequence[Sequence[Form]]
) -> tuple[Space, list[Flat]]:
    """Of the integrands modulo derivatives."""
    space, targets = _vectors(domain, interval, integrands)
    return space, Reduction(search, space, targets, slack=1).remainders(targets)


def _vectors(
    domain: Domain, interval: Interval, integrands: Sequence[Sequence[Form]]
) -> tuple[Space, list[Vector]]:
    """The integrands must be rational multiples of one scale."""
    every = [form for forms in integrands for form in forms]
    groups = grouped(domain, interval, every)
    if len(groups) != 1 or len(groups[0][1]) != len(every):
        raise Failure("the factors before the integrals are not rational multiples of each other")
    space, own = Space(domain, interval, every), iter(groups[0][1])
    return space, [space.total([next(own) for _ in forms]) for forms in integrands]
