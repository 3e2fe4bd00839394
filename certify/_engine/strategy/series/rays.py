"""Identities between power series and elementary functions, by `continuation`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, variables
from certify._checker.door import (
    Analytic,
    Continuation,
    Germ,
    Goal,
    PowerSeries,
    Reader,
    Rescale,
    Statement,
    has_positive_real_part,
    is_nonzero,
    singular_part,
)
from certify._engine.strategy.attempts import first_proof
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import (
    atoms_of,
    has_no_ordinary_recurrence,
    is_endless,
    nature,
    needs_sealing,
    variables_of,
)
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import spare_integers
from certify._engine.strategy.nested.recurrences import dependency
from certify._engine.strategy.nested.regions import interior
from certify._engine.strategy.nested.space import Space
from certify._engine.strategy.obstacles import split_for
from certify._engine.strategy.series.annihilators import annihilator
from certify._engine.strategy.series.origins import origins
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Call, Expr, walk

MAX_RECURRENCE = 8
MAX_COUNT = 24


def along_rays(search: Search, statement: Statement, is_early: bool) -> Step | None:
    """None if no variable will do. Early on, what may simply telescope is left alone."""
    used = frozenset().union(*(value.variables() for value in statement.values.values()))
    spares = spare_integers(statement.domain, used)

    def attempt(z: int, centre: Poly | None) -> Step | None:
        if centre is None:
            return _inverted(search, statement, z)
        rule = Continuation((z,), spares[0], centre=(centre,) * bool(centre))
        return _attempt(search, statement, rule, is_early)

    attempts = (partial(attempt, *each) for each in (origins(statement) if spares else ()))
    return first_proof(search, statement, attempts, partial(split_for, statement.domain))


def _inverted(search: Search, statement: Statement, z: int) -> Step | None:
    if any(isinstance(rule, Rescale) for rule in search.path):
        return None
    rule = Rescale(z, Rational.of(statement.symbols, statement.symbols.gen(z)) ** -1)
    return search.apply(rule, statement, provers={0: _again})


def _attempt(search: Search, statement: Statement, rule: Continuation, is_early: bool) -> Step | None:
    try:
        reader, g = rule.difference(statement)
        if is_early and _may_telescope(reader, g):
            return None
        found = tuple(_recurrence(search, each, rule.variable) for each in reader.series.values())
        rule = replace(rule, recurrences=found)
        rule.hand_out_recurrences(statement, reader)
        classes = reader.expansion(g)
    except Rejected as problem:
        if "stride" not in problem.reason or rule.stride > 1:
            raise
        return _attempt(search, statement, replace(rule, stride=2), is_early)
    rule = replace(rule, operator=annihilator(search, reader, g))
    count, *counts = [_count(reader, rule, offset, series.start) for offset, series in classes.items()] or [0]
    rule = replace(rule, count=count, counts=tuple(counts))
    if extension := _for_convergence(statement, reader, count):
        return search.apply(extension, statement, provers={0: _again})
    return replace(search, is_thorough=True).apply(rule, statement, rule.goals(reader, g))


def _count(reader: Reader, rule: Continuation, offset: Poly, start: int) -> int:
    domain, symbols = reader.scope.domain, reader.scope.symbols
    later = symbols.gen(symbols.offset)
    indicial = rule.indicial(reader.rays, offset + later).factorized()
    for count in range(start, start + MAX_COUNT):
        moved = indicial.substitute(symbols.offset, later + count)
        if all(is_nonzero(domain.where(later), poly) for poly in moved.factors):
            return count
    raise Failure("the first coefficients do not determine a solution of the differential equation")


def _for_convergence(statement: Statement, reader: Reader, count: int) -> Analytic | None:
    """At its singular point, a series and its first derivatives converge only for part of the parameters."""
    for series in reader.series.values():
        with suppress(Rejected):
            form = singular_part(series)[0] - max(count - 1, 0)
            for c in sorted(variables(form)) if not has_positive_real_part(reader.scope.domain, form) else ():
                with suppress(Rejected):
                    Analytic(c, form).premises(statement)
                    return Analytic(c, form)
    return None


def _again(search: Search, statement: Statement) -> Step:
    if step := along_rays(search, statement, False):
        return step
    raise Failure("a series is not shown to be a power series")


def _may_telescope(reader: Reader, g: Germ) -> bool:
    """Up to a factor, it is linear in series with one argument and terms without sums, and rational."""
    moments = {number for each in reader.series.values() for ((number, _),) in each.moment(0)}
    common = frozenset.intersection(*map(frozenset, g)) if g else frozenset()
    others = {number for monomial in g for number, _ in set(monomial) - common} - moments
    return (
        len({each.argument for each in reader.series.values()}) == 1
        and all(sum(e for number, e in monomial if number in moments) in (0, 1) for monomial in g)
        and not any(reader.atoms[number].rate() for number in others)
        and not any(needs_sealing(node) for each in reader.series.values() for node in walk(each.coefficient))
        and all(
            c.variables().isdisjoint(reader.scope.symbols.radicands | reader.scope.symbols.exponentials)
            for c in g.values()
        )
    )


def _has_bernoulli(expr: Expr) -> bool:
    return any(isinstance(node, Call) and node.function == "bernoulli" for node in walk(expr))


def _recurrence(search: Search, series: PowerSeries, index: int) -> tuple[Poly, ...]:
    scope = series.germs.scope
    k = scope.symbols.gen(index)
    scope = replace(scope, domain=scope.domain.releasing(index).where(k))
    shifts = [[term.form for term in series.at(k, scope)]]
    atoms = [atom for atom in atoms_of(shifts[0]) if index in variables_of(atom)]
    is_tame = not any(
        is_endless(scope.domain, atom)
        or nature(atom.pattern) != "sum"
        or has_no_ordinary_recurrence(atom.pattern)
        or _has_bernoulli(atom.pattern.expr)
        for atom in atoms
    )
    if series.doubt and not is_tame:
        raise series.doubt
    for order in range(1, MAX_RECURRENCE + 1) if is_tame else ():
        search.check_time()
        shifts.append([term.form for term in series.at(k + order, scope)])
        vectors = Space.compute(
            Library.of(search),
            interior(scope.domain),
            {index: 1},
            [form for forms in shifts for form in forms],
            lambda space: [space.vector(forms) for forms in shifts],
        )
        if found := [c.numerator() for c in dependency(Goal(scope.domain, ()), vectors)]:
            has_index = any(index in variables(c) for c in found)
            return tuple(c if has_index else c * (k + order) for c in found)
    raise Failure("no recurrence was found for the coefficients of a series")
