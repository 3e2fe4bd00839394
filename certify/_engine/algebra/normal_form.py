"""Gosper's equation for a family of similar terms, in factored form."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from certify._records import record

from .factored import Factored, common_factors
from .limits import MAX_DEGREE, require_within
from .polynomials import Power, ShiftClasses, coefficients, degree, natural_quotient


@record
class GosperEquation:
    """upper(k) x(k+1) - lower(k) x(k) = sum_j c_j units[j] sides[j](k), for a polynomial x.

    With H = T / clearing, the terms are r_j T = units[j] sides[j] H, the units are free of k, and
    H(k+1) / H(k) = upper(k) / lower(k+1). No factor of upper(k) divides lower(k+h) for an integer h >= 1.
    By Gosper's lemma, every antidifference of sum_j c_j r_j T is then lower * x * H for a solution x.

    The left side raises the degree of x by `rise`, or by less if that degree is the `exceptional` one.
    """

    k: int
    upper: Factored
    lower: Factored
    clearing: Factored
    units: tuple[Factored, ...]
    sides: tuple[Factored, ...]
    rise: int
    exceptional: int | None

    @property
    def context(self) -> fmpz_mpoly_ctx:
        return self.upper.context

    def known_factors(self) -> list[fmpz_mpoly]:
        """The irreducible polynomials in k that a solution is most likely to contain."""
        return [poly for part in (self.clearing, self.lower) for poly, _ in part.factors]


def gosper_equation(ratio: Factored, multipliers: Sequence[Factored], k: int) -> GosperEquation:
    """The factors of the ratio and of the multipliers' denominators must be irreducible."""
    if ratio.is_zero:
        raise ValueError("the ratio of a hypergeometric term cannot be zero")
    context = ratio.context
    units, parts = [], []
    for multiplier in multipliers:
        unit, factors = multiplier.separate(k)
        units.append(unit)
        parts.append(Factored(context, Fraction(0 if unit.is_zero else 1), factors))
    denominator = [(poly, -exponent) for poly, exponent in common_factors(parts) if exponent < 0]

    classes = ShiftClasses(k)
    free, factors = ratio.separate(k)
    exponents: Counter[tuple[int, int]] = Counter()
    for poly, exponent in factors:
        exponents[classes.locate(poly)] += exponent
    for poly, exponent in denominator:
        number, offset = classes.locate(poly)
        exponents[number, offset] += exponent
        exponents[number, offset + 1] -= exponent
    polynomial_part = _cancel_shifts(exponents, classes)

    upper = [(classes.member(*place), e) for place, e in exponents.items() if e > 0]
    lower = [(classes.member(number, offset - 1), -e) for (number, offset), e in exponents.items() if e < 0]
    upper += [(poly, e) for poly, e in free.factors if e > 0]
    lower += [(poly, -e) for poly, e in free.factors if e < 0]
    clearing = Factored.of(context, 1, denominator + polynomial_part)
    sides = tuple(Factored.of(context, part.constant, part.factors + clearing.factors) for part in parts)
    for side in sides:
        require_within("the degree of the summand", degree_of(side, k), MAX_DEGREE)
    above = Factored.of(context, free.constant.numerator, upper)
    below = Factored.of(context, free.constant.denominator, lower)
    return GosperEquation(k, above, below, clearing, tuple(units), sides, *_degree_shape(above, below, k))


def degree_of(value: Factored, variable: int) -> int:
    return sum(degree(poly, variable) * exponent for poly, exponent in value.factors)


def _degree_shape(upper: Factored, lower: Factored, k: int) -> tuple[int, int | None]:
    """The rise and the exceptional degree."""
    degrees = degree_of(upper, k), degree_of(lower, k)
    require_within("the degree of the summand's ratio", max(degrees), MAX_DEGREE)
    if degrees[0] != degrees[1]:
        return max(degrees), None
    leading, following = leading_terms(upper, k)
    other_leading, other_following = leading_terms(lower, k)
    if leading != other_leading:
        return degrees[0], None
    return degrees[0] - 1, natural_quotient(other_following - following, leading)


def leading_terms(polynomial: Factored, variable: int) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """The two highest coefficients, without expanding the product."""
    zero = polynomial.context.constant(0)
    leading, following = zero + polynomial.constant.numerator, zero
    for poly, exponent in polynomial.factors:
        *_, second, first = zero, *coefficients(poly, variable)
        following = (following * first + leading * second * exponent) * first ** (exponent - 1)
        leading = leading * first**exponent
    return leading, following


def _cancel_shifts(exponents: Counter[tuple[int, int]], classes: ShiftClasses) -> list[Power]:
    """Remove each p(k+h) / p(k) with h > 0 from `exponents`; return c, where they make up c(k+1) / c(k).

    Pairing the nearest factors first gives the c of lowest degree.
    """
    pairs = sorted(
        (top - bottom, number, bottom)
        for (number, top), above in exponents.items()
        if above > 0
        for (other, bottom), below in exponents.items()
        if below < 0 and other == number and bottom < top
    )
    polynomial = []
    for distance, number, bottom in pairs:
        count = min(exponents[number, bottom + distance], -exponents[number, bottom])
        if count:
            require_within("the distance between two factors of the summand", distance, MAX_DEGREE)
            exponents[number, bottom + distance] -= count
            exponents[number, bottom] += count
            polynomial += [(classes.member(number, bottom + i), count) for i in range(distance)]
    return polynomial
