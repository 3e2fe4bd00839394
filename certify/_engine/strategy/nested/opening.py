"""Taking the sums of one pattern apart, and telescoping them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

from certify._checker.algebra import Poly, Substitution, constant_term, slope
from certify._checker.door import (
    Cases,
    Domain,
    Form,
    Goal,
    Limits,
    Obstacle,
    Pattern,
    Residues,
    Sealed,
    Subtract,
    Term,
    Termwise,
)
from certify._checker.door import Split as Cut
from certify._engine.algebra import Factored, common_scale, telescoping_combinations
from certify._engine.algebra.shifts import Shift
from certify._engine.strategy.antidifference import absorbed, telescope
from certify._engine.strategy.bridge import context_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import by_residue, by_sign, is_undetermined, turning_point
from certify._engine.strategy.groups import groups_of, span
from certify._engine.strategy.nested.atoms import (
    atoms_in,
    atoms_of,
    extents,
    has_abs,
    is_plain,
    variables_of,
)
from certify._engine.strategy.nested.peeling import MAX_PEEL, to_peel
from certify._engine.strategy.nested.poles import without_poles
from certify._engine.strategy.nested.regions import interior, wide_sides
from certify._engine.strategy.nested.space import Element, Rewriter, Space, Vector
from certify._engine.strategy.obstacles import give_up, split_for, split_for_all
from certify._engine.strategy.planning import unfold, unfolding
from certify._engine.strategy.steps import Link, Search
from certify._language.syntax import Iterated
from certify._records import record

_ELSEWHERE = "a sum does not telescope as it does elsewhere in the region"

Split = Cases | Residues
Antidifferences = Mapping[Hashable, Sequence[Form]]
"""For each `piece`."""


class WithHelpers(dict[Hashable, Sequence[Form]]):
    """Antidifferences for a goal from which lemmas are subtracted, and in which further sums are opened."""

    lemmas: tuple[Subtract, ...] = ()
    patterns: tuple[Pattern, ...] = ()


@record
class Telescoping:
    coefficients: dict[int, Factored]
    antidifferences: Antidifferences
    smoother: Antidifferences | None = None
    """The same functions with fewer poles near the ends of their ranges, if there is such a way."""


def piece(limits: Limits) -> Hashable:
    """Equal for ranges that differ by constants."""
    return tuple(limit - constant_term(limit) for limit in limits)


def pieces(terms: Iterable[Term]) -> dict[Hashable, list[Term]]:
    found: dict[Hashable, list[Term]] = {}
    for term in terms:
        if term.limits:
            found.setdefault(piece(term.limits), []).append(term)
    return found


def peels(search: Search) -> Counter[tuple[Pattern | None, int]]:
    """How many more terms than regularity needs come off the lower (0) and upper (1) end of a sum."""
    counts: Counter[tuple[Pattern | None, int]] = search.memory.setdefault("peels", Counter())
    return counts


def spare_integers(domain: Domain, used: Iterable[int]) -> list[int]:
    return sorted(domain.symbols.integers & domain.integers - set(used))


def telescoping(
    search: Search,
    rewriter: Rewriter,
    domain: Domain,
    candidates: Sequence[Sequence[Term]],
    helpers: Sequence[Form] = (),
) -> Telescoping | None:
    """A combination of the candidates, with the last among them, all of whose sums telescope.

    The antidifferences may hold the helpers, besides what the summands lead to.
    """
    k, sorted_out = domain.symbols.index, [pieces(terms) for terms in candidates]
    spaces: dict[Hashable, Space] = {}
    images: dict[tuple[Hashable, Element], dict[tuple[Hashable, Element], Factored]] = {}
    targets: list[dict[tuple[Hashable, Element], Factored]] = [{} for _ in candidates]
    ranges = pieces(term for terms in candidates for term in terms)
    for key, (first, *_) in ranges.items():
        summands = [[term.form for term in each.get(key, ())] for each in sorted_out]

        def job(
            space: Space, summands: list[list[Form]] = summands
        ) -> tuple[Space, list[Vector], dict[Element, Vector]]:
            vectors = [space.vector(forms) for forms in summands]
            return space, vectors, space.images([*vectors, *(space.vector([form]) for form in helpers)])

        forms = [form for each in summands for form in each]
        spaces[key], vectors, shifts = Space.compute(
            rewriter, interior(first.domain(domain)), {k: 1}, forms, job, search.memory
        )
        images |= {(key, a): {(key, b): c for b, c in shift.items()} for a, shift in shifts.items()}
        for target, vector in zip(targets, vectors, strict=True):
            target |= {(key, element): c for element, c in vector.items()}
    shift: int | Shift = k
    if domain.symbols.twins:
        from certify._engine.strategy.basic import shift_of

        shift = shift_of(domain.symbols)
    found = telescoping_combinations(context_of(domain.symbols), images, targets, shift, search.check_time)
    if not (found := [each for each in found if len(candidates) - 1 in each.coefficients]):
        return None
    best = min(found, key=lambda each: (len(each.coefficients), len(each.antidifference)))
    scale = common_scale([best.coefficients[j].factorized() for j in sorted(best.coefficients)])
    ways = {}
    for key, space in spaces.items():
        vector = {element: g * scale for (place, element), g in best.antidifference.items() if place == key}
        used = [term.form.bare() for j in best.coefficients for term in sorted_out[j].get(key, ())]
        lo, hi = span(ranges[key])
        ways[key] = [
            [absorbed(domain, form) for form in forms]
            for forms in without_poles(space, vector, used, domain.over(lo, hi + 1))
        ]
    return Telescoping(
        {j: (c * scale).factorized() for j, c in best.coefficients.items()},
        {key: own[0] for key, own in ways.items()},
        {key: own[-1] for key, own in ways.items()} if any(own[1:] for own in ways.values()) else None,
    )


def unfolded(goal: Goal, pattern: Pattern | None) -> tuple[list[Link], Goal] | Split:
    """With all atoms of the pattern taken apart; or all that there are at first."""
    links: list[Link] = []
    for atom in atoms_in(goal):
        if pattern in (None, atom.pattern) and atom in atoms_in(goal):
            planned = unfold(goal, atom)
            if not isinstance(planned, tuple):
                return planned
            links.append(Link(planned[0], goal))
            goal = planned[1]
    while isinstance(cut := _cut_at_a_wall(goal), Cut):
        links.append(Link(cut, goal))
        goal = cut.premises(goal)[0]
    return cut or (links, goal)


def _cut_at_a_wall(goal: Goal) -> Cut | Split | None:
    """Where an inner range becomes empty, or an `abs` in it changes sign, its sum has other relations."""
    domain, k = goal.domain, goal.symbols.index
    for term in (term for term in goal.terms if term.limits):
        within, (lo, hi) = term.domain(domain), term.limits or (0, 0)
        for wall in (wall for atom in atoms_of([term.form]) for wall in _walls(within, atom)):
            if slope(wall, k) and len(wide_sides(within, by_sign(wall))) == 2:
                at = turning_point(domain, wall)
                rooms = (by_sign(room) for room in (at - lo, hi + 1 - at) if not domain.implies(room))
                return by_residue(domain, at) or next(rooms, None) or Cut((lo, hi), at)
    return None


def _walls(domain: Domain, atom: Sealed) -> list[Poly]:
    found = [form + 1 for form in extents(domain, atom)] if isinstance(atom.pattern.expr, Iterated) else []
    spares, symbols = spare_integers(domain, variables_of(atom)), domain.symbols
    if has_abs(atom.pattern) and spares:  # The inner sum needs the ring's index for itself.
        j, k = symbols.gen(spares[0]), symbols.index
        inside = interior(domain.releasing(spares[0]).substitute(k, j))
        split = unfolding(inside, atom.changed(Substitution({k: j})), lambda rule: rule.value(inside))
        if isinstance(split, Cases):
            found.append(Substitution({spares[0]: symbols.gen(k)})(split.form) - split.cuts[0])
    return found


def summed(
    search: Search, rewriter: Rewriter, goal: Goal, pattern: Pattern | None, known: Antidifferences
) -> tuple[list[Link], Goal] | Split:
    """The steps that leave only boundary terms of the pattern's sums, or a split that must come first."""
    links, helpers = list[Link](), known if isinstance(known, WithHelpers) else WithHelpers()
    for lemma in helpers.lemmas:
        links, goal = [*links, Link(lemma, goal)], lemma.premises(goal)[0]
    for each in (*helpers.patterns, pattern):
        if not isinstance(opened := unfolded(goal, each), tuple):
            return opened
        links, goal = links + opened[0], opened[1]
    while left := pieces(goal.terms):
        key, terms = next(iter(left.items()))
        if all(map(is_plain, (*known.get(key, ()), *(term.form for term in terms)))):
            outcome = _by_gosper(search, goal, terms)
        else:
            if key not in known:
                if not (found := telescoping(search, rewriter, goal.domain, [terms])):
                    raise Failure(_ELSEWHERE)
                known = {**known, **(found.smoother or found.antidifferences)}
            outcome = _termwise(
                rewriter, goal, terms, known[key], (peels(search)[pattern, 0], peels(search)[pattern, 1])
            )
        if not isinstance(outcome, tuple):
            return outcome
        links.append(outcome[0])
        goal = outcome[1]
    return links, goal


