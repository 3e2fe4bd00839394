"""The rule that closes a goal whose terms cancel by relations among nested square roots."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, as_integer, coefficients, variables
from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.arguments import argument, signs_of_parts
from certify._checker.domains.domain import Domain
from certify._checker.domains.elimination import require_functions_of_index
from certify._checker.errors import Rejected
from certify._checker.rules.cancel import similar_terms, with_lowest_harmonics
from certify._checker.rules.fields import Algebra, Fields, integer, row
from certify._checker.terms.forms import Form, Term, power
from certify._checker.terms.goal import Goal

MAX_ORDER = 240


@dataclass(frozen=True)
class Radicals:
    """`cancel`, with numbers in nested square roots compared exactly.

    Each entry (b, q, v) of `roots` says that the principal b^(1/q) is v. So it is if v^q = b and the argument
    of v lies in (-pi/q, pi/q]. Then b^(p/q) is v^p.
    """

    name: ClassVar[str] = "radicals"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    roots: tuple[tuple[Rational, int, Poly], ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.several("roots", row(algebra.rational, integer, algebra.polynomial)))

    def premises(self, goal: Goal) -> list[Goal]:
        if any(term.limits for term in goal.terms):
            raise Rejected("a sum is left")
        domain, forms = goal.domain, [term.form for term in goal.terms]
        for base, order, value in self.roots:
            _require_principal(domain, base, order, value)
            forms = [_with_root(form, base, order, value) for form in forms]
        for ratios in similar_terms(with_lowest_harmonics(Goal(domain, tuple(map(Term, forms))))):
            require_functions_of_index(domain, [*ratios.values()], on_equations=False)
            if not _is_zero(domain, total(goal.symbols, ratios.values())):
                raise Rejected("the terms do not cancel")
        return []


def _require_principal(domain: Domain, base: Rational, order: int, value: Poly) -> None:
    root = Rational.of(domain.symbols, value)
    if not 1 < order <= MAX_ORDER or not variables(value) | base.variables() <= _numbers(domain.symbols):
        raise Rejected(f"a root must be a number, of an order from 2 to {MAX_ORDER}")
    if _is_zero(domain, base) or not _is_zero(
        domain, Rational.of(domain.symbols, _raised(domain, value, order)) - base
    ):
        raise Rejected("the value is no such root")
    low, high = argument(domain, root, order.bit_length() + 1)
    if not _is_nearest(low * order, high * order, argument(domain, base, 2)):
        raise Rejected("the root is not the principal one")


def _is_nearest(low: Fraction, high: Fraction, bounds: tuple[Fraction, Fraction]) -> bool:
    """Whether two arguments of one number, which differ by a multiple of 2, are equal."""
    return high - bounds[0] < 2 and bounds[1] - low < 2


def _raised(domain: Domain, x: Poly, count: int) -> Poly:
    half = _raised(domain, x, count // 2) if count > 1 else x.ring.one
    return domain.symbols.reduce(domain.symbols.reduce(half * half) * x ** (count % 2))


def _with_root(form: Form, base: Rational, order: int, value: Poly) -> Form:
    y = form.powers.get(base)
    if y is None or (count := as_integer(y * order)) is None:
        return form
    return (form * power(base, -y)).times(Rational.of(base.symbols, value) ** count)


def _numbers(symbols: Symbols) -> set[int]:
    """The roots that hold no variable, and not pi."""
    found = set[int]()
    for root, radicand in symbols.radicands.items():
        found |= {root} if variables(radicand) <= found else set()
    return found


def _is_zero(domain: Domain, r: Rational) -> bool:
    poly = r.numerator()
    parts = coefficients(poly, sorted(variables(poly) - _numbers(domain.symbols))).values()
    return all(signs_of_parts(domain, part) == (0, 0) for part in parts)
