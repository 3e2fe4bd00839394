"""One equation of a scanned paper as a claim: the definitions that it needs, and its guessed variables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker import Rejected
from certify._engine.witness import find_witness
from certify._language import InputError, Scope, expand
from certify._language.claims import make_claim
from certify._language.latex.heads import Head, calls_it_standard
from certify._language.latex.layout import Items
from certify._language.latex.reading import letters_in
from certify._language.latex.standard import CONSTANTS
from certify._language.latex.statements import (
    Link,
    printed_conditions,
    read_definition,
    read_relations,
    read_sides,
    reader_for,
    state,
)
from certify._language.syntax import Claim, Domain, Expr, Relation
from certify._records import record
from certify._scan.entries import Entry, Survey
from certify._scan.guesses import Guess, guess, letters_that_vary

MAX_DEFINITIONS = 200  # that one equation rests on


@record
class Draft:
    """An equation that is read with its variables still free. Its trees are expanded."""

    sides: tuple[Expr, Expr]
    conditions: list[Relation]
    domains: dict[str, Domain]  # as printed
    definitions: list[Entry]


def draft(survey: Survey, entry: Entry, link: Link) -> Draft:
    """Read twice if a letter that may be a constant turns out to be a variable."""
    letters = letters_in(link.items)[0]
    first = _draft(survey, entry, link, [])
    varying = letters_that_vary(first.sides, first.conditions, letters) | first.domains.keys()
    again = sorted(varying & CONSTANTS.keys())
    return _draft(survey, entry, link, again) if again else first


def _draft(survey: Survey, entry: Entry, link: Link, variables: list[str]) -> Draft:
    scope, conditions = survey.scope(), printed_conditions(link.clause)
    for name in variables:
        scope.narrow(name, "complex")
    used = _define(survey, entry, link.items, scope, survey.variables)
    reader = reader_for(link.items, scope, survey.variables)
    left, right = (expand(side, scope) for side in read_sides(reader, link))
    relations = [
        Relation(expand(each.lhs, scope), each.comparison, expand(each.rhs, scope))
        for each in read_relations(reader, conditions)
    ]
    return Draft((left, right), relations, dict(conditions.domains), used)


def _define(survey: Survey, user: Entry, items: Items, scope: Scope, free: set[str] | None) -> list[Entry]:
    """Put the definitions that the items need into the scope, and return them in order."""
    done: list[Entry] = []
    started: set[str] = set()

    def visit(user: Entry, items: Items, parameters: tuple[str, ...]) -> None:
        for entry, head in _needed(survey, user, items):
            if head.name in started or head.name in parameters or head.name in scope:
                continue
            started.add(head.name)
            if len(started) > MAX_DEFINITIONS:
                raise InputError(f"it rests on more than {MAX_DEFINITIONS} definitions", user.span)
            try:
                visit(entry, head.body, head.parameters)
                scope.define(read_definition(head, scope, free))
                done.append(entry)
            except InputError as error:
                if not calls_it_standard(survey.paper, head):
                    message = f"it uses {head.name}, whose definition ({entry.label}) cannot be read"
                    raise InputError(message, error.span, error.hint) from None

    visit(user, items, (user.head.name, *user.head.parameters) if user.head else ())
    return done


def _needed(survey: Survey, user: Entry, items: Items) -> Iterator[tuple[Entry, Head]]:
    """A letter that stands alone somewhere is a variable there, though a sequence has its name."""
    letters, uncalled = letters_in(items)
    for name in sorted(letters | uncalled):
        entry = survey.definition_for(name, user)
        if entry and entry.head and bool(entry.head.parameters) != (name in uncalled):
            yield entry, entry.head


def claim_of(survey: Survey, entry: Entry, link: Link, guessed: Guess) -> tuple[Claim, list[Entry]]:
    """Read just as the statements in `scan -o`'s file are."""
    scope = survey.scope()
    for variable in guessed.variables:
        scope.declared[variable.name] = variable
    for relation in guessed.assumptions:
        scope.assume(relation)
    used = _define(survey, entry, link.items, scope, None)
    return make_claim(entry.name, None, "show", state(link, scope), scope, entry.span), used


def check_definition(survey: Survey, entry: Entry, head: Head) -> None:
    """Raises InputError if it cannot be read."""
    scope = survey.scope()
    _define(survey, entry, head.body, scope, survey.variables)
    read_definition(head, scope, survey.variables)


def is_readable(survey: Survey, entry: Entry, head: Head) -> bool:
    try:
        check_definition(survey, replace(entry, head=head), head)
    except InputError:
        return False
    return True


def has_standard_meaning(survey: Survey, entry: Entry) -> bool:
    """Whether `B_n = ...` can be a statement about the Bernoulli numbers, since no point refutes it."""
    try:
        link = entry.link
        if link is None:
            return False
        read = draft(survey, entry, link)
        claim, _ = claim_of(survey, entry, link, guess(read.sides, read.conditions, read.domains))
        witness = find_witness(claim)
    except (InputError, Rejected):
        return False
    return witness is None or witness["rule"] != "counterexample"
