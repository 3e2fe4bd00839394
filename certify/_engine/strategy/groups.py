"""The sums of a goal, sorted into groups that can telescope together."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from certify._checker import Unsupported
from certify._checker.algebra import Rational, constant_term, slope
from certify._checker.door import Domain, Form, Goal, Limits, Term, classes, shift_ratio
from certify._engine.algebra import Factored, total
from certify._engine.algebra.modular import PRIME, value_of
from certify._engine.strategy.bridge import context_of, to_factored, to_flint
from certify._records import record

LONG = 1_000
"""Terms in all the factors of a sum's parts."""


@record
class Group:
    """Sums whose limits differ by constants, and whose summands are `ratios` times `term`."""

    domain: Domain
    members: tuple[Term, ...]
    term: Form
    ratios: tuple[Rational, ...]

    @property
    def key(self) -> object:
        return self.term.key(), self.ratios

    @cached_property
    def range(self) -> Limits:
        return span(self.members)

    @cached_property
    def multiplier(self) -> Factored:
        """The summands add up to this times `term`."""
        return total([to_factored(ratio) for ratio in self.ratios])

    @property
    def parts(self) -> list[Factored]:
        """They add up to the multiplier. Short ones are added, so that their poles can cancel."""
        return [*map(to_factored, self.ratios)] if self._is_long else [self.multiplier]

    @property
    def _is_long(self) -> bool:
        return sum(len(p) * abs(e) for ratio in self.ratios for p, e in ratio.factors.items()) > LONG

    @cached_property
    def residual(self) -> Factored:
        """0 if the multiplier is. A value modulo a prime can spare adding up long products."""
        symbols = self.domain.symbols
        if (symbols.twins or self._is_long) and not (self.domain.equations or symbols.radicands):
            with suppress(ValueError):  # A divisor is 0 there.
                if sum(map(_modular_value, self.ratios)) % PRIME:
                    return Factored.of(context_of(symbols))
        return self.multiplier

    def ratio(self, variable: int, step: int = 1) -> Factored:
        """T(variable + step)/T(variable). Raises Unsupported unless that is a rational function."""
        symbols = self.domain.symbols
        if variable != symbols.index and any(slope(z, variable).denominator > 1 for z in self.term.steps()):
            moved = self.term.substitute(variable, symbols.gen(variable) + step)
            ratios = classes(self.domain, [self.term, moved])[0]
            if len(ratios) == 2:  # As for gamma(n/2) gamma((n + 1)/2).
                return to_factored(ratios[1] / ratios[0])
        return to_factored(shift_ratio(self.domain, self.term, variable, step))

    def is_hypergeometric(self, variable: int) -> bool:
        try:
            self.ratio(variable)
        except Unsupported:
            return False
        return True

    def variables(self) -> frozenset[int]:
        return frozenset().union(*map(Term.variables, self.members))


def span(terms: Iterable[Term]) -> Limits:
    """The range that holds those of sums whose limits differ by constants."""
    limits = [term.limits for term in terms if term.limits]
    return min((lo for lo, _ in limits), key=constant_term), max((hi for _, hi in limits), key=constant_term)


def _modular_value(value: Rational) -> int:
    context = context_of(value.symbols)
    factors = tuple((to_flint(context, p), e) for p, e in value.factors.items())
    return value_of(Factored(context, value.constant, factors))


def groups_of(goal: Goal) -> list[Group]:
    parallel: dict[object, list[Term]] = {}
    for term in goal.terms:
        if term.limits:
            parallel.setdefault(tuple(limit - constant_term(limit) for limit in term.limits), []).append(term)
    groups = []
    for terms in parallel.values():
        for ratios in classes(goal.domain, [term.form for term in terms]):
            first = min(ratios, key=lambda i: not ratios[i])
            scale = terms[first].form.rational / ratios[first]
            members = tuple(terms[i] for i in ratios)
            groups.append(
                Group(
                    goal.domain, members, terms[first].form.bare(), tuple(r * scale for r in ratios.values())
                )
            )
    return groups
