"""Cut a statement into its equations, and the conditions that are printed with each."""

from __future__ import annotations

from dataclasses import dataclass, field

from certify._language.latex.functions import NAMES
from certify._language.latex.layout import Box, Items, is_box, lay_out, split, texts, written
from certify._language.latex.letters import variable_in
from certify._language.latex.operators import SIGNS
from certify._language.latex.reading import ambiguous
from certify._language.latex.symbols import FUNCTIONS, OPERATORS, RELATIONS
from certify._language.latex.tokens import WIDE, Token, fault

EQUALS = ("=", ":=", "=:", "\\equiv")
CONDITIONAL = frozenset(("for", "if", "when", "whenever", "where", "with", "provided", "that", "\\forall"))
_NEVER_PARTING = frozenset(("LETTER", "DIGIT", "scripts", "command"))


@dataclass
class Phrase:
    """What stands between two commas, words or wide spaces. `words` are those before it."""

    words: list[Token] = field(default_factory=list)
    items: list[Token] = field(default_factory=list)
    is_aside: bool = False  # it stands in brackets, or beside a case
    is_set_off: bool = False  # by more than a comma

    @property
    def relations(self) -> list[Token]:
        return [item for item in self.items if item.text in RELATIONS]

    @property
    def is_introduced(self) -> bool:
        return any(word.text in CONDITIONAL for word in self.words)


@dataclass
class Clause:
    """A chain `a = b = c`. It holds under its `conditions`, and where none of the `exceptions` does."""

    sides: list[Items]
    signs: list[Token]
    conditions: list[Phrase] = field(default_factory=list)
    exceptions: list[list[Phrase]] = field(default_factory=list)
    is_case: bool = False


def phrases_of(items: Items, is_aside: bool = False) -> list[Phrase]:
    phrases = [Phrase(is_aside=is_aside)]

    def begin(is_set_off: bool) -> Phrase:
        if phrases[-1].items:
            phrases.append(Phrase(is_aside=is_aside))
        phrases[-1].is_set_off |= is_set_off
        return phrases[-1]

    for position, item in enumerate(items):
        if item.type in _NEVER_PARTING and item.spaced != WIDE:
            phrases[-1].items.append(item)
        elif item.text in (",", ";", ":") or item.text == "." and _ends_sentence(items, position):
            begin(item.text != ",")
        elif _is_word(item):
            begin(True).words.append(item)
        elif (box := _aside(item, phrases)) and any(map(_is_prose, box.parts[0])):
            words = phrases.pop().words if not phrases[-1].items else []
            inner = phrases_of(box.parts[0], is_aside=True)
            inner[0].words[:0], inner[0].is_set_off = words, True
            phrases += [*inner, Phrase(is_aside=is_aside, is_set_off=True)]
        else:
            if item.spaced == WIDE and (
                not phrases[-1].items or _starts_phrase(phrases[-1], items, position)
            ):
                begin(True)
            phrases[-1].items.append(item)
    return [phrase for phrase in phrases if phrase.items or phrase.words]


def _aside(item: Token, phrases: list[Phrase]) -> Box | None:
    """Square brackets hold a condition only well after a whole equation, where they are not Iverson's."""
    if box := is_box(item, "bracket", "["):
        before = phrases[-1].items
        is_apart = item.spaced == WIDE and before[-1].text not in (*OPERATORS, *RELATIONS) if before else True
        return box if is_apart and any(phrase.relations for phrase in phrases) else None
    return is_box(item, "bracket", "(")


def _is_word(item: Token) -> bool:
    return item.text == "\\forall" or item.type == "WORD" and item.text not in (*NAMES, "d", "e", "i", "ph")


def _is_prose(item: Token) -> bool:
    return item.text in RELATIONS or _is_word(item)


def _ends_sentence(items: Items, position: int) -> bool:
    after = items[position + 1] if position + 1 < len(items) else None
    return after is None or after.spaced == WIDE or after.text in (".", ",") or _is_word(after)


def _starts_phrase(before: Phrase, items: Items, position: int) -> bool:
    """Whether a wide space parts two statements, rather than two factors."""
    item, last = items[position], before.items[-1]
    if item.text in (*RELATIONS, "\\cdot", "/") or last.text in (*OPERATORS, *RELATIONS):
        return False
    if not any(other.text in RELATIONS for other in before.items):
        if "&" not in item.file.text[last.end : item.start]:  # A left side may be aligned at any factor.
            _require_factor(before.items, item, "a factor, or what follows a remark")
        return False
    relation, end = None, position
    for end in range(position, len(items)):
        other = items[end]
        if other.text in RELATIONS:
            relation = other
            break
        if end > position and (_is_word(other) or _is_wide(items, end)):
            break
        if other.text in (",", ";", ".") and not _is_plain(items[position:end]):
            break
    if relation is None:
        _require_factor(before.items, item, "a factor, or a remark")
        return False
    if item.text in OPERATORS and relation.text in EQUALS:
        if item.text == "+":
            return False
        raise ambiguous(item, relation, "more terms, or a new equation", "put a comma before a new equation")
    return True


