"""A .tex file as an identity file: its `% certify:` comments are the statements."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from certify._language.errors import InputError
from certify._language.latex.equations import Equation, equations_of
from certify._language.latex.library import Pointer
from certify._language.latex.paper import Comment, Paper
from certify._language.latex.tokens import TexFile
from certify._language.scope import Scope
from certify._language.source import MARKER, Allowance, included_path, is_tex, read_source
from certify._language.statements import Statement, blocks
from certify._language.syntax import Span
from certify._language.tokens import Source

_NAMED = re.compile(MARKER.pattern + r'\s*include\s*"([^"\n]+)"')


def read_paper(
    source: Source, scope: Scope, allowance: Allowance, included_at: Span | None
) -> tuple[list[list[Statement]], list[Source]]:
    """Add the paper to the scope. Returns its statements in blocks, and a source for each of its files."""
    paper = Paper(source.text, source.file, [*scope.papers, *_named_in(source)])
    scope.papers.append(paper)
    for error in paper.unread:
        if error.span:
            source.warn(error.message, error.span, error.hint, error.source_line)
    by_file: dict[TexFile, dict[int, tuple[int, Comment]]] = defaultdict(dict)
    for order, comment in enumerate(paper.comments):
        token = comment.token
        by_file[token.file][token.file.span(token.start, token.start).line] = order, comment
    found: list[tuple[int, list[Statement]]] = []
    sources = [Source("", file.path) for file in paper.files if file not in by_file]
    for file, comments in by_file.items():
        statements = [comment.token for _, comment in comments.values()]
        allowance.spend("\n".join(token.text for token in statements), file.path, included_at)
        sources.append(own := Source(_only(file.text, [(t.start, t.end) for t in statements]), file.path))
        for block in blocks(own):
            order, _ = comments[block[0].tokens[0].line or 0]
            found += [(order, each) for each in _pointed(block, paper, comments)]
    return [block for _, block in sorted(found, key=lambda pair: pair[0])], sources


def _named_in(source: Source) -> Iterator[Paper]:
    """The .tex files that comments include, since their macros are needed before the comments are read."""
    for written in dict.fromkeys(_NAMED.findall(source.text)):
        path = included_path(source.file, written)
        if is_tex(path) and written.isprintable() and os.path.realpath(path) != os.path.realpath(source.file):
            with suppress(InputError):  # The `include` reports it.
                yield Paper(read_source(path), path)


def _only(text: str, stretches: list[tuple[int, int]]) -> str:
    """The text with all but these stretches blanked, so that each keeps its line and column."""
    pieces, position = [], 0
    for start, end in sorted(stretches):
        pieces += ["\n".join([" " * len(line) for line in text[position:start].split("\n")]), text[start:end]]
        position = end
    return "".join(pieces)


def _pointed(
    block: list[Statement], paper: Paper, comments: dict[int, tuple[int, Comment]]
) -> list[list[Statement]]:
    """A keyword alone means the next display. Outside a theorem, `show` opens one for each equation in it."""
    result = list(block)
    for position, statement in enumerate(block):
        if len(statement.tokens) > 1 or statement.kind not in ("CLAIM", "LET", "ASSUME"):
            continue
        _, comment = comments[statement.tokens[0].line or 0]
        keyword = statement.tokens[0]
        if comment.is_in_display or comment.following == len(paper.displays):
            problem = "stands inside a display" if comment.is_in_display else "has no display after it"
            hint = f"put it before the display that it means, or write `{keyword} \\eqref{{label}}`"
            raise statement.source.error(f"this `{keyword}` {problem}", keyword, hint)
        equations = equations_of(paper.displays[comment.following])
        if block[0].kind == "CLAIM":
            groups: dict[str, list[Equation]] = defaultdict(list)  # Rows on one line have one name.
            for equation in equations:
                groups[label_or_line(equation, paper)].append(equation)
            return [[_pointing(statement, group, paper)] for group in groups.values()]
        result[position] = _pointing(statement, equations, paper)
    return [result]


def _pointing(statement: Statement, equations: list[Equation], paper: Paper) -> Statement:
    keyword = statement.tokens[0]
    pointer = Pointer.new_borrow_pos("EQREF", f"\\eqref{{{label_or_line(equations[0], paper)}}}", keyword)
    pointer.equations = equations
    return replace(statement, tokens=[keyword, pointer])


def label_or_line(equation: Equation, paper: Paper) -> str:
    if equation.labels:
        return re.sub("[{}]", "_", equation.labels[0])
    place = equation.place
    stem = (
        "" if place.file is paper.files[0] else os.path.splitext(os.path.basename(place.file.path))[0] + " "
    )
    return f"{stem}line {place.file.span(place.start, place.start).line}"
