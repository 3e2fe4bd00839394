"""What a statement or a goal holds. It decides which methods are tried, so it is read without their code."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Flag, auto
from functools import reduce
from operator import or_

from certify._checker.door import (
    HARMONICS,
    HURWITZ,
    INVERSES,
    QSERIES,
    SEALED,
    Goal,
    Sealed,
    Statement,
    integrals_in,
    is_integral,
    spelt_out,
)
from certify._engine.strategy.bases import base_of
from certify._engine.strategy.nested.atoms import atoms_in, is_endless
from certify._engine.strategy.room import kept_for_the_latest, nodes_of, runs_over_a_polygon
from certify._language.syntax import (
    Call,
    Claim,
    Derivative,
    Div,
    Expr,
    Hyper,
    Infinity,
    Iterated,
    Pi,
    Pow,
    QHyper,
    Sum,
    children,
    free_names,
    number,
    walk,
)

_PLAIN_DIVISORS = tuple(map(number, (2, 3, 4, 6)))
_Telling = Call | Hyper | QHyper | Iterated | Derivative


class Shape(Flag):
    NONE = 0

    # Of statements and of goals.
    ROOM = auto()
    """The ring has spare integers, so what has no regular form can be sealed."""
    BASE = auto()
    """The ring has a base q."""
    INTEGRAL = auto()
    SERIES = auto()
    """An infinite series or product; in a statement also what may be one, or is defined by one."""

    # Of statements.
    DERIVATIVE = auto()
    ENDLESS = auto()
    """A sum or product that is written with an infinite limit."""
    Q_SYMBOL = auto()
    """A q-Pochhammer symbol, a Gaussian binomial or a basic series."""
    POWER_SERIES = auto()
    """A series that raises a variable to its index."""
    ZETA_SERIES = auto()
    """A series in whose terms the order of zeta or polygamma moves."""
    BERNOULLI = auto()
    """Bernoulli numbers or polynomials, or a sum such as that of k^p."""
    HERMITE = auto()
    ARCTANGENT = auto()
    ROOT_OF_UNITY = auto()
    """A summand has an angle that holds pi, and is no multiple of pi/4 or pi/6."""
    POLYGON = auto()
    """A sum or product has an angle such as k pi/n."""

    # Of goals.
    SUM = auto()
    """A finite sum that is not sealed."""
    Q_SERIES = auto()
    ATOM = auto()
    """Any sealed factor."""
    HARMONIC = auto()
    ZETA = auto()
    HURWITZ = auto()
    LOGARITHM = auto()
    """Or an inverse function."""


def shape_of(task: Statement | Goal) -> Shape:
    parts = [_of_claim(task.claim)] if isinstance(task, Statement) else _of_goal(task)
    ring = (Shape.ROOM if task.symbols.inner else Shape.NONE) | (
        Shape.BASE if task.symbols.twins else Shape.NONE
    )
    return reduce(or_, parts, ring)


@kept_for_the_latest
def _of_claim(claim: Claim) -> Shape:
    sides, nodes = (claim.lhs, claim.rhs), (node for node in nodes_of(claim) if isinstance(node, _Telling))
    shape = reduce(or_, (part for node in nodes for part in _of_node(node)), Shape.NONE)
    if Shape.SERIES in shape and any(free_names(base) for side in sides for base in raised_to_an_index(side)):
        shape |= Shape.POWER_SERIES
    return shape | Shape.INTEGRAL if integrals_in(*sides) else shape


def _of_node(node: Expr) -> Iterator[Shape]:
    if base_of(node) is not None:
        yield Shape.Q_SYMBOL
    if _is_endless(node):
        yield Shape.ENDLESS
    spelt = node if isinstance(node, Hyper) else spelt_out(node)
    if isinstance(node, Hyper) or any(map(_is_endless, (node,) if spelt is node else walk(spelt))):
        yield Shape.SERIES
    if runs_over_a_polygon(node):
        yield Shape.POLYGON
    match node:
        case Derivative():
            yield Shape.DERIVATIVE
        case Call("bernoulli"):
            yield Shape.BERNOULLI
        case Call("hermite"):
            yield Shape.HERMITE
        case Call("atan"):
            yield Shape.ARCTANGENT
        case Sum(body, index, _, hi):
            if _is_power_of(body, index):
                yield Shape.BERNOULLI
            if any(map(_is_root_of_unity, walk(body))):
                yield Shape.ROOT_OF_UNITY
            if hi == Infinity(1) and any(_has_a_moving_order(part, index) for part in walk(body)):
                yield Shape.ZETA_SERIES


def _is_endless(node: Expr) -> bool:
    return isinstance(node, Iterated) and (isinstance(node.lo, Infinity) or isinstance(node.hi, Infinity))


def raised_to_an_index(expr: Expr, indices: frozenset[str] = frozenset()) -> Iterator[Expr]:
    """What the series in it raise to their indices."""
    expr = spelt_out(expr)
    if isinstance(expr, Sum) and isinstance(expr.hi, Infinity):
        indices |= {expr.index}
    if isinstance(expr, Pow) and indices & free_names(expr.exponent) and not indices & free_names(expr.base):
        yield expr.base
    for child in children(expr):
        yield from raised_to_an_index(child, indices)


def _is_power_of(node: Expr, index: str) -> bool:
    match node:
        case Pow(base, exponent):
            return index in free_names(base) - free_names(exponent) and bool(free_names(exponent))
    return False


def _is_root_of_unity(node: Expr) -> bool:
    parts = [*walk(node)] if isinstance(node, Call) and node.function in ("sin", "cos", "exp") else []
    return Pi() in parts and any(isinstance(p, Div) and p.divisor not in _PLAIN_DIVISORS for p in parts)


def _has_a_moving_order(node: Expr, index: str) -> bool:
    match node:
        case Call("zeta" | "polygamma", (order, _)):
            return index in free_names(order)
    return False


def _of_goal(goal: Goal) -> Iterator[Shape]:
    for term in goal.terms:
        if term.limits:
            yield Shape.SUM
        elif any(map(is_integral, term.form.table(SEALED))):
            yield Shape.INTEGRAL
        if term.form.table(QSERIES):
            yield Shape.Q_SERIES
        if term.form.table(HARMONICS):
            yield Shape.HARMONIC
    for atom in atoms_in(goal):
        yield Shape.ATOM | _of_function(atom)
    if not any(term.limits for term in goal.terms) and series_in_goal(goal):
        yield Shape.SERIES


def series_in_goal(goal: Goal) -> list[Sealed]:
    return [atom for atom in atoms_in(goal) if is_endless(goal.domain, atom)]


def _of_function(atom: Sealed) -> Shape:
    match atom.pattern.expr:
        case Call("zeta") as call:
            return Shape.HURWITZ if call == HURWITZ else Shape.ZETA
        case Call(function) if function in INVERSES:
            return Shape.LOGARITHM
    return Shape.NONE
