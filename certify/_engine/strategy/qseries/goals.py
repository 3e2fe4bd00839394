"""The order in which the ways to prove a goal with q-series are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, permutations, product
from operator import itemgetter

from certify._checker.algebra import Rational
from certify._checker.door import QSERIES, Form, Goal, QSeries, regrouped
from certify._engine.strategy.bailey import by_bailey_pairs
from certify._engine.strategy.citable import Known
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.finite_forms import by_finite_forms
from certify._engine.strategy.geometry import sample_points
from certify._engine.strategy.obstacles import split_for_all
from certify._engine.strategy.qseries.basis import Basis, collected, factor, series_of
from certify._engine.strategy.qseries.citing import SUBJECTS, citations
from certify._engine.strategy.qseries.iteration import by_parameters, spare
from certify._engine.strategy.qseries.lambert import by_lambert_poles
from certify._engine.strategy.qseries.positions import evaluations
from certify._engine.strategy.qseries.relations import gauge, restated, shares_a_pole
from certify._engine.strategy.steps import Link, Search, Step
from certify._engine.strategy.theta import by_theta_theorems

STRIDES = (2, 3, 4, 5)
MAX_ATTEMPTS = 3
"""Of each way."""
MAX_DETOURS = 1

Attempt = Callable[[], Step]
Detour = tuple[tuple[int, int], Attempt]
"""With the number and the size of the series that it leaves."""


def prove_q_series(search: Search, goal: Goal, _: frozenset[int]) -> Step | None:
    """Of a goal without finite sums. None if its series cancel."""
    forms = collected(goal.domain, [term.form for term in goal.terms])
    if not series_of(forms):
        return None
    basis = Basis(search, goal.domain)
    basis.reduced(forms)
    if basis.rules:
        return search.chain(*basis.links(goal))
    if split := split_for_all(goal.domain, basis.obstacles):
        return search.apply(split, goal)
    spare(goal)
    failure = Failure("a q-series converges, but no way to its value was found", sample_points(goal.domain))
    if (key := ("no way", goal.domain, frozenset(series_of(forms)))) in search.memory:
        raise failure
    later, moves = list[Detour](), by_parameters(search, goal, forms)
    ways = (
        _by_strides(search, goal, forms),
        _by_theorems(search, goal, forms, search.lemmas, later),
        by_finite_forms(search, goal, forms),
        by_theta_theorems(search, goal, forms),
        by_lambert_poles(search, goal, forms),
        islice(moves, 1),
        _by_theorems(search, goal, forms, None, later),
        moves,
        by_bailey_pairs(search, goal, forms),
        _by_positions(search, goal, forms, later),
        _by_poles(search, goal, forms),
        _by_halves(search, goal, forms),
        _smallest_first(later),
    )
    for attempt in chain.from_iterable(islice(way, MAX_ATTEMPTS) for way in ways):
        with suppress(Failure):
            return attempt()
    search.memory[key] = True
    raise failure


def _smallest_first(detours: list[Detour]) -> Iterator[Attempt]:
    """They are known only once the other ways have been tried."""
    for _, attempt in sorted(detours[:MAX_ATTEMPTS], key=itemgetter(0)):
        yield attempt


def _by_strides(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Attempt]:
    """Where one series is like every other term of another."""
    for (one, other), stride in product(permutations(series_of(forms), 2), STRIDES):
        if _degree(one) * stride**2 == _degree(other) and not _is_like(one.ratio, other.ratio):
            tail = regrouped(QSeries(one.ratio - one.ratio, one.ratio), 0, stride)[2]
            if _is_like(tail.ratio, other.ratio):
                yield partial(search.apply, restated(one, stride), goal)


def _by_poles(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Attempt]:
    """The same for Lambert series, whose weights tell them apart."""
    t = goal.symbols.parameter
    for (one, other), stride in product(permutations(series_of(forms), 2), STRIDES):
        if not (_degree(one) or _degree(other) or shares_a_pole(one.weight, other.weight)) and shares_a_pole(
            one.weight.substitute(t, stride * goal.symbols.gen(t)), other.weight
        ):
            yield partial(search.apply, restated(one, stride), goal)


def _degree(series: QSeries) -> int:
    twin = series.ratio.symbols.twins[series.ratio.symbols.parameter]
    return sum(poly.degree(twin) * abs(e) for poly, e in series.ratio.factors.items())


def _by_halves(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Attempt]:
    """A theorem may have the terms of a theta series in pairs."""
    if any(map(_size, series_of(forms))):
        return
    links = []
    for series in series_of(forms):
        links.append(Link(restated(series, 2), goal))
        (goal,) = links[-1].rule.premises(goal)
    halved = collected(goal.domain, [term.form for term in goal.terms])
    for more, rest, count in citations(
        search, goal, halved, [*search.lemmas, *search.citable.digests(*SUBJECTS)]
    ):
        if count < len(series_of(forms)):
            yield partial(search.chain, links + more, rest)


def _by_theorems(
    search: Search, goal: Goal, forms: Sequence[Form], lemmas: Sequence[Known] | None, later: list[Detour]
) -> Iterator[Attempt]:
    """None stands for the library. A step that leaves as many series is put off."""
    lemmas = search.citable.digests(*SUBJECTS) if lemmas is None else lemmas
    for links, rest, count in citations(search, goal, forms, lemmas):
        left = series_of(collected(goal.domain, [term.form for term in rest.terms]))
        if (bulk := (count, _bulk(left)[1])) < _bulk(series_of(forms)):
            yield partial(search.chain, links, rest)
        elif _may_detour(search):
            later.append((bulk, partial(_detour(search).chain, links, rest)))


def _by_positions(
    search: Search, goal: Goal, forms: Sequence[Form], later: list[Detour]
) -> Iterator[Attempt]:
    """A step leads on if what it brings is smaller, or is like another series of the goal."""
    n, every = spare(goal), series_of(forms)

    def is_spanned(series: QSeries, others: Sequence[QSeries]) -> bool:
        return set(series_of(Basis(search, goal.domain, others).reduced([factor(series)]))) <= set(others)

    for series in sorted(every, key=_size, reverse=True):
        held = next(form for form in forms if series in form.table(QSERIES))
        others, seen = [other for other in every if other != series], [series, regrouped(series, 0, 2)[2]]
        for found in evaluations(search, goal.domain.releasing(n), series, n):
            rule, brought = found.rule(held * factor(series, -1)), series_of(found.value)
            new = [each for each in brought if not is_spanned(each, others)]
            if any(is_spanned(each, [old]) for each in new for old in seen):
                continue
            if all(_size(each) < _size(series) for each in new):
                yield partial(search.apply, rule, goal)
            elif _may_detour(search) and all(_size(each) <= _size(series) + 1 for each in new):
                later.append((_bulk([*others, *new]), partial(_detour(search).apply, rule, goal)))
            seen += new


def _is_like(ratio: Rational, other: Rational) -> bool:
    return gauge(ratio.symbols, ratio, other) is not None


def _size(series: QSeries) -> int:
    symbols = series.ratio.symbols
    twin = symbols.twins[symbols.parameter]
    return sum(
        abs(e) for part in series for poly, e in part.factors.items() if len(poly) > 1 and poly.degree(twin)
    )


def _bulk(series: Sequence[QSeries]) -> tuple[int, int]:
    return len(series), sum(map(_size, series))


def _may_detour(search: Search) -> bool:
    return int(search.memory.get("detours", 0)) < MAX_DETOURS


def _detour(search: Search) -> Search:
    return replace(search, memory=search.memory | {"detours": search.memory.get("detours", 0) + 1})
