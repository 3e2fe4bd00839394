"""Rules on the real and complex variables and their equations. They apply before `regularize`."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import (
    Poly,
    expand,
    leading_coefficient,
    primitive,
    total_degree,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import irreducibles
from certify._checker.domains.elimination import require_assumed
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.sizes import is_above_zero
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, many
from certify._checker.terms.statement import Statement
from certify._records import record


@record
class Components:
    """A product is 0 only where one of its factors is. Each branch assumes one of them."""

    name: ClassVar[str] = "components"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    equation: Poly
    factors: tuple[Poly, ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(
            fields.take("equation", algebra.polynomial), fields.take("factors", many(algebra.polynomial))
        )

    def premises(self, statement: Statement) -> list[Statement]:
        require_assumed(statement.domain, self.equation)
        one = statement.symbols.ring.one
        if sum(map(total_degree, self.factors)) > total_degree(self.equation):
            raise Rejected("the factors are not those of the equation, each taken once")
        product = expand(one, [(factor, 1) for factor in self.factors])
        square_free = expand(one, [(factor, 1) for factor in irreducibles(self.equation)])
        if not product or primitive(product)[1] != square_free:
            raise Rejected("the factors are not those of the equation, each taken once")
        return [statement.given(factor, "=") for factor in self.factors]


@record
class ZeroOrNot:
    """A polynomial in the claim's variables is 0, or it is not."""

    name: ClassVar[str] = "zero_or_not"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    polynomial: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("polynomial", algebra.polynomial))

    def premises(self, statement: Statement) -> list[Statement]:
        symbols = statement.symbols
        if not variables(self.polynomial) <= symbols.integers | symbols.continuous | symbols.prime_roots:
            raise Rejected("the polynomial must be in the claim's variables")
        return [statement.given(self.polynomial, "="), statement.given(self.polynomial, "!=")]


@record
class Solve:
    """Where a x + b = 0 is assumed and a is not 0, a real or complex x can be replaced by -b/a.

    For a real x, a and b must be real: otherwise x being real would still restrict them.
    """

    name: ClassVar[str] = "solve"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    equation: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variable", algebra.variable), fields.take("equation", algebra.polynomial))

    def value(self, statement: Statement) -> Rational:
        symbols, a = statement.symbols, leading_coefficient(self.equation, self.variable)
        return Rational.product(symbols, [(a * symbols.gen(self.variable) - self.equation, 1), (a, -1)])

    def premises(self, statement: Statement) -> list[Statement]:
        domain = statement.domain
        require_assumed(domain, self.equation)
        if self.variable not in statement.symbols.continuous or self.equation.degree(self.variable) != 1:
            raise Rejected("the equation must be linear in a real or complex variable")
        if self.variable in domain.reals and not domain.is_real(self.equation):
            raise Rejected("the value of a real variable must be real")
        a = leading_coefficient(self.equation, self.variable)
        require_nonzero(domain, [a])
        return [statement.given(a, "!=").substitute(self.variable, self.value(statement))]


@record
class Rescale:
    """Where u is not 0, a real or complex x can be replaced by u x + v; where neither is 0, by u/x.

    Both maps are one to one, and continuous both ways. For a real x, u and v must be real. With `signs`,
    u is positive, and each inequality on x is also taken divided by u, which may make it linear again.
    """

    name: ClassVar[str] = "rescale"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    value: Rational
    signs: bool = False

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        variable, value = fields.take("variable", algebra.variable), fields.take("value", algebra.rational)
        return cls(variable, value, fields.flag("signs"))

    def premises(self, statement: Statement) -> list[Statement]:
        domain, symbols, x = statement.domain, statement.symbols, self.variable
        factors = dict(self.value.factors)
        line = next((p for p in factors if p.degree(x) == 1), symbols.gen(x))
        exponent = factors.pop(line, 0)
        others = (symbols.integers | symbols.continuous | symbols.prime_roots | {symbols.pi}) - {x}
        if (
            x not in symbols.continuous
            or exponent not in ((1, -1) if line.is_generator else (1,))
            or not variables(line) <= others | {x}
            or not all(variables(p) <= others for p in factors)
        ):
            raise Rejected(
                "the value must be u*x + v or u/x, for a real or complex x, and u and v in the others"
            )
        if x in domain.reals and not all(map(domain.is_real, (line, *factors))):
            raise Rejected("the value of a real variable must be real")
        nonzero = [*factors, *([symbols.gen(x)] if exponent < 0 else [])]
        nonzero += [] if (lead := leading_coefficient(line, x)).is_ground else [lead]
        require_nonzero(domain, nonzero)
        statement = statement.substitute(x, self.value)
        for poly in nonzero:
            statement = statement.given(poly, "!=")
        if self.signs:
            if not is_above_zero(domain, u := replace(self.value, factors=factors).factorized()):
                raise Rejected("the factor is not shown to be positive")
            own = [(f, c) for f, c in statement.reading.facts if c[0] in "<>" and x in f.variables()]
            statement = replace(
                statement, cases=(*statement.cases, (u, ">"), *((f.factorized() / u, c) for f, c in own))
            )
        return [statement]
