"""Exact values: rational numbers, and rational combinations of products of powers of atoms.

Nothing here assumes that atoms are independent. A value whose terms cancel is zero; that a value is
not zero is for interval arithmetic to show.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import field
from enum import IntEnum
from fractions import Fraction
from math import floor
from typing import TypeAlias
from zlib import crc32

from certify._language.syntax import Expr
from certify._records import record

from .balls import Ball
from .limits import MAX_BITS, TooLarge, current, spend

Rational: TypeAlias = int | Fraction
Value: TypeAlias = "int | Fraction | Symbolic"  # a whole number is always an int
Monomial: TypeAlias = "frozenset[tuple[Atom, Rational]]"

HALF = Fraction(1, 2)
_ONE: Monomial = frozenset()
_SHORT = 2**127
_MAX_EXPANSION = 256  # terms; longer products stay factored


class Kind(IntEnum):
    """What an atom to the rational power e stands for, given its arguments."""

    BASE = 0  # (b): b^e. An integer b is -1 or above 1, and then 0 < e < 1
    POWER = 1  # (b, y): b^(e y)
    PI = 2  # (): pi^e
    GAMMA = 3  # (x): gamma(x)^e
    SERIES = 4  # (p, z, p upper parameters, the lower ones): a convergent pFq
    REAL = 5  # (c): a real variable, anywhere close enough to c
    COMPLEX = 6  # (c): a complex one
    E = 7  # (): exp(e)
    CALL = 8  # what its `meaning` says; e is an integer


@record
class Meaning:
    """A function's name, or the text of a limit. With arguments, it fixes the value."""

    label: str
    enclose: Callable[[int], Ball] = field(compare=False)  # at a precision
    definition: Value | None = field(default=None, compare=False)  # the same value, in simpler atoms
    tree: Expr | None = field(default=None, compare=False)  # of a limit, if it can be written out
    is_limit: bool = False


class Atom:
    """Whoever raises an atom to a negative or fractional power first shows that to be continuous."""

    __slots__ = ("_hash", "arguments", "content", "depth", "kind", "meaning", "name", "variables")

    def __init__(
        self, kind: Kind, arguments: tuple[Value, ...] = (), name: str = "", meaning: Meaning | None = None
    ) -> None:
        self.kind, self.arguments, self.name, self.meaning = kind, arguments, name, meaning
        self.content = arguments[0] if kind is Kind.BASE else meaning.definition if meaning else None
        parts = (*arguments, self.content or 0) if meaning else arguments
        inner = [atom for part in parts for atom in atoms(part)]
        self.depth: int = 1 + max((atom.depth for atom in inner), default=0)
        self.variables: frozenset[str] = frozenset([name] if name else []).union(
            *(atom.variables for atom in inner)
        )
        # No hash of a string, which would change the order of sets from run to run.
        self._hash = hash((int(kind), arguments, crc32(meaning.label.encode()) if meaning else 0))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        spend(1)
        return isinstance(other, Atom) and (
            (self.kind, self.name, self.meaning, self.arguments)
            == (other.kind, other.name, other.meaning, other.arguments)
        )


class Symbolic:
    """A value that is not plainly rational. `==` compares forms, not values."""

    __slots__ = ("terms",)

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbolic) and self.terms == other.terms


