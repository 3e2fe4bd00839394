"""Closed forms, recurrences and relations, each under the conditions of its convergence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from certify._checker.algebra import Rational
from certify._engine.convergence import conditions_of_convergence
from certify._engine.discover.analytic import series
from certify._engine.discover.analytic.formulas import formulas
from certify._engine.discover.analytic.unknown import values_of
from certify._engine.discover.cases import with_sums
from certify._engine.discover.files import Equation, Proved, prove
from certify._engine.discover.right_sides import Identity
from certify._engine.discover.setting import ZERO, NoAnswer, Setting, within_limits
from certify._engine.discover.validity import widest
from certify._engine.discover.writing import Writer, combination
from certify._language import expand, parse_assumption
from certify._language.syntax import Expr, Hyper, Infinity, Integral, QHyper, walk

MAX_CASES = 3


def is_analytic(setting: Setting, expr: Expr) -> bool:
    """Whether it holds an integral, or a series or product that is not seen to end."""
    nodes = [*walk(expand(expr, setting.scope))]
    if not any(isinstance(node, Hyper | QHyper | Infinity | Integral) for node in nodes):
        return False
    with suppress(NoAnswer), within_limits():
        with_sums(setting.statement(expr))
        return any(isinstance(node, Integral) for node in nodes)
    return True


def converging(setting: Setting, exprs: Sequence[Expr]) -> Setting:
    """With what the convergence of the expressions needs among its assumptions."""
    for expr in exprs:
        texts = conditions_of_convergence(setting.claim(expr))
        needed = (each for text in texts for each in parse_assumption(text, setting.scope.variables))
        setting = replace(setting, assumptions=(*setting.assumptions, *needed))
    return setting


def evaluated(setting: Setting, expr: Expr) -> list[Proved]:
    """Raises NoAnswer."""
    reason, candidates = "no value was found", list[Expr]()
    for goal in islice(values_of(setting, expr), MAX_CASES):
        candidates += formulas(setting, goal.domain, [term.form for term in goal.terms])
    for rhs in candidates:
        if isinstance(outcome := prove(Equation(setting, expr, rhs)), Proved):
            return [outcome]
        if outcome.point:
            with suppress(NoAnswer):
                return widest(Equation(setting, expr, rhs), setting.statement(expr), [])
        reason = outcome.reason
    raise NoAnswer(reason)


def recurrence(setting: Setting, shifts: Sequence[Expr], orders: range) -> Identity:
    """`shifts` are the expression at n, n + 1, and so on."""
    for order in orders:
        terms = shifts[: order + 1]
        narrowed = converging(setting, terms)
        *_, weights = _dependencies(narrowed, terms)
        if weights:
            return _completed(narrowed, weights, terms, from_the_last=True)
    raise NoAnswer(f"telescoping gives none of order {f'up to {orders[-1]}' if orders[1:] else orders[0]}")


def relations(setting: Setting, exprs: Sequence[Expr]) -> list[Identity]:
    narrowed, found = converging(setting, exprs), []
    for weights in filter(None, _dependencies(narrowed, exprs)):
        rest = [weights[0] - weights[0]] * (len(exprs) - len(weights))
        found.append(_completed(narrowed, weights + rest, exprs, from_the_last=False))
    return found


def _dependencies(setting: Setting, exprs: Sequence[Expr]) -> Iterator[list[Rational] | None]:
    return series.dependencies(setting, exprs)


def _completed(
    setting: Setting, weights: list[Rational], terms: Sequence[Expr], from_the_last: bool
) -> Identity:
    writer, step = Writer(weights[0].symbols), -1 if from_the_last else 1
    if writer.factors(next(filter(None, weights[::step])))[0] < 0:
        weights = [-weight for weight in weights]
    lhs = combination(writer, weights[::step], terms[::step])
    outcome = prove(Equation(setting, lhs, ZERO))
    cases = [outcome] if isinstance(outcome, Proved) else evaluated(setting, lhs)
    return Identity(tuple(cases), tuple(map(writer.rational, weights)), tuple(terms))
