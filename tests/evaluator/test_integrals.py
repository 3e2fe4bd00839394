"""Integrals: their values, their divergence, and both near a point."""

import random
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, ctx

from certify._checker import Rejected
from certify._evaluator import CannotTell, NoValue, check_counterexample, check_undefined
from certify._evaluator.balls import Ball
from certify._evaluator.balls.gauss import gauss_rule
from certify._evaluator.calculus.functions import hyper
from certify._language import load_text

from .oracle import agrees, ball_of, interval, value

pi, log, gamma = arb.pi, lambda x: arb(x).log(), lambda p, q: (arb(p) / q).gamma()
VALUES = {
    "x^4*(1 - x)^4/(1 + x^2), x = 0..1": lambda: arb(22) / 7 - pi(),
    "1/x, x = 3..1": lambda: -log(3),
    "1/(5 + 4*cos(x)), x = 0..2*pi": lambda: 2 * pi() / 3,
    "1/(1 + x^4), x = -inf..inf": lambda: pi() / arb(2).sqrt(),
    "x^(-99/100), x = 0..1": lambda: 100,
    "x^(-5/7)*exp(-x), x = 0..inf": lambda: gamma(2, 7),
    "x^(sqrt(-1) - 1/2)*exp(-x), x = 0..inf": lambda: acb(0.5, 1).gamma(),
    "x^(-2/3)*(1 - x)^(-1/2), x = 0..1": lambda: gamma(1, 3) * gamma(1, 2) / gamma(5, 6),
    "log(x)^2/(1 + x^2), x = 0..inf": lambda: pi() ** 3 / 8,
    "log(x)*log(1 - x), x = 0..1": lambda: 2 - pi() ** 2 / 6,
    "log(sin(x)), x = 0..pi": lambda: -pi() * log(2),
    "sqrt(tan(x)), x = 0..pi/2": lambda: pi() / arb(2).sqrt(),
    "x^3/(exp(x) - 1), x = 0..inf": lambda: pi() ** 4 / 15,
    "x/sinh(x), x = -inf..inf": lambda: pi() ** 2 / 2,
    "exp(-x^2)*cos(3*x), x = -inf..inf": lambda: pi().sqrt() * arb(-2.25).exp(),
    "exp(-x^2 - 1/x^2), x = 0..inf": lambda: pi().sqrt() / 2 * arb(-2).exp(),
    "exp(-x^3), x = 0..inf": lambda: gamma(4, 3),
    "exp(-cosh(x)), x = 0..inf": lambda: arb(1).bessel_k(0),
    "sin(x)/x, x = 0..inf": lambda: pi() / 2,
    "(1 - cos(x))/x^2, x = 0..inf": lambda: pi() / 2,
    "log(x)*sin(x)/x, x = 0..inf": lambda: -pi() / 2 * arb.const_euler(),
    "exp(2*pi*I*x)/(1 + x^2), x = -inf..inf": lambda: pi() * (-2 * pi()).exp(),
    "atan(x)/(x*(1 + x^2)), x = 0..inf": lambda: pi() / 2 * log(2),
    "asin(x)/x, x = 0..1": lambda: pi() / 2 * log(2),
    "sqrt(2 - 2*cos(x)), x = 0..3*pi": lambda: 12,
    "x^(-x), x = 0..1": lambda: sum(arb(k) ** -k for k in range(1, 80)),
    "abs(x - 1/3) + 1/sqrt(abs(x)), x = -1..1": lambda: arb(46) / 9,
    "sqrt(x) + log(x), x = -4..-1": lambda: acb(4 * log(4) - 3, arb(14) / 3 + 3 * pi()),
    "legendre(5, x)^2 + diff(chebyshev_t(3, x), x), x = -1..1": lambda: arb(24) / 11,
    "hermite(3, x)^2*exp(-x^2), x = -inf..inf": lambda: 48 * pi().sqrt(),
    "sum(x^k/k, k = 1..3)*product(x + k, k = 0..0), x = 0..1": lambda: arb(21) / 40,
    "x^(-1/2)*hyper([1], [2], x)*x, x = 0..1": lambda: pi().sqrt() * acb(1).erfi().real - 2,
    "1 - erf(x), x = 0..inf": lambda: 1 / pi().sqrt(),
}
ROUGH = {
    "sin(x^2), x = 0..inf": lambda: (pi() / 8).sqrt(),
    "(x - 1)/log(x), x = 0..1": lambda: log(2),
    "exp(-sqrt(x)), x = 0..inf": lambda: 2,
    "exp(-2*x)*besselj(0, x), x = 0..inf": lambda: 1 / arb(5).sqrt(),
    "exp(-x)*hyper([1/2], [3], x/3), x = 0..inf": lambda: (acb(1) / 3).hypgeom_2f1(1, 0.5, 3),
    "log(gamma(x)), x = 0..1": lambda: log(2 * pi()) / 2,
    "besselj(1/3, x), x = 0..inf": lambda: 1,
    "besselj(1, x)^2/x, x = 0..inf": lambda: 0.5,
}


@pytest.mark.parametrize("text", VALUES | ROUGH)
def test_an_integral_is_enclosed(text, effort):
    with ctx.workprec(400):
        expected = acb((VALUES | ROUGH)[text]())
        assert agrees(f"integral({text})", expected, 64, 20 if text in ROUGH else 40)
        if text in VALUES and (effort > 1 or "log(x)^2" in text):
            assert agrees(f"integral({text})", expected, 256, 100)


