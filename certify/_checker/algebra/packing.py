"""Products of large integer polynomials, by Kronecker's substitution in one variable.

With x = 2^w, a polynomial in x is one integer, and Python's arithmetic runs through all its terms at once.
If every coefficient of the result is below 2^(w - 1) in size, its digits in base 2^w give it back.
"""

from __future__ import annotations

from struct import Struct
from typing import Any

from sympy import QQ

Packed = dict[int, int]
"""For each monomial in the other variables, its coefficient at x = 2^w.

A monomial is its exponents as the 64-bit digits of one integer, so that multiplying is adding.
"""


def size(poly: Any) -> int:
    """The sum of the coefficients' sizes. That of a product is at most the product of its factors'."""
    return sum(abs(int(c.numerator)) for c in poly.values())


class Packing:
    """For a result in `ring` whose integer coefficients are at most `bound` in size."""

    def __init__(self, ring: Any, variable: int, bound: int) -> None:
        self.ring, self.variable = ring, variable
        self.bytes = bound.bit_length() // 8 + 1
        self.exponents = Struct(f"<{ring.ngens - 1}Q")

    def add_product(self, result: Packed, packed: Packed, poly: Any) -> Packed:
        """Add packed * poly to `result`."""
        x, get = self.variable, result.get
        for monomial, c in poly.items():
            rest = int.from_bytes(self.exponents.pack(*monomial[:x], *monomial[x + 1 :]), "little")
            factor, shift = int(c.numerator), 8 * self.bytes * monomial[x]
            for key, value in packed.items():
                key += rest
                result[key] = get(key, 0) + (value * factor << shift)
        return result

    def pack(self, poly: Any) -> Packed:
        return self.add_product({}, {0: 1}, poly)

    def unpack(self, packed: Packed) -> Any:
        """Adding 2^(w - 1) to each digit makes all of them >= 0, so none borrows from the next."""
        x, width, terms = self.variable, self.bytes, {}
        half = 1 << (8 * width - 1)
        for key, value in packed.items():
            rest = self.exponents.unpack(key.to_bytes(self.exponents.size, "little"))
            low = max((value & -value).bit_length() - 1, 0) // (8 * width)  # The digits before it are 0.
            value >>= 8 * width * low
            before, after, count = rest[:x], rest[x:], value.bit_length() // (8 * width) + 2
            halves = int.from_bytes(half.to_bytes(width, "little") * count, "little")
            digits = (value + halves).to_bytes(width * count, "little")
            for e in range(count):
                if c := int.from_bytes(digits[e * width : (e + 1) * width], "little") - half:
                    terms[(*before, low + e, *after)] = QQ.dtype(c)
        return self.ring.zero.new(terms)
