"""A closed form: by Gosper's algorithm, or from a recurrence by Petkovšek's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd

from certify._checker.errors import Rejected
from certify._checker.forms import Form
from certify._checker.polynomials import Poly, constant_term, floor, slope
from certify._checker.rational import Rational
from certify._checker.similar import classes
from certify._checker.statement import Statement
from certify._checker.symbols import Symbols
from certify._engine.algebra import HypergeometricSolutions, TooLarge, hypergeometric_solutions, total
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._language import expand
from certify._language.syntax import Expr, Name, Product, free_names, substitute

from .cases import summed, with_sums
from .closed_terms import ordered_sum, write_term
from .files import Equation, Proved, file_text
from .recurrence import MAX_ORDER, Found, find_recurrence, operator, shifted_sum
from .relations import signed
from .right_sides import Identity, by_residue, closed_terms, residues_of, with_boundary_terms
from .setting import ZERO, NoAnswer, Setting, names_in_limits
from .solutions import Solution, fitted, homogeneous, singular_points
from .validity import extent, widest
from .writing import Writer, times


@dataclass(frozen=True)
class NoClosedForm:
    """`impossible`: for large values of `variable`, the sum is no combination of hypergeometric terms."""

    impossible: bool
    variable: str
    recurrence: Found

    @property
    def message(self) -> str:
        return "no hypergeometric closed form exists" if self.impossible else "no closed form was found"


def find_closed_form(setting: Setting, expr: Expr) -> Found | NoClosedForm:
    """Raises NoAnswer if there is not even a recurrence."""
    with_sums(setting.statement(expr))  # Whatever is outside the class shows here, with its reason.
    expanded = expand(expr, setting.scope)
    integers = [
        name for name in sorted(free_names(expanded)) if setting.scope.declared[name].domain == "integer"
    ]
    integers.sort(key=lambda name: name not in names_in_limits(expanded))
    attempts = [_Attempt(setting, expr, expr, name) for name in integers]
    try:
        cases = _solve(setting, expr, attempts)
    except NoAnswer as error:
        problem = error
    else:
        return Found(file_text("closed_form", [cases]), (Identity(tuple(cases)),))
    for attempt in attempts:
        try:
            recurrence = find_recurrence(setting, expr, attempt.name)
        except NoAnswer as error:
            problem = NoAnswer(f"there is no recurrence in {attempt.name} either: {error}")
        else:
            return NoClosedForm(attempt.is_impossible, attempt.name, recurrence)
    raise problem


def _solve(setting: Setting, expr: Expr, attempts: Sequence[_Attempt]) -> list[Proved]:
    """The plainest kind of answer first; among those of one kind, the one with the widest range."""
    with suppress(NoAnswer):
        return with_boundary_terms(setting, expr, attempts[0].name if attempts else None, everywhere=False)
    for way in _Attempt.over_the_rationals, _Attempt.by_residue, _Attempt.with_square_roots:
        answers = []
        for answer in (answer for attempt in attempts for answer in way(attempt)):
            if len(attempts) == 1 or all(case.setting == setting for case in answer):
                return answer
            answers.append(answer)
        if answers:
            return max(answers, key=lambda answer: (answer[0].rhs != ZERO, sum(map(extent, answer))))
    raise NoAnswer("the sum does not telescope" + ("" if attempts else ", and has no integer variable"))


class _Attempt:
    """By the recurrence of `expr` in one variable. `shown` is the same as the user wrote it."""

    def __init__(self, setting: Setting, shown: Expr, expr: Expr, name: str) -> None:
        self.setting, self.shown, self.name = setting, shown, name
        self.expr = expand(expr, setting.scope)
        self.is_impossible = False
        self._proved: list[Expr] = []

    @cached_property
    def statement(self) -> Statement:
        """With room in its ring for the roots that a solution may bring."""
        plain = self.setting.statement(self.expr)
        names = plain.symbols.names
        symbols = Symbols(
            plain.claim.variables, names[plain.symbols.index], names[plain.symbols.parameter], True
        )
        values = {name: Rational.of(symbols, symbols.gen(symbols.positions[name])) for name in plain.values}
        return Statement(plain.claim, symbols, values)

    @cached_property
    def recurrence(self) -> _Recurrence | None:
        statement = self.statement
        writer = Writer(statement.symbols, n := statement.symbols.positions[self.name])
        with suppress(NoAnswer):
            weights = signed(writer, operator(statement, n, range(MAX_ORDER + 1)), -1)
            lhs = shifted_sum(writer, weights, self.expr, self.name)
            cases = summed(replace(statement, claim=self.setting.claim(lhs)))
            sides = [[case.restored(form) for form in closed_terms(case)] for case in cases]
            residues = residues_of(statement, cases) if any(side != sides[0] for side in sides) else None
            return _Recurrence(weights, sides, [case.bounds() for case in cases], residues)
        return None

    def over_the_rationals(self) -> Iterator[list[Proved]]:
        return self._fit(with_roots=False)

    def with_square_roots(self) -> Iterator[list[Proved]]:
        return self._fit(with_roots=True)

    def by_residue(self) -> Iterator[list[Proved]]:
        """Where the recurrence skips values, or its right side depends on a residue."""
        if self.recurrence is None or self.setting.own_variables:
            return
        step = gcd(*(j for j, weight in enumerate(self.recurrence.weights) if weight))
        name, modulus = self.recurrence.residues or (self.name, step)
        if modulus < 2:
            return

        def solve(part: Setting, quotient: str) -> list[Proved]:
            expr = substitute(self.expr, {name: part.conditions[-1].rhs})
            variable = quotient if name == self.name else self.name
            return _solve(part, self.shown, [_Attempt(part, self.shown, expr, variable)])

        with suppress(NoAnswer):
            yield by_residue(self.setting, self.expr, name, modulus, solve)

    def _fit(self, with_roots: bool) -> Iterator[list[Proved]]:
        recurrence, symbols, domain = self.recurrence, self.statement.symbols, self.statement.domain
        if recurrence is None or recurrence.residues:
            return
        n = symbols.positions[self.name]
        for rhs, bounds in zip(recurrence.sides, recurrence.bounds, strict=True):
            try:
                full = homogeneous(domain, [*map(to_factored, recurrence.weights)], rhs, n)
                found = hypergeometric_solutions(full, n)
            except (Rejected, TooLarge):
                continue
            if with_roots and not found.quadratic:
                continue
            found = found if with_roots else replace(found, quadratic=())
            singular = [z for z in singular_points(symbols, full, found, n) if domain.is_integer(z)]
            for start in _starts(symbols, n, bounds, singular):
                with suppress(NoAnswer, Rejected):
                    if answer := self._fit_from(start, found, len(full) - 1, bounds):
                        yield answer

    def _fit_from(
        self, start: Poly, found: HypergeometricSolutions, order: int, bounds: list[Poly]
    ) -> list[Proved]:
        statement, symbols = self.statement, self.statement.symbols
        n = symbols.positions[self.name]
        values = []
        for j in range(order):
            cases = summed(statement.substitute(n, start + j))
            values.append(max(([*map(case.restored, closed_terms(case))] for case in cases), key=len))
        solutions = fitted(statement.domain, found, n, start, values)
        if solutions is None:
            # With several classes of constants, a relation among them could still make the values fit.
            is_plain = len(symbols.integers) == 1 and not (statement.domain.bound or symbols.radicands)
            is_similar = len(classes(statement.domain, [form for terms in values for form in terms])) == 1
            self.is_impossible = found.complete and is_plain and is_similar
            return []
        rhs = ordered_sum(list(self._written(solutions, start)))
        if rhs in self._proved:
            return []
        equation = Equation(self.setting, self.shown, rhs)
        theorems = widest(equation, statement, [*bounds, symbols.gen(n) - start])
        self._proved.append(rhs)
        return theorems

    def _written(self, solutions: list[Solution], start: Poly) -> Iterator[Expr]:
        symbols, domain = self.statement.symbols, self.statement.domain
        n = symbols.positions[self.name]
        writer, index = Writer(symbols, n), self.setting.fresh(["j", "i", "l"])
        for factor in dict.fromkeys(solution.factor for solution in solutions):
            forms = [solution.form for solution in solutions if solution.factor == factor]
            for members in classes(domain, forms):
                first = min(members)
                ratio = to_rational(symbols, total([*map(to_factored, members.values())])) / members[first]
                if not ratio:
                    continue
                term = write_term(writer, domain, forms[first].times(ratio))
                if factor.factors:
                    body = substitute(writer.rational(factor), {self.name: Name(index)})
                    limits = writer.polynomial(start), writer.polynomial(symbols.gen(n) - 1)
                    term = times(term, Product(body, index, *limits))
                yield term


@dataclass(frozen=True)
class _Recurrence:
    """With a right side and the bounds for each main case."""

    weights: list[Rational]
    sides: list[list[Form]]
    bounds: list[list[Poly]]
    residues: tuple[str, int] | None


def _starts(symbols: Symbols, n: int, bounds: Sequence[Poly], singular: Sequence[Poly]) -> list[Poly]:
    """First values of n: at an edge of the region or after a singular point, and past all parallel ones."""
    edges = [symbols.gen(n) - form / slope(form, n) for form in bounds if slope(form, n) > 0]
    edges = [edge - constant_term(edge) - floor(-constant_term(edge)) for edge in edges] or [
        symbols.ring.zero
    ]
    firsts = [*edges, *(point + 1 for point in singular)]
    starts = [max((p for p in firsts if (p - first).is_ground), key=constant_term) for first in firsts]
    return [start for start in dict.fromkeys(starts) if all(c.denominator == 1 for c in start.values())]
