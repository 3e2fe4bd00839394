"""Hypergeometric and basic hypergeometric series, in the ways in which they are set."""

from __future__ import annotations

from certify._language.latex.brackets import stack_in
from certify._language.latex.layout import Box, Items, is_box, split, texts, written
from certify._language.latex.reading import ONE, Cursor, Reading, product
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Hyper,
    Infinity,
    Mul,
    Name,
    Neg,
    Pow,
    QHyper,
    Sum,
    free_names,
    fresh_name,
    number,
    placed,
)

_BASIC = ("\\phi", "\\varphi", "\\Phi")
_BILATERAL = "\\psi"
_LETTERS = ("F", *_BASIC, _BILATERAL)
_BETWEEN = (";", "|", ":")
_USAGE = "write `{}_2F_1(a, b; c; z)` or `{}_2\\phi_1(a, b; c; q, z)`, or stack the parameters"


def is_prefix(cursor: Cursor) -> bool:
    """Whether the scripts that come next are the left subscript of a series, set with no empty box."""
    before, letter, after = (
        is_box(cursor.peek(), "scripts"),
        cursor.peek(1),
        is_box(cursor.peek(2), "scripts"),
    )
    if not (before and letter and after and letter.text in _LETTERS):
        return False
    return (
        _count(before.parts[0]) is not None
        and not before.parts[1]
        and bool(is_box(cursor.peek(3), "bracket"))
    )


def read_series(reader: Reading, prefix: Box, cursor: Cursor) -> Expr:
    letter = cursor.peek()
    if not letter or letter.text not in _LETTERS or prefix.parts[1] or prefix.mark:
        last = letter or prefix
        hint = "a left subscript is read on `F`, `\\phi` and `\\psi`"
        raise fault(f"the script in {written(prefix, last)} has nothing to stand on", prefix, last, hint)
    cursor.next()
    suffix, box = cursor.scripts(), cursor.box("bracket")
    if not box or box.mark not in ("(", "[") or suffix.mark:
        raise fault("this series has no parameters in brackets after it", prefix, cursor.last, _USAGE)
    counts = _count(prefix.parts[0]), _count(suffix.parts[0])
    upper, lower, rest = _in_one_list(box, *counts) or _parameters(box)
    if counts != (len(upper), len(lower)):
        found = f"{len(upper)} upper and {len(lower)} lower parameters"
        raise fault(f"{written(prefix, suffix)} has {found}", prefix, box)
    read = reader.read if letter.text == "F" else reader.q_parameter
    lists = [tuple(read(piece, box) for piece in pieces) for pieces in (upper, lower, rest)]
    span = span_of(prefix, box)
    value: Expr
    if letter.text in _BASIC and len(rest) == 2:
        value = QHyper(lists[0], lists[1], *lists[2], span=span)
    elif letter.text == _BILATERAL and len(rest) == 2:
        value = placed(_bilateral(lists[0], lists[1], *lists[2]), span)
    elif letter.text == "F" and len(rest) < 2:
        value = Hyper(lists[0], lists[1], lists[2][0] if rest else ONE, span=span)
    else:
        wanted = "one argument" if letter.text == "F" else "a base and an argument"
        raise fault(f"this series needs {wanted} after its parameters", prefix, box, _USAGE)
    return reader.raised(value, suffix, prefix)


def _bilateral(upper: tuple[Expr, ...], lower: tuple[Expr, ...], *rest: Expr) -> Expr:
    """DLMF 17.4.3"""
    base, argument = rest
    index = Name(fresh_name("n", free_names(Add((*upper, *lower, *rest)))))
    top, bottom = ([Call("qpoch", (each, base, index)) for each in row] for row in (upper, lower))
    factors: list[Expr] = [*top, Pow(argument, index)]
    if excess := len(lower) - len(upper):
        gaussian = Mul((Pow(Neg(ONE), index), Pow(base, Call("binomial", (index, number(2))))))
        factors.append(gaussian if excess == 1 else Pow(gaussian, number(excess)))
    term = Div(product(factors), product(list(bottom))) if bottom else product(factors)
    return Sum(term, index.name, Infinity(-1), Infinity(1))


def read_gauss(reader: Reading, letter: Token, box: Box) -> Expr | None:
    """`F(a, b; c; z)`, if that is what the brackets hold."""
    if not box.parts[0] or ";" not in texts(box.parts[0]) and not stack_in(box.parts[0][:1]):
        return None
    upper, lower, rest = (tuple(reader.read(piece, box) for piece in pieces) for pieces in _parameters(box))
    if len(rest) != 1:
        raise fault("this series needs one argument after its parameters", letter, box, _USAGE)
    reader.rely_on("F is the hypergeometric series")
    return Hyper(upper, lower, rest[0], span=span_of(letter, box))


def _count(items: Items) -> int | None:
    digits = "".join(texts(items))
    return int(digits) if 0 < len(items) < 4 and all(item.type == "DIGIT" for item in items) else None


def _in_one_list(
    box: Box, p: int | None, q: int | None
) -> tuple[list[Items], list[Items], list[Items]] | None:
    """`{}_2F_1(a, b, c, z)` and `{}_2F_1(a, b, c; z)`, where only the counts tell the parameters apart."""
    first, *rest = split(box.parts[0], (";",))
    entries = split(first, (",",))
    if p is None or not q or len(rest) > 1 or any(stack_in([item]) for item in first):
        return None
    if len(entries) == p + q if rest else len(entries) == p + q + 1:
        return entries[:p], entries[p : p + q], _entries(rest[0]) if rest else entries[-1:]
    return None


def _parameters(box: Box) -> tuple[list[Items], list[Items], list[Items]]:
    """The upper and the lower parameters, and what follows them."""
    items = box.parts[0]
    table = is_box(items[0], "table", "matrix") if len(items) == 1 else None
    rows = [row for row in split(table.parts[0], ("\\\\",)) if row] if table else []
    if len(rows) == 3:  # Slater's layout, with the argument in a row between the two
        stack, following = (rows[0], rows[2]), split(rows[1], _BETWEEN)
    elif found := stack_in(items[:1]):
        stack, following = (found[0], found[1]), split(items[1:], _BETWEEN)
        if len(items) > 1 and items[1].text not in (*_BETWEEN, ",") and ";" not in texts(stack[1]):
            raise fault("nothing parts the parameters of this series from its argument", box, hint=_USAGE)
    else:
        first, *following = split(items, _BETWEEN if texts(items).count("|") < 2 else (";",))
        if not following:
            raise fault("nothing parts the upper parameters from the lower ones", box, hint=_USAGE)
        stack = first, following.pop(0)
    (upper, *beside), (lower, *under) = (split(row, (";",)) for row in stack)
    places = [[entry for part in parts for entry in _entries(part)] for parts in (beside, under, following)]
    if sum(map(bool, places)) > 1:
        raise fault("it is unclear which is the argument of this series", box, hint=_USAGE)
    return _entries(upper), _entries(lower), max(places, key=len)


def _entries(items: Items) -> list[Items]:
    """Commas part them, and so do the columns of a table. A dash stands for none."""
    entries = [entry for entry in split(items, (",", "&")) if entry]
    if len(entries) == 1 and set(texts(entries[0])) in ({"-"}, {"\\cdot"}):
        return []
    for entry in entries:
        if texts(entry) == ("\\dots",):
            raise fault("at `\\dots`: dots stand for parameters that are not printed", entry[0])
    return entries
