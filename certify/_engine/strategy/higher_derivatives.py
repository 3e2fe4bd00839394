"""Formulas for a derivative of symbolic order. They are guesses, which the rule `successive` tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count

from certify._checker import Rejected, Unsupported
from certify._checker.algebra import constant_term, slope
from certify._checker.door import Scope, Statement, Successive, Translator, derivative, instance, spelt_out
from certify._engine.strategy.monomials import Monomial, is_rational, monomials, product_of, total
from certify._language import to_text
from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Hyper,
    Mul,
    Name,
    Neg,
    Pow,
    Sum,
    free_names,
    number,
    substitute,
    walk,
)
from certify._records import record

MAX_START = 4
_OF_FUNCTIONS = {
    "laguerre": ("nak", "(-1)^k*laguerre(n - k, a + k, x)"),
    "jacobi": ("nabk", "poch(n + a + b + 1, k)/2^k*jacobi(n - k, a + k, b + k, x)"),
    "gegenbauer": ("nck", "2^k*poch(c, k)*gegenbauer(n - k, c + k, x)"),
    "legendre": ("nk", "2^k*poch(1/2, k)*gegenbauer(n - k, k + 1/2, x)"),
    "chebyshev_u": ("nk", "2^k*k!*gegenbauer(n - k, k + 1, x)"),
    "hermite": ("nk", "(-2)^k*poch(-n, k)*hermite(n - k, x)"),
}
"""The k-th derivative in x."""

Formula = tuple[Expr, int]
"""With the first order at which it holds."""


def inductions(statement: Statement, node: Derivative, variable: int) -> Iterator[Successive]:
    m = Name(statement.symbols.names[variable])
    with suppress(Rejected, KeyError):  # A KeyError is the index of an enclosing sum.
        for formula, start, line in _as_claimed(statement, node, m):
            yield Successive(variable, to_text(formula), start, line)
    with suppress(Rejected):
        formula, start = _Calculus(Scope(statement.values, statement.domain), node.variable).nth(node.body, m)
        yield Successive(variable, to_text(formula), start)


def _as_claimed(statement: Statement, node: Derivative, m: Name) -> Iterator[tuple[Expr, int, str]]:
    """If the order is n + c, the claim itself may be the formula. The body may hold n in one power l^n."""
    claim, symbols, names = statement.claim, statement.symbols, free_names(node.order)
    order = Translator().polynomial(node.order, Scope(statement.values, statement.domain))
    if len(names) != 1 or slope(order, symbols.positions[n := min(names)]) != 1:
        return
    lines = {p.base for p in walk(node.body) if isinstance(p, Pow) and n in free_names(p.exponent)}
    if len(lines) != (n in free_names(node.body)):
        return
    start = max(s for s in range(MAX_START) if not s or statement.domain.implies(order - s))
    for side, other in (claim.lhs, claim.rhs), (claim.rhs, claim.lhs):
        if (value := _solved(side, other, node)) is not None:
            formula = substitute(value, {n: Add((m, number(-int(constant_term(order)))))})
            yield formula, start, "".join(map(to_text, lines))


def _solved(side: Expr, value: Expr, node: Derivative) -> Expr | None:
    match side:
        case Neg(operand):
            return _solved(operand, Neg(value), node)
        case Div(numerator, divisor):
            return _solved(numerator, Mul((value, divisor)), node)
        case Mul(factors):
            for i, factor in enumerate(factors):
                if found := _solved(factor, Div(value, product_of(*factors[:i], *factors[i + 1 :])), node):
                    return found
    return value if side == node else None


def _less(m: Expr, j: Expr) -> Expr:
    return Add((m, Neg(j)))


@record
class _Calculus:
    """Leibniz's rule, and the chain rule where the inner function is linear or quadratic."""

    scope: Scope
    x: str

    def nth(self, expr: Expr, m: Expr) -> Formula:
        parts = monomials(expr, self.x)
        found = [self._of_monomial(part, m) for part in parts if part.factors()]
        start = max([int(len(found) < len(parts)), *(start for _, start in found)])
        return total(*(formula for formula, _ in found)), start

    def _of_monomial(self, part: Monomial, m: Expr) -> Formula:
        first, *others = part.factors()
        for i, factor in enumerate(part.others):
            series = spelt_out(factor)
            rest = replace(part, others=part.others[:i] + part.others[i + 1 :])
            is_plain = isinstance(factor, Hyper) and not others
            if isinstance(series, Sum) and not is_plain and self._is_power_of_x(rest, series):
                j = self._index(m, series, *part.constants, *part.factors())
                body = substitute(series.body, {series.index: j})
                formula, start = self.nth(product_of(*rest.constants, *rest.factors(), body), m)
                return Sum(formula, j.name, series.lo, series.hi), start
        formula, start = self._leibniz(first, product_of(*others), m) if others else self._single(first, m)
        return product_of(*part.constants, formula), start

    def _is_power_of_x(self, rest: Monomial, series: Sum) -> bool:
        terms = monomials(product_of(*rest.factors(), series.body), self.x)
        return all(len(term.factors()) <= 1 for term in terms)

    def _index(self, *exprs: Expr) -> Name:
        taken = frozenset(self.scope.values).union(*map(free_names, exprs))
        return Name(next(name for i in count() if (name := f"j{i or ''}") not in taken))

    def _leibniz(self, first: Expr, rest: Expr, m: Expr) -> Formula:
        """A factor whose formula starts at 1, such as a logarithm, has its term of order 0 apart."""
        j = self._index(m, first, rest)
        (left, lo), (right, gap) = self.nth(first, j), self.nth(rest, _less(m, j))
        if lo + gap > 1:
            raise Unsupported("no formula")
        terms = [Sum(Mul((Call("binomial", (m, j)), left, right)), j.name, number(lo), _less(m, number(gap)))]
        edges = [Mul((first, self.nth(rest, m)[0]))] * lo + [Mul((self.nth(first, m)[0], rest))] * gap
        return total(*terms, *edges), 0

    def _single(self, factor: Expr, m: Expr) -> Formula:
        if isinstance(factor, Call) and factor.function in ("log", "atan", "asin", "atanh", "chebyshev_t"):
            formula, start = self.nth(derivative(factor, self.x), _less(m, number(1)))
            return formula, start + 1
        u, outer = self._composite(factor)
        j, one = self._index(m, factor), derivative(u, self.x)
        two = derivative(one, self.x)
        if self._is_zero(two):
            return Mul((Pow(one, m), outer(m))), 0
        if not self._is_zero(derivative(two, self.x)):
            raise Unsupported("no formula")
        weight = instance("n!/(k!*(n - 2*k)!)*a^(n - 2*k)*(b/2)^k", "nkab", (m, j, one, two))
        return Sum(Mul((weight, outer(_less(m, j)))), j.name, number(0), m), 0

    def _composite(self, factor: Expr) -> tuple[Expr, Callable[[Expr], Expr]]:
        """Of f(u): u, and the derivative of f of any order at u."""
        match factor:
            case Pow(u, e) if is_rational(u, self.x):
                return u, lambda k: instance("(-1)^k*poch(-a, k)*x^(a - k)", "akx", (e, k, u))
            case Call("exp", (u,)):
                return u, lambda _: factor
            case Call(function, (*fixed, u)) if function in _OF_FUNCTIONS:
                names, text = _OF_FUNCTIONS[function]
                return u, lambda k: instance(text, f"{names}x", (*fixed, k, u))
            case Hyper(argument=u):
                return u, lambda k: _shifted(factor, k)
        raise Unsupported("no formula")

    def _is_zero(self, expr: Expr) -> bool:
        if not free_names(expr) <= self.scope.values.keys():
            raise Unsupported("no formula")
        return not Translator().value(expr, self.scope)


def _shifted(series: Hyper, k: Expr) -> Expr:
    upper, lower = ([Add((a, k)) for a in row] for row in (series.upper, series.lower))
    above, below = (product_of(*(Call("poch", (a, k)) for a in row)) for row in (series.upper, series.lower))
    return Mul((Div(above, below), Hyper(tuple(upper), tuple(lower), series.argument)))
