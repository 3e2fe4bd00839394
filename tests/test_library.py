"""The library's theorems are proved, and stay as they are, since stored certificates cite them."""

from pathlib import Path

import pytest

from certify import _library
from certify._checker import Theorem, statement_digest
from certify._language import load_file
from certify._verdict import check

FOLDER = Path(_library.__file__).parent
CLAIMS = {
    f"{path.stem}.{claim.name}": claim
    for path in sorted(FOLDER.glob("*.id"))
    for claim in load_file(path).claims
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_theorem_is_proved_by_its_stored_certificate(name):
    entry = _library.entries()[statement_digest(CLAIMS[name])]
    theorem = check(entry.claim, entry.certificate)
    assert isinstance(theorem, Theorem) and not theorem.conditions and entry.claim.title


def test_no_statement_has_changed_or_left():
    """A new theorem adds its line to the file. No line may go."""
    lines = (Path(__file__).parent / "library_digests.txt").read_text("utf-8").splitlines()
    assert dict(line.split() for line in lines) == {
        name: statement_digest(claim) for name, claim in CLAIMS.items()
    }
