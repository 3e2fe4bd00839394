"""The null vector of a matrix of polynomials, by evaluation and interpolation modulo primes.

Its minors, and whatever elimination meets, can be far larger than the vector, whose size sets the cost here.
The variables are freed one at a time, as in Zippel's method (1979). The vector so far shows which monomials
in the earlier ones occur, and fixes the scale of the solution on each line along the next.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count, islice
from math import prod
from random import Random

from flint import fmpz, fmpz_mat, fmpz_mpoly, nmod_mat, nmod_poly

from .clock import check_time
from .modular import annihilates, diagonalize

MAX_LINES = 2_000
MAX_PRIMES = 60
MAX_TERMS = 200_000
MAX_TABLE = 20_000_000
"""Of the coefficients that are evaluated together, zeros included."""
_LINES_AT_ONCE = 100
_MIXTURES = 5

Monomial = tuple[int, ...]
Image = dict[Monomial, int]
"""A polynomial modulo a prime, in the variables that are free so far."""


def interpolated_null_vector(rows: Sequence[Sequence[fmpz_mpoly]]) -> list[fmpz_mpoly] | None:
    """For r independent rows of length r + 1, where the last entry of the vector is not 0.

    None if it is too large, or after very bad luck.
    """
    if sum(len(entry) for row in rows for entry in row) > MAX_TERMS:
        return None
    context, random = rows[0][0].context(), Random(0)
    tops = [max(column) for column in zip(*(entry.degrees() for row in rows for entry in row), strict=True)]
    order = sorted((v for v, top in enumerate(tops) if top > 0), key=tops.__getitem__)
    entries = [
        {tuple(int(monomial[v]) for v in order): int(c) for monomial, c in entry.terms()}
        for row in rows
        for entry in row
    ]
    if len({m[:-1] for p in entries for m in p}) * len(entries) * max(tops) > MAX_TABLE:
        return None
    known: list[Image] = [{} for _ in rows[0]]
    modulus = 1
    for prime in islice(_primes(), MAX_PRIMES):
        try:
            if (images := _image(entries, len(rows), len(order), prime, random)) is None:
                return None
        except ZeroDivisionError:
            continue
        scale, inverse = pow(images[-1][max(images[-1])], -1, prime), pow(modulus, -1, prime)
        for old, new in zip(known, images, strict=True):
            for monomial in sorted(old.keys() | new.keys()):
                value = old.get(monomial, 0)
                old[monomial] = value + (new.get(monomial, 0) * scale - value) * inverse % prime * modulus
        modulus *= prime
        scale, half = _denominator(known, modulus, random), modulus // 2
        places = [order.index(v) if v in order else -1 for v in range(len(tops))]
        vector = [
            context.from_dict(
                {tuple((*m, 0)[i] for i in places): (c * scale + half) % modulus - half for m, c in p.items()}
            )
            for p in known
        ]
        if scale % modulus and annihilates(rows, vector):
            return vector
    return None


def _primes() -> Iterator[int]:
    return (n for n in count(2**62 - 1, -2) if fmpz(n).is_prime())


def _denominator(images: list[Image], modulus: int, random: Random) -> int:
    """That of all the fractions, if the modulus is a little larger than their numerators."""
    values = [c for image in images for c in image.values()]
    mixtures = [sum(c * random.getrandbits(3) for c in values) % modulus for _ in range(_MIXTURES)]
    lattice = [
        [1, *mixtures],
        *([0] * i + [modulus] + [0] * (_MIXTURES - i) for i in range(1, _MIXTURES + 1)),
    ]
    return int(fmpz_mat(lattice).lll()[0, 0])


def _image(entries: list[Image], height: int, free: int, prime: int, random: Random) -> list[Image] | None:
    """The vector modulo the prime, up to a constant."""
    if not free:
        return [*({} for _ in range(height)), {(): 1}]  # Any scale will do on the first line.
    fixed = random.randrange(prime)
    if (earlier := _image([_at(p, fixed, prime) for p in entries], height, free - 1, prime, random)) is None:
        return None
    support = sorted({monomial for image in earlier for monomial in image})
    if len(support) > MAX_LINES:
        return None
    point = [random.randrange(prime) for _ in range(free - 1)]
    table = nmod_mat(list(islice(_values(support, point, prime), len(support))), prime)
    scales = table * nmod_mat([[earlier[-1].get(monomial, 0)] for monomial in support], prime)
    solutions = []
    for scale, line in zip(scales.entries(), _lines(entries, point, prime), strict=False):
        check_time()
        vector = _on_a_line([line[i : i + height + 1] for i in range(0, len(line), height + 1)])
        factor = scale / vector[-1](fixed)
        solutions.append([(entry * factor).coeffs() for entry in vector])
    lengths = [max(map(len, column)) for column in zip(*solutions, strict=True)]
    sides = [
        [c for own, length in zip(vector, lengths, strict=True) for c in own + [0] * (length - len(own))]
        for vector in solutions
    ]
    columns = iter(table.solve(nmod_mat(sides, prime)).transpose().tolist())
    return [
        {(*m, e): int(c) for e in range(length) for m, c in zip(support, next(columns), strict=True) if c}
        for length in lengths
    ]


def _at(image: Image, value: int, prime: int) -> Image:
    """With this value for the last variable."""
    powers = [pow(value, e, prime) for e in range(max((monomial[-1] for monomial in image), default=0) + 1)]
    result: Image = {}
    for monomial, c in image.items():
        result[monomial[:-1]] = result.get(monomial[:-1], 0) + c * powers[monomial[-1]]
    return {monomial: c % prime for monomial, c in result.items()}


def _values(monomials: Sequence[Monomial], point: list[int], prime: int) -> Iterator[list[int]]:
    """Of the monomials, at the powers of the point."""
    values = first = [prod(map(pow, point, m, [prime] * len(m))) % prime for m in monomials]
    while True:
        yield values
        values = [a * b % prime for a, b in zip(values, first, strict=True)]


def _lines(entries: list[Image], point: list[int], prime: int) -> Iterator[list[nmod_poly]]:
    """The entries as polynomials in the last variable, with the others at the powers of the point."""
    monomials = sorted({monomial[:-1] for image in entries for monomial in image})
    places, starts = {monomial: i for i, monomial in enumerate(monomials)}, [0]
    for image in entries:
        starts.append(starts[-1] + max((monomial[-1] + 1 for monomial in image), default=0))
    coefficients = nmod_mat(len(monomials), starts[-1], prime)
    for start, image in zip(starts, entries, strict=False):
        for monomial, c in image.items():
            coefficients[places[monomial[:-1]], start + monomial[-1]] = c
    values = _values(monomials, point, prime)
    for batch in count(1):
        table = nmod_mat(list(islice(values, min(batch**2, _LINES_AT_ONCE))), prime)
        for row in (table * coefficients).tolist():
            yield [nmod_poly(row[a:b], prime) for a, b in zip(starts, starts[1:], strict=False)]


def _on_a_line(rows: list[list[nmod_poly]]) -> list[nmod_poly]:
    """The null vector with no common factor. Raises ZeroDivisionError if its last entry is 0."""
    determinant, rest = diagonalize(rows)
    vector = [*(entry for (entry,) in rest), -determinant]
    common = reduce(nmod_poly.gcd, vector)
    return [entry // common for entry in vector]
