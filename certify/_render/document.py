"""Entries become one document: shared relations turn into lemmas, and everything gets its number."""

from __future__ import annotations

import hashlib
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from certify._language.syntax import Claim
from certify._render import layout
from certify._render.script import CITED, OWN, SHARED, Display, Entry, Piece, Shareable
from certify._render.text import escape, label_for, listed

_WIDEST_PLAIN_DISPLAY = 250
_INDENT_AND_GAP = 35
_WIDEST_MEASURED = 2 * layout.LINE
_LONGEST_IN_PLACE = 6 * layout.LINE
_BREAKS_IN_A_PARAGRAPH = 300
"""TeX holds a whole paragraph in its fixed memory."""


@dataclass(frozen=True)
class Item:
    """What a template sees. All of it is LaTeX; docs/render.md describes the fields."""

    kind: str
    statement: str
    proof: str = ""
    label: str = ""
    name: str = ""
    title: str = ""


@dataclass
class Section:
    title: str
    entries: list[Item] = field(default_factory=list)


class Document:
    def __init__(self, entries: Sequence[tuple[Claim, Entry]]) -> None:
        """The labels' prefix depends on the contents, so that a paper can input several fragments."""
        digest = hashlib.sha256(repr([(claim.name, entry) for claim, entry in entries]).encode()).hexdigest()
        self.prefix = f"certify:{digest[:6]}:"
        self.sections: list[Section] = []
        self.appendix: list[str] = []
        self.lemmas: set[str] = set()
        self._uses = Counter(p.key for _, entry in entries for p in entry.proof if isinstance(p, Shareable))
        self._shared: dict[str, str] = {}
        self._large: dict[str, str] = {}
        self._defined: dict[str, str] = {}
        self._labels: Counter[str] = Counter()
        self._texts = 0
        file = None
        for claim, entry in entries:
            if claim.span.file != file:
                file = claim.span.file
                self.sections.append(Section(escape(Path(file).name.removesuffix(".id"))))
            self._add(claim, entry, self.sections[-1].entries)

    def _add(self, claim: Claim, entry: Entry, items: list[Item]) -> None:
        if any(self._defined.get(name, tex) != tex for name, tex in entry.definitions):
            self._defined.clear()  # Other definitions may rest on the one that has changed.
        if new := [(name, tex) for name, tex in entry.definitions if self._defined.get(name) != tex]:
            self._defined.update(new)
            items.append(Item("definition", self._text([Display(tuple(tex for _, tex in new), ".")])))
        proof: list[Piece] = []
        for piece in entry.proof:
            if not isinstance(piece, Shareable):
                proof.append(piece)
            elif self._uses[piece.key] == 1:
                proof += piece.proved
            else:
                if piece.key not in self._shared:
                    label = self._shared[piece.key] = f"{self.prefix}lemma{len(self._shared) + 1}"
                    items.append(Item("lemma", *self._with_proof(piece.lemma, piece.lemma_proof), label))
                lemma = rf"Lemma~\ref{{{self._shared[piece.key]}}}"
                proof += [p.replace(CITED, lemma) if isinstance(p, str) else p for p in piece.cited]
        label = f"certify:{label_for(claim.name)}"
        self._labels[label] += 1
        label += f":{self._labels[label]}" * (self._labels[label] > 1)
        texts = self._with_proof(entry.statement, proof)
        kind = "theorem" if claim.kind == "show" else "counterexample"
        items.append(Item(kind, *texts, label, escape(claim.name), escape(claim.title or "")))

    def _with_proof(self, statement: Sequence[Piece], proof: Sequence[Piece]) -> tuple[str, str]:
        first, _, second = self._text([*statement, "\0", *proof]).partition("\0")
        return first.strip(), second.strip()

    def _text(self, pieces: Sequence[Piece]) -> str:
        prose = " ".join(piece for piece in pieces if isinstance(piece, str))
        self.lemmas.update(re.findall(f"{SHARED}(\\w+)", prose))
        names: dict[str, str] = {}
        parts = [
            self._display(piece, f"{{{piece.label}}}" in prose, names)
            if isinstance(piece, Display)
            else piece
            for piece in pieces
            if not isinstance(piece, Shareable)
        ]
        self._texts += 1
        text = " ".join(parts).replace(OWN, f"{self.prefix}{self._texts}.").replace(SHARED, self.prefix)
        return _wrapped(layout.with_breaks(text))

    def _display(self, display: Display, is_cited: bool, names: dict[str, str]) -> str:
        """Long polynomials get names, which are explained right below or in the appendix."""
        nearby: list[str] = []
        far: list[str] = []

        def name(match: re.Match[str]) -> str:
            if (poly := match[1]) not in names:
                if layout.width(poly) <= _LONGEST_IN_PLACE:
                    names[poly] = rf"\mathcal{{P}}_{{{sum('{P}' in n for n in names.values()) + 1}}}"
                    nearby.append(layout.related(names[poly], poly))
                else:
                    names[poly] = self._in_appendix(poly)
                    far.append(rf"${names[poly]}$ (page~\pageref{{{self._large_label(poly)}}})")
            return f" {names[poly]} "

        formulas = [layout.ABBREVIATED.sub(name, formula) for formula in display.formulas]
        label = display.label if is_cited else ""
        text = _typeset(formulas, "," if nearby or far else display.end, label)
        text += f"where{_typeset(nearby, ',' if far else display.end or ',')}" if nearby else ""
        if far:
            text += f"with {listed(far)} from the appendix{display.end or ','}"
        return text

    def _large_label(self, poly: str) -> str:
        return f"{self.prefix}polynomial{list(self._large).index(poly) + 1}"

    def _in_appendix(self, poly: str) -> str:
        if poly not in self._large:
            self._large[poly] = rf"\mathcal{{Q}}_{{{len(self._large) + 1}}}"
            labelled = rf"{self._large[poly]}\label{{{self._large_label(poly)}}}"
            formula = _typeset([layout.related(labelled, poly)], ".")
            self.appendix.append(_wrapped(layout.with_breaks(formula)).strip())
        return self._large[poly]


