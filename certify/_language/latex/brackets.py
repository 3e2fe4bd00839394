"""What is written with brackets, bars and stacks: groups, fractions, Pochhammer symbols, coefficients."""

from __future__ import annotations

from certify._language.latex.layout import Box, Items, is_box, refuse_multiset, split, texts, written
from certify._language.latex.linear import adds_up
from certify._language.latex.reading import ONE, Cursor, Reading, ambiguous, product
from certify._language.latex.symbols import OPERATORS
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Infinity,
    Name,
    Neg,
    Number,
    Pow,
    free_names,
    placed,
)

_FUNCTIONS = {"\\lfloor": "floor", "\\lceil": "ceil", "\\lvert": "abs"}
_STACKS = {"\\binom": "(", "\\brack": "[", "\\brace": "\\{"}


def read_box(reader: Reading, box: Box, cursor: Cursor) -> Expr:
    span = span_of(box)
    if box.type == "bracket":
        return _bracket(reader, box, cursor)
    if box.mark in _STACKS:
        return _coefficient(reader, _STACKS[box.mark], box.parts, box, cursor)
    if box.mark == "\\frac":
        if (scripts := is_box(cursor.peek(), "scripts")) and scripts.parts[1]:
            raise ambiguous(box, scripts, "a power of the fraction or of its numerator")
        return Div(reader.read(box.parts[0], box), reader.read(box.parts[1], box), span=span)
    if box.mark == "\\sqrt":
        *degree, radicand = (reader.read(part, box) for part in box.parts)
        return (
            Pow(radicand, Div(ONE, degree[0]), span=span) if degree else Call("sqrt", (radicand,), span=span)
        )
    if box.type == "table":
        what = "cases are read only as a whole side" if box.mark == "cases" else "a table is no expression"
        raise fault(f"at `\\begin{{{box.mark}}}`: {what}", box)
    raise fault(f"{written(box)} has no known meaning here", box)


def stack_in(items: Items) -> tuple[Items, ...] | None:
    """The two rows, if the items are one stack without a bar."""
    if len(items) != 1:
        return None
    if stack := is_box(items[0], "command", "\\atop"):
        return stack.parts
    if table := is_box(items[0], "table", "matrix") or is_box(items[0], "command", "\\substack"):
        rows = split(table.parts[0], ("\\\\",))
        rows = rows[:-1] if len(rows) == 3 and not rows[-1] else rows
        return tuple(rows) if len(rows) == 2 else None
    return None


def is_infinity(items: Items) -> bool:
    return texts(items) in (("\\infty",), ("+", "\\infty"))


def read_bars(reader: Reading, bar: Token, cursor: Cursor) -> Expr:
    """A bar opens where an operand is due, and otherwise closes."""
    if (scripts := cursor.peek()) and scripts.type == "scripts":
        raise fault(f"{written(bar, scripts)} takes a value at a point, which is not read", bar, scripts)
    start, depth, is_due = cursor.position, 1, True
    while item := cursor.peek():
        cursor.next()
        if item.text != "|":
            is_due = item.text in OPERATORS
        elif (depth := depth + (1 if is_due else -1)) == 0:
            inner = reader.read(cursor.items[start : cursor.position - 1], bar)
            return Call("abs", (inner,), span=span_of(bar, item))
    raise fault("this `|` is not one of a pair, so it is no absolute value", bar)


def _bracket(reader: Reading, box: Box, cursor: Cursor) -> Expr:
    items = box.parts[0]
    if box.mark in _FUNCTIONS:
        return Call(_FUNCTIONS[box.mark], (reader.read(items, box),), span=span_of(box))
    if rows := stack_in(items):
        return _coefficient(reader, box.mark, rows, box, cursor)
    scripts = is_box(cursor.peek(), "scripts")
    if scripts and scripts.parts[0] and box.mark != "\\{":
        cursor.keep_power(cursor.scripts())
        return (
            _shifted_factorial(reader, box, scripts)
            if box.mark == "("
            else _q_number(reader, box, scripts, cursor)
        )
    if box.mark == "(" and not scripts and texts(cursor.items[cursor.position :][:1]) != ("!",):
        refuse_multiset(box)
    value = reader.read(items, box)
    if box.mark != "(" and (other := _other_reading(box.mark, value, reader)):
        raise ambiguous(box, box, f"a group or {other}", "use round brackets for a group")
    return placed(value, span_of(box))


def _other_reading(mark: str, value: Expr, reader: Reading) -> str | None:
    match mark, value:
        case "[", Div(_, Number()):
            return "the floor"
        case "[", Name() | Pow(Name()):
            return "a coefficient, a floor or a q-number"
        case "[", Add(terms) if "q" in reader.letters and all(map(_is_plain, terms)):
            names = {term.name for term in terms if isinstance(term, Name)}
            return "a q-number" if names and all(map(reader.is_integer, names)) else None
        case "\\{", Name() | Div():
            return "the fractional part"
    return None


def _is_plain(term: Expr) -> bool:
    return isinstance(term.operand if isinstance(term, Neg) else term, Name | Number)


