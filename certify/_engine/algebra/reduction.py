"""Reduction of polynomials modulo the image of Gosper's operator L(x) = upper * x(k+1) - lower * x(k)."""

from functools import cached_property
from itertools import zip_longest
from math import prod

from certify._records import record

from .limits import MAX_DEGREE, require_within
from .normal_form import GosperEquation
from .ring import Element, ParameterRing, cofactors, long_by_short, primitive


@record
class Reduced:
    """product(scales) * polynomial = L(quotient) + remainder.

    The remainder has the coefficients of the falling powers in `GosperOperator.positions`.
    """

    scales: list[Element]
    quotient: list[Element]
    remainder: list[Element]

    @property
    def is_image(self) -> bool:
        return all(entry.is_zero() for entry in self.remainder)


class GosperOperator:
    """L on polynomials in the falling powers k^(m) = k(k-1)...(k-m+1), where its matrix is banded."""

    def __init__(self, ring: ParameterRing, equation: GosperEquation) -> None:
        self._ring = ring
        self.rise, self.exceptional = equation.rise, equation.exceptional
        upper, lower = ring.falling_coefficients(equation.upper), ring.falling_coefficients(equation.lower)
        pairs = list(zip_longest(upper, lower, fillvalue=ring.zero))
        # The coefficients of upper and of upper - lower at the nodes m, m+1, ..., for the last image made.
        self._upper = [above for above, _ in pairs]
        self._difference = [above - below for above, below in pairs]
        self.positions = list(range(self.rise))
        if self.exceptional is not None and self.rise >= 0:
            self.positions.append(self.exceptional + self.rise)
        self._images = [[ring.zero, *self._difference]]

    def _image(self, m: int) -> list[Element]:
        """L(k^(m)) = (upper - lower) k^(m) + m upper k^(m-1), as coefficients from k^(m-1) upwards."""
        zero = self._ring.zero
        while len(self._images) <= m:
            self._difference = _advance(self._difference)
            parts = zip([zero, *self._difference], [*self._upper, zero], strict=True)
            self._images.append([first + second * len(self._images) for first, second in parts])
            self._upper = _advance(self._upper)
        return self._images[m]

    def reduce(self, polynomial: list[Element]) -> Reduced:
        """Linear in the polynomial, up to the scales; the remainder is zero exactly on the image of L."""
        reduced = self.reduce_regular(polynomial)
        if self.exceptional is None or reduced.is_image:
            return reduced
        quotient, remainder = self.exceptional_relation
        candidates = [index for index, entry in enumerate(remainder) if not entry.is_zero()]
        if not candidates:  # the term is rational, and L has a kernel
            return reduced
        pivot = min(reversed(candidates), key=lambda index: len(remainder[index]))
        if reduced.remainder[pivot].is_zero():
            return reduced
        scale, multiple = cofactors(remainder[pivot], reduced.remainder[pivot])

        def combine(own: list[Element], other: list[Element]) -> list[Element]:
            return [a * scale - b * multiple for a, b in zip_longest(own, other, fillvalue=self._ring.zero)]

        return Reduced(
            [*reduced.scales, scale],
            combine(reduced.quotient, quotient),
            combine(reduced.remainder, remainder),
        )

    @cached_property
    def exceptional_relation(self) -> tuple[list[Element], list[Element]]:
        """(x, remainder) with L(x) + remainder = 0 and x of the exceptional degree."""
        m, zero = self.exceptional or 0, self._ring.zero
        require_within("the degree bound in Gosper's algorithm", m, MAX_DEGREE)
        image = ([zero] * m + self._image(m))[1 : m + self.rise + 1]
        reduced = self.reduce_regular(image)
        quotient = reduced.quotient + [zero] * (m - len(reduced.quotient))
        quotient.append(-prod(reduced.scales, start=self._ring.one))
        _, entries = primitive(quotient + reduced.remainder)
        return entries[: m + 1], entries[m + 1 :]

    def reduce_regular(self, polynomial: list[Element], with_quotient: bool = True) -> Reduced:
        """Cancel from the top with each L(k^(m)) but the exceptional one, free of fractions.

        Only the band that a step touches is rescaled; a coefficient catches up as it enters the band.
        """
        zero, one, rise = self._ring.zero, self._ring.one, self.rise
        rest = list(polynomial)
        kept: list[int] = []
        total = one
        steps: list[tuple[Element, Element]] = []
        for m in reversed(range(len(rest) - rise)):
            if m and not total.is_one():
                rest[m - 1] = rest[m - 1] * total
            if m == self.exceptional and m + rise >= 0:
                kept.append(m + rise)
            if m == self.exceptional or rest[m + rise].is_zero():
                steps.append((one, zero))
                continue
            image = self._image(m)
            scale, multiple = cofactors(image[rise + 1], rest[m + rise])
            band = range(max(m - 1, 0), m + rise)
            if not scale.is_one():
                total = total * scale
                for index in (*band, *kept):
                    rest[index] = rest[index] * scale
            for index in band:
                rest[index] = rest[index] - long_by_short(multiple, image[index - m + 1])
            steps.append((scale, multiple))

        quotient = []
        if with_quotient:
            later = one
            for scale, multiple in reversed(steps):
                quotient.append(multiple * later)
                later = later * scale
        remainder = [rest[index] if index < len(rest) else zero for index in self.positions]
        return Reduced([scale for scale, _ in steps if not scale.is_one()], quotient, remainder)


def _advance(values: list[Element]) -> list[Element]:
    """From a polynomial's Newton coefficients at the nodes m, m+1, ... to those at m+1, m+2, ..."""
    return [values[i - 1] + values[i] * i for i in range(1, len(values))] + values[-1:]
