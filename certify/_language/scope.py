"""What has been declared, assumed and defined so far, and the expansion of `let`s."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from certify._language.derivatives import require_differentiable
from certify._language.errors import InputError, quote
from certify._language.limits import MAX_DEPTH, MAX_NODES
from certify._language.syntax import (
    CHILDREN,
    Definition,
    Derivative,
    Domain,
    Expr,
    Integral,
    Iterated,
    Name,
    NotSubstitutable,
    Relation,
    Span,
    Use,
    Variable,
    bound_name,
    children,
    free_names,
    fresh_name,
    map_children,
    rebuilt,
    variable_after,
    walk,
)
from certify._records import record

if TYPE_CHECKING:
    from certify._language.latex.paper import Paper

_WIDTH = ("integer", "real", "complex")


class Extent(NamedTuple):
    """Upper bounds on an expression once it is expanded, found without expanding it."""

    nodes: int
    depth: int
    parameters: tuple[tuple[int, int], ...]  # for each: how often it occurs, and how deep at most


@record
class Let:
    definition: Definition
    position: int  # in source order
    extent: Extent
    variables: frozenset[str]  # the declared variables that it mentions, also through other lets


@record
class Assumption:
    written: Relation
    expanded: Relation
    variables: frozenset[str]


class Scope:
    """Variables, assumptions and definitions, each in source order. No two share a name."""

    def __init__(
        self,
        variables: Iterable[Variable] = (),
        assumptions: Iterable[Relation] = (),
        definitions: Iterable[Definition] = (),
    ) -> None:
        self.declared = {variable.name: variable for variable in variables}
        self.lets: dict[str, Let] = {}
        self.assumed: list[Assumption] = []
        self.spellings: dict[str, str] = {}  # each name as it was written where it was introduced
        self.faulty: set[str] = set()  # lets with an error, which must not fall back on what they would hide
        self.papers: list[Paper] = []  # whose macros and labels are known
        self.meanings: list[str] = []  # the conventions that LaTeX in the statements so far was read by
        self.excluded: list[Expr] = []  # what a printed condition keeps from isolated values
        self._wider: list[Variable] = []  # what `narrow` replaced
        for definition in definitions:
            self.define(definition)
        for relation in assumptions:
            self.assume(relation)

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(self.declared.values())

    @property
    def assumptions(self) -> tuple[Relation, ...]:
        """With every `let` expanded."""
        return tuple(assumption.expanded for assumption in self.assumed)

    @property
    def definitions(self) -> tuple[Definition, ...]:
        """As written."""
        return tuple(let.definition for let in self.lets.values())

    def __contains__(self, name: str) -> bool:
        return name in self.declared or name in self.lets

    def define(self, definition: Definition) -> None:
        extent = measure(definition.body, self, definition.parameters)
        variables = free_names(definition.body).difference(definition.parameters)
        variables |= variables_of_lets(definition.body, self)
        self.lets[definition.name] = Let(definition, len(self.lets), extent, variables)

    def narrow(self, name: str, domain: Domain) -> None:
        """Declare a variable, or keep one to a part of its domain."""
        if old := self.declared.get(name):
            if _WIDTH.index(old.domain) <= _WIDTH.index(domain):
                return
            self._wider.append(old)
        self.declared[name] = Variable(name, domain)

    def assume(self, written: Relation) -> Relation:
        """Add an assumption, and return it expanded."""
        expanded = replace(written, lhs=expand(written.lhs, self), rhs=expand(written.rhs, self))
        self.assumed.append(Assumption(written, expanded, expanded.names))
        return expanded

    @contextmanager
    def local(self) -> Iterator[None]:
        """Forget on leaving what is added inside. Unlike a copy, this costs nothing for a large scope."""
        variables, lets, assumptions = len(self.declared), len(self.lets), len(self.assumed)
        papers, meanings, narrowed = len(self.papers), len(self.meanings), len(self._wider)
        excluded = len(self.excluded)
        try:
            yield
        finally:
            while len(self._wider) > narrowed:
                old = self._wider.pop()
                self.declared[old.name] = old
            del self.papers[papers:], self.meanings[meanings:], self.excluded[excluded:]
            while len(self.declared) > variables:
                self.declared.popitem()
            while len(self.lets) > lets:
                self.lets.popitem()
            del self.assumed[assumptions:]

    def definitions_used(self, expressions: Iterable[Expr]) -> tuple[Definition, ...]:
        """Those that the expressions use, directly or not, in source order."""
        used: dict[str, Let] = {}
        pending = list(expressions) if self.lets else []
        while pending:
            for node in walk(pending.pop()):
                if isinstance(node, Use) and node.name not in used:
                    used[node.name] = self.lets[node.name]
                    pending.append(used[node.name].definition.body)
        return tuple(let.definition for let in sorted(used.values(), key=lambda let: let.position))


def measure(expr: Expr, scope: Scope, parameters: tuple[str, ...] = ()) -> Extent:
    """The extent of `expr`, or an InputError if it is over the limits. A use of a let counts as a level."""
    if not parameters and (extent := _plain_extent(expr)):
        return extent
    nodes = deepest = 0
    occurrences = dict.fromkeys(parameters, (0, 0))
    pending = [(expr, 1, 1)]  # a node, how many copies expansion makes of it, and its depth
    while pending:
        node, copies, depth = pending.pop()
        nodes += copies
        deepest = max(deepest, depth)
        if isinstance(node, Use):
            extent = scope.lets[node.name].extent
            nodes += copies * extent.nodes
            deepest = max(deepest, depth + extent.depth)
            for argument, (count, below) in zip(node.arguments, extent.parameters, strict=True):
                pending.append((argument, copies * max(count, 1), depth + max(below, 1)))
        elif not isinstance(node, Name):
            pending += [(child, copies, depth + 1) for child in children(node)]
        elif node.name in occurrences:
            count, below = occurrences[node.name]
            occurrences[node.name] = (count + copies, max(below, depth))
        if deepest > MAX_DEPTH:
            raise too_deep(expr.span)
        if nodes > MAX_NODES:
            message = (
                f"this expression is too large: with every `let` expanded, the limit is {MAX_NODES:,} parts"
            )
            raise InputError(message, expr.span, "each use of a `let` copies its whole definition")
    return Extent(nodes, deepest, tuple(occurrences.values()))


def _plain_extent(expr: Expr) -> Extent | None:
    """Most expressions are within the limits and have no let or derivative. Those are measured quickly."""
    level, nodes = [expr], 1
    for depth in range(1, MAX_DEPTH + 1):
        below: list[Expr] = []
        for node in level:
            if of := CHILDREN.get(kind := type(node)):
                below += of(node)
                if kind is Use or kind is Derivative or nodes + len(below) > MAX_NODES:
                    return None
        if not below:
            return Extent(nodes, depth, ())
        level, nodes = below, nodes + len(below)
    return None


def too_deep(span: Span | None) -> InputError:
    message = (
        f"this expression is nested too deeply: the limit is {MAX_DEPTH} levels, with every `let` expanded"
    )
    return InputError(message, span, "write it flatter, as a sum of products over one divisor")


def expand(expr: Expr, scope: Scope | None) -> Expr:
    """`expr` with every `let` replaced by its definition. An index that would capture a name is renamed."""
    if _plain_extent(expr):
        return expr
    scope = Scope() if scope is None else scope
    measure(expr, scope)
    if scope.lets and any(isinstance(node, Use) for node in walk(expr)):
        expr = _expand(expr, scope, {})
    require_differentiable(expr, scope.declared)
    return expr


def _expand(expr: Expr, scope: Scope, values: Mapping[str, Expr]) -> Expr:
    """`values` holds the expanded arguments of the enclosing let, and the renamed indices."""
    if isinstance(expr, Name):
        value = values.get(expr.name, expr)
        return value if value.span else replace(value, span=expr.span)
    if isinstance(expr, Use):
        definition = scope.lets[expr.name].definition
        arguments = [_expand(argument, scope, values) for argument in expr.arguments]
        try:
            return _expand(definition.body, scope, dict(zip(definition.parameters, arguments, strict=True)))
        except NotSubstitutable as cause:
            message = f"the derivative in {quote(expr.name)} cannot take these arguments: {cause}"
            raise InputError(message, expr.span, "apply `diff` here, outside the `let`") from None
    if isinstance(expr, Derivative):
        expr = replace(expr, variable=_variable(expr, scope, values))
    if not isinstance(expr, Iterated | Integral):
        return map_children(expr, lambda child: _expand(child, scope, values))
    taken = set(variables_of_lets(expr.body, scope))
    inner: dict[str, Expr] = {}
    for name in free_names(expr.body) - {bound_name(expr)}:
        if name in values:
            inner[name] = values[name]
        taken |= free_names(values[name]) if name in values else {name}
    index = fresh_name(bound_name(expr), taken)
    if index != bound_name(expr):
        inner[bound_name(expr)] = Name(index)
    lo, hi = _expand(expr.lo, scope, values), _expand(expr.hi, scope, values)
    return rebuilt(expr, _expand(expr.body, scope, inner), index, lo, hi)


def _variable(expr: Derivative, scope: Scope, values: Mapping[str, Expr]) -> str:
    variable = variable_after(expr, values)
    if expr.variable in values and variable in variables_of_lets(expr.body, scope):
        raise NotSubstitutable(f"a `let` is held fixed in it, but depends on `{variable}`")
    return variable


def variables_of_lets(expr: Expr, scope: Scope) -> frozenset[str]:
    used = {node.name for node in walk(expr) if isinstance(node, Use)}
    return frozenset().union(*(scope.lets[name].variables for name in used))
