"""Relations among logarithms and inverse functions: guessed by lattice reduction, and checked exactly."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import prod

from flint import acb, arb, ctx, fmpq, fmpz_mat

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, Symbols
from certify._checker.door import INVERSES, Domain, Goal, Logarithms, Sealed, as_logarithms
from certify._engine.strategy.nested.atoms import atoms_in
from certify._engine.strategy.steps import Link
from certify._language.syntax import Call

MAX_MULTIPLIER = 5_000
BITS_PER_NUMBER = 40
POINTS = 2


def without_dependent_logarithms(goal: Goal) -> tuple[list[Link], Goal]:
    """Each function in turn is written in pi and the simpler ones, where it can be."""
    domain, links, basis = goal.domain, list[Link](), list[Sealed]()
    atoms = [atom for atom in atoms_in(goal) if _function(atom) in INVERSES]
    for atom in sorted(atoms, key=_complexity):
        with suppress(Rejected):
            as_logarithms(domain, atom)
            if counts := _relation(domain, [atom, *basis]):
                rule = Logarithms(tuple((c, key) for c, key in zip(counts, [atom, *basis], strict=True) if c))
                goal, links = rule.premises(goal)[0], [*links, Link(rule, goal)]
            else:
                basis.append(atom)
    return links, goal


def _function(atom: Sealed) -> str:
    return atom.pattern.expr.function if isinstance(atom.pattern.expr, Call) else ""


def _complexity(atom: Sealed) -> tuple[int, int]:
    return INVERSES.index(_function(atom)), sum(map(len, atom.arguments[0].factors))


def _relation(domain: Domain, atoms: Sequence[Sealed]) -> list[int] | None:
    """Multipliers, the first not 0, with which the product of the arguments seems to be 1."""
    symbols, parts = domain.symbols, [as_logarithms(domain, atom)[1] for atom in atoms]
    bits = BITS_PER_NUMBER * (len(atoms) + POINTS)
    with ctx.workprec(2 * bits):
        points = [_point(symbols, seed) for seed in range(POINTS)]
        rows = [
            [sum((e * _value(symbols, z, point).log() for z, e in each), acb(0)) for point in points]
            for each in parts
        ]
        rows += [[acb(0, 2 * arb.pi()) * (i == j) for j in range(POINTS)] for i in range(POINTS)]
        scaled = [[part * 2**bits for x in row for part in (x.real, x.imag)] for row in rows]
        if not all(x.is_finite() for row in scaled for x in row):
            return None
        lattice = [
            [*(int(i == j) for j in range(len(rows))), *(x.mid().floor().unique_fmpz() for x in row)]
            for i, row in enumerate(scaled)
        ]
    shortest = [int(x) for x in fmpz_mat(lattice).lll().tolist()[0]]
    is_relation = shortest[0] and max(map(abs, shortest)) <= MAX_MULTIPLIER
    return [c if shortest[0] > 0 else -c for c in shortest[: len(atoms)]] if is_relation else None


def _point(symbols: Symbols, seed: int) -> list[acb]:
    """An identity in the ring holds anywhere, so the domain does not matter."""
    point = [acb(arb(3 + 7 * i + 2 * seed).log().sin() / 2) for i in range(symbols.ring.ngens)]
    point[symbols.pi] = acb.pi()
    for root, radicand in symbols.radicands.items():
        point[root] = _at(radicand, point).sqrt()
    return point


def _value(symbols: Symbols, z: Rational, point: list[acb]) -> acb:
    """Without the factors that are named exponentials, whose logarithms the rule knows."""
    named = [symbols.gen(w) for w in symbols.exponentials]
    values = (_at(poly, point) ** e for poly, e in z.factors.items() if poly not in named)
    return prod(values, start=_at(symbols.ring(z.constant), point)).mid()


def _at(poly: Poly, point: list[acb]) -> acb:
    terms = (
        prod(
            (x**e for x, e in zip(point, monomial, strict=True) if e),
            start=acb(fmpq(int(c.numerator), int(c.denominator))),
        )
        for monomial, c in poly.items()
    )
    return sum(terms, acb(0))
