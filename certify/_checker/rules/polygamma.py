"""The rule for the two functional equations of the polygamma functions that a shift does not give."""

from __future__ import annotations

from fractions import Fraction
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, integer
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Call, Expr, Mul, Name, Neg, Pi, Pow, number
from certify._records import record

MAX_ORDER = 24
MAX_PARTS = 24
_X = Name("x")


@record
class Polygamma:
    """The goal less `times` one of these, which are 0 wherever their terms are defined. r is `order`.

    For `parts` m >= 2: m^(r+1) psi_r(m x) - the sum of psi_r(x + j/m) over 0 <= j < m, less m log(m) if r =
    0. For `parts` -1: (-1)^r psi_r(1 - x) - psi_r(x) - the r-th derivative of pi cot(pi x).
    """

    name: ClassVar[str] = "polygamma"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    order: int
    parts: int
    argument: Poly
    times: Form

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        order, parts = fields.take("order", integer), fields.take("parts", integer)
        return cls(
            order, parts, fields.take("argument", algebra.polynomial), fields.take("times", algebra.form)
        )

    def premises(self, goal: Goal) -> list[Goal]:
        if goal.symbols.index in Term(self.times, (self.argument, self.argument)).variables():
            raise Rejected("the argument and the multiplier must be free of the index")
        require_regular(goal.domain, self.times)
        subtracted = [Term(-self.times * term.form) for term in self.relation(goal.domain)]
        return [Goal.of(goal.domain, Scope({}, goal.domain).add([*goal.terms, *subtracted]))]

    def relation(self, domain: Domain) -> Terms:
        r, m = self.order, self.parts
        if not 0 <= r <= MAX_ORDER or not (m == -1 or 2 <= m <= MAX_PARTS):
            raise Rejected(
                f"the order must be at most {MAX_ORDER}, and the parts -1 or between 2 and {MAX_PARTS}"
            )

        def psi(x: Expr) -> Expr:
            return Call("polygamma", (number(r), x))

        right: list[Expr]
        if m == -1:
            cot = Call("cot", (Mul((Pi(), _X)),))
            right = [
                Mul((number(c), Pow(Pi(), number(r + 1)), Pow(cot, number(e))))
                for e, c in enumerate(_cot_derivative(r))
                if c
            ]
            left = Mul((number((-1) ** r), psi(Add((number(1), Neg(_X))))))
            right.append(psi(_X))
        else:
            left = Mul((number(m ** (r + 1)), psi(Mul((number(m), _X)))))
            right = [psi(Add((_X, number(Fraction(j, m))))) for j in range(m)]
            right += [] if r else [Mul((number(m), Call("log", (number(m),))))]
        return Translator().value(
            Add((left, *map(Neg, right))), Scope({}, domain).bind(_X.name, self.argument)
        )


def _cot_derivative(order: int) -> list[int]:
    """The coefficients of a polynomial in cot, whose own derivative is -1 - cot^2."""
    poly = [0, 1]
    for _ in range(order):
        slopes = [e * c for e, c in enumerate(poly)][1:]
        poly = [-a - b for a, b in zip([*slopes, 0, 0], [0, 0, *slopes], strict=True)]
    return poly
