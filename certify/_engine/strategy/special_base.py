"""q-sums whose base is not a free variable."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from certify._checker import Rejected
from certify._checker.algebra import base_power, split_base
from certify._checker.door import (
    Cancel,
    Form,
    Regularize,
    Rescale,
    Scope,
    Solve,
    Statement,
    Subtract,
    Translator,
)
from certify._engine.strategy.bases import base_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.room import nodes_of
from certify._engine.strategy.steps import Search, Step
from certify._language import to_text
from certify._language.syntax import (
    Call,
    Claim,
    Expr,
    Infinity,
    Name,
    Pow,
    QHyper,
    free_names,
    fresh_name,
    map_children,
    number,
    walk,
)


def by_a_plain_base(search: Search, statement: Statement) -> Step | None:
    rule = _plain_base(statement)
    return search.apply(rule, statement) if rule else None


def _plain_base(statement: Statement) -> Rescale | None:
    """Where the symbols have a base such as a b, the change of variable that makes it a."""
    symbols, scope = statement.symbols, Scope(statement.values, statement.domain)
    bases = (base for node in nodes_of(statement.claim) if (base := base_of(node)) is not None)
    for base in islice(bases, 1):
        with suppress(Rejected, KeyError):  # A KeyError is the index of an enclosing sum.
            u, form = split_base(Translator().rational(base, scope))
            if form == 1 and u.factors and symbols.base not in u.variables():
                return Rescale(symbols.base, base_power(symbols, 1) / u)
    return None


def by_a_free_base(search: Search, statement: Statement) -> Step | None:
    """A base that is a number, or is bound by an equation, gives an instance of a lemma with a free one."""
    if not all(isinstance(rule, Solve) for rule in search.path):
        return None
    claim = statement.claim
    scope, q = Scope(statement.values, statement.domain), fresh_name("q", set(statement.values))
    for special, sides in _generalized(claim, Name(q)):
        held = free_names(special)
        declared = {each.name: each.domain for each in claim.variables if each.name not in held}
        kept = [r for r in claim.assumptions if held.isdisjoint(r.names)]
        assumptions = [f"{to_text(r.lhs)} {r.comparison} {to_text(r.rhs)}" for r in kept]
        with suppress(Failure, Rejected):
            (goal,) = (sealing := Regularize((), {}, True)).premises(statement)
            lemma = search.citable.auxiliary(declared | {q: "complex"}, assumptions, *map(to_text, sides))
            known = {**statement.values, q: Translator().rational(special, scope)}
            values = tuple((each.name, known[each.name]) for each in lemma.variables)
            rule = Subtract(lemma, values, Form(scope.rational(1)))
            Cancel().premises(rule.premises(goal)[0])
            return Step(sealing, (Step(rule, (Step(Cancel()),)),))
    return None


def without_a_free_base(search: Search, statement: Statement, failure: Failure) -> None:
    """The q-symbols were sealed, so whatever stopped the search later is not the cause."""
    if failure.undecided is None and any(map(_has_many_factors, nodes_of(statement.claim))):
        raise Failure(
            "the base of a q-Pochhammer symbol is not a power of one free variable, "
            "and no identity with a free base was found of which this is an instance"
        )


def _has_many_factors(node: Expr) -> bool:
    """Whether it is a q-symbol that cannot be multiplied out."""
    match node:
        case Call("qpoch", (_, _, count)) | Call("qbinomial", (_, count, _)):
            return bool(free_names(count)) or isinstance(count, Infinity)
    return isinstance(node, QHyper)


def _generalized(claim: Claim, q: Name) -> Iterator[tuple[Expr, tuple[Expr, Expr]]]:
    """A base or a part of one, and the sides with q in its place. A number may also be there by chance."""
    bases = [base for node in nodes_of(claim) if (base := base_of(node)) is not None]
    for special in dict.fromkeys(part for base in bases[:1] for part in walk(base)):
        if isinstance(special, Name):
            yield special, (_replaced(claim.lhs, special, q, True), _replaced(claim.rhs, special, q, True))
        elif not free_names(special) and special != number(1):
            yield special, (_replaced(claim.lhs, special, q), _replaced(claim.rhs, special, q))


def _replaced(expr: Expr, old: Expr, new: Expr, is_active: bool = False) -> Expr:
    """Within q-Pochhammer symbols and the bases of powers to a variable; or wherever `is_active`."""
    match expr:
        case _ if is_active and expr == old:
            return new
        case Pow(base, exponent) if not isinstance(old, Name):
            return Pow(_replaced(base, old, new, is_active or bool(free_names(exponent))), exponent)
        case Call("qpoch", (a, p, n)) if not isinstance(old, Name):
            return Call("qpoch", (_replaced(a, old, new, True), _replaced(p, old, new, True), n))
        case Call("qbinomial", (n, k, p)) if not isinstance(old, Name):
            return Call("qbinomial", (n, k, _replaced(p, old, new, True)))
    return map_children(expr, lambda child: _replaced(child, old, new, is_active or isinstance(expr, QHyper)))
