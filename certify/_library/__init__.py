"""Classical theorems with stored certificates, for proofs to cite. Nothing here is trusted."""

from __future__ import annotations

import json
import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from certify._checker import statement_digest
from certify._language import load_text
from certify._language.syntax import Claim

_FOLDER = Path(__file__).parent
OUTLINES = _FOLDER / "outlines.json"
_THEOREM = re.compile(r"^theorem (\w+).*\n(?: .*\n)*", re.MULTILINE)
_USE = re.compile(r"^ +use (.*)", re.MULTILINE)


class Entry(NamedTuple):
    claim: Claim
    certificate: object


def names(*subjects: str) -> dict[str, str]:
    """Of the theorems with a certificate, by their digests; of all subjects if none is named."""
    return {digest: name for digest, (own, name, _) in _stored().items() if own in subjects or not subjects}


def entries(*subjects: str) -> dict[str, Entry]:
    return {digest: found for digest in names(*subjects) if (found := entry(digest))}


@cache
def entry(digest: str) -> Entry | None:
    """Only this theorem is parsed, since a whole file takes longer than many a proof."""
    if digest not in _stored():
        return None
    subject, name, certificate = _stored()[digest]
    path = _FOLDER / f"{subject}.id"
    text, wanted = path.read_text("utf-8"), {name}
    for theorem in reversed([*_THEOREM.finditer(text)]):
        if theorem[1] in wanted:
            wanted.update(*(re.findall(r"\w+", line) for line in _USE.findall(theorem[0])))
    text = _THEOREM.sub(lambda each: each[0] if each[1] in wanted else "\n" * each[0].count("\n"), text)
    claims = (claim for claim in load_text(text, str(path)).claims if statement_digest(claim) == digest)
    return next((Entry(claim, certificate) for claim in claims), None)


@cache
def outlines() -> dict[str, Any]:
    """What the engine matches series with, by digests."""
    return dict(json.loads(OUTLINES.read_text("utf-8")))


@cache
def _stored() -> dict[str, tuple[str, str, Any]]:
    """Each theorem's subject, which is the name of its file; its own name; and its certificate."""
    return {
        certificate["statement"]: (path.name.partition(".")[0], name, certificate)
        for path in sorted(_FOLDER.glob("*.cert.json"))
        for name, certificate in json.loads(path.read_text("utf-8"))["theorems"].items()
    }


def holds(claim: Claim) -> bool:
    """Whether it is read from a file of the library, in this copy of the package or another."""
    return Path(claim.home).resolve().parent.name == _FOLDER.name


def cited_by(certificate: object) -> list[str]:
    """With those that its auxiliary lemmas cite. Whatever is malformed is for the checker to reject."""
    digests, pending = list[str](), [certificate]
    for data in pending:
        digests += [each for each in _listed(data, "library") if isinstance(each, str)]
        pending += [each.get("certificate") for each in _listed(data, "auxiliary") if isinstance(each, dict)]
    return list(dict.fromkeys(digests))


def _listed(data: object, key: str) -> list[object]:
    items = data.get(key) if isinstance(data, dict) else None
    return items if isinstance(items, list) else []
