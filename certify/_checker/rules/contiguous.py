"""The rule that relates q-series whose terms telescope together."""

from __future__ import annotations

from typing import ClassVar, NamedTuple, Self

from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.twins import base_power
from certify._checker.domains.domain import Domain
from certify._checker.domains.elimination import is_zero_sum
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.fields import Algebra, Fields, integer, many, row
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.qseries import (
    QSERIES,
    QSeries,
    each_term,
    eventual_ratio,
    falls,
    require_terms,
    value_at_origin,
)
from certify._checker.terms.qfunctions import qproduct
from certify._checker.terms.scope import Scope, Terms
from certify._records import record

MAX_START = 200
MAX_STRIDE = 24


class Part(NamedTuple):
    """`times` the series S(weight, ratio). From the term `start` on, `stride` terms are taken as one."""

    times: Rational
    weight: Rational
    ratio: Rational
    start: int
    stride: int
    gauge: Rational

    @property
    def series(self) -> QSeries:
        return QSeries(self.weight, self.ratio)


def regrouped(series: QSeries, start: int, stride: int) -> tuple[Rational, Rational, QSeries]:
    """(h, c, S') with S = h + c S'."""
    symbols = series.weight.symbols
    t = symbols.parameter

    def block(first: object, count: int) -> tuple[Rational, Rational]:
        terms, product = [], series.weight**0
        for place in (symbols.ring(first) + i for i in range(count)):
            terms.append(product * series.weight.substitute(t, place))
            product *= series.ratio.substitute(t, place)
        return total(symbols, terms), product

    return *block(0, start), QSeries(*block(stride * symbols.gen(t) + start, stride))


@record
class Contiguous:
    """Let T(t) = R(0) ... R(t - 1) for the `ratio` R, and let g be the `certificate`.

    A part's series is h + c S(r, Q), when regrouped. If Q(t) u(t) = R(t) u(t + 1) for its gauge u, the terms
    of S(r, Q) are r(t) T(t) u(t)/u(0). If those of all the parts add up to g(t + 1) T(t + 1) - g(t) T(t), the
    parts add up to their heads h, less g(0), plus the limit of g T.

    The first part has the multiplier 1. This relation replaces its series throughout the goal.
    """

    name: ClassVar[str] = "contiguous"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    parts: tuple[Part, ...]
    ratio: Rational
    certificate: Rational

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        rational = algebra.rational
        entries = fields.take("parts", many(row(rational, rational, rational, integer, integer, rational)))
        parts = tuple(Part(*entry) for entry in entries)
        return cls(parts, fields.take("ratio", rational), fields.take("certificate", rational))

    def premises(self, goal: Goal) -> list[Goal]:
        value, lead, scope = self.value(goal.domain), self.parts[0].series, Scope({}, goal.domain)
        if not any(lead in term.form.table(QSERIES) for term in goal.terms):
            raise Rejected("no term holds the series that the step replaces")
        terms: Terms = []
        for term in goal.terms:
            e = term.form.table(QSERIES).get(lead, 0)
            cofactor = term.form * Form.of(scope.rational(1), [(QSERIES, lead, -e)])
            terms += scope.multiply([[Term(cofactor, term.limits)], *[value] * e])
        return [Goal.of(goal.domain, terms)]

    def value(self, domain: Domain) -> Terms:
        """Of the first series."""
        self._require_shape(domain)
        symbols, scope = domain.symbols, Scope({}, domain)
        t, zero, g = symbols.parameter, symbols.ring.zero, self.certificate
        require_terms(domain, self.ratio, g)
        summands = [g, -self.ratio * g.substitute(t, symbols.gen(t) + 1)]
        forms = [Form(-g.substitute(t, zero))]
        for part in self.parts:
            whole, u = Form.of(part.times, [(QSERIES, part.series, 1)]), part.gauge
            require_terms(domain, u, *part.series)
            require_regular(domain, whole)
            scope.require_nonzero(u.substitute(t, zero))
            head, scale, tail = regrouped(part.series, part.start, part.stride)
            shifted = self.ratio * u.substitute(t, symbols.gen(t) + 1)
            if not is_zero_sum(each_term(domain), [tail.ratio * u, -shifted], ()):
                raise Rejected("a gauge does not lead to the common ratio")
            summands.append(part.times * scale * tail.weight * u / u.substitute(t, zero))
            forms += [Form(part.times * head), *([] if part is self.parts[0] else [-whole])]
        if not is_zero_sum(each_term(domain), summands, ()):
            raise Rejected("the terms of the series do not telescope")
        return [*map(Term, forms), *self._limit(scope)]

    def _require_shape(self, domain: Domain) -> None:
        symbols = domain.symbols
        if symbols.base is None or not self.parts or self.parts[0].times != self.ratio**0:
            raise Rejected("there must be a base, and a first part with the multiplier 1")
        held = [self.ratio, self.certificate]
        for part in self.parts:
            held += [part.times, *part.series, part.gauge]
            if not (0 <= part.start <= MAX_START and 1 <= part.stride <= MAX_STRIDE):
                raise Rejected(f"a start must be from 0 to {MAX_START}, and a stride from 1 to {MAX_STRIDE}")
            if symbols.parameter in part.times.variables():
                raise Rejected("a multiplier must be free of the series' index")
        if any(symbols.index in each.variables() for each in held):
            raise Rejected("the relation must be free of the index")

    def _limit(self, scope: Scope) -> Terms:
        """Of g T. Unless it is 0, g is K^e times what tends to a value, and K^e T is a product of q^e R."""
        domain, symbols, end = scope.domain, scope.symbols, QSeries(self.certificate, self.ratio)
        if falls(domain, end):
            return []
        order, rate = eventual_ratio(domain, end)
        t, twin = symbols.parameter, symbols.twins[symbols.parameter]
        if order or rate - rate**0 or any(poly.degree(t) for poly in end.weight.factors):
            raise Unsupported("a boundary term is not shown to have a limit")
        e = end.weight.factors.get(symbols.gen(twin), 0)
        value = value_at_origin(domain, end.weight / base_power(symbols, e * symbols.gen(t)), (twin,))
        factor = self.ratio * base_power(symbols, e)
        product = qproduct(scope, "#t", symbols.ring.zero, None, lambda inner: inner.terms(factor))
        return scope.multiply([scope.terms(value), product])
