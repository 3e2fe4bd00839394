"""Summing an identity between terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import Poly, as_integer
from certify._checker.door import Form, Goal, Limits, Term, Termwise, sums_near, value_at
from certify._render import layout
from certify._render.context import Context, Prove
from certify._render.forms import combined
from certify._render.passages import Passage, Text, reference, rule_passage

_INDICES = "jilhuv"


def summed(
    node: Inference, rule: Termwise, goal: Goal, context: Context, prove: Prove
) -> tuple[Passage, Context]:
    """All but the proof of what is left. The summands of the sums over one range make one function."""
    domain, (lo, hi), printer = goal.domain, rule.range, context.printer
    near, groups = sums_near(goal, rule.range), dict[Limits, list[Form]]()
    for position in near:
        groups.setdefault(goal.terms[position].limits or rule.range, []).append(goal.terms[position].form)
    f, g, k = context.letter("summand"), context.letter("antidifference"), printer.index
    names = {limits: f + f"_{{{i}}}" * (len(groups) > 1) for i, limits in enumerate(groups, 1)}

    def definition(name: str, forms: Sequence[Form], *ranges: Limits) -> str:
        """On all of the ranges, which differ by constants."""
        first = min((limits[0] for limits in ranges), key=lambda start: as_integer(start - lo) or 0)
        last = max((limits[1] for limits in ranges), key=lambda end: as_integer(end - hi) or 0)
        return layout.related(f"{name}({k})", context.terms.total(domain.over(first, last), map(Term, forms)))

    label, identity = context.new_label(), context.new_label()
    is_shown = bool(context.shown and context.sides) and not (context.is_rewritten or context.is_scaled)
    is_shown &= bool(context.equation) and list((context.sides or ([],))[0]) == [goal.terms[i] for i in near]
    stated = context.equation if is_shown else reference(label)
    left = [
        context.terms.summed(Term(groups[limits][0], limits), f"{name}({k})")
        for limits, name in names.items()
    ]
    others = [-term for position, term in enumerate(goal.terms) if position not in near]
    equation = layout.related(layout.total(left), context.terms.total(domain, others))
    inner = _within(rule, goal, replace(context, taken=context.taken | {f, g}, equation=reference(identity)))
    j, after = (inner.printer.shifted(rule.variable, step) for step in (0, 1))
    step = layout.total([f"{g}({after})", f"-{g}({j})"]) if rule.antidifference else "0"
    ends: list[tuple[str, str, Sequence[Form], Poly]] = [
        ("", g, rule.antidifference, hi + 1),
        ("-", g, rule.antidifference, lo),
    ] * bool(rule.antidifference)
    ends += [
        (sign, names[own], forms, at)
        for own, forms in groups.items()
        for sign, at in _beyond(own, rule.range)
    ]
    values = [
        (sign, f"{name}({layout.whole(printer.poly(at))})", _value(goal, forms, at, context))
        for sign, name, forms, at in ends
    ]
    return rule_passage(
        rule.name,
        subject=context.subject,
        equation={"formula": equation, "label": label},
        left=layout.total(left) if is_shown else "",
        name=stated,
        summands=[definition(names[limits], forms, limits, rule.range) for limits, forms in groups.items()],
        antidifference=definition(g, rule.antidifference, (lo, hi + 1)) if rule.antidifference else "",
        identity={
            "formula": layout.related(layout.total(f"{name}({j})" for name in names.values()), step),
            "label": identity,
        },
        limits=layout.related(printer.poly(lo), j, printer.poly(hi), by=r"\le"),
        proof=Text(prove(node.premises[0], inner)),
        boundary=layout.total(sign + name for sign, name, _ in values),
        zeros=[name for _, name, value in values if value == "0"],
        values=[layout.related(name, value) for _, name, value in values if value != "0"],
    ), replace(
        context,
        equation=stated,
        sides=None,
        reduced=False,
        is_start=False,
        shown="",
        is_rewritten=True,
    )


def _within(rule: Termwise, goal: Goal, context: Context) -> Context:
    """A spare integer takes the letter of the index that it stands for, and leaves the index another."""
    k, j, printer = goal.symbols.index, goal.symbols.gen(rule.variable), context.printer
    hints = context.hints.substitute(k, j) | context.hints.substitute(k, j + 1) | context.hints
    if rule.variable in context.spares:
        letter = next((c for c in _INDICES if c not in context.taken), printer.names[rule.variable])
        context = context.renamed(rule.variable, printer.index).renamed(k, letter)
    return replace(
        context,
        hints=hints,
        spares=context.spares - {rule.variable},
        sides=None,
        shown="",
        is_rewritten=False,
        reduced=not rule.antidifference,
        series=(),
        sums=(),
        stated=(),
        is_start=False,
    )


def _beyond(own: Limits, limits: Limits) -> Iterator[tuple[str, Poly]]:
    """The indices that a sum has beyond the limits, and with a minus those that it lacks."""
    (lo, hi), (low, high) = limits, (as_integer(a - b) or 0 for a, b in zip(own, limits, strict=True))
    yield from (("", at) for at in (*(lo + i for i in range(low, 0)), *(hi + i + 1 for i in range(high))))
    yield from (("-", at) for at in (*(lo + i for i in range(low)), *(hi + i + 1 for i in range(high, 0))))


def _value(goal: Goal, forms: Sequence[Form], at: Poly, context: Context) -> str:
    terms = [term for form in forms for term in value_at(goal.domain, form, at)]
    hints = context.hints.substitute(goal.symbols.index, at) | context.hints
    return replace(context.terms, hints=hints).total(goal.domain, combined(goal.domain, terms))
