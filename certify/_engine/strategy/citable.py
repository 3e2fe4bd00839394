"""What a proof may cite: the user's lemmas, the library, and auxiliary lemmas of its own."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify import _library
from certify._checker import statement_digest
from certify._checker.door import stated
from certify._engine.strategy.failure import Failure
from certify._language.syntax import Claim

MAX_NESTING = 3

Known = Claim | str
"""A lemma, or the digest of a theorem of the library, which is not parsed before it is needed."""


def claim_of(known: Known) -> Claim:
    if isinstance(known, Claim):
        return known
    if (entry := _library.entry(known)) is None:
        raise Failure("a theorem of the library is not the one that its certificate proves")
    return entry.claim


@dataclass
class Citable:
    purposes: tuple[Claim, ...] = ()
    """The claim to be proved, after those for which it is an auxiliary lemma."""
    offered: tuple[Claim, ...] = ()
    derive: Callable[[Claim, tuple[Claim, ...]], dict[str, Any]] | None = None
    _auxiliary: dict[str, dict[str, Any] | Failure] = field(default_factory=dict)

    def library(self, *subjects: str) -> list[Claim]:
        return [*map(claim_of, self.digests(*subjects))]

    def named(self, subject: str, name: str) -> Claim | None:
        """None while that theorem of the library, or one that it rests on, is being proved."""
        names = _library.names(subject)
        return next((claim_of(each) for each in self.digests(subject) if names[each] == name), None)

    def digests(self, *subjects: str) -> list[str]:
        """Of the theorems of these files. One of the library's own gets none that rests on itself."""
        own = set(map(statement_digest, self.purposes)) if any(map(_library.holds, self.purposes)) else set()

        def rests_on_it(digest: str) -> bool:
            entry = _library.entry(digest)
            return digest in own or not entry or any(map(rests_on_it, _library.cited_by(entry.certificate)))

        return [digest for digest in _library.names(*subjects) if not (own and rests_on_it(digest))]

    def auxiliary(
        self, variables: Mapping[str, str], assumptions: Sequence[str], lhs: str, rhs: str
    ) -> Claim:
        """A lemma, proved now, for `Cite` or `Subtract`. `variables` have their domains. Raises Failure."""
        if self.derive is None:
            raise Failure("a lemma is needed")
        claim = stated(self.purposes[0], list(variables.items()), assumptions, (lhs, rhs))
        digest = statement_digest(claim)
        if len(self.purposes) > MAX_NESTING or digest in map(statement_digest, self.purposes):
            raise Failure("the lemmas that a proof needs are nested too deeply")
        if digest not in self._auxiliary:
            statement = {"variables": [*map(list, variables.items())], "assume": [*assumptions]}
            try:
                self._auxiliary[digest] = {key: value for key, value in statement.items() if value} | {
                    "sides": [lhs, rhs],
                    "certificate": self.derive(claim, self.purposes),
                }
            except Failure as failure:
                self._auxiliary[digest] = failure
        if isinstance(outcome := self._auxiliary[digest], Failure):
            raise Failure(outcome.reason)
        return claim

    def fields(self, cited: Collection[str]) -> dict[str, list[Any]]:
        """Those of a certificate whose steps cite these lemmas."""
        offered = set(map(statement_digest, self.offered))
        own = {digest for digest in cited if isinstance(self._auxiliary.get(digest), dict)} - offered
        return {
            "lemmas": [digest for digest in cited if digest in offered],
            "library": [digest for digest in cited if digest not in offered | own],
            "auxiliary": [self._auxiliary[digest] for digest in cited if digest in own],
        }
