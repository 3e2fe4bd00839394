"""The space in which integrands and their antiderivatives lie.

It is spanned, over the rational functions, by *carriers* times monomials. A carrier is a product of powers
and an exponential. A monomial holds logarithms, inverse functions, and two neighbours of each named
polynomial.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from flint import fmpz_mpoly

from certify._checker.algebra import Number, Poly, Rational, as_integer, constant_term, primitive
from certify._checker.door import (
    SEALED,
    Domain,
    Form,
    Goal,
    Interval,
    Scope,
    Sealed,
    Term,
    derivative_of,
    function_of,
    parts_of,
    separated,
)
from certify._engine.strategy.bridge import context_of, to_flint, to_polynomial
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.integrals.echelon import Ratio, add_multiple
from certify._engine.strategy.nested.atoms import form_of
from certify._engine.strategy.polynomials import lowered

TRANSCENDENTAL = ("log", "atan", "asin", "erf", "bernoulli")
"""These have no relations among their neighbours."""


class Key(NamedTuple):
    """Places in the space's lists. Those of the atoms are sorted, and repeat for a power."""

    carrier: int
    atoms: tuple[int, ...]


Vector = dict[Key, Ratio]
Combination = dict[tuple[int, ...], Ratio]
"""Of monomials."""


class Space:
    def __init__(self, domain: Domain, interval: Interval, forms: Iterable[Form]) -> None:
        """The lowest degrees among the forms are those of the basis."""
        self.domain, self.interval, self.inside = domain, interval, interval.inside(domain)
        self.symbols, self.x = domain.symbols, domain.symbols.point
        self.context = context_of(self.symbols)
        self.carriers: list[Form] = []
        self.atoms: list[Sealed] = []
        self._anchors: dict[object, Sealed] = {}
        self._lowered: dict[Sealed, Combination] = {}
        self._slopes: dict[Key, Vector] = {}
        self._divisors: dict[str, list[Poly]] = {}
        named = [atom for form in forms for atom in parts_of(form)[3] if is_named(atom)]
        if "besselj" in map(function_of, named):
            raise Failure("a Bessel function is integrated only through its series")
        for atom in sorted(named, key=_height):
            self._anchors.setdefault(_family(atom), atom)

    def ratio(self, value: Rational) -> Ratio:
        roots = tuple((r, to_flint(self.context, p)) for r, p in reversed(self.symbols.radicands.items()))
        sides = [
            self.context.constant(int(n)) for n in (value.constant.numerator, value.constant.denominator)
        ]
        for poly, e in value.factors.items():
            sides[e < 0] *= to_flint(self.context, poly) ** abs(e)
        return Ratio.of(sides[0], sides[1], roots)

    def rational(self, value: Ratio) -> Rational:
        """With irreducible divisors, so that the checker need not factor them."""
        (top, above), (bottom, below) = _factors(value.above), value.below.factor()
        parts = [(to_polynomial(self.symbols, p), int(e)) for p, e in above]
        parts += [(to_polynomial(self.symbols, p), -int(e)) for p, e in below]
        return Rational.product(self.symbols, parts, int(top)) / Rational.of(self.symbols, int(bottom))

    def vector(self, form: Form) -> Vector:
        """Of a form whose other factors than the rational one all hold x, with their bases split."""
        sealed = parts_of(form)[3]
        bare = Form.of(form.rational**0, [each for each in form.factors() if each[0] is not SEALED])
        carrier, ratio = self.carrier(bare)
        entries = {tuple[int, ...](): self.ratio(form.rational * ratio)}
        for atom in (atom for atom, e in sealed.items() for _ in range(e)):
            entries, earlier = {}, entries
            for atoms, c in earlier.items():
                parts = self._in_basis(atom).items()
                add_multiple(entries, {tuple(sorted(atoms + more)): d for more, d in parts}, c)
        return {Key(carrier, atoms): c for atoms, c in entries.items() if c}

    def total(self, forms: Iterable[Form]) -> Vector:
        result: Vector = {}
        for form in forms:
            add_multiple(result, self.vector(form))
        return result

    def carrier(self, bare: Form) -> tuple[int, Rational]:
        """The place of the one of which it is a rational multiple, and that multiple."""
        for place, known in enumerate(self.carriers):
            if not any((quotient := bare * known**-1).tables):
                return place, quotient.rational
        self.carriers.append(bare)
        return len(self.carriers) - 1, bare.rational

    def place(self, atom: Sealed) -> int:
        if atom not in self.atoms:
            self.atoms.append(atom)
        return self.atoms.index(atom)

    def form(self, key: Key, value: Rational) -> Form:
        return self.carriers[key.carrier] * Form.of(value, [(SEALED, self.atoms[i], 1) for i in key.atoms])

    def forms(self, vector: Vector) -> list[Form]:
        return [self.form(key, self.rational(c)) for key, c in vector.items()]

    def _in_basis(self, atom: Sealed) -> Combination:
        """A named polynomial in terms of the anchor of its family, and that anchor's upper neighbour."""
        anchor = self._anchors.setdefault(_family(atom), atom) if is_named(atom) else atom
        if atom == anchor or atom == _next(anchor):
            return {(self.place(atom),): self.ratio(Rational.of(self.symbols, 1))}
        if atom not in self._lowered:
            if _height(atom) > _height(anchor):
                self._lowered[atom] = self._combination(self._beside(atom, anchor))
            else:  # The recurrence, read backwards.
                above = _next(_next(atom))
                relation = {other: -c for other, c in self._beside(above, atom).items()}
                own = -relation.pop(atom)
                relation[above] = own.like(1)
                self._lowered[atom] = self._combination({other: c / own for other, c in relation.items()})
        return self._lowered[atom]

    def _beside(self, atom: Sealed, other: Sealed) -> dict[Sealed, Ratio]:
        return {own: self.ratio(c) for own, c in _lowered_beside(self.domain, self.inside, atom, other)}

    def _combination(self, multiples: dict[Sealed, Ratio]) -> Combination:
        result: Combination = {}
        for atom, c in multiples.items():
            add_multiple(result, self._in_basis(atom), c)
        return result

    def relatives(self, key: Key) -> list[Key]:
        """The keys with any neighbours in place of its named polynomials."""
        families: dict[Sealed, int] = {}
        for atom in (self.atoms[i] for i in key.atoms if is_named(self.atoms[i])):
            anchor = self._anchors[_family(atom)]
            families[anchor] = families.get(anchor, 0) + 1
        choices = [
            combinations_with_replacement((self.place(anchor), self.place(_next(anchor))), count)
            for anchor, count in families.items()
        ]
        own = self.transcendental(key)
        return [Key(key.carrier, tuple(sorted(sum(choice, own)))) for choice in product(*choices)]

    def raised(self, key: Key, count: int) -> Key:
        """With the degree of each Bernoulli polynomial so much higher."""
        atoms = [_next(a, count) if is_bernoulli(a) else a for a in (self.atoms[i] for i in key.atoms)]
        return Key(key.carrier, tuple(sorted(map(self.place, atoms))))

    def is_lowest(self, key: Key, keys: Iterable[Key]) -> bool:
        """Whether it has a Bernoulli polynomial whose derivative would be lower than any in those keys."""
        others = [self.atoms[i] for each in keys for i in each.atoms if is_bernoulli(self.atoms[i])]
        return any(
            is_bernoulli(atom)
            and not any(_family(o) == _family(atom) and _height(o) < _height(atom) for o in others)
            for atom in (self.atoms[i] for i in key.atoms)
        )

    def transcendental(self, key: Key) -> tuple[int, ...]:
        return tuple(i for i in key.atoms if not is_named(self.atoms[i]))

    def derivative(self, vector: Vector) -> Vector:
        result: Vector = {}
        for key, c in vector.items():
            add_multiple(result, {key: c.derivative(self.x)})
            add_multiple(result, self._slope(key), c)
        return result

    def _slope(self, key: Key) -> Vector:
        if key not in self._slopes:
            one = Rational.of(self.symbols, 1)
            if not key.atoms:
                self._slopes[key] = self.total(derivative_of(self.inside, [self.form(key, one)]))
            elif key.atoms[1:] or any(self.carriers[key.carrier].tables):
                plain = self.carrier(Form(one))[0]
                first, others = Key(plain, key.atoms[:1]), Key(key.carrier, key.atoms[1:])
                self._slopes[key] = self._times(self._slope(first), others)
                add_multiple(self._slopes[key], self._times(self._slope(others), first))
            else:
                self._slopes[key] = self._slope_of_atom(key)
        return self._slopes[key]

    def _slope_of_atom(self, key: Key) -> Vector:
        atom, result = self.atoms[key.atoms[0]], Vector()
        for form in derivative_of(self.inside, [self.form(key, Rational.of(self.symbols, 1))]):
            if is_named(atom):
                for other in form.table(SEALED):
                    parts = self._combination(self._beside(other, atom)).items()
                    add_multiple(
                        result, {Key(key.carrier, k): c for k, c in parts}, self.ratio(form.rational)
                    )
            else:
                add_multiple(result, self.vector(self.plain(form)))
        return result

    def plain(self, form: Form) -> Form:
        """With its bases split. The constants that this sets free must be rational."""
        outer, inner = separated(self.inside, self.interval, form)
        return inner.times(Scope({}, self.domain).as_rational([Term(outer)], "a constant"))

    def _times(self, vector: Vector, other: Key) -> Vector:
        result: Vector = {}
        for key, c in vector.items():
            both = self.carriers[key.carrier] * self.carriers[other.carrier]
            carrier, ratio = self.carrier(both.bare())
            own = Key(carrier, tuple(sorted(key.atoms + other.atoms)))
            add_multiple(result, {own: c * self.ratio(ratio * both.rational)})
        return result

    def exponents(self, carrier: int) -> dict[Poly, Poly]:
        """Of the polynomials in its bases."""
        table: dict[Poly, Poly] = {}
        for base, y in parts_of(self.carriers[carrier])[1].items():
            for poly, m in base.factors.items():
                if poly.degree(self.x) > 0:
                    table[poly] = table.get(poly, 0) + y * m
        return table

    def growth(self, carrier: int) -> int | None:
        """The integer s for which it grows as x^s, if there is one."""
        s = sum((y * p.degree(self.x) for p, y in self.exponents(carrier).items()), self.symbols.ring.zero)
        return None if parts_of(self.carriers[carrier])[2] else as_integer(s)

    def divisors(self, values: Iterable[Ratio]) -> list[Poly]:
        """The irreducible ones that hold x."""
        belows = {str(value.below): value.below for value in values if value.below.degrees()[self.x] > 0}
        for text in belows.keys() - self._divisors.keys():
            found = (p for p, _ in belows[text].factor()[1] if p.degrees()[self.x] > 0)
            self._divisors[text] = [primitive(to_polynomial(self.symbols, p))[1] for p in found]
        return list(dict.fromkeys(poly for text in belows for poly in self._divisors[text]))


