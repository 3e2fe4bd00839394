"""A series that converges fast, as the acceleration of a slow one whose value is known."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import islice

from certify._checker import Rejected
from certify._checker.algebra import Rational, coefficients
from certify._checker.door import Form, Goal, Limit, Scope, Subtract, Translator, instance
from certify._engine.strategy.bridge import factorized
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.series.citing import closed_form, open_summands
from certify._engine.strategy.series.limits import by_antidifference, first_rule
from certify._engine.strategy.series.seeds import BETA, SEEDS, Seed, Vector, parameters, rates
from certify._engine.strategy.series.shifting import recurrence
from certify._engine.strategy.series.summands import (
    Summand,
    summands,
    term_with_ratio,
    without_shifts,
)
from certify._engine.strategy.steps import Search, Step
from certify._language import Scope as Names
from certify._language import parse_expression
from certify._language.syntax import Expr, Name, Variable

MAX_MATCHES = 12
"""In one direction."""

Tail = tuple[Form, Rational]
"""w(k) S(k), and its value less that at k + 1 as a multiple of the summand's term."""


def by_acceleration(search: Search, goal: Goal, summand: Summand) -> Step | None:
    if (
        summand.rate.factors
        or abs(summand.rate.constant) >= 1
        or any(isinstance(rule, Limit | Subtract) for rule in search.path)
    ):
        return None
    for series in _matches(search, summand):
        search.check_time()
        with suppress(Rejected, Failure):
            if not all(_is_known(search, goal, summand, seed, values) for seed, _, values in series):
                continue
            tails = [tail for each in series if (tail := _tail(goal, summand, *each))]
            if tails and (found := summand.combination([multiplier for _, multiplier in tails])):
                weights, certificate = found
                forms = [form.times(-weight) for (form, _), weight in zip(tails, weights, strict=True)]
                known = [form for form in (*forms, summand.term.times(certificate)) if form.rational]
                return by_antidifference(search, goal, summand.series, known)
    return None


Match = tuple[Seed, Vector, dict[str, Rational]]


def _matches(search: Search, summand: Summand) -> Iterator[list[Match]]:
    """Each is a list of series that may give the summand together."""
    above, below, _ = without_shifts(*summand.parameters)
    symbols, rate = summand.domain.symbols, summand.rate.constant
    roots = [*((u, 1) for u in above), *((v, -1) for v in below)]

    def placed(seed: Seed, direction: Vector) -> Iterator[dict[str, Rational]]:
        search.check_time()
        for values in islice(parameters(seed, direction, roots), MAX_MATCHES):
            yield {name: Rational.of(symbols, x) for name, x in zip("abcde", values, strict=False)}

    if len(above) != len(below) or not above:
        return
    for seed in SEEDS:
        for direction in rates(seed).get(abs(rate), ()):
            yield from ([(seed, direction, values)] for values in placed(seed, direction))
    for own_rate, directions in rates(BETA).items():
        for direction in directions:
            for values in placed(BETA, direction):
                yield [
                    (BETA, direction, values | {"z": z})
                    for z in _arguments(summand, direction, own_rate / rate)
                ]


def _arguments(summand: Summand, direction: Vector, value: Fraction) -> Iterator[Rational]:
    """The 1/t with t^a (1 - t)^(b - a) = value, for the t of degree 1 or 2."""
    symbols, (a, b) = summand.domain.symbols, direction
    t = symbols.gen(symbols.parameter)
    equation = t**a * (1 - t) ** (b - a) * value.denominator - value.numerator
    for factor in factorized(Rational.of(symbols, equation)).factors:
        table = coefficients(factor, (symbols.parameter,))
        values = tuple(Rational.of(symbols, table.get((i,), 0)) for i in range(3))
        formulas = {1: ["-b/a"], 2: [f"(-b {sign} sqrt(b^2 - 4*a*c))/(2*a)" for sign in "+-"]}
        scope = Scope(dict(zip("abc", values, strict=True)), summand.domain)
        for formula in formulas.get(max(table)[0], ()):
            with suppress(Rejected):
                yield Translator().rational(instance(formula, "abc", (*map(Name, "abc"),)), scope)


@cache
def _series(seed: Seed) -> Expr:
    return parse_expression(
        f"sum({seed.summand}, k = 0..inf)", Names(Variable(x, "complex") for x in "abcdez")
    )


def _is_known(search: Search, goal: Goal, summand: Summand, seed: Seed, values: dict[str, Rational]) -> bool:
    """Whether the slow series has a value, or is similar to another of the goal."""
    slow = Goal(goal.domain, (*Translator().value(_series(seed), Scope(values, goal.domain)),))
    others = [each for each in summands(goal.domain, goal.terms) if each.series != summand.series]
    return all(
        any(each.relative(other.term) for other in others) or closed_form(search, slow, each)
        for each in open_summands(slow)
    )


def _tail(
    goal: Goal, summand: Summand, seed: Seed, direction: Vector, values: dict[str, Rational]
) -> Tail | None:
    symbols, rule = goal.symbols, first_rule(goal, ())
    n, k = rule.variable, symbols.index
    steps = dict(zip("abcde", direction, strict=False))
    moved = {x: value + Rational.of(symbols, steps.get(x, 0) * symbols.gen(n)) for x, value in values.items()}
    domain = goal.domain.releasing(n).where(*rule.where)
    (series,) = Translator().value(_series(seed), Scope(moved, domain))
    (own,) = summands(domain, [series])
    if not (found := recurrence(own.term.times(own.multiplier), own, n, 1, 1)) or not found[0][0]:
        return None
    (first, second), certificate = found
    if (w := term_with_ratio(-second / first, n)) is None:
        return None
    if (similar := summand.relative(w.substitute(n, symbols.gen(k)))) is None:
        return None
    first_term = own.term.times(-certificate / first).substitute(k, symbols.ring.zero)
    if any(first_term.tables):
        return None
    tail = summand.term.times(similar[1]) * series.form.substitute(n, symbols.gen(k))
    return tail, similar[1] * first_term.rational.substitute(n, symbols.gen(k))
