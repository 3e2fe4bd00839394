"""q-sums whose base is a number, or is bound by an equation: instances of a lemma with a free base."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify._checker import Rejected
from certify._checker.door import Cancel, Form, Regularize, Scope, Statement, Subtract, Translator
from certify._engine.strategy.bases import base_of
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.room import nodes_of
from certify._engine.strategy.steps import Search, Step
from certify._language import to_text
from certify._language.syntax import (
    Call,
    Claim,
    Expr,
    Name,
    Pow,
    QHyper,
    free_names,
    fresh_name,
    map_children,
    number,
    walk,
)


def by_a_free_base(search: Search, statement: Statement) -> Step | None:
    claim, symbols = statement.claim, statement.symbols
    if symbols.twins or not symbols.inner or search.path:
        return None
    scope, q = Scope(statement.values, statement.domain), fresh_name("q", set(statement.values))
    for special, sides in _generalized(claim, Name(q)):
        held = free_names(special)
        declared = {each.name: each.domain for each in claim.variables if each.name not in held}
        kept = [r for r in claim.assumptions if held.isdisjoint(free_names(r.lhs) | free_names(r.rhs))]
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
