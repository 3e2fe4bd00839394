"""The d'Alembertian solution of a recurrence that has given values, by reduction of order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from certify._checker.algebra import Poly, Rational
from certify._checker.door import Form
from certify._engine.algebra import Factored, hypergeometric_solutions, total
from certify._engine.discover.nested.antidifferences import Summation
from certify._engine.discover.nested.frame import Forms, Frame, moved
from certify._engine.discover.nested.starts import past, singular_forms
from certify._engine.discover.setting import NoAnswer
from certify._engine.discover.solutions import fitted, homogeneous, term_with_ratio
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.nested.atoms import is_plain
from certify._records import record

Values = Callable[[Poly], Forms]
"""Of a sequence, at a point."""


@record
class Solver:
    """In the variable n, with initial values at `origin` plus a number."""

    frame: Frame
    n: int
    origin: Poly

    def solve(self, operator: Sequence[Factored], rhs: Forms, values: Values, start: Poly) -> Forms:
        """The y with sum_j operator[j] y(n + j) = rhs from `start` on. Raises NoAnswer."""
        frame, n = self.frame, self.n
        if operator[0].is_zero:
            return self.solve([c.shift(n, -1) for c in operator[1:]], moved(rhs, n, -1), values, start + 1)
        if len(operator) == 1:
            return [form.times(self._rational(operator[0]) ** -1) for form in rhs]
        start = self._past(start, [operator[0], operator[-1]], rhs)
        if not rhs and not any(values(start + j) for j in range(len(operator) - 1)):
            return []
        ratios = hypergeometric_solutions(operator, n).ratios
        for ratio in sorted(ratios, key=lambda ratio: sum(abs(e) for _, e in ratio.factorized().factors)):
            first = self._past(start, [ratio])
            solution = term_with_ratio(frame.domain, self._rational(ratio), n, first)
            if not solution.factor.factors:
                return self._by_lower_order(operator, rhs, values, first, ratio, solution.form)
        return self._with_roots(operator, rhs, values, start)

    def _by_lower_order(
        self, operator: Sequence[Factored], rhs: Forms, values: Values, start: Poly, ratio: Factored, h: Form
    ) -> Forms:
        """For a solution h of the homogeneous equation, the steps of y/h satisfy a shorter recurrence."""
        frame, n, inverse = self.frame, self.n, h**-1
        weights, running = [], ratio**0
        for j, c in enumerate(operator):
            weights.append(c * running)
            running *= ratio.shift(n, j)

        @cache
        def quotient(point: Poly) -> Forms:
            return [form * inverse.substitute(n, point) for form in values(point)]

        def step(point: Poly) -> Forms:
            return frame.at(n, point).reduced([*quotient(point + 1), *(-form for form in quotient(point))])

        lower = [total(weights[j:]).tidied() for j in range(1, len(weights))]
        steps = self.solve(lower, [form * inverse for form in rhs], cache(step), start)
        summed = Summation(frame, n, self.origin).antidifference(steps)
        start = self._past(start, [lower[0], lower[-1]], [*steps, *summed])
        constant = [*quotient(start), *(-form for form in frame.value(summed, n, start))]
        return frame.reduced([form * h for form in (*summed, *constant)], n)

    def _with_roots(self, operator: Sequence[Factored], rhs: Forms, values: Values, start: Poly) -> Forms:
        domain, n = self.frame.domain, self.n
        if all(map(is_plain, rhs)):
            full = homogeneous(domain, list(operator), rhs, n)
            found = hypergeometric_solutions(full, n)
            start = self._past(start, [full[0], full[-1], *found.ratios, *(q.ratio for q in found.quadratic)])
            if found.ratios or found.quadratic:
                solutions = fitted(domain, found, n, start, [values(start + j) for j in range(len(full) - 1)])
                if solutions is not None and not any(each.factor.factors for each in solutions):
                    return [each.form for each in solutions]
        raise NoAnswer("the recurrence has no solution in nested sums")

    def _rational(self, value: Factored) -> Rational:
        return to_rational(self.frame.symbols, value.factorized())

    def _past(self, start: Poly, units: Sequence[Factored], forms: Sequence[Form] = ()) -> Poly:
        """The `units` must be neither 0 nor infinite."""
        both = [Form(self._rational(unit) ** e) for unit in units if not unit.is_zero for e in (1, -1)]
        return past(self.frame.symbols, self.n, start, singular_forms(self.frame, [*both, *forms]))
