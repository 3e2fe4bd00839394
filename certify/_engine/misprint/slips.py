"""The small changes to a formula that undo a slip of the pen, the likeliest kinds first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from certify._language.parts import number_in
from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Infinity,
    Integral,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pow,
    bound_name,
    children,
    map_children,
    number,
)
from certify._records import record

ONE = number(1)


@record
class Place:
    """A node, the way down to it, and the names that may stand there, each with whether it is an integer."""

    node: Expr
    parent: Place | None
    position: int
    names: dict[str, bool]

    @property
    def is_term(self) -> bool:
        return self.parent is not None and isinstance(self.parent.node, Add)

    @property
    def is_limit(self) -> bool:
        return self.inside(Iterated) and self.position > 0

    def inside(self, *kinds: type) -> bool:
        return self.parent is not None and isinstance(self.parent.node, kinds)

    def in_parent(self, new: Expr) -> Expr:
        """The parent's node with `new` in this place."""
        positions = count()
        parent = self.parent.node if self.parent else new
        return map_children(parent, lambda child: new if next(positions) == self.position else child)

    def in_root(self, new: Expr) -> Expr:
        return self.parent.in_root(self.in_parent(new)) if self.parent else new


def places(root: Expr, names: dict[str, bool]) -> Iterator[Place]:
    pending = [Place(root, None, 0, names)]
    while pending:
        yield (place := pending.pop())
        node = place.node
        for position, child in reversed(list(enumerate(children(node)))):
            known = place.names
            if position == 0 and isinstance(node, Iterated | Integral):
                known = known | {bound_name(node): isinstance(node, Iterated)}
            pending.append(Place(child, place, position, known))


def _signs(place: Place) -> Iterator[Expr]:
    node = place.node
    if isinstance(node, Neg):
        yield node.operand
    elif not place.inside(Neg, Mul, Div) and not isinstance(node, Infinity) and node != number(0):
        yield Neg(node)


def _by_one(place: Place) -> Iterator[Expr]:
    """A number or a limit that is off by one."""
    if place.is_limit or isinstance(place.node, Number):
        yield from _shifted(place.node)


def _shifted(node: Expr) -> Iterator[Expr]:
    for step in (1, -1) if not isinstance(node, Infinity) else ():
        *terms, last = node.terms if isinstance(node, Add) else (node,)
        value = number_in(last)
        if value is None:
            yield Add((*terms, last, number(step)))
        elif terms and value == -step:
            yield terms[0] if len(terms) == 1 else Add(tuple(terms))
        else:
            yield Add((*terms, number(value + step))) if terms else number(value + step)


def _digits(place: Place) -> Iterator[Expr]:
    """One digit changed, dropped or added, or two exchanged."""
    node = place.node
    if not isinstance(node, Number) or node.value.denominator != 1 or node.value > 10**12:
        return
    text = str(node.value)
    variants = [
        text[:at] + digit + text[at + 1 :] for at in range(len(text)) for digit in [*"0123456789", ""]
    ]
    variants += [text[:at] + text[at + 1] + text[at] + text[at + 2 :] for at in range(len(text) - 1)]
    variants += [text[:at] + digit + text[at:] for at in range(len(text) + 1) for digit in "0123456789"]
    values = dict.fromkeys(int(variant) for variant in variants if variant)
    yield from (number(value) for value in values if abs(value - node.value) > 1)


def _letters(place: Place) -> Iterator[Expr]:
    if isinstance(place.node, Name):
        yield from (Name(name) for name in place.names if name != place.node.name)


def _omissions(place: Place) -> Iterator[Expr]:
    """A mark that was left out or slipped in: `+ 1`, an exponent, a 2, a `!`, a factor `(-1)^n`."""
    node = place.node
    if isinstance(node, Pow) or isinstance(node, Call) and node.function == "factorial":
        yield children(node)[0]
    if isinstance(node, Mul):
        for at in range(len(node.factors)):
            rest = node.factors[:at] + node.factors[at + 1 :]
            yield rest[0] if len(rest) == 1 else Mul(rest)
    if isinstance(node, Infinity | Neg | Number | Derivative):
        return
    if not place.is_term and not place.inside(Neg):
        yield from _shifted(node) if isinstance(node, Name | Add | Mul) else ()
    if not isinstance(node, Pow | Mul | Div) and not (place.inside(Pow) and place.position == 0):
        yield Pow(node, number(2))
    if isinstance(node, Name | Add) and place.inside(Mul, Div):
        yield Call("factorial", (node,))
    if not place.inside(Mul, Neg):
        yield _times(number(2), node)
    if place.parent is None or place.inside(Iterated) and place.position == 0:
        for name in (name for name, is_integer in place.names.items() if is_integer):
            yield _times(Pow(Neg(ONE), Name(name)), node)


def _times(factor: Expr, node: Expr) -> Expr:
    return replace(node, factors=(factor, *node.factors)) if isinstance(node, Mul) else Mul((factor, node))


def _letters_for_numbers(place: Place) -> Iterator[Expr]:
    if isinstance(place.node, Number):
        yield from map(Name, place.names)
    elif isinstance(place.node, Name):
        yield from map(number, (1, 2, 0))


KINDS: tuple[Callable[[Place], Iterator[Expr]], ...] = (
    _signs,
    _by_one,
    _digits,
    _letters,
    _omissions,
    _letters_for_numbers,
)
