"""The rule that uses an assumed formula for Hurwitz's zeta function."""

from __future__ import annotations

from functools import cache
from typing import ClassVar, NamedTuple, Self

from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.cite import at_values, subtracted
from certify._checker.rules.fields import Algebra, Fields, many, pair, text
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.translate import Translator
from certify._language import Scope, parse_assumption, parse_expression
from certify._language.syntax import Add, Expr, Neg, Relation, Variable, free_names
from certify._records import record

_VARIABLES = Variable("s", "complex"), Variable("x", "complex"), Variable("n", "integer")

FORMULAS: dict[str, tuple[str, ...]] = {
    # The two sides, and the assumptions. Each holds at every such point at which its sides are defined.
    "zeta_series": ("sum((k + x)^(-s), k = 0..inf)", "zeta(s, x)", "re(s) > 1"),
    "zeta_alternating": (
        "sum((-1)^k*(k + x)^(-s), k = 0..inf)",
        "2^(-s)*(zeta(s, x/2) - zeta(s, (x + 1)/2))",
        "re(s) > 0",
    ),
    "digamma_series": ("sum(1/(k + 1) - 1/(k + x), k = 0..inf)", "digamma(x) + euler_gamma"),
    "zeta_shift": ("zeta(s, x)", "zeta(s, x - 1) - (x - 1)^(-s)"),
    "zeta_multiplication": ("zeta(s, n*x)", "n^(-s)*sum(zeta(s, x + j/n), j = 0..n - 1)", "n >= 1"),
    "zeta_even": ("zeta(2*n)", "-(-1)^n*(2*pi)^(2*n)*bernoulli(2*n)/(2*(2*n)!)", "n >= 1"),
}


class Parsed(NamedTuple):
    variables: tuple[Variable, ...]
    assumptions: tuple[Relation, ...]
    lhs: Expr
    rhs: Expr


@cache
def _parsed(name: str) -> Parsed:
    if name not in FORMULAS:
        raise Rejected("there is no such formula")
    lhs, rhs = (parse_expression(side, Scope(_VARIABLES)) for side in FORMULAS[name][:2])
    relations = (each for line in FORMULAS[name][2:] for each in parse_assumption(line, _VARIABLES))
    return Parsed(tuple(v for v in _VARIABLES if v.name in free_names(lhs)), tuple(relations), lhs, rhs)


@record
class Formula:
    """The goal less `times` the left side less the right of a `formula`, at `values` that it allows."""

    name: ClassVar[str] = "formula"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    formula: str
    values: tuple[tuple[str, Rational], ...]
    times: Form

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        formula, values = (
            fields.take("formula", text),
            fields.take("values", many(pair(text, algebra.rational))),
        )
        return cls(formula, values, fields.take("times", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        return [subtracted(goal, self.times, dict(self.values), self.instance)]

    @property
    def statement(self) -> Parsed:
        return _parsed(self.formula)

    def instance(self, domain: Domain) -> list[Term]:
        variables, assumptions, lhs, rhs = self.statement
        return Translator().value(
            Add((lhs, Neg(rhs))), at_values(domain, variables, assumptions, dict(self.values))
        )
