"""Goals that hold only on assumed equations, which an induction would drop.

Let the variables that occur only in rational parts be algebraic over the others. The goal, reduced by the
equations, is a polynomial in them, and each of its coefficients is 0 whatever the equations say.
"""

from __future__ import annotations

from flint import fmpz_mpoly

from certify._checker.door import (
    SEALED,
    Form,
    Goal,
    Have,
    is_integral,
)
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.integrals.components import Integrands
from certify._engine.strategy.integrals.echelon import Echelon, by_powers, common_divisor
from certify._engine.strategy.integrals.variety import order_outside, remainders
from certify._engine.strategy.steps import Search, Step


def by_parts_without_equations(search: Search, integrands: Integrands) -> Step | None:
    """Elimination among those coefficients gives lemmas, each with as few integrals as possible."""
    goal, space = integrands.goal, integrands.space
    order = order_outside(
        goal.domain, frozenset().union(*(term.form.bare().variables() for term in goal.terms))
    )
    outer = [x for x, _ in order]
    if any(term.limits for term in goal.terms) or all(
        term.form.variables().isdisjoint(outer) for term in goal.terms
    ):
        return None
    values = [space.ratio(term.form.rational) for term in goal.terms]
    scale = common_divisor(values)
    aboves = remainders([(value * scale).above for value in values], order)
    has_integral = [any(map(is_integral, term.form.table(SEALED))) for term in goal.terms]
    echelon = Echelon[int](
        lambda place, entry: (not has_integral[place], place), lambda entry: not entry, search.check_time
    )
    for monomial, row in _by_monomials(aboves, outer).items():
        echelon.add(monomial, {place: scale.like(above) for place, above in row.items()})
    lemmas = [
        tuple(goal.terms[i].form.with_rational(space.rational(row[i])) for i in sorted(row, key=pivot.__ne__))
        for pivot, row in echelon.reduced_rows().items()
        if has_integral[pivot]
    ]
    return _one_by_one(search, goal, lemmas) if lemmas else None


def _one_by_one(search: Search, goal: Goal, lemmas: list[tuple[Form, ...]]) -> Step:
    if not lemmas:
        return search.prove(search, goal)
    rule = Have((), tuple(boundaries(goal.domain)), lemmas[0], ((),))
    return search.apply(rule, goal, provers={1: lambda search, rest: _one_by_one(search, rest, lemmas[1:])})


def _by_monomials(polys: list[fmpz_mpoly], outer: list[int]) -> dict[tuple[int, ...], dict[int, fmpz_mpoly]]:
    rows: dict[tuple[int, ...], dict[int, fmpz_mpoly]] = {}
    for place, poly in enumerate(polys):
        table = {tuple[int, ...](): poly}
        for x in outer:
            table = {(*key, e): c for key, part in table.items() for e, c in by_powers(part, x).items()}
        for key, c in table.items():
            rows.setdefault(key, {})[place] = c
    return rows
