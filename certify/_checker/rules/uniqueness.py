"""The rule that compares solutions of a differential equation."""

from __future__ import annotations

from dataclasses import replace
from math import prod
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, coefficients, substitute, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.signs import is_positive
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.fields import Algebra, Fields, integer, many
from certify._checker.terms.derivative import derivative
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.statement import Statement
from certify._checker.terms.taylor import Expander
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Expr, Neg
from certify._records import record

MAX_DERIVATIVES = 6
MAX_COEFFICIENTS = 24
SPARE_TERMS = 3
"""Each division by z costs one."""


@record
class Uniqueness:
    """Let g be the left side less the right, as a function of the free `variable` z.

    It is meromorphic on a connected set that holds 0 and the domain. Let c_0 g + c_1 g' + ... = 0 there, for
    the polynomials in `operator`. If g is not 0, its Laurent series at 0 starts at a root of the indicial
    polynomial. That has no integer root from `count` on, so g = 0 if its coefficients below `count` are.

    The first premise is the differential equation. Each other says that one of those coefficients is 0.
    """

    name: ClassVar[str] = "uniqueness"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    operator: tuple[Poly, ...]
    count: int

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        variable = fields.take("variable", algebra.variable)
        operator = fields.take("operator", many(algebra.polynomial, MAX_DERIVATIVES + 1))
        return cls(variable, operator, fields.take("count", integer))

    def premises(self, statement: Statement) -> list[Goal]:
        scope, symbols = self.scope(statement), statement.symbols
        allowed = symbols.integers | symbols.continuous | symbols.prime_roots | {symbols.pi}
        if not any(self.operator) or not all(variables(c) <= allowed for c in self.operator):
            raise Rejected(
                "the operator must not be 0, and its coefficients must be in the claim's variables"
            )
        if not 0 <= self.count <= MAX_COEFFICIENTS:
            raise Unsupported(f"the count of coefficients must be between 0 and {MAX_COEFFICIENTS}")
        later = symbols.gen(symbols.offset)
        require_nonzero(scope.domain.where(later), [self.indicial(later + self.count)])
        Translator().require_defined(_difference(statement), scope)
        expander = Expander(scope, symbols.names[self.variable], self.count + SPARE_TERMS)
        if (series := expander.series(_difference(statement))).end < self.count:
            raise Unsupported("too many of the first coefficients are lost in divisions")
        pairs = zip(self.operator, self.derivatives(statement, len(self.operator)), strict=True)
        applied = scope.add(
            t for c, terms in pairs for t in scope.multiply([scope.terms(scope.rational(c)), terms])
        )
        initial = [series.at(exponent) for exponent in range(series.start, self.count)]
        return [Goal.of(scope.domain, terms).require_regular() for terms in (applied, *initial)]

    def derivatives(self, statement: Statement, count: int) -> list[Terms]:
        """g, g', and so on."""
        exprs, scope = [_difference(statement)], self.scope(statement)
        while len(exprs) < count:
            exprs.append(derivative(exprs[-1], statement.symbols.names[self.variable]))
        return [Translator().value(expr, scope) for expr in exprs]

    def indicial(self, m: Poly) -> Poly:
        """The operator takes z^m to this times a power of z, plus higher powers."""
        parts = [
            (e - j, j, c)
            for j, poly in enumerate(self.operator)
            for (e,), c in coefficients(poly, (self.variable,)).items()
        ]
        lowest = min(rise for rise, _, _ in parts)
        return sum((c * prod(m - i for i in range(j)) for rise, j, c in parts if rise == lowest), m.ring.zero)

    def scope(self, statement: Statement) -> Scope:
        """With only those facts on z that cut out a convex set with 0 in its closure."""
        domain, symbols, z = statement.domain, statement.symbols, self.variable
        own = {name: value for name, value in statement.values.items() if z in value.variables()}
        if z not in symbols.continuous - domain.bound or own != {
            symbols.names[z]: Rational.of(symbols, symbols.gen(z))
        }:
            raise Rejected("the variable must be a free real or complex one, that no step has replaced")
        at_zero = {fact: substitute(fact[0], z, symbols.ring.zero) for fact in domain.inequalities}
        kept = [fact for fact, p in at_zero.items() if p == fact[0] or not p or is_positive(domain, p)]
        small = [fact for fact in domain.small if z not in fact.variables() or _is_convex(domain, fact, z)]
        right = [poly for poly in domain.right if z not in variables(poly)]
        wider = replace(domain, inequalities=frozenset(kept), small=frozenset(small), right=frozenset(right))
        return Scope(statement.values, wider)


def _difference(statement: Statement) -> Expr:
    return Add((statement.claim.lhs, Neg(statement.claim.rhs)))


def _is_convex(domain: Domain, fact: Rational, z: int) -> bool:
    """|fact| < 1 is a disc or a half-plane, and holds at z = 0."""
    symbols = domain.symbols
    above, below = fact.numerator(), (fact**-1).numerator() * fact.constant
    if max(above.degree(z), below.degree(z)) > 1 or not substitute(below, z, symbols.ring.zero):
        return False
    a, c = above.diff(symbols.gen(z)), below.diff(symbols.gen(z))
    return (not c or a in (c, -c)) and is_small(domain, fact.substitute(z, symbols.ring.zero))
