"""Values of series by a recurrence: in an integer variable, or in a parameter that then tends to infinity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product

from certify._checker import Rejected
from certify._checker.algebra import Rational, Substitution, slope, variables
from certify._checker.door import (
    Form,
    Goal,
    Induct,
    Limit,
    Scope,
    Term,
    Translator,
    require_dominated,
    shift_ratio,
    value_at,
)
from certify._engine.algebra import zeilberger
from certify._engine.strategy.antidifference import absorbed
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.induction import first_that_works
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import telescoping
from certify._engine.strategy.series.limits import first_rule, harmonic_helpers
from certify._engine.strategy.series.summands import Summand, term_with_ratio
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Sum

MAX_ORDER = 3
STEPS = (1, 2, -1, -2, 3, -3, 4, -4, 6, -6)


def by_induction(search: Search, goal: Goal, summand: Summand) -> Step | None:
    """None if no integer variable gives a recurrence."""

    def rules() -> Iterator[Induct]:
        held = summand.term.variables() | summand.multiplier.variables()
        for order, n in product(range(1, MAX_ORDER + 1), sorted(held & goal.symbols.integers)):
            ways = {1 if slope(form, n) > 0 else -1 for form in boundaries(goal.domain) if slope(form, n)}
            if ways and n not in tried:
                with suppress(Rejected):
                    if found := recurrence(
                        summand.term.times(summand.multiplier), summand, n, max(ways), order
                    ):
                        tried.add(n)
                        yield Induct(n, max(ways), found[0], ())

    tried = {rule.variable for rule in search.path if isinstance(rule, Induct)}
    return first_that_works(search, goal, rules())


def recurrence(
    form: Form, summand: Summand, n: int, step: int, order: int
) -> tuple[tuple[Rational, ...], Rational] | None:
    """Zeilberger's coefficients for the sum of the form, and his certificate for its term."""
    symbols = summand.domain.symbols
    ratios = shift_ratio(summand.domain, form, symbols.index), shift_ratio(summand.domain, form, n, step)
    k_ratio, n_ratio, multiplier = map(to_factored, (*ratios, form.rational))
    found = zeilberger(k_ratio, n_ratio, multiplier, symbols.index, n, step, range(order, order + 1))
    if found is None:
        return None
    return tuple(to_rational(symbols, c.factorized()) for c in found.coefficients), to_rational(
        symbols, found.certificate
    )


def by_shift(search: Search, goal: Goal, summand: Summand) -> Step | None:
    """If w(N) S(N) does not depend on N, for S with its parameters moved by N steps, S is its limit."""
    if any(isinstance(rule, Limit) and not rule.series for rule in search.path[-1:]):
        return None
    rule = first_rule(goal, ())
    n, far = rule.variable, summand.domain.releasing(rule.variable).where(*rule.where)
    for change in directions(goal, summand, n):
        search.check_time()
        with suppress(Rejected, Failure):
            moved = summand.term.times(summand.multiplier).changed(change)
            require_dominated(far, moved, n)
            found = recurrence(moved, summand, n, 1, 1)
            if found and found[0][0] and (w := term_with_ratio(-found[0][1] / found[0][0], n)):
                own = [term.form for term in summand.members]
                rest = (*(-form for form in own), *(w * form.changed(change) for form in own))
                boundary = w * moved.bare().times(-found[1] / found[0][0])
                rest += _summed(search, goal, rule, _first_terms(goal, summand, rule, boundary))
                return _constant(search, goal, replace(rule, rest=rest))
    return None


def _first_terms(goal: Goal, summand: Summand, rule: Limit, form: Form) -> list[Term]:
    """The form at the start of the series."""
    expr = summand.series[0].pattern.expr
    scope = Scope(summand.series[0].values, goal.domain.releasing(rule.variable).where(*rule.where))
    start = Translator().polynomial(expr.lo, scope) if isinstance(expr, Sum) else goal.symbols.ring.zero
    return value_at(scope.domain, absorbed(scope.domain, form), start)


def _summed(search: Search, goal: Goal, rule: Limit, terms: list[Term]) -> tuple[Form, ...]:
    """The sum of the right side of a recurrence over the first N steps, in harmonic functions."""
    symbols, domain = goal.symbols, goal.domain.releasing(rule.variable).where(*rule.where)
    k, n, zero = symbols.index, symbols.gen(rule.variable), symbols.ring.zero
    sums = [Term(term.form.substitute(rule.variable, symbols.gen(k)), (zero, n - 1)) for term in terms]
    if not sums:
        return ()
    helpers = harmonic_helpers(Goal(domain, (*sums,)))
    if (found := telescoping(search, Library.of(search), domain, [sums], helpers)) is None:
        raise Failure("the right side of a recurrence has no closed sum")
    ((scale,), (forms,)) = found.coefficients.values(), found.antidifferences.values()
    forms = [form.times(to_rational(symbols, scale) ** -1) for form in forms]
    return (*(form.substitute(k, n) for form in forms), *(-form.substitute(k, zero) for form in forms))


def _constant(search: Search, goal: Goal, rule: Limit) -> Step:
    steady, value = rule.premises(goal)
    one = rule.rest[0].rational ** 0
    closing = search.apply(rule, goal, [value]).branches[0]
    induction = Induct(rule.variable, 1, (-one, one), (rule.where[0] - 1,))
    return Step(rule, (search.plainly().apply(induction, steady), closing))


def directions(goal: Goal, summand: Summand, n: int, steps: Sequence[int] = STEPS) -> Iterator[Substitution]:
    """Along one parameter, and then along two."""
    held = frozenset().union(*map(variables, summand.term.gammas))
    free, gens = sorted(held & goal.symbols.continuous - goal.domain.bound), goal.symbols.ring.gens
    moves: list[dict[int, int]] = [{x: step} for step in steps for x in free]
    moves += [
        dict(zip(pair, both, strict=True))
        for both in product(steps[:4], repeat=2)
        for pair in combinations(free, 2)
    ]
    for move in moves:
        yield Substitution({x: gens[x] + step * gens[n] for x, step in move.items()})