def _require_factor(before: Items, item: Token, readings: str) -> None:
    """After a wide space only that goes on with a term which is awaited, or which can be no remark."""
    last = before[-2] if len(before) > 1 and before[-1].type == "scripts" else before[-1]
    is_awaited = last.text in SIGNS or last.text in FUNCTIONS or last.type == "prescripts"
    is_differential = item.text == "d" and "\\int" in texts(before)
    if not (is_awaited or is_differential or item.text in (*OPERATORS, *SIGNS) or item.type == "prescripts"):
        raise ambiguous(item, item, readings, "close the gap before it, or write `\\cdot`")


def _is_wide(items: Items, position: int) -> bool:
    item, last = items[position], items[position - 1]
    return item.spaced == WIDE and item.text not in OPERATORS and last.text not in (",", *OPERATORS)


def _is_plain(items: Items) -> bool:
    """The `m, n` of `m, n \\ge 0`, or the `|q|, |z|` of `|q|, |z| < 1`."""
    return all(item.type in ("LETTER", "scripts") or item.text in (",", "|") for item in items)


def clauses_of(tokens: Items) -> list[Clause]:
    """A condition belongs to the equations since the last condition; one that comes first, to all."""
    items = lay_out(tokens)
    phrases = phrases_of(items)
    clauses: list[Clause] = []
    leading: list[Phrase] = []
    waiting: list[Clause] = []
    conditions = leading
    for position, phrase in enumerate(phrases):
        if not _is_equation(phrase, phrases[position + 1 : position + 2], conditions):
            conditions.append(phrase)
            _require_condition(phrase, conditions, has_equation=bool(clauses), phrases=phrases)
            continue
        if unknown := [
            word for word in phrase.words if word.text not in ("and", "so", "hence", "thus", "then")
        ]:
            raise fault(f"the word `{unknown[0].text}` has no known meaning here", unknown[0])
        if conditions or conditions is leading:
            for clause in waiting:
                clause.conditions += conditions
            waiting, conditions = [], []
        found = _cases(Clause(split(phrase.items, EQUALS), phrase.relations, list(leading)))
        clauses += found
        waiting += found
    for clause in waiting:
        clause.conditions += conditions
    if not clauses:
        raise fault(_why_none(phrases), tokens[0], tokens[-1])
    return clauses


def _require_condition(
    phrase: Phrase, conditions: list[Phrase], has_equation: bool, phrases: list[Phrase]
) -> None:
    """To take a second statement for a condition would assume what the author claims."""
    relations = texts(phrase.relations)
    if not relations or phrase.is_aside or any(each.is_introduced for each in conditions):
        return
    is_chain = len(relations) > 1 and any(sign in EQUALS for sign in relations)
    if not has_equation and (is_chain or len(phrases) == 1):
        raise fault(_why_none(phrases), phrase.items[0], phrase.items[-1])
    if is_chain or not has_equation or {"\\sum", "\\prod", "\\int"} & set(texts(phrase.items)):
        raise ambiguous(
            phrase.items[0], phrase.items[-1], "a condition or a claim", "put a condition in brackets"
        )


def _why_none(phrases: list[Phrase]) -> str:
    others = [
        sign for phrase in phrases if not phrase.is_aside for sign in phrase.relations if sign.text != "="
    ]
    return f"this is not an equation: it has {written(others[0])}" if others else "this is not an equation"


def _is_equation(phrase: Phrase, following: list[Phrase], conditions: list[Phrase]) -> bool:
    relations = phrase.relations
    if (
        not relations
        or phrase.is_aside
        or phrase.is_introduced
        or any(r.text not in EQUALS for r in relations)
    ):
        return False
    after = following[0] if following else None
    is_listing = after and after.items and not (after.relations or after.is_set_off)
    if is_listing and variable_in(split(phrase.items, EQUALS)[0]):
        return False  # `n = 0, 1, \dots`
    if conditions and conditions[-1].is_introduced and "=" in texts(conditions[-1].relations):
        raise ambiguous(
            phrase.items[0], phrase.items[-1], "one more condition, or a claim", "put conditions in brackets"
        )
    return True


def _cases(clause: Clause) -> list[Clause]:
    """One clause for each case, if the last side is all cases."""
    last = clause.sides[-1]
    table = is_box(last[0], "table", "cases") if len(last) == 1 else None
    if not table:
        return [clause]
    clauses = (
        [Clause(clause.sides[:-1], clause.signs[:-1], clause.conditions)] if len(clause.signs) > 1 else []
    )
    earlier: list[list[Phrase]] = []
    for row in filter(None, split(table.parts[0], ("\\\\",))):
        value, *rest = split(row, ("&",))
        conditions = phrases_of([item for cell in rest for item in cell], is_aside=True)
        if not conditions:
            raise fault("this case has no condition after a `&`", row[0], row[-1])
        value = value[:-1] if texts(value[-1:]) in ((",",), (";",)) else value
        case = Clause([clause.sides[-2], value], clause.signs[-1:], list(clause.conditions), is_case=True)
        if texts([*conditions[0].words, *conditions[0].items]) in (("otherwise",), ("else",)):
            case.exceptions = list(earlier)
            case.conditions += conditions[1:]
        else:
            case.conditions += conditions
        earlier.append(conditions)
        clauses.append(case)
    return clauses
