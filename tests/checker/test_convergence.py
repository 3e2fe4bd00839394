"""Which series and products have a value, and the judgment of growth behind that."""

from fractions import Fraction

import pytest

from certify._checker.rules.fields import Algebra
from certify._checker.terms.definitions import DEFINITIONS
from certify._checker.terms.growth import growth, limit_without_harmonics

from ..soundness.brute_force import MP, close, inexact, value
from .certificates import CANCEL, DIRECTLY, accepted, rejected, statement_of, step, stopped_only_by
from .sealed import SEAL
from .values import of_form, of_polynomial, of_rational

ROOM = {"integers": ["p"]}
POINT = {"a": MP.mpc(0.3, 0.7), "z": MP.mpc(-0.4, 0.2)}
LARGE = 10**8


def with_form(form):
    statement = statement_of("integer n >= 0 complex a, z show n + a = z")
    symbols = statement.symbols
    return statement.domain, Algebra(symbols, (), ()).form(form), symbols.positions["n"]


@pytest.mark.parametrize(
    "form",
    [
        {"times": "(a*n^2 + 1)/(n + z)^3"},
        {"gammas": [["2*n + a", 1], ["n + 1", -2]], "powers": [["z", "3*n + a"]]},
        {"gammas": [["a - n", 1], ["n + z", 1]]},
        {"gammas": [["a - 3*n", 1], ["z + n", 3]], "powers": [["z", "-n"]]},
        {"gammas": [["a - 2*n", 1], ["n + 1", 1]]},
        {"gammas": [["3*n + 1", 2]], "times": "n"},
    ],
)
def test_the_growth_gives_the_ratio_of_consecutive_values(form):
    domain, form, n = with_form(form)
    size = growth(domain, form, n)
    ratio = inexact(
        of_form(form, POINT | {"n": MP.mpf(LARGE + 1)}) / of_form(form, POINT | {"n": MP.mpf(LARGE)})
    )
    excess = ratio / inexact(of_rational(size.rate, POINT)) / MP.mpf(LARGE) ** size.factorials - 1
    assert abs(excess) < 1e-6
    if not size.factorials:
        assert abs(excess * LARGE - inexact(of_polynomial(domain.symbols, size.degree, POINT))) < 1e-6


@pytest.mark.parametrize(
    "form",
    [
        {"times": "(a*n^2 + 1)/(3*n + z)^2"},
        {"gammas": [["n + a", 1], ["n + z", 1], ["n + 1", -1], ["n + a + z - 1", -1], ["a", 1]]},
        {"gammas": [["2*n + a", 1], ["n + a", -1], ["n + 1/2", -1]], "powers": [["1/4", "n + z"]]},
        {"gammas": [["3*n + 1", 1], ["n + 1", -3]], "powers": [["3", "-3*n"]], "times": "n"},
    ],
)
def test_stirlings_formula_gives_the_limit(form):
    domain, form, n = with_form(form)
    size = growth(domain, form, n)
    assert size.is_level and not size.degree
    limit = inexact(of_form(limit_without_harmonics(domain, form, n), POINT))
    assert abs(of_form(form, POINT | {"n": MP.mpf(LARGE)}) / limit - 1) < 1e-6


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("polylog", (3, Fraction(1, 10)), MP.polylog),
        ("erf", (Fraction(-2, 3),), MP.erf),
        ("besselj", (Fraction(1, 3), Fraction(-3, 2)), MP.besselj),
        ("besselj", (-3, Fraction(3, 2)), MP.besselj),
        ("besseli", (Fraction(-1, 3), Fraction(3, 2)), MP.besseli),
        ("catalan_constant", (), lambda: +MP.catalan),
    ],
)
def test_a_function_is_its_series(name, arguments, expected):
    definition = DEFINITIONS[name, len(arguments)]
    point = dict(zip(definition.parameters, arguments, strict=True))
    assert close(
        value(definition.cases["0"].replace("j!", "factorial(j)"), point), expected(*map(inexact, arguments))
    )


def has_a_value(declarations, expr):
    return f"{declarations} show 0*{expr} = 0"


