"""Series with a recurrence of order 1 in each parameter, and the directions in which they give a summand.

Such a series S has Gammas w for which w S, less its neighbour's, is a rational multiple of w. So w S is
the sum of those differences along a direction in which it tends to 0 (Wilf and Zeilberger; Chu and Zhang).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from math import lcm, prod
from operator import mul

from certify._checker.algebra import Number, Poly, constant_term, variables
from certify._records import record

MAX_POINTS = 8_000
MAX_VARIABLES = 2
Vector = tuple[int, ...]
Roots = Sequence[tuple[Poly, int]]
"""The u of a ratio's factors k + u, with their exponents."""


@record
class Seed:
    summand: str
    """In k, the parameters a, b, ..., and perhaps z."""
    gammas: tuple[tuple[Vector, int], ...]
    """Of w: the coefficients of each argument, and its exponent. A constant is 0 or 1."""
    directions: Callable[[], Iterator[Vector]]
    large: Vector
    """Far in this direction, no argument is negative."""


def _well_poised(count: int) -> Seed:
    names, units = "bcde"[:count], [tuple(int(i == j) for i in range(count)) for j in range(count)]
    gammas = [((0, *unit), 1) for unit in units] + [((1, *(-x for x in unit)), -1) for unit in units]
    gammas += [((1, *(-x - y for x, y in zip(*pair, strict=True))), 1) for pair in combinations(units, 2)]
    gammas += [((2, -1, -1, -1, -1), -1)] if count == 4 else []
    above, below = ("*".join(f"poch({start}{x}, k)" for x in names) for start in ("", "1 + a - "))

    def directions() -> Iterator[Vector]:
        for a in range(1, 8):
            for others in combinations_with_replacement(range(-1, min(a, 4)), count):
                if (2 * a if count == 4 else a) >= sum(others):
                    yield a, *others

    return Seed(
        ("" if count == 4 else "(-1)^k*") + f"(a + 2*k)*{above}/({below})",
        (*gammas,),
        directions,
        (1, *[0] * count),
    )


def _two_pairs() -> Iterator[Vector]:
    for below in combinations_with_replacement(range(1, 6), 2):
        for above in combinations_with_replacement(range(-1, 4), 2):
            if sum(below) > sum(above):
                yield *above, *below


_GAPS = [((-1, 0, 1, 0), 1), ((0, -1, 1, 0), 1), ((-1, 0, 0, 1), 1), ((0, -1, 0, 1), 1), ((-1, -1, 1, 1), -1)]
_OWN = [((1, 0, 0, 0), 1), ((0, 1, 0, 0), 1), ((0, 0, 1, 0), -1), ((0, 0, 0, 1), -1)]
SEEDS = (
    Seed("poch(a, k)*poch(b, k)/(poch(c, k)*poch(d, k))", (*_OWN, *_GAPS), _two_pairs, (0, 0, 1, 1)),
    _well_poised(3),
    _well_poised(4),
)
BETA = Seed(
    "poch(a, k)*z^k/poch(b, k)",
    (((1, 0), 1), ((-1, 1), 1), ((0, 1), -1)),
    lambda: ((a, b) for b in range(2, 9) for a in range(1, b)),
    (0, 1),
)
"""Its w has the further factor t^-a (1 - t)^(a - b), with t = 1/z."""


def slopes(seed: Seed, direction: Vector) -> list[int]:
    return [sum(map(mul, row, direction)) for row, _ in seed.gammas]


@cache
def rates(seed: Seed) -> dict[Fraction, list[Vector]]:
    """The directions, by the size of the limit of w's ratio."""
    found: dict[Fraction, list[Vector]] = {}
    for direction in seed.directions():
        powers = [(abs(m), m * e) for m, (_, e) in zip(slopes(seed, direction), seed.gammas, strict=True)]
        above, below = (prod(m ** max(sign * e, 0) for m, e in powers) for sign in (1, -1))
        found.setdefault(Fraction(above, below), []).append(direction)
    return found


def parameters(seed: Seed, direction: Vector, roots: Roots) -> Iterator[list[Poly]]:
    """Those at which w has these roots, modulo integers. Constants and each variable are matched apart."""
    ring, moving = (
        roots[0][0].ring,
        [(m, *each) for m, each in zip(slopes(seed, direction), seed.gammas, strict=True) if m],
    )
    monomials = sorted({monomial for u, _ in roots for monomial in u if any(monomial)})
    if len(monomials) > MAX_VARIABLES:
        return
    choices = [[*_coefficients(moving, [(u[each], e) for u, e in roots])] for each in monomials]
    for constants in _constants(moving, [(constant_term(u), e) for u, e in roots]) if all(choices) else ():
        for chosen in product(*choices):
            terms = [dict(zip(monomials, column, strict=True)) for column in zip(*chosen, strict=True)]
            own = [ring.from_dict(each) for each in terms] or [ring.zero] * len(constants)
            yield _inside(
                seed, [u + ring(c.numerator) / c.denominator for u, c in zip(own, constants, strict=True)]
            )


Moving = Sequence[tuple[int, Vector, int]]
"""Of each Gamma that moves: its slope, its coefficients and its exponent."""


def _constants(moving: Moving, roots: Sequence[tuple[Number, int]]) -> Iterator[list[Fraction]]:
    """In (0, 1]. Gamma(m n + x) has the roots (x + j)/m, for whose multiset a sum of marks stands."""
    wanted = sum(_mark(u) * e for u, e in roots)
    size, level = len(moving[0][1]), lcm(2, *(int(u.denominator) for u, _ in roots))
    for d in (d for d in range(1, level + 1) if level % d == 0 and d**size <= MAX_POINTS):
        tables = [
            (
                row,
                [
                    sum(_mark((Fraction(x, d) + j) / m) for j in range(abs(m))) * (e if m > 0 else -e)
                    for x in range(d)
                ],
            )
            for m, row, e in moving
        ]
        for point in product(range(1, d + 1), repeat=size):
            if sum(table[sum(map(mul, row, point)) % d] for row, table in tables) == wanted:
                values = [Fraction(x, d) for x in point]
                yield from [values] if lcm(*(x.denominator for x in values)) == d else []


def _mark(root: Fraction) -> int:
    return pow(3, 1000 * root.denominator + root.numerator % root.denominator, 2**61 - 1)


def _coefficients(moving: Moving, roots: Sequence[tuple[Number, int]]) -> Iterator[list[Number]]:
    """Of one variable. Sums of powers of its slopes in the roots stand for their multiset."""
    unit, scale = max(abs(c) for c, _ in roots), lcm(*(m for m, _, _ in moving))
    wanted = [sum((c / unit * scale) ** p * e for c, e in roots) for p in (2, 1, 3, 4)]
    for point in product((0, 1, -1, 2, -2), repeat=len(moving[0][1])):
        own = [(scale // m * sum(map(mul, row, point)), m * e) for m, row, e in moving]
        if all(sum(c**p * e for c, e in own) == w for p, w in zip((2, 1, 3, 4), wanted, strict=True)):
            yield [unit * x for x in point]


def _inside(seed: Seed, values: list[Poly]) -> list[Poly]:
    """Moved by integers until no argument that is a number is below 1, and the series converges."""
    arguments = [(sum(map(mul, row, values)), sum(map(mul, row, seed.large))) for row, _ in seed.gammas]
    steps = 0
    while any(
        constant_term(x) + steps * rate < rate and not variables(x) for x, rate in arguments if rate > 0
    ):
        steps += 1
    return [x + steps * unit for x, unit in zip(values, seed.large, strict=True)]
