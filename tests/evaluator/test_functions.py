"""The elementary and special functions, sequences and polynomials."""

import random
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq, fmpz

from certify._checker import Rejected
from certify._evaluator import CannotTell, NoValue, check_counterexample
from certify._evaluator.calls import COMPUTED, DEFINED
from certify._evaluator.decide import is_zero
from certify._evaluator.exact import minus
from certify._evaluator.limits import budget
from certify._evaluator.printing import exact_text, read
from certify._language import load_text, to_text
from certify._language.builtin_names import NAMED_CONSTANTS, SIGNATURES

from .oracle import agrees, value

FUNCTIONS = {
    **{
        f"{name}({{0}})": lambda x, _, name=name: getattr(x, name)()
        for name in [
            "exp",
            "log",
            "sin",
            "cos",
            "tan",
            "cot",
            "asin",
            "acos",
            "atan",
            "sinh",
            "cosh",
            "tanh",
            "asinh",
            "atanh",
            "erf",
            "zeta",
            "digamma",
        ]
    },
    "abs({0}^{1} + 1)": lambda x, y: acb(abs(x**y + 1)),
    "re(gamma({0})*sqrt({1}))": lambda x, y: acb((x.gamma() * y.sqrt()).real),
    "zeta({0}, {1})": lambda x, y: x.zeta(y),
    "polygamma(2, {0})": lambda x, _: x.polygamma(2),
    "polylog({1}, {0}/5)": lambda x, y: (x / 5).polylog(y),
    "polylog(3, {0})": lambda x, _: x.polylog(3),
    "polylog(-2, {0})": lambda x, _: x.polylog(-2),
    "polylog({0}, (3 + 4*I)/5)": lambda x, _: (acb(3, 4) / 5).polylog(x),
    "besselj({0}, {1})": lambda x, y: y.bessel_j(x),
    "besseli({0}, {1})": lambda x, y: y.bessel_i(x),
    "besselj(-3, {0})": lambda x, _: x.bessel_j(-3),
    "bernoulli(7, {0})": lambda x, _: x.bernoulli_poly(7),
    "laguerre(5, {0}, {1})": lambda x, y: y.laguerre_l(5, x),
    "jacobi(4, {0}, 1/2, {1})": lambda x, y: y.jacobi_p(4, x, 0.5),
    "gegenbauer(5, {0}, {1})": lambda x, y: y.gegenbauer_c(5, x),
    "legendre(6, {0})": lambda x, _: x.legendre_p(6),
    "chebyshev_t(6, {0})": lambda x, _: x.chebyshev_t(6),
    "chebyshev_u(5, {0})": lambda x, _: x.chebyshev_u(5),
    "hermite(5, {0})": lambda x, _: x.hermite_h(5),
    "euler_gamma + {0}*catalan_constant": lambda x, _: arb.const_euler() + x * arb.const_catalan(),
}


def number(generator):
    re, im = generator.randint(-20, 20), generator.choice([0, generator.randint(-20, 20)])
    re = generator.choice([re, re, re, 0]) if im else re or 1
    return f"(({re} + ({im})*I)/7)", acb(re, im) / 7


def test_every_function_of_the_language_has_a_rule():
    with_own_syntax = {"sum", "product", "integral", "diff", "hyper", "qhyper"}
    assert {*COMPUTED, *DEFINED} == {*SIGNATURES, *NAMED_CONSTANTS.values()} - with_own_syntax


@pytest.mark.parametrize("form", FUNCTIONS)
def test_a_function_agrees_with_arb_also_after_printing(form, effort):
    generator, compared = random.Random(form), 0
    with ctx.workprec(600):
        for trial in range(12 * effort):
            (first, x), (second, y) = number(generator), number(generator)
            text, expected = form.format(first, second), FUNCTIONS[form](x, y)
            try:
                with budget():
                    printed = exact_text(value(text))
            except (CannotTell, NoValue):
                continue
            if expected.is_finite():
                compared += 1
                assert agrees(printed or text, expected, 64, 30), text
                assert trial % 4 or agrees(text, expected, 256, 150), text
    assert compared > 5 * effort


