"""Closed forms that a sum's recurrence and initial values suggest. They are still to be proved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import gcd

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, Symbols, constant_term, slope
from certify._checker.door import Form, Statement, classes
from certify._engine.algebra import HypergeometricSolutions, TooLarge, hypergeometric_solutions, total
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._language import expand
from certify._language.syntax import Expr, Name, Product, substitute
from certify._records import record

from .boundary import lasting_terms
from .cases import dimension, summed
from .closed_terms import write_term
from .formulas import Formulas, without_roots
from .identities import LeftSide
from .layout import ordered_sum, times
from .nested.starts import first_values
from .recurrence import MAX_ORDER, operator
from .right_sides import residues_of
from .setting import NoAnswer, Setting
from .solutions import Solution, fitted, homogeneous, singular_points
from .writing import Writer, size


@record
class Guess:
    """It is expected to hold where the `bounds`, in the statement's ring, are >= 0."""

    rhs: Expr
    statement: Statement
    bounds: list[Poly]


class Guesser:
    """By the recurrence of `expr` in the variable `name`."""

    def __init__(self, setting: Setting, expr: Expr, name: str) -> None:
        self.setting, self.name = setting, name
        self.expr = expand(expr, setting.scope)
        self.is_impossible = False
        """Set by `guesses`: for large values of the variable, no combination of hypergeometric terms fits."""
        self.has_a_first_order_factor = False
        """Set by `guesses`: the recurrence has a hypergeometric solution, so nested sums may solve it."""

    @cached_property
    def statement(self) -> Statement:
        return self.setting.roomy_statement(self.expr)

    @cached_property
    def recurrence(self) -> _Recurrence | None:
        statement = self.statement
        with suppress(NoAnswer, Rejected, TooLarge):
            weights = without_roots(operator(statement, self.name, range(MAX_ORDER + 1)))
            lhs = LeftSide.of_shifts(weights, self.expr, self.name).expr
            cases = summed(replace(statement, claim=self.setting.claim(lhs)))
            lasting = [lasting_terms(statement.domain, case) for case in cases]
            sides, bounds = [side for side, _ in lasting], [each for _, each in lasting]
            residues = residues_of(statement, cases) if any(side != sides[0] for side in sides) else None
            return _Recurrence(weights, sides, bounds, residues)
        return None

    def residues(self) -> tuple[str, int] | None:
        """A variable and a modulus, if the recurrence skips values or its right side goes by residues."""
        if self.recurrence is None:
            return None
        step = gcd(*(j for j, weight in enumerate(self.recurrence.weights) if weight))
        return self.recurrence.residues or ((self.name, step) if step > 1 else None)

    def guesses(self, with_roots: bool) -> Iterator[Guess]:
        recurrence, symbols, domain = self.recurrence, self.statement.symbols, self.statement.domain
        if recurrence is None or recurrence.residues:
            self.has_a_first_order_factor = recurrence is not None and len(recurrence.weights) == 2
            return
        n = symbols.positions[self.name]
        for side, bounds in zip(recurrence.sides, recurrence.bounds, strict=True):
            try:
                full = homogeneous(domain, [*map(to_factored, recurrence.weights)], side, n)
                found = hypergeometric_solutions(full, n)
            except (Rejected, TooLarge):
                continue
            self.has_a_first_order_factor |= bool(found.ratios)
            if with_roots and not found.quadratic:
                continue
            found = found if with_roots else replace(found, quadratic=())
            poles, zeros = (
                [*filter(domain.is_integer, each)] for each in singular_points(symbols, full, found, n)
            )
            # The last start is past the zeros too, so whether the values fit there settles the matter.
            for start in dict.fromkeys(
                _starts(symbols, n, bounds, poles) + _starts(symbols, n, bounds, poles + zeros)
            ):
                self.is_impossible = False
                with suppress(NoAnswer, Rejected, TooLarge):
                    if (rhs := self._fitted(start, found, len(full) - 1)) is not None:
                        yield Guess(rhs, self.statement, [*bounds, symbols.gen(n) - start])
                self.is_impossible &= all(slope(form, n) >= 0 for form in bounds)  # The case reaches large n.

    def _fitted(self, start: Poly, found: HypergeometricSolutions, order: int) -> Expr | None:
        statement, symbols = self.statement, self.statement.symbols
        n = symbols.positions[self.name]
        values = []
        for j in range(order):
            initial = statement.substitute(n, start + j)
            values.append(max((lasting_terms(initial.domain, case)[0] for case in summed(initial)), key=len))
        solutions = fitted(statement.domain, found, n, start, values)
        if solutions is None:
            # With several classes of constants, a relation among them could still make the values fit.
            is_plain = len(symbols.integers) == 1 and not (statement.domain.bound or symbols.radicands)
            is_similar = len(classes(statement.domain, [form for terms in values for form in terms])) == 1
            self.is_impossible = found.complete and is_plain and is_similar
            return None
        plain = ordered_sum(list(self._written(solutions, start)))
        if any(solution.factor.factors for solution in solutions):
            return plain
        formulas = Formulas(Writer(symbols, n), statement.domain, self.setting)
        return formulas.instead_of(plain, [solution.form for solution in solutions])

    def _written(self, solutions: list[Solution], start: Poly) -> Iterator[Expr]:
        symbols, domain = self.statement.symbols, self.statement.domain
        n = symbols.positions[self.name]
        writer, gen, index = Writer(symbols, n), symbols.gen(n), self.setting.fresh(["j", "i", "l"])
        if start.is_ground and dimension(domain.where(-gen)) == dimension(domain.where(gen)):
            domain = domain.where(gen)  # Every form has poles on the whole line, so judge them on this half.
        for factor in dict.fromkeys(solution.factor for solution in solutions):
            forms = [solution.form for solution in solutions if solution.factor == factor]
            for members in classes(domain, forms):
                first = min(members)
                ratio = to_rational(symbols, total([*map(to_factored, members.values())])) / members[first]
                if not ratio:
                    continue
                term = write_term(writer, domain, forms[first].times(ratio))
                if factor.factors:
                    products = [
                        Product(
                            substitute(
                                writer.rational(factor.substitute(n, gen - i)), {self.name: Name(index)}
                            ),
                            index,
                            writer.polynomial(start + i),
                            writer.polynomial(gen - 1 + i),
                        )
                        for i in (0, 1)
                    ]
                    term = times(term, min(products, key=size))
                yield term


@record
class _Recurrence:
    """With a right side and the bounds for each main case."""

    weights: list[Rational]
    sides: list[list[Form]]
    bounds: list[list[Poly]]
    residues: tuple[str, int] | None


def _starts(symbols: Symbols, n: int, bounds: Sequence[Poly], singular: Sequence[Poly]) -> list[Poly]:
    """First values of n: at an edge of the region or after a singular point, and past all parallel ones."""
    edges = first_values(symbols, n, bounds) or [symbols.ring.zero]
    firsts = [*edges, *(point + 1 for point in singular)]
    starts = [max((p for p in firsts if (p - first).is_ground), key=constant_term) for first in firsts]
    return [start for start in dict.fromkeys(starts) if all(c.denominator == 1 for c in start.values())]
