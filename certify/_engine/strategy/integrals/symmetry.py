"""Maps of a range onto itself, and the whole line in place of its halves."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Rational, coefficients
from certify._checker.door import Cut, Form, Interval, Move, Rule, imaginary_part, parts_of
from certify._engine.strategy.integrals.components import Component, Integrands
from certify._engine.strategy.integrals.primitives import value_of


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


def onto_the_line(integrands: Integrands) -> list[Rule]:
    """A wave on the half-line, and its mirror image, make one wave on the whole line."""
    space, x = integrands.space, integrands.space.symbols.gen(integrands.space.x)
    phases = [(parts_of(space.carriers[next(iter(c.vector)).carrier])[2], c) for c in integrands.components]
    waves = [
        (q, c) for q, c in phases if q.degree(space.x) == 1 and imaginary_part(space.inside, q) is not None
    ]
    if space.interval != Interval(x * 0, "inf") or len(waves) != 2 or waves[0][0] + waves[1][0]:
        return []
    kept, moved = (integrands.forms(component, component.vector) for _, component in waves)
    turned = Move(space.interval, tuple(moved), Interval("-inf", x * 0), Rational.of(space.symbols, -x))
    return [turned, Cut(Interval("-inf", "inf"), x * 0, tuple(map(Form.__neg__, kept)))]
