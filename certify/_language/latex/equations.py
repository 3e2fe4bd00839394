"""Which rows of a display make one equation, and which equations a label names."""

from __future__ import annotations

from dataclasses import dataclass, field

from certify._language.latex.displays import Display
from certify._language.latex.remarks import MARKS
from certify._language.latex.symbols import OPERATORS, RELATIONS
from certify._language.latex.tokens import FAULT, THIN, WIDE, Token
from certify._language.latex.typeset import typeset

_ALIGNED = frozenset(("split", "aligned", "alignedat", "gathered", "multlined", "lgathered"))
_EQUALS = frozenset(("=", ":=", "=:", "\\equiv"))
_PUNCTUATION = (",", ".", ";")
_ORDINARY = frozenset(("LETTER", "DIGIT", "SUB", "SUP", "BINARY"))  # They have no bearing on rows.
_NESTING = {"OPEN": 1, "LBRACE": 1, "BEGIN": 1, "CLOSE": -1, "RBRACE": -1, "END": -1}


@dataclass
class _Row:
    tokens: list[Token] = field(default_factory=list)
    outer: list[Token] = field(default_factory=list)  # the tokens that stand in no bracket
    marks: list[Token] = field(default_factory=list)
    aligned_at: int | None = None  # how many tokens precede the first `&`
    depth: int = 0  # brackets that are still open at its end
    is_numbered: bool = False

    @property
    def labels(self) -> list[str]:
        return [mark.text for mark in self.marks if mark.type == "LABEL"]

    @property
    def signs(self) -> list[Token]:
        return [token for token in self.outer if token.text in _EQUALS]


@dataclass
class Equation:
    """What stands under one label or number. Each statement is a run of rows, joined.

    Where the steps of a chain have labels of their own, `signs` holds the `=` of those that are meant.
    """

    display: Display
    labels: list[str]
    statements: list[list[Token]]
    signs: list[Token] | None = None

    @property
    def place(self) -> Token:
        return self.statements[0][0] if self.statements else self.display.opener


def equations_of(display: Display) -> list[Equation]:
    if display.error:
        return [Equation(display, display.labels, [])]
    tokens = display.tokens
    if display.environment.startswith(
        ("alignat", "xalignat", "IEEE")
    ):  # their argument describes the columns
        tokens = tokens[next((at + 1 for at, token in enumerate(tokens) if token.text == "}"), 0) :]
    rows, tail = _rows(typeset(tokens))
    for row in rows:
        row.is_numbered = display.numbers_rows and _is_numbered(row, display)
    runs = _runs(rows)
    if not display.numbers_rows or not runs:
        return [Equation(display, display.labels, [_joined(run) + tail for run in runs])]
    equations: list[Equation] = []
    waiting: list[list[Token]] = []  # those without a number belong to the numbered one before, or else after
    has_numbers = any(row.is_numbered for row in rows)
    for run in runs:
        statement = _joined(run) + (tail if run is runs[-1] else [])
        if not has_numbers or any(row.is_numbered for row in run):
            equations += _by_label(display, run, [*waiting, statement])
            waiting = []
        else:
            (equations[-1].statements if equations else waiting).append(statement)
    return equations


def _is_numbered(row: _Row, display: Display) -> bool:
    kinds = {mark.type for mark in row.marks}
    return bool(kinds - {"NOTAG"}) or not (kinds or display.environment.endswith("*"))


def _by_label(display: Display, run: list[_Row], statements: list[list[Token]]) -> list[Equation]:
    steps: list[Equation] = []
    signs: list[Token] = []
    for row in run:
        signs += row.signs
        if row.labels and signs:
            steps.append(Equation(display, row.labels, list(statements), signs))
            signs = []
    labels = [label for row in run for label in row.labels]
    if len(steps) < 2 or sum(len(step.labels) for step in steps) < len(labels) or len(statements) > 1:
        return [Equation(display, labels, statements)]
    steps[-1].signs = [*(steps[-1].signs or ()), *signs]
    return steps


def _rows(tokens: list[Token]) -> tuple[list[_Row], list[Token]]:
    """The rows, and the conditions that follow a block of rows as a whole."""
    rows, tail = [_Row()], _Row()
    row = rows[0]
    inside: list[str] = []  # the open braces and environments; an empty name for those that only make rows
    depth = space = 0
    for position, token in enumerate(tokens):
        kind = token.type
        if kind in _ORDINARY and not space:
            row.tokens.append(token)
            if not depth:
                row.outer.append(token)
        elif kind in MARKS:
            rows[-1].marks.append(token)
        elif kind == "BEGIN" and (token.text in _ALIGNED or not row.tokens and _is_list(tokens, position)):
            inside.append("")
        elif kind == "END" and inside and not inside[-1]:
            inside.pop()
            after = next(
                (other for other in tokens[position + 1 : position + 9] if other.type not in MARKS), None
            )
            if not inside and not depth and after and (after.spaced == WIDE or after.text in _PUNCTUATION):
                row = tail
        elif token.text == "&" and not any(inside):
            row.aligned_at = len(row.tokens) if row.aligned_at is None else row.aligned_at
            space = WIDE
        elif token.text == "\\\\" and not any(inside):
            row.depth = depth
            rows.append(row := _Row())
        else:
            if space:
                token.spaced, space = space, 0
            row.tokens.append(token)
            if kind not in _NESTING:
                row.outer += () if depth else (token,)
                continue
            depth += _NESTING[kind]
            if kind in ("BEGIN", "LBRACE"):
                inside.append(token.text)
            elif kind in ("END", "RBRACE") and inside:
                inside.pop()
    return _without_empty(rows), tail.tokens


