"""Telescoping a group of sums: Gosper's algorithm, and boundary terms that are regular."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker.algebra import Poly, Rational, as_integer, base_power, constant_term, slope, split_base
from certify._checker.door import (
    QPRODUCTS,
    Domain,
    Form,
    Goal,
    Obstacle,
    Telescope,
    Using,
    require_functions_of_index,
    require_regular,
    rising,
)
from certify._engine.algebra import gosper_of_sum, remainders
from certify._engine.offers import offered_for
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.equations import needed_for_zero, shortened
from certify._engine.strategy.geometry import is_thin, positive
from certify._engine.strategy.groups import Group
from certify._engine.strategy.steps import Search

MAX_PEEL = 50
EXTRA_PEELS = 4
MAX_ABSORBED_SHIFT = 40


def telescope(search: Search, goal: Goal, group: Group) -> tuple[Telescope, Goal] | list[Obstacle]:
    """The rule with the goal that it leaves; or its obstacles, of which an unsummable group has none."""
    domain = goal.domain
    key = ("gosper", group.key, domain.equations, domain.integers)
    if key not in search.memory:
        found = _certificate(group)
        search.memory[key] = found and (absorbed(domain, group.term.times(found[0])), found[1])
    if search.memory[key] is None:
        return []
    antidifference, using = search.memory[key]
    if not antidifference.rational:
        antidifference = _any_multiple(group)
    (first, at_start), (last, at_end) = _peel(group, antidifference, 0), _peel(group, antidifference, 1)
    if at_start or at_end:
        return at_start + at_end
    limits = group.range[0] + first, group.range[1] - last
    rule = Telescope(limits, antidifference.bare(), antidifference.rational, (first, last), using)
    try:
        summands = rule.summands(goal)
        require_functions_of_index(domain, [rule.certificate, *(s.ratio for s in summands)], bool(using))
        return rule, rule.summed(goal, summands)
    except Obstacle as obstacle:
        return [obstacle]


def _certificate(group: Group) -> tuple[Rational, Using] | None:
    domain, symbols = group.domain, group.domain.symbols
    if offered := offered_for(group):
        return offered, ()
    if (using := needed_for_zero(domain, [group.residual])) is not None:
        return Rational.of(symbols, 0), using
    if symbols.twins:
        from certify._engine.strategy.basic import certificate

        return None if (basic_found := certificate(group)) is None else (basic_found, ())
    ratio = group.ratio(symbols.index)
    if (found := gosper_of_sum(ratio, group.parts, symbols.index)) is not None:
        return to_rational(symbols, found), ()
    if domain.equations or group.variables() & symbols.radicands.keys():
        reduced = remainders(ratio, [group.multiplier], symbols.index, tidy=False)
        if (using := needed_for_zero(domain, reduced.vectors[0], is_triangular=True)) is not None:
            return to_rational(symbols, shortened(domain, reduced.certificates[0], using)), using
    return None


def absorbed(domain: Domain, form: Form) -> Form:
    """The same function with fewer apparent poles, by z gamma(z) = gamma(z + 1) above or below the line."""
    while moves := [
        (distance, z, 1 if multiplicity > 0 else -1)
        for z, multiplicity in form.gammas.items()
        if domain.is_linear(z) and not z.is_ground
        for factor, exponent in form.rational.factors.items()
        if exponent * multiplicity > 0 and (distance := _distance(z, factor)) is not None
        if multiplicity < 0 or distance == 0
    ]:
        distance, z, sign = min(moves, key=lambda move: move[0])
        form *= Form(rising(domain, z, distance + 1) ** -sign, {z: -sign, z + distance + 1: sign})
    if not form.table(QPRODUCTS):
        return form
    from certify._engine.strategy import basic

    return basic.absorbed(domain, form)


def _distance(z: Poly, factor: Poly) -> int | None:
    """The j >= 0 for which z + j is a multiple of the factor."""
    if len(factor) > len(z) + 1 or factor.LM != z.LM:
        return None
    distance = as_integer(factor * (z.LC / factor.LC) - z)
    return distance if distance is not None and 0 <= distance <= MAX_ABSORBED_SHIFT else None


def _any_multiple(group: Group) -> Form:
    """0 times a multiple of the group's term that is regular just outside the range, too."""
    domain = group.domain
    form = group.term.with_rational(Rational.of(domain.symbols, 0))
    (lo, hi), k = group.range, domain.symbols.index
    for z, multiplicity in group.term.gammas.items():
        if multiplicity > 0 and domain.is_linear(z):
            gamma = Form(form.rational, {z: multiplicity})
            if _obstacle(domain, gamma, lo) or _obstacle(domain, gamma, hi + 1):
                shift = int(abs(slope(z, k))) * (_spread(group, 0) + _spread(group, 1) + 1)
                form *= gamma.bare() ** -1 * Form(form.rational, {z + shift: multiplicity})
    for (x, m), e in group.term.table(QPRODUCTS).items():
        product = Form.of(form.rational**0, [(QPRODUCTS, (x, m), e)])
        if _obstacle(domain, product, lo) or _obstacle(domain, product, hi + 1):
            shift = int(abs(slope(split_base(x)[1] / m, k))) * (_spread(group, 0) + _spread(group, 1) + 1)
            later = x * base_power(domain.symbols, m * shift)
            form *= product**-1 * Form.of(form.rational**0, [(QPRODUCTS, (later, m), e)])
    return form


