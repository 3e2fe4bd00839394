"""Sines and cosines times rational functions, by residues."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, coefficients
from certify._checker.door import Cut, Form, Interval, Move, Residue, Rule, Scope, Term, parts_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.integrals.components import Integrands
from certify._engine.strategy.integrals.formulas import value_of
from certify._engine.strategy.integrals.pointwise import in_turn, pointwise
from certify._engine.strategy.integrals.poles import to_simple_poles
from certify._engine.strategy.integrals.space import Space
from certify._engine.strategy.steps import Search, Step

_LINE = Interval("-inf", "inf")
_ZEROS = {
    1: ["-c/b"],
    2: [f"(-b {sign} I*sqrt(4*a*c - b^2))/(2*a)" for sign in "+-"],
    4: [f"({s}sqrt(2*sqrt(c/a) - b/a) {t} I*sqrt(2*sqrt(c/a) + b/a))/2" for s in ("", "-") for t in "+-"],
}
"""Of b x + c, of a x^2 + b x + c, and of a x^4 + b x^2 + c."""


def by_residues(search: Search, integrands: Integrands) -> Step | None:
    space = integrands.space
    parts = [parts_of(carrier) for carrier in space.carriers]
    if (
        space.interval not in (_LINE, (0, "inf"))
        or space.atoms
        or any(powers or phase.degree(space.x) > 1 for _, powers, phase, _ in parts)
        or not any(phase for _, _, phase, _ in parts)
        or any(isinstance(rule, Residue) for rule in search.path)
    ):
        return None
    with suppress(Failure, Rejected):
        rule = to_simple_poles(search, integrands, _zeros)
        if rules := _steps(space, rule.rest):
            return search.apply(rule, integrands.goal, None, {0: pointwise, 1: partial(in_turn, rules=rules)})
    return None


def _zeros(space: Space, poly: Poly) -> list[Poly]:
    table, degree = coefficients(poly, (space.x,)), poly.degree(space.x)
    if poly.is_generator:
        return [poly.ring.zero]
    if degree == 4 and table.keys() & {(1,), (3,)}:
        return []
    a, b, c = (table.get((e * max(degree // 2, 1),), poly.ring.zero) for e in (2, 1, 0))
    values = [value_of(space, formula, a=a, b=b, c=c) for formula in _ZEROS.get(degree, ())]
    scope = Scope({}, space.domain)
    return [scope.as_polynomial(scope.terms(value), "a pole") for value in values if value]


def _steps(space: Space, forms: tuple[Form, ...]) -> list[Rule]:
    """On the half-line, each wave of one direction is turned into its mirror image, which should cancel."""
    x, zero = space.symbols.gen(space.x), space.symbols.ring.zero
    own = [
        term.form
        for term in Scope({}, space.inside).add(Term(f) for f in forms if x not in f.rational.divisors())
    ]
    phases = [parts_of(form)[2].diff(x) for form in own]
    chosen = [
        form
        for form, phase in zip(own, phases, strict=True)
        if phase and (space.interval == _LINE or phase.LC > 0)
    ]
    rules: list[Rule] = [Residue(form) for form in chosen]
    if chosen and space.interval != _LINE:
        opposite, mirror = tuple(-form for form in chosen), Rational.of(space.symbols, -x)
        rules += [Cut(_LINE, zero, opposite), Move(Interval("-inf", zero), opposite, space.interval, mirror)]
    return rules
