"""The specification of certificates keeps up with the checker."""

import dataclasses
import re
from hashlib import sha256
from pathlib import Path

import pytest

from certify._checker import Theorem
from certify._checker.rules import RULES
from certify._checker.terms.definitions import DEFINITIONS
from certify._checker.terms.kinds import KINDS
from certify._language import load_text
from certify._run import store
from certify._verdict import check

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "certificates.md").read_text("utf-8")
PAGES = "\n".join([PAGE, *(path.read_text("utf-8") for path in sorted(DOCS.glob("rules/*.md")))])


def test_the_example_checks(tmp_path):
    source, file, digested = re.findall(r"^```\w*\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)
    (tmp_path / "row.cert.json").write_text(file, "utf-8")
    certificate = store.load(tmp_path / "row.cert.json")["row"]
    assert isinstance(check(load_text(source).claims[0], certificate), Theorem)
    assert sha256(digested.encode()).hexdigest() == certificate["statement"]


@pytest.mark.parametrize("name", RULES)
def test_each_rule_is_specified_with_its_fields(name):
    row, paragraph = rf"^\| `{name}` \|.*", rf"^\*\*`{name}`\*\*.*\n.*"
    (entry,) = re.findall(f"{row}|{paragraph}", PAGES, re.MULTILINE)
    assert all(f"`{field.name}`" in entry for field in dataclasses.fields(RULES[name]))


def test_each_kind_of_factor_and_each_definition_is_specified():
    assert all(f"\n| `{kind.name}` | `[" in PAGES for kind in KINDS)
    definitions = PAGE.partition("### Definitions")[2].partition("###")[0]
    assert not [name for name, _ in DEFINITIONS if not re.search(f"`{name}[(`]", definitions)]
