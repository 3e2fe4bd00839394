"""Changes of variable that bring an integrand into the supported class, or make it simpler."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import total_degree, variables
from certify._checker.door import (
    Analytic,
    ChangeVariable,
    Differentiate,
    Divide,
    Obstacle,
    Parameter,
    Rule,
    Scope,
    Statement,
    Translator,
    integrals_in,
    interval_of,
    lies_right,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.integrals.changes import Changes
from certify._engine.strategy.integrals.parameters import by_differentiation, by_small_values
from certify._engine.strategy.obstacles import rescaling, split_for
from certify._engine.strategy.steps import Search, Step
from certify._engine.strategy.termwise_integrals import by_series
from certify._language.syntax import Infinity, Integral, Number

MAX_CHANGES = 2
"""Of one integral."""


def by_rewriting(search: Search, statement: Statement, failure: Failure) -> Step | None:
    """For a statement whose integrals, as they stand, led to that failure. Raises a more telling one."""
    nodes, others = integrals_in(statement.claim.lhs, statement.claim.rhs), list[Failure]()
    if failure.final and not any(_has_curved_limits(statement, node) for node in nodes):
        return None
    stuck = [not _translates(statement, node) for node in nodes]
    if not any(stuck) and (step := by_differentiation(search, statement)):
        return step
    done = sum(isinstance(rule, ChangeVariable | Divide) for rule in search.path)
    is_new = [node.variable != statement.symbols.names[statement.symbols.point] or not done for node in nodes]
    places = sorted(range(len(nodes)), key=lambda i: (not stuck[i], not is_new[i]))[:1]
    rules = (
        rule for i in places if done < MAX_CHANGES * len(nodes) for rule in _rules(statement, nodes[i], i + 1)
    )
    is_under_way = done and nodes[1:] and any(stuck)  # The other integrals follow, before any is expanded.
    if is_under_way and (step := _by_changes(search, statement, rules, others)):
        return step
    try:
        if not _is_a_derivative(search) and (step := by_series(search, statement)):
            return step
    except Failure as other:
        others.insert(0, other)
    if not any(stuck) and (step := by_small_values(search, statement)):
        return step
    if step := _by_changes(search, statement, rules, others):
        return step
    if others and any(stuck):
        raise others[0]
    return None


def _by_changes(
    search: Search, statement: Statement, rules: Iterator[Rule], failures: list[Failure]
) -> Step | None:
    for rule in rules:
        try:
            if not _undoes(search, rule) and (step := _applied(search, statement, rule)):
                return step
        except Failure as failure:
            if failure.final:
                raise
            failures.append(failure)
    return None


def _is_a_derivative(search: Search) -> bool:
    """Of an integral in its parameter, with a closed form. If that is not found, no series finds it."""
    kinds = [type(rule) for rule in search.path]
    return Parameter in kinds and Differentiate in kinds[kinds.index(Parameter) :]


def _undoes(search: Search, rule: Rule) -> bool:
    """An exponential after a logarithm, or the reverse."""
    changes = [each for each in search.path if isinstance(each, ChangeVariable)][-1:]
    if not (isinstance(rule, ChangeVariable) and changes and changes[0].integral == rule.integral):
        return False
    return {each.value.lstrip("-")[:4] for each in (*changes, rule)} == {"log(", "exp("}


def _applied(search: Search, statement: Statement, rule: Rule) -> Step | None:
    try:
        premises = rule.premises(statement)
    except Obstacle as obstacle:
        rescale = rescaling(statement, *obstacle.subjects) if obstacle.kind == "divisor" else None
        remedy = rescale or split_for(statement.domain, obstacle)
        return search.apply(remedy, statement) if remedy else None
    except Rejected:
        return None
    return search.apply(rule, statement, premises)


def _has_curved_limits(statement: Statement, node: Integral) -> bool:
    """The goal then lacks the signs of x - lo and hi - x, so that true terms may seem not to cancel."""
    with suppress(Rejected):
        interval = interval_of(node.lo, node.hi, Scope(statement.values, statement.domain))
        return any(total_degree(end) > 1 for end, _ in interval.finite())
    return False


def _translates(statement: Statement, node: Integral) -> bool:
    with suppress(Rejected):
        Translator().value(node, Scope(statement.values, statement.domain))
        return True
    return False


def _rules(statement: Statement, node: Integral, number: int) -> Iterator[Rule]:
    x = statement.symbols.names[statement.symbols.point]
    try:
        reader = Changes(statement, node)
    except Rejected:
        return
    for way in reader.scales, reader.angles, reader.logarithms, reader.powers, reader.roots, reader.linear:
        with suppress(Rejected):
            for value, lo, hi in way():
                yield ChangeVariable(number, value.format(x=x), (lo, hi))
    if not _translates(statement, node):
        yield from (Divide(number, point) for point in reader.corners())
    if isinstance(node.hi, Infinity) and isinstance(node.lo, Number) and node.lo.value:
        # The complement of an incomplete integral has a series, where it converges.
        needed = [s for s in reader.exponents() if not lies_right(statement.domain, s + 1)]
        free = [(c, s) for s in needed for c in sorted(variables(s) & statement.symbols.continuous)]
        yield Analytic(free[0][0], free[0][1] + 1) if free else Divide(number, "0")
