"""A theorem's text as plain data, which can leave a worker process. The document numbers what is in it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from certify._render import layout

OWN, SHARED = "\x0e", "\x0f"
"""Stand for the prefixes of labels: that of the theorem or lemma at hand, and that of the document."""

CITED = "\x10"
"""Stands for the lemma that a shared relation has become."""

REGULAR = rf"Lemma~\ref{{{SHARED}regular}}"
TELESCOPING = rf"Lemma~\ref{{{SHARED}telescoping}}"
PARAGRAPH = "\n\n"

_WIDEST_INLINE = 150


@dataclass(frozen=True)
class Display:
    """Formulas, the punctuation after the last, and the label of their number."""

    formulas: tuple[str, ...]
    end: str = ""
    label: str = ""


@dataclass(frozen=True)
class Shareable:
    """A relation among sums. It is proved in place, or as a lemma if another one has the same key."""

    key: str
    proved: tuple[Piece, ...]
    cited: tuple[Piece, ...]
    lemma: tuple[Piece, ...]
    lemma_proof: tuple[Piece, ...]


Piece = str | Display | Shareable


@dataclass(frozen=True)
class Entry:
    definitions: tuple[tuple[str, str], ...]
    """Those from outside the theorem: each name with its formula."""
    statement: tuple[Piece, ...]
    proof: tuple[Piece, ...]


@dataclass
class Script:
    pieces: list[Piece] = field(default_factory=list)
    _labels: Iterator[int] = field(default_factory=count)

    def say(self, *sentences: str) -> None:
        self.pieces += filter(None, sentences)

    def show(self, *formulas: str, end: str = ".", label: str = "") -> None:
        self.pieces.append(Display(formulas, end, label))

    def mention(self, *formulas: str, end: str = ".") -> None:
        """In the running text if they are small, else displayed."""
        if is_small(", ".join(formulas)):
            self.say(", ".join(map(inline, formulas)) + end)
        else:
            self.show(*formulas, end=end)

    def new_label(self) -> str:
        return f"{OWN}{next(self._labels)}"


def is_small(tex: str) -> bool:
    is_tall = r"\sum" in tex or (r"\frac" in tex and layout.width(tex) > 60)
    return layout.width(tex) <= _WIDEST_INLINE and not is_tall and not layout.ABBREVIATED.search(tex)


def inline(tex: str) -> str:
    tex = layout.ABBREVIATED.sub(lambda match: layout.bracket(match[1]), tex)
    return f"${layout.whole(tex) if layout.width(tex) <= _WIDEST_INLINE else tex}$"


def reference(label: str) -> str:
    return rf"\eqref{{{label}}}"


def sentence(text: str) -> str:
    return text[0].upper() + text[1:]
