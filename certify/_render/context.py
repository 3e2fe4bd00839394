"""What the reader has been told at one place in a proof."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from itertools import count
from typing import TYPE_CHECKING

from certify._checker import Inference, Rejected
from certify._checker.algebra import Poly
from certify._checker.door import Domain, Goal, Term
from certify._language.syntax import Claim
from certify._records import record
from certify._render.algebra import Printer
from certify._render.expressions import Expressions
from certify._render.glossary import Glossary
from certify._render.hints import Hints
from certify._render.passages import OWN, Data, Passage
from certify._render.terms import Terms

if TYPE_CHECKING:
    from certify._render.lemmas import Lemmas

Sides = tuple[Sequence[Term], Sequence[Term]]
Prove = Callable[[Inference, "Context"], Iterator[Passage]]

_CHOICES = {
    "sum": ["S", "U", "V", r"\Sigma"],
    "summand": ["F", "f", r"\Phi"],
    "antidifference": ["G", "g", r"\Psi"],
    "certificate": ["R", "Q", r"\Theta"],
    "closed": ["T", "W", r"\Omega"],
    "difference": ["D", r"\Delta", "E"],
    "coefficient": ["c", r"\gamma", r"\lambda"],
    "ratio": ["r", r"\rho", r"\sigma"],
    "golden ratio": [r"\varphi", r"\tau", r"\phi"],
    "last index": ["N", "M", "K"],
    "slope": ["a", r"\alpha", "p"],
    "shift": ["b", r"\beta", "q"],
    "integrand": ["f", "h", r"\varphi"],
    "rest": ["r", "h", r"\rho"],
    "derivative": ["g", "h", r"\psi"],
    "new variable": ["u", "v", "w", "y", "s", r"\xi"],
    "argument": ["x", "y", "u", r"\xi"],
    "integer": ["m", "j", "s", "t", "u", "v", "w"],
}


def goal_of(node: Inference) -> Goal:
    """Of a premise that cannot be a statement."""
    if not isinstance(node.task, Goal):
        raise TypeError(f"the rule {node.rule.name} was expected to prove a goal")
    return node.task


@record
class Series:
    """A sum of the statement, with the user's name for it if there is one."""

    term: Term
    label: str = ""
    function: str = ""


@record
class Sum:
    """A sum that the proof has named: the one of its `family` whose argument is shifted by `shift`."""

    term: Term
    label: str
    summand: str
    argument: str
    family: int
    shift: int = 0

    def at(self, index: str) -> str:
        return self.call(self.summand, index)

    def call(self, function: str, index: str) -> str:
        return f"{function}({', '.join(filter(None, [self.argument, index]))})"


@record
class Context:
    printer: Printer
    glossary: Glossary
    taken: frozenset[str]
    """The letters that have a meaning already."""
    full: bool
    hints: Hints = Hints()
    series: tuple[Series, ...] = ()
    sums: tuple[Sum, ...] = ()
    variable: int | None = None
    """The argument of the named sums."""
    families: int = 0
    coefficients: int = 0
    """How many of each have been named."""
    equation: str = ""
    """Refers to the equation to be proved, unless that is the claim. The goal is left minus right."""
    sides: Sides | None = None
    reduced: bool = False
    """Whether that equation has everything on its left side."""
    shown: str = ""
    """That equation, if it has been displayed as a goal."""
    is_scaled: bool = False
    """Whether the goal is no longer the difference of its sides, but a multiple of that."""
    is_rewritten: bool = False
    """Whether the reader has put something into it, and so has terms that the goal has collected."""
    is_changed: bool = False
    """Whether a rule has rewritten the statement, so that the reader has not seen its sides."""
    is_trimmed: bool = False
    """Whether the statement's series have terms beyond the ranges of their sums."""
    case: tuple[int, ...] = ()
    stated: tuple[str, ...] = ()
    """The conditions of the case that has just been opened."""
    is_start: bool = True
    """Whether nothing has been said yet."""
    spares: frozenset[int] = frozenset()
    """The certificate's own integer variables, as long as the reader has no meaning for them."""
    declared: tuple[int, ...] = ()
    """Those of them that a rule has added to the statement's variables."""
    recalled: frozenset[str] = frozenset()
    """The assumed formulas that have been stated on the way here."""
    known: Mapping[Claim, str] = field(default_factory=dict)
    """The labels of the library's theorems that the proof has opened with."""
    lemmas: Lemmas | None = None
    labels: Iterator[int] = field(default_factory=count, compare=False)

    @property
    def terms(self) -> Terms:
        return Terms(self.printer, self.glossary, self.hints)

    @property
    def expressions(self) -> Expressions:
        names = ((self.printer.symbols.names[v], self.printer.names[v]) for v in self.declared)
        return replace(self.glossary.expressions, renamed=tuple(names))

    @property
    def subject(self) -> Data:
        return {"equation": self.equation, "is_reduced": self.reduced, "is_scaled": self.is_scaled}

    def new_label(self) -> str:
        return f"{OWN}{next(self.labels)}"

    def letter(self, role: str) -> str:
        choices = _CHOICES[role]
        free = next((tex for tex in choices if tex not in self.taken), None)
        while free is None or free in self.taken:
            free = rf"\tilde{{{free or choices[0]}}}"
        return free

    def renamed(self, variable: int, name: str) -> Context:
        return replace(self, printer=self.printer.renamed(variable, name), taken=self.taken | {name})

    def afresh(self) -> Context:
        """For an equation that is proved on the way."""
        told = replace(self, series=(), sums=(), stated=(), sides=None, shown="", is_start=False)
        return replace(told, reduced=False, is_scaled=False, is_rewritten=False, is_changed=False)

    def naming(self, variable: int, role: str) -> Context:
        """A variable that a rule has released gets a letter of its own."""
        return replace(self.renamed(variable, self.letter(role)), spares=self.spares - {variable})

    def declaring(self, variable: int) -> Context:
        return replace(self.naming(variable, "integer"), declared=(*self.declared, variable))

    def substitute(self, domain: Domain, variable: int, value: Poly) -> Context:
        def changed(terms: Iterable[Term]) -> Sequence[Term]:
            return Goal(domain, tuple(terms)).substitute(variable, value).terms

        context = replace(self, hints=self.hints.substitute(variable, value), sums=(), series=(), sides=None)
        try:
            series = [
                replace(each, term=terms[0])
                for each in self.series
                if len(terms := changed([each.term])) == 1 and terms[0].limits
            ]
            sides = self.sides and (changed(self.sides[0]), changed(self.sides[1]))
        except Rejected:  # They only serve to word things better.
            return context
        return replace(context, series=tuple(series), sides=sides)
