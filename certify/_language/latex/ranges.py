"""What stands under and over a sum or product sign."""

from __future__ import annotations

from certify._language.errors import InputError
from certify._language.latex.brackets import is_infinity, stack_in
from certify._language.latex.layout import Box, Items, is_box, split, texts, written
from certify._language.latex.letters import variable_in
from certify._language.latex.linear import is_whole
from certify._language.latex.reading import ONE, Reading, ambiguous
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.syntax import Add, Call, Div, Expr, Infinity, Name, Neg, Number, number
from certify._records import record

_RISING, _FALLING = ("<", "\\le"), (">", "\\ge")
_EVERYWHERE = Infinity(-1), Infinity(1)


@record
class Range:
    """An index that has no `hi` is no index of its own: it stands for `lo`."""

    index: str
    lo: Expr
    hi: Expr | None


def read_limit(reader: Reading, items: Items, side: int, place: Token) -> Expr:
    """`side` is the sign that infinity may have there."""
    sign = 1 if is_infinity(items) else -1 if texts(items) == ("-", "\\infty") else 0
    if sign == -side:
        raise fault(
            f"the {'lower' if side < 0 else 'upper'} limit cannot be {written(items[0], items[-1])}", place
        )
    return Infinity(sign, span=span_of(items[0], items[-1])) if sign else reader.read(items, place)


def read_ranges(reader: Reading, sign: Token, scripts: Box) -> list[Range]:
    """The outermost first."""
    below, above = scripts.parts
    if scripts.mark or "\\prime" in texts(above):
        raise fault(
            "a prime on this sign can halve a term or leave one out, so it is not read", sign, scripts
        )
    if not below:
        raise _unknown(sign, scripts)
    below = _without_signs(below)
    if (rows := stack_in(below)) and not above:
        return _stacked(reader, rows, sign, scripts)
    marks = [item.text for item in below if item.text in ("=", "\\in", *_RISING, *_FALLING)]
    sides = split(below, marks)
    names = _names(sides[0])
    if marks == ["="] and names and above:
        return [
            Range(name, read_limit(reader, sides[1], -1, scripts), _upper(reader, scripts, name))
            for name in names
        ]
    if marks == ["="] and not above and len(parts := split(sides[0], ("+",))) > 1:
        return _composition(reader, parts, sides[1], sign, scripts)
    if not marks and names and not above:
        return [Range(name, *_EVERYWHERE) for name in names]
    if marks == ["\\in"] and names and sides[1] and not above:
        if (domain := least_member(sides[1])) is not None:
            return [Range(name, domain, Infinity(1)) for name in names]
        if (box := is_box(sides[1][0], "bracket", "\\{")) and len(sides[1]) == 1:
            return _listed(reader, names, box, sign, scripts)
        if texts(sides[1]) == ("\\mathbb{N}",):
            raise ambiguous(sign, scripts, "a sum from 0 or from 1", "write `k \\ge 0` or `k \\ge 1`")
    if marks and (set(marks) <= set(_RISING) or set(marks) <= set(_FALLING)):
        return _between(reader, sides, marks, sign, scripts)
    raise _unknown(sign, scripts)


def _unknown(sign: Token, scripts: Box) -> InputError:
    hint = "a range is as in `_{k=0}^n`, `_{0 \\le k \\le n}`, `_{k \\ge 0}`, `_{i+j=n}` or `_k`"
    return fault(f"the range of {written(sign, scripts)} is not one that is read", sign, scripts, hint)


def _names(items: Items) -> list[str]:
    names = [variable_in(piece) for piece in split(items, (",",))]
    return [name for name in names if name] if all(names) and len(set(names)) == len(names) else []


def least_member(items: Items) -> Expr | None:
    """The least member of a set of integers."""
    scripts = is_box(items[1], "scripts") if len(items) == 2 else None
    key = (
        *texts(items[:1]),
        *(texts(scripts.parts[0]) + texts(scripts.parts[1]) if scripts else texts(items[1:])),
    )
    return _LEAST_MEMBERS.get(key)


_LEAST_MEMBERS: dict[tuple[str, ...], Expr] = {
    ("\\mathbb{Z}",): Infinity(-1),
    **dict.fromkeys([("\\mathbb{N}", "0"), ("\\mathbb{Z}", "\\ge", "0")], number(0)),
    **dict.fromkeys(
        [("\\mathbb{Z}", ">", "0"), ("\\mathbb{Z}", "\\ge", "1"), ("\\mathbb{N}", ">", "0")], ONE
    ),
    **dict.fromkeys([("\\mathbb{N}", "+"), ("\\mathbb{N}", "*"), ("\\mathbb{N}", "1")], ONE),
}


def _without_signs(below: Items) -> Items:
    """`i + j = n` says no more when `i, j \\ge 0` is stacked with it."""
    stack = is_box(below[0], "command", "\\substack") if len(below) == 1 else None
    if stack and "\\\\" not in texts(stack.parts[0]):
        return stack.parts[0]
    for one, other in (rows, rows[::-1]) if (rows := stack_in(below)) else ():
        summed = [variable_in(part) for part in split(split(one, ("=",))[0], ("+",))]
        if "=" in texts(one) and texts(other[-2:]) == ("\\ge", "0") and _names(other[:-2]) == summed:
            return one
    return below


