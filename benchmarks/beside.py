"""Time this checkout beside another, in one run. docs/speed.md has the method.

git worktree add ../earlier COMMIT      and install what that commit depends on
python benchmarks/beside.py ../earlier [THEOREM ...]
"""

from __future__ import annotations

import compileall
import re
import shutil
import sys
import tempfile
from pathlib import Path

from run import HERE, SMALL, Run, header, row, run_once

from certify._language import load_file

HARD = ["rothe_step_three_integers", "trinomial_two_ways", "legendre_squared", "a229111_recurrence"]
SECONDS = "300"
MOST_ROUNDS, SECONDS_A_ROW = 10, 45


def in_turn(roots: list[Path], arguments: list[str]) -> list[tuple[Run, ...]]:
    """The runs of each. They alternate, so that a slow minute of the machine falls on both."""
    start = "import sys; sys.path.insert(0, sys.argv.pop(1)); from certify._cli.main import run; run()"
    commands = [[sys.executable, "-P", "-c", start, str(root), *arguments] for root in roots]
    rounds: list[list[Run]] = []
    while len(rounds) < MOST_ROUNDS and sum(run.seconds for each in rounds for run in each) < SECONDS_A_ROW:
        rounds.append([run_once(command, may_fail=True) for command in commands])
    return [*zip(*rounds, strict=True)]


def of_theorems(names: list[str]) -> dict[str, list[str]]:
    """Each from the first file of tests/cases that has it and is not false.id."""
    homes: dict[str, Path] = {}
    for path in sorted((HERE.parent / "tests" / "cases").rglob("*.id")):
        if path.stem != "false" and any(f"theorem {name}" in path.read_text("utf-8") for name in names):
            homes = {claim.name: path for claim in load_file(path).claims} | homes
    if missing := set(names) - homes.keys():
        sys.exit(f"no case is named {min(missing)}")
    return {
        f"`{name}`": ["check", str(homes[name]), "--only", name, "--timeout", SECONDS, "--json"]
        for name in names
    }


def standard(earlier: Path, folder: Path) -> dict[str, list[str]]:
    (folder / "small.id").write_text(SMALL)
    for name in "paper.id", "integrals.id":  # Without their certificates, so that these are derived.
        shutil.copy(earlier / "proofs" / "coulomb" / name, folder)
    power = "sum(binomial(n, k)^16, k = 0..n)"
    return {
        "one small theorem": ["check", str(folder / "small.id")],
        "the Coulomb paper": ["check", str(folder / "paper.id")],
        "`check --stored` on the earlier proofs/": ["check", "--stored", str(earlier / "proofs")],
        f"`recurrence` of `{power}`": ["recurrence", power, "n", "--timeout", SECONDS],
    } | of_theorems(HARD)


def own_times(sides: list[tuple[Run, ...]]) -> list[str]:
    """The least of one theorem, as `check --json` reports them, and their ratio."""
    texts = ("".join(run.output for run in runs) for runs in sides)
    then, now = (min(map(float, re.findall(r'"seconds": ([\d.]+)', text)), default=0) for text in texts)
    return [f"{then:.2f}", f"{now:.2f}", f"{then / now:.1f}"] if then and now else [""] * 3


def main(earlier: Path, names: list[str]) -> None:
    roots = [earlier, HERE.parent]
    for root in roots:
        compileall.compile_dir(root / "certify", quiet=1)  # As pip does on installing.
    header("command", "earlier", "now", "ratio", "without start-up: earlier", "now", "ratio", "MiB now")
    with tempfile.TemporaryDirectory() as folder:
        for label, arguments in (of_theorems(names) if names else standard(earlier, Path(folder))).items():
            sides = in_turn(roots, arguments)
            runs = [min(each, key=lambda run: run.seconds) for each in sides]
            times = (f"{run.seconds:.2f}{', failed' * bool(run.status)}" for run in runs)
            row(
                label,
                *times,
                f"{runs[0].seconds / runs[1].seconds:.1f}",
                *own_times(sides),
                f"{runs[1].mebibytes:.0f}",
            )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
