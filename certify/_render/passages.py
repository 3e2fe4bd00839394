"""A proof as plain data, which can leave a worker process. The templates put it into words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from certify._language.syntax import Claim
from certify._records import record

Data = Mapping[str, object]
"""A template's variables: formulas, numbers, flags, passages and texts, and lists and dicts of them."""

OWN = "\x0e"
"""Stands for the prefix of the labels in the theorem or lemma at hand."""


@record
class Passage:
    """What the template of this name, less its `.tex`, makes of the data."""

    template: str
    data: Data

    def having(self, **changes: object) -> Passage:
        return Passage(self.template, {**self.data, **changes})


@record
class Shareable:
    """A relation among sums. It is proved in place, or once as a lemma if others have the same key."""

    key: str
    in_place: Passage
    lemma: Passage
    lemma_proof: Passage


@record
class Citation:
    """Another theorem. A template gets its `name` and `title`, and its `label` if the document holds it."""

    claim: Claim


class Text(tuple[Passage, ...]):
    """Passages that a template gets as one string."""


@record
class Shared:
    """A definition from outside the theorem, with a sample of each notation in it that needs a word."""

    name: str
    formula: str
    meanings: Mapping[str, str]


@record
class Entry:
    kind: str
    definitions: tuple[Shared, ...]
    statement: Passage
    proof: Text
    auxiliary: tuple[tuple[Claim, Entry], ...] = ()
    """The lemmas that its certificate states for itself."""


def rule_passage(name: str, /, **data: object) -> Passage:
    return Passage(f"rules/{name}", data)


def part(name: str, /, **data: object) -> Passage:
    """Prose that belongs to no single rule."""
    return Passage(f"parts/{name}", data)


def explained(symbols: Mapping[str, str]) -> Passage | None:
    """The sentence that says what the notation in the formulas before it means."""
    return part("meanings", symbols=symbols, is_in_proof=False) if symbols else None


def shareables(data: object) -> Iterator[Shareable]:
    match data:
        case Shareable():
            yield data
        case Passage():
            yield from shareables(data.data)
        case dict():
            yield from shareables(list(data.values()))
        case list() | tuple():
            for each in data:
                yield from shareables(each)


def reference(label: str) -> str:
    return rf"\eqref{{{label}}}"
