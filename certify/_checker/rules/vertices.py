"""The rule for a sum or product of a rational function of sin(k pi/n) and cos(k pi/n)."""

from __future__ import annotations

from dataclasses import replace
from math import prod
from typing import ClassVar, Self

from certify._checker.algebra import Poly, Rational, as_integer, total
from certify._checker.domains.domain import irreducibles
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.base import require_integer_form
from certify._checker.rules.fields import Algebra, Fields, integer, many, row
from certify._checker.terms.definitions import instance
from certify._checker.terms.forms import Form
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Call, Expr, Iterated, Neg, Sum, children, walk
from certify._records import record


@record
class Vertices:
    """As `regularize` with `seal`, but the first sum or product becomes its value over a regular polygon.

    At the index k, let t = exp(i pi (2k + shift)/(2n)) and z = t^2. With the (c, a, m) of `parts`, a summand
    is the sum of the c (z - a)^m. A factor is the product of the c (t - a/t)^m; over half a polygon, times
    (t - 1/(a t))^m for each a but 1 and -1.
    """

    name: ClassVar[str] = "vertices"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    n: Poly
    shift: int
    parts: tuple[tuple[Rational, Rational, int], ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        parts = fields.take("parts", many(row(algebra.rational, algebra.rational, integer)))
        return cls(fields.take("n", algebra.polynomial), fields.take("shift", integer), parts)

    def premises(self, statement: Statement) -> list[Goal]:
        difference, reader = Add((statement.claim.lhs, Neg(statement.claim.rhs))), _Reader()
        first = next((node for node in walk(difference) if isinstance(node, Iterated)), None)
        reader.polygon = Polygon(self, first, Scope(statement.values, statement.domain)) if first else None
        terms = reader.value(difference, Scope(statement.values, statement.domain))
        return [Goal.of(statement.domain, terms).require_regular()]


class _Reader(Translator):
    """In the body it writes each exp as a power of t, for which the ring's parameter stands."""

    polygon: Polygon | None = None

    def value(self, expr: Expr, scope: Scope) -> Terms:
        if (own := self.polygon) and expr is own.node and scope == own.scope:
            return own.value()
        k, is_exp = scope.symbols.index, isinstance(expr, Call) and expr.function == "exp"
        if not (own and is_exp and scope.running == {k} and own.t.variables() <= scope.domain.bound):
            return super().value(expr, scope)
        x, index = self.rational(children(expr)[0], scope), scope.symbols.gen(k)
        values = {
            "x": x,
            "y": x.substitute(k, index + 1) - x,
            "k": scope.rational(2 * index + own.rule.shift),
        }
        inner = replace(scope, values=own.values | values)
        m = as_integer(self.polynomial(instance("-I*y*n/pi", "", ()), inner)) or 0  # Any m is right.
        rest = Translator().value(instance(f"exp(x - ({m})*I*pi*k/(2*n))", "", ()), inner)
        return scope.multiply([rest, scope.terms(own.t**m)])


class Polygon:
    """The z of the range are roots of P, which is z^n - b over z - e for each `omitted` e; b is (-1)^shift.

    They are all its roots or, if `is_half`, those that do not lie below the axis.
    """

    def __init__(self, rule: Vertices, node: Iterated, scope: Scope) -> None:
        self.rule, self.node, self.scope, n = rule, node, scope, rule.n
        require_integer_form(scope.domain, n)
        require_nonnegative(scope.domain, n - 1)
        lo, hi = (scope.as_linear(Translator().value(end, scope), "a limit") for end in (node.lo, node.hi))
        first, last, count = 2 * lo + rule.shift, 2 * hi + rule.shift, hi - lo + 1
        self.is_half = count != n and (count != n - 1 or first != 2)
        gaps = {1: first, -1: n - last} if self.is_half else {} if count == n else {1: first}
        if any(
            as_integer(gap) not in ((0, 1, 2) if isinstance(node, Sum) else (1, 2)) for gap in gaps.values()
        ):
            raise Unsupported("the angles of a sum or product do not run over a period, or over half of one")
        self.omitted = [scope.rational(e) for e, gap in gaps.items() if gap == 2]
        self.on_the_axis = [scope.rational(e) for e, gap in gaps.items() if gap == 0]
        turns = (first + last) / 2 if count == n else count  # The t of a whole polygon multiply to i^turns.
        values = {"n": n, "b": n.ring((-1) ** (rule.shift % 2)), "c": count, "y": 2 * count - turns}
        self.values = {name: scope.rational(value) for name, value in values.items()}
        self.t = scope.rational(scope.symbols.gen(scope.symbols.parameter))

    def body(self, poles: list[Rational]) -> Rational:
        """In terms of t. Success shows that it is defined at each index where z is none of the poles."""
        k, reader = self.scope.symbols.index, _Reader()
        inner, reader.polygon = self.scope.over(None, None, k), self
        facts = (irreducibles(fact.numerator()) for fact in (self.t, *(self.t**2 - a for a in poles)))
        bound, nonzero = inner.domain.bound | self.t.variables(), inner.domain.nonzero.union(*facts)
        inner = replace(inner, domain=replace(inner.domain, bound=bound, nonzero=nonzero))
        return reader.rational(self.node.body, inner.bind(self.node.index, inner.symbols.gen(k)))

    def value(self) -> Terms:
        scope, parts, t = self.scope, self.rule.parts, self.t
        for x in (x for part in parts for x in part[:2]):
            if x.variables() & {scope.symbols.index, scope.symbols.parameter}:
                raise Rejected("the parts must be free of the index and the parameter")
            scope.require_regular(Form(x))
        body = self.body([a for _, a, m in parts if m < 0 and a and self._at(a, -1)])
        if isinstance(self.node, Sum):
            if self.is_half and body - body.compose(scope.symbols.parameter, t**-1):
                raise Unsupported("a summand over half a period is not even")
            whole = total(scope.symbols, (c * (t * t - a) ** m for c, a, m in parts))
            terms = scope.add(term for part in parts for term in self._sum(*part))
        else:
            factors = [self._product(*part) for part in parts]
            whole, terms = prod((r for r, _ in factors), start=t**0), scope.multiply(x for _, x in factors)
        if body - whole:
            raise Rejected("the parts do not make up the summand or factor")
        return terms

    def _of(self, formula: str, a: Rational, k: int = 0, x: Rational | None = None) -> Terms:
        values = self.values | {"a": a, "k": self.scope.rational(k), "x": a if x is None else x}
        return Translator().value(instance(formula, "", ()), replace(self.scope, values=values))

    def _at(self, a: Rational, m: int) -> Terms:
        """P(a)^m. For m < 0, success shows that a is not a root."""
        above = self._of(f"(n*a*b)^({m})" if a in self.omitted else f"(a^n - b)^({m})", a)
        return self.scope.multiply([above, *(self._of("a^k", a - e, -m) for e in self.omitted if a != e)])

    def _product(self, c: Rational, a: Rational, m: int) -> tuple[Rational, Terms]:
        """Above the axis, (t - 1/t)/i and t + 1/t are positive. They are |z - 1| and |z + 1|."""
        t, factor = self.t, c * (self.t - a / self.t) ** m
        if self.is_half and not a.factors and abs(a.constant) == 1:
            square = self.scope.as_rational(self._at(a, 1), "a product")
            return factor, self._of(f"x^c*sqrt(a)^k*I^(c*k*{int(a.constant == 1)})", square, m, c)
        rest = self._of("x^c*(-a)^(-c*k)" if self.is_half else "x^c*I^(y*k)", a, m, c)
        mirrored = (t - (a * t) ** -1) ** m if self.is_half else t**0
        return factor * mirrored, self.scope.multiply([self._at(a, m), rest])

    def _sum(self, c: Rational, a: Rational, m: int) -> Terms:
        """Newton's identities take the sums of the (z - a)^-j from the Taylor series of z^n - b at a."""
        scope, sums = self.scope, [] if a else [self._of("n", a) if m == 0 else []]
        require_nonnegative(scope.domain, scope.symbols.ring(-m - 1) if a else self.rule.n - abs(m) - 1)
        ratio = "-binomial(n, k + 1)/(n*a^k)" if a in self.omitted else "-binomial(n, k)*a^(n - k)/(a^n - b)"
        for j in range(1, 1 - m) if a else ():
            known = enumerate([scope.terms(scope.rational(j)), *sums])
            sums.append(
                scope.add(x for i, p in known for x in scope.multiply([self._of(ratio, a, j - i), p]))
            )
        ends = [term for e in self.omitted if e != a for term in self._of("-a^k", e - a, m)]
        ends += [term for e in self.on_the_axis for term in self._of("a^k", e - a, m)]
        return scope.multiply([sums[-1] + ends, self._of("a/k", c, 1 + self.is_half)])