def _shifted_factorial(reader: Reading, box: Box, scripts: Box) -> Expr:
    """`(a)_n`, `(a;q)_n`, and with several a their product."""
    listed, *bases = split(box.parts[0], (";",))
    below, span = scripts.parts[0], span_of(box, scripts)
    if len(bases) > 1 or not bases and is_infinity(below):
        raise fault(
            f"{written(box, scripts)} is neither a rising factorial nor a q-product",
            box,
            scripts,
            "write `(a;q)_n` for a q-product",
        )
    read = reader.q_parameter if bases else reader.read
    values = tuple([read(piece, box) for piece in split(listed, (",",))])
    if not bases and _may_omit_base(reader, values):
        hint = "write `(a;q)_n` or `a^{\\overline n}`"
        raise ambiguous(box, scripts, "a rising factorial or a q-product", hint)
    rest = [reader.read(base, box) for base in bases]
    rest.append(Infinity(1, span=span) if is_infinity(below) else reader.read(below, scripts))
    return product([Call("qpoch" if bases else "poch", (value, *rest), span=span) for value in values])


def _may_omit_base(reader: Reading, values: tuple[Expr, ...]) -> bool:
    """`(aq)_n`, and `(a)_n` beside other notation that has a base."""
    is_base = "q" in reader.letters and "p" not in reader.letters
    if is_base and any("q" in free_names(value) and not isinstance(value, Add) for value in values):
        return True
    if reader.has_base is None:
        reader.has_base = _any_has_base(reader)
    return reader.has_base


def _any_has_base(reader: Reading) -> bool:
    pending = [reader.formula]
    for items in pending:
        for position, item in enumerate(items, 1):
            if isinstance(item, Box):
                if position < len(items) and _has_base(item, items[position], reader):
                    return True
                pending += item.parts
    return False


def _has_base(item: Box, after: Token, reader: Reading) -> bool:
    if item.type == "prescripts":
        return after.text in ("\\phi", "\\varphi", "\\Phi", "\\psi")
    below = scripts.parts[0] if (scripts := is_box(after, "scripts")) else ()
    if item.mark == "(" and not stack_in(item.parts[0]):
        return bool(below) and ";" in texts(item.parts[0])
    return "q" in reader.letters and (item.mark == "\\brack" or texts(below) == ("q",))


def _q_number(reader: Reading, box: Box, scripts: Box, cursor: Cursor) -> Expr:
    """`[n]_q` and `[n]_q!`"""
    if scripts.parts[0][0].text != "q":
        raise fault(f"{written(box, scripts)} has no known meaning", box, scripts)
    count, base = reader.read(box.parts[0], box), reader.read(scripts.parts[0], scripts)
    reader.rely_on("[n]_q is (1 - q^n)/(1 - q)")
    divisor = Add((ONE, Neg(base)))
    if cursor.take("!"):
        return Div(Call("qpoch", (base, base, count)), Pow(divisor, count), span=span_of(box, cursor.last))
    return Div(Add((ONE, Neg(Pow(base, count)))), divisor, span=span_of(box, scripts))


def _coefficient(reader: Reading, mark: str, rows: tuple[Items, ...], box: Box, cursor: Cursor) -> Expr:
    top, span = reader.read(rows[0], box), span_of(box)
    bottom, *others = reader.listed(rows[1], box)
    scripts = is_box(cursor.peek(), "scripts")
    if others:
        if mark != "(":
            raise fault(f"{written(box)} has no known meaning", box)
        if not adds_up((bottom, *others), top, reader):
            readings = "a quotient of factorials, 0, or that a last part is left out"
            raise ambiguous(box, box, readings, "the lower entries must add up to the upper one")
        reader.rely_on("a multinomial coefficient is n!/(a! b! c!)")
        whole, *parts = (Call("factorial", (value,), span=span) for value in (top, bottom, *others))
        return Div(whole, product(list(parts)), span=span)
    if scripts and scripts.parts[0] and mark != "\\{":
        if mark == "(" and not any(item.type == "LETTER" for item in scripts.parts[0]):
            return Call("binomial", (top, bottom), span=span)  # What follows says what is wrong, or is a pFq.
        cursor.keep_power(cursor.scripts())
        return Call("qbinomial", (top, bottom, reader.read(scripts.parts[0], scripts)), span=span)
    if mark == "(":
        return Call("binomial", (top, bottom), span=span)
    if mark == "\\{":
        reader.rely_on("a stack in braces is the Stirling number of the second kind")
        return Call("stirling2", (top, bottom), span=span)
    if "q" in reader.letters:
        reader.rely_on("a stack in square brackets is the Gaussian coefficient in q")
        base = reader.read([box.like("q", "LETTER")], box)
        return Call("qbinomial", (top, bottom, base), span=span)
    reader.rely_on("a stack in square brackets is the unsigned Stirling number of the first kind")
    sign = Pow(Neg(ONE), Add((top, Neg(bottom))), span=span)
    return product([sign, Call("stirling1", (top, bottom), span=span)])
