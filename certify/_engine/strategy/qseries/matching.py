"""Values of a theorem's variables at which one of its q-series is contiguous to a given one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice

from certify._checker import Rejected
from certify._checker.algebra import Rational, base_power, constant_term, in_lowest_terms, split_base
from certify._checker.door import QSeries, Regularize, Room, Statement
from certify._engine.strategy.bases import likely_base, named_base
from certify._engine.strategy.qseries.basis import series_of
from certify._engine.strategy.qseries.binomials import Binomial, Parameters, parameters, split, square_root
from certify._language.syntax import Claim

MAX_ZEROS = 2
MAX_VISITS = 3_000

Values = dict[str, Rational]
Residue = Counter[tuple[Rational, int]]
"""The exponents of the factors 1 - v K^d that are not yet accounted for."""


@dataclass(frozen=True)
class Shape:
    """One series of a lemma, in the lemma's own ring, with some of its variables 0."""

    lemma: Claim
    base: str
    zeros: tuple[str, ...]
    own: Parameters
    count: int
    """Of the lemma's series."""


@cache
def shapes_of(lemma: Claim) -> list[Shape]:
    base, found = named_base(lemma) or likely_base(lemma), list[Shape]()
    if base is None or any(variable.domain == "integer" for variable in lemma.variables):
        return []
    try:
        statement = Statement.of(lemma, "#k", "#t", Room(base=base))
        (goal,) = Regularize((), {}).premises(statement)
    except Rejected:
        return []
    symbols = statement.symbols
    every = series_of(term.form for term in goal.terms)
    others = sorted(symbols.continuous - {symbols.base})
    for zeros in (each for count in range(MAX_ZEROS + 1) for each in combinations(others, count)):
        for series in every:
            with suppress(Rejected):
                for x in zeros:
                    series = QSeries(*(part.substitute(x, symbols.ring.zero) for part in series))
                own = parameters(series) if all(series) else None
                if own and all(_is_monomial(x) for x in (own.rate, *(each.v for each in own.factors))):
                    found.append(Shape(lemma, base, tuple(symbols.names[x] for x in zeros), own, len(every)))
    return found


def _is_monomial(value: Rational) -> bool:
    return all(poly.is_generator for poly in value.factors) and value.variables() <= value.symbols.continuous


def matches(shape: Shape, target: Parameters) -> list[tuple[int, Values]]:
    """With the number of factors by which the two ratios differ. A variable that is not fixed is left out."""
    symbols, own = target.rate.symbols, shape.own
    if bool(own.order) != bool(target.order) or (own.order and target.order % own.order):
        return []
    degrees = {factor.d // d for factor in target.factors for d in (1, 2) if factor.d % d == 0}
    found: dict[object, tuple[int, Values]] = {}
    for m in [target.order // own.order] if own.order else sorted(degrees | {1, 2}):
        values = dict.fromkeys(shape.zeros, Rational.of(symbols, 0)) | {shape.base: base_power(symbols, m)}
        search = _Search(own, target, m)
        visits = search.visits(values, _with(Residue(), target.factors, 1), own.factors)
        for distance, each in filter(None, islice(visits, MAX_VISITS)):
            # Permutations of a symmetric theorem's variables give nothing new.
            found.setdefault((m, frozenset(Counter(each.values()).items()), distance), (distance, each))
    return sorted(found.values(), key=lambda match: match[0])


def _with(residue: Residue, factors: Iterable[Binomial], sign: int) -> Residue:
    result = residue.copy()
    for v, d, e in (part for factor in factors for part in split(factor)):
        result[v, d] += sign * e
        if not result[v, d]:
            del result[v, d]
    return result


@cache
def _ladder(v: Rational, d: int) -> object:
    """Equal for the factors that are shifts of each other."""
    u, form = split_base(v)
    return u, form - constant_term(form), int(constant_term(form)) % d, d


def _unknowns(monomial: Rational, values: Values) -> dict[str, int]:
    names = monomial.symbols.names
    exponents = {names[poly.LM.index(1)]: e for poly, e in monomial.factors.items()}
    return {name: e for name, e in exponents.items() if name not in values}


def _known_part(monomial: Rational, values: Mapping[str, Rational]) -> Rational:
    result = Rational.of(next(iter(values.values())).symbols, monomial.constant)
    for poly, e in monomial.factors.items():
        result *= values.get(monomial.symbols.names[poly.LM.index(1)], result**0) ** e
    return result


def _solutions(monomial: Rational, value: Rational, values: Values) -> list[Values]:
    ((name, e),) = _unknowns(monomial, values).items()
    x = in_lowest_terms(value / _known_part(monomial, values)) ** (1 if e > 0 else -1)
    root = square_root(x) if abs(e) == 2 else None
    return [values | {name: each} for each in ([x] if abs(e) == 1 else [root, -root] if root else [])]


@dataclass(frozen=True)
class _Search:
    own: Parameters
    target: Parameters
    m: int
    """The lemma's base is q^m."""

    def visits(
        self, values: Values, residue: Residue, left: tuple[Binomial, ...]
    ) -> Iterator[tuple[int, Values] | None]:
        """Each factor with one unknown takes one of the residue's, and those with none join the residue."""
        yield None
        known = [factor for factor in left if not _unknowns(factor.v, values)]
        left = tuple(factor for factor in left if factor not in known)
        images = (Binomial(in_lowest_terms(_known_part(v, values)), d * self.m, e) for v, d, e in known)
        residue, ladders = _with(residue, images, -1), Counter[object]()
        for (v, d), e in residue.items():
            ladders[_ladder(v, d)] += e * d
        if sum(map(abs, ladders.values())) > sum(abs(e) * d * self.m for _, d, e in left):
            return
        rate, ready = self.own.rate, [factor for factor in left if len(_unknowns(factor.v, values)) == 1]
        if ready:
            name = min(_unknowns(ready[0].v, values))
            options = [
                solution
                for v, d, e in ready
                if name in _unknowns(v, values)
                for (w, degree), count in residue.items()
                if count * e > 0 and (power := d * self.m) % degree == 0
                for solution in _solutions(v, w ** (power // degree), values)
            ]
            for _, solution in {each[name]: each for each in options}.items():
                yield from self.visits(solution, residue, left)
        elif len(_unknowns(rate, values)) == 1:
            for solution in _solutions(rate, self.target.rate, values):
                yield from self.visits(solution, residue, left)
        elif not left and not _unknowns(rate, values):
            u, gap = split_base(self.target.rate / _known_part(rate, values))
            if u == u**0 and gap.is_ground and self._has_the_same_poles(residue):
                yield sum(map(abs, residue.values())) + abs(int(constant_term(gap))), values

    def _has_the_same_poles(self, residue: Residue) -> bool:
        """Factors that cancel up to shifts are a rational function. Only the target may have more zeros."""
        own, net = _with(Residue(), self.target.factors, 1), Counter[object]()
        for (v, d), e in own.items():
            net[_ladder(v, d)] += e
        degrees = _degrees(own)
        return all(net[key] or 0 <= e <= max(degrees[key], 0) for key, e in _degrees(residue).items())


def _degrees(residue: Residue) -> Counter[object]:
    result = Counter[object]()
    for (v, d), e in residue.items():
        result[_ladder(v, d)] += e * (int(constant_term(split_base(v)[1])) // d)
    return result
