"""q-series that are contiguous to those of known theorems: the user's lemmas, and the library's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from certify._checker import Rejected
from certify._checker.algebra import Rational, base_power
from certify._checker.door import QSERIES, Domain, Form, Goal, QSeries, Subtract, require_regular
from certify._engine.strategy.citable import Known, claim_of
from certify._engine.strategy.qseries.basis import Basis, collected, factor, series_of
from certify._engine.strategy.qseries.binomials import Parameters, parameters
from certify._engine.strategy.qseries.matching import Shape, Values, matches, shapes_of
from certify._engine.strategy.steps import Link, Search, linked
from certify._language.syntax import Claim

SUBJECTS = ("qseries", "theta")
MAX_MATCHES = 12
MAX_INSTANCES = 6


def theta_theorem(search: Search, name: str) -> Claim | None:
    return search.citable.named("theta", name)


def citations(
    search: Search, goal: Goal, forms: Sequence[Form], lemmas: Sequence[Known]
) -> Iterator[tuple[list[Link], Goal, int]]:
    """Steps that remove a series from the goal, with what they leave and the number of its series."""
    found, known = [], search.memory.setdefault("matches", {})
    for series in series_of(forms):
        if target := parameters(series):
            for shape in (shape for lemma in lemmas for shape in shapes_of(lemma)):
                search.check_time()
                if (key := (id(shape), series)) not in known:
                    known[key] = matches(shape, target)
                found += [(distance, shape, target, values, series) for distance, values in known[key]]
    found.sort(key=lambda entry: (entry[0] + len(entry[1].zeros) + entry[1].count, len(entry[1].own.factors)))
    tried = 0
    for _, shape, target, values, series in found:
        for complete in _completed(shape, values):
            rules = _instances(search, goal, shape, _neighbours(shape, target, complete))
            with suppress(Rejected):
                if first := next(rules, None):
                    tried += 1
                    if outcome := _removed(search, goal, forms, series, first, rules):
                        yield outcome
        if tried >= MAX_MATCHES:
            return


def _completed(shape: Shape, values: Values) -> Iterator[Values]:
    """A variable that only the other series hold gets a value at which those may end."""
    q = values[shape.base]
    names = [name for name in shape.names if name not in values]
    for choice in islice(product((q**0, q, q - q), repeat=len(names)), MAX_MATCHES):
        yield values | dict(zip(names, choice, strict=True))


def _neighbours(shape: Shape, target: Parameters, values: Values) -> Iterator[Values]:
    """First one for each power of K in the weight, and then those that differ by the base."""
    yield values
    names = [name for name in sorted(values) if name != shape.base and values[name]]
    symbols, own = target.rate.symbols, shape.own.rate
    exponents = {own.symbols.names[poly.LM.index(1)]: e for poly, e in own.factors.items()}
    for name in names if not shape.own.factors else ():
        for offset in target.offsets[1:] if abs(exponents.get(name, 0)) == 1 else ():
            yield values | {name: values[name] * base_power(symbols, offset * exponents[name])}
    for e, name in product((1, -1), names):
        yield values | {name: values[name] * values[shape.base] ** e}


def _instances(
    search: Search, goal: Goal, shape: Shape, family: Iterator[Values]
) -> Iterator[tuple[Subtract, list[Form]]]:
    for place, values in enumerate(islice(family, MAX_INSTANCES)):
        rule = Subtract(
            claim_of(shape.known), tuple(sorted(values.items())), Form(Rational.of(goal.symbols, 1))
        )
        if (forms := instance_of(search, goal.domain, rule)) is not None:
            yield rule, forms
        elif not place:
            return


def instance_of(search: Search, domain: Domain, rule: Subtract) -> list[Form] | None:
    """None if the lemma does not apply at these values. The same ones come up in each detour."""
    known = search.memory.setdefault("instances", {})
    if (key := (id(rule.lemma), rule.values, domain)) not in known:
        known[key] = None
        with suppress(Rejected):
            known[key] = [term.form for term in rule.instance(domain)]
    forms: list[Form] | None = known[key]
    return forms


def _removed(
    search: Search,
    goal: Goal,
    forms: Sequence[Form],
    series: QSeries,
    first: tuple[Subtract, list[Form]],
    others: Iterator[tuple[Subtract, list[Form]]],
) -> tuple[list[Link], Goal, int] | None:
    """The series of the instances come first in the basis, so each takes away one of its own."""
    instances = [first]
    while True:
        basis, pivots = Basis(search, goal.domain), []
        for rule, own in instances:
            known, own = len(basis.members), basis.reduced(own)
            pivots.append((rule, own, basis.members[known:]))
        rest = basis.reduced(forms)
        if series in basis.rules or any(series in new for _, _, new in pivots):
            wanted = series_of(basis.reduced([factor(series)]))
            if all(any(each in new for _, _, new in pivots) for each in wanted):
                rules, rest = _eliminated(goal, pivots, wanted, rest)
                if set(wanted).isdisjoint(series_of(rest)):
                    return *_links(goal, rules, basis), len(series_of(rest))
        if (more := next(others, None)) is None:
            return None
        instances.append(more)


def _eliminated(
    goal: Goal,
    pivots: list[tuple[Subtract, list[Form], list[QSeries]]],
    wanted: list[QSeries],
    rest: list[Form],
) -> tuple[list[Subtract], list[Form]]:
    rules = []
    for rule, own, new in reversed(pivots):
        for pivot in [
            each for each in sorted(new, key=lambda each: each not in wanted) if each in series_of(rest)
        ][:1]:
            leads = [form for form in own if pivot in form.table(QSERIES)]
            while len(leads) == 1 and (held := [form for form in rest if pivot in form.table(QSERIES)]):
                rules.append(replace(rule, times=held[0] * leads[0] ** -1))
                require_regular(goal.domain, rules[-1].times)
                rest = collected(goal.domain, [*rest, *(-rules[-1].times * form for form in own)])
    return rules, rest


def _links(goal: Goal, rules: Sequence[Subtract], basis: Basis) -> tuple[list[Link], Goal]:
    links, goal = linked(goal, rules)
    more, goal = basis.links(goal)
    return links + more, goal
