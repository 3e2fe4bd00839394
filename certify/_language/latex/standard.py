"""The letters that have the DLMF's meaning unless the user or the paper gives them another."""

from __future__ import annotations

import re

from certify._language.latex.layout import Box, Items, is_box, split, texts, written
from certify._language.latex.reading import Cursor, Reading, ambiguous, letters_in, name_of
from certify._language.latex.series import read_gauss
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Hyper,
    Mul,
    Name,
    free_names,
    number,
)

CONSTANTS = {
    "e": "e is Euler's number",
    "i": "i is the imaginary unit",
    "gamma": "\\gamma is Euler's constant",
    "G": "G is Catalan's constant",
}

# By the letter and its numbers of subscripts, upper indices and arguments: the function, and that in words.
_FORMS: dict[tuple[str, int, int, int], tuple[str, str | None]] = {
    ("Gamma", 0, 0, 1): ("gamma", None),
    ("zeta", 0, 0, 1): ("zeta", None),
    ("zeta", 0, 0, 2): ("zeta", "\\zeta(s,a) is Hurwitz's function"),
    ("psi", 0, 0, 1): ("digamma", "\\psi is the digamma function"),
    ("psi", 0, 1, 1): ("polygamma", "\\psi is the digamma function"),
    ("delta", 2, 0, 0): ("delta", "\\delta is Kronecker's delta"),
    ("H", 1, 0, 0): ("harmonic", "H_n is the harmonic number"),
    ("H", 1, 1, 0): ("harmonic", "H_n is the harmonic number"),
    ("H", 1, 0, 1): ("hermite", "H_n(x) is the Hermite polynomial"),
    ("B", 1, 0, 0): ("bernoulli", "B_n is the Bernoulli number, with B_1 = -1/2"),
    ("B", 1, 0, 1): ("bernoulli", "B_n(x) is the Bernoulli polynomial"),
    ("B", 0, 0, 2): ("beta", "B(a,b) is the beta function"),
    ("F", 1, 0, 0): ("fibonacci", "F_n is the Fibonacci number"),
    ("L", 1, 0, 0): ("lucas", "L_n is the Lucas number"),
    ("L", 1, 0, 1): ("laguerre", "L_n(x) is the Laguerre polynomial"),
    ("L", 1, 1, 1): ("laguerre", "L_n^{(a)}(x) is the Laguerre polynomial"),
    ("C", 1, 0, 0): ("catalan", "C_n is the Catalan number"),
    ("C", 1, 1, 1): ("gegenbauer", "C_n^{(a)}(x) is the Gegenbauer polynomial"),
    ("P", 1, 0, 1): ("legendre", "P_n(x) is the Legendre polynomial"),
    ("P", 1, 2, 1): ("jacobi", "P_n^{(a,b)}(x) is the Jacobi polynomial"),
    ("T", 1, 0, 1): ("chebyshev_t", "T_n(x) is the Chebyshev polynomial"),
    ("U", 1, 0, 1): ("chebyshev_u", "U_n(x) is the Chebyshev polynomial of the second kind"),
    ("J", 1, 0, 1): ("besselj", "J_v(x) is the Bessel function"),
    ("I", 1, 0, 1): ("besseli", "I_v(x) is the modified Bessel function"),
    ("M", 0, 0, 3): ("kummer", "M(a,b,z) is Kummer's function"),
    ("s", 0, 0, 2): ("stirling1", "s(n,k) is the signed Stirling number of the first kind"),
    ("S", 0, 0, 2): ("stirling2", "S(n,k) is the Stirling number of the second kind"),
}
LETTERS = frozenset(letter for letter, *_ in _FORMS)


def is_standard(name: str, shape: tuple[int, int, int]) -> bool:
    return (name, *shape) in _FORMS


def word_for(name: str, shape: tuple[int, int, int]) -> str | None:
    """What a paper that means the standard thing by this letter is likely to call it."""
    form = _FORMS.get((name, *shape))
    return form and re.sub(r"(?<=bessel).|[12]|_.", "", form[0])


def upper_indices(scripts: Box) -> list[Items]:
    """The a and b of `P_n^{(a,b)}`."""
    above = scripts.parts[1]
    box = is_box(above[0], "bracket", "(") if len(above) == 1 else None
    return split(box.parts[0], (",",)) if box else []


def primed(value: Expr, arguments: tuple[Expr, ...], scripts: Box, letter: Token) -> Expr:
    """`f'(x)` is the derivative in the last argument."""
    if not scripts.mark:
        return value
    *others, last = arguments
    if not isinstance(last, Name) or any(last.name in free_names(other) for other in others):
        message = f"the derivative {written(letter, scripts)} is read only at a variable"
        raise fault(message, letter, scripts)
    return Derivative(value, last.name, number(len(scripts.mark)), span=value.span)


