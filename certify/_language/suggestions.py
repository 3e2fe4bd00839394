"""Guess what an unknown name was meant to be. The guesses go into hints, never into a tree."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable

from certify._language.tokens import KEYWORDS

_LONGEST = 64  # no guess is made for a longer name
_SYNONYMS = {
    "lemma": "theorem",
    "corollary": "theorem",
    "proposition": "theorem",
    "prove": "show",
    "claim": "show",
    "int": "integer",
    "import": "include",
    "def": "let",
    "define": "let",
    "suppose": "assume",
}


def nearest_keyword(name: str) -> str | None:
    return _SYNONYMS.get(name.lower()) or (nearest(name, KEYWORDS, 0.75) if len(name) > 2 else None)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.65) -> str | None:
    """The known name most like `name`, ignoring case and whether Greek letters are spelt out."""
    from difflib import get_close_matches

    if len(name) > _LONGEST:
        return None
    by_spelling = {_spelt_out(other): other for other in sorted(known) if len(other) <= _LONGEST}
    matches = get_close_matches(_spelt_out(name), by_spelling, n=1, cutoff=cutoff)
    return by_spelling[matches[0]] if matches else None


def as_product(name: str, is_known: Callable[[str], bool]) -> list[str] | None:
    """Two or more known names that spell `name` when run together."""
    if len(name) > _LONGEST:
        return None
    splits: dict[int, list[str]] = {0: []}  # for each prefix that can be split, by its length
    for end in range(1, len(name) + 1):
        for start in list(splits):
            if name[start:end] != name and is_known(name[start:end]):
                splits[end] = [*splits[start], name[start:end]]
                break
    return splits.get(len(name))


def _spelt_out(name: str) -> str:
    spelt = ""
    for letter in unicodedata.normalize("NFKC", name):
        description = unicodedata.name(letter, "")
        spelt += description.split()[-1] if description.startswith("GREEK") else letter
    return spelt.lower().replace("lamda", "lambda")  # Unicode's spelling
