"""Bounds on the argument of a rational function in variables, roots and named exponentials.

They hold at every point of the domain at which the function's divisors and variables are not 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from certify._checker.algebra.polynomials import (
    QQ,
    Number,
    Poly,
    coefficients,
    constant_term,
    slope,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.domains.arcs import NEGATIVE, POSITIVE, RIGHT, Arc, narrowest, of_product, of_sum
from certify._checker.domains.boxes import interval
from certify._checker.domains.domain import Domain
from certify._checker.domains.signs import is_nonzero
from certify._checker.domains.sizes import (
    has_positive_real_part,
    is_above_zero,
    is_real_valued,
    is_small,
    sign,
)
from certify._records import record

_HALF = QQ(1, 2)
_BOUNDS = (QQ(1, 4), _HALF, QQ(1))
_DISCS = ((QQ(1, 4), QQ(1, 12)), (_HALF, QQ(1, 6)))
"""Within that distance of 1, the argument is at most the arcsine of it."""
Rates = Mapping[int, Number]
"""The product of exp(rate y), for named exponentials exp(y)."""


@record
class Sectors:
    domain: Domain
    z: int | None = None
    """A symbol that is not real."""
    side: int = 1
    """The sign of its imaginary part."""

    def arc(self, value: Rational) -> Arc | None:
        return (
            narrowest([self._by_factors(value.factorized()), *self._by_convexity(value)]) if value else None
        )

    def _by_convexity(self, value: Rational) -> Iterator[Arc | None]:
        """What has degree 1 in a real x between two numbers is a positive combination of its values there."""
        symbols, above = self.domain.symbols, value.numerator()
        hidden = [*value.divisors(), *(symbols.radicands | symbols.exponentials).values()]
        for x in sorted(variables(above) & self.domain.reals) if self.z is not None else ():
            ends = interval(self.domain, x)
            if above.degree(x) == 1 and None not in ends and not any(x in variables(p) for p in hidden):
                yield of_sum([self.arc(value.substitute(x, symbols.ring(end))) for end in ends])

    def _by_factors(self, value: Rational) -> Arc | None:
        arcs: list[Arc | None] = [POSITIVE if value.constant > 0 else NEGATIVE]
        rates, zeros = dict.fromkeys(self.domain.symbols.exponentials, QQ(0)), dict[Number, int]()
        for poly, e in value.factors.items():
            if self.z is not None and variables(poly) == {self.z} and poly.degree(self.z) == 1:
                zeros[-constant_term(poly) / slope(poly, self.z)] = e
                continue
            arc, taken = self._factor(poly)
            arcs.append(arc and arc * e)
            rates = {w: rate + taken.get(w, 0) * e for w, rate in rates.items()}
        return of_product([*arcs, self._exponentials(rates), self._real_zeros(zeros)])

    def _factor(self, poly: Poly) -> tuple[Arc | None, Rates]:
        """Powers of exponentials are taken out: those of a dominant term, or else the middle ones."""
        symbols = self.domain.symbols
        if not (named := variables(poly) & symbols.exponentials.keys()):
            return narrowest([self._as_a_whole(poly), self._by_terms(poly, {})]), {}
        for monomial, c in poly.items():
            term = poly.new({monomial: c})
            others = Rational.product(symbols, [(poly - term, 1), (term, -1)])
            if variables(term) <= named and others and is_small(self.domain, others):
                return (POSITIVE if c > 0 else NEGATIVE) + RIGHT, {w: QQ(monomial[w]) for w in named}
        middle = {w: QQ(poly.degree(w) + min(m[w] for m in poly), 2) for w in named}
        return self._by_terms(poly, middle), middle

    def _as_a_whole(self, poly: Poly) -> Arc | None:
        if known := sign(self.domain, poly):
            return POSITIVE if known > 0 else NEGATIVE
        for radius, angle in _DISCS if (c := constant_term(poly)) else ():
            if is_small(self.domain, Rational.of(self.domain.symbols, (poly / c - 1) / radius)):
                return (POSITIVE if c > 0 else NEGATIVE) + Arc(-angle, angle, True)
        for turn, signed in (POSITIVE, poly), (NEGATIVE, -poly):
            if has_positive_real_part(self.domain, signed) or self._has_a_reciprocal_conjugate(signed):
                return turn + RIGHT
            if self._has_conjugate_zeros(signed):
                return turn + RIGHT * 2
        return None

    def _has_a_reciprocal_conjugate(self, poly: Poly) -> bool:
        """For w = b s + a with b^2 s^2 - a^2 = c > 0, w + c/w = 2 b s, with a real part of the same sign."""
        domain, symbols = self.domain, self.domain.symbols
        return any(
            is_above_zero(domain, Rational.of(symbols, -symbols.norm(poly, s)))
            and has_positive_real_part(domain, poly.diff(symbols.gen(s)) * symbols.gen(s))
            for s in symbols.other_roots(poly)
        )

    def _has_conjugate_zeros(self, poly: Poly) -> bool:
        """a + b y + c y^2 is a (1 - u y)(1 - v y) with |u y| = |v y| < 1, for real a > 0 and b^2 < 4 a c."""
        domain, symbols = self.domain, self.domain.symbols
        for y in sorted(variables(poly) & symbols.continuous):
            a, b, c = (coefficients(poly, (y,)).get((e,), poly.ring.zero) for e in range(3))
            if poly.degree(y) == 2 and all(map(domain.is_real, (a, b, c))) and sign(domain, a) > 0:
                square = Rational.product(symbols, [(c, 1), (symbols.gen(y), 2), (a, -1)])
                if is_above_zero(domain, Rational.of(symbols, 4 * a * c - b * b)) and is_small(
                    domain, square
                ):
                    return True
        return False

    def _by_terms(self, poly: Poly, taken: Rates) -> Arc | None:
        """Collected by its roots and exponentials."""
        symbols = self.domain.symbols
        if not (special := sorted(variables(poly) & {*symbols.radicands, *symbols.exponentials})):
            return None
        terms = []
        for exponents, c in coefficients(poly, special).items():
            powers = dict(zip(special, exponents, strict=True))
            roots = (self._root(s) for s in special if s in symbols.radicands and powers[s])
            rates = {w: powers[w] - rate for w, rate in taken.items()}
            terms.append(of_product([self.arc(Rational.of(symbols, c)), self._exponentials(rates), *roots]))
        return of_sum(terms)

    def _root(self, root: int) -> Arc | None:
        symbols = self.domain.symbols
        poly = symbols.radicands[root]
        if (arc := self.arc(Rational.of(symbols, poly))) is not None and arc.is_within(1):
            return Arc(arc.near().lo / 2, arc.near().hi / 2, arc.is_open)
        if is_above_zero(self.domain, Rational.of(symbols, -poly)):
            return Arc(_HALF, _HALF)
        is_monomial = len(poly) == 1 and not symbols.other_roots(poly)
        return replace(RIGHT, is_open=False) if is_monomial and is_nonzero(self.domain, poly) else None

    def _exponentials(self, rates: Rates) -> Arc | None:
        arcs = []
        for w, rate in rates.items():
            if rate and not is_real_valued(self.domain, y := self.domain.symbols.exponentials[w]):
                bound = next((q for q in _BOUNDS if self._is_near_the_axis(y, q)), None)
                arcs.append(None if bound is None else Arc(-bound, bound, True) * rate)
        return of_product(arcs)

    def _is_near_the_axis(self, y: Poly, bound: Number) -> bool:
        """|Im y| < bound * pi."""
        symbols = self.domain.symbols
        limit, i = symbols.gen(symbols.pi) * bound, symbols.known_root(-y.ring.one)
        turned = y if i is None else symbols.reduce(y * i)
        return is_small(self.domain, Rational.product(symbols, [(turned, 1), (limit, -1)])) or (
            i is not None and all(has_positive_real_part(self.domain, limit + p) for p in (turned, -turned))
        )

    def _real_zeros(self, zeros: Mapping[Number, int]) -> Arc:
        """Of the product of (z - r)^e, above the real axis and then by symmetry.

        Its argument is harmonic, so an average of its values on the axis: at x, the sum of e over r > x.
        Inside the half-disc over an interval, that interval has more than half of the weight.
        """
        if not zeros:
            return POSITIVE
        points = sorted(zeros)
        values = [QQ(sum(zeros[r] for r in points[i:])) for i in range(len(points) + 1)]
        lo, hi = min(values), max(values)
        for first, last in self._intervals(points):
            inside = values[first : last + 1]
            lo, hi = max(lo, (min(inside) + min(values)) / 2), min(hi, (max(inside) + max(values)) / 2)
        return Arc(lo, hi, True) * self.side

    def _intervals(self, points: list[Number]) -> Iterator[tuple[int, int]]:
        """Those over which z lies, each by the first and last of its parts between the points."""
        symbols = self.domain.symbols
        z = symbols.gen(self.z or 0)
        for i, r in enumerate(points):
            for part, way in ((0, i), 1), ((i + 1, len(points)), -1):
                if has_positive_real_part(self.domain, (r - z) * way) or (
                    r * way > 0
                    and is_small(self.domain, Rational.product(symbols, [(z, 1), (z - 2 * r, -1)]))
                ):
                    yield part
        for (i, left), (j, right) in product(enumerate(points), repeat=2):
            if left < 0 < right and is_small(self.domain, Rational.of(symbols, z / min(-left, right))):
                yield i + 1, j
