"""The combinations of several expressions in which every sum telescopes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from operator import mul

from flint import fmpz_mpoly

from certify._checker.algebra import Rational
from certify._checker.door import Domain, Form
from certify._engine.algebra import Factored, remainders, telescopers, total
from certify._engine.algebra.factored import common_factors
from certify._engine.algebra.nullspace import dependencies
from certify._engine.offers import offer
from certify._engine.strategy.bridge import context_of, to_factored, to_rational
from certify._engine.strategy.groups import Group
from certify._engine.variety import Variety
from certify._language.syntax import Add, Expr, Mul, Name, Variable
from certify._records import record

from .cases import Case, with_sums
from .setting import Setting
from .smaller import smallest_multiple


@record
class Block:
    """Expression j holds multipliers[j] times one term. A term that is summed has `ratio` in the index."""

    ratio: Factored | None
    multipliers: tuple[Factored, ...]


class Marked:
    """Expressions in one statement, each times a variable of its own, by which its terms are told apart."""

    def __init__(self, setting: Setting, exprs: Sequence[Expr]) -> None:
        names = [f"#{j}" for j in range(len(exprs))]  # No user can write these.
        markers = tuple(Variable(name, "complex") for name in names)
        terms = tuple(Mul((Name(name), expr)) for name, expr in zip(names, exprs, strict=True))
        self.statement = replace(setting, variables=setting.variables + markers).statement(Add(terms))
        self.markers = [self.statement.symbols.positions[name] for name in names]
        self.cases = with_sums(self.statement)

    def shares(self, case: Case, ratios: Sequence[Rational]) -> tuple[Factored, ...]:
        """What each expression contributes to the sum of the ratios, in the statement's own variables."""
        ring, shares = case.goal.symbols.ring, []
        for marker in self.markers:
            own = [case.restored(Form(ratio)).rational for ratio in ratios]
            for other in self.markers:
                own = [ratio.substitute(other, ring(int(other == marker))) for ratio in own]
            shares.append(total([to_factored(ratio).tidied() for ratio in own]))
        return tuple(shares)

    def block(self, case: Case, group: Group) -> Block:
        term = replace(group, term=case.restored(group.term))
        return Block(term.ratio(case.goal.symbols.index), self.shares(case, group.ratios))


def relations(domain: Domain, blocks: Sequence[Block], width: int) -> list[list[Rational]]:
    """A basis, modulo the assumed equations. Each ties one expression to the independent ones before it."""
    symbols, variety = domain.symbols, Variety.of(domain)
    k, context = symbols.index, context_of(symbols)
    if len(blocks) == 1 and blocks[0].ratio is not None and variety is None:
        found = telescopers(blocks[0].ratio, blocks[0].multipliers, k)
        for each in found:
            summands = map(mul, each.coefficients[::-1], blocks[0].multipliers[::-1])
            for summand in islice((term for term in summands if not term.is_zero), 1):
                offer(each.certificate, summand)
        return [[to_rational(symbols, c) for c in each.coefficients] for each in found]
    rows: list[Sequence[Factored]] = []
    for block in blocks:
        if block.ratio is None:
            rows.append(block.multipliers)
        else:
            rows += zip(*remainders(block.ratio, block.multipliers, k).vectors, strict=True)
    matrix = [_cleared(row) for row in rows if not all(entry.is_zero for entry in row)]
    if variety is None or not matrix:
        basis = _kernel(matrix, range(width), context.constant(1))
    else:
        basis = [smallest_multiple(variety, vector) for vector in _kernel_on(variety, matrix)]
    padded = [[*vector, *[context.constant(0)] * (width - len(vector))] for vector in basis]
    return [
        [to_rational(symbols, Factored.of(context, 1, [(c, 1)]).tidied()) for c in each] for each in padded
    ]


def _cleared(row: Sequence[Factored]) -> list[fmpz_mpoly]:
    """A multiple of the row, which is not all zero, with polynomial entries."""
    present = [entry for entry in row if not entry.is_zero]
    scale = Factored.of(row[0].context, 1, [(poly, -e) for poly, e in common_factors(present)])
    for entry in present:
        scale *= (entry.constant * scale.constant).denominator
    return [(entry * scale).numerator() for entry in row]


def _kernel(
    rows: Sequence[Sequence[fmpz_mpoly]], columns: Sequence[int], one: fmpz_mpoly
) -> list[list[fmpz_mpoly]]:
    return dependencies([[row[j] for row in rows] or [one * 0] for j in columns], one)


def _kernel_on(variety: Variety, matrix: list[list[fmpz_mpoly]]) -> list[list[fmpz_mpoly]]:
    """A point of the variety tells which minors do not vanish on it. Cramer's rule does the rest."""
    context, width = matrix[0][0].context(), len(matrix[0])
    point = max(variety.points(4), key=lambda point: len(variety.pivots(matrix, point)))
    pivots, basis = variety.pivots(matrix, point), []
    for column in (j for j in range(width) if j not in pivots):
        earlier = [j for j in pivots if j < column]
        rows = variety.pivots([[row[j] for row in matrix] for j in earlier], point) if earlier else []
        (vector,) = _kernel([matrix[i] for i in rows], [*earlier, column], context.constant(1))
        entries = dict(zip([*earlier, column], vector, strict=True))
        basis.append([entries.get(j, context.constant(0)) for j in range(width)])
    return basis
