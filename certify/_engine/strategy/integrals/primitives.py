"""The logarithms and inverse functions that an antiderivative may hold, though its integrand does not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, coefficients, constant_term, floor, variables
from certify._checker.door import (
    SEALED,
    Form,
    Goal,
    Sealed,
    constant_sign,
    function_of,
    holds_x,
    parts_of,
    require_smooth,
)
from certify._engine.strategy.integrals.echelon import Ratio
from certify._engine.strategy.integrals.formulas import terms_of
from certify._engine.strategy.integrals.residues import logarithmic_part
from certify._engine.strategy.integrals.space import Key, Space, Vector
from certify._language.syntax import Call

MAX_DEGREE = 8
"""Of an irreducible divisor that is split over the real numbers."""


def primitives(space: Space, goal: Goal, targets: Sequence[Vector]) -> list[Vector]:
    """Each times each product of such functions that the targets hold."""
    one = Rational.of(space.symbols, 1)
    plain, keys = space.carrier(Form(one))[0], list(dict.fromkeys(key for each in targets for key in each))
    keys = [key for key in keys if space.transcendental(key) == key.atoms]
    values = [each[key] for each in targets for key in keys if key in each and key.carrier == plain]
    own = [space.atoms[i] for key in keys for i in key.atoms]
    values += [
        c
        for atom in own
        for c in space.derivative({Key(plain, (space.place(atom),)): space.ratio(one)}).values()
    ]
    atoms = [atom for poly in space.divisors(values) for atom in _of_divisor(space, poly, values)]
    atoms += [
        atom for carrier in dict.fromkeys(key.carrier for key in keys) for atom in _of_root(space, carrier)
    ]
    atoms = [*own, *atoms, *_of_claim(space, goal)] if keys else []
    monomials = dict.fromkeys(part for key in keys for part in (key.atoms, key.atoms[1:], key.atoms[:-1], ()))
    found = (tuple(sorted((*part, space.place(atom)))) for part in monomials for atom in dict.fromkeys(atoms))
    return [{Key(plain, each): space.ratio(one)} for each in dict.fromkeys(found)]


def _atoms(space: Space, formula: str, **values: Poly | Rational) -> list[Sealed]:
    return [atom for term in terms_of(space, formula, values) for atom in parts_of(term.form)[3]]


def _quadratic(space: Space, poly: Poly) -> dict[str, Poly]:
    table = coefficients(poly, (space.x,))
    return {name: table.get((e,), poly.ring.zero) for e, name in enumerate("cba")}


def _of_divisor(space: Space, poly: Poly, values: Sequence[Ratio]) -> Iterator[Sealed]:
    yield from _atoms(space, "log(y)", y=poly) or _atoms(space, "log(-y)", y=poly)
    if poly.degree(space.x) == 2:
        parts = _quadratic(space, poly)
        if (sign := constant_sign(space.domain, 4 * parts["a"] * parts["c"] - parts["b"] ** 2)) > 0:
            yield from _atoms(space, "atan((2*a*x + b)/sqrt(4*a*c - b^2))", **parts)
        elif sign:
            yield from _atoms(space, "log(2*a*x + b + sqrt(b^2 - 4*a*c))", **parts)
    elif coefficients(poly, (space.x,)).keys() == {(0,), (2,), (4,)} and variables(poly) != {space.x}:
        a, b, c = (coefficients(poly, (space.x,))[(e,)] for e in (4, 2, 0))
        yield from _atoms(space, "atan((x - sqrt(c/a)/x)/sqrt(b/a + 2*sqrt(c/a)))", a=a, b=b, c=c)
    elif 2 < poly.degree(space.x) <= MAX_DEGREE and variables(poly) == {space.x}:
        for value in (space.rational(value) for value in values if poly in space.divisors([value])):
            for function, y in logarithmic_part(space, value, poly):
                yield from _atoms(space, f"{function}(y)", y=y) or _atoms(space, f"{function}(-y)", y=y)


def _of_root(space: Space, carrier: int) -> list[Sealed]:
    """asin, for the root of a quadratic polynomial that is positive between its zeros."""
    _, powers, phase, _ = parts_of(space.carriers[carrier])
    radicand = Rational.of(space.symbols, 1)
    for base, y in powers.items():
        if not y.is_ground or 2 * (constant_term(y) - floor(constant_term(y))) != 1 or base.divisors():
            return []
        radicand *= base
    if phase or radicand.numerator().degree(space.x) != 2:
        return []
    return _atoms(space, "asin((-2*a*x - b)/sqrt(b^2 - 4*a*c))", **_quadratic(space, radicand.numerator()))


def _of_claim(space: Space, goal: Goal) -> Iterator[Sealed]:
    """Where a limit is a variable, the other terms may show the antiderivative."""
    x = space.symbols.gen(space.x)
    for end, _ in space.interval.finite():
        for atom in (
            (atom for term in goal.terms for atom in term.form.table(SEALED)) if end.is_generator else ()
        ):
            expr = atom.pattern.expr
            if isinstance(expr, Call) and expr.function in ("log", "atan", "asin"):
                moved = Sealed(atom.pattern, (atom.arguments[0].substitute(min(variables(end)), x),))
                with suppress(Rejected):
                    if holds_x(moved.arguments[0]) and function_of(moved):
                        require_smooth(
                            space.inside,
                            space.interval,
                            Form.of(moved.arguments[0] ** 0, [(SEALED, moved, 1)]),
                        )
                        yield moved
