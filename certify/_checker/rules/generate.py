"""The rule that knows a series for the Taylor series of a solution of a q-difference equation."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, as_integer, coefficients
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.twins import base_power
from certify._checker.domains.base_powers import has_free_base
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_unused
from certify._checker.rules.fields import Algebra, Fields, integer
from certify._checker.rules.iterate import MAX_ORDER, Iterate
from certify._checker.terms.forms import Form, Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.qlimits import require_holomorphic_on_the_disc
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import series_in
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Expr, Infinity, Neg, Sum, free_names
from certify._records import record


@record
class Generate:
    """As in `iterate`, the `family` is a function G(X). Here it is holomorphic on all of |X| <= 1.

    Its q-difference equation has polynomial coefficients. So it gives a recurrence for the Taylor
    coefficients of G, which fixes them from the first one or two on. If the terms of the statement's series
    number `series` start alike and obey it too, they are these coefficients. The series then converges to
    G(1), whatever is known of its terms' size.

    The premises are the equation, the `conditions` on the terms, and the statement with G(1) for the series.
    """

    name: ClassVar[str] = "generate"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    series: int
    variable: int
    family: tuple[Form, ...]
    recurrence: tuple[Rational, ...]
    slope: bool = False

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("series", integer), **vars(Iterate.read(fields, algebra)))

    def premises(self, statement: Statement) -> list[Goal]:
        domain, n = statement.domain, self.variable
        if not (has_free_base(domain) and is_small(domain, base_power(domain.symbols, 1))):
            raise Rejected("there must be a free base that is below 1 in size")
        require_unused(domain, n, (Term(Form(value)) for value in statement.values.values()))
        steps, *starts, at_one = Iterate(n, self.family, self.recurrence, self.slope).premises(
            Goal(domain, ())
        )
        for form in self.family:
            require_holomorphic_on_the_disc(steps.domain, form, n)
        rest = difference_with(statement, self.node(statement), [-term for term in at_one.terms])
        return [steps, *self.conditions(statement, starts), Goal.of(domain, rest).require_regular()]

    def node(self, statement: Statement) -> Sum:
        node = dict(enumerate(series_in(statement.claim.lhs, statement.claim.rhs), 1)).get(self.series)
        if not (
            isinstance(node, Sum) and node.hi == Infinity(1) and free_names(node) <= statement.values.keys()
        ):
            raise Rejected("the series must be a sum up to infinity, in the claim's variables")
        return node

    def conditions(self, statement: Statement, starts: list[Goal]) -> list[Goal]:
        """One for each index until the recurrence stays within the series, and one for all the rest."""
        node, n, symbols = self.node(statement), self.variable, statement.symbols
        scope = Scope(statement.values, statement.domain.releasing(n))
        along = Scope(statement.values, scope.domain.where(symbols.gen(n)))
        first, parts = as_integer(Translator().polynomial(node.lo, scope)), self.parts()
        degree = max(i for i, _, _ in parts)
        if first is None or not 0 <= first <= MAX_ORDER - degree:
            raise Rejected(f"the first index must be >= 0, and with the degree at most {MAX_ORDER}")
        Translator().value(node.body, along.bind(node.index, symbols.gen(n) + first))

        def term(index: Poly, within: Scope, times: Rational) -> Terms:
            is_left_out = index.is_ground and not within.domain.implies(index - first)
            terms = [] if is_left_out else Translator().value(node.body, within.bind(node.index, index))
            return within.multiply([terms, within.terms(times)])

        def step(index: Poly, within: Scope) -> Terms:
            weights = ((i, c * base_power(symbols, j * (index - i))) for i, j, c in parts)
            return [each for i, weight in weights for each in term(index - i, within, weight)]

        found = [
            [*goal.terms, *term(symbols.ring(i), scope, scope.rational(-1))] for i, goal in enumerate(starts)
        ]
        found += [step(symbols.ring(i), scope) for i in range(len(starts), first + degree)]
        pairs = [*((scope, terms) for terms in found), (along, step(symbols.gen(n) + len(found), along))]
        return [Goal.of(within.domain, within.add(terms)).require_regular() for within, terms in pairs]

    def parts(self) -> list[tuple[int, int, Rational]]:
        """(i, j, c) for each term c X^i G(q^j X) of the equation."""
        symbols = self.recurrence[0].symbols
        if any(c.divisors() for c in self.recurrence):
            raise Rejected("the coefficients must be polynomials")
        tables = (coefficients(c.numerator(), (symbols.twins[self.variable],)) for c in self.recurrence)
        return [
            (i, j, Rational.of(symbols, c)) for j, table in enumerate(tables) for (i,), c in table.items()
        ]


def difference_with(statement: Statement, series: Sum, value: Terms) -> Terms:
    """Of the two sides, with this value for the series wherever no index is in scope."""
    outermost = Scope(statement.values, statement.domain)

    class Knowing(Translator):
        def _inner_series(self, expr: Expr, scope: Scope) -> Terms:
            return value if expr == series and scope is outermost else super()._inner_series(expr, scope)

    return Knowing().value(Add((statement.claim.lhs, Neg(statement.claim.rhs))), outermost)
