"""From a statement to goals: its equations, what to generalize, and the splits that regular forms need."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from certify._checker import Rejected, Unsupported
from certify._checker.algebra import variables
from certify._checker.door import (
    Components,
    Domain,
    Residues,
    Rule,
    Solve,
    Statement,
    ZeroOrNot,
    definition_of,
    integrals_in,
    irreducibles,
    is_nonzero,
    leading_coefficient,
)
from certify._engine.strategy.angles import by_angles
from certify._engine.strategy.contradiction import by_contradiction
from certify._engine.strategy.eliminating import elimination
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.generating import by_generating_functions
from certify._engine.strategy.geometry import slices
from certify._engine.strategy.obstacles import split_for
from certify._engine.strategy.planning import regularize
from certify._engine.strategy.qseries.claims import plain_base
from certify._engine.strategy.room import nodes_of
from certify._engine.strategy.series.power import as_power_series, as_power_series_at_last
from certify._engine.strategy.series.scales import rescaling
from certify._engine.strategy.series.taylor import by_taylor
from certify._engine.strategy.special_base import by_a_free_base
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Call, Derivative, Expr, Hyper, Infinity, Iterated, Pow, free_names, walk

MAX_ZERO_SPLITS = 4


def prove_statement(search: Search, statement: Statement) -> Step:
    domain = statement.domain
    if any(isinstance(node, Derivative) for node in nodes_of(statement.claim)):
        from certify._engine.strategy.derivatives import by_derivatives

        fixed = slices(domain, statement.symbols.integers, widest=0)
        return search.apply(fixed, statement) if fixed else by_derivatives(search, statement)
    unread = (
        split_for(domain, obstacle) for obstacle in statement.reading.obstacles if obstacle.kind == "fraction"
    )
    obvious = (
        slices(domain, statement.symbols.integers, widest=0)
        or next(filter(None, unread), None)
        or _components(domain)
        or plain_base(statement)
        or next((rule for rule, is_plain in _solutions(domain) if is_plain), None)
        or rescaling(statement)
    )
    if obvious:
        return search.apply(obvious, statement)
    if step := by_generating_functions(search, statement) or by_angles(search, statement):
        return step
    if step := by_taylor(search, statement):
        return step
    if step := as_power_series(search, statement) or by_a_free_base(search, statement):
        return step
    failures: list[Failure] = []
    for generalize in _generalizations(statement):
        try:
            planned = regularize(statement, generalize)
            if isinstance(planned, tuple):
                return search.apply(planned[0], statement, [planned[1]])
        except Rejected as problem:
            failures.append(Failure(problem.reason, needs_room=isinstance(problem, Unsupported)))
        except Failure as failure:
            if domain.equations[1:] and (step := by_contradiction(search, statement, failure.undecided)):
                return step
            if domain.equations[1:] and (rule := elimination(statement, failure.undecided)):
                return search.apply(rule, statement)
            failures.append(failure)
        else:
            return search.apply(planned, statement)  # Each case tries all generalizations again.
    if integrals_in(statement.claim.lhs, statement.claim.rhs):
        from certify._engine.strategy.integrals.statements import by_rewriting

        if step := by_rewriting(search, statement, failures):
            return step
    elif step := _with_series(search, statement, failures):
        return step
    if parity := _parity_split(search, statement):
        return search.apply(parity, statement)
    return _with_equations(search, statement, failures[-1])


def _with_series(search: Search, statement: Statement, failures: list[Failure]) -> Step | None:
    """By a differential equation, or else by the values of the series. Failures join the list."""
    if not statement.symbols.inner or statement.symbols.twins:
        return None
    own: list[Failure] = []
    try:
        if step := as_power_series_at_last(search, statement):
            return step
    except Failure as failure:
        own.append(failure)
    sides = statement.claim.lhs, statement.claim.rhs
    if not search.is_thorough and any(
        isinstance(node, Hyper | Infinity) for side in sides for node in walk(side)
    ):
        try:
            if isinstance(planned := regularize(statement, ()), tuple):
                return replace(search, is_thorough=True).apply(planned[0], statement, [planned[1]])
        except Rejected:
            pass
        except Failure as failure:
            failure.points += failures[-1].points
            failures.append(failure)
    failures += own
    return None


def _parity_split(search: Search, statement: Statement) -> Residues | None:
    """An assumption such as (-1)^n = 1 can be read once the parity of n is known."""
    done = {rule.variable for rule in search.path if isinstance(rule, Residues)}
    unread = sorted(statement.reading.unread & statement.symbols.integers - done)
    return Residues(unread[0], 2) if unread else None


def _with_equations(search: Search, statement: Statement, failure: Failure) -> Step:
    """Other ways with variables that the assumptions bind. If they fail too, the first failure stands."""
    domain = statement.domain
    if not domain.bound:
        raise failure
    rules: list[Rule] = [rule for rule, _ in islice(_solutions(domain), 1)]
    splits = sum(isinstance(rule, ZeroOrNot) for rule in search.path)
    if (
        failure.undecided is not None
        and variables(failure.undecided) & domain.bound
        and splits < MAX_ZERO_SPLITS
    ):
        rules.append(ZeroOrNot(failure.undecided))
    for rule in rules:
        try:
            return search.apply(rule, statement)
        except Failure as other:
            failure.points += other.points
    try:
        planned = regularize(statement, tuple(sorted(domain.bound)))
        if isinstance(planned, tuple):
            return search.apply(planned[0], statement, [planned[1]])
    except (Rejected, Failure):
        pass
    raise failure


def _components(domain: Domain) -> Components | None:
    for equation in domain.equations:
        factors = irreducibles(equation)
        settled = any(f in domain.equations or (domain.implies(f) and domain.implies(-f)) for f in factors)
        if not settled:
            return Components(equation, tuple(sorted(factors, key=str)))
    return None


def _solutions(domain: Domain) -> Iterator[tuple[Solve, bool]]:
    """Each way to solve an equation, and whether it brings no divisor."""
    for equation in domain.equations:
        for x in sorted(variables(equation) & domain.symbols.continuous, reverse=True):
            if equation.degree(x) == 1 and (x not in domain.reals or domain.is_real(equation)):
                coefficient = leading_coefficient(equation, x)
                if is_nonzero(domain, coefficient):
                    yield Solve(x, equation), bool(coefficient.is_ground)


def _generalizations(statement: Statement) -> list[tuple[int, ...]]:
    """Sets of integer variables to treat as complex, ending with the empty one."""
    if statement.symbols.twins:
        return [()]
    claim, domain = statement.claim, statement.domain
    nodes = [node for side in (claim.lhs, claim.rhs) for node in walk(side)]

    def used(*exprs: Expr) -> frozenset[int]:
        names = frozenset().union(*map(free_names, exprs)) & statement.values.keys()
        return frozenset().union(*(statement.values[name].variables() for name in names))

    counts = [part for node in nodes for part in _counts(node)]
    loose = used(claim.lhs, claim.rhs) & statement.symbols.integers - used(*counts)
    loose = loose.difference(*map(variables, domain.equations))
    options = [loose]
    if any(isinstance(node, Hyper | Infinity) for node in nodes):  # One of them may be what ends a series.
        options += [loose - {variable} for variable in sorted(loose)]
    return list(dict.fromkeys([*(tuple(sorted(option)) for option in options if option), ()]))


def _counts(node: Expr) -> tuple[Expr, ...]:
    """The parts of a node whose being integers matters."""
    match node:
        case Iterated(lo=lo, hi=hi):
            return lo, hi
        case Call("binomial" | "poch", (_, count)) | Pow(_, count):
            return (count,)
        case Call("gamma" | "factorial" | "sqrt" | "digamma" | "polygamma"):
            return ()
        case Call("falling", (_, count)):
            return (count,)
        case Call(_, arguments):
            definition = definition_of(node)
            if definition and definition.is_sealed:
                return tuple(
                    each for name, each in zip(definition.parameters, arguments, strict=True) if name in "nk"
                )
            return arguments
    return ()
