"""LaTeX where the identity language meets it: `$...$` and `\\eqref{...}`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from lark import Token as Reference

from certify._language.errors import InputError, quote
from certify._language.latex.clauses import Clause, clauses_of, phrases_of
from certify._language.latex.displays import Display
from certify._language.latex.equations import Equation, equations_of
from certify._language.latex.heads import head_of
from certify._language.latex.layout import Items, lay_out
from certify._language.latex.macros import Macros
from certify._language.latex.paper import Paper
from certify._language.latex.statements import (
    Link,
    assume_phrases,
    links_of,
    read_definition,
    reader_for,
    state,
)
from certify._language.latex.tokens import Stream, TexFile, Token, fault
from certify._language.names import Names
from certify._language.scope import Scope
from certify._language.syntax import Definition, Expr, Span
from certify._language.tokens import Source

_tex_file = lru_cache(maxsize=8)(TexFile)


class Pointer(Reference):
    """The `\\eqref` that a `show`, `let` or `assume` alone stands for."""

    equations: list[Equation]


def read_expression(names: Names, formula: Reference) -> Expr:
    if formula.type == "EQREF":
        hint = "it can follow `show`, `refute`, `let` or `assume`, on its own"
        raise names.source.error("an equation cannot stand in an expression", formula, hint)
    (equation,) = _equations(names.source, formula, names.scope)
    items, *others = _laid_out(equation)
    if others:
        raise fault("one expression is wanted here, but there are several rows", others[0][0])
    reader = reader_for(items, names.scope, names.free)
    reader.defining = names.defining
    with reader.binding(names.local, are_integers=False), reader.binding(names.local & set("ijklmn")):
        return reader.read(
            items[:-1] if items[1:] and items[-1].text in (".", ",") else items, equation.place
        )


def read_equations(source: Source, formula: Reference, scope: Scope) -> Iterator[tuple[Expr, Expr]]:
    """While each pair of sides is in use, the scope has the conditions that are printed with it."""
    for link in _links(source, formula, scope):
        with scope.local():
            yield state(link, scope)


def read_definitions(source: Source, formula: Reference, scope: Scope) -> Iterator[Definition]:
    """Each must be defined before the next is asked for. Of a chain only the first step is taken."""
    links = _links(source, formula, scope)
    for clause in {id(link.clause): link.clause for link in links}.values():
        head = head_of(clause)
        if not head:
            hint = (
                "a definition is as in `A_p = ...` or `P(p) = ...`; `\\eqref{label}[2]` picks one of several"
            )
            raise fault("this equation is not a definition", clause.signs[0], hint=hint)
        known = scope.lets.get(head.name)
        definition = read_definition(head, scope)
        if not known or known.definition.span != definition.span:  # A formula may have taken it up already.
            yield definition


def assume_formula(source: Source, formula: Reference, scope: Scope) -> None:
    if formula.type == "EQREF" and formula.endswith("]"):
        raise source.error("`assume` takes all that stands under a label", formula, "leave out the number")
    for equation in _equations(source, formula, scope):
        for items in _laid_out(equation):
            assume_phrases(phrases_of(items, is_aside=True), scope, equation.place)


def links_in(equation: Equation) -> list[Link]:
    clauses: list[Clause] = [clause for tokens in _statements(equation) for clause in clauses_of(tokens)]
    links = [link for clause in clauses for link in links_of(clause)]
    return [link for link in links if equation.signs is None or link.sign in equation.signs]


def _links(source: Source, formula: Reference, scope: Scope) -> list[Link]:
    links = [link for equation in _equations(source, formula, scope) for link in links_in(equation)]
    number = formula.rpartition("}")[2].strip("[]") if formula.type == "EQREF" else ""
    if number and not (len(number) < 9 and 1 <= int(number) <= len(links)):
        raise source.error(f"the equations under this label count from 1 to {len(links)}", formula)
    if not links:
        raise source.error("there is no equation under this label", formula)
    return [links[int(number) - 1]] if number else links


def _statements(equation: Equation) -> list[list[Token]]:
    if equation.display.error:
        raise equation.display.error
    if not equation.statements:
        raise fault("this formula is empty", equation.display.opener)
    return equation.statements


def _laid_out(equation: Equation) -> list[Items]:
    return [lay_out(tokens) for tokens in _statements(equation)]


def _equations(source: Source, formula: Reference, scope: Scope) -> list[Equation]:
    if isinstance(formula, Pointer):
        return formula.equations
    if formula.type == "EQREF":
        return _labelled(formula[formula.index("{") + 1 : formula.index("}")], scope, source.span(formula))
    file, start, end = _tex_file(source.text, source.file), formula.start_pos or 0, formula.end_pos or 0
    width = 2 if formula.startswith("$$") else 1
    display = Display(Token("$", file, start, start + width), "inline")
    display.read(Stream(file, start + width, end - width), macros_of(scope.papers), None)
    return equations_of(display)


def macros_of(papers: Iterable[Paper]) -> Macros:
    """For a formula that stands outside the displays, where a macro with several meanings has none."""
    macros = Macros()
    for paper in papers:
        for name, macro in paper.macros.table.items():
            is_changed = paper.displays and name in paper.macros.redefined
            if is_changed or paper.displays and macros.table.get(name, macro) != macro:
                macro = replace(macro, doubt="it has several definitions")
            macros.table[name] = macro
    return macros


def _labelled(label: str, scope: Scope, span: Span) -> list[Equation]:
    """More than one only for the label of a `subequations`."""
    label = " ".join(label.split())
    displays = [display for paper in scope.papers for display in paper.labelled.get(label, ())]
    own = [display for display in displays for each in display.labels if each == label]
    if len(own) > 1:
        places = " and ".join(f"{display.span.file}:{display.span.line}" for display in own[:2])
        raise InputError(f"the label {quote(label)} is ambiguous: it is given at {places}", span)
    if not displays:
        from difflib import get_close_matches

        guess = get_close_matches(
            label, [name for paper in scope.papers for name in paper.labelled][:2000], n=1
        )
        hint = f"did you mean `{guess[0]}`?" if guess else None
        hint = hint if scope.papers else 'name the paper first: `include "paper.tex"`'
        raise InputError(f"no displayed equation has the label {quote(label)}", span, hint)
    return [each for display in displays for each in equations_of(display) if not own or label in each.labels]
