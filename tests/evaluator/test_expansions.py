"""Each bound of the series code, at low orders and early starts, where a wrong remainder would show."""

import random
import re
from contextlib import suppress
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq

from certify._evaluator import CannotTell, NoValue, evaluate
from certify._evaluator.balls import TooWide
from certify._evaluator.balls.sums import power_sum, weights
from certify._evaluator.decide import enclose
from certify._evaluator.limits import budget
from certify._evaluator.series.expander import Expander
from certify._evaluator.series.expansions import Frame, Refine
from certify._evaluator.series.formulas import BOUNDS, REWRITTEN
from certify._evaluator.series.scales import Scale
from certify._language import parse_expression

from .oracle import interval, value

TERMS = """
    1/(k - 7); 1/(k^2 + I*k - 3); 1/(k + sqrt(k)); 1/(1 - (2/3)^k); 1/(k + (-1)^k); 1/(3 + (-1)^k)
    log(1 - 3/k); log(2 - k); log(I*k + 5); log(k!/k^k); exp(5/k); exp(-k^2/9 + 2*k); (1 + 2/k)^k
    sqrt(k^2 + 1) - k; (k + 1/3)^(1/2 + I); abs((-2)^k*(5 - k)); floor(k/2) - ceil(k/3); (-1)^(k*(k + 1)/2)
    gamma(k/2 + 1/3 + 2*I); gamma(1/3 - 2*k); 1/gamma(2 - k); gamma(sqrt(2)*k); (3*k)!/k!^3; factorial2(k)
    binomial(1/3, k); binomial(-3, k); binomial(3, k); binomial(-k, k); binomial(k, 3); binomial(k, 1/2)
    binomial(k, -k); poch(-2*k, k); poch(1/2, -k); poch(-k, 2*k); poch(k, -2); falling(2*k, k); catalan(k)
    harmonic(2*k + 1); harmonic(k, 3); harmonic(k, 1/2 + I); harmonic(k, -2); harmonic(3 - k); digamma(k + I)
    polygamma(2, k/3); zeta(5/2, k - 1/2); zeta(k + I); zeta(2*k); sin(k); cos(1/k); tan(1/k); tanh(k)
    atan(k); atan(1/k^2); asin(2/k); acos(1/k); atanh(1/k); asinh(k); 1/fibonacci(k); lucas(2*k)
    legendre(k, 3*I); chebyshev_t(k, 2*I); chebyshev_u(k, I/2); gegenbauer(k, -5/2, I); laguerre(k, 3, -4)
    hermite(k, 2*I); hermite(k, 0); hermite(3, k); jacobi(k, 5/2, 1, 3); bernoulli(k); bernoulli(k, 2*I)
    stirling1(k, 2); stirling2(k, 3); besselj(k, 3*I); besseli(k, 2); sum(j/(k + j), j = 1..3)
    qpoch(3, 1/2, k); qpoch(I, -2, k); qpoch(3, 1/2, -k); qpoch(k, 2, 3); qpoch(2^(-k), I/2, inf)
    qbinomial(2*k, k, 1/2); qbinomial(k, 2, 3); 1/harmonic(k); (-k)^(k - 1); sinh(2/k)
    sum((-1)^j/j, j = 1..k); sum(log(j)/j, j = 3..2*k); sum(sqrt(j), j = 0..k - 2); sum(1/j!, j = 0..k)
    sum(harmonic(k)/k^2, k = 1..k); product(1 - 1/(2*j), j = 1..k); product(j^2 + I, j = 1..k)
    legendre(k, 1/2); legendre(2*k, -9/10); chebyshev_t(k, 1/3); chebyshev_u(k, -1/2); zeta(k + 1/2, 2/3)
    legendre(k, -3/2); chebyshev_u(k, -2); chebyshev_t(k, 1 + I); bernoulli(2*k)
    polygamma(k, 3/2); polylog(k, -1); besselj(-k, 2); (1/2)^(2^k); exp(-k^3); hyper([-2, k], [1/2], 3)
    qhyper([4, 2^k], [3], 1/2, 1); qpoch(-5, I/2, 2*k); sum(1/(k + j), j = 1..k); sum(k/j^2, j = k..inf)
    sum((-1)^j/j, j = 2*k..inf); sum(log(j + k)/(j + k)^2, j = 1..inf); sum(sum(k/(i*j), i = 1..j), j = 1..k)
"""
# Of these only a bound is known.
INNER_SUMS = """
    sum(binomial(k, j)^3, j = 0..k); sum(1/(j*(k - j)), j = 1..k - 1); sum(j!*(k - j)!^2, j = 0..k)
    sum(binomial(k, 2*j)*3^j, j = 0..k); sum((j + k^2)*binomial(2*k, k + j), j = 0..k)
    sum(1/binomial(k, j), j = 0..k); sum(2^(j*k - j^2), j = 0..k); sum(qbinomial(k, j, 1/2), j = 0..k)
    sum(binomial(k - j, j), j = 0..floor(k/2)); sum(harmonic(j)*bernoulli(2*k - j), j = k..2*k)
    sum(binomial(k + j, j)/3^j, j = 0..inf); sum((1/2)^(j^2 + j*k + k^2), j = -inf..inf)
    hyper([-k, 1/3], [2], -2); hyper([k + 1/2], [3/2], 2); hyper([k, k + I], [2*k], 1/4)
    laguerre(k, 1/2 - k, 3); jacobi(k, k, 1, 2); besseli(2*k + 1/3, 5)
"""
TERMS, INNER_SUMS = (
    [term.strip() for line in text.strip().splitlines() for term in line.split(";")]
    for text in (TERMS, INNER_SUMS)
)


