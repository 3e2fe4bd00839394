"""The rule for linear relations among Euler sums, polylogarithms and the values of zeta."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.symbols import Symbols
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, integer, many, row
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.polylogs.reading import words_of
from certify._checker.terms.polylogs.words import Word, collected, distribution, double_shuffle, reversal
from certify._checker.terms.scope import Scope
from certify._checker.terms.translate import Translator
from certify._records import record


@record
class Polylogarithms:
    """The goal less `times` the sum of `terms`, which is 0.

    Each term is a number, and a combination of iterated integrals. Their sum must be a combination of three
    kinds of relation, each entry with its coefficient first: two ways to expand `products`, and the changes
    of variable in `distributions` and `reversals`. terms/polylogs/words.py states them.
    """

    name: ClassVar[str] = "polylogarithms"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    terms: tuple[Form, ...]
    times: Form
    products: tuple[tuple[Poly, Word, Word], ...] = ()
    distributions: tuple[tuple[Poly, int, Word], ...] = ()
    reversals: tuple[tuple[Poly, Poly, Word], ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        number, word = algebra.polynomial, many(algebra.polynomial)
        return cls(
            fields.take("terms", many(algebra.form)),
            fields.take("times", algebra.form),
            fields.several("products", row(number, word, word)),
            fields.several("distributions", row(number, integer, word)),
            fields.several("reversals", row(number, number, word)),
        )

    def premises(self, goal: Goal) -> list[Goal]:
        symbols = goal.symbols
        if symbols.index in self.times.variables():
            raise Rejected("the multiplier must be free of the index")
        for form in (self.times, *self.terms):
            require_regular(goal.domain, form)
        words = [pair for form in self.terms for pair in words_of(Translator().value, symbols, form).items()]
        words += [(word, -c * e) for c, relation in self._relations(symbols) for word, e in relation.items()]
        if any(map(symbols.reduce, collected(words).values())):
            raise Rejected("the terms are not this combination of relations")
        subtracted = [Term(-self.times * form) for form in self.terms]
        return [Goal.of(goal.domain, Scope({}, goal.domain).add([*goal.terms, *subtracted]))]

    def _relations(self, symbols: Symbols) -> Iterator[tuple[Poly, Mapping[Word, int]]]:
        yield from ((c, double_shuffle(symbols, u, v)) for c, u, v in self.products)
        yield from ((c, distribution(symbols, order, word)) for c, order, word in self.distributions)
        yield from ((c, reversal(symbols, bend, word)) for c, bend, word in self.reversals)
