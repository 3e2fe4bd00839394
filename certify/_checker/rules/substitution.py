"""The rules that rewrite an integral in a statement, before it is translated."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, Self

from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, integer, pair, text
from certify._checker.terms.calculus.ends import exact_order, finite_part, require_convergent
from certify._checker.terms.calculus.integrals import interval_of, smooth_forms
from certify._checker.terms.calculus.intervals import End, Interval, constant_sign, is_real
from certify._checker.terms.calculus.smooth import function_of, holds_x, parts_of, sign_of
from certify._checker.terms.derivative import derivative
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language import InputError, parse_expression
from certify._language import Scope as Names
from certify._language.syntax import (
    Add,
    Derivative,
    Expr,
    Infinity,
    Integral,
    Iterated,
    Mul,
    Neg,
    NotSubstitutable,
    Variable,
    bound_name,
    children,
    free_names,
    map_children,
    substitute,
)
from certify._records import record


def integrals_in(*sides: Expr) -> list[Integral]:
    """Those in no sum, product, derivative or other integral, from left to right. Equal ones count once."""
    found: list[Integral] = []
    for expr in sides:
        if isinstance(expr, Integral):
            found.append(expr)
        elif not isinstance(expr, Iterated | Derivative):
            found += integrals_in(*children(expr))
    return list(dict.fromkeys(found))


def chosen(statement: Statement, number: int) -> Integral:
    nodes = integrals_in(statement.claim.lhs, statement.claim.rhs)
    if not 1 <= number <= len(nodes):
        raise Rejected(f"the statement has no integral number {number}")
    return nodes[number - 1]


def with_replaced(statement: Statement, old: Integral | Iterated, new: Expr) -> Statement:
    def changed(expr: Expr) -> Expr:
        if isinstance(expr, Integral | Iterated | Derivative):
            return new if expr == old else expr
        return map_children(expr, changed)

    claim = statement.claim
    return replace(statement, claim=replace(claim, lhs=changed(claim.lhs), rhs=changed(claim.rhs)))


def parsed(statement: Statement, written: str, *others: str) -> Expr:
    """An expression in the claim's variables, and these real ones."""
    variables = [*statement.claim.variables, *(Variable(name, "real") for name in others)]
    try:
        expr = parse_expression(written, Names(variables))
    except InputError as error:
        raise Rejected(f"an expression cannot be read: {error.message}") from None
    if not free_names(expr) <= {variable.name for variable in variables}:
        raise Rejected("an expression holds a name that is not declared")
    return expr


def body_at(node: Integral | Iterated, value: Expr) -> Expr:
    try:
        return substitute(node.body, {bound_name(node): value})
    except NotSubstitutable as error:
        raise Rejected(str(error)) from None


@record
class ChangeVariable:
    """The variable of an `integral` becomes `value`, a function of x on the new `limits`.

    The function is real and analytic, and its derivative has one sign. So if it tends to the old limits at
    the new ones, either integral exists if the other does, and they are equal. Where the derivative is
    negative, the new lower limit answers to the old upper one. A constant slope may have an unknown sign.

    Each finite old limit gives a premise, that the function tends to it. The last is the new statement.
    """

    name: ClassVar[str] = "change_variable"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    integral: int
    value: str
    limits: tuple[str, str]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        number, value = fields.take("integral", integer), fields.take("value", text)
        return cls(number, value, fields.take("limits", pair(text, text)))

    def premises(self, statement: Statement) -> list[Goal | Statement]:
        domain, node = statement.domain, chosen(statement, self.integral)
        scope, x = Scope(statement.values, domain), statement.symbols.names[statement.symbols.point]
        lo, hi = (
            Infinity(-side) if limit == ("-inf", "inf")[side < 0] else parsed(statement, limit)
            for limit, side in zip(self.limits, (1, -1), strict=True)
        )
        new, value = interval_of(lo, hi, scope), parsed(statement, self.value, x)
        forms, inside = smooth_forms(value, x, new, scope), new.inside(domain)
        slopes = smooth_forms(derivative(value, x), x, new, scope)
        slope = Scope({}, inside).as_form([*map(Term, slopes)], "the derivative of the new value")
        if not new.rises(domain) or not all(_is_real(inside, new, form) for form in (*forms, slope)):
            raise Rejected("the new limits are not shown to rise, or the new value to be real")
        direction = sign_of(inside, new, slope.rational)
        if not direction and not holds_x(slope) and len(new.finite()) == 2:
            scope.require_nonzero(slope.rational)
            direction = 1
        if not direction or not slope.rational or parts_of(slope)[3]:
            raise Rejected("the derivative of the new value is not shown to have one sign")
        goals = []
        for (end, side), limit in zip(new.ends(), (node.lo, node.hi)[::direction], strict=True):
            if isinstance(limit, Infinity):
                if limit.sign != -side * direction or not _diverges(domain, slope, end, side):
                    raise Rejected("the new value is not shown to tend to the infinite limit")
                continue
            require_convergent(domain, [slope], end, side)
            gap = [*finite_part(domain, forms, end, side), *Translator().value(Neg(limit), scope)]
            goals.append(Goal.of(domain, scope.add(gap)).require_regular())
        changed = Integral(Mul((body_at(node, value), derivative(value, x))), x, lo, hi)
        return [*goals, with_replaced(statement, node, changed if direction > 0 else Neg(changed))]


def _is_real(domain: Domain, interval: Interval, form: Form) -> bool:
    """A real rational function times real powers and logarithms of positive ones, and atan or asin."""
    fixed, _, phase, sealed = parts_of(form)
    positive = [*form.powers, *(key.arguments[0] for key in sealed if function_of(key) == "log")]
    return (
        is_real(domain, phase)
        and all(key in form.powers for _, key, _ in fixed)
        and all(function_of(key) in ("log", "atan", "asin") for key in sealed)
        and all(is_real(domain, poly) for poly in (*form.rational.factors, *form.powers.values()))
        and all(sign_of(domain, interval, base) > 0 for base in positive)
    )


def _diverges(domain: Domain, form: Form, end: End, side: int) -> bool:
    """The integral of a product of powers does, unless u^s du has s > -1."""
    orders = [(form.rational, domain.symbols.ring.one), *form.powers.items()]
    s = sum(y * exact_order(domain, base, end, side)[0] for base, y in orders) + (
        -1 if isinstance(end, str) else 1
    )
    return not parts_of(form)[2] and (not s or constant_sign(domain, s) < 0)


@record
class Divide:
    """An `integral` is the sum of those on both sides of a point `at` which its integrand is defined.

    The point may also lie left of the range. The first part then runs backwards.
    """

    name: ClassVar[str] = "divide"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    integral: int
    at: str

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("integral", integer), fields.take("at", text))

    def premises(self, statement: Statement) -> list[Statement]:
        node, at = chosen(statement, self.integral), parsed(statement, self.at)
        scope, parts = Scope(statement.values, statement.domain), (replace(node, hi=at), replace(node, lo=at))
        before, after, whole = (interval_of(each.lo, each.hi, scope) for each in (*parts, node))
        is_left = bool(before.finite()[1:]) and Interval(before.hi, before.lo).rises(scope.domain)
        if not all(each.rises(each.inside(scope.domain)) for each in (whole if is_left else before, after)):
            raise Rejected("the point is not shown to lie inside the range, or left of it")
        if not is_left:
            Translator().require_defined(body_at(node, at), scope)
        first = Neg(replace(node, lo=at, hi=node.lo)) if is_left else parts[0]
        return [with_replaced(statement, node, Add((first, parts[1])))]
