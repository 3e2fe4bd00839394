"""Values of a lemma's variables at which one of its series is contiguous to a summand's series."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations, product

from flint import fmpq, fmpq_mat

from certify._checker import Rejected
from certify._checker.algebra import QQ, Number, Poly, Rational, constant_term, floor, slope, total_degree
from certify._checker.door import Room, Scope, Statement, Translator
from certify._engine.strategy.citable import Known
from certify._engine.strategy.outlines import Outline, outline_of
from certify._engine.strategy.series.summands import Summand, summands, without_shifts
from certify._language.syntax import Claim, Expr, Hyper, Infinity, Name, Pow, Sum, number, walk
from certify._records import record

MAX_CANCELLED = 2
MAX_OFFSET = 2

Row = tuple[Number, ...]
"""The coefficients of a parameter in the lemma's variables, and then its constant."""
Values = tuple[tuple[str, Rational], ...]


@record
class Shape:
    """A series whose parameters are linear, and whose argument is c z^m for a further variable z."""

    known: Known
    count: int
    """Of the lemma's series."""
    names: tuple[str, ...]
    """Of the variables in the parameters."""
    above: tuple[Row, ...]
    below: tuple[Row, ...]
    basis: tuple[int, ...]
    """Among all the rows, some that determine the variables."""
    inverse: tuple[Row, ...]
    argument: tuple[Number, str, int]


@cache
def shapes_of(known: Known) -> list[Shape]:
    whole = outline_of(known, outline)
    return [shape for each in whole.series if (shape := _shape(known, whole, *each))]


def outline(lemma: Claim) -> Outline:
    """Each series has three groups: its upper parameters, its lower ones, and its argument."""
    statement, found = Statement.of(lemma, "#k", "#t", Room(("#i",))), []
    for node in series_of(lemma):
        with suppress(Rejected, KeyError):  # A KeyError is the index of an enclosing sum.
            for above, below, z in _parameters(statement, node):
                found.append([*([Rational.of(z.symbols, u) for u in side] for side in (above, below)), [z]])
    return Outline([each.name for each in lemma.variables], None, len(series_of(lemma)), found)


def series_of(lemma: Claim) -> list[Expr]:
    nodes = (node for side in (lemma.lhs, lemma.rhs) for node in walk(side))
    return [n for n in nodes if isinstance(n, Hyper) or (isinstance(n, Sum) and isinstance(n.hi, Infinity))]


def _parameters(statement: Statement, node: Expr) -> list[tuple[list[Poly], list[Poly], Rational]]:
    """The upper ones, the lower ones with the 1 of the factorial, and the argument."""
    scope = Scope(statement.values, statement.domain)
    if not isinstance(node, Hyper):
        found = summands(scope.domain, Translator().value(node, scope))
        return [(*without_shifts(*each.parameters)[:2], each.rate) for each in found]
    sides = ([Translator().polynomial(each, scope) for each in side] for side in (node.upper, node.lower))
    above, below, _ = without_shifts(*sides)
    return [(above, [*below, scope.symbols.ring.one], Translator().rational(node.argument, scope))]


def _shape(known: Known, whole: Outline, *groups: Sequence[Rational]) -> Shape | None:
    above, below = ([u.numerator() for u in group] for group in groups[:2])
    symbols = (z := groups[2][0]).symbols
    powers = [(symbols.names[symbols.ring.index(p)], e) for p, e in z.factors.items() if p.is_generator]
    name, exponent = next(iter(powers), ("", 0))
    names = tuple(each for each in whole.names if each != name)
    if (
        len(z.factors) > len(powers[:1])
        or exponent < 0
        or not below
        or max(map(total_degree, above + below)) > 1
    ):
        return None
    rows = [(*(slope(p, symbols.positions[x]) for x in names), constant_term(p)) for p in above + below]
    slopes = [[fmpq(*c.as_integer_ratio()) for c in row[:-1]] for row in rows]
    echelon, rank = fmpq_mat(slopes).transpose().rref()
    if rank < len(names):
        return None
    basis = tuple(next(j for j, c in enumerate(row) if c) for row in echelon.tolist())
    inverted = fmpq_mat([slopes[j] for j in basis]).inv().tolist() if names else []
    inverse = [[QQ(int(c.p), int(c.q)) for c in row] for row in inverted]
    upper, lower = tuple(rows[: len(above)]), tuple(rows[len(above) :])
    return Shape(
        known, whole.size, names, upper, lower, basis, (*map(tuple, inverse),), (z.constant, name, exponent)
    )


