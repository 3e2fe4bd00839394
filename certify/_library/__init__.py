"""Classical theorems with stored certificates, for proofs to cite. Nothing here is trusted."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from certify._checker import statement_digest
from certify._language import load_file
from certify._language.syntax import Claim


class Entry(NamedTuple):
    claim: Claim
    certificate: object
    subject: str
    """The name of its file."""


@cache
def entries() -> dict[str, Entry]:
    """The theorems that have a certificate, by their digests."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("*.cert.json")):
        stored, subject = json.loads(path.read_text("utf-8"))["theorems"], path.name.partition(".")[0]
        for claim in load_file(path.with_name(f"{subject}.id")).claims:
            if (digest := statement_digest(claim)) == stored.get(claim.name, {}).get("statement"):
                found[digest] = Entry(claim, stored[claim.name], subject)
    return found


def holds(claim: Claim) -> bool:
    """Whether it is read from a file of the library, in this copy of the package or another."""
    return Path(claim.home).resolve().parent.name == Path(__file__).parent.name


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
