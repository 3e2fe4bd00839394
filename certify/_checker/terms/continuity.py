"""Showing that a side of a lemma, which is defined at an instance, is continuous there.

A lemma is proved for almost all points of its domain. It holds at any other at which both sides are
continuous in the lemma's real and complex variables. Here these are said to *vary*.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from math import prod

from certify._checker.algebra.polynomials import Poly, coefficients
from certify._checker.domains.arguments import is_on_the_circle
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.sizes import has_positive_real_part, is_off_the_cut
from certify._checker.errors import Rejected
from certify._checker.terms.definitions import definition_of, instance
from certify._checker.terms.forms import Form, power
from certify._checker.terms.functions import is_integer_valued
from certify._checker.terms.growth import growth
from certify._checker.terms.qcontinuity import as_steady_sum, falls_steadily
from certify._checker.terms.scope import Scope
from certify._checker.terms.series import endless_sum, factors_of, hyper_as_sum
from certify._checker.terms.translate import Translator
from certify._checker.terms.zeta import leading_term
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Hyper,
    Infinity,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pi,
    Pow,
    QHyper,
    Sum,
    children,
    free_names,
    fresh_name,
    number,
    rebuilt,
    substitute,
    walk,
)
from certify._records import record

MAX_POWER = 4
_EVERYWHERE = {"gamma", "factorial", "digamma", "abs", "exp"}
_EVERYWHERE |= {"sin", "cos", "tan", "cot", "sinh", "cosh", "tanh"}
"""Functions that are continuous wherever they are defined."""
_CUTS = {"sqrt": "x", "log": "x", "asin": "1 - x^2", "atanh": "1 - x^2", "atan": "1 + x^2"}
"""Each jumps only where this is negative."""


@record
class Continuity:
    varying: frozenset[str]
    real: frozenset[str]
    """The names that stay real."""
    moving: frozenset[str]
    """Those whose values move freely. What varies only with them is continuous at almost all instances."""

    def require(self, expr: Expr, scope: Scope) -> None:
        if self._names(expr) <= self.moving:
            return
        parts = None
        with suppress(Rejected):
            parts = self._parts(expr, scope)
        if parts is None:
            name = min(self._names(expr) - self.moving)
            raise Rejected(f"the lemma is not shown to be continuous in {name} at this value")
        for part, inner in parts or ():
            self.require(part, inner)

    def _names(self, *exprs: Expr) -> frozenset[str]:
        return frozenset().union(*map(free_names, exprs)) & self.varying

    def _parts(self, expr: Expr, scope: Scope) -> list[tuple[Expr, Scope]] | None:
        """It is continuous if these are. None, or a rejection, if it may jump all the same."""
        match expr:
            case Name() | Neg() | Add() | Mul() | Div():
                pass
            case Pow(base, exponent):
                if not (self._is_whole(exponent, scope) or self._avoids_the_cut(base, base, scope)):
                    return None
            case Call("binomial" | "poch" as function, (x, count)):
                if not self._is_whole(count, scope):
                    above = Add((x, count if function == "poch" else number(1)))
                    scope.require_regular(scope.gamma(Translator().polynomial(above, scope)))
            case Call("log", (Call("gamma", (x,)),)) if self._stays_real(x):
                pass
            case Call("zeta", (_, x)):
                if not has_positive_real_part(scope.domain, Translator().polynomial(x, scope)):
                    return None
            case Call(function, (x,)) if function in _CUTS:
                if not self._avoids_the_cut(x, instance(_CUTS[function], "x", (x,)), scope):
                    return None
            case Call("qpoch", (_, _, Infinity())):
                pass
            case Call("qpoch", (_, _, *counts)) | Call("qbinomial", (*counts, _)):
                if self._names(*counts):
                    return None
            case QHyper():
                return [(as_steady_sum(expr, scope, self.varying), scope)]
            case Call("polygamma", (order, _)) if not self._names(order):
                pass
            case Call(function, arguments) if function not in _EVERYWHERE:
                if not (definition := definition_of(expr)) or any(
                    name in "nk" and self._names(argument) - self.moving
                    for name, argument in zip(definition.parameters, arguments, strict=True)
                ):
                    return None
                if not definition.is_sealed:
                    return [(Translator().meaning(expr, scope), scope)]
            case Call():
                pass
            case Hyper():
                Translator().require_defined(series := self._as_sum(expr, scope), scope)
                return [(series, scope)]
            case Iterated(body, index, lo, hi) if index in self.varying:
                new = fresh_name(f"#{index}", free_names(body))
                return [(rebuilt(expr, substitute(body, {index: Name(new)}), new, lo, hi), scope)]
            case Iterated(body, index, lo, hi):
                inner = Translator().within(expr, scope)
                for side, limit in (-1, lo), (1, hi):
                    if isinstance(limit, Infinity) and not self._converges_steadily(expr, inner, side):
                        return None
                if self._names(lo, hi) - self.moving:
                    return None
                return [] if inner.domain.is_empty() else [(body, inner)]
            case _:
                return None
        return [(child, scope) for child in children(expr)]

    def _is_whole(self, count: Expr, scope: Scope) -> bool:
        """Also near the instance."""
        with suppress(Rejected):
            Translator().require_whole(count, scope)
            return not self._names(count)
        with suppress(Rejected):
            whole = is_integer_valued(scope.domain, Translator().polynomial(count, scope))
            return whole and not self._names(count)
        return False

    def _avoids_the_cut(self, x: Expr, edge: Expr, scope: Scope) -> bool:
        """An argument that does not vary, or stays real, cannot cross it; if it is not at its end."""
        value = Translator().rational(edge, scope)
        touches = is_on_the_circle(scope.domain, (value**0 - value).factorized())  # The cut, only at its end.
        if is_off_the_cut(scope.domain, value):
            return True
        scope.require_nonzero(value)
        return not self._names(x) or self._stays_real(x) or touches

    def _stays_real(self, x: Expr) -> bool:
        return free_names(x) <= self.real and all(map(_is_arithmetic, walk(x)))

    def _as_sum(self, node: Hyper, scope: Scope) -> Sum:
        """Only an upper parameter that does not vary ends the series near the instance too."""
        tops = [Translator().polynomial(top, scope) for top in node.upper]
        for end, (expr, top) in enumerate(zip(node.upper, tops, strict=True), 1):
            if self._is_whole(expr, scope) and scope.domain.implies(-top):
                return hyper_as_sum(node, scope.domain, tops, end)
        return endless_sum(node)

    def _converges_steadily(self, node: Iterated, inner: Scope, side: int) -> bool:
        """Uniformly over the nearby points at which it converges at all.

        Near the instance, the ratio of consecutive terms is a rational function whose expansion at infinity
        is continuous. So the test that `growth` makes at the instance holds with room to spare.
        """
        if falls_steadily(node, inner, side, self.varying, self.real):
            return True
        (k,) = inner.values[node.index].variables()
        summands = node.body.terms if isinstance(node.body, Add) else (node.body,)
        for model in (model for summand in summands for model in self._models(summand, node.index, inner)):
            outward = model.substitute(k, side * inner.symbols.gen(k))
            if not isinstance(node, Sum) or not growth(inner.domain.releasing(k), outward, k).is_summable():
                return False
        return True

    def _models(self, expr: Expr, index: str, scope: Scope) -> list[Form]:
        """One for each product of the terms of its factors. Terms that cancel at the instance stay apart."""
        models = [Form(scope.rational(1))]
        for factor, e in _factors(expr, 1):
            try:
                choices = [[self._model(factor, e, index, scope)]]
            except Rejected:
                if not 0 < e <= MAX_POWER:
                    raise
                choices = [self._terms(factor, index, scope)] * e
            models = [prod(chosen, start=model) for model in models for chosen in product(*choices)]
        return models

    def _terms(self, factor: Expr, index: str, scope: Scope) -> list[Form]:
        match factor:
            case _ if not self._names(factor):
                return [term.form for term in Translator().value(factor, scope)]
            case Add(terms):
                return [model for term in terms for model in self._models(term, index, scope)]
            case Call("exp", (x,)) if _degree(x, index) == 1:
                return [term.form for term in Translator().value(factor, scope)]
            case Call("sin" | "cos", (x,)):
                return self._terms(instance("exp(sqrt(-1)*x) + exp(-sqrt(-1)*x)", "x", (x,)), index, scope)
        raise Rejected("a factor has no model")

    def _model(self, factor: Expr, e: int, index: str, scope: Scope) -> Form:
        """A form that grows as factor^e does near the instance, where that may be faster than at it."""
        translator, (k,) = Translator(), scope.values[index].variables()

        def shifted(expr: Expr) -> Poly:
            """`growth` sees neither 1^(k^2) nor Gammas that cancel at the instance."""
            poly = translator.polynomial(expr, scope)
            if not (self._has_fixed_slope(expr, index) and poly.diff(scope.symbols.gen(k)).is_ground):
                raise Rejected("a slope varies")
            return poly

        if index not in free_names(factor):
            return Form(scope.rational(1))
        match factor:
            case Call("gamma" | "factorial" as function, (x,)):
                return scope.gamma(shifted(x) + int(function == "factorial"), e)
            case Call("poch", (x, count)):
                return scope.gamma(shifted(x) + shifted(count), e) * scope.gamma(shifted(x), -e)
            case Call("binomial", (x, count)):
                below = scope.gamma(shifted(count) + 1) * scope.gamma(shifted(x) - shifted(count) + 1)
                return scope.gamma(shifted(x) + 1, e) * below**-e
            case Call("zeta", (s, x)) if index not in free_names(x) and self._stays_real(x):
                if first := leading_term(scope.domain, shifted(s), translator.polynomial(x, scope), k):
                    return first**e
            case Pow(base, exponent) if index not in free_names(base):
                k_times = scope.symbols.gen(k) * shifted(exponent).diff(scope.symbols.gen(k))
                return power(translator.rational(base, scope), k_times * e)
            case _ if not self._names(factor):
                terms = translator.value(factor, scope) if e > 0 else translator.reciprocal(factor, scope)
                if len(terms) == 1:
                    return terms[0].form ** abs(e)
        degree = _degree(factor, index)
        if e < 0:
            table = coefficients(translator.polynomial(factor, scope), (k,))
            require_nonzero(scope.domain.releasing(k), [table.get((degree,), scope.symbols.ring.zero)])
        return Form(scope.values[index] ** (degree * e))

    def _has_fixed_slope(self, expr: Expr, index: str) -> bool:
        """Whether the index never meets a varying name, but in a sum."""
        if isinstance(expr, Add | Neg):
            return all(self._has_fixed_slope(child, index) for child in children(expr))
        if index not in free_names(expr) or not self._names(expr):
            return True
        own = [(part, divides) for part, divides in factors_of(expr) if free_names(part)]
        return own != [(expr, False)] and len(own) == 1 and self._has_fixed_slope(own[0][0], index)


def _is_arithmetic(node: Expr) -> bool:
    is_natural_power = isinstance(node, Pow) and _natural(node.exponent) is not None
    is_real_function = isinstance(node, Call) and node.function in _EVERYWHERE
    return (
        is_natural_power or is_real_function or isinstance(node, Number | Name | Pi | Neg | Add | Mul | Div)
    )


def _natural(expr: Expr) -> int | None:
    return int(expr.value) if isinstance(expr, Number) and expr.value.denominator == 1 else None


def _factors(expr: Expr, e: int) -> Iterator[tuple[Expr, int]]:
    """With their exponents, and without the sign."""
    if isinstance(expr, Neg):
        yield from _factors(expr.operand, e)
    elif isinstance(expr, Pow) and (count := _natural(expr.exponent)):
        yield from _factors(expr.base, e * count)
    elif isinstance(expr, Mul | Div):
        for part, divides in factors_of(expr):
            yield from _factors(part, -e if divides else e)
    else:
        yield expr, e


def _degree(expr: Expr, index: str) -> int:
    """Of a polynomial in the index, by its syntax, so whatever its coefficients are."""
    if index not in free_names(expr) or isinstance(expr, Name):
        return int(index in free_names(expr))
    if isinstance(expr, Add):
        return max(_degree(term, index) for term in expr.terms)
    factors = [(part, e) for part, e in _factors(expr, 1) if index in free_names(part)]
    if factors == [(expr, 1)] or any(e < 0 for _, e in factors):
        raise Rejected("a factor is not a polynomial in the index")
    return sum(_degree(part, index) * e for part, e in factors)
