"""The combinations of integrals whose integrands are a derivative."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker.algebra import Rational
from certify._checker.door import Goal, Scope, Translator, integrand_of, is_integral, opened
from certify._engine.derive import statement_of
from certify._engine.discover.relations import Block, relations
from certify._engine.discover.setting import NoAnswer, Setting
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.integrals.recurrences import remainders
from certify._engine.strategy.nested.atoms import atoms_in
from certify._engine.strategy.search import prove_task
from certify._engine.strategy.steps import Search
from certify._language import expand
from certify._language.syntax import Add, Expr


def dependencies(setting: Setting, exprs: Sequence[Expr]) -> Iterator[list[Rational] | None]:
    """For each expression in turn, any weights with which it and those before it integrate by parts.

    The proof of the answer shows that the expressions are defined, so here the equations bind nothing.
    """
    statement = statement_of(setting.claim(Add(tuple(exprs))), is_sealed=True)
    search, loose = (
        Search(prove_task, setting.deadline),
        replace(statement.domain, bound=frozenset(), equations=()),
    )
    scope = Scope(statement.values, loose)
    goals = [Goal.of(loose, Translator().value(expand(expr, setting.scope), scope)) for expr in exprs]
    ranges = {opened(loose, atom)[0] for goal in goals for atom in atoms_in(goal) if is_integral(atom)}
    if len(ranges) != 1:
        raise NoAnswer("the integrals must all have one range")
    (interval,) = ranges
    integrands = [integrand_of(goal, interval)[0] for goal in goals]
    space, rests = remainders(search, loose, interval, integrands)
    zero = Rational.of(statement.symbols, 0)
    rows = [
        [to_factored(space.rational(rest[key]) if key in rest else zero) for rest in rests]
        for key in dict.fromkeys(key for rest in rests for key in rest)
    ]
    found = relations(
        statement.domain, [Block(None, tuple(row)) for row in rows or [[to_factored(zero)] * len(exprs)]]
    )
    by_last = {max(j for j, c in enumerate(each) if not c.is_zero): each for each in found}
    for last in range(len(exprs)):
        yield [to_rational(statement.symbols, c) for c in by_last.get(last, [])[: last + 1]] or None
