"""Sums, products, integrals and derivatives, and how far to the right each of them reaches."""

from __future__ import annotations

from certify._language.errors import InputError, quote
from certify._language.latex.layout import Box, Items, is_box, split, texts, written
from certify._language.latex.letters import variable_at, variable_in
from certify._language.latex.linear import adds_up
from certify._language.latex.ranges import read_limit, read_ranges
from certify._language.latex.reading import ONE, Cursor, Piece, Reading, ambiguous, folded, letters_in
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.printer import to_text
from certify._language.syntax import (
    Add,
    Derivative,
    Expr,
    Integral,
    Iterated,
    Name,
    NotSubstitutable,
    Pow,
    Product,
    Sum,
    free_names,
    substitute,
)

SIGNS = ("\\sum", "\\prod", "\\int")

# A differential: which item has it, the fraction if that is one, the variable, and its slice of items.
_Spot = tuple[int, Box | None, str, int, int]


def read_operator(reader: Reading, sign: Token, cursor: Cursor) -> list[Expr]:
    """The sum, product or integral, and any others that follow it as factors."""
    scripts = cursor.scripts()
    if sign.text == "\\int":
        return [_integral(reader, sign, scripts, cursor)]
    ranges = read_ranges(reader, sign, scripts)
    indices = {each.index for each in ranges}
    if len(ranges) > 1 and any(indices & free_names(limit) for limit in (ranges[0].lo, ranges[0].hi or ONE)):
        raise ambiguous(sign, scripts, "that a limit has the index in it, or a variable of that name")
    outer = reader.equalities
    reader.equalities = [pair for pair in outer if not indices & free_names(Add(pair))]
    reader.equalities += [(Name(each.index), each.lo) for each in ranges if each.hi is None]
    with reader.binding(indices):
        pieces = reader.pieces(cursor)
    reader.equalities = outer
    reader.ended |= indices
    inside = _reach(pieces, indices, sign)
    value = folded(pieces[:inside])
    _require_fixed_end(reader, value, sign, scripts, cursor.last)
    for each in reversed(ranges):
        span = span_of(sign, cursor.last)
        if each.hi is not None:
            value = (Sum if sign.text == "\\sum" else Product)(value, each.index, each.lo, each.hi, span=span)
            continue
        try:
            value = substitute(value, {each.index: each.lo})
        except NotSubstitutable as problem:
            raise fault(str(problem), sign, scripts) from None
    return [value, *(piece.value for piece in pieces[inside:])]


def _require_fixed_end(reader: Reading, term: Expr, sign: Token, scripts: Box, last: Token) -> None:
    """In `\\sum_{n > m > 0} 1/(n^2 m) = \\zeta(3)` the n is an index too, though it looks like a limit."""
    below = scripts.parts[0]
    if len(below) < 5 or "=" in texts(below):
        return
    rising, falling = (split(below, marks) for marks in (("<", "\\le"), (">", "\\ge")))
    end = variable_in(rising[-1] if len(rising) > 2 else falling[0] if len(falling) > 2 else ())
    if not end or end in reader.bound or end not in free_names(term):
        return
    others = [item for item in reader.formula if item.end <= sign.start or item.start >= last.end]
    letters = letters_in(others)[0]
    if end not in letters and (letters & {"zeta", "pi", "G"} or {"\\log", "\\ln"} & set(texts(others))):
        raise ambiguous(
            sign, scripts, f"a sum over {end} too, or up to {end}", "write one sum for each index"
        )


def _reach(pieces: list[Piece], indices: set[str], sign: Token) -> int:
    """How many factors are under the sign. For a sum that changes no value, but for a product it does."""
    if len(pieces) == 1:
        return 1
    if sign.text == "\\sum" and not any(piece.is_big for piece in pieces):
        return len(pieces)
    with_index = [at for at, piece in enumerate(pieces) if indices & free_names(piece.value)]
    end = with_index[-1] + 1 if with_index else 1
    if sign.text == "\\sum":
        ends = (at for at in range(end, len(pieces)) if _starts_anew(pieces[at], indices))
        return next(ends, len(pieces))
    if end == len(pieces) or _starts_anew(pieces[end], indices):
        return end
    if pieces[end].is_big and pieces[end].operator == "\\cdot":
        return end
    after = pieces[end].value
    message = f"this product is ambiguous: {quote(to_text(after))} can be under its sign, or after it"
    raise InputError(message, after.span, "add brackets, or put that factor before the sign")


def _starts_anew(piece: Piece, indices: set[str]) -> bool:
    value = piece.value
    return piece.is_big and piece.operator != "/" and isinstance(value, Iterated) and value.index in indices


