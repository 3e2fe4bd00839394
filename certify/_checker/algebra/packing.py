"""Products of large integer polynomials, by Kronecker's substitution in one variable.

With x = 2^w, a polynomial in x is one integer, and Python's arithmetic runs through all its terms at once.
If every coefficient of the result is below 2^(w - 1) in size, its digits in base 2^w give it back.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_
from struct import Struct
from typing import Any

from certify._checker.algebra.sparse import Sparse

Packed = dict[int, int]
"""For each monomial in the other variables, its coefficient at x = 2^w.

A monomial is its exponents as the 64-bit digits of one integer, so that multiplying is adding.
"""


def size(poly: Any) -> int:
    """The sum of the coefficients' sizes. That of a product is at most the product of its factors'."""
    return sum(map(abs, poly.above.values()))


class Packing:
    """For a result in `ring` whose integer coefficients are at most `bound` in size."""

    def __init__(self, ring: Any, variable: int, bound: int) -> None:
        self.ring, self.variable = ring, variable
        self.bytes = bound.bit_length() // 8 + 1
        self.exponents = Struct(f"<{ring.ngens - 1}Q")

    def add_product(self, result: Packed, packed: Packed, poly: Any) -> Packed:
        """Add packed * poly to `result`."""
        if not result and packed == {0: 1} and len(poly) > 100 and size(poly).bit_length() < 8 * self.bytes:
            result.update(self.pack(poly))
            return result
        x, get = self.variable, result.get
        for monomial, c in poly.above.items():
            rest = self._key(monomial[:x] + monomial[x + 1 :])
            values: Iterable[int] = packed.values()
            is_subtracted = c == -1 and bool(result)
            if c != 1 and not is_subtracted:
                values = map(c.__mul__, values)
            if monomial[x]:
                values = map((8 * self.bytes * monomial[x]).__rlshift__, values)
            pairs = zip(map(rest.__add__, packed) if rest else packed, values, strict=True)
            if not result:
                result.update(pairs)
            for key, value in pairs:
                result[key] = get(key, 0) - value if is_subtracted else get(key, 0) + value
        return result

    def pack(self, poly: Any) -> Packed:
        """As `add_product` with 1, in linear time. Each digit is written with 2^(w - 1) added."""
        x, width, half = self.variable, self.bytes, 1 << (8 * self.bytes - 1)
        rows: dict[tuple[int, ...], dict[int, bytes]] = {}
        for monomial, c in poly.above.items():
            digit = (c + half).to_bytes(width, "little")
            rows.setdefault(monomial[:x] + monomial[x + 1 :], {})[monomial[x]] = digit
        zero = half.to_bytes(width, "little")
        digits = {rest: [row.get(e, zero) for e in range(max(row) + 1)] for rest, row in rows.items()}
        return {
            self._key(rest): int.from_bytes(b"".join(row), "little") - self._halves(len(row))
            for rest, row in digits.items()
        }

    def _halves(self, count: int) -> int:
        """The number with so many digits, each 2^(w - 1)."""
        return int.from_bytes((bytes(self.bytes - 1) + b"\x80") * count, "little")

    def _key(self, rest: tuple[int, ...]) -> int:
        return int.from_bytes(self.exponents.pack(*rest), "little")

    def sum_of_products(self, products: Sequence[Counter[Any]]) -> Packed:
        """By Horner's scheme: the factor that most of them have is taken out of these."""
        result: Packed = {}
        while products:
            counts = Counter(poly for product in products for poly in product)
            outer = max(counts, key=lambda poly: (counts[poly], len(poly.variables)))
            chosen = [product for product in products if outer in product]
            products = [product for product in products if outer not in product]
            shared = reduce(and_, chosen)
            inner = [product - shared for product in chosen]
            packed = self.sum_of_products([*filter(None, inner)])
            if ones := inner.count(Counter()):
                packed[0] = packed.get(0, 0) + ones
            longest = max(shared, key=len)  # It goes first, and then whatever keeps the product small.
            *others, last = sorted(shared.elements(), key=lambda p: (p is not longest, len(p.variables)))
            for poly in others:
                packed = self.add_product({}, packed, poly)
            self.add_product(result, packed, last)
        return result

    def unpack(self, packed: Packed) -> Any:
        """Adding 2^(w - 1) to each digit makes all of them >= 0, so none borrows from the next."""
        x, width, terms = self.variable, self.bytes, {}
        half = 1 << (8 * width - 1)
        for key, value in packed.items():
            if not value:
                continue
            rest = self.exponents.unpack(key.to_bytes(self.exponents.size, "little"))
            low = max((value & -value).bit_length() - 1, 0) // (8 * width)  # The digits before it are 0.
            value >>= 8 * width * low
            before, after, count = rest[:x], rest[x:], value.bit_length() // (8 * width) + 2
            digits = (value + self._halves(count)).to_bytes(width * count, "little")
            for e in range(count):
                if c := int.from_bytes(digits[e * width : (e + 1) * width], "little") - half:
                    terms[(*before, low + e, *after)] = c
        return Sparse(self.ring, terms)
