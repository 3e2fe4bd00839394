"""Changing the ranges of sums: dropping stretches of zeros, and lining one sum up with another."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

from certify._checker.algebra import Poly, as_integer, constant_term, from_row, shadow, slope
from certify._checker.door import Cases, Goal, Reindex, Split, classes, vanishes
from certify._engine.strategy.geometry import by_sign, is_undetermined, width
from certify._engine.strategy.groups import Group

MAX_SUPPORT = 64


def trim(goal: Goal) -> Split | Cases | None:
    """Cut off a stretch of zeros. A case split is worth it only if a fixed number of terms is left."""
    domain, k = goal.domain, goal.symbols.index
    splits: list[Cases] = []
    for term in goal.terms:
        if term.limits is None:
            continue
        (lo, hi), firsts, afters = term.limits, list[Poly](), list[Poly]()
        for z in (z for z, multiplicity in term.form.ladders() if multiplicity < 0 and domain.is_linear(z)):
            if (a := slope(z, k)) and domain.is_integer(z):
                edge = goal.symbols.gen(k) - z / a  # Where z is 0.
                offset = constant_term(edge)
                whole = offset.numerator // offset.denominator
                if domain.is_integer(edge - offset):
                    (firsts if a > 0 else afters).append(
                        edge - offset + whole + int(a > 0 or whole != offset)
                    )
        counts = [as_integer(after - first) for after in [*afters, hi + 1] for first in [*firsts, lo]]
        is_short = any(count is not None and count <= MAX_SUPPORT for count in counts)
        for cut, is_first in [*((cut, True) for cut in firsts), *((cut, False) for cut in afters)]:
            stretch = domain.over(lo, cut - 1) if is_first else domain.over(cut, hi)
            others = [other.form for other in goal.terms if other.limits == term.limits]
            if stretch.is_empty() or not (is_short or all(vanishes(stretch, form) for form in others)):
                continue
            if not is_short and (cut - (lo if is_first else hi)).is_ground:
                continue
            open_ends = [room for room in (cut - lo, hi + 1 - cut) if not domain.implies(room)]
            if not open_ends:
                return Split(term.limits, cut)
            if is_short and is_undetermined(domain, open_ends[0]):
                splits.append(by_sign(open_ends[0]))
    return splits[0] if splits else None


def by_support(goal: Goal) -> Cases | None:
    """Set apart a narrow strip outside which a sum is 0. Its recurrence would lose terms at the edge."""
    domain, symbols = goal.domain, goal.symbols
    for term in goal.terms:
        below = [z for z, multiplicity in term.form.ladders() if multiplicity < 0]
        support = term.domain(domain).where(
            *(z - 1 for z in below if domain.is_linear(z) and domain.is_integer(z))
        )
        projected = replace(domain, region=shadow(support.region, symbols.index))
        for row in sorted(projected.region):
            if is_undetermined(domain, form := from_row(symbols.ring, row)):
                extent = width(projected, row)
                if extent is not None and extent <= MAX_SUPPORT:
                    return by_sign(form)
    return None


def line_up(goal: Goal, groups: list[Group]) -> list[Reindex]:
    """Shift or reflect the sums of a group so that they join an earlier group, or a larger one."""
    k = goal.symbols.gen(goal.symbols.index)
    ordered = sorted(groups, key=lambda group: -len(group.members))
    for target, group in combinations(ordered, 2):
        (lo, hi), (a, b), member = target.range, group.range, group.members[0]
        if not (hi - lo - b + a).is_ground:
            continue
        small_shifts = [] if group.is_hypergeometric(goal.symbols.index) else [k - 1, k + 1, k - 2, k + 2]
        for index in (k + a - lo, a + hi - k, *small_shifts):
            moved = member.form.substitute(goal.symbols.index, index)
            if index != k and len(classes(goal.domain, [target.term, moved])) == 1:
                members = {(each.limits, each.form.key()): each for each in group.members}.values()
                return [Reindex(each.limits, each.form.bare(), index) for each in members if each.limits]
    return []
