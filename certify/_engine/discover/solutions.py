"""The combination of hypergeometric terms that satisfies a recurrence and has given initial values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from certify._checker.algebra import (
    Poly,
    Rational,
    Symbols,
    coefficients,
    merge,
    slope,
    substitute,
    variables,
)
from certify._checker.door import Domain, Form, avoids_poles, classes, power, shift_ratio
from certify._engine.algebra import Factored, HypergeometricSolutions
from certify._engine.algebra.polynomials import shift_class
from certify._engine.strategy.bridge import context_of, to_factored, to_flint, to_polynomial, to_rational
from certify._records import record

from .pieces import net, residue
from .relations import Block, relations


@record
class Solution:
    """form * the product of `factor` over n = start..n - 1, where `factor` has no linear factor."""

    form: Form
    factor: Rational


def homogeneous(domain: Domain, operator: list[Factored], rhs: Sequence[Form], n: int) -> list[Factored]:
    """A left multiple of the operator that annihilates the right side too. Raises Unsupported."""
    ratios = []
    for form in rhs:
        rational = to_factored(form.rational)
        ratios.append(to_factored(shift_ratio(domain, form, n)) * rational.shift(n, 1) / rational)
    while ratios:
        ratio, zero = ratios.pop(), operator[0] * 0
        shifted = [zero, *(c.shift(n, 1) for c in operator)]
        operator = [a - ratio * b for a, b in zip(shifted, [*operator, zero], strict=True)]
        gaps = [(other, other - ratio) for other in ratios]
        ratios = [other * gap.shift(n, 1) / gap for other, gap in gaps if not gap.is_zero]
    return operator


def singular_points(
    symbols: Symbols, operator: Sequence[Factored], found: HypergeometricSolutions, n: int
) -> tuple[list[Poly], list[Poly]]:
    """The values of n at which a step forward divides by 0, and those at which a step back does."""
    ends = [c for c in operator if not c.is_zero]
    ratios = [*found.ratios, *(each.ratio for each in found.quadratic)]
    forward, back = list[Poly](), list[Poly]()
    values = [ends[0], ends[-1] ** -1, *ratios]
    values += [Factored.of(c.context, 1, [(p, e) for p, e in c.factors if e < 0]) for c in ends]
    for value in values:
        for poly, exponent in to_rational(symbols, value.factorized()).factors.items():
            if slope(poly, n) and poly.degree(n) == 1:
                (forward if exponent < 0 else back).append(symbols.gen(n) - poly / slope(poly, n))
    return forward, back


def fitted(
    domain: Domain, found: HypergeometricSolutions, n: int, start: Poly, values: Sequence[Sequence[Form]]
) -> list[Solution] | None:
    """Terms that add up to values[j] at n = start + j, or None. No ratio may have a pole from there on."""
    symbols = domain.symbols
    basis = list(_basis(symbols, found))
    columns = [each.values(n, start, len(values)) for each in basis]
    places = [j for j, terms in enumerate(values) for _ in terms]
    forms = [form for terms in values for form in terms]
    zero, result = Rational.of(symbols, 0), []
    for members in classes(domain, forms):
        first = min(members)
        scale, target = forms[first].rational / members[first], [zero] * len(values)
        for position, ratio in members.items():
            target[places[position]] += ratio * scale
        rows = zip(*columns, target, strict=True)
        blocks = [Block(None, tuple(map(to_factored, row))) for row in rows]
        if not (fits := [each for each in relations(domain, blocks, len(basis) + 1) if each[-1]]):
            return None
        *weights, last = fits[0]
        for each, weight in zip(basis, weights, strict=True):
            if weight:
                result.append(each.solution(domain, n, start, forms[first].with_rational(-weight / last)))
    return result


def term_with_ratio(domain: Domain, ratio: Rational, n: int, start: Poly) -> Solution:
    """The one that is 1 at n = start."""
    return _Term(ratio**0, ratio**0, ratio).solution(domain, n, start, Form(ratio**0))


@record
class _Term:
    """polynomial(n) base^(n - start) t(n), where t has the ratio, and t(start) = 1."""

    polynomial: Rational
    base: Rational
    ratio: Rational

    def values(self, n: int, start: Poly, count: int) -> list[Rational]:
        values, running = [], self.ratio**0
        for j in range(count):
            values.append(self.polynomial.substitute(n, start + j) * running)
            running *= self.base * self.ratio.substitute(n, start + j)
        return values

    def solution(self, domain: Domain, n: int, start: Poly, constant: Form) -> Solution:
        """Times the constant. A linear factor gives Gammas, turned so that they cancel the constant's."""
        symbols = domain.symbols
        count, one = symbols.gen(n) - start, self.ratio**0
        form, rate, factor = constant.times(self.polynomial), self.base * self.ratio, one
        representatives: dict[Poly, tuple[Poly, int]] = {}  # One for each class modulo shifts.
        for poly, exponent in self.ratio.factors.items():
            if n not in variables(poly):
                continue
            rate /= Rational.of(symbols, poly) ** exponent
            table = coefficients(poly, (n,))
            if max(table) == (1,) and table[(1,)].is_ground:
                z = poly / table[(1,)].LC
                first = substitute(z, n, start)
                cancels = net(form.gammas).get(residue(1 - first), 0) * exponent < 0
                turned = not avoids_poles(domain, first) if first.is_ground else cancels
                gammas = merge({1 - first: 1}, {1 - z: -1}) if turned else merge({z: 1}, {first: -1})
                form *= Form(one, gammas) ** exponent
                rate *= Rational.of(symbols, table[(1,)] * (-1 if turned else 1)) ** exponent
                continue
            base, offset = shift_class(to_flint(context_of(symbols), poly), n)
            chosen, own_offset = representatives.setdefault(to_polynomial(symbols, base), (poly, offset))
            lowest, offset = Rational.of(symbols, chosen), offset - own_offset
            factor *= lowest**exponent
            for i in range(min(offset, 0), max(offset, 0)):
                moved = lowest.substitute(n, symbols.gen(n) + i) / lowest.substitute(n, start + i)
                form = form.times(moved ** (exponent if offset > 0 else -exponent))
        return Solution(form * power(rate, count), factor)


def _basis(symbols: Symbols, found: HypergeometricSolutions) -> Iterator[_Term]:
    def rational(value: Factored) -> Rational:
        return to_rational(symbols, value.factorized())

    one = Rational.of(symbols, 1)
    for ratio in found.ratios:
        yield _Term(one, one, rational(ratio))
    for pair in found.quadratic:
        root = Rational.of(symbols, symbols.root(rational(pair.radicand).numerator()))
        for s in root, -root:
            polynomial, base = (rational(a) + rational(b) * s for a, b in (pair.polynomial, pair.base))
            yield _Term(polynomial, base, rational(pair.ratio))
