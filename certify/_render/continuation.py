"""Two sides that agree near 0, by a differential equation, and so along each ray from there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import Rational
from certify._checker.door import INDEX, Cancel, Continuation, PowerSeries, Statement
from certify._language.syntax import Name, substitute
from certify._render import layout, sums
from certify._render.context import Context, Prove, goal_of
from certify._render.hints import Hints
from certify._render.passages import Data, Passage, Text, rule_passage
from certify._render.simplifying import simplified


def continue_along_rays(
    node: Inference, rule: Continuation, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    symbols, (reader, germ) = statement.symbols, rule.difference(statement)
    rule.hand_out_recurrences(statement, reader)
    g, k = context.letter("difference"), context.letter("integer")
    context = context.renamed(rule.variable, k)
    hints = Hints.of(reader.scope.over(None, None, symbols.index), statement.claim.lhs, statement.claim.rhs)
    context = replace(context, taken=context.taken | {g}, hints=hints, is_start=False, stated=(), sides=None)
    context = replace(context, spares=context.spares - {rule.variable})
    printer, m, series = context.printer, context.letter("integer"), list(reader.series.values())
    applied = [
        printer.times(Rational.of(symbols, c), layout.product([layout.raised(r"\theta", j), g]) if j else g)
        for j, c in enumerate(rule.operator)
        if c
    ]
    ends = zip(reader.expansion(germ), (rule.count, *rule.counts), strict=False)
    indicial = rule.indicial(reader.rays, symbols.gen(symbols.offset) * rule.stride).factorized()

    yield rule_passage(
        rule.name,
        g=g,
        variables=[printer.names[z] for z in rule.variables],
        shifts=[printer.poly(symbols.gen(z) + c) for z, c in zip(rule.variables, rule.centre, strict=False)],
        k=k,
        series=[
            _series(each, i if series[1:] else 0, premise, context, prove)
            for i, (each, premise) in enumerate(zip(series, node.premises, strict=False), 1)
        ],
        equation={"formula": layout.related(layout.total(applied[::-1]), "0"), "label": context.new_label()},
        m=m,
        indicial=printer.renamed(symbols.offset, m).rational(indicial),
        ends=[printer.poly((offset + count) / rule.stride) for offset, count in ends],
        step=printer.poly(symbols.ring.one / rule.stride),
        coefficients=[
            {"exponent": printer.poly(e / rule.stride), **_premise(premise, context, prove)}
            for (e, _), premise in zip(
                rule.coefficients(reader, germ), node.premises[len(series) :], strict=True
            )
        ],
    )


def _series(series: PowerSeries, place: int, node: Inference, context: Context, prove: Prove) -> Data:
    printer, symbols = context.printer, series.germs.scope.symbols
    letter = context.letter("coefficient") + (f"_{{{place}}}" if place else "")
    values = [
        layout.call(letter, [printer.poly(symbols.gen(series.k) + i)]) for i in range(len(series.recurrence))
    ]
    terms = [
        printer.times(Rational.of(symbols, p).factorized(), value)
        for p, value in zip(series.recurrence, values, strict=True)
        if p
    ]
    written = substitute(series.coefficient, {INDEX: Name(printer.names[series.k])})
    return {
        "argument": printer.rational(series.argument),
        "coefficient": layout.related(values[0], context.expressions(simplified(written))),
        "recurrence": layout.related(layout.total(terms[::-1]), "0"),
        **_premise(node, context, prove),
    }


def _premise(node: Inference, context: Context, prove: Prove) -> Data:
    if node.rule == Cancel():
        return {"is_plain": True}
    equation, context = sums.restate(goal_of(node), context)
    return {"is_plain": False, "equation": equation, "proof": Text(prove(node, context))}
