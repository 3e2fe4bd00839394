"""Sums, products and integrals written as the OEIS and Python do, rewritten as calls."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lark import Token

from certify._language.builtin_names import function_named
from certify._language.errors import InputError, quote
from certify._language.groups import (
    Context,
    Group,
    Item,
    at,
    bracketed,
    ends_operand,
    entries,
    first,
    flatten,
    is_bracket,
    is_kind,
    last,
    made,
    split,
    starts_operand,
)
from certify._language.limits import MAX_DEPTH
from certify._language.scope import too_deep
from certify._language.tokens import name_of

_SIGNS = {"Σ": "sum", "∑": "sum", "Π": "product", "∏": "product", "∫": "integral"}
_ENDS = ("EQUALS", "COMPARISON", "COMMA", "DOTS")
_INFINITE = ("inf", "oo", "infinity", "Infinity", "∞")
_COUNTERS = tuple("ijklmnN")


class _Range(NamedTuple):
    variable: Token
    lo: list[Item]
    hi: list[Item]


def generators(items: list[Item], context: Context) -> list[Item]:
    """`sum(t for k in range(n + 1))`, and Sage's `for k in (0..n)`."""
    for position, group in enumerate(items):
        if not is_bracket(group, "(") or _function(at(items, position - 1)) not in ("sum", "product"):
            continue
        inner = group.items[0] if len(group.items) == 1 else None
        body, *clauses = split((inner if is_bracket(inner, "[") else group).items, lambda item: item == "for")
        if clauses and "for" not in context.scope and all(at(clause, 1) == "in" for clause in clauses):
            ranges = [_python_range(clause, context) for clause in clauses]
            items[position] = _arguments(group, group, body, ranges)
    return items


def subscripted(items: list[Item], context: Context) -> list[Item]:
    """`Sum_{k=0..n} t`. The term ends at the next `+` or `-`.

    They are taken from the right, so that inner ones are calls already.
    """
    bound: dict[int, set[str]] = {}  # the indices of each operator, by the id of its arguments
    for start in reversed(range(len(items) - 1)):
        function, position = _operator(items, start, context)
        if not function or not is_bracket(limits := at(items, position)):
            continue
        if len(bound) >= MAX_DEPTH:
            raise too_deep(context.source.span(first(limits)))
        pieces, upper, position = entries(limits), None, position + 1
        if is_kind(at(items, position), "POWER") and (item := at(items, position + 1)):
            upper, position = item.items if is_bracket(item) else [item], position + 2
        holds_term = len(pieces) > 1 and not any(is_kind(item, *_ENDS) for item in pieces[-1])
        holds_term &= not first(items[start]).endswith("_") and not starts_operand(at(items, position))
        body = pieces.pop() if holds_term else []
        ranges = _ranges(pieces, upper, limits, context, counts=function != "integral")
        indices, end = {str(each.variable) for each in ranges}, position
        if function == "integral" and not holds_term:
            body, end = _integrand(items, position, ranges, context)
        elif not holds_term:
            end = _end_of_term(items, position, indices, bound, context)
            body = items[position:end]
            if function == "product" or is_kind(at(items, start - 1), "OVER", "POWER"):
                _require_index_in_last_factor(body, indices, context)
        if not body:
            raise context.source.error(
                f"this {function} has no term", limits.closing, "write it after the limits"
            )
        arguments = _arguments(limits, items[end - 1], body, ranges)
        bound[id(arguments)] = indices
        items[start:end] = made(function, items[start]), arguments
    return items


def _function(item: Item | None) -> str | None:
    return _SIGNS.get(item) or function_named(item) if is_kind(item, "NAME", "STRAY") else None


