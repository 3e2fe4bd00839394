"""Closed terms with constants of any kind, as a formula."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import factorial

import sympy

from certify._checker.algebra import Poly, constant_term, variables
from certify._checker.door import EXPONENTIALS, GAMMAS, HARMONICS, POWERS, QPRODUCTS, SEALED, Domain, Form
from certify._engine.discover.closed_terms import write_term
from certify._engine.discover.layout import ordered_sum, times
from certify._engine.discover.setting import Setting
from certify._engine.discover.writing import Writer, raised, size
from certify._language import InputError, parse_expression
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Infinity,
    Mul,
    Name,
    Neg,
    Pow,
    free_names,
    number,
    substitute,
    walk,
)
from certify._symbolic.to_sympy import to_sympy


class _Ascending(Writer):
    """1 - x, as in a power series."""

    def _monomials(self, poly: Poly) -> list[tuple[int, ...]]:
        usual = super()._monomials(poly)
        return usual[::-1] if constant_term(poly) and variables(poly) <= self.symbols.continuous else usual


def formula(domain: Domain, forms: Sequence[Form]) -> Expr:
    writer = _Ascending(domain.symbols)
    return ordered_sum([_term(writer, domain, form) for form in forms])


def variants(setting: Setting, plain: Expr) -> list[Expr]:
    """The shortest first. SymPy's simplifications are only suggestions, as each formula is then proved."""
    options = [plain]
    with suppress(InputError, KeyError):
        symbols = {each.name: _symbol(each.name, each.domain) for each in setting.scope.variables}
        value = to_sympy(plain, symbols)
        value = _reflected(sympy.expand_func(value)) if value.has(sympy.polygamma) else value
        forms = [value, sympy.expand(value), sympy.factor(value)]
        if value.has(sympy.exp) or value.has(sympy.I):
            forms.append(sympy.simplify(value.rewrite(sympy.cos)))
        if value.has(sympy.gamma, sympy.factorial):
            forms.append(sympy.gammasimp(value))
        options += [parse_expression(_text(each), setting.scope) for each in forms]
    return sorted(dict.fromkeys(options), key=lambda formula: (_unevaluated(formula), size(formula)))


def _reflected(value: sympy.Expr) -> sympy.Expr:
    """digamma(-x) is digamma(x) + 1/x + pi cot(pi x)."""
    for call in sympy.ordered(value.atoms(sympy.polygamma)):
        order, x = call.args
        if order == 0 and not x.could_extract_minus_sign():
            value = value.subs(sympy.polygamma(0, -x), call + 1 / x + sympy.pi / sympy.tan(sympy.pi * x))
    return value


def _text(value: sympy.Expr) -> str:
    return str(sympy.sstr(value)).replace("polygamma(0, ", "digamma(")


def _unevaluated(formula: Expr) -> int:
    """pi^2/6 is better than zeta(2), though it is longer."""
    calls = (node for node in walk(formula) if isinstance(node, Call) and not free_names(node))
    return sum(call.function in ("zeta", "digamma", "polygamma", "asin", "atan") for call in calls)


def _symbol(name: str, domain: str) -> sympy.Symbol:
    return sympy.Symbol(name, **{domain: True})


def _term(writer: Writer, domain: Domain, form: Form) -> Expr:
    usual = [factor for factor in form.factors() if factor[0] in (GAMMAS, POWERS)]
    result = write_term(writer, domain, Form.of(form.rational, usual))
    for (order, z), e in form.table(HARMONICS).items():
        result = times(result, raised(_harmonic(order, writer.polynomial(z + 1)), e))
    for key, e in form.table(SEALED).items():
        values = {name: writer.rational(value) for name, value in key.values.items()}
        result = times(result, raised(substitute(key.pattern.expr, values), e))
    for (base, _), y in form.table(EXPONENTIALS).items():
        exponent = writer.polynomial(y)
        result = times(
            result, Call("exp", (exponent,)) if base is None else Pow(writer.rational(base), exponent)
        )
    for (x, step), e in form.table(QPRODUCTS).items():
        q = raised(Name(domain.symbols.names[domain.symbols.base or 0]), step)
        factor = raised(Call("qpoch", (writer.rational(x), q, Infinity(1))), abs(e))
        result = times(result, factor) if e > 0 else Div(result, factor)
    return result


def _harmonic(order: int, x: Expr) -> Expr:
    """At x - 1."""
    if order == 1:
        return Add((Call("digamma", (x,)), Call("euler_gamma", ())))
    tail = Mul((number((-1) ** order), Call("polygamma", (number(order - 1), x))))
    return Add((Call("zeta", (number(order),)), Neg(Div(tail, number(factorial(order - 1))))))
