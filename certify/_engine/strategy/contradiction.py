"""Showing that a linear polynomial is not 0, because the assumed equations would then have no solution."""

from __future__ import annotations

from itertools import combinations

from certify._checker import Rejected
from certify._checker.algebra import Poly, total_degree, variables
from certify._checker.door import Empty, Solve, Statement, ZeroOrNot, has_no_point, irreducibles, is_nonzero
from certify._engine.strategy.steps import Search, Step

MAX_SPLITS = 3


def by_contradiction(search: Search, statement: Statement, poly: Poly | None) -> Step | None:
    """The proof that goes on with the polynomial assumed not to be 0."""
    if poly is None or not (refutation := _where_zero(statement, poly, MAX_SPLITS)):
        return None
    return search.apply(ZeroOrNot(poly), statement, provers={0: lambda *_: refutation})


def _where_zero(statement: Statement, poly: Poly, splits: int) -> Step | None:
    unknowns = variables(poly) & statement.symbols.continuous
    if total_degree(poly) != 1 or not unknowns or not splits:
        return None
    try:
        rule = Solve(max(unknowns), poly)
        (solved,) = rule.premises(ZeroOrNot(poly).premises(statement)[0])
    except Rejected:
        return None
    step = _refutation(solved, splits - 1)
    return step and Step(rule, (step,))


def _refutation(statement: Statement, splits: int) -> Step | None:
    """Two equations that differ by a product make one of its factors 0."""
    domain = statement.domain
    if has_no_point(domain):
        return Step(Empty())
    for first, second in combinations(domain.equations, 2):
        for gap in (first - second, first + second) if len(first) == len(second) else ():
            factors = (
                [p for p in irreducibles(gap) if not is_nonzero(domain, p)] if len(gap) <= len(first) else []
            )
            if len(factors) != 1 or not has_no_point(statement.given(factors[0], "!=").domain):
                continue
            if step := _where_zero(statement, factors[0], splits):
                return Step(ZeroOrNot(factors[0]), (step, Step(Empty())))
    return None
