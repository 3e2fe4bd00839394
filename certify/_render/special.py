"""Series compared term by term, the formulas of the zeta function, and relations among Euler sums."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import Poly, Rational
from certify._checker.door import (
    SEALED,
    Formula,
    Goal,
    Polylogarithms,
    Regroup,
    Scope,
    Term,
    Translator,
    Word,
    distribution,
    double_shuffle,
    is_integral,
    reversal,
    words_of,
)
from certify._language.syntax import Iterated
from certify._render import layout, sums
from certify._render.context import Context, Prove, goal_of
from certify._render.forms import factor_of
from certify._render.passages import Data, Passage, Text, rule_passage

MOST_SHOWN = 12
"""Of the integrals in a series, and of the relations, unless every detail is wanted."""


def regroup(node: Inference, rule: Regroup, goal: Goal, context: Context, prove: Prove) -> Iterator[Passage]:
    domain = goal.domain
    left = [Term(each.times * factor_of(goal.symbols, each.series)) for each in rule.series]
    heads = [Term(each.times * term.form, term.limits) for each in rule.series for term in each.head(domain)]
    heads += rule.ends(domain)
    within = context.renamed(rule.variable, context.letter("integer"))
    pointwise, identity, proof = goal_of(node.premises[0]), None, Text()
    if pointwise.terms:
        identity, within = sums.restate(pointwise, replace(within, series=(), sums=(), stated=()))
        proof = Text(prove(node.premises[0], within))
    elif len(left) == 2 and not heads:
        first, second = (context.terms.term(domain, term) for term in left)
        if first == layout.negated(second):  # The two differ only in how the checker spells them.
            yield from sums.go_on(node.premises[1], context, prove, context.is_scaled, in_silence=Formula)
            return
    yield rule_passage(
        rule.name,
        relation=layout.related(*(context.terms.total(domain, side) for side in (left, heads))),
        skipped=[context.printer.poly(each.skipped) for each in rule.series],
        strides=[str(each.stride) for each in rule.series],
        j=within.printer.names[rule.variable],
        antidifference=_antidifference(rule, pointwise, within),
        letter=context.letter("antidifference"),
        identity=identity,
        proof=proof,
        subject=context.subject,
    )
    yield from sums.go_on(node.premises[1], context, prove, in_silence=Formula)


def _antidifference(rule: Regroup, pointwise: Goal, context: Context) -> str:
    domain, printer, j = pointwise.domain, context.printer, pointwise.symbols.gen(rule.variable)
    parts = [context.terms.total(domain, map(Term, rule.antidifference))] * bool(rule.antidifference)
    parts += [
        context.terms.form(domain, c, layout.call(r"\ln\Gamma", [printer.poly(j + x)]))
        for c, x in rule.gammas
    ]
    return layout.total(parts) if parts else ""


def apply_formulas(
    node: Inference, rule: Formula, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    """A run of these steps is told as one."""
    domain, expressions, uses = goal.domain, context.expressions, list[Data]()
    while isinstance(step := node.rule, Formula):
        formula, scope = step.statement, Scope(dict(step.values), domain)
        sides = (Translator().value(side, scope) for side in (formula.lhs, formula.rhs))
        uses.append(
            {
                "name": step.formula,
                "statement": layout.related(expressions(formula.lhs), expressions(formula.rhs)),
                "conditions": [*map(expressions.relation, formula.assumptions)],
                "instance": layout.related(*(context.terms.total(domain, side) for side in sides)),
                "label": context.new_label(),
                "times": context.terms.alone(domain, step.times),
            }
        )
        node = node.premises[0]
    yield rule_passage(rule.name, uses=uses, subject=context.subject)
    yield from sums.go_on(node, context, prove, in_silence=Formula)


def relate_integrals(
    node: Inference, rule: Polylogarithms, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    domain, symbols, printer = goal.domain, goal.symbols, context.printer
    letter = context.letter("antidifference")

    def integral(word: Word) -> str:
        return layout.call(letter, map(printer.poly, word))

    def shown(items: Sequence[str]) -> Sequence[str]:
        return items if context.full or len(items) <= MOST_SHOWN else []

    def combination(words: Mapping[Word, Poly | int]) -> list[str]:
        return [printer.times(Rational.of(symbols, c), *[integral(w)] * bool(w)) for w, c in words.items()]

    relations = [(c, double_shuffle(symbols, u, v)) for c, u, v in rule.products]
    relations += [(c, distribution(symbols, order, word)) for c, order, word in rule.distributions]
    relations += [(c, reversal(symbols, bend, word)) for c, bend, word in rule.reversals]
    relations *= context.full or sum(len(words) for _, words in relations) <= MOST_SHOWN**2
    atoms, values = dict.fromkeys(atom for form in rule.terms for atom in form.table(SEALED)), []
    for form in (factor_of(symbols, a) for a in atoms if isinstance(a.pattern.expr, Iterated)):
        if shown(parts := combination(words_of(Translator().value, symbols, form))):
            values.append(layout.related(context.terms.alone(domain, form), layout.total(parts)))
    yield rule_passage(
        rule.name,
        letter=letter,
        has_integrals=any(map(is_integral, atoms)),
        values=values,
        count=len(rule.products + rule.distributions + rule.reversals),
        products=shown([layout.product([integral(u), integral(v)]) for _, u, v in rule.products]),
        relations=[layout.related(layout.total(combination(words)), "0") for _, words in relations],
        multipliers=[printer.poly(c) for c, _ in relations],
        has_products=bool(rule.products),
        orders=sorted({str(order) for _, order, _ in rule.distributions}),
        bends=sorted({printer.poly(bend) for _, bend, _ in rule.reversals}),
        relation=layout.related(context.terms.total(domain, map(Term, rule.terms)), "0"),
        label=context.new_label(),
        times=context.terms.alone(domain, rule.times),
        subject=context.subject,
    )
    yield from sums.go_on(node.premises[0], context, prove, in_silence=Formula)
