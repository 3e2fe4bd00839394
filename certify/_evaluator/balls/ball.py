"""Discs in the complex plane that are certain to contain a number, and their arithmetic.

Only integers are used. Rounding a midpoint down moves it by less than 2 units, which the radius gains.
"""

from __future__ import annotations

from fractions import Fraction
from math import isqrt
from typing import TypeAlias

from ..limits import MAX_BITS, TooLarge, spend

Operand: TypeAlias = "Ball | int | Fraction"

REAL, IMAGINARY = 1, 2  # the parts that the number may have; 0 has neither
COMPLEX = REAL | IMAGINARY
_PARTS_OF_PRODUCT = ((0, 0, 0, 0), (0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 3, 3))
_GUARD_BITS = 24


class TooWide(Exception):
    """There is no ball at this precision, as when one would meet a pole or a branch cut."""


class Ball:
    """The numbers within `radius` of re + im i, all times 2^exponent, that have no other than these parts."""

    __slots__ = ("exponent", "im", "parts", "precision", "radius", "re")

    def __init__(self, re: int, im: int, radius: int, exponent: int, parts: int, precision: int) -> None:
        spend(2 + precision // 128)
        size = (abs(re) | abs(im) | radius).bit_length()
        if abs(exponent + size) > 2 * MAX_BITS:
            raise TooLarge
        excess = size - precision - _GUARD_BITS
        if not size:
            excess = exponent = parts = 0
        elif excess > 0:
            re, im, radius = re >> excess, im >> excess, (radius >> excess) + 3
        else:
            re, im, radius = re << -excess, im << -excess, radius << -excess
        self.re: int = re
        self.im: int = im
        self.radius: int = radius
        self.exponent: int = exponent + excess
        self.parts: int = parts
        self.precision: int = precision

    @staticmethod
    def of(number: Operand, precision: int) -> Ball:
        if isinstance(number, Ball):
            return Ball(number.re, number.im, number.radius, number.exponent, number.parts, precision)
        top, bottom = number.as_integer_ratio()
        if bottom == 1:
            return Ball(top, 0, 0, 0, REAL, precision)
        shift = max(0, precision + _GUARD_BITS + bottom.bit_length() - top.bit_length())
        spend((top.bit_length() + shift) // 1024 * (bottom.bit_length() // 1024))
        quotient, rest = divmod(top << shift, bottom)
        return Ball(quotient, 0, int(rest > 0), -shift, REAL, precision)

    @property
    def real(self) -> tuple[Fraction, Fraction]:
        """Bounds of the real part."""
        return self._ends(self.re, REAL)

    @property
    def imaginary(self) -> tuple[Fraction, Fraction]:
        return self._ends(self.im, IMAGINARY)

    def _ends(self, middle: int, part: int) -> tuple[Fraction, Fraction]:
        radius = self.radius if self.parts & part else 0
        return self._scaled(middle - radius), self._scaled(middle + radius)

    def _scaled(self, units: int) -> Fraction:
        return Fraction(units << max(self.exponent, 0), 1 << max(-self.exponent, 0))

    def length(self) -> int:
        """At least the midpoint's absolute value, in units."""
        if not (self.re and self.im):
            return abs(self.re + self.im)
        cut = max(0, (abs(self.re) | abs(self.im)).bit_length() - 60)
        return isqrt(((abs(self.re) >> cut) + 1) ** 2 + ((abs(self.im) >> cut) + 1) ** 2) + 1 << cut

    def bound(self) -> Fraction:
        """An upper bound of the absolute value."""
        return self._scaled(self.length() + self.radius)

    def magnitude(self) -> int:
        """An n such that 2^n bounds the absolute value."""
        return (self.length() + self.radius).bit_length() + self.exponent if self.parts else -2 * MAX_BITS

    def is_real(self) -> bool:
        return not self.parts & IMAGINARY

    def excludes_zero(self) -> bool:
        return self.re**2 + self.im**2 > self.radius**2

    def avoids_cut(self) -> bool:
        """Whether the principal logarithm is continuous on the ball."""
        return self.excludes_zero() and (self.re >= 0 or abs(self.im) > self.radius or self.is_real())

    def _changed(self, re: int, im: int, radius: int, parts: int) -> Ball:
        return Ball(re, im, radius, self.exponent, parts, self.precision)

    def real_part(self) -> Ball:
        return self._changed(self.re, 0, self.radius if self.parts & REAL else 0, REAL)

    def conjugate(self) -> Ball:
        return self._changed(self.re, -self.im, self.radius, self.parts)

    def times_i(self) -> Ball:
        return self._changed(-self.im, self.re, self.radius, _PARTS_OF_PRODUCT[self.parts][IMAGINARY])

    def midpoint(self) -> Ball:
        return self._changed(self.re, self.im, 0, self.parts)

    def disc(self, real: bool = False) -> Ball:
        """All numbers, or all real ones, whose absolute value is at most that of one in the ball."""
        return self._changed(0, 0, self.length() + self.radius, REAL if real else COMPLEX)

    def upper(self) -> Ball:
        """A real number that is at least the absolute value."""
        return self._changed(self.length() + self.radius, 0, 0, REAL)

    def widened(self, units: int) -> Ball:
        return self._changed(self.re, self.im, self.radius + units, self.parts)

    def shifted(self, bits: int) -> Ball:
        """Times 2^bits."""
        return Ball(self.re, self.im, self.radius, self.exponent + bits, self.parts, self.precision)

    def __neg__(self) -> Ball:
        return self._changed(-self.re, -self.im, self.radius, self.parts)

    def __add__(self, other: Operand) -> Ball:
        a, b = self, other if isinstance(other, Ball) else Ball.of(other, self.precision)
        if not (a.parts and b.parts):
            return a if a.parts else b
        if a.exponent < b.exponent:
            a, b = b, a
        gap, parts = a.exponent - b.exponent, a.parts | b.parts
        re, im, radius = a.re + (b.re >> gap), a.im + (b.im >> gap), a.radius + (b.radius >> gap) + 3
        return Ball(re, im, radius, a.exponent, parts, self.precision)

    def __sub__(self, other: Operand) -> Ball:
        return self + -other

    def __mul__(self, other: Operand) -> Ball:
        """|xy - ab| <= |a| s + |b| r + r s, if |x - a| <= r and |y - b| <= s."""
        a = self
        if isinstance(other, Ball):
            b = other
        elif isinstance(other, int):
            return a._changed(a.re * other, a.im * other, a.radius * abs(other), a.parts)
        else:
            b = Ball.of(other, a.precision)
        if a.parts == REAL == b.parts:
            radius = abs(a.re) * b.radius + (abs(b.re) + b.radius) * a.radius
            return Ball(a.re * b.re, 0, radius, a.exponent + b.exponent, REAL, a.precision)
        radius = a.length() * b.radius + (b.length() + b.radius) * a.radius
        re, im = a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re
        return Ball(re, im, radius, a.exponent + b.exponent, _PARTS_OF_PRODUCT[a.parts][b.parts], a.precision)

    def inverse(self) -> Ball:
        """|1/x - 1/a| <= r / (|a| (|a| - r)), if |x - a| <= r < |a|."""
        norm = self.re**2 + self.im**2
        length = isqrt(norm) if self.re and self.im else abs(self.re + self.im)
        if length <= self.radius:
            raise TooWide
        shift = 2 * length.bit_length() + 2
        re, im = (self.re << shift) // norm, (-self.im << shift) // norm
        radius = (self.radius << shift) // (length * (length - self.radius)) + 3
        return Ball(re, im, radius, -self.exponent - shift, self.parts, self.precision)

    def __truediv__(self, other: Operand) -> Ball:
        if isinstance(other, int):
            bits = other.bit_length()
            re, im, radius = ((x << bits) // other for x in (self.re, self.im, self.radius))
            return Ball(
                re, im, (abs(radius) + 3) * bool(self.parts), self.exponent - bits, self.parts, self.precision
            )
        return self * (other if isinstance(other, Ball) else Ball.of(other, self.precision)).inverse()

    def __pow__(self, exponent: int) -> Ball:
        if abs(exponent) > MAX_BITS:
            raise TooLarge
        if exponent <= 0:
            return self.inverse() ** -exponent if exponent else Ball.of(1, self.precision)
        result = self
        for bit in f"{exponent:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
        return result
