"""The steps that use another theorem."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from certify import _library
from certify._checker import Inference, Rejected, statement_digest
from certify._checker.door import Cite, Domain, Goal, Scope, Subtract, Term, Translator
from certify._language.syntax import Claim, Infinity, Sum, walk
from certify._render import layout
from certify._render.context import Context, goal_of
from certify._render.hints import Hints
from certify._render.passages import Citation, Data, Text, rule_passage
from certify._render.rewriting import rewritten, where_it_stands


def recurring(nodes: Iterable[Inference], context: Context) -> dict[Claim, str]:
    """A label for each theorem of the library that is cited more than once. The proof opens with these."""
    cited = Counter(node.rule.lemma for node in nodes if isinstance(node.rule, Cite | Subtract))
    return {
        lemma: context.new_label() for lemma, count in cited.items() if count > 1 and _is_classical(lemma)
    }


def stated(known: Mapping[Claim, str], context: Context) -> list[Data]:
    return [{**_statement(lemma, context), "label": label} for lemma, label in known.items()]


def cited(node: Inference, context: Context) -> tuple[Text, Inference, Context]:
    """A run of `cite` as one step, unless the detail is full; the step after it; and the context there."""
    uses: list[tuple[Data, list[str]]] = []
    while isinstance(rule := node.rule, Cite):
        domain = where_it_stands(goal_of(node), rule.lead)
        data, context = _citation(rule, domain, context)
        others = rule.instance(domain)
        others.remove(Term(rule.lead))
        sides = [Term(rule.lead)], [-term for term in others]
        if context.terms.total(domain, sides[0]).startswith("-"):
            sides = [-Term(rule.lead)], others
        instances = [layout.related(*(context.terms.total(domain, side) for side in sides))]
        if data["known"] and uses and uses[-1][0]["known"] == data["known"]:
            data, instances = {**data, "values": []}, uses.pop()[1] + instances
        uses.append((data, instances))
        node = node.premises[0]
        if context.full:
            break
    is_run = sum(len(instances) for _, instances in uses) > 1
    passages = (
        rule_passage(
            Cite.name, **data, instance=each if each[1:] else each[0], ends_a_run=is_run and i == len(uses)
        )
        for i, (data, each) in enumerate(uses, 1)
    )
    return Text(passages), node, rewritten(context)


def subtracted(rule: Subtract, goal: Goal, context: Context) -> tuple[Data, Context]:
    domain, scope, lemma = goal.domain, Scope(dict(rule.values), goal.domain), rule.lemma
    data, context = _citation(rule, domain, context)
    sides = (Translator().value(side, scope) for side in (lemma.lhs, lemma.rhs))
    parts = [part for side in (lemma.lhs, lemma.rhs) for part in walk(side) if isinstance(part, Sum)]
    return {
        **data,
        "instance": layout.related(*(context.terms.total(domain, side) for side in sides)),
        "is_split": goal.symbols.base is not None and any(isinstance(part.lo, Infinity) for part in parts),
        "times": context.terms.alone(domain, rule.times),
        "subject": context.subject,
        "is_final": False,
    }, replace(rewritten(context), is_scaled=True)


def _is_classical(lemma: Claim) -> bool:
    entry = _library.entry(statement_digest(lemma))
    return entry is not None and lemma is entry.claim


def _statement(lemma: Claim, context: Context) -> Data:
    expressions = context.expressions
    return {
        "theorem": Citation(lemma),
        "statement": layout.related(expressions(lemma.lhs), expressions(lemma.rhs)),
        "conditions": [*map(expressions.relation, lemma.assumptions)],
    }


def _citation(rule: Cite | Subtract, domain: Domain, context: Context) -> tuple[Data, Context]:
    """A theorem of the library is stated too, since the document does not hold it."""
    lemma, scope, notation = rule.lemma, Scope(dict(rule.values), domain), context.expressions.notation
    with suppress(Rejected):  # A value can hold the index.
        scope = scope.over(None, None, domain.symbols.index)
        context = replace(context, hints=context.hints | Hints.of(scope, lemma.lhs, lemma.rhs))
    pairs = [(notation.name(x), context.printer.rational(value)) for x, value in rule.values]
    known = context.known.get(lemma, "")
    is_stated = _is_classical(lemma) and not known
    return {
        **(_statement(lemma, context) if is_stated else {"statement": "", "conditions": []}),
        "theorem": Citation(lemma),
        "known": known,
        "values": [layout.related(*pair, by=r"\mapsto") for pair in pairs if pair[0] != pair[1]],
    }, context
