"""Maps of a range onto itself, or onto its complement."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Rational, coefficients
from certify._checker.door import Cut, Interval, Move, Rule
from certify._engine.strategy.integrals.components import Component, Integrands
from certify._engine.strategy.integrals.formulas import value_of


def averages(integrands: Integrands, component: Component) -> Iterator[Move]:
    """Each replaces the component by the mean of it and its image under an involution."""
    space = integrands.space
    half = Rational.of(space.symbols, 2) ** -1
    forms = tuple(form.times(half) for form in integrands.forms(component, component.vector))
    for image in _involutions(integrands, component):
        with suppress(Rejected):
            rule = Move(space.interval, forms, space.interval, image)
            rule.premises(integrands.goal)
            yield rule


def joined(integrands: Integrands) -> list[Rule]:
    """From 0 to 1, one of two components may be the rest of the other's integral up to infinity."""
    space, goal = integrands.space, integrands.goal
    zero, one, x = space.symbols.ring.zero, space.symbols.ring.one, space.symbols.gen(space.x)
    if space.interval != Interval(zero, one) or len(integrands.components) != 2:
        return []
    first, second = (tuple(integrands.forms(each, each.vector)) for each in integrands.components)
    tail = Interval(one, "inf")
    move = Move(space.interval, second, tail, Rational.of(space.symbols, x) ** -1)
    cut = Cut(Interval(zero, "inf"), one, tuple(-form for form in first))
    return [] if Integrands.of(cut.premises(move.premises(goal)[0])[0], tail).components else [move, cut]


def _involutions(integrands: Integrands, component: Component) -> Iterator[Rational]:
    """Those that permute the singular points."""
    space, (lo, hi) = integrands.space, integrands.space.interval
    polys = [
        *space.exponents(next(iter(component.vector)).carrier),
        *space.divisors(component.vector.values()),
    ]
    whole = Rational.product(space.symbols, [(p, 1) for p in dict.fromkeys(polys) if not p.is_generator])
    table, candidates = coefficients(whole.numerator(), (space.x,)), list[Rational | None]()
    if not isinstance(lo, str) and not isinstance(hi, str):
        candidates = [value_of(space, "a + b - x", a=lo, b=hi)]
        candidates += [value_of(space, "(1 - x)/(1 + x)")] if (lo, hi) == (0, 1) else []
    elif isinstance(lo, str) and isinstance(hi, str):
        candidates = [value_of(space, "-x")]
    elif not lo and (0,) in table and (formula := {2: "c/a/x", 4: "sqrt(c/a)/x"}.get(max(table)[0], "1/x")):
        candidates = [value_of(space, formula, a=table[max(table)], c=table[(0,)])]
    for image in filter(None, candidates):
        if whole.factors and whole.compose(space.x, image).numerator().rem(whole.numerator()) == 0:
            yield image
