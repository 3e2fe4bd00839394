"""From the boxes of a formula to a syntax tree: sums, products, powers and what is written with brackets."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from certify._language.errors import InputError
from certify._language.latex import brackets, functions, letters, operators, series
from certify._language.latex.layout import Box, Items, is_box, written
from certify._language.latex.reading import Cursor, Piece, Reading, ambiguous, folded
from certify._language.latex.symbols import FUNCTIONS, INFIX, RELATIONS
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.limits import MAX_DEPTH, MAX_DIGITS
from certify._language.scope import too_deep
from certify._language.syntax import Add, Call, Expr, Name, Neg, Number, Pow

_MAX_LEVELS = MAX_DEPTH // 2  # Each takes many of Python's frames.
_DIGITS = {str(digit): Fraction(digit) for digit in range(10)}
_SIGNS = ("+", "-")
_LINES = {"\\underline": "falling", "\\overline": "poch"}  # on an exponent
_CAUSES = {
    "\\dots": ("dots stand for terms that are not printed", "write a sum or a product"),
    "\\infty": ("infinity can only be a limit, or the length of a q-product", None),
    ",": ("a list cannot stand here", None),
    ".": ("a point does not multiply", "write `\\cdot`"),
    **dict.fromkeys(("\\pm", "\\mp"), ("this stands for two formulas", "state one for each sign")),
    **dict.fromkeys(RELATIONS, ("a relation cannot stand inside an expression", None)),
    **dict.fromkeys(INFIX, ("it is unclear what this applies to", "put braces around its two parts")),
}


class FormulaReader(Reading):
    _depth = 0

    def read(self, items: Items, place: Token) -> Expr:
        if not items:
            raise fault(f"an expression is missing at {written(place)}", place)
        if len(items) == 1 and (value := self._plain(items[0])):
            return value
        cursor, ended = Cursor(items), self.ended
        if len(items) == 1 and items[0].type == "LETTER":
            return letters.read_letter(self, cursor.next(), cursor)
        terms: list[Expr] = []
        while sign := cursor.peek():
            if sign.text in _SIGNS:
                cursor.position += 1
            term = self._plain_term(cursor) or folded(self.pieces(cursor))
            terms.append(Neg(term, span=span_of(sign, cursor.last)) if sign.text == "-" else term)
        self.ended = ended
        return terms[0] if len(terms) == 1 else Add(tuple(terms), span=span_of(items[0], items[-1]))

    def _plain(self, item: Token) -> Expr | None:
        """A digit or a variable that nothing after it bears on. Most are so, and this way is quicker."""
        if item.type == "LETTER":
            name = item.text.removeprefix("\\")
            if name in self.bound or name in self.scope.declared and name not in self.ended:
                return Name(name, span=item.file.span(item.start, item.end))
        elif item.type == "DIGIT":
            return Number(_fraction(item.text), span=item.file.span(item.start, item.end))
        return None

    def _plain_term(self, cursor: Cursor) -> Expr | None:
        """Take the next term if it is one digit or one variable."""
        items, after = cursor.items, cursor.position + 1
        is_single = after == len(items) or after < len(items) and items[after].text in _SIGNS
        if is_single and self._depth < _MAX_LEVELS and (value := self._plain(items[after - 1])):
            cursor.position = after
            return value
        return None

    def pieces(self, cursor: Cursor) -> list[Piece]:
        pieces: list[Piece] = []
        while (item := cursor.peek()) and not (pieces and item.text in _SIGNS):
            operator = cursor.next().text if pieces and item.text in ("\\cdot", "/") else ""
            start = cursor.peek() if operator else item
            if is_negated := start is not None and start.text == "-":
                cursor.position += 1
                start = cursor.peek()
            if start is None:
                break
            first, *rest = self.factor(cursor)
            if is_negated:
                first = Neg(first, span=span_of(item, cursor.last))
            pieces.append(Piece(operator, first, start.text in operators.SIGNS))
            if rest:
                pieces += [Piece("", other, True) for other in rest]
        if not pieces or item and start is None:
            raise fault(f"an expression is missing after {written(cursor.last)}", cursor.last)
        return pieces

    def factor(self, cursor: Cursor) -> list[Expr]:
        self._depth += 1
        if self._depth > _MAX_LEVELS:
            raise too_deep(span_of(cursor.last))
        item = cursor.next()
        if item.text in operators.SIGNS:
            factors = operators.read_operator(self, item, cursor)
        elif item.text == "\\partial":
            factors = [operators.partial(self, item, cursor)]
        elif item.type in ("command", "bracket") and (derivative := operators.derivative(self, item, cursor)):
            factors = [derivative]
        else:
            factors = [self._postfixed(self._atom(item, cursor), item, cursor)]
        self._depth -= 1
        return factors

    def _atom(self, item: Token, cursor: Cursor) -> Expr:
        match item.type:
            case "LETTER":
                plain = None if isinstance(cursor.peek(), Box) else self._plain(item)
                return plain or letters.read_letter(self, item, cursor)
            case "DIGIT":
                return _number(item, cursor)
            case "WORD":
                return functions.read_word(self, item, cursor)
        if isinstance(item, Box):
            if item.type == "prescripts":
                return series.read_series(self, item, cursor)
            return brackets.read_box(self, item, cursor)
        if item.text in FUNCTIONS:
            return functions.read_function(self, item.text[1:], item, cursor)
        if item.text == "|":
            return brackets.read_bars(self, item, cursor)
        raise _misplaced(item)

    def _postfixed(self, value: Expr, first: Token, cursor: Cursor) -> Expr:
        while item := cursor.peek():
            if item.text == "!":
                cursor.next()
                is_double = bool((second := cursor.peek()) and not second.spaced and cursor.take("!"))
                if cursor.take("!"):
                    raise fault(
                        f"{written(first, cursor.last)} is not a factorial that is known", first, cursor.last
                    )
                span = span_of(first, cursor.last)
                value = Call("factorial2" if is_double else "factorial", (value,), span=span)
            elif scripts := is_box(item, "scripts"):
                if series.is_prefix(cursor):
                    cursor.replace(Box("prescripts", scripts, scripts, "", *scripts.parts))
                    break
                cursor.next()
                if scripts.parts[0] or scripts.mark:
                    what = "subscript" if scripts.parts[0] else "prime"
                    raise fault(
                        f"the {what} in {written(first, scripts)} has no known meaning", first, scripts
                    )
                value = self.raised(value, scripts, first)
                if (after := cursor.peek()) and after.text == "!":
                    raise ambiguous(first, after, "the factorial of the power, or a power of the factorial")
            else:
                break
        return value

    def raised(self, base: Expr, scripts: Box, first: Token) -> Expr:
        above, span = scripts.parts[1], span_of(first, scripts)
        if not above:
            return base
        if len(above) == 1 and (line := is_box(above[0], "command")) and line.mark in _LINES:
            return Call(_LINES[line.mark], (base, self.read(line.parts[0], line)), span=span)
        inner = is_box(above[0], "bracket", "(") if len(above) == 1 else None
        is_order = inner and len(inner.parts[0]) == 1 and not isinstance(inner.parts[0][0], Box)
        if is_order and not isinstance(base, Number | Neg):
            raise ambiguous(first, scripts, "a power, a factorial power or a derivative")
        return Pow(base, self.read(above, scripts), span=span)


def _number(first: Token, cursor: Cursor) -> Expr:
    before = cursor.items[cursor.position - 2] if cursor.position > 1 else first
    if cursor.position > 2 and cursor.items[cursor.position - 3].text in FUNCTIONS:
        before = first  # `\ln^22` has its argument there
    digits = first.text
    while (item := cursor.peek()) and (item.type == "DIGIT" or _is_decimal_point(cursor, digits)):
        if item.spaced:
            if item.text != "0" and is_box(cursor.after_digits(), "scripts"):
                break  # `2\,3^k`
            raise fault("two numbers stand side by side", first, item, "write `\\cdot` for a product")
        digits += cursor.next().text
    if len(digits) > MAX_DIGITS:
        raise fault(f"this number is too long: the limit is {MAX_DIGITS:,} digits", first, cursor.last)
    if _follows_unbraced_digit(before, first) and not is_box(item, "scripts"):
        raise ambiguous(
            before, cursor.last, "one script, though only its first digit is set so, or a product"
        )
    if item and (item.type == "scripts" or item.text == "!") and re.fullmatch(r"[1-9]\d*\.[1-9]\d*", digits):
        raise ambiguous(
            first, item, "a decimal, or a product with a point", "add brackets, or write `\\cdot`"
        )
    fraction = is_box(item, "command", "\\frac")
    if fraction and not fraction.spaced and all(p.type == "DIGIT" for side in fraction.parts for p in side):
        raise ambiguous(first, fraction, "a mixed number or a product")
    return Number(_fraction(digits), span=span_of(first, cursor.last))


def _fraction(digits: str) -> Fraction:
    return _DIGITS[digits] if digits in _DIGITS else Fraction(Decimal(digits))


def _is_decimal_point(cursor: Cursor, digits: str) -> bool:
    point, after = cursor.peek(), cursor.peek(1)
    return bool(point and after and point.text == "." and after.type == "DIGIT" and "." not in digits)


def _follows_unbraced_digit(before: Token, digit: Token) -> bool:
    """`x^10`"""
    is_touching = before.type == "scripts" and before.end == digit.start
    return is_touching and before.file.text[before.end - 1].isdigit()


def _misplaced(item: Token) -> InputError:
    cause, hint = _CAUSES.get(item.text, (f"`{item.text}` cannot stand here", None))
    return fault(cause if item.text not in _CAUSES else f"at `{item.text}`: {cause}", item, hint=hint)
