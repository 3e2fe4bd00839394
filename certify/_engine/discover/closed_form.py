"""A closed form: by Gosper's algorithm, or from a recurrence by Petkovšek's."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify._checker.door import Statement
from certify._engine.offers import keeping_offers
from certify._engine.strategy.bases import likely_base
from certify._engine.strategy.geometry import is_thin
from certify._language import expand
from certify._language.syntax import Expr, Number, free_names
from certify._records import record

from . import values
from .cases import with_sums
from .files import Equation, Proved, prove
from .guesses import Guess, Guesser
from .identities import Found, Identity
from .kinds import is_basic, is_basic_or_analytic, is_nested
from .nested.closed_form import nested_closed_form
from .recurrence import find_recurrence
from .rescaling import in_any_scale
from .right_sides import by_residue, with_boundary_terms
from .setting import ZERO, NoAnswer, Setting, within_limits
from .validity import Point, covered, far_points, widest

SECONDS = 6
"""For nested sums as the answer to a hypergeometric one, whose recurrence would otherwise be lost."""


@record
class NoClosedForm:
    """`impossible`: for large values of `variable`, the sum is no combination of hypergeometric terms."""

    impossible: bool
    variable: str
    recurrence: Found
    parameters: tuple[str, ...]
    """The real and complex variables. Special values of them, such as integers, may still have one."""

    @property
    def message(self) -> str:
        if not self.impossible:
            return "no closed form was found"
        generic = f" for generic non-integer {', '.join(self.parameters)}" if self.parameters else ""
        return f"no hypergeometric closed form exists{generic}"


@within_limits()
@keeping_offers()
def find_closed_form(setting: Setting, expr: Expr) -> Found | NoClosedForm:
    """Raises NoAnswer if there is not even a recurrence."""
    guessers: list[Guesser] = []

    def find(scaled: Setting, exprs: Sequence[Expr]) -> list[Identity]:
        guessers.extend(Guesser(scaled, exprs[0], name) for name in setting.integers_in(expr))
        return [Identity(tuple(_in_any_base(scaled, exprs[0], guessers)))]

    try:
        return Found.of("closed_form", in_any_scale(setting, [expr], find))
    except NoAnswer as error:
        problem = error
    parameters = free_names(expand(expr, setting.scope)).difference(setting.integers_in(expr))
    for guesser in guessers:
        with suppress(NoAnswer):
            recurrence = find_recurrence(setting, expr, guesser.name)
            return NoClosedForm(guesser.is_impossible, guesser.name, recurrence, tuple(sorted(parameters)))
    names = " or ".join(guesser.name for guesser in guessers)
    raise NoAnswer(f"{problem}; no recurrence in {names} was found either") if names else problem


def _in_any_base(setting: Setting, expr: Expr, guessers: Sequence[Guesser]) -> list[Proved]:
    try:
        return _cases(setting, expr, guessers)
    except NoAnswer:
        if not is_basic(setting, [expr]) and (base := likely_base(setting.claim(expr))):
            with suppress(NoAnswer), within_limits():
                return values.in_a_base(setting, expr, base)
        raise


@within_limits()
def _cases(setting: Setting, expr: Expr, guessers: Sequence[Guesser]) -> list[Proved]:
    if is_basic_or_analytic(setting, [expr]):
        return values.closed_form(setting, expr)
    is_beyond = is_nested(setting, expr)  # Whatever is outside the class shows here, with its reason.
    if cases := _without_upper_bounds(setting, expr):
        return cases
    if is_beyond:
        return nested_closed_form(setting, expr)
    try:
        with within_limits():
            return _solve(setting, expr, guessers)
    except NoAnswer:
        if any(guesser.has_a_first_order_factor for guesser in guessers):
            with suppress(NoAnswer), within_limits():
                return nested_closed_form(replace(setting, deadline=time.monotonic() + SECONDS), expr)
        raise


def _without_upper_bounds(setting: Setting, expr: Expr) -> list[Proved]:
    """For 0 <= n <= 10 the prover would list the values, where a formula for all n may do."""
    kept = tuple(
        each
        for each in setting.assumptions
        if not (isinstance(each.rhs, Number) and each.comparison in ("<", "<=") and each.rhs != ZERO)
    )
    if kept == setting.assumptions or not is_thin(setting.statement(expr).domain):
        return []
    with suppress(NoAnswer):
        if isinstance(found := find_closed_form(replace(setting, assumptions=kept), expr), Found):
            equations = [
                Equation(replace(case.setting, assumptions=setting.assumptions), case.lhs, case.rhs)
                for case in found.identities[0].cases
            ]
            return [outcome for outcome in map(prove, equations) if isinstance(outcome, Proved)]
    return []


def _solve(setting: Setting, expr: Expr, guessers: Sequence[Guesser]) -> list[Proved]:
    """The plainest answer for the whole domain; or else answers that together cover its main cases."""
    with suppress(NoAnswer):
        return with_boundary_terms(setting, expr, guessers[0].name if guessers else "", everywhere=False)
    answers: list[list[Proved]] = []
    narrower: list[Guess] = []
    for found in _candidates(setting, expr, guessers):
        if not isinstance(found, Guess):
            if all(_is_unconditional(case.setting) for case in found):
                return found
            answers.append(found)
            if theorems := _covering(setting.statement(expr), answers):
                return theorems
        elif len(guessers) == 1:
            with suppress(NoAnswer):
                answers.append(widest(Equation(setting, expr, found.rhs), found.statement, found.bounds))
                if theorems := _covering(setting.statement(expr), answers):
                    return theorems
        elif all(found.rhs != other.rhs for other in narrower):
            if isinstance(outcome := prove(Equation(setting, expr, found.rhs)), Proved):
                return [outcome]
            narrower.append(found)
    for guess in sorted(narrower, key=lambda guess: guess.rhs == ZERO):
        with suppress(NoAnswer):
            answers.append(widest(Equation(setting, expr, guess.rhs), guess.statement, guess.bounds))
            if theorems := _covering(setting.statement(expr), answers):
                return theorems
    raise NoAnswer("the sum does not telescope" + ("" if guessers else ", and has no integer variable"))


def _candidates(setting: Setting, expr: Expr, guessers: Sequence[Guesser]) -> Iterator[Guess | list[Proved]]:
    """Over the rationals; then by residues, which come with their proofs; then with square roots."""
    for guesser in guessers:
        yield from guesser.guesses(with_roots=False)
    for guesser in () if setting.own_variables else guessers:
        if residues := guesser.residues():
            with suppress(NoAnswer):
                yield by_residue(
                    setting, expr, *residues, partial(_solve_in_class, expr, guesser.name, residues[0])
                )
    for guesser in guessers:
        yield from guesser.guesses(with_roots=True)


def _solve_in_class(
    expr: Expr, own: str, name: str, part: Setting, quotient: str, inside: Expr
) -> list[Proved]:
    return _solve(part, expr, [Guesser(part, inside, quotient if name == own else own)])


def _covering(statement: Statement, answers: Sequence[list[Proved]]) -> list[Proved] | None:
    """A formula for a corner of the domain, say where the sum is empty, is no answer by itself."""
    if all(_is_unconditional(theorem.setting) for theorem in answers[-1]):
        return answers[-1]
    names = [statement.symbols.names[v] for v in sorted(statement.symbols.integers)]
    left, chosen = far_points(statement, with_sums(statement)), list[Proved]()
    options = [(answer, set[Point]().union(*(covered(t, names, left) for t in answer))) for answer in answers]
    while left or not chosen:
        answer, points = max(options, key=lambda o: (len(o[1] & left), -len(o[0][0].setting.conditions)))
        if left and not points & left:
            return None
        left, chosen = left - points, chosen + answer
    return sorted(chosen, key=lambda theorem: theorem.rhs == ZERO)


def _is_unconditional(setting: Setting) -> bool:
    """Its only conditions are those that choose a residue."""
    return len(setting.conditions) == len(setting.own_variables)
