"""A paper through each command."""

import re
import shutil
from pathlib import Path

import pytest

from certify._cli.watch import Watcher
from certify._report.as_json import JsonReport
from certify._run.limits import Limits
from certify._run.pool import Pool

CASES = Path(__file__).parents[1] / "cases" / "latex"
TEX = r"""\newcommand{\C}[2]{\binom{#1}{#2}}
% certify: integer n >= 0
% certify: let
\[ S_n = \sum_{k=0}^n \C nk \]
% certify: show
\begin{equation}\label{eq:row} S_n = 2^n = \frac{2^{n+1}}{2} \end{equation}
% certify: show
\begin{equation}\label{eq:mean}
  \sum_{k=0}^n k \C nk
  = n 2^{n-1}
\end{equation}
"""


@pytest.fixture
def tex():
    Path("paper.tex").write_text(TEX)
    return Path("paper.tex")


def test_a_paper_keeps_its_certificates_apart_from_an_identity_file(certify, tex):
    Path("plain.tex").write_text(r"\[ 1 = 2 \]")
    assert certify("prove .").status == 0
    assert sorted(path.name for path in Path().glob("*.json")) == ["paper.cert.json", "paper.tex.cert.json"]
    outcome = certify("check --stored paper.tex.cert.json --json --only eq_row")
    assert outcome.status == 0 and list(outcome.theorems) == ["eq_row.1", "eq_row.2"]
    assert "certify scan" in certify("check plain.tex").err


def test_a_chapter_is_checked_as_a_part_of_its_paper(certify, paper):
    paper.unlink()
    Path("main.tex").write_text(r"\def\two{2}\input{chapter}")
    Path("chapter.tex").write_text(
        "% certify: show\n\\[ 1 + 1 = \\two \\label{one} \\]\n% certify: theorem user use one show 2 = 2"
    )
    assert certify("prove . --json").verdicts == ["proved", "proved"]
    assert certify("check main.tex --stored --only user").status == 0
    assert certify("render main.tex -o chapter.tex").status == 2 and "two" in Path("chapter.tex").read_text()


def test_render_and_the_finding_commands_read_a_paper(certify, tex):
    assert certify("render paper.tex -o proofs.tex").status == 0
    assert r"\binom{n}{k}" in Path("proofs.tex").read_text()
    assert "= 2^n" in certify(r"sum $\sum_{k=0}^n\binom{n}{k}$").out
    found = certify(r"sum $S_{n+1}-\sum_{k=0}^n\C{n}{k}$ --with paper.tex").out
    Path("found.id").write_text(found)
    assert "= 2^n" in found and certify("check found.id").status == 0


def test_a_failure_names_the_standard_meanings_that_it_used(certify, paper):
    paper.write_text("integer n >= 1 theorem t show $H_n = n^3 + 7$")
    assert "H_n is the harmonic number" in certify("check paper.id").out
    assert certify("check paper.id --json").theorems["t"]["meanings"] == ["H_n is the harmonic number"]


def test_under_github_actions_failures_are_annotations(certify, tex, paper, monkeypatch):
    tex.write_text(TEX.replace("{n-1}", "{n+1}") + "% certify: theorem broken show 1 = $\\nope$")
    assert "::" not in certify("check paper.tex").out
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(Path.cwd().parent))
    file = f"{Path.cwd().name}/paper.tex"
    places = re.findall(r"^::error file=(.*),line=(\d+),title=(.*?)::", certify("check paper.tex").out, re.M)
    assert places == [(file, "10", "eq_mean%3A refuted"), (file, "12", "certify")]
    assert certify("check paper.tex --json").err.count("::error ") == 2


def test_watching_decides_only_what_has_changed(tex, paper, capsys):
    def check():
        return watcher.check(lambda _: JsonReport())

    with Pool(Limits(jobs=1)) as pool:
        watcher = Watcher(["."], [], "check", pool)
        assert check() == 6 and not watcher.has_changed()
        tex.write_text("Some prose.\n" + TEX.replace("{n-1}", "{n+1}"))
        assert watcher.has_changed() and check() == 1
        assert capsys.readouterr().out.count('"refuted"') == 3
        paper.write_text('include "later.inc" theorem t show c = 1')
        assert check() == 0 and not watcher.has_changed()
        Path("later.inc").write_text("let c = 1")
        assert watcher.has_changed() and check() == 1


