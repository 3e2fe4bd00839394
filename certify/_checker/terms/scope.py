"""Arithmetic on lists of terms, at one place in a statement."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from certify._checker.algebra.polynomials import QQ, Number, Poly
from certify._checker.algebra.rational import Rational, total
from certify._checker.algebra.symbols import Symbols, conjugate
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, Term, require_regular, vanishes
from certify._checker.terms.generalize import Generalization
from certify._checker.terms.similar import classes
from certify._language import syntax
from certify._language.syntax import Expr
from certify._records import record

MAX_FORMS = 5_000

Terms = list[Term]
"""Their sum. The empty list is 0."""


@record
class Scope:
    """The values of names, and the domain on which forms are regular and equal to the expression."""

    values: Mapping[str, Rational]
    domain: Domain
    generalization: Generalization | None = None
    """If `domain` is wider than the claim's own."""
    running: frozenset[int] = frozenset()
    """The indices of the sum and product that enclose this place."""

    @property
    def symbols(self) -> Symbols:
        return self.domain.symbols

    def bind(self, name: str, value: Poly) -> Scope:
        values = {**self.values, name: self.rational(value)}
        return Scope(values, self.domain, self.generalization, self.running)

    def over(self, lo: Poly | None, hi: Poly | None, index: int) -> Scope:
        """The index must be new here. If it is bound, it stands for a number on which there may be facts."""
        is_taken = index in self.running or index in self.domain.bound
        if is_taken or any(index in value.variables() for value in self.values.values()):
            raise Unsupported("nested sums and products are outside the supported class")
        generalization = self.generalization and self.generalization.over(lo, hi, index)
        domain, running = self.domain.over(lo, hi, index), self.running | {index}
        return replace(self, domain=domain, generalization=generalization, running=running)

    def domains(self) -> list[Domain]:
        """Those on which the expression must be defined."""
        return [self.domain, *([self.generalization.actual] if self.generalization else [])]

    def rational(self, value: Poly | Number) -> Rational:
        return Rational.of(self.symbols, value)

    def affine(self, expr: Expr) -> Poly | None:
        """A sum of multiples of names whose values have degree 1. Most arguments are, and this is quicker."""
        if type(expr) is syntax.Name:  # `match` is slow for so common a question.
            return self.values[expr.name].affine
        if type(expr) is syntax.Number:
            return self.symbols.ring(expr.value)
        if type(expr) is syntax.Add:
            parts = [poly for term in expr.terms if (poly := self.affine(term)) is not None]
            return sum(parts[1:], parts[0]) if len(parts) == len(expr.terms) else None
        match expr:
            case syntax.Neg(operand) if (poly := self.affine(operand)) is not None:
                return -poly
            case syntax.Mul((syntax.Number() as factor, operand)) if (
                poly := self.affine(operand)
            ) is not None:
                return poly * self.affine(factor)
        return None

    def require_regular(self, form: Form) -> None:
        require_regular(self.domain, form)
        if self.generalization:
            self.generalization.require_regular(form)

    def require_nonzero(self, rational: Rational) -> None:
        for factor in rational.factors if rational else [self.symbols.ring.zero]:
            self.require_regular(Form(Rational(self.symbols, QQ(1), {factor: -1})))

    def terms(self, form: Form | Rational) -> Terms:
        if isinstance(form, Rational):
            return [Term(Form(form))] if form else []
        return [] if vanishes(self.domain, form) else [Term(form)]

    def add(self, terms: Iterable[Term]) -> Terms:
        """Terms that differ only in their rational parts become one."""
        merged: dict[object, list[Term]] = {}
        for term in terms:
            key = (term.limits, term.form.key())
            merged.setdefault(key, []).append(term)
        if len(merged) > MAX_FORMS:
            raise Unsupported(f"an expression exceeds the limit of {MAX_FORMS} terms")
        totals = [(like[0], total(self.symbols, (t.form.rational for t in like))) for like in merged.values()]
        return [
            Term(first.form.with_rational(rational), first.limits) for first, rational in totals if rational
        ]

    def multiply(self, factors: Iterable[Terms]) -> Terms:
        result = self.terms(self.rational(1))
        for factor in factors:
            if any(term.limits for term in result) and any(term.limits for term in factor):
                raise Unsupported("a product of two sums or harmonic numbers is outside the supported class")
            if len(result) * len(factor) > 10 * MAX_FORMS:
                raise Unsupported(f"an expression exceeds the limit of {MAX_FORMS} terms")
            result = [Term(a.form * b.form, a.limits or b.limits) for a in result for b in factor]
            result = self.add(result) if len(result) > 1 else result
        return result

    def scaled(self, terms: Terms, factor: Poly | Number) -> Terms:
        return self.multiply([terms, self.terms(self.rational(factor))])

    def raise_to(self, terms: Terms, count: int) -> Terms:
        if len(terms) == 1 and not terms[0].limits:
            return [Term(terms[0].form ** count)]
        return self.multiply(terms for _ in range(count if terms else min(count, 1)))

    def _multiple_of(self, unit: Form, terms: Sequence[Term], role: str) -> Form:
        """The sum of the terms as a regular rational multiple of `unit`."""
        if any(term.limits for term in terms):
            raise Unsupported(f"a sum in {role} is outside the supported class")
        members, *others = classes(self.domain, [unit, *(term.form for term in terms)])
        if others or not members[0]:
            raise Unsupported(f"{role} is not a single term of the supported class")
        ratio = total(self.symbols, (c for i, c in members.items() if i)) / members[0]
        self.require_regular(Form(ratio))
        return unit.times(ratio)

    def as_form(self, terms: Terms, role: str) -> Form:
        if len(terms) == 1 and not terms[0].limits:
            return terms[0].form
        if not terms:
            return Form(self.rational(0))
        return self._multiple_of(terms[0].form.bare(), terms, role)

    def as_rational(self, terms: Terms, role: str) -> Rational:
        form = self.as_form(terms, role)
        if any(form.tables):
            form = self._multiple_of(Form(self.rational(1)), [Term(form)], role)
        return form.rational

    def as_polynomial(self, terms: Terms, role: str) -> Poly:
        rational = self.as_rational(terms, role)
        if rational.has_twins():
            raise Unsupported(f"a power of the base in {role} is outside the supported class")
        rational = rational.factorized() if rational.divisors() else rational
        for root in sorted(self.symbols.prime_roots & rational.variables()):
            rational = self._rationalized(rational, root)
        if rational.divisors():
            raise Obstacle("divisor", self.domain, rational.divisors()[0], rational.numerator())
        return rational.numerator()

    def _rationalized(self, rational: Rational, root: int) -> Rational:
        """1/p = conjugate(p)/norm(p), which is safe when the norm is a number."""
        for divisor in rational.divisors():
            if (norm := self.symbols.norm(divisor, root)).is_ground and norm:
                one = Rational.product(
                    self.symbols, [(divisor, 1), (conjugate(divisor, root), 1), (norm, -1)]
                )
                rational *= one ** -rational.factors.get(divisor, 0)
        return rational

    def as_linear(self, terms: Terms, role: str) -> Poly:
        """An integer-valued linear form."""
        poly = self.as_polynomial(terms, role)
        if not self.domain.is_linear(poly):
            raise Unsupported(f"{role} is not linear in the integer variables")
        if not self.domain.is_integer(poly):
            raise Obstacle("fraction", self.domain, poly)
        return poly

    def invert(self, terms: Terms) -> Terms:
        """A form is finite and not zero where it and its reciprocal are both regular."""
        form = self.as_form(terms, "a divisor")
        self.require_nonzero(form.rational)
        form = form.with_rational(form.rational.factorized())
        self.require_regular(form)
        self.require_regular(form**-1)
        return [Term(form**-1)]

    def gamma(self, argument: Poly, multiplicity: int = 1) -> Form:
        return Form(self.rational(1), {argument: multiplicity})
