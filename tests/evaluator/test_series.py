"""Infinite sums and products: their values, their divergence, and both near a point."""

import pytest
from flint import acb, arb, ctx

from certify._checker import Rejected
from certify._evaluator import CannotTell, NoValue, check_counterexample, check_undefined
from certify._language import load_text

from .oracle import agrees, value

pi, zeta = arb.pi, lambda s: arb(s).zeta()
VALUES = {
    "sum(1/k^(101/100), k = 1..inf)": lambda: zeta(arb(101) / 100),
    "sum((-1)^k/sqrt(k), k = 1..inf)": lambda: (arb(2).sqrt() - 1) * zeta(0.5),
    "sum((-1)^k*log(k)/k, k = 1..inf)": lambda: (arb.const_euler() - arb(2).log() / 2) * arb(2).log(),
    "sum(sin(k)/k, k = 1..inf)": lambda: (pi() - 1) / 2,
    "sum((19/20)^k/k, k = 1..inf)": lambda: arb(20).log(),
    "sum((-1)^floor(k/2)/(2*k + 1), k = 0..inf)": lambda: pi() / arb(8).sqrt(),
    "sum(harmonic(k)*harmonic(k, 2)/k^2, k = 1..inf)": lambda: zeta(5) + zeta(2) * zeta(3),
    "sum((zeta(2) - harmonic(k, 2))/k, k = 1..inf)": lambda: zeta(3),
    "sum(1/k - log(1 + 1/k), k = 1..inf)": arb.const_euler,
    "sum(atan(2/k^2), k = 1..inf)": lambda: 3 * pi() / 4,
    "sum(1/(k^2 + 1), k = -inf..inf)": lambda: pi() / pi().tanh(),
    "sum(1/k^2, k = -inf..-1000)": lambda: arb(2).zeta(1000),
    "sum((-40)^k/k!, k = 0..inf)": lambda: arb(-40).exp(),
    "sum(1/fibonacci(2*k - 1)/fibonacci(2*k + 1), k = 1..inf)": lambda: (arb(5).sqrt() - 1) / 2,
    "sum(legendre(k, 1/2)/3^k, k = 0..inf)": lambda: 3 / arb(7).sqrt(),
    "sum((zeta(2*k) - 1)/4^k, k = 1..inf)": lambda: arb(1) / 6,
    "sum(sum((-1)^j/j, j = 1..k)/k^2, k = 1..inf)": lambda: zeta(3) / 4 - pi() ** 2 * arb(2).log() / 4,
    "sum(product(1 - 1/(2*j), j = 1..k)/2^k, k = 0..inf)": lambda: arb(2).sqrt(),
    "hyper([1/2, 1/3], [1], 1)": lambda: acb(1).hypgeom_2f1(0.5, arb(1) / 3, 1),
    "hyper([1/2, 1], [1/4 + 1], I)": lambda: acb(0, 1).hypgeom_2f1(0.5, 1, 1.25),
    "product(1 + 1/k^2, k = 1..inf)": lambda: pi().sinh() / pi(),
    "product(1 + (-1)^k/(2*k + 1), k = 1..inf)": lambda: 1 / arb(2).sqrt(),
    "qhyper([0], [], 1/2, 1/3)*qpoch(1/3, 1/2, inf)": lambda: arb(1),
}


