"""The conditions that are printed with a formula: `n \\ge 1`, `m, n \\in \\mathbb{N}`, `n = 0, 1, \\dots`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple, cast

from certify._language.errors import InputError
from certify._language.latex.brackets import is_infinity
from certify._language.latex.clauses import CONDITIONAL, Phrase
from certify._language.latex.layout import Box, Items, is_box, split, texts, written
from certify._language.latex.letters import variable_in
from certify._language.latex.ranges import least_member
from certify._language.latex.reading import ambiguous
from certify._language.latex.symbols import COMPARISONS
from certify._language.latex.tokens import Token, fault
from certify._language.syntax import Comparison, Domain, Number

_FILLERS = CONDITIONAL | {"all", "any", "every", "each", "and", "such", "valid"}
_FILLERS |= {"is", "are", "a", "an", "number", "numbers"}
_DOMAINS: dict[str, Domain] = {
    **dict.fromkeys(("integer", "integers", "\\mathbb{Z}", "\\mathbb{N}"), "integer"),
    **dict.fromkeys(("real", "reals", "\\mathbb{R}"), "real"),
    **dict.fromkeys(("complex", "\\mathbb{C}"), "complex"),
}
_SIGNS: dict[str, Comparison] = {"positive": ">", "nonnegative": ">=", "nonzero": "!="}
_INTERVALS = {"(": ("<", "<"), "[": ("\\le", "\\le"), "[)": ("\\le", "<"), "(]": ("<", "\\le")}


class Compared(NamedTuple):
    left: Items
    comparison: Comparison
    right: Items
    sign: Token


@dataclass
class Conditions:
    """Still as items, since the domains must be known before the expressions can be read."""

    domains: list[tuple[str, Domain]] = field(default_factory=list)
    comparisons: list[Compared] = field(default_factory=list)
    thinned: list[tuple[Items, Token]] = field(default_factory=list)  # what avoids a set of isolated values
    meanings: list[str] = field(default_factory=list)

    def restrict(self, subject: Items, domain: Domain) -> None:
        if not (name := variable_in(subject)):
            raise fault(f"only a variable can be said to be {domain}", subject[0], subject[-1])
        self.domains.append((name, domain))

    def bound(self, subject: Items, comparison: Comparison, digit: str) -> None:
        self.comparisons.append(Compared(subject, comparison, [subject[0].like(digit, "DIGIT")], subject[0]))


def conditions_of(phrases: list[Phrase]) -> Conditions:
    found = Conditions()
    position = 0
    while position < len(phrases):
        start = position
        while _is_listed(phrases, position + 1) and not phrases[position].relations:
            position += 1
        main, subjects = phrases[position], [phrase.items for phrase in phrases[start:position]]
        position += 1
        values: list[Items] = []
        while _is_listed(phrases, position) and _is_value(phrases, position, main):
            values.append(phrases[position].items)
            position += 1
        words = phrases[start].words
        if position < len(phrases) and not phrases[position].items:  # `n \text{ a positive integer}`
            words, position = words + phrases[position].words, position + 1
        if _is_listed(phrases, position):
            _refuse_shared_bounds(main, phrases[position])
        _add(found, words, subjects, main, values)
    return found


def _is_listed(phrases: list[Phrase], position: int) -> bool:
    """Whether only a comma precedes this phrase."""
    if position >= len(phrases) or not phrases[position].items:
        return False
    return not phrases[position].words and not phrases[position].is_set_off


def _is_value(phrases: list[Phrase], position: int, main: Phrase) -> bool:
    """Whether it is one of the values in `n = 0, 1, \\dots, N` or `a \\ne 0, 1`."""
    if phrases[position].relations or texts(main.relations) not in (("=",), ("\\ne",)):
        return False
    return not variable_in(phrases[position].items) or texts(phrases[position - 1].items) == ("\\dots",)


def _refuse_shared_bounds(one: Phrase, other: Phrase) -> None:
    """`0 < a, b < 1`"""
    signs = texts([*one.relations, *other.relations[:1]])
    if len(signs) == 2 and (set(signs) <= {"<", "\\le"} or set(signs) <= {">", "\\ge"}):
        ends = split(one.items, signs)[-1], split(other.items, signs)[0]
        if all(map(variable_in, ends)):
            hint = "give each variable its own chain, or part the two by `\\quad`"
            raise ambiguous(
                one.items[0], other.items[-1], "two comparisons, or bounds on both variables", hint
            )


def _add(
    found: Conditions, words: list[Token], subjects: Sequence[Items], main: Phrase, values: list[Items]
) -> None:
    for word in words:
        if word.text not in _FILLERS and word.text not in _DOMAINS and word.text not in _SIGNS:
            raise fault(f"a condition with the word `{word.text}` is not read", word)
    signs = main.relations
    sides = split(main.items, texts(signs))
    if not all(sides):
        raise fault("this condition is not complete", (main.items or words)[0])
    if len(signs) > 1 and subjects:
        raise _unknown(subjects[0][0], main.items[-1])
    subjects = [*subjects, sides[0]]
    for subject in subjects if len(signs) < 2 else sides[1:-1]:
        for word in words:
            if word.text in _DOMAINS:
                found.restrict(subject, _DOMAINS[word.text])
            elif word.text in _SIGNS:
                found.bound(subject, _SIGNS[word.text], "0")
    if not signs and not (words and all(map(variable_in, subjects))):
        raise _unknown(subjects[0][0], main.items[-1])
    for subject in subjects if signs else ():
        _relate(found, [subject, *sides[1:]], signs, values)


def _relate(found: Conditions, sides: list[Items], signs: list[Token], values: list[Items]) -> None:
    subject, sign = sides[0], signs[0]
    if texts(signs) == ("\\in",):
        _member(found, subject, sign, sides[1])
    elif texts(signs) == ("\\notin",) and _is_discrete(sides[1]) or sign.text == "\\ne" and _has_dots(values):
        found.thinned.append((subject, sign))
    elif len(signs) == 1 and not values and (inside := _inside_phase(subject)):
        _sector(found, inside, sign, sides[1])
    elif values and sign.text == "=":
        _enumerated(found, subject, sign, [sides[1], *values])
    elif all(each.text in COMPARISONS for each in signs):
        pairs = [*zip(pairwise(sides), signs, strict=True), *(((subject, value), sign) for value in values)]
        for (left, right), each in pairs:
            if not (each.text == "<" and (is_infinity(right) or texts(left) == ("-", "\\infty"))):
                found.comparisons.append(
                    Compared(left, cast(Comparison, COMPARISONS[each.text]), right, each)
                )
    else:
        raise _unknown(subject[0], sides[-1][-1])


def _inside_phase(items: Items) -> Items:
    """The z of `|\\arg z|`."""
    if len(items) == 1 and (box := is_box(items[0], "bracket", "\\lvert")):
        items = box.parts[0]
    elif len(items) > 2 and items[0].text == items[-1].text == "|":
        items = items[1:-1]
    else:
        return ()
    return items[1:] if texts(items[:1]) == ("ph",) else ()


def _sector(found: Conditions, inside: Items, sign: Token, angle: Items) -> None:
    """`|\\arg z| < \\pi/2` is re(z) > 0, and `|\\arg z| < \\pi` is abs(z) + re(z) > 0."""
    fraction = is_box(angle[0], "command", "\\frac")
    printed = [*fraction.parts[0], sign.like("/"), *fraction.parts[1], *angle[1:]] if fraction else angle
    size = "".join(item.text or "?" for item in printed) if sign.text == "<" else ""
    if size not in ("\\pi", "\\pi/2", "1/2\\pi"):
        raise fault("a bound on the phase is read only as `< \\pi` or `< \\pi/2`", sign, angle[-1])
    real = [sign.like("\\Re", "SYMBOL"), Box("bracket", inside[0], inside[-1], "(", inside)]
    modulus = [Box("bracket", inside[0], inside[-1], "\\lvert", inside), sign.like("+", "SYMBOL")]
    found.bound([*modulus, *real] if size == "\\pi" else real, ">", "0")


def _has_dots(values: list[Items]) -> bool:
    return any(texts(value) == ("\\dots",) for value in values)


def _is_discrete(items: Items) -> bool:
    items = items[1:] if items[0].text == "-" else items
    if len(items) == 1 and (box := is_box(items[0], "bracket", "\\{")):
        return not {"|", ":"} & set(texts(box.parts[0]))
    return texts(items[:1]) in (("\\mathbb{Z}",), ("\\mathbb{N}",)) and all(
        i.type == "scripts" for i in items[1:]
    )


def _member(found: Conditions, subject: Items, sign: Token, items: Items) -> None:
    items, *removed = split(items, ("\\setminus",))
    if not items or len(removed) > 1 or removed and not (removed[0] and _is_discrete(removed[0])):
        raise _unknown(subject[0], sign)
    if removed:
        found.thinned.append((subject, sign))
    box = is_box(items[0], "bracket") if len(items) == 1 else None
    scripts = is_box(items[-1], "scripts")
    key = (items[0].text, *(texts([*scripts.parts[0], *scripts.parts[1]]) if scripts else texts(items[1:])))
    if box and box.mark == "\\{":
        _enumerated(found, subject, sign, split(box.parts[0], (",",)))
    elif box and box.mark in _INTERVALS and len(ends := split(box.parts[0], (",",))) == 2 and all(ends):
        found.restrict(subject, "real")
        _relate(found, [ends[0], subject, ends[1]], [*map(sign.like, _INTERVALS[box.mark])], [])
    elif key in (("\\mathbb{N}",), ("\\mathbb{Z}", "+")):  # Of the two conventions, this one claims more.
        found.restrict(subject, "integer")
        found.bound(subject, ">=", "1" if scripts and scripts.parts[1] else "0")
        found.meanings += (
            [] if scripts and scripts.parts[1] else [f"{written(items[0], items[-1])} has 0 in it"]
        )
    elif isinstance(least := least_member(items), Number):
        found.restrict(subject, "integer")
        found.bound(subject, ">=", str(least.value))
    elif key in (("\\mathbb{R}", "+"), ("\\mathbb{R}", ">", "0")):
        found.restrict(subject, "real")
        found.bound(subject, ">", "0")
    elif len(items) == 1 and items[0].text in _DOMAINS:
        found.restrict(subject, _DOMAINS[items[0].text])
    else:
        raise _unknown(subject[0], items[-1])


def _enumerated(found: Conditions, subject: Items, sign: Token, values: list[Items]) -> None:
    """`0, 1, \\dots`, `1, \\dots, n` and `0, 1, 2`"""
    if len(values[-1]) > 1 and values[-1][-1].text == "\\dots":
        values = [*values[:-1], values[-1][:-1], values[-1][-1:]]
    first = list(takewhile(lambda value: texts(value) != ("\\dots",), values))
    rest = values[len(first) :]
    digits = ["".join(item.text or "?" for item in value) for value in first]
    numbers = [int(text) for text in digits if len(text) < 10 and text.removeprefix("-").isdecimal()]
    is_run = len(numbers) == len(first) and all(b == a + 1 for a, b in pairwise(numbers))
    if not (first and is_run and all(values)) or len(rest) > 2:
        hint = "a list is read if it counts up by 1, as in `n = 0, 1, \\dots` or `k = 1, \\dots, n`"
        raise fault(
            "this list of values is not one that is read", subject[0], (values[-1] or [sign])[-1], hint
        )
    found.restrict(subject, "integer")
    found.comparisons.append(Compared(subject, ">=", first[0], sign))
    if len(rest) != 1:
        found.comparisons.append(Compared(subject, "<=", values[-1], sign))


def _unknown(first: Token, last: Token) -> InputError:
    return fault(f"{written(first, last)} is neither an equation nor a condition that is read", first, last)