def _spread(group: Group, end: int) -> int:
    constants = [constant_term(member.limits[end]) for member in group.members if member.limits]
    return int(max(constants) - min(constants))


def _obstacle(domain: Domain, form: Form, index: Poly) -> Obstacle | None:
    try:
        require_regular(domain, form, at=index)
    except Obstacle as obstacle:
        return obstacle
    return None


def _peel(group: Group, antidifference: Form, end: int) -> tuple[int, list[Obstacle]]:
    """How many terms to take off the lower (0) or upper (1) end so that the fewest obstacles remain."""
    inward, edge = (1, group.range[0]) if end == 0 else (-1, group.range[1])
    options: list[tuple[int, int, int, list[Obstacle]]] = []
    for count in range(min(_spread(group, end), MAX_PEEL) + EXTRA_PEELS):
        values = [(antidifference, edge + inward * count + end)]
        for member in group.members:
            own = int(constant_term(member.limits[end] - edge)) * inward if member.limits else 0
            values += [(member.form, edge + inward * i) for i in range(min(own, count), max(own, count))]
        obstacles, rest = _set_apart(group.domain, values)
        if not obstacles:
            return count, []
        loss = 2 if rest is None else int(is_thin(rest) and not is_thin(group.domain))
        options.append((loss, len(obstacles), count, obstacles))
    return min(options)[2:]


def _set_apart(domain: Domain, values: list[tuple[Form, Poly]]) -> tuple[list[Obstacle], Domain | None]:
    """The obstacles to the values being regular, and the part of the domain that is clear of them."""
    obstacles: list[Obstacle] = []
    rest = domain
    for form, index in values:
        for part in _factors(form) if _obstacle(rest, form, index) else ():
            if not (obstacle := _obstacle(rest, part, index)):
                continue
            obstacles.append(_obstacle(domain, part, index) or obstacle)
            subject = obstacle.subjects[0]
            if obstacle.kind == "pole" and rest.is_linear(subject):
                rest = rest.where(positive(subject))
            if not subject or rest.is_empty():
                return obstacles, None
    return obstacles, rest


def _factors(form: Form) -> Iterator[Form]:
    """The parts of a form that can be singular."""
    one = form.rational**0
    yield from (Form(one, {z: 1}) for z, multiplicity in form.gammas.items() if multiplicity > 0)
    yield from (Form(replace(one, factors={divisor: -1})) for divisor in form.rational.divisors())
    yield Form(one, {}, form.powers)
    yield from (Form.of(one, [(QPRODUCTS, key, -1)]) for key, e in form.table(QPRODUCTS).items() if e < 0)
