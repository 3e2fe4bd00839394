"""Our templates, and the user's in their place. Every template runs in jinja2's sandbox."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jinja2 import ChoiceLoader, FileSystemLoader, PrefixLoader, StrictUndefined, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from certify._language import InputError
from certify._language.source import read_source
from certify._language.syntax import Span
from certify._render import layout, markup
from certify._render.passages import Data

_PACKAGE = Path(__file__).parent.parent
OURS = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"

_PROSE = ("rules/", "parts/", "phrases.tex")
_HINT = "docs/render.md describes templates"


class Templates:
    """`path` is the user's document template, or a folder of replacements. Mistakes raise InputError."""

    def __init__(self, path: str | None, fragment: bool) -> None:
        self._path = path
        self._folder = Path(path) if path and Path(path).is_dir() else None
        replacements = _replacements(self._folder) if self._folder else {}
        self.files = [*replacements.values()] if self._folder else [path] if path else []
        """The user's, which the output must not overwrite."""
        if fragment and path and not self._folder:
            hint = "drop --fragment, or name a folder that holds your fragment.tex"
            raise InputError("--fragment is not allowed with a single template", hint=hint)

        search = FileSystemLoader([self._folder, OURS] if self._folder else OURS)
        documents = ImmutableSandboxedEnvironment(
            loader=ChoiceLoader([PrefixLoader({"certify": FileSystemLoader(OURS)}), search]),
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
            auto_reload=False,
        )
        documents.filters.update(math=markup.math, sentence=markup.sentence)
        documents.tests.update(negative=markup.is_negative)
        self._prose = documents.overlay(trim_blocks=False)  # There a line break separates words.
        self._prose.globals = {**documents.globals, "prefix": markup.SHARED}
        self._prose.globals.update(show=markup.show, mention=markup.mention, equal=layout.related)
        with self._blamed():
            for name, file in replacements.items():
                read_source(file)  # It locates a bad encoding.
                (self._prose if name.startswith(_PROSE) else documents).get_template(name)
            for name in "certify/phrases.tex", "phrases.tex":  # The user's may leave some out.
                exported = vars(self._prose.get_template(name).make_module())
                self._prose.globals.update({k: v for k, v in exported.items() if not k.startswith("_")})
            if path and not self._folder:
                self._document = documents.from_string(read_source(path))
            else:
                self._document = documents.get_template("fragment.tex" if fragment else "document.tex")

    def passage(self, name: str, data: Data) -> str:
        with self._blamed():
            return markup.tidied(self._prose.get_template(f"{name}.tex").render(data))

    def document(self, data: Data) -> str:
        with self._blamed():
            return self._document.render(data)

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        """An error lies at the innermost line of the user's templates."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # A template is a program, and can raise anything.
            frames = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
            cause = f"{type(error).__name__}: {error}"
            if isinstance(error, TemplateSyntaxError):
                frames, cause = [(error.filename or "<template>", error.lineno)], error.message or ""
            file, span = self._path or "the template", None
            for name, line in frames:
                is_in_folder = self._folder and name.endswith(".tex") and not name.startswith(str(OURS))
                if line and (name == "<template>" or is_in_folder):
                    file = name if is_in_folder else file
                    span = Span(file, line, 1, line, 2)
            raise InputError(f"cannot use {file}: {cause[:300]}", span, _HINT) from None


def _replacements(folder: Path) -> dict[str, str]:
    """The folder's files by their names as templates. A misspelt one must not pass unnoticed."""
    found = {}
    for file in sorted(f for place in ("", "rules/", "parts/") for f in folder.glob(f"{place}*.tex")):
        name = file.relative_to(folder).as_posix()
        if (OURS / name).exists():
            found[name] = str(file)
        elif file.parent != folder:
            known = ", ".join(sorted(f.name for f in (OURS / name).parent.glob("*.tex")))
            raise InputError(f"{file} replaces no template", hint=f"{file.parent.name}/ can hold {known}")
    if not found:
        raise InputError(f"{folder} holds no replacement for a template", hint=_HINT)
    return found
