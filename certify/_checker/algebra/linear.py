"""Linear arithmetic over the integers, decided exactly by Pugh's Omega test.

The answers depend on the set of solutions alone, never on how the constraints were written.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import gcd
from operator import neg

from certify._checker.errors import Unsupported

MAX_SPLINTERS = 10_000

Row = tuple[int, ...]
"""(a_1, ..., a_m, c) stands for the constraint a_1 x_1 + ... + a_m x_m + c >= 0."""

Region = frozenset[Row]


def opposite(row: Row) -> Row:
    return tuple(map(neg, row))


def plus(row: Row, amount: int) -> Row:
    return (*row[:-1], row[-1] + amount)


def negation(row: Row) -> Row:
    """Over the integers, not L >= 0 is -L - 1 >= 0."""
    return plus(opposite(row), -1)


@lru_cache(maxsize=50_000)
def implies(region: Region, row: Row) -> bool:
    return not satisfiable(region | {negation(row)})


def tightened(rows: Iterable[Row]) -> Region:
    """The same integer points: coefficients coprime, and only the strongest of parallel rows."""
    constants: dict[Row, int] = {}
    for row in rows:
        normal, constant = row[:-1], row[-1]
        if (divisor := gcd(*normal)) > 1:
            normal, constant = tuple([entry // divisor for entry in normal]), constant // divisor
        if (divisor or constant < 0) and constant < constants.setdefault(normal, constant):
            constants[normal] = constant
    return frozenset([(*normal, constant) for normal, constant in constants.items()])


def shadow(rows: Iterable[Row], variable: int, dark: bool = False) -> Region:
    """Eliminate a variable (Fourier-Motzkin).

    The result contains the projection of the integer points. The dark shadow is contained in it.
    """
    rows = list(rows)
    result = [row for row in rows if not row[variable]]
    uppers = [row for row in rows if row[variable] < 0]
    for lower in (row for row in rows if row[variable] > 0):
        for upper in uppers:
            a, b = lower[variable], -upper[variable]
            combined = tuple([b * x + a * y for x, y in zip(lower, upper, strict=True)])
            result.append(plus(combined, -(a - 1) * (b - 1)) if dark else combined)
    return tightened(result)


@lru_cache(maxsize=50_000)
def satisfiable(region: Region) -> bool:
    """Whether some integer point satisfies every row."""
    return _satisfiable(tightened(region))


@lru_cache(maxsize=50_000)
def _satisfiable(rows: Region) -> bool:
    """They are tightened. A variable of one sign can be taken so large that all its rows hold."""
    if not rows:
        return True
    if any(not any(row[:-1]) for row in rows):
        return False
    columns = {i: column for i, column in enumerate([*zip(*rows, strict=True)][:-1]) if any(column)}
    if loose := [i for i, column in columns.items() if min(column) >= 0 or max(column) <= 0]:
        return _satisfiable(frozenset([row for row in rows if not any(row[i] for i in loose)]))
    for row in rows:
        if opposite(row) in rows:
            return satisfiable(_on_hyperplane(rows, row))

    def cost(variable: int) -> tuple[bool, int]:
        lowers, uppers = [a for a in columns[variable] if a > 0], [-a for a in columns[variable] if a < 0]
        return max(lowers) > 1 and max(uppers) > 1, len(lowers) * len(uppers)

    variable = min(columns, key=cost)
    if not _satisfiable(shadow(rows, variable)):
        return False
    inexact, _ = cost(variable)
    if not inexact or _satisfiable(shadow(rows, variable, dark=True)):
        return True
    # A point outside the dark shadow lies close above one of the lower bounds.
    steepest = max(-row[variable] for row in rows)
    if max(row[variable] for row in rows) > MAX_SPLINTERS:
        raise Unsupported(f"the slopes of linear constraints exceed the limit of {MAX_SPLINTERS}")
    return any(
        satisfiable(_on_hyperplane(rows, plus(row, -gap)))
        for row in rows
        if row[variable] > 0
        for gap in range((steepest * row[variable] - steepest - row[variable]) // steepest + 1)
    )


def _on_hyperplane(rows: Region, equation: Row) -> Region:
    """Rows in one variable fewer that are satisfiable exactly when `rows` and `equation` = 0 are."""
    table = [list(equation), *map(list, rows)]
    first = table[0]
    while True:  # Euclid's algorithm on the columns is a change of basis of the lattice.
        pivot, *others = sorted((i for i, a in enumerate(first[:-1]) if a), key=lambda i: abs(first[i]))
        for column in others or [-1]:
            quotient = first[column] // first[pivot]
            for line in table:
                line[column] -= quotient * line[pivot]
        if not others:
            break
    if first[-1]:
        return frozenset({(0,) * (len(first) - 1) + (-1,)})
    return frozenset((*line[:pivot], 0, *line[pivot + 1 :]) for line in table[1:])
