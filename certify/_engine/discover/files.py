"""Identities as the text of a file that stands on its own, and the checker's verdict on that text."""

from __future__ import annotations

import json
import re
import time
from bisect import bisect
from collections.abc import Sequence
from dataclasses import field, replace
from itertools import accumulate, groupby

from certify._checker import Rejected, Theorem, statement_digest
from certify._engine.derive import derive
from certify._language import InputError, load_text, parse_assumption, to_text
from certify._language.syntax import (
    Add,
    Definition,
    Expr,
    Name,
    Neg,
    Number,
    Relation,
    Variable,
    free_names,
    walk,
)
from certify._records import record
from certify._verdict import check

from .setting import NoAnswer, Setting

WIDTH = 110
_GAP = Name("_")  # Beside it, the printer gives a term the sign and brackets that it has in a sum.


@record
class Equation:
    setting: Setting
    lhs: Expr
    rhs: Expr


@record
class Proved(Equation):
    digest: str
    """Of the statement that the checker accepted."""
    lines: list[str] = field(compare=False, repr=False)
    """Those of its `show`, which can take long to write."""


@record
class Unproved:
    reason: str
    point: dict[str, str] = field(default_factory=dict)
    """Where the equation is false or undefined, if that is known."""


def prove(equation: Equation) -> Proved | Unproved:
    """The verdict on the equation's own text. Conditions that the proof needs become assumptions."""
    try:
        lines = _claim(equation)
        (claim,) = load_text(_text([equation], ["found"], [lines])).claims
        deadline = equation.setting.deadline
        derivation = derive(claim, None if deadline is None else deadline - time.monotonic())
        if derivation.certificate is None:
            return Unproved(derivation.reason or "no proof was found")
        needed = derivation.certificate.get("conditions", ())
        conditions = [each for text in needed for each in parse_assumption(text, claim.variables)]
        if conditions and not set(conditions) <= set(equation.setting.conditions):
            return prove(replace(equation, setting=equation.setting.where(*conditions)))
        outcome = check(claim, json.loads(json.dumps(derivation.certificate)))
    except InputError as error:
        return Unproved(error.message)
    except Rejected as rejection:
        return Unproved(f"the checker did not accept the derived certificate: {rejection}")
    if not isinstance(outcome, Theorem):
        place = ", ".join(f"{name} = {value}" for name, value in outcome.point.items())
        return Unproved(f"it is false or undefined{' at ' if place else ''}{place}", outcome.point)
    if outcome.conditions:
        return Unproved(f"the proof needs {' and '.join(outcome.conditions)}")
    return Proved(equation.setting, equation.lhs, equation.rhs, statement_digest(claim), lines)


def identity_names(stem: str, count: int) -> list[str]:
    return [stem] if count == 1 else [f"{stem}_{i}" for i in range(1, count + 1)]


def file_text(stem: str, identities: Sequence[Sequence[Proved]]) -> str:
    """Each identity with a theorem for each of its cases. The text states just what was proved."""
    theorems = [case for cases in identities for case in cases]
    names = [
        name + (f"_case_{j}" if len(cases) > 1 else "")
        for name, cases in zip(identity_names(stem, len(identities)), identities, strict=True)
        for j in range(1, len(cases) + 1)
    ]
    text = _text(theorems, names, [theorem.lines for theorem in theorems])
    if len(theorems) > 1 and [*map(statement_digest, load_text(text).claims)] != [t.digest for t in theorems]:
        raise NoAnswer("the theorems that were proved one by one read differently in one file")
    return text


