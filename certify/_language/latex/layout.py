"""From typeset tokens to nested boxes, by grammar/latex.lark."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import cast

from certify._language.errors import quote
from certify._language.latex import driver
from certify._language.latex.symbols import CLOSING, INFIX, OPERATORS, RELATIONS
from certify._language.latex.tokens import FAULT, Tight, Token, fault
from certify._language.parser import grammar_text

MAX_NESTING = 50

Items = Sequence[Token]

_INFIX = {"\\over": "\\frac", "\\choose": "\\binom"}
_OPENERS = {"OPEN": "CLOSE", "LBRACE": "RBRACE", "BEGIN": "END"}
_FLAT = frozenset(("LETTER", "DIGIT", "SYMBOL", "RBRACE", "CLOSE"))  # They make nothing deeper.
_CLOSERS = frozenset(_OPENERS.values())


class Box(Token):
    """Several tokens as one item. Its `type` is a rule of the grammar, and its `text` is empty.

    `mark` is the command, the opening bracket or the environment; `parts` are the arguments or the content.
    Scripts have the subscript and the superscript, each empty if there is none, and their primes as the mark.
    """

    __slots__ = ("mark", "parts")

    def __init__(self, type: str, first: Token, last: Token, mark: str, *parts: Items) -> None:
        start, end = first.start, last.end
        if end < first.end or last.start < start:  # one is a macro's, and the other its argument's
            start, end = min(start, last.start), max(end, first.end)
        self.text = ""
        self.file = first.file
        self.start = start
        self.end = end
        self.spaced = first.spaced
        self.type = type
        self.mark = mark
        self.parts = parts


def is_box(item: Token | None, type: str, mark: str | None = None) -> Box | None:
    if isinstance(item, Box) and item.type == type and (mark is None or item.mark == mark):
        return item
    return None


def written(first: Token, last: Token | None = None) -> str:
    """The source of some items, for a message."""
    last = last or first
    return quote(first.file.text[min(first.start, last.start) : max(first.end, last.end)])


def split(items: Items, separators: Collection[str]) -> list[Items]:
    piece: list[Token] = []
    pieces: list[Items] = [piece]
    for item in items:
        if item.text in separators:
            pieces.append(piece := [])
        else:
            piece.append(item)
    return pieces


def texts(items: Items) -> tuple[str, ...]:
    return tuple([item.text for item in items])


def refuse_multiset(box: Box) -> None:
    """Round brackets that hold only a binomial coefficient."""
    if len(items := box.parts[0]) != 1:
        return
    inner = is_box(items[0], "bracket", "(")
    stack = inner.parts[0][0] if inner and len(inner.parts[0]) == 1 else None
    if is_box(items[0], "command", "\\binom") or is_box(stack, "command", "\\atop") or is_box(stack, "table"):
        message = f"{written(box)} is ambiguous: it can mean a binomial or a multiset coefficient"
        raise fault(message, box, hint="write `\\binom{n}{k}` or `\\binom{n+k-1}{k}`, without the brackets")


def lay_out(tokens: Items) -> Items:
    states = [_first_state()]
    previous = tokens[0]

    def checked() -> Iterator[Token]:
        nonlocal previous
        opened: list[Token] = []
        interval = None  # a bracket that may be half open
        for token in tokens:
            if (kind := token.type) in _OPENERS:
                opened.append(token)
                if previous.text == "\\in" and token.text in ("(", "["):
                    interval = token
            elif kind in _CLOSERS:
                if not (opened and opened[-1] is interval and token.text in (")", "]")):
                    _require_match(opened[-1] if opened else None, token)
                opened.pop()
            elif kind == FAULT:
                raise fault(token.text, token)
            if kind not in _FLAT and len(opened) + len(states) // 8 > MAX_NESTING:
                raise fault(f"this formula is nested too deeply: the limit is {MAX_NESTING} levels", token)
            yield token
            previous = token
        if opened:
            raise fault(f"this {written(opened[-1])} is not closed", opened[-1])
        yield previous.like("", "$END")

    try:
        return _printed(driver.run(checked(), states))
    except driver.Stuck:
        hint = "an argument of more than one letter or digit stands in braces"
        raise fault(f"an argument is missing after {written(previous)}", previous, hint=hint) from None


def _require_match(opener: Token | None, closer: Token) -> None:
    if opener is None:
        raise fault(f"this {written(closer)} closes nothing", closer)
    if _OPENERS[opener.type] != closer.type or opener.type == "OPEN" and CLOSING[opener.text] != closer.text:
        raise fault(f"this {written(opener)} is closed by {written(closer)}", opener, closer)


def _group(children: list[Token]) -> Box:
    first, last, inner = children[0], children[-1], children[1:-1]
    for position, bar in enumerate(inner):
        if bar.text in INFIX:
            if others := [item for item in inner[position + 1 :] if item.text in INFIX]:
                message = f"it is unclear what this `{others[-1].text}` applies to"
                raise fault(message, others[-1], hint="add braces")
            above, below = _printed(inner[:position]), _printed(inner[position + 1 :])
            return Box("command", first, last, _INFIX.get(bar.text, bar.text), above, below)
    return Box("group", first, last, "{", _printed(inner))


def _bracket(children: list[Token]) -> Box:
    opening, closing = children[0].text, children[-1].text
    mark = opening if CLOSING[opening] == closing else opening + closing
    box = Box("bracket", children[0], children[-1], mark, _printed(children[1:-1]))
    if isinstance(children[0], Tight):
        refuse_multiset(box)
    return box


def _table(children: list[Token]) -> Box:
    return Box("table", children[0], children[-1], children[0].text, _printed(children[1:-1]))


def _command(children: list[Token]) -> Box:
    return Box("command", children[0], children[-1], children[0].text, *map(_content, children[1:]))


def _scripts(children: list[Token]) -> Box:
    found: dict[str, Items] = {}
    primes, stream = "", iter(children)
    for sign in stream:
        if sign.type == "PRIME":
            primes += "'"
        elif sign.type in found:
            raise fault(f"there is a second `{sign.text}` here", sign, hint="add brackets")
        else:
            found[sign.type] = _content(next(stream))
    above = found.get("SUP", ())
    if above and above[0].text == "\\prime" and len(set(texts(above))) == 1:
        primes, above = primes + "'" * len(above), ()
    return Box("scripts", children[0], children[-1], primes, found.get("SUB", ()), above)


def _content(argument: Token) -> Items:
    return argument.parts[0] if isinstance(argument, Box) and argument.type != "command" else [argument]


def _printed(children: list[Token]) -> list[Token]:
    """Braces are not printed, so what stands in them joins its neighbours."""
    for child in children:
        if child.type in ("group", "scripts"):
            break
    else:
        return children
    items: list[Token] = []
    group: Box | None = None  # the child before this one
    for child in children:
        if child.type == "group":
            content = cast(Box, child).parts[0]
            space = max(child.spaced, group.spaced if group and not group.parts[0] else 0)
            first = content[0] if content else child
            first.spaced = max(first.spaced, space)
            items += content
            group = cast(Box, child)
            continue
        if group and not group.parts[0]:
            child.spaced = max(child.spaced, group.spaced)
        if child.type == "scripts":
            child = _attached(cast(Box, child), items, group)
        items.append(child)
        group = None
    return items


def _attached(scripts: Box, items: list[Token], group: Box | None) -> Box:
    last = items[-1] if items else None
    if last is None or group and not group.parts[0] or last.text in _NO_BASE:
        scripts.type = "prescripts"
    elif group and any(item.text in OPERATORS for item in group.parts[0]):
        message = f"{written(group, scripts)} is ambiguous: its braces are not printed"
        raise fault(message, group, scripts, "add brackets")
    elif earlier := is_box(last, "scripts"):  # `{H_n}^2`
        if any(old and new for old, new in zip(earlier.parts, scripts.parts, strict=True)):
            message = f"{written(group or earlier, scripts)} is ambiguous: it prints two scripts side by side"
            raise fault(message, group or earlier, scripts, "add brackets")
        parts = (old or new for old, new in zip(earlier.parts, scripts.parts, strict=True))
        return Box("scripts", items.pop(), scripts, earlier.mark + scripts.mark, *parts)
    return scripts


_NO_BASE = frozenset((*OPERATORS, *RELATIONS, ",", ";", "&", "\\\\"))


@cache
def _first_state() -> driver.State:
    builders = {
        "group": _group,
        "bracket": _bracket,
        "table": _table,
        "command": _command,
        "scripts": _scripts,
    }
    return driver.first_state(grammar_text("latex"), "formula", builders)
