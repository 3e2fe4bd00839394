"""Showing that an infinite series or product, whose terms are defined, converges."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify._checker.algebra.polynomials import slope, variables
from certify._checker.domains.obstacles import Obstacle
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.growth import growth
from certify._checker.terms.majorants import is_rough, majorant
from certify._checker.terms.multiple import converges_absolutely, inner_sum
from certify._checker.terms.scope import Scope, Terms
from certify._language.syntax import Sum

MAX_THRESHOLDS = 12


def require_convergent(
    scope: Scope, index: int, side: int, body: Callable[[Scope], Terms], is_product: bool
) -> None:
    """On one side. Each form of the summand must be summable; a product's factor must be 1 + O(1/k^2)."""
    if scope.generalization:
        raise Unsupported("a series that does not end need not be continuous in a generalized variable")
    far, terms = _beyond(scope, index, side, body)
    scope = replace(scope, domain=scope.domain.releasing(index))
    forms = [term.form for term in terms]
    if is_product:
        forms = [Form(scope.as_rational(terms, "the factor of an infinite product") - scope.rational(1))]
    for form in forms:
        outward = form.substitute(index, side * scope.symbols.gen(index))
        if form.rational and not (
            converges_absolutely(far.domain, form, [index])
            if inner_sum(form, [index])
            else _is_summable(scope, outward, index)
        ):
            raise Unsupported(
                f"{'an infinite product' if is_product else 'a series'} is not shown to converge"
            )


def require_absolutely_convergent(node: Sum, scope: Scope) -> None:
    """With all its inner sums, from a finite limit up. The bound is geometric, so it holds nearby too."""
    from certify._checker.terms.translate import Translator  # It imports this file.

    inner = Translator().within(node, scope)
    (index,) = inner.values[node.index].variables()
    far, terms = _beyond(inner, index, 1, partial(Translator().value, node.body))
    if not all(converges_absolutely(far.domain, term.form, [index]) for term in terms):
        raise Unsupported("a series is not shown to converge absolutely, on the way from 0")


def _is_summable(scope: Scope, form: Form, index: int) -> bool:
    if is_rough(form, index):
        with suppress(Unsupported):
            if growth(scope.domain, form, index).is_summable():
                return True
        return majorant(scope.domain, form, index).is_summable(scope.domain)
    return growth(scope.domain, form, index).is_summable()


def far_out(scope: Scope, index: int, side: int, body: Callable[[Scope], Terms]) -> tuple[Scope, Terms]:
    """The body beyond every place where its form changes. A linear form with the index has one sign there.

    The domain that comes back says nothing of the index, so what it shows holds wherever the series does.
    """
    return replace(scope, domain=scope.domain.releasing(index)), _beyond(scope, index, side, body)[1]


def _beyond(scope: Scope, index: int, side: int, body: Callable[[Scope], Terms]) -> tuple[Scope, Terms]:
    far, deeper = scope, set(scope.symbols.inner) - scope.domain.integers
    for _ in range(MAX_THRESHOLDS):
        try:
            terms = body(far)
        except Obstacle as obstacle:
            known = [
                p for p in obstacle.subjects if scope.domain.is_linear(p) and variables(p).isdisjoint(deeper)
            ]
            signed = [p * (1 if slope(p, index) * side > 0 else -1) - 1 for p in known if slope(p, index)]
            if all(map(far.domain.implies, signed)):
                raise
            far = replace(far, domain=far.domain.where(*signed))
        else:
            if any(term.limits for term in terms):
                break
            return replace(far, domain=far.domain.where(side * scope.symbols.gen(index))), terms
    raise Unsupported("the terms of a series have no one form far out")
