"""The language's functions, on exact values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import comb, factorial, floor, prod

from certify._language.syntax import Expr
from certify._records import record

from .decide import as_integer, cancels, enclosures, is_zero, real_sign, upper_bound
from .elementary import compared_with_one
from .exact import (
    HALF,
    Kind,
    Symbolic,
    Value,
    atom_power,
    minus,
    plus,
    product,
    rational_part,
    sized,
    times,
    total,
    variables,
)
from .limits import MAX_BITS, CannotTell, Diverges, NoValue, TooLarge, current, spend
from .powers import power, reciprocal

_MAX_Q_INDEX = 1000


@record
class Pole:
    """Gamma or qpoch at a pole, times finite factors that are not 0. It has a value only as a divisor."""

    source: Expr | None = None
    function: str = "Gamma"

    def failure(self) -> NoValue:
        return NoValue(f"{self.function} is at a pole", self.source)


class NearTheCircle(CannotTell):
    """A pFq converges too slowly for the ratio test, if at all."""


def finite(value: Value | Pole) -> Value:
    if isinstance(value, Pole):
        raise value.failure()
    return value


def multiply(factors: Sequence[Value | Pole]) -> Value | Pole:
    others = [factor for factor in factors if not isinstance(factor, Pole)]
    if len(others) == len(factors):
        return product(others)
    pole = next(factor for factor in factors if isinstance(factor, Pole))
    if any(map(is_zero, others)):
        raise NoValue(f"a pole of {pole.function} is multiplied by 0", pole.source)
    return pole


def divide(top: Value | Pole, bottom: Value | Pole) -> Value | Pole:
    if not isinstance(bottom, Pole):
        return multiply((top, reciprocal(bottom)))
    if isinstance(top, Pole):
        raise NoValue(f"a pole of {top.function} is divided by a pole", top.source)
    return 0


def whole(value: Value, role: str) -> int:
    result = as_integer(value)
    if result is None:
        raise CannotTell(f"{role} is not an integer")
    return result


def gamma(x: Value) -> Value | Pole:
    if as_integer(x, at_most=0) is not None:
        return Pole()
    if variables(x):
        return atom_power(Kind.GAMMA, (x,))
    if (n := as_integer(x)) is not None:
        return factorial_of(n - 1)
    # Arguments that differ by an integer share one atom, so that their quotient is exact.
    shift = floor(rational_part(x))
    start = minus(x, shift)
    atom = atom_power(Kind.PI, (), HALF) if start == HALF else atom_power(Kind.GAMMA, (start,))
    return times(atom, _rising(start, shift))


def prepare(bits: int) -> None:
    """Pay in advance for a long product whose size is at most `bits`."""
    if bits > 2 * MAX_BITS:
        raise TooLarge
    spend(2 + bits // 32 + (bits // 512) ** 2)


def factorial_of(n: int) -> Value:
    prepare(n * n.bit_length())
    return sized(factorial(n))


def _running(key: object, count: int, first: Value, step: Callable[[Value, int], Value]) -> Value:
    """`first` after the steps 0 to count - 1. They are kept, since a sum asks for each count in turn."""
    values: list[Value] = current().cache.setdefault(key, [first])
    spend(5 * max(1, count + 1 - len(values)))
    for j in range(len(values) - 1, count):
        values.append(step(values[-1], j))
    return values[count]


def _rising(x: Value, k: int) -> Value:
    if k < 0:
        return reciprocal(_rising(plus(x, k), -k), "a Pochhammer symbol of negative length divides by 0")
    if isinstance(x, Symbolic):
        return _running(("rising", x), k, 1, lambda last, j: times(last, plus(x, j)))
    top, bottom = x.as_integer_ratio()
    if bottom == 1 and top <= 0 < top + k:
        return 0
    prepare(k * (abs(top) + k * bottom).bit_length())
    return sized(Fraction(prod(range(top, top + k * bottom, bottom)), bottom**k))


def poch(x: Value, k: Value) -> Value | Pole:
    length = as_integer(k)
    return divide(gamma(plus(x, k)), gamma(x)) if length is None else _rising(x, length)


def binomial(x: Value, k: Value) -> Value | Pole:
    count = as_integer(k)
    if count is None:
        return divide(gamma(plus(x, 1)), multiply((gamma(plus(k, 1)), gamma(plus(minus(x, k), 1)))))
    if count < 0:
        return 0
    if isinstance(x, Symbolic):
        falling = _running(("falling", x), count, 1, lambda last, j: times(last, plus(x, -j)))
        return divide(falling, factorial_of(count))
    if not isinstance(x, int):
        return divide(_rising(plus(x, 1 - count), count), factorial_of(count))
    sign, top = (1, x) if x >= 0 else (-1 if count % 2 else 1, count - x - 1)
    prepare(max(0, min(top, min(count, top - count) * top.bit_length())))
    return sized(sign * comb(top, count))


def floor_of(x: Value) -> Value:
    if isinstance(x, Symbolic):
        raise CannotTell("the argument of floor is not rational")
    return floor(x)


def harmonic(n: Value, order: Value = 1) -> Value:
    count, exponent = whole(n, "the argument of harmonic"), times(order, -1)
    if not isinstance(order, int):
        spend(5 * max(count, 0))
        return total(power(k, exponent) for k in range(1, count + 1))
    return _running(("harmonic", order), max(count, 0), 0, lambda last, j: plus(last, power(j + 1, exponent)))


def qpoch(a: Value, q: Value, n: Value) -> Value | Pole:
    """(1 - a)...(1 - a q^(n-1)), and 1/((1 - a/q)...(1 - a q^n)) for n < 0."""
    count = whole(n, "the length of qpoch")

    def step(last: Value, j: int) -> Value:
        return times(last, minus(1, times(a, power(q, j if count > 0 else -1 - j))))

    result = _running(("qpoch", a, q, count > 0), abs(count), 1, step)
    if count >= 0:
        return result
    return Pole(function="the q-Pochhammer symbol") if is_zero(result) else reciprocal(result)


def qbinomial(n: Value, k: Value, q: Value) -> Value:
    """By Pascal's rule [m, j] = [m-1, j-1] + q^j [m-1, j], which also holds at roots of unity."""
    top, bottom = whole(n, "the top of qbinomial"), whole(k, "the bottom of qbinomial")
    if not 0 <= bottom <= top:
        return 0
    columns = min(bottom, top - bottom)
    spend(4 * columns * (top - columns))
    row: list[Value] = [1] * (columns + 1)
    powers = [power(q, j) for j in range(columns + 1)]
    for _ in range(top - columns if columns else 0):
        for j in range(1, columns + 1):
            row[j] = plus(row[j - 1], times(powers[j], row[j]))
    return row[-1]


