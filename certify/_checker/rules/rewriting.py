"""Subtracting multiples of a known relation from a goal."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from certify._checker.domains.domain import Domain
from certify._checker.errors import Rejected
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.goal import Goal
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.scope import Scope

MAX_ROUNDS = 64


def rewritten(goal: Goal, lead: Form, rest: Callable[[Domain], Sequence[Term]]) -> Goal:
    """Where lead + rest = 0, a term c * lead is -c * rest, provided that c is regular.

    This is done to each term that holds the sealed factors of `lead`, until none does. `rest` gets the domain
    of such a term, and must show that the relation holds there and is regular.
    """
    index, scope = goal.symbols.index, Scope({}, goal.domain)
    if not (wanted := lead.table(SEALED)):
        raise Rejected("the first term of the relation holds no sealed factor")
    terms, known = list(goal.terms), dict[Domain, Sequence[Term]]()
    inverse = -(lead**-1)
    for rounds in range(MAX_ROUNDS):
        kept, new = list[Term](), list[Term]()
        for term in terms:
            if any(term.form.table(SEALED).get(key, 0) < e for key, e in wanted.items()):
                kept.append(term)
                continue
            domain, cofactor = term.domain(goal.domain), term.form * inverse
            require_regular(domain, cofactor)
            if domain not in known:
                known[domain] = rest(domain)
            for other in known[domain]:
                if term.limits and other.limits:
                    raise Rejected("a sum cannot be taken apart within another")
                if not (term.limits or other.limits) and index in lead.variables() | other.variables():
                    raise Rejected("the relation holds the index outside a sum")
                new.append(Term(cofactor * other.form, term.limits or other.limits))
        if len(kept) == len(terms):
            if not rounds:
                raise Rejected("no term holds the sealed factors that the step replaces")
            return Goal.of(goal.domain, terms)
        terms = scope.add([*kept, *new])
    raise Rejected(f"the rewriting exceeds the limit of {MAX_ROUNDS} rounds")
