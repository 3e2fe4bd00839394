"""From weights to a proved identity, and the weights of a recurrence or of a basis of relations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from certify._checker.algebra import Rational
from certify._checker.door import Domain, Form
from certify._language.syntax import Add, Expr
from certify._records import record

from .files import Equation, Proved, file_text, prove
from .formulas import without_roots
from .layout import times
from .q_terms import writer_for
from .setting import ZERO, NoAnswer, Setting, shifted
from .trigonometric import Angles
from .writing import factored

Weights = Sequence[Rational]


@record
class Identity:
    """The left side is the sum of coefficients[j] * terms[j]. The right side may go by cases."""

    cases: tuple[Proved, ...]
    coefficients: tuple[Expr, ...] = ()
    terms: tuple[Expr, ...] = ()


@record
class Found:
    text: str
    identities: tuple[Identity, ...]

    @staticmethod
    def of(stem: str, identities: Sequence[Identity]) -> Found:
        return Found(file_text(stem, [each.cases for each in identities]), tuple(identities))


@record
class LeftSide:
    expr: Expr
    coefficients: tuple[Expr, ...] = ()
    terms: tuple[Expr, ...] = ()

    @staticmethod
    def of(weights: Weights, terms: Sequence[Expr], step: int = 1, main: str = "") -> LeftSide:
        """A multiple of the weighted sum that starts with a plus: with the last term, for a `step` of -1.

        Each term stays one, and the powers of the `main` variable come first in its coefficient.
        """
        symbols, weights, ordered = weights[0].symbols, without_roots(weights)[::step], terms[::step]
        writer = writer_for(symbols, symbols.positions.get(main))
        if writer.factors(next(filter(None, weights)))[0] < 0:
            weights = [-weight for weight in weights]
        angles = Angles(writer, Domain(symbols, symbols.integers, frozenset()))
        if not symbols.twins and any(angles.occur_in(Form(weight)) for weight in weights):
            coefficients = angles.balanced(weights[::-1])[::-1]
            parts = [*map(times, coefficients, ordered)]
        else:
            coefficients = [*map(writer.rational, weights)]
            parts = [*map(writer.rational, weights, ordered)]
        first, *others = (part for part, weight in zip(parts, weights, strict=True) if weight)
        return LeftSide(Add((first, *others)) if others else first, tuple(coefficients[::step]), tuple(terms))

    @staticmethod
    def of_shifts(weights: Weights, expr: Expr, name: str) -> LeftSide:
        return LeftSide.of(weights, [shifted(expr, name, j) for j in range(len(weights))], -1, name)

    def equal_to(self, cases: Sequence[Proved]) -> Identity:
        return Identity(tuple(cases), self.coefficients, self.terms)

    def completed(self, setting: Setting, otherwise: Callable[[Setting, Expr], list[Proved]]) -> Identity:
        """The usual right side is 0 on the whole domain, which costs just one proof to find out."""
        outcome = prove(Equation(setting, self.expr, ZERO))
        return self.equal_to([outcome] if isinstance(outcome, Proved) else otherwise(setting, self.expr))


def first_of(orders: range, of_order: Callable[[int], Weights]) -> Weights:
    """The weights of the first of these orders that has any. Raises NoAnswer."""
    for weights in filter(None, map(of_order, orders)):
        return weights
    raise NoAnswer(f"telescoping gives none of order {'up to ' * (len(orders) > 1)}{orders[-1]}")


def with_both_ends(orders: range, of_order: Callable[[int], Weights]) -> Weights:
    """The same, with a first weight that is not 0 even if a higher order than the lowest is asked for."""
    weights = first_of(orders, of_order)
    if weights[0] or not (lowest := next(filter(None, map(of_order, range(orders[0]))), None)):
        return weights
    return [factored(a - b) for a, b in zip_longest(weights, lowest, fillvalue=weights[0])]


def basis_of(count: int, among: Callable[[list[int]], Weights]) -> Iterator[Weights]:
    """Weights for each of so many terms that depends on earlier, independent ones."""
    independent: list[int] = []
    for j in range(count):
        if weights := among([*independent, j]):
            own = dict(zip((*independent, j), weights, strict=True))
            yield [own.get(i, Rational.of(weights[0].symbols, 0)) for i in range(count)]
        else:
            independent.append(j)
