"""The equations of a scanned paper, and the definitions among them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from certify._language import InputError, Scope
from certify._language.latex.displays import Display
from certify._language.latex.heads import Head
from certify._language.latex.paper import Paper
from certify._language.latex.statements import Link
from certify._language.syntax import Span


@dataclass(eq=False)
class Entry:
    """One `=` of the paper, or one equation that could not be cut up. `reference` is its `\\eqref`."""

    label: str
    name: str
    span: Span
    position: int
    reference: str | None = None
    link: Link | None = None
    display: Display | None = None
    head: Head | None = None  # if it is a definition
    skipped: InputError | None = None
    remark: str | None = None


@dataclass
class Survey:
    paper: Paper
    entries: list[Entry] = field(default_factory=list)
    definitions: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))
    settings: set[str] = field(default_factory=set)  # variables that an equation gives a value
    variables: set[str] = field(default_factory=set)  # letters that stand alone somewhere

    def definition_for(self, name: str, user: Entry) -> Entry | None:
        """The last one before `user`; or else the next, as in "..., where P(x) = ..."."""
        found = [entry for entry in self.definitions.get(name, ()) if entry is not user]
        earlier = [entry for entry in found if entry.position < user.position]
        return earlier[-1] if earlier else found[0] if found else None

    def scope(self) -> Scope:
        scope = Scope()
        scope.papers.append(self.paper)
        return scope
