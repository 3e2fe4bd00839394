"""The first terms of an expression's Laurent series at z = 0.

Success also shows that the expression is meromorphic in z near 0, and along the domain but for isolated
points: each function with a branch cut has a rational argument that stays off the cut, and each series is a
power series in rational functions that vanish at 0. That such a series converges on the domain is for the
caller to show.
"""

from __future__ import annotations

from certify._checker.algebra.polynomials import QQ, as_integer
from certify._checker.algebra.rational import Rational
from certify._checker.domains.sizes import is_off_the_cut
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.derivative import derivative, spelt_out
from certify._checker.terms.functions import MULTIPLIED_OUT
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import factors_of
from certify._checker.terms.translate import Translator
from certify._language import syntax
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
    Sum,
    free_names,
    number,
)
from certify._records import record

_HALF = Div(number(1), number(2))


@record
class Series:
    """The sum of coefficients[i] z^(start + i), up to O(z^end)."""

    start: int
    coefficients: list[Terms]

    @property
    def end(self) -> int:
        return self.start + len(self.coefficients)

    def at(self, exponent: int) -> Terms:
        return self.coefficients[exponent - self.start] if exponent >= self.start else []


@record
class Expander:
    scope: Scope
    name: str
    length: int

    def series(self, expr: Expr) -> Series:
        if self.name not in free_names(expr):
            return self._monomial(0, Translator().value(expr, self.scope))
        match expr := spelt_out(expr):
            case Name():
                return self._monomial(1, self.scope.multiply([]))
            case Neg(operand):
                return self._product(self.series(number(-1)), self.series(operand))
            case Add(terms):
                return self._total([self.series(term) for term in terms])
            case Mul() | Div():
                return self._quotient(expr)
            case Pow(base, exponent) if self.name not in free_names(exponent):
                return self._power(expr, base, exponent)
            case Call("sqrt", (base,)):
                return self._power(expr, base, _HALF)
            case Call("exp", (x,)):
                self._rational(x)
                return self._solution(expr, self.series(derivative(x, self.name)))
            case Call("log" | "asin" | "atan" | "atanh" as function, (x,)):
                square = Pow(x, number(2))
                self._require_off_the_cut(
                    x
                    if function == "log"
                    else Add((number(1), square if function == "atan" else Neg(square)))
                )
                slope = self.series(derivative(expr, self.name))
                integrated = [self.scope.scaled(slope.at(i), QQ(1, i + 1)) for i in range(slope.end)]
                return Series(0, [self._at_zero(expr), *integrated])
            case Sum(hi=Infinity()):
                return self._power_series(expr)
        raise Unsupported(f"an expression is not shown to be meromorphic in {self.name}")

    def _monomial(self, exponent: int, coefficient: Terms) -> Series:
        return Series(exponent, [coefficient, *([] for _ in range(self.length))])

    def _at_zero(self, expr: Expr) -> Terms:
        return Translator().value(expr, self.scope.bind(self.name, self.scope.symbols.ring.zero))

    def _total(self, parts: list[Series]) -> Series:
        start, end = min(part.start for part in parts), min(part.end for part in parts)
        return Series(
            start, [self.scope.add(t for part in parts for t in part.at(i)) for i in range(start, end)]
        )

    def _convolved(self, left: list[Terms], right: list[Terms]) -> Terms:
        pairs = zip(left, right[::-1], strict=True)
        return self.scope.add(term for pair in pairs if all(pair) for term in self.scope.multiply(pair))

    def _product(self, left: Series, right: Series) -> Series:
        a, b = left.coefficients, right.coefficients
        counts = range(1, min(len(a), len(b)) + 1)
        return Series(left.start + right.start, [self._convolved(a[:i], b[:i]) for i in counts])

    def _inverse(self, series: Series) -> Series:
        """Its first coefficient that is not plainly 0 must be shown not to be."""
        first = next((i for i, terms in enumerate(series.coefficients) if terms), len(series.coefficients))
        lead, *rest = series.coefficients[first:] or [[]]
        found = [self.scope.invert(lead)]
        for i in range(1, len(rest) + 1):
            found.append(
                self.scope.scaled(self.scope.multiply([found[0], self._convolved(rest[:i], found)]), -1)
            )
        return Series(-series.start - first, found)

    def _quotient(self, expr: Expr) -> Series:
        """The factors without z stay together, since a pole of Gamma among the divisors gives 0."""
        constant, moving = number(1), list[Series]()
        for part, divides in factors_of(expr):
            for factor in part.factors if divides and isinstance(part, Mul) else (part,):
                if self.name not in free_names(factor):
                    constant = Div(constant, factor) if divides else Mul((constant, factor))
                else:
                    moving.append(self._inverse(self.series(factor)) if divides else self.series(factor))
        result = self.series(constant)
        for series in moving:
            result = self._product(result, series)
        return result

    def _power(self, expr: Expr, base: Expr, exponent: Expr) -> Series:
        count = as_integer(Translator().polynomial(exponent, self.scope))
        if count is None or abs(count) > MULTIPLIED_OUT:
            self._require_off_the_cut(base)
            return self._solution(expr, self.series(Div(Mul((exponent, derivative(base, self.name))), base)))
        result, factor = self.series(number(1)), self.series(base)
        factor = factor if count >= 0 else self._inverse(factor)
        for _ in range(abs(count)):
            result = self._product(result, factor)
        return result

    def _solution(self, expr: Expr, rate: Series) -> Series:
        """For an expression whose derivative is rate times itself.

        Having a value at 0, it has no pole there.
        """
        found = [self._at_zero(expr)]
        if any(rate.at(i) for i in range(rate.start, min(0, rate.end))) or rate.end < 0:
            raise Unsupported(f"an expression is singular at {self.name} = 0")
        for i in range(1, rate.end + 1):
            found.append(self.scope.scaled(self._convolved([rate.at(j) for j in range(i)], found), QQ(1, i)))
        return Series(0, found)

    def _rational(self, expr: Expr) -> Rational:
        """It must be one by its syntax, since a root or an exponential in the ring would hide z."""
        for node in syntax.walk(expr):
            is_arithmetic = isinstance(node, Name | Neg | Add | Mul | Div) or (
                isinstance(node, Pow)
                and isinstance(node.exponent, syntax.Number)
                and node.exponent.value.denominator == 1
            )
            if not is_arithmetic and self.name in free_names(node):
                raise Unsupported(
                    f"an argument that is not rational in {self.name} is outside the supported class"
                )
        return Translator().rational(expr, self.scope)

    def _require_off_the_cut(self, expr: Expr) -> None:
        for value in self._rational(expr), self.scope.as_rational(self._at_zero(expr), "an argument"):
            if not is_off_the_cut(self.scope.domain, value):
                raise Unsupported(
                    f"an argument is not shown to stay off its branch cut, from {self.name} = 0 on"
                )

    def _power_series(self, node: Sum) -> Series:
        """Term k is O(z^(rate k + offset)), with rate >= 1, so only the first few count."""
        rate, offset, lo = 0, 0, as_integer(Translator().polynomial(node.lo, self.scope))
        for part, divides in factors_of(node.body):
            for factor in part.factors if divides and isinstance(part, Mul) else (part,):
                if self.name in free_names(factor):
                    a, b = self._orders(factor, node.index)
                    rate, offset = (rate - a, offset - b) if divides else (rate + a, offset + b)
        if lo is None or rate < 1:
            raise Unsupported(f"a series is not shown to be a power series in {self.name}")
        last = lo + self.length // rate + 1
        terms = [self.series(syntax.substitute(node.body, {node.index: number(k)})) for k in range(lo, last)]
        return self._total([*terms, Series(rate * last + offset, [])])

    def _orders(self, factor: Expr, index: str) -> tuple[int, int]:
        """(a, b), where the factor vanishes to the order a k + b at 0.

        With k, it is a power of a rational function.
        """
        if index not in free_names(factor):
            return 0, -self._inverse(self.series(factor)).start
        base, exponent = (factor.base, factor.exponent) if isinstance(factor, Pow) else (factor, number(1))
        if index in free_names(base) or free_names(exponent) - {index}:
            raise Unsupported(f"a series is not shown to be a power series in {self.name}")
        self._rational(base)
        k = self.scope.symbols.gen(self.scope.symbols.index)
        counts = Translator().polynomial(exponent, self.scope.bind(index, k))
        a, b = as_integer(counts.diff(k)), as_integer(counts - k * counts.diff(k))
        if a is None or b is None:
            raise Rejected("an exponent in a power series must have integer coefficients")
        order = -self._inverse(self.series(base)).start
        return a * order, b * order
