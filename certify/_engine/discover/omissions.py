"""What part of the domain an answer leaves out, and whether that is the main part.

The part is exact. Its weight is judged at sample points: what counts is where the left side has a value
and a sum in it has a term that is not 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from certify._checker.algebra import satisfiable
from certify._checker.door import Domain
from certify._engine.strategy.failure import Point
from certify._engine.strategy.geometry import boundaries, sample_points
from certify._engine.witness import find_witness
from certify._language import expand
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Iterated,
    Name,
    Pow,
    Relation,
    Sum,
    children,
    number,
    walk,
)
from certify._records import record

from .cases import dimension
from .files import Equation
from .regions import Part, Region, Regions, conditions_without_quotients
from .setting import ZERO, within_limits

MAX_COUNTED = 40
DEPTHS = (7, 3, 1)

Weight = tuple[int, int, int]
"""Whether anything counts; in how many directions that is unbounded; and if in none, at how many points."""
_NOTHING: Weight = (0, 0, 0)


@record
class Omission:
    parts: tuple[Part, ...] = ()
    is_main: bool = False


@within_limits()
def omission(cases: Sequence[Equation]) -> Omission:
    """Of an identity with these cases."""
    if not all(case.setting.conditions for case in cases):
        return Omission()
    options = [conditions_without_quotients(case.setting) for case in cases]
    sides = [side for conditions in options for each in conditions for side in (each.lhs, each.rhs)]
    regions = Regions(cases[0].setting, [cases[0].lhs, *sides])
    missing = regions.outside(options)
    covered = [region for conditions in options for region in regions.inside(conditions)]
    lhs = expand(cases[0].lhs, cases[0].setting.scope)
    return Omission(tuple(map(regions.described, missing)), is_main_part(regions, lhs, missing, covered))


def is_main_part(regions: Regions, lhs: Expr, missing: Sequence[Region], covered: Sequence[Region]) -> bool:
    scale = _Scale(regions, lhs)
    lost = scale.weight(missing)
    return lost != _NOTHING and lost >= scale.weight(covered)


class _Scale:
    def __init__(self, regions: Regions, lhs: Expr) -> None:
        self.regions, self.lhs = regions, lhs
        self.sizes = [*_sizes(lhs)]
        self.limits = {end for size in self.sizes for end in (size.lo, size.hi) if _may_be_fraction(end)}

    def weight(self, regions: Sequence[Region]) -> Weight:
        """A region that needs a special value of a real or complex variable weighs nothing."""
        wide = [each for each in regions if all(other.comparison != "=" for other in each.others)]
        domains = [(each, self.regions.domain(each)) for each in wide]
        widths = [
            dimension(domain)
            for region, domain in domains
            if not _is_bounded(domain) and any(self._counts(region, point) for point in _inner_points(domain))
        ]
        if widths:
            return 1, len(self.regions.symbols.names) + max(widths), 0
        count = sum(self._counts(region, point) for region, domain in domains for point in _points(domain))
        return (1, 0, count) if count else _NOTHING

    def _counts(self, region: Region, point: Point) -> bool:
        """What cannot be evaluated counts."""
        values = point | {v: q * point[v] + r for v, q, r in region.residues}
        place = {name: values[v] for name, v in self.regions.integers.items()}
        fixed = [Relation(Name(name), "=", number(value)) for name, value in place.items()]
        setting = self.regions.setting.where(*fixed)

        def witness(lhs: Expr, rhs: Expr) -> object:
            step = find_witness(setting.claim(lhs, rhs), [place])
            return step and step["rule"]

        if any(witness(limit, Call("floor", (limit,))) for limit in self.limits):
            return False
        size = Add((ZERO, *self.sizes))
        if self.sizes and not witness(size, ZERO) and witness(size, number(1)):
            return False
        return witness(self.lhs, self.lhs) != "undefined"


def _may_be_fraction(limit: Expr) -> bool:
    return any(isinstance(node, Div) for node in walk(limit))


def _sizes(expr: Expr) -> Iterator[Sum]:
    """For each outermost sum or product, a sum that is 0 just where that has no term of any effect."""
    if not isinstance(expr, Iterated):
        yield from (size for child in children(expr) for size in _sizes(child))
        return
    term = expr.body if isinstance(expr, Sum) else Add((expr.body, number(-1)))
    yield Sum(Pow(term, number(2)), expr.index, expr.lo, expr.hi)


def _is_bounded(domain: Domain) -> bool:
    return dimension(domain) <= -len(domain.symbols.integers)


def _inner_points(domain: Domain) -> list[Point]:
    """Away from each side, as far as the region has room."""
    for form in boundaries(domain):
        deeper = (domain.where(form - depth) for depth in DEPTHS)
        domain = next((each for each in deeper if satisfiable(each.region)), domain)
    return sample_points(domain)[:2]


def _points(domain: Domain) -> Iterator[Point]:
    """The first few, from the one that is nearest to the origin outwards."""

    def spreading(found: list[Point]) -> Iterator[Point]:
        for point in found:
            yield point
            for neighbour in (point | {v: point[v] + step} for v in point for step in (1, -1)):
                values = (sum(row[v] * x for v, x in neighbour.items()) + row[-1] for row in domain.region)
                if neighbour not in found and all(value >= 0 for value in values):
                    found.append(neighbour)

    return islice(spreading(sample_points(domain)), MAX_COUNTED)
