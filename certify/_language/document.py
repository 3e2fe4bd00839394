"""Read the statements of a file, and of the files that it includes, into claims."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from certify._language.builtin_names import CORE_FUNCTIONS
from certify._language.claims import make_claim
from certify._language.errors import InputError, quote, quoting
from certify._language.expressions import ExpressionReader
from certify._language.limits import MAX_FILE_NODES, MAX_INCLUDE_DEPTH
from certify._language.names import Names
from certify._language.parser import parse
from certify._language.relations import read_chain, require_ordered
from certify._language.scope import Scope, measure
from certify._language.source import Allowance, normalize, read_source
from certify._language.syntax import Claim, Definition, Domain, Expr, Span, Variable
from certify._language.tokens import Node, Source, first_token, is_branch, is_token, items, name_of, parts


@dataclass(frozen=True)
class Document:
    claims: tuple[Claim, ...]
    scope: Scope  # at the end of the file


def load_file(path: str | os.PathLike[str]) -> Document:
    return load_text(read_source(os.fspath(path)), os.fspath(path))


def load_text(text: str, file: str = "<string>") -> Document:
    """`file` names the text in errors, and includes are relative to it."""
    loader = _Loader()
    loader.load(Source(normalize(text), file))
    return Document(tuple(loader.claims.values()), loader.scope)


def is_library(path: str | os.PathLike[str]) -> bool:
    """Whether a file is well formed and states no theorem.

    Such a file is there to be included. It may rely on names that its includer declares, so that it
    fails to load on its own through no fault.
    """
    try:
        source = Source(read_source(os.fspath(path)), os.fspath(path))
        Allowance().spend(source.text, source.file)
        return all(heading is None for heading, _ in _blocks(source))
    except InputError:
        return False


class _Loader:
    def __init__(self) -> None:
        self.scope = Scope()
        self.claims: dict[str, Claim] = {}
        self._origins: dict[str, Span] = {}  # where each name of the scope was introduced
        self._reading: dict[str, str] = {}  # the chain of includes: real path -> path as shown
        self._included: dict[str, None] = {}  # real paths whose statements are in the scope, in order
        self._allowance = Allowance()
        self._nodes = 0

    def load(self, source: Source, included_at: Span | None = None) -> None:
        self._allowance.spend(source.text, source.file, included_at)
        self._reading[os.path.realpath(source.file)] = source.file
        with quoting(source.text, source.file):
            for heading, statements in _blocks(source):
                if heading is None:
                    self._apply(source, statements[0])
                elif included_at is None:
                    self._theorem(source, heading, statements)
        self._reading.popitem()

    def _theorem(self, source: Source, heading: Node, statements: list[Node]) -> None:
        _, label, *title = parts(heading)
        name = name_of(label)
        if name in self.claims:
            message = f"there is already a theorem {quote(name)}, at line {self.claims[name].span.line}"
            raise source.error(message, label, "give each theorem of a file its own name")
        included = len(self._included)
        with self.scope.local():
            for statement in statements[:-1]:
                self._apply(source, statement)
            keyword, chain = parts(statements[-1])
            sides = self._equation(source, chain)
            span = source.span(heading, chain)
            self._charge(span, *sides, extra=len(self.scope.declared))
            self._charge(span, extra=sum(1 + len(assumption.variables) for assumption in self.scope.assumed))
            text = str(title[0])[1:-1] if title else None
            self.claims[name] = make_claim(
                name, text, "show" if keyword == "show" else "refute", sides, self.scope, span
            )
        while len(self._included) > included:
            self._included.popitem()

    def _equation(self, source: Source, chain: Node) -> tuple[Expr, Expr]:
        reader = self._reader(source)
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
        keyword, subject, *rest = parts(statement)
        if keyword == "include":
            self._include(source, subject)
        elif keyword == "let":
            self._define(source, subject, rest[-1])
        elif keyword == "assume":
            self._assume(source, parts(subject))
        else:
            self._declare(source, cast(Domain, str(keyword)), parts(subject))

    def _declare(self, source: Source, domain: Domain, chains: list[Node]) -> None:
        for chain in chains:
            first, *others = parts(chain)[::2]
            is_between = len(others) == 2 and not self._is_new_name(first) and self._is_new_name(others[0])
            subject = others[0] if is_between else first  # `real 0 < x < 1` declares x
            if not is_token(subject, "NAME"):
                hint = f"write for example `{domain} a, b > 0`, with commas between the variables"
                raise source.error(
                    f"{quote(source.excerpt(subject))} is not a variable's name", subject, hint
                )
            name = self._introduce(source, subject, "a variable")
            self.scope.declared[name] = Variable(name, domain)
        self._assume(source, [chain for chain in chains if len(parts(chain)) > 1])

    def _is_new_name(self, node: Node) -> bool:
        return is_token(node, "NAME") and name_of(node) not in self.scope

    def _assume(self, source: Source, chains: list[Node]) -> None:
        for chain in chains:
            for relation in read_chain(self._reader(source), chain):
                self._charge(relation.span, relation.lhs, relation.rhs)
                require_ordered(self.scope.assume(relation), self.scope)

    def _define(self, source: Source, head: Node, body: Node) -> None:
        reader = self._reader(source)
        name = reader.names.defining = self._introduce(source, first_token(head), "the name of a `let`")
        parameters: dict[str, None] = {}
        if is_branch(head, "call"):
            if name in CORE_FUNCTIONS:
                message = f"`{name}` is a built-in function, so it cannot be defined again"
                raise source.error(message, first_token(head), "choose another name, or use the built-in one")
            if not items(parts(head)[1]):
                raise source.error("these brackets are empty", parts(head)[1], f"write `let {name} = ...`")
            for node in items(parts(head)[1]):
                parameter = reader.names.new(node, "a parameter")
                if parameter in parameters:
                    raise source.error(f"there are two parameters {quote(parameter)}", node, "rename one")
                parameters[parameter] = None
        with reader.names.binding(parameters):
            self.scope.define(Definition(name, tuple(parameters), reader.read(body), source.span(head, body)))
        self._charge(source.span(head), extra=len(self.scope.lets[name].variables))

    def _introduce(self, source: Source, node: Node, role: str) -> str:
        """A new name. Hiding an old one would change what earlier assumptions and lets seem to say."""
        name = Names(source, self.scope).new(node, role)
        if name in self.scope:
            origin = self._origins[name]
            place = f"line {origin.line}" + ("" if origin.file == source.file else f" of {origin.file}")
            is_variable = name in self.scope.declared
            message = f"{quote(name)} is already {'declared' if is_variable else 'defined'}, at {place}"
            hint = "choose another name" + (", or restrict the variable with `assume`" if is_variable else "")
            raise source.error(message, node, hint)
        self._origins[name] = source.span(node)
        return name

    def _include(self, source: Source, quoted: Node) -> None:
        span, written = source.span(quoted), str(quoted)[1:-1]
        if not written.strip() or not written.isprintable():
            raise InputError("this is not the path of a file", span, 'write `include "definitions.id"`')
        path = os.path.join(os.path.dirname(source.file), written.replace("\\", "/"))
        real = os.path.realpath(path)
        if real in self._reading:
            cycle = [*list(self._reading.values())[list(self._reading).index(real) :], path]
            hint = "move what the files share into a third file, and include that"
            raise InputError(f"the includes form a cycle: {' -> '.join(cycle)}", span, hint)
        if len(self._reading) > MAX_INCLUDE_DEPTH:
            raise InputError(f"includes are nested too deeply: the limit is {MAX_INCLUDE_DEPTH}", span)
        if real not in self._included:
            self.load(Source(read_source(path, span), path), span)
            self._included[real] = None

    def _reader(self, source: Source) -> ExpressionReader:
        return ExpressionReader(Names(source, self.scope))

    def _charge(self, span: Span | None, *expressions: Expr, extra: int = 0) -> None:
        """Count towards the limit on the whole file, before the work is done."""
        self._nodes += extra + sum(measure(expr, self.scope).nodes for expr in expressions)
        if self._nodes > MAX_FILE_NODES:
            message = (
                f"the file is too large: with every `let` expanded, the limit is {MAX_FILE_NODES:,} parts"
            )
            raise InputError(message, span, "split it into several files")


def _blocks(source: Source) -> Iterator[tuple[Node | None, list[Node]]]:
    """Each theorem's heading with its statements, the claim last; and each other statement on its own."""
    heading: Node | None = None
    statements: list[Node] = []
    for statement in parts(parse(source, "file")):
        if is_branch(statement, "theorem"):
            if heading is not None:
                break
            heading = statement
            continue
        is_claim = is_branch(statement, "claim")
        if is_claim and heading is None:
            keyword = first_token(statement)
            hint = "put `theorem some_name` before it; each theorem has one claim"
            raise source.error(f"this `{keyword}` belongs to no theorem", keyword, hint)
        statements.append(statement)
        if is_claim or heading is None:
            yield heading, statements
            heading, statements = None, []
    if heading is not None:
        message = f"theorem {quote(name_of(parts(heading)[1]))} has no claim"
        raise source.error(message, heading, "end it with `show ... = ...` or `refute ... = ...`")
