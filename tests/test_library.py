"""The library's theorems are proved, and stay as they are, since stored certificates cite them."""

from pathlib import Path

import pytest

from certify import _library
from certify._checker import Theorem, statement_digest
from certify._engine.derive import derive
from certify._engine.strategy.citable import Citable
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


def test_a_user_who_restates_a_theorem_gets_it_cited(tmp_path):
    (tmp_path / "mine.id").write_text((FOLDER / "hypergeometric.id").read_text("utf-8"), "utf-8")
    gauss = load_file(tmp_path / "mine.id").claims[0]
    assert _library.cited_by(derive(gauss).certificate) == [statement_digest(gauss)]


def test_a_theorem_of_the_library_is_not_offered_to_itself():
    gauss, kummer = CLAIMS["hypergeometric.gauss"], CLAIMS["hypergeometric.kummer"]
    assert gauss not in Citable((gauss,)).library("hypergeometric")
    assert gauss in Citable((kummer,)).library("hypergeometric")
