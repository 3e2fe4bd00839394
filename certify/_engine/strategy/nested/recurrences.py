"""Induction with a recurrence that removes all the sealed sums and products of a goal."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from certify._checker.algebra import Rational, Substitution, coefficients, conjugate, slope, variables
from certify._checker.door import SEALED, Domain, Form, Goal, Induct, Neighbour, Rule
from certify._engine.algebra import Factored, common_scale, linear_relations
from certify._engine.strategy.bridge import context_of, to_factored, to_rational
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries, by_sign, sample_points
from certify._engine.strategy.induction import (
    MAX_NESTING,
    MAX_ORDER,
    Direction,
    first_that_works,
    without_apparent_zeros,
)
from certify._engine.strategy.nested.atoms import (
    atoms_in,
    depth,
    extents,
    has_no_ordinary_recurrence,
    nature,
    variables_of,
)
from certify._engine.strategy.nested.lattices import clusters
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.regions import interior, wide_sides
from certify._engine.strategy.nested.space import Space, Vector
from certify._engine.strategy.obstacles import vanishing_forms
from certify._engine.strategy.steps import Search, Step

Shift = Mapping[int, int]


def is_live(form: Form) -> bool:
    return any(nature(atom.pattern) not in ("constant", "reciprocal") for atom in form.table(SEALED))


def by_induction(search: Search, goal: Goal) -> Step:
    if search.inductions >= MAX_NESTING:
        raise Failure(f"the proof would need more than {MAX_NESTING} nested inductions")
    if (step := first_that_works(search, goal, _attempts(search, goal))) is not None:
        return step
    patterns = {atom.pattern for atom in atoms_in(goal)}
    families = [
        each for each in Library.of(search).families.values() if each.cluster.anchor.pattern in patterns
    ]
    reasons = [each.failure.reason for each in families if each.failure]
    raise Failure(
        reasons[0] if reasons else "no recurrence was found for the sums", sample_points(goal.domain)
    )


def _attempts(search: Search, goal: Goal) -> Iterator[Rule]:
    domain, atoms = goal.domain, [atom for atom in atoms_in(goal) if nature(atom.pattern) != "reciprocal"]
    used = frozenset().union(*map(variables_of, atoms)) & domain.integers
    # The initial values of a variable write out the sums that it bounds, so the deepest count most.
    in_limits = {
        n: depth(atom.pattern)
        for atom in sorted(atoms, key=lambda atom: depth(atom.pattern))
        for form in extents(domain, atom)
        for n in variables(form)
    }
    in_equations = frozenset().union(*map(variables, domain.equations))
    ready: list[Direction] = []
    for n in sorted(used, key=lambda n: (n in in_equations, -in_limits.get(n, -1), n)):
        ready += [(n, d) for d in (1, -1) if any(slope(form, n) * d > 0 for form in boundaries(domain))][:1]
    unbounded = sorted(used - dict(ready).keys())
    if unbounded and not in_limits.keys() & dict(ready).keys():
        yield by_sign(goal.symbols.gen(unbounded.pop(0)))
    if any(nature(atom.pattern) == "product" for atom in atoms):
        yield from filter(None, (_by_last_factor(search, goal, direction) for direction in ready))
    is_wild = any(has_no_ordinary_recurrence(atom.pattern) or nature(atom.pattern) != "sum" for atom in atoms)
    for order in range(1, (3 if is_wild else MAX_ORDER) + 1):
        yield from _of_order(search, goal, ready, order)
        ready = [each for each in ready if is_wild or not _is_hopeless(search, goal, each)]
        for n, d in ready if is_wild and order == 1 else ():
            others = sorted(used - {n})
            for moved in [*([m] for m in others), *([others] if others[1:] else [])]:
                yield from filter(None, [_with_neighbours(search, goal, n, d, moved)])
    if is_wild and search.inductions < 2:
        yield from _for_one_sum(search, goal, ready)
    yield from (by_sign(goal.symbols.gen(n)) for n in unbounded[:1])


def _of_order(search: Search, goal: Goal, ready: list[Direction], order: int) -> Iterator[Induct]:
    """Directions leave `ready` once they have a recurrence.

    One that breaks down across the region comes last, as that cut is often a hard identity of its own.
    """
    broken: list[Induct] = []
    for n, d in ready.copy():
        search.check_time()
        if found := _dependency(search, goal, [{n: j * d} for j in range(order + 1)]):
            ready.remove((n, d))
            for recurrence in filter(None, (without_apparent_zeros(goal, (n, d), found), found)):
                if _breaks_down(goal.domain, recurrence[-1]):
                    broken.append(Induct(n, d, recurrence, ()))
                else:
                    yield Induct(n, d, recurrence, ())
    yield from broken


def _is_hopeless(search: Search, goal: Goal, direction: Direction) -> bool:
    """Whether the search for the first relation of some sum has failed, so that each shift is new."""
    domain, (n, d) = interior(goal.domain), direction
    library, moving = Library.of(search), [atom for atom in atoms_in(goal) if n in variables_of(atom)]
    if not any(family.failure for family in library.families.values()):
        return False
    sums = [each for each in clusters(domain, moving, {n: d}) if nature(each.anchor.pattern) == "sum"]
    return any(each.failure and not each.relations for each, _ in (library.family(domain, c) for c in sums))


def _breaks_down(domain: Domain, lead: Rational) -> bool:
    forms = (form for factor in lead.factors for form in vanishing_forms(domain, factor))
    return any(len(wide_sides(domain, by_sign(form))) == 2 for form in forms)


def _for_one_sum(search: Search, goal: Goal, directions: list[Direction]) -> Iterator[Induct]:
    """Sums with no common recurrence may each have one, in different variables."""
    live = [term for term in goal.terms if is_live(term.form)]
    for term in live if len(live) > 1 else ():
        for n, d in directions:
            if found := _dependency(search, replace(goal, terms=(term,)), [{}, {n: d}]):
                yield Induct(n, d, found, ())


def _shifted(goal: Goal, shift: Shift) -> list[Form]:
    change = Substitution({v: goal.symbols.gen(v) + by for v, by in shift.items() if by})
    return [term.form.changed(change) for term in goal.terms if is_live(term.form)]


def _coordinates(search: Search, goal: Goal, shifts: Sequence[Shift]) -> tuple[Space, list[Vector]]:
    """Of the shifted goals, leaving out the part without sealed sums."""
    sides = [_shifted(goal, shift) for shift in shifts]

    def job(space: Space) -> tuple[Space, list[Vector]]:
        vectors = [space.vector(forms) for forms in sides]
        return space, [{b: c for b, c in vector.items() if is_live(space.form(b))} for vector in vectors]

    moving = {v: -1 if by < 0 else 1 for v, by in shifts[-1].items()}
    return Space.compute(
        Library.of(search),
        interior(goal.domain),
        moving,
        [f for side in sides for f in side],
        job,
        search.memory,
    )


def _dependency(search: Search, goal: Goal, shifts: Sequence[Shift]) -> tuple[Rational, ...]:
    return dependency(goal, _coordinates(search, goal, shifts)[1])


def dependency(goal: Goal, vectors: Sequence[Vector]) -> tuple[Rational, ...]:
    """Polynomials that make the vectors add up to 0, with the last not 0; or nothing."""
    symbols, context = goal.symbols, context_of(goal.symbols)
    used = (
        frozenset().union(*(to_rational(symbols, c).variables() for v in vectors for c in v.values()))
        if symbols.radicands
        else ()
    )
    units = [Rational.of(symbols, 1)]
    for root in sorted(symbols.radicands.keys() & used):
        units += [unit * Rational.of(symbols, symbols.gen(root)) for unit in units]
    columns = [
        _rationalized(goal, vector, unit) if len(units) > 1 else {b: [c] for b, c in vector.items()}
        for vector in vectors
        for unit in units
    ]
    for weights in linear_relations(context, columns, symbols.index):
        parts = [w * to_factored(unit) for w, unit in zip(weights, units * len(vectors), strict=True)]
        found = [Factored.total(parts[i : i + len(units)]).tidied() for i in range(0, len(parts), len(units))]
        if not found[-1].is_zero:
            scale = common_scale([c for c in found if not c.is_zero])
            return tuple(
                to_rational(symbols, c)
                for c in (*(c * scale for c in found[:-1]), (found[-1] * scale).factorized())
            )
    return ()


def _rationalized(goal: Goal, vector: Vector, unit: Rational) -> dict[Hashable, list[Factored]]:
    """unit * vector, with a coordinate for each product of square roots.

    Linear algebra cannot square them.
    """
    symbols, column = goal.symbols, dict[Hashable, list[Factored]]()
    for element, c in vector.items():
        value = to_rational(symbols, c) * unit
        for root in reversed(symbols.radicands):
            for divisor in [p for p in value.divisors() if root in variables(p)]:
                one = Rational.product(
                    symbols, [(divisor, 1), (conjugate(divisor, root), 1), (symbols.norm(divisor, root), -1)]
                )
                value *= one ** -min(value.factors.get(divisor, 0), 0)
        below = Rational.product(symbols, [(p, e) for p, e in value.factors.items() if e < 0])
        for roots, part in coefficients(value.numerator(), tuple(symbols.radicands)).items():
            column[element, roots] = [to_factored(Rational.of(symbols, part) * below)]
    return column


def _with_neighbours(search: Search, goal: Goal, n: int, d: int, moved: Sequence[int]) -> Induct | None:
    """As for Stirling numbers: the goal at n + d, from its values at n, with one of `moved` off by 1."""
    for offset in (-1, 1):
        shifts = [*({m: offset} for m in moved), {}, {n: d} | dict.fromkeys(moved, 0)]
        if found := _dependency(search, goal, shifts):
            pairs = zip(moved, found, strict=False)
            neighbours = tuple(Neighbour(0, ((m, offset),), Form(c)) for m, c in pairs if c)
            return Induct(n, d, found[-2:], (), neighbours)
    return None


def _by_last_factor(search: Search, goal: Goal, direction: Direction) -> Induct | None:
    """A product gains a factor at each step, which need not be rational."""
    n, d = direction
    first = next(term for term in goal.terms if is_live(term.form))
    space, (now, later) = _coordinates(search, replace(goal, terms=(first,)), [{}, {n: d}])
    if len(now) != 1:
        return None
    inverse = space.form(*next(iter(now.items()))) ** -1
    gained = [space.form(element, c) * inverse for element, c in later.items()]
    if any(map(is_live, gained)):
        return None
    neighbours = tuple(Neighbour(0, (), -form) for form in gained)
    return Induct(n, d, (Rational.of(goal.symbols, 0), Rational.of(goal.symbols, 1)), (), neighbours)
