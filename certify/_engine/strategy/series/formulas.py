"""Series that are, term by term, combinations of the series in the assumed formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from certify._checker import Rejected, Unsupported
from certify._checker.algebra import Poly, Rational, as_integer, coefficients, slope, variables
from certify._checker.door import (
    HURWITZ,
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
    Translator,
    partial_fractions,
    power,
    shift_ratio,
    square_root,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import atoms_in, form_of
from certify._engine.strategy.series.limits import first_rule
from certify._engine.strategy.steps import Link, Search, Step
from certify._language.syntax import Call, Name

MAX_SKIPPED = 2
_NO_MATCH = "no formula has such a term"


class _Part(NamedTuple):
    """The series of the formula, times the formula's own multiplier."""

    formula: Formula
    skipped: int = 0
    stride: int = 1

    def grouping(self, domain: Domain) -> Grouping:
        ((series, _),) = self.formula.instance(domain)[0].form.table(SEALED).items()
        return Grouping(self.formula.times, series, domain.symbols.ring(self.skipped), self.stride)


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
    search: Search, goal: Goal, own: Grouping, parts: list[_Part]
) -> tuple[list[Link], dict[int, Step], Goal]:
    domain, links, sides = goal.domain, list[Link](), dict[int, Step]()
    others = [part.grouping(domain) for part in parts]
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
        for formula in (part.formula for part in parts):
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

    def parts(self, own: Grouping) -> list[_Part]:
        forms = [term.form for term in own.group(self.scope.domain, self.index)]
        found, turns = list[_Part](), list[tuple[Poly, Poly]]()
        for form in (form for form in forms if self._zeta_in(form)):
            if (plain := form * form_of(self.outer, self._zeta_in(form)[0]) ** -1) in forms:
                return self._taylor(form, plain, 1)
            return self._taylor(form, plain, 0)
        for form in forms:
            moving = [(kind, key) for kind, key, e in form.factors() if self.k in kind.variables(key, e)]
            if any(kind is not POWERS for kind, _ in moving):
                raise Unsupported(_NO_MATCH)
            angle, lines = self._angle(form), [base for _, base in moving if self.k in base.variables()]
            if not lines and not angle:
                found += self._fractions(form)
            elif len(lines) == 1 and (not angle or angle == self.symbols.gen(self.symbols.pi)):
                found += self._zetas(form, lines[0], bool(angle))
            elif (-angle, (line := self._line(form))[0]) not in turns:  # Else it came with its conjugate.
                turns += [(angle + j * self.symbols.gen(self.symbols.pi), line[0]) for j in (0, -2)]
                found += self._waves(form, angle, *line)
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

    def _angle(self, form: Form) -> Poly:
        """The powers with k in their exponents must turn by this angle from one term to the next."""
        symbols, angle = self.symbols, self.symbols.ring.zero
        named = {self.scope.rational(symbols.gen(w)): u for w, u in symbols.exponentials.items()}
        for base, y in form.powers.items():
            if not (rate := y.diff(self.index)):
                continue
            if base == -self.one:
                angle += symbols.gen(symbols.pi) * (rate if as_integer(rate) is None else int(rate.LC) % 2)
            elif base in named:
                angle -= symbols.reduce(symbols.root(-symbols.ring.one) * named[base] * rate)
            else:
                raise Unsupported(_NO_MATCH)
        return angle

    def _fractions(self, form: Form) -> Iterator[_Part]:
        times = self._first(form.bare())
        for c, x, m in partial_fractions(self.scope, form.rational, self.k):
            if m == 1:
                yield _Part(self._formula("digamma_series", times.times(-c), x=x))
            else:
                yield _Part(self._formula("zeta_series", times.times(c), s=x.ring(m), x=x))

    def _zetas(self, form: Form, base: Rational, alternates: bool) -> Iterator[_Part]:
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
            yield _Part(
                self._formula(name, times.times(below * self.scope.rational(c)), s=-y - e - lowest, x=x)
            )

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

    def _waves(self, form: Form, angle: Poly, line: Poly, n: Poly) -> list[_Part]:
        """The line runs through the integers, or through the odd ones, which are all less the even ones."""
        pi, step, first = (
            self.symbols.gen(self.symbols.pi),
            as_integer(line.diff(self.index)),
            self._first(Form(self.scope.rational(line))),
        )
        if step not in (1, 2) or first.rational.factors:
            raise Unsupported(_NO_MATCH)
        skipped, i = int(first.rational.constant) - 1, self.symbols.root(-pi.ring.one)
        for turns, sign, name in product((0, 1, -1, 2, -2), (1, -1), ("fourier_inside", "fourier")):
            t = (sign * angle + 2 * turns * pi) / step
            with suppress(Rejected):
                phase = self.scope.bind("y", -sign * i * (t * (skipped + 1) - pi * n / 2))
                unit = self.scope.as_form(Translator().value(Call("exp", (Name("y"),)), phase), "a phase")
                times = (self._first(form) * unit * power(first.rational, n)).times(self.scope.rational(2))
                parts = [_Part(self._formula(name, times, n=n, t=t), skipped, step)]
                if step == 2:
                    evens = -times * power(self.scope.rational(2), -n)
                    parts.append(_Part(self._formula(name, evens, n=n, t=2 * t), skipped // 2))
                for part in parts:
                    part.grouping(self.outer)
                return parts
        raise Unsupported(_NO_MATCH)

    def _zeta_in(self, form: Form) -> list[Sealed]:
        atoms = form.table(SEALED)
        return [a for a in atoms if a.pattern.expr == HURWITZ and self.k in a.arguments[0].variables()]

    def _taylor(self, form: Form, cofactor: Form, lowered: int) -> list[_Part]:
        """A series in every other value of zeta is the even or odd part of one in all."""
        (atom,), scope = self._zeta_in(form)[:1], self.scope
        s, a = atom.arguments[0].numerator(), atom.arguments[1] - scope.rational(lowered)
        if (step := as_integer(s.diff(self.index))) not in (1, 2):
            raise Unsupported(_NO_MATCH)
        ratio = shift_ratio(scope.domain, cofactor, self.k) / cofactor.rational
        ratio = (ratio * cofactor.rational.substitute(self.k, self.index + 1)).factorized()
        first, found = s - step * self.index, []
        values: dict[str, Poly]
        if self.k not in ratio.variables():
            name, skipped, values = "digamma_taylor", as_integer(first - 2), {}
        elif self.k not in (steady := (ratio * scope.rational(s + step) / scope.rational(s))).variables():
            name, skipped, values, ratio = "log_gamma_taylor", as_integer(first - 2), {}, steady
        else:
            ratio /= Rational.product(self.symbols, [(s + r, 1) for r in range(step)])
            ends = [p / slope(p, self.k) - self.index for p in ratio.divisors() if slope(p, self.k)]
            skipped = min((as_integer(end * step - 1) or 0 for end in ends), default=0)
            ratio *= Rational.product(
                self.symbols, [(step * self.index + skipped + r + 1, 1) for r in range(step)]
            )
            name, values = "zeta_taylor", {"s": first - skipped}
        if skipped is None or skipped < 0 or self.k in ratio.variables():
            raise Unsupported(_NO_MATCH)
        for z in [ratio] if step == 1 else [root := square_root(scope, ratio), -root]:
            part = _Part(
                self._formula(name, Form(self.one), a=a, **values, **{"t" if "log" in name else "z": z}),
                skipped,
                step,
            )
            own = (term.form for term in part.grouping(self.outer).group(scope.domain, self.index))
            times = self._first(form * next(each for each in own if atom in each.table(SEALED)) ** -1)
            found.append(
                part._replace(
                    formula=replace(part.formula, times=times.times(self.one / scope.rational(step)))
                )
            )
        return found