def hyper(upper: Sequence[Value], lower: Sequence[Value], z: Value) -> Value:
    last = last_index(upper)
    cause = "a lower parameter's Pochhammer symbol vanishes before the series ends"
    if last is None:
        if any(as_integer(b, at_most=0) is not None for b in lower):
            raise NoValue(cause)
        return _endless_hyper(upper, lower, z)
    spend(4 * last * (len(upper) + len(lower) + 2))
    summands: list[Value] = [1]
    for k in range(last):
        divisor = product([k + 1, *(plus(b, k) for b in lower)])
        ratio = product([z, reciprocal(divisor, cause), *(plus(a, k) for a in upper)])
        summands.append(times(summands[-1], ratio))
    return total(summands)


def last_index(upper: Sequence[Value]) -> int | None:
    """The least N such that -N is an upper parameter."""
    last = min((-a for a in upper if isinstance(a, int) and a <= 0), default=None)
    for a in upper:
        # A parameter that could only end the series later need not be decided.
        if isinstance(a, Symbolic) and (last is None or not _is_at_most(a, -last)):
            end = as_integer(a, at_most=0)
            if end is not None and (last is None or -end < last):
                last = -end
    return last


def last_q_index(upper: Sequence[Value], q: Value) -> int | None:
    """The least N such that a q^N = 1 for an upper parameter a."""
    for last in range(_MAX_Q_INDEX):
        gaps = [minus(a, 1) for a in upper]
        if any(map(cancels, gaps)) or any(map(is_zero, gaps)):  # one that is 0 spares deciding the others
            return last
        upper = [times(a, q) for a in upper if _may_reach_one(a, q)]
        if not upper:
            return None
    raise CannotTell("it is not known whether a q-series ends")


def _may_reach_one(a: Value, q: Value) -> bool:
    try:
        side, drift = compared_with_one(a), compared_with_one(q)
    except CannotTell:
        return True
    return a != 0 and (side == drift == 0 or side * drift < 0)


def _is_at_most(x: Value, bound: int) -> bool:
    """Whether x is plainly no integer above the bound."""
    return next(enclosures(x)).real[1] < bound + 1


def _endless_hyper(upper: Sequence[Value], lower: Sequence[Value], z: Value) -> Value:
    """By the ratio test, and at z = 1 by Gauss's: the series converges iff Re(sum b - sum a) > 0."""
    surplus = len(upper) - len(lower) - 1
    if z == 0:
        return 1
    if surplus < 0 or (surplus == 0 and upper_bound(z) < 1):
        return atom_power(Kind.SERIES, (len(upper), z, *upper, *lower))
    if surplus:
        diverges = not is_zero(z)
    elif z == 1:
        diverges = real_sign(minus(total(lower), total(upper))) <= 0
    else:
        diverges = compared_with_one(z) > 0
    if diverges:
        raise Diverges("the series does not end, and diverges")
    if surplus:
        return 1
    raise NearTheCircle("a series does not end, and its argument is not inside the unit circle")
