"""The rule that sums a Taylor series."""

from __future__ import annotations

from collections.abc import Iterator

from certify._checker import Inference
from certify._checker.door import Statement, Taylor, parsed_expression
from certify._render import layout
from certify._render.context import Context, Prove
from certify._render.passages import Passage, rule_passage
from certify._render.simplifying import simplified
from certify._render.statements import on_its_own, statement_of


def sum_taylor_series(
    node: Inference, rule: Taylor, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    declared = context.declaring(rule.variable)

    def premise(inference: Inference, own: Context) -> object:
        claim = statement_of(inference).claim
        sides = (own.expressions(simplified(side)) for side in (claim.lhs, claim.rhs))
        return on_its_own(layout.related(*sides), inference, own, prove)

    function, centre, step = (
        context.expressions(simplified(parsed_expression(statement, text)))
        for text in (rule.function, rule.centre, rule.step)
    )
    yield rule_passage(
        rule.name,
        variable=declared.printer.names[rule.variable],
        function=layout.whole(function),
        centre=layout.whole(centre),
        step=layout.whole(step),
        term=premise(node.premises[0], declared),
        total=premise(node.premises[1], context),
    )
