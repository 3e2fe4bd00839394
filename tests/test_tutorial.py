"""The tutorial, followed from top to bottom, prints what it says."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

TUTORIAL = Path(__file__).parent.parent / "docs" / "tutorial.md"


def test_the_tutorial(tmp_path):
    paper = tmp_path / "paper.id"
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.DOTALL):
        if kind == "id":  # A later block replaces the theorem that it starts with.
            earlier = paper.read_text().split(block.splitlines()[0])[0] if paper.exists() else ""
            paper.write_text(earlier + block)
            continue
        for session in block.split("$ ")[1:]:
            command, shown = session.split("\n", 1)
            words = [sys.executable, "-m", *shlex.split(command)]
            run = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=300)
            assert run.returncode == int("FAIL" in shown), run.stderr
            assert run.stdout == shown or not shown
    assert "Vandermonde" in (tmp_path / "appendix.tex").read_text(encoding="utf-8")
