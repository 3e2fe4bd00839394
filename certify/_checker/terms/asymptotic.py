"""Expansions of rational functions, log, atan, harmonic functions and log(gamma), as a variable k grows.

In an expansion the ring's parameter t stands for log(k). One of depth m is right up to O(1/k^(m + 1)).
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from math import comb, factorial

from certify._checker.algebra.polynomials import QQ, Number, Poly, coefficients, slope
from certify._checker.algebra.rational import Rational, total
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.sizes import is_above_zero
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.fractions import Translate
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.scope import Scope, Terms
from certify._language.syntax import Call, Div, Name, Pi, number
from certify._records import record

MAX_DEGREE = 12
_NONE = "a term has no expansion in powers and logarithms of its index"
_P = Name("p1")


@record
class Asymptotics:
    translate: Translate
    scope: Scope
    """It says nothing of the variable, and the terms do not hold t."""
    variable: int

    def is_summable(self, forms: Iterable[Form]) -> bool:
        """The parts of size 1/k and above cancel. Of an alternating part, Leibniz's test spares the first."""
        k = self.scope.rational(self._k)
        return not self.lasting(form if self._alternates(form) else form.times(k) for form in forms)

    def limit(self, forms: Iterable[Form], gammas: Iterable[tuple[Form, Poly]]) -> Terms:
        """Of the sum of the forms and of each c log(gamma(k + x)), for c and a real x that are free of k."""
        scope, parts = self.scope, list(forms)
        for c, x in gammas:
            z = scope.rational(self._k + x)
            two_pi = scope.rational(2 * scope.symbols.gen(scope.symbols.pi))
            stirling = scope.multiply([self._log(z, 2), scope.terms(z - scope.rational(QQ(1, 2)))])
            stirling += scope.multiply([self._call("log", two_pi), scope.terms(scope.rational(QQ(1, 2)))])
            parts += [c * term.form for term in (*stirling, *scope.terms(-z))]
        value = self.lasting(parts)
        if any(term.variables() & {self.variable, scope.symbols.parameter} for term in value):
            raise Unsupported("a boundary term is not shown to have a limit")
        return value

    def lasting(self, forms: Iterable[Form]) -> Terms:
        """The part of the sum that does not tend to 0."""
        terms = (term.form for form in forms if form.rational for term in self._expanded(form))
        return self.scope.add(Term(f.with_rational(self._laurent(f.rational, 0))) for f in terms)

    @property
    def _k(self) -> Poly:
        return self.scope.symbols.gen(self.variable)

    def _alternates(self, form: Form) -> bool:
        y = form.powers.get(self.scope.rational(-1))
        return y is not None and y.diff(self._k) in (1, -1)

    def _expanded(self, form: Form) -> Terms:
        """Forms that differ from it by o(1), and hold k only in their rational parts and a sign."""
        scope, k, depth = self.scope, self.variable, max(self._degree(form.rational), 0)
        if depth > MAX_DEGREE or scope.symbols.twins.get(k) in form.variables():
            raise Unsupported(_NONE)
        parts = [scope.terms(form.rational)]
        for kind, key, e in form.factors():
            is_sign = kind is POWERS and key == scope.rational(-1) and self._alternates(form)
            if is_sign or k not in kind.variables(key, e):
                parts.append([Term(Form.of(scope.rational(1), [(kind, key, e)]))])
            elif kind is HARMONICS and e > 0:
                parts.append(scope.raise_to(self._harmonic(key[0], key[1], depth), e))
            elif kind is SEALED and e > 0 and key.pattern.expr in (Call("log", (_P,)), Call("atan", (_P,))):
                expansion = self._log if key.pattern.expr == Call("log", (_P,)) else self._atan
                parts.append(scope.raise_to(expansion(key.arguments[0], depth), e))
            else:
                raise Unsupported(_NONE)
        return scope.multiply(parts)

    def _call(self, function: str, x: Rational) -> Terms:
        return self.translate(Call(function, (_P,)), Scope({_P.name: x}, self.scope.domain))

    def _degree(self, r: Rational) -> int:
        return int(sum(poly.degree(self.variable) * e for poly, e in r.factors.items()))

    def _leading(self, r: Rational) -> Rational:
        """The coefficient of k to the degree."""

        def leading(poly: Poly) -> Poly:
            return coefficients(poly, (self.variable,))[(poly.degree(self.variable),)]

        require_nonzero(self.scope.domain, map(leading, r.divisors()))
        return r.map(leading)

    def _laurent(self, r: Rational, depth: int) -> Rational:
        """The terms down to k^-depth."""
        return total(r.symbols, (c * self.scope.rational(self._k) ** d for d, c in self._terms(r, depth)))

    def _terms(self, r: Rational, depth: int) -> Iterable[tuple[int, Rational]]:
        self._leading(r)  # Else it may be larger than its degree says.
        while r and (d := self._degree(r)) >= -depth:
            yield d, (c := self._leading(r))
            r -= c * self.scope.rational(self._k) ** d

    def _integral(self, r: Rational, scale: Rational, depth: int) -> Terms:
        """Of r' scale, term by term and without a constant. That is O(1/k)."""
        scope, t = self.scope, self.scope.symbols.gen(self.scope.symbols.parameter)
        slopes = (scope.rational(p.diff(self._k) * e) / scope.rational(p) for p, e in r.factors.items())
        parts = (
            c * (scope.rational(t) if d == -1 else scope.rational(self._k) ** (d + 1) / scope.rational(d + 1))
            for d, c in self._terms(total(r.symbols, slopes) * r * scale, depth + 1)
        )
        return scope.terms(total(r.symbols, parts))

    def _log(self, r: Rational, depth: int) -> Terms:
        if not is_above_zero(self.scope.domain, c := self._leading(r)):
            raise Unsupported(_NONE)
        return [*self._call("log", c), *self._integral(r, r**-1, depth)]

    def _atan(self, r: Rational, depth: int) -> Terms:
        scope, c, degree = self.scope, self._leading(r), self._degree(r)
        signs = [s for s in (2, -2) if is_above_zero(scope.domain, c * scope.rational(s))]
        if not all(map(scope.domain.is_real, r.factors)) or (degree > 0 and not signs):
            raise Unsupported(_NONE)
        if degree > 0:
            end = self.translate(Div(Pi(), number(signs[0])), scope)
        else:
            end = self._call("atan", c) if degree == 0 else []
        return [*end, *self._integral(r, (scope.rational(1) + r * r) ** -1, depth)]

    def _harmonic(self, m: int, z: Poly, depth: int) -> Terms:
        """By the formula of Euler and Maclaurin, in which B_1 is 1/2."""
        scope, x = self.scope, self.scope.rational(z)
        if slope(z, self.variable) <= 0 or not z.diff(self._k).is_ground:
            raise Unsupported(_NONE)
        if m == 1:
            terms = [*self.translate(Call("euler_gamma", ()), scope), *self._log(x, depth)]
        else:
            terms = [
                *self._call("zeta", scope.rational(m)),
                *scope.terms(x ** (1 - m) / scope.rational(1 - m)),
            ]
        for n in range(1, depth + 1):
            c = (
                QQ(1, 2)
                if n == 1
                else -_bernoulli(n) * QQ(factorial(m + n - 2), factorial(m - 1) * factorial(n))
            )
            terms += scope.terms(x ** (1 - m - n) * scope.rational(c))
        return terms


@cache
def _bernoulli(n: int) -> Number:
    """DLMF 24.5.3."""
    return -sum(comb(n + 1, j) * _bernoulli(j) for j in range(n)) / (n + 1) if n else QQ(1)