def check_expansion(text, order, coarse=False):
    """At the first start that will do, the expansion holds the term's values."""
    body, start, modulus = parse_expression(text), 8, 1
    while True:
        frame = Frame(start, order, order, 64, coarse)
        try:
            expansion = Expander(frame, "k", (modulus, modulus - 1), lambda x: evaluate(x, {})).of(body)
            break
        except (TooWide, Refine) as retry:
            start, modulus = (
                (start, modulus * retry.factor) if isinstance(retry, Refine) else (start + 8, modulus)
            )
            if start > 100 or modulus > 6:
                raise CannotTell from None
    for t in start, start + 1, 2 * start + 1:
        gap = enclose(evaluate(body, {"k": modulus * (t + 1) - 1}), 64 if "inf)" in text else 256)
        for scale, coefficients in expansion.blocks:
            for n, c in enumerate(coefficients):
                gap -= frame.ball(c) * scale.at(t, 64) / t**n
        assert not gap.excludes_zero(), (text, order, t)


@pytest.mark.parametrize("term", TERMS)
def test_an_expansion_holds_the_values_of_its_term(term):
    for order in 5 if "j =" in term else 3, 6:
        with budget():
            check_expansion(term, order)


@pytest.mark.parametrize(
    "term", [*(term for term in TERMS if re.search("gamma|!|poch|binom", term)), *INNER_SUMS]
)
def test_a_coarse_expansion_holds_the_values_of_its_term(term):
    with budget():
        check_expansion(term, 5 if "j =" in term else 3, coarse=True)


def test_every_formula_is_among_those_terms():
    assert not [name for name in {*BOUNDS, *REWRITTEN} - {"factorial"} if f"{name}(" not in "".join(TERMS)]


def test_random_combinations_of_those_terms(effort):
    generator, checked = random.Random(3), 0
    forms = ["({})*({})", "({})/({})", "({}) - ({})", "1/(({}) + ({}))", "log(({})^2 + 1/k) + ({})"]
    for _ in range(40 * effort):
        try:
            with budget(300_000):
                check_expansion(generator.choice(forms).format(*generator.sample(TERMS, 2)), 3)
            checked += 1
        except (CannotTell, NoValue):
            pass
    assert checked > 12 * effort


def test_random_inner_sums(effort):
    generator, checked = random.Random(5), 0
    forms = ["j", "k", "(k + j)", "(k - j)", "(2*k - j)", "(k + 2*j)", "(k - 2*j)"]
    factors = ["1/{}!", "gamma({} + 1/3)", "(-3/2)^{}", "(1/2)^({}^2)", "({} + 1/2)^(-2)", "binomial({}, j)"]
    factors += [
        "poch(1/2 - {}, j)",
        "1/poch({} + 1/3, j)",
        "harmonic({})",
        "({} + j^2)",
        "1/qpoch(2/3, 1/2, {})",
    ]
    for _ in range(6 * effort):
        body = "*".join(f"({x.format(generator.choice(forms))})" for x in generator.sample(factors, 3))
        ends = generator.choice([", j = 0..k", ", j = 2..k - 1", ", j = k..2*k", "/j!^3, j = 1..inf"])
        with suppress(CannotTell, NoValue), budget(600_000):
            check_expansion(f"sum({body}{ends})", 4)
            checked += 1
    assert checked > effort


def test_a_scale_stays_below_its_supremum_and_its_sum():
    generator, checked = random.Random(4), 0
    choices = (
        ["1", "1", "99/100"],
        ["0", "0", "-1/3", "1/9"],
        ["1", "-1", "9/10*I", "2"],
        ["-3/2", "-3 + I", "2"],
    )
    for _ in range(150):
        scale = Scale(*(value(generator.choice(texts)) for texts in choices), generator.randint(-1, 2))
        start = generator.choice([3, 10, 40])
        with budget():
            try:
                most, total = scale.supremum(start).bound(), scale.sum_from(start).bound()
            except TooWide:
                continue
            sizes = [scale.at(t, 64).bound() for t in range(start, start + 40)]
        assert max(sizes) <= most * Fraction(1000001, 1000000) and sum(sizes) <= total
        checked += 1
    assert checked > 30


@pytest.mark.parametrize("order", [2, 3, 6, 12])
@pytest.mark.parametrize(
    ("z", "s", "m", "x", "expected"),
    [
        (None, "-3/2", 0, "3", lambda: acb(1.5).zeta(3)),
        (None, "-2 + 5*I", 0, "4 - 9*I", lambda: acb(2, -5).zeta(acb(4, -9))),
        (None, "-2", 1, "3", lambda: -derivative(1, 2, 3)),
        (None, "-5/2", 2, "7", lambda: derivative(2, 2.5, 7)),
        ("-1", "-1/2", 0, "5", lambda: acb(-1).lerch_phi(0.5, 5)),
        ("(3 + 4*I)/5", "-1", 0, "4", lambda: (acb(3, 4) / 5).lerch_phi(1, 4)),
        ("7/8", "-1/2", 0, "20", lambda: acb(0.875).lerch_phi(0.5, 20)),
    ],
)
def test_the_formula_for_a_tail_holds_its_sum(z, s, m, x, expected, order):
    z, s, x = (text and enclose(value(text), 64) for text in (z, s, x))
    ball = power_sum(weights(z, order, 64), s, m, x)
    with ctx.workprec(200):
        assert acb(interval(ball.real), interval(ball.imaginary)).contains(expected())


def derivative(m, s, a):
    """Of Hurwitz's function in s, by differences, whose error is far below the width of any of our balls."""
    step = arb(fmpq(1, 2**50))
    if m == 0:
        return acb(s).zeta(a)
    return (derivative(m - 1, s + step, a) - derivative(m - 1, s - step, a)) / (2 * step)
