"""A claim on part of its domain, before it is brought into regular form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from certify._checker.algebra.notation import read_polynomial
from certify._checker.algebra.polynomials import (
    Poly,
)
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.symbols import Symbols
from certify._checker.algebra.twins import in_lowest_terms
from certify._checker.domains.domain import Domain, irreducibles
from certify._checker.domains.facts import Fact, domain_of, everywhere
from certify._checker.domains.obstacles import Obstacle
from certify._checker.domains.sizes import is_above_zero
from certify._checker.errors import Rejected
from certify._checker.terms.scope import Scope
from certify._checker.terms.translate import Translator
from certify._language import syntax
from certify._language.syntax import Add, Call, Claim, Comparison, Div, Expr, Neg, Number, Pow, Relation
from certify._records import record

MAX_DEPTH = 4
"""Of the sums and products within a sealed expression."""
_RATIONAL_NODES = (Number, syntax.Name, syntax.Pi, Neg, Add, syntax.Mul, Div, Pow)


class Room(NamedTuple):
    """What a certificate adds to the ring."""

    integers: tuple[str, ...] = ()
    """Integer variables that the claim does not hold."""
    exponentials: tuple[tuple[str, str], ...] = ()
    """Names, each for exp of a monomial."""
    lemmas: tuple[Claim, ...] = ()
    base: str | None = None
    """The variable whose powers to integer forms are monomials."""


class Reading(NamedTuple):
    """What the assumptions say. To ignore one only makes the domain larger."""

    facts: list[Fact]
    unread: frozenset[int]
    """The variables of those that are ignored."""
    obstacles: list[Obstacle]
    """What kept them unread."""


@record
class Statement:
    claim: Claim
    symbols: Symbols
    values: Mapping[str, Rational]
    """What each variable of the claim is, in terms of the ring's."""
    cases: tuple[Fact, ...] = ()

    @staticmethod
    def of(claim: Claim, index: str, parameter: str, room: Room | None = None) -> Statement:
        room = room or Room()
        claims = (claim, *room.lemmas)
        sides = [side for c in claims for side in (c.lhs, c.rhs)]
        sides += [side for c in claims for r in c.assumptions for side in (r.lhs, r.rhs)]
        nodes = [node for side in sides for node in syntax.walk(side)]
        with_roots = any(map(_may_need_root, nodes)) or (
            bool(room.integers) and any(map(_may_need_cot, nodes))
        )
        domains = {v.name: v.domain for v in claim.variables} | dict.fromkeys(room.integers, "integer")
        if len(domains) < len(claim.variables) + len(room.integers):
            raise Rejected("the spare integers need names of their own")
        names = [name for name, _ in room.exponentials]
        depth = MAX_DEPTH if room.integers else 0
        exponents = {
            name for node in nodes if isinstance(node, Pow) for name in syntax.free_names(node.exponent)
        }
        symbols = Symbols(domains, index, parameter, with_roots, depth, names, room.base, exponents)
        for name, exponent in room.exponentials:
            symbols.name_exponential(name, read_polynomial(symbols, exponent))
        gens = {v.name: symbols.gen(symbols.positions[v.name]) for v in claim.variables}
        return Statement(claim, symbols, {name: Rational.of(symbols, gen) for name, gen in gens.items()})

    def given(self, poly: Poly, comparison: Comparison) -> Statement:
        return replace(self, cases=(*self.cases, (Rational.of(self.symbols, poly), comparison)))

    def where(self, *forms: Poly) -> Statement:
        return replace(
            self, cases=(*self.cases, *((Rational.of(self.symbols, form), ">=") for form in forms))
        )

    def substitute(self, variable: int, value: Poly | Rational) -> Statement:
        image = value if isinstance(value, Rational) else Rational.of(self.symbols, value)
        values = {name: old.compose(variable, image) for name, old in self.values.items()}
        return replace(
            self, values=values, cases=tuple((f.compose(variable, image), c) for f, c in self.cases)
        )

    @cached_property
    def reading(self) -> Reading:
        facts, unread, obstacles = list(self.cases), set[int](), []
        for relation in self.claim.assumptions:
            difference = Add((relation.lhs, Neg(relation.rhs)))
            try:
                facts += self._read_sizes(relation) or self._read(difference, relation.comparison)
            except Rejected as problem:
                unread.update(*(self.values[name].variables() for name in syntax.free_names(difference)))
                obstacles += [problem] if isinstance(problem, Obstacle) else []
        return Reading(facts, frozenset(unread), obstacles)

    def _read_sizes(self, relation: Relation) -> list[Fact]:
        """abs(u) < v or re(u) < v, where either side may be such a call. Being strict, these leave room.

        abs(c z + d) <= v, for numbers c, d and v > 0, counts as strict if all else that is assumed of z is
        that rational functions are not 0. The open disc is then dense in the closed one.
        """
        sides = (relation.lhs, relation.rhs) if "<" in relation.comparison else (relation.rhs, relation.lhs)
        calls = [
            side.function if isinstance(side, Call) and side.function in ("abs", "re") else ""
            for side in sides
        ]
        if relation.comparison in ("=", "!=") or len(set(calls) - {""}) != 1:
            return []
        inside = [
            side.arguments[0] if call and isinstance(side, Call) else side
            for side, call in zip(sides, calls, strict=True)
        ]
        if calls == ["abs", "abs"] and any(_may_need_root(node) for x in inside for node in syntax.walk(x)):
            inside = [Pow(x, syntax.number(2)) for x in inside]  # The squares may hold no root.
        (*first, (low, _)), (*second, (high, _)) = (self._read(part, "!=") for part in inside)
        domain = everywhere(self.symbols)
        for value, call in (low, calls[0]), (high, calls[1]):
            if not call and not all(map(domain.is_real, value.factors)):
                return []
        if "=" in relation.comparison and not (
            calls[0] == "abs" and self._is_a_lone_disc(relation, low, high)
        ):
            return []
        if "re" in calls:
            return [*first, *second, (high - low, "right")]
        if calls[1] and not low:
            return [*first, *second, (high, "!=")]
        if not high or not (calls[0] or is_above_zero(domain, low)):
            return []
        facts = [*first, *second, (high, "!=" if calls[1] else ">"), (low / high, "small")]
        if not calls[1] and all(map(domain.is_real, low.factors)) and self._has_integral():
            facts += [
                (high - low, ">"),
                (high + low, ">"),
            ]  # In other claims, stored proofs know no such signs.
        return facts

    def _has_integral(self) -> bool:
        sides = self.claim.lhs, self.claim.rhs
        return any(isinstance(node, syntax.Integral) for side in sides for node in syntax.walk(side))

    def _is_a_lone_disc(self, relation: Relation, inside: Rational, radius: Rational) -> bool:
        others = [r for r in self.claim.assumptions if r is not relation and not self._leaves_dense(r)]
        names = frozenset().union(*(syntax.free_names(side) for r in others for side in (r.lhs, r.rhs)))
        elsewhere = [*(self.values[name] for name in names), *(f for f, kind in self.cases if kind != "!=")]
        used = inside.variables()
        return (
            inside.affine is not None
            and len(used) == 1
            and used <= self.symbols.continuous
            and not radius.factors
            and radius.constant > 0
            and all(used.isdisjoint(other.variables()) for other in elsewhere)
        )

    def _leaves_dense(self, relation: Relation) -> bool:
        """Any other function than a rational one could be 0 all over the open disc."""
        try:
            self._read(Add((relation.lhs, Neg(relation.rhs))), "!=")
        except Rejected:
            return False
        return relation.comparison == "!="

    def _read(self, expr: Expr, comparison: Comparison) -> list[Fact]:
        """Where an assumption holds it is defined, so its divisors are facts too."""
        facts: list[Fact] = []

        def rational(part: Expr) -> Rational:
            divisors = frozenset(q for fact, _ in facts for p in fact.factors for q in irreducibles(p))
            domain = replace(everywhere(self.symbols), bound=self.symbols.continuous, nonzero=divisors)
            scope = Scope(self.values, domain)
            value = scope.as_rational(Translator().value(part, scope), "an assumption")
            value = in_lowest_terms(value) if any(map(self.symbols.other_roots, value.factors)) else value
            if any(map(self.symbols.other_roots, value.factors)):
                raise Rejected("the root of a variable")  # It would not follow a later substitution.
            return value

        nodes = list(syntax.walk(expr))
        if not all(
            node.function in ("floor", "sqrt")
            if isinstance(node, Call)
            else isinstance(node, _RATIONAL_NODES)
            for node in nodes
        ):
            raise Rejected("not a rational function")
        for node in reversed(nodes):
            match node:
                case Div(_, divisor):
                    facts.append((rational(divisor), "!="))
                case Pow(divisor, Neg(Number(count))) if count:
                    facts.append((rational(divisor), "!="))
        return [*facts, (rational(expr), comparison)]

    @cached_property
    def domain(self) -> Domain:
        """Holds a dense part of every component of the set that the assumptions cut out."""
        return domain_of(self.symbols, self.reading.facts, self.reading.unread)


def _may_need_root(node: Expr) -> bool:
    match node:
        case Call("sqrt" | "sin" | "cos" | "tan" | "cot" | "fibonacci" | "lucas") | syntax.Product():
            return True
        case Call("log" | "asin" | "acos" | "atan" | "asinh" | "atanh"):  # Their relations hold i.
            return True
        case syntax.Integral():
            return True
        case Call("bernoulli"):  # (-1)^k B_2k is a coefficient of a series in i t.
            return True
        case Pow(_, exponent):
            return any(
                isinstance(part, Div) or (isinstance(part, Number) and part.value.denominator > 1)
                for part in syntax.walk(exponent)
            )
    return False


def _may_need_cot(node: Expr) -> bool:
    """The reflection formulas bring it in."""
    return isinstance(node, syntax.Infinity | syntax.Hyper) or (
        isinstance(node, Call)
        and node.function in ("gamma", "digamma", "polygamma", "zeta", "catalan_constant", "polylog")
    )
