"""Series that are, term by term, combinations of the series in the assumed formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from certify._checker import Unsupported
from certify._checker.algebra import Poly, Rational, as_integer, coefficients, slope, variables
from certify._checker.door import (
    POWERS,
    Domain,
    Form,
    Formula,
    Goal,
    Grouping,
    Scope,
    Sealed,
    partial_fractions,
    power,
)
from certify._engine.strategy.series.parts import Part, by_parts
from certify._engine.strategy.steps import Search, Step

_NO_MATCH = "no formula has such a term"


def by_formulas(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step | None:
    """None unless one of the series is of that kind."""
    return by_parts(search, goal, series, lambda own: [*map(Part, _Summand(goal.domain).parts(own))])


@dataclass
class _Summand:
    """The parts are guesses, one form at a time. Whether they add up is left to the rule."""

    outer: Domain

    def __post_init__(self) -> None:
        self.symbols, self.k = self.outer.symbols, self.outer.symbols.index
        self.index = self.symbols.gen(self.k)
        self.scope = Scope({}, self.outer.over(self.symbols.ring.zero, None))
        self.one = self.scope.rational(1)

    def parts(self, own: Grouping) -> list[Formula]:
        found = list[Formula]()
        for form in (term.form for term in own.group(self.scope.domain, self.index)):
            moving = [(kind, key) for kind, key, e in form.factors() if self.k in kind.variables(key, e)]
            if any(kind is not POWERS for kind, _ in moving):
                raise Unsupported(_NO_MATCH)
            alternates, lines = self._alternates(form), [b for _, b in moving if self.k in b.variables()]
            if len(lines) > 1 or (alternates and not lines):
                raise Unsupported(_NO_MATCH)
            found += self._zetas(form, lines[0], alternates) if lines else self._fractions(form)
        return found

    def _formula(self, name: str, times: Form, **values: Poly | Rational) -> Formula:
        pairs = (
            (key, x if isinstance(x, Rational) else self.scope.rational(x).factorized())
            for key, x in values.items()
        )
        return Formula(name, tuple(pairs), times)

    def _first(self, form: Form) -> Form:
        form = form.with_rational(form.rational.factorized())
        return form.substitute(self.k, self.symbols.ring.zero)

    def _alternates(self, form: Form) -> bool:
        """A sign is the only power that may have k in its exponent."""
        rates = {base: as_integer(y.diff(self.index)) for base, y in form.powers.items()}
        if any(rate is None or (rate and base != -self.one) for base, rate in rates.items()):
            raise Unsupported(_NO_MATCH)
        return bool((rates.get(-self.one) or 0) % 2)

    def _fractions(self, form: Form) -> Iterator[Formula]:
        times = self._first(form.bare())
        for c, x, m in partial_fractions(self.scope, form.rational, self.k):
            if m == 1:
                yield self._formula("digamma_series", times.times(-c), x=x)
            else:
                yield self._formula("zeta_series", times.times(c), s=x.ring(m), x=x)

    def _zetas(self, form: Form, base: Rational, alternates: bool) -> Iterator[Formula]:
        """The rational part must be a sum of powers of the base."""
        line, below_line = self._line(Form(base))
        x, y = line / slope(line, self.k) - self.index, -below_line * form.powers[base]
        unit = self.scope.rational(self.index + x)
        times = self._first(form.bare() * power(base, form.powers[base]) ** -1)
        times *= power(base * unit ** int(below_line.LC), form.powers[base])
        shifted = form.rational.factorized().substitute(self.k, self.index - x)
        lowest = shifted.factors.get(self.index, 0)
        below = Rational.product(
            self.symbols, [(p, shifted.factors[p]) for p in shifted.divisors() if p != self.index]
        )
        above = shifted / below / self.scope.rational(self.index) ** lowest
        for (e,), c in coefficients(above.numerator(), (self.k,)).items():
            name = "zeta_alternating" if alternates else "zeta_series"
            yield self._formula(name, times.times(below * self.scope.rational(c)), s=-y - e - lowest, x=x)

    def _line(self, form: Form) -> tuple[Poly, Poly]:
        """(L, n), if k is otherwise only in exponents and the form is a multiple of L^-n."""
        found = dict[Poly, Poly]()
        for base, y in [(form.rational, self.symbols.ring.one), *form.powers.items()]:
            for poly, e in base.factorized().factors.items():
                if self.k in variables(poly):
                    found[poly] = found.get(poly, 0) - y * e
        if len(found) != 1 or not slope(next(iter(found)), self.k):
            raise Unsupported(_NO_MATCH)
        return next(iter(found.items()))
