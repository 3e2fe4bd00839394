"""From the paths and names on a command line to the theorems that they select."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._language import InputError, InputWarning, is_library, load_file
from certify._language.source import is_tex
from certify._language.syntax import Claim
from certify._records import record
from certify._run import store
from certify._run.papers import marked_papers

_Folder = tuple[str, list[str], list[str]]


@record
class Source:
    """An identity file: the claims selected from it, and the names of all its theorems.

    A file without theorems may rely on its includer's names, so what fails when it is read on its
    own is only `excused`.
    """

    path: str
    claims: tuple[Claim, ...]
    names: tuple[str, ...]
    filtered: bool = False
    excused: InputError | None = None
    errors: tuple[InputError, ...] = ()  # which cost some theorems their place in `claims`
    warnings: tuple[InputWarning, ...] = ()
    files: tuple[str, ...] = ()  # all that were read for it


def select(
    paths: Sequence[str], only: Sequence[str] = (), read: set[str] | None = None
) -> tuple[list[Source], list[InputError]]:
    """The files that have a selected theorem, and whatever was wrong with any file or theorem.

    `read` gains the path of each file that was asked for, includes too.
    """
    sources: list[Source] = []
    errors: list[InputError] = []
    seen: set[str] = set()
    for path in (file for given in paths for file in _identity_files(given, errors)):
        if (real := os.path.realpath(path)) in seen:
            continue
        seen.add(real)
        try:
            sources.append(load(path, tolerant=True))
            errors.extend(sources[-1].errors)
        except InputError as error:
            errors.append(error)
    if read is not None:
        read.update(file for source in sources for file in source.files)
    names = {name for source in sources for name in source.names}
    if not names:
        errors.extend(source.excused for source in sources if source.excused)
        if not errors:
            hint = "a theorem is `theorem NAME show LEFT = RIGHT`; in a folder only *.id files are read, "
            hint += "and *.tex files with `% certify:` comments"
            if any(map(is_tex, paths)):
                hint = "put `% certify: show` before a display, or try `certify scan`"
            errors.append(InputError(f"no theorem found in {', '.join(paths)}", hint=hint))
    elif only:
        names |= set(map(_stem, names))
        errors.extend(_no_such_theorem(name, names) for name in only if name not in names)
        sources = [
            replace(
                source,
                claims=tuple(c for c in source.claims if {c.name, _stem(c.name)} & set(only)),
                filtered=True,
            )
            for source in sources
        ]
    return [source for source in sources if source.claims], errors


def load(path: str, tolerant: bool = False) -> Source:
    """Raises InputError. If `tolerant`, faults in the text go to `Source.errors`, to be reported."""
    try:
        document = load_file(path, tolerant=True)
    except MemoryError:
        raise InputError(f"cannot read {path}: out of memory") from None
    if document.errors and not document.names and is_library(path):
        return Source(path, (), (), excused=document.errors[0], files=document.files)
    if document.errors and not tolerant:
        raise document.errors[0]
    return Source(
        path,
        document.claims,
        document.names,
        errors=document.errors,
        warnings=document.warnings,
        files=document.files,
    )


def candidate_files(paths: Sequence[str]) -> list[str]:
    """Those that `select` looks at, found without reading any."""
    return [file for path in paths for file in (_files_in(path, []) if os.path.isdir(path) else [path])]


def _stem(name: str) -> str:
    """The theorem that `name.2` is an equation of."""
    return name.partition(".")[0]


def _identity_files(path: str, errors: list[InputError]) -> list[str]:
    if not os.path.isdir(path):
        owner = path.removesuffix(store.SUFFIX)  # A shell's proofs/* names the certificate files too.
        return [path if owner == path else owner if is_tex(owner) else owner + ".id"]
    files = list(_files_in(path, errors))
    papers = set(marked_papers([file for file in files if is_tex(file)]))
    return [file for file in files if file in papers or not is_tex(file)]


def _files_in(path: str, errors: list[InputError]) -> Iterator[str]:

    def unreadable(error: OSError) -> None:
        errors.append(InputError(f"cannot read the folder {error.filename}: {error.strerror}"))

    # A folder is entered once, which ends a cycle, and by its own name if it can be reached without a link.
    root = os.path.realpath(path)
    entered = {os.path.realpath(folder) for folder, _, _ in _visible(os.walk(path))}
    for folder, subfolders, files in _visible(os.walk(path, onerror=unreadable, followlinks=True)):
        is_linked = os.path.realpath(folder) != os.path.normpath(
            os.path.join(root, os.path.relpath(folder, path))
        )
        if is_linked and os.path.realpath(folder) in entered:
            subfolders.clear()
            continue
        entered.add(os.path.realpath(folder))
        for name in sorted(files):
            if name.endswith((".id", ".tex")) and not name.startswith("."):
                yield os.path.join(folder, name).removeprefix(os.curdir + os.sep)


def _visible(walk: Iterator[_Folder]) -> Iterator[_Folder]:
    for folder, subfolders, files in walk:
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield folder, subfolders, files


def _no_such_theorem(name: str, names: set[str]) -> InputError:
    from difflib import get_close_matches

    nearest = get_close_matches(name, names, n=1, cutoff=0.5)
    return InputError(
        f"no theorem is named `{name}`", hint=f"did you mean `{nearest[0]}`?" if nearest else None
    )
