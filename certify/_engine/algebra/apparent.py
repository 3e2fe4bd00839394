"""Removing a factor of a recurrence's leading coefficient that its solutions do not feel."""

from collections.abc import Sequence

from flint import fmpz_mpoly

from .factored import Factored
from .polynomials import degree, shifted

_MAX_WORK = 100_000


def without_factor(recurrence: Sequence[Factored], factor: fmpz_mpoly, n: int, step: int) -> list[Factored]:
    """A consequence of L, one order higher, whose leading coefficient lacks the factor; [] if none is found.

    With S the shift, it is (u S L + w L)/S(factor). Here u is free of n, so it brings no new zeros in n.
    """
    context = factor.context()
    own = [c.numerator() for c in recurrence]
    moved, modulus = [shifted(c, n, step) for c in own], shifted(factor, n, step)
    u, inverse = _inverse(own[-1], modulus, n)
    if u.is_zero():
        return []
    zero, w = context.constant(0), -moved[-2] * inverse
    divisions = [divmod(u * a + w * b, modulus) for a, b in zip([zero, *moved], [*own, zero], strict=True)]
    if any(not remainder.is_zero() for _, remainder in divisions):
        return []
    common = zero
    for quotient, _ in divisions:
        common = common.gcd(quotient)
    return [Factored.of(context, 1, [(quotient / common, 1)]).tidied() for quotient, _ in divisions]


def _inverse(poly: fmpz_mpoly, modulus: fmpz_mpoly, n: int) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """(u, s) with s * poly = u modulo `modulus`, and u free of n. u is 0 if that gets too large."""
    x, one = poly.context().gen(n), poly.context().constant(1)
    (a, s), (b, t) = (poly, one), (modulus, one * 0)
    while not b.is_zero() and degree(b, n):
        while not a.is_zero() and (excess := degree(a, n) - degree(b, n)) >= 0:
            lead, quotient = b // x ** degree(b, n), a // x ** degree(a, n) * x**excess
            if max(len(a), len(s)) * len(lead) > _MAX_WORK:
                return one * 0, one
            a, s = a * lead - b * quotient, s * lead - t * quotient
        if not degree(common := a.gcd(s), n):  # Otherwise Euclid's remainders grow exponentially.
            a, s = a / common, s / common
        (a, s), (b, t) = (b, t), (a, s)
    return b, t