def _operator(items: list[Item], start: int, context: Context) -> tuple[str | None, int]:
    """The function that starts there, and the position of its limits."""
    head, position = items[start], start + 1 + (at(items, start + 1) == "_")
    if not is_kind(head, "NAME", "STRAY") or not is_bracket(limits := at(items, position), "({"):
        return None, position
    function = _function(made(head.removesuffix("_"), head))
    if function not in ("sum", "product", "integral"):
        return None, position
    is_range_alone = len(entries(limits)) == 1 and any(is_kind(item, "DOTS") for item in limits.items)
    is_subscript = head.endswith("_") or position > start + 1 or limits.opening == "{"
    return function if (is_subscript or is_range_alone) and not context.is_users(head) else None, position


def _arguments(start: Item, end: Item, body: list[Item], ranges: list[_Range]) -> Group:
    """In Mathematica's form, which has the outermost range first."""
    lists = ([bracketed(k, k, [k], lo, hi, opening="{")] for k, lo, hi in ranges)
    return bracketed(start, end, body, *lists)


def _ranges(
    pieces: list[list[Item]], upper: list[Item] | None, limits: Group, context: Context, counts: bool
) -> list[_Range]:
    ranges: list[_Range] = []
    for piece in pieces[: MAX_DEPTH + 1]:
        found = _range(piece, upper, context, counts)
        earlier = [item for each in ranges for item in (each.variable, *each.lo, *each.hi)]
        if found is None or upper and len(pieces) > 1 or _mentions(earlier, [found.variable], {}):
            hint = (
                "write `k = lo..hi`, `k >= lo` or `lo <= k <= hi`, the outer index first, with no condition"
            )
            span = context.source.span(limits.opening, limits.closing)
            raise InputError("these limits cannot be read", span, hint)
        ranges.append(found)
    return ranges


def _range(piece: list[Item], upper: list[Item] | None, context: Context, counts: bool) -> _Range | None:
    def bound(limit: list[Item], comparison: str, sign: str) -> list[Item]:
        return _integer_bound(limit, comparison in ("<", ">"), sign, context) if counts else limit

    signs = [_plain(item) for item in piece if is_kind(item, *_ENDS)]
    sides = split(piece, lambda item: is_kind(item, *_ENDS))
    is_between = len(signs) == 2 and {*signs} <= {"<", "<="}
    variable = sides[is_between][0] if len(sides[is_between]) == 1 else None
    if not is_kind(variable, "NAME") or not all(sides) or (signs == ["="]) != bool(upper):
        return None
    if is_between:
        return _Range(variable, bound(sides[0], signs[0], "+"), bound(sides[2], signs[1], "-"))
    if signs in ([">="], [">"]):
        return _Range(variable, bound(sides[1], signs[0], "+"), [made("inf", variable)])
    return _Range(variable, sides[1], upper or sides[2]) if signs in (["="], ["=", ".."]) else None


def _plain(sign: Token) -> str:
    return ".." if sign.type == "DOTS" else {"≤": "<=", "≥": ">="}.get(sign, str(sign))


def _integer_bound(limit: list[Item], is_strict: bool, sign: str, context: Context) -> list[Item]:
    """The last integer that an inequality admits. `sign` is `+` for a lower bound."""
    if limit[-1] in _INFINITE:
        return limit
    if not _is_whole(limit, context):
        function = "floor" if (sign == "+") == is_strict else "ceiling" if "ceil" in context.scope else "ceil"
        limit = [made(function, limit[0]), bracketed(limit[0], limit[-1], limit)]
    return _shifted(limit, sign) if is_strict else limit


def _is_whole(limit: Sequence[Item], context: Context) -> bool:
    """At sight. A name that is not declared is an integer by custom, and to round it would do no harm."""
    for position, item in enumerate(limit):
        before = at(limit, position - 1)
        if isinstance(item, Group):
            is_whole = _function(before) in ("floor", "ceil") or _is_whole(item.items, context)
            is_whole &= not is_kind(before, "POWER")
        elif item.type == "NAME" and (variable := context.scope.declared.get(name_of(item))):
            is_whole = variable.domain == "integer"
        elif item.type == "NAME":
            is_whole = item not in context.scope and (
                item in _COUNTERS or _function(item) in ("floor", "ceil")
            )
        else:
            is_whole = item.isdigit() or item.type in ("SIGN", "TIMES", "POWER", "BANG")
            is_whole &= not (item.type == "SIGN" and is_kind(before, "POWER"))
        if not is_whole:
            return False
    return True


