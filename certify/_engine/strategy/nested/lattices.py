"""Atoms that are shifts of each other, as points of a lattice."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field
from functools import lru_cache
from math import gcd, lcm
from operator import mul

from flint import fmpq, fmpq_mat, fmpz_mat

from certify._checker.algebra import QQ, Number, Poly, Rational, constant_term, floor, slope, variables
from certify._checker.door import Domain, Goal, Pattern, Sealed
from certify._engine.strategy.nested.atoms import (
    atoms_in,
    has_no_ordinary_recurrence,
    is_linear_in,
    is_short,
    nature,
    variables_of,
)
from certify._records import record

Vector = tuple[Number, ...]
"""A change of each argument."""
Offset = tuple[int, ...]


@record
class Cluster:
    """The atoms `anchor` + sum_i t_i signs[i] basis[i], for t >= 0. The basis is in echelon form."""

    anchor: Sealed
    basis: tuple[Vector, ...]
    signs: tuple[int, ...]
    _offsets: dict[Sealed, Offset | None] = field(default_factory=dict, init=False, compare=False)

    def offset(self, atom: Sealed) -> Offset | None:
        """The t, if the atom is on the lattice. It may be negative."""
        if atom not in self._offsets:
            is_alike = _outline(atom) == _outline(self.anchor)
            found = _coordinates(self.basis, _difference(atom, self.anchor)) if is_alike else None
            self._offsets[atom] = found and tuple(map(mul, found, self.signs))
        return self._offsets[atom]

    def at(self, offset: Sequence[int]) -> Sealed:
        ring = self.anchor.arguments[0].symbols.ring if self.basis else None
        amounts = [ring(t * sign) for t, sign in zip(offset, self.signs, strict=True)] if ring else []
        return moved(self.anchor, self.basis, amounts)

    def position(self, domain: Domain) -> tuple[Sealed, list[Poly]]:
        """(origin, u) with anchor = origin + sum_i u_i basis[i].

        All clusters of one family have one origin.
        """
        origin, position = self.anchor, []
        for vector in self.basis:
            pivot = next(i for i, entry in enumerate(vector) if entry)
            poly = origin.arguments[pivot].numerator() / vector[pivot]
            used = variables(poly) & domain.integers
            u = sum(
                (domain.symbols.gen(v) * floor(slope(poly, v)) for v in used),
                poly.ring(floor(constant_term(poly))),
            )
            position.append(u)
            origin = moved(origin, [vector], [-u])
        return origin, position


def moved(atom: Sealed, basis: Sequence[Vector], amounts: Sequence[Poly]) -> Sealed:
    arguments = list(atom.arguments)
    for i, argument in enumerate(arguments):
        if change := sum(amount * v[i] for v, amount in zip(basis, amounts, strict=True) if v[i] and amount):
            arguments[i] = Rational.of(argument.symbols, argument.numerator() + change)
    return Sealed(atom.pattern, tuple(arguments))


def clusters(domain: Domain, atoms: Iterable[Sealed], moving: Mapping[int, int]) -> list[Cluster]:
    """Each lattice also holds the steps of the `moving` variables, and the first of them leads forward."""
    groups: list[list[Sealed]] = []
    for atom in atoms:
        group = next((group for group in groups if are_shifts(domain, group[0], atom)), None)
        groups.append([atom]) if group is None else group.append(atom)
    found = []
    for first, *others in groups:
        steps = [
            tuple(entry * by for entry in step) for v, by in moving.items() if (step := direction(first, v))
        ]
        basis = _lattice([*steps, *(_difference(atom, first) for atom in others)])
        if len(basis) == 1 and Cluster(first, basis, (1,)).position(domain)[1][0].LC < 0:
            basis = (tuple(-entry for entry in basis[0]),)  # So that a lemma speaks of n, and not of -n.
        forward = (_coordinates(basis, steps[0]) if steps else None) or (1,) * len(basis)
        cluster = Cluster(first, basis, tuple(-1 if c < 0 else 1 for c in forward))
        offsets = [cluster.offset(atom) or (0,) * len(basis) for atom in (first, *others)]
        found.append(Cluster(cluster.at([*map(min, zip(*offsets, strict=True))]), basis, cluster.signs))
    return found


@lru_cache(maxsize=5_000)
def are_shifts(domain: Domain, one: Sealed, other: Sealed) -> bool:
    """Whether some move of the integer variables, if only by fractions, takes one to the other."""
    if one.pattern != other.pattern or _outline(one) != _outline(other):
        return False
    if one == other or nature(one.pattern) == "stirling":
        return True
    steps = [step for v in variables_of(one) & domain.integers if (step := direction(one, v))]
    return bool(steps) and _matrix(steps).rank() == _matrix([*steps, _difference(one, other)]).rank()


def has_strangers(goal: Goal, pattern: Pattern) -> bool:
    """Whether the goal is linear in these sums, and two differ by constants that no variable can bring."""
    if nature(pattern) != "sum" or has_no_ordinary_recurrence(pattern) or not is_linear_in(goal, pattern):
        return False
    atoms = [atom for atom in atoms_in(goal) if atom.pattern == pattern and not is_short(goal.domain, atom)]
    firsts: dict[object, Sealed] = {}
    return not all(are_shifts(goal.domain, firsts.setdefault(_outline(atom), atom), atom) for atom in atoms)


def direction(atom: Sealed, variable: int) -> Vector | None:
    """What one step of the variable adds to the arguments, if that is constant."""
    step = []
    for argument in atom.arguments:
        if variable not in argument.variables():
            step.append(QQ(0))
        elif (
            argument.divisors()
            or not (rate := argument.numerator().diff(argument.symbols.gen(variable))).is_ground
        ):
            return None
        else:
            step.append(constant_term(rate))
    return tuple(step)


@lru_cache(maxsize=20_000)
def _parts(atom: Sealed, symbols: object) -> tuple[object, Vector]:
    """What stays the same under shifts, and the constant terms. Equal atoms can have different symbols."""
    polys = [a.symbols.ring.zero if a.divisors() else a.numerator() for a in atom.arguments]
    rest = (a if a.divisors() else p - constant_term(p) for a, p in zip(atom.arguments, polys, strict=True))
    return (atom.pattern, *rest), tuple(map(constant_term, polys))


def _outline(atom: Sealed) -> object:
    return _parts(atom, atom.arguments and atom.arguments[0].symbols)[0]


def _difference(one: Sealed, other: Sealed) -> Vector:
    first, second = (_parts(atom, atom.arguments and atom.arguments[0].symbols)[1] for atom in (one, other))
    return tuple(a - b for a, b in zip(first, second, strict=True))


def _matrix(vectors: Sequence[Vector]) -> fmpq_mat:
    return fmpq_mat([[fmpq(int(x.numerator), int(x.denominator)) for x in vector] for vector in vectors])


def _lattice(vectors: Sequence[Vector]) -> tuple[Vector, ...]:
    """A basis of a lattice that holds the vectors.

    Where they are integers it is a fine one, as its steps are simplest.
    """
    if not (vectors := [vector for vector in vectors if any(vector)]):
        return ()
    scale = lcm(*(int(x.denominator) for vector in vectors for x in vector))
    rows = [
        [int(x) for x in row]
        for row in fmpz_mat([[int(x * scale) for x in v] for v in vectors]).hnf().tolist()
        if any(row)
    ]
    if scale == 1:
        reduced = _matrix(vectors).rref()[0].tolist()[: len(rows)]
        if all(x.q == 1 for row in reduced for x in row):
            rows = [[int(x.p) for x in row] for row in reduced]
        rows = [[x // gcd(*row) for x in row] for row in rows]
    return tuple(tuple(QQ(x, scale) for x in row) for row in rows)


def _coordinates(basis: Sequence[Vector], vector: Vector) -> Offset | None:
    found = []
    for row in basis:
        pivot = next(i for i, entry in enumerate(row) if entry)
        found.append(floor(vector[pivot] / row[pivot]))
        vector = tuple(a - found[-1] * b if b else a for a, b in zip(vector, row, strict=True))
    return None if any(vector) else tuple(found)
