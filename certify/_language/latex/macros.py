"""The author's macros: which are in force, and their expansion."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from certify._language.latex.symbols import KNOWN, commands
from certify._language.latex.tokens import FAULT, Stream, Token, fault
from certify._records import record

MAX_EXPANSION = 100_000  # tokens that macros may give in one formula
MAX_PAPER_EXPANSION = 3_000_000

FROZEN = "frozen"  # the type of a token that `\let` saved with its built-in meaning

# Layout only: packages redefine these in ways that print the same.
_PROTECTED = commands("begin end left right label tag notag nonumber text mbox input \\")
_STRUCTURAL = {"$"} | commands(
    "begin end [ ] input include def gdef let newcommand renewcommand iffalse fi equation eqnarray align"
)


@record
class Macro:
    """In the body a number stands for that parameter. `doubt` says why the meaning cannot be told."""

    body: tuple[str | int, ...]
    delimiters: tuple[tuple[str, ...], ...] = ()  # for each parameter, what ends it; nothing for one argument
    prefix: tuple[str, ...] = ()
    default: tuple[str, ...] | None = None  # of a first argument that is optional
    starred: bool = False  # may be called with a `*`
    frozen: bool = False
    doubt: str | None = field(default=None, compare=False)


@dataclass
class _Group:
    saved: dict[str, Macro | None]
    is_certain: bool  # that it is a group, and not some command's argument, which TeX may run anywhere


class Macros:
    def __init__(self) -> None:
        self.table: dict[str, Macro] = {}
        self.redefined: set[str] = set()  # names that had several meanings in the course of the paper
        self.conditionals = 0  # open `\if...` whose outcome only TeX knows
        self._groups: list[_Group] = []
        self._matters: dict[str, bool] = {}
        self._spent = 0
        self._spent_before = 0

    def define(self, name: str, macro: Macro, is_global: bool = False) -> None:
        if name in _PROTECTED:
            return
        old = self.table.get(name)
        if self.conditionals and self._conflict(name, old, macro):
            macro = replace(macro, doubt="its definition depends on a conditional")
        if self._conflict(name, old, macro):
            self.redefined.add(name)
        for group in self._groups if is_global else ():
            group.saved.pop(name, None)
        if self._groups and not is_global:
            self._groups[-1].saved.setdefault(name, old)
        self.table[name] = macro
        self._matters.clear()

    def _conflict(self, name: str, old: Macro | None, new: Macro) -> bool:
        return (old != new or old.doubt is not None) if old else name in KNOWN

    def open_group(self, is_certain: bool = True) -> None:
        self._groups.append(_Group({}, is_certain))

    def close_group(self) -> None:
        if not self._groups:
            return
        group = self._groups.pop()
        for name, old in group.saved.items():
            self._matters.clear()
            new = self.table.pop(name)
            if old:
                self.table[name] = old
            if not group.is_certain:
                doubt = "it is defined inside another command's argument"
                self.define(name, replace(new, doubt=doubt) if self._conflict(name, old, new) else new)

    def matters_in_prose(self, name: str) -> bool:
        """Whether a macro can open a display, define something, or hide its argument."""
        if name not in self._matters:
            seen, pending = {name}, [name]
            macro = self.table[name]
            found = any(number not in macro.body for number in range(len(macro.delimiters)))
            while pending and not found:
                for text in self.table[pending.pop()].body:
                    found = found or text in _STRUCTURAL
                    if isinstance(text, str) and text in self.table and text not in seen:
                        seen.add(text)
                        pending.append(text)
            self._matters[name] = found
        return self._matters[name]

    def start_formula(self) -> None:
        self._spent_before = self._spent

    def expand(self, call: Token, stream: Stream) -> None:
        """Replace a macro and its arguments by its body, in the stream."""
        macro = self.table[call.text]
        if macro.doubt:
            stream.push(
                [call.like(f"the meaning of `{call.text}` cannot be told without TeX: {macro.doubt}", FAULT)]
            )
            return
        arguments = _arguments(macro, call, stream)
        size = sum(1 if isinstance(part, str) else len(arguments[part]) for part in macro.body)
        self._spend(1 + size + sum(map(len, arguments)), call)
        file, start, end, type = call.file, call.start, call.end, FROZEN if macro.frozen else ""
        result: list[Token] = []
        spaced = call.spaced
        for part in macro.body:
            if isinstance(part, int):
                result += arguments[part]
            elif part != " ":
                result.append(Token(part, file, start, end, spaced, type))
            spaced = part == " "
        stream.push(result)

    def _spend(self, count: int, call: Token) -> None:
        self._spent += count
        if self._spent - self._spent_before > MAX_EXPANSION or self.is_exhausted:
            written = call.file.text[call.start : call.end]
            limit = MAX_PAPER_EXPANSION if self.is_exhausted else MAX_EXPANSION
            message = f"the macro `{written}` runs away: the limit on what macros give is {limit:,} tokens"
            raise fault(message, call, hint="a macro may not call itself")

    @property
    def is_exhausted(self) -> bool:
        return self._spent > MAX_PAPER_EXPANSION


def _arguments(macro: Macro, call: Token, stream: Stream) -> list[list[Token]]:
    if macro.starred:
        stream.take("*")
    if not all(map(stream.take, macro.prefix)):
        raise fault(f"this use of `{call.text}` does not match its definition", call)
    arguments: list[list[Token]] = []
    for delimiter in macro.delimiters:
        if macro.default is not None and not arguments:
            given = stream.optional()
            arguments.append([call.like(text) for text in macro.default] if given is None else given)
        else:
            arguments.append(_unbraced(stream.until(delimiter, call)) if delimiter else stream.argument(call))
    return arguments


def _unbraced(tokens: list[Token]) -> list[Token]:
    """TeX strips the braces from a delimited argument that is a single group."""
    depth = 0
    for position, token in enumerate(tokens):
        depth += (token.text == "{") - (token.text == "}")
        if not depth:
            return tokens[1:-1] if 0 < position == len(tokens) - 1 else tokens
    return tokens
