"""Goals that hold only on assumed equations, which an induction would drop.

Let the variables that occur only in rational parts be algebraic over the others. The goal, reduced by the
equations, is a polynomial in them, and each of its coefficients is 0 whatever the equations say.
"""

from __future__ import annotations

from flint import fmpz_mpoly

from certify._checker.algebra import Rational, variables
from certify._checker.door import Apart, Domain, Form, Goal, Using, is_nonzero, leading_coefficient
from certify._engine.strategy.bridge import to_flint
from certify._engine.strategy.integrals.components import Integrands
from certify._engine.strategy.integrals.echelon import Ratio, by_powers
from certify._engine.strategy.integrals.space import Space
from certify._engine.strategy.steps import Search, Step


def by_parts_without_equations(search: Search, integrands: Integrands) -> Step | None:
    goal, space = integrands.goal, integrands.space
    inner = frozenset().union(*(term.form.bare().variables() for term in goal.terms))
    order = _order(goal.domain, inner)
    outer = [x for x, _ in order]
    if any(term.limits for term in goal.terms) or not any(
        term.form.rational.variables() & {*outer} for term in goal.terms
    ):
        return None
    divisors: dict[object, int] = {}
    for term in goal.terms:
        for poly, e in term.form.rational.factors.items():
            if e < 0 and variables(poly) & {*outer}:
                divisors[poly] = max(divisors.get(poly, 0), -e)
    times = Rational.product(goal.symbols, divisors.items())
    values = [space.ratio(term.form.rational * times) for term in goal.terms]
    for x, equation in order:
        values, count = _remainders(values, x, to_flint(space.context, equation))
        times *= Rational.of(goal.symbols, leading_coefficient(equation, x)) ** count
    parts = _by_monomials(space, goal, values, outer)
    if len(parts) == 1 and not times.factors:
        return None
    return _one_by_one(search, goal, Form(times), parts)


def _one_by_one(search: Search, goal: Goal, times: Form, parts: list[list[Form]]) -> Step:
    if not parts:
        return search.prove(search, goal)
    one = Form(times.rational**0)
    provers = {1: lambda search, rest: _one_by_one(search, rest, one, parts[1:])}
    return search.apply(Apart(times, tuple(parts[0])), goal, provers=provers)


def _order(domain: Domain, kept: frozenset[int]) -> Using:
    """Equations, each with a variable that is not kept and that the later ones lack."""
    order, left = [], list(domain.equations)
    while choices := [
        (equation.degree(x), x, equation)
        for equation in left
        for x in sorted(variables(equation) & domain.symbols.continuous - kept)
        if sum(x in variables(other) for other in left) == 1
        and is_nonzero(domain, leading_coefficient(equation, x))
    ]:
        _, x, equation = min(choices, key=lambda choice: choice[:2])
        order.append((x, equation))
        left.remove(equation)
    return tuple(order)


def _remainders(values: list[Ratio], x: int, equation: fmpz_mpoly) -> tuple[list[Ratio], int]:
    """Of the values times one power of the leading coefficient, and its exponent."""
    gen, degree = equation.context().gen(x), equation.degrees()[x]
    lead, count, aboves = equation // gen**degree, 0, [value.above for value in values]
    while (top := max(above.degrees()[x] for above in aboves)) >= degree:
        aboves = [above * lead - above // gen**top * gen ** (top - degree) * equation for above in aboves]
        count += 1
    return [
        Ratio.of(above, value.below, value.roots) for above, value in zip(aboves, values, strict=True)
    ], count


def _by_monomials(space: Space, goal: Goal, values: list[Ratio], outer: list[int]) -> list[list[Form]]:
    parts: dict[tuple[int, ...], list[Form]] = {}
    for term, value in zip(goal.terms, values, strict=True):
        table = {tuple[int, ...](): value.above}
        for x in outer:
            gen = space.context.gen(x)
            table = {(*key, e): c * gen**e for key, p in table.items() for e, c in by_powers(p, x).items()}
        for key, above in table.items():
            rational = space.rational(Ratio.of(above, value.below, value.roots))
            parts.setdefault(key, []).append(term.form.with_rational(rational))
    return [parts[key] for key in sorted(parts)]
