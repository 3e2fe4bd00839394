"""The rule that shows a polynomial not to be 0 by several of the assumed equations."""

from __future__ import annotations

from math import prod
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, pseudo_remainder, variables
from certify._checker.domains.domain import irreducibles
from certify._checker.domains.elimination import Using, require_assumed
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.signs import is_nonzero
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, pair
from certify._checker.terms.statement import Statement
from certify._records import record

MAX_EQUATIONS = 8


@record
class Eliminate:
    """Where the `polynomial` is 0, so is what Euclid's algorithm leaves of it and an equation; also without
    its factors that are not zero. If nothing is left after each equation of `using` in turn, the premise may
    assume that the polynomial is not 0.
    """

    name: ClassVar[str] = "eliminate"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    polynomial: Poly
    using: Using

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        using = fields.several("using", pair(algebra.variable, algebra.polynomial), MAX_EQUATIONS)
        return cls(fields.take("polynomial", algebra.polynomial), using)

    def premises(self, statement: Statement) -> list[Statement]:
        symbols = statement.symbols
        if not variables(self.polynomial) <= symbols.integers | symbols.continuous:
            raise Rejected("the polynomial must be in the claim's variables")
        require_nonzero(statement.domain, [self.combination(statement)])
        return [statement.given(self.polynomial, "!=")]

    def combination(self, statement: Statement) -> Poly:
        domain, poly = statement.domain, self.polynomial
        for variable, equation in self.using:
            require_assumed(domain, equation)
            while poly.degree(variable) > 0:
                equation, poly = poly, pseudo_remainder(equation, poly, variable)
            if poly := domain.symbols.reduce(poly):
                poly = prod((p for p in irreducibles(poly) if not is_nonzero(domain, p)), start=poly.ring.one)
        return poly
