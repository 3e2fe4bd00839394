"""The rules that take the derivatives out of a statement."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import as_integer, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.base import require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, integer, text
from certify._checker.rules.substitution import parsed
from certify._checker.terms.differentiable import Place, differentiated, places
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import (
    Add,
    Derivative,
    Expr,
    Mul,
    Name,
    Neg,
    Pow,
    Variable,
    free_names,
    map_children,
    number,
    substitute,
    walk,
)
from certify._records import record

MAX_ORDER = 24


def first_derivative(statement: Statement) -> tuple[Derivative, list[Place]]:
    """The first that holds no other, with each place where it stands."""
    sides = Add((statement.claim.lhs, statement.claim.rhs))
    found = list(places(Place(sides, Scope(statement.values, statement.domain)), Derivative))
    for node in (place.node for place in found):
        if isinstance(node, Derivative) and sum(isinstance(part, Derivative) for part in walk(node)) == 1:
            return node, [place for place in found if place.node == node]
    raise Rejected("the statement has no derivative")


def with_sides(statement: Statement, lhs: Expr, rhs: Expr) -> Statement:
    return replace(statement, claim=replace(statement.claim, lhs=lhs, rhs=rhs))


def with_integer(statement: Statement, variable: int) -> Statement:
    """With a spare integer as one more variable of the claim. Nothing may be known of it yet."""
    symbols, claim, name = statement.symbols, statement.claim, statement.symbols.names[variable]
    require_integer_variable(statement.domain, variable)
    known = (*statement.values.values(), *(function for function, _ in statement.cases))
    if name in statement.values or any(variable in each.variables() for each in known):
        raise Rejected(f"{name} is in use")
    return replace(
        statement,
        claim=replace(claim, variables=(*claim.variables, Variable(name, "integer"))),
        values={**statement.values, name: Rational.of(symbols, symbols.gen(variable))},
    )


def _with_replaced(statement: Statement, old: Derivative, new: Expr) -> Statement:
    def changed(expr: Expr) -> Expr:
        return new if isinstance(expr, Derivative) and expr == old else map_children(expr, changed)

    return with_sides(statement, changed(statement.claim.lhs), changed(statement.claim.rhs))


def _small(order: int | None) -> int:
    if order is None or not 0 <= order <= MAX_ORDER:
        raise Unsupported(f"the order of a derivative is not a number from 0 to {MAX_ORDER}")
    return order


@record
class Differentiate:
    """The first derivative, of a constant order, is what the rules of calculus give.

    terms/differentiable.py says why that holds for almost all values of the free variables.
    """

    name: ClassVar[str] = "differentiate"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls()

    def premises(self, statement: Statement) -> list[Statement]:
        node, found = first_derivative(statement)
        orders = {as_integer(Translator().polynomial(node.order, place.scope)) for place in found}
        order = _small(orders.pop() if len(orders) == 1 else None)
        value, *others = {differentiated(p._replace(node=node.body), node.variable, order) for p in found}
        if others:
            raise Unsupported("a derivative has different formulas at different places")
        return [_with_replaced(statement, node, value)]


@record
class Successive:
    """The `formula` g(m) is the m-th derivative of the first derivative's body, by induction from `start`.

    m is a spare integer `variable`. The premises are that g(start) is right; that g(m + 1) = g'(m), from the
    start up to the derivative's order; and the statement with g at that order. Analytic functions that agree
    almost everywhere have derivatives that do.

    With a linear function l as `times`, g(m) is that of the body times l^(m - N), where N is the order. By
    Leibniz's rule the step is then g(m + 1) = l g'(m) + (m + 1) l' g(m).
    """

    name: ClassVar[str] = "successive"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    formula: str
    start: int = 0
    times: str = ""

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        variable, formula = fields.take("variable", algebra.variable), fields.take("formula", text)
        return cls(variable, formula, fields.take("start", integer, 0), fields.take("times", text, ""))

    def premises(self, statement: Statement) -> list[Statement]:
        (node, found), symbols = first_derivative(statement), statement.symbols
        name, m = symbols.names[self.variable], symbols.gen(self.variable)
        step = with_integer(statement, self.variable).where(m - self.start)
        formula = parsed(step, self.formula)
        if any(isinstance(part, Derivative) for part in walk(formula)):
            raise Rejected("the formula must hold no derivative")
        names = (free_names(formula) - {name}) | free_names(node.body) | {node.variable}
        names |= free_names(node.order) if self.times else set()
        orders = []
        for _, scope, integrand in found:
            if integrand or any(scope.values[each] != statement.values.get(each) for each in names):
                raise Unsupported(
                    "a derivative of symbolic order in an integrand, or of what holds an index, "
                    "is outside the supported class"
                )
            orders.append(scope.as_linear(Translator().value(node.order, scope), "the order of a derivative"))
            require_nonnegative(scope.domain, orders[-1] - self.start)
        if all(variables(order) <= symbols.integers for order in orders):
            step = step.where(orders[0] - 1 - m)

        def at(order: Expr) -> Expr:
            return substitute(formula, {name: order})

        body, later, own = node.body, Add((Name(name), number(1))), Scope(statement.values, statement.domain)
        following = differentiated(Place(formula, Scope(step.values, step.domain)), node.variable, 1)
        if self.times:
            line = parsed(statement, self.times)
            slope = _slope(Place(line, own), node.variable)
            body = Mul((body, Pow(line, Add((number(self.start), Neg(node.order))))))
            following = Add((Mul((line, following)), Mul((later, slope, formula))))
        first = differentiated(Place(body, own), node.variable, _small(self.start))
        return [
            with_sides(statement, at(number(self.start)), first),
            with_sides(step, at(later), following),
            _with_replaced(statement, node, at(node.order)),
        ]


def _slope(line: Place, name: str) -> Expr:
    line.scope.invert(Translator().value(line.node, line.scope))
    if Translator().value(differentiated(line, name, 2), line.scope):
        raise Rejected("the factor is not linear")
    return differentiated(line, name, 1)
