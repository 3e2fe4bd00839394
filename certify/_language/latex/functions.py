"""Functions with a name, such as `\\sin` and `\\operatorname{Li}`, whose argument may have no brackets."""

from __future__ import annotations

from fractions import Fraction

from certify._language.latex.layout import Box, is_box, texts, written
from certify._language.latex.reading import ONE, Cursor, Reading, ambiguous, product
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.syntax import Add, Call, Div, Expr, Neg, Number, Span

_DIRECT = {
    name: name for name in ["exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "erf"]
} | {
    "ln": "log",
    "Re": "re",
    **{"arc" + name: "a" + name for name in ("sin", "cos", "tan", "sinh", "tanh")},
    **{"ar" + name: "a" + name for name in ("sinh", "tanh")},
}
_RECIPROCAL = {"sec": "cos", "csc": "sin", "cosec": "sin", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_OTHERS = ("erfc", "Im")
_INVERTIBLE = ("sin", "cos", "tan", "sinh", "tanh")
NAMES = frozenset((*_DIRECT, *_RECIPROCAL, *_OTHERS, "Li"))


def imaginary_unit(span: Span | None) -> Expr:
    return Call("sqrt", (Neg(Number(Fraction(1))),), span=span)


def read_exponential(reader: Reading, letter: Token, cursor: Cursor) -> Expr:
    scripts = is_box(cursor.peek(), "scripts")
    if not scripts or scripts.parts[0] or scripts.mark:
        return Call("exp", (ONE,), span=span_of(letter))
    return Call("exp", (reader.read(cursor.scripts().parts[1], scripts),), span=span_of(letter, scripts))


def read_word(reader: Reading, word: Token, cursor: Cursor) -> Expr:
    if word.text == "e":
        return read_exponential(reader, word, cursor)
    if word.text == "i":
        return imaginary_unit(span_of(word))
    if word.text in NAMES:
        return read_function(reader, word.text, word, cursor)
    if word.text == "ph":
        raise fault("the phase is read only in a condition such as `|\\arg z| < \\pi`", word)
    if word.text == "d":
        raise fault("this differential belongs to no integral", word)
    raise fault(f"the word `{word.text}` has no known meaning here", word)


def read_function(reader: Reading, name: str, head: Token, cursor: Cursor) -> Expr:
    scripts = cursor.scripts()
    below, above = scripts.parts
    if scripts.mark or bool(below) != (name == "Li") and name != "log":
        raise fault(f"{written(head, scripts)} is not a function that is known", head, scripts)
    is_inverse = texts(above) == ("-", "1")
    if is_inverse and name not in _INVERTIBLE:
        raise ambiguous(head, scripts, "the inverse function or the reciprocal")
    argument = _argument(reader, name, head, cursor)
    span = span_of(head, cursor.last)
    if is_inverse:
        reader.rely_on(f"\\{name}^{{-1}} is the inverse function")
        return Call("a" + name, (argument,), span=span)
    value: Expr
    if name == "Li":
        value = Call("polylog", (reader.read(below, scripts), argument), span=span)
    elif below:
        value = Div(Call("log", (argument,)), Call("log", (reader.read(below, scripts),)), span=span)
    elif name in _RECIPROCAL:
        value = Div(ONE, Call(_RECIPROCAL[name], (argument,)), span=span)
    elif name == "erfc":
        value = Add((ONE, Neg(Call("erf", (argument,)))), span=span)
    elif name == "Im":
        value = Call("re", (Div(argument, imaginary_unit(span)),), span=span)
    else:
        value = Call(_DIRECT[name], (argument,), span=span)
    return reader.raised(value, scripts, head)


def _argument(reader: Reading, name: str, head: Token, cursor: Cursor) -> Expr:
    if (box := is_box(cursor.peek(), "bracket")) and box.mark in ("(", "[", "\\{"):
        cursor.next()
        value, after = reader.read(box.parts[0], box), cursor.peek()
        if after and _may_extend(name, value, after, cursor.peek(1)):
            raise ambiguous(head, after, "that the argument ends at the bracket, or that it goes on")
        return value
    if not (item := cursor.peek()) or item.text in ("+", "-", "\\cdot", "/"):
        raise fault(f"{written(head)} has no argument", head, hint="put a signed one in brackets")
    factors = reader.factor(cursor)
    while (item := cursor.peek()) and not item.spaced and _is_plain(item, cursor):
        if isinstance(item, Box) and (name in ("log", "ln") or not _are_numbers(factors)):
            break
        factors += reader.factor(cursor)
    if item and (
        item.text == "/" or _is_loose(item, cursor) or _are_numbers(factors) and _is_plain(item, cursor)
    ):
        raise ambiguous(head, item, f"that the argument ends before {written(item)}, or that it goes on")
    return product(factors)


def _are_numbers(factors: list[Expr]) -> bool:
    """A number alone may be only the argument's coefficient."""
    return all(isinstance(factor, Number) for factor in factors)


def _may_extend(name: str, inside: Expr, after: Token, then: Token | None) -> bool:
    """`\\sin(n + 1)\\theta`, `\\log(1 + x)^2`, `\\log(2n)!`"""
    if after.text == "!":
        return True
    if name in ("log", "ln"):
        return after.type == "scripts" and isinstance(inside, Add | Div)
    is_bare = after.type == "LETTER" and not after.spaced and not isinstance(then, Box)
    return is_bare and name not in ("exp", "Li", "erf", "erfc", "Re")


def _is_plain(item: Token, cursor: Cursor) -> bool:
    """A letter that is no function, a number, or a fraction."""
    if item.type == "LETTER":
        scripts = is_box(cursor.peek(1), "scripts")
        is_called = item.text in ("\\Gamma", "\\zeta", "\\psi", "e") and isinstance(cursor.peek(1), Box)
        return not is_called and not (scripts and scripts.parts[0] and item.text.isupper())
    return item.type == "DIGIT" or bool(
        is_box(item, "command", "\\frac") or is_box(item, "command", "\\sqrt")
    )


def _is_loose(item: Token, cursor: Cursor) -> bool:
    """Whether what follows an argument without brackets may as well be a part of it."""
    if not item.spaced:
        return _is_plain(item, cursor) or bool(is_box(item, "bracket", "("))
    return item.type == "LETTER" and not isinstance(cursor.peek(1), Box)