def _integral(reader: Reading, sign: Token, scripts: Box, cursor: Cursor) -> Expr:
    below, above = scripts.parts
    if texts(below) == ("\\mathbb{R}",) and not above:
        below, above = [sign.like("-"), sign.like("\\infty")], [sign.like("\\infty")]
    if not (below and above) or scripts.mark:
        raise fault("an integral is read only with both its limits", sign, scripts)
    lo, hi = _end_point(reader, below, -1, scripts), _end_point(reader, above, 1, scripts)
    start = cursor.position
    variable, end = _take_differential(reader, sign, cursor)
    with reader.binding([variable], are_integers=False):
        if end is None:
            body = folded(reader.pieces(cursor))
            reader.ended |= {variable}
        else:
            body = reader.read(cursor.items[start:end], sign)
            cursor.position = end
    return Integral(body, variable, lo, hi, span=span_of(sign, cursor.last))


def _end_point(reader: Reading, items: Items, side: int, place: Token) -> Expr:
    """`0^+` is 0, since an integral may be improper at its ends anyway."""
    if "\\infty" in texts(items) and any(item.type in ("LETTER", "WORD") for item in items):
        raise fault("an integral is read only along the real line", items[0], items[-1])
    scripts = is_box(items[-1], "scripts")
    if scripts and texts(items[:-1]) and not scripts.parts[0] and not scripts.mark:
        items = items[:-1] if texts(scripts.parts[1]) == ("+" if side < 0 else "-",) else items
    return read_limit(reader, items, side, place)


def _take_differential(reader: Reading, sign: Token, cursor: Cursor) -> tuple[str, int | None]:
    """Remove `dx` from the items. Returns x, and where the integrand ends, unless it ends with the term."""
    items, start = cursor.items, cursor.position
    found: list[_Spot] = []
    inner = 0
    for at in range(start, len(items)):
        fraction = is_box(items[at], "command", "\\frac")
        if items[at].text == "\\int":
            if found:
                break
            inner += 1
        elif found and items[at].text in ("+", "-"):
            break
        elif fraction and not _is_derivative(fraction):
            top = fraction.parts[0]
            inner += texts(top).count("\\int")
            spots: list[_Spot] = [
                (at, fraction, *spot) for i in range(len(top)) if (spot := _differential_at(top, i))
            ]
            inner, found = _matched(inner, found, spots)
        elif spot := _differential_at(items, at):
            inner, found = _matched(inner, found, [(at, None, *spot)])
    upright = [each for each in found if (each[1].parts[0] if each[1] else items)[each[3]].type == "WORD"]
    if not found:
        raise fault("this integral has no differential, such as `dx`", sign)
    if len(found) > 1 and not upright and reader.is_users("d"):
        raise ambiguous(
            sign, items[found[1][0]], "that either `d` is the differential", "write `\\mathrm{d}`"
        )
    at, fraction, variable, first, last = (upright or found)[0]
    if fraction:
        top = [*fraction.parts[0][:first], *fraction.parts[0][last:]] or [fraction.like("1", "DIGIT")]
        items[at] = Box("command", fraction, fraction, fraction.mark, top, fraction.parts[1])
        return variable, None
    is_divided = texts(items[last : last + 1]) == ("/",)
    is_alone = at == start and (is_divided or last == len(items) or items[last].text in ("+", "-"))
    items[first:last] = [sign.like("1", "DIGIT")] if is_alone else []
    if at == start or is_divided:
        return variable, None
    if items[at - 1].text == "\\cdot":
        del items[(at := at - 1)]
    return variable, at


def _matched(inner: int, found: list[_Spot], spots: list[_Spot]) -> tuple[int, list[_Spot]]:
    """The first differentials belong to the inner integrals."""
    return max(inner - len(spots), 0), found + spots[inner:]


def _differential_at(items: Items, at: int) -> tuple[str, int, int] | None:
    if items[at].text != "d":
        return None
    cursor = Cursor(items[at + 1 : at + 3])
    variable = variable_at(cursor)
    if not variable or is_box(cursor.peek(), "scripts"):
        return None
    return variable, at, at + 1 + cursor.position


def _is_derivative(fraction: Box) -> bool:
    top, bottom = fraction.parts
    return bool(
        top and len(bottom) > 1 and top[0].text == bottom[0].text and top[0].text in ("d", "\\partial")
    )


