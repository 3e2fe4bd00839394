"""Linear dependencies among vectors of polynomials."""

from collections.abc import Sequence

from flint import nmod_mat

from .modular import PRIME, pivot_columns, residue
from .ring import Element, cofactors, primitive

Vector = list[Element]


def dependencies(columns: Sequence[Vector], one: Element, verified: bool = True) -> list[Vector]:
    """A basis of the w with sum_j w_j columns[j] = 0, each with no common factor.

    There is one for each column that depends on earlier ones. It involves that column and earlier
    independent ones only. Unless `verified`, very bad luck can give a larger space.
    """
    rows = [list(row) for row in zip(*columns, strict=True) if not all(entry.is_zero() for entry in row)]
    rows.sort(key=_size)
    chosen = _independent_rows(rows)
    if len(chosen) == len(columns):
        return []
    basis = kernel([rows[index] for index in chosen], len(columns), one)
    others = [row for index, row in enumerate(rows) if index not in chosen]
    if not verified or all(_dot(row, vector).is_zero() for row in others for vector in basis):
        return basis
    return kernel(rows, len(columns), one)


def _independent_rows(rows: list[Vector]) -> list[int]:
    """The first rows that are independent modulo a prime; barring bad luck they span all."""
    if len(rows) <= 1:
        return list(range(len(rows)))
    matrix = nmod_mat([[residue(entry) for entry in row] for row in rows], PRIME)
    return pivot_columns(*matrix.transpose().rref())


def kernel(rows: list[Vector], width: int, one: Element) -> list[Vector]:
    """Gaussian elimination with primitive rows.

    The minors of these systems have large common factors, which Bareiss's method would carry to the end.
    """
    rows = [primitive(row)[1] for row in rows]
    pivots: list[tuple[int, Vector]] = []
    basis = []
    for column in range(width):
        active = [row for row in rows if not row[column].is_zero()]
        if not active:
            basis.append(_back_substitute(pivots, column, width, one))
            continue
        pivot = min(active, key=lambda row: (len(row[column]), _size(row)))
        pivots.append((column, pivot))
        rows = [_eliminate(row, pivot, column) for row in rows if row is not pivot]
    return basis


def _eliminate(row: Vector, pivot: Vector, column: int) -> Vector:
    if row[column].is_zero():
        return row
    scale, multiple = cofactors(pivot[column], row[column])
    rest = [a * scale - b * multiple for a, b in zip(row[column + 1 :], pivot[column + 1 :], strict=True)]
    return primitive([scale * 0] * (column + 1) + rest)[1]


def _back_substitute(pivots: list[tuple[int, Vector]], free: int, width: int, one: Element) -> Vector:
    vector = [one * 0] * width
    vector[free] = one
    for column, row in reversed(pivots):
        scale, value = cofactors(row[column], -_dot(row, vector))
        if not scale.is_one():
            vector = [entry * scale for entry in vector]
        vector[column] = value
    return vector


def _dot(row: Vector, vector: Vector) -> Element:
    return sum((a * b for a, b in zip(row, vector, strict=True)), row[0] * 0)


def _size(row: Vector) -> int:
    return sum(map(len, row))
