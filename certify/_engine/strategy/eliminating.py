"""Showing that a divisor is not 0, where that takes more than one of the assumed equations."""

from __future__ import annotations

from dataclasses import replace

from certify._checker.algebra import Poly, variables
from certify._checker.door import Eliminate, Statement

MAX_TRIES = 200
MAX_TERMS = 40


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
