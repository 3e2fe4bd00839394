"""Parse trees as lark gives them, and their places in the source."""

from __future__ import annotations

from dataclasses import field
from functools import cached_property
from typing import TypeAlias, TypeGuard

from lark import Token, Tree

from certify._language.characters import folded
from certify._language.errors import InputError, InputWarning
from certify._language.limits import MAX_WARNINGS
from certify._language.syntax import Span
from certify._records import record

Branch: TypeAlias = "Tree[Token]"
Node: TypeAlias = "Token | Tree[Token]"

KEYWORDS = ("include", "integer", "real", "complex", "assume", "let", "theorem", "show", "refute")
KEYWORD_TYPES = frozenset(("INCLUDE", "DOMAIN", "ASSUME", "LET", "THEOREM", "CLAIM", "USE"))
LATEX_TYPES = ("FORMULA", "EQREF")
OPERAND_ENDS = frozenset((*LATEX_TYPES, "NAME", "NUMBER", "CLOSE", "BANG", "SUPERSCRIPT"))

CLOSING = {"(": ")", "[": "]", "{": "}"}


@record
class Source:
    text: str
    file: str
    warnings: dict[str, InputWarning] = field(default_factory=dict, compare=False)  # by their text

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def span(self, first: Node, last: Node | None = None) -> Span:
        start, end = first_token(first), last_token(first if last is None else last)
        return Span(self.file, start.line or 1, start.column or 1, end.end_line or 1, end.end_column or 1)

    def excerpt(self, first: Node, last: Node | None = None) -> str:
        return self.text[first_token(first).start_pos : last_token(first if last is None else last).end_pos]

    def at(self, span: Span) -> str:
        """The text of a span."""
        lines = self.lines[span.line - 1 : span.end_line]
        lines[-1] = lines[-1][: span.end_column - 1]
        return "\n".join(lines)[span.column - 1 :]

    def error(self, message: str, node: Node, hint: str | None = None) -> InputError:
        return InputError(message, self.span(node), hint)

    def sorted_warnings(self) -> list[tuple[str, InputWarning]]:
        return sorted(self.warnings.items(), key=lambda item: item[1].span or ())

    def warn(self, message: str, span: Span, hint: str | None = None, line: str | None = None) -> None:
        """`line` is the text at the span, if that is in another file."""
        if len(self.warnings) < MAX_WARNINGS:
            warning = InputWarning(message, span, hint)
            warning.source_line = line or self.lines[span.line - 1]
            self.warnings.setdefault(str(warning), warning)


def first_token(node: Node) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    return node


def last_token(node: Node) -> Token:
    while isinstance(node, Tree):
        node = node.children[-1]
    return node


def retyped(token: Token, kind: str, text: str | None = None) -> Token:
    """Another token at the same place."""
    return Token.new_borrow_pos(kind, str(token) if text is None else text, token)


def touch(left: Node, right: Node) -> bool:
    return last_token(left).end_pos == first_token(right).start_pos


def is_token(node: Node, kind: str) -> TypeGuard[Token]:
    return isinstance(node, Token) and node.type == kind


def is_latex(node: Node) -> TypeGuard[Token]:
    return isinstance(node, Token) and node.type in LATEX_TYPES


def lone_latex(chain: Node) -> Token | None:
    """The `$...$` or `\\eqref{...}` that is the whole of a chain, and so states its relations itself."""
    return first if len(parts(chain)) == 1 and is_latex(first := parts(chain)[0]) else None


def is_branch(node: Node, rule: str) -> TypeGuard[Branch]:
    return isinstance(node, Tree) and node.data == rule


def parts(node: Node) -> list[Node]:
    return node.children if isinstance(node, Tree) else []


def items(bracket: Node) -> list[Node]:
    """What stands between the commas of a bracket."""
    return parts(bracket)[1:-1]


def is_group(node: Node) -> bool:
    """Whether it is one expression in parentheses."""
    return is_branch(node, "bracket") and len(node.children) == 3 and node.children[0] == "("


def name_of(token: Node) -> str:
    """The name that a token spells. Look-alikes, such as an italic 𝑛 or a micro sign, are folded."""
    return folded(str(token))
