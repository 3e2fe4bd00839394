"""Derivatives, against mpmath's differences and against known formulas."""

from fractions import Fraction

import mpmath
import pytest
from flint import acb

from certify._checker import Rejected
from certify._evaluator import CannotTell, NoValue, check_counterexample, evaluate
from certify._evaluator.calculus.differentiation import _PARTIALS
from certify._evaluator.decide import enclose
from certify._evaluator.limits import budget
from certify._language import load_text, parse_expression

from .oracle import interval

NAMES = vars(mpmath) | {
    "poch": mpmath.rf,
    "polygamma": mpmath.psi,
    "bernoulli": mpmath.bernpoly,
    "chebyshev_t": mpmath.chebyt,
    "chebyshev_u": mpmath.chebyu,
    "qpoch": lambda a, q, n: mpmath.qp(a, q) / (1 if n == mpmath.inf else mpmath.qp(a * q**n, q)),
    "harmonic": lambda n, s: sum(mpmath.mpf(k) ** -s for k in range(1, n + 1)),
}
BODIES = [
    *(f"{name}(x^2 + x)" for name, (parameters, _) in _PARTIALS.items() if parameters == "x"),
    *("tan(x)*cosh(x)/acos(x)", "x^x", "2^x*(x - 1)^(1/4)", "log(-x)", "polygamma(2, x)", "zeta(5/2, x)"),
    *(
        "harmonic(4, x)",
        "zeta(x)",
        "zeta(9*x, 3/2)",
        "polylog(3, x)",
        "besselj(1/4, x)",
        "besseli(2, x)",
        "bernoulli(5, x)",
    ),
    *("poch(x, 3*x)", "binomial(5*x, x)", "binomial(x, 3)", "laguerre(4, 1/2, x)", "laguerre(3, x, x)"),
    *("jacobi(4, 1/2, 3, x)", "gegenbauer(4, 1/4, x)", "hermite(5, x)", "legendre(4, x)", "legendre(-5, x)"),
    *("chebyshev_t(-4, x)", "chebyshev_u(4, x)", "chebyshev_u(-6, x)", "hyper([1/2, 1/4], [3], x)"),
    *("hyper([x], [3], 1/2)", "qpoch(x, 1/8, -3)", "qpoch(1/2, x, inf)", "qhyper([1/2], [1/4], 1/8, x)"),
]


def at(text, x=Fraction(1, 4)):
    with budget():
        ball = enclose(evaluate(parse_expression(text), {"x": x}), 64)
    return acb(interval(ball.real), interval(ball.imaginary))


@pytest.mark.parametrize("body", BODIES)
def test_a_derivative_agrees_with_differences(body):
    for order in 1, 2:
        with mpmath.workdps(25):
            expected = mpmath.diff(lambda x: eval(body.replace("^", "**"), NAMES, {"x": x}), 0.25, order)
        assert abs(at(f"diff({body}, x, {order})") - acb(complex(expected))) < 1e-11 * (
            1 + abs(complex(expected))
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("diff((x^2 - 1)^20, x, 20)", "2^20*20!*legendre(20, x)"),
        ("diff(x^12*exp(-x), x, 12)", "12!*exp(-x)*laguerre(12, 0, x)"),
        ("diff(exp(-x^2), x, 15)", "-exp(-x^2)*hermite(15, x)"),
        ("diff(x^2, x, 0) + diff(diff(x^5, x), x, 2)", "x^2 + 60*x^2"),
        ("diff(abs(x - 1)^3, x, 2)", "6*(1 - x)"),
        ("diff(sum(x^k/k^2, k = 1..inf), x, 2)", "1/(x*(1 - x)) + log(1 - x)/x^2"),
        ("sum(diff(x^k, x)/k!, k = 0..inf)", "exp(x)"),
        ("diff(product(1 - x^2/k^2, k = 1..inf), x)", "cos(pi*x)/x - sin(pi*x)/(pi*x^2)"),
        ("diff(integral(t^(x - 1)*exp(-t), t = 0..inf), x, 2)", "gamma(x)*(digamma(x)^2 + polygamma(1, x))"),
        ("diff(integral(exp(x*t), t = x..x^2), x, 2)", "diff((exp(x^3) - exp(x^2))/x, x, 2)"),
    ],
)
def test_a_known_derivative(text, expected):
    assert abs(at(text) / at(expected) - 1) < 1e-11


@pytest.mark.parametrize(
    "text",
    [
        "diff(abs(x - 1/4), x)",
        "diff(sqrt((x - 1/4)^2), x)",
        # Under the integral sign these would give 0, and a divergent integral.
        "diff(integral(abs(t - x)/(t - x), t = 0..1), x)",
        "diff(integral(sin(x*t)/t, t = 0..inf), x)",
        # Term by term it would diverge.
        "diff(sum(sin(k*x)/k, k = 1..inf), x)",
    ],
)
def test_a_derivative_is_in_doubt(text):
    with pytest.raises(CannotTell):
        at(text)


def test_a_derivative_of_negative_order_has_no_value():
    with pytest.raises(NoValue, match="order of a derivative is negative"):
        at("diff(x, x, -1)")


def test_a_derivative_of_what_has_no_value_has_none():
    with pytest.raises(NoValue, match="diverges"):
        at("diff(sum(x + 1/k, k = 1..inf), x)")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("complex z show diff(abs(z), z) = 0", "not shown to be continuous"),
        ("complex z assume z = 1 show diff(abs(z), z) = 0", "not shown to be continuous"),
        ("complex z assume diff(abs(z), z) = 1 show z = 0", "a derivative in an assumption"),
    ],
)
def test_a_complex_variable_is_not_moved_along_the_real_line_only(text, reason):
    step = {"rule": "counterexample", "point": {"z": "1"}, "lhs": "1", "rhs": "0"}
    with pytest.raises(Rejected, match=reason):
        check_counterexample(load_text(f"theorem t {text}").claims[0], step)
