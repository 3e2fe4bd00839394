"""Read the statements of a file, and of the files that it includes, into claims."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal

from certify._language.claims import make_claim
from certify._language.declarations import Declarations
from certify._language.errors import InputError, InputWarning, quote, quoting
from certify._language.expressions import ExpressionReader
from certify._language.limits import MAX_FILE_NODES, MAX_INCLUDE_DEPTH
from certify._language.names import Names
from certify._language.scope import Scope
from certify._language.source import Allowance, included_path, is_tex, normalize, read_source
from certify._language.statements import Statement, blocks, require_claim, with_heading
from certify._language.syntax import Claim, Expr, Span
from certify._language.theorems import Included, Theorems
from certify._language.tokens import (
    Node,
    Source,
    first_token,
    is_branch,
    is_token,
    lone_latex,
    name_of,
    parts,
)
from certify._records import record


@record
class Document:
    claims: tuple[Claim, ...]
    scope: Scope  # at the end of the file
    errors: tuple[InputError, ...] = ()  # of a tolerant reading
    names: tuple[str, ...] = ()  # of all the theorems, also of those with an error
    warnings: tuple[InputWarning, ...] = ()
    files: tuple[str, ...] = ()  # all that were read


def load_file(path: str | os.PathLike[str], *, tolerant: bool = False) -> Document:
    """As `load_text`. A file that cannot be read raises InputError even if `tolerant`."""
    return load_text(read_source(os.fspath(path)), os.fspath(path), tolerant=tolerant)


def load_text(text: str, file: str = "<string>", *, tolerant: bool = False) -> Document:
    """`file` names the text in errors, and includes are relative to it. Raises InputError at the first fault.

    If `tolerant`, faults are listed in `Document.errors` instead, and the caller must report them: `claims`
    lacks each theorem that has a fault or uses a faulty `let`, and all that follow any other fault.
    """
    loader = _Loader(tolerant, {})
    loader.load_main(Source(normalize(text), file))
    warnings = {text: warning for source in loader.sources for text, warning in source.sorted_warnings()}
    theorems = loader.theorems
    files = tuple(dict.fromkeys(source.file for source in loader.sources))
    return Document(
        theorems.claims, loader.scope, tuple(loader.errors), theorems.names, tuple(warnings.values()), files
    )


def is_library(path: str | os.PathLike[str]) -> bool:
    """Whether a file is well formed and states no theorem.

    Such a file is there to be included. It may rely on names that its includer declares, so that it
    fails to load on its own through no fault.
    """
    try:
        source = Source(read_source(os.fspath(path)), os.fspath(path))
        found = _Loader(False, {}).blocks_of(source)
        return all(block[0].kind not in ("THEOREM", "CLAIM") and block[0].parse(Scope()) for block in found)
    except InputError:
        return False


class _Loader:
    def __init__(self, tolerant: bool, on_their_own: dict[str, Theorems], depth: int = 0) -> None:
        self.scope = Scope()
        self.theorems = Theorems(self._on_its_own)
        self.errors: list[InputError] = []
        self.sources: list[Source] = []
        self._tolerant = tolerant
        self._depth = depth  # how many files wait for a lemma of this one
        self._on_their_own = on_their_own  # the included files that lemmas were taken from, by real path
        self._declarations = Declarations(self.scope)
        self._reading: dict[str, str] = {}  # the chain of includes: real path -> path as shown
        self._included: dict[str, Included] = {}  # by real path, the files whose statements are in the scope
        self._allowance = Allowance()

    def load_main(self, source: Source) -> None:
        with self._tolerating(source):
            self._reading[os.path.realpath(source.file)] = source.file
            for block in self.theorems.expecting(self.blocks_of(source)):
                start, source = block[0], block[0].source
                if start.kind == "THEOREM":
                    with self._tolerating(source, start.name), self._locally():
                        self._theorem(source, block)
                elif start.kind == "LET" and start.name and start.name not in self.scope:
                    with self._tolerating(source):
                        self._outside_theorems(source, start)
                    if start.name not in self.scope:
                        self.scope.faulty.add(start.name)
                else:
                    self._outside_theorems(source, start)
                if self._declarations.nodes > MAX_FILE_NODES:
                    break

    def blocks_of(self, source: Source, included_at: Span | None = None) -> Iterable[list[Statement]]:
        self.sources.append(source)
        if is_tex(source.file):
            from certify._language.latex.comments import read_paper

            found, sources = read_paper(source, self.scope, self._allowance, included_at)
            self.sources += sources
            return map(with_heading, found)
        self._allowance.spend(source.text, source.file, included_at)
        return map(with_heading, blocks(source))

    def _load_included(self, source: Source, included_at: Span) -> Included:
        self._reading[os.path.realpath(source.file)] = source.file
        names = set()
        with quoting(source.text, source.file):
            for block in self.blocks_of(source, included_at):
                own = block[0].source
                if block[0].kind != "THEOREM":
                    self._outside_theorems(own, block[0])
                    continue
                unheeded = Source(own.text, own.file)  # Warnings about its theorems are for its own run.
                for statement in block:
                    replace(statement, source=unheeded).parse(self.scope)
                require_claim(block)
                names.add(block[0].name or "")
        self._reading.popitem()
        return Included(source, frozenset(names))

    def _on_its_own(self, source: Source) -> Theorems:
        """Read as `certify prove` reads that file, so that its stored certificates fit its theorems."""
        real = os.path.realpath(source.file)
        if real not in self._on_their_own:
            loader = _Loader(True, self._on_their_own, self._depth + 1)
            self._on_their_own[real] = loader.theorems
            loader.load_main(source)
        return self._on_their_own[real]

    @contextmanager
    def _tolerating(self, source: Source, theorem: str | None = None) -> Iterator[None]:
        try:
            with quoting(source.text, source.file):
                yield
        except InputError as error:
            if not self._tolerant:
                raise
            self.errors.append(error)
            self.theorems.fail(theorem, error)

    @contextmanager
    def _locally(self) -> Iterator[None]:
        included, reading = len(self._included), len(self._reading)
        try:
            with self.scope.local():
                yield
        finally:
            while len(self._included) > included:
                self._included.popitem()
            while len(self._reading) > reading:
                self._reading.popitem()

    def _parsed(self, statement: Statement) -> list[Node]:
        """The name of a faulty let must not fall back on a built-in that it would have hidden."""
        for token in statement.tokens if self.scope.faulty and statement.kind != "THEOREM" else ():
            if token.type == "NAME" and name_of(token) in self.scope.faulty:
                raise statement.source.error(
                    f"{quote(token)} cannot be used, as its `let` has an error", token
                )
        return statement.parse(self.scope)

    def _outside_theorems(self, source: Source, statement: Statement) -> None:
        for node in self._parsed(statement):
            if is_branch(node, "claim") or is_branch(node, "use"):
                keyword = first_token(node)
                hint = "put `theorem some_name` before it; each theorem has one claim, which ends it"
                raise source.error(f"this `{keyword}` belongs to no theorem", keyword, hint)
            self._apply(source, node)

    def _theorem(self, source: Source, block: list[Statement]) -> None:
        # One at a time, since the names that a statement declares bear on how the next is parsed.
        nodes = (node for statement in block for node in self._parsed(statement))
        heading = next(nodes)
        _, label, *title = parts(heading)
        name = self.theorems.open(source, label)
        lemmas: dict[int, Claim] = {}
        for node in nodes:
            if is_branch(node, "claim"):
                break
            if is_branch(node, "use"):
                found = (
                    self.theorems.lemma(source, used, self._included.values()) for used in parts(node)[1:]
                )
                lemmas |= {id(lemma): lemma for claims in found for lemma in claims}
            else:
                self._apply(source, node)
        require_claim(block)
        if late := next(nodes, None):
            raise source.error("this `use` comes after the claim", late, "move it before the `show`")
        keyword, chain = parts(node)
        span = source.span(heading, chain)
        text = str(title[0])[1:-1] if title else None
        kind: Literal["show", "refute"] = "show" if keyword == "show" else "refute"
        claims = []
        for sides in self._equations(source, chain):
            self._declarations.charge(span, *sides, extra=len(self.scope.declared))
            self._declarations.charge(
                span, extra=sum(1 + len(assumption.variables) for assumption in self.scope.assumed)
            )
            claims.append(make_claim(name, text, kind, sides, self.scope, span, tuple(lemmas.values())))
        if len(claims) > 1 and kind == "refute":
            hint = "say which one is false, as in `refute \\eqref{label}[2]`"
            raise source.error(f"there are {len(claims)} equations here, but `refute` takes one", chain, hint)
        if len(claims) > 1:
            claims = [replace(claim, name=f"{name}.{number}") for number, claim in enumerate(claims, 1)]
        main = next(iter(self._reading.values()))
        self.theorems.add(name, claims if main == source.file else [replace(c, paper=main) for c in claims])

    def _equations(self, source: Source, chain: Node) -> Iterator[tuple[Expr, Expr]]:
        """While each is in use, the scope has the conditions that are printed with it."""
        if formula := lone_latex(chain):
            from certify._language.latex.library import read_equations

            return read_equations(source, formula, self.scope)
        return iter([self._equation(source, chain)])

    def _equation(self, source: Source, chain: Node) -> tuple[Expr, Expr]:
        reader = ExpressionReader(Names(source, self.scope))
        sides, signs = [reader.read(side) for side in parts(chain)[::2]], parts(chain)[1::2]
        if not signs:
            raise source.error("a claim needs two sides with `=` between them", chain, "add `= ...`")
        if len(signs) > 1:
            hint = "state a theorem for each equation, and put conditions in an `assume` before the claim"
            raise source.error("a claim is one equation, so it has only one `=`", signs[1], hint)
        if not is_token(signs[0], "EQUALS"):
            hint = "to show that an equation fails somewhere, write `refute left side = right side`"
            raise source.error(f"a claim is an equation, so it cannot have `{signs[0]}`", signs[0], hint)
        return sides[0], sides[1]

    def _apply(self, source: Source, statement: Node) -> None:
        """Add a statement other than a theorem or a claim to the scope."""
        keyword, subject, *_ = parts(statement)
        if keyword == "include":
            self._include(source, subject)
        else:
            self._declarations.add(source, statement)

    def _include(self, source: Source, quoted: Node) -> None:
        span, written = source.span(quoted), str(quoted)[1:-1]
        if not written.strip() or not written.isprintable():
            raise InputError("this is not the path of a file", span, 'write `include "definitions.id"`')
        path = included_path(source.file, written)
        real = os.path.realpath(path)
        if real in self._reading:
            cycle = [*list(self._reading.values())[list(self._reading).index(real) :], path]
            hint = "move what the files share into a third file, and include that"
            raise InputError(f"the includes form a cycle: {' -> '.join(cycle)}", span, hint)
        if self._depth + len(self._reading) > MAX_INCLUDE_DEPTH:
            raise InputError(f"includes are nested too deeply: the limit is {MAX_INCLUDE_DEPTH}", span)
        if real not in self._included:
            self.sources.append(Source("", path))  # so that it is watched even if it cannot be read
            self._included[real] = self._load_included(Source(read_source(path, span), path), span)
