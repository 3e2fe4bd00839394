"""From a statement to goals: the methods for its shape, and what to generalize in its regular form."""

from __future__ import annotations

from certify._checker import Rejected, Unsupported
from certify._checker.algebra import variables
from certify._checker.door import Statement, definition_of
from certify._engine.strategy.assumptions import parity_split, with_equations
from certify._engine.strategy.contradiction import by_contradiction
from certify._engine.strategy.eliminating import elimination
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import slices
from certify._engine.strategy.methods import FIRST, LATER, applicable
from certify._engine.strategy.planning import regularize
from certify._engine.strategy.room import kept_for_the_latest, nodes_of
from certify._engine.strategy.shapes import shape_of
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Call, Claim, Expr, Hyper, Infinity, Iterated, Pow, free_names


def prove_statement(search: Search, statement: Statement) -> Step:
    if fixed := slices(statement.domain, statement.symbols.integers, widest=0):
        return search.apply(fixed, statement)
    shape = shape_of(statement)
    for method in applicable(FIRST, shape):
        if step := method(search, statement):
            return step
    if isinstance(outcome := _in_regular_form(search, statement), Step):
        return outcome
    failures: list[Failure] = []
    for method in applicable(LATER, shape):
        try:
            if step := method(search, statement, outcome):
                return step
        except Failure as other:
            failures.append(other)
    failure, *others = *failures, outcome
    failure.points += [point for other in others for point in other.points]
    if parity := parity_split(search, statement):
        return search.apply(parity, statement)
    return with_equations(search, statement, failure)


def _in_regular_form(search: Search, statement: Statement) -> Step | Failure:
    """Raises the failure of a split, since each of its cases has been tried in every way."""
    has_equations = bool(statement.domain.equations[1:])
    for generalize in _generalizations(statement):
        try:
            planned = regularize(statement, generalize)
            if isinstance(planned, tuple):
                return search.apply(planned[0], statement, [planned[1]])
        except Rejected as problem:
            last = Failure(problem.reason, needs_room=isinstance(problem, Unsupported))
        except Failure as failure:
            if has_equations and (step := by_contradiction(search, statement, failure.undecided)):
                return step
            if has_equations and (rule := elimination(statement, failure.undecided)):
                return search.apply(rule, statement)
            last = failure
        else:
            return search.apply(planned, statement)
    return last


def _generalizations(statement: Statement) -> list[tuple[int, ...]]:
    """Sets of integer variables to treat as complex, ending with the empty one."""
    if statement.symbols.twins:
        return [()]
    domain, nodes = statement.domain, nodes_of(statement.claim)

    def used(names: frozenset[str]) -> frozenset[int]:
        return frozenset().union(
            *(statement.values[name].variables() for name in names & statement.values.keys())
        )

    anywhere, in_counts = map(used, _names(statement.claim))
    loose = anywhere & statement.symbols.integers - in_counts
    loose = loose.difference(*map(variables, domain.equations))
    options = [loose]
    if any(isinstance(node, Hyper | Infinity) for node in nodes):  # One of them may be what ends a series.
        options += [loose - {variable} for variable in sorted(loose)]
    return list(dict.fromkeys([*(tuple(sorted(option)) for option in options if option), ()]))


@kept_for_the_latest
def _names(claim: Claim) -> tuple[frozenset[str], frozenset[str]]:
    """All that it holds, and those in counts."""
    counts = (free_names(part) for node in nodes_of(claim) for part in _counts(node))
    return free_names(claim.lhs) | free_names(claim.rhs), frozenset().union(*counts)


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
