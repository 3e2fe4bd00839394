"""The order in which the ways to remove the integrals of a goal are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

from certify._checker import Rejected
from certify._checker.algebra import Poly, coefficients
from certify._checker.door import (
    Antiderivative,
    Cut,
    Euler,
    Form,
    Goal,
    Interval,
    Move,
    Obstacle,
    Rule,
    integrand_of,
    is_integral,
    opened,
    parts_of,
)
from certify._engine.strategy.closing import cancelled
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import NARROW, sample_points, slices
from certify._engine.strategy.integrals.bernoulli import WithBernoulliValues
from certify._engine.strategy.integrals.components import Component, Integrands
from certify._engine.strategy.integrals.equations import by_parts_without_equations
from certify._engine.strategy.integrals.gaussians import by_error_function, without_error_functions
from certify._engine.strategy.integrals.kernels import kernels
from certify._engine.strategy.integrals.pointwise import in_turn, pointwise
from certify._engine.strategy.integrals.primitives import primitives
from certify._engine.strategy.integrals.recurrences import by_recurrence
from certify._engine.strategy.integrals.reduction import Reduction
from certify._engine.strategy.integrals.symmetry import averages, joined
from certify._engine.strategy.integrals.waves import by_residues
from certify._engine.strategy.integrals.words import by_long_words, by_short_words
from certify._engine.strategy.nested.atoms import atoms_in
from certify._engine.strategy.obstacles import give_up, split_for
from certify._engine.strategy.roots import squared
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Call, walk

MAX_EULER_STEPS = 40
MAX_MOVES = 2


def prove_integrals(search: Search, goal: Goal, used: frozenset[int]) -> Step:
    """For a goal with an integral outside its sums."""
    if rule := slices(goal.domain, used, NARROW):
        return search.apply(rule, goal)
    if (roots := squared(goal))[0]:
        return search.chain(*roots)
    if not any(term.limits for term in goal.terms) and (step := cancelled(search, goal)):
        return step
    if _has_bernoulli_polynomials(goal) and not isinstance(search.prove, WithBernoulliValues):
        search = replace(search, prove=WithBernoulliValues(search.prove))
    key = (
        search.prove,
        goal.domain,
        tuple((term.form.key(), term.form.rational, term.limits) for term in goal.terms),
    )
    try:
        if key not in search.memory:  # The search may start again for the sake of a sum.
            search.memory[key] = _prove(search, goal)
        return cast(Step, search.memory[key])
    except Obstacle as obstacle:
        if split := split_for(goal.domain, obstacle):
            return search.apply(split, goal)
        raise give_up(obstacle) from None


def _has_bernoulli_polynomials(goal: Goal) -> bool:
    parts = (part for atom in atoms_in(goal) if is_integral(atom) for part in walk(atom.pattern.expr))
    return any(isinstance(part, Call) and part.function == "bernoulli" for part in parts)


def _prove(search: Search, goal: Goal) -> Step:
    intervals = dict.fromkeys(opened(goal.domain, atom)[0] for atom in atoms_in(goal) if is_integral(atom))
    every = [each for interval in intervals if (each := Integrands.of(goal, interval)).is_present]
    ways: list[Callable[[Search, Integrands], Step | None]] = [
        *(without_error_functions, _by_antiderivative, by_long_words, _by_euler, _by_cut),
        *(by_parts_without_equations, by_recurrence, by_residues, _by_joining, _by_symmetry),
        *(by_short_words, by_error_function),
    ]
    for way in ways:
        for integrands in every:
            if step := way(search, integrands):
                return step
    reason = "an integral has no antiderivative, value or recurrence of the kinds that are tried"
    raise Failure(
        reason if every else "a product of integrals is outside the supported class",
        sample_points(goal.domain),
    )


def _by_antiderivative(search: Search, integrands: Integrands) -> Step | None:
    """It removes each component that is a derivative."""
    antiderivative, rest = list[Form](), list[Form]()
    for component in integrands.components:
        found = next(_antiderivatives(search, integrands, component), None)
        antiderivative += found or []
        rest += integrands.forms(component, component.vector) if found is None else []
    if (
        integrands.components
        and not antiderivative
        and len(rest) >= sum(len(c.vector) for c in integrands.components)
    ):
        return None
    rule = Antiderivative(integrands.space.interval, tuple(antiderivative), tuple(rest))
    return search.apply(rule, integrands.goal, rule.premises(integrands.goal), {0: pointwise})


def _antiderivatives(search: Search, integrands: Integrands, component: Component) -> Iterator[list[Form]]:
    space, target = integrands.space, component.vector
    is_named = integrands.is_named(component)
    for attempt in 0, 1:
        extra = primitives(space, integrands.goal, [target]) if attempt and not is_named else []
        if attempt and not (extra or is_named):
            return
        reduction = Reduction(search, space, [target], extra, attempt)
        if (multiples := reduction.multiples(target)) is not None:
            yield integrands.forms(component, reduction.antiderivative(multiples))


def _by_euler(search: Search, integrands: Integrands) -> Step | None:
    """After these steps, the first component for which there are such is a derivative."""
    space, goal = integrands.space, integrands.goal
    if sum(isinstance(rule, Euler) for rule in search.path) > MAX_EULER_STEPS:
        return None
    for component in (each for each in integrands.components if not integrands.is_named(each)):
        if not (found := kernels(space, component.vector)):
            continue
        targets = [component.vector, *(kernel.vector for kernel in found)]
        reduction = Reduction(search, space, targets, primitives(space, goal, targets))
        multiples = reduction.multiples(component.vector, {str(i): v for i, v in enumerate(targets[1:])})
        rules: list[Rule] = []
        for name, c in (multiples or {}).items():
            if isinstance(name, str):
                rule, scale, _ = found[int(name)]
                rules.append(replace(rule, times=(component.scale * scale**-1).times(space.rational(c))))
        if rules:
            return in_turn(search, goal, rules)
    return None


def _by_cut(search: Search, integrands: Integrands) -> Step | None:
    """Euler's integrals start at the centre of an integrand that is symmetric."""
    interval, goal = integrands.space.interval, integrands.goal
    if any(isinstance(rule, Move) for rule in search.path):
        return None
    for component in integrands.components:
        for centre in () if integrands.is_named(component) else _centres(integrands, component):
            halves = Interval(interval.lo, centre), Interval(centre, interval.hi)
            if _is_centre(interval, centre) and all(half.rises(goal.domain) for half in halves):
                try:
                    return search.apply(Cut(interval, centre, tuple(integrand_of(goal, interval)[0])), goal)
                except Failure as failure:
                    if failure.final:
                        raise
                    break
    return None


