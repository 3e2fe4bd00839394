"""The combinations of q-sums, or of q-series, that telescope."""

from __future__ import annotations

from collections.abc import Sequence

from certify._checker.algebra import Rational
from certify._checker.door import QSERIES, Scope, Translator
from certify._engine.algebra import Factored, common_scale
from certify._engine.algebra.basic import Base, basic_telescoper
from certify._engine.derive import statement_of
from certify._engine.discover.analytic.identities import is_analytic
from certify._engine.discover.cases import dimension
from certify._engine.discover.relate import Marked
from certify._engine.discover.setting import Setting
from certify._engine.strategy.basic import Shifts
from certify._engine.strategy.groups import groups_of
from certify._engine.strategy.qseries.basis import Basis, dependency
from certify._engine.strategy.qseries.relations import plain, tidy
from certify._engine.strategy.search import prove_task
from certify._engine.strategy.steps import Search
from certify._language import expand
from certify._language.syntax import Add, Expr

Vector = list[Factored]


def weights_of(setting: Setting, exprs: Sequence[Expr]) -> list[Rational] | None:
    """With which no sum is left in their combination. The last is not 0."""
    if not any(is_analytic(setting, expr) for expr in exprs):
        marked = Marked(setting, exprs)
        if any(term.limits for case in marked.cases for term in case.goal.terms):
            return _of_sums(marked)
    statement = statement_of(setting.claim(Add(tuple(exprs))), is_sealed=True)
    scope, basis = (
        Scope(statement.values, statement.domain),
        Basis(Search(prove_task, None), statement.domain),
    )
    translated = (Translator().value(expand(expr, setting.scope), scope) for expr in exprs)
    vectors = [basis.reduced([term.form for term in terms]) for terms in translated]
    series = [[form for form in vector if form.table(QSERIES)] for vector in vectors]
    if any(series) and not series[-1]:
        return [scope.rational(int(j == len(exprs))) for j in range(1, len(exprs) + 1)]
    found = dependency(statement.domain, series if any(series) else vectors)
    return list(found) if found and found[-1] else None


def _of_sums(marked: Marked) -> list[Rational] | None:
    symbols, count = marked.statement.symbols, len(marked.markers)
    shifts, one = Shifts(symbols), plain(Rational.of(symbols, 1))
    vectors = [[one * int(i == j) for i in range(count)] for j in range(count)]
    widest = max(dimension(case.goal.domain) for case in marked.cases)
    for case in (each for each in marked.cases if dimension(each.goal.domain) == widest):
        for block in (marked.block(case, group) for group in groups_of(case.goal)):
            assert block.ratio is not None
            shares = [*map(shifts.plain, block.multipliers)]
            vectors = _summable(shifts.base, shifts.plain(block.ratio), shares, vectors, symbols.index)
    if not vectors or vectors[-1][-1].is_zero:
        return None
    scale = common_scale([each for each in vectors[-1] if not each.is_zero])
    return [tidy(symbols, each * scale) for each in vectors[-1]]


def _summable(base: Base, ratio: Factored, shares: Vector, vectors: list[Vector], k: int) -> list[Vector]:
    """A basis of those combinations of the vectors by which the shares telescope. It stays triangular."""
    found: list[Vector] = []
    independent: list[tuple[Vector, Factored]] = []
    for vector in vectors:
        if (summand := _dot(vector, shares)).is_zero:
            found.append(vector)
        elif telescoper := basic_telescoper(base, ratio, [*(r for _, r in independent), summand], k):
            columns = zip(*(each for each, _ in independent), vector, strict=True)
            found.append([_dot(telescoper.coefficients, column) for column in columns])
        else:
            independent.append((vector, summand))
    return found


def _dot(one: Sequence[Factored], other: Sequence[Factored]) -> Factored:
    return Factored.total([a * b for a, b in zip(one, other, strict=True)]).factorized()
