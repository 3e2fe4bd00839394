"""Linear dependencies among vectors of polynomials."""

from collections.abc import Sequence

from flint import fmpz_mpoly, nmod_mat

from .clock import check_time
from .modular import PRIME, annihilates, null_vectors, pivot_columns, residue
from .ring import Element, cofactors, primitive

Vector = list[Element]

MAX_WORK = 2_000_000
"""Products of terms in one step of elimination. Beyond that, interpolation is tried."""


def dependencies(columns: Sequence[Vector], one: Element) -> list[Vector]:
    """A basis of the w with sum_j w_j columns[j] = 0, each with no common factor.

    There is one for each column that depends on earlier ones. It involves that column and earlier
    independent ones only. Which those are is seen modulo a prime, and confirmed at a second point.
    """
    rows = [list(row) for row in zip(*columns, strict=True) if not all(entry.is_zero() for entry in row)]
    rows.sort(key=_size)
    images = [[residue(entry) for entry in row] for row in rows]
    basis = []
    for image in null_vectors(nmod_mat(len(rows), len(columns), [x for row in images for x in row], PRIME)):
        used = [j for j, weight in enumerate(image) if weight]
        exact, modular = ([[row[j] for j in used] for row in table] for table in (rows, images))
        weights = dict(zip(used, null_vector(exact, modular, one), strict=True))
        basis.append([weights.get(j, one * 0) for j in range(len(columns))])
    if all(annihilates(rows, vector) for vector in basis):
        return basis
    return kernel(rows, len(columns), one)


def null_vector(rows: list[Vector], images: list[list[int]], one: Element) -> Vector:
    """The one dependency among the columns, none of which it can do without.

    It is found from the first rows whose images modulo the prime are independent.
    """
    chosen = pivot_columns(*nmod_mat(images, PRIME).transpose().rref()) if rows else []
    rows = [primitive(rows[index])[1] for index in chosen]
    width, pivots = len(rows) + 1, list[tuple[int, Vector]]()
    left, known, may_interpolate = list(range(width)), None, isinstance(one, fmpz_mpoly)
    while rows and not known:
        work, index, column = min(_steps(rows))
        if work > MAX_WORK and may_interpolate:
            from .interpolation import interpolated_null_vector

            known, may_interpolate = interpolated_null_vector([[row[j] for j in left] for row in rows]), False
            continue
        pivots.append((column, pivot := rows.pop(index)))
        left.remove(column)
        rows = [_eliminate(row, pivot, column) for row in rows]
    vector = _back_substitute(pivots, dict(zip(left, primitive(known or [one])[1], strict=True)), width)
    return vector if vector[-1].leading_coefficient() >= 0 else [-entry for entry in vector]


def _steps(rows: list[Vector]) -> list[tuple[int, int, int]]:
    """Each pivot's row and column, after the number of products of terms that it takes."""
    sizes = [[len(entry) for entry in row] for row in rows]
    totals, steps = [sum(row) for row in sizes], []
    for column, own in enumerate(zip(*sizes, strict=True)):
        beside = [total - size if size else 0 for total, size in zip(totals, own, strict=True)]
        down, across = sum(own), sum(beside)
        steps += [
            ((down - size) * beside[i] + size * (across - beside[i]), i, column)
            for i, size in enumerate(own)
            if size
        ]
    return steps


def kernel(rows: list[Vector], width: int, one: Element) -> list[Vector]:
    """As `dependencies`, by elimination from left to right, which needs no luck."""
    pivots: list[tuple[int, Vector]] = []
    basis = []
    for column in range(width):
        if active := [row for row in rows if not row[column].is_zero()]:
            pivots.append((column, pivot := min(active, key=_size)))
            rows = [_eliminate(row, pivot, column) for row in rows if row is not pivot]
        else:
            basis.append(_back_substitute(pivots, {column: one}, width))
    return basis


def _eliminate(row: Vector, pivot: Vector, column: int) -> Vector:
    """Rows stay primitive: these minors have large common factors, which Bareiss's method would keep."""
    if row[column].is_zero():
        return row
    check_time()
    scale, multiple = cofactors(pivot[column], row[column])
    pairs = enumerate(zip(row, pivot, strict=True))
    return primitive([a * 0 if j == column else a * scale - b * multiple for j, (a, b) in pairs])[1]


def _back_substitute(pivots: list[tuple[int, Vector]], known: dict[int, Element], width: int) -> Vector:
    zero = next(iter(known.values())) * 0
    vector = [known.get(j, zero) for j in range(width)]
    for column, row in reversed(pivots):
        scale, value = cofactors(row[column], -sum((a * b for a, b in zip(row, vector, strict=True)), zero))
        if not scale.is_one():
            vector = [entry * scale for entry in vector]
        vector[column] = value
    return vector


def _size(row: Vector) -> int:
    return sum(map(len, row))
