"""The logarithms and arctangents in the integral of a rational function, after Trager and Rioboo.

The residues at the zeros of an irreducible divisor are the conjugates of one element z of its number field.
Those zeros at which it is z are the zeros of a polynomial S(z, x), and the integral holds each log S(z, x).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat, fmpq_poly

from certify._checker.algebra import Poly, Rational, variables
from certify._engine.strategy.integrals.echelon import Ratio
from certify._engine.strategy.integrals.formulas import value_of
from certify._engine.strategy.integrals.space import Space

_X = fmpq_poly([0, 1])


def logarithmic_part(space: Space, value: Rational, divisor: Poly) -> Iterator[tuple[str, Rational]]:
    """Real functions with their arguments, if the residues can be written with square roots."""
    modulus = _univariate(divisor, space.x)
    residue, degree = _residue(value, modulus, space.x), modulus.degree()
    minimal = _matrix([residue * _X**j for j in range(degree)], modulus).minpoly()
    count = minimal.degree()
    mean = -minimal[count - 1] / count
    residue, minimal, size = residue - mean, minimal(_X + mean), degree // count
    if count not in (2, 4) or minimal[1]:
        return
    basis = _matrix([residue**i * _X**j for i in range(count) for j in range(size)], modulus)
    weights = basis.solve(_matrix([-(_X**size)], modulus)).entries()
    for zero in _zeros(space, minimal):
        u, v, x = map(space.ratio, (*zero, Rational.of(space.symbols, space.symbols.gen(space.x))))
        real, imaginary = x.like(0), x.like(0)
        for i in reversed(range(count)):
            part = fmpq_poly(weights[i * size : (i + 1) * size] + [int(not i)])
            above = sum((c * x.above**j for j, c in enumerate(part.numer().coeffs())), x.above * 0)
            real, imaginary = real * u + -imaginary * v, real * v + imaginary * u
            real += x.like(above) / x.like(int(part.denom()))
        yield "log", space.rational((real * real + imaginary * imaginary if v else real).rationalized())
        yield from (("atan", space.rational(each)) for each in _tangents(real, imaginary, space.x))


def _univariate(poly: Poly, x: int) -> fmpq_poly:
    return sum((fmpq(c.numerator, c.denominator) * _X ** m[x] for m, c in poly.items()), fmpq_poly())


def _matrix(columns: Sequence[fmpq_poly], modulus: fmpq_poly) -> fmpq_mat:
    rests = [column % modulus for column in columns]
    return fmpq_mat([[rest[e] for rest in rests] for e in range(modulus.degree())])


def _residue(value: Rational, modulus: fmpq_poly, x: int) -> fmpq_poly:
    """Of the factors that hold x alone. Hermite's reduction first makes the pole simple."""
    above, below, order, slope = _X**0, _X**0, 0, modulus.derivative()
    for poly, e in ((_univariate(p, x), e) for p, e in value.factors.items() if variables(p) == {x}):
        if poly == modulus:
            order = -e
        else:
            above, below = above * poly ** max(e, 0), below * poly ** max(-e, 0)
    inverse = (below * slope).xgcd(modulus)[1]
    for k in reversed(range(1, order)):
        step = -above * inverse / k % modulus
        above = (above + k * below * step * slope) // modulus - below * step.derivative()
    return above * inverse % modulus


def _zeros(space: Space, minimal: fmpq_poly) -> Iterator[tuple[Rational, Rational]]:
    """Those of z^2 + q or z^4 + p z^2 + q that are not below the real line, as real and imaginary parts."""
    p, q, zero = minimal[2], minimal[0], Rational.of(space.symbols, 0)
    gap, root = p * p - 4 * q, f"2*sqrt({q})"
    if minimal.degree() == 2:
        sizes = {f"sqrt({abs(q)})": q < 0}
    elif gap < 0:
        u, product = value_of(space, f"sqrt({root} - ({p}))/2"), value_of(space, f"sqrt({-gap})/4")
        yield from ((u, product / u), (-u, product / u)) if u and product else ()
        return
    elif q > 0 and (q.p * q.q).is_square():  # The roots need not be nested.
        sizes = {f"(sqrt({abs(p)} + {root}) {s} sqrt({abs(p)} - {root}))/2": p < 0 for s in "+-"}
    else:
        kinds = {s: p < 0 if q > 0 else s > 0 for s in (1, -1)}
        sizes = {f"sqrt(({s}*sqrt({gap}) - ({p}))/({2 if r else -2}))": r for s, r in kinds.items()}
    for formula, is_real in sizes.items():
        if size := value_of(space, formula):
            yield from ((size, zero), (-size, zero)) if is_real else ((zero, size),)


def _tangents(real: Ratio, imaginary: Ratio, x: int) -> Iterator[Ratio]:
    """Polynomials, whose arctangents add up to the angle of real + i imaginary, but for signs and a constant.

    They are the cotangents of the angles between the convergents of the continued fraction.
    """
    one = real.like(1)
    (p, q), (last_p, last_q) = (one, one.like(0)), (one.like(0), one)
    while imaginary:
        whole = (real / imaginary).polynomial_part(x).rationalized()
        real, imaginary = imaginary, (real + -whole * imaginary).rationalized()
        (p, q), (last_p, last_q) = (whole * p + last_p, whole * q + last_q), (p, q)
        tangent = p * last_p + q * last_q
        yield -tangent if tangent.above.leading_coefficient() < 0 else tangent
