"""Every operation on balls encloses python-flint's far more precise result, at points all over its input."""

import operator
import random
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq

from certify._evaluator.balls import Ball, TooWide, circular, elementary, special
from certify._evaluator.balls.ball import COMPLEX, IMAGINARY, REAL


@pytest.fixture(autouse=True)
def precise():
    with ctx.workprec(2000):
        yield


def exactly(re, im, exponent):
    return acb(re, im) * arb(2) ** exponent


def encloses(ball, number):
    absent = [number.real] * (not ball.parts & REAL) + [number.imag] * (not ball.parts & IMAGINARY)
    distance = abs(number - exactly(ball.re, ball.im, ball.exponent))
    return not distance > abs(exactly(ball.radius, 0, ball.exponent)) and all(0 in part for part in absent)


def random_ball(generator, precision, largest):
    """Half of the mantissas lie beside a power of 2, where rounding carries and differences cancel."""
    bits = precision + 24

    def mantissa():
        near = (1 << generator.choice([bits - 1, bits - 1, bits // 2, 3])) + generator.randint(-2, 2)
        return generator.choice([near, generator.getrandbits(bits)]) * generator.choice([1, -1])

    parts = generator.choice([REAL, COMPLEX, COMPLEX, IMAGINARY])
    radius = generator.choice([0, 0, 1, 1000, 1 << bits // 2, 1 << bits - 6])
    exponent = generator.choice([0, 0, 1, -1, largest, -70, -300]) - bits
    return Ball(mantissa() * (parts & REAL), mantissa() * (parts >> 1), radius, exponent, parts, precision)


def point_in(generator, ball):
    steps = {REAL: [(5, 0)], IMAGINARY: [(0, 5)], COMPLEX: [(5, 0), (0, 5), (3, 4), (4, -3)]}
    step = acb(*generator.choice(steps[ball.parts])) / 5 * generator.choice([1, -1, 0])
    return exactly(ball.re, ball.im, ball.exponent) + step * exactly(ball.radius, 0, ball.exponent)


OPERATIONS = {
    **{f.__name__: (f, f) for f in (operator.add, operator.sub, operator.mul, operator.truediv)},
    "cancel": (lambda x, y: (x + y) * (x - y) - x * x + y * y,) * 2,
    "integers": (lambda x, y: x * -7 / 3 + y / -(10**30) - 1,) * 2,
    "fraction": (lambda x, _: x * Fraction(-22, 7), lambda x, _: x * fmpq(-22, 7)),
    "whole power": (lambda x, y: x**5 - y**-4,) * 2,
    "parts": (lambda x, y: x.real_part() + y.conjugate().times_i(), lambda x, y: x.real + y.conjugate() * 1j),
    "exp": (lambda x, _: elementary.exp(x), lambda x, _: x.exp()),
    "log": (lambda x, _: elementary.log(x), lambda x, _: x.log()),
    "sqrt": (lambda x, _: elementary.power(x, Fraction(1, 2)), lambda x, _: x.sqrt()),
    "cos": (lambda x, _: circular.cos(x), lambda x, _: x.cos()),
    "sin": (lambda x, _: circular.sin(x), lambda x, _: x.sin()),
    "asin": (lambda x, _: circular.asin(x), lambda x, _: x.asin()),
    "atan": (lambda x, _: circular.atan(x), lambda x, _: x.atan()),
    "power": (elementary.power, operator.pow),
    "gamma": (lambda x, _: special.gamma(x), lambda x, _: x.gamma()),
    "1F1": (lambda x, y: special.hypergeometric([x], [y], x), lambda x, y: x.hypgeom([x], [y])),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_encloses_its_result(name, effort):
    generator, (ours, theirs), sharp = random.Random(name), OPERATIONS[name], 0
    for _ in range((60 if name in ("gamma", "1F1") else 400) * effort):
        precision = generator.choice([64, 64, 256])
        x = random_ball(generator, precision, 5)
        y = generator.choice([random_ball(generator, precision, 3), x, -x, x.conjugate()])
        try:
            result = ours(x, y)
        except TooWide:
            continue
        assert encloses(result, theirs(point_in(generator, x), point_in(generator, y)))
        sharp += result.radius.bit_length() < 30
    assert sharp > 5 or name == "cancel"


@pytest.mark.parametrize("precision", [64, 256, 1024])
def test_constants_are_enclosed_to_the_full_precision(precision):
    third = Ball.of(Fraction(1, 3), precision)
    pairs = (elementary.pi(precision), acb.pi()), (special.gamma(third), (acb(1) / 3).gamma())
    assert all(encloses(ball, number) and ball.radius < 2**24 for ball, number in pairs)


def test_bernoulli_numbers():
    ours = special.bernoulli_numbers(100)
    assert [fmpq(*b.as_integer_ratio()) for b in ours[:101]] == [fmpq.bernoulli(n) for n in range(101)]
