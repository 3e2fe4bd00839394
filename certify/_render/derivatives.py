"""The rules that take the derivatives out of a statement."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker import Inference
from certify._checker.door import (
    Differentiate,
    Statement,
    Successive,
    derivative,
    first_derivative,
    parsed_expression,
)
from certify._language import Scope as Names
from certify._language import expand
from certify._language.syntax import (
    Add,
    Derivative,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Iterated,
    Mul,
    Name,
    Neg,
    Pow,
    free_names,
    number,
    walk,
)
from certify._render import layout
from certify._render.context import Context, Prove
from certify._render.passages import Passage, rule_passage
from certify._render.simplifying import simplified
from certify._render.statements import as_changed, image_of, on_its_own, statement_of, written


def differentiate(
    node: Inference, rule: Differentiate, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    """A run of these steps is told as one."""
    equations, parts, integrals = [], list[Expr](), list[tuple[str, Integral]]()
    while isinstance(node.rule, Differentiate):
        statement, node = statement_of(node), node.premises[0]
        old, after = first_derivative(statement)[0], statement_of(node)
        if free_names(old) <= statement.values.keys():  # Else it holds an index.
            new = written(image_of(old, statement, after), after, context)
            equations.append(layout.related(_derivative(old, statement, context), new))
        integrals += [(old.variable, part) for part in walk(old.body) if isinstance(part, Integral)]
        parts += [part for part in walk(old.body) if old.variable in free_names(part)]
    yield rule_passage(
        rule.name,
        equations=equations,
        has_series=any(
            isinstance(part, Hyper) or (isinstance(part, Iterated) and isinstance(part.hi, Infinity))
            for part in parts
        ),
        has_integrals=any(name in free_names(part.body) for name, part in integrals),
        has_limits=any(name in free_names(Add((part.lo, part.hi))) for name, part in integrals),
    )
    yield from prove(node, as_changed(context))


def _derivative(node: Derivative, statement: Statement, context: Context) -> str:
    """In the author's own words, if it is one of the claim's."""
    written_sides = statement.claim.written.lhs, statement.claim.written.rhs
    own = (part for side in written_sides for part in walk(side) if isinstance(part, Derivative))
    names = Names(definitions=statement.claim.written.definitions)
    return context.expressions(next((part for part in own if expand(part, names) == node), simplified(node)))


def differentiate_successively(
    node: Inference, rule: Successive, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    first, step, last = node.premises
    old, context = first_derivative(statement)[0], context.declaring(rule.variable)
    m, g, x = (
        context.printer.names[rule.variable],
        context.letter("derivative"),
        context.expressions(Name(old.variable)),
    )
    inner = replace(context, taken=context.taken | {g})
    formula = parsed_expression(statement_of(step), rule.formula)

    def at(order: str, mark: str = "") -> str:
        return f"{g}{mark}_{{{order}}}({x})"

    rule_name = statement.symbols.names[rule.variable]
    start = old.body if not rule.start else replace(old, order=number(rule.start))
    order = layout.whole(context.expressions(old.order))
    body, following = old.body, at(m, "'")
    if rule.times:
        line, start = parsed_expression(statement, rule.times), simplified(statement_of(first).claim.rhs)
        body = Mul((body, Pow(line, Add((Name(rule_name), Neg(old.order))))))
        slope = simplified(Mul((Add((Name(rule_name), number(1))), derivative(line, old.variable))))
        factors = (rf"\left({layout.whole(context.expressions(each))}\right)" for each in (line, slope))
        following = " + ".join(f"{c} {each}" for c, each in zip(factors, (following, at(m)), strict=True))
    general = context.expressions(replace(old, body=body, order=Name(rule_name))) if rule.times else None
    yield rule_passage(
        rule.name,
        variable=m,
        definition=layout.related(at(m), context.expressions(simplified(formula))),
        derivative=layout.related(_derivative(old, statement, context), at(order)),
        range=layout.related(layout.related(str(rule.start), m, by=r"\le"), order, by="<"),
        first=on_its_own(
            layout.related(at(str(rule.start)), context.expressions(start)), first, inner, prove
        ),
        step=on_its_own(layout.related(at(f"{m} + 1"), following), step, inner, prove),
        general=general and layout.related(at(m), general),
        subject=context.subject,
    )
    yield from prove(last, as_changed(context))
