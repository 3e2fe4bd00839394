"""Roots of unity and of positive numbers in nested square roots, where a ruler and compass give them."""

from __future__ import annotations

from contextlib import suppress
from math import lcm

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, Symbols, denominator
from certify._checker.door import Goal, Radicals
from certify._engine.strategy.steps import Step

MAX_ORDER = 120


def by_radicals(goal: Goal) -> Step | None:
    symbols, orders = goal.symbols, dict[Rational, int]()
    for base, y in (item for term in goal.terms for item in term.form.powers.items()):
        if y.is_ground and not base.divisors() and base.variables() <= symbols.radicands.keys():
            orders[base] = lcm(orders.get(base, 1), denominator(y))
    if orders or any(symbols.other_roots(p) for term in goal.terms for p in term.form.rational.factors):
        with suppress(Rejected):
            values = ((base, q, _root(symbols, base.numerator(), q)) for base, q in orders.items())
            rule = Radicals(tuple((base, q, value) for base, q, value in values if value))
            rule.premises(goal)
            return Step(rule)
    return None


def _root(symbols: Symbols, x: Poly, order: int) -> Poly | None:
    if x == -1:
        return _turn(symbols, 2 * order) if MAX_ORDER % order == 0 or order == 16 else None
    if order == 1:
        return x
    return _root(symbols, symbols.root(x), order // 2) if order % 2 == 0 else None


def _turn(symbols: Symbols, order: int) -> Poly:
    """exp(2 pi i/order), from the roots of unity of prime power orders."""
    one = symbols.ring.one
    i, result, even = symbols.root(-one), one, order & -order
    parts = {2: -one, 4: i}
    if even > 4:
        cosine = symbols.root(2 * one)  # Twice the cosine, and then twice the sine.
        sine = cosine
        for _ in range(even.bit_length() - 4):
            cosine, sine = symbols.root(2 + cosine), symbols.root(2 - cosine)
        parts[even] = (cosine + i * sine) / 2
    if order % 3 == 0:
        parts[3] = (i * symbols.root(3 * one) - 1) / 2
    if order % 5 == 0:
        five = symbols.root(5 * one)
        parts[5] = (five - 1 + i * symbols.root(10 + 2 * five)) / 4
    for q in (q for q in (even, 3, 5) if order % q == 0):
        for _ in range(pow(order // q, -1, q)):
            result = symbols.reduce(result * parts[q])
    return result
