"""Sort a paper's equations into definitions, claims, and what cannot be read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from certify._language import InputError
from certify._language.latex.comments import label_or_line
from certify._language.latex.displays import Display
from certify._language.latex.equations import Equation, equations_of
from certify._language.latex.heads import Head, calls_it_standard, head_of, is_announced, only_recalls
from certify._language.latex.library import links_in
from certify._language.latex.paper import Paper
from certify._language.latex.reading import letters_in
from certify._language.latex.standard import CONSTANTS, is_standard
from certify._language.latex.statements import Link
from certify._language.latex.tokens import span_of
from certify._language.statements import theorem_name
from certify._scan.entries import Entry, Survey
from certify._scan.reading import has_standard_meaning, is_readable


def survey(paper: Paper) -> Survey:
    result, entries = Survey(paper), list(_entries(paper))
    result.variables = {name for _, each in entries if each.link for name in letters_in(each.link.items)[1]}
    seen: set[str] = set()  # the letters that have been used
    for display, entry in entries:
        is_inline = display.environment == "inline"
        if entry.link:
            _classify(entry, entry.link, display, result, seen)
        if entry.head:
            result.definitions[entry.head.name].append(entry)
        elif entry.link and not is_inline:
            seen |= letters_in(entry.link.items)[0]
        if entry.head or not is_inline:
            result.entries.append(entry)
    return result


def _classify(entry: Entry, link: Link, display: Display, result: Survey, seen: set[str]) -> None:
    """Give a definition its head, and say why if the entry is no claim either."""
    head, paper = _head(link), result.paper
    if head is None:
        if link.sign.text in (":=", "=:"):
            entry.skipped = InputError("it defines a notation, not a name", entry.span)
        return
    announced = is_announced(link.clause, display) and not only_recalls(paper, head)
    is_new = head.name not in result.definitions
    if display.environment == "inline":
        entry.head = head if head.parameters and announced and is_readable(result, entry, head) else None
    elif not head.parameters and not _names_a_value(head, link, seen):
        _as_setting(head, entry, result)
    elif is_new and is_standard(head.name, head.shape) and not announced:
        if not (head.name in seen or calls_it_standard(paper, head) or has_standard_meaning(result, entry)):
            entry.head, entry.remark = head, f"which is not the standard {head.name}"
    elif is_new or announced:
        entry.head = head


def _head(link: Link) -> Head | None:
    signs = link.clause.signs
    return (
        head_of(link.clause) if link.position == (len(signs) - 1 if signs[-1].text == "=:" else 0) else None
    )


def _names_a_value(head: Head, link: Link, seen: set[str]) -> bool:
    """`S = ...` names a sum, but after `x = \\cos t` the other formulas in x still hold for every x."""
    if link.sign.text in (":=", "=:"):
        return True
    is_new = head.name not in seen and head.name not in letters_in(head.body)[0]
    return (
        is_new and head.name[0].isupper() and head.name not in CONSTANTS and not _is_numbered_standard(head)
    )


def _is_numbered_standard(head: Head) -> bool:
    """`B_2`"""
    return "_" in head.name and is_standard(head.name.partition("_")[0], (1, 0, 0))


def _as_setting(head: Head, entry: Entry, result: Survey) -> None:
    """A variable alone on one side makes no identity, unless it is on the other side too."""
    letter = head.name.partition("_")[0]
    is_known = head.name in CONSTANTS or letter in result.definitions or _is_numbered_standard(head)
    if not is_known and head.name not in letters_in(head.body)[1] and head.name not in result.definitions:
        entry.skipped = InputError(f"it gives {head.name} a value, so it is no identity", entry.span)
        result.settings.add(head.name)


def _entries(paper: Paper) -> Iterator[tuple[Display, Entry]]:
    """In the paper's order. Each has a theorem's name of its own."""
    taken: Counter[str] = Counter()
    labels = Counter(label for display in paper.displays for label in display.labels)
    position = 0
    for display in sorted([*paper.inline, *paper.displays], key=lambda each: each.position):
        for equation in equations_of(display):
            label = label_or_line(equation, paper)
            is_referable = bool(equation.labels) and labels[label] == 1
            name = theorem_name(label)
            taken[name] += 1
            name += f"_again_{taken[name]}" if taken[name] > 1 else ""
            for entry in _of_equation(equation, label, name, is_referable):
                entry.position = position = position + 1
                yield display, entry


def _of_equation(equation: Equation, label: str, name: str, is_referable: bool) -> Iterator[Entry]:
    try:
        links = links_in(equation)
    except InputError as error:
        yield Entry(label, name, span_of(equation.place), 0, skipped=error)
        return
    for number, link in enumerate(links, 1):
        part, suffix = (f"[{number}]", f"_{number}") if len(links) > 1 else ("", "")
        reference = f"\\eqref{{{label}}}{part}" if is_referable else None
        yield Entry(label + part, name + suffix, span_of(link.sign), 0, reference, link, equation.display)
