"""Closed forms, recurrences and relations of q-sums and q-series."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from certify._checker import Rejected
from certify._checker.algebra import Rational
from certify._checker.door import Scope, Translator, qproduct
from certify._engine.algebra.basic_hyper import basic_solutions
from certify._engine.derive import statement_of
from certify._engine.discover.analytic.identities import converging, is_analytic
from certify._engine.discover.analytic.unknown import values_of
from certify._engine.discover.basic.weights import weights_of
from certify._engine.discover.basic.writing import BaseWriter, formula
from certify._engine.discover.candidates import first_proved
from certify._engine.discover.files import Equation, Proved, prove
from certify._engine.discover.right_sides import Identity, by_residue
from certify._engine.discover.setting import ZERO, NoAnswer, Setting, within_limits
from certify._engine.discover.writing import combination
from certify._engine.strategy.basic import Shifts
from certify._engine.strategy.qseries.basis import collected
from certify._engine.strategy.qseries.relations import plain, tidy
from certify._language import expand
from certify._language.syntax import Add, Call, Div, Expr, Mul, Name, free_names, number, substitute

MAX_CASES = 3
MAX_SOLVED_ORDER = 4
MAX_SOLUTIONS = 4
STARTS = range(-3, 6)


def _converging(setting: Setting, exprs: Sequence[Expr]) -> Setting:
    return converging(setting, [expr for expr in exprs if is_analytic(setting, expr)])


def recurrence(setting: Setting, shifts: Sequence[Expr], orders: range) -> Identity:
    """`shifts` are the expression at n, n + 1, and so on."""
    setting = _converging(setting, shifts[:1])
    for order in orders:
        if weights := weights_of(setting, shifts[: order + 1]):
            identity = _completed(setting, weights[::-1], shifts[order::-1])
            return replace(identity, coefficients=identity.coefficients[::-1], terms=identity.terms[::-1])
    raise NoAnswer(f"telescoping gives none of order {f'up to {orders[-1]}' if orders[1:] else orders[0]}")


def relations(setting: Setting, exprs: Sequence[Expr]) -> list[Identity]:
    """One for each expression that depends on earlier, independent ones."""
    setting, found, independent = _converging(setting, exprs), list[Identity](), list[int]()
    for j in range(len(exprs)):
        if weights := weights_of(setting, [exprs[i] for i in (*independent, j)]):
            own = dict(zip((*independent, j), weights, strict=True))
            found.append(
                _completed(setting, [own.get(i, weights[0] - weights[0]) for i in range(len(exprs))], exprs)
            )
        else:
            independent.append(j)
    return found


def _completed(setting: Setting, weights: list[Rational], terms: Sequence[Expr]) -> Identity:
    writer, first = BaseWriter(weights[0].symbols), next(filter(None, weights))
    weights = weights if writer.factors(first)[0] > 0 else [-weight for weight in weights]
    lhs = combination(writer, weights, terms)
    outcome = prove(Equation(setting, lhs, ZERO))
    cases = (
        [outcome] if isinstance(outcome, Proved) else _first_proved(setting, lhs, _telescoped(setting, lhs))
    )
    return Identity(tuple(cases), tuple(map(writer.rational, weights)), tuple(terms))


def closed_form(setting: Setting, expr: Expr) -> list[Proved]:
    """By telescoping or the library; or from a recurrence, in each residue class if need be."""
    setting = _converging(setting, [expr])
    try:
        return _first_proved(setting, expr, _values(setting, expr))
    except NoAnswer:
        for name in integers_of(setting, expr):
            with suppress(NoAnswer), within_limits():
                weights = _lowest_recurrence(setting, expr, name)
                if weights[2:] and not any(weights[1:-1]):
                    return by_residue(
                        setting, expr, name, len(weights) - 1, lambda part, j: _in_a_class(part, expr, j)
                    )
        raise


def in_a_base(setting: Setting, expr: Expr, base: str) -> list[Proved]:
    """For a sum without a q-function, such as that of q^(k^2). An empty product names the base."""
    named = Mul((Call("qpoch", (ZERO, Name(base), ZERO)), expr))
    setting = _converging(setting, [named])
    return _first_proved(setting, expr, _values(setting, named))


def _in_a_class(setting: Setting, expr: Expr, quotient: str) -> list[Proved]:
    """The last condition of the setting gives a variable in terms of the quotient."""
    equation = setting.conditions[-1]
    inside = substitute(expand(expr, setting.scope), {min(free_names(equation.lhs)): equation.rhs})
    natural = replace(equation, lhs=Name(quotient), comparison=">=", rhs=ZERO)
    return _first_proved(setting, expr, _values(replace(setting, conditions=(natural,)), inside))


def integers_of(setting: Setting, expr: Expr) -> list[str]:
    names = free_names(expand(expr, setting.scope))
    return sorted(name for name in names if setting.scope.declared[name].domain == "integer")


def _values(setting: Setting, expr: Expr) -> Iterator[Expr]:
    """Candidates, each still to be proved."""
    with suppress(NoAnswer):
        yield from _telescoped(setting, expr)
    for name in integers_of(setting, expr):
        with suppress(NoAnswer), within_limits():
            yield from _solutions(setting, expr, name)


def _telescoped(setting: Setting, expr: Expr) -> Iterator[Expr]:
    for goal in islice(values_of(setting, expr), MAX_CASES):
        if goal.symbols.twins:
            yield formula(goal.domain, collected(goal.domain, [term.form for term in goal.terms]))


def _solutions(setting: Setting, expr: Expr, name: str) -> Iterator[Expr]:
    """The q-hypergeometric solutions of its recurrence, each scaled to agree with one value."""
    weights = _lowest_recurrence(setting, expr, name)
    if not weights or not weights[0]:
        return
    symbols = weights[0].symbols
    solutions = [(plain(-weights[0] / weights[1]), plain(weights[0] ** 0))] if len(weights) == 2 else None
    found = solutions or basic_solutions(
        Shifts(symbols).base, [*map(plain, weights)], symbols.positions[name]
    )
    for parts in islice(found, MAX_SOLUTIONS):
        ratio, multiplier = (BaseWriter(symbols).rational(tidy(symbols, part)) for part in parts)
        yield from islice(_scaled(setting, expr, name, ratio, multiplier), 1)


def _scaled(setting: Setting, expr: Expr, name: str, ratio: Expr, multiplier: Expr) -> Iterator[Expr]:
    """The multiplier times the product of the ratios, from each start at which that is regular."""
    statement = statement_of(setting.claim(Add((expr, ratio))))
    scope, value = Scope(statement.values, statement.domain), Translator().value
    n = statement.symbols.gen(statement.symbols.positions[name])
    for start in (each for each in STARTS if not scope.domain.where(each - n).is_empty()):
        later, there = replace(scope, domain=scope.domain.where(n - start)), {name: number(start)}
        with suppress(Rejected):
            terms = qproduct(later, name, n * 0 + start, n - 1, partial(value, ratio))
            terms = later.multiply([terms, value(Div(multiplier, substitute(multiplier, there)), later)])
            for first in islice(_values(setting, substitute(expand(expr, setting.scope), there)), 1):
                yield formula(
                    later.domain, [term.form for term in later.multiply([terms, value(first, later)])]
                )


def _lowest_recurrence(setting: Setting, expr: Expr, name: str) -> list[Rational]:
    moves = ({name: Add((Name(name), number(j)))} for j in range(MAX_SOLVED_ORDER + 1))
    shifts = [substitute(expand(expr, setting.scope), move) for move in moves]
    return next(filter(None, (weights_of(setting, shifts[: j + 1]) for j in range(1, len(shifts)))), [])


_first_proved = partial(
    first_proved, reason="neither telescoping, a known theorem nor a recurrence gives one"
)
