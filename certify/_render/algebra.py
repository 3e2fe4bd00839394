"""The checker's polynomials, rational functions and inequalities in LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from certify._checker.algebra import (
    Number,
    Poly,
    Rational,
    Symbols,
    coefficients,
    constant_term,
    denominator,
    from_row,
    primitive,
    split_base,
    total_degree,
    variables,
)
from certify._checker.door import Domain, Interval, QProduct
from certify._records import record
from certify._render import layout
from certify._render.base_powers import exponent_units, in_base
from certify._render.factoring import collecting_variables, factored
from certify._render.notation import Notation

_LONGEST_FACTOR = 220
"""In points. A longer polynomial gets a name."""

_MOST_TERMS_UNNAMED = 24


@record
class Printer:
    symbols: Symbols
    names: tuple[str, ...]
    unit: tuple[tuple[QProduct, int], ...] = ()
    """Infinite q-products that are a factor of each term of the equation at hand, and are left out."""

    @staticmethod
    def of(symbols: Symbols, notation: Notation) -> Printer:
        named = {*range(symbols.pi), *symbols.exponentials, symbols.point}
        names = [notation.name(symbols.names[i]) if i in named else "" for i in range(symbols.ring.ngens)]
        return Printer(symbols, tuple(names)).renamed(symbols.pi, r"\pi")

    def exponential(self, variable: int) -> str:
        """The definition of a named exponential."""
        value = layout.power(r"\mathrm{e}", self.poly(self.symbols.exponentials[variable]))
        return layout.related(self.names[variable], value)

    @property
    def index(self) -> str:
        return self.names[self.symbols.index]

    @property
    def point(self) -> str:
        """The variable of integration."""
        return self.names[self.symbols.point]

    def end(self, end: Poly | str) -> str:
        """Of a range of integration."""
        return end.replace("inf", r"\infty") if isinstance(end, str) else self.poly(end)

    def integral(self, interval: Interval, body: str) -> str:
        return layout.integral(self.point, self.end(interval.lo), self.end(interval.hi), body)

    def renamed(self, variable: int, name: str) -> Printer:
        return replace(self, names=(*self.names[:variable], name, *self.names[variable + 1 :]))

    def poly(self, poly: Poly) -> str:
        return _remembered(self, poly)

    def _collected(self, poly: Poly) -> str:
        """A long one is collected in some of its variables, with the coefficients in factors."""
        k = self.symbols.index
        outer = collecting_variables(poly, self.symbols.twins.get(k, k))
        if not outer:
            return layout.total(self._monomials(poly))
        terms = []
        for exponents, part in sorted(coefficients(poly, outer).items(), reverse=True):
            powers = self._powers(sorted(zip(outer, exponents, strict=True)))
            rational = factored(Rational.of(self.symbols, part))
            if self.symbols.twins:
                monomial = zip(map(self.symbols.gen, outer), exponents, strict=True)
                terms.append(self.slashed(rational * Rational.product(self.symbols, monomial)))
                continue
            if not powers and list(rational.factors.values()) == [1]:
                terms += self._monomials(part)
                continue
            factors = [
                layout.raised(
                    self.atom(p) if p.is_generator else layout.bracket(layout.total(self._monomials(p))), e
                )
                for p, e in sorted(rational.factors.items(), key=lambda item: _simplicity(item[0]))
            ]
            terms.append(self._scaled(rational.constant, factors + powers))
        return layout.total(terms)

    def _monomials(self, poly: Poly) -> list[str]:
        """By falling degree, or rising in a base q; but n - k + 1 and 1 - x start with a positive term."""
        order = sorted(poly, key=lambda m: (sum(m), m), reverse=self.symbols.base not in variables(poly))
        if (total_degree(poly) == 1 or 0 < len(poly) <= 4) and poly[order[0]] < 0:
            first = next((m for m in order if poly[m] > 0), order[0])
            order = [first, *(m for m in order if m != first)]
        positions = [*range(self.symbols.pi, poly.ring.ngens), *range(self.symbols.pi)]
        positions.sort(key=self.symbols.point.__eq__)
        return [self._scaled(poly[m], self._powers([(i, m[i]) for i in positions])) for m in order]

    def _powers(self, exponents: Sequence[tuple[int, int]]) -> list[str]:
        """Those of the base and its twins make one, which comes last."""
        units = exponent_units(self.symbols)
        form = sum((units[i] * e for i, e in exponents if i in units), self.symbols.ring.zero)
        return [self._power(i, e) for i, e in exponents if e and i not in units] + self.of_base(form)

    def of_base(self, exponent: Poly) -> list[str]:
        """The power of q, unless it is 1."""
        if not exponent:
            return []
        q = self.names[self.symbols.base]
        return [q if exponent == 1 else layout.power(q, self.exponent(exponent))]

    def exponent(self, poly: Poly) -> str:
        """k(k - 1)/2 is in factors."""
        is_triangular = self.symbols.twins and total_degree(poly) > 1 and denominator(poly) > 1
        return self.slashed(Rational.of(self.symbols, poly)) if is_triangular else self.poly(poly)

    def _scaled(self, c: Number, factors: list[str]) -> str:
        top, bottom = abs(int(c.numerator)), int(c.denominator)
        tex = layout.product([layout.integer(top)] * (top != 1) + factors)
        tex = re.sub(r"\\,(?=\x02[A-Z])|(?<=[A-Z])\\,", "", tex)  # Here a capital is no function.
        tex = layout.whole(tex) if layout.width(tex) < layout.WIDEST_BOX / 2 else tex
        return ("-" if c < 0 else "") + tex + (f"/{layout.integer(bottom)}" if bottom != 1 else "")

    def _power(self, variable: int, exponent: int) -> str:
        radicand = self.symbols.radicands.get(variable)
        name = self.names[variable] if radicand is None else layout.root(self.poly(radicand))
        return layout.raised(name, exponent)

    def atom(self, poly: Poly) -> str:
        """In a form that can be a factor, or carry an exponent."""
        tex = self.poly(poly)
        if poly.is_generator or (poly.is_ground and tex.isdigit()):
            return tex
        is_long = total_degree(poly) > 1 and layout.width(tex) > _LONGEST_FACTOR
        return layout.abbreviated(tex) if is_long else layout.bracket(tex)

    def factors(self, rational: Rational, of_base: Poly | int = 0) -> tuple[str, list[str], list[str]]:
        """The sign, and the factors above and below the line, with q to a further power."""
        rational, exponent, binomials = in_base(factored(rational))
        top, bottom = abs(int(rational.constant.numerator)), int(rational.constant.denominator)
        above, below = ([layout.integer(c)] if c != 1 else [] for c in (top, bottom))
        is_negative = bool(rational.constant < 0)
        for poly, e in sorted(rational.factors.items(), key=lambda item: _simplicity(item[0])):
            is_mostly_negative = sum(1 if c < 0 else -1 for m, c in poly.items() if any(m)) > 0
            is_difference = (
                len(poly) == 2 and min(poly.values()) < 0 and variables(poly) <= self.symbols.continuous
            )
            if self.symbols.base in variables(poly):
                is_mostly_negative, is_difference = poly[min(poly, key=lambda m: (sum(m), m))] < 0, False
            if is_mostly_negative or (is_difference and is_negative and e % 2):  # c + n - a, and 1 - x
                poly, is_negative = -poly, is_negative != (e % 2 == 1)
            tex = self.atom(poly)
            (above if e > 0 else below).append(layout.raised(tex, abs(e)))
        for first, second, e in binomials:
            tex = layout.bracket(layout.total([self.slashed(first), self.slashed(second)]))
            (above if e > 0 else below).append(layout.raised(tex, abs(e)))
        if exponent := exponent + of_base:
            is_below = all(c < 0 for c in exponent.values()) and (below or exponent.is_ground)
            side, exponent = (below, -exponent) if is_below else (above, exponent)
            side[:] = layout.before_brackets(side, self.of_base(exponent))
        return "-" * is_negative, above, below

    def slashed(self, rational: Rational) -> str:
        """On one line, as a parameter or an exponent is. A power of q stays above."""
        rest, exponent = split_base(rational) if self.symbols.twins else (rational, 0)
        sign, above, below = self.factors(rest)
        above = layout.before_brackets(above, self.of_base(exponent))
        top, bottom = (layout.product(side) for side in (above, below))
        top = layout.whole(top) if layout.width(top) < layout.WIDEST_BOX / 2 else top
        return sign + top + (f"/{layout.bracket(bottom) if below[1:] else bottom}" if below else "")

    def times(self, rational: Rational, *others: str) -> str:
        """A term of a sum: it starts with a minus if it is negative."""
        sign, above, below = self.factors(rational)
        own = [layout.fraction(above, below)] if below else above
        return sign + layout.product([*own, *others])

    def rational(self, rational: Rational) -> str:
        """On its own, where a polynomial needs neither brackets nor a name."""
        rational = factored(rational)
        if list(rational.factors.values()) == [1] and abs(rational.constant) == 1:
            poly = rational.numerator()
            if len(poly) <= _MOST_TERMS_UNNAMED:
                return self.poly(poly)
        return self.times(rational)

    def shifted(self, variable: int, shift: int) -> str:
        return layout.whole(self.poly(self.symbols.gen(variable) + shift))

    def comparison(self, poly: Poly, sign: str) -> str:
        """poly `sign` 0, with each term on the side where it is positive."""
        constant = constant_term(poly)
        left = poly.new({m: c for m, c in poly.items() if c > 0 and any(m)})
        if not left and poly != constant:
            mirrored = {r"\ge": r"\le", ">": "<"}.get(sign, sign)
            return layout.related(self.poly(constant - poly), self.poly(poly.ring(constant)), by=mirrored)
        return layout.related(self.poly(left), self.poly(left - poly), by=sign)

    def conditions(self, known: Domain, forms: Sequence[Poly]) -> list[str]:
        """That the forms are >= 0, less what follows from the rest; as equations where they are."""
        needed = list(dict.fromkeys(forms))
        region = known.where(*needed)
        for form in needed.copy():
            if known.where(*(other for other in needed if other != form)).implies(form):
                needed.remove(form)
        texts = [
            self.comparison(primitive(form)[1], "=")
            if region.implies(-form)
            else self.comparison(form, r"\ge")
            for form in needed
        ]
        return list(dict.fromkeys(texts))

    def range(self, lo: Poly, hi: Poly) -> str:
        if lo == hi:
            return layout.related(self.index, self.poly(lo))
        return layout.related(self.poly(lo), self.index, self.poly(hi), by=r"\le")

    def variables(self, positions: Iterable[int]) -> list[str]:
        return [self.names[i] for i in sorted(positions)]


_remembered = lru_cache(maxsize=2_000)(Printer._collected)


def boundaries(domain: Domain) -> list[Poly]:
    """The linear forms that are >= 0 on the region."""
    return [from_row(domain.symbols.ring, row) for row in sorted(domain.region, reverse=True)]


def generic_variables(domain: Domain, used: Iterable[int]) -> frozenset[int]:
    return (
        frozenset(i for i in used if i < domain.symbols.index or i == domain.symbols.point)
        - domain.integers
        - domain.bound
    )


def _simplicity(poly: Poly) -> tuple[object, ...]:
    monomials = sorted(poly, reverse=True)
    order = [tuple(-e for e in m) for m in monomials]
    return len(poly) > 1, total_degree(poly), sum(map(any, poly)), order, [poly[m] for m in monomials]
