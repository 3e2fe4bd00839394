"""From text to lark's parse tree, by grammar/identities.lark."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Literal, cast

from lark import Lark, Token, Tree, UnexpectedToken

from certify._language import syntax_errors
from certify._language.characters import can_be_name
from certify._language.errors import quote
from certify._language.escapes import unescaped
from certify._language.habits import in_our_notation
from certify._language.limits import MAX_BRACKETS
from certify._language.scope import Scope
from certify._language.tokens import CLOSING, KEYWORD_TYPES, KEYWORDS, Node, Source, name_of
from certify._language.typography import check_typography

Start = Literal["statement", "expression", "chains"]
END = Token("$END", "")


def lex(source: Source) -> Iterator[Token]:
    parser = _parser().parse_interactive(source.text, "statement")
    tokens = parser.lexer_thread.lex(parser.parser_state)  # type: ignore[no-untyped-call]
    return _split_factorial_equals(unescaped(tokens))


def parse(
    source: Source, tokens: Sequence[Token], start: Start, scope: Scope, following: Token = END
) -> Node:
    """`following` is the keyword after the tokens, for messages."""
    check_typography(source, tokens, following, scope)
    if start == "statement" and (tree := _at_sight(tokens)):
        return tree
    parser = _parser().parse_interactive("", start)
    fed: list[Token] = []  # from which an error's cause is told
    brackets: list[Token] = []  # those still open
    try:
        for token in in_our_notation(source, tokens, scope):
            parser.feed_token(token)
            if token.type == "NAME" and (not token.isascii() or token in KEYWORDS):
                _require_plain_name(source, token)
            elif token.type == "OPEN":
                brackets.append(token)
                if len(brackets) > MAX_BRACKETS:
                    raise source.error(f"brackets are nested too deeply: the limit is {MAX_BRACKETS}", token)
            elif token.type == "CLOSE" and CLOSING[brackets[-1]] != token:
                raise syntax_errors.mismatched(source, brackets[-1], token)
            elif token.type == "CLOSE":
                brackets.pop()
            fed.append(token)
        return cast(Node, parser.feed_token(END))
    except UnexpectedToken as error:
        culprit = following if error.token.type == "$END" else error.token
        raise syntax_errors.unexpected(source, fed, brackets, culprit, start == "statement") from None


def _at_sight(tokens: Sequence[Token]) -> Node | None:
    """The trees of `theorem NAME` and `show \\eqref{L}`, of which a paper can have thousands."""
    if len(tokens) != 2:
        return None
    keyword, subject = tokens
    if (keyword.type, subject.type) == ("CLAIM", "EQREF"):
        return Tree("claim", [keyword, Tree("chain", [subject])])
    is_plain = subject.type == "NAME" and subject.isascii() and str(subject) not in KEYWORDS
    return Tree("theorem", [keyword, subject]) if keyword.type == "THEOREM" and is_plain else None


def _require_plain_name(source: Source, token: Token) -> None:
    """Once folded, a name must still read as a name: a variable `①` would print as the number 1."""
    name = name_of(token)
    if (
        name in KEYWORDS
        or not can_be_name(token)
        or not re.fullmatch(_parser().get_terminal("NAME").pattern.to_regexp(), name)
    ):
        raise source.error(
            f"{quote(token)} cannot be a name", token, "use plain letters and digits, and no keyword"
        )


def _split_factorial_equals(tokens: Iterable[Token]) -> Iterator[Token]:
    """A claim is always an equation, so `show n!=...` can only mean `n! = ...`."""
    awaiting_equals, previous_end = False, None
    for token in tokens:
        if token.type in KEYWORD_TYPES:
            awaiting_equals = token.type == "CLAIM"
        if awaiting_equals and token == "!=" and token.start_pos == previous_end:
            awaiting_equals = False
            yield _character(token, 0, "BANG")
            yield _character(token, 1, "EQUALS")
        else:
            yield token
        previous_end = token.end_pos


def _character(token: Token, offset: int, kind: str) -> Token:
    start, column = (token.start_pos or 0) + offset, (token.column or 1) + offset
    return Token(kind, token[offset], start, token.line, column, token.line, column + 1, start + 1)


def grammar_text(name: str) -> str:
    package = Path(__file__).parent.parent
    folder = package / "grammar"  # where a wheel has it
    if not folder.is_dir():
        folder = package.parent / "grammar"
    return (folder / f"{name}.lark").read_text(encoding="utf-8")


@cache
def _parser() -> Lark:
    grammar = grammar_text("identities")
    return Lark(grammar, parser="lalr", lexer="basic", start=["statement", "expression", "chains", "stray"])
