"""Why a terminating q-identity need only be proved for |q| < 1.

At each integer point, a term that came from finite products is a rational function of q and of its principal
powers. So the goal is meromorphic in q on the plane cut along the negative axis, and continuous up to that
axis from above but for poles. If it is 0 for almost all q in the unit disc, it is so for almost all real or
complex q.
"""

from __future__ import annotations

from dataclasses import replace

from certify._checker.algebra.polynomials import variables
from certify._checker.algebra.twins import base_power
from certify._checker.domains.base_powers import has_free_base
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.functions import is_integer_valued
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.qproduct import QPRODUCTS
from certify._checker.terms.kinds.sealed import SEALED


def within_the_disc(goal: Goal) -> Goal:
    """For the translation of a statement. Every goal with a base has passed here, so has |q| < 1."""
    domain, symbols = goal.domain, goal.symbols
    if symbols.base is None:
        return goal
    if not has_free_base(domain):
        raise Unsupported("the base of the q-Pochhammer symbols must be free, and an assumption binds it")
    if is_small(domain, q := base_power(symbols, 1)):
        return goal
    inside = [*symbols.exponentials.values(), *(r for r in symbols.radicands.values() if r != q.numerator())]
    tied = {symbols.base, *(root for root, r in symbols.radicands.items() if r == q.numerator())}
    if any(variables(poly) & tied for poly in inside) or not all(
        _is_meromorphic(goal, term.form, tied) for term in goal.terms
    ):
        is_nested = any(term.form.table(SEALED) for term in goal.terms)
        raise Unsupported(
            "a q-sum within a sum, a product or a lemma is outside the supported class"
            if is_nested
            else "a claim that is not rational in its base q needs the assumption abs(q) < 1"
        )
    wider = domain.freeing(frozenset({symbols.base}))
    return Goal(replace(wider, small=wider.small | {q}), goal.terms)


def _is_meromorphic(goal: Goal, form: Form, tied: set[int]) -> bool:
    """`tied` are q and its root."""
    plain = {goal.symbols.gen(variable) for variable in tied}
    return all(
        kind is QPRODUCTS
        or kind.variables(key, e).isdisjoint(tied)
        or (
            kind is POWERS
            and variables(e).isdisjoint(tied)
            and (is_integer_valued(goal.domain, e) or (not key.divisors() and key.numerator() in plain))
        )
        for kind, key, e in form.factors()
    )