def derivative(reader: Reading, item: Token, cursor: Cursor) -> Expr | None:
    """`\\frac{d^n}{dx^n} f`, `\\frac{df}{dx}` and `(\\frac{d}{dx})^n f`, if that is what starts here."""
    bracket = is_box(item, "bracket", "(")
    fraction = is_box(
        bracket.parts[0][0] if bracket and len(bracket.parts[0]) == 1 else item, "command", "\\frac"
    )
    if not fraction or not _is_derivative(fraction):
        return None
    top, bottom = Cursor(fraction.parts[0]), Cursor(fraction.parts[1][1:])
    is_letter = top.next().type == "LETTER"
    if is_letter and (reader.is_users("d") or not variable_in(bottom.items[:1])):
        if variable_in(bottom.items) and reader.is_users("d"):
            raise ambiguous(
                item, item, "a derivative, or a quotient with the variable d", "write `\\mathrm{d}`"
            )
        return None
    powers = [top.scripts(), (variable := variable_at(bottom)) and bottom.scripts()]
    if bracket and top.peek():
        return None
    if "\\partial" in texts(bottom.items) and not bracket:
        return _mixed(reader, fraction, cursor)
    orders = [reader.read(p.parts[1], p) if isinstance(p, Box) and p.parts[1] else ONE for p in powers]
    if not variable or bottom.peek() or orders[0] != orders[1]:
        raise fault(f"the derivative {written(fraction)} is not one that is read", fraction)
    if bracket and (power := cursor.scripts()).parts[1]:
        if orders[0] != ONE or power.parts[0]:
            raise fault(f"the derivative {written(item, power)} is not one that is read", item, power)
        orders[0] = reader.read(power.parts[1], power)
    return _derived(reader, [(variable, orders[0])], top.items[top.position :], item, cursor)


def partial(reader: Reading, sign: Token, cursor: Cursor) -> Expr:
    """`\\partial_x^n f`"""
    scripts = cursor.scripts()
    below, above = scripts.parts
    if not (variable := variable_in(below)) or scripts.mark:
        raise fault("`\\partial` is read in a fraction, or with its variable as a subscript", sign)
    return _derived(reader, [(variable, reader.read(above, scripts) if above else ONE)], (), sign, cursor)


def _mixed(reader: Reading, fraction: Box, cursor: Cursor) -> Expr:
    """`\\frac{\\partial^3 f}{\\partial x^2 \\partial y}`"""

    def order(cursor: Cursor) -> Expr:
        scripts = cursor.scripts()
        return reader.read(scripts.parts[1], scripts) if scripts.parts[1] else ONE

    top, bottom = Cursor(fraction.parts[0][1:]), Cursor(fraction.parts[1])
    total, steps = order(top), []
    while bottom.take("\\partial") and (variable := variable_at(bottom)):
        steps.append((variable, order(bottom)))
    is_whole = not bottom.peek() and len(steps) == texts(bottom.items).count("\\partial")
    if not is_whole or not adds_up((each for _, each in steps), total, reader):
        raise fault(f"the derivative {written(fraction)} is not one that is read", fraction)
    return _derived(reader, steps, top.items[top.position :], fraction, cursor)


def _derived(
    reader: Reading, steps: list[tuple[str, Expr]], numerator: Items, operator: Token, cursor: Cursor
) -> Expr:
    """The derivative of the numerator, or else of what follows. `steps` are the variables and orders."""
    for variable, _ in steps:
        if variable not in reader.bound and variable not in reader.scope.declared and reader.free is None:
            raise fault(f"{quote(variable)} is not a declared variable", operator)
    variables = {variable for variable, _ in steps}
    value = reader.read(numerator, operator) if numerator else _operand(reader, variables, operator, cursor)
    for variable, order in reversed(steps):
        value = Derivative(value, variable, order, span=span_of(operator, cursor.last))
    return value


def _operand(reader: Reading, variables: set[str], operator: Token, cursor: Cursor) -> Expr:
    if not (following := cursor.peek()) or following.text == "+":
        message = f"{written(operator)} has nothing after it: an operator such as `(z\\,d/dz)^n` is not read"
        raise fault(message, operator, hint="apply each derivative to its function")
    start, pieces = cursor.position, reader.pieces(cursor)
    varying = [piece for piece in pieces if variables & free_names(piece.value)]
    if len(varying) > 1:
        first = varying[0].value
        brackets = [span_of(item) for item in cursor.items[start : cursor.position] if item.type == "bracket"]
        is_power = isinstance(first, Pow) or getattr(first, "function", "") == "exp"
        if not is_power or first.span in brackets or any(piece.operator == "\\cdot" for piece in varying[1:]):
            raise ambiguous(operator, cursor.last, "the derivative of the first factor, or of the product")
    return folded(pieces)
