"""The rule that compares series term by term."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar, NamedTuple, Self

from certify._checker.algebra.polynomials import Poly
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import require_nonnegative
from certify._checker.domains.signs import is_positive
from certify._checker.errors import Rejected
from certify._checker.rules.base import require_integer_form, require_unused
from certify._checker.rules.fields import Algebra, Fields, integer, many, row
from certify._checker.rules.unfold import factor
from certify._checker.terms.asymptotic import Asymptotics
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.series import endless_sum
from certify._checker.terms.translate import Translator
from certify._language.syntax import Add, Call, Expr, Hyper, Infinity, Name, Neg, Sum, number, substitute
from certify._records import record

MAX_STRIDE = 24
_BEFORE, _X = Name("#before"), Name("x")
_LOG, _LOG_GAMMA = Call("log", (_X,)), Call("log", (Call("gamma", (_X,)),))


class Grouping(NamedTuple):
    """`times` the series, whose first `skipped` terms are set apart, and the others added in groups."""

    times: Form
    series: Sealed
    skipped: Poly
    stride: int

    def head(self, domain: Domain) -> Terms:
        node, scope = self._one_sided(domain)
        scope = scope.bind(_BEFORE.name, Translator().polynomial(node.lo, scope) + self.skipped - 1)
        return Translator().value(replace(node, hi=_BEFORE), scope)

    def group(self, domain: Domain, j: Poly) -> Terms:
        """The sum of the terms in group number j >= 0."""
        node, scope = self._one_sided(domain)
        first = Translator().polynomial(node.lo, scope) + self.skipped + self.stride * j
        indices = (scope.bind(node.index, first + r) for r in range(self.stride))
        return scope.add(term for at in indices for term in Translator().value(node.body, at))

    def _one_sided(self, domain: Domain) -> tuple[Sum, Scope]:
        """A series that runs down is reflected, and in a bilateral one term -1 - i joins term i."""
        node, scope = self.series.pattern.expr, Scope(self.series.values, domain)
        if isinstance(node, Hyper) and Translator().is_endless(node, scope):
            node = endless_sum(node)
        if not isinstance(node, Sum) or not (node.lo == Infinity(-1) or node.hi == Infinity(1)):
            raise Rejected("the factor is not an infinite series")
        body, index = node.body, node.index

        def mirrored(*shift: Expr) -> Expr:
            return substitute(body, {index: Neg(Add((Name(index), *shift)))})

        if isinstance(node.lo, Infinity) and isinstance(node.hi, Infinity):
            node = Sum(Add((body, mirrored(number(1)))), index, number(0), node.hi)
        elif isinstance(node.lo, Infinity):
            node = Sum(mirrored(number(0)), index, Neg(node.hi), Infinity(1))
        scope.as_linear(Translator().value(node.lo, scope), "a limit")
        return node, scope


@record
class Regroup:
    """A series that converges is its first terms, and the series of its other terms in groups of one size.

    The unused integer `variable` j numbers the groups. G(j) is the sum of the `antidifference`, and of
    c log(gamma(j + x)) for each (c, x) in `gammas`; mostly it is 0. The first premise is that the groups of
    all the `series` add up to G(j + 1) - G(j). Then the series less their first terms are lim G - G(0). The
    second premise takes that relation from the goal.
    """

    name: ClassVar[str] = "regroup"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    series: tuple[Grouping, ...]
    variable: int
    antidifference: tuple[Form, ...] = ()
    gammas: tuple[tuple[Form, Poly], ...] = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        entries = fields.take("series", many(row(algebra.form, algebra.sealed, algebra.polynomial, integer)))
        return cls(
            tuple(Grouping(*entry) for entry in entries),
            fields.take("variable", algebra.variable),
            fields.several("antidifference", algebra.form),
            fields.several("gammas", row(algebra.form, algebra.polynomial)),
        )

    def premises(self, goal: Goal) -> list[Goal]:
        domain, j = goal.domain, goal.symbols.gen(self.variable)
        within, groups, rest = domain.releasing(self.variable).where(j), list[Term](), list(goal.terms)
        for each in self.series:
            whole = Term(factor(domain, each.series))
            parts = [whole, Term(each.times, (each.skipped, each.skipped))]
            require_unused(domain, self.variable, parts)
            require_integer_form(domain, each.skipped)
            require_nonnegative(domain, each.skipped)
            if (
                any(goal.symbols.index in part.variables() for part in parts)
                or not 0 < each.stride <= MAX_STRIDE
            ):
                raise Rejected(f"a series must be free of the index, with a stride from 1 to {MAX_STRIDE}")
            for part in parts:
                require_regular(domain, part.form)
            groups += [Term(each.times * term.form, term.limits) for term in each.group(within, j)]
            rest += [Term(each.times * term.form, term.limits) for term in (-whole, *each.head(domain))]
        add = Scope({}, domain).add
        groups += [-term for term in self._steps(within)]
        rest += self.ends(domain)
        return [Goal.of(within, add(groups)).require_regular(), Goal.of(domain, add(rest))]

    def _steps(self, within: Domain) -> Terms:
        """G(j + 1) - G(j)."""
        j, scope, symbols = within.symbols.gen(self.variable), Scope({}, within), within.symbols
        terms = [Term(form.substitute(self.variable, j + 1)) for form in self.antidifference]
        fixed = [Term(c, (x, x)) for c, x in self.gammas]
        require_unused(within, self.variable, fixed)
        for term in (*terms, *fixed):
            if term.variables() & {symbols.index, symbols.parameter}:
                raise Rejected("an antidifference must be free of the index and the parameter")
        for form in (*self.antidifference, *(c for c, _ in self.gammas)):
            require_regular(within, form)
        for c, x in self.gammas:
            if not is_positive(within, x):
                raise Rejected("the argument of log(gamma) must be positive")
            terms += scope.multiply([[Term(c)], Translator().value(_LOG, scope.bind(_X.name, j + x))])
        return [*terms, *(Term(-form) for form in self.antidifference)]

    def ends(self, domain: Domain) -> Terms:
        """lim G - G(0)."""
        scope, zero = Scope({}, domain.releasing(self.variable)), domain.symbols.ring.zero
        terms = Asymptotics(Translator().value, scope, self.variable).limit(self.antidifference, self.gammas)
        terms += [Term(-form.substitute(self.variable, zero)) for form in self.antidifference]
        for c, x in self.gammas:
            terms += scope.multiply([[Term(-c)], Translator().value(_LOG_GAMMA, scope.bind(_X.name, x))])
        return list(Goal.of(domain, scope.add(terms)).require_regular().terms)
