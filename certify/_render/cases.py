"""Nested case distinctions as one flat list, in which a routine case takes a sentence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from certify._checker import Inference
from certify._checker.algebra import Poly
from certify._checker.door import (
    Cancel,
    Cases,
    Clear,
    Components,
    Domain,
    Empty,
    Goal,
    Regularize,
    Residues,
    Split,
    Substitute,
    Unfold,
    WriteOut,
    ZeroOrNot,
)
from certify._records import record
from certify._render import layout
from certify._render.closing import as_told, cancellation, common_value
from certify._render.context import Context
from certify._render.markup import is_small
from certify._render.passages import Passage, Text, part, rule_passage
from certify._render.rewriting import opened
from certify._render.steps import step

DISTINCTIONS = (Cases, Substitute, Residues, Components, ZeroOrNot)
_ROUTINE = (*DISTINCTIONS, Regularize, Split, WriteOut, Unfold, Clear, Cancel, Empty)


@record
class Branch:
    """The part of `known` where the `forms` are >= 0 and the `fixed` variables have their values."""

    node: Inference
    context: Context
    known: Domain
    forms: tuple[Poly, ...] = ()
    fixed: tuple[tuple[int, Poly], ...] = ()
    stated: tuple[str, ...] = ()
    """Earlier conditions, which `known` includes."""
    remarks: tuple[Passage, ...] = ()
    is_unfolded: bool = False
    """Whether definitions have been put in, which goes without saying if the sides come to a short value."""

    def conditions(self) -> list[str]:
        printer, symbols = self.context.printer, self.known.symbols
        zeros = [symbols.gen(variable) - value for variable, value in self.fixed]
        equations = [layout.related(printer.names[v], printer.poly(value)) for v, value in self.fixed]
        known = self.known.where(*zeros, *(-zero for zero in zeros))
        return [*self.stated, *equations, *printer.conditions(known, self.forms)]

    def starting_anew(self, node: Inference, context: Context, condition: str) -> Branch:
        return Branch(
            node,
            context,
            node.task.domain,
            (),
            (),
            (*self.conditions(), condition),
            self.remarks,
            self.is_unfolded,
        )


def is_routine(node: Inference) -> bool:
    return isinstance(node.rule, _ROUTINE) and all(map(is_routine, node.premises))


def flattened(branch: Branch) -> Iterator[Branch]:
    node = branch.node
    if isinstance(node.rule, DISTINCTIONS):
        for each in divided(branch):
            yield from flattened(each)
    elif isinstance(node.rule, Unfold) and isinstance(node.task, Goal) and is_routine(node):
        context = opened(node.rule, node.task, branch.context)
        yield from flattened(replace(branch, node=node.premises[0], context=context, is_unfolded=True))
    elif node.premises and is_routine(node):
        remark, context = step(node, branch.context)
        remarks = [remark]
        if isinstance(node.rule, Clear) and not context.reduced:  # The sides keep their values.
            context = replace(context, sides=branch.context.sides)
        if isinstance(node.rule, Regularize):  # Only the passage to generic values is worth a remark.
            remarks = [remark.having(expansions=[], integrals=[], rates=[])] if node.rule.generalize else []
        yield from flattened(
            replace(branch, node=node.premises[0], context=context, remarks=(*branch.remarks, *remarks))
        )
    else:
        yield branch


def divided(branch: Branch) -> Iterator[Branch]:
    node, context, printer = branch.node, branch.context, branch.context.printer
    domain, symbols = node.task.domain, node.task.symbols
    match node.rule:
        case Cases(form, cuts):
            for premise, low, high in zip(node.premises, [None, *cuts], [*cuts, None], strict=True):
                bounds = ([] if low is None else [form - low]) + ([] if high is None else [high - 1 - form])
                yield replace(branch, node=premise, forms=(*branch.forms, *bounds))
        case Substitute(variable, value):
            context = context.substitute(domain, variable, value)
            yield replace(
                branch, node=node.premises[0], context=context, fixed=(*branch.fixed, (variable, value))
            )
        case Residues(variable, modulus):
            renamed = context.renamed(variable, context.letter("integer"))
            for residue, premise in enumerate(node.premises):
                value = modulus * symbols.gen(variable) + residue
                condition = layout.related(printer.names[variable], renamed.printer.poly(value))
                yield branch.starting_anew(premise, renamed.substitute(domain, variable, value), condition)
        case Components(_, factors):
            for factor, premise in zip(factors, node.premises, strict=True):
                yield branch.starting_anew(premise, context, printer.comparison(factor, "="))
        case ZeroOrNot(poly):
            for sign, premise in zip(("=", r"\ne"), node.premises, strict=True):
                yield branch.starting_anew(premise, context, printer.comparison(poly, sign))


def settle(branches: list[Branch]) -> tuple[Text, list[Branch]]:
    """What there is to say of the branches that are at their end, and the other branches."""
    plain, passages = [], []
    for branch in filter(_is_at_its_end, branches):
        rule, task, context = branch.node.rule, branch.node.task, branch.context
        value, conditions = _value(branch), branch.conditions()
        if value and all(remark.template == "rules/clear" for remark in branch.remarks) and is_small(value):
            branch = replace(branch, remarks=())
        if value and is_small(value) and not branch.remarks and len(conditions) == 1:
            plain.append({"value": value, "condition": conditions[0]})
        elif isinstance(rule, Cancel) and isinstance(task, Goal):
            value = value if value and (layout.fits(value) or not task.terms) else None
            passage = cancellation(rule, task if value else as_told(rule, task, context), context, value)
            passages.append(
                passage.having(
                    conditions=conditions, remarks=Text(branch.remarks), is_unfolded=branch.is_unfolded
                )
            )
        elif not task.domain.is_empty():
            passages.append(rule_passage(rule.name, is_in_passing=True, conditions=conditions))
    values = [part("values", cases=plain)] if plain else []
    return Text([*values, *_joined(passages)]), [branch for branch in branches if not _is_at_its_end(branch)]


def _joined(passages: list[Passage]) -> Iterator[Passage]:
    """Neighbours that differ only in their conditions share a sentence."""
    for _, group in groupby(passages, lambda passage: passage.having(conditions=[])):
        first, *others = group
        if first.data.get("is_unfolded") and not first.data["remarks"]:
            yield first.having(alternatives=[other.data["conditions"] for other in others])
        else:
            yield from (first, *others)


def _is_at_its_end(branch: Branch) -> bool:
    return isinstance(branch.node.rule, Cancel | Empty)


def _value(branch: Branch) -> str | None:
    rule, task = branch.node.rule, branch.node.task
    is_plain = isinstance(rule, Cancel) and not rule.using
    return common_value(task, branch.context) if is_plain and isinstance(task, Goal) else None
