"""Sufficient tests on complex values. True is a proof on the whole domain, and False says nothing."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import combinations_with_replacement
from math import gcd, prod

from certify._checker.algebra.polynomials import Poly, coefficients, constant_term, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.twins import base_power
from certify._checker.domains.boxes import is_positive_in_its_box
from certify._checker.domains.domain import Domain
from certify._checker.domains.facts import same_sign
from certify._checker.domains.moduli import follows_from
from certify._checker.domains.signs import is_positive

MAX_FACTS = 4
MAX_ROOT = 3


@lru_cache(maxsize=5_000)
def is_small(domain: Domain, value: Rational) -> bool:
    """|value| < 1: it is between -1 and 1, or follows from the facts on sizes or on real parts."""
    one, value = value**0, without_rotations(domain, value.factorized())
    if _is_small_with_a_base(domain, value):
        return True
    if is_above_zero(domain, one - value) and is_above_zero(domain, one + value):
        return True
    i = domain.symbols.known_root(-domain.symbols.ring.one)
    if i is not None and variables(i) <= value.variables() <= domain.symbols.prime_roots:
        return is_above_zero(
            domain,
            one
            - value.map(lambda p: domain.symbols.norm(p, min(variables(i))))
            * Rational.of(domain.symbols, value.constant),
        )
    if _decays(domain, value) or _follows_from_sizes(domain, value):
        return True
    if not (value.factors and (domain.small or domain.right)):
        return False
    count = gcd(*value.factors.values())
    base = Rational(value.symbols, one.constant, {poly: e // count for poly, e in value.factors.items()})
    return _maps_to_the_right(domain, value) or (
        count > 1 and abs(value.constant) <= 1 and is_small(domain, base)
    )


def _decays(domain: Domain, value: Rational) -> bool:
    """It is c exp(-y), with |c| <= 1 and a y that has a positive real part."""
    named = {domain.symbols.gen(w): y for w, y in domain.symbols.exponentials.items()}
    if not (value.factors and value.factors.keys() <= named.keys() and abs(value.constant) <= 1):
        return False
    return has_positive_real_part(domain, -sum(named[w] * e for w, e in value.factors.items()))


def _is_small_with_a_base(domain: Domain, value: Rational) -> bool:
    """Real variables between -1 and 1, or beyond them, count as facts too."""
    if not (domain.symbols.twins and value.factors):
        return False
    gens = (Rational.of(domain.symbols, domain.symbols.gen(x)) for x in sorted(domain.reals))
    real = [
        x**e for x in gens for e in (1, -1) if all(is_above_zero(domain, x**0 - y) for y in (x**e, -(x**e)))
    ]
    facts = [*domain.small, *real]
    return base_power(domain.symbols, 1) in facts and follows_from(domain, value, facts)


def _follows_from_sizes(domain: Domain, value: Rational) -> bool:
    """It or a low power of it is a product of facts, times a number of size at most 1."""
    symbols, bare = domain.symbols, replace(domain, small=frozenset(), right=frozenset())
    for exponent in range(1, MAX_ROOT + 1) if domain.small else ():
        raised = _with_roots_squared(value**exponent)
        for count in range(1, MAX_FACTS + 1):
            for facts in combinations_with_replacement(filter(None, domain.small), count):
                rest = without_rotations(domain, _with_roots_squared(raised / prod(facts, start=value**0)))
                is_number = rest.variables() <= symbols.prime_roots | {symbols.pi}
                if is_number and (is_unit(rest) or is_small(bare, rest)):
                    return True
    return False


def _with_roots_squared(value: Rational) -> Rational:
    for root in sorted(value.variables() & value.symbols.radicands.keys(), reverse=True):
        s = value.symbols.gen(root)
        if abs(e := value.factors.get(s, 0)) > 1:
            square = Rational.of(value.symbols, s * s).factorized() / Rational.of(value.symbols, s) ** 2
            value *= square ** (e // 2)
    return value


def without_rotations(domain: Domain, value: Rational) -> Rational:
    """A named exponential whose exponent is imaginary has the size 1."""
    symbols = domain.symbols
    rotations = [symbols.gen(w) for w, y in symbols.exponentials.items() if not _less_imaginary(domain, y)]
    return replace(value, factors={poly: e for poly, e in value.factors.items() if poly not in rotations})


def _maps_to_the_right(domain: Domain, value: Rational) -> bool:
    """|v| < 1 just where (1 - v)/(1 + v), or its reciprocal, has a positive real part."""
    one = value**0
    if not (one - value and one + value):
        return False
    image = ((one - value) / (one + value)).factorized()
    for poly, e in image.factors.items():
        if known := sign(domain, poly):
            image /= Rational.of(domain.symbols, poly * known) ** e
    return any(
        not each.divisors() and has_positive_real_part(domain, each.numerator())
        for each in (image, image**-1)
    )


def is_above_zero(domain: Domain, value: Rational) -> bool:
    """Real and positive."""
    value = value.factorized()
    signs = [sign(domain, p) for p in value.factors]
    if (
        prod(each ** abs(e) for each, e in zip(signs, value.factors.values(), strict=True)) * value.constant
        > 0
    ):
        return True
    return all(map(domain.is_real, value.factors)) and is_positive(domain, same_sign(value))


@lru_cache(maxsize=20_000)
def sign(domain: Domain, poly: Poly) -> int:
    """1 or -1, or 0 if it is not known.

    For a + b s, with the root s of a positive radicand, a and b may agree. Else the larger part decides.
    """
    if known := is_positive(domain, poly) - is_positive(domain, -poly):
        return known
    symbols = domain.symbols
    if not (roots := variables(poly) & symbols.radicands.keys()):
        return is_positive_in_its_box(domain, poly) - is_positive_in_its_box(domain, -poly)
    if not is_real_valued(domain, poly):
        return 0
    table = coefficients(poly, (max(roots),))
    a, b = (_sign_of_product(domain, table.get((e,), poly.ring.zero)) for e in (0, 1))
    if a == b or (0,) not in table:
        return b
    return {1: a, 0: 0, -1: b}[_sign_of_product(domain, symbols.norm(poly, max(roots)))]


def _sign_of_product(domain: Domain, poly: Poly) -> int:
    value = Rational.of(domain.symbols, poly)
    return is_above_zero(domain, value) - is_above_zero(domain, -value)


def is_real_valued(domain: Domain, poly: Poly) -> bool:
    """It may also hold the roots of positive radicands."""
    symbols = domain.symbols
    return all(
        domain.is_real(symbols.gen(x))
        or (x in symbols.radicands and _sign_of_product(domain, symbols.radicands[x]) > 0)
        for x in variables(poly)
    )


def is_unit(value: Rational) -> bool:
    """Whether it is 1, -1, i or -i."""
    return value.variables() <= value.symbols.prime_roots and not value**4 - value**0


def has_positive_real_part(domain: Domain, poly: Poly) -> bool:
    """Up to i times a real polynomial, it is positive; or a positive multiple of a fact, plus 0 or a
    positive. Or it is c (1 + v) with c > 0 and |v| < 1; or c times the root of another such.
    """
    multiples = [fact * c for fact in domain.right for m in fact if any(m) and (c := poly[m] / fact[m]) > 0]
    rests = [_less_imaginary(domain, poly - multiple) for multiple in multiples]
    if is_positive(domain, _less_imaginary(domain, poly)) or any(
        domain.implies(rest) or is_positive(domain, rest) for rest in rests
    ):
        return True
    symbols = domain.symbols
    if (c := constant_term(poly)) > 0:
        return _follows_from_sizes(domain, Rational.of(symbols, poly / c - 1).factorized())
    return any(
        poly == symbols.gen(root) * poly.LC
        and poly.LC > 0
        and has_positive_real_part(domain, symbols.radicands[root])
        for root in symbols.other_roots(poly)
    )


def _less_imaginary(domain: Domain, poly: Poly) -> Poly:
    if (i := domain.symbols.known_root(-poly.ring.one)) is None:
        return poly
    imaginary = coefficients(poly, (poly.ring.index(i),)).get((1,), poly.ring.zero)
    return poly - i * imaginary if domain.is_real(imaginary) else poly


def is_off_the_cut(domain: Domain, value: Rational) -> bool:
    """Neither 0 nor negative: it is positive, or it or its reciprocal is nearer to 1 than 0 is."""
    one = value**0
    return bool(value) and (
        is_above_zero(domain, value) or is_small(domain, one - value) or is_small(domain, one - value**-1)
    )
