"""The rule that multiplies out and rearranges power series, and compares their coefficients."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, NamedTuple, Self

from certify._checker.algebra.rational import Rational
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.digest import statement_digest
from certify._checker.rules.fields import Algebra, Fields, many
from certify._checker.terms.definitions import DEFINITIONS, instance
from certify._checker.terms.germs.assumptions import plain_assumptions
from certify._checker.terms.germs.extraction import cases, coefficient, graded, total
from certify._checker.terms.germs.rays import Rays
from certify._checker.terms.germs.reading import joined, split_factors
from certify._checker.terms.germs.spreading import Spreader
from certify._checker.terms.goal import Goal
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language import InputError, Scope, parse_assumption, parse_expression, to_text
from certify._language.syntax import Add, Call, Claim, Expr, Variable, walk
from certify._records import record


class Comparison(NamedTuple):
    """A claim about one class of coefficients, as an auxiliary lemma states it."""

    variables: dict[str, str]
    assumptions: list[str]
    lhs: str
    rhs: str

    def claim(self, parent: Claim) -> Claim:
        declared = (
            *parent.variables,
            *(Variable(name, "integer") for name in list(self.variables)[len(parent.variables) :]),
        )
        lhs, rhs = (parse_expression(side, Scope(declared)) for side in (self.lhs, self.rhs))
        relations = tuple(each for line in self.assumptions for each in parse_assumption(line, declared))
        return replace(parent, variables=declared, assumptions=relations, lhs=lhs, rhs=rhs)


@record
class Cauchy:
    """Both sides are defined, and are multiplied by those of their divisors that are not algebraic.

    They are then analytic along the rays of the `variables`, and near 0 sums of absolutely convergent
    multiple series. So they are equal if their terms of each degree in each variable are. These are finite
    sums, and one of the `lemmas` must say so for each class of degrees.
    """

    name: ClassVar[str] = "cauchy"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variables: tuple[int, ...]
    lemmas: tuple[Claim, ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("variables", many(algebra.variable)), fields.several("lemmas", algebra.lemma))

    def premises(self, statement: Statement) -> list[Goal]:
        proved = set(map(statement_digest, self.lemmas))
        for comparison in self.comparisons(statement):
            if statement_digest(comparison.claim(statement.claim)) not in proved:
                raise Rejected("no lemma says that some coefficients of the two sides agree")
        return []

    def comparisons(self, statement: Statement) -> Iterator[Comparison]:
        claim, symbols = statement.claim, statement.symbols
        own = {v.name: Rational.of(symbols, symbols.gen(symbols.positions[v.name])) for v in claim.variables}
        if statement.cases or statement.values != own:
            raise Rejected("this rule must be the first step")
        rays = Rays(statement, self.variables, 2)
        Translator().require_defined(Add((claim.lhs, claim.rhs)), rays.actual)
        spreader, scaled = Spreader(rays, claim), sorted(rays.scaled)
        sides = _cleared(spreader, claim.lhs, claim.rhs)
        left, right = ([*map(spreader.finished, spreader.spread(side))] for side in sides)
        spreader.require_convergent(Add((claim.lhs, claim.rhs)), rays.scope)
        series, names = (
            graded([*left, *right], scaled, symbols.ring.zero),
            [next(spreader.names) for _ in scaled],
        )
        for degrees in cases(series):
            lhs, rhs = (
                total([term for each in side for term in coefficient(each, degrees, names)])
                for side in (series[: len(left)], series[len(left) :])
            )
            if lhs != rhs:
                yield Comparison(
                    {v.name: v.domain for v in claim.variables} | dict.fromkeys(names, "integer"),
                    [
                        *(
                            f" {r.comparison} ".join(_text(side, claim, names) for side in (r.lhs, r.rhs))
                            for r in plain_assumptions(statement)
                        ),
                        *(f"{name} >= 0" for name in names),
                    ],
                    _text(lhs, claim, names),
                    _text(rhs, claim, names),
                )


def _text(expr: Expr, claim: Claim, names: list[str]) -> str:
    """It must read back with the same functions, which a variable of the same name could hide."""
    text, scope = to_text(expr), Scope((*claim.variables, *(Variable(name, "integer") for name in names)))
    try:
        calls = [
            [node.function for node in walk(each) if isinstance(node, Call)]
            for each in (expr, parse_expression(text, scope))
        ]
    except InputError as error:
        raise Unsupported(f"a coefficient cannot be written down: {error.message}") from None
    if sorted(calls[0]) != sorted(calls[1]):
        raise Unsupported("a variable hides a function that a coefficient needs")
    return text


def _cleared(spreader: Spreader, *sides: Expr) -> list[Expr]:
    """Times each divisor of their terms that changes and is not algebraic."""

    def factors(expr: Expr) -> Iterator[tuple[Expr, bool]]:
        for factor, divides in split_factors(expr):
            if isinstance(factor, Call) and factor.function in ("tan", "cot", "tanh") and not divides:
                quotient = DEFINITIONS[factor.function, 1].cases["0"]
                yield from split_factors(instance(quotient, "x", factor.arguments))
            else:
                yield factor, divides

    terms = [
        [list(factors(term)) for term in (side.terms if isinstance(side, Add) else (side,))] for side in sides
    ]
    below = dict.fromkeys(
        factor
        for side in terms
        for term in side
        for factor, divides in term
        if divides and spreader.rays.changes(factor) and not spreader.is_a_power(factor)
    )
    for term in (term for side in terms for term in side):
        for divisor in below:
            term.remove((divisor, True)) if (divisor, True) in term else term.append((divisor, False))
    return [total(list(map(joined, side))) for side in terms]
