"""Sums of arctangents of numbers >= 0, and of multiples of pi/4."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from certify._checker.algebra.polynomials import Poly, as_integer, variables
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.forms import Term
from certify._checker.terms.functions import MULTIPLIED_OUT
from certify._checker.terms.nonzero import require_positive
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import factors_of
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Call, Expr, Mul, Neg, Number, Pow, Sum, free_names
from certify._records import record


class Arctangent(NamedTuple):
    """sign * atan(above/below), where above >= 0 and below > 0."""

    sign: int
    above: Terms
    below: Terms


@record
class Angle:
    domain: Domain
    quarters: int = 0
    """Its multiple of pi/4."""
    parts: tuple[Arctangent, ...] = ()

    def __add__(self, other: Angle) -> Angle:
        parts = list(self.parts)
        for part in other.parts:
            opposite = part._replace(sign=-part.sign)
            parts.remove(opposite) if opposite in parts else parts.append(part)
        return Angle(self.domain, self.quarters + other.quarters, tuple(parts))

    def __neg__(self) -> Angle:
        return Angle(self.domain, -self.quarters, tuple(p._replace(sign=-p.sign) for p in self.parts))

    def __sub__(self, other: Angle) -> Angle:
        return self + -other

    def sine(self) -> Terms:
        """A positive multiple of it, which is 0 only if the angle is. Each arctangent is in [0, pi/2)."""
        for sign in (1, -1):
            count = sum(part.sign == sign for part in self.parts)
            if sign * self.quarters + 2 * count > (4 if count else 3):
                raise Rejected("a sum of arctangents is not shown to lie between -pi and pi")
        scope = Scope({}, self.domain)
        one = scope.terms(scope.rational(1))
        cos, sin = one, list[Term]()
        quarters = [Arctangent(1, one, one)] * (self.quarters % 8)
        for sign, above, below in (*self.parts, *quarters):
            y = above if sign == 1 else [-term for term in above]
            cos, sin = (
                scope.add([*scope.multiply([cos, below]), *(-term for term in scope.multiply([sin, y]))]),
                scope.add([*scope.multiply([sin, below]), *scope.multiply([cos, y])]),
            )
        return sin


def angle_of(expr: Expr, scope: Scope, n: int | None = None, is_before: bool = False) -> Angle:
    """The expression as an angle, with its sums written out.

    If n is given, each sum must run to n + c, and otherwise be free of n. Then what it is for n - 1 is left
    out: that is all but its last term, or all of it if the scope `is_before` the step from n - 1 to n.
    """
    match expr:
        case Neg(operand):
            return -angle_of(operand, scope, n, is_before)
        case Add(terms):
            return sum((angle_of(term, scope, n, is_before) for term in terms), Angle(scope.domain))
        case Mul((Number(count), Call("atan") | Sum() as factor)) if count in range(MULTIPLIED_OUT):
            return sum([angle_of(factor, scope, n, is_before)] * int(count), Angle(scope.domain))
        case Call("atan", (x,)):
            factors = [(_nonnegative(part, scope, divides), divides) for part, divides in factors_of(x)]
            above, below = (
                scope.multiply(f for f, divides in factors if divides == d) for d in (False, True)
            )
            return Angle(scope.domain, 0, (Arctangent(1, above, below),) if above else ())
        case Sum():
            indices = _indices(expr, scope, n)
            angles = [] if is_before else [angle_of(expr.body, scope.bind(expr.index, k)) for k in indices]
            return sum(angles, Angle(scope.domain))
    pi = scope.rational(scope.symbols.gen(scope.symbols.pi))
    quarters = Translator().rational(expr, scope) * scope.rational(4) / pi
    if quarters.factors or quarters.constant.denominator != 1:
        raise Unsupported("a term beside arctangents must be a multiple of pi/4")
    return Angle(scope.domain, int(quarters.constant))


def _indices(node: Sum, scope: Scope, n: int | None) -> list[Poly]:
    lo, hi = (scope.as_linear(Translator().value(limit, scope), "a limit") for limit in (node.lo, node.hi))
    if n is None:
        count = as_integer(hi - lo + 1)
        if count is None or not 0 <= count <= MULTIPLIED_OUT:
            raise Unsupported("a sum of arctangents must start with a constant number of terms")
        return [lo + i for i in range(count)]
    used = [scope.values[name].variables() for name in free_names(node.body) - {node.index}]
    if any(n in each for each in (*used, variables(lo), variables(hi - scope.symbols.gen(n)))):
        raise Unsupported("a sum of arctangents must gain just its last term in each step")
    return [hi]


def _nonnegative(expr: Expr, scope: Scope, is_strict: bool) -> Terms:
    """The value, once it is shown to be >= 0, or > 0."""
    terms = Translator().value(expr, scope)
    match expr:
        case Call("fibonacci" | "lucas", (m,)):
            require_nonnegative(scope.domain, Translator().polynomial(m, scope) - int(is_strict))
        case Pow(base, Number(count)) if count.denominator == 1 and isinstance(base, Call):
            _nonnegative(base, scope, is_strict)
        case Mul(factors):
            for factor in factors:
                _nonnegative(factor, scope, is_strict)
        case _ if is_strict or not _is_linear_and_nonnegative(terms, scope):
            require_positive(scope.domain, [term.form for term in terms])
    return terms


def _is_linear_and_nonnegative(terms: Terms, scope: Scope) -> bool:
    with suppress(Rejected):
        return scope.domain.implies(scope.as_polynomial(terms, "an argument"))
    return False
