"""Equations that have the form of a definition, and those that a paper gives as such."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache

from certify._language.errors import InputError
from certify._language.latex.clauses import Clause, clauses_of
from certify._language.latex.displays import Display
from certify._language.latex.equations import equations_of
from certify._language.latex.layout import Items, split, texts
from certify._language.latex.letters import variable_in
from certify._language.latex.paper import Paper
from certify._language.latex.reading import Cursor, name_of, scripted_name
from certify._language.latex.standard import upper_indices, word_for
from certify._language.latex.tokens import Token
from certify._records import record

_ANNOUNCEMENT = re.compile(r"(?i)\b(let|defin\w+|denot\w+|put|set|write|where|introduce)\b[^.]*$")
_CONSEQUENCE = re.compile(r"(?i)\b(then|have|get|obtain|satisf\w+|gives?|yields?|find|that)\b")


@record
class Head:
    """What a definition defines. `shape` counts its subscripts, upper indices and arguments in brackets."""

    name: str
    parameters: tuple[str, ...]
    shape: tuple[int, int, int]
    letter: Token
    body: Items


def head_of(clause: Clause) -> Head | None:
    """`S`, `S_n`, `P(p)` or `P_n^{(a)}(x)` before the first `=`, or after a `=:`."""
    if clause.is_case:
        return None
    head, body = clause.sides[:-3:-1] if clause.signs[-1].text == "=:" else clause.sides[:2]
    cursor = Cursor(head)
    if not head or (letter := cursor.next()).type != "LETTER" or letter.text == "\\pi":
        return None
    name, scripts = name_of(letter), cursor.scripts()
    below, upper = scripts.parts[0], upper_indices(scripts)
    if scripts.mark or scripts.parts[1] and not upper:
        return None
    if below and not any(item.type == "LETTER" for item in below):
        name, below = scripted_name(letter, scripts) or "", ()
    counters = split(below, (",",)) if below else []
    box = cursor.box("bracket", "(") or cursor.box("bracket", "[")
    pieces = [*counters, *upper, *(split(box.parts[0], (",", ";", "|")) if box else ())]
    parameters = tuple(variable_in(piece) or "" for piece in pieces)
    if cursor.peek() or not name or not all(parameters) or len({name, *parameters}) <= len(parameters):
        return None
    return Head(
        name, parameters, (len(counters), len(upper), len(pieces) - len(counters) - len(upper)), letter, body
    )


def is_announced(clause: Clause, display: Display) -> bool:
    """Whether the paper says that this is a definition: by `:=`, or by a word such as "let" before it."""
    if any(sign.text in (":=", "=:") for sign in clause.signs):
        return True
    opener = display.opener
    found = _ANNOUNCEMENT.search(opener.file.text[max(0, opener.start - 100) : opener.start])
    return found is not None and not _CONSEQUENCE.search(found[0]) and "\\end" not in found[0]


@lru_cache(maxsize=64)
def definitions_of(paper: Paper, name: str) -> list[Head]:
    """Those that the paper announces for a letter."""
    heads = []
    for display in (*paper.displays, *paper.inline):
        opens_with_it = name in map(name_of, display.tokens[:12])
        if not opens_with_it and {":", "\\coloneqq"}.isdisjoint(texts(display.tokens)):
            continue
        for tokens in (tokens for equation in equations_of(display) for tokens in equation.statements):
            with suppress(InputError):
                found = ((head_of(clause), clause) for clause in clauses_of(tokens))
                heads += [h for h, clause in found if h and h.name == name and is_announced(clause, display)]
    return [head for head in heads if not only_recalls(paper, head)]


def calls_it_standard(paper: Paper, head: Head) -> bool:
    """Whether the paper speaks of Fibonacci, say, where the head is `F_n`."""
    word = word_for(head.name, head.shape)
    return word is not None and _mentions(paper, word)


def only_recalls(paper: Paper, head: Head) -> bool:
    """The gamma and zeta functions have no second convention, so a paper that names one means ours."""
    return head.name in ("Gamma", "zeta") and calls_it_standard(paper, head)


@lru_cache(maxsize=64)
def _mentions(paper: Paper, word: str) -> bool:
    return any(re.search(rf"(?i)(?<![\\a-z]){word}", file.text) for file in paper.files)