@pytest.mark.parametrize(
    ("declarations", "convergent", "divergent"),
    [
        ("", "sum(1/j^2, j = 1..inf)", "sum(1/j, j = 1..inf)"),
        ("", "sum((-1)^j/j, j = 1..inf)", "sum((-1)^j, j = 1..inf)"),
        ("", "sum(I^j*harmonic(j)/j, j = 1..inf)", "sum(I^(4*j)/j, j = 1..inf)"),
        ("", "sum(2^j, j = -inf..0)", "sum(2^j, j = 0..inf)"),
        ("", "sum(1/(j^2 + 1), j = -inf..inf)", "sum(j/(j^2 + 1), j = -inf..inf)"),
        ("", "sum((sqrt(2) - 1)^j, j = 0..inf)", "sum((1 - sqrt(5))^j, j = 0..inf)"),
        ("", "sum(binomial(2*j, j)/4^j/(j + 1), j = 0..inf)", "sum(binomial(2*j, j)/4^j, j = 0..inf)"),
        ("", "sum(gamma(1/2 - j), j = 0..inf)", "sum(1/gamma(1/2 - j), j = 0..inf)"),
        ("", "product(1 - 1/j^2, j = 1..inf)", "product(1 + 1/j, j = 1..inf)"),
        ("", "polylog(1, -1)", "polylog(1, 1)"),
        ("complex z", "hyper([1], [2], z)", "hyper([1, 1], [], z)"),
        ("complex z assume abs(z) < 1", "sum((-z^2)^j, j = 0..inf)", "sum((2*z)^j, j = 0..inf)"),
        ("complex z assume abs(z) > 2", "sum((2/z)^j, j = 0..inf)", "sum((3/z)^j, j = 0..inf)"),
        ("complex z assume abs(z) <= 1", "sum(z^j, j = 0..inf)", "sum(z^(-j), j = 0..inf)"),
        ("real 0 < x < 2", "sum((1 - x)^j, j = 0..inf)", "sum(x^j, j = 0..inf)"),
        ("complex a assume re(a) > 0", "hyper([-a], [], 1)", "hyper([1/2 - a], [], 1)"),
        ("integer n >= 1", "sum((n + 1)^(-j), j = 0..inf)", "sum(n^(-j), j = 0..inf)"),
    ],
)
def test_convergence_is_shown_up_to_its_edge(declarations, convergent, divergent):
    accepted(has_a_value(declarations, convergent), [SEAL, CANCEL], **ROOM)
    claim = has_a_value(declarations, divergent)
    stopped_only_by(claim, [SEAL, CANCEL], "step 1 (regularize)", "not shown to converge", ROOM)


@pytest.mark.parametrize(
    ("declarations", "expr", "reason"),
    [
        ("integer n >= 0", "sum(1/(n*j^2 + 1), j = 0..inf)", "n may be zero"),
        ("integer n", "sum(1/(j + n)^2, j = 1..inf)", "may be zero"),
        ("", "hyper([1], [-3], 1/2)", "pole"),
        ("", "1/product(1 - 1/j^2, j = 1..inf)", "may be zero"),
        ("", "sum(sum(1/m, m = 1..j)*2^j, j = 1..inf)", "not shown to converge"),
        ("", "log(0)", "is 0"),
        ("", "atanh(-1)", "is 0"),
        ("", "atan(I)", "is 0"),
        ("real x assume abs(x) <= 1, x >= 1", "sum(x^j, j = 0..inf)", "converge"),
        ("complex z != 0 assume abs(z) <= 1, abs(z) >= 1", "sum(z^j, j = 0..inf)", "converge"),
        ("complex a assume re(a) >= 0, re(a) <= 0", "sum(gamma(j + 9*I)/j!, j = 1..inf)", "converge"),
        # The last assumption holds only on the circle.
        ("complex z != 0 assume abs(z) <= 1, 0^(1 - abs(z)) != 0", "sum(z^j, j = 0..inf)", "converge"),
    ],
)
def test_what_has_no_value_is_refused(declarations, expr, reason):
    rejected(has_a_value(declarations, expr), [SEAL, CANCEL], "step 1 (regularize)", reason, **ROOM)


def test_far_out_is_not_beyond_the_index_of_an_inner_sum():
    """Each factor is 2, though the inner summand is 0 for m > j."""
    claim = has_a_value("", "product(1 + sum(delta(j, m), j = 0..m), m = 1..inf)")
    stopped_only_by(claim, DIRECTLY, "step 1 (regularize)", "infinite product", ROOM)


@pytest.mark.parametrize("expr", ["sum(x^j/j!, j = 0..inf)", "log(x + 2)", "asin(x)"])
def test_a_generalized_variable_stays_out(expr):
    proof = [step("regularize", seal=True, generalize=["x"]), CANCEL]
    rejected(has_a_value("real x > 0", expr), proof, "step 1 (regularize)", "generalized variable", **ROOM)
