"""Series whose partial sums telescope, if need be into harmonic functions, and products of rational
functions.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from certify._checker import Rejected
from certify._checker.algebra import Poly, slope, variables
from certify._checker.door import (
    HARMONICS,
    SEALED,
    Form,
    Goal,
    Limit,
    Obstacle,
    Plan,
    Residues,
    Sealed,
    Term,
    shift_ratio,
)
from certify._engine.strategy.antidifference import absorbed
from certify._engine.strategy.bridge import factorized
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import sample_points
from certify._engine.strategy.nested.atoms import atoms_in, is_endless, is_plain, nature, variables_of
from certify._engine.strategy.nested.direct import directly
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import (
    Antidifferences,
    Split,
    pieces,
    spare_integers,
    summed,
    telescoping,
)
from certify._engine.strategy.nested.regions import interior
from certify._engine.strategy.nested.space import Space
from certify._engine.strategy.obstacles import give_up, split_for
from certify._engine.strategy.planning import unfold
from certify._engine.strategy.series.summands import summands, term_with_ratio
from certify._engine.strategy.steps import Link, Search, Step

MAX_ROUNDS = 40
MAX_STRIDE = 12


def by_limit(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step:
    """Further tries take the terms apart by their signs, which makes an alternating series a rational one."""
    i = goal.symbols.known_root(-goal.symbols.ring.one)
    has_i = i is not None and any(variables(i) <= variables_of(atom) for atom in series)
    *first, last = (1, 2, 4) if has_i else (1, 2)
    for stride in first:
        with suppress(_DoesNotTelescope):
            return _by_limit(search, goal, replace(first_rule(goal, series), stride=stride))
    return _by_limit(search, goal, replace(first_rule(goal, series), stride=last))


def by_antidifference(search: Search, goal: Goal, series: Sequence[Sealed], known: Sequence[Form]) -> Step:
    """With an antidifference of the summands, which may hold other series."""
    return _by_limit(search, goal, first_rule(goal, series), known)


class _DoesNotTelescope(Failure):
    pass


def first_rule(goal: Goal, series: Sequence[Sealed]) -> Limit:
    used = frozenset().union(*map(Term.variables, goal.terms))
    if not (spares := spare_integers(goal.domain, used)):
        raise Failure("the sums are nested too deeply")
    return Limit(tuple(series), spares[-1], (goal.symbols.gen(spares[-1]),))


def _by_limit(search: Search, goal: Goal, rule: Limit, given: Sequence[Form] = ()) -> Step:
    for _ in range(MAX_ROUNDS):
        search.check_time()
        try:
            outcome = _attempt(search, goal, rule, given)
        except Obstacle as obstacle:
            if (split := split_for(obstacle.domain, obstacle)) is None:
                raise give_up(obstacle) from None
            outcome = split
        except Rejected as problem:
            raise Failure(problem.reason) from None
        if isinstance(outcome, Step):
            return outcome
        if not isinstance(changed := further_out(rule, outcome), Limit):
            return search.apply(changed, goal)
        rule = changed
    raise Failure("the partial sums of a series fall into too many cases")


def further_out(rule: Limit, split: Split) -> Limit | Split:
    """A split on the last index is spared by starting later, or by taking longer strides."""
    if isinstance(split, Residues):
        if split.variable == rule.variable and rule.stride * split.modulus > MAX_STRIDE:
            raise Failure("the terms of a series repeat their signs too rarely")
        return replace(rule, stride=rule.stride * split.modulus) if split.variable == rule.variable else split
    if not (rate := slope(split.form, rule.variable)):
        return split
    side = split.form - split.cuts[-1] if rate > 0 else split.cuts[0] - 1 - split.form
    return replace(rule, where=(*(form for form in rule.where if not (form - side).is_ground), side))


def opened(goal: Goal, rule: Limit) -> tuple[list[Link], Goal] | Split:
    """With the partial sums taken apart, each by the residues of its index modulo the stride."""
    links: list[Link] = []
    for atom in atoms_in(goal):
        is_partial = rule.variable in variables_of(atom) and not is_endless(goal.domain, atom)
        if is_partial and nature(atom.pattern) == "sum" and atom in atoms_in(goal):
            planned = unfold(goal, atom, Plan(modulus=rule.stride))
            if not isinstance(planned, tuple):
                return planned
            links.append(Link(planned[0], goal))
            goal = planned[1]
    return links, goal


def _attempt(search: Search, goal: Goal, rule: Limit, given: Sequence[Form]) -> Step | Split:
    library = Library.of(search)
    if any(sum(term.form.table(SEALED).get(each, 0) for each in rule.series) > 1 for term in goal.terms):
        raise Failure("a product of series is outside the supported class", sample_points(goal.domain))
    if not isinstance(parts := opened(rule.partial(goal), rule), tuple):
        return parts
    partial = parts[1]
    known: Antidifferences = dict.fromkeys(pieces(partial.terms), given)
    if known and not given:
        require_flat(partial)
        found = telescoping(search, library, partial.domain, [partial.terms], harmonic_helpers(partial))
        if found is None and not _telescopes_by_roots(goal, partial):
            raise _DoesNotTelescope(
                "a series converges, but no way to its value was found", sample_points(goal.domain)
            )
        known = found.antidifferences if found else {}
    pattern = rule.series[0].pattern  # No atom has it any more.
    if not isinstance(ends := summed(search, library, partial, pattern, known), tuple):
        return ends
    forms = [term.form for term in ends[1].terms]

    def collected(space: Space) -> tuple[Form, ...]:
        return tuple(
            absorbed(space.domain, space.form(b, c.tidied())) for b, c in space.vector(forms).items()
        )

    rest = (*forms,) if given else Space.compute(library, interior(partial.domain), {}, forms, collected)
    rule = replace(rule, rest=rest)
    finite, closed = rule.premises(goal)
    if not isinstance(parts := opened(finite, rule), tuple):
        return parts
    value = search.apply(rule, goal, [closed]).branches[0]
    try:
        proof = directly(pattern, known, search.plainly(), parts[1])
    except Failure as failure:
        raise Failure(failure.reason) from None
    for link in reversed(parts[0]):
        proof = Step(link.rule, (proof,))
    return Step(rule, (proof, value))


def require_flat(partial: Goal) -> None:
    """The shifts of an inner series have no relations, so the search in a space would not end."""
    for term in (term for term in partial.terms if term.limits):
        domain = term.domain(partial.domain)
        for atom in (atom for atom in term.form.table(SEALED) if domain.symbols.index in variables_of(atom)):
            if is_endless(domain, atom):
                raise Failure(
                    "a series within a series is outside the supported class", sample_points(partial.domain)
                )


def _telescopes_by_roots(goal: Goal, partial: Goal) -> bool:
    """The search in a space takes a square root for a variable. That for single terms does not."""
    sums = [term.form for term in partial.terms if term.limits]
    has_roots = any(form.variables() & goal.symbols.radicands.keys() for form in sums)
    return (
        has_roots
        and all(map(is_plain, sums))
        and all(each.telescopes() for each in summands(goal.domain, goal.terms))
    )


def harmonic_helpers(goal: Goal) -> list[Form]:
    """Those whose differences have the poles that the summands have, times the summands' constants."""
    k, orders = goal.symbols.index, dict[Poly, int]()
    one = Form(goal.terms[0].form.rational ** 0)
    constants = {one.key(): one}
    for form in (term.form for term in goal.terms if term.limits):
        weight = sum(order * e for (order, _), e in form.table(HARMONICS).items())
        for order, z in (key for key in form.table(HARMONICS) if key[0] > 1 and slope(key[1], k)):
            orders[z] = max(orders.get(z, 0), order)  # Partial fractions lower the order of its pole.
        rational, rest = (
            form.rational,
            Form.of(one.rational, [f for f in form.factors() if f[0] is not HARMONICS]),
        )
        with suppress(Rejected):
            hidden = term_with_ratio(shift_ratio(goal.domain, rest, k), k)  # Gammas may differ by integers.
            if hidden and not any(hidden.tables):
                rational *= hidden.rational
                constants[rest.key()] = rest.times(hidden.rational**-1)
        for poly, e in factorized(rational).factors.items():
            if e < 0 and slope(poly, k) and k not in variables(poly - goal.symbols.gen(k) * slope(poly, k)):
                z = poly / slope(poly, k) - 1
                orders[z] = max(orders.get(z, 0), weight - e)
    return [
        constant * Form.of(one.rational, [(HARMONICS, (r, z), 1)])
        for constant in constants.values()
        for z, most in orders.items()
        for r in range(1, most + 1)
    ]
