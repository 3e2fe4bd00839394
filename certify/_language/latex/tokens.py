"""TeX's tokens, with their places in the source."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from certify._language.errors import InputError
from certify._language.syntax import Span

_TOKEN = r"(\s*)(?:(%.*)|(\\(?:[{}]+|[\s\S]|\Z)|\S)|\Z)"
_PLAIN = re.compile(_TOKEN.format("A-Za-z"))
_WITH_AT = re.compile(_TOKEN.format("A-Za-z@"))
_NAME = re.compile(r"\{([^\s\\%{}]*)\}")
_WORDS = re.compile(r"[^\\%${}\n]*\}")
_PASSED = r"(?:[^\\%${{}}\n]++|\n(?![ \t]*\n){})*+(\n[ \t]*\n)?"  # words, up to a blank line
_IN_FORMULA = re.compile(_PASSED.format(""))
# Also whole inline formulas that hold no comment and can be no definition.
_PROSE = re.compile(_PASSED.format(r"|\$(?:[^$%\\\n=]++|\\(?!colon).)++\$"))

THIN, WIDE = 1, 2
FAULT = "FAULT"  # the type of a token whose text says why what stands there cannot be read


class TexFile:
    def __init__(self, text: str, path: str) -> None:
        self.text = text
        self.path = path

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n")[:-1])]

    def span(self, start: int, end: int) -> Span:
        starts = self._line_starts
        line = bisect_right(starts, start)
        end_line = line if line == len(starts) or end < starts[line] else bisect_right(starts, end)
        place = self.path, line, start - starts[line - 1] + 1, end_line, end - starts[end_line - 1] + 1
        return tuple.__new__(Span, place)  # Each node has a span, and this spares a call.

    def line(self, number: int) -> str:
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start : end if end >= 0 else None]


class Token:
    """A command or a character. One that comes from a macro's body has the place of the macro's call.

    `type` is the terminal of grammar/latex.lark, once the token is typeset. `spaced` says at first that
    white space precedes it in the source, and then what is printed before it: nothing, THIN or WIDE.
    """

    __slots__ = ("end", "file", "spaced", "start", "text", "type")

    def __init__(
        self, text: str, file: TexFile, start: int, end: int, spaced: int = 0, type: str = ""
    ) -> None:
        self.text = text
        self.file = file
        self.start = start
        self.end = end
        self.spaced = spaced
        self.type = type

    def like(self, text: str, type: str = "", spaced: int = 0) -> Token:
        """Another token at the same place."""
        return Token(text, self.file, self.start, self.end, spaced, type)

    def __repr__(self) -> str:
        return self.text


class Tight(Token):
    """An opening bracket with a negative space after it."""

    __slots__ = ()


def span_of(first: Token, last: Token | None = None) -> Span:
    if last is None or last.file is not first.file:
        return first.file.span(first.start, first.end)
    start = first.start if first.start < last.start else last.start
    return first.file.span(start, last.end if last.end > first.end else first.end)


def fault(message: str, first: Token, last: Token | None = None, hint: str | None = None) -> InputError:
    error = InputError(message, span := span_of(first, last), hint)
    error.source_line = first.file.line(span.line)
    return error


def text_of(tokens: Sequence[Token]) -> str:
    """The source of tokens that are not typeset yet, with each run of white space as one space."""
    return "".join(" " + token.text if token.spaced else token.text for token in tokens).strip()


class Stream:
    """The tokens of one file. What a macro gives is pushed back, and read before the rest of the file."""

    def __init__(
        self,
        file: TexFile,
        start: int = 0,
        end: int | None = None,
        on_comment: Callable[[Token], None] | None = None,
    ) -> None:
        self.file = file
        self.position = start
        self.end = len(file.text) if end is None else end
        self.pending: list[Token] = []
        self.at_is_letter = False
        self._on_comment = on_comment

    @staticmethod
    def of(tokens: Sequence[Token], file: TexFile) -> Stream:
        stream = Stream(file, 0, 0)
        stream.push(tokens)
        return stream

    def next(self) -> Token | None:
        if self.pending:
            return self.pending.pop()
        pattern, file = _WITH_AT if self.at_is_letter else _PLAIN, self.file
        while (match := pattern.match(file.text, self.position, self.end)) and match.lastindex != 1:
            self.position = end = match.end()
            space, comment, text = match.groups()
            if text:
                return Token(text, file, end - len(text), end, space != "")
            if self._on_comment and "certify" in comment.lower():
                self._on_comment(Token(comment, file, end - len(comment), end))
        self.position = self.end
        return None

    def __iter__(self) -> Iterator[Token]:
        """As `next` gives them, but more quickly. The stream may be used between two of them."""
        pending, file = self.pending, self.file
        while token := self.next():
            yield token
            while pending:
                yield pending.pop()
            pattern = _WITH_AT if self.at_is_letter else _PLAIN
            for match in pattern.finditer(file.text, self.position, self.end):
                if not (text := match[3]):
                    break
                self.position = end = match.end()
                yield Token(text, file, end - len(text), end, match[1] != "")
                if pending or self.position != end:
                    break

    def next_in_prose(self, in_formula: bool = False) -> Token | None:
        """The next command, brace or dollar; a blank line is `\\par`."""
        if self.pending:
            return self.pending.pop()
        match = (_IN_FORMULA if in_formula else _PROSE).match(self.file.text, self.position, self.end)
        assert match
        self.position = match.end()
        return Token("\\par", self.file, *match.span(1)) if match[1] else self.next()

    def push(self, tokens: Sequence[Token]) -> None:
        self.pending.extend(reversed(tokens))

    def peek(self) -> str:
        """The text of the next token, which stays; empty at the end."""
        if (token := self.next()) is None:
            return ""
        self.pending.append(token)
        return token.text

    def take(self, text: str) -> bool:
        """Drop the next token if it is `text`."""
        return self.peek() == text and bool(self.pending.pop())

    def argument(self, command: Token) -> list[Token]:
        """One token, or what stands in braces."""
        token = self.next()
        if token is None or token.text == "}":
            self.push([token] if token else [])
            raise fault(f"`{command.text}` lacks an argument", command)
        return self.until(("}",), token) if token.text == "{" else [token]

    def name(self, command: Token) -> str:
        """The text of an argument, such as a label."""
        if not self.pending and (match := _NAME.match(self.file.text, self.position, self.end)):
            self.position = match.end()
            return match[1]
        return text_of(self.argument(command))

    def optional(self) -> list[Token] | None:
        """What stands in square brackets, if those come next."""
        return self.until(("]",), self.pending.pop()) if self.peek() == "[" else None

    def until(self, delimiter: tuple[str, ...], opener: Token) -> list[Token]:
        """The tokens before `delimiter`, which is dropped. It does not count inside braces."""
        tokens: list[Token] = []
        depth, size, last = 0, len(delimiter), delimiter[-1]
        while token := self.next():
            tokens.append(token)
            text = token.text
            if text == last and not depth and tuple([t.text for t in tokens[-size:]]) == delimiter:
                return tokens[:-size]
            if text == "{":
                depth += 1
            elif text == "}" and (depth := depth - 1) < 0:
                break
        raise fault(f"this `{opener.text}` has no `{''.join(delimiter)}` after it", opener)

    def skip_words(self) -> bool:
        """Pass over the rest of a group, if it has only words."""
        match = None if self.pending else _WORDS.match(self.file.text, self.position, self.end)
        self.position = match.end() if match else self.position
        return match is not None

    def skip_past(self, pattern: str) -> None:
        """Pass over verbatim text."""
        self.pending.clear()
        match = re.compile(pattern).search(self.file.text, self.position, self.end)
        self.position = match.end() if match else self.end
