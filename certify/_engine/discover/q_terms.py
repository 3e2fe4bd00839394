"""Forms with a base, in terms of q-Pochhammer symbols, Gaussian binomials and one power of q."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import lcm

from certify._checker.algebra import (
    Poly,
    Rational,
    Symbols,
    base_power,
    constant_term,
    split_base,
    total_degree,
    variables,
)
from certify._checker.door import GAMMAS, POWERS, QPRODUCTS, Domain, Form, QProduct, first_factors, level
from certify._engine.discover.closed_terms import write_term
from certify._engine.discover.layout import ordered_sum
from certify._engine.discover.writing import Writer, positive_first, quotient, raised, size
from certify._engine.strategy.bridge import factorized
from certify._language.syntax import Call, Expr, Infinity, Name, Pow, number
from certify._qsymbols import Symbol, qsymbols, with_binomials


class BaseWriter(Writer):
    """Powers of the base rise, and a polynomial starts without one: 1 - a q^(n + 1)."""

    def polynomial(self, poly: Poly) -> Expr:
        if self.symbols.base not in variables(poly):
            return super().polynomial(poly)
        return positive_first([self.monomial(term) for term in self._terms(poly)])

    def factors(
        self, rational: Rational, exponent: Poly | int = 0
    ) -> tuple[Fraction, list[Expr], list[Expr]]:
        """Times q to the exponent."""
        rest, exponent = split_base(rational)[0], split_base(rational)[1] + exponent
        sums: list[tuple[Expr, int]] = []
        for poly, e in list(rest.factors.items()):
            if self.symbols.base in variables(poly):
                terms = self._terms(poly)
                first = base_power(self.symbols, lowest := split_base(terms[0])[1])
                first = first if terms[0].constant > 0 else -first
                sums.append((positive_first([self.monomial(term / first) for term in terms]), e))
                rest *= (split_base(first)[0] / Rational.of(self.symbols, poly)) ** e
                exponent += lowest * e
        constant, above, below = super().factors(rest)
        if exponent:
            q = Name(self.symbols.names[self.symbols.base])
            is_negative = all(c < 0 for c in exponent.values()) and exponent.is_ground
            power = self._exponent(-exponent if is_negative else exponent)
            (below if is_negative else above).append(q if power == number(1) else Pow(q, power))
        for written, e in sorted(sums, key=lambda each: size(each[0])):
            (above if e > 0 else below).append(raised(written, abs(e)))
        return constant, above, below

    def monomial(self, value: Rational) -> Expr:
        return quotient(*self.factors(value))

    def _exponent(self, poly: Poly) -> Expr:
        options = (
            super().polynomial(poly),
            quotient(*super().factors(Rational.of(self.symbols, poly).factorized())),
        )
        return options[0] if total_degree(poly) <= 1 else min(options, key=size)

    def _terms(self, poly: Poly) -> list[Rational]:
        twins, base = sorted(self.symbols.twins.values()), self.symbols.base

        def rank(monomial: tuple[int, ...]) -> tuple[object, ...]:
            own = [monomial[twin] for twin in twins]
            return sum(own), own, sum(monomial) - monomial[base], monomial[base], monomial

        return [Rational.of(self.symbols, poly.new({m: poly[m]})) for m in sorted(poly, key=rank)]


def writer_for(symbols: Symbols, main: int | None = None) -> Writer:
    return BaseWriter(symbols) if symbols.twins else Writer(symbols, main)


def formula(domain: Domain, forms: Sequence[Form]) -> Expr:
    writer = BaseWriter(domain.symbols)
    terms = []
    for form in map(_absorbed, forms):
        variants = product(
            (_joined(form), _joined(_without_signs(form), False), _joined(_dissected(_without_signs(form)))),
            (False, True),
        )
        terms.append(min((_term(writer, domain, *variant) for variant in variants), key=size))
    return ordered_sum(terms)


def _term(writer: BaseWriter, domain: Domain, form: Form, by_factorials: bool) -> Expr:
    q, rational, exponent = base_power(domain.symbols, 1), form.rational, domain.symbols.ring.zero
    others = [factor for factor in form.factors() if factor[0] is GAMMAS]
    for base, y in form.powers.items():
        u, line = split_base(base)
        exponent += line * y
        others.append((POWERS, u, y))
    constant, above, below = writer.factors(rational, exponent)
    if (rest := write_term(Writer(domain.symbols), domain, Form.of(q**0, others))) != number(1):
        above.insert(0, rest)
    for written, e in _calls(writer, qsymbols(domain, form, by_factorials)):
        (above if e > 0 else below).append(raised(written, abs(e)))
    return quotient(constant, above, below)


def _absorbed(form: Form) -> Form:
    """Factors 1 - x of the rational part join the products that they are next to."""

    def cost(each: Form) -> int:
        return sum(abs(e) * (len(poly) - 1) for poly, e in each.rational.factors.items())

    def tidied(each: Form) -> Form:
        return each.with_rational(factorized(each.rational))

    def moved(key: QProduct, e: int, steps: int) -> Form:
        (x, m), sign = key, 1 if e > 0 else -1
        later = x * base_power(x.symbols, m * steps)
        gained = first_factors(x, m, steps) ** sign if later != x**0 != x else x**0 - x**0
        return Form.of(gained, [(QPRODUCTS, key, -sign), (QPRODUCTS, (later, m), sign)])

    for (x, m), e in form.table(QPRODUCTS).items():
        u, exponent = split_base(x)
        if exponent.is_ground and not u.factors:  # Those in q alone start between q and q^m.
            steps = -((int(constant_term(exponent)) - 1) // m)
            later = (QPRODUCTS, (x * base_power(x.symbols, m * steps), m), e)
            form *= Form.of(first_factors(x, m, steps) ** e, [(QPRODUCTS, (x, m), -e), later])
    form = tidied(form)
    while True:
        moves = (moved(key, e, steps) for key, e in form.table(QPRODUCTS).items() for steps in (1, -1))
        options = (tidied(form * move) for move in moves if move.rational)
        if (better := next((each for each in options if cost(each) < cost(form)), None)) is None:
            return form
        form = better


def _without_signs(form: Form) -> Form:
    """(-x; p) is (x^2; p^2)/(x; p), for powers x of q that cannot be 1."""
    for (x, m), e in form.table(QPRODUCTS).items():
        if (z := level((-x, m))) is not None and constant_term(z) > 0:
            parts = [((x, m), -e), ((-x, m), -e), ((x**2, 2 * m), e)]
            form *= Form.of(x**0, [(QPRODUCTS, *part) for part in parts])
    return form


def _dissected(form: Form) -> Form:
    """With one base for all products, so that they can cancel."""
    table = form.table(QPRODUCTS)
    common = lcm(*(m for _, m in table))
    for (x, m), e in table.items():
        parts = [(QPRODUCTS, (x * base_power(x.symbols, i), common), e) for i in range(0, common, m)]
        form *= Form.of(x**0, [(QPRODUCTS, (x, m), -e), *parts])
    return form


def _joined(form: Form, with_signs: bool = True) -> Form:
    """(x; p)(-x; p) is (x^2; p^2), and (x; p^r)(x p; p^r)...(x p^(r - 1); p^r) is (x; p)."""
    table = form.table(QPRODUCTS)
    for (x, m), e in table.items():
        sign, steps = 1 if e > 0 else -1, (step for step in range(1, m) if m % step == 0)
        ways = [((x, step), [x * base_power(x.symbols, i) for i in range(0, m, step)]) for step in steps]
        for whole, parts in ways + [((x**2, 2 * m), [x, -x])] * with_signs:
            if all(table.get((y, m), 0) * sign > 0 for y in parts):
                change = [
                    *((QPRODUCTS, (y, m), -sign) for y in parts),
                    *QPRODUCTS.from_entry(x.symbols, *whole, sign),
                ]
                return _joined(form * Form.of(x**0, change), with_signs)
    return form


def _calls(writer: BaseWriter, symbols: dict[Symbol, int]) -> Iterator[tuple[Expr, int]]:
    def base(m: int) -> Expr:
        return writer.monomial(base_power(writer.symbols, m))

    binomials, symbols = with_binomials(symbols)
    for (n, k, m), e in binomials.items():
        yield Call("qbinomial", (writer.polynomial(n), writer.polynomial(k), base(m))), e
    for (x, m, length), e in symbols.items():
        count = Infinity(1) if length is None else writer.polynomial(length)
        yield Call("qpoch", (writer.monomial(x), base(m), count)), e
