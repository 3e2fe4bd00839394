"""The combinations of series whose partial sums telescope."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker.algebra import Rational
from certify._checker.door import Goal, Scope, Term, Translator
from certify._engine.derive import statement_of
from certify._engine.discover.setting import NoAnswer, Setting
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.nested.atoms import atoms_in, is_endless
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import telescoping
from certify._engine.strategy.nested.regions import FAR, interior
from certify._engine.strategy.search import prove_task
from certify._engine.strategy.series.limits import first_rule, opened
from certify._engine.strategy.steps import Search
from certify._language import expand
from certify._language.syntax import Add, Expr


def dependencies(setting: Setting, exprs: Sequence[Expr]) -> Iterator[list[Rational] | None]:
    """For each expression in turn, any weights with which it and those before it telescope."""
    statement = statement_of(setting.claim(Add(tuple(exprs))), is_sealed=True)
    search, domain = Search(prove_task, setting.deadline), interior(statement.domain)
    zero, candidates = Rational.of(statement.symbols, 0), list[Sequence[Term]]()
    for expr in exprs:
        goal = Goal.of(
            domain, Translator().value(expand(expr, setting.scope), Scope(statement.values, domain))
        )
        rule = first_rule(goal, [atom for atom in atoms_in(goal) if is_endless(domain, atom)])
        rule = replace(rule, where=(rule.where[0] - FAR,))
        if not isinstance(parts := opened(rule.partial(goal), rule), tuple):
            raise NoAnswer("the terms of a series fall into cases")
        candidates.append(parts[1].terms)
        found = telescoping(search, Library.of(search), parts[1].domain, candidates)
        weights = {j: to_rational(domain.symbols, c) for j, c in found.coefficients.items()} if found else {}
        yield [weights.get(j, zero) for j in range(len(candidates))] if weights else None