def read_standard(reader: Reading, letter: Token, cursor: Cursor) -> Expr | None:
    """Nothing is taken from the cursor unless the letter has such a meaning. It may be defined afterwards."""
    name, start = name_of(letter), cursor.position
    if name not in LETTERS or name == reader.defining:
        return None
    scripts = cursor.scripts()
    box = is_box(cursor.peek(), "bracket")
    box = box if box and (box.mark == "(" or box.mark == "[" and not scripts.parts[0]) else None
    if name == "F" and box and cursor.position == start and (series := read_gauss(reader, letter, box)):
        cursor.next()
        return series
    below, upper = _subscripts(name, scripts), upper_indices(scripts)
    is_power = not upper
    if name in "LC" and box and below and _is_order(scripts):
        upper, is_power = [scripts.parts[1]], False
    listed = split(box.parts[0], (",",)) if box else []
    shape = name, len(below), len(upper)
    is_called = bool(box) and (*shape, len(listed)) in _FORMS
    if box and (*shape, 0) in _FORMS:
        is_called = _is_argument(reader, letter, scripts, box, cursor, is_called)
    if (form := _FORMS.get((*shape, len(listed) if is_called else 0))) is None:
        cursor.position = start
        return None
    if reader.adopt(name, sum(shape[1:]) + len(listed) * is_called):
        cursor.position = start
        return None
    cursor.position += is_called
    function, meaning = form
    if meaning:
        reader.rely_on(meaning)
    if is_power and scripts.parts[1]:
        _require_power(name, letter, scripts, is_called)
    values = tuple(reader.read(piece, letter) for piece in (*below, *upper, *(listed if is_called else ())))
    value = _applied(function, values, scripts, letter, cursor.last)
    return reader.raised(value, scripts, letter) if is_power else value


def _subscripts(name: str, scripts: Box) -> list[Items]:
    below = scripts.parts[0]
    if name == "delta" and len(below) == 2 and all(item.type in ("LETTER", "DIGIT") for item in below):
        return [[item] for item in below]
    return split(below, (",",)) if below else []


def _is_order(scripts: Box) -> bool:
    """`L_n^\\alpha(x)`; a number there can be a power."""
    return not upper_indices(scripts) and any(item.type != "DIGIT" for item in scripts.parts[1])


def _require_power(name: str, letter: Token, scripts: Box, is_called: bool) -> None:
    above = scripts.parts[1]
    if is_called and above[0].text == "-":
        raise ambiguous(letter, scripts, "the inverse function or the reciprocal")
    if name == "C":
        hint = "write `(C_n)^2` or `\\binom{n}{2}`"
        raise ambiguous(letter, scripts, "a power, or the upper index of a binomial coefficient", hint)
    if is_called and name in "PL":
        raise ambiguous(letter, scripts, "a power, or an upper index", "put a power after the brackets")


def _is_argument(
    reader: Reading, letter: Token, scripts: Box, box: Box, cursor: Cursor, can_be: bool
) -> bool:
    """`H_n(x)` is a polynomial and `F_n(n + 1)` a product, but `H_n(n + 1)` can be either."""
    if len(split(box.parts[0], (",", ";"))) > 1:
        raise fault(f"{written(letter, box)} is not defined", letter, box)
    names = letters_in(box.parts[0])[0] - {"pi"}
    are_integers = all(map(reader.is_integer, names))
    is_single = len(box.parts[0]) == 1 and not isinstance(box.parts[0][0], Box)
    is_sum = any(item.text in ("+", "-") for item in box.parts[0][1:])
    is_raised = bool(is_box(cursor.peek(1), "scripts"))
    is_sign = is_raised and texts(box.parts[0]) == ("-", "1")
    if is_sign or names & set("HFLBC") or not can_be and (box.spaced or is_raised or is_sum or are_integers):
        return False
    if can_be and not (is_raised and not is_single) and not (names and are_integers):
        return True
    if can_be and box.spaced:
        return False
    if can_be and name_of(letter) == "B" and not is_raised and not names & letters_in(scripts.parts[0])[0]:
        return True  # as in the sum of powers, (B_{p+1}(n) - B_{p+1})/(p + 1)
    raise ambiguous(letter, box, "a function of the bracket, or a product", "write `\\cdot` for a product")


def _applied(function: str, values: tuple[Expr, ...], scripts: Box, letter: Token, last: Token) -> Expr:
    span = span_of(letter, last)
    if function == "digamma" and scripts.mark:
        return Call("polygamma", (number(len(scripts.mark)), *values), span=span)
    if scripts.mark and last is scripts:
        raise fault(f"{written(letter, scripts)} is not defined", letter, scripts)
    if function == "laguerre" and len(values) == 2:
        values = (values[0], number(0), values[1])
    if function == "kummer":
        return primed(Hyper(values[:1], values[1:2], values[2], span=span), values, scripts, letter)
    if function == "beta":
        gammas = [Call("gamma", (value,), span=span) for value in (*values, Add(values))]
        return primed(Div(Mul(tuple(gammas[:2])), gammas[2], span=span), values, scripts, letter)
    return primed(Call(function, values, span=span), values, scripts, letter)