def _by_joining(search: Search, integrands: Integrands) -> Step | None:
    if not any(isinstance(rule, Move | Cut) for rule in search.path):
        with suppress(Failure, Rejected):
            if rules := joined(integrands):
                return in_turn(search, integrands.goal, rules)
    return None


def _by_symmetry(search: Search, integrands: Integrands) -> Step | None:
    if sum(isinstance(rule, Move) for rule in search.path) >= MAX_MOVES:
        return None
    earlier = [rule for rule in search.path[-1:] if isinstance(rule, Move)]
    moves = (rule for each in integrands.components if not earlier for rule in averages(integrands, each))
    for rule in moves:
        with suppress(Failure, Rejected):
            return in_turn(search, integrands.goal, [rule])
    return None


def _is_centre(interval: Interval, centre: Poly) -> bool:
    ends = [end for end, _ in interval.finite()]
    return not ends or (len(ends) == 2 and sum(ends) == 2 * centre)


def _centres(integrands: Integrands, component: Component) -> Iterator[Poly]:
    space, carrier = integrands.space, next(iter(component.vector)).carrier
    phase = parts_of(space.carriers[carrier])[2]
    for poly in (phase, *space.exponents(carrier), *space.divisors(component.vector.values())):
        table, degree = coefficients(poly, (space.x,)), poly.degree(space.x)
        if degree > (poly is phase):
            centre, rest = table.get((degree - 1,), poly.ring.zero).div(table[(degree,)] * -degree)
            if not rest and space.domain.is_real(centre):
                yield centre
