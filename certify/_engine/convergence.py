"""The conditions under which a claim's series and integrals converge, as they would follow `assume`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from certify._checker import Rejected, Unsupported
from certify._checker.door import Regularize, assuming
from certify._engine.derive import statement_of
from certify._language import InputError, Scope, to_text
from certify._language.syntax import Call, Claim, QHyper, Relation, free_names, number, walk
from certify._symbolic.convergence import needs_of, relations_of


def conditions_of_convergence(claim: Claim) -> list[str]:
    """Of those that are guessed, the ones without which the checker does not find the sides defined."""
    if _is_defined(claim, ()):
        return []
    needed = list(dict.fromkeys(map(to_text, _guessed(claim))))
    if not _is_defined(claim, needed):
        return []
    for condition in needed[::-1]:
        others = [each for each in needed if each != condition]
        needed = others if _is_defined(claim, others) else needed
    return needed


def _guessed(claim: Claim) -> list[Relation]:
    declared, found = {each.name: each.domain for each in claim.variables}, list[Relation]()
    for node in (node for side in (claim.lhs, claim.rhs) for node in walk(side)):
        match node:
            case QHyper(base=base) | Call("qpoch", (_, base, _)) | Call("qbinomial", (_, _, base)):
                found.append(Relation(Call("abs", (base,)), "<", number(1)))
    for need in needs_of((claim.lhs, claim.rhs), claim.variables):
        domains = {declared.get(str(name)) for name in need.subject.free_symbols}
        if need.function == "re" and "complex" not in domains:
            need = replace(need, function=None)
        if need.function or "complex" not in domains:
            with suppress(InputError):
                found += relations_of(need, Scope(claim.variables))
    return [each for each in found if free_names(each.lhs) and free_names(each.lhs) <= declared.keys()]


def _is_defined(claim: Claim, conditions: Sequence[str]) -> bool:
    """But perhaps for a split into cases."""
    try:
        Regularize((), {}, True).premises(statement_of(assuming(claim, conditions), is_sealed=True))
    except Unsupported:
        return False
    except Rejected:
        pass
    return True
