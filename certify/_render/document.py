"""Entries become one document: shared relations turn into lemmas, and everything gets its number."""

from __future__ import annotations

import hashlib
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from certify._language.syntax import Claim
from certify._records import record
from certify._render import layout
from certify._render.markup import DISPLAY, NEXT, SHARED
from certify._render.passages import (
    OWN,
    Citation,
    Entry,
    Passage,
    Shareable,
    Text,
    explained,
    part,
    shareables,
)
from certify._render.template import Templates
from certify._render.text import escape, label_for
from certify._version import VERSION

_WIDEST_PLAIN_DISPLAY = 250
_INDENT_AND_GAP = 35
_WIDEST_MEASURED = 2 * layout.LINE
_LONGEST_IN_PLACE = 6 * layout.LINE
_BREAKS_IN_A_PARAGRAPH = 300
"""TeX holds a whole paragraph in its fixed memory."""
_NO_PROOF = Text()


@record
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
    def __init__(self, entries: Sequence[tuple[Claim, Entry]], templates: Templates) -> None:
        """The labels' prefix depends on the contents, so that a paper can input several fragments."""
        digest = hashlib.sha256(repr([(claim.name, entry) for claim, entry in entries]).encode()).hexdigest()
        self.prefix = f"certify:{digest[:6]}:"
        self._templates = templates
        self._sections: list[Section] = []
        self._appendix: list[str] = []
        self._cited: set[str] = set()
        self._uses = Counter(each.key for _, entry in entries for each in shareables(_proofs(entry)))
        self._shared: dict[str, str] = {}
        self._large: dict[str, str] = {}
        self._defined: dict[str, str] = {}
        self._labels = list(zip((claim for claim, _ in entries), _labels(entries), strict=True))
        self._auxiliary: list[tuple[Claim, str]] = []
        self._texts = 0
        file = None
        for (claim, entry), (_, label) in zip(entries, self._labels, strict=True):
            if claim.home != file:
                file = claim.home
                self._sections.append(
                    Section(escape(Path(file).name.removesuffix(".id").removesuffix(".tex")))
                )
            self._add(claim, entry, label)

    def latex(self, title: str) -> str:
        return self._templates.document(
            {
                "title": escape(title),
                "version": VERSION,
                "prefix": self.prefix,
                "sections": [asdict(section) for section in self._sections],
                "appendix": self._appendix,
                "cited": sorted(self._cited),
                "uses_telescoping": "telescoping" in self._cited,
                "uses_regular_terms": bool(self._cited & {"regular", "telescoping", "factors", "qterms"}),
            }
        )

    def _add(self, claim: Claim, entry: Entry, label: str) -> None:
        items = self._sections[-1].entries
        if any(self._defined.get(let.name, let.formula) != let.formula for let in entry.definitions):
            self._defined.clear()  # Other definitions may rest on the one that has changed.
        if new := [let for let in entry.definitions if let.name not in self._defined]:
            self._defined.update({let.name: let.formula for let in new})
            meanings = explained({key: sample for let in new for key, sample in let.meanings.items()})
            passage = part("definitions", definitions=[let.formula for let in new], meanings=meanings)
            items.append(Item("definition", *self._written(passage)))
        self._add_auxiliary(entry)
        texts = self._written(entry.statement, entry.proof)
        items.append(Item(entry.kind, *texts, label, escape(claim.name), escape(claim.title or "")))

    def _add_auxiliary(self, entry: Entry) -> None:
        for claim, lemma in entry.auxiliary:
            self._add_auxiliary(lemma)
            self._auxiliary.append((claim, label := f"{self.prefix}auxiliary{len(self._auxiliary) + 1}"))
            texts = self._written(lemma.statement, lemma.proof)
            self._sections[-1].entries.append(Item("lemma", *texts, label))

    def _worded(self, data: object) -> object:
        """The data with each passage in it as the string that its template makes of it."""
        match data:
            case Passage(template, variables):
                return self._templates.passage(template, {k: self._worded(v) for k, v in variables.items()})
            case Citation(claim):
                label = next((label for other, label in self._labels if other == claim), "")
                own = next((label for other, label in self._auxiliary[::-1] if other == claim), "")
                title = escape(claim.title or "")
                return {
                    "name": escape(claim.name),
                    "title": title,
                    "label": own or label,
                    "is_lemma": bool(own),
                }
            case Text():
                return " ".join(filter(None, (str(self._worded(passage)) for passage in data)))
            case Shareable(key, in_place) if self._uses[key] == 1:
                return self._worded(in_place)
            case Shareable(key, in_place, lemma, lemma_proof):
                if key not in self._shared:
                    label = self._shared[key] = f"{self.prefix}lemma{len(self._shared) + 1}"
                    self._sections[-1].entries.append(
                        Item("lemma", *self._written(lemma, lemma_proof), label)
                    )
                return self._worded(in_place.having(lemma=self._shared[key], proof=""))
            case dict():
                return {key: self._worded(value) for key, value in data.items()}
            case list() | tuple():
                return [*map(self._worded, data)]
        return "" if data is None else data

    def _written(self, statement: Passage, proof: Passage | Text = _NO_PROOF) -> tuple[str, str]:
        """The two share their labels, and their names for long polynomials."""
        prose, names = f"{self._worded(statement)}\0{self._worded(proof)}", dict[str, str]()
        self._cited.update(re.findall(f"{SHARED}(\\w+)", prose))
        self._texts += 1

        def display(match: re.Match[str]) -> str:
            label = (
                match[1] if f"{{{match[1]}}}" in prose and match[1] else ""
            )  # A number only if it is cited.
            return _typeset(match[2].split(NEXT), match[3], label)

        text = DISPLAY.sub(display, DISPLAY.sub(lambda match: self._abbreviated(match, names), prose))
        text = text.replace(OWN, f"{self.prefix}{self._texts}.").replace(SHARED, self.prefix)
        text = re.sub(r"(?:\s*\\par\b)+\s*", "\n\n", layout.spelled_out(text))
        first, _, second = text.partition("\0")
        return _wrapped(layout.with_breaks(first)).strip(), _wrapped(layout.with_breaks(second)).strip()

    def _abbreviated(self, display: re.Match[str], names: dict[str, str]) -> str:
        """Long polynomials get names, which are explained right below or in the appendix."""
        nearby: list[str] = []
        far: list[dict[str, str]] = []

        def name(match: re.Match[str]) -> str:
            if (poly := match[1]) not in names:
                if layout.width(poly) <= _LONGEST_IN_PLACE:
                    names[poly] = rf"\mathcal{{P}}_{{{sum('{P}' in n for n in names.values()) + 1}}}"
                    nearby.append(layout.related(names[poly], poly))
                else:
                    names[poly] = self._in_appendix(poly)
                    far.append({"name": names[poly], "label": self._large_label(poly)})
            return f" {names[poly]} "

        end = display[3]
        shown = layout.ABBREVIATED.sub(name, display[0].removesuffix(end))
        if not (nearby or far):
            return shown + end
        return str(self._worded(part("abbreviations", display=shown, nearby=nearby, far=far, end=end)))

    def _large_label(self, poly: str) -> str:
        return f"{self.prefix}polynomial{list(self._large).index(poly) + 1}"

    def _in_appendix(self, poly: str) -> str:
        if poly not in self._large:
            self._large[poly] = rf"\mathcal{{Q}}_{{{len(self._large) + 1}}}"
            labelled = rf"{self._large[poly]}\label{{{self._large_label(poly)}}}"
            formula = _typeset([layout.related(labelled, poly)], ".")
            self._appendix.append(_wrapped(layout.with_breaks(formula)).strip())
        return self._large[poly]


def _proofs(entry: Entry) -> list[Text]:
    return [entry.proof, *(proof for _, lemma in entry.auxiliary for proof in _proofs(lemma))]


def _labels(entries: Sequence[tuple[Claim, Entry]]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for claim, _ in entries:
        seen[label := f"certify:{label_for(claim.name)}"] += 1
        yield label + f":{seen[label]}" * (seen[label] > 1)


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