def _by_gosper(search: Search, goal: Goal, terms: list[Term]) -> tuple[Link, Goal] | Split:
    outcome = telescope(search, goal, groups_of(Goal(goal.domain, tuple(terms)))[0])
    if isinstance(outcome, tuple):
        return Link(outcome[0], goal), outcome[1]
    if split := split_for_all(goal.domain, outcome):
        return split
    raise give_up(outcome[0]) if outcome else Failure(_ELSEWHERE)


def _termwise(
    rewriter: Rewriter, goal: Goal, terms: list[Term], antidifference: Sequence[Form], extra: tuple[int, int]
) -> tuple[Link, Goal] | Split:
    domain, (lo, hi) = goal.domain, span(terms)
    if not isinstance(peeled := to_peel(rewriter, domain, (lo, hi), terms, antidifference), tuple):
        return peeled
    limit = lo + peeled[0] + extra[0], hi - peeled[1] - extra[1]
    used = frozenset().union(
        *(Term(form, limit).variables() for form in (*antidifference, *(t.form for t in terms)))
    )
    if not (spares := spare_integers(domain, used)):
        raise Failure("the sums are nested too deeply")
    rule = Termwise(limit, spares[0], tuple(antidifference))
    try:
        return Link(rule, goal), rule.summed(goal)
    except Obstacle as found:
        return _split(domain, found, hi - lo)


def _split(domain: Domain, obstacle: Obstacle, length: Poly) -> Split:
    """Failing a split for the obstacle itself, the shortest ranges are set apart."""
    if split := split_for(domain, obstacle):
        return split
    bounds = [length - least for least in range(-1, MAX_PEEL)]
    if bound := next((form for form in bounds if is_undetermined(domain, form)), None):
        return by_sign(bound)
    raise give_up(obstacle)
