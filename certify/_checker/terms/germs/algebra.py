"""Polynomials in transcendental functions, with their derivatives and their expansions along the rays.

An *atom* is a function of which only these two are known. No relation between atoms is needed: what is 0 as a
polynomial is 0 as a function.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cache, partial

from certify._checker.algebra.polynomials import Poly, as_integer, constant_term, floor
from certify._checker.algebra.rational import Rational, merge, total
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Term
from certify._checker.terms.germs.laurent import Laurent
from certify._checker.terms.germs.rays import Rays
from certify._checker.terms.scope import Terms
from certify._records import record

MAX_MONOMIALS = 400

Monomial = tuple[tuple[int, Poly], ...]
"""Atoms by their numbers, in order, with their exponents."""
Germ = dict[Monomial, Rational]
Expansion = dict[Poly, Laurent]
"""The sum of t to each polynomial, whose constant term is in [0, 1), times its series."""


@record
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
            atom = Atom(dict, self.powers_of(partial(self.plain, series)))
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
        parts: list[tuple[Poly, Laurent]] = []
        for monomial, c in germ.items():
            factors = (self.atoms[number].expansion(e) for number, e in monomial)
            parts += self._product_of([self.plain(self.rays.expansion(c)), *factors]).items()
        return self.collected(parts)

    def plain(self, series: Laurent) -> Expansion:
        return {self.scope.symbols.ring.zero: series}

    def collected(self, parts: Iterable[tuple[Poly, Laurent]]) -> Expansion:
        classes: dict[Poly, list[Laurent]] = {}
        for offset, series in parts:
            whole = floor(constant_term(offset))
            classes.setdefault(offset - whole, []).append(series.shifted(whole))
        return {offset: Laurent.total(self.scope, each) for offset, each in classes.items()}

    def _product_of(self, factors: list[Expansion]) -> Expansion:
        result = factors[0]
        for factor in factors[1:]:
            result = self.collected((a + b, f * g) for a, f in result.items() for b, g in factor.items())
        return result

    def reciprocal(self, expansion: Expansion) -> Expansion:
        """Its first term must not be 0. The function is then 0 only at isolated points of a ray."""
        if len(expansion) != 1:
            raise Unsupported("a divisor is not a single term of the supported class")
        return self.collected((-offset, series.inverse()) for offset, series in expansion.items())

    def power_series(self, germ: Germ) -> Laurent:
        """Of a function that must be analytic at 0."""
        expansion = self.expansion(germ)
        series = Laurent.total(self.scope, list(expansion.values()))
        if any(expansion) or any(series[m] for m in range(series.start, 0)):
            raise Unsupported("the argument of a function is singular at 0")
        return Laurent(self.scope, 0, series.__getitem__)

    def powers_of(self, first: Callable[[], Expansion]) -> Callable[[Poly], Expansion]:
        """The expansions of an atom whose exponents are integers."""
        first = cache(first)

        def expansion(e: Poly) -> Expansion:
            count = as_integer(e) or 0
            return self._product_of([first() if count > 0 else self.reciprocal(first())] * abs(count))

        return expansion
