"""The series of a statement, and the plans for taking them apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from certify._checker.algebra.polynomials import QQ, Poly, denominator
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonnegative
from certify._checker.errors import Rejected
from certify._language import syntax
from certify._language.syntax import Call, Div, Expr, Hyper, Mul, Name, Neg, Pow, number
from certify._records import record


@record
class Plan:
    """How one series is taken apart."""

    cuts: tuple[Poly, ...] = ()
    """In rising order, each the first index of a new stretch."""
    modulus: int = 1
    """Each stretch is split by the residue of the index."""
    end: int = 0
    """For hyper: the upper parameter, from 1, that shows where the series ends."""


def series_in(*sides: Expr) -> list[Expr]:
    """Each sum, hyper and harmonic from left to right; one that recurs counts where it first stands."""
    nodes = (node for side in sides for node in syntax.walk(side))
    return list(dict.fromkeys(node for node in nodes if is_series(node)))


def is_series(node: Expr) -> bool:
    return isinstance(node, syntax.Sum | Hyper | syntax.QHyper) or (
        isinstance(node, Call) and node.function == "harmonic"
    )


def end_scale(domain: Domain, tops: list[Poly], top: Poly) -> int:
    """The q for which a series with these upper parameters has ended by the index -q * top.

    Let top = y/q with an integer y <= 0. One of y/q, ..., (y + q - 1)/q is an integer from y to 0, so all
    of them must be upper parameters. Mostly q is 1.
    """
    require_nonnegative(domain, -top)
    q = denominator(top)
    if q > len(tops) or any(top + QQ(i, q) not in tops for i in range(q)):
        raise Obstacle("fraction", domain, top)
    return q


def hyper_as_sum(node: Hyper, domain: Domain, tops: list[Poly], end: int) -> syntax.Sum:
    """It runs to the chosen end, so no lower Pochhammer symbol may vanish up to there."""
    if not end:
        raise Obstacle("end", domain, *tops)
    if not 1 <= end <= len(tops):
        raise Rejected(f"the series has no upper parameter number {end}")
    last = Neg(Mul((number(end_scale(domain, tops, tops[end - 1])), node.upper[end - 1])))
    return replace(endless_sum(node), hi=last)


def endless_sum(node: Hyper) -> syntax.Sum:
    """The series, where no lower Pochhammer symbol ever vanishes."""
    index = _new_index(node)
    above = Mul((*(Call("poch", (a, index)) for a in node.upper), Pow(node.argument, index)))
    below = Mul((*(Call("poch", (b, index)) for b in node.lower), Call("factorial", (index,))))
    quotient = Div(*(part if part.factors[1:] else part.factors[0] for part in (above, below)))
    return syntax.Sum(quotient, index.name, number(0), syntax.Infinity(1))


def harmonic_as_sum(node: Call) -> syntax.Sum:
    (last, *orders), index = node.arguments, _new_index(node)
    return syntax.Sum(
        Div(number(1), Pow(index, orders[0] if orders else number(1))), index.name, number(1), last
    )


def _new_index(node: Expr) -> Name:
    return Name(syntax.fresh_name("#", syntax.free_names(node)))


def factors_of(expr: Expr) -> Iterator[tuple[Expr, bool]]:
    """The factors of a product or quotient, each with whether it is a divisor."""
    if isinstance(expr, Mul):
        for factor in expr.factors:
            yield from factors_of(factor)
    elif isinstance(expr, Div):
        yield from factors_of(expr.numerator)
        yield expr.divisor, True
    else:
        yield expr, False