def _text(equations: Sequence[Equation], names: Sequence[str], claims: Sequence[list[str]]) -> str:
    blocks = [_heading(equations)]
    for name, equation, claim in zip(names, equations, claims, strict=True):
        own, conditions = equation.setting.own_variables, equation.setting.conditions
        lines = [*_declarations(own, ()), *(f"assume {to_text(condition)}" for condition in conditions)]
        blocks.append([f"theorem {name}", *(f"  {line}" for line in lines), *claim])
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _heading(equations: Sequence[Equation]) -> list[str]:
    """What the equations need of their common setting."""
    setting = equations[0].setting
    claims = [equation.setting.claim(equation.lhs, equation.rhs) for equation in equations]
    lets = [each for each in setting.definitions if any(each in c.written.definitions for c in claims)]
    assumed = [each for each in setting.assumptions if any(each in c.written.assumptions for c in claims)]
    sides = [side for each in equations for side in (each.lhs, each.rhs)]
    sides += [side for each in assumed for side in (each.lhs, each.rhs)]
    used = {variable.name for claim in claims for variable in claim.variables}.union(
        *map(free_names, sides), *(free_names(let.body).difference(let.parameters) for let in lets)
    )
    bounds: dict[Expr, Relation] = {}
    for relation in assumed:
        if isinstance(relation.lhs, Name) and all(isinstance(n, Number | Neg) for n in walk(relation.rhs)):
            bounds.setdefault(relation.lhs, relation)
    lines = _declarations([v for v in setting.variables if v.name in used], [*bounds.values()])
    definitions = [f"let {_head(let)} = {to_text(let.body)}" for let in lets]
    assumptions = [each for each in assumed if each not in bounds.values()]
    statements = [f"assume {to_text(each)}" for each in assumptions]
    needs_lets = setting.scope.definitions_used(side for each in assumptions for side in (each.lhs, each.rhs))
    return lines + (definitions + statements if needs_lets else statements + definitions)


def _head(let: Definition) -> str:
    return f"{let.name}({', '.join(let.parameters)})" if let.parameters else let.name


def _declarations(variables: Sequence[Variable], bounds: Sequence[Relation]) -> list[str]:
    bounded = {to_text(bound.lhs): to_text(bound) for bound in bounds}
    return [
        f"{domain} {', '.join(bounded.get(variable.name, variable.name) for variable in run)}"
        for domain, run in groupby(variables, key=lambda variable: variable.domain)
    ]


def _claim(equation: Equation) -> list[str]:
    """On one line if it fits, or else on a line for each term."""
    lhs, rhs = to_text(equation.lhs), to_text(equation.rhs)
    if len(line := f"  show {lhs} = {rhs}") <= WIDTH:
        return [line]
    lines = []
    for start, side, text in ("  show ", equation.lhs, lhs), ("    = ", equation.rhs, rhs):
        if len(start + text) <= WIDTH or not isinstance(side, Add):
            lines += _wrapped(start + text)
            continue
        lines += _wrapped(start + to_text(Add((side.terms[0], _GAP))).removesuffix(" + _"))
        for term in side.terms[1:]:
            lines += _wrapped("    " + to_text(Add((_GAP, term))).removeprefix("_ "))
    return lines


def _wrapped(line: str) -> list[str]:
    """Broken inside as few brackets as will do: before a plus or minus, after a comma, or between factors."""
    lines, start, indent = [], 0, ""
    brackets = [match.start() for match in re.finditer(r"[][()]", line)]
    depths = [0, *accumulate(1 if line[place] in "([" else -1 for place in brackets)]
    breaks = [match.start() for match in re.finditer(r" (?<=\S )(?=[-+] )| (?<=, )|[*/](?<=\).)", line)]
    while len(indent) + len(line) - start > WIDTH and (later := breaks[bisect(breaks, start) :]):
        fitting = later[: bisect(later, start + WIDTH - len(indent))] or later[:1]
        late = [place for place in fitting if place - start >= WIDTH // 3] or fitting
        end = min(reversed(late), key=lambda place: (depths[bisect(brackets, place)], line[place] == "*"))
        lines.append(indent + line[start:end])
        start, indent = end + (line[end] == " "), " " * 8
    return [*lines, indent + line[start:]]
