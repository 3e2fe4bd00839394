"""Moving the parameters of a goal by powers of X = q^N, so that its terms are holomorphic at X = 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, product, takewhile
from math import gcd, lcm
from operator import mul

from certify._checker.algebra import Poly, Rational, as_integer, base_power, split_base
from certify._checker.door import QPRODUCTS, QSERIES, Domain, Form, QSeries
from certify._engine.strategy.qseries.basis import series_of
from certify._records import record

MAX_DIRECTIONS = 4_000
EFFORT = 1.5
"""What a factor that moves costs, against one that is left."""
Weights = Mapping[int, int]
"""The power of X by which each generator is multiplied."""


@record
class Direction:
    weights: Weights
    left: int = 0
    """How much of the goal's series is left at X = 0."""

    def of(self, monomial: Sequence[int]) -> int:
        return sum(map(mul, map(monomial.__getitem__, self.weights), self.weights.values()))

    def order(self, value: Rational) -> int:
        return sum(min(map(self.of, poly)) * e for poly, e in value.factors.items())

    def moved(self, value: Rational, n: int) -> Rational:
        twin = value.symbols.twins[n]
        return value.map(
            lambda poly: poly.new({(*m[:twin], self.of(m), *m[twin + 1 :]): c for m, c in poly.items()})
        )

    def lowest(self, poly: Poly) -> list[tuple[int, ...]]:
        """The monomials that are left at X = 0."""
        least = min(map(self.of, poly))
        return [monomial for monomial in poly if self.of(monomial) == least]

    def moves(self, series: QSeries) -> bool:
        polys = [poly for part in series for poly in part.factors]
        return bool(self.order(series.ratio)) or any(len(self.lowest(poly)) < len(poly) for poly in polys)

    def cost(self, series: QSeries) -> int | None:
        """How much is left of the series at X = 0, if its ratio stays finite. None if it has no value."""
        symbols = series.ratio.symbols
        twin = symbols.twins[symbols.parameter]
        divisors = [poly for part in series for poly in part.divisors() if len(poly) > 1]
        if any(all(monomial[twin] for monomial in self.lowest(poly)) for poly in divisors):
            return None
        left = [len({m[twin] for m in self.lowest(poly)}) > 1 for poly in series.ratio.factors]
        return 0 if self.order(series.ratio) else 2 + sum(left)

    def steps(self, series: QSeries) -> list[tuple[int, int]]:
        """(w, d) for each factor 1 - v K^d that is no numerator of the weight, where v moves by X^w."""
        symbols = series.ratio.symbols
        twin = symbols.twins[symbols.parameter]
        polys = [poly for poly in (*series.ratio.factors, *series.weight.divisors()) if len(poly) == 2]
        return [(self.of(max(p)) - self.of(min(p)), p.degree(twin)) for p in polys if p.degree(twin)]

    def scaled(self, forms: Sequence[Form]) -> Weights:
        """So far that each q-Pochhammer symbol moves by a whole number of its factors."""
        steps = [(self.order(x), m) for form in forms for x, m in form.table(QPRODUCTS)]
        steps += [step for series in series_of(forms) for step in self.steps(series)]
        scale = lcm(*(m // gcd(w, m) for w, m in steps))
        return {x: w * scale for x, w in self.weights.items()}

    def effort(self, series: QSeries) -> int:
        """The degree of the series' recurrence grows with this."""
        return sum(abs(w) // d for w, d in self.steps(series)) + self.order(series.ratio) // 2


def directions(domain: Domain, forms: Sequence[Form]) -> list[Direction]:
    """Those that move and leave the least come first."""
    symbols, series, found = domain.symbols, series_of(forms), list[tuple[float, int, int, Direction]]()
    roots = {p.LM.index(1): root for root, p in symbols.radicands.items() if p.is_generator}
    everywhere = frozenset().union(*map(Form.variables, forms))
    own = sorted(symbols.continuous - domain.bound - {symbols.base})
    free = [symbols.twins.get(x, x) for x in own if {x, roots.get(x)} & everywhere]
    for weights in islice(_vectors(free), MAX_DIRECTIONS):
        halves = {roots[x]: w for x, w in weights.items() if x in roots}
        direction = Direction({x: w * 2 for x, w in weights.items()} | halves if halves else weights)
        if halves and not any(w % 2 for w in halves.values()):
            direction = Direction({x: w // 2 for x, w in direction.weights.items()})
        if any(direction.order(each.ratio) < 0 for each in series):
            continue
        costs = list(takewhile(lambda cost: cost is not None, map(direction.cost, series)))
        if len(costs) == len(series) and any(map(direction.moves, series)) and _is_balanced(direction, forms):
            direction = Direction(direction.scaled(forms), sum(filter(None, costs)))
            cost = direction.left + sum(map(direction.effort, series)) * EFFORT
            found.append((cost, sum(map(abs, weights.values())), len(found), direction))
    return [entry[-1] for entry in sorted(found)]


def _vectors(free: Sequence[int]) -> Iterator[dict[int, int]]:
    for size in range(1, len(free) + 1):
        for chosen in combinations(free, size):
            for steps in product((1, -1, 2, -2) if size <= 3 else (1, -1), repeat=size):
                if gcd(*steps) == 1:
                    yield dict(zip(chosen, steps, strict=True))


def _is_balanced(direction: Direction, forms: Sequence[Form]) -> bool:
    """Products that move outward grow like a power of q^(N^2). It must be the same in all terms."""
    bases = lcm(*(m for form in forms for _, m in form.table(QPRODUCTS)))
    growths = {
        sum(e * min(direction.order(x), 0) ** 2 * bases // m for (x, m), e in form.table(QPRODUCTS).items())
        for form in forms
    }
    return len(growths) == 1


def family(direction: Direction, forms: Sequence[Form], n: int) -> tuple[Form, ...] | None:
    """The moved forms, all divided by one factor that is 1 at N = 0."""
    symbols = forms[0].rational.symbols
    x, twin = base_power(symbols, symbols.gen(n)), symbols.gen(symbols.twins[n])
    parts, result = [moved_form(direction, form, n) for form in forms], []
    for form, rate in parts:
        u, square = split_base(rate / parts[0][1])
        if u != x**0 or (e := as_integer(square / 2)) is None:
            return None
        result.append(form.times(x**e))
    lowest = min(form.rational.factors.get(twin, 0) for form in result)
    return tuple(form.times(x**-lowest) for form in result)


def moved_form(direction: Direction, form: Form, n: int) -> tuple[Form, Rational]:
    """E(u p^-L; p) is (-u)^L p^(-L (L + 1)/2) E(u; p) E(p/u; p)/E(p^(L + 1)/u; p).

    The powers are left out. Their rate comes back, with its power of q doubled so that it is whole.
    """
    symbols = form.rational.symbols
    x, rate = base_power(symbols, symbols.gen(n)), form.rational**0
    result = Form(direction.moved(form.rational, n))
    for kind, key, e in form.factors():
        factors = [(kind, key, e)]
        if kind is QSERIES:
            order = x ** direction.order(key.weight)
            moved = QSeries(direction.moved(key.weight, n) / order, direction.moved(key.ratio, n))
            result, factors = result.times(order**e), [(kind, moved, e)]
        elif kind is QPRODUCTS and (w := direction.order(key[0])) < 0:
            u, m = key
            mirror = base_power(symbols, m) / u
            factors += kind.from_entry(symbols, mirror, m, e)
            factors += kind.from_entry(symbols, direction.moved(mirror, n), m, -e)
            rate *= ((-u * base_power(symbols, split_base(u)[1])) ** (-w // m) * base_power(symbols, w)) ** e
        elif kind is QPRODUCTS:
            factors = kind.from_entry(symbols, direction.moved(key[0], n), key[1], e)
        result *= Form.of(x**0, factors)
    return result, rate
