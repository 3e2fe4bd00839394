"""The regular forms of an expression, in each main case of the prover's own case analysis.

A case is a main one if its region is as wide as the whole domain. The others, such as n = 0, need no
formula of their own: they only decide the range in which an identity holds.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from flint import fmpz_mat

from certify._checker import Rejected
from certify._checker.algebra import Poly, linear, substitute
from certify._checker.door import (
    Cases,
    Domain,
    Form,
    Goal,
    Regularize,
    Reindex,
    Residues,
    Rule,
    Statement,
    Task,
    has_no_point,
)
from certify._engine.algebra import TooLarge
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.goals import prove_goal
from certify._engine.strategy.groups import groups_of
from certify._engine.strategy.induction import MAX_NESTING
from certify._engine.strategy.ranges import line_up, trim
from certify._engine.strategy.statements import prove_statement
from certify._engine.strategy.steps import Search, Step
from certify._engine.witness import find_witness
from certify._evaluator import check_undefined
from certify._language.syntax import Claim
from certify._records import record

from .setting import NoAnswer


@record
class Route:
    """What happened to a statement on the way to a case."""

    residues: tuple[tuple[int, int, int], ...] = ()
    """Each (n, q, r) put q n + r in the place of the variable n."""
    had_sums: bool = False
    moved_index: bool = False


@record
class Case:
    goal: Goal
    route: Route

    def restored(self, form: Form) -> Form:
        """In the statement's own variables."""
        for n, modulus, residue in reversed(self.route.residues):
            form = form.substitute(n, (self.goal.symbols.gen(n) - residue) / modulus)
        return form

    def restored_polynomial(self, poly: Poly) -> Poly:
        for n, modulus, residue in reversed(self.route.residues):
            poly = substitute(poly, n, (self.goal.symbols.gen(n) - residue) / modulus)
        return poly

    def bounds(self) -> list[Poly]:
        """Forms in the statement's own variables that are >= 0 in this case."""
        return [*map(self.restored_polynomial, boundaries(self.goal.domain))]


def with_sums(statement: Statement) -> list[Case]:
    """The cases, with sums brought to a common range where that is possible."""
    try:
        return _explore(statement, _align)
    except NoAnswer:
        refuse_undefined(statement.claim)
        raise


def summed(statement: Statement) -> list[Case]:
    """The cases with the closed terms that are left. Raises NoAnswer unless every sum telescopes."""
    return _explore(statement, _telescope)


def dimension(domain: Domain) -> int:
    """In how many independent directions the region is unbounded, up to a constant of the ring."""
    cone = frozenset((*row[:-1], 0) for row in domain.region)
    bounded = [list(row) for row in cone if not linear.satisfiable(cone | {(*row[:-1], -1)})]
    return -int(fmpz_mat(bounded).rank()) if bounded else 0


def refuse_undefined(claim: Claim) -> None:
    """That is the likely reason why an expression has no regular form, and the one that helps."""
    claim = replace(claim, rhs=claim.lhs)
    with suppress(Rejected):
        if (step := find_witness(claim)) and step["rule"] == "undefined":
            found = check_undefined(claim, step)
            place = ", ".join(f"{name} = {x}" for name, x in found.point.items() if name.isidentifier())
            raise NoAnswer(f"{found.subexpression} has no value{' at ' * bool(place)}{place}: {found.reason}")


def _align(explorer: _Explorer, goal: Goal) -> bool:
    groups = groups_of(goal)
    rule = (next(iter(line_up(goal, groups)), None) or trim(goal)) if len(groups) > 1 else None
    return bool(rule and explorer.apply(rule, goal))


def _telescope(explorer: _Explorer, goal: Goal) -> bool:
    return any(term.limits for term in goal.terms) and bool(prove_goal(explorer, goal))


def _explore(statement: Statement, advance: Callable[[_Explorer, Goal], bool]) -> list[Case]:
    """`advance` works on a goal, or returns False if that is a case as it stands."""

    def visit(_: Search, task: Task) -> Step:
        try:
            if isinstance(task, Statement):
                return prove_statement(explorer, task)
            if not advance(explorer, task):
                explorer.cases.append(Case(task, explorer.route))
        except (Rejected, TooLarge) as problem:
            raise Failure(str(problem)) from None
        return Step(Cases(task.symbols.ring.zero, ()))

    explorer = _Explorer(visit, None)
    try:
        visit(explorer, statement)
    except Failure as failure:
        raise NoAnswer(failure.reason) from None
    residues = {case.route.residues for case in explorer.cases if case.route.had_sums}
    if not residues and (explorer.failure or not explorer.cases):
        raise NoAnswer(explorer.failure or "the assumptions leave no point")
    # Beside a case with a sum, one in which the sums are empty is of no interest.
    return [case for case in explorer.cases if case.route.had_sums or case.route.residues not in residues]


class _SumIsLeft(Failure):
    pass


@dataclass
class _Explorer(Search):
    """Follows the prover's choices, but into the main cases only, and never into an induction."""

    cases: list[Case] = field(default_factory=list)
    route: Route = Route()
    failure: str | None = None

    @property
    def inductions(self) -> int:
        return MAX_NESTING

    def apply(
        self, rule: Rule, task: Task, premises: Sequence[Task] | None = None, provers: object = None
    ) -> Step:
        before, known = self.route, len(self.cases)
        failure: Failure | None = None
        for branch, premise in enumerate(rule.premises(task) if premises is None else premises):
            is_marginal = isinstance(rule, Cases) and dimension(premise.domain) < dimension(task.domain)
            if is_marginal or has_no_point(premise.domain):
                continue
            self.route = _extended(before, rule, branch, premise)
            try:
                super().apply(rule, task, [premise])
            except Failure as error:
                failure = error
                if isinstance(premise, Goal) or isinstance(error, _SumIsLeft):
                    del self.cases[known:]
                    raise _SumIsLeft(error.reason) from None
                self.failure = (
                    error.reason
                )  # The expression has no regular form here, but may have elsewhere.
            finally:
                self.route = before
        if failure and len(self.cases) == known:
            raise failure
        return Step(rule)


def _extended(route: Route, rule: Rule, branch: int, premise: Task) -> Route:
    if isinstance(rule, Residues):
        return replace(route, residues=(*route.residues, (rule.variable, rule.modulus, branch)))
    if isinstance(rule, Regularize) and isinstance(premise, Goal):
        had_sums = any(term.limits for term in premise.terms)
        return Route(route.residues, had_sums, any(plan.modulus > 1 for plan in rule.series.values()))
    return replace(route, moved_index=True) if isinstance(rule, Reindex) else route
