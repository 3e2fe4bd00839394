"""Values of a theorem's variables at which one of its q-series is contiguous to a given one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import field
from functools import cache, cached_property, lru_cache
from itertools import combinations, islice
from math import prod

from certify._checker import Rejected
from certify._checker.algebra import (
    Number,
    Rational,
    Symbols,
    base_power,
    constant_term,
    in_lowest_terms,
    split_base,
)
from certify._checker.door import QSeries, Regularize, Room, Statement
from certify._engine.strategy.bases import likely_base, named_base
from certify._engine.strategy.citable import Known
from certify._engine.strategy.outlines import PARAMETER, Outline, outline_of
from certify._engine.strategy.qseries.basis import series_of
from certify._engine.strategy.qseries.binomials import (
    Binomial,
    Parameters,
    Rung,
    parameters,
    rungs,
    square_root,
)
from certify._language.syntax import Claim, fresh_name
from certify._records import record

MAX_ZEROS = 2
MAX_VISITS = 3_000

Values = dict[str, Rational]
Residue = Counter[Rung]
"""The exponents of the factors 1 - v K^d that are not yet accounted for."""


@record
class Shape:
    """One series of a lemma, in the lemma's own ring, with some of its variables 0."""

    known: Known
    names: Sequence[str]
    base: str
    zeros: tuple[str, ...]
    own: Parameters
    count: int
    """Of the lemma's series."""


def outline(lemma: Claim) -> Outline:
    """Each series has one group: its weight and its ratio."""
    base, every = named_base(lemma) or likely_base(lemma), list[QSeries]()
    names = [variable.name for variable in lemma.variables]
    if base is not None and all(variable.domain != "integer" for variable in lemma.variables):
        with suppress(Rejected):
            statement = Statement.of(lemma, "#k", fresh_name(PARAMETER, set(names)), Room(base=base))
            every = series_of(term.form for term in Regularize((), {}).premises(statement)[0].terms)
    return Outline(names, base, len(every), [[each] for each in every])


@cache
def shapes_of(known: Known) -> list[Shape]:
    (names, base, count, every), found = outline_of(known, outline), list[Shape]()
    if base is None:
        return []
    others = sorted(set(names) - {base})
    for zeros in (each for size in range(MAX_ZEROS + 1) for each in combinations(others, size)):
        for (parts,) in every:
            series, symbols = QSeries(*parts), parts[0].symbols
            with suppress(Rejected):
                for x in zeros:
                    series = QSeries(
                        *(part.substitute(symbols.positions[x], symbols.ring.zero) for part in series)
                    )
                own = parameters(series) if all(series) else None
                if own and all(_is_monomial(x) for x in (own.rate, *(each.v for each in own.factors))):
                    found.append(Shape(known, names, base, zeros, own, count))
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
        if m * _net_degree(own) != _net_degree(target):
            continue
        values = dict.fromkeys(shape.zeros, Rational.of(symbols, 0)) | {shape.base: base_power(symbols, m)}
        search = _Search(own, target, m)
        visits = search.visits(values, _with(Residue(), target.factors, 1), own.factors)
        for distance, each in filter(None, islice(visits, MAX_VISITS)):
            # Permutations of a symmetric theorem's variables give nothing new.
            found.setdefault((m, frozenset(Counter(each.values()).items()), distance), (distance, each))
    return sorted(found.values(), key=lambda match: match[0])


def _net_degree(parameters: Parameters) -> int:
    """Of the ratio in K. Contiguous series have the same."""
    return sum(d * e for _, d, e in parameters.factors)


def _with(residue: Residue, factors: Iterable[Binomial], sign: int) -> Residue:
    result = residue.copy()
    for v, d, e in factors:
        for rung in rungs(v.symbols, v, d):
            result[rung] += sign * e
            if not result[rung]:
                del result[rung]
    return result


@cache
def _exponents(symbols: Symbols, monomial: Rational) -> dict[str, int]:
    return {symbols.names[poly.LM.index(1)]: e for poly, e in monomial.factors.items()}


def _unknowns(monomial: Rational, values: Values) -> dict[str, int]:
    return {name: e for name, e in _exponents(monomial.symbols, monomial).items() if name not in values}