@lru_cache(maxsize=1_000)
def _lowered_beside(
    domain: Domain, inside: Domain, atom: Sealed, other: Sealed
) -> list[tuple[Sealed, Rational]]:
    """What the library's relations make of a named polynomial, in a goal that holds the other."""
    beside = form_of(domain, other)
    terms = lowered(Goal(inside, (Term(beside * form_of(domain, atom)),)))[1].terms
    tables = [(term.form * beside**-1).table(SEALED) for term in terms]
    if any(list(table.values()) != [1] for table in tables):
        raise Failure("the named polynomials of an integrand have no basis of two neighbours")
    return [(next(iter(table)), term.form.rational) for table, term in zip(tables, terms, strict=True)]


def is_named(atom: Sealed) -> bool:
    return function_of(atom) not in TRANSCENDENTAL


def is_bernoulli(atom: Sealed) -> bool:
    return function_of(atom) == "bernoulli"


def _family(atom: Sealed) -> object:
    degree = atom.arguments[0].numerator()
    return atom.pattern, degree - constant_term(degree), atom.arguments[1:]


def _height(atom: Sealed) -> Number:
    return constant_term(atom.arguments[0].numerator())


def _next(atom: Sealed, count: int = 1) -> Sealed:
    degree = atom.arguments[0]
    return Sealed(
        atom.pattern, (Rational.of(degree.symbols, degree.numerator() + count), *atom.arguments[1:])
    )


def _factors(poly: fmpz_mpoly) -> tuple[int, list[tuple[fmpz_mpoly, int]]]:
    """A large polynomial is left whole."""
    if poly.is_zero() or len(poly) * int(poly.total_degree()) ** 2 > 2_000_000:
        return 1, [(poly, 1)]
    content, factors = poly.factor()
    return int(content), factors
