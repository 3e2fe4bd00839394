"""Putting polynomials for variables."""

from __future__ import annotations

from collections.abc import Mapping

from certify._checker.algebra.polynomials import Poly, coefficients, expand, substitute, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.rings import with_twins_moved


class Substitution:
    """Replaces all of its variables at once."""

    def __init__(self, values: Mapping[int, Poly]) -> None:
        self.values = values

    def __call__(self, poly: Poly) -> Poly:
        used = [variable for variable in self.values if variable in variables(poly)]
        if len(used) <= 1:
            return substitute(poly, used[0], self.values[used[0]]) if used else poly
        terms = (
            expand(c, [(self.values[variable], e) for variable, e in zip(used, exponents, strict=True) if e])
            for exponents, c in coefficients(poly, used).items()
            if all(self.values[variable] or not e for variable, e in zip(used, exponents, strict=True))
        )
        return with_twins_moved(sum(terms, poly.ring.zero), self.values)

    def rational(self, rational: Rational) -> Rational:
        return rational if rational.variables().isdisjoint(self.values) else rational.map(self)


UNCHANGED = Substitution({})