@pytest.mark.parametrize("text", VALUES)
def test_a_limit_is_enclosed_to_forty_digits(text):
    with ctx.workprec(400):
        expected = acb(VALUES[text]())
        assert agrees(text, expected, 64, 5) and agrees(text, expected, 256, 135)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("product(1 - 1/k, k = 2..inf)", 0),
        ("product(k - 3, k = 0..inf)", 0),
        ("sum(sin(pi*k)/k, k = 1..inf)", 0),
        ("qpoch(8, 1/2, inf)", 0),
        ("qhyper([1/2], [1/4], 2, 1)", "5/3"),
    ],
)
def test_an_exact_limit(text, expected):
    assert value(text) == value(str(expected))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sum(1/k, k = 1..inf)", "fall only like the index to the power -1$"),
        ("sum(1/k^(1 + I), k = 1..inf)", "fall only like"),
        ("sum(1/(k*log(k)), k = 2..inf)", "times logarithms"),
        ("sum((-1)^k/(sqrt(k) + (-1)^k), k = 2..inf)", "fall only like"),
        ("sum(1/k - 1/(k + 1) + 1/(10^50*k), k = 1..inf)", "fall only like"),
        ("sum(k/(k^2 + 1), k = -inf..inf)", "fall only like"),
        ("sum((-1)^k*k/(k + 1), k = 0..inf)", "do not tend to 0"),
        ("sum((-1)^floor(k/2), k = 0..inf)", "do not tend to 0"),
        ("sum(cos(k), k = 0..inf)", "do not tend to 0"),
        ("sum(k!/10^(9*k), k = 0..inf)", "do not tend to 0"),
        ("sum(2^k, k = -inf..inf)", "do not tend to 0"),
        ("sum(1/(k - 300)^2, k = 0..inf)", "by zero at k = 300"),
        ("sum(bernoulli(2*k)/100^k, k = 1..inf)", "do not tend to 0"),
        ("sum(legendre(k, 2)/3^k, k = 0..inf)", "do not tend to 0"),
        ("sum(sum(1/(m + n)^2, n = 1..inf), m = 1..inf)", "fall only like"),
        ("hyper([1/2], [], 2)", "diverges"),
        ("hyper([1, 2], [2], -1)", "do not tend to 0"),
        ("product(1 + 1/k, k = 1..inf)", "grow without bound"),
        ("product(1/k^2 - 1, k = 2..inf)", "do not tend to 1"),
        ("product(1 + 1/(k - 40)^2, k = 0..inf)*0", "by zero at k = 40"),
        ("qhyper([1/4], [1/2], 2, 1)", "by zero"),
    ],
)
def test_what_diverges_has_no_value(text, cause):
    with pytest.raises(NoValue, match=cause):
        value(text)


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/(k*log(k)^2), k = 2..inf)",
        "sum(sin(k^2)/k, k = 1..inf)",
        "sum(jacobi(k, 1, 2, 1/2)*(9/10)^k, k = 0..inf)",
        "sum(1/(k - 10^9)^2, k = 0..inf)",
        "product(1 + I/k, k = 1..inf)",
    ],
)
def test_what_no_test_settles_is_in_doubt(text):
    with pytest.raises(CannotTell):
        value(text)


def test_an_inner_sum_does_not_take_the_outer_index_for_a_variable_of_that_name():
    text = "sum(sum(sum(1/(j + k), j = 1..k)/k^2, k = 1..inf), k = 1..1)"
    assert agrees(text, acb(3 * zeta(3) / 4), 64, 30)


DOUBLE = {
    "sum(sum(sum(1/(a^2*b*c), c = 1..b - 1), b = 1..a - 1), a = 1..inf)": lambda: zeta(4),
    "sum(sum(1/j, j = 1..k)*(-1)^k/k, k = 1..inf)": lambda: arb(2).log() ** 2 / 2 - pi() ** 2 / 12,
    "sum(sum(1/(a^2*b), a = b + 1..inf), b = 1..inf)": lambda: zeta(3),
    "sum(sum((-1)^(m + n)/(m + n), n = 1..inf), m = 1..inf)": lambda: arb(2).log() - 0.5,
    "sum(sum(binomial(m + n, m)/(8^m*4^n), n = 0..inf), m = 0..inf)": lambda: arb(8) / 5,
    "sum(sum(binomial(k, j)*binomial(k + j, j), j = 0..k)/16^k, k = 0..inf)": lambda: 16 / arb(161).sqrt(),
    "sum(hyper([-k, 1], [1], 1/2)/k!, k = 0..inf)": lambda: arb(0.5).exp(),
    "sum(legendre(k, 1/2), k = 0..inf)": lambda: arb(1),
    "sum(chebyshev_t(k, 1/4)/k, k = 1..inf)": lambda: -arb(1.5).log() / 2,
    "sum(besselj(k, 2)^2, k = -inf..inf)": lambda: arb(1),
    "product(1 + (1/3)^(2^k), k = 0..inf)": lambda: arb(1.5),
}


