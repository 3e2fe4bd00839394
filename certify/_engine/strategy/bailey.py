"""Series in q alone, as the limits of terminating identities that come from Bailey pairs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice

from flint import nmod_poly

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, base_power, total
from certify._checker.door import (
    QPRODUCTS,
    QSERIES,
    Domain,
    Form,
    Goal,
    QSeries,
    Scope,
    Tannery,
    power,
    qproduct,
)
from certify._engine.algebra.bailey import Kernel, Pair, Theta, bailey_pairs
from certify._engine.algebra.modular import PRIME
from certify._engine.strategy.finite_forms import with_limit
from certify._engine.strategy.qseries.basis import factor
from certify._engine.strategy.qseries.iteration import spare
from certify._engine.strategy.steps import Search, Step

MAX_LIMITS = 4
MAX_SKIPPED = 2


def by_bailey_pairs(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Callable[[], Step]]:
    """Each attempt replaces one series by theta series. The forms are the goal's terms, collected."""
    n, held = spare(goal), ((form, each) for form in forms for each in form.table(QSERIES))
    found = next(((form, series) for form, series in held if _is_in_q_alone(series)), None)
    if found and sum(isinstance(rule, Tannery) for rule in search.path) < MAX_LIMITS:
        series, cofactor = _from_its_first_term(found[1], found[0] * factor(found[1], -1))
        with suppress(Rejected):
            for pair in islice(bailey_pairs(partial(_expanded_terms, series)), 1):
                rule = _rule(goal.domain.releasing(n), n, series, cofactor, pair)
                yield partial(with_limit, search, goal, rule)


def _is_in_q_alone(series: QSeries) -> bool:
    """And no theta series itself."""
    symbols = series.ratio.symbols
    return QSERIES.variables(series, 1) == {symbols.base} and any(len(p) > 1 for p in series.ratio.factors)


def _from_its_first_term(series: QSeries, cofactor: Form) -> tuple[QSeries, Form]:
    """As for 1 + t(1) + t(2) + ...: the ratio has a pole just before the term that is left out."""
    symbols = series.ratio.symbols
    t, scale = symbols.parameter, series.ratio**0
    for skipped in range(MAX_SKIPPED + 1):
        try:
            last = series.ratio.substitute(t, symbols.ring(-skipped - 1))
        except Rejected:
            longer = QSeries(*(part.substitute(t, symbols.gen(t) - skipped) for part in series))
            return (longer, cofactor.times(scale**-1)) if scale else (series, cofactor)
        scale *= last
    return series, cofactor


def _expanded_terms(series: QSeries, size: int) -> Iterator[nmod_poly]:
    """Over the lowest power of q in the first. They end if another starts lower."""
    symbols = series.ratio.symbols
    if not series.weight.substitute(symbols.parameter, symbols.ring.zero):
        return
    product, order, t = nmod_poly([1], PRIME), 0, symbols.parameter
    lowest = _expanded(series.weight.substitute(t, symbols.ring.zero), size)[0]
    for j in map(symbols.ring, count()):
        (shift, weight), (rise, ratio) = (_expanded(part.substitute(t, j), size) for part in series)
        if order + shift < lowest:
            return
        yield product.mul_low(weight, size).left_shift(min(order + shift - lowest, size)).truncate(size)
        product, order = product.mul_low(ratio, size), order + rise


def _expanded(value: Rational, size: int) -> tuple[int, nmod_poly]:
    """A rational function of q as its order, and a series with a constant term."""
    order = value.factors.get(value.symbols.gen(value.symbols.base), 0)
    unit = value / base_power(value.symbols, order)
    result = nmod_poly([int(unit.constant.numerator)], PRIME) * pow(int(unit.constant.denominator), -1, PRIME)
    for poly, e in unit.factors.items():
        own = nmod_poly([], PRIME)
        for monomial, c in poly.items():
            own[monomial[value.symbols.base]] = int(c) % PRIME
        own = own.truncate(size) if e > 0 else own.inverse_series_trunc(size)
        for _ in range(abs(e)):
            result = result.mul_low(own, size)
    return order, result


def _rule(domain: Domain, variable: int, series: QSeries, cofactor: Form, pair: Pair) -> Tannery:
    """The pair's equation, scaled so that the limit of its left side is the cofactor times the series."""
    symbols, (step, sign, exponent, offset) = domain.symbols, pair.kernel
    n, k, t, zero = symbols.gen(variable), symbols.gen(symbols.index), symbols.parameter, symbols.ring.zero
    scope, q = Scope({}, domain.over(zero, None)), partial(base_power, symbols)
    (product,) = qproduct(scope, "#t", zero, k - 1, lambda inner: inner.terms(series.ratio))
    c = scope.rational(sign) * q(exponent)
    left = product.form.times(series.weight.substitute(t, k))
    left *= _tails(step, q(step * (n - k + 1)), c * q(step * n))
    scale = (
        _tails(step, c).times(-series.weight.substitute(t, zero)) * _tails(step, q(step * (offset + 1))) ** -1
    )
    scale = (cofactor * scale).times(total(symbols, (scope.rational(a) * q(e) for e, a in pair.start)) ** -1)
    thetas = [
        (
            scale * _theta(scope, theta) * _kernel(scope, pair.kernel, n, theta.residue + pair.period * k),
            (zero, n),
        )
        for theta in pair.thetas
    ]
    singles = [
        (scale * _kernel(scope, pair.kernel, n, zero + r)).times(scope.rational(a) * q(e))
        for r, e, a in pair.corrections
    ]
    return Tannery(variable, ((cofactor * left, (zero, n)), *thetas), tuple(singles))


def _tails(step: int, *starts: Rational) -> Form:
    """The product of the (x; q^step)_inf."""
    factors = (each for x in starts for each in QPRODUCTS.from_entry(x.symbols, x, step, 1))
    return Form.of(starts[0] ** 0, factors)


def _kernel(scope: Scope, kernel: Kernel, n: Poly, r: Poly) -> Form:
    ends = n - r + 1, n + r + kernel.offset + 1
    return _tails(kernel.step, *(base_power(scope.symbols, kernel.step * end) for end in ends))


def _theta(scope: Scope, theta: Theta) -> Form:
    symbols, (first, second, third) = scope.symbols, theta.exponents
    k = symbols.gen(symbols.index)
    square = power(base_power(symbols, 1), third * k * (k - 1) / 2) * power(scope.rational(theta.turn), k)
    return square.times(scope.rational(theta.coefficient) * base_power(symbols, first + second * k))
