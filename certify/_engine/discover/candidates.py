"""The first of several guessed values that can be proved."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from certify._engine.discover.files import Equation, Proved, prove
from certify._engine.discover.setting import NoAnswer, Setting
from certify._engine.discover.validity import widest
from certify._language.syntax import Expr


def first_proved(
    setting: Setting, expr: Expr, candidates: Iterable[Expr], reason: str | None = None
) -> list[Proved]:
    """Raises NoAnswer with the `reason`, or else with why the last candidate failed."""
    last = "no value was found"
    for rhs in candidates:
        if isinstance(outcome := prove(Equation(setting, expr, rhs)), Proved):
            return [outcome]
        if outcome.point:
            with suppress(NoAnswer):
                return widest(Equation(setting, expr, rhs), setting.statement(expr), [])
        last = outcome.reason
    raise NoAnswer(reason or last)
