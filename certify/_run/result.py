"""What became of one theorem, and of a whole run."""

from __future__ import annotations

from dataclasses import field
from typing import Any, Literal

from certify._language import InputError, InputWarning
from certify._language.syntax import Claim, Repair, Span
from certify._records import record

Verdict = Literal["proved", "conditional", "refuted", "undefined", "unknown", "rejected"]
Lemmas = tuple[tuple[Claim, dict[str, Any]], ...]
"""Proved claims, with their certificates."""
Mode = Literal["check", "stored", "prove"]


@record
class Result:
    """Plain data, so that it can leave a worker process.

    `certificate` is the one that the checker accepted. `source` says where the certificate that was
    checked came from, and `replaces` why a stored one was passed over. `warnings` arose in the check.
    `lemmas` are those that the proof rests on, each after the ones that it cites.
    """

    file: str
    name: str
    title: str | None
    kind: Literal["show", "refute"]
    verdict: Verdict
    conditions: tuple[str, ...] = ()
    point: dict[str, str] | None = None
    idle_point: dict[str, str] = field(default_factory=dict)
    lhs: str | None = None
    rhs: str | None = None
    subexpression: str | None = None
    reason: str | None = None
    step: str | None = None
    advice: str | None = None
    seconds: float = 0.0
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    source: Literal["stored", "derived"] | None = None
    replaces: Literal["outdated", "rejected"] | None = None
    warnings: tuple[InputWarning, ...] = ()
    lemmas: Lemmas = field(default=(), repr=False)
    place: Span | None = None  # of the equation
    meanings: tuple[str, ...] = ()  # the conventions by which its LaTeX was read
    repairs: tuple[Repair, ...] = ()

    @property
    def ok(self) -> bool:
        return self.verdict == ("proved" if self.kind == "show" else "refuted")


@record
class Saved:
    """A certificate file was written: how many certificates are new, and whose were removed."""

    path: str
    count: int
    removed: tuple[str, ...]


class Log:
    """Collects what a run finds. A subclass may show it as it comes. If `strict`, a warning fails the run."""

    def __init__(self, strict: bool = False) -> None:
        self.strict = strict
        self.warnings: dict[str, InputWarning] = {}
        self.results: list[Result] = []
        self.errors: dict[str, InputError] = {}
        self.saved: list[Saved] = []

    def tick(self) -> None:
        """Time has passed."""

    def advance(self) -> None:
        """One more theorem is decided, though it may not be the next in order."""

    def result(self, result: Result) -> None:
        self.results.append(result)

    def error(self, error: InputError) -> None:
        """Keyed by its text, since one bad line can be met by many theorems and files."""
        self.errors.setdefault(str(error), error)

    def warning(self, warning: InputWarning) -> None:
        self.warnings.setdefault(str(warning), warning)

    def save(self, saved: Saved) -> None:
        self.saved.append(saved)

    @property
    def exit_status(self) -> int:
        if self.errors:
            return 2
        passed = all(result.ok for result in self.results) and not (self.strict and self.warnings)
        return 0 if passed else 1
