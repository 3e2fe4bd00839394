"""The coefficients of a sum of multiple series, as finite sums."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import gcd, lcm

from certify._checker.algebra.polynomials import Poly, as_integer
from certify._checker.algebra.rational import merge
from certify._checker.errors import Unsupported
from certify._checker.terms.germs.reading import joined
from certify._checker.terms.germs.spreading import Spread
from certify._language.syntax import Add, Call, Div, Expr, Infinity, Mul, Name, Neg, Sum, number, substitute
from certify._records import record

MAX_CASES = 40

Degree = tuple[int, int]
"""(a, b) is a n + b, for an integer n >= 0. a is 0 for a single degree."""


@record
class Graded:
    """A multiple series in which each index raises the degree in one variable."""

    body: Expr
    weights: tuple[dict[str, int], ...]
    """For each variable, its indices with what they add to its degree."""
    starts: tuple[int, ...]
    """The degrees where the indices are 0, less a part that all series share."""
    steady: tuple[str, ...]
    """Indices on which no degree depends. They stay infinite sums."""


def graded(spreads: Sequence[Spread], scaled: Sequence[int], zero: Poly) -> list[Graded]:
    found = []
    for spread in map(_shifted, spreads):
        weights = tuple(
            {k: as_integer(d) or 0 for (x, k), d in spread.degrees.items() if x == z and k} for z in scaled
        )
        starts = [
            as_integer(spread.degrees.get((z, ""), zero) - spreads[0].degrees.get((z, ""), zero))
            for z in scaled
        ]
        steady = tuple(
            k for k in spread.indices if k in spread.loose - spread.tied - {i for _, i in spread.shifts}
        )
        if sorted([*steady, *(k for table in weights for k in table)]) != sorted(spread.indices) or any(
            a <= 0 for table in weights for a in table.values()
        ):
            raise Unsupported("each index of a series must raise the degree in one variable")
        if None in starts:
            raise Unsupported("the terms start with powers whose exponents do not differ by integers")
        found.append(Graded(joined(list(spread.factors)), weights, tuple(b or 0 for b in starts), steady))
    return found


def _shifted(spread: Spread) -> Spread:
    """With k + i for k, where the terms are 0 unless k >= i."""
    for k, i in spread.shifts:
        factors = tuple(
            (substitute(f, {k: Add((Name(k), Name(i)))}), divides) for f, divides in spread.factors
        )
        more = {(z, i): d for (z, name), d in spread.degrees.items() if name == k}
        spread = replace(spread, factors=factors, degrees=merge(spread.degrees, more))
    if len({k for k, _ in spread.shifts}) < len(spread.shifts):
        raise Unsupported("an index is the exponent of two sums")
    return spread


def cases(series: Sequence[Graded]) -> list[tuple[Degree, ...]]:
    """They cover all degrees that occur. Far out, each residue of the common stride is one case."""
    choices = []
    for tables, starts in zip(
        zip(*(each.weights for each in series), strict=True),
        zip(*(each.starts for each in series), strict=True),
        strict=True,
    ):
        stride = lcm(*(gcd(*table.values()) or 1 for table in tables))
        far = max(b + (not table) for table, b in zip(tables, starts, strict=True))
        if far - min(starts) + stride > MAX_CASES:
            raise Unsupported(f"the degrees fall into more than {MAX_CASES} cases")
        choices.append(
            [*((0, b) for b in range(min(starts), far)), *((stride, far + b) for b in range(stride))]
        )
    if len(found := list(product(*choices))) > MAX_CASES:
        raise Unsupported(f"the degrees fall into more than {MAX_CASES} cases")
    return found


def coefficient(series: Graded, degrees: Sequence[Degree], names: Sequence[str]) -> Iterator[Expr]:
    """Its terms of these degrees, if any. For each variable, an index of least weight is solved for."""
    body, ranges = series.body, list[tuple[str, Expr]]()
    for table, start, (a, b), name in zip(series.weights, series.starts, degrees, names, strict=True):
        unit = gcd(*table.values())
        if not table:
            if a or b != start:
                return
            continue
        if b < start or (b - start) % unit:
            return
        if (solved := next((k for k in table if table[k] == unit), None)) is None:
            raise Unsupported("no index of a series can be solved for")
        room = [*_times(a // unit, name), *([number((b - start) // unit)] if b > start else [])]
        for k in (k for k in table if k != solved):
            weight = table[k] // unit
            ranges.append(
                (k, total(room) if weight == 1 else Call("floor", (Div(total(room), number(weight)),)))
            )
            room += map(Neg, _times(weight, k))
        body = substitute(body, {solved: total(room)})
    for k, last in reversed([*ranges, *((k, Infinity(1)) for k in series.steady)]):
        body = Sum(body, k, number(0), last)
    yield body


def _times(a: int, name: str) -> list[Expr]:
    return [] if not a else [Name(name) if a == 1 else Mul((number(a), Name(name)))]


def total(terms: Sequence[Expr]) -> Expr:
    return Add(tuple(terms)) if terms[1:] else terms[0] if terms else number(0)
