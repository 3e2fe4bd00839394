"""The rules on q-series that do not end: relations, q-difference equations, limits of finite sums."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import Rational, base_power, total
from certify._checker.door import (
    QPRODUCTS,
    QSERIES,
    Cancel,
    Contiguous,
    Domain,
    Form,
    Generate,
    Goal,
    Iterate,
    QSeries,
    Statement,
    Tannery,
    Term,
    eventual_ratio,
    falls,
    form_at_zero,
    regrouped,
)
from certify._render import layout, sums
from certify._render.algebra import Printer
from certify._render.context import Context, Prove, goal_of
from certify._render.factoring import factored
from certify._render.forms import at_index, combined, is_regular, running_product
from certify._render.passages import Data, Passage, Text, reference, rule_passage
from certify._render.qproducts import infinite_part


def rates(domain: Domain, context: Context) -> list[str]:
    """What the ratio of consecutive terms tends to, for each q-series of the sides."""
    every = (each for side in context.sides or () for term in side for each in term.form.table(QSERIES))
    return [_rate(domain, each, context) for each in dict.fromkeys(every)]


def _rate(domain: Domain, series: QSeries, context: Context) -> str:
    order, rate = eventual_ratio(domain, series)
    return "0" if order else context.printer.rational(rate)


def related(rule: Contiguous, goal: Goal, context: Context) -> tuple[Data, Context]:
    domain, printer, terms = goal.domain, context.printer, context.terms
    symbols, k = goal.symbols, printer.index
    t, zero = symbols.parameter, symbols.ring.zero
    value = rule.value(domain)
    closed, g = context.letter("closed"), context.letter("certificate")
    parts, weights = list[Data](), list[Rational]()
    for each in rule.parts:
        head, scale, tail = regrouped(each.series, each.start, each.stride)
        weights.append(each.times * scale * tail.weight * each.gauge / each.gauge.substitute(t, zero))
        heads = printer.rational(each.times * head) if each.start else ""
        parts.append({"place": len(parts), "start": each.start, "stride": each.stride, "head": heads})
    ratio, product = printer.times(at_index(rule.ratio)), running_product(domain, rule.ratio)
    after, here = (f"{g}({printer.shifted(symbols.index, j)})" for j in (1, 0))
    moved = ratio[:-1] + after if ratio in ("1", "-1") else layout.product([ratio, after])
    step = layout.total([moved, "-" + here]) if rule.certificate else "0"
    left = [Term(Form.of(each.times, [(QSERIES, each.series, 1)])) for each in rule.parts]
    right = [term for term in value if not term.form.table(QSERIES)]
    limit = right[len(rule.parts) + 1 :]
    texts, right_side = [terms.term(domain, term) for term in left], combined(domain, right)
    quotient = layout.stacked(f"{closed}({printer.shifted(symbols.index, 1)})", f"{closed}({k})")
    within = domain.over(zero, None)
    return {
        "equation": {
            "formula": layout.related(layout.total(texts), terms.total(domain, right_side)),
            "label": context.new_label(),
        },
        "parts": parts,
        "is_plain": sums.is_a_spelling(rule) and not context.full,
        "is_silent": len(rule.parts) == 2 and not right_side and texts[0] == layout.negated(texts[1]),
        "index": k,
        "letter": closed,
        "product": layout.related(f"{closed}({k})", terms.form(within, product)) if product else "",
        "ratio": layout.related(quotient, printer.rational(at_index(rule.ratio))),
        "certificate": layout.related(here, printer.rational(at_index(rule.certificate)))
        if rule.certificate
        else "",
        "identity": layout.related(layout.total(printer.times(at_index(w)) for w in weights), step),
        "antidifference": f"{here}\\,{closed}({k})",
        "first": printer.rational(factored(rule.certificate.substitute(t, zero))),
        "limit": "" if falls(domain, QSeries(rule.certificate, rule.ratio)) else terms.total(domain, limit),
        "rate": _rate(domain, QSeries(rule.certificate, rule.ratio), context) if rule.certificate else "",
        "subject": context.subject,
    }, replace(context, sides=None, is_start=False, is_rewritten=True)


def solve_at_zero(
    node: Inference, rule: Iterate, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    (recurrence, origin, *slope, last), symbols, n = node.premises, goal.symbols, rule.variable
    letter, label = context.letter("difference"), context.new_label()
    inner = context.naming(n, "last index").afresh()
    inner = replace(inner, taken=inner.taken | {letter})
    printer, along, outside = inner.printer, recurrence.task.domain, origin.task.domain
    twin = symbols.twins[n]

    def at(shift: int) -> str:
        return f"{letter}({printer.shifted(n, shift)})"

    steps = layout.total(printer.times(c, at(j)) for j, c in enumerate(rule.recurrence) if c)
    limits = [Term(form_at_zero(outside, form, n)) for form in rule.family]
    indicial = [form_at_zero(outside, Form(c), n).rational for c in rule.recurrence]
    subject = replace(inner, equation=reference(label), reduced=True)
    at_zero = [_vanishing(each, limits if each is origin else [], inner, prove) for each in (origin, *slope)]
    is_done = not goal_of(last).terms
    yield rule_passage(
        rule.name,
        subject=context.subject,
        variable=printer.names[n],
        power=printer.poly(symbols.gen(twin)),
        base=printer.names[symbols.base],
        letter=letter,
        family=layout.related(at(0), inner.terms.total(along, map(Term, rule.family))),
        recurrence={"formula": layout.related(steps, "0"), "label": label},
        proof=Text(prove(recurrence, subject)),
        indicial=layout.total(
            printer.times(c * base_power(symbols, j * symbols.gen(n))) for j, c in enumerate(indicial) if c
        ),
        at_zero=at_zero,
        is_done=is_done,
    )
    if not is_done:
        yield from sums.go_on(last, context, prove)


def _vanishing(node: Inference, terms: Sequence[Term], context: Context, prove: Prove) -> Data:
    """That a value at 0 is 0. The terms, if any are given, are the goal's as they arise."""
    goal = goal_of(node)
    terms = [term for term in terms if term.form.rational] or goal.terms
    value = layout.total(context.terms.term(goal.domain, term) for term in terms)
    if not goal.terms or (node.rule == Cancel() and not any(any(term.form.tables) for term in goal.terms)):
        return {"formula": layout.related(value, "0") if terms else value, "label": "", "proof": ""}
    equation, within = sums.restate(goal, context, (terms, []))
    return {**equation, "proof": Text(prove(node, within))}