def test_sequences_agree_with_flint():
    for n in range(12):
        assert value(f"fibonacci({7 * n})") == fmpz.fib_ui(7 * n)
        assert fmpq(*value(f"bernoulli({3 * n})").as_integer_ratio()) == fmpq.bernoulli(3 * n)
        assert [value(f"stirling1({n}, {k})") for k in range(9)] == [fmpz.stirling_s1(n, k) for k in range(9)]
        assert [value(f"stirling2({n}, {k})") for k in range(9)] == [fmpz.stirling_s2(n, k) for k in range(9)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("fibonacci(-6) + 100*fibonacci(-5)", 492),
        ("lucas(-3) + 100*lucas(0)", 196),
        ("catalan(4) + catalan(1/2)*pi", "50/3"),
        ("stirling1(3, -1) + stirling2(3, 4) + stirling2(0, 0)", 1),
        ("factorial2(7) + factorial2(6) + factorial2(0) + factorial2(-1)", 155),
        ("factorial2(-3) + factorial2(-5)", "-2/3"),
        ("falling(5, 2) + falling(1, -2)", "121/6"),
        ("delta(2, 2) + 2*delta(2, 3) + ceil(-7/2)", -2),
        ("laguerre(-1, 2, 3) + jacobi(-2, 1, 1, 3) + gegenbauer(-1, 2, 3) + hermite(-1, 3)", 0),
        ("chebyshev_t(-2, 3) + 100*legendre(-3, 3)", 1317),
        ("chebyshev_u(-1, 3) + chebyshev_u(-4, 3)", -35),
        ("laguerre(2, -2, 4) + jacobi(1, -1, -1, 3) + gegenbauer(2, 0, 3)", 8),
        ("zeta(-2) + zeta(0) + zeta(4)/pi^4", "-22/45"),
        ("digamma(3) + euler_gamma", "3/2"),
        ("besselj(0, 0) + besseli(-2, 0) + erf(0) + polylog(2, 0)", 1),
        ("exp(I*pi) + exp(2*log(3)) + log(exp(2))", 10),
        ("(atan(1) + asin(-1) + acos(1/2))/pi", "1/12"),
        ("abs(3 + 4*I) + re(3 + 4*I) + abs(-2)", 10),
        ("sum(stirling2(4, k)*fibonacci(k)*cos(pi*k), k = -inf..inf)", -3),
        ("sum(delta(k, 50) + hermite(1 - k, 3), k = 0..inf)", 8),
    ],
)
def test_values_follow_the_conventions(text, expected):
    assert value(text) == Fraction(expected)


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("sum(cos(2*k*pi/15), k = 0..14)", "0"),
        ("product(2*sin(k*pi/9), k = 1..8)", "9"),
        ("sum(cot(k*pi/7)^2, k = 1..6)", "10"),
        ("4*cos(pi/5)", "1 + sqrt(5)"),
        ("sin(2)^2 + cos(2)^2", "cosh(1)^2 - sinh(1)^2"),
        ("log(6) + log(-1)", "log(-2) + log(3)"),
        ("abs(exp(3*I))", "1"),
    ],
)
def test_equal_values_are_seen_to_be_equal(text, other):
    with budget():
        assert is_zero(minus(value(text), read(other)))
        assert not is_zero(minus(value(f"{text} + 1/10^40"), read(other)))


@pytest.mark.parametrize(
    "call",
    [
        "log(0)",
        "tan(3*pi/2)",
        "cot(pi)",
        "tanh(pi*I/2)",
        "atanh(1)",
        "atan(I)",
        "zeta(1)",
        "zeta(2, -3)",
        "digamma(0)",
        "polygamma(1, -2)",
        "polylog(1, 1)",
        "polylog(-1, 1)",
        "besselj(-1/2, 0)",
        "catalan(-1)",
        "stirling1(-1, 0)",
        "stirling2(-1, -1)",
        "bernoulli(-1)",
        "bernoulli(-2, 1)",
        "factorial2(-2)",
        "falling(-1, -1)",
    ],
)
def test_a_function_without_a_value_has_none_as_a_divisor(call):
    with pytest.raises(NoValue) as caught:
        value(f"1/{call}")
    assert to_text(caught.value.subexpression).startswith(call.partition("(")[0])


@pytest.mark.parametrize(
    "text",
    [
        "asin(2)",
        "atanh(-2)",
        "atan(2*I)",
        "asinh(2*I)",
        "polylog(2, 3)",
        "polylog(1/2, -3)",
        "fibonacci(1/2)",
        "catalan(-1/2)",
        "hermite(1/2, 1)",
        "legendre(1/2, 1/2)",
        "delta(1/2, 1/2)",
        "factorial2(1/2)",
        "polygamma(-1, 2)",
        "integral(x, x = 0..I)",
    ],
)
def test_a_value_that_no_convention_fixes_is_in_doubt(text):
    with pytest.raises(CannotTell):
        value(text)


@pytest.mark.parametrize(
    ("side", "point", "real_is_continuous"),
    [
        ("log(x)", "-1", True),
        ("zeta(1/2, x)", "-1/2", True),
        ("besselj(1/2, x)", "-1", True),
        ("polylog(1/2, -exp(I*x))", "0", True),
        ("asin(x)", "1", False),
        ("delta(x, 0)", "0", False),
        ("hermite(x, 2)", "1", False),
    ],
)
def test_a_counterexample_on_a_cut_or_a_jump_is_rejected(side, point, real_is_continuous):
    def is_accepted(domain):
        [claim] = load_text(f"{domain} x theorem t show {side} = 99").claims
        lhs = side.replace("(x", f"({point}").replace("x)", f"{point})")
        try:
            check_counterexample(
                claim, {"rule": "counterexample", "point": {"x": point}, "lhs": lhs, "rhs": "99"}
            )
        except Rejected as rejection:
            assert "continuous" in str(rejection)
            return False
        return True

    assert (is_accepted("real"), is_accepted("complex")) == (real_is_continuous, False)
