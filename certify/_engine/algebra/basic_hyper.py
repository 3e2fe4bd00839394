"""The q-form of Petkovšek's algorithm (Abramov, Paule and Petkovšek 1998).

A q-hypergeometric solution of sum_i a_i(X) y(n + i) = 0, where X = q^n, is C(X) T(n) for a polynomial C and

    T(n + 1)/T(n) = Z X^e A(X)/B(X),

where A divides a_0, and B the shifted a_r. The lowest powers of X give Z and e, and the highest the degree of
C.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod

from flint import fmpz_mpoly, nmod_mat, nmod_poly

from .basic import Base, end_of
from .factored import Factored, common_factors
from .limits import MAX_LOCAL_TYPES, require_within
from .modular import PRIME, residue, value_of
from .nullspace import dependencies
from .polynomials import coefficients, degree

MAX_DEGREE_OF_C = 8
MAX_SLOPE = 24
MAX_CANDIDATES = 5_000


def basic_solutions(
    base: Base, recurrence: Sequence[Factored], n: int
) -> Iterator[tuple[Factored, Factored]]:
    """T(n + 1)/T(n) and C, for C of low degree first. The coefficients hold n only as X."""
    twin, order, context = base.twins[n], len(recurrence) - 1, recurrence[0].context
    x, q = (
        Factored.of(context, 1, [(context.gen(i), e)]) for i, e in ((twin, 1), (base.variable, base.step))
    )
    lows, highs = (list(_roots(recurrence, twin, q, sign)) for sign in (-1, 1))
    above = _divisors(recurrence[0], twin)
    below: dict[tuple[int, int], list[Factored]] = {}
    for size, lead, divisor in _divisors(base.shift(recurrence[-1], n, 1 - order), twin):
        below.setdefault((size, lead), []).append(divisor)
    candidates = (
        (z * x**e * a / b, d)
        for d, (e, z), (top, w) in product(range(MAX_DEGREE_OF_C + 1), lows, highs)
        if (scale := value_of(z * q**d / w))
        for size, lead, a in above
        for b in below.get((e + size - top, lead * scale % PRIME), ())
        if not any(poly == other for poly, _ in a.separate(twin)[1] for other, _ in b.factors)
    )
    for ratio, d in islice(candidates, MAX_CANDIDATES):
        if (c := _polynomial_solution(base, recurrence, ratio, n, d)) is not None:
            yield ratio, c


def _roots(
    recurrence: Sequence[Factored], twin: int, q: Factored, sign: int
) -> Iterator[tuple[int, Factored]]:
    """The (e, Z) for which a ratio Z X^e lets the highest (1) or lowest (-1) powers of X cancel."""
    ends = {i: end_of(a, twin, sign) for i, a in enumerate(recurrence) if not a.is_zero}
    z = Factored.of(q.context, 1, [(q.context.gen(twin), 1)])
    for e in range(-MAX_SLOPE, MAX_SLOPE + 1):
        extreme = max(sign * (power + e * i) for i, (power, _) in ends.items())
        parts = [
            c * z**i * q ** (e * i * (i - 1) // 2)
            for i, (p, c) in ends.items()
            if sign * (p + e * i) == extreme
        ]
        for poly, _ in Factored.total(parts).factorized().factors if parts[1:] else ():
            if degree(poly, twin) == 1 and len(poly) > 1:
                low, high = coefficients(poly, twin)
                yield e, Factored.of(q.context, -1, [(low, 1), (high, -1)]).factorized()


def _divisors(value: Factored, twin: int) -> list[tuple[int, int, Factored]]:
    """Each is 1 at X = 0. With its degree, and its leading coefficient modulo a prime."""
    found = [(0, 1, value**0)]
    for poly, e in value.factorized().factors:
        if len(parts := coefficients(poly, twin)) > 1 and len(poly) > 1:
            unit = Factored.of(value.context, 1, [(poly, 1), (parts[0], -1)]).factorized()
            lead = residue(parts[-1]) * pow(residue(parts[0]), -1, PRIME)
            require_within(
                "the number of divisors of a coefficient", len(found) * (e + 1), MAX_LOCAL_TYPES // 50
            )
            found = [
                (size + (len(parts) - 1) * m, c * lead**m % PRIME, divisor * unit**m)
                for size, c, divisor in found
                for m in range(e + 1)
            ]
    return found


def _polynomial_solution(
    base: Base, recurrence: Sequence[Factored], ratio: Factored, n: int, d: int
) -> Factored | None:
    """A C of degree d. Modulo a prime first."""
    context, twin, moved, parts = ratio.context, base.twins[n], ratio**0, []
    for i, a in enumerate(recurrence):
        parts.append(a * moved)
        moved *= base.shift(ratio, n, i)
    scale = Factored.of(context, prod(part.constant.denominator for part in parts))
    scale /= Factored.of(context, 1, common_factors([part for part in parts if not part.is_zero]))
    parts, q = [part * scale for part in parts], context.gen(base.variable) ** base.step
    images = [_image(part, twin) for part in parts]
    rows = [
        sum((p * pow(residue(q), i * j, PRIME) for i, p in enumerate(images)), images[0] * 0).left_shift(j)
        for j in range(d + 1)
    ]
    width = max(row.degree() for row in rows) + 1
    if nmod_mat(d + 1, width, [int(row[i]) for row in rows for i in range(width)], PRIME).rank() > d:
        return None
    x, polys = context.gen(twin), [part.numerator() for part in parts]
    columns = [
        coefficients(sum((p * q ** (i * j) for i, p in enumerate(polys)), q * 0) * x**j, twin)
        for j in range(d + 1)
    ]
    height = max(1, *map(len, columns))
    for weights in dependencies([column + [q * 0] * (height - len(column)) for column in columns], q**0)[-1:]:
        return Factored.of(
            context, 1, [(sum((w * x**j for j, w in enumerate(weights)), q * 0), 1)]
        ).factorized()
    return None


def _image(value: Factored, twin: int) -> nmod_poly:
    def of(poly: fmpz_mpoly) -> nmod_poly:
        return nmod_poly([residue(c) for c in coefficients(poly, twin)], PRIME)

    return prod(
        (of(poly) ** e for poly, e in value.factors),
        start=nmod_poly([value.constant.numerator % PRIME], PRIME),
    )
