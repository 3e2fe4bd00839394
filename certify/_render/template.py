"""From a document to LaTeX, through a template. Every template runs in jinja2's sandbox."""

from __future__ import annotations

import traceback
from dataclasses import asdict
from pathlib import Path

from jinja2 import FileSystemLoader, StrictUndefined, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from certify._language import InputError
from certify._language.source import read_source
from certify._language.syntax import Span
from certify._render.document import Document
from certify._version import VERSION


class Template:
    """The user's at `path`, or else one of ours. Mistakes in it raise InputError."""

    def __init__(self, path: str | None, fragment: bool) -> None:
        self._path = path or "the template"
        environment = ImmutableSandboxedEnvironment(
            loader=FileSystemLoader(_folder()),
            # jinja2's own delimiters all occur in LaTeX.
            block_start_string="<%",
            block_end_string="%>",
            variable_start_string="<<",
            variable_end_string=">>",
            comment_start_string="<#",
            comment_end_string="#>",
            trim_blocks=True,
            keep_trailing_newline=True,
            undefined=StrictUndefined,
        )
        try:
            if path:
                self._template = environment.from_string(read_source(path))
            else:
                self._template = environment.get_template("fragment.tex" if fragment else "document.tex")
        except TemplateSyntaxError as error:
            raise self._error(error.message or "", error.lineno) from None

    def fill(self, document: Document, title: str) -> str:
        try:
            return self._template.render(
                title=title,
                version=VERSION,
                prefix=document.prefix,
                sections=[asdict(section) for section in document.sections],
                appendix=document.appendix,
                uses_telescoping="telescoping" in document.lemmas,
                uses_regular_terms=bool(document.lemmas),
            )
        except Exception as error:  # A template is a program, and can raise anything.
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == "<template>"]
            raise self._error(f"{type(error).__name__}: {error}", lines[-1] if lines else None) from None

    def _error(self, cause: str, line: int | None) -> InputError:
        span = Span(self._path, line, 1, line, 2) if line else None
        return InputError(
            f"cannot use {self._path}: {cause[:300]}", span, "docs/render.md describes templates"
        )


def _folder() -> Path:
    package = Path(__file__).parent.parent
    in_wheel = package / "templates"
    return in_wheel if in_wheel.is_dir() else package.parent / "templates"
