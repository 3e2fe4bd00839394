"""Notations with subscripts or fences, rewritten as calls."""

from __future__ import annotations

import re
from typing import TypeAlias

from certify._language.builtin_names import function_named
from certify._language.characters import folded
from certify._language.groups import (
    Context,
    Group,
    Item,
    adjoin,
    at,
    bracketed,
    ends_operand,
    entries,
    first,
    is_bracket,
    is_kind,
    made,
    split,
    starts_operand,
)
from certify._language.tokens import name_of

_Entries: TypeAlias = "list[list[Item]]"
# No user's name starts with %, so none can hide the function of a fence.
_FENCES = {"|": ("|", "%abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "%ceil"), "'": ("'", None)}


def fences(items: list[Item]) -> list[Item]:
    """`|x|`, `⌊x⌋`, `⌈x⌉`, Maple's `'x'`, and the quote of Maxima's `'sum(...)`."""
    if not any(is_kind(item, "STRAY") for item in items):
        return items
    result: list[Item] = []
    opened: list[int] = []
    follows_bars = False  # in this term; then a bar after a factor is unclear, as in `|a|b|c|`
    for position, item in enumerate(items):
        is_after = ends_operand(at(result, len(result) - 1))
        closing, function = _FENCES[first(result[opened[-1]])] if opened else (None, None)
        follows_bars &= not is_kind(item, "SIGN", "EQUALS", "COMPARISON", "COMMA")
        if is_after and item == closing:
            start, *inner = result[opened[-1] :]
            group = bracketed(start, item, inner)
            call: list[Item] = [made(function, start), group] if function else [group]
            result[opened.pop() :] = inner if len(inner) == 1 and not function else call
            follows_bars |= item == "|"
            continue
        is_unclear = item == "'" or item == "|" and follows_bars and at(items, position - 1) != "|"
        if is_kind(item, "STRAY") and item in _FENCES and not (is_after and is_unclear):
            opened.append(len(result))
        result.append(item)
    quotes = {position for position in opened if result[position] == "'"}
    return [item for position, item in enumerate(result) if position not in quotes]


def indexed_functions(items: list[Item], context: Context) -> list[Item]:
    """`li[s](z)` becomes a call of `li[]`, with the arguments `s, z`."""
    result: list[Item] = []
    for item in items:
        head, index = at(result, len(result) - 2), at(result, len(result) - 1)
        is_indexed = head in ("li", "psi", "log")
        if (
            is_indexed
            and is_kind(head, "NAME")
            and is_bracket(index, "[")
            and is_bracket(item, "(")
            and not context.is_users(head)
        ):
            result[-2:] = made(f"{head}[]", head), bracketed(index, item, index.items, item.items)
        else:
            result.append(item)
    return result


def pochhammer_symbols(items: list[Item], context: Context) -> list[Item]:
    """`(a)ₙ`, `(a)_n` and `(a)_(n + 1)`."""
    result: list[Item] = []
    position = 0
    while position < len(items):
        base, mark, following = (at(items, position + offset) for offset in range(3))
        before = at(items, position - 1)
        is_called = is_kind(before, "NAME") and function_named(name_of(before))
        length: list[Item] = []
        if (
            is_bracket(base, "(")
            and not is_called
            and is_kind(mark, "NAME", "SUBSCRIPT")
            and adjoin(base, mark)
        ):
            if mark.type == "SUBSCRIPT":
                pieces = re.findall("[0-9]+|.", folded(mark).replace("−", "-"))
                length = [] if {*"=()"} & {*pieces} else [made(piece, mark) for piece in pieces]
            elif mark == "_" and is_bracket(following, "({") and not context.is_users(mark):
                length, position = following.items, position + bool(following.items)
            elif re.fullmatch(r"_([0-9]+|[^\W\d_]\w*)", mark) and not context.is_users(mark):
                length = [made(mark[1:], mark)]
        if length and is_bracket(base):
            position += 1
            result += made("poch", base), bracketed(base, items[position], base.items, length)
        else:
            result.append(items[position])
        position += 1
    return result


def written_out(items: list[Item], context: Context) -> list[Item]:
    """`(n choose k)` and `x^{n + 1}`."""
    result: list[Item] = []
    for item in items:
        if is_bracket(item, "{") and is_kind(at(result, len(result) - 1), "POWER"):
            item = bracketed(item, item, item.items)
        if is_bracket(item, "(") and len(item.items) > 2 and not context.may_bind("choose"):
            sides = split(item.items, lambda inner: inner == "choose")
            is_infix = len(sides) == 2 and sides[0] and ends_operand(sides[0][-1]) and sides[1]
            if is_infix and not is_bracket(sides[1][0]):
                result += made("binomial", item), bracketed(item, item, *sides)
                continue
        result.append(item)
    return result


def series(items: list[Item], context: Context) -> list[Item]:
    """`2F1(a, b; c; z)`, also with commas alone or with two lists."""
    result: list[Item] = []
    for item in items:
        name, count = at(result, len(result) - 1), at(result, len(result) - 2)
        if is_bracket(item, "(") and is_kind(name, "NAME") and is_kind(count, "NUMBER"):
            shape = re.fullmatch("([0-9])F([0-9])", count + name)
            if shape and adjoin(count, name) and not context.is_users(name):
                upper, lower, argument = _parameters(item, int(shape[1]), int(shape[2]), context)
                lists = ([bracketed(item, item, *part, opening="[")] for part in (upper, lower))
                result[-2:] = made("hyper", count), bracketed(item, item, *lists, argument)
                continue
        result.append(item)
    return result


def _parameters(group: Group, p: int, q: int, context: Context) -> tuple[_Entries, _Entries, list[Item]]:
    parts = [entries(bracketed(group, group, part)) for part in split(group.items, lambda item: item == ";")]
    if len(parts) == 1:
        flat = parts[0]
        lists = [entries(entry[0]) for entry in flat[:2] if len(entry) == 1 and is_bracket(entry[0], "[{")]
        parts = [*lists, flat[2:]] if len(lists) == 2 else [flat[:p], flat[p : p + q], flat[p + q :]]
    parts = [[] if part in ([[]], [["-"]]) else part for part in parts]
    if [len(part) for part in parts] != [p, q, 1]:
        message = f"{p}F{q} takes {p} upper and {q} lower parameters, and then its argument"
        raise context.source.error(message, group.opening, "write `hyper([a, ...], [b, ...], z)`")
    return parts[0], parts[1], parts[2][0]


def products_after_a_divisor(items: list[Item], context: Context) -> list[Item]:
    """`1/2 (a + b)` has two readings on paper, but only one in Mathematica."""
    divides = any(is_kind(item, "OVER", "QUOTIENT") for item in items)
    if not divides or context.keyword in ("ASSUME", "DOMAIN") or not context.is_mathematica:
        return items
    result: list[Item] = []
    is_divided = False
    for item in items:
        left = at(result, len(result) - 1)
        if item == "//":
            hint = "only a function that keeps the value, such as `Simplify`, can follow it"
            raise context.source.error("this `//` applies a function that is not read", first(item), hint)
        if left and is_divided and ends_operand(left) and starts_operand(item) and not adjoin(left, item):
            result += [] if is_bracket(item) and context.is_function(left) else [made("*", item)]
        if is_kind(item, "OVER", "TIMES", "EQUALS", "COMMA") or is_kind(item, "SIGN") and ends_operand(left):
            is_divided = item.type == "OVER"
        result.append(item)
    return result
