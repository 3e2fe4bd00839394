"""A series as the limit of its partial sums, and the formulas for the polygamma values that it leaves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import variables
from certify._checker.door import (
    HARMONICS,
    SEALED,
    Cancel,
    Domain,
    Form,
    Goal,
    Limit,
    Polygamma,
    Scope,
    Sealed,
    Term,
    Unfold,
    growth,
)
from certify._language.syntax import Iterated
from certify._render import layout, sums
from certify._render.context import Context, Prove, goal_of
from certify._render.forms import combined
from certify._render.passages import Data, Passage, Text, rule_passage
from certify._render.rewriting import opened
from certify._render.sizes import convergence, ratios, size_of


def openings(node: Inference) -> Iterator[tuple[Unfold, Inference]]:
    """The steps that write out the partial sums of a limit. These sums need no names."""
    if isinstance(rule := node.rule, Limit):
        node = node.premises[0]
        while isinstance(node.rule, Unfold) and _is_partial(node.rule.sealed, rule):
            yield node.rule, node
            node = node.premises[0]


def _is_partial(atom: Sealed, rule: Limit) -> bool:
    return isinstance(atom.pattern.expr, Iterated) and rule.variable in SEALED.variables(atom, 1)


def pass_to_the_limit(
    node: Inference, rule: Limit, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    held = [term for term in goal.terms if not term.form.table(SEALED).keys().isdisjoint(rule.series)]
    right = [-term for term in goal.terms if term not in held]
    right *= bool(combined(goal.domain, right))
    held = _without_opposites(held) or held
    left = [each for each in rule.series if any(each in term.form.table(SEALED) for term in held)]
    left = left or list(rule.series)
    if not rule.series:
        yield from _by_constancy(node, rule, goal, context, prove)
        return
    subject, stated = context.subject, None
    if not _is_known(goal, held, context):
        stated, context = sums.restate_if_new(goal, context, (held, right))
    partial, finite, inner = _partial_sums(node, rule, goal, context.naming(rule.variable, "last index"))
    printer, last = inner.printer, node.premises[1]
    closed = goal_of(last)
    ends = _ends(rule, closed, inner)
    limits = rule.premises(Goal(goal.domain, ()))[1].terms
    value = context.terms.total(closed.domain, limits)
    remaining, after = sums.restate(closed, context, (limits, right))
    is_done = isinstance(last.rule, Cancel) and value == context.terms.total(closed.domain, right)
    rest = inner.terms.total(finite.task.domain, map(Term, rule.rest))
    is_reordered = bool(inner.sides and [*inner.sides[0]] == [*inner.sides[1]])
    reasons = [convergence(rule, series, goal.domain, printer) for series in left]
    yield rule_passage(
        rule.name,
        subject=subject,
        equation=stated,
        series=[
            {"formula": context.glossary.sealed(printer, series), **reason}
            for series, reason in zip(left, reasons, strict=True)
        ],
        are_alike=all(reason == reasons[0] for reason in reasons),
        index=printer.index,
        variable=printer.names[rule.variable],
        last=printer.poly(rule.stride * goal.symbols.gen(rule.variable)),
        stride=rule.stride,
        conditions=printer.conditions(goal.domain.releasing(rule.variable), rule.where),
        partial=partial,
        is_evident=finite.rule == Cancel() and (inner.shown == layout.related(rest, rest) or is_reordered),
        rest=rest,
        proof=Text(prove(finite, inner)),
        **ends,
        t=printer.names[goal.symbols.parameter],
        slope=context.letter("slope"),
        shift=context.letter("shift"),
        letters=context.expressions.heads("harmonic", "digamma", "euler_gamma", "zeta"),
        value=value,
        remaining=None if is_done else remaining,
    )
    if not is_done:
        yield from prove(last, after)


def _without_opposites(terms: Sequence[Term]) -> list[Term]:
    kept: list[Term] = []
    for term in terms:
        if -term in kept:
            kept.remove(-term)
        else:
            kept.append(term)
    return kept


def _by_constancy(
    node: Inference, rule: Limit, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    """No series is cut off. What does not depend on N equals its limit."""
    subject, stated = context.subject, None
    if context.is_rewritten:
        stated, context = sums.restate(goal, context)
    outer, before, context = context.subject, context, context.naming(rule.variable, "last index")
    (steady, last), n = node.premises, rule.variable
    fixed = [Term(-form) for form in rule.rest if n not in form.variables()]
    moving = [Term(form) for form in rule.rest if n in form.variables()]
    equation, inner = sums.restate(
        goal_of(steady), replace(context, series=(), sums=(), stated=()), (fixed, moving)
    )
    closed = goal_of(last)
    limits = [term for each in moving for term in rule.limit(steady.task.domain, each.form)]
    collected = Goal.of(closed.domain, Scope({}, closed.domain).add(closed.terms))
    remaining, after = sums.restate(collected, before)
    yield rule_passage(
        "limit_of_constant",
        before=subject,
        equation=stated,
        subject=outer,
        index=context.printer.index,
        variable=context.printer.names[n],
        conditions=context.printer.conditions(goal.domain.releasing(n), rule.where),
        steady=equation,
        proof=Text(prove(steady, inner)),
        dominated=_dominated(rule, steady.task.domain, inner),
        value=layout.related(*(context.terms.total(closed.domain, side) for side in (fixed, limits))),
        remaining=remaining if collected.terms else None,
    )
    if collected.terms:
        yield from prove(last, after)


def _moving_series(rule: Limit, form: Form) -> list[Sealed]:
    return [atom for atom in form.table(SEALED) if rule.variable in SEALED.variables(atom, 1)]


def _dominated(rule: Limit, far: Domain, context: Context) -> list[Data]:
    """For each term with a series that moves, the ratios of that series' terms, and the term's limit."""
    return [
        {
            "term": context.terms.term(far, Term(form)).removeprefix("-"),
            "ratios": ratios(rule, series, far, context.printer),
            "vanishes": not rule.limit(far, form),
        }
        for form in rule.rest
        for series in _moving_series(rule, form)
    ]


def _is_known(goal: Goal, held: Sequence[Term], context: Context) -> bool:
    """Whether the left side of the claim is just the one series."""
    if context.equation or not context.sides or list(context.sides[0]) != held or len(held) != 1:
        return False
    alone = (context.glossary.sealed(context.printer, atom) for atom in held[0].form.table(SEALED))
    return context.glossary.left_is_a_series and context.terms.total(goal.domain, held) in alone


def _partial_sums(
    node: Inference, rule: Limit, goal: Goal, context: Context
) -> tuple[Data, Inference, Context]:
    """The equation for them, its proof, and what the reader knows there."""
    finite, k, n = node.premises[0], goal.symbols.index, goal.symbols.gen(rule.variable)
    sides = rule.partial(goal).terms, [*map(Term, rule.rest)]
    context = replace(context, sides=sides, series=(), sums=(), stated=())
    for unfold, step in openings(node):
        context, finite = opened(unfold, goal_of(step), context), step.premises[0]
    hints = context.hints
    for shift in (1, 0, 2):
        hints |= context.hints.substitute(k, rule.stride * n + shift)
    equation, context = sums.restate(goal_of(finite), replace(context, hints=hints), context.sides)
    return equation, finite, context


def _ends(rule: Limit, closed: Goal, context: Context) -> Data:
    """The terms that tend to 0, in groups of one size; and whether the others hold Gammas that move."""
    domain, n = closed.domain, rule.variable
    groups: list[tuple[Data, list[Term]]] = []
    by_stirling, orders = False, set[int]()
    for form in (form for form in rule.rest if not _moving_series(rule, form)):
        if not growth(domain, form, n).is_below(0):
            by_stirling |= any(n in variables(z) for z in form.gammas)
            orders |= {order for order, z in form.table(HARMONICS) if n in variables(z)}
            continue
        size = size_of(domain, form, n, context.printer)
        if all(size != other for other, _ in groups):
            groups.append((size, []))
        next(terms for other, terms in groups if other == size).append(Term(form))
    far = domain.where(*rule.where)
    vanishing = [
        {"size": size, "terms": [context.terms.term(far, term).removeprefix("-") for term in terms]}
        for size, terms in groups
    ]
    count = sum(n in form.variables() for form in rule.rest)
    return {
        "vanishing": vanishing,
        "dominated": _dominated(rule, far, context),
        "are_all": len(groups) == 1 and len(groups[0][1]) == count,
        "by_stirling": by_stirling,
        "orders": sorted(orders),
    }


def apply_polygamma(
    node: Inference, rule: Polygamma, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    """A run of these steps is told as one."""
    subject, equation = context.subject, None
    if not (context.shown and not context.is_rewritten):
        equation, context = sums.restate(goal, context, None if context.is_rewritten else context.sides)
    uses, domain, x = list[Data](), goal.domain, context.letter("argument")
    steps: dict[object, list[Polygamma]] = {}
    while isinstance(step := node.rule, Polygamma):
        steps.setdefault((step.order, step.parts, step.argument), []).append(step)
        node = node.premises[0]
    for step, *repeated in sorted(steps.values(), key=lambda group: (group[0].order, group[0].parts)):
        terms, times = Goal.of(domain, step.relation(domain)).terms, context.terms.alone(domain, step.times)
        if repeated:
            times = context.terms.total(domain, combined(domain, [Term(s.times) for s in (step, *repeated)]))
        uses.append(
            {
                "order": step.order,
                "parts": step.parts,
                "point": layout.related(x, context.printer.poly(step.argument)),
                "instance": layout.related(context.terms.total(domain, terms), "0"),
                "label": context.new_label(),
                "times": times,
            }
        )
    yield rule_passage(
        rule.name,
        before=subject,
        equation=equation,
        subject=context.subject,
        uses=uses,
        x=x,
        j=context.letter("integer"),
        letters=context.expressions.heads("harmonic", "digamma", "euler_gamma", "zeta"),
    )
    yield from sums.go_on(node, context, prove)
