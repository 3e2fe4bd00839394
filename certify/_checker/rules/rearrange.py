"""The rule that puts the terms of a series in a statement into another order."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.errors import Rejected
from certify._checker.rules.derivatives import with_integer, with_sides
from certify._checker.rules.fields import Algebra, Fields, integer, text
from certify._checker.rules.regroup import MAX_STRIDE
from certify._checker.rules.substitution import body_at, parsed, with_replaced
from certify._checker.terms.forms import Form
from certify._checker.terms.growth import growth
from certify._checker.terms.nonzero import require_positive
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import (
    Add,
    Expr,
    Infinity,
    Iterated,
    Mul,
    Name,
    Neg,
    Sum,
    free_names,
    fresh_name,
    number,
    walk,
)
from certify._records import record


def outer_series(statement: Statement) -> dict[Iterated, None]:
    """The sums and products that hold no index of another, from left to right. Equal ones count once."""
    nodes = (n for side in (statement.claim.lhs, statement.claim.rhs) for n in walk(side))
    return {n: None for n in nodes if isinstance(n, Iterated) and free_names(n) <= statement.values.keys()}


@record
class Rearrange:
    """A `series` or product, as it stands in the statement, becomes one over the spare `variable` n >= 0.

    By `residues`, a series is the sum of its `stride` subseries, if these converge. A product is that of
    its factors in groups of that size, if they tend to 1. Any other `way` has the first premise that `term`
    is the n-th of its `rows`, which are its terms; or of the `columns` or `diagonals` of a double series.
    The terms of that must be positive. By Tonelli's theorem all its orders then have one sum.
    """

    name: ClassVar[str] = "rearrange"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    series: int
    variable: int
    way: str
    term: str = ""
    stride: int = 1

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        first = (
            fields.take("series", integer),
            fields.take("variable", algebra.variable),
            fields.take("way", text),
        )
        return cls(*first, fields.take("term", text, ""), fields.take("stride", integer, 1))

    def premises(self, statement: Statement) -> list[Statement]:
        node, n = (
            dict(enumerate(outer_series(statement), 1)).get(self.series),
            statement.symbols.names[self.variable],
        )
        each = with_integer(statement, self.variable).where(statement.symbols.gen(self.variable))
        scope = Scope(each.values, each.domain)
        if node is None or node.hi != Infinity(1) or not 0 < self.stride <= MAX_STRIDE:
            raise Rejected(f"the series must run up to inf, with a stride from 1 to {MAX_STRIDE}")
        scope.as_linear(Translator().value(node.lo, scope), "a limit")
        whole = replace(node, index=n, lo=number(0))
        if self.way != "residues":
            term = parsed(each, self.term)
            rest = with_replaced(statement, node, replace(whole, body=term))
            return [with_sides(each, self.part(node, Name(n), scope), term), rest]
        parts = [_at(node, Mul((number(self.stride), Name(n))), number(r)) for r in range(self.stride)]
        if isinstance(node, Sum):
            return [with_replaced(statement, node, Add(tuple(replace(whole, body=part) for part in parts)))]
        for gap in (Translator().rational(part, scope) - scope.rational(1) for part in parts):
            if gap and not growth(statement.domain, Form(gap), self.variable).is_below(0):
                raise Rejected("the factors of the product are not shown to tend to 1")
        return [with_replaced(statement, node, replace(whole, body=Mul(tuple(parts))))]

    def part(self, node: Iterated, n: Name, scope: Scope) -> Expr:
        """Row, column or diagonal number n. The inner index is counted from its own lower limit."""
        if self.way == "rows":
            return _at(node, n)
        i, inner = Name(fresh_name("i", {*scope.values})), node.body
        if not (isinstance(node, Sum) and isinstance(inner, Sum) and inner.hi == Infinity(1)):
            raise Rejected("the series is not a double one")
        within = Translator().within(node, scope)
        within.as_linear(Translator().value(inner.lo, within), "a limit")
        within = Translator().within(inner, within)
        require_positive(within.domain, [term.form for term in Translator().value(inner.body, within)])
        if self.way not in ("columns", "diagonals") or not isinstance(row := _at(node, i), Sum):
            raise Rejected("the way must be residues, rows, columns or diagonals")
        body, hi = (_at(row, n), node.hi) if self.way == "columns" else (_at(row, n, Neg(i)), n)
        return Sum(body, i.name, number(0), hi)


def _at(node: Iterated, *offset: Expr) -> Expr:
    return body_at(node, Add((node.lo, *offset)))
