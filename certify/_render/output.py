"""The output file, as LaTeX or through pdflatex. It is replaced whole or not at all."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from certify._language import InputError
from certify._run import store

TEX_SECONDS = 600
_KEEP_THE_SOURCE = "write the LaTeX instead, with `-o NAME.tex`"


def is_pdf(path: str) -> bool:
    return path.lower().endswith(".pdf")


def require_writable(path: str, inputs: Iterable[str]) -> None:
    """Before any work is done."""
    target = Path(os.path.realpath(path))
    is_input = target.exists() and any(os.path.exists(each) and target.samefile(each) for each in inputs)
    if is_input or any(name.lower().endswith((".id", store.SUFFIX)) for name in (path, target.name)):
        raise InputError(f"will not write {path}: it is an input", hint="name a .tex or .pdf file after -o")
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not a regular file", hint="`-o -` prints the LaTeX")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")
    if is_pdf(path):
        _pdflatex()


def write(path: str, latex: str) -> None:
    data = compiled(latex) if is_pdf(path) else latex.encode()
    try:
        store.write_atomically(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def compiled(latex: str) -> bytes:
    """TeX runs in an empty folder, where it can start no program and touch no file outside."""
    command = [_pdflatex(), "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "proofs.tex"]
    environment = os.environ | {"openin_any": "p", "openout_any": "p"}
    with tempfile.TemporaryDirectory(prefix="certify-") as name:
        folder = Path(name)
        (folder / "proofs.tex").write_text(latex, encoding="utf-8")
        for _ in range(3):
            try:
                run = subprocess.run(
                    command, cwd=folder, env=environment, input=b"", capture_output=True, timeout=TEX_SECONDS
                )
            except subprocess.TimeoutExpired:
                raise InputError(
                    f"pdflatex did not end within {TEX_SECONDS} s", hint=_KEEP_THE_SOURCE
                ) from None
            log = run.stdout.decode(errors="replace")
            if run.returncode or not (folder / "proofs.pdf").exists():
                cause = re.search("^! (.*)", log, re.MULTILINE)
                raise InputError(
                    f"pdflatex failed: {cause[1] if cause else 'no pages'}", hint=_KEEP_THE_SOURCE
                )
            if "Rerun" not in log:
                break
        return (folder / "proofs.pdf").read_bytes()


def _pdflatex() -> str:
    if program := shutil.which("pdflatex"):
        return os.path.abspath(program)
    hint = (
        f"install TeX Live (on Debian: texlive-latex-base, texlive-latex-recommended), or {_KEEP_THE_SOURCE}"
    )
    raise InputError("cannot make a PDF: pdflatex is not installed", hint=hint)
