"""Obstacles to a rule on a statement. A divisor may need several of the assumed equations to be nonzero."""

from __future__ import annotations

from dataclasses import replace

from certify._checker.algebra import Poly, variables
from certify._checker.door import Cases, Eliminate, Obstacle, Rule, Statement
from certify._engine.strategy.obstacles import give_up, split_for

MAX_TRIES = 200
MAX_TERMS = 40


def remedy(statement: Statement, obstacle: Obstacle) -> Rule | None:
    """A split on a spare integer, which the rule has taken up for itself, would not help."""
    own = frozenset().union(*(value.variables() for value in statement.values.values()))
    split = split_for(statement.domain, obstacle)
    if split and own >= (variables(split.form) if isinstance(split, Cases) else {split.variable}):
        return split
    return elimination(statement, give_up(obstacle).undecided)


def elimination(statement: Statement, poly: Poly | None) -> Eliminate | None:
    """One with as few equations as possible."""
    domain, symbols = statement.domain, statement.symbols
    if poly is None or not variables(poly) <= symbols.integers | symbols.continuous:
        return None
    pending = [Eliminate(poly, ())]
    for tries, rule in enumerate(pending):
        left = rule.combination(statement)
        if tries > MAX_TRIES:
            break
        if not left or len(left) > MAX_TERMS:
            continue
        if rule.using and left.is_ground:
            return rule
        pending += [
            replace(rule, using=(*rule.using, (x, equation)))
            for equation in domain.equations
            if all(equation != used for _, used in rule.using)
            for x in sorted(variables(equation) & variables(left) & symbols.continuous)
        ]
    return None
