"""Immutable syntax trees. Two trees are equal when they differ only in where they were written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import field, replace
from fractions import Fraction
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from certify._records import record

Domain = Literal["integer", "real", "complex"]
Comparison = Literal["=", "!=", "<", "<=", ">", ">="]


class Span(NamedTuple):
    """A stretch of source text. Lines and columns count from 1; the end is exclusive."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int


@record
class Expr:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)


@record
class Number(Expr):
    """A literal, never negative; a fraction only where a decimal was written."""

    value: Fraction


@record
class Name(Expr):
    """A declared variable, an index, or a parameter inside a definition."""

    name: str


@record
class Pi(Expr):
    pass


@record
class Infinity(Expr):
    """Only ever a limit (-1 as the lower one, +1 as the upper one), or +1 as the length of a `qpoch`."""

    sign: int


@record
class Neg(Expr):
    operand: Expr


@record
class Add(Expr):
    """`a - b` is `Add((a, Neg(b)))`."""

    terms: tuple[Expr, ...]


@record
class Mul(Expr):
    factors: tuple[Expr, ...]


@record
class Div(Expr):
    """`a*b/c*d` is `Mul((Div(Mul((a, b)), c), d))`."""

    numerator: Expr
    divisor: Expr


@record
class Pow(Expr):
    base: Expr
    exponent: Expr


@record
class Call(Expr):
    """A function by its name in `builtin_names.SIGNATURES`, or a named constant with no arguments."""

    function: str
    arguments: tuple[Expr, ...]


@record
class Hyper(Expr):
    upper: tuple[Expr, ...]
    lower: tuple[Expr, ...]
    argument: Expr


@record
class QHyper(Expr):
    """Gasper and Rahman's basic hypergeometric series."""

    upper: tuple[Expr, ...]
    lower: tuple[Expr, ...]
    base: Expr
    argument: Expr


@record
class Iterated(Expr):
    """A sum or product. The index is bound in the body, not in the limits."""

    body: Expr
    index: str
    lo: Expr
    hi: Expr


@record
class Sum(Iterated):
    pass


@record
class Product(Iterated):
    pass


@record
class Integral(Expr):
    """The variable is bound in the body, not in the limits."""

    body: Expr
    variable: str
    lo: Expr
    hi: Expr


@record
class Derivative(Expr):
    """The variable is not bound: the derivative is taken at its value, with all other names held fixed."""

    body: Expr
    variable: str
    order: Expr


@record
class Use(Expr):
    """A use of a `let`. It occurs only in trees as written, never in expanded ones."""

    name: str
    arguments: tuple[Expr, ...]


@record
class Variable:
    name: str
    domain: Domain


@record
class Relation:
    """One comparison; a chain `0 <= m <= n` is two."""

    lhs: Expr
    comparison: Comparison
    rhs: Expr
    span: Span | None = field(default=None, compare=False, repr=False)

    @property
    def names(self) -> frozenset[str]:
        return free_names(self.lhs) | free_names(self.rhs)


@record
class Definition:
    name: str
    parameters: tuple[str, ...]
    body: Expr
    span: Span | None = field(default=None, compare=False, repr=False)
    meanings: tuple[str, ...] = field(default=(), compare=False, repr=False)  # as `Written.meanings`


@record
class Written:
    """A claim as its author wrote it, with the definitions that it uses in source order.

    `meanings` are the conventions by which its LaTeX was read, such as "F_n is the Fibonacci number".
    """

    lhs: Expr
    rhs: Expr
    assumptions: tuple[Relation, ...]
    definitions: tuple[Definition, ...]
    meanings: tuple[str, ...] = field(default=(), compare=False)


@record
class Claim:
    """A theorem's statement, with every `let` expanded.

    `variables` and `assumptions` hold what bears on the claim: the variables of its two sides, and
    whatever assumptions link to them. The rest of the scope is idle. Both are in source order.
    `lemmas` are the theorems that it may `use`. They are no part of the statement, and may be false.
    """

    name: str
    title: str | None
    kind: Literal["show", "refute"]
    variables: tuple[Variable, ...]
    assumptions: tuple[Relation, ...]
    lhs: Expr
    rhs: Expr
    written: Written = field(compare=False, repr=False)
    span: Span = field(compare=False, repr=False)
    idle_variables: tuple[Variable, ...] = field(default=(), compare=False, repr=False)
    idle_assumptions: tuple[Relation, ...] = field(default=(), compare=False, repr=False)
    lemmas: tuple[Claim, ...] = field(default=(), compare=False, repr=False)
    paper: str | None = field(
        default=None, compare=False, repr=False
    )  # that inputs the file with its statement

    @property
    def home(self) -> str:
        """The identity file that it is a theorem of."""
        return self.paper or self.span.file

    @property
    def place(self) -> Span:
        """Where the equation is printed, which for `\\eqref` is not where the theorem is."""
        return self.written.lhs.span or self.span


@record
class Repair:
    """A false claim is proved with `new` in the place of `old`, and then reads `formula`."""

    old: str
    new: str
    formula: str
    span: Span


class NotSubstitutable(ValueError):
    """No tree stands for the result: a derivative would be taken at a point, or capture a name."""


def number(value: int | Fraction) -> Expr:
    """The tree that the parser gives for a rational number written as `-p/q`."""
    top: Expr = Number(Fraction(abs(value.numerator)))
    if value.denominator != 1:
        top = Div(top, Number(Fraction(value.denominator)))
    return Neg(top) if value < 0 else top


