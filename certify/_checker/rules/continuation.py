"""The rule that proves an identity near 0 by a differential equation, and continues it along rays."""

from __future__ import annotations

from itertools import combinations
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.algebra.rational import Rational, total
from certify._checker.domains.obstacles import require_nonzero
from certify._checker.domains.signs import is_never_integer
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.base import require_integer_variable
from certify._checker.rules.fields import Algebra, Fields, integer, many
from certify._checker.terms.germs.algebra import Germ
from certify._checker.terms.germs.rays import Rays
from certify._checker.terms.germs.reading import Reader
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Terms
from certify._checker.terms.statement import Statement
from certify._language.syntax import Add, Neg
from certify._records import record

MAX_ORDER = 12
MAX_COEFFICIENTS = 32


@record
class Continuation:
    """Multiply the `variables` by t^stride. The left side less the right becomes a function g of t.

    For almost all points of the domain, g is analytic for 0 < t < 1 but for isolated points, continuous at 1,
    and t^c times a Laurent series near 0. Let the `operator` c_0 + c_1 theta + ... take it to 0, where theta
    is t d/dt over the stride. If g is not 0, its first exponent is a root of the indicial polynomial. That
    has none from c + `count` on, so g = 0 if its coefficients before that are.

    Each power series in g has one of the `recurrences` for its coefficients, in the spare integer `variable`.
    That gives its derivatives. The premises are the recurrences, and then that those coefficients are 0.
    """

    name: ClassVar[str] = "continuation"
    applies_to: ClassVar[tuple[type, ...]] = (Statement,)
    variables: tuple[int, ...]
    variable: int
    recurrences: tuple[tuple[Poly, ...], ...] = ()
    operator: tuple[Poly, ...] = ()
    count: int = 0
    stride: int = 1
    centre: tuple[Poly, ...] = ()
    """Numbers that are added to the variables first, so that the rays start there."""
    counts: tuple[int, ...] = ()
    """If g is a sum of such functions, whose c never differ by integers: the counts of the further ones."""

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        polynomials = many(algebra.polynomial, MAX_ORDER + 1)
        return cls(
            fields.take("variables", many(algebra.variable)),
            fields.take("variable", algebra.variable),
            fields.several("recurrences", polynomials),
            fields.take("operator", polynomials),
            fields.take("count", integer, 0),
            fields.take("stride", integer, 1),
            fields.several("centre", algebra.polynomial),
            fields.several("counts", integer),
        )

    def premises(self, statement: Statement) -> list[Goal]:
        reader, g = self.difference(statement)
        self.hand_out_recurrences(statement, reader)
        scope = reader.scope
        self._require_own(statement, self.operator)
        if self.variable in frozenset().union(*map(variables, self.operator)) or not any(self.operator):
            raise Rejected("the operator must not be 0, nor hold the index of the recurrences")
        goals = self.goals(reader, g)
        applied = []
        for j, c in enumerate(self.operator):
            g = reader.theta(g) if j else g
            applied.append(reader.multiply(reader.rational(scope.rational(c)), g))
        if reader.add(applied):
            raise Rejected("the operator does not take the difference of the sides to 0")
        return goals

    def goals(self, reader: Reader, g: Germ) -> list[Goal]:
        """The premises, if the operator takes g to 0."""
        initial = [terms for _, terms in self.coefficients(reader, g)]
        goals = (Goal.of(reader.scope.domain, terms).require_regular() for terms in initial)
        return [*(each.premise() for each in reader.series.values()), *goals]

    def coefficients(self, reader: Reader, g: Germ) -> list[tuple[Poly, Terms]]:
        """Those that decide whether g is 0, each after its exponent."""
        domain, later = reader.scope.domain, reader.scope.symbols.gen(reader.scope.symbols.offset)
        classes, found = reader.expansion(g), list[tuple[Poly, Terms]]()
        if len(self.counts) != max(len(classes) - 1, 0):
            raise Rejected(f"the exponents fall into {len(classes)} classes, and each needs a count")
        if not all(is_never_integer(domain, a - b) for a, b in combinations(classes, 2)):
            raise Unsupported("two exponents may differ by an integer")
        for (offset, series), count in zip(classes.items(), (self.count, *self.counts), strict=False):
            if count - series.start > MAX_COEFFICIENTS:
                raise Unsupported(f"more than {MAX_COEFFICIENTS} coefficients would have to be compared")
            indicial = self.indicial(reader.rays, offset + later + count)
            require_nonzero(domain.where(later), indicial.factors if indicial else [later.ring.zero])
            found += [(offset + m, series[m]) for m in range(series.start, count)]
        return found

    def difference(self, statement: Statement) -> tuple[Reader, Germ]:
        if self.centre and (
            len(self.centre) != len(self.variables) or not all(c.is_ground for c in self.centre)
        ):
            raise Rejected("the centre needs a rational number for each variable")
        for z, c in zip(self.variables, self.centre, strict=False):
            statement = statement.substitute(z, statement.symbols.gen(z) + c)
        reader = Reader(Rays(statement, self.variables, self.stride))
        return reader, reader.read(Add((statement.claim.lhs, Neg(statement.claim.rhs))))

    def hand_out_recurrences(self, statement: Statement, reader: Reader) -> None:
        require_integer_variable(statement.domain, self.variable)
        if any(self.variable in value.variables() for value in statement.values.values()):
            raise Rejected("the index of the recurrences is in use")
        if len(self.recurrences) != len(reader.series):
            raise Rejected(
                f"the statement has {len(reader.series)} power series, and each needs a recurrence"
            )
        for series, recurrence in zip(reader.series.values(), self.recurrences, strict=True):
            self._require_own(statement, recurrence)
            if any(reader.rays.moves(variables(p)) for p in recurrence):
                raise Rejected("a recurrence must not change along the rays")
            series.recurrence, series.k = recurrence, self.variable
            series.require_convergent()

    def _require_own(self, statement: Statement, polys: tuple[Poly, ...]) -> None:
        symbols = statement.symbols
        if any({symbols.index, symbols.parameter} & variables(poly) for poly in polys):
            raise Rejected("a coefficient must not hold the index or the parameter")

    def indicial(self, rays: Rays, m: Poly) -> Rational:
        """The operator takes t^m to this times a power of t, plus higher powers."""
        scope = rays.scope
        parts = {j: rays.expansion(scope.rational(c)).trimmed() for j, c in enumerate(self.operator) if c}
        lowest = min(series.start for series in parts.values())
        firsts = {j: scope.as_rational(series[lowest], "a coefficient") for j, series in parts.items()}
        return total(rays.symbols, (c * scope.rational(m / self.stride) ** j for j, c in firsts.items()))
