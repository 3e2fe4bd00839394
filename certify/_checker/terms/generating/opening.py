"""An expression as a list of multiple sums, each of one regular form."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import factorial

from certify._checker.algebra.polynomials import Poly, as_integer, variables
from certify._checker.domains.obstacles import Obstacle, require_nonnegative
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, power
from certify._checker.terms.functions import MULTIPLIED_OUT
from certify._checker.terms.generating.laws import Law
from certify._checker.terms.generating.stirling import StirlingRow
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Div, Expr, Pow, Sum, number, walk
from certify._records import record


@record
class MultipleSum:
    """The form, summed over all values of the indices that the scope's domain allows."""

    form: Form
    scope: Scope
    ranges: tuple[tuple[int, Poly, Poly], ...] = ()
    """Each index with two finite limits, and the linear forms that bound it."""


class Opener(Translator):
    """It seals a power such as k^n, whose base may be 0 in a sum, and writes out the likes of B_2(x)."""

    def value(self, expr: Expr, scope: Scope) -> Terms:
        if isinstance(expr, Call) and (known := self.law(expr, scope)):
            i = as_integer(known[1])
            if i is not None and 0 <= i <= MULTIPLIED_OUT:
                return scope.terms(known[0].first(i + 1)[i] * scope.rational(factorial(i)))
        try:
            return super().value(expr, scope)
        except Obstacle as obstacle:
            if not isinstance(expr, Pow) or variables(obstacle.subjects[0]).isdisjoint(scope.symbols.inner):
                raise
        self.require_whole(expr.exponent, scope)
        require_nonnegative(scope.domain, self.polynomial(expr.exponent, scope))
        return self.sealed(expr, scope)

    def law(self, expr: Expr, scope: Scope) -> tuple[Law, Poly] | None:
        """The sequence of which the expression is a member, and its place there."""
        match expr:
            case Call("bernoulli", (i,)):
                return Law("bernoulli", scope.rational(0)), self.polynomial(i, scope)
            case Call("bernoulli" | "hermite" as function, (i, x)):
                return Law(function, self.rational(x, scope)), self.polynomial(i, scope)
            case Pow(x, i):
                return Law("power", self.rational(x, scope)), self.polynomial(i, scope)
            case Sum() if _is_stirling_row(expr):
                return self._stirling_row(expr, scope)
        return None

    def _stirling_row(self, node: Sum, scope: Scope) -> tuple[Law, Poly] | None:
        inner = self.within(node, scope)
        (k,) = inner.running - scope.running
        index, terms = scope.symbols.gen(k), self.value(node.body, inner)
        lo, hi = self._bound(node.lo, scope, -1), self._bound(node.hi, scope, 1)
        first = None if lo is None else as_integer(lo)
        for key in terms[0].form.table(SEALED) if len(terms) == 1 else ():
            call, within = key.pattern.expr, replace(inner, values=key.values)
            if isinstance(call, Call) and call.function == "stirling2" and first is not None:
                row, column = (self.polynomial(argument, within) for argument in call.arguments)
                if (
                    column == index
                    and k not in variables(row)
                    and (hi is None or scope.domain.implies(hi - row))
                ):
                    inner.require_regular(terms[0].form)
                    unit = Form.of(scope.rational(1), [(SEALED, key, 1)]) * power(scope.rational(-1), index)
                    rest = terms[0].form * (unit * scope.gamma(index + 1)) ** -1
                    return StirlingRow.of(inner.as_rational(inner.terms(rest), "a weight"), k, first), row
        return None

    def sums(self, expr: Expr, around: MultipleSum) -> Iterator[MultipleSum]:
        """What the multiple sum becomes when its summand is multiplied by the expression."""
        for term in [] if around.scope.domain.is_empty() else self.value(expr, around.scope):
            if term.limits:
                raise Unsupported("this sum has no generating function of the supported class")
            around.scope.require_regular(term.form)
            form = around.form * term.form
            sums = [(node, key) for key in form.table(SEALED) if isinstance(node := key.pattern.expr, Sum)]
            sums = [(node, key) for node, key in sums if not _is_stirling_row(node)]
            whole = replace(around, form=form)
            yield from self._opened(*sums[0], whole) if sums else [whole]

    def _opened(self, node: Sum, key: Sealed, whole: MultipleSum) -> Iterator[MultipleSum]:
        """The other factors go under the sign of this sum."""
        scope = replace(whole.scope, values=key.values)
        inner = self.within(node, scope)
        (index,) = inner.running - scope.running
        lo, hi = self._bound(node.lo, scope, -1), self._bound(node.hi, scope, 1)
        ranges = whole.ranges if lo is None or hi is None else (*whole.ranges, (index, lo, hi))
        others = whole.form * Form.of(scope.rational(1), [(SEALED, key, -1)])
        return self.sums(node.body, MultipleSum(others, inner, ranges))


def _is_stirling_row(node: Sum) -> bool:
    return any(isinstance(part, Call) and part.function == "stirling2" for part in walk(node.body))


def cleared(sides: list[list[MultipleSum]], scope: Scope) -> tuple[list[list[MultipleSum]], list[Terms]]:
    """The sides times each sealed divisor that holds no index, such as 2^n - 1; and those divisors."""
    divisors = []
    for key in dict.fromkeys(key for side in sides for part in side for key in part.form.table(SEALED)):
        node, factor = key.pattern.expr, Form.of(scope.rational(1), [(SEALED, key, 1)])
        if (
            isinstance(node, Div)
            and node.numerator == number(1)
            and factor.variables().isdisjoint(scope.symbols.inner)
        ):
            scope.require_regular(factor)  # So the divisor is not 0, even where a range is empty.
            divisors.append(Translator().value(node.divisor, replace(scope, values=key.values)))
            sides = [[new for part in side for new in _times(part, key, divisors[-1])] for side in sides]
    return sides, divisors


def _times(part: MultipleSum, reciprocal: Sealed, divisor: Terms) -> list[MultipleSum]:
    if reciprocal in part.form.table(SEALED):
        return [replace(part, form=part.form * Form.of(part.scope.rational(1), [(SEALED, reciprocal, -1)]))]
    return [replace(part, form=part.form * term.form) for term in divisor]
