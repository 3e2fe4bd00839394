"""Closed forms, recurrences and relations, each under the conditions of its convergence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from certify._checker.algebra import Rational
from certify._engine.convergence import conditions_of_convergence
from certify._engine.derive import statement_of
from certify._engine.discover.analytic import integrals, series
from certify._engine.discover.analytic.formulas import formula, variants
from certify._engine.discover.analytic.unknown import values_of
from certify._engine.discover.candidates import first_proved
from certify._engine.discover.cases import with_sums
from certify._engine.discover.closed_terms import write_term
from certify._engine.discover.files import Equation, Proved, prove
from certify._engine.discover.layout import times
from certify._engine.discover.right_sides import Identity
from certify._engine.discover.setting import ZERO, NoAnswer, Setting, within_limits
from certify._engine.discover.writing import Writer, combination
from certify._engine.strategy.series.summands import term_with_ratio
from certify._language import expand, parse_assumption
from certify._language.syntax import (
    Add,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Name,
    QHyper,
    number,
    substitute,
    walk,
)

MAX_CASES = 3
MAX_START = 20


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
    goals = islice(values_of(setting, expr), MAX_CASES)
    plain = (formula(goal.domain, [term.form for term in goal.terms]) for goal in goals)
    return first_proved(setting, expr, [rhs for each in plain for rhs in variants(setting, each)])


def solved(setting: Setting, expr: Expr, name: str) -> list[Proved]:
    """From a recurrence of order 1 in an integer variable, and the value at its start. Raises NoAnswer."""
    shifts = [expr, substitute(expr, {name: Add((Name(name), number(1)))})]
    *_, weights = _dependencies(setting, shifts)
    domain = setting.statement(Name(name)).domain
    n = domain.symbols.gen(domain.symbols.positions[name])
    start = next((i for i in range(-MAX_START, MAX_START) if not domain.where(i - n).is_empty()), None)
    if not weights or not weights[0] or start in (None, -MAX_START):
        raise NoAnswer("the value would have to be guessed")
    symbols = weights[0].symbols
    if (term := term_with_ratio(-weights[0] / weights[1], symbols.positions[name], start or 0)) is None:
        raise NoAnswer("the recurrence has no hypergeometric solution")
    first = evaluated(setting, substitute(expand(expr, setting.scope), {name: number(start or 0)}))[0].rhs
    writing = statement_of(setting.claim(Add((*shifts,))), is_sealed=True).domain
    return first_proved(
        setting, expr, variants(setting, times(write_term(Writer(symbols), writing, term), first))
    )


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
    if any(isinstance(node, Integral) for expr in exprs for node in walk(expand(expr, setting.scope))):
        return integrals.dependencies(setting, exprs)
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
