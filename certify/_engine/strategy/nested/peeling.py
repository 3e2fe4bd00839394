"""How many terms come off the ends of a sum, so that an antidifference is regular on the rest."""

from __future__ import annotations

from collections.abc import Sequence

from certify._checker.door import (
    Cases,
    Domain,
    Form,
    Limits,
    Obstacle,
    Residues,
    Sealed,
    Term,
    require_regular,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import atoms_of, is_short, nature
from certify._engine.strategy.nested.regions import FAR
from certify._engine.strategy.nested.space import Rewriter
from certify._engine.strategy.obstacles import split_for

MAX_PEEL = 16


def to_peel(
    rewriter: Rewriter, domain: Domain, limits: Limits, terms: list[Term], antidifference: Sequence[Form]
) -> tuple[int, int] | Cases | Residues:
    """At the lower end and at the upper; or a split that must come first."""
    lo, hi = limits
    long = domain if domain.where(hi - lo - FAR).is_empty() else domain.where(hi - lo - FAR)
    atoms = atoms_of([*antidifference, *(term.form for term in terms)])
    short = [atom for atom in atoms if is_short(long.over(lo + MAX_PEEL, hi - MAX_PEEL), atom)]

    def is_clear(first: int, last: int) -> bool:
        """The antidifference was found with the values that the short atoms have inside the range."""
        within = long.over(lo + first, hi - last + 1)
        return not obstacle(first, last) and all(has_its_value(within, atom) for atom in short)

    def has_its_value(within: Domain, atom: Sealed) -> bool:
        """stirling2(k, 0) is short everywhere, and still has another value at k = 0."""
        is_stirling = nature(atom.pattern) == "stirling"
        return is_short(within, atom) and not (is_stirling and rewriter.simplified(within, atom) is None)

    def obstacle(first: int, last: int) -> Obstacle | None:
        try:
            for form in antidifference:
                require_regular(long.over(lo + first, hi - last + 1), form)
            for term in terms:
                require_regular(long.over(lo + first, hi - last), term.form)
        except Obstacle as found:
            return found
        return None

    first = last = 0
    if not is_clear(0, 0):
        if inside := obstacle(MAX_PEEL, MAX_PEEL):
            if split := split_for(domain, inside):
                return split
            rewriter.weigh_bases(2 * MAX_PEEL)
            raise Failure(f"a certificate may have a pole inside the range of its sum: {inside.reason}")
        last = next((count for count in range(MAX_PEEL) if is_clear(MAX_PEEL, count)), MAX_PEEL)
        first = next((count for count in range(MAX_PEEL) if is_clear(count, last)), MAX_PEEL)
    rewriter.weigh_bases(first + last)
    return first, last
