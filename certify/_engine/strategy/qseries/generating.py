"""Series whose terms hold sums, as the Taylor series of what the claim gives as their value."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from certify._checker.algebra import Rational
from certify._checker.door import (
    Form,
    Generate,
    Statement,
    Term,
    difference_with,
    is_series,
    series_in,
)
from certify._engine.strategy.attempts import first_proof
from certify._engine.strategy.eliminating import remedy
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.qseries.basis import Basis, collected
from certify._engine.strategy.qseries.families import Direction, moved_form
from certify._engine.strategy.qseries.iteration import iterated, needs_slope, recurrence
from certify._engine.strategy.room import spare_integers
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Expr, Infinity, Pow, Sum, children, free_names, walk


def by_taylor_coefficients(search: Search, statement: Statement, failure: Failure) -> Step | None:
    """A generating function in z: the other side's q-difference equation is a recurrence for its terms."""
    found = _generating_functions(statement) if not failure.had_goal else ()
    attempts = (partial(_by_equation, search, statement, *each) for each in found)
    return first_proof(search, statement, attempts, partial(remedy, statement))


def _generating_functions(statement: Statement) -> Iterator[tuple[int, Sum, int]]:
    """Each series with an inner one, and each variable that it holds only in a power to its index."""
    symbols = statement.symbols
    for number, node in enumerate(series_in(statement.claim.lhs, statement.claim.rhs), 1):
        if (
            isinstance(node, Sum)
            and node.hi == Infinity(1)
            and free_names(node) <= statement.values.keys()
            and any(map(is_series, walk(node.body)))
        ):
            for name in sorted(free_names(node) - _unraised(node.body, node.index)):
                for z in statement.values[name].variables() & symbols.continuous - {symbols.base}:
                    yield number, node, z


def _unraised(expr: Expr, index: str) -> frozenset[str]:
    """The names outside the powers to this index."""
    if isinstance(expr, Pow) and free_names(expr.exponent) == {index}:
        return frozenset()
    parts = children(expr)
    return frozenset().union(*(_unraised(part, index) for part in parts)) if parts else free_names(expr)


def _by_equation(search: Search, statement: Statement, number: int, node: Sum, z: int) -> Step | None:
    n, value = spare_integers(statement)[-1], _claimed_value(statement, node)
    family = tuple(moved_form(Direction({z: 1}), form, n)[0] for form in value)
    outside = statement.domain.releasing(n)
    basis = Basis(search, outside.where(statement.symbols.gen(n)))
    if not family or not (found := recurrence(basis, family, n)):
        return None
    rule = Generate(number, n, family, found, needs_slope(outside, found, n))
    return iterated(search, statement, rule, basis, rule.premises(statement))


def _claimed_value(statement: Statement, node: Sum) -> list[Form]:
    """The claim solved for the series, where that has a single term as its factor. Else nothing."""
    domain, one = statement.domain, Term(Form(Rational.of(statement.symbols, 1)))
    rest, whole = ([term.form for term in difference_with(statement, node, value)] for value in ([], [one]))
    factors = collected(domain, [*whole, *(-form for form in rest)])
    return [-form * factors[0] ** -1 for form in rest] if len(factors) == 1 else []