def _upper(reader: Reading, scripts: Box, index: str) -> Expr:
    above = scripts.parts[1]
    if len(above) > 2 and above[1].text == "=" and variable_in(above[:1]) == index:
        above = above[2:]
    if len(above) == 1 and (box := is_box(above[0], "bracket", "[")):  # a limit is an integer
        return _rounded(reader, "floor", reader.read(box.parts[0], box))
    return read_limit(reader, above, 1, scripts)


def _rounded(reader: Reading, function: str, value: Expr) -> Expr:
    return value if is_whole(value, reader) else Call(function, (value,), span=value.span)


def _bound(reader: Reading, items: Items, side: int, mark: str, place: Token) -> Expr:
    """The last integer on this side of an inequality."""
    value = read_limit(reader, items, side, place)
    is_strict = mark in ("<", ">")
    if isinstance(value, Infinity):
        return value
    value = _rounded(reader, "floor" if (side > 0) != is_strict else "ceil", value)
    if is_strict and isinstance(value, Number):
        return number(value.value - side)
    return Add((value, ONE if side < 0 else Neg(ONE)), span=value.span) if is_strict else value


def _between(reader: Reading, sides: list[Items], marks: list[str], sign: Token, scripts: Box) -> list[Range]:
    above = scripts.parts[1]
    if len(sides) == 2:
        if not _names(sides[0]):  # `0 \le k`
            sides, marks = sides[::-1], [{"<": ">", "\\le": "\\ge", ">": "<", "\\ge": "\\le"}[marks[0]]]
        side = 1 if marks[0] in _RISING else -1
        if not (names := _names(sides[0])) or above and side > 0:
            raise _unknown(sign, scripts)
        bound = _bound(reader, sides[1], side, marks[0], scripts)
        if side > 0:
            return [Range(name, Infinity(-1), bound) for name in names]
        return [Range(name, bound, _upper(reader, scripts, name) if above else Infinity(1)) for name in names]
    if marks[0] in _FALLING:
        sides, marks = sides[::-1], marks[::-1]
    if (
        marks == ["\\le", "\\le"]
        and texts(sides[0]) == ("0",)
        and not above
        and texts(sides[1][:1]) == ("2",)
    ):
        half = Div(reader.read(sides[2], scripts), number(2))
        if name := variable_in(sides[1][1:]):
            return [Range(name, number(0), Call("floor", (half,), span=span_of(scripts)))]
    groups = [_names(middle) for middle in sides[1:-1]]
    if above or not all(groups) or len(groups) > 1 and any(len(group) > 1 for group in groups):
        raise _unknown(sign, scripts)
    if len(groups) > 1 and any(reader.is_users(name) for (name,) in groups):
        raise ambiguous(
            sign, scripts, "a sum over all its letters, or over some", "write one sum for each index"
        )
    lo = _bound(reader, sides[0], -1, marks[0], scripts)
    hi = _bound(reader, sides[-1], 1, marks[-1], scripts)
    ranges: list[Range] = []
    for group, mark in zip(groups[::-1], marks[-2::-1], strict=True):  # the greatest index is the outermost
        ranges += [Range(name, lo, hi) for name in group]
        hi = Add((Name(group[0]), Neg(ONE))) if mark in ("<", ">") else Name(group[0])
    return ranges


def _stacked(reader: Reading, rows: tuple[Items, ...], sign: Token, scripts: Box) -> list[Range]:
    """Each row must be a range of its own, as `0 \\le i \\le n` is."""
    ranges: list[Range] = []
    for row in rows:
        row = row[:-1] if texts(row[-1:]) in ((",",), (";",)) else row
        marks = [item.text for item in row if item.text in _RISING]
        if len(marks) != 2:
            raise _unknown(sign, scripts)
        with reader.binding(each.index for each in ranges):
            found = _between(reader, split(row, marks), marks, sign, scripts)
            if any(reader.is_users(each.index) for each in found):
                raise _unknown(sign, scripts)
        ranges += found
    return ranges


def _listed(reader: Reading, names: list[str], box: Box, sign: Token, scripts: Box) -> list[Range]:
    """`\\{1, \\dots, n\\}`, `\\{0, 1, \\dots, n\\}`"""
    members = split(box.parts[0], (",",))
    if len(members) < 3 or texts(members[-2]) != ("\\dots",):
        raise _unknown(sign, scripts)
    first, *others = (reader.read(member, box) for member in members[:-2])
    if others and not (
        isinstance(first, Number) and others == [number(first.value + 1 + at) for at in range(len(others))]
    ):
        raise _unknown(sign, scripts)
    return [Range(name, first, reader.read(members[-1], box)) for name in names]


def _composition(reader: Reading, parts: list[Items], total: Items, sign: Token, scripts: Box) -> list[Range]:
    names = [name for part in parts for name in _names(part)]
    if len(set(names)) != len(parts):
        raise _unknown(sign, scripts)
    if any(map(reader.is_users, names)):
        raise ambiguous(
            sign, scripts, "a sum over all its letters, or over some", "write one sum for each index"
        )
    reader.rely_on("the indices in i + j = n are not negative")
    rest = reader.read(total, scripts)
    ranges: list[Range] = []
    for name in names[:-1]:
        ranges.append(Range(name, number(0), rest))
        rest = Add((rest, Neg(Name(name))))
    return [*ranges, Range(names[-1], rest, None)]
