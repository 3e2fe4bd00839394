"""A series whose terms are put into another order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker import Inference
from certify._checker.door import Rearrange, Statement, outer_series
from certify._language.syntax import Add, Expr, Iterated, Mul, Name, Number, Product, map_children, walk
from certify._render import layout
from certify._render.context import Context, Prove
from certify._render.expressions import Typeset
from certify._render.passages import Passage, reference, rule_passage
from certify._render.simplifying import simplified
from certify._render.statements import as_changed, on_its_own, statement_of


def rearrange(
    node: Inference, rule: Rearrange, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    series, each = [*outer_series(statement)][rule.series - 1], context.declaring(rule.variable)
    (*terms, last), label = node.premises, context.new_label()
    claim = statement_of(last).claim
    rest = _equation(last, _with_usual_index(each, rule.variable, claim.lhs, claim.rhs))
    if (own := statement.symbols.positions.get(series.index, -1)) in context.spares:
        whole = _written(series, _with_usual_index(context.declaring(own), own, series))
    else:
        whole = _written(series, context)
    n = each.printer.names[rule.variable]
    yield rule_passage(
        rule.name,
        way=rule.way,
        stride=rule.stride,
        is_product=isinstance(series, Product),
        series=layout.whole(whole),
        variable=n,
        index=_written(Add((series.lo, Typeset(n))), context),
        term=on_its_own(_equation(terms[0], each), terms[0], each, prove) if terms else None,
        subject=context.subject,
        claim={"formula": rest, "label": label},
    )
    yield from prove(last, replace(as_changed(context), equation=reference(label), shown=rest))


def _with_usual_index(context: Context, variable: int, *exprs: Expr) -> Context:
    """The variable is written as the index of the proof's sums, unless another index has that letter."""
    bound = (node.index for expr in exprs for node in walk(expr) if isinstance(node, Iterated))
    is_taken = context.printer.index in map(context.expressions.name, bound)
    return context if is_taken else context.renamed(variable, context.printer.index)


def _equation(node: Inference, context: Context) -> str:
    claim = statement_of(node).claim
    return layout.related(_written(claim.lhs, context), _written(claim.rhs, context))


def _written(expr: Expr, context: Context) -> str:
    return context.expressions(_with_offsets_last(simplified(expr)))


def _with_offsets_last(expr: Expr) -> Expr:
    """The rule puts a lower limit before the new index: 1 + n becomes n + 1."""
    match expr := map_children(expr, _with_offsets_last):
        case Add((Number() as offset, Name() | Mul((Number(), Name())) as rest)):
            return Add((rest, offset))
    return expr
