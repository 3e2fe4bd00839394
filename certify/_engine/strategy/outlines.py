"""The series of a lemma, as far as matching needs them.

Parsing and translating the whole library would take longer than most proofs, so its outlines are stored.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from certify import _library
from certify._checker.algebra import Rational, Symbols, read_rational
from certify._engine.strategy.citable import Known, claim_of
from certify._engine.strategy.writing import rational_text
from certify._language.syntax import Claim

PARAMETER = "t_"


class Outline(NamedTuple):
    names: Sequence[str]
    """Of the lemma's variables."""
    base: str | None
    size: int
    """The number of its series."""
    series: Sequence[Sequence[Sequence[Rational]]]
    """Each by its groups of parameters, in a ring of the lemma's own."""

    def written(self) -> list[Any]:
        texts = [[[*map(rational_text, group)] for group in each] for each in self.series]
        return [[*self.names], self.base, self.size, texts]


def outline_of(known: Known, afresh: Callable[[Claim], Outline]) -> Outline:
    if not (isinstance(known, str) and known in _library.outlines()):
        return afresh(claim_of(known))
    names, base, size, texts = _library.outlines()[known]
    symbols = Symbols(dict.fromkeys(names, "complex"), "#k", PARAMETER, True, base=base)
    series = [[[read_rational(symbols, text) for text in group] for group in each] for each in texts]
    return Outline(names, base, size, series)
