"""From a claim to a certificate, with no hints from the user."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from math import inf
from typing import Any, NamedTuple

from certify._checker import Rejected, statement_digest
from certify._checker.algebra import polynomial_text, primitive, variables
from certify._checker.door import Room, Statement
from certify._engine.strategy import Failure, Writer, find_proof
from certify._engine.strategy.bases import likely_base, named_base
from certify._engine.strategy.citable import Citable
from certify._engine.strategy.failure import TimeIsUp
from certify._engine.strategy.patience import after
from certify._engine.strategy.room import (
    SPARE_INTEGERS,
    exponents_of,
    new_names,
    nodes_of,
    plainly_needs_sealing,
)
from certify._engine.strategy.steps import Prover
from certify._engine.witness import Effort, find_witness
from certify._language import to_text
from certify._language.syntax import Claim, Iterated, fresh_name
from certify._records import record
from certify._verdict import with_conditions

MAX_CONDITIONS = 6
SHARE_OF_PROOF = 0.8
"""Of the time limit. The rest is for the check, or for the search for a counterexample."""
SHARE_OF_SEARCH = 0.93
"""Where that search ends, so that the reason why there is no proof is still told."""
LONGEST_SEARCH = 0.18
"""How long it may last. Its work mostly ends it sooner, but a step with roots can be slow."""
SHORTEST_SEARCH, SHARE_OF_UNKNOWN = 0.06, 0.25
"""It is cut down to the first, so that the whole verdict comes within the second."""
PATIENCE = 3.0
"""Seconds of a search for a proof, after which it pauses to ask whether the claim is true at all."""


@record
class Derivation:
    """A certificate that is still to be checked, or the reason why there is none."""

    certificate: dict[str, Any] | None
    reason: str | None = None


class Way(NamedTuple):
    """How a claim is read."""

    is_sealed: bool
    lemmas: tuple[Claim, ...] = ()
    base: str | None = None
    """A q that the claim does not name as one."""


class Miss(NamedTuple):
    failure: Failure
    statement: Statement
    """In whose ring the failure is told."""


@dataclass
class _Refuted(Exception):
    witness: dict[str, Any]


def derive(claim: Claim, seconds: float | None = None, effort: Effort = "thorough") -> Derivation:
    """`effort` is that of the search for a witness, once the search for a proof has failed."""
    start = time.monotonic()
    deadline = None if seconds is None else start + SHARE_OF_PROOF * seconds
    last_point = None if seconds is None else start + SHARE_OF_SEARCH * seconds
    header = {"statement": statement_digest(claim)}
    if witness := find_witness(claim, effort="quick" if claim.kind == "show" else "thorough"):
        return Derivation(header | {"proof": [witness]})
    try:
        with after(inf if effort == "quick" else PATIENCE, partial(_probe, claim, last_point)):
            outcome = attempt(claim, deadline)
    except _Refuted as refuted:
        return Derivation(header | {"proof": [refuted.witness]})
    if not isinstance(outcome, Miss):
        return Derivation(header | outcome)
    failure, statement = outcome
    names, own = statement.symbols.names, {variable.name for variable in claim.variables}
    hints = [{names[v]: value for v, value in point.items() if names[v] in own} for point in failure.points]
    if seconds is not None and last_point is not None:
        now = time.monotonic()
        soon = max(start + SHARE_OF_UNKNOWN * seconds, now + SHORTEST_SEARCH * seconds)
        last_point = min(last_point, soon, now + LONGEST_SEARCH * seconds)
    if witness := find_witness(claim, hints, effort, last_point):
        return Derivation(header | {"proof": [witness]})
    if isinstance(outcome := _under_conditions(outcome, deadline), Miss):
        return Derivation(None, _explained(*outcome))
    return Derivation(header | outcome)


def _probe(claim: Claim, deadline: float | None) -> None:
    """The search after a failed proof would find the same witness, so it does not depend on the clock."""
    if claim.kind == "show" and (witness := find_witness(claim, effort="probe", deadline=deadline)):
        raise _Refuted(witness)


def attempt(
    claim: Claim,
    deadline: float | None,
    prove: Prover | None = None,
    purposes: tuple[Claim, ...] = (),
    conditions: Sequence[str] = (),
) -> dict[str, Any] | Miss:
    """The fields of a certificate with a proof. The claim may be an auxiliary lemma for `purposes`."""
    misses: list[tuple[Failure, Way]] = []
    for way in _ways(claim):
        if misses and not _is_worth_trying(way, *misses[-1]):
            continue
        try:
            return _proof(claim, way, list(conditions), deadline, purposes, prove)
        except Failure as failure:
            misses.append((failure, way))
    told, way = reduce(_more_telling, misses)
    return Miss(told, Statement.of(claim, *_ring(claim, way)))


def _ways(claim: Claim) -> list[Way]:
    """A lemma can also lead away from a proof. A base that the claim does not name is guessed last."""
    ways = [Way(True, claim.lemmas)] if claim.lemmas else []
    ways += [Way(True)] if plainly_needs_sealing(claim) else [Way(False), Way(True)]
    if not named_base(claim) and (base := likely_base(claim)):
        ways += [Way(False, (), base), Way(True, claim.lemmas, base)]
    return ways


def _is_worth_trying(way: Way, failure: Failure, last: Way) -> bool:
    """Sealing helps only what had no regular form without it."""
    only_seals = way == last._replace(is_sealed=True, lemmas=way.lemmas) and not last.is_sealed
    return not isinstance(failure, TimeIsUp) and (failure.needs_room or not only_seals)


def _more_telling(earlier: tuple[Failure, Way], later: tuple[Failure, Way]) -> tuple[Failure, Way]:
    """The later, unless its base was guessed and brought the search no further."""
    (old, before), (new, way) = earlier, later
    is_further = isinstance(new, TimeIsUp) or (new.had_goal and not new.needs_room and not old.had_goal)
    return later if way.base == before.base or is_further else earlier


def _explained(failure: Failure, statement: Statement) -> str:
    """With what the reason leaves out: an assumption that was ignored, or the meaning of a new name."""
    symbols = statement.symbols
    used = frozenset() if failure.undecided is None else variables(failure.undecided)
    remarks = [
        f"{symbols.names[w]} is exp({polynomial_text(symbols, symbols.exponentials[w])})"
        for w in sorted(used & symbols.exponentials.keys())
    ]
    if ignored := sorted(statement.reading.unread):
        remarks.append(f"an assumption on {', '.join(symbols.names[x] for x in ignored)} could not be used")
    return "; ".join([failure.reason, *remarks])


def statement_of(claim: Claim, is_sealed: bool = False, lemmas: tuple[Claim, ...] = ()) -> Statement:
    return Statement.of(claim, *_ring(claim, Way(is_sealed, lemmas)))


def _ring(claim: Claim, way: Way) -> tuple[str, str, Room]:
    """The index keeps the name that the claim's first sum gives it, where that is free."""
    taken = {variable.name for variable in claim.variables} | {"pi"}
    indices = (node.index for node in nodes_of(claim) if isinstance(node, Iterated))
    names = [*(name for name in indices if name.isidentifier()), "k", "j", "i"]
    index = next((name for name in names if name not in taken), fresh_name("k", taken))
    parameter = fresh_name("t", taken | {index})
    taken |= {index, parameter}
    integers, exponents = new_names("pqrsuv", SPARE_INTEGERS * way.is_sealed, taken), exponents_of(claim)
    named = tuple(zip(new_names("wzy", len(exponents), taken), exponents, strict=True))
    return index, parameter, Room(integers, named, way.lemmas, way.base or named_base(claim))


