"""Formulas in x, read as the checker reads an integrand."""

from __future__ import annotations

from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational
from certify._checker.door import Integrand, Scope, Term, instance
from certify._engine.strategy.integrals.space import Space


def terms_of(space: Space, formula: str, values: dict[str, Poly | Rational]) -> list[Term]:
    """Nothing, unless the formula is smooth."""
    named = {
        name: v if isinstance(v, Rational) else Rational.of(space.symbols, v) for name, v in values.items()
    }
    named["x"] = Rational.of(space.symbols, space.symbols.gen(space.x))
    with suppress(Rejected):
        return Integrand(space.interval).value(instance(formula, "", ()), Scope(named, space.inside))
    return []


def value_of(space: Space, formula: str, **values: Poly | Rational) -> Rational | None:
    """If it is a rational function other than 0."""
    with suppress(Rejected):
        return Scope({}, space.inside).as_rational(terms_of(space, formula, values), "") or None
    return None
