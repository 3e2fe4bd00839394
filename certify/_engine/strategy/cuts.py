"""The remedy for an obstacle within a series: a cut, residues of its index, or a split of the domain."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import prod

from certify._checker.algebra import Poly, constant_term, denominator, floor, slope, substitute, variables
from certify._checker.door import (
    Cases,
    Domain,
    Obstacle,
    Plan,
    Residues,
    end_scale,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import (
    by_residue,
    by_sign,
    is_edge,
    is_undetermined,
    positive,
    sample_points,
    slices,
    turning_point,
)
from certify._engine.strategy.obstacles import give_up, split_for, thresholds, vanishing_forms

MAX_CUTS = 12
MAX_STRETCH_MODULUS = 60


def ending_parameter(domain: Domain, tops: list[Poly]) -> int:
    """An upper parameter that ends the series, and the first to do so if that is known."""
    ending = [top for top in tops if domain.is_integer(top) and domain.implies(-top)]
    for top in [] if ending else tops:
        with suppress(Obstacle):
            end_scale(domain, tops, top)
            ending.append(top)
    ending.sort(
        key=lambda top: (-sum(domain.implies(top - other) for other in ending), sorted(variables(top)))
    )
    return tops.index(ending[0]) + 1 if ending else 0


def remedy_for(
    domain: Domain, generalize: tuple[int, ...], obstacle: Obstacle, plan: Plan
) -> Plan | Cases | Residues:
    symbols, k = domain.symbols, domain.symbols.index
    modulus = _index_denominator(obstacle.subjects[0], k) if obstacle.subjects else 1
    remedy: Plan | Cases | Residues | None
    if obstacle.kind == "end":
        end = ending_parameter(obstacle.domain, list(obstacle.subjects))
        remedy = replace(plan, end=end) if end else split_for(domain, obstacle)
    elif obstacle.kind == "divisor":
        remedy = None
    elif obstacle.kind == "tail":
        remedy = _cut_off_tail(domain, obstacle, plan)
    elif plan.modulus == 1 and (cut := _past_a_pole(obstacle)) is not None:
        remedy = _with_cut(domain, obstacle, plan, cut)
    elif obstacle.kind == "fraction" and modulus > 1:
        remedy = replace(plan, modulus=plan.modulus * modulus)
    else:
        remedy = split_for(domain, obstacle)
        moving = [form for form in thresholds(obstacle) if k in variables(form)]
        if obstacle.kind != "fraction" and not isinstance(remedy, Cases) and obstacle.stretch and moving:
            cut = min((_turning_point(obstacle, form) for form in moving), key=denominator)
            if variables(cut) <= symbols.integers - set(generalize):
                cut, edge = _plainer_cut(domain, obstacle, cut)
                remedy = (
                    _by_values(domain, cut)
                    or by_residue(domain, cut)
                    or edge
                    or _with_cut(domain, obstacle, plan, cut)
                )
        elif remedy is None and obstacle.kind == "pole" and modulus > 1:
            remedy = replace(plan, modulus=plan.modulus * modulus)
    if remedy is None or (
        isinstance(remedy, Plan) and not (obstacle.series and _is_modest(remedy) and remedy != plan)
    ):
        raise give_up(obstacle)
    return remedy


def _past_a_pole(obstacle: Obstacle) -> Poly | None:
    """Where the first terms of a q-series are 0, its ratio has a pole at the last of them."""
    symbols, (lo, hi, _) = obstacle.domain.symbols, obstacle.stretch or (None, None, None)
    if obstacle.kind != "zero" or not symbols.twins or (lo is None) == (hi is None):
        return None
    for form in vanishing_forms(obstacle.domain, obstacle.subjects[0]):
        if abs(rate := slope(form, symbols.parameter)) == 1:
            pole = symbols.gen(symbols.parameter) - form * rate
            return hi - pole if lo is None else lo + pole + 1
    return None


def _is_modest(plan: Plan) -> bool:
    return len(plan.cuts) <= MAX_CUTS and plan.modulus <= MAX_STRETCH_MODULUS


def _index_denominator(poly: Poly, k: int) -> int:
    return denominator(poly.new({monomial: c for monomial, c in poly.items() if monomial[k]}))


def _in_own_index(obstacle: Obstacle, form: Poly) -> Poly:
    """Undo the split of the series' index by residues."""
    symbols = obstacle.domain.symbols
    k = symbols.gen(symbols.index)
    index = obstacle.stretch[2] if obstacle.stretch else k
    return substitute(form, symbols.index, (k - constant_term(index)) / slope(index, symbols.index))


def _turning_point(obstacle: Obstacle, form: Poly) -> Poly:
    return turning_point(obstacle.domain, _in_own_index(obstacle, form))


