"""What the ends of a recurrence allow of the Gamma factors in a hypergeometric solution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from flint import fmpz_mpoly

from certify._records import record

from .factored import Factored
from .limits import MAX_LOCAL_TYPES, require_within
from .normal_form import degree_of, leading_terms
from .polynomials import ShiftClasses, degree, divide_out, natural_quotient, shifted

_WIDEST_CROSSING = 20  # steps; across more, the wider bounds from the multiplicities are used


@record
class Exponent:
    """The theta in y(n) ~ z^n Gamma(n)^slope n^theta, as a quotient of polynomials in the parameters."""

    numerator: fmpz_mpoly
    denominator: fmpz_mpoly


class Singularities:
    """The factors of c_0(n) and c_d(n-d+1), in classes modulo integer shifts.

    By Petkovšek's theorem a solution is z^n t(n) C(n), where C is a polynomial and t(n+1) / t(n) = A / B
    for divisors A and B of those two. Only the number of factors in A less that in B, the growth, matters
    in each class: for each growth, one choice makes the t of all the others polynomial multiples of its own.
    """

    def __init__(self, recurrence: Sequence[Factored], n: int) -> None:
        """The coefficients are polynomials, and the first and the last are factorized."""
        self._n, self._context = n, recurrence[0].context
        self._classes = ShiftClasses(n)
        offsets: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, end in enumerate([recurrence[0], recurrence[-1]]):
            for poly, exponent in end.separate(n)[1]:
                number, offset = self._classes.locate(poly)
                offsets[number][side].extend([offset] * exponent)
        # Whether the conjugate roots of each irreducible factor are known to have the same growth.
        self.conjugates_agree = True
        self._choices: list[list[Factored]] = []
        for number, (first, last) in offsets.items():
            base = self._classes.member(number, 0)
            growths = range(-len(last), len(first) + 1)
            if degree(base, n) > 1:
                steps = range(-max(first + last), 1 - min(first + last))
                if len(steps) <= _WIDEST_CROSSING:
                    polys = [coefficient.numerator() for coefficient in recurrence]
                    least = _least_growth(polys, steps, base, n)
                    growths = range(least, 1 - _least_growth(polys[::-1], steps[::-1], base, n))
                self.conjugates_agree &= len(growths) <= 1
            below = sorted((offset + 2 - len(recurrence) for offset in last), reverse=True)
            possible = [growth for growth in growths if -len(last) <= growth <= len(first)]
            self._choices.append([self._least_ratio(number, sorted(first), below, g) for g in possible])

    def _least_ratio(self, number: int, above: list[int], below: list[int], growth: int) -> Factored:
        top, bottom = max(growth, 0), max(-growth, 0)
        while top < len(above) and bottom < len(below) and above[top] < below[bottom]:
            top, bottom = top + 1, bottom + 1
        powers = [(offset, 1) for offset in above[:top]] + [(offset, -1) for offset in below[:bottom]]
        return Factored.of(self._context, 1, [(self._classes.member(number, at), e) for at, e in powers])

    def candidates(self, slope: int, exponents: Sequence[Exponent]) -> Iterator[tuple[Factored, int]]:
        """Each A / B of degree `slope` that lets t C reach one of the exponents, and a bound on deg C."""
        if not exponents:
            return
        count = prod(len(choices) for choices in self._choices)
        require_within("the number of candidate solutions", count, MAX_LOCAL_TYPES)
        own = [[self._exponent(ratio) for ratio in choices] for choices in self._choices]
        common = self._context.constant(1)
        for exponent in [*exponents, *(each for row in own for each in row)]:
            common *= exponent.denominator / exponent.denominator.gcd(common)
        targets = [each.numerator * (common / each.denominator) for each in exponents]
        degrees = [[degree_of(ratio, self._n) for ratio in choices] for choices in self._choices]
        shares = [[each.numerator * (common / each.denominator) for each in row] for row in own]
        selections = zip(product(*degrees), product(*shares), product(*self._choices), strict=True)
        for chosen_degrees, chosen_shares, ratios in selections:
            if sum(chosen_degrees) == slope:
                reached = sum(chosen_shares, self._context.constant(0))
                gaps = [natural_quotient(target - reached, common) for target in targets]
                if bounds := [gap for gap in gaps if gap is not None]:
                    yield prod(ratios, start=Factored.of(self._context)), max(bounds)

    def _exponent(self, ratio: Factored) -> Exponent:
        """For ratio = c n^s (1 + theta / n + ...)."""
        above = Factored.of(self._context, 1, [(f, e) for f, e in ratio.factors if e > 0])
        (a, a_next), (b, b_next) = leading_terms(above, self._n), leading_terms(above / ratio, self._n)
        numerator, denominator = a_next * b - b_next * a, a * b
        common = numerator.gcd(denominator)
        return Exponent(numerator / common, denominator / common)


def _least_growth(recurrence: Sequence[fmpz_mpoly], steps: range, base: fmpz_mpoly, n: int) -> int:
    """The valuation at `base` of the matrix that carries a solution across the steps (after van Hoeij).

    No solution's valuation grows by less. The reversed recurrence gives minus the upper bound; the two
    meet at an apparent singularity.
    """
    order, zero = len(recurrence) - 1, base * 0
    windows = [[zero + int(i == j) for i in range(order)] for j in range(order)]
    lost = 0
    for step in steps:
        *lower, leading = (shifted(poly, n, step) for poly in recurrence)
        lost += divide_out(leading, base)[1]
        for window in windows:
            following = -sum((c * value for c, value in zip(lower, window, strict=True)), zero)
            window[:] = [*(value * leading for value in window[1:]), following]
    entries = [value for window in windows for value in window if not value.is_zero()]
    return min(divide_out(value, base)[1] for value in entries) - lost
