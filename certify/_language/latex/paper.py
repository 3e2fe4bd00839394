"""A walk through a paper's source, which collects its macros, displays and `% certify:` comments."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Sequence

from certify._language.errors import InputError
from certify._language.latex.conditionals import Conditionals
from certify._language.latex.definitions import DEFINERS
from certify._language.latex.displays import ENVIRONMENTS, Display
from certify._language.latex.macros import FROZEN, Macro, Macros
from certify._language.latex.symbols import commands
from certify._language.latex.tokens import Stream, TexFile, Token, fault, text_of
from certify._language.limits import MAX_BYTES, MAX_INCLUDE_DEPTH
from certify._language.source import MARKER, read_source
from certify._records import record

MAX_UNREAD = 20

_VERBATIM = re.compile(r"(?i)verbatim\*?|lstlisting|minted|comment|filecontents\*?")
_INPUTS = commands("input include subfile import subimport")
# The start of an inline formula that may be a definition, such as `$S_n(x) := ...`.
_DEFINITION = re.compile(r"\s*\\?[A-Za-z]+\s*[_(][^$=%]{1,40}(?:=|\\coloneq)")


@record
class Comment:
    """A `% certify:` comment. The statement is `token`; `following` counts the displays before it."""

    token: Token
    following: int
    is_in_display: bool


class Paper:
    """`named` are the files that the user has included. They may be input wherever they lie, and the macros
    of those that have no displays are known from the start.
    """

    def __init__(self, text: str, path: str, named: Sequence[Paper] = ()) -> None:
        self.path = path
        self.macros = Macros()
        for paper in named:
            self.macros.table |= {} if paper.displays else paper.macros.table
        self._named = {_real(paper.path) for paper in named}
        self.files: list[TexFile] = []
        self.displays: list[Display] = []
        self.inline: list[Display] = []  # only those that look like definitions
        self.labelled: dict[str, list[Display]] = defaultdict(list)
        self.comments: list[Comment] = []
        self.unread: list[InputError] = []  # why parts of it were passed over
        self._folder = os.path.dirname(path)
        self._reading: list[str] = []
        self._size = 0
        self._in_display = self._in_formula = self._in_body = False
        self._conditionals = Conditionals(self.macros)
        self._family: list[str] | None = None  # the labels of the enclosing `subequations`
        self._walk(TexFile(text, path))

    def _walk(self, file: TexFile, is_package: bool = False) -> None:
        self.files.append(file)
        self._reading.append(os.path.realpath(file.path))
        stream = Stream(file, on_comment=self._comment)
        stream.at_is_letter = is_package
        table, previous = self.macros.table, ""
        while token := stream.next_in_prose(self._in_formula):
            resume = stream.position
            if not stream.pending:
                self.macros.start_formula()
            try:
                if token.text in table and token.type != FROZEN:
                    self._macro(token, stream, is_package)
                elif token.text == "{" and stream.skip_words():
                    token = token.like("}")
                elif token.text == "{":
                    self.macros.open_group(is_certain=not _may_be_argument(token, previous))
                elif not is_package or token.text not in ("$", "\\[", "\\begin", "\\end"):
                    self._command(token, stream)
            except InputError as error:
                if self.macros.is_exhausted or token.text in _INPUTS:
                    raise
                if len(self.unread) > MAX_UNREAD:
                    raise
                stream.pending.clear()
                self.unread.append(error)
                stream.position = min(stream.position, resume)
            previous = token.text
        self._reading.pop()

    def _macro(self, token: Token, stream: Stream, is_package: bool) -> None:
        is_passed = is_package or self._in_formula or self.macros.table[token.text].doubt
        if not is_passed and self.macros.matters_in_prose(token.text):
            self.macros.expand(token, stream)

    def _command(self, token: Token, stream: Stream) -> None:
        match token.text:
            case "}" | "\\endgroup" | "\\egroup":
                self.macros.close_group()
            case "\\begingroup" | "\\bgroup":
                self.macros.open_group()
            case "$":
                self._dollar(token, stream)
            case "\\par":
                self._in_formula = False
            case "\\[":
                self._display(token, stream, "displaymath", "\\]")
            case "\\begin":
                self._begin(token, stream)
            case "\\end":
                self._end(token, stream)
            case "\\label" if self._family is not None:
                self._family.append(stream.name(token))
            case "\\verb" | "\\lstinline" | "\\url" | "\\href" | "\\path" if not stream.pending:
                _skip_literal(stream)
            case text if text in _INPUTS:
                self._input(token, stream)
            case "\\usepackage" | "\\RequirePackage":
                self._packages(token, stream)
            case "\\endinput" if not self._conditionals.open:
                stream.skip_past(r"\Z")
            case "\\makeatletter" | "\\makeatother":
                stream.at_is_letter = token.text == "\\makeatletter"
            case "\\global" if stream.peek() in ("\\def", "\\let"):
                self._global(stream)
            case text if text in DEFINERS:
                DEFINERS[text](token, stream, self.macros)
            case _:
                count = len(self.comments)
                if self._conditionals.take(token, stream):
                    del self.comments[count:]  # Those in a branch that is not typeset.

    def _global(self, stream: Stream) -> None:
        command = stream.pending.pop()
        name = stream.peek()
        DEFINERS[command.text](command, stream, self.macros)
        if name in self.macros.table:
            self.macros.define(name, self.macros.table[name], is_global=True)

    def _dollar(self, token: Token, stream: Stream) -> None:
        text, position = stream.file.text, stream.position
        is_doubled = stream.pending[-1].text == "$" if stream.pending else text.startswith("$", position)
        if self._in_formula:
            self._in_formula = False
        elif is_doubled:
            stream.next()
            self._display(token, stream, "displaymath", "$")
        else:
            self._in_formula = True
            if not stream.pending and _DEFINITION.match(text, position):
                end = text.find("$", position, position + 2000)
                formula = Display(token, "inline", len(self.displays))
                formula.read(Stream(stream.file, position, max(end + 1, position)), self.macros, "$")
                self.inline.append(formula)

    def _begin(self, token: Token, stream: Stream) -> None:
        name = stream.name(token)
        if name in ENVIRONMENTS:
            self._display(token, stream, name, "\\end")
        elif _VERBATIM.fullmatch(name):
            stream.skip_past(rf"\\end\s*\{{{re.escape(name)}\}}")
        elif name == "document":
            self._in_body = True
            self._conditionals.close_all()
        else:
            self.macros.open_group()
            self._family = [] if name == "subequations" else self._family
            if (key := f"\\begin{{{name}}}") in self.macros.table:
                self._macro(token.like(key), stream, is_package=False)

    def _end(self, token: Token, stream: Stream) -> None:
        name = stream.name(token)
        if name == "document":
            while stream.next_in_prose():  # only for the comments
                pass
        elif name not in ENVIRONMENTS:
            self._family = None if name == "subequations" else self._family
            if (key := f"\\end{{{name}}}") in self.macros.table:
                self._macro(token.like(key), stream, is_package=False)
            self.macros.close_group()

    def _display(self, opener: Token, stream: Stream, environment: str, closer: str) -> None:
        display = Display(opener, environment, len(self.displays), tuple(self._family or ()))
        if not self.displays:
            self.macros.redefined.clear()  # So far only the last meaning of each has counted.
        self.displays.append(display)
        self._in_display, self._in_formula = True, False
        display.read(stream, self.macros, closer)
        self._in_display = False
        if stream.file is opener.file:
            display.end = stream.position
        for label in dict.fromkeys([*display.labels, *display.family]):
            self.labelled[label].append(display)

    def _comment(self, comment: Token) -> None:
        if marker := MARKER.match(comment.text):
            statement = Token(
                comment.text[marker.end() :], comment.file, comment.start + marker.end(), comment.end
            )
            self.comments.append(Comment(statement, len(self.displays), self._in_display))

    def _input(self, command: Token, stream: Stream) -> None:
        bare = (
            None
            if stream.pending
            else re.compile(r"\s*([^\s{}\\%]+)").match(stream.file.text, stream.position)
        )
        if bare:
            stream.position, name = bare.end(), bare[1]
        else:
            parts = [self._expanded(stream.argument(command)) for _ in range(1 + ("import" in command.text))]
            name = os.path.join(*parts).strip('"')
        folders = dict.fromkeys([self._folder, os.path.dirname(stream.file.path)])
        paths = [os.path.join(folder, name + suffix) for folder in folders for suffix in (".tex", "")]
        inside = [path for path in paths if self._is_inside(path)]
        if found := next(filter(os.path.isfile, inside), None):
            self._read(found, command)
        elif inside != paths:
            message = f"{name} is not read, since it lies outside the paper's folder"
            written = name if name.endswith(".tex") else name + ".tex"
            hint = f'to have it read, name it before the paper: `include "{written}"`'
            self.unread.append(fault(message, command, hint=hint))
        elif self._in_body:  # In the preamble it is one of TeX's own files, as a package is.
            self.unread.append(fault(f"{name} is not read, since there is no such file", command))

    def _expanded(self, tokens: list[Token]) -> str:
        plain = self.macros.table
        bodies = (plain.get(token.text, Macro((token.text,))).body for token in tokens)
        return "".join(
            " " * t.spaced + "".join(map(str, body)) for t, body in zip(tokens, bodies, strict=True)
        ).strip()

    def _packages(self, command: Token, stream: Stream) -> None:
        stream.optional()
        for name in text_of(stream.argument(command)).split(","):
            path = os.path.join(self._folder, name.strip() + ".sty")
            if self._is_inside(path) and os.path.isfile(path) and all(path != f.path for f in self.files):
                self._read(path, command, is_package=True)

    def _is_inside(self, path: str) -> bool:
        real = _real(path)
        return real in self._named or real.startswith(os.path.join(_real(self._folder or os.curdir), ""))

    def _read(self, path: str, command: Token, is_package: bool = False) -> None:
        if _real(path) in self._reading:
            raise fault(f"{path} inputs itself", command)
        if len(self._reading) > MAX_INCLUDE_DEPTH:
            raise fault(f"inputs are nested too deeply: the limit is {MAX_INCLUDE_DEPTH}", command)
        text = read_source(path, command.file.span(command.start, command.end))
        self._size += len(text) + 1000  # so that empty files count too
        if self._size + len(self.files[0].text) > MAX_BYTES:
            raise fault(
                f"the paper is too large: the limit is {MAX_BYTES >> 20} MiB, with its inputs", command
            )
        self._walk(TexFile(text, path), is_package)


def _real(path: str) -> str:
    return os.path.realpath(path.replace("\0", ""))


def _may_be_argument(brace: Token, previous: str) -> bool:
    """`previous` is the last command or brace that the walk met."""
    before = brace.file.text[max(0, brace.start - 100) : brace.start]
    before = re.sub(r"%.*|\[[^\[\]]*\]", "", before).rstrip("* \t\n")
    return previous not in ("", "\\par", "$", "{") and before.endswith(previous)


def _skip_literal(stream: Stream) -> None:
    text = stream.file.text
    if match := re.compile(r"\*?(?:\{[^{}\n]*\}|([^\s{]).*?\1)").match(text, stream.position):
        stream.position = match.end()
