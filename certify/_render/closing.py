"""The end of a branch: closed terms that cancel, perhaps by the assumed equations."""

from __future__ import annotations

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, constant_term, floor, merge, primitive, total
from certify._checker.door import (
    QPRODUCTS,
    Cancel,
    Goal,
    Scope,
    Term,
    Using,
    leading_coefficient,
    similar_terms,
    with_lowest_harmonics,
)
from certify._render import layout
from certify._render.algebra import Printer
from certify._render.context import Context
from certify._render.forms import combined, is_hypergeometric, is_improper, tidied
from certify._render.passages import Data, Passage, part, rule_passage

_MOST_TERMS_ADDED = 12
"""To add up a longer side takes time, and the other one has the same value."""


def equations_used(printer: Printer, using: Using) -> Passage:
    """Each equation as the substitution that pseudo-division by it amounts to."""
    symbols, substitutions = printer.symbols, []
    for variable, equation in using:
        lead, monomial = (
            leading_coefficient(equation, variable),
            symbols.gen(variable) ** equation.degree(variable),
        )
        value = Rational.product(symbols, [(lead * monomial - equation, 1), (lead, -1)])
        right = printer.rational(value) if value.divisors() else printer.poly(value.numerator())
        substitutions.append(layout.related(printer.poly(monomial), right))
    leads = (leading_coefficient(equation, variable) for variable, equation in using)
    divisors = [printer.poly(primitive(lead)[1]) + r" \ne 0" for lead in leads if not lead.is_ground]
    return part("equations", substitutions=substitutions, divisors=divisors)


def common_value(goal: Goal, context: Context) -> str | None:
    """What both sides are, if neither has a sum left."""
    if not context.sides or context.reduced:
        return None
    try:
        sides = [Goal.of(goal.domain, side).terms for side in context.sides]
    except Rejected:
        return None
    if any(term.limits for side in sides for term in side):
        return None
    short = [side for side in sides if len(side) <= _MOST_TERMS_ADDED] or [min(sides, key=len)]
    return min((context.terms.total(goal.domain, combined(goal.domain, side)) for side in short), key=len)


def as_told(rule: Cancel, goal: Goal, context: Context) -> Goal:
    """The goal in the terms that the reader has seen, provided that the rule closes it in that form too."""
    if context.sides and context.reduced:
        try:
            told = Goal.of(goal.domain, context.sides[0])
            rule.premises(told)
            return told
        except Rejected:
            pass
    return goal


def cancellation(rule: Cancel, goal: Goal, context: Context, value: str | None = None) -> Passage:
    """Why the goal's terms add up to 0, or just the `value` of both sides. The caller may add the setting."""
    reason = {"outcome": "value", "formula": value} if value else _reason(rule, goal, context)
    setting: Data = {
        "conditions": [],
        "alternatives": [],
        "remarks": "",
        "by": [],
        "recurrence": "",
        "is_unfolded": False,
    }
    return rule_passage(rule.name, subject=context.subject, **setting, **reason)


def _reason(rule: Cancel, goal: Goal, context: Context) -> Data:
    domain, printer = goal.domain, context.printer
    if context.is_rewritten and any(is_improper(term.form) for term in goal.terms):
        goal = Goal(domain, tuple(Scope({}, domain).add(goal.terms)))
    given = Goal(domain, tuple(Term(tidied(domain, term.form)) for term in goal.terms))
    goal = with_lowest_harmonics(given)
    tools = [*_tools(goal), *["harmonic"] * (goal != given)]
    classes = [(goal.terms[min(ratios)].form.bare(), [*ratios.values()]) for ratios in similar_terms(goal)]
    if context.is_rewritten and not (classes and (context.full or Scope({}, domain).add(given.terms))):
        return {"outcome": "collected"}
    if not classes:
        return {"outcome": "termwise"}
    if not rule.using and goal == given and all(len(ratios) == 2 for _, ratios in classes):
        pairs = [goal.terms[position] for ratios in similar_terms(goal) for position in ratios]
        return {
            "outcome": "pairs",
            "formula": layout.total(context.terms.term(domain, term) for term in pairs),
            "tools": tools,
        }
    parts, is_rational = [], len(classes) == 1 and not any(classes[0][0].tables)
    for unit, ratios in classes:
        inner = layout.total(map(printer.times, ratios)) if ratios[1:] else printer.rational(ratios[0])
        parts.append(
            inner if is_rational else context.terms.form(domain, unit, layout.bracket(inner, "[", "]"))
        )
    has_residual = any(total(goal.symbols, ratios) for _, ratios in classes)
    return {
        "outcome": "rational" if is_rational else "brackets",
        "formula": layout.total(parts),
        "tools": tools,
        "has_further_factors": not all(is_hypergeometric(term.form) for term in goal.terms),
        "bracket_count": len(classes),
        "equations": equations_used(printer, rule.using) if has_residual else None,
    }


def _tools(goal: Goal) -> list[str]:
    """The formulas for Gamma by which the terms of a class are multiples of each other."""
    tools: dict[str, None] = {}
    for ratios in similar_terms(goal):
        first, *others = (goal.terms[position].form.bare() for position in ratios)
        for gammas in ((other * first**-1).gammas for other in others):
            unmatched: dict[Poly, int] = {}
            for z, e in gammas.items():
                unmatched = merge(unmatched, {z - floor(constant_term(z)): e})
            slopes = [primitive(z - constant_term(z)) for z in unmatched if not z.is_ground]
            pairs = [(a, b) for a, line in slopes for b, other in slopes if line == other]
            if is_reflected := any(a * b < 0 for a, b in pairs):
                tools["reflection"] = None
            if any(abs(a) != abs(b) for a, b in pairs) or (unmatched and not is_reflected):
                tools["multiplication"] = None
            elif gammas and not unmatched:
                tools["shift"] = None
        if any((other * first**-1).table(QPRODUCTS) for other in others):
            tools["qproducts"] = None
    return list(tools)