def _typeset(formulas: Sequence[str], end: str, label: str = "") -> str:
    """Formulas share a row while they fit. What is surely short is an ordinary display."""
    rows: list[str] = []
    room = layout.LINE if layout.width(",".join(formulas)) < layout.LINE else layout.LINE - _INDENT_AND_GAP
    for formula in [*(formula + "," for formula in formulas[:-1]), formulas[-1] + end]:
        if rows and layout.width(rows[-1] + formula) < room:
            rows[-1] += rf" \certifyand {formula}"
        else:
            rows.append(formula)
    body = "\n\\certifynext ".join(map(_in_paragraphs, rows))
    if layout.width(body) <= _WIDEST_PLAIN_DISPLAY:
        body = layout.whole(body).replace(r"\certifyand", r"\qquad")
        if r"\certifydigits" not in body:
            numbered = f"\n\\begin{{equation}}\\label{{{label}}}\n{body}\n\\end{{equation}}\n"
            return numbered if label else f"\n\\[ {body} \\]\n"
    macro = "certifydisplay" if layout.width(body) <= _WIDEST_MEASURED else "certifylines"
    return f"\n\\{macro}{{{label}}}{{{body}}}\n"


def _in_paragraphs(row: str) -> str:
    pieces = row.split(layout.BREAK)
    return pieces[0] + "".join(
        (r"\certifymore " if i % _BREAKS_IN_A_PARAGRAPH == 0 else layout.BREAK) + piece
        for i, piece in enumerate(pieces[1:], 1)
    )


def _wrapped(text: str) -> str:
    lines: Iterable[str] = (re.sub(" +", " ", line).strip(" ") for line in text.split("\n"))
    filled = (textwrap.fill(line, 100, break_long_words=False, break_on_hyphens=False) for line in lines)
    return re.sub("\n{3,}", "\n\n", "\n".join(filled))
