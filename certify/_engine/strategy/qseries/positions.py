"""The value of one q-series, by moving its own parameters, whatever they are.

Let S(N) = a(N) S(N + 1) + b(N). Then S(0) is the series with the weight b and the ratio a, plus the limit
of S times the product of all a(N). Without b that is a summation, and with it a transformation.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, base_power, coefficients, total
from certify._checker.door import QSERIES, Domain, Form, Iterate, QSeries, Scope, form_at_zero, qproduct
from certify._engine.algebra import TooLarge
from certify._engine.strategy.qseries.basis import Basis, factor, series_of
from certify._engine.strategy.qseries.binomials import binomial
from certify._engine.strategy.steps import Search
from certify._records import record

MAX_MOVES = 250


@record
class Evaluation:
    """The forms of the family add up to 0. The first is the series."""

    n: int
    family: tuple[Form, ...]
    step: Rational

    @property
    def value(self) -> list[Form]:
        return [-form.substitute(self.n, self.step.symbols.ring.zero) for form in self.family[1:]]

    def rule(self, times: Form) -> Iterate:
        return Iterate(self.n, tuple(times * form for form in self.family), (self.step**0, -self.step))


def evaluations(search: Search, domain: Domain, series: QSeries, n: int) -> Iterator[Evaluation]:
    """`domain` says nothing of n."""
    symbols = domain.symbols
    count = len(QSERIES.variables(series, 1) & symbols.continuous)  # Each parameter makes a move dearer.
    for moved in islice(_moves(series, n), MAX_MOVES // count**2):
        with suppress(Rejected, TooLarge):
            if found := _evaluation(search, domain, moved, n):
                yield found


def _moves(series: QSeries, n: int) -> Iterator[QSeries]:
    """A factor 1 - v K^d becomes 1 - v X^(w d) K^d, or its multiple without a negative power of X."""
    symbols = series.ratio.symbols
    polys = [
        (side, poly, found[1].d, (0, 1, 2) if e < 0 else (0, 1, -1, 2))
        for side, part in enumerate(series)
        for poly, e in part.factors.items()
        if (found := binomial(poly, e, series))
        for _ in range(abs(e))
    ]
    degrees = sorted({1, *(d * w for _, _, d, _ in polys for w in (1, 2))})
    choices = islice(product((0, *degrees), *(steps for *_, steps in polys)), 100 * MAX_MOVES)
    for order, *weights in sorted(
        choices, key=lambda choice: (sum(map(abs, choice[1:])) + bool(choice[0]), not choice[0])
    ):
        parts = [series.weight, series.ratio * base_power(symbols, order * symbols.gen(n))]
        for (side, poly, d, _), w in zip(polys, weights, strict=True):
            sign = 1 if series[side].factors[poly] > 0 else -1
            parts[side] *= (_moved(series, poly, w * d, n) / Rational.of(symbols, poly)) ** sign
        if order or any(weights):
            yield QSeries(*parts)


def _moved(series: QSeries, poly: Poly, w: int, n: int) -> Rational:
    symbols = series.ratio.symbols
    twin, x = symbols.twins[symbols.parameter], symbols.gen(symbols.twins[n])
    lowest = coefficients(poly, (twin,))[(0,)]
    return Rational.of(symbols, lowest * x ** max(-w, 0) + (poly - lowest) * x ** max(w, 0))


def _evaluation(search: Search, domain: Domain, moved: QSeries, n: int) -> Evaluation | None:
    symbols, own = domain.symbols, factor(moved)
    gen, t = symbols.gen(n), symbols.gen(symbols.parameter)
    along, later = domain.where(gen), own.substitute(n, gen + 1)
    basis = Basis(search, along, series_of([later]))
    forms = basis.reduced([own])
    if moved not in basis.rules:
        return None
    steps = [form.rational for form in forms if form.bare() == later]
    rest = [form.rational for form in forms if not any(form.tables)]
    if len(steps) != 1 or len(steps) + len(rest) < len(forms):
        return None
    a, limit = steps[0], form_at_zero(domain, own, n)
    family = [own]
    if rest:
        b = total(symbols, rest)
        family.append(-factor(QSeries(*(part.substitute(n, gen + t) for part in (b, a)))))
    if limit.rational and form_at_zero(domain, Form(a), n).rational == a**0:
        terms = qproduct(Scope({}, along), "#j", gen, None, lambda inner: inner.terms(a.substitute(n, t)))
        family += [-limit * term.form for term in terms]
    return Evaluation(n, tuple(family), a)