def _shifted(limit: list[Item], sign: str) -> list[Item]:
    """An integer limit that is itself left out, moved by 1."""
    if limit[-1] in _INFINITE:
        return limit
    if limit == ["0"] and sign == "+":
        return [made("1", limit[0])]
    if limit[-2:] == ["+", "1"] and sign == "-" and ends_operand(at(limit, len(limit) - 3)):
        return limit[:-2]
    return [*limit, made(sign, last(limit[-1])), made("1", last(limit[-1]))]


def _python_range(clause: list[Item], context: Context) -> _Range:
    variable, keyword, *rest = clause
    if is_kind(variable, "NAME") and rest and is_bracket(group := rest[-1], "(["):
        limits = entries(group)
        if rest[:-1] in (["range"], ["srange"], ["xrange"]) and len(limits) <= 2 and all(limits):
            lo: list[Item] = limits[0] if len(limits) == 2 else [made("0", group)]
            return _Range(variable, lo, _shifted(limits[-1], "-"))
        ends = split(group.items, lambda item: is_kind(item, "DOTS"))
        if len(rest) == len(limits) == 1 and len(ends) == 2:
            return _Range(variable, *ends)
    hint = "write `range(lo, hi + 1)` or `(lo..hi)`, with no step and no `if`"
    raise context.source.error("this range cannot be read", first(keyword), hint)


def _integrand(
    items: list[Item], start: int, ranges: list[_Range], context: Context
) -> tuple[list[Item], int]:
    differential = f"d{ranges[0].variable}"
    if len(ranges) > 1 or differential not in items[start:]:
        message = f"this integral needs one variable, and {quote(differential)} after its integrand"
        raise context.source.error(message, ranges[0].variable, "or write `integral(f, x = a..b)`")
    end = start + items[start:].index(made(differential, ranges[0].variable))
    return items[start : end - is_kind(items[end - 1], "TIMES")], end + 1


def _end_of_term(
    items: list[Item], start: int, indices: set[str], bound: dict[int, set[str]], context: Context
) -> int:
    stop = next((i for i in range(start, len(items)) if is_kind(items[i], *_ENDS)), len(items))
    signs = [i for i in range(start + 1, stop) if is_kind(items[i], "SIGN") and ends_operand(items[i - 1])]
    end = signs[0] if signs else stop
    if _mentions(items[end:stop], indices, bound):
        if _mentions(items[signs[-1] : stop], indices, bound) and not any(
            k in context.scope for k in indices
        ):
            return stop  # The index has no other meaning, so every term belongs to the operator.
        raise _unclear_end(items[end], context)
    for position in range(start + 2, end):
        if id(items[position]) in bound and not _mentions(items[position:end], indices, bound):
            return position - 1 - is_kind(items[position - 2], "TIMES", "OVER")  # beside it, not inside it
    return end


def _require_index_in_last_factor(body: list[Item], indices: set[str], context: Context) -> None:
    """`Product_{k=1..n} (x + k)/n!` can divide each factor, or the product."""
    operators = [position for position, item in enumerate(body) if is_kind(item, "TIMES", "OVER")]
    if operators and not _mentions(body[operators[-1] :], indices, {}):
        raise _unclear_end(body[operators[-1]], context)


def _unclear_end(item: Item, context: Context) -> InputError:
    message = f"this `{first(item)}` is ambiguous: it can be inside the sum or product before it, or outside"
    return context.source.error(message, first(item), "put brackets around the term, or around the whole")


def _mentions(items: Sequence[Item], names: Collection[str], bound: dict[int, set[str]]) -> bool:
    """Whether one of the names occurs, other than as the index of an operator among the items."""
    return any(
        token in names and token not in bound.get(id(item), ()) for item in items for token in flatten([item])
    )
