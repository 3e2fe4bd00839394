"""The partial sums of an expansion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from .. import powers
from ..balls import Ball
from ..exact import Kind, Meaning, Value, atom_power, minus, plus, times
from ..functions import whole
from . import analytic
from .convergence import has_formula, tail_bound
from .expansions import Block, Coefficient, Expansion, Shallow
from .scales import Scale


def partial_sums(terms: Expansion) -> Expansion:
    """The sum of the terms from the start to t - 1: a constant, less G(t) and the rest from t on."""
    parts, rest = _telescoped(terms)
    frame = terms.frame
    at_start = (frame.ball(c) * scale.at(frame.start, frame.precision) for scale, [c] in parts)
    constant = sum(at_start, Ball.of(tail_bound(rest, frame.start), frame.precision))
    return Expansion(frame, [*parts, *_tails(rest)]) * -1 + _unnamed(constant)


def tail_sums(terms: Expansion) -> Expansion:
    """The sum of the terms from t on: G(t), which must tend to 0, and the sum of the rest."""
    parts, rest = _telescoped(terms)
    if any(scale.trend() >= 0 for scale, _ in parts):
        raise Shallow
    return Expansion(terms.frame, [*parts, *_tails(rest)])


def _tails(terms: Expansion) -> Iterator[Block]:
    """Bounds of the sum from t on."""
    for scale, coefficients in terms.blocks:
        size = terms.frame.rests(coefficients)[0] * scale.tail_factor(terms.frame.start)
        yield scale.times_power(1), [size.disc(terms.is_real())]


class _Unnamed(Meaning):
    """It is equal to no other."""

    __eq__, __hash__ = object.__eq__, object.__hash__


def _unnamed(ball: Ball) -> Value:
    """A number of which only this ball is known. Unlike the ball as a coefficient, it cannot depend on t."""
    meaning = _Unnamed("#", lambda precision: Ball.of(ball, precision), is_limit=True)
    return atom_power(Kind.CALL, (), meaning=meaning)


def _telescoped(terms: Expansion) -> tuple[list[Block], Expansion]:
    """The parts of a G, each a constant times a scale, and the rest, term - G(t) + G(t + 1).

    How G is chosen matters only for the size of the rest, which must be summable.
    """
    frame = terms.frame
    next_t = analytic.line(frame, 1, 1)
    logarithm, inverse = analytic.log(next_t), analytic.reciprocal(next_t)

    @cache
    def power(s: Value, fall: int) -> Expansion:
        """(t + 1)^(s - fall)."""
        return power(s, fall - 1) * inverse if fall else analytic.exp(logarithm * s)

    rest, parts = terms, list[Block]()
    tops = [scale for scale, _ in terms.blocks if has_formula(scale)]
    for n in range(frame.order):
        for top in (replace(scale, m=m) for scale in tops for m in range(scale.m, -1, -1)):
            if (c := _coefficient(rest, top.times_power(-n))) == 0:
                continue
            scale, factor = _antidifference(top.times_power(-n))
            c = frame.times(c, factor)
            c = c.midpoint() if isinstance(c, Ball) else c  # so that it is a constant
            highest = plus(top.s, 1)
            later = power(highest, whole(minus(highest, scale.s), "a fall")) * logarithm**scale.m
            rest += later * frame.constant(c, Scale(z=scale.z)) * scale.z - frame.constant(c, scale)
            parts.append((scale, [c]))
    if not all(scale.is_summable() for scale, _ in rest.blocks):
        raise Shallow
    return parts, rest


def _coefficient(x: Expansion, wanted: Scale) -> Coefficient:
    for scale, coefficients in x.blocks:
        n = minus(scale.s, wanted.s)
        if replace(scale, s=wanted.s) == wanted and isinstance(n, int) and 0 <= n < len(coefficients):
            return coefficients[n]
    return 0


def _antidifference(scale: Scale) -> tuple[Scale, Value]:
    """A scale and a factor whose product G has G(t) - G(t + 1) close to the given scale."""
    if scale.z != 1:
        return scale, powers.reciprocal(minus(1, scale.z))
    if scale.s == -1:
        return Scale(m=scale.m + 1), powers.reciprocal(-1 - scale.m)
    return scale.times_power(1), powers.reciprocal(times(plus(scale.s, 1), -1))
