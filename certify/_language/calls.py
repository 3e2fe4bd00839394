"""Calls of the built-in functions, in our notation and in those of Mathematica and SymPy."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from certify._language.builtin_names import SIGNATURES
from certify._language.errors import InputError, quote
from certify._language.limits import MAX_DEPTH
from certify._language.scope import too_deep
from certify._language.syntax import Call, Div, Expr, Hyper, Infinity, Number, Product, Sum
from certify._language.tokens import Node, first_token, is_branch, is_group, is_token, items, parts

if TYPE_CHECKING:
    from certify._language.expressions import ExpressionReader

_RANGE = "write `k = lo..hi`, `{k, lo, hi}` or `(k, lo, hi)`"


def read_builtin(reader: ExpressionReader, function: str, call: Node) -> Expr:
    arguments, span = items(parts(call)[1]), reader.source.span(call)
    usage, fewest, most = SIGNATURES[function]
    if function in ("sum", "product"):
        return _iterated(reader, function, call)
    if not fewest <= len(arguments) <= (most or fewest):
        raise wrong_count(
            reader, call, str(fewest) if most == fewest else f"{fewest} or {most}", f"`{usage}`"
        )
    if function == "hyper":
        upper = tuple(map(reader.read, _parameters(reader, arguments[0])))
        lower = tuple(map(reader.read, _parameters(reader, arguments[1])))
        return Hyper(upper, lower, reader.read(arguments[2]), span=span)
    values = tuple(map(reader.read, arguments))
    if function.startswith("hypergeometric"):  # 0F1, 1F1 and 2F1 each have one lower parameter
        return Hyper(values[:-2], values[-2:-1], values[-1], span=span)
    if function == "rational":
        return Div(values[0], values[1], span=span)
    return Call(function, values, span=span)


def wrong_count(reader: ExpressionReader, call: Node, wanted: str, usage: str) -> InputError:
    name, bracket = parts(call)
    noun = "argument" if wanted == "1" else "arguments"
    message = f"{quote(str(name))} takes {wanted} {noun}, not {len(items(bracket))}"
    return reader.source.error(message, call, f"write {usage}")


def _parameters(reader: ExpressionReader, node: Node) -> list[Node]:
    if not is_branch(node, "bracket"):
        message = "the parameters of a hypergeometric series stand in two lists"
        raise reader.source.error(message, node, f"write `{SIGNATURES['hyper'][0]}`")
    return items(node)


def _iterated(reader: ExpressionReader, function: str, call: Node) -> Expr:
    source, span = reader.source, reader.source.span(call)
    arguments = items(parts(call)[1])
    if len(arguments) < 2 or not all(is_branch(r, "range") or is_branch(r, "bracket") for r in arguments[1:]):
        message = f"a {function} needs a term, then its index with both limits"
        raise source.error(message, call, f"write `{SIGNATURES[function][0]}`")
    body, *ranges = arguments
    if len(ranges) > MAX_DEPTH:
        raise too_deep(span)
    # Mathematica lists the outermost range first, SymPy the innermost.
    notations = {str(first_token(node)) if is_branch(node, "bracket") else "=" for node in ranges}
    if len(ranges) > 1 and notations not in ({"{"}, {"("}):
        hint = f"nest them: `{function}({function}(t, j = 0..k), k = 0..n)`"
        raise source.error(f"it is unclear which range of this {function} is the outer one", call, hint)
    if notations == {"("}:
        ranges.reverse()
    headers: list[tuple[str, Expr, Expr]] = []
    for node in ranges:
        with reader.names.binding(index for index, _, _ in headers):
            index, lo, hi = _range(reader, node)
            start = Number(Fraction(1), span=source.span(node)) if lo is None else _limit(reader, lo, -1)
            headers.append((reader.names.new(index, "an index"), start, _limit(reader, hi, +1)))
    with reader.names.binding(index for index, _, _ in headers):
        result = reader.read(body)
    for header in reversed(headers):
        result = (Sum if function == "sum" else Product)(result, *header, span=span)
    return result


def _range(reader: ExpressionReader, node: Node) -> tuple[Node, Node | None, Node]:
    """The index and the limits. Mathematica's `{k, n}` leaves out the lower limit, 1."""
    if is_branch(node, "range"):
        index, _, lo, _, hi = parts(node)
        return index, lo, hi
    entries, is_mathematica = items(node), first_token(node) == "{"
    if is_mathematica and len(entries) == 2:
        return entries[0], None, entries[1]
    if is_mathematica and len(entries) == 4 and entries[3] != "1":
        hint = "substitute for the index so that it goes up by 1"
        raise reader.source.error("a range cannot have a step", entries[3], hint)
    if len(entries) == 3 or is_mathematica and len(entries) == 4:
        return entries[0], entries[1], entries[2]
    raise reader.source.error("a range needs an index and two limits", node, _RANGE)


def _limit(reader: ExpressionReader, node: Node, side: int) -> Expr:
    """A limit; `side` is the sign that infinity may have there."""
    inner, sign = node, 1
    while is_group(inner) or is_branch(inner, "signed_term"):
        if is_token(parts(inner)[0], "SIGN") and parts(inner)[0] != "+":
            sign = -sign
        inner = parts(inner)[1]
    if not reader.names.is_infinity(inner):
        return reader.read(node)
    if sign != side:
        message = "the lower limit cannot be `inf`" if side < 0 else "the upper limit cannot be `-inf`"
        raise reader.source.error(message, node, "the lower limit comes first: `k = -inf..inf`")
    return Infinity(sign, span=reader.source.span(node))
