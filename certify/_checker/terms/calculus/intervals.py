"""Ranges of integration, and sufficient tests of a sign at *every* point inside one.

The tests of domains/signs.py would take x as free, and so overlook a zero that moves with a parameter.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from certify._checker.algebra.polynomials import (
    Number,
    Poly,
    coefficients,
    constant_term,
    from_row,
    slope,
    substitute,
    total_degree,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.rings import without_monomial
from certify._checker.domains.domain import Domain
from certify._checker.domains.signs import is_nonzero, is_positive
from certify._checker.domains.sizes import has_positive_real_part, is_above_zero, is_small
from certify._checker.errors import Unsupported

End: TypeAlias = "Poly | str"
"""A real polynomial without x; or "-inf" as the lower end, "inf" as the upper."""


class Interval(NamedTuple):
    lo: End
    hi: End

    def ends(self) -> list[tuple[End, int]]:
        """Each with the direction in which the inside lies."""
        return [(self.lo, 1), (self.hi, -1)]

    def finite(self) -> list[tuple[Poly, int]]:
        return [(end, side) for end, side in self.ends() if not isinstance(end, str)]

    def rises(self, domain: Domain) -> bool:
        """Whether lo < hi. If that is not known, the whole line counts as the inside."""
        (lo, _), (hi, _) = self.ends()
        return len(self.finite()) < 2 or constant_sign(domain, hi - lo) > 0  # type: ignore[operator]

    @lru_cache(maxsize=1_000)  # noqa: B019
    def inside(self, domain: Domain) -> Domain:
        """With x as one more free real variable."""
        symbols = domain.symbols
        if not symbols.inner or symbols.point in domain.reals:
            raise Unsupported("an integral within an integrand is outside the supported class")
        for end, _ in self.finite():
            if not is_real(domain, end) or symbols.point in variables(end):
                raise Unsupported("a limit of an integral is not shown to be real")
        gaps = [side * (symbols.gen(symbols.point) - end) for end, side in self.finite()]
        facts = {(gap, True) for gap in gaps if total_degree(gap) == 1 and self.rises(domain)}
        return replace(domain, reals=domain.reals | {symbols.point}, inequalities=domain.inequalities | facts)


@lru_cache(maxsize=1_000)
def _with_real_roots(domain: Domain, radicands: tuple[tuple[int, Poly], ...]) -> Domain:
    """The root of a positive number is one more positive variable."""
    for root, radicand in radicands:
        if root not in domain.symbols.prime_roots and is_positive(domain, radicand):
            fact = (domain.symbols.gen(root), True)
            domain = replace(domain, reals=domain.reals | {root}, inequalities=domain.inequalities | {fact})
    return domain


def _ordered(domain: Domain) -> Domain:
    return _with_real_roots(domain, tuple(domain.symbols.radicands.items()))


def is_real(domain: Domain, poly: Poly) -> bool:
    return _ordered(domain).is_real(poly)


@lru_cache(maxsize=5_000)
def constant_sign(domain: Domain, poly: Poly) -> int:
    """Of a polynomial without x: 1 or -1, or 0 if it is not known."""
    if not poly or not is_real(domain, poly):
        return 0
    value = Rational.of(domain.symbols, poly).factorized()
    squares = {p: e for p, e in value.factors.items() if e % 2 == 0 and is_nonzero(domain, p)}
    value /= Rational.product(domain.symbols, squares.items())
    return is_above_zero(_ordered(domain), value) - is_above_zero(_ordered(domain), -value)


def imaginary_part(domain: Domain, poly: Poly) -> Poly | None:
    """q, if the polynomial is i q for a real q."""
    i = domain.symbols.known_root(-poly.ring.one)
    turned = None if i is None else domain.symbols.reduce(-i * poly)
    return turned if turned is not None and is_real(domain, turned) else None


@lru_cache(maxsize=5_000)
def lies_right(domain: Domain, poly: Poly) -> bool:
    """Whether a polynomial without x has a positive real part."""
    near_one = Rational.of(domain.symbols, 1 - poly)
    return (
        constant_sign(domain, poly) > 0
        or has_positive_real_part(_ordered(domain), poly)
        or bool(near_one and domain.small and is_small(domain, near_one))
    )


def _on_half_lines(domain: Domain, interval: Interval, poly: Poly) -> list[Poly]:
    """Polynomials whose values for x > 0 are, up to positive factors, those inside the interval."""
    point, x = domain.symbols.point, domain.symbols.gen(domain.symbols.point)
    ends = interval.finite() if interval.rises(domain) else []
    if len(ends) == 2:
        (lo, _), (hi, _) = ends
        degree, parts = poly.degree(point), coefficients(poly, (point,)).items()
        terms = (c * (lo + hi * x) ** e * (1 + x) ** (degree - e) for (e,), c in parts)
        return [domain.symbols.reduce(sum(terms, x.ring.zero))]
    images = [end + side * x for end, side in ends] or [x, -x, x.ring.zero]
    return [domain.symbols.reduce(substitute(poly, point, image)) for image in images]


@lru_cache(maxsize=5_000)
def sign(domain: Domain, interval: Interval, poly: Poly) -> int:
    """1 or -1 if the polynomial is real and has that sign everywhere inside. Else 0."""
    if not poly or not is_real(domain, poly):
        return 0
    images = _on_half_lines(domain, interval, poly)
    return next((s for s in (1, -1) if all(_is_positive(domain, s * image) for image in images)), 0)


def keeps_right(domain: Domain, interval: Interval, poly: Poly) -> bool:
    """Whether its real part is positive everywhere inside."""
    for image in _on_half_lines(domain, interval, poly):
        parts = coefficients(image, (domain.symbols.point,)).values()
        others = [c for c in parts if imaginary_part(domain, c) is None]
        if not others or not all(lies_right(domain, c) for c in others):
            return False
    return True


def avoids_zero(domain: Domain, interval: Interval, poly: Poly) -> bool:
    i = domain.symbols.known_root(-poly.ring.one)
    units = [1, -1] + ([] if i is None else [i, -i])
    return bool(sign(domain, interval, poly)) or any(
        keeps_right(domain, interval, domain.symbols.reduce(poly * unit)) for unit in units
    )


def _is_positive(domain: Domain, poly: Poly) -> bool:
    """For all x > 0."""
    point = domain.symbols.point
    table = {e: c for (e,), c in coefficients(poly, (point,)).items()}
    signs = {e: constant_sign(domain, c) for e, c in table.items()}
    if not any(s > 0 for s in signs.values()):
        return False
    if all(s > 0 or domain.implies(table[e]) for e, s in signs.items()):
        return True
    low, high = min(table), max(table)
    if signs[low] <= 0 or signs[high] <= 0:
        return False
    if variables(poly) == {point}:
        return not _positive_roots(without_monomial(poly)[0], point)
    if len(table) == 3 and 2 * (middle := sorted(table)[1]) == low + high:
        gap = domain.symbols.reduce(4 * table[low] * table[high] - table[middle] ** 2)
        if constant_sign(domain, gap) > 0:
            return True
    return _is_positive_by_a_bound(domain, poly)


def _positive_roots(poly: Poly, x: int) -> int:
    """By Sturm's theorem, for a polynomial in x alone that is not 0 at 0."""
    chain = [poly, poly.diff(x)]
    while chain[-1]:
        rest = chain[-2].rem(chain[-1])
        chain.append(rest / -abs(rest.LC or 1))

    def changes(values: Iterable[Number]) -> int:
        return sum(a * b < 0 for a, b in pairwise(filter(None, values)))

    return changes(map(constant_term, chain)) - changes(each.LC for each in chain)


def _is_positive_by_a_bound(domain: Domain, poly: Poly) -> bool:
    """It is p L + q, where a fact says L > 0 or L >= 0, and p and q have one parameter fewer."""
    point = domain.symbols.point
    facts = [*domain.inequalities, *((from_row(poly.ring, row), False) for row in domain.region)]
    for y in sorted(variables(poly) - {point}):
        for fact, is_strict in facts if poly.degree(y) == 1 else ():
            if slope(fact, y) and point not in variables(fact) and variables(fact) <= variables(poly):
                p = poly.diff(y) / slope(fact, y)
                q = poly - p * fact
                if _is_positive(domain, p) and (_is_square_times_positive if is_strict else _is_positive)(
                    domain, q
                ):
                    return True
    return False


def _is_square_times_positive(domain: Domain, poly: Poly) -> bool:
    value = Rational.of(domain.symbols, poly).factorized()
    odd = Rational.product(domain.symbols, [(p, e % 2) for p, e in value.factors.items()], value.constant)
    return not poly or (
        all(is_real(domain, p) for p in value.factors) and _is_positive(domain, odd.numerator())
    )
