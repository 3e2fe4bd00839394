"""The ring Z[parameters], in FLINT's quickest representation, and polynomials in k over it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from .factored import Factored
from .polynomials import degree, expand

# An fmpz_poly or an fmpz_mpoly, as the ring decides. They have the same arithmetic but no common type.
Element = Any


class ParameterRing:
    """The polynomials in those variables, other than k, that occur in the given values.

    A polynomial in k is a list of elements: its coefficients in the basis 1, k, k(k-1), k(k-1)(k-2), ...
    """

    def __init__(self, context: fmpz_mpoly_ctx, k: int, values: Iterable[Factored]) -> None:
        degrees = zip(*(poly.degrees() for value in values for poly, _ in value.factors), strict=True)
        used = [k, *(index for index, column in enumerate(degrees) if index != k and any(column))]
        self._outer = context
        self._inner = fmpz_mpoly_ctx.get(("y", len(used)), "lex")  # Into its own context, nothing would move.
        self._outward: dict[str | int, str | int] = dict(enumerate(used))
        self._inward: dict[str | int, str | int] = {index: place for place, index in enumerate(used)}
        self._dense = len(used) <= 2
        self.zero: Element = fmpz_poly() if self._dense else self._inner.constant(0)
        self.one: Element = self.zero + 1

    def falling_coefficients(self, polynomial: Factored) -> list[Element]:
        powers = [(f.project_to_context(self._inner, self._inward), e) for f, e in polynomial.factors]
        whole = expand(self._inner, powers) * polynomial.constant.numerator
        parts = self._split(whole, range(degree(whole, 0) + 1))
        return [*map(_to_dense, parts)] if self._dense else parts

    def polynomial(self, coefficients: Sequence[Element]) -> fmpz_mpoly:
        """The inverse of `falling_coefficients`, in the caller's context."""
        parts = [self._sparse(each) for each in coefficients or [self.zero]]
        return self._joined(parts, range(len(parts))).project_to_context(self._outer, self._outward)

    def _split(self, poly: fmpz_mpoly, nodes: range) -> list[fmpz_mpoly]:
        """Newton's coefficients at these nodes. By halves, so that no long polynomial is copied often."""
        if (half := len(nodes) // 2) == 0:
            return [poly] * len(nodes)
        high, low = divmod(poly, _vanishing_at(self._inner, nodes[:half]))
        return self._split(low, nodes[:half]) + self._split(high, nodes[half:])

    def _joined(self, parts: Sequence[fmpz_mpoly], nodes: range) -> fmpz_mpoly:
        if (half := len(nodes) // 2) == 0:
            return parts[nodes[0]]
        low, high = self._joined(parts, nodes[:half]), self._joined(parts, nodes[half:])
        return low + high * _vanishing_at(self._inner, nodes[:half])

    def lift(self, element: Element) -> fmpz_mpoly:
        """The element in the caller's context."""
        return self._sparse(element).project_to_context(self._outer, self._outward)

    def _sparse(self, element: Element) -> fmpz_mpoly:
        if not self._dense:
            return element  # type: ignore[no-any-return]
        if element.degree() <= 0:
            return self._inner.constant(element[0])
        return self._inner.from_dict({(0, power): c for power, c in enumerate(element.coeffs())})


@lru_cache(maxsize=2_000)
def _vanishing_at(context: fmpz_mpoly_ctx, nodes: range) -> fmpz_mpoly:
    return prod((context.gen(0) - node for node in nodes), start=context.constant(1))


def _to_dense(poly: fmpz_mpoly) -> fmpz_poly:
    values = poly.coeffs()
    length = int(poly.total_degree()) + 1
    if len(values) == length:
        return fmpz_poly(values[::-1])
    result = fmpz_poly()
    for monomial, value in zip(poly.monoms(), values, strict=True):
        result[int(monomial[-1])] = value
    return result


def long_by_short(long: Element, short: Element) -> Element:
    """From seven terms on, FLINT turns to a method that is slower at these sizes than going by sixes."""
    if len(long) < 100 or not 6 < len(short) <= 18 or not isinstance(long, fmpz_poly):
        return long * short
    return long * short.truncate(6) + long_by_short(long, short.right_shift(6)).left_shift(6)


def cofactors(first: Element, second: Element) -> tuple[Element, Element]:
    """Both divided by their gcd, with a positive leading coefficient in the first, which is not zero."""
    common = first.gcd(second)
    if first.leading_coefficient() < 0:
        common = -common
    return (first, second) if common.is_one() else (first / common, second / common)


def primitive(vector: Sequence[Element]) -> tuple[Element, list[Element]]:
    """(content, vector / content), where the content is the gcd of the entries, or 1 if all are zero."""
    entries = sorted((entry for entry in vector if not entry.is_zero()), key=len)
    if not entries:
        return vector[0] + 1, list(vector)
    content = entries[0]
    for entry in entries[1:]:
        if content.is_one():
            break
        content = content.gcd(entry)
    return content, list(vector) if content.is_one() else [entry / content for entry in vector]
