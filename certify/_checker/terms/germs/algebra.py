"""Polynomials in transcendental functions, with their derivatives and their expansions along the rays.

An *atom* is a function of which only these two are known. No relation between atoms is needed: what is 0 as a
polynomial is 0 as a function.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache, partial

from certify._checker.algebra.polynomials import Poly, as_integer, constant_term, floor
from certify._checker.algebra.rational import Rational, merge, total
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Term
from certify._checker.terms.germs.laurent import Laurent
from certify._checker.terms.germs.rays import Rays
from certify._checker.terms.scope import Terms

MAX_MONOMIALS = 400

Monomial = tuple[tuple[int, Poly], ...]
"""Atoms by their numbers, in order, with their exponents."""
Germ = dict[Monomial, Rational]
Expansion = tuple[Poly, Laurent]
"""t to the polynomial, times the series."""


@dataclass(frozen=True)
class Atom:
    rate: Callable[[], Germ]
    """theta of its logarithm."""
    expansion: Callable[[Poly], Expansion]
    """Of its power with this exponent."""
    base: Rational | None = None
    """Its value, if it is a rational function. Only such an atom has exponents that are not integers."""


class Germs:
    def __init__(self, rays: Rays) -> None:
        self.rays, self.scope, self.atoms = rays, rays.scope, list[Atom]()
        self.one = self.rational(rays.scope.rational(1))
        self._numbers: dict[Hashable, int] = {}

    def rational(self, value: Rational) -> Germ:
        return {(): value} if value else {}

    def atom(self, key: Hashable, atom: Atom, exponent: Poly | int = 1) -> Germ:
        """The first atom with this key stands for all."""
        if key not in self._numbers:
            self._numbers[key] = len(self.atoms)
            self.atoms.append(
                Atom(cache(lambda: self._tidied(atom.rate())), cache(atom.expansion), atom.base)
            )
        power = ((self._numbers[key], self.scope.symbols.ring(exponent)),)
        return self.multiply(self.one, {power: self.scope.rational(1)})

    def _tidied(self, germ: Germ) -> Germ:
        return {monomial: self.rays.tidied(c) for monomial, c in germ.items()}

    def constant(self, terms: Terms) -> Germ:
        """Of terms that do not change along the rays."""
        parts = []
        for form in (term.form for term in terms):
            series = Laurent.monomial(self.scope, [Term(form.bare())])
            atom = Atom(dict, self.powers_of(partial(series.shifted, 0)))
            factors = self.atom(form.key(), atom) if any(form.tables) else self.one
            parts.append(self.multiply(self.rational(form.rational), factors))
        return self.add(parts)

    def add(self, germs: Iterable[Germ]) -> Germ:
        parts: dict[Monomial, list[Rational]] = {}
        for germ in germs:
            for monomial, c in germ.items():
                parts.setdefault(monomial, []).append(c)
        if len(parts) > MAX_MONOMIALS:
            raise Unsupported(f"an expression exceeds the limit of {MAX_MONOMIALS} products of functions")
        totals = {
            m: each[0] if len(each) == 1 else total(self.scope.symbols, each) for m, each in parts.items()
        }
        return {monomial: c for monomial, c in totals.items() if c}

    def multiply(self, left: Germ, *others: Germ) -> Germ:
        for right in others:
            left = self.add(self._term(a, b, c * d) for a, c in left.items() for b, d in right.items())
        return left

    def _term(self, a: Monomial, b: Monomial, c: Rational) -> Germ:
        """The whole part of the exponent of a rational function goes to the coefficient."""
        exponents = merge(dict(a), dict(b))
        for number, e in exponents.items():
            if (base := self.atoms[number].base) is not None:
                c, exponents[number] = c * base ** floor(constant_term(e)), e - floor(constant_term(e))
        return {tuple((number, e) for number, e in sorted(exponents.items()) if e): c}

    def formal_inverse(self, germ: Germ) -> Germ:
        if len(germ) != 1:
            raise Unsupported("a divisor is not a single term of the supported class")
        ((monomial, c),) = germ.items()
        return self._term((), tuple((number, -e) for number, e in monomial), c**-1)

    def theta(self, germ: Germ) -> Germ:
        parts = []
        for monomial, c in germ.items():
            parts.append({monomial: self.rays.theta(c)})
            for number, e in monomial:
                parts.append(self.multiply({monomial: c * self.scope.rational(e)}, self.atoms[number].rate()))
        return self.add(parts)

    def expansion(self, germ: Germ) -> Expansion:
        """Success shows that the function is analytic along the rays, but for isolated points."""
        offsets, parts = set[Poly](), []
        for monomial, c in germ.items():
            offset, series = self.scope.symbols.ring.zero, self.rays.expansion(c)
            for number, e in monomial:
                more, factor = self.atoms[number].expansion(e)
                offset, series = offset + more, series * factor
            offsets.add(offset - floor(constant_term(offset)))
            parts.append(series.shifted(floor(constant_term(offset))))
        if len(offsets) > 1:
            raise Unsupported("the terms start with powers whose exponents do not differ by integers")
        return offsets.pop() if offsets else self.scope.symbols.ring.zero, Laurent.total(self.scope, parts)

    def power_series(self, germ: Germ) -> Laurent:
        """Of a function that must be analytic at 0."""
        offset, series = self.expansion(germ)
        if offset or any(series[m] for m in range(series.start, 0)):
            raise Unsupported("the argument of a function is singular at 0")
        return Laurent(self.scope, 0, series.__getitem__)

    def powers_of(self, series: Callable[[], Laurent]) -> Callable[[Poly], Expansion]:
        """The expansion of an atom whose exponents are integers. A divisor must start with a nonzero term."""
        series = cache(series)

        def expansion(e: Poly) -> Expansion:
            count = as_integer(e) or 0
            return e.ring.zero, (series() if count > 0 else series().inverse()) ** abs(count)

        return expansion
