"""Series that are, term by term, combinations of the series in the assumed formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from certify._checker import Rejected, Unsupported
from certify._checker.algebra import Poly, Rational, as_integer, coefficients, slope, variables
from certify._checker.door import (
    POWERS,
    SEALED,
    Domain,
    Form,
    Formula,
    Goal,
    Grouping,
    Regroup,
    Scope,
    Sealed,
    partial_fractions,
    power,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import atoms_in, form_of
from certify._engine.strategy.series.limits import first_rule
from certify._engine.strategy.steps import Link, Search, Step

MAX_SKIPPED = 2
_NO_MATCH = "no formula has such a term"


def _grouping(formula: Formula, domain: Domain) -> Grouping:
    """The series of the formula, times the formula's own multiplier."""
    ((series, _),) = formula.instance(domain)[0].form.table(SEALED).items()
    return Grouping(formula.times, series, domain.symbols.ring.zero, 1)


def by_formulas(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step | None:
    """None unless one of the series is of that kind."""
    for atom, (skipped, stride) in product(series, [(0, 1), (0, 2), (1, 1), (MAX_SKIPPED, 1)]):
        search.check_time()
        own = Grouping(form_of(goal.domain, atom) ** 0, atom, goal.symbols.ring(skipped), stride)
        try:
            links, sides, rest = _replaced(search, goal, own, _Summand(goal.domain).parts(own))
        except (Rejected, Failure):
            continue
        return search.chain(links, rest, sides)
    return None


def _replaced(
    search: Search, goal: Goal, own: Grouping, parts: list[Formula]
) -> tuple[list[Link], dict[int, Step], Goal]:
    domain, links, sides = goal.domain, list[Link](), dict[int, Step]()
    others = [_grouping(part, domain) for part in parts]
    while own.series in atoms_in(goal):
        holding = next(term.form for term in goal.terms if own.series in term.form.table(SEALED))
        times = holding * form_of(domain, own.series) ** -1
        groupings = (
            own._replace(times=times),
            *(each._replace(times=-times * each.times) for each in others),
        )
        links.append(Link(rule := Regroup(groupings, first_rule(goal, ()).variable), goal))
        pointwise, goal = rule.premises(goal)
        sides[len(links) - 1] = search.prove(search.plainly(), pointwise)
        for formula in parts:
            links.append(Link(Formula(formula.formula, formula.values, times * formula.times), goal))
            (goal,) = links[-1].rule.premises(goal)
    return links, sides, goal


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
