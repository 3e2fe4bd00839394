"""Telescoping a group of sums: Gosper's algorithm, and boundary terms that are regular."""

from __future__ import annotations

from dataclasses import replace

from certify._checker.domain import Domain, irreducibles
from certify._checker.elimination import Using, require_functions_of_index
from certify._checker.forms import Form, Obstacle, require_regular
from certify._checker.goal import Goal
from certify._checker.polynomials import Poly, as_integer, constant_term, primitive, slope
from certify._checker.rational import Rational
from certify._checker.rules import Telescope
from certify._checker.similar import rising
from certify._engine.algebra import gosper, remainders
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.equations import needed_for_zero
from certify._engine.strategy.geometry import is_thin, positive
from certify._engine.strategy.groups import Group
from certify._engine.strategy.steps import Search

EXTRA_PEELS = 4
MAX_ABSORBED_SHIFT = 40


def telescope(search: Search, goal: Goal, group: Group) -> tuple[Telescope, Goal] | Obstacle | None:
    """The rule with the goal that it leaves, or what stands in its way. None: the group is not summable."""
    domain = goal.domain
    key = ("gosper", group.key, domain.equations)
    if key not in search.memory:
        search.memory[key] = _certificate(group)
    if search.memory[key] is None:
        return None
    certificate, using = search.memory[key]
    antidifference = absorbed(domain, group.term.times(certificate)) if certificate else _any_multiple(group)
    peel = _peel(group, antidifference, 0), _peel(group, antidifference, 1)
    rule = Telescope(group.range, antidifference.bare(), antidifference.rational, peel, using)
    try:
        summands = rule.summands(goal)
        require_functions_of_index(domain, [rule.certificate, *(s.ratio for s in summands)], bool(using))
        return rule, rule.summed(goal, summands)
    except Obstacle as obstacle:
        return obstacle


def _certificate(group: Group) -> tuple[Rational, Using] | None:
    domain, symbols = group.domain, group.domain.symbols
    if (using := needed_for_zero(domain, [group.multiplier])) is not None:
        return Rational.of(symbols, 0), using
    ratio = group.ratio(symbols.index)
    if (found := gosper(ratio, group.multiplier, symbols.index)) is not None:
        return to_rational(symbols, found), ()
    if domain.equations or group.variables() & symbols.radicands.keys():
        reduced = remainders(ratio, [group.multiplier], symbols.index)
        if (using := needed_for_zero(domain, reduced.vectors[0])) is not None:
            return to_rational(symbols, reduced.certificates[0]), using
    return None


def absorbed(domain: Domain, form: Form) -> Form:
    """The same function with fewer apparent poles, by z gamma(z) = gamma(z + 1) above or below the line."""
    while True:
        moves = [
            (distance, z, 1 if multiplicity > 0 else -1)
            for z, multiplicity in form.gammas.items()
            if domain.is_linear(z) and not z.is_ground
            for factor, exponent in form.rational.factors.items()
            if exponent * multiplicity > 0 and (distance := _distance(z, factor)) is not None
            if multiplicity < 0 or distance == 0
        ]
        if not moves:
            return form
        distance, z, sign = min(moves, key=lambda move: move[0])
        form *= Form(rising(domain, z, distance + 1) ** -sign, {z: -sign, z + distance + 1: sign})


def _distance(z: Poly, factor: Poly) -> int | None:
    """The j >= 0 for which z + j is a multiple of the factor."""
    if len(factor) > len(z) + 1 or factor.LM != z.LM:
        return None
    distance = as_integer(factor * (z.LC / factor.LC) - z)
    return distance if distance is not None and 0 <= distance <= MAX_ABSORBED_SHIFT else None


def _any_multiple(group: Group) -> Form:
    """0 times a multiple of the group's term that is regular just outside the range, too."""
    domain, form = (
        group.domain,
        group.term.with_rational(group.term.rational * Rational.of(group.domain.symbols, 0)),
    )
    (lo, hi), k = group.range, domain.symbols.index
    for z, multiplicity in group.term.gammas.items():
        if multiplicity > 0 and domain.is_linear(z):
            gamma = Form(form.rational, {z: multiplicity})
            if _obstacle(domain, [(gamma, lo), (gamma, hi + 1)]):
                shift = int(abs(slope(z, k))) * (_spread(group, 0) + _spread(group, 1) + 1)
                form *= gamma.bare() ** -1 * Form(form.rational, {z + shift: multiplicity})
    return form


def _spread(group: Group, end: int) -> int:
    constants = [constant_term(member.limits[end]) for member in group.members if member.limits]
    return int(max(constants) - min(constants))


def _obstacle(domain: Domain, values: list[tuple[Form, Poly]]) -> Obstacle | None:
    try:
        for form, index in values:
            require_regular(domain, form, at=index)
    except Obstacle as obstacle:
        return obstacle
    return None


def _peel(group: Group, antidifference: Form, end: int) -> int:
    """How many terms to take off the lower (0) or upper (1) end, so that the fewest cases remain."""
    inward, edge = (1, group.range[0]) if end == 0 else (-1, group.range[1])
    costs = []
    for count in range(min(_spread(group, end), 50) + EXTRA_PEELS):
        values = [(antidifference, edge + inward * count + end)]
        for member in group.members:
            own = int(constant_term(member.limits[end] - edge)) * inward if member.limits else 0
            values += [(member.form, edge + inward * i) for i in range(min(own, count), max(own, count))]
        costs.append(_cases_needed(group.domain, values))
        if not costs[-1]:
            break
    return costs.index(min(costs))


def _cases_needed(domain: Domain, values: list[tuple[Form, Poly]]) -> int:
    """How many conditions must be set apart; a large number if that would leave nothing of the region."""
    hopeless, rest = 100, domain
    for count in range(hopeless):
        if not (obstacle := _obstacle(rest, values)):
            return count + (hopeless // 2 if count and is_thin(rest) and not is_thin(domain) else 0)
        subject = obstacle.subjects[0]
        if obstacle.kind == "pole" and rest.is_linear(subject):
            rest = rest.where(positive(subject))
        elif obstacle.kind == "zero" and subject:
            rest = replace(
                rest, nonzero=rest.nonzero | {subject, primitive(subject)[1], *irreducibles(subject)}
            )
        else:
            break
        if rest.is_empty():
            break
    return hopeless
