"""A bound of an inner sum whose term depends on both indices. Having one shows that the term has a value.

The indices are written in natural numbers u and v, where v counts the inner terms. For a finite sum, u counts
them from the other end; for an infinite one, u is the outer t. Each factor is a function of one form
l = a u + b v, and is at most a constant times w^(l^2) l^(d l) z^l max(l, 1)^s on either side of l = 0.
With N = u + v and v = N x, the logarithm of their product is at most N^2 Q + N log(N) D + N H + S log(N)
and a constant, where Q, D and H are functions of x from 0 to 1. These are bounded by broken lines.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, gcd, lcm

from certify._language.syntax import Add, Expr, Mul, Name, number, substitute
from certify._records import record

from ..balls import Ball, TooWide, elementary
from ..calls import instance
from ..decide import enclose, upper_bound
from ..exact import Symbolic, Value, sized
from ..limits import PRECISIONS, remembered, spend
from . import analytic
from .expansions import Expansion, Frame, Shallow
from .inner import Indices, Slopes, Tangled
from .scales import Scale

_PRECISION = PRECISIONS[0]
_STARTS = (16, 64, 256)
_GRID = [Fraction(j, 12) for j in range(13)]
_FORM = "#form"

Affine = tuple[int, int, int]  # the coefficients of u, v and 1
Corner = tuple[Fraction, Fraction, Fraction, Fraction]  # x, Q, D and H


@record
class Region:
    """The two indices in terms of u and v. N is at least `least`, and so is u in an infinite sum."""

    outer: Affine
    inner: Affine
    least: int
    is_infinite: bool


@record
class _Gauge:
    """With upper bounds of log|w| and log|z|."""

    constant: Fraction
    w: Fraction
    d: Fraction
    z: Fraction
    s: Fraction


class Majorant:
    """`expand` gives the expansion of a tree as a name runs along a line, and `constant` evaluates one."""

    def __init__(
        self,
        indices: Indices,
        region: Region,
        expand: Callable[[Frame, str, tuple[Value, Value], Expr], Expansion],
        constant: Callable[[Expr], Value],
    ) -> None:
        self._indices, self._region, self._expand, self._constant = indices, region, expand, constant

    def of(self, body: Expr, size: Expr) -> Expr:
        """`size` is the tree of u for an infinite sum, and of N for a finite one."""
        return Add(tuple(self._of_product(factors, size) for factors in self._indices.products(body)))

    def _of_product(self, factors: Sequence[Expr], size: Expr) -> Expr:
        groups: dict[Slopes, list[Expr]] = {}
        for factor in factors:
            groups.setdefault(self._indices.form_of(factor), []).append(factor)
        constant, s, forms = Fraction(1), Fraction(0), []
        for slopes, group in groups.items():
            (a, b), function = self._in_one_form(slopes, Mul(tuple(group)))
            if not (a or b):
                constant *= upper_bound(self._constant(function))
                continue
            first = 0 if b < 0 else (a if self._region.is_infinite else min(a, b)) * self._region.least
            sides = self._gauge(function, 1, first), self._gauge(function, -1, 1) if b < 0 else None
            forms.append((a, b, sides))
            constant *= max((gauge.constant for gauge in sides if gauge), default=0)
            power = max((gauge.s for gauge in sides if gauge), default=Fraction(0))
            power = power if min(a, b) > 0 else max(power, Fraction(0))
            constant, s = constant * max(a, abs(b)) ** max(0, ceil(power)), s + power
        corners = list(_corners(forms))
        return self._summed(corners, constant, s, size) if corners and constant else number(0)

    def _in_one_form(self, slopes: Slopes, factor: Expr) -> tuple[tuple[int, int], Expr]:
        """Coprime a >= 0 and b, and the factor as a function of a u + b v."""
        outer, inner = self._region.outer, self._region.inner
        a, b = (slopes[0] * outer[i] + slopes[1] * inner[i] for i in range(2))
        unit = Fraction(gcd(a.numerator, b.numerator) or 1, lcm(a.denominator, b.denominator))
        a, b = (x / unit * (-1 if (a or b) < 0 else 1) for x in (a, b))
        # Any u and v with that value of the form will do.
        along = (1 / a, 0) if a else (0, b)
        trees: dict[str, Expr] = {
            name: Add((Mul((number(x[0] * along[0] + x[1] * along[1]), Name(_FORM))), number(x[2])))
            if a or b
            else number(x[2])
            for name, x in ((self._indices.outer, outer), (self._indices.inner, inner))
        }
        return (int(a), int(b)), substitute(factor, trees)

    def _gauge(self, function: Expr, direction: int, first: int) -> _Gauge | None:
        """For the form direction * l, with l >= first. None if the function is 0 there."""
        for start in _STARTS:
            try:
                frame = Frame(max(start, first), 3, 3, _PRECISION, coarse=True)
                late = self._expand(frame, _FORM, (direction, 0), function)
                scale = _plain_scale(late)
                constant = (late * frame.constant(1, scale.inverse())).values().bound()
                break
            except (TooWide, Shallow):
                continue
        else:
            raise Tangled
        for n in range(first, start):
            value = enclose(self._constant(substitute(function, {_FORM: number(direction * n)})), _PRECISION)
            constant = max(constant, (value / scale.at(n, _PRECISION) if n else value).bound())
        w, z = (Fraction(0) if x == 1 else _log(upper_bound(x))[1] for x in (scale.w, scale.z))
        return _Gauge(constant, w, _rational(scale.d), z, _rational(scale.s)) if constant else None

    def _summed(self, corners: Sequence[Corner], constant: Fraction, s: Fraction, size: Expr) -> Expr:
        """Let p = 1 for a finite sum and 1 - x for an infinite one, so that N p is the size.

        If Q <= w p and D <= d p, the slack of these goes to H, since N is at least `least`. A finite sum has
        at most 2 N terms. An infinite one needs w, d <= 0, and H <= z p - e x with e > 0. Its term is then
        at most exp(w u^2 + d u log(u) + z u - e v) N^S, where N^S <= u^S max(1, 2 S/(e u))^S exp(e v/2).
        """
        least, is_infinite = self._region.least, self._region.is_infinite
        shares = [1 - x if is_infinite else Fraction(1) for x, *_ in corners]
        w, d = (max((c[i] / p for c, p in zip(corners, shares, strict=True) if p), default=0) for i in (1, 2))
        ends = [c for c, p in zip(corners, shares, strict=True) if not p]
        if is_infinite and max(w, d, *(c[i] for c in ends for i in (1, 2))) > 0:
            raise Tangled
        rates = [
            (x, p, h + least * (q - w * p) + _log(least)[0] * (slope - d * p))
            for (x, q, slope, h), p in zip(corners, shares, strict=True)
        ]
        e = min([Fraction(1, 4), *(-h / 4 for _, p, h in rates if not p)]) * is_infinite
        if is_infinite and e <= 0:
            raise TooWide if all(c[1] or c[2] for c in ends) else Tangled
        z = max(((h + e * x) / p for x, p, h in rates if p), default=Fraction(0))
        if is_infinite:
            constant *= (1 + 2 / e) * max(Fraction(1), 2 * s / (e * least)) ** max(0, ceil(s))
        else:
            constant, s = 2 * constant, s + 1
        numbers = _rounded_up(constant), _exp(w), d, _exp(z), s
        return instance("cwdzsn", "c*w^(n^2)*n^(d*n)*z^n*n^s", (*map(number, numbers), size))


def _corners(forms: Sequence[tuple[int, int, Sequence[_Gauge | None]]]) -> Iterator[Corner]:
    """Between two of them each form keeps its sign. A concave part is replaced by a tangent."""
    cuts = sorted({*_GRID, *(Fraction(a, a - b) for a, b, _ in forms if b < 0)})
    for ends in pairwise(cuts):
        spend(30 * len(forms))
        lines = [([a + (b - a) * x for x in ends], sides) for a, b, sides in forms]
        parts = [([abs(y) for y in ys], gauge) for ys, sides in lines if (gauge := sides[sum(ys) < 0])]
        for i, x in enumerate(ends if len(parts) == len(forms) else ()):
            q = d = h = Fraction(0)
            for ys, gauge in parts:
                y, low, middle = ys[i], min(ys), sum(ys) / Fraction(2)
                q += gauge.w * (y * y if gauge.w > 0 else 2 * low * y - low * low)
                d, h = d + gauge.d * y, h + gauge.z * y
                if gauge.d > 0 and y:
                    h += gauge.d * y * _log(y)[1]
                elif gauge.d < 0:
                    h += gauge.d * (y * _log(middle)[0] + y - middle)
            yield x, q, d, h


def _plain_scale(x: Expansion) -> Scale:
    """One in positive rational numbers that grows at least as fast. Any will do where x is 0."""
    if not x.blocks:
        return Scale(w=Fraction(1, 2))
    top = analytic.largest(x.blocks)[0][0]
    w, z = (
        sized(_rounded_up(upper_bound(y) * Fraction(65, 64))) if isinstance(y, Symbolic) else upper_bound(y)
        for y in (top.w, top.z)
    )
    s = Fraction(ceil(4 * enclose(top.s, _PRECISION).real[1]), 4) + max(top.m, 0)
    return Scale(w, sized(_rational(top.d)), z, sized(s))


def _rational(x: Value) -> Fraction:
    if isinstance(x, Symbolic):
        raise Tangled
    return Fraction(x)


def _rounded_up(x: Fraction) -> Fraction:
    unit = Fraction(2) ** (x.numerator.bit_length() - x.denominator.bit_length() - 8)
    return ceil(x / unit) * unit


@remembered
def _log(x: int | Fraction) -> tuple[Fraction, Fraction]:
    """Bounds with short denominators."""
    low, high = elementary.log(Ball.of(x, _PRECISION)).real
    return Fraction(-ceil(-low * 2**12), 2**12), Fraction(ceil(high * 2**12), 2**12)


def _exp(x: int | Fraction) -> Fraction:
    return _rounded_up(elementary.exp(Ball.of(x, _PRECISION)).bound()) if x else Fraction(1)