def expand_at_zero(
    node: Inference, rule: Generate, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    (equation, *conditions, last), symbols, n = node.premises, statement.symbols, rule.variable
    letter, label = context.letter("antidifference"), context.new_label()
    inner = context.naming(n, "last index").afresh()
    inner = replace(inner, taken=inner.taken | {letter})
    printer = inner.printer
    values = [f"{letter}({printer.shifted(n, j)})" for j in range(len(rule.recurrence) + 1)]
    steps = layout.total(printer.times(c, at) for c, at in zip(rule.recurrence, values, strict=False) if c)
    c, by_degree = inner.letter("coefficient"), inner.renamed(n, inner.letter("integer")).printer
    yield rule_passage(
        rule.name,
        subject=context.subject,
        series=layout.whole(context.expressions(rule.node(statement))),
        start=context.expressions(rule.node(statement).lo),
        variable=printer.names[n],
        base=printer.names[symbols.base],
        power=printer.poly(symbols.gen(symbols.twins[n])),
        coefficient=c,
        degree=by_degree.names[n],
        comparison=layout.related(_compared(rule, by_degree, c), "0"),
        letter=letter,
        family=layout.related(values[0], inner.terms.total(equation.task.domain, map(Term, rule.family))),
        recurrence={"formula": layout.related(steps, "0"), "label": label},
        proof=Text(prove(equation, replace(inner, equation=reference(label), reduced=True))),
        first=1 + rule.slope,
        conditions=[_vanishing(each, [], inner, prove) for each in conditions],
        last=_vanishing(last, [], context.afresh(), prove),
    )


def _compared(rule: Generate, printer: Printer, letter: str) -> str:
    """The coefficient of X^n in the rule's equation, in terms of those of the family."""
    symbols, n, weights = printer.symbols, rule.variable, dict[int, list[Rational]]()
    for i, j, c in rule.parts():
        weights.setdefault(i, []).append(c * base_power(symbols, j * (symbols.gen(n) - i)))
    return layout.total(
        printer.times(factored(total(symbols, parts)), f"{letter}_{{{printer.shifted(n, -i)}}}")
        for i, parts in sorted(weights.items())
    )


def take_the_limit(
    node: Inference, rule: Tannery, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    (finite, last), n = node.premises, rule.variable
    inner = context.naming(n, "last index").afresh()
    identity, limit = rule.identity(goal.domain), rule.limit(goal.domain)
    first, *others = identity.terms
    unit = _common_products(identity, n)
    inner = replace(inner, printer=replace(inner.printer, unit=(*unit.table(QPRODUCTS).items(),)))
    equation, within = sums.restate(goal_of(finite), inner, ([first], [-term for term in others]))
    count = len(replace(rule, sums=rule.sums[:1], terms=()).limit(goal.domain)) if rule.sums else 1
    sides = limit[:count], [-term for term in limit[count:]]
    yield rule_passage(
        rule.name,
        subject=context.subject,
        variable=inner.printer.names[n],
        identity=equation,
        proof=Text(prove(finite, within)),
        unit=context.terms.form(goal.domain, unit),
        is_final=not goal_of(last).terms,
        limit=layout.related(*(context.terms.total(goal.domain, side) for side in sides)),
    )
    if goal_of(last).terms:
        yield from sums.go_on(last, context, prove)


def _common_products(identity: Goal, variable: int) -> Form:
    """The infinite products by which the terms are finite ones, or else 1."""
    domain, one = identity.domain, Form(identity.terms[0].form.rational ** 0)
    products = infinite_part(domain, identity.terms[0].form)
    unit = Form.of(one.rational, [(QPRODUCTS, key, e) for key, e in products])
    is_fixed = unit.variables().isdisjoint((variable, domain.symbols.index))
    if not (is_fixed and is_regular(domain, unit**-1) and is_regular(domain, unit)):
        return one
    return one if any(infinite_part(domain, term.form * unit**-1) for term in identity.terms) else unit
