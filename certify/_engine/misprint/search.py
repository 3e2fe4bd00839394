"""Try each slip at the points where earlier guesses failed, and prove the few that pass."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from certify._checker import Rejected, Theorem
from certify._engine.derive import derive
from certify._engine.witness import failing_point
from certify._language import InputError, Scope, expand, to_text
from certify._language.syntax import (
    Add,
    Claim,
    Expr,
    Iterated,
    Mul,
    Neg,
    Number,
    Pow,
    Repair,
    children,
    map_children,
)
from certify._records import record
from certify._verdict import check

from .sieve import Sieve
from .slips import KINDS, Place, places

MAX_UNPROVED = 4  # guesses that the first points do not refute, and that are not proved either
_RIGHT, _LEFT = 0, 1  # the definitions follow


@record
class _Guess:
    claim: Claim
    side: int
    place: Place
    new: Expr


def find_repairs(claim: Claim, point: Mapping[str, str], seconds: float) -> list[Repair]:
    """The likeliest repair, given a point where the claim fails.

    One on the left side changes the subject, so one on the right side is offered with it, and first.
    """
    search = _Search(claim, time.monotonic() + seconds)
    search.sieve.add(point)
    guesses = _guesses(claim)
    first = search.first_proved(guesses)
    if first is None or first.side != _LEFT:
        return [_described(first)] if first else []
    second = search.first_proved(guess for guess in guesses if guess.side == _RIGHT)
    return [_described(guess) for guess in (second, first) if guess]


class _Search:
    def __init__(self, claim: Claim, deadline: float) -> None:
        self.sieve = Sieve(claim)
        self._deadline = deadline
        self._unproved = 0

    def first_proved(self, guesses: Iterable[_Guess]) -> _Guess | None:
        for guess in guesses:
            if time.monotonic() > self._deadline or self._unproved == MAX_UNPROVED:
                break
            with suppress(Rejected, InputError):
                if self.sieve.passes(guess.claim) and self._proves(guess.claim):
                    return guess
        return None

    def _proves(self, claim: Claim) -> bool:
        if point := failing_point(claim, self._deadline):
            self.sieve.add(point)
            return False
        certificate = derive(claim, self._deadline - time.monotonic(), "quick").certificate
        outcome = check(claim, certificate) if certificate else None
        if isinstance(outcome, Theorem) and not outcome.conditions:
            return True
        self._unproved += 1
        if outcome and not isinstance(outcome, Theorem):
            self.sieve.add(outcome.point)
        return False


def _guesses(claim: Claim) -> Iterator[_Guess]:
    """The right side is doubted before the left, and both before the definitions that they use."""
    written = claim.written
    names = {variable.name: variable.domain == "integer" for variable in claim.variables}
    roots = [(written.rhs, names), (written.lhs, names)]
    roots += [(each.body, names | dict.fromkeys(each.parameters, False)) for each in written.definitions]
    found = [(which, place) for which, root in enumerate(roots) for place in places(*root)]
    scope = Scope(claim.variables, definitions=written.definitions)
    for in_definitions in False, True:
        for kind in KINDS:
            for which, place in found:
                for new in kind(place) if (which >= 2) == in_definitions else ():
                    with suppress(InputError):
                        yield _Guess(_changed(claim, scope, which, place.in_root(new)), which, place, new)


def _changed(claim: Claim, scope: Scope, which: int, root: Expr) -> Claim:
    written = claim.written
    if which == _RIGHT:
        return replace(claim, rhs=expand(root, scope), written=replace(written, rhs=root))
    if which == _LEFT:
        return replace(claim, lhs=expand(root, scope), written=replace(written, lhs=root))
    definitions = list(written.definitions)
    definitions[which - 2] = replace(definitions[which - 2], body=root)
    scope = Scope(claim.variables, definitions=definitions)
    sides = (side for relation in written.assumptions for side in (relation.lhs, relation.rhs))
    if definitions[which - 2].name in {each.name for each in scope.definitions_used(sides)}:
        raise InputError("the assumptions would change too")
    lhs, rhs = expand(written.lhs, scope), expand(written.rhs, scope)
    return replace(claim, lhs=lhs, rhs=rhs, written=replace(written, definitions=tuple(definitions)))


def _described(guess: _Guess) -> Repair:
    """With as much around the change as it takes to find it."""
    place, new = guess.place, guess.new
    span = place.node.span
    while place.parent and not place.is_limit and _is_slight(place) and len(to_text(place.parent.node)) <= 70:
        place, new = place.parent, place.in_parent(new)
        span = span or place.node.span
    texts = [to_text(place.node), to_text(_tidied(new))]
    if place.parent and place.is_limit:
        texts = [_range(place.parent.node), _range(place.in_parent(new))]
    written = guess.claim.written
    formula = f"{to_text(_tidied(written.lhs))} = {to_text(_tidied(written.rhs))}"
    return Repair(texts[0], texts[1], formula, span or guess.claim.place)


def _is_slight(place: Place) -> bool:
    longest = 20 if place.is_term or place.inside(Neg) else 8 if isinstance(place.node, Add | Neg) else 0
    return not children(place.node) or len(to_text(place.node)) < longest


def _range(node: Expr) -> str:
    return (
        f"{node.index} = {to_text(node.lo)}..{to_text(node.hi)}"
        if isinstance(node, Iterated)
        else to_text(node)
    )


def _tidied(expr: Expr) -> Expr:
    """Without the exponent or factor 1 that a changed number leaves."""
    match expr := map_children(expr, _tidied):
        case Pow(base, Number(1)):
            return base
        case Mul((Number(1), *rest)):
            return Mul(tuple(rest))
    return expr
