"""What the expansion of its terms says about a series. Bounds hold on a whole neighbourhood, so that
convergence is uniform there, and the sum continuous."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from certify._language import to_text

from ..balls import Ball, TooWide
from ..balls.sums import power_sum, weights
from ..decide import is_zero, real_sign
from ..exact import minus, plus
from ..limits import Diverges
from ..trees import to_tree
from .analytic import is_nonzero, largest
from .expansions import Block, Coefficient, Expansion, Frame, Shallow
from .scales import Scale


def has_formula(scale: Scale) -> bool:
    """Whether the scale is z^t t^s log(t)^m with m >= 0, which `power_sum` sums."""
    return scale.w == 1 and scale.d == 0 and scale.m >= 0


def obstacles(terms: Expansion) -> list[Block]:
    """The largest of the parts that are not known to have a sum; none if the series converges.

    A part has one if it is summable, or by Dirichlet's test: a constant times z^t t^s log(t)^m, where
    |z| = 1, z != 1 and Re s < 0.
    """
    found: list[Block] = []
    for first, coefficients in terms.blocks:
        for n, c in enumerate(coefficients):
            if (scale := first.times_power(-n)).is_summable():
                break
            falls = has_formula(scale) and not isinstance(c, Ball) and scale.trend() < 0
            if c != 0 and not (falls and not is_zero(minus(scale.z, 1))):
                found.append((scale, [c]))
                break
    return largest(found)


def keeps_its_direction(top: Sequence[Block]) -> bool:
    """Whether the sum of the largest part, c t^s log(t)^m, is not drowned by those of the smaller ones.

    From t to (1 + e) t it then sums to more than a constant, if Re s > -1, or Re s = -1 and m >= 0.
    The sum of 1/(t log t) is infinite too.
    """
    match top:
        case [(scale, [c])] if is_nonzero(c) and scale.is_power():
            least = -1 if scale.s == -1 else 0
            return real_sign(plus(scale.s, 1)) > 0 or scale.m >= least
    return False


def require_convergence(terms: Expansion) -> None:
    """Raises Diverges, or is in doubt, unless the series converges.

    Terms do not tend to 0 if their largest part does not. Several parts of one size cannot cancel if they are
    constants times z^t t^s for different z, since their products have the mean 0.
    """
    if not (top := obstacles(terms)):
        return
    scale = top[0][0]
    if scale.trend() >= 0 and all(is_nonzero(c) for _, [c] in top):
        plain = all(s.w == 1 and not isinstance(c, Ball) for s, [c] in top)
        pairs = combinations((s.z for s, _ in top), 2)
        if len(top) == 1 or (plain and not any(is_zero(minus(*pair)) for pair in pairs)):
            raise Diverges("the series diverges, since its terms do not tend to 0")
    elif keeps_its_direction(top):
        size = f"the index to the power {to_text(to_tree(scale.s))}{', times logarithms' if scale.m else ''}"
        raise Diverges(f"the series diverges, since its terms fall only like {size}")
    raise Shallow


def tail_bound(terms: Expansion, start: int) -> Ball:
    """The sum from `start` on, if every block is summable, to no digit but its size."""
    frame = terms.frame
    sizes = (frame.rests(c)[0].upper() * scale.sum_from(start) for scale, c in terms.blocks)
    return sum(sizes, Ball.of(0, frame.precision)).disc(terms.is_real())


def tail(terms: Expansion) -> Ball:
    """The sum from the start of the frame on, of a series that is known to converge."""
    frame = terms.frame
    result = Ball.of(0, frame.precision)
    for block in terms.blocks:
        if has_formula(block[0]) and block[0].geometric_trend() <= 0:
            result += _tail_of_block(frame, *block)
        else:
            result += bound(block[0], frame.rests(block[1])[0], frame.start)
    return result


def bound(scale: Scale, c: Ball, start: int) -> Ball:
    """The sum from `start` on, to no digit but its size."""
    if not scale.is_summable():
        raise TooWide
    return (c.upper() * scale.sum_from(start)).disc(c.is_real() and scale.is_real())


def _tail_of_block(frame: Frame, first: Scale, coefficients: Sequence[Coefficient]) -> Ball:
    """A ball depends on t. So only its midpoint is summed by the formula, and the rest is bounded."""
    z = None if is_zero(minus(first.z, 1)) else frame.ball(first.z)
    s, start = frame.ball(first.s), Ball.of(frame.start, frame.precision)
    order = frame.order + first.m + 2 + max(0, int(s.real[1]))
    b, result, rest = (
        weights(z, order, frame.precision),
        Ball.of(0, frame.precision),
        Ball.of(0, frame.precision),
    )
    for n, c in enumerate(coefficients):
        if c == 0:
            continue
        constant = c.midpoint() if isinstance(c, Ball) else frame.ball(c)
        if isinstance(c, Ball):
            rest += bound(first.times_power(-n), c - constant, frame.start)
        result += constant * power_sum(b[: max(order - n, 2) + 1], s - n, first.m, start)
    return (result if z is None else result * z**frame.start) + rest
