"""The rules that rewrite the integrals of a statement, and what they share with those for derivatives."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from certify._checker import Inference, Rejected
from certify._checker.algebra import Rational, pseudo_remainder
from certify._checker.door import (
    Cancel,
    ChangeVariable,
    Divide,
    Eliminate,
    Form,
    Interchange,
    Interval,
    Parameter,
    Scope,
    Statement,
    Term,
    Translator,
    integrals_in,
    interval_of,
    parsed_expression,
    smooth_forms,
)
from certify._language.syntax import (
    Add,
    Derivative,
    Expr,
    Integral,
    Iterated,
    Neg,
    children,
    number,
    substitute,
)
from certify._render import layout, sums
from certify._render.context import Context, Prove, goal_of
from certify._render.ends import convergence
from certify._render.expressions import Typeset
from certify._render.factoring import factored
from certify._render.passages import Data, Passage, Text, reference, rule_passage
from certify._render.simplifying import simplified


def written(expr: Expr, statement: Statement, context: Context, is_bare: bool = False) -> str:
    """As it is translated, which is far shorter than what the rules of calculus leave; or else as it is.

    Of an integral that `is_bare`, only the integrand is written.
    """
    domain, scope = statement.domain, Scope(statement.values, statement.domain)
    with suppress(Rejected):
        if isinstance(expr, Neg):
            inner = written(expr.operand, statement, context)
            return layout.negated(inner if layout.is_product(inner) else layout.bracket(inner))
        if isinstance(expr, Integral):
            interval = interval_of(expr.lo, expr.hi, scope)
            forms = smooth_forms(expr.body, expr.variable, interval, scope)
            if is_bare:
                return context.terms.total(interval.inside(domain), map(Term, forms))
            return context.terms.integral(domain, interval, forms)
        return context.terms.total(domain, Translator().value(expr, scope))
    return context.expressions(simplified(expr.body if is_bare and isinstance(expr, Integral) else expr))


def improper(statement: Statement, context: Context) -> list[Data]:
    """For each range on which its integrals are improper, why they converge."""
    domain, scope, printer = statement.domain, Scope(statement.values, statement.domain), context.printer
    nodes, ranges = integrals_in(statement.claim.lhs, statement.claim.rhs), dict[Interval, list[Form]]()
    for node in nodes:
        with suppress(Rejected):
            interval = interval_of(node.lo, node.hi, scope)
            ranges.setdefault(interval, []).extend(smooth_forms(node.body, node.variable, interval, scope))
    return [
        {
            "ends": ends,
            "x": printer.point,
            "is_alone": len(nodes) == 1,
            "limits": [*map(printer.end, interval)] if len(ranges) > 1 else [],
        }
        for interval, forms in ranges.items()
        if (ends := convergence(domain, interval, forms, printer))
    ]


def _as_typed(expr: Expr, statement: Statement, context: Context) -> str:
    """A part of the claim, unless a rule has made it."""
    typed = context.expressions(simplified(expr))
    return min(typed, written(expr, statement, context), key=layout.width) if context.is_changed else typed


def image_of(old: Expr, before: Statement, after: Statement) -> Expr:
    """What a rule has put in the place of this part."""

    def within(was: Expr, now: Expr) -> Iterator[Expr]:
        if was == old:
            yield now
        else:
            yield from (
                new for pair in zip(children(was), children(now), strict=False) for new in within(*pair)
            )

    return next(within(*(Add((each.claim.lhs, each.claim.rhs)) for each in (before, after))))


def statement_of(node: Inference) -> Statement:
    if not isinstance(node.task, Statement):
        raise TypeError(f"the rule {node.rule.name} was expected to prove a statement")
    return node.task


def _integral(statement: Statement, number: int) -> Integral:
    return integrals_in(statement.claim.lhs, statement.claim.rhs)[number - 1]


def as_changed(context: Context) -> Context:
    return replace(context, is_changed=True, is_start=False, stated=(), shown="")


def on_its_own(formula: str, node: Inference, context: Context, prove: Prove) -> Data:
    """A premise that is a statement, with its proof."""
    label = context.new_label()
    within = replace(context.afresh(), equation=reference(label), is_changed=True, shown=formula)
    return {"formula": formula, "label": label, "proof": Text(prove(node, within))}


def change_variable(
    node: Inference, rule: ChangeVariable, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    """A run of these steps with one substitution is told as one."""
    point, expressions = statement.symbols.point, context.expressions
    dummy, u = statement.symbols.names[point], context.letter("new variable")
    renamed, old = context.renamed(point, u), _integral(statement, rule.integral)
    is_own = context.is_changed and old.variable == dummy
    x = context.printer.point if is_own else expressions.notation.name(old.variable)
    image = substitute(parsed_expression(statement, rule.value, dummy), {dummy: Typeset(u)})
    proofs = []
    for premise in (each for each in node.premises[:-1] if each.rule != Cancel()):
        equation, within = sums.restate(goal_of(premise), context.afresh())
        proofs.append({**equation, "proof": Text(prove(premise, within))})
    equations, is_falling = [], False
    while isinstance(step := node.rule, ChangeVariable) and replace(step, integral=rule.integral) == rule:
        before, each = statement_of(node), _integral(statement_of(node), step.integral)
        if replace(each, body=old.body) != old:
            break
        after = statement_of(node := node.premises[-1])
        is_falling = isinstance(new := image_of(each, before, after), Neg)
        equations.append(layout.related(_as_typed(each, before, context), written(new, after, renamed)))
    yield rule_passage(
        rule.name,
        substitution=layout.related(x, expressions(simplified(image))),
        x=x,
        u=u,
        new=[
            context.printer.end(end)
            if end in ("inf", "-inf")
            else expressions(simplified(parsed_expression(statement, end)))
            for end in rule.limits
        ],
        old=[expressions(end) for end in (old.lo, old.hi)[:: -1 if is_falling else 1]],
        limits=proofs,
        equations=equations,
    )
    yield from prove(node, as_changed(renamed))


def divide(rule: Divide, statement: Statement, context: Context) -> tuple[Data, Context]:
    old, (after,) = _integral(statement, rule.integral), rule.premises(statement)
    parts = children(image_of(old, statement, after))
    pieces = layout.total(written(part, after, context) for part in parts)
    return {
        "equation": layout.related(_as_typed(old, statement, context), pieces),
        "at": context.expressions(parsed_expression(statement, rule.at)),
        "is_inside": not isinstance(parts[0], Neg),
    }, as_changed(context)


def interchange(
    node: Inference, rule: Interchange, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    (each, last), series = node.premises, rule.series(statement)
    inner, expressions = context.declaring(rule.variable), context.expressions
    j = inner.printer.names[rule.variable]
    value = parsed_expression(series.statement, rule.value)
    term = written(replace(series.node, body=series.term), series.statement, inner, is_bare=True)
    term = term if layout.is_product(term) and not term.startswith("-") else layout.bracket(term)
    whole = layout.iterated(r"\sum", j, expressions(series.start), r"\infty", term)
    equation = layout.related(*(written(side, series.statement, inner) for side in (series.integral, value)))
    yield rule_passage(
        rule.name,
        integral=_as_typed(series.node, statement, context),
        expansion=""
        if isinstance(series.factor, Iterated)
        else layout.related(
            expressions(
                simplified(substitute(series.factor, {series.node.variable: Typeset(inner.printer.point)}))
            ),
            whole,
        ),
        range=layout.related(j, expressions(series.start), by=r"\ge"),
        term=on_its_own(equation, each, inner, prove),
        is_dominated=rule.is_dominated(series),
        subject=context.subject,
    )
    yield from prove(last, as_changed(context))


def vary_a_parameter(
    node: Inference, rule: Parameter, statement: Statement, context: Context, prove: Prove
) -> Iterator[Passage]:
    printer, name = context.printer, statement.symbols.names[rule.variable]
    a, at = printer.names[rule.variable], printer.poly(rule.at)
    lo, hi = ([] if isinstance(end, str) else [printer.poly(end)] for end in rule.range)
    data: Data = {"variable": a, "range": layout.related(*lo, a, *hi, by="<") if lo or hi else ""}
    data = {**data, "is_smooth": rule.smooth}
    if rule.below and not rule.smooth:
        yield rule_passage(rule.name, **data, below=layout.related(*lo, a, at, by="<"))
        yield from prove(node.premises[0], as_changed(context))
        return
    (first, last), sides = node.premises, (statement.claim.lhs, statement.claim.rhs)
    slopes = (context.expressions(Derivative(simplified(side), name, number(1))) for side in sides)
    values = (written(side, statement_of(last), context) for side in sides)
    yield rule_passage(
        rule.name,
        **data,
        below="",
        point=layout.related(a, at),
        slopes=on_its_own(layout.related(*slopes), first, context, prove),
        values=on_its_own(layout.related(*values), last, context, prove),
    )


def eliminate(rule: Eliminate, statement: Statement, context: Context) -> tuple[Data, Context]:
    printer, steps = context.printer, []
    for count, (variable, equation) in enumerate(rule.using):
        divisor, rest = equation, replace(rule, using=rule.using[:count]).combination(statement)
        while rest.degree(variable) > 0:
            divisor, rest = rest, pseudo_remainder(divisor, rest, variable)
        value = factored(Rational.of(statement.symbols, rest))
        steps.append(
            {
                "variable": printer.names[variable],
                "equation": printer.comparison(equation, "="),
                "rest": layout.related(
                    printer.rational(Rational(value.symbols, value.constant**0, value.factors)), "0"
                ),
            }
        )
    return {"polynomial": printer.poly(rule.polynomial), "steps": steps}, context