def sized(number: Rational) -> Rational:
    """Charge for a long number, refuse an overlong one, and make a whole one an int."""
    if isinstance(number, int) and -_SHORT < number < _SHORT:
        return number
    top, bottom = number.as_integer_ratio()
    bits = top.bit_length() + bottom.bit_length()
    if bits > 128:
        spend(bits // 128 + (bits // (2048 if bottom == 1 else 1024)) ** 2)
        if bits > MAX_BITS:
            raise TooLarge
    return top if bottom == 1 else number


def terms(value: Value) -> dict[Monomial, Rational]:
    if isinstance(value, Symbolic):
        return value.terms
    return {_ONE: value} if value else {}


def from_terms(parts: Iterable[tuple[Monomial, Rational]]) -> Value:
    collected: dict[Monomial, Rational] = {}
    for monomial, coefficient in parts:
        spend(3 + len(monomial))
        collected[monomial] = sized(
            collected[monomial] + coefficient if monomial in collected else coefficient
        )
    collected = {monomial: coefficient for monomial, coefficient in collected.items() if coefficient}
    return Symbolic(collected) if any(collected) else collected.get(_ONE, 0)


def atoms(value: Value) -> Iterator[Atom]:
    return (atom for monomial in terms(value) for atom, _ in monomial)


def variables(value: Value) -> frozenset[str]:
    return frozenset().union(*(atom.variables for atom in atoms(value)))


def rational_part(value: Value) -> Rational:
    return terms(value).get(_ONE, 0)


def atom_power(
    kind: Kind,
    arguments: tuple[Value, ...],
    exponent: Rational = 1,
    name: str = "",
    meaning: Meaning | None = None,
) -> Value:
    atom = Atom(kind, arguments, name, meaning)
    atom = current().cache.setdefault(atom, atom)  # equal atoms are one object, and compare quickly
    return term([(atom, exponent)])


def term(powers: Iterable[tuple[Atom, Rational]], coefficient: Rational = 1) -> Value:
    return from_terms([_collect(powers, coefficient)])


def _collect(powers: Iterable[tuple[Atom, Rational]], coefficient: Rational) -> tuple[Monomial, Rational]:
    """Use b^e b^f = b^(e + f), and move whole powers of integers into the coefficient."""
    exponents: dict[Atom, Rational] = {}
    for atom, exponent in powers:
        exponents[atom] = sized(exponents[atom] + exponent if atom in exponents else exponent)
    for atom, exponent in exponents.items():
        if (
            atom.kind is Kind.BASE
            and isinstance(base := atom.arguments[0], int)
            and (whole := floor(exponent))
        ):
            coefficient = sized(coefficient * rational_power(base, whole))
            exponents[atom] = sized(exponent - whole)
    return frozenset(item for item in exponents.items() if item[1]), coefficient


def rational_power(base: Rational, exponent: int) -> Rational:
    if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent) > MAX_BITS:
        raise TooLarge
    if base in (0, 1, -1) and exponent > 2:
        exponent = 2 - exponent % 2
    return sized(base**exponent if exponent >= 0 else 1 / Fraction(rational_power(base, -exponent)))


def total(values: Iterable[Value]) -> Value:
    constant: Rational = 0
    parts: list[tuple[Monomial, Rational]] = []
    for value in values:
        if isinstance(value, Symbolic):
            spend(len(value.terms))
            parts.extend(value.terms.items())
        else:
            constant = sized(constant + value) if constant else value
    return from_terms([(_ONE, constant), *parts]) if parts else constant


def plus(left: Value, right: Value) -> Value:
    return total((left, right))


def minus(left: Value, right: Value) -> Value:
    return total((left, times(right, -1)))


def times(left: Value, right: Value) -> Value:
    if not isinstance(left, Symbolic):
        if not isinstance(right, Symbolic):
            return sized(left * right)
        left, right = right, left
    if not isinstance(right, Symbolic):
        return from_terms((monomial, coefficient * right) for monomial, coefficient in left.terms.items())
    if len(left.terms) * len(right.terms) > _MAX_EXPANSION or variables(left) or variables(right):
        return multiply_out(_as_one_term(left), _as_one_term(right))
    return multiply_out(left, right)


def product(values: Iterable[Value]) -> Value:
    result: Value = 1
    for value in values:
        result = value if result == 1 else times(result, value)
    return result


def multiply_out(left: Value, right: Value) -> Value:
    return from_terms(
        _collect((*first, *second), a * b)
        for first, a in terms(left).items()
        for second, b in terms(right).items()
    )


def _as_one_term(value: Symbolic) -> Value:
    return value if len(value.terms) == 1 else atom_power(Kind.BASE, (value,))


def numerator(value: Value, definitions: bool = False) -> Value:
    """The value times something that is not zero, with factored parts (and definitions) multiplied out."""
    while True:
        factored = [
            atom
            for monomial in terms(value)
            for atom, exponent in monomial
            if floor(exponent) and atom.content is not None and (definitions or atom.kind is Kind.BASE)
        ]
        if not factored:
            return value
        value = _unfold(value, max(factored, key=lambda atom: atom.depth))


def _unfold(value: Value, atom: Atom) -> Value:
    wholes = {monomial: floor(dict(monomial).get(atom, 0)) for monomial in terms(value)}
    lowest = min(0, *wholes.values())
    powers: list[Value] = [1]
    for _ in range(max(wholes.values()) - lowest):
        powers.append(multiply_out(powers[-1], atom.content or 0))
    return total(
        multiply_out(term([*monomial, (atom, -whole)], terms(value)[monomial]), powers[whole - lowest])
        for monomial, whole in wholes.items()
    )


def conjugate(value: Value) -> Value | None:
    """u - v sqrt(b) for u + v sqrt(b), by the outermost root that occurs only as a square root."""
    powers = [power for monomial in terms(value) for power in monomial]
    others = {atom for atom, exponent in powers if exponent != HALF}
    roots = [atom for atom, _ in powers if atom.kind is Kind.BASE and atom not in others]
    if not roots:
        return None
    root = (max(roots, key=lambda atom: atom.depth), HALF)
    return from_terms((monomial, -c if root in monomial else c) for monomial, c in terms(value).items())
