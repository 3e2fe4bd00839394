"""Statements with derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import as_integer
from certify._checker.door import (
    Differentiate,
    Obstacle,
    Rule,
    Statement,
    Task,
    Translator,
    first_derivative,
)
from certify._engine.strategy.closing import cancelled
from certify._engine.strategy.eliminating import elimination, remedy
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import slices
from certify._engine.strategy.higher_derivatives import inductions
from certify._engine.strategy.obstacles import give_up, split_for
from certify._engine.strategy.planning import regularize
from certify._engine.strategy.polynomials import FAMILIES, lowered
from certify._engine.strategy.room import nodes_of, spare_integers
from certify._engine.strategy.roots import squared
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Call, Derivative, Hyper, Integral, Iterated


def by_derivatives(search: Search, statement: Statement) -> Step:
    try:
        node, places = first_derivative(statement)
        if all(as_integer(Translator().polynomial(node.order, p.scope)) is not None for p in places):
            return _apply(search, statement, Differentiate())
    except Obstacle as obstacle:
        return _around(search, statement, obstacle)
    failures = []
    for m in spare_integers(statement)[:1]:
        for rule in inductions(statement, node, m):
            try:
                return _apply(search, statement, rule)
            except Failure as failure:
                failures.append(Failure(failure.reason, failure.points))
            except Rejected as problem:
                failures.append(Failure(problem.reason))
    raise failures[0] if failures else Failure("no formula was found for a derivative of symbolic order")


def _apply(search: Search, statement: Statement, rule: Rule) -> Step:
    try:
        premises = rule.premises(statement)
    except Obstacle as obstacle:
        return _around(search, statement, obstacle)
    return search.apply(rule, statement, premises, dict.fromkeys(range(len(premises)), _prove))


def _around(search: Search, statement: Statement, obstacle: Obstacle) -> Step:
    if rule := remedy(statement, obstacle):
        return search.apply(rule, statement)
    raise give_up(obstacle)


def _prove(search: Search, statement: Statement) -> Step:
    """Relations among orthogonal polynomials need no summation."""
    nodes = list(nodes_of(statement.claim))
    if any(isinstance(node, Call) and node.function in FAMILIES for node in nodes) and not any(
        isinstance(node, Derivative | Integral | Iterated | Hyper) for node in nodes
    ):
        with suppress(Failure, Rejected):
            return _by_relations(search, statement)
    return search.prove(search, statement)


def _by_relations(search: Search, task: Task) -> Step:
    if task.domain.is_empty():
        return search.prove(search, task)
    if fixed := slices(task.domain, task.symbols.integers, widest=0):
        return _each(search, task, fixed)
    if isinstance(task, Statement):
        try:
            planned = regularize(task, ())
        except Failure as failure:
            if rule := elimination(task, failure.undecided):
                return _each(search, task, rule)
            raise
        return (
            _each(search, task, planned[0], [planned[1]])
            if isinstance(planned, tuple)
            else _each(search, task, planned)
        )
    try:
        links, goal = squared(task)
        more, goal = lowered(goal)
    except Obstacle as obstacle:
        if split := split_for(task.domain, obstacle):
            return _each(search, task, split)
        raise
    step = cancelled(search, goal) or search.prove(search, goal)
    for link in reversed([*links, *more]):
        step = Step(link.rule, (step,))
    return step


def _each(search: Search, task: Task, rule: Rule, premises: Sequence[Task] | None = None) -> Step:
    premises = premises or rule.premises(task)
    return search.apply(rule, task, premises, dict.fromkeys(range(len(premises)), _by_relations))
