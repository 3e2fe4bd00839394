"""The theorems of one file, and the lemmas that they `use`."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from certify._language.errors import InputError, quote
from certify._language.limits import MAX_LEMMA_DEPTH
from certify._language.statements import Statement
from certify._language.suggestions import nearest
from certify._language.syntax import Claim
from certify._language.tokens import Node, Source, first_token, name_of
from certify._records import record


@record
class Included:
    source: Source
    theorems: frozenset[str]


class _UnreadableLemma(InputError):
    """Its hint is the first cause, however many lemmas lie between."""


class Theorems:
    """A lemma is read completely before its use, so lemmas form no cycle."""

    def __init__(self, read_on_its_own: Callable[[Source], Theorems]) -> None:
        self._read_on_its_own = read_on_its_own
        self._expected: dict[str, None] = {}  # every name in the file
        self._lines: dict[str, int | None] = {}  # of those met so far; the last is being read
        self._claims: dict[str, list[Claim]] = {}  # several where a formula in LaTeX has several equations
        self._faults: dict[str | None, InputError] = {}  # under None, one that belongs to no named theorem
        self._depths: dict[str, int] = {}  # the longest chain of lemmas below each theorem

    @property
    def claims(self) -> tuple[Claim, ...]:
        return tuple(claim for claims in self._claims.values() for claim in claims)

    @property
    def names(self) -> tuple[str, ...]:
        """A theorem with several equations has a name for each: `name.1`, `name.2`."""
        each = ([claim.name for claim in self._claims.get(name, ())] or [name] for name in self._expected)
        return tuple(name for names in each for name in names)

    def expecting(self, blocks: Iterable[list[Statement]]) -> list[list[Statement]]:
        found = list(blocks)
        self._expected = {first.name: None for first, *_ in found if first.kind == "THEOREM" and first.name}
        return found

    def open(self, source: Source, label: Node) -> str:
        name = name_of(label)
        if name in self._lines:
            message = f"there is already a theorem {quote(name)}, at line {self._lines[name]}"
            raise source.error(message, label, "give each theorem of a file its own name")
        self._lines[name], self._depths[name] = first_token(label).line, 0
        return name

    def add(self, name: str, claims: list[Claim]) -> None:
        self._claims[name] = claims

    def fail(self, name: str | None, error: InputError) -> None:
        self._faults[name] = error

    def lemma(self, source: Source, label: Node, included: Iterable[Included]) -> list[Claim]:
        """What `label` names in a `use` of the open theorem. This file's theorems hide included ones."""
        name, user, files = name_of(label), next(reversed(self._lines)), list(included)
        homes = [file.source for file in files if name in file.theorems]
        if name != user and (name in self._lines or name in self._faults):
            owner = self
        elif len(homes) == 1:
            owner = self._read_on_its_own(homes[0])
        elif homes:
            message = f"{quote(name)} is ambiguous: it is a theorem of {homes[0].file} and of {homes[1].file}"
            raise source.error(message, label, "rename one of them")
        else:
            raise self._missing(source, label, user, files)
        if name not in owner._claims:
            fault = owner._faults.get(name) or owner._faults.get(None) or "the lemmas form a cycle"
            cause = fault.hint if isinstance(fault, _UnreadableLemma) else str(fault)
            raise _UnreadableLemma(f"the lemma {quote(name)} cannot be read", source.span(label), cause)
        if owner._claims[name][0].kind != "show":
            hint = "only a theorem with `show` can be used"
            raise source.error(f"{quote(name)} is a `refute`, so it is no lemma", label, hint)
        self._depths[user] = max(self._depths[user], owner._depths[name] + 1)
        if self._depths[user] > MAX_LEMMA_DEPTH:
            raise source.error(f"lemmas use lemmas too deeply: the limit is {MAX_LEMMA_DEPTH}", label)
        return owner._claims[name]

    def _missing(self, source: Source, label: Node, user: str, files: list[Included]) -> InputError:
        name = name_of(label)
        if name == user:
            return source.error(
                f"theorem {quote(name)} cannot use itself", label, "use earlier theorems only"
            )
        if name in self._expected:
            hint = "move it before this theorem; two theorems cannot use each other"
            return source.error(f"theorem {quote(name)} comes later, so it cannot be used here", label, hint)
        guess = nearest(name, set(self._lines).union(*(file.theorems for file in files)) - {user})
        hint = f"did you mean `{guess}`?" if guess else "state it earlier, or `include` the file that does"
        return source.error(f"unknown theorem {quote(name)}", label, hint)
