"""What the parts of the formula reader share: the names in force, and a place in a list of items."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from certify._language.errors import InputError, quote
from certify._language.latex.layout import Box, Items, is_box, split, written
from certify._language.latex.tokens import Token, fault
from certify._language.printer import to_text
from certify._language.scope import Scope
from certify._language.syntax import Div, Expr, Mul, Number, Span

ONE = Number(Fraction(1))


class Piece(NamedTuple):
    """A factor, and what is printed before it: nothing, `\\cdot` or `/`."""

    operator: str
    value: Expr
    is_big: bool = False  # it starts with a sum, product or integral sign


class Cursor:
    def __init__(self, items: Items) -> None:
        self.items = list(items)
        self.position = 0

    def peek(self, ahead: int = 0) -> Token | None:
        position = self.position + ahead
        return self.items[position] if position < len(self.items) else None

    def next(self) -> Token:
        self.position += 1
        return self.items[self.position - 1]

    @property
    def last(self) -> Token:
        return self.items[self.position and self.position - 1]

    def take(self, text: str) -> Token | None:
        return self.next() if (item := self.peek()) and item.text == text else None

    def box(self, type: str, mark: str | None = None) -> Box | None:
        """Take the next item if it is such a box."""
        if box := is_box(self.peek(), type, mark):
            self.position += 1
        return box

    def scripts(self) -> Box:
        """The scripts that come next, which are empty if none do."""
        return self.box("scripts") or Box("scripts", self.last, self.last, "", (), ())

    def keep_power(self, scripts: Box) -> None:
        """Put back the superscript of scripts that were just taken, to be read as a power."""
        if scripts.parts[1] or scripts.mark:
            self.position -= 1
            self.replace(Box("scripts", scripts, scripts, scripts.mark, (), scripts.parts[1]))

    def replace(self, item: Token) -> None:
        self.items[self.position] = item

    def after_digits(self) -> Token | None:
        ahead = 0
        while (item := self.peek(ahead)) and item.type == "DIGIT":
            ahead += 1
        return item


class Reading(ABC):
    """`free` is None where an unknown name is an error. Otherwise such a name is a variable, and `free` holds
    those that occur somewhere with no bracket after them, so that they cannot be functions.
    """

    def __init__(self, scope: Scope, free: Collection[str] | None) -> None:
        self.scope = scope
        self.free = free
        self.bound: dict[str, bool] = {}  # indices and parameters, and whether each is an integer
        self.ended: frozenset[str] = frozenset()  # indices of sums in the earlier terms
        self.formula: Items = ()
        self.has_base: bool | None = None  # whether the formula has q-notation, once that is known
        self.equalities: list[tuple[Expr, Expr]] = []  # from the ranges of the enclosing sums, as `i + j = n`
        self.defining: str | None = None

    @cached_property
    def letters(self) -> Collection[str]:
        """All that the formula has."""
        return letters_in(self.formula)[0]

    @abstractmethod
    def read(self, items: Items, place: Token) -> Expr:
        """`place` is blamed if there are no items."""

    @abstractmethod
    def pieces(self, cursor: Cursor) -> list[Piece]:
        """The factors up to the next `+` or `-`."""

    @abstractmethod
    def factor(self, cursor: Cursor) -> list[Expr]:
        """More than one only where a sum or product is followed by another."""

    @abstractmethod
    def raised(self, base: Expr, scripts: Box, first: Token) -> Expr:
        """`base` with the superscript as its power."""

    @abstractmethod
    def adopt(self, name: str, count: int) -> bool:
        """Define a standard letter as the paper does, if it does so with that many parameters."""

    def listed(self, items: Items, place: Token) -> tuple[Expr, ...]:
        return tuple([self.read(piece, place) for piece in split(items, (",",))])

    def q_parameter(self, items: Items, place: Token) -> Expr:
        """In the parameters of q-products and q-series, `c/ab` is c/(ab) throughout the literature."""
        if items and items[0].text in ("\\pm", "\\mp"):
            raise ambiguous(items[0], items[-1], "two parameters, or two formulas", "write each sign out")
        top, *below = split(items, ("/",))
        divisor = below[0] if len(below) == 1 else ()
        is_monomial = all(item.type in ("LETTER", "scripts") for item in divisor)
        if is_monomial and sum(item.type == "LETTER" for item in divisor) > 1:
            self.rely_on("c/ab is c/(ab) in a parameter of a q-product or a q-series")
            items = [*items[: len(top) + 1], Box("bracket", divisor[0], divisor[-1], "(", divisor)]
        return self.read(items, place)

    def is_users(self, name: str) -> bool:
        return name in self.bound or name in self.scope

    def is_integer(self, name: str) -> bool:
        """By its declaration, or else by custom."""
        if name in self.bound:
            return self.bound[name]
        variable = self.scope.declared.get(name)
        return variable.domain == "integer" if variable else name in tuple("ijklmnN")

    def rely_on(self, meaning: str) -> None:
        self.scope.meanings.append(meaning)

    @contextmanager
    def binding(self, names: Iterable[str], are_integers: bool = True) -> Iterator[None]:
        outer = self.bound
        self.bound = outer | dict.fromkeys(names, are_integers)
        try:
            yield
        finally:
            self.bound = outer


def name_of(letter: Token) -> str:
    return letter.text.removeprefix("\\")


def scripted_name(letter: Token, scripts: Box) -> str | None:
    """`alpha_1` for `\\alpha_1`, and `a_prime` for `a'`."""
    if not all(item.type in ("LETTER", "DIGIT", "WORD") for item in scripts.parts[0]):
        return None
    below = "".join(map(name_of, scripts.parts[0]))
    return "_".join([name_of(letter), *([below] if below else []), *["prime"] * len(scripts.mark)])


def letters_in(items: Items) -> tuple[set[str], set[str]]:
    """All of them, and those that occur somewhere with no round bracket after them."""
    letters, uncalled, pending = set(), set(), [items]
    for items in pending:
        for position, item in enumerate(items, 1):
            if isinstance(item, Box):
                pending += item.parts
            elif item.type == "LETTER" and items[position - 2].type != "prescripts":  # not the F of a series
                letters.add(name := item.text.removeprefix("\\"))
                after = items[position] if position < len(items) else None
                if not isinstance(after, Box):
                    uncalled.add(name)
                    continue
                if after.type == "scripts":
                    name = scripted_name(item, after) or ""
                    after = items[position + 1] if position + 1 < len(items) else None
                if not is_box(after, "bracket", "("):
                    uncalled.add(name)
    return letters, uncalled - {""}


def ambiguous(first: Token, last: Token, readings: str, hint: str = "add brackets") -> InputError:
    return fault(f"{written(first, last)} is ambiguous: it can mean {readings}", first, last, hint)


def folded(pieces: list[Piece]) -> Expr:
    """Their product, in the shape that the identity language gives."""
    if len(pieces) == 1 and not pieces[0].operator:
        return pieces[0].value
    factors: list[Expr] = []
    for position, (operator, value, _) in enumerate(pieces):
        if operator != "/":
            factors.append(value)
            continue
        top = product(factors)
        if position + 1 < len(pieces) and not (after := pieces[position + 1]).operator:
            one = to_text(Div(top, Mul((value, after.value))))
            other = to_text(Mul((Div(top, value), after.value)))
            message = f"this `/` is ambiguous: it can mean {quote(one)} or {quote(other)}"
            raise InputError(message, joined(top.span, after.value.span), "add brackets, or use `\\frac`")
        factors = [Div(top, value, span=joined(top.span, value.span))]
    return product(factors)


def product(factors: list[Expr]) -> Expr:
    if len(factors) == 1:
        return factors[0]
    return Mul(tuple(factors), span=joined(factors[0].span, factors[-1].span))


def joined(first: Span | None, last: Span | None) -> Span | None:
    if not (first and last) or (last.end_line, last.end_column) < (first.end_line, first.end_column):
        return first or last
    return Span(first.file, first.line, first.column, last.end_line, last.end_column)