def test_watch_runs_again_after_a_save(start, tex):
    process = start("check paper.tex --watch")
    assert "checked 3 theorems" in process.stderr.readline()
    tex.write_text(TEX.replace("{n-1}", "{n-2}"))
    assert "checked 1 theorem;" in process.stderr.readline()
    process.terminate()
    assert "2 proved, 1 refuted" in process.communicate(timeout=60)[0]


def test_scan_proves_refutes_and_repairs_the_notes(certify):
    shutil.copy(CASES / "notes.tex", "notes.tex")
    outcome = certify("scan notes.tex --json -o notes.id")
    failed = {entry["label"]: entry for entry in outcome.theorems.values() if not entry["ok"]}
    assert outcome.status == 1 and outcome.verdicts.count("proved") == 21 and not outcome.report["skipped"]
    assert {label: (entry["verdict"], entry["repairs"][0]["new"]) for label, entry in failed.items()} == {
        "eq:5": ("refuted", "binomial(x - 1, n)"),
        "eq:11": ("refuted", "(-1)^n*((3*n)!/n!^3)"),
        "eq:17": ("refuted", "n*x*(1 - x) + n^2*x^2"),
        "eq:23": ("refuted", "k = 0..n"),
    }
    assert failed["eq:5"]["domain"] == "integer n >= 0; complex x"
    kept = certify("check notes.id --json")
    assert kept.status == 0 and kept.verdicts == outcome.verdicts
    assert kept.theorems["eq_1"].keys() < outcome.theorems["eq_1"].keys()
    assert kept.report.keys() < outcome.report.keys()
    assert "exists already" in certify("scan notes.tex -o notes.id").err


@pytest.mark.parametrize(
    ("name", "proved", "failed", "defined", "skipped"),
    [
        ("physics", 7, {"degeneracy": None}, ["M(n, x)"], ["mean"]),
        ("lectures", 13, {"even": "n = 0"}, ["T(n)", "D(n)"], ["dots", "bound", "totient"]),
    ],
)
def test_scan_reads_other_styles(certify, name, proved, failed, defined, skipped):
    shutil.copytree(CASES, "papers")
    outcome = certify(f"scan papers/{name}.tex --json -o kept.id")
    assert outcome.verdicts.count("proved") == proved
    assert {
        entry["label"]: entry["fails_only"] for entry in outcome.theorems.values() if not entry["ok"]
    } == failed
    assert [entry["defines"] for entry in outcome.report["definitions"]] == defined
    assert [entry["label"] for entry in outcome.report["skipped"]] == skipped
    kept = certify("check kept.id --json")
    assert kept.status == 0 and kept.theorems.keys() == outcome.theorems.keys()


def test_scan_tells_definitions_from_claims_and_settings(certify, tex):
    tex.write_text(r"""
    \[ B_n = \sum_{k=0}^n \binom nk \label{own} \] \[ B_{n+1} = 2B_n \label{doubling} \]
    \[ x = 1 \label{setting} \] \[ x^2 = x \label{free} \]
    \[ Q(n) = n^2 - 1 + 1 \label{before} \] \[ W_n + 1 = 2^n \label{early} \] where \[ W_n = 2^n - 1. \]
    \[ \sum_{k=0}^n (-1)^k \binom nk = 0 \label{edge} \]
    \[ {}_2F_1(1-n, e; c; 1) = \frac{(c-e)_{n-1}}{(c)_{n-1}} \label{letter} \]""")
    lines = {line[20:].split()[0]: line for line in certify("scan paper.tex").out.splitlines()[1:-2]}
    verdicts = {label: line[8:19].strip() for label, line in lines.items()}
    assert verdicts == {
        **dict.fromkeys(["own", "before", "line"], "definition"),
        **dict.fromkeys(["doubling", "early", "letter"], "proved"),
        **{"setting": "skipped", "free": "refuted", "edge": "refuted"},
    }
    assert "fails only at n = 0" in lines["edge"] and "false;" in lines["free"]
    assert "[integer n >= 1; complex c, e]" in lines["letter"]


def test_scan_keeps_the_conditions_that_it_read_or_guessed(certify, tex):
    tex.write_text(r"""\[ \sum_{k=0}^n (-1)^k \binom nk = 0 \label{edge} \] for $n \ge 1$, and
    \[ \sum_{k=0}^\infty 2^k x^k = \frac1{1-2x}. \label{disk} \]""")
    edge, disk = certify("scan paper.tex -o kept.id").out.splitlines()[1:3]
    assert edge.endswith("[integer n >= 1]  the text says n >= 1")
    assert disk.endswith("[complex x; assume abs(x) < 1/2]")
    assert certify("check kept.id --json").verdicts == ["proved", "proved"]