def _known_part(monomial: Rational, values: Mapping[str, Rational]) -> Rational:
    exponents = _exponents(monomial.symbols, monomial).items()
    powers = tuple((values[name], e) for name, e in exponents if name in values)
    return _product(next(iter(values.values())).symbols, monomial.constant, powers)


@lru_cache(maxsize=20_000)
def _product(symbols: Symbols, constant: Number | int, powers: tuple[tuple[Rational, int], ...]) -> Rational:
    """In lowest terms. The search meets the same few values over and over."""
    return in_lowest_terms(prod((value**e for value, e in powers), start=Rational.of(symbols, constant)))


def _solutions(monomial: Rational, value: Rational, power: int, values: Values) -> list[Values]:
    """At which the monomial is the value to this power."""
    ((name, e),) = _unknowns(monomial, values).items()
    sign = 1 if e > 0 else -1
    x = _product(value.symbols, 1, ((value, sign * power), (_known_part(monomial, values), -sign)))
    root = square_root(x) if abs(e) == 2 else None
    return [values | {name: each} for each in ([x] if abs(e) == 1 else [root, -root] if root else [])]


@record
class _Search:
    own: Parameters
    target: Parameters
    m: int
    """The lemma's base is q^m."""
    seen: set[object] = field(default_factory=set)
    """The states so far. In a symmetric theorem, each order of the variables leads to the same one."""

    def visits(
        self, values: Values, residue: Residue, left: tuple[Binomial, ...]
    ) -> Iterator[tuple[int, Values] | None]:
        """Each factor with one unknown takes one of the residue's, and those with none join the residue."""
        yield None
        known = [factor for factor in left if not _unknowns(factor.v, values)]
        left = tuple(factor for factor in left if factor not in known)
        images = (Binomial(_known_part(v, values), d * self.m, e) for v, d, e in known)
        residue, ladders = _with(residue, images, -1), Counter[object]()
        for rung, e in residue.items():
            ladders[rung.ladder] += e * rung.d
        needed = sum(map(abs, ladders.values())) + sum(2 for key in self._poles(residue) if not ladders[key])
        if needed > sum(abs(e) * d * self.m for _, d, e in left):
            return
        partial = (_known_part(v, values) for v in (self.own.rate, *(factor.v for factor in left)))
        state = (
            frozenset(values),
            left,
            *partial,
            *(frozenset(each.items()) for each in (residue, Counter(values.values()))),
        )
        if state in self.seen:
            return
        self.seen.add(state)
        rate, ready = self.own.rate, [factor for factor in left if len(_unknowns(factor.v, values)) == 1]
        if ready:
            name = min(_unknowns(ready[0].v, values))
            options = [
                solution
                for v, d, e in ready
                if name in _unknowns(v, values)
                for rung, count in residue.items()
                if count * e > 0 and (power := d * self.m) % rung.d == 0
                for solution in _solutions(v, rung.v, power // rung.d, values)
            ]
            for _, solution in {each[name]: each for each in options}.items():
                yield from self.visits(solution, residue, left)
        elif len(_unknowns(rate, values)) == 1:
            for solution in _solutions(rate, self.target.rate, 1, values):
                yield from self.visits(solution, residue, left)
        elif not left and not _unknowns(rate, values):
            u, gap = split_base(self.target.rate / _known_part(rate, values))
            if u == u**0 and gap.is_ground:
                yield sum(map(abs, residue.values())) + abs(int(constant_term(gap))), values

    def _poles(self, residue: Residue) -> list[object]:
        """Factors that cancel up to shifts are a rational function. Only the target may have more zeros.

        These are the ladders on which that fails so far. It takes two more factors to mend one.
        """
        net, degrees = self._ladders
        return [
            key for key, e in _degrees(residue).items() if not (net[key] or 0 <= e <= max(degrees[key], 0))
        ]

    @cached_property
    def _ladders(self) -> tuple[Counter[object], Counter[object]]:
        """The target's number of factors on each, and the degree of their product."""
        own, net = _with(Residue(), self.target.factors, 1), Counter[object]()
        for rung, e in own.items():
            net[rung.ladder] += e
        return net, _degrees(own)


def _degrees(residue: Residue) -> Counter[object]:
    result = Counter[object]()
    for rung, e in residue.items():
        result[rung.ladder] += e * rung.height
    return result
