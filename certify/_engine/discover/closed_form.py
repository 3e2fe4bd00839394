"""A closed form: by Gosper's algorithm, or from a recurrence by Petkovšek's."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from certify._checker.door import Statement
from certify._engine.strategy.bases import likely_base
from certify._engine.strategy.geometry import is_thin
from certify._language import expand
from certify._language.syntax import Expr, Number, free_names, substitute

from .analytic.identities import converging, evaluated, is_analytic, solved
from .basic import is_basic
from .cases import with_sums
from .files import Equation, Proved, file_text, prove
from .guesses import Guess, Guesser
from .nested.closed_form import nested_closed_form
from .nested.suggestions import is_nested
from .recurrence import Found, find_recurrence
from .right_sides import (
    Identity,
    by_residue,
    with_boundary_terms,
)
from .setting import ZERO, NoAnswer, Setting, names_in_limits, within_limits
from .validity import Point, covered, far_points, widest

SECONDS = 6
"""For nested sums as the answer to a hypergeometric one, whose recurrence would otherwise be lost."""


@dataclass(frozen=True)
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
def find_closed_form(setting: Setting, expr: Expr) -> Found | NoClosedForm:
    """Raises NoAnswer if there is not even a recurrence."""
    if is_basic(setting, [expr]):
        return _of_basic(setting, expr)
    if not (base := likely_base(setting.claim(expr))):
        return _of_ordinary(setting, expr)
    outcome: Found | NoClosedForm | NoAnswer
    try:
        outcome = _of_ordinary(setting, expr)
    except NoAnswer as problem:
        outcome = problem
    if not isinstance(outcome, Found):
        from .basic.identities import in_a_base

        with suppress(NoAnswer), within_limits():
            return _found(in_a_base(setting, expr, base))
    if isinstance(outcome, NoAnswer):
        raise outcome
    return outcome


@within_limits()
def _of_ordinary(setting: Setting, expr: Expr) -> Found | NoClosedForm:
    if is_analytic(setting, expr):
        return _of_analytic(setting, expr)
    is_beyond = is_nested(setting, expr)  # Whatever is outside the class shows here, with its reason.
    if cases := _without_upper_bounds(setting, expr):
        return _found(cases)
    expanded = expand(expr, setting.scope)
    integers = [
        name for name in sorted(free_names(expanded)) if setting.scope.declared[name].domain == "integer"
    ]
    integers.sort(key=lambda name: name not in names_in_limits(expanded))
    guessers = [Guesser(setting, expr, name) for name in integers]
    try:
        with within_limits():
            return _found(nested_closed_form(setting, expr) if is_beyond else _solve(setting, expr, guessers))
    except NoAnswer as error:
        problem = error
    if not is_beyond and any(guesser.has_a_first_order_factor for guesser in guessers):
        with suppress(NoAnswer), within_limits():
            return _found(nested_closed_form(replace(setting, deadline=time.monotonic() + SECONDS), expr))
    parameters = tuple(sorted(free_names(expanded).difference(integers)))
    for guesser in guessers:
        try:
            recurrence = find_recurrence(setting, expr, guesser.name)
        except NoAnswer as error:
            problem = NoAnswer(f"{error}; no recurrence in {guesser.name} was found either")
        else:
            return NoClosedForm(guesser.is_impossible, guesser.name, recurrence, parameters)
    raise problem


def _of_analytic(setting: Setting, expr: Expr) -> Found | NoClosedForm:
    with within_limits():
        narrowed = converging(setting, [expr])
    try:
        with within_limits():
            return _found(evaluated(narrowed, expr))
    except NoAnswer:
        names = sorted(free_names(expand(expr, setting.scope)))
        integers = [name for name in names if setting.scope.declared[name].domain == "integer"]
        for name in integers:
            with suppress(NoAnswer), within_limits():
                return _found(solved(narrowed, expr, name))
        for name in integers:
            with suppress(NoAnswer):
                return NoClosedForm(False, name, find_recurrence(setting, expr, name), ())
        raise


def _of_basic(setting: Setting, expr: Expr) -> Found | NoClosedForm:
    from .basic.identities import closed_form, integers_of

    try:
        return _found(closed_form(setting, expr))
    except NoAnswer:
        for name in integers_of(setting, expr):
            with suppress(NoAnswer):
                return NoClosedForm(False, name, find_recurrence(setting, expr, name), ())
        raise


def _found(cases: list[Proved]) -> Found:
    return Found(file_text("closed_form", [cases]), (Identity(tuple(cases)),))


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
        return with_boundary_terms(setting, expr, guessers[0].name if guessers else None, everywhere=False)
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
                    setting, expr, *residues, partial(_solve_in_class, expr, guesser, residues[0])
                )
    for guesser in guessers:
        yield from guesser.guesses(with_roots=True)


def _solve_in_class(expr: Expr, guesser: Guesser, name: str, part: Setting, quotient: str) -> list[Proved]:
    in_quotient = substitute(guesser.expr, {name: part.conditions[-1].rhs})
    return _solve(
        part, expr, [Guesser(part, in_quotient, quotient if name == guesser.name else guesser.name)]
    )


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
