"""Integer powers of Gamma, at a polynomial.

One above the line is regular away from its poles. 1/Gamma is entire, so it is always regular and supplies
the zeros. The normal form uses gamma(z + 1) = z gamma(z), Gauss's multiplication formula and, for an
integer L and a u that is not an integer,

    gamma(u + L) = (-1)^L gamma(u) gamma(1 - u) / gamma(1 - u - L).

That last one holds up to a holomorphic factor that is 1 at integer points.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from math import factorial, gcd, lcm
from operator import itemgetter

from certify._checker.algebra.factoring import prime_factors
from certify._checker.algebra.polynomials import (
    QQ,
    Number,
    Poly,
    as_integer,
    constant_term,
    floor,
    primitive,
    variables,
)
from certify._checker.algebra.rational import Rational, merge
from certify._checker.algebra.sparse import SHORT
from certify._checker.algebra.substitution import Substitution
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle
from certify._checker.domains.signs import avoids_poles, is_never_integer
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.kinds.base import Factor, Kind, Shape, require_hypergeometric

MAX_SHIFT = 20_000
MAX_MULTIPLE = 360


class Gammas(Kind[Poly, int]):
    name = "gammas"
    layout = ("polynomial", "multiplicity")

    def variables(self, z: Poly, e: int) -> frozenset[int]:
        return variables(z)

    def substitute(self, symbols: Symbols, z: Poly, e: int, change: Substitution) -> list[Factor]:
        return [(self, change(z), e)]

    def require_regular(self, domain: Domain, z: Poly, e: int, at: Substitution) -> None:
        if e > 0 and not avoids_poles(domain, at(z)):
            raise Obstacle("pole", domain, at(z))

    def vanishes(self, domain: Domain, z: Poly, e: int) -> bool:
        return e < 0 and domain.is_integer(z) and domain.implies(-z)

    def ratio(self, domain: Domain, z: Poly, e: int, shift: Substitution) -> Rational:
        steps = as_integer(shift(z) - z)
        require_hypergeometric(steps is not None, domain, shift)
        return rising(domain, z, steps or 0) ** e

    def normalize(self, domain: Domain, shapes: list[Shape]) -> None:
        for z in (z for shape in shapes for z in shape.tables[self]):
            # Other roots can be zero divisors, and the factors that a shift brings must not be.
            if domain.symbols.other_roots(z) and not is_never_integer(domain, z):
                raise Obstacle("pole", domain, z)
        _align_gammas(domain, shapes, lambda z: bool(variables(z) & domain.integers))
        _align_gammas(domain, shapes, lambda z: not z.is_ground and not variables(z) & domain.integers)
        _reduce_constant_gammas(domain, shapes)


GAMMAS = Gammas()


def _align_gammas(domain: Domain, shapes: list[Shape], chosen: Callable[[Poly], bool]) -> None:
    """Give parallel arguments one scale, then one direction, then one constant modulo 1."""

    def occurrences() -> list[tuple[Shape, Poly, int]]:
        return [(shape, z, e) for shape in shapes for z, e in shape.tables[GAMMAS].items() if chosen(z)]

    def replace(shape: Shape, z: Poly, e: int, arguments: Sequence[tuple[Poly, int]]) -> None:
        table = shape.tables[GAMMAS]
        for argument, sign in [(z, -1), *arguments]:
            table[argument] = multiplicity = table.get(argument, 0) + sign * e
            if not multiplicity:
                del table[argument]

    symbols = domain.symbols
    if not (lines := {z: primitive(_moving(z)) for _, z, _ in occurrences()}):
        return
    units: dict[Poly, Number] = {}
    for scale, line in lines.values():
        old: Number = units.setdefault(line, scale)
        if old is not scale:
            units[line] = QQ(gcd(old.numerator, scale.numerator), lcm(old.denominator, scale.denominator))
    for shape, z, e in occurrences():
        scale, line = lines[z]
        if (m := 1 if scale is units[line] else abs(scale // units[line])) > MAX_MULTIPLE:
            raise Unsupported(f"Gamma's multiplication formula is limited to {MAX_MULTIPLE} factors")
        if m > 1:
            replace(shape, z, e, _multiples(z, m))
            shape.powers.append((Rational.of(symbols, m), (z - QQ(1, 2)) * e))
            two_pi = Rational.of(symbols, 2 * symbols.gen(symbols.pi))
            shape.powers.append((two_pi, symbols.ring(QQ((1 - m) * e, 2))))

    directions = {_moving(z) for _, z, _ in occurrences()}
    opposed = {part for part in directions if part.LC < 0 and -part in directions}
    for shape, z, e in occurrences() if opposed else ():
        if _moving(z) in opposed:
            whole = z.new({m: c for m, c in z.items() if any(m) and domain.is_linear(z.new({m: c}))})
            u = z - whole
            if (
                whole
                and domain.is_integer(whole)
                and not variables(u) & domain.integers
                and is_never_integer(domain, u)
            ):
                replace(shape, z, e, [(u, 1), (1 - u, 1), (1 - z, -1)])
                shape.powers.append((Rational.of(symbols, -1), whole * e))

    places = [(*_from_start(z), shape, z, e) for shape, z, e in occurrences()]
    lowest = {start: steps for start, steps, *_ in sorted(places, key=itemgetter(1), reverse=True)}
    for start, steps, shape, z, e in places:
        if steps := steps - lowest[start]:
            replace(shape, z, e, [(z - steps, 1)])
            shape.cofactor *= rising(domain, z - steps, steps) ** e


@lru_cache(maxsize=2_000)
def _multiples(z: Poly, m: int) -> Sequence[tuple[Poly, int]]:
    return [((z + j) / m, 1) for j in range(m)]


@lru_cache(maxsize=20_000)
def _moving(z: Poly) -> Poly:
    return z - constant_term(z)


@lru_cache(maxsize=20_000)
def _from_start(z: Poly) -> tuple[Poly, int]:
    steps = floor(constant_term(z))
    return z - steps, steps


def rising(domain: Domain, start: Poly, count: int) -> Rational:
    """gamma(start + count)/gamma(start)."""
    if abs(count) > MAX_SHIFT:
        raise Unsupported(f"a product exceeds the limit of {MAX_SHIFT} factors")
    return (_rising if abs(count) <= SHORT else _rising.__wrapped__)(domain.symbols, start, count)


@lru_cache(maxsize=2_000)
def _rising(symbols: Symbols, start: Poly, count: int) -> Rational:
    factors = [(start + j, 1) for j in range(count)] + [(start + j, -1) for j in range(count, 0)]
    return Rational.product(symbols, factors)


def _reduce_constant_gammas(domain: Domain, shapes: list[Shape]) -> None:
    """Evaluate Gamma at integers; move other rational arguments into (0, 1) and onto a basis."""
    symbols = domain.symbols
    level = lcm(
        *(int(constant_term(z).denominator) for shape in shapes for z in shape.tables[GAMMAS] if z.is_ground)
    )
    for shape in shapes:
        logs: dict[object, Number] = {}
        for z in [z for z in shape.tables[GAMMAS] if z.is_ground]:
            e, value = shape.tables[GAMMAS].pop(z), constant_term(z)
            whole = floor(value)
            if whole != value:
                shape.cofactor *= rising(domain, z - whole, whole) ** e
                logs = merge(logs, {("gamma", value - whole): QQ(e)})
            elif whole > MAX_SHIFT:
                raise Unsupported(f"a factorial exceeds the limit of {MAX_SHIFT}!")
            elif whole < 1 and e > 0:
                raise Rejected(f"gamma({whole}) has no value")
            else:
                shape.cofactor *= (
                    Rational.of(symbols, factorial(whole - 1)) ** e if whole > 0 else Rational.of(symbols, 0)
                )
        for key, c in _reduced(logs, _gamma_relations(level) if level <= MAX_MULTIPLE else []).items():
            kind, value = key
            if kind == "gamma":
                shape.tables[GAMMAS][symbols.ring(value)] = c
            else:
                base = Rational.of(symbols, symbols.gen(symbols.pi) if kind == "pi" else value)
                shape.atoms = merge(shape.atoms, {base: symbols.ring(c)})


_Logs = dict[Poly, Number]
"""A rational combination of logarithms of positive numbers: ("gamma", r), ("prime", p) and ("pi", 0)."""


def _reduced(logs: _Logs, relations: list[tuple[object, _Logs]]) -> _Logs:
    for pivot, relation in relations:
        if pivot in logs:
            logs = merge(logs, {key: -c * logs[pivot] / relation[pivot] for key, c in relation.items()})
    return logs


@cache
def _gamma_relations(level: int) -> list[tuple[object, _Logs]]:
    """Combinations that are 0 by the multiplication formula at multiples of 1/level, in echelon form."""
    relations: list[tuple[object, _Logs]] = []
    for p in prime_factors(level):
        for z in (QQ(j, level) for j in range(1, level // p + 1)):
            logs: _Logs = {}
            entries = [("gamma", z + QQ(i, p), QQ(1)) for i in range(p)] + [("gamma", p * z, QQ(-1))]
            entries += [("pi", 0, QQ(1 - p, 2)), ("prime", 2, QQ(1 - p, 2)), ("prime", p, p * z - QQ(1, 2))]
            for kind, value, c in entries:
                if (kind, value) != ("gamma", 1):
                    logs = merge(logs, {(kind, value): c})
            logs = _reduced(logs, relations)
            if pivots := [key for key in logs if key[0] == "gamma"]:
                relations.append((max(pivots), logs))
    return relations