def _plainer_cut(domain: Domain, obstacle: Obstacle, cut: Poly) -> tuple[Poly, Cases | None]:
    """A cut that needs fewer residues, with the split of an edge on which it is out of place.

    A binomial has a regular form where either subject is positive, and is 0 where its bottom is negative.
    These stretches overlap, and any cut in the overlap will do.
    """
    if obstacle.kind != "pole" or len(obstacle.subjects) != 2 or denominator(cut) == 1:
        return cut, None
    k, sides = domain.symbols.index, (*obstacle.subjects, 1 - sum(obstacle.subjects))
    forms = [positive(side) for side in sides if obstacle.domain.is_linear(side)]
    rising, falling = ([form for form in forms if slope(form, k) * sign > 0] for sign in (1, -1))
    options = []
    for after, before in product(rising, falling):
        first, last = _turning_point(obstacle, after), _turning_point(obstacle, before)
        between = (_rounded((first + last) / 2, q) for q in range(1, denominator(cut)))
        for candidate in (first, last, *between):
            if _residue_count(candidate) < _residue_count(cut) and variables(candidate) <= variables(cut):
                places = (after, candidate), (before, candidate - 1)
                rooms = [substitute(_in_own_index(obstacle, form), k, at) for form, at in places]
                options.append((candidate, [room for room in rooms if not domain.implies(room)]))
    for candidate, rooms in sorted(options, key=lambda option: (_residue_count(option[0]), len(option[1]))):
        if all(is_edge(domain, positive(-room)) for room in rooms):
            return candidate, by_sign(rooms[0]) if rooms else None
    return cut, None


def _by_values(domain: Domain, cut: Poly) -> Cases | None:
    """Where a variable has no more values than residues."""
    used = frozenset(v for v in variables(cut) if slope(cut, v).denominator > 1)
    split = slices(domain, used, denominator(cut) - 1) if used else None
    return split if isinstance(split, Cases) else None


def _rounded(form: Poly, q: int) -> Poly:
    """The nearest form with an integer constant, whose slopes are multiples of 1/q."""
    slopes = (form.ring.gens[v] * floor((2 * q * slope(form, v) + 1) / 2) / q for v in variables(form))
    return sum(slopes, form.ring(floor((2 * constant_term(form) + 1) / 2)))


def _residue_count(form: Poly) -> int:
    return prod(int(slope(form, v).denominator) for v in variables(form))


def _with_cut(domain: Domain, obstacle: Obstacle, plan: Plan, cut: Poly) -> Plan | Cases | None:
    lo, hi, _ = obstacle.stretch or (None, None, None)
    for room in ([] if lo is None else [cut - lo]) + ([] if hi is None else [hi + 1 - cut]):
        if not domain.implies(room):
            return by_sign(room) if is_undetermined(domain, room) else None
    place = plan.cuts.index(hi + 1) if hi is not None and hi + 1 in plan.cuts else len(plan.cuts)
    return replace(plan, cuts=(*plan.cuts[:place], cut, *plan.cuts[place:]))


def _cut_off_tail(domain: Domain, obstacle: Obstacle, plan: Plan) -> Plan | Cases | Residues:
    """Cut where a Gamma below the line has run into its poles, or anywhere beyond that."""
    k = domain.symbols.index
    outward = 1 if obstacle.stretch and obstacle.stretch[1] is None else -1
    falling = [
        z
        for z in obstacle.subjects
        if obstacle.domain.is_linear(z) and obstacle.domain.is_integer(z) and slope(z, k) * outward < 0
    ]
    falling.sort(key=lambda z: (len(variables(z)), abs(slope(z, k))))
    cuts = [_turning_point(obstacle, positive(z)) for z in falling]
    options = [
        _with_cut(domain, obstacle, plan, cut)
        for z in falling
        for cut in _beyond(domain, obstacle, z, outward, plan.modulus)
    ]
    options.sort(key=lambda option: not isinstance(option, Plan))
    fallbacks: list[Cases | Residues | None] = [
        by_sign(cut) if is_undetermined(domain, cut) else by_residue(domain, cut) for cut in cuts
    ]
    fallbacks += [by_residue(domain, z) for z in obstacle.subjects if obstacle.domain.is_linear(z)]
    for option in (*options, *fallbacks):
        if option is not None:
            return option
    raise Failure(
        "a series does not terminate, which is outside the supported class",
        sample_points(domain),
        needs_room=True,
    )


def _beyond(domain: Domain, obstacle: Obstacle, z: Poly, outward: int, unit: int) -> Iterator[Poly]:
    """Integer forms beyond which z <= 0. Rounding the slopes to multiples of `unit` spares residues."""
    symbols, cut = domain.symbols, _turning_point(obstacle, positive(z))
    used = sorted(variables(cut))
    if domain.is_integer((cut - constant_term(cut)) / unit):
        yield cut
    elif len(used) <= 3:
        slopes_in_units = [slope(cut, v) / unit for v in used]
        roundings = [(floor(a) * unit, -floor(-a) * unit) for a in slopes_in_units]
        for extra, *slopes in product(range(4), *roundings):
            linear = sum(symbols.gen(v) * a for v, a in zip(used, slopes, strict=True))
            candidate = linear + constant_term(cut) + extra * outward
            outermost = candidate if outward > 0 else candidate - 1
            if domain.implies(-substitute(_in_own_index(obstacle, z), symbols.index, outermost)):
                yield candidate
