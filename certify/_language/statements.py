"""Cut a file into statements at its keywords, so that a fault in one need not spoil the others."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from lark import Token

from certify._language.doubts import about_statement_after_claim, about_tokens
from certify._language.errors import quote
from certify._language.parser import END, lex, parse
from certify._language.scope import Scope
from certify._language.tokens import KEYWORD_TYPES, KEYWORDS, OPERAND_ENDS, Node, Source, name_of, retyped
from certify._records import record


@record
class Statement:
    """The tokens from one keyword to the next. Any `use` statements are still at their end."""

    source: Source
    tokens: list[Token]
    following: Token

    @property
    def kind(self) -> str:
        return self.tokens[0].type

    @property
    def name(self) -> str | None:
        """What a `theorem` or a `let` names."""
        return name_of(self.tokens[1]) if len(self.tokens) > 1 and self.tokens[1].type == "NAME" else None

    def parse(self, scope: Scope) -> list[Node]:
        tokens, cuts = list(self.tokens), self._uses(scope)
        for cut in cuts:
            tokens[cut] = retyped(tokens[cut], "USE")
        tokens.append(self.following)
        nodes = []
        for start, end in pairwise([0, *cuts, len(self.tokens)]):
            nodes.append(parse(self.source, tokens[start:end], "statement", scope, tokens[end]))
            about_tokens(self.source, tokens[start:end])
        return nodes

    def _uses(self, scope: Scope) -> list[int]:
        """Where `use` is a keyword: where a statement can end, unless the user has such a name."""
        tokens = self.tokens
        is_heading = self.kind in ("THEOREM", "INCLUDE")
        found = [i for i in range(1 + is_heading, len(tokens)) if tokens[i] == "use"]
        if not found:
            return []
        if not is_heading:
            before = tokens[: found[0]]
            depth = sum((token.type == "OPEN") - (token.type == "CLOSE") for token in before)
            is_declared_here = self.kind == "DOMAIN" and any(tokens[i - 1] == "," for i in found)
            if "use" in scope or is_declared_here or depth or before[-1].type not in OPERAND_ENDS:
                return []
        cuts = found[:1]
        for position in found[1:]:
            if position > cuts[-1] + 1 and tokens[position - 1] != ",":
                cuts.append(position)
        return cuts


def blocks(source: Source) -> Iterator[list[Statement]]:
    """Each theorem's statements from its heading to its claim, and each other statement on its own."""
    block: list[Statement] = []
    previous: list[Statement] = []
    for statement in _statements(source):
        if block and statement.kind == "THEOREM":
            yield block
            block = []
        if len(previous) > 1 and not block and statement.kind not in ("THEOREM", "CLAIM"):
            heading, end = previous[0].tokens[0], previous[-1].tokens[-1]
            about_statement_after_claim(source, heading, end, statement.tokens, statement.following)
        block.append(statement)
        if statement.kind == "CLAIM" or block[0].kind != "THEOREM":
            yield block
            previous, block = block, []
    if block:
        yield block


def with_heading(block: list[Statement]) -> list[Statement]:
    """Outside a theorem, `show \\eqref{L}` opens one that is named after the label."""
    first = block[0]
    if first.kind != "CLAIM" or len(first.tokens) < 2 or first.tokens[1].type != "EQREF":
        return block
    keyword, reference = first.tokens[:2]
    label = reference.partition("{")[2].replace("}[", "_").rstrip("]").removesuffix("}")
    heading = [retyped(keyword, "THEOREM", "theorem"), retyped(reference, "NAME", theorem_name(label))]
    return [Statement(first.source, heading, keyword), first]


def theorem_name(label: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]", lambda match: match[0] if _is_letter(match[0]) else "_", label.strip())
    return "_" + name if not name or name[0].isdigit() or name in KEYWORDS else name


def _is_letter(character: str) -> bool:
    return unicodedata.category(character) in ("Ll", "Lu") and unicodedata.is_normalized("NFKC", character)


def require_claim(block: list[Statement]) -> None:
    heading = block[0]
    if block[-1].kind != "CLAIM":
        hint = "end it with `show ... = ...` or `refute ... = ...`"
        raise heading.source.error(
            f"theorem {quote(heading.name or '')} has no claim", heading.tokens[0], hint
        )


def _statements(source: Source) -> Iterator[Statement]:
    tokens: list[Token] = []
    for token in lex(source):
        if tokens and token.type in KEYWORD_TYPES:
            yield Statement(source, tokens, token)
            tokens = []
        tokens.append(token)
    if tokens:
        yield Statement(source, tokens, END)
