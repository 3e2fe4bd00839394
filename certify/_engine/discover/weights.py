"""The weights with which series, integrals, q-sums or derivatives leave no sum or integral."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from certify._checker import Rejected
from certify._checker.algebra import Rational, coefficients, total
from certify._checker.door import (
    QSERIES,
    Cases,
    Domain,
    Goal,
    Scope,
    Statement,
    Term,
    Translator,
    classes,
    integrand_of,
    is_integral,
    opened,
)
from certify._engine.algebra import Factored
from certify._engine.derive import statement_of
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.integrals.recurrences import remainders
from certify._engine.strategy.nested.atoms import atoms_in, is_endless
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import telescoping, unfolded
from certify._engine.strategy.nested.recurrences import dependency
from certify._engine.strategy.nested.regions import FAR, interior, main_side
from certify._engine.strategy.planning import regularize
from certify._engine.strategy.polynomials import lowered
from certify._engine.strategy.qseries import basis
from certify._engine.strategy.search import prove_task
from certify._engine.strategy.series import limits
from certify._engine.strategy.steps import Search
from certify._language import expand
from certify._language.syntax import Add, Expr, Integral, walk

from .identities import Weights
from .nested.frame import is_sum
from .relations import Block, relations
from .setting import ZERO, NoAnswer, Setting


def weights_of(setting: Setting, exprs: Sequence[Expr]) -> Weights:
    """The last is not 0. Empty if there are none."""
    statement = statement_of(setting.claim(Add(tuple(exprs))), is_sealed=True)
    search, domain = Search(prove_task, setting.deadline), statement.domain

    def goals_on(part: Domain) -> list[Goal]:
        return [_goal(statement, part, expand(expr, setting.scope)) for expr in exprs]

    if any(isinstance(node, Integral) for node in walk(statement.claim.lhs)):
        # The proof of the answer shows that the integrals are defined, so here the equations bind nothing.
        return _of_integrals(search, goals_on(replace(domain, bound=frozenset(), equations=())), domain)
    goals = goals_on(interior(domain))
    if any(term.form.table(QSERIES) for goal in goals for term in goal.terms):
        return _of_q_series(search, goals_on(domain))
    atoms = [atom for goal in goals for atom in atoms_in(goal)]
    is_series = any(is_endless(goals[0].domain, atom) for atom in atoms)
    if is_series or any(map(is_sum, atoms)) or any(term.limits for goal in goals for term in goal.terms):
        return _of_sums(search, goals, is_series)
    return _of_q_series(search, goals_on(domain)) if domain.symbols.twins else _of_terms(goals)


def _goal(statement: Statement, domain: Domain, expr: Expr) -> Goal:
    """With its sums sealed; or open, where only that shows that a q-sum up to infinity ends."""
    try:
        return Goal.of(domain, Translator().value(expr, Scope(statement.values, domain)))
    except Rejected:
        if not domain.symbols.twins:
            raise
        own = replace(statement, claim=replace(statement.claim, lhs=expr, rhs=ZERO)).where(
            *boundaries(domain)
        )
        while isinstance(planned := regularize(own, ()), Cases):
            own = own.where(main_side(own.domain, planned))
        if not isinstance(planned, tuple):
            raise
        return planned[1]


def _of_sums(search: Search, goals: Sequence[Goal], is_series: bool) -> Weights:
    def taken_apart(goal: Goal) -> Goal:
        if is_series:
            rule = limits.first_rule(goal, [atom for atom in atoms_in(goal) if is_endless(goal.domain, atom)])
            rule = replace(rule, where=(rule.where[0] - FAR,))
        parts = limits.opened(rule.partial(goal), rule) if is_series else unfolded(goal, None)
        if not isinstance(parts, tuple):
            raise NoAnswer("the terms of a sum fall into cases")
        return parts[1]

    goals, symbols = [*map(taken_apart, goals)], goals[0].symbols
    if not (found := telescoping(search, Library.of(search), goals[-1].domain, [g.terms for g in goals])):
        return []
    weights = {j: to_rational(symbols, c) for j, c in found.coefficients.items()}
    return [weights.get(j, Rational.of(symbols, 0)) for j in range(len(goals))]


def _of_terms(goals: Sequence[Goal]) -> Weights:
    """Goal number j is marked by t^j, so that all are brought to the same polynomials at once."""
    domain, symbols = goals[0].domain, goals[0].symbols
    t = Rational.of(symbols, symbols.gen(symbols.parameter))
    marked = [Term(term.form.times(t**j)) for j, goal in enumerate(goals) for term in goal.terms]
    forms = [term.form for term in lowered(Goal(domain, tuple(marked)))[1].terms]
    roots = sorted(symbols.radicands.keys() - symbols.prime_roots)
    apart = symbols.parameter, *symbols.exponentials, *roots
    vectors: list[dict[Any, Factored]] = [{} for _ in goals]
    for place, ratios in enumerate(classes(domain, forms)):
        for (j, *rest), part in coefficients(total(symbols, ratios.values()).numerator(), apart).items():
            vectors[j][place, *rest] = to_factored(Rational.of(symbols, part))
    return dependency(goals[0], vectors)


def _of_integrals(search: Search, goals: Sequence[Goal], whole: Domain) -> Weights:
    """Modulo derivatives, and the equations of the `whole` domain."""
    domain = goals[0].domain
    ranges = {opened(domain, atom)[0] for goal in goals for atom in atoms_in(goal) if is_integral(atom)}
    if len(ranges) != 1:
        raise NoAnswer("the integrals must all have one range")
    (interval,), zero = ranges, to_factored(Rational.of(domain.symbols, 0))
    space, rests = remainders(search, domain, interval, [integrand_of(goal, interval)[0] for goal in goals])
    blocks = [
        Block(None, tuple(to_factored(space.rational(rest[key])) if key in rest else zero for rest in rests))
        for key in dict.fromkeys(key for rest in rests for key in rest)
    ]
    return next((each for each in relations(whole, blocks, len(goals)) if each[-1]), [])


def _of_q_series(search: Search, goals: Sequence[Goal]) -> Weights:
    domain = goals[0].domain
    known = basis.Basis(search, domain)
    vectors = [known.reduced([term.form for term in goal.terms]) for goal in goals]
    series = [[form for form in vector if form.table(QSERIES)] for vector in vectors]
    if any(series) and not series[-1]:
        return [Rational.of(domain.symbols, int(goal is goals[-1])) for goal in goals]
    found = basis.dependency(domain, series if any(series) else vectors)
    return found if found and found[-1] else []