def _is_list(tokens: list[Token], position: int) -> bool:
    """Whether an `array` that opens the display holds equations."""
    if any(token.type not in MARKS for token in tokens[:position]):
        return False
    end = max((at for at, token in enumerate(tokens) if token.type == "END"), default=0)
    return tokens[position].text == "matrix" and any(token.text in _EQUALS for token in tokens[:end])


def _without_empty(rows: list[_Row]) -> list[_Row]:
    kept: list[_Row] = []
    marks: list[Token] = []
    for row in rows:
        if any(token.text not in ("{", "}") for token in row.tokens):
            row.marks, marks = marks + row.marks, []
            kept.append(row)
        else:
            (kept[-1].marks if kept else marks).extend(mark for mark in row.marks if mark.type != "NOTAG")
    return kept


def _runs(rows: list[_Row]) -> list[list[_Row]]:
    runs: list[list[_Row]] = []
    has_relation = False
    for row in rows:
        while [token.text for token in row.tokens[:2]] == ["{", "}"] and row.tokens[2].type != "SUB":
            del row.tokens[:2]
            row.aligned_at = row.aligned_at and max(row.aligned_at - 2, 0)
        if runs and _continues(runs[-1], row, has_relation):
            runs[-1].append(row)
        else:
            runs.append([row])
            has_relation = False
        has_relation = has_relation or any(token.text in RELATIONS for token in row.outer)
    return runs


def _continues(run: list[_Row], row: _Row, has_relation: bool) -> bool:
    """Whether `row` goes on with the rows before it. This also sets the space that stands for the break."""
    last, first = run[-1].tokens[-1], row.tokens[0]
    first.spaced = THIN
    is_open = last.text in OPERATORS or last.text in RELATIONS
    if run[-1].depth > 0 or is_open or first.text in RELATIONS or first.text in ("\\cdot", "/"):
        return True
    if has_relation and _is_condition(row, row.is_numbered and any(each.is_numbered for each in run)):
        first.spaced = WIDE
        return True
    if last.text in _PUNCTUATION:
        return False
    if not has_relation:
        return not (row.labels and any(earlier.labels for earlier in run))
    if not _states_equation(row):
        return True
    if first.text not in OPERATORS or row.aligned_at:
        return False
    if row.aligned_at == 0 and run[0].aligned_at or first.text == "+":
        return True
    message = "this row is ambiguous: it can go on with the row above, or be new if a comma ends that one"
    row.tokens.insert(0, first.like(message, FAULT))
    return True


def _states_equation(row: _Row) -> bool:
    """Whether it has a relation before any condition that trails it."""
    for token in row.outer:
        if token.spaced == WIDE and token.type == "LETTER" and row.tokens[0].text in OPERATORS:
            break
        if token.text in RELATIONS:
            return True
        if token.text in _PUNCTUATION and token is not row.outer[0] and token.text != ".":
            break
        if token.type == "WORD" and token.text in ("for", "if", "where", "when"):
            break
    return False


def _is_condition(row: _Row, has_own_number: bool) -> bool:
    """`(n \\ge 1)`, `\\text{for } n > 0`, `n = 0, 1, \\dots`"""
    first, outer = row.tokens[0], [token.text for token in row.outer]
    if first.type == "WORD" and first.text in ("for", "if", "when", "provided", "whenever"):
        return True
    if "," in outer and "\\dots" in outer and len(row.tokens) < 30:
        return True
    if first.text == "(" and not set(outer) - set(_PUNCTUATION):
        depth = 0
        for token in row.tokens:
            depth += _NESTING.get(token.type, 0)
            if depth == 1 and token.text in RELATIONS:
                return True
    is_short = len(row.tokens) < 30 and not any(token.text in ("\\sum", "\\int") for token in row.tokens)
    is_short &= not has_own_number
    return is_short and not row.signs and first.text != "+" and any(text in RELATIONS for text in outer)


def _joined(run: list[_Row]) -> list[Token]:
    """An operator or an `=` may be printed on both sides of a break."""
    tokens: list[Token] = []
    for row in run:
        first = row.tokens[0].text
        if len(tokens) > 1 and tokens[-1].text in _PUNCTUATION and first in RELATIONS:
            tokens.pop()
        if tokens and tokens[-1].text == first and (first in OPERATORS or first == "="):
            tokens.pop()
        tokens += row.tokens
    return tokens
