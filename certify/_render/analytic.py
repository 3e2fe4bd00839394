"""A claim that need only be proved far out in a parameter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker import Inference
from certify._checker.door import Analytic, Statement
from certify._render import layout
from certify._render.context import Context, Prove
from certify._render.passages import Passage, rule_passage


def continue_in_a_parameter(
    node: Inference, rule: Analytic, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    printer = context.printer
    condition = layout.related(layout.call(r"\Re", [printer.poly(rule.form)]), "0", by=">")
    yield rule_passage(rule.name, variable=printer.names[rule.variable], condition=condition)
    yield from prove(node.premises[0], replace(context, is_start=False))
