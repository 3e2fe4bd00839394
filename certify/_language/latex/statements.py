"""A clause as claims, as assumptions or as a definition, in a given scope."""

from __future__ import annotations

from collections.abc import Collection

from certify._language.errors import InputError, quote
from certify._language.latex.clauses import Clause, Phrase
from certify._language.latex.conditions import Conditions, conditions_of
from certify._language.latex.expressions import FormulaReader
from certify._language.latex.heads import Head, calls_it_standard, definitions_of
from certify._language.latex.layout import Items, written
from certify._language.latex.reading import ONE, letters_in
from certify._language.latex.tokens import Token, fault, span_of
from certify._language.order import require_ordered
from certify._language.scope import Scope
from certify._language.syntax import Comparison, Definition, Div, Expr, Name, Pow, Relation, Sum, free_names
from certify._records import record

_OPPOSITE: dict[Comparison, Comparison] = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


@record
class Link:
    """One `=` of a clause."""

    clause: Clause
    position: int = 0

    @property
    def sign(self) -> Token:
        return self.clause.signs[self.position]

    @property
    def sides(self) -> list[Items]:
        return self.clause.sides[self.position : self.position + 2]

    @property
    def items(self) -> list[Token]:
        phrases = [*self.clause.conditions, *(phrase for case in self.clause.exceptions for phrase in case)]
        return [*self.sides[0], self.sign, *self.sides[1], *(item for each in phrases for item in each.items)]


class _PaperReader(FormulaReader):
    def adopt(self, name: str, count: int) -> bool:
        for paper in self.scope.papers:
            heads = [head for head in definitions_of(paper, name) if len(head.parameters) == count]
            try:
                self.scope.faulty.add(name)  # for as long as it is being read, so that no cycle can form
                found = [read_definition(head, self.scope, self.free) for head in heads]
            except InputError as error:
                if all(calls_it_standard(paper, head) for head in heads):
                    continue
                error.hint = f"the paper defines {quote(name)} here; say what it is with `let`"
                raise
            finally:
                self.scope.faulty.discard(name)
            if len(set(found)) > 1:
                raise fault(
                    f"the paper defines {quote(name)} twice", heads[1].letter, hint="choose one with `let`"
                )
            if found and not _is_harmonic(found[0]):
                self.scope.define(found[0])
                return True
        return False


def _is_harmonic(definition: Definition) -> bool:
    """Whether it is the very definition of H, so that the built-in function can stand for it."""
    body, (count, *order) = definition.body, map(Name, definition.parameters or ("",))
    if not isinstance(body, Sum) or definition.name != "H":
        return False
    divisor = Pow(Name(body.index), order[0]) if order else Name(body.index)
    return body == Sum(Div(ONE, divisor), body.index, ONE, count)


def reader_for(items: Items, scope: Scope, free: Collection[str] | None = None) -> FormulaReader:
    """Unless `free` is None, a name that is not declared is a variable, as in `Reading`."""
    reader = _PaperReader(scope, None if free is None else letters_in(items)[1].union(free))
    reader.formula = items
    return reader


def read_sides(reader: FormulaReader, link: Link) -> tuple[Expr, Expr]:
    if link.sign.text == "\\equiv":
        raise fault(
            "`\\equiv` is ambiguous: it can mean a congruence, a definition or an identity", link.sign
        )
    left, right = (reader.read(side, link.sign) for side in link.sides)
    return left, right


def printed_conditions(clause: Clause) -> Conditions:
    conditions = conditions_of(clause.conditions)
    for case in clause.exceptions:
        other = conditions_of(case)
        if other.domains or other.thinned or len(other.comparisons) != 1:
            raise fault("`otherwise` is read only if each case before it is one comparison", clause.signs[0])
        (only,) = other.comparisons
        conditions.comparisons.append(only._replace(comparison=_OPPOSITE[only.comparison]))
    return conditions


def read_relations(reader: FormulaReader, conditions: Conditions) -> list[Relation]:
    for subject, sign in conditions.thinned:
        # A claim speaks of a dense set of the real and complex values, so it may leave these out anyway.
        reader.scope.excluded.append(value := reader.read(subject, sign))
        if all(map(reader.is_integer, free_names(value))):
            hint = "use `<`, `>` or `\\ne` with single values"
            raise fault(
                f"an integer cannot be kept out of a set, as {written(subject[0], sign)} asks",
                sign,
                hint=hint,
            )
    reader.scope.meanings += conditions.meanings
    return [
        Relation(reader.read(left, sign), comparison, reader.read(right, sign), span_of(left[0], right[-1]))
        for left, comparison, right, sign in conditions.comparisons
    ]


def assume(reader: FormulaReader, conditions: Conditions, place: Token) -> None:
    """Add them to the reader's scope. A domain declares its variable, or narrows it."""
    scope = reader.scope
    for name, domain in conditions.domains:
        if name in scope.lets:
            raise fault(f"{quote(name)} is a `let`, so it cannot be said to be {domain}", place)
        scope.narrow(name, domain)
    for relation in read_relations(reader, conditions):
        require_ordered(scope.assume(relation), scope)


def state(link: Link, scope: Scope) -> tuple[Expr, Expr]:
    """The two sides. The conditions that are printed with them are added to the scope."""
    reader = reader_for(link.items, scope)
    assume(reader, printed_conditions(link.clause), link.sign)
    return read_sides(reader, link)


def assume_phrases(phrases: list[Phrase], scope: Scope, place: Token) -> None:
    items = [item for phrase in phrases for item in phrase.items]
    assume(reader_for(items, scope), conditions_of(phrases), place)


def read_definition(head: Head, scope: Scope, free: Collection[str] | None = None) -> Definition:
    reader = reader_for(head.body, scope, free)
    reader.defining = head.name
    are_integers = [
        name
        for name in head.parameters
        if name in head.parameters[: head.shape[0]] or reader.is_integer(name)
    ]
    count = len(scope.meanings)
    with reader.binding(head.parameters, are_integers=False), reader.binding(are_integers):
        body, meanings = reader.read(head.body, head.letter), tuple(scope.meanings[count:])
    del scope.meanings[count:]  # They bear only on the claims that use the definition.
    return Definition(head.name, head.parameters, body, span_of(head.letter, head.body[-1]), meanings)


def links_of(clause: Clause) -> list[Link]:
    return [Link(clause, position) for position in range(len(clause.signs))]
