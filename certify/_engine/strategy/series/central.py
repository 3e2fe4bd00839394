"""Series of central binomial coefficients and harmonic numbers, reduced to those that are Euler sums."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import variables
from certify._checker.door import (
    HARMONICS,
    SEALED,
    Form,
    Goal,
    Grouping,
    Scope,
    Sealed,
    Term,
    Translator,
    growth,
)
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import form_of
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import telescoping
from certify._engine.strategy.steps import Search
from certify._language import Scope as Names
from certify._language import parse_expression
from certify._language.syntax import Sum, Variable

MAX_WEIGHT = 5
FAR = 8


def reduced(search: Search, goal: Goal, series: Sealed) -> list[Form] | None:
    """Multiples of series whose only pole is at 0, less which this one telescopes."""
    with suppress(Rejected, Failure):
        return _reduced(search, goal, series)
    return None


def _reduced(search: Search, goal: Goal, series: Sealed) -> list[Form] | None:
    symbols, k = goal.symbols, goal.symbols.index
    limits = symbols.ring(FAR), symbols.ring(100 * FAR)
    scope = Scope({}, goal.domain.over(limits[0], None))
    forms = _summand(scope, series)
    if not forms or not all(form.gammas for form in forms):
        return None
    rate = growth(scope.domain, forms[0], k).rate
    if rate.variables():
        return None
    (plain,) = _summand(scope, _series(Scope({"x": rate}, goal.domain), 1, ()))
    bare = Form(rate**0, forms[0].gammas, forms[0].powers)
    scope.as_rational([Term(bare * plain**-1)], "a term")  # It raises if the Gammas are of another kind.
    nests = max(sum(m * e for (m, _), e in form.table(HARMONICS).items()) for form in forms)
    poles = max(
        -min([-1, *(e for p, e in f.rational.factorized().factors.items() if k in variables(p))])
        for f in forms
    )
    if not 1 < nests + poles <= MAX_WEIGHT:
        return None
    basis = [
        _series(Scope({"x": rate}, goal.domain), p, orders)
        for weight in range(nests + 1)
        for orders in _partitions(weight, weight)
        for p in range(int(abs(rate.constant) == 1), nests + poles - weight + 1)
    ]
    candidates = [
        [Term(form, limits) for form in each] for each in (*(_summand(scope, b) for b in basis), forms)
    ]
    if not (found := telescoping(search, Library.of(search), goal.domain, candidates)):
        return None
    weights = {j: to_rational(symbols, c) for j, c in found.coefficients.items()}
    scale = -weights.pop(len(basis))
    return [form_of(goal.domain, basis[j]).times(c / scale) for j, c in weights.items()]


def _summand(scope: Scope, series: Sealed) -> list[Form]:
    node, symbols = series.pattern.expr, scope.symbols
    first = (
        Translator().polynomial(node.lo, Scope(series.values, scope.domain)) if isinstance(node, Sum) else 0
    )
    grouping = Grouping(Form(scope.rational(1)), series, symbols.ring.zero, 1)
    return [term.form for term in grouping.group(scope.domain, symbols.gen(symbols.index) - first)]


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for part in range(1, min(total, largest) + 1):
        yield from ((part, *rest) for rest in _partitions(total - part, part))


def _series(scope: Scope, p: int, orders: tuple[int, ...]) -> Sealed:
    factors = ["poch(1/2, j)", *(f"harmonic(j, {m})" if m > 1 else "harmonic(j)" for m in orders)]
    factors += ["x^j"] * (scope.values["x"] != scope.rational(1))
    text = f"sum({'*'.join(factors)}/(j!{'*j' * bool(p)}{f'^{p}' * (p > 1)}), j = 1..inf)"
    (term,) = Translator().value(parse_expression(text, Names([Variable("x", "complex")])), scope)
    return next(iter(term.form.table(SEALED)))