def _proof(
    claim: Claim,
    way: Way,
    conditions: list[str],
    deadline: float | None,
    purposes: tuple[Claim, ...] = (),
    prove: Prover | None = None,
) -> dict[str, Any]:
    citable = Citable((*purposes, claim), way.lemmas, partial(_of_auxiliary, deadline))
    index, parameter, room = _ring(claim, way)
    statement = Statement.of(claim, index, parameter, room)
    writer = Writer(statement.symbols)
    steps = writer.proof(find_proof(statement, deadline, citable, prove))
    optional = {
        "conditions": conditions,
        "base": room.base,
        "integers": list(room.integers),
        "exponentials": [list(entry) for entry in room.exponentials],
        "patterns": [to_text(pattern.expr) for pattern in writer.patterns],
    } | citable.fields(writer.lemmas)
    return (
        {"index": index, "parameter": parameter}
        | {key: value for key, value in optional.items() if value}
        | {"proof": steps}
    )


def _of_auxiliary(deadline: float | None, claim: Claim, purposes: tuple[Claim, ...]) -> dict[str, Any]:
    if isinstance(outcome := attempt(claim, deadline, None, purposes), Miss):
        raise outcome.failure
    return {"statement": statement_digest(claim)} | outcome


def _under_conditions(miss: Miss, deadline: float | None) -> dict[str, Any] | Miss:
    """Assume that each polynomial which could not be shown to be nonzero is so.

    If the proof then fails for another reason, that is the true one.
    """
    claim, conditions, last = replace(miss.statement.claim, lemmas=()), list[str](), miss
    while (undecided := last.failure.undecided) is not None:
        symbols = last.statement.symbols
        if not variables(undecided) <= symbols.integers | symbols.continuous | symbols.prime_roots:
            return miss
        condition = f"{polynomial_text(symbols, primitive(undecided)[1])} != 0"
        if condition in conditions or len(conditions) == MAX_CONDITIONS:
            return miss
        conditions.append(condition)
        try:
            outcome = attempt(with_conditions(claim, conditions), deadline, conditions=conditions)
        except Rejected:
            return miss
        if not isinstance(outcome, Miss):
            return outcome
        last = outcome
    return miss if isinstance(last.failure, TimeIsUp) else last
