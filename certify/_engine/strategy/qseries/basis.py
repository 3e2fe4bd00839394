"""A basis for the q-series of some forms, and the forms as vectors over it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from certify._checker import Rejected
from certify._checker.algebra import Rational, as_integer, split_base
from certify._checker.door import QSERIES, Contiguous, Domain, Form, Goal, Obstacle, QSeries, classes
from certify._engine.algebra import Factored
from certify._engine.algebra.telescoping import common_scale
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.qseries.relations import gauge, plain, relation, tidy
from certify._engine.strategy.steps import Link, Search

MAX_START = 6


def series_of(forms: Iterable[Form]) -> list[QSeries]:
    return list(dict.fromkeys(series for form in forms for series in form.table(QSERIES)))


def factor(series: QSeries, e: int = 1) -> Form:
    return Form.of(series.weight**0, [(QSERIES, series, e)])


class Basis:
    """Each series that it meets is a combination of earlier ones, or joins them."""

    def __init__(self, search: Search, domain: Domain, members: Iterable[QSeries] = ()) -> None:
        self.search, self.domain = search, domain
        self.members = list(members)
        self.rules: dict[QSeries, Contiguous] = {}
        self._values: dict[QSeries, list[Form]] = {}
        self.obstacles: list[Obstacle] = []
        """What stood in the way of relations that exist."""

    def reduced(self, forms: Sequence[Form]) -> list[Form]:
        for series in series_of(forms):
            if series not in self.members and series not in self.rules:
                self._meet(series)
            if series in self.rules:
                value = self._values[series]
                while any(series in form.table(QSERIES) for form in forms):
                    forms = [
                        form * factor(series, -1) * other if series in form.table(QSERIES) else form
                        for form in forms
                        for other in (value if series in form.table(QSERIES) else [form])
                    ]
        return collected(self.domain, forms)

    def _meet(self, series: QSeries) -> None:
        symbols = self.domain.symbols
        others = [each for each in self.members if gauge(symbols, each.ratio, series.ratio) is not None]
        first, obstacles = _length(series), []
        for start in range(first, first + MAX_START):
            self.search.check_time()
            try:
                if (rule := relation(series, [] if first else others, start)) is None:
                    break
                self._values[series] = [term.form for term in rule.value(self.domain)]
            except Obstacle as obstacle:
                obstacles.append(obstacle)
            except (Rejected, ZeroDivisionError):
                continue
            else:
                self.rules[series] = rule
                return
        self.obstacles += obstacles[-1:]
        self.members.append(series)

    def links(self, goal: Goal) -> tuple[list[Link], Goal]:
        """The steps that leave only members in the goal."""
        links = []
        for series in series_of(term.form for term in goal.terms):
            if series in self.rules and series in series_of(term.form for term in goal.terms):
                links.append(Link(self.rules[series], goal))
                (goal,) = self.rules[series].premises(goal)
        return links, goal


def _length(series: QSeries) -> int:
    """The number of terms, where a factor 1 - q^(d (t - j)) of the ratio fixes that. Else 0."""
    symbols = series.ratio.symbols
    for poly, e in series.ratio.factors.items():
        if e > 0 and len(poly) == 2 and not sum(poly.values()):
            above, below = (Rational.of(symbols, poly.new({m: abs(c)})) for m, c in poly.items())
            u, form = split_base(above / below)
            d = 0 if u.factors else form.coeff(t := symbols.gen(symbols.parameter))
            if d and (j := as_integer(t - form / d)) is not None and j >= 0:
                return j + 1
    return 0


def collected(domain: Domain, forms: Sequence[Form]) -> list[Form]:
    """One form for each class that does not cancel."""
    forms, result = [form for form in forms if form.rational], []
    for members in classes(domain, forms):
        first = forms[min(members)]
        if len(members) == 1:
            result.append(first)
        elif not (whole := Factored.total([*map(plain, members.values())])).is_zero:
            result.append(
                first.with_rational(
                    tidy(domain.symbols, whole * plain(first.rational / members[min(members)]))
                )
            )
    return result


def dependency(domain: Domain, vectors: Sequence[Sequence[Form]]) -> tuple[Rational, ...] | None:
    """Polynomials c_j without a common factor, such that the sum of c_j times the forms of vector j is 0.

    All but the last vector must be independent. Factors are kept, as these mostly split into binomials.
    """
    owners = [j for j, vector in enumerate(vectors) for _ in vector]
    zero, rows = plain(Rational.of(domain.symbols, 0)), []
    for members in classes(domain, [form for vector in vectors for form in vector]):
        parts = [[plain(c) for i, c in members.items() if owners[i] == j] for j in range(len(vectors))]
        rows.append([Factored.total([zero, *part]) for part in parts])
    rows.sort(key=lambda row: sum(len(poly) for entry in row for poly, _ in entry.factors))
    pivots: list[list[Factored]] = []
    for j in range(len(vectors) - 1):
        if (found := next((row for row in rows if not row[j].is_zero), None)) is None:
            return None
        pivot = [entry.factorized() / found[j].factorized() for entry in found]
        pivots = [*(_less(row, pivot, j) for row in pivots), pivot]
        rows = [_less(row, pivot, j) for row in rows if row is not found]
    if any(to_rational(domain.symbols, row[-1]) for row in rows):  # Here the square of i is -1.
        return None
    weights = [*(-row[-1].factorized() for row in pivots), zero + 1]
    scale = common_scale([weight for weight in weights if not weight.is_zero])
    return tuple(tidy(domain.symbols, weight * scale) for weight in weights)


def _less(row: list[Factored], pivot: list[Factored], j: int) -> list[Factored]:
    return [a - row[j] * b for a, b in zip(row, pivot, strict=True)]
