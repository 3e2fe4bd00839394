"""Series in powers of a linear form, such as Lerch's, that are shifts or dissections of each other."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product

from certify._checker import Rejected
from certify._checker.algebra import Poly, constant_term, floor, slope
from certify._checker.door import SEALED, Domain, Goal, Grouping, Regroup, Sealed
from certify._engine.strategy.closing import cancelled
from certify._engine.strategy.nested.atoms import form_of
from certify._engine.strategy.series.limits import first_rule
from certify._engine.strategy.steps import Search, Step

STRIDES = (1, 2, 3, 4)
MAX_TRIES = 100


def by_regrouping(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step | None:
    """None unless the terms of all the series cancel, in groups that start at about the same base."""
    domain, zero, plain = goal.domain, goal.symbols.ring.zero, list[Grouping]()
    for form in (term.form for term in goal.terms):
        for atom in [atom for atom in form.table(SEALED) if atom in series][:1]:
            plain.append(Grouping(form * form_of(domain, atom) ** -1, atom, zero, 1))
    starts = [start for each in plain if (start := _start(domain, each)) is not None]
    if len(starts) < max(len(plain), 2):
        return None
    for strides in islice(
        sorted(product(STRIDES[: 8 // len(plain) + 1], repeat=len(plain)), key=max), MAX_TRIES
    ):
        search.check_time()
        offsets = [start / q for start, q in zip(starts, strides, strict=True)]
        for last in (x for x in offsets if all(domain.implies(x - other) for other in offsets)):
            gaps = (last - x - constant_term(last - x) + floor(constant_term(last - x)) for x in offsets)
            groupings = (
                each._replace(skipped=gap * q, stride=q)
                for each, gap, q in zip(plain, gaps, strides, strict=True)
            )
            with suppress(Rejected):
                rule = Regroup(tuple(groupings), first_rule(goal, ()).variable)
                pointwise, rest = rule.premises(goal)
                if step := cancelled(search, pointwise):
                    return Step(rule, (step, search.prove(search, rest)))
    return None


def _start(domain: Domain, grouping: Grouping) -> Poly | None:
    """The x, if the terms hold a power of k + x for k = 0, 1, ...."""
    k, index = domain.symbols.index, domain.symbols.gen(domain.symbols.index)
    with suppress(Rejected):
        for term in grouping.group(domain.over(index.ring.zero, None), index):
            for poly in (poly for base in term.form.powers for poly in base.factors if slope(poly, k)):
                return poly / slope(poly, k) - index
    return None
