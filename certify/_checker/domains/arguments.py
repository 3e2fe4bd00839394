"""Signs of real expressions in square roots, and bounds on the principal arguments of complex ones."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from certify._checker.algebra.polynomials import Poly, coefficients, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.symbols import conjugate
from certify._checker.domains.domain import Domain
from certify._checker.domains.signs import is_positive
from certify._checker.domains.sizes import has_positive_real_part, is_off_the_cut, is_small, is_unit

Bounds = tuple[Fraction, Fraction]
"""In units of pi: an open interval, or one point twice."""

_RIGHT = Fraction(-1, 2), Fraction(1, 2)


@lru_cache(maxsize=5_000)
def sign(domain: Domain, poly: Poly) -> int | None:
    """1, 0 or -1 on the whole domain; None if that is not shown, or the polynomial may not be real.

    In a + b s with a positive root s, parts of opposite signs are compared by their squares. This decides
    every real number in nested roots, however they depend on each other.
    """
    if not _is_real(domain, poly):
        return None
    if not (roots := variables(poly) & domain.symbols.radicands.keys()):
        named = domain.symbols.exponentials.keys()
        if not poly or variables(poly) <= named and len({c > 0 for c in poly.values()}) == 1:
            return int(poly.LC > 0) - int(poly.LC < 0)
        return 1 if is_positive(domain, poly) else -1 if is_positive(domain, -poly) else None
    table = coefficients(poly, (max(roots),))
    a, b = (sign(domain, table.get((e,), poly.ring.zero)) for e in (0, 1))
    if b == 0 or (a and a == b):
        return a
    if a == 0:
        return b
    larger = sign(domain, domain.symbols.norm(poly, max(roots)))
    if larger == 0:
        return 0 if a and b else None
    return None if larger is None else a if larger > 0 else b


def _is_real(domain: Domain, poly: Poly) -> bool:
    """Each of its roots and named exponentials is then positive."""
    symbols = domain.symbols
    return all(
        sign(domain, symbols.radicands[x]) == 1
        if x in symbols.radicands
        else domain.is_real(symbols.exponentials.get(x, symbols.gen(x)))
        for x in variables(poly)
    )


def signs_of_parts(domain: Domain, poly: Poly) -> tuple[int | None, int | None]:
    """Of the real and the imaginary part."""
    table = coefficients(poly, (_i(domain),))
    real, imaginary = (table.get((e,), poly.ring.zero) for e in (0, 1))
    if not (_is_real(domain, real) and _is_real(domain, imaginary)):
        return None, None
    return sign(domain, real), sign(domain, imaginary)


def conjugated(domain: Domain, poly: Poly) -> Poly:
    """The complex conjugate, if all symbols but i are real."""
    return conjugate(poly, _i(domain))


def is_on_the_circle(domain: Domain, z: Rational) -> bool:
    """|z| = 1: it is such a number, times named exponentials with imaginary exponents."""
    symbols = domain.symbols
    if is_unit(z) or symbols.known_root(-symbols.ring.one) is None:
        return is_unit(z)
    i = symbols.gen(_i(domain))
    phases = [
        symbols.gen(w) for w, u in symbols.exponentials.items() if domain.is_real(symbols.reduce(i * u))
    ]
    rest = [(p, e) for p, e in z.factors.items() if p not in phases]
    norm = Rational.product(symbols, [(p * conjugated(domain, p), e) for p, e in rest], z.constant**2)
    return all(variables(p) <= symbols.prime_roots for p, _ in rest) and not norm - z**0


def _i(domain: Domain) -> int:
    return min(variables(domain.symbols.root(-domain.symbols.ring.one)))


def argument(domain: Domain, z: Rational, digits: int) -> Bounds:
    """Bounds on the principal argument of z, which is not 0. For a number they are 2^-digits apart."""
    symbols, one, i = domain.symbols, z**0, _i(domain)
    if all(x == i or _is_real(domain, symbols.gen(x)) for x in z.variables()):
        parts = [(p if e > 0 else conjugated(domain, p), abs(e)) for p, e in z.factors.items()]
        ray = Rational.product(symbols, parts, z.constant).numerator()  # A positive multiple of z.
        real, imaginary = signs_of_parts(domain, ray)
        if real and imaginary == 0:
            return Fraction(int(real < 0)), Fraction(int(real < 0))
        if imaginary:
            return _by_squaring(domain, ray, digits)
        if real == 1:
            return _RIGHT
    if (not z.divisors() and has_positive_real_part(domain, z.numerator())) or any(
        is_small(domain, (z - one) / divisor) for divisor in (one, z, z + one) if divisor
    ):
        return _RIGHT
    return Fraction(-1), Fraction(1 if is_off_the_cut(domain, z) else 2)


def _by_squaring(domain: Domain, ray: Poly, digits: int) -> Bounds:
    """Of what is not real. The sign of the square's imaginary part tells in which half the argument is."""
    low, width = Fraction(-int(signs_of_parts(domain, ray)[1] == -1)), Fraction(1)
    for _ in range(digits if variables(ray) <= domain.symbols.radicands.keys() else 1):
        ray = domain.symbols.reduce(ray * ray)
        if (side := signs_of_parts(domain, ray)[1]) is None:
            break
        width /= 2
        if not side:
            return low + width, low + width
        low += width * int(side < 0)
    return low, low + width
