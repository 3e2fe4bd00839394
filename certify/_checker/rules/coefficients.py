"""The rule that compares generating functions."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.obstacles import require_nonnegative, require_nonzero
from certify._checker.errors import Rejected
from certify._checker.rules.base import Task, require_integer_form, require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, integer
from certify._checker.terms.generating.convolution import generating_function
from certify._checker.terms.generating.laws import STEPS
from certify._checker.terms.generating.opening import MultipleSum, Opener, cleared
from certify._checker.terms.quotients import Quotient
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.statement import Statement
from certify._records import record


@record
class Coefficients:
    """Each side, multiplied by times/factorial!, is the coefficient of t^(stride n) in a formal series.

    The multiplier is finite and not 0. The two series are free of n, and differ by a Laurent polynomial
    whose degree is below stride n. So the sides are equal. terms/generating/ finds the series, and shows on
    the way that both sides are defined.
    """

    name: ClassVar[str] = "coefficients"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    factorial: Poly
    times: Poly
    stride: int = 1

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(
            fields.take("variable", algebra.variable),
            fields.take("factorial", algebra.polynomial),
            fields.take("times", algebra.polynomial),
            fields.take("stride", integer, 1),
        )

    def premises(self, statement: Statement) -> list[Task]:
        domain, symbols = statement.domain, statement.symbols
        require_integer_variable(domain, self.variable)
        require_integer_form(domain, self.factorial)
        require_nonnegative(domain, self.factorial)
        if self.stride not in STEPS or not variables(self.times) <= symbols.integers:
            raise Rejected("the stride must be 1 to 4 or 6, and the multiplier hold only integer variables")
        require_nonzero(domain, [self.times])
        if polynomial := difference(statement, *self.series(statement)[0]):
            degree = sum(p.degree(symbols.parameter) * e for p, e in polynomial.factors.items())
            require_nonnegative(domain, self.stride * symbols.gen(self.variable) - degree - 1)
        return []

    def series(self, statement: Statement) -> tuple[list[list[Quotient]], list[Terms]]:
        """For each side, one for each of its terms; and the sealed divisors that join the multiplier."""
        claim, scope = statement.claim, Scope(statement.values, statement.domain)
        start = MultipleSum(scope.gamma(self.factorial + 1, -1).times(scope.rational(self.times)), scope)
        sides, divisors = cleared([[*Opener().sums(side, start)] for side in (claim.lhs, claim.rhs)], scope)
        n, stride = self.variable, self.stride
        return [
            [generating_function(scope.domain, part, n, stride) for part in side] for side in sides
        ], divisors


def difference(statement: Statement, lhs: list[Quotient], rhs: list[Quotient]) -> Rational:
    zero = Quotient.of(Rational.of(statement.symbols, 0))
    if (polynomial := (sum(lhs, zero) - sum(rhs, zero)).as_polynomial()) is None:
        raise Rejected("the generating functions of the two sides differ")
    return polynomial