# By class, since trying one pattern after another would take most of the time of a walk.
CHILDREN: Mapping[type, Callable[[Any], tuple[Expr, ...]]] = {
    Neg: lambda expr: (expr.operand,),
    Add: attrgetter("terms"),
    Mul: attrgetter("factors"),
    Div: attrgetter("numerator", "divisor"),
    Pow: attrgetter("base", "exponent"),
    Hyper: lambda expr: (*expr.upper, *expr.lower, expr.argument),
    QHyper: lambda expr: (*expr.upper, *expr.lower, expr.base, expr.argument),
    Derivative: attrgetter("body", "order"),
    **dict.fromkeys((Call, Use), attrgetter("arguments")),
    **dict.fromkeys((Iterated, Sum, Product, Integral), attrgetter("body", "lo", "hi")),
}


_BINDERS = (Iterated, Integral)


def children(expr: Expr) -> tuple[Expr, ...]:
    """The direct subexpressions, in the order in which they are written."""
    of = CHILDREN.get(type(expr))
    return of(expr) if of else ()


def map_children(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The same node with `change` applied to each direct subexpression, blind to binding."""
    match expr:
        case Neg(operand):
            return replace(expr, operand=change(operand))
        case Add(terms):
            return replace(expr, terms=tuple(map(change, terms)))
        case Mul(factors):
            return replace(expr, factors=tuple(map(change, factors)))
        case Call(_, arguments) | Use(_, arguments):
            return replace(expr, arguments=tuple(map(change, arguments)))
        case Div(numerator, divisor):
            return replace(expr, numerator=change(numerator), divisor=change(divisor))
        case Pow(base, exponent):
            return replace(expr, base=change(base), exponent=change(exponent))
        case Hyper(upper, lower, argument):
            upper, lower = tuple(map(change, upper)), tuple(map(change, lower))
            return replace(expr, upper=upper, lower=lower, argument=change(argument))
        case QHyper(upper, lower, base, argument):
            upper, lower = tuple(map(change, upper)), tuple(map(change, lower))
            return replace(expr, upper=upper, lower=lower, base=change(base), argument=change(argument))
        case Iterated(body, _, lo, hi) | Integral(body, _, lo, hi):
            return replace(expr, body=change(body), lo=change(lo), hi=change(hi))
        case Derivative(body, _, order):
            return replace(expr, body=change(body), order=change(order))
    return expr


def placed(expr: Expr, span: Span | None) -> Expr:
    """The same node with another span, in a fraction of the time that `replace` takes."""
    copy = object.__new__(type(expr))
    copy.__dict__.update(expr.__dict__, span=span)
    return copy


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, each before its children, from left to right."""
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def bound_name(expr: Iterated | Integral) -> str:
    return expr.index if isinstance(expr, Iterated) else expr.variable


def rebuilt(expr: Iterated | Integral, body: Expr, name: str, lo: Expr, hi: Expr) -> Expr:
    return type(expr)(body, name, lo, hi, span=expr.span)


def free_names(expr: Expr) -> frozenset[str]:
    names: set[str] = set()
    pending = [expr]
    for node in pending:
        if (of := CHILDREN.get(type(node))) is None:
            if isinstance(node, Name):
                names.add(node.name)
        elif isinstance(node, _BINDERS):
            names |= free_names(node.body) - {bound_name(node)}
            pending += node.lo, node.hi
        else:
            if isinstance(node, Derivative):
                names.add(node.variable)
            pending += of(node)
    return frozenset(names)


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free names all at once. A bound name that would capture one is renamed.

    Raises NotSubstitutable, as `variable_after` does.
    """
    if isinstance(expr, Name):
        return values.get(expr.name, expr)
    if isinstance(expr, Derivative):
        expr = replace(expr, variable=variable_after(expr, values))
    if not isinstance(expr, Iterated | Integral):
        return map_children(expr, lambda child: substitute(child, values))
    used = free_names(expr.body) - {bound_name(expr)}
    inner = {name: value for name, value in values.items() if name in used}
    taken = (used - inner.keys()).union(*map(free_names, inner.values()))
    index = fresh_name(bound_name(expr), taken)
    inner[bound_name(expr)] = Name(index)
    lo, hi = substitute(expr.lo, values), substitute(expr.hi, values)
    return rebuilt(expr, substitute(expr.body, inner), index, lo, hi)


def variable_after(expr: Derivative, values: Mapping[str, Expr]) -> str:
    """The derivative's variable under a substitution. It must stay a name, and apart from the other names."""
    variable = values.get(expr.variable, Name(expr.variable))
    if not isinstance(variable, Name):
        raise NotSubstitutable(f"`{expr.variable}` is replaced by something other than a variable")
    for name in sorted(free_names(expr.body) - {expr.variable}):
        if variable.name in free_names(values.get(name, Name(name))):
            raise NotSubstitutable(f"`{name}` is held fixed in it, but comes to depend on its variable")
    return variable.name


def fresh_name(wanted: str, taken: frozenset[str] | set[str]) -> str:
    """`wanted`, or the first of `wanted_1`, `wanted_2`, ... that is not taken."""
    name, count = wanted, 0
    while name in taken:
        count += 1
        name = f"{wanted}_{count}"
    return name
