"""The rule that sums a Taylor series."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.domains.sizes import is_above_zero, is_small
from certify._checker.errors import Rejected
from certify._checker.rules.derivatives import MAX_ORDER, with_integer, with_sides
from certify._checker.rules.fields import Algebra, Fields, text
from certify._checker.rules.substitution import parsed
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Infinity,
    Mul,
    Name,
    Neg,
    Number,
    Pow,
    Sum,
    children,
    free_names,
    number,
    substitute,
)
from certify._records import record


@record
class Taylor:
    """A `function` f that is holomorphic in the right half-plane is the sum of its Taylor series.

    Its variable, the `centre` a, is positive, and the `step` h has |h| < a. The left side is a series
    from a number l up, and m is a spare integer `variable`. The first premise is that its term m is
    f^(m)(a) h^m/m!, for m >= l. The series then converges, to f(a + h) less the terms of order below l. The
    second premise is that this is the right side.
    """

    name: ClassVar[str] = "taylor"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variable: int
    function: str
    centre: str
    step: str

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        texts = (fields.take(key, text) for key in ("function", "centre", "step"))
        return cls(fields.take("variable", algebra.variable), *texts)

    def premises(self, statement: Statement) -> list[Statement]:
        match series := statement.claim.lhs:
            case Sum(lo=Number(lo), hi=Infinity(1)) if lo in range(MAX_ORDER + 1):
                start = int(lo)
            case _:
                raise Rejected(f"the left side must be a series that starts at one of 0, ..., {MAX_ORDER}")
        f, a, h = (parsed(statement, each) for each in (self.function, self.centre, self.step))
        if not isinstance(a, Name):
            raise Rejected("the centre must be a variable")
        domain, scope = statement.domain, Scope(statement.values, statement.domain)
        radius, step = (Translator().rational(each, scope) for each in (a, h))
        if not (is_above_zero(domain, radius) and is_small(domain, step / radius)):
            raise Rejected("the centre is not shown to be positive, and larger than the step in size")
        if not _is_holomorphic(f, a, is_real=all(map(domain.is_real, step.factors))):
            raise Rejected("the function is not shown to be holomorphic in the right half-plane")

        def term(order: Expr) -> Expr:
            return Div(Mul((Derivative(f, a.name, order), Pow(h, order))), Call("factorial", (order,)))

        m = Name(statement.symbols.names[self.variable])
        general = with_integer(statement, self.variable).where(statement.symbols.gen(self.variable) - start)
        total = Add((substitute(f, {a.name: Add((a, h))}), *(Neg(term(number(j))) for j in range(start))))
        return [
            with_sides(general, term(m), substitute(series.body, {series.index: m})),
            with_sides(statement, total if start else total.terms[0], statement.claim.rhs),
        ]


def _is_holomorphic(expr: Expr, a: Name, is_real: bool) -> bool:
    """In a, for re(a) > 0. log(gamma(a)) has a holomorphic branch there, which is principal for real a."""
    match expr:
        case _ if a.name not in free_names(expr) or expr == a:
            return True
        case Neg() | Add() | Mul():
            return all(_is_holomorphic(child, a, is_real) for child in children(expr))
        case Div(numerator, divisor):
            return a.name not in free_names(divisor) and _is_holomorphic(numerator, a, is_real)
        case Call("zeta", (fixed, x)) | Call("polygamma", (fixed, x)) | Pow(x, fixed):
            return x == a and a.name not in free_names(fixed)
    return expr == Call("digamma", (a,)) or (is_real and expr == Call("log", (Call("gamma", (a,)),)))