@pytest.mark.parametrize("text", DOUBLE)
def test_a_series_of_sums_or_of_polynomials_is_enclosed(text):
    assert agrees(text, acb(DOUBLE[text]()), 64, 25)


@pytest.mark.parametrize(
    "inner",
    [
        "1/(j - k + 30), j = 0..k",
        "1/((j - 40)*2^(j + k)), j = 0..inf",
        "binomial(k + j, j), j = 0..inf",
        "1/(j + k), j = 1..inf",
        "1/poch(k + 1, j - 2*k), j = 0..k",
    ],
)
def test_an_inner_sum_that_lacks_a_value_for_late_terms_is_not_bounded(inner):
    with pytest.raises((CannotTell, NoValue)):
        value(f"sum(sum({inner})/k!^9, k = 0..inf)")


def claim(text):
    return load_text(f"theorem t {text}").claims[0]


@pytest.mark.parametrize(
    ("domain", "term", "point", "is_continuous"),
    [
        ("real", "sin(k*{})/k", "1", True),
        ("real", "sin(k*{})/k", "0", False),
        ("complex", "sin(k*{})/k", "1", False),
        ("real", "{}^k/k^2", "1/2", True),
        ("real", "{}^k/k^2", "1", False),
        ("real", "{0}^2/(1 + {0}^2)^k", "0", False),
        ("real", "{}/k", "0", False),
        ("complex", "(-1)^k/k^{}", "1/2", True),
    ],
)
def test_a_counterexample_needs_uniform_convergence_near_its_point(domain, term, point, is_continuous):
    series = claim(f"{domain} x show sum({term.format('x')}, k = 1..inf) = 99")
    lhs = f"sum({term.format(f'({point})')}, k = 1..inf)" if is_continuous else "0"
    step = {"rule": "counterexample", "point": {"x": point}, "lhs": lhs, "rhs": "99"}
    if point == "1" and not is_continuous:
        step["lhs"] = "~1.0707963268" if "sin" in term else "~1.6449340668"
    if is_continuous:
        assert check_counterexample(series, step).lhs.startswith("~")
    else:
        with pytest.raises(Rejected, match="not shown to be continuous"):
            check_counterexample(series, step)


@pytest.mark.parametrize(
    ("text", "inside", "edge"),
    [
        ("real x >= 1 show sum(1/k^(2 - x), k = 1..inf) = 0", "3/2", None),
        ("real x >= 1 show sum(1/k^x, k = 1..inf) = zeta(x)", None, "1"),
        ("complex x show sum(x^k, k = 0..inf) = 1/(1 - x)", "1 + sqrt(-1)", "-1"),
        ("real x show sum(x/k, k = 1..inf) = 0", "1", "0"),
        ("real x show sum(cos(k*x)/k, k = 1..inf) = 0", None, "0"),
        ("real x show hyper([x, 1], [2], 1) = 0", "3/2", "1"),
    ],
)
def test_divergence_counts_only_on_an_open_set(text, inside, edge):
    if inside:
        found = check_undefined(claim(text), {"rule": "undefined", "point": {"x": inside}})
        assert found.point == {"x": inside} and "diverges" in found.reason
    if edge:
        with pytest.raises(Rejected, match="all around the point"):
            check_undefined(claim(text), {"rule": "undefined", "point": {"x": edge}})