def families(shape: Shape, summand: Summand) -> Iterator[Iterator[Values]]:
    """For each way to pair off the parameters, the instances that differ by small integers, nearest first."""
    above, below, cancelled = without_shifts(*summand.parameters)
    missing = len(shape.above) - len(above)
    if not 0 <= missing <= MAX_CANCELLED or len(shape.below) - len(below) != missing:
        return
    if (argument := _argument(shape, summand)) is None:
        return
    one, seen = summand.domain.symbols.ring.one, set[tuple[Poly, ...]]()
    halves = [(u + j) / 2 for u in above for j in (0, 1)] if missing == 1 else []  # Of a well-poised series.
    for extra in combinations_with_replacement(dict.fromkeys([*cancelled, one, *halves]), missing):
        upper, lower = [*above, *extra], [*below, *extra]
        count = sum(place < len(upper) for place in shape.basis)
        for first, second in product(
            permutations(upper, count), permutations(lower, len(shape.basis) - count)
        ):
            if (key := tuple(map(_class_of, (*first, *second)))) not in seen and _fits(
                shape, _variables(shape, (*first, *second)), upper, lower, _moving_part if key else _class_of
            ):
                seen.add(key)
                yield _instances(shape, (*first, *second), upper, lower, argument)


def _instances(
    shape: Shape, chosen: Sequence[Poly], upper: list[Poly], lower: list[Poly], argument: Values
) -> Iterator[Values]:
    for offset in _offsets(len(chosen)):
        values = _variables(shape, [u + n for u, n in zip(chosen, offset, strict=True)])
        if _fits(shape, values, upper, lower, _class_of):
            symbols = argument[0][1].symbols
            own = [(name, Rational.of(symbols, x)) for name, x in zip(shape.names, values, strict=True)]
            yield (*own, *(pair for pair in argument if pair[0]))


@cache
def _offsets(count: int) -> list[tuple[int, ...]]:
    every = product((0, 1, -1, 2, -2), repeat=count)
    return sorted((each for each in every if _size(each) <= MAX_OFFSET), key=_size)


def _size(offset: tuple[int, ...]) -> int:
    return sum(map(abs, offset))


def _variables(shape: Shape, chosen: Sequence[Poly]) -> list[Poly]:
    rows = shape.above + shape.below
    sides = [u - rows[place][-1] for u, place in zip(chosen, shape.basis, strict=True)]
    return [sum(side * c for side, c in zip(sides, row, strict=True)) for row in shape.inverse]


def _fits(
    shape: Shape, values: list[Poly], upper: list[Poly], lower: list[Poly], seen_as: Callable[[Poly], Poly]
) -> bool:
    zero = lower[0].ring.zero
    for rows, wanted in (shape.below, lower), (shape.above, upper):
        own = (sum((x * c for x, c in zip(values, row, strict=False) if c), zero) + row[-1] for row in rows)
        if Counter(map(seen_as, own)) != Counter(map(seen_as, wanted)):
            return False
    return True


def _class_of(u: Poly) -> Poly:
    return u - floor(constant_term(u))


def _moving_part(u: Poly) -> Poly:
    return u - constant_term(u)


def _argument(shape: Shape, summand: Summand) -> Values | None:
    """With an empty name if the argument is a number."""
    constant, name, exponent = shape.argument
    z = (summand.rate / Rational.of(summand.rate.symbols, constant)).factorized()
    if exponent > 1:
        whole = Rational(z.symbols, QQ(1), {p: e // exponent for p, e in z.factors.items() if e // exponent})
        root = Pow(Name("x"), number(Fraction(1, exponent)))
        try:
            z = whole * Translator().rational(root, Scope({"x": z / whole**exponent}, summand.domain))
        except Rejected:
            return None
    return ((name, z),) if exponent or not z - z**0 else None
