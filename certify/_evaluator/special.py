"""Zeta, polygamma, polylog, erf and Bessel's functions, on exact values."""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from .balls import Ball
from .balls.sums import lerch
from .decide import as_integer, enclose, enclosures, is_plainly_real, is_zero, real_sign
from .elementary import compared_with_one, log, named, off_the_cut, pi, primitive, times_i
from .exact import HALF, Kind, Meaning, Symbolic, Value, atom_power, minus, plus, product, times, total
from .functions import divide, factorial_of, finite, gamma, hyper, whole
from .limits import CannotTell, NoValue, spend
from .powers import power, reciprocal
from .sequences import bernoulli, stirling2

_MAX_SHIFT = 200  # arguments that differ by an integer share one atom, up to here
_MAX_EVEN = 200  # zeta is a multiple of a power of pi at even integers; used up to here


def euler_gamma() -> Value:
    meaning = Meaning("euler_gamma", lambda precision: lerch(None, 1, Ball.of(1, precision)))
    return atom_power(Kind.CALL, (), meaning=meaning)


def catalan_constant() -> Value:
    return named(
        "catalan_constant",
        (),
        minus(times(zeta(2, Fraction(1, 4)), Fraction(1, 8)), times(zeta(2), Fraction(3, 4))),
    )


def zeta(s: Value, a: Value = 1) -> Value:
    if is_zero(minus(s, 1)):
        raise NoValue("zeta is at its pole")
    if isinstance(s, int) and s <= 0:
        return times(bernoulli(1 - s, a), Fraction(1, s - 1))
    return regular_zeta(s, a)


def regular_zeta(s: Value, a: Value) -> Value:
    """Hurwitz's function, continued to s = 1 by -digamma(a). The caller decides whether s is 1."""
    if as_integer(a, at_most=0) is not None:
        if real_sign(s) > 0:
            raise NoValue("the function is at a pole")
        raise CannotTell("the second argument of zeta is an integer that is not positive")
    shift = ceil(next(enclosures(a)).real[0] if isinstance(a, Symbolic) else a) - 1
    shift = shift if shift <= _MAX_SHIFT else 0
    spend(5 * abs(shift))
    start, exponent = minus(a, shift), times(s, -1)
    between = total(power(plus(start, k), exponent) for k in range(min(shift, 0), max(shift, 0)))
    return plus(_zeta_on_the_right(s, start), times(between, -1 if shift > 0 else 1))


def _zeta_on_the_right(s: Value, a: Value) -> Value:
    if s == 1:
        return (
            euler_gamma() if a == 1 else times(primitive("digamma", (a,), lambda x: -lerch(None, 1, x)), -1)
        )
    if a == HALF:
        return times(minus(power(2, s), 1), _zeta_on_the_right(s, 1))
    if a == 1 and isinstance(s, int) and s % 2 == 0 and 0 < s <= _MAX_EVEN:
        return product((-HALF, bernoulli(s), power(times_i(pi(), 2), s), reciprocal(factorial_of(s))))
    return primitive(
        "zeta", (s, a), lambda exponent, x: lerch(None, s if isinstance(s, int) else exponent, x)
    )


def zeta_slope(m: Value, s: Value, a: Value) -> Value:
    """The mth derivative of zeta by s, where zeta has a value. The language has no name for it."""
    order = whole(m, "an order")
    if not is_plainly_real(a) or real_sign(a) <= 0:
        raise CannotTell("zeta is differentiated where its second argument is not positive")

    def ball(precision: int) -> Ball:
        found = lerch(None, enclose(s, precision), enclose(a, precision), order)
        return -found if order % 2 else found

    return atom_power(Kind.CALL, (order, s, a), meaning=Meaning("zeta_slope", ball, is_limit=True))


def polygamma(m: Value, x: Value) -> Value:
    order = whole(m, "the order of polygamma")
    if order < 0:
        raise CannotTell("the order of polygamma is negative")
    return product((power(-1, order + 1), factorial_of(order), regular_zeta(order + 1, x)))


def polylog(s: Value, z: Value) -> Value:
    """The series in the closed unit disc; outside it, for integer s, its continuation (DLMF 25.12)."""
    if z == 0:
        return 0
    if isinstance(s, int) and s <= 0:
        ratio = times(z, reciprocal(minus(1, z), "polylog is at its pole"))
        return total(
            product((factorial_of(k), stirling2(1 - s, k + 1), power(ratio, k + 1))) for k in range(1 - s)
        )
    if s == 1:
        return times(log(off_the_cut(minus(1, z))), -1)
    if is_zero(minus(z, 1)):
        if real_sign(minus(s, 1)) <= 0:
            raise CannotTell("polylog is at its branch point")
        return zeta(s)
    if compared_with_one(z) <= 0:
        return primitive(
            "polylog",
            (s, z),
            lambda y, x: lerch(x, s if isinstance(s, int) else y, Ball.of(1, x.precision)) * x,
        )
    n, turn = whole(s, "the order of polylog outside the unit disc"), times_i(pi(), 2)
    if not isinstance(s, int):
        return polylog(n, z)
    angle = plus(HALF, times(log(off_the_cut(times(z, -1))), reciprocal(turn)))
    polynomial = product((power(turn, n), bernoulli(n, angle), reciprocal(factorial_of(n))))
    inverted = minus(times(power(-1, n + 1), polylog(n, reciprocal(z))), polynomial)
    return named("polylog", (n, z), inverted, is_plainly_real(z))


def erf(x: Value) -> Value:
    series = hyper([HALF], [Fraction(3, 2)], product((-1, x, x)))
    return named("erf", (x,), product((2, x, power(pi(), -HALF), series)))


def bessel(sign: int, v: Value, x: Value) -> Value:
    """J for the sign -1, and I for 1."""
    if (n := as_integer(v, at_most=-1)) is not None:
        return times(power(sign, n), bessel(sign, -n, x))
    series = hyper([], [plus(v, 1)], product((Fraction(sign, 4), x, x)))
    definition = divide(times(power(times(x, HALF), v), series), gamma(plus(v, 1)))
    return named("besselj" if sign < 0 else "besseli", (v, x), finite(definition))