@pytest.mark.parametrize(("b", "z"), [("1/2", "-130"), ("4/3", "-140"), ("9", "-300"), ("3", "-10^6")])
def test_a_bessel_series_far_out(b, z):
    b, z = Fraction(value(b)), value(z)
    ball = hyper(0, Ball.of(z, 64), Ball.of(b, 64))
    with ctx.workprec(400):
        assert interval(ball.real).contains(arb(z).hypgeom_0f1(arb(b.numerator) / b.denominator))
        assert interval(ball.real).rad() < 2**-45


@pytest.mark.parametrize("count", [2, 12, 44])
def test_the_nodes_and_weights_are_those_of_gauss(count):
    with ctx.workprec(400):
        for j, (node, weight) in enumerate(gauss_rule(count, 256)):
            x, w = arb.legendre_p_root(count, j, weight=True)
            assert interval(node.real).overlaps(x) and interval(weight.real).overlaps(w)
            assert interval(weight.real).rad() < 2**-250


def test_random_integrands_agree_with_mpmath(effort):
    factors = [
        *("x^({a})", "(1 + x)^({a})", "log(x)", "log(2 + {b}*x)", "cos({a}*x + 1)", "sin({b}*x)/x"),
        *("1/({b} + x^2)", "atan({a}*x)", "exp({a}*I*x)", "tanh(x)", "(x + I)^({a})", "sqrt(x + x^3)"),
    ]
    ranges = [("exp(-{b}*x)", "inf"), ("exp(-x^2)", "inf"), ("(2 - x)^({b} - 1/2)", "2"), ("1", "{b}")]
    generator = random.Random(0)
    for _ in range(6 * effort):
        weight, end = generator.choice(ranges)
        a, b = Fraction(generator.choice([-2, -1, 1, 5, 8]), 6), Fraction(generator.randint(2, 9), 4)
        body = "*".join([weight, *generator.sample(factors, 3)]).format(a=f"({a})", b=f"({b})")
        end = end.format(b=b)
        with mpmath.workdps(20):
            names, code = {**vars(mpmath), "I": 1j}, compile(body.replace("^", "**"), "", "eval")
            cuts = [0, 1, 4, 12, 40, mpmath.inf] if end == "inf" else [0, float(Fraction(end))]
            expected = mpmath.quad(lambda x, code=code, names=names: eval(code, names, {"x": x}), cuts)
        ours = ball_of(f"integral({body}, x = 0..{end})", 64)
        assert abs(ours - acb(complex(expected))) < 1e-11 * (1 + abs(complex(expected))), body


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1/x, x = 1..inf", "at x = inf, where its integrand behaves like its variable to the power -1"),
        ("1/x^2, x = -1..1", "at x = 0, where its integrand behaves like the distance to the power -2"),
        ("1/(x^2 - 2), x = 0..inf", "at x = sqrt(2)"),
        ("tan(x), x = 0..2", "at x = pi/2"),
        ("x/(1 + x^2), x = -inf..inf", "at x = -inf"),
        ("1/(x*log(x)), x = 2..inf", "times logarithms"),
        ("1/log(x), x = 0..2", "at x = 1"),
        ("x^(I - 1), x = 0..1", "at x = 0"),
        ("sin(x), x = 0..inf", "does not tend to 0"),
        ("exp(2*pi*I*x), x = 0..inf", "does not tend to 0"),
        ("sin(x)^2/x, x = 1..inf", "to the power -1"),
        ("cosh(x)/exp(x/2), x = 0..inf", "does not tend to 0"),
        ("x/(cos(x) - x), x = 0..1", "at a zero of cos(x) - x"),
        ("exp(1/x), x = 0..1", "grows too fast"),
        ("x/(1 - 1), x = 0..1", "division by zero"),
        ("hyper([1/2], [], x), x = 0..3", "diverges"),
    ],
)
def test_an_integral_has_no_value(text, reason):
    with pytest.raises(NoValue) as failure:
        value(f"integral({text})")
    assert reason in str(failure.value)


@pytest.mark.parametrize(
    "text",
    [
        "(exp(x) - 2)/(2*exp(x) - 4), x = 0..1",
        "1/sqrt(cos(x) - x), x = 0..1",
        "x, x = 0..I",
        "1/x, x = 0..0",
        "asin(x), x = 2..3",
        "1/(x*log(x)^2), x = 2..inf",
        "(-1)^floor(x)/x, x = 1..inf",
        "gamma(1/2 - x)*sin(pi*x), x = 1..inf",
        "x*sin(x^3), x = 0..inf",
    ],
)
def test_an_integral_is_in_doubt(text):
    with pytest.raises(CannotTell):
        value(f"integral({text})")


def claim(text):
    return load_text(f"theorem t {text}").claims[0]


def test_a_jump_in_a_parameter_is_no_counterexample():
    step = {
        "rule": "counterexample",
        "point": {"a": "0"},
        "lhs": "integral(sin(0*x)/x, x = 1..inf)",
        "rhs": "1",
    }
    with pytest.raises(Rejected, match="not shown to be continuous"):
        check_counterexample(claim("real a show integral(sin(a*x)/x, x = 1..inf) = 1"), step)


def test_divergence_on_the_edge_of_the_domain_is_no_witness():
    text = claim("real s >= -1 show integral(x^(s - 1), x = 0..1) = 1/s")
    assert "diverges" in check_undefined(text, {"rule": "undefined", "point": {"s": "-1/2"}}).reason
    with pytest.raises(Rejected, match="all around the point"):
        check_undefined(text, {"rule": "undefined", "point": {"s": "0"}})
