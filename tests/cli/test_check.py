import os
from pathlib import Path

import pytest


def test_lines_are_aligned_and_nothing_is_written(certify):
    run = certify("check paper.id")
    assert (run.status, run.err) == (0, "")
    assert run.out.splitlines() == [
        "paper.id",
        '  ok    proved       row       "The row sum"',
        "  ok    proved       squares",
        "  ok    refuted      misprint  at n = 0: left side 1, right side 0",
        "",
        "3 theorems: 2 proved, 1 refuted; all passed",
    ]
    assert os.listdir() == ["paper.id"]


def test_json_has_the_promised_keys(certify):
    run = certify("check paper.id --json")
    promised = {"file": "paper.id", "name": "misprint", "claim": "refute", "verdict": "refuted", "ok": True}
    promised |= {"conditions": [], "counterexample": {"n": "0"}, "lhs": "1", "rhs": "0", "source": "derived"}
    assert promised.items() <= run.theorems["misprint"].items()
    assert run.theorems["misprint"]["seconds"] >= 0
    assert (run.report["ok"], run.report["errors"]) == (True, [])


def test_failed_claims_are_explained(certify, paper):
    paper.write_text(
        """integer n >= 0, idle >= 3
        theorem empty_row show sum((-1)^k*binomial(n, k), k = 0..n) = 0
        theorem pole show (n - 1)/(n - 1) = 1
        theorem no_misprint refute n + n = 2*n"""
    )
    run = certify("check paper.id --json")
    assert (run.status, run.verdicts) == (1, ["refuted", "undefined", "proved"])
    assert not any(entry["ok"] for entry in run.theorems.values())
    assert "n >= 1" in run.theorems["empty_row"]["advice"]
    assert run.theorems["empty_row"]["counterexample"].keys() == {"n", "idle"}
    assert "n - 1" in run.theorems["pole"]["subexpression"]
    text = certify("check paper.id").out
    assert "at n = 1: " in text and "idle" not in text and text.endswith("; 3 failed\n")


def test_results_do_not_depend_on_jobs(certify):
    assert certify("check . --jobs 1").out == certify("check . --jobs 3").out


def test_folders_are_searched_in_order_and_each_file_once(certify):
    for name in "b/z.id", "a.id", "b/notes.txt", ".hidden/h.id":
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("theorem t show 1 + 1 = 2")
    run = certify("check . --json a.id --only t")
    assert [Path(entry["file"]).as_posix() for entry in run.report["theorems"]] == ["a.id", "b/z.id"]


def test_a_bad_file_does_not_hide_the_others(certify):
    Path("bad.id").write_text("theorem t\n  show 1 + = 2")
    run = certify("check bad.id missing.id paper.id --json")
    assert (run.status, run.verdicts) == (2, ["proved", "proved", "refuted"])
    syntax, missing = run.report["errors"]
    assert (syntax["file"], syntax["line"]) == ("bad.id", 2)
    assert "missing.id" in missing["message"]
    assert "show 1 + = 2" in certify("check bad.id").err


@pytest.mark.parametrize("command", ["check", "check --stored", "prove"])
def test_contradictory_assumptions_are_one_input_error(certify, paper, command):
    paper.write_text("integer n >= 0 assume n < 0 theorem a show n = 1 theorem b show n = 2")
    run = certify(f"{command} paper.id --json")
    assert (run.status, run.verdicts) == (2, ["unknown", "unknown"])
    assert "contradict" in run.report["errors"][0]["message"]


def test_a_run_needs_a_theorem_though_a_file_does_not(certify):
    Path("definitions.id").write_text("let two = 2")
    run = certify("check definitions.id")
    assert run.status == 2 and "no theorem found in definitions.id" in run.err
    assert certify("prove .").status == 0
    assert not Path("definitions.cert.json").exists()


def test_a_file_without_theorems_may_rely_on_its_includer(certify, paper):
    Path("definitions.id").write_text("let double = 2*n")
    paper.write_text('integer n include "definitions.id" theorem t show double = n + n')
    assert certify("check .").status == 0
    alone = certify("check definitions.id")
    assert alone.status == 2 and "definitions.id:1:16: unknown name `n`" in alone.err


def test_only_may_be_repeated_and_suggests_a_name(certify):
    assert list(certify("check . --only misprint --only row --json").theorems) == ["row", "misprint"]
    run = certify("check . --only square")
    assert run.status == 2 and "did you mean `squares`?" in run.err


@pytest.mark.parametrize(
    "line",
    [
        "check",
        "check . --timeout 0",
        "check . --timeout nan",
        "check . --jobs -1",
        "prove . --stored",
        "what",
    ],
)
def test_misuse_is_an_input_error_in_json_too(certify, line):
    run = certify(f"{line} --json")
    assert (run.status, run.report["theorems"]) == (2, [])
    assert "--help" in run.report["errors"][0]["hint"]


def test_the_time_limit_holds_for_each_theorem(certify, endless_search):
    endless_search()
    run = certify("check . --timeout 0.2 --json")
    assert (run.status, run.verdicts) == (1, ["unknown"] * 3)
    assert {entry["reason"] for entry in run.theorems.values()} == {"time limit of 0.2 s reached"}
