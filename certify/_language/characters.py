"""What each kind of Unicode character means in a name. docs/input.md has the table.

A name is its letters folded to plain ones, since digests depend on that. But folding erases what a reader
sees, so a name also has a look, and each use is compared with the look of its declaration.
"""

from __future__ import annotations

import unicodedata
from enum import IntEnum
from functools import cache

_DISTINCT_LETTERS = "ϵϑϰϖϱϕℓ"  # Unicode folds them into ε, θ, ...; mathematicians tell them apart
_DISGUISED = "ǀǁǂǃ\u115f\u1160\u3164\uffa0\u034f"  # letters that look like operators, or like nothing
_OTHER_ALPHABETS = ("SCRIPT", "FRAKTUR", "BLACK-LETTER", "DOUBLE-STRUCK")

# Symbols that fold into a letter but have a meaning of their own, with our spelling of it.
SYMBOLS = {"ⅈ": "%i", "ⅉ": "%i", "ⅇ": "%e", "ℯ": "%e", "ℜ": "realpart"}


class Difference(IntEnum):
    """How far a character looks from the plain one that it folds into."""

    NONE = 0  # italic, fullwidth, a ligature, the micro sign
    STYLE = 1  # bold, sans-serif, monospace, a variant Greek form, a lowered digit: perhaps the same symbol
    SYMBOL = 2  # script, Fraktur, double-struck, raised, a lowered letter, circled, a Roman numeral


def folded(text: str) -> str:
    if text.isascii():
        return text
    letters = (c if c in _DISTINCT_LETTERS else unicodedata.normalize("NFKC", c) for c in text)
    return unicodedata.normalize("NFC", "".join(letters))


def look(text: str, overlooking: Difference = Difference.NONE) -> str:
    """The text with only those characters folded that differ by no more than `overlooking`."""
    if text.isascii():
        return text
    return unicodedata.normalize(
        "NFC", "".join(folded(c) if _difference(c) <= overlooking else c for c in text)
    )


def is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def variant_letters(text: str) -> str:
    """With `𝜙` as the `ϕ` that it shows, where folding gives `φ`."""
    return "".join(map(_variant, text))


def can_be_name(text: str) -> bool:
    """Beyond what the grammar asks: no disguised letter, and no numeral or modifier to start it."""
    starts_well = unicodedata.category(text[0]) not in ("No", "Lm") and not is_raised(text[0])
    return starts_well and not any(c in _DISGUISED for c in text)


def _variant(character: str) -> str:
    tag, _, code = unicodedata.decomposition(character).partition(" ")
    shown = chr(int(code, 16)) if tag == "<font>" else character
    return shown if shown in _DISTINCT_LETTERS else folded(character)


@cache
def _difference(character: str) -> Difference:
    tag, name = unicodedata.decomposition(character).partition(" ")[0], unicodedata.name(character, "")
    if not tag.startswith("<") or character in _DISTINCT_LETTERS + "ℎℏℼ":
        return Difference.NONE
    if tag in ("<wide>", "<narrow>", "<initial>", "<medial>", "<final>", "<isolated>"):
        return Difference.NONE
    if tag == "<font>" and not any(alphabet in name for alphabet in _OTHER_ALPHABETS):
        is_italic = name.startswith("MATHEMATICAL ITALIC") and not name.endswith("SYMBOL")
        return Difference.NONE if is_italic else Difference.STYLE
    if tag == "<sub>" and character.isdigit() or tag == "<compat>" and name.startswith("GREEK"):
        return Difference.STYLE
    if tag == "<compat>" and character.isalpha() and character not in "ℇℵℶℷℸ":
        return Difference.NONE
    return Difference.SYMBOL
