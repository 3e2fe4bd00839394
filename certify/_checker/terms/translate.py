"""From a statement's syntax to regular forms. Success proves that the expression is defined."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify._checker.algebra.polynomials import QQ, Poly, as_integer, slope
from certify._checker.algebra.rational import Rational
from certify._checker.domains.base_powers import has_free_base
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonnegative
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms import elementary, functions, qfunctions, zeta
from certify._checker.terms.basic import ended
from certify._checker.terms.definitions import DEFINITIONS, definition_of, instance
from certify._checker.terms.forms import Term
from certify._checker.terms.functions import MULTIPLIED_OUT
from certify._checker.terms.kinds.sealed import Sealed
from certify._checker.terms.products import product
from certify._checker.terms.qseries import endless_sum_of, goes_on, is_q_series
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.sealing import Sealer
from certify._checker.terms.series import Plan, factors_of, harmonic_as_sum, hyper_as_sum, is_series
from certify._language import syntax
from certify._language.syntax import Add, Call, Div, Expr, Hyper, Infinity, Mul, Name, Neg, Number, Pow


class Translator(Sealer):
    """It takes apart the listed series, each by its plan. Any other is sealed, unless it is short."""

    def __init__(self, series: Sequence[Expr] = (), plans: Mapping[int, Plan] | None = None) -> None:
        self.numbers = {node: number for number, node in enumerate(series, 1)}
        self.plans = plans or {}
        self.latest: dict[int, tuple[Scope, Terms]] = {}

    def value(self, expr: Expr, scope: Scope) -> Terms:
        match expr:
            case Number(value):
                return scope.terms(scope.rational(value))
            case Name(name):
                return scope.terms(scope.values[name])
            case syntax.Pi():
                return scope.terms(scope.rational(scope.symbols.gen(scope.symbols.pi)))
            case Neg(operand):
                return [-term for term in self.value(operand, scope)]
            case Add() if (poly := scope.affine(expr)) is not None:
                return scope.terms(scope.rational(poly))
            case Add(terms):
                return scope.add(term for part in terms for term in self.value(part, scope))
            case Mul() | Div():
                return self._quotient(expr, scope)
            case Pow(base, Neg(Number(count))) if count.denominator == 1 and count:
                return scope.raise_to(self.reciprocal(base, scope), int(count))
            case Pow(base, exponent):
                return self._power(self.value(base, scope), self.value(exponent, scope), scope)
            case syntax.Product():
                return self._product(expr, scope)
            case syntax.Integral():
                from certify._checker.terms.calculus.integrals import integral  # It builds on this module.

                return integral(expr, scope)
            case _ if is_series(expr):
                return self._series(expr, scope) if expr in self.numbers else self._inner_series(expr, scope)
            case Call():
                return self._call(expr, scope)
        raise Unsupported(f"{type(expr).__name__.lower()} is outside the supported class")

    @classmethod
    def _require_defined_at(cls, expr: Expr, values: dict[str, Rational], domain: Domain) -> None:
        if isinstance(expr, syntax.Integral):
            from certify._checker.terms.calculus.integrals import opened

            opened(domain, Sealed(cls.pattern(expr), tuple(values.values())))
        else:
            super()._require_defined_at(expr, values, domain)

    def _call(self, call: Call, scope: Scope) -> Terms:
        if definition := definition_of(call):
            return (
                self.sealed(call, scope)
                if definition.is_sealed
                else self.value(self.meaning(call, scope), scope)
            )
        match call.function, call.arguments:
            case "sqrt", (base,):
                return self._root(call, self.value(base, scope), scope)
            case "gamma" | "factorial", (x,):
                return functions.gamma(
                    scope, self.polynomial(x, scope) + (call.function == "factorial") * 1, 1
                )
            case "binomial", (x, j):
                return functions.binomial(scope, self.rational(x, scope), self.polynomial(j, scope))
            case "poch", (x, j):
                return functions.poch(scope, self.rational(x, scope), self.polynomial(j, scope))
            case "qpoch", _:
                return self._qpoch(call, scope, 1)
            case "qbinomial", _ if scope.symbols.inner and not has_free_base(scope.domain):
                return self.sealed(call, scope)
            case "qbinomial", (n, k, p):
                counts = (scope.as_linear(self.value(count, scope), "a count") for count in (n, k))
                return qfunctions.qbinomial(scope, next(counts), next(counts), self.rational(p, scope))
            case "floor", (x,):
                return scope.terms(
                    scope.rational(functions.floor_of(scope.domain, self.polynomial(x, scope)))
                )
            case "exp", (x,):
                return elementary.exponentiate(scope, None, self.value(x, scope))
            case "abs", (x,):
                return elementary.absolute(scope, self.rational(x, scope))
            case "factorial2", (n,):
                return elementary.double_factorial(
                    scope, scope.as_linear(self.value(n, scope), "an argument")
                )
            case "log", (x,):
                return elementary.logarithm(scope, self.value(x, scope), self.sealed_call)
            case "asin" | "atan" | "atanh", (x,):
                argument, one = self.rational(x, scope).factorized(), scope.rational(1)
                if call.function != "asin":
                    scope.require_nonzero(one + argument**2 if call.function == "atan" else one - argument**2)
                return self.sealed_call(call.function, argument, scope) if argument else []
            case "euler_gamma", ():
                return self._sealed(call, scope)
            case "zeta", (s,) if elementary.order_in(self.polynomial(s, scope), 2):
                return self._sealed(call, scope)
            case "zeta", (s, *x):
                at = self.polynomial(x[0], scope) if x else scope.symbols.ring.one
                return zeta.hurwitz(self.value, self._sealed, scope, self.polynomial(s, scope), at)
            case "digamma", (x,):
                return self._call(Call("polygamma", (syntax.number(0), x)), scope)
            case "polygamma", (order, x) if (
                m := elementary.order_in(self.polynomial(order, scope), 0)
            ) is not None:
                constant = Call("zeta", (syntax.number(m + 1),)) if m else Call("euler_gamma", ())
                return elementary.polygamma(
                    scope, m, self.polynomial(x, scope), self._sealed(constant, scope)
                )
            case "polygamma", (order, x):
                require_nonnegative(scope.domain, scope.as_linear(self.value(order, scope), "an order") - 1)
                return self.value(zeta.polygamma_as_zeta(order, x), scope)
        raise Unsupported(f"{call.function} is outside the supported class")

    def _qpoch(self, call: Call, scope: Scope, e: int) -> Terms:
        """Without a free base, it is the product of its factors."""
        a, p = (self.rational(argument, scope) for argument in call.arguments[:2])
        n = self.limit(call.arguments[2], scope)
        try:
            return qfunctions.qpoch(scope, a, p, n, e)
        except Unsupported:
            if n is None or has_free_base(scope.domain) or not scope.symbols.inner:
                raise
        require_nonnegative(scope.domain, n)
        within = replace(scope, values={"a": a, "x": p, "n": scope.rational(n)})
        factors = instance("product(1 - a*x^j, j = 0..n - 1)", "", ())
        return self.value(factors, within) if e > 0 else self.reciprocal(factors, within)

    def _root(self, call: Call, radicand: Terms, scope: Scope) -> Terms:
        """That of anything but a rational function is sealed."""
        try:
            return functions.raise_to(scope, radicand, scope.symbols.ring(QQ(1, 2)))
        except Unsupported:
            if not scope.symbols.inner or scope.generalization:
                raise
        return self._sealed(call, scope)

    def meaning(self, call: Call, scope: Scope) -> Expr:
        """The first case of the function's definition that covers the whole domain."""
        definition, undecided = DEFINITIONS[call.function, len(call.arguments)], []
        for name, argument in zip(definition.parameters, call.arguments, strict=True):
            if name in "nk":
                self.require_whole(argument, scope)
        for conditions, body in definition.cases.items():
            texts = conditions.split(", ")
            forms = [
                self.polynomial(instance(text, definition.parameters, call.arguments), scope)
                for text in texts
            ]
            if not (missing := [form for form in forms if not scope.domain.implies(form)]):
                return instance(body, definition.parameters, call.arguments)
            if not all(map(scope.domain.is_linear, forms)) or not scope.domain.where(*forms).is_empty():
                undecided += missing
        raise Obstacle("sign", scope.domain, *undecided[::-1] or missing)

    def _power(self, base: Terms, exponent: Terms, scope: Scope) -> Terms:
        try:
            y = scope.as_polynomial(exponent, "an argument or exponent")
        except Unsupported:
            if not any(term.form.powers for term in exponent):
                raise
            return elementary.exponentiate(scope, scope.as_rational(base, "the base of a power"), exponent)
        return functions.raise_to(scope, base, y)

    def limit(self, expr: Expr, scope: Scope) -> Poly | None:
        return None if isinstance(expr, Infinity) else scope.as_linear(self.value(expr, scope), "a limit")

    def reciprocal(self, expr: Expr, scope: Scope) -> Terms:
        """1/expr. A Gamma that is a factor of the divisor may have a pole, and then gives 0."""
        match expr:
            case Mul(factors):
                return scope.multiply([self.reciprocal(factor, scope) for factor in factors])
            case Neg(operand):
                return [-term for term in self.reciprocal(operand, scope)]
            case Pow(base, Number(count)) if count.denominator == 1 and count:
                return scope.raise_to(self.reciprocal(base, scope), int(count))
            case Call("gamma" | "factorial" as function, (x,)):
                return functions.gamma(scope, self.polynomial(x, scope) + (function == "factorial") * 1, -1)
            case Call("qpoch"):
                return self._qpoch(expr, scope, -1)
        terms = self.value(expr, scope)
        try:
            return scope.invert(terms)
        except Unsupported:
            if not scope.symbols.inner:
                raise
        if isinstance(expr, Call) and expr.function == "sqrt":
            return scope.multiply([terms, self.reciprocal(expr.arguments[0], scope)])
        if (
            isinstance(expr, Call)
            and expr.function in ("tan", "cot", "tanh")
            and isinstance(quotient := self.meaning(expr, scope), Div)
        ):
            return self.value(Div(quotient.divisor, quotient.numerator), scope)
        return self.sealed_reciprocal(expr, scope)

    def _quotient(self, expr: Expr, scope: Scope) -> Terms:
        """Beside a factor that is 0, the others need only be defined, which spares case splits."""
        parts, postponed = [], []
        for factor, divides in factors_of(expr):
            try:
                parts.append(self.reciprocal(factor, scope) if divides else self.value(factor, scope))
            except Obstacle as obstacle:
                if divides or not self._is_polynomial_in_its_top(factor, scope):
                    raise
                postponed.append(obstacle)
        if postponed and all(parts):
            raise postponed[0]
        return scope.multiply(parts) if all(parts) else []

    def _is_polynomial_in_its_top(self, expr: Expr, scope: Scope) -> bool:
        """Then it is defined and continuous whatever the signs are. Raises if an argument is not."""
        match expr:
            case Pow(base, Number(count)) if count.denominator == 1:
                return self._is_polynomial_in_its_top(base, scope)
            case Call("binomial" | "poch", (x, j)) | Pow(x, j):
                self.value(x, scope)
                count = self.polynomial(j, scope)
                is_binomial = isinstance(expr, Call) and expr.function == "binomial"
                return scope.domain.is_integer(count) and (is_binomial or scope.domain.implies(count))
        return False

    def _series(self, expr: Expr, scope: Scope) -> Terms:
        number = self.numbers[expr]
        plan = self.plans.get(number, Plan())
        if number not in self.latest or self.latest[number][0] is not scope:
            try:
                self.latest[number] = scope, self._sum(*self._as_sum(expr, scope, plan), plan)
            except Obstacle as obstacle:
                obstacle.series = obstacle.series or number
                raise
        return self.latest[number][1]

    def _inner_series(self, expr: Expr, scope: Scope) -> Terms:
        match expr:
            case Call(_, (n, *orders)):
                if order := elementary.order_in(self.polynomial(orders[0], scope), 1) if orders else 1:
                    return elementary.harmonic_number(
                        scope, order, scope.as_linear(self.value(n, scope), "a limit")
                    )
            case syntax.Sum():
                with suppress(Obstacle):  # A limit with a floor can stay as it is.
                    lo, hi = self.limit(expr.lo, scope), self.limit(expr.hi, scope)
                    count = None if lo is None or hi is None else as_integer(hi - lo + 1)
                    if count is not None and count <= MULTIPLIED_OUT:
                        return self._sum(expr, scope, Plan())
        if is_q_series(expr, scope):
            with suppress(Rejected):  # The index of an outer sum is not this sum's.
                outside = replace(scope, domain=scope.domain.releasing(scope.symbols.index))
                terms = Translator()._sum(*self._as_sum(expr, outside, Plan()), Plan())
                if not any(term.limits for term in terms):
                    return terms
        return self.sealed(expr, scope)

    def _as_sum(self, expr: Expr, scope: Scope, plan: Plan) -> tuple[syntax.Sum, Scope]:
        match expr:
            case syntax.Sum():
                return expr, scope
            case Call(_, (_, *orders)):
                for order in orders:
                    self.value(order, scope)
                return harmonic_as_sum(expr), scope
            case Hyper(upper):
                tops = [self.polynomial(a, scope) for a in upper]
                return hyper_as_sum(expr, scope.domain, tops, plan.end), scope
            case syntax.QHyper(upper, _, p):
                levels = qfunctions.levels(
                    scope, [self.rational(a, scope) for a in upper], self.rational(p, scope)
                )
                return ended(expr, scope, levels, plan.end)
        raise Rejected("not a series")

    def _sum(self, node: syntax.Sum, scope: Scope, plan: Plan) -> Terms:
        lo, hi = self.limit(node.lo, scope), self.limit(node.hi, scope)
        if lo is not None and hi is not None:
            if scope.domain.implies(lo - hi - 1):
                return []
            if not scope.domain.implies(hi - lo + 1):
                raise Obstacle("sign", scope.domain, hi - lo)
        starts, ends = [lo, *plan.cuts], [*(cut - 1 for cut in plan.cuts), hi]
        return scope.add(
            term
            for first, last in zip(starts, ends, strict=True)
            for term in self._stretch(node, scope, first, last, plan.modulus)
        )

    def _stretch(
        self, node: syntax.Sum, scope: Scope, lo: Poly | None, hi: Poly | None, modulus: int
    ) -> Terms:
        domain, k = scope.domain, scope.symbols.gen(scope.symbols.index)
        if lo is not None and hi is not None:
            require_nonnegative(domain, hi - lo + 1)
            if (count := as_integer(hi - lo + 1)) is not None and count <= MULTIPLIED_OUT:
                return [
                    t for i in range(count) for t in self.value(node.body, scope.bind(node.index, lo + i))
                ]
        terms = []
        for residue in range(modulus):
            first = None if lo is None else -functions.floor_of(domain, (residue - lo) / modulus)
            last = None if hi is None else functions.floor_of(domain, (hi - residue) / modulus)
            inner = scope.over(first, last, scope.symbols.index).bind(node.index, modulus * k + residue)
            try:
                terms += self._summands(node.body, inner, first, last)
            except Obstacle as obstacle:
                obstacle.stretch = obstacle.stretch or (lo, hi, modulus * k + residue)
                raise
        return terms

    def _summands(self, body: Expr, scope: Scope, lo: Poly | None, hi: Poly | None) -> Terms:
        """Only a summand that is 0 may run to infinity, so every series ends where the integers say."""
        if scope.domain.is_empty():
            return []
        forms = [term.form for term in self.value(body, scope)]
        for argument in (argument for form in forms for argument in form.steps()):
            if slope(argument, scope.symbols.index).denominator != 1:
                k = scope.symbols.gen(scope.symbols.index)
                raise Obstacle("fraction", scope.domain, k * slope(argument, scope.symbols.index))
        if goes_on(scope.domain, forms, lo, hi):
            return [term for form in forms for term in endless_sum_of(scope.domain, form, lo, hi)]
        if forms and (lo is None or hi is None):
            raise Obstacle("tail", scope.domain, *(z for z, e in forms[0].ladders() if e < 0))
        return [Term(form, (lo, hi)) for form in forms]

    def _product(self, node: syntax.Product, scope: Scope) -> Terms:
        lo, hi = self.limit(node.lo, scope), self.limit(node.hi, scope)
        if lo is not None and hi is None and has_free_base(scope.domain):
            with suppress(Unsupported):
                return qfunctions.qproduct(scope, node.index, lo, None, partial(self.value, node.body))
        if lo is None or hi is None:
            if not scope.symbols.inner:
                raise Unsupported("an infinite product cannot be taken apart")
            return self.sealed(node, scope)
        if scope.domain.implies(lo - hi - 1):
            return scope.multiply([])
        if (size := as_integer(hi - lo + 1)) is not None and size <= MULTIPLIED_OUT:
            return scope.multiply(
                [self.value(node.body, scope.bind(node.index, lo + i)) for i in range(size)]
            )
        require_nonnegative(scope.domain, hi - lo + 1)
        try:
            closed = qfunctions.qproduct if has_free_base(scope.domain) else product
            return closed(scope, node.index, lo, hi, partial(self.value, node.body))
        except Unsupported:
            if not scope.symbols.inner:
                raise
        return self.sealed(node, scope)
