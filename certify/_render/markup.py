"""How a template places formulas in its sentences. A display stays a mark until the document numbers it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from certify._render import layout

SHARED = "\x0f"
"""Stands for the prefix of the document's own labels."""

DISPLAY = re.compile("\x11([^\x12]*)\x12([^\x13]*)\x13([.,;:]?)")
"""The label, the formulas, and the punctuation after them, which goes inside."""
NEXT = "\x12"

_WIDEST_INLINE = 150

Formulas = str | Sequence[str]


def show(*formulas: Formulas, label: str = "") -> str:
    return f"\x11{label}{NEXT}{NEXT.join(_flat(formulas))}\x13"


def mention(*formulas: Formulas) -> str:
    """In the running text if they are small, else displayed."""
    flat = _flat(formulas)
    return ", ".join(map(inline, flat)) if is_small(", ".join(flat)) else show(flat)


def math(formulas: Formulas) -> str | list[str]:
    return inline(formulas) if isinstance(formulas, str) else [*map(inline, formulas)]


def is_negative(tex: str) -> bool:
    """Whether it is one term with a minus."""
    return tex.startswith("-") and layout.is_product(tex)


def sentence(text: str) -> str:
    text = text.strip()
    return text[:1].upper() + text[1:]


def inline(tex: str) -> str:
    tex = layout.spelled_out(tex)
    return f"${layout.whole(tex) if layout.width(tex) <= _WIDEST_INLINE else tex}$"


def is_small(tex: str) -> bool:
    is_tall = (
        r"\sum" in tex or r"\prod" in tex or r"\int_" in tex or (r"\frac" in tex and layout.width(tex) > 60)
    )
    return layout.width(tex) <= _WIDEST_INLINE and not is_tall and not layout.ABBREVIATED.search(tex)


def tidied(prose: str) -> str:
    """One line without comments or space before punctuation, so that a template can be laid out freely."""
    prose = re.sub(r"(\\.)|%.*\s*", lambda match: match[1] or "", prose)
    return re.sub(r"(?<!\\) (?=[.,;])", "", re.sub(r"[ \t\r\n]+", " ", prose)).strip(" ")


def _flat(formulas: Sequence[Formulas]) -> list[str]:
    return [tex for group in formulas for tex in ([group] if isinstance(group, str) else group)]
