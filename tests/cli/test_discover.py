import json
import re
import shlex
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from certify._cli.main import main

ROOT = Path(__file__).parents[2]
EXAMPLES = [
    pytest.param(line, output, id=line)
    for page in ("finding.md", "zb.md")
    for line, output in re.findall(
        r"```(?:console|shell-session)\n\$ certify (.*?)\n(.*?)```",
        (ROOT / "docs" / page).read_text("utf-8"),
        re.DOTALL,
    )
]


@pytest.fixture
def find(capsys):
    def run(*arguments):
        status = main(arguments)
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.mark.parametrize(("line", "output"), EXAMPLES)
def test_the_manual_shows_the_real_output(find, monkeypatch, line, output):
    monkeypatch.chdir(ROOT)
    outcome = find(*shlex.split(line))
    assert (outcome.status, outcome.err + outcome.out) == (int("the main part" in output), output)


def test_the_output_is_proved_without_the_file_that_it_came_from(find, certify):
    Path("lets.id").write_text("let row(m) = sum(binomial(m, k)*α^k, k = 0..m)\nlet unused = 1", "utf-8")
    Path("mine.id").write_text('complex α, idle\nlet x = 2\ninclude "lets.id"', "utf-8")
    outcome = find("recurrence", "row(n)", "n", "--with", "mine.id")
    assert "show row(n + 1) - (α + 1)*row(n) = 0" in outcome.out
    assert "unused" not in outcome.out and "idle" not in outcome.out
    Path("lets.id").unlink()
    Path("found.id").write_text(outcome.out, "utf-8")
    assert certify("check found.id --json").verdicts == ["proved"]


@pytest.mark.parametrize(
    ("expr", "message"),
    [
        ("sum(binomial(n, k)^3, k = 0..n)", "no hypergeometric closed form exists;"),
        ("sum(x^k/k!, k = 0..n)", "no hypergeometric closed form exists for generic non-integer x;"),
        ("sum(1/k!, k = m..n)", "no closed form was found;"),
    ],
)
def test_sum_offers_the_recurrence(find, certify, expr, message):
    outcome = find("sum", expr)
    assert outcome.status == 1 and message in outcome.err and "theorem recurrence" in outcome.out
    Path("found.id").write_text(outcome.out)
    assert certify("check found.id").status == 0


def test_the_order_can_be_fixed_or_bounded(find):
    squares = "sum(binomial(n, k)^2, k = 0..n)"
    assert "S(n + 2)" in find("recurrence", squares, "n", "--order", "2").out
    outcome = find("recurrence", squares, "n", "--max-order", "0")
    assert (outcome.status, outcome.out) == (1, "") and "none of order 0" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["sum", "sum(k, k = 0..n"], 2, "never closed"),
        (["sum", "foo(n)"], 2, "unknown function `foo`"),
        (["sum", "n", "--with", "missing.id"], 2, "no such file"),
        (["recurrence", "sum(k, k = 0..n)", "k"], 2, "does not depend on a variable `k`"),
        (["recurrence", "n", "n", "--order", "-1"], 2, "expected a whole number"),
        (["recurrence", "n", "n", "--order", "1", "--max-order", "2"], 2, "not allowed with"),
        (["relate"], 2, "EXPR"),
        (["relate", "sum(1/k, k = 1..n)", "sum(k!, k = 0..n)"], 1, "no relation was found"),
        (["sum", "sum(1/k!^2, k = 0..inf)"], 1, "no way to its value"),
        (["sum", "sum(1/(n - k), k = 0..2*n)"], 1, "1/(n - k) has no value at n = 0"),
        (["sum", "(10^12)!"], 1, "found: a factorial exceeds the limit"),
    ],
)
def test_a_failure_has_its_cause_and_no_output(find, arguments, status, message):
    outcome = find(*arguments)
    assert (outcome.status, outcome.out) == (status, "") and message in outcome.err


def test_contradictory_assumptions_are_unusable_input(find):
    Path("mine.id").write_text("integer n >= 1\nassume n <= 0")
    outcome = find("sum", "sum(k, k = 0..n)", "--with", "mine.id")
    assert (outcome.status, outcome.out) == (2, "") and "contradict" in outcome.err


def test_the_timeout_stops_a_search(find, endless_search, monkeypatch):
    monkeypatch.setattr("certify._engine.discover.find_closed_form", lambda *_: time.sleep(600))
    outcome = find("sum", "n", "--timeout", "0.2")
    assert (outcome.status, outcome.out) == (1, "") and "time limit of 0.2 s" in outcome.err


@pytest.mark.parametrize(
    ("command", "identity"), [("sum", "closed_form"), ("recurrence", "recurrence"), ("relate", "relation")]
)
def test_an_answer_without_the_main_part_fails(find, command, identity):
    expr = "Sum[Binomial[21 - k, i], {i, 0, 10 - k}]"
    outcome = find(command, expr, *["k"] * (command == "recurrence"), "--json")
    report = json.loads(outcome.out)
    assert outcome.status == 1 and "leaves out the main part of the domain: k <= 10" in outcome.err
    assert report["omitted"] == [{"identity": identity, "parts": ["k <= 10"], "main": True}]
    assert not report["ok"] and "assume k >= 11" in report["text"]


def test_json_is_printed_whatever_the_outcome(find):
    whole, none, bad = (json.loads(find("sum", e, "--json").out) for e in ("n", "sum(k!, k = 0..inf)", "n +"))
    assert (whole["ok"], whole["reason"], whole["omitted"], whole["errors"]) == (True, None, [], [])
    assert (none["ok"], none["text"]) == (False, None) and "no closed form was found" in none["reason"]
    assert not bad["ok"] and bad["errors"][0]["line"] == 1


@pytest.mark.parametrize("arguments", [["sum"], ["relate"], ["recurrence", "n"]])
def test_a_likely_slip_gets_a_warning(find, arguments):
    run = find(arguments[0], "sum(-1^k*k, k = 0..n)", *arguments[1:])
    assert run.status == 0 and "<expression>:1:5: warning: the power comes before the minus" in run.err


def test_the_warnings_of_a_file_are_in_the_json(find, tmp_path):
    (tmp_path / "lets.id").write_text("let f(k) = -1^k\n")
    run = find("sum", "sum(f(k), k = 0..n)", "--with", str(tmp_path / "lets.id"), "--json")
    (warning,) = json.loads(run.out)["warnings"]
    assert run.status == 0 and warning["file"].endswith("lets.id") and warning["line"] == 1
