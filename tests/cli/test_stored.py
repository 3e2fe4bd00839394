"""The life of a stored certificate."""

import json
import re
from pathlib import Path

import pytest

STORE = Path("paper.cert.json")
ALL_WELL = ["proved", "proved", "refuted"]


def entries():
    return json.loads(STORE.read_text())["theorems"]


def store(**changes):
    STORE.write_text(json.dumps({"format": 1, "theorems": entries() | changes}))


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture(autouse=True)
def proved(certify):
    run = certify("prove paper.id")
    assert run.status == 0 and "paper.cert.json: stored 3 certificates" in run.out


def test_certificates_are_used_and_kept(certify):
    before = STORE.stat()
    for command in "check", "check --stored", "prove":
        run = certify(f"{command} paper.id paper.cert.json --json")
        assert (run.status, run.verdicts) == (0, ALL_WELL)
        assert {entry["source"] for entry in run.theorems.values()} == {"stored"}
    assert (STORE.stat().st_ino, STORE.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_the_file_does_not_depend_on_how_it_was_made(start):
    before = STORE.read_bytes()
    STORE.unlink()
    assert start("prove paper.id --only misprint", env={"PYTHONHASHSEED": "1"}).wait(60) == 0
    assert start("prove paper.id --jobs 1", env={"PYTHONHASHSEED": "2"}).wait(60) == 0
    assert STORE.read_bytes() == before


def test_layout_and_other_theorems_do_not_matter(certify, paper):
    edit(paper, "theorem row", "# a comment\ncomplex x\ntheorem new show x = x\n\n  theorem   row")
    run = certify("check --stored paper.id --json")
    assert (run.status, run.verdicts) == (1, ["unknown", *ALL_WELL])
    assert run.theorems["new"]["reason"] == "no certificate is stored; run `certify prove`"


def test_a_changed_claim_outdates_its_certificate(certify, paper):
    edit(paper, "= 2^n", "= 2^(n + 1)/2")
    run = certify("check --stored paper.id --json")
    assert run.theorems["row"]["reason"] == "the stored certificate is outdated; run `certify prove`"
    assert certify("check paper.id --json").theorems["row"]["source"] == "derived"
    assert "derived anew, as the stored certificate was outdated" in certify("prove paper.id").out
    assert certify("check --stored paper.id").status == 0


def test_an_edited_certificate_is_rejected_until_prove_replaces_it(certify):
    good = entries()["squares"]
    store(squares=good | {"proof": json.loads(re.sub(r"\b2\*", "3*", json.dumps(good["proof"])))})
    damaged = STORE.read_bytes()
    for command in "check", "check --stored":
        run = certify(f"{command} paper.id --json")
        assert (run.status, run.verdicts) == (1, ["proved", "rejected", "refuted"])
        assert run.theorems["squares"]["step"] and run.theorems["squares"]["reason"]
    assert STORE.read_bytes() == damaged
    assert "derived anew, as the stored certificate was rejected" in certify("prove paper.id").out
    assert entries()["squares"] == good


def test_a_certificate_moved_to_a_false_claim_proves_nothing(certify, paper):
    proof = entries()["row"]
    edit(paper, "= 2^n", "= 3^n")
    assert certify("check --stored paper.id --json").verdicts[0] == "unknown"
    assert certify("prove paper.id --json").verdicts[0] == "refuted"
    store(row=proof | {"statement": entries()["row"]["statement"]})
    assert certify("check paper.id --json").verdicts[0] == "rejected"


@pytest.mark.parametrize("text", ['{"format": 1, "theorems": {"row": {"sta', '{"format": 2, "theorems": {}}'])
@pytest.mark.parametrize("command", ["check", "prove"])
def test_an_unreadable_file_is_one_error_and_is_left_alone(certify, text, command):
    STORE.write_text(text)
    run = certify(f"{command} paper.id --json")
    assert (run.status, run.verdicts, len(run.report["errors"])) == (2, ["unknown"] * 3, 1)
    assert "paper.cert.json" in run.err and STORE.read_text() == text


def test_a_derivation_that_times_out_loses_nothing(certify, paper, endless_search):
    endless_search()
    before = STORE.read_bytes()
    edit(paper, "= 2^n", "= 2^(n + 1)/2")
    assert certify("prove paper.id --only row --timeout 0.2 --json").verdicts == ["unknown"]
    assert STORE.read_bytes() == before


def test_former_theorems_go_only_when_a_whole_file_passes(certify, paper):
    paper.write_text("theorem new show 1 + 1 = 3")
    assert certify("prove paper.id").status == 1
    edit(paper, "3", "2")
    assert certify("prove paper.id --only new").status == 0
    assert list(entries()) == ["new", "row", "squares", "misprint"]
    assert "former theorems (row, squares, misprint)" in certify("prove paper.id").out
    assert list(entries()) == ["new"]


def test_the_checker_alone_loads_neither_engine_nor_flint(start):
    forbid = """
import os, sys
class Guard:
    def find_spec(name, *_):
        if name.startswith(("flint", "certify._engine", "rich")):
            os._exit(99)
sys.meta_path.insert(0, Guard)
"""
    assert start("check --stored paper.id", before=forbid).wait(60) == 0


def test_without_flint_check_still_uses_what_is_stored(start, paper):
    edit(paper, "= 2^n", "= 2^(n + 1)/2")
    out, _ = start("check paper.id --json", before="import sys; sys.modules['flint'] = None").communicate(
        timeout=60
    )
    row, *others = json.loads(out)["theorems"]
    assert "not installed" in row["reason"] and all(entry["ok"] for entry in others)
