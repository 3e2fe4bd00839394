"""The rules on the integrals of a goal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import Poly
from certify._checker.door import (
    EULER_INTEGRALS,
    Antiderivative,
    Cancel,
    Cut,
    Euler,
    Form,
    Goal,
    Interval,
    Term,
    derivative,
    derivative_of,
    finite_part,
    function_of,
    instance,
    integrand_of,
    lies_right,
    parts_of,
)
from certify._language.syntax import Call, Infinity, Name, free_names, number, substitute
from certify._render import layout, sums
from certify._render.context import Context, Prove, goal_of
from certify._render.ends import behaviour, converges
from certify._render.expressions import Typeset
from certify._render.forms import combined
from certify._render.glossary import simplified
from certify._render.passages import Data, Passage, Text, reference, rule_passage


def between(interval: Interval, context: Context) -> str:
    lo, hi = map(context.printer.end, interval)
    return layout.related(lo, context.printer.point, hi, by="<")


def integrate(
    node: Inference, rule: Antiderivative, goal: Goal, context: Context, prove: Prove
) -> Iterator[Passage]:
    (pointwise, last), domain, terms = node.premises, goal.domain, context.terms
    inside, x = rule.range.inside(domain), context.printer.point
    f, g, r = (f"{context.letter(role)}({x})" for role in ("integrand", "antidifference", "rest"))
    forms, others = integrand_of(goal, rule.range)
    right = [f"{context.letter('antidifference')}'({x})"] * bool(rule.antiderivative) + [r] * bool(rule.rest)
    label, proof, gap = context.new_label(), Text(), None
    if pointwise.rule != Cancel() or (context.full and goal_of(pointwise).terms):
        gap, within = sums.restate(goal_of(pointwise), context.afresh(), (goal_of(pointwise).terms, []))
        proof = Text(prove(pointwise, within))

    def defined(name: str, parts: Sequence[Form]) -> str:
        return layout.related(name, terms.total(inside, map(Term, parts))) if parts else ""

    def whole(name: str) -> str:
        return context.printer.integral(rule.range, name)

    closed = terms.total(domain, [-term for term in others])
    yield rule_passage(
        rule.name,
        subject=context.subject,
        equation={"formula": layout.related(whole(f), closed), "label": label},
        x=x,
        range=between(rule.range, context) if rule.range.rises(domain) else "",
        integrand=defined(f, forms) or layout.related(f, "0"),
        antiderivative=defined(g, rule.antiderivative),
        rest=defined(r, rule.rest),
        letter=g,
        identity=layout.related(f, layout.total(right)),
        derivatives=_derivatives(rule.antiderivative, context),
        gap=gap,
        proof=proof,
        ends=[_end(rule, goal, context, *end) for end in rule.range.ends()] * bool(rule.antiderivative),
        remainder=whole(r),
    )
    context = replace(context, equation=reference(label), reduced=False, is_scaled=False)
    yield from sums.go_on(last, context, prove, is_scaled=False)


def _derivatives(forms: Sequence[Form], context: Context) -> list[str]:
    """Of the orthogonal polynomials among their factors."""
    formulas = []
    for key in (key for form in forms for key in parts_of(form)[3] if key.arguments[1:]):
        names = [*"nab"[: len(key.arguments) - 1], "y"]
        call = Call(function_of(key), tuple(map(Name, names)))
        sides = context.expressions(call), context.expressions(simplified(derivative(call, "y")))
        formulas.append(layout.related(rf"\frac{{\mathrm{{d}}}}{{\mathrm{{d}}y}} {sides[0]}", sides[1]))
    return [*dict.fromkeys(formulas)]


def _end(rule: Antiderivative, goal: Goal, context: Context, end: Poly | str, side: int) -> Data:
    domain, forms = goal.domain, rule.antiderivative
    value = combined(domain, finite_part(domain, forms, end, side))
    slope = derivative_of(rule.range.inside(domain), forms)
    size = behaviour(domain, forms, end, side, context.printer)
    return {
        **size,
        "value": context.terms.total(domain, value),
        "is_limit": size["vanishes"] or converges(domain, slope, end, side),
    }


def by_euler(rule: Euler, goal: Goal, context: Context) -> tuple[Data, Context]:
    domain, printer, expressions = goal.domain, context.printer, context.expressions
    formula, w = EULER_INTEGRALS[rule.formula], context.letter("new variable")
    letters = {name: Typeset(tex) for name, tex in {"x": w, "a": context.letter("slope")}.items()}
    letters["b"] = Typeset(context.letter("shift"))
    body, value = (substitute(instance(each, "", ()), letters) for each in (formula.integrand, formula.value))
    end = expressions(Infinity(1) if formula.is_endless else number(1))
    used = [
        (name, v)
        for name, v in zip("ab", rule.values, strict=True)
        if name in free_names(instance(formula.value, "", ()))
    ]
    return {
        "formula": rule.formula,
        "statement": layout.related(
            layout.integral(w, "0", end, expressions.factor(body)), expressions(value)
        ),
        "parameters": [letters[name].name for name, _ in used],
        "orders": [
            {"letter": letters[n].name, "count": c} for n, c in zip("ab", rule.orders, strict=True) if c
        ],
        "values": [
            layout.related(letters[name].name, printer.rational(v), by=r"\mapsto") for name, v in used
        ],
        "is_on_the_edge": formula.is_endless and not lies_right(domain, rule.values[1].numerator()),
        "w": w,
        "map": "" if printer.rational(rule.map) == printer.point else printer.rational(rule.map),
        "instance": layout.related(
            context.terms.integral(domain, rule.range, rule.integrand(domain)),
            context.terms.total(domain, rule.value(domain)),
        ),
        "times": context.terms.alone(domain, rule.times),
        "subject": context.subject,
    }, replace(context, sides=None, is_rewritten=True, is_scaled=True)


def cut(rule: Cut, goal: Goal, context: Context) -> tuple[Data, Context]:
    at = layout.related(context.printer.point, context.printer.poly(rule.at))
    return {"range": between(rule.range, context), "at": at}, replace(context, sides=None, is_rewritten=True)
