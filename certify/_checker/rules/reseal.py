"""Rules that give a sealed factor another spelling."""

from __future__ import annotations

from typing import ClassVar, Self

from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.rules.rewriting import rewritten
from certify._checker.rules.unfold import factor
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import Call, Name
from certify._records import record


@record
class Flatten:
    """A function depends only on the values of its arguments. So f(2*p1*p2) at a, b is f(p1) at 2 a b."""

    name: ClassVar[str] = "flatten"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    sealed: Sealed

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("sealed", algebra.sealed))

    def premises(self, goal: Goal) -> list[Goal]:
        return [rewritten(goal, -factor(goal.domain, self.sealed), self._value)]

    def _value(self, domain: Domain) -> Terms:
        call, scope = self.sealed.pattern.expr, Scope(self.sealed.values, domain)
        if not isinstance(call, Call):
            raise Rejected("the factor is not a function")
        values = {f"p{i}": Translator().rational(each, scope) for i, each in enumerate(call.arguments, 1)}
        return Translator().value(Call(call.function, tuple(map(Name, values))), Scope(values, domain))


@record
class Square:
    """The square of a `sealed` sqrt(X) is X."""

    name: ClassVar[str] = "square"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    sealed: Sealed

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(fields.take("sealed", algebra.sealed))

    def premises(self, goal: Goal) -> list[Goal]:
        return [rewritten(goal, -(factor(goal.domain, self.sealed) ** 2), self._radicand)]

    def _radicand(self, domain: Domain) -> Terms:
        call = self.sealed.pattern.expr
        if not isinstance(call, Call) or call.function != "sqrt":
            raise Rejected("the factor is not a square root")
        return Translator().value(call.arguments[0], Scope(self.sealed.values, domain))
