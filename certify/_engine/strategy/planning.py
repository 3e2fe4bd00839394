"""Taking the series of a statement apart, so that each stretch has one regular form."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from certify._checker import Rejected, Unsupported
from certify._checker.algebra import Poly
from certify._checker.door import (
    Cases,
    Domain,
    Goal,
    Obstacle,
    Plan,
    Regularize,
    Rescale,
    Residues,
    Scope,
    Sealed,
    Statement,
    Term,
    Translator,
    Unfold,
    goal_of,
    planned,
    series_in,
)
from certify._engine.strategy.bases import has_plain_q_series
from certify._engine.strategy.cuts import ending_parameter, remedy_for
from certify._engine.strategy.geometry import (
    by_residue,
)
from certify._engine.strategy.obstacles import rescaling
from certify._engine.strategy.room import kept_for_the_latest, nodes_of, plainly_needs_sealing
from certify._language.syntax import Claim, Expr, Hyper, walk

T = TypeVar("T")
Split = Cases | Residues | Rescale


def regularize(statement: Statement, generalize: tuple[int, ...]) -> tuple[Regularize, Goal] | Split:
    """The rule with its goal, or a change of the statement that has to come first."""
    seal = bool(statement.symbols.inner) and not has_plain_q_series(statement)
    plans = {} if seal else _ends(statement, Regularize(generalize, {}))
    sides, scope = (statement.claim.lhs, statement.claim.rhs), Regularize(generalize, {}).scope(statement)
    series = _series(statement.claim)
    done: dict[int, tuple[Scope, list[Term]]] = {}
    while True:
        rule = Regularize(generalize, dict(sorted(plans.items())), seal)
        translator = planned(scope.domain, [] if seal else series, rule.series)
        translator.latest = done  # The rule's own steps, but only the series whose plan is new is redone.
        try:
            return rule, goal_of(scope, *(translator.value(side, scope) for side in sides))
        except Obstacle as obstacle:
            plan = plans.get(obstacle.series or 0, Plan())
            remedy = _exact_end(statement, rule, obstacle, plan) or _rescaled(statement, obstacle)
            if not isinstance(
                found := remedy or remedy_for(statement.domain, generalize, obstacle, plan), Plan
            ):
                return found
            plans[number := obstacle.series or 0] = found
            done = {n: entry for n, entry in done.items() if series[number - 1] not in walk(series[n - 1])}
        except Unsupported:  # A q-series that needs a plan cannot be sealed.
            if not (seal and statement.symbols.twins) or plainly_needs_sealing(statement.claim):
                raise
            seal, plans = False, _ends(statement, Regularize(generalize, {}))


@kept_for_the_latest
def _series(claim: Claim) -> list[Expr]:
    return series_in(claim.lhs, claim.rhs)


def unfold(goal: Goal, atom: Sealed, plan: Plan | None = None) -> tuple[Unfold, Goal] | Cases | Residues:
    """The rule with the goal that it leaves, or a split that has to come first."""
    return unfolding(goal.domain, atom, lambda rule: rule.premises(goal)[0], plan)


def unfolding(
    domain: Domain, atom: Sealed, attempt: Callable[[Unfold], T], plan: Plan | None = None
) -> tuple[Unfold, T] | Cases | Residues:
    plan = plan or Plan()
    while True:
        try:
            return Unfold(atom, plan), attempt(Unfold(atom, plan))
        except Obstacle as obstacle:
            if not isinstance(remedy := remedy_for(domain, (), obstacle, plan), Plan):
                return remedy
            plan = remedy


def _rescaled(statement: Statement, obstacle: Obstacle) -> Rescale | None:
    if obstacle.kind != "divisor":
        return None
    from certify._engine.strategy.series.shifted_scale import shifted_scale

    return shifted_scale(statement, *obstacle.subjects) or rescaling(statement, *obstacle.subjects)


def _ends(statement: Statement, rule: Regularize) -> dict[int, Plan]:
    """Choosing them beforehand spares one translation of the whole statement for each series."""
    if not any(isinstance(node, Hyper) for node in nodes_of(statement.claim)):
        return {}
    domain = rule.scope(statement).domain
    ends = {
        number: ending_parameter(domain, tops) for number, tops in _upper_parameters(statement, rule).items()
    }
    return {number: Plan(end=end) for number, end in ends.items() if end}


def _upper_parameters(statement: Statement, rule: Regularize) -> dict[int, list[Poly]]:
    scope, series = rule.scope(statement), _series(statement.claim)
    translator, found = Translator(series, {}), {}
    for number, node in enumerate(series, 1):
        with suppress(Rejected, KeyError):  # A KeyError is the index of an enclosing sum.
            if isinstance(node, Hyper):
                found[number] = [scope.as_polynomial(translator.value(top, scope), "") for top in node.upper]
    return found


def _exact_end(statement: Statement, rule: Regularize, obstacle: Obstacle, plan: Plan) -> Residues | None:
    """A series that ends at n/2 is first taken as far as n, where a lower parameter may be in the way."""
    tops = _upper_parameters(statement, rule).get(obstacle.series or 0) if plan.end else None
    return by_residue(statement.domain, tops[plan.end - 1]) if tops else None
