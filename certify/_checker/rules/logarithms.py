"""The rule for linear relations among logarithms, the inverse functions and pi."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor
from typing import ClassVar, Self

from certify._checker.algebra.rational import Rational, total
from certify._checker.domains.arguments import argument, signs_of_parts
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, many, pair
from certify._checker.rules.rewriting import rewritten
from certify._checker.rules.unfold import factor
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import Sealed
from certify._checker.terms.scope import Scope
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Name
from certify._records import record

INVERSES = ("log", "atanh", "atan", "asin")


@record
class Logarithms:
    """Each of log x, 2 atanh x, 2i atan x and i asin x is a sum of principal logarithms, with signs.

    `terms` gives each an integer multiplier. If the product of all those numbers, each to its multiplier, is
    exp(u) for a real u, then the sum is u + 2 pi i m. Bounds on their arguments must leave only one
    integer m. This relation replaces the first of the functions by the others.
    """

    name: ClassVar[str] = "logarithms"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    terms: tuple[tuple[int, Sealed], ...]

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("terms", many(pair(algebra.multiplicity, algebra.sealed))))

    def premises(self, goal: Goal) -> list[Goal]:
        if not self.terms:
            raise Rejected("a relation needs terms")
        lead, *others = self.relation(goal.domain)
        return [rewritten(goal, lead, lambda _: [Term(form) for form in others if form.rational])]

    def relation(self, domain: Domain) -> list[Form]:
        """Forms that add up to 0: one for each term, and the value."""
        symbols, forms, numbers = domain.symbols, [], list[tuple[Rational, int]]()
        for count, key in self.terms:
            require_regular(domain, form := factor(domain, key))
            if symbols.index in form.variables():
                raise Rejected("the functions must be free of the index")
            scale, parts = as_logarithms(domain, key)
            forms.append(form.times(scale * Rational.of(symbols, count)))
            numbers += [(z, e * count) for z, e in parts]
        two_pi_i = 2 * symbols.gen(symbols.pi) * symbols.root(-symbols.ring.one)
        value = _real_part(domain, numbers) + Rational.of(symbols, two_pi_i * _turns(domain, numbers))
        return [*forms, Form(-value)]


def as_logarithms(domain: Domain, key: Sealed) -> tuple[Rational, list[tuple[Rational, int]]]:
    """(c, [(z, e), ...]) where c times the function is the sum of e log(z)."""
    call, symbols = key.pattern.expr, domain.symbols
    if not (isinstance(call, Call) and call.function in INVERSES and call.arguments == (Name("p1"),)):
        raise Rejected("a term is no logarithm or inverse function")
    (x,), one = key.arguments, Rational.of(symbols, 1)
    if call.function == "log":
        return one, [(x, 1)]
    unit = one if call.function == "atanh" else Rational.of(symbols, symbols.root(-symbols.ring.one))
    edge = (one - x**2 if call.function != "atan" else one + x**2).factorized()
    if edge and not _is_off_the_cut(domain, edge):
        raise Rejected(f"the argument of {call.function} may lie on its branch cut")
    if call.function == "asin":
        root = Translator().rational(Call("sqrt", (Name("x"),)), Scope({"x": edge}, domain)) if edge else edge
        return unit, [(root + unit * x, 1)]
    return unit + unit, [(one + unit * x, 1), (one - unit * x, -1)]


def _is_off_the_cut(domain: Domain, z: Rational) -> bool:
    low, high = argument(domain, z, 0)
    return low < 1 and high <= 1


def _real_part(domain: Domain, numbers: list[tuple[Rational, int]]) -> Rational:
    """The u, if the product is 1 but for named exponentials with real exponents."""
    symbols, product, parts = domain.symbols, Rational.of(domain.symbols, 1), []
    for z, e in numbers:
        product *= z**e
    for w, exponent in symbols.exponentials.items():
        if (e := product.factors.get(symbols.gen(w), 0)) and domain.is_real(exponent):
            product /= Rational.of(symbols, symbols.gen(w)) ** e
            parts.append(Rational.of(symbols, exponent * e))
    difference = (product - product**0).numerator()
    if difference and signs_of_parts(domain, difference) != (0, 0):
        raise Rejected("the product of the arguments is not 1")
    return total(symbols, parts)


def _turns(domain: Domain, numbers: list[tuple[Rational, int]]) -> int:
    low = high = Fraction(0)
    for z, e in numbers:
        bounds = sorted(end * e / 2 for end in argument(domain, z, (abs(e) * len(numbers)).bit_length()))
        low, high = low + bounds[0], high + bounds[1]
    first, last = (ceil(low), floor(high)) if low == high else (floor(low) + 1, ceil(high) - 1)
    if first != last:
        raise Rejected("the branches of the logarithms are not determined")
    return first
