"""The rule for Gamma's reflection formula."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.domains.obstacles import Obstacle
from certify._checker.domains.signs import is_never_integer
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.terms.forms import Term
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Div, Mul, Name, Pi
from certify._records import record

_SINE_OVER_PI = Div(Call("sin", (Mul((Pi(), Name("x"))),)), Pi())


@record
class Reflect:
    """For an `argument` x that is never an integer, gamma(x) gamma(1 - x) = 1/s, where s = sin(pi x)/pi.

    So gamma(x)^e becomes gamma(1 - x)^-e s^-e in each term. As s is not 0, the goal is then multiplied by the
    power of s that leaves none in a divisor.
    """

    name: ClassVar[str] = "reflect"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    argument: Poly

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("argument", algebra.polynomial))

    def premises(self, goal: Goal) -> list[Goal]:
        x, scope = self.argument, Scope({}, goal.domain)
        if goal.symbols.index in variables(x):
            raise Rejected("the argument must be free of the index")
        if not is_never_integer(goal.domain, x):
            raise Obstacle("pole", goal.domain, x, 1 - x)
        sine = Translator().value(_SINE_OVER_PI, scope.bind("x", x))
        counts = [term.form.gammas.get(x, 0) for term in goal.terms]
        terms = [
            Term(term.form * (scope.gamma(x) * scope.gamma(1 - x)) ** -e * other.form, term.limits)
            for term, e in zip(goal.terms, counts, strict=True)
            for other in scope.raise_to(sine, max(counts) - e)
        ]
        return [Goal.of(goal.domain, scope.add(terms))]
