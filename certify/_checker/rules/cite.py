"""The rules that use another theorem."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import primitive
from certify._checker.algebra.rational import Rational
from certify._checker.domains.arguments import is_on_the_circle
from certify._checker.domains.domain import Domain
from certify._checker.domains.facts import Fact, same_sign
from certify._checker.domains.obstacles import require_nonnegative, require_nonzero
from certify._checker.domains.signs import is_positive
from certify._checker.domains.sizes import has_positive_real_part, is_above_zero, is_small
from certify._checker.errors import Rejected
from certify._checker.rules.fields import Algebra, Fields, many, pair, text
from certify._checker.rules.rewriting import rewritten
from certify._checker.terms.continuity import Continuity
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.scope import Scope
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Call, Claim, Expr, Neg, Relation, Variable
from certify._records import record

_UNMET = "an assumption of the lemma is not shown to hold"


@record
class Instance:
    """A proved lemma holds at each point of its domain where both its sides are continuous.

    `values` give its variables, and must satisfy its declarations and assumptions. The translation shows that
    the sides are defined there, and terms/continuity.py that they are continuous.
    """

    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    lemma: Claim
    values: tuple[tuple[str, Rational], ...]

    @staticmethod
    def read_instance(fields: Fields, algebra: Algebra) -> tuple[Claim, tuple[tuple[str, Rational], ...]]:
        return fields.take("lemma", algebra.lemma), fields.take("values", many(pair(text, algebra.rational)))

    def instance(self, domain: Domain) -> list[Term]:
        """Terms that add up to 0 on the domain."""
        return list(_instance(self.lemma, self.values, domain))


@lru_cache(maxsize=1_000)
def _instance(lemma: Claim, named: tuple[tuple[str, Rational], ...], domain: Domain) -> tuple[Term, ...]:
    values, declared = dict(named), {each.name: each.domain for each in lemma.variables}
    scope = at_values(domain, lemma.variables, lemma.assumptions, values)
    difference = Add((lemma.lhs, Neg(lemma.rhs)))
    varying = frozenset(name for name in declared if declared[name] != "integer")
    real = frozenset(name for name in declared if declared[name] != "complex")
    moving = frozenset(name for name in varying if _moves_freely(name, name in real, values, domain))
    Continuity(varying, real, moving).require(difference, scope)
    return tuple(Translator().value(difference, scope))


@record
class Cite(Instance):
    """The instance replaces its term `lead` in the goal by the others."""

    name: ClassVar[str] = "cite"
    lead: Form

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(*cls.read_instance(fields, algebra), fields.take("lead", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        def rest(domain: Domain) -> list[Term]:
            terms = self.instance(domain)
            if Term(self.lead) not in terms:
                raise Rejected("the instance has no such term")
            terms.remove(Term(self.lead))
            return terms

        return [rewritten(goal, self.lead, rest)]


@record
class Subtract(Instance):
    """The instance is 0, so it may be taken from the goal, `times` a regular form."""

    name: ClassVar[str] = "subtract"
    times: Form

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(*cls.read_instance(fields, algebra), fields.take("times", algebra.form))

    def premises(self, goal: Goal) -> list[Goal]:
        return [subtracted(goal, self.times, dict(self.values), self.instance)]


def subtracted(
    goal: Goal, times: Form, values: Mapping[str, Rational], instance: Callable[[Domain], list[Term]]
) -> Goal:
    if goal.symbols.index in times.variables().union(*(value.variables() for value in values.values())):
        raise Rejected("the values and the multiplier must be free of the index")
    require_regular(goal.domain, times)
    terms = [Term(-times * term.form, term.limits) for term in instance(goal.domain)]
    return Goal.of(goal.domain, Scope({}, goal.domain).add([*goal.terms, *terms]))


def at_values(
    domain: Domain,
    declared: Sequence[Variable],
    assumptions: Sequence[Relation],
    values: Mapping[str, Rational],
) -> Scope:
    """They must satisfy the declarations and the assumptions."""
    if values.keys() != {variable.name for variable in declared}:
        raise Rejected("the lemma needs one value for each of its variables")
    scope = Scope(values, domain)
    for variable in declared:
        _require_member(scope, values[variable.name], variable.domain)
    for relation in assumptions:
        _require_assumption(scope, relation)
    return scope


def _require_member(scope: Scope, value: Rational, declared: str) -> None:
    require_regular(scope.domain, Form(value))
    if declared == "integer":
        scope.as_linear(scope.terms(value), "the value of an integer variable")
    if declared == "real" and not all(map(scope.domain.is_real, value.factors)):
        raise Rejected("the value of a real variable must be real")


def _require_assumption(scope: Scope, relation: Relation) -> None:
    """abs(u) < v and re(u) < v, where either side may be such a call, are tested on u and v."""
    sides = (relation.lhs, relation.rhs) if "<" in relation.comparison else (relation.rhs, relation.lhs)
    calls, inside = zip(*map(_measured, sides), strict=True)
    if relation.comparison in ("=", "!=") or len(set(calls) - {""}) != 1:
        difference = Translator().rational(Add((relation.lhs, Neg(relation.rhs))), scope)
        return _require_fact(scope.domain, (difference, relation.comparison))
    domain, (low, high) = scope.domain, (Translator().rational(side, scope) for side in inside)
    holds = all(
        call or all(map(domain.is_real, value.factors))
        for call, value in zip(calls, (low, high), strict=True)
    )
    if "re" in calls:
        gap = scope.as_polynomial(scope.terms(high - low), "an assumption")
        holds = holds and has_positive_real_part(domain, gap)
    else:
        scope.require_nonzero(high)
        ratio = (low / high).factorized()
        is_below = is_small(domain, ratio) or ("=" in relation.comparison and is_on_the_circle(domain, ratio))
        holds = holds and is_below and bool(calls[1] or is_above_zero(domain, high))
    if not holds:
        raise Rejected(_UNMET)
    return None


def _measured(side: Expr) -> tuple[str, Expr]:
    is_measure = isinstance(side, Call) and side.function in ("abs", "re")
    return (side.function, side.arguments[0]) if is_measure and isinstance(side, Call) else ("", side)


def _require_fact(domain: Domain, fact: Fact) -> None:
    function, comparison = fact
    if comparison == "!=":
        return require_nonzero(domain, function.factors if function else [domain.symbols.ring.zero])
    if comparison == "=":
        poly = function.numerator()
        holds = (
            not poly
            or primitive(poly)[1] in domain.equations
            or (domain.implies(poly) and domain.implies(-poly))
        )
    else:
        poly, holds = (
            same_sign(function if ">" in comparison else -function),
            all(map(domain.is_real, function.factors)),
        )
        if holds and "=" in comparison and domain.is_linear(poly):
            return require_nonnegative(domain, poly)
        holds = holds and is_positive(domain, poly)
    if not holds:
        raise Rejected(_UNMET)
    return None


def _moves_freely(name: str, is_real: bool, values: Mapping[str, Rational], domain: Domain) -> bool:
    """A free variable y that enters one value alone, as c y plus what is free of it, moves that one freely.

    The points at which a function of such values jumps form a meagre set, unless an equation of the lemma
    confines their variables. So almost all points of the goal's domain avoid them.
    """
    symbols, value = domain.symbols, values[name]
    others = frozenset().union(*(other.variables() for key, other in values.items() if key != name))
    hidden = symbols.radicands.keys() - symbols.prime_roots | symbols.exponentials.keys()
    if value.divisors() or others & hidden or not value.variables() <= domain.integers | symbols.continuous:
        return False
    poly, free = value.numerator(), value.variables() & symbols.continuous - domain.bound - others
    return any(
        poly.degree(y) == 1 and poly.diff(symbols.gen(y)).is_ground
        for y in free
        if is_real or y not in domain.reals
    )
