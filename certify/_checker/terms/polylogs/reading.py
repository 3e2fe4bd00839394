"""Series of rational functions, powers and nested sums as combinations of iterated integrals.

A summand is read as a sequence in n = stride * k, which equals it for all k beyond `start`. The stride makes
all its poles integers, and a sum over the roots of unity picks out its multiples.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import add, mul

from certify._checker.algebra.polynomials import (
    QQ,
    Number,
    Poly,
    coefficients,
    constant_term,
    floor,
    slope,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.facts import everywhere
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.elementary import order_in
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.fractions import Translate, rational_sum
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.numbers import raised, require_number, roots_of_unity, size, some_root
from certify._checker.terms.polylogs.central import central, central_series
from certify._checker.terms.polylogs.sequences import Piece, Sequence
from certify._checker.terms.polylogs.words import Word, collected, require_convergent, require_light
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import endless_sum
from certify._language.syntax import Call, Hyper, Infinity, Integral, Sum, free_names
from certify._records import record

STARTS = (0, 1, 3, 8)
MAX_STRIDE = 24
MAX_SINGLE_TERMS = 64
_OUTSIDE = "a term is no product of rational functions, powers and nested sums"

Summand = Callable[[Poly], Terms]
"""At a value of its index."""


class _TooCoarse(Exception):
    """The stride must be multiplied by the argument."""


def words_of(translate: Translate, symbols: Symbols, form: Form) -> dict[Word, Poly]:
    """The value of a form without variables. Success shows that its series converge."""
    bound = {key for key in form.table(SEALED) if isinstance(key.pattern.expr, Integral)}
    own = (kind.variables(key, e) for kind, key, e in form.factors() if key not in bound)
    if not form.rational.variables().union(*own) <= symbols.prime_roots | {symbols.pi}:
        raise Unsupported("an Euler sum holds a variable")
    for start in STARTS:
        scope = Scope({}, everywhere(symbols).over(symbols.ring(start + 1), None))
        try:
            return _without_pi(_Reader(translate, scope, start).form(form))
        except Rejected as error:
            problem = error
    raise problem


def _without_pi(value: Sequence) -> dict[Word, Poly]:
    """pi^2 = 6 zeta(2), and pi = 2i (log(1 - i) - log(1 + i))."""
    symbols, parts = value.symbols, list[tuple[Word, Poly]]()
    one = symbols.ring.one
    for piece, coefficient in value.pieces.items():
        for (e,), c in coefficients(coefficient, (symbols.pi,)).items():
            require_light(e)
            factors = [Sequence.number(symbols, -6 * one, (0 * one, one))] * (e // 2)
            if e % 2:
                i = symbols.root(-one)
                factors.append(Sequence.number(symbols, 2 * i, (-i,)) - Sequence.number(symbols, 2 * i, (i,)))
            product = reduce(mul, factors, Sequence.number(symbols, c, piece.constant))
            parts += [(each.constant, d) for each, d in product.pieces.items()]
    return collected(parts)


@record
class _Reader:
    translate: Translate
    scope: Scope
    """With k beyond the start."""
    start: int
    stride: int = 1

    @property
    def symbols(self) -> Symbols:
        return self.scope.symbols

    def number(self, value: Poly | int, word: Word = ()) -> Sequence:
        return Sequence.number(self.symbols, self.symbols.ring(value), word)

    def terms(self, terms: Terms) -> Sequence:
        if any(term.limits for term in terms):
            raise Unsupported(_OUTSIDE)
        return reduce(add, (self.form(term.form) for term in terms), self.number(0))

    def form(self, form: Form) -> Sequence:
        rational = self._reduced(form.rational)
        factors = [
            self.number(rational.constant),
            *(self._factor(*each) for each in rational.factors.items()),
        ]
        for kind, key, e in form.factors():
            if kind is POWERS:
                factors.append(self._power(key, e))
            elif kind in (HARMONICS, SEALED) and e > 0:
                require_light(e)
                factors += [self._harmonic(*key) if kind is HARMONICS else self._sealed(key)] * e
            else:
                raise Unsupported(_OUTSIDE)
        return reduce(mul, factors)

    def _reduced(self, value: Rational) -> Rational:
        """In lowest terms, with irreducible divisors. A polynomial in k is factored only for that."""
        powers = value.factors.items()
        above = {p: e for p, e in powers if e > 0 and variables(p) == {self.symbols.index}}
        rest = Rational.product(self.symbols, [(p, e) for p, e in powers if p not in above], value.constant)
        if all(p.rem(divisor) for divisor in rest.factorized().divisors() for p in above):
            return rest.factorized() * Rational.product(self.symbols, above.items())
        return value.factorized()

    def _factor(self, poly: Poly, e: int) -> Sequence:
        symbols, k, one = self.symbols, self.symbols.index, self.symbols.ring.one
        if e > 0 and variables(poly) <= {k, symbols.pi, *symbols.prime_roots}:
            powers = coefficients(symbols.reduce(poly**e), (k,)).items()
            return Sequence(symbols, {Piece(one, (0, -d)): c / self.stride**d for (d,), c in powers})
        if k not in variables(poly):
            return self.number(raised(symbols, poly, e))
        a, b = self._line(poly)
        j = self._whole(self.stride * b / a)
        return Sequence(symbols, {Piece(one, (j, -e)): one * (a / self.stride) ** e})

    def _line(self, poly: Poly) -> tuple[Number, Number]:
        k = self.symbols.index
        if not (poly - self.symbols.gen(k) * slope(poly, k)).is_ground:
            raise Unsupported(_OUTSIDE)
        return slope(poly, k), constant_term(poly)

    def _whole(self, multiple_of_stride: Number) -> int:
        if multiple_of_stride.denominator > 1:
            raise _TooCoarse(int(multiple_of_stride.denominator))
        return floor(multiple_of_stride)

    def _power(self, base: Rational, exponent: Poly) -> Sequence:
        symbols, (a, b) = self.symbols, self._line(exponent)
        if a.denominator > 1 or b.denominator > 1:
            raise Unsupported(_OUTSIDE)
        z = require_number(symbols, self.scope.as_polynomial(self.scope.terms(base), "a base"))
        rate = some_root(symbols, raised(symbols, z, floor(a)), self.stride)
        return Sequence(symbols, {Piece(rate): raised(symbols, z, floor(b))})

    def _harmonic(self, m: int, z: Poly) -> Sequence:
        """H_m(f + L) is H_m(f) and the sum of 1/(j + f)^m over j = 1..L. Here L is whole, and -1 < f <= 0."""
        scope, one, b = self.scope, z.ring.one, self._line(z)[1]
        f = b + floor(-b)

        def reciprocal(j: Poly) -> Terms:
            return scope.terms(scope.rational(j + f) ** -m)

        def difference(j: Poly) -> Terms:
            return scope.terms(scope.rational(j) ** -m - scope.rational(j + f) ** -m)

        if not f:
            require_nonnegative(scope.domain, z)
        return self._sum(difference, one, None) + self._sum(reciprocal, one, z - f)

    def _sealed(self, key: Sealed) -> Sequence:
        expr, scope = key.pattern.expr, replace(self.scope, values=key.values)
        symbols, one = self.symbols, self.symbols.ring.one
        match endless_sum(expr) if isinstance(expr, Hyper) else expr:
            case Call("zeta", (s,)) if m := order_in(
                scope.as_polynomial(self.translate(s, scope), "an order"), 2
            ):
                return self.number(-1, require_convergent(symbols, (0 * one,) * (m - 1) + (one,)))
            case Call("log", (x,)):
                z = scope.as_polynomial(self.translate(x, scope), "an argument")
                return self.number(1, require_convergent(symbols, (raised(symbols, 1 - z, -1),)))
            case Integral() if SEALED.variables(key, 1) <= {symbols.point, *symbols.prime_roots}:
                from certify._checker.terms.polylogs.integrals import integral_in_words  # It translates.

                return integral_in_words(scope, key)
            case Sum() as node if not isinstance(node.lo, Infinity):
                return self._sealed_sum(node, scope)
        raise Unsupported(_OUTSIDE)

    def _sealed_sum(self, node: Sum, scope: Scope) -> Sequence:
        k, j = self.symbols.index, self.symbols.parameter
        lo = scope.as_linear(self.translate(node.lo, scope), "a limit")
        hi = (
            None
            if isinstance(node.hi, Infinity)
            else scope.as_linear(self.translate(node.hi, scope), "a limit")
        )
        if hi is not None:
            require_nonnegative(scope.domain, hi - lo + 1)
        if not any(k in scope.values[name].variables() for name in free_names(node.body) - {node.index}):
            return self._sum(lambda at: self.translate(node.body, scope.bind(node.index, at)), lo, hi)
        inner = scope.over(lo, hi, j).bind(node.index, self.symbols.gen(j))
        body = inner.as_rational(self.translate(node.body, inner), "the term of an inner sum")
        return self.terms(rational_sum(self.translate, scope, body, j, lo, hi))

    def _sum(self, summand: Summand, lo: Poly, hi: Poly | None) -> Sequence:
        if hi is None and lo == 1 and not self.start:
            terms, unit = summand(self.symbols.gen(self.symbols.index)), central(self.scope)
            if terms and all(term.form.gammas == unit.gammas for term in terms):
                quotients = [Term(term.form * unit**-1, term.limits) for term in terms]
                with suppress(_TooCoarse):
                    return central_series(self.scope, replace(self, stride=1).terms(quotients))
        return self._up_to(summand, hi) - self._up_to(summand, lo - 1)

    def _up_to(self, summand: Summand, last: Poly | None) -> Sequence:
        """The sum from just beyond the start; less that of the terms after `last`, if that lies before."""
        if last is None:
            return self._series(summand)
        a, b = self._line(last)
        if a < 0 or a.denominator > 1:
            raise Unsupported(_OUTSIDE)
        if not a:
            return self._single(summand, last.ring(self.start), last)
        partial = replace(self, stride=self._whole(self.stride / a))._partial_sums(summand)
        return partial + self._single(summand, last - b, last)

    def _single(self, summand: Summand, before: Poly, last: Poly) -> Sequence:
        """The terms after `before` up to `last`, or the negatives of those after `last` up to `before`."""
        if abs(count := floor(constant_term(last - before))) > MAX_SINGLE_TERMS:
            raise Unsupported("the limit of an Euler sum is too far out")
        terms = [term for i in range(count) for term in summand(last - i)]
        return self.terms([*terms, *(-term for i in range(-count) for term in summand(before - i))])

    def _partial_sums(self, summand: Summand) -> Sequence:
        symbols = self.symbols
        share = symbols.ring(QQ(1, self.stride))
        multiples = Sequence(symbols, {Piece(unit): share for unit in roots_of_unity(symbols, self.stride)})
        sums = (multiples * self.terms(summand(symbols.gen(symbols.index)))).antidifference()
        return sums - sums.at(self.stride * self.start)

    def _series(self, summand: Summand) -> Sequence:
        stride = 1
        while stride <= MAX_STRIDE:
            try:
                return self._mirrored(replace(self, stride=stride)._partial_sums(summand).limit(stride))
            except _TooCoarse as coarse:
                stride *= coarse.args[0]
        raise Unsupported("the poles of a series are too finely spaced")

    def _mirrored(self, value: Sequence) -> Sequence:
        """By t = 1 - s, where that brings all letters but 0 to the unit circle, as for the values at 1/2."""
        result = self.number(0)
        for piece, c in value.pieces.items():
            word, mirror = piece.constant, tuple(1 - a for a in reversed(piece.constant))
            is_off, is_mirror_off = (any(a and size(self.symbols, a) for a in w) for w in (word, mirror))
            result += (
                self.number(c * (-1) ** len(word), mirror)
                if is_off and not is_mirror_off
                else self.number(c, word)
            )
        return result
