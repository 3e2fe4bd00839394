"""Forgeries against `continuation`, `cauchy` and `analytic`: centres, classes, shifts and names."""

import pytest

from certify._checker import Rejected
from certify._checker.rules.cauchy import Cauchy
from certify._checker.terms.statement import Room, Statement
from certify._language import load_text, to_text
from certify._language.syntax import Add, Call, Name, map_children, number

from ...soundness.brute_force import holds
from .test_power_rules import CAUCHY, check, claim_of, rays

NOTHING_LEFT = rays(["1"], count=0)
ANALYTIC = {"rule": "analytic", "variable": "c", "form": "c"}
BINOMIAL = [["-k - a", "k + 1"]]
AT_ONE = "real a < -2, 0 < z < 1; assume 1/4 < a + 3 < 1/2; show hyper([a], [], 1 - z) ="
"""The left side is z^-a, which is all singular part."""
CLOSED = "sum(poch(1/2 + m, n)/n!*(4*z*(1 - z))^n, n = 0..inf)"
"""It is abs(1 - 2 z)^(-1 - 2 m), but its coefficients at 0 are those of (1 - 2 z)^(-1 - 2 m)."""
XY = "complex y, z; assume abs(y) < 1/4, abs(z) < 1/4; show"

FORGERIES = {
    "a sequence where it does not exist": ("complex z; show bernoulli(-1)*z = z", NOTHING_LEFT, ">= 0"),
    "a polynomial where it does not exist": ("complex z; show bernoulli(-1, z) = 0", NOTHING_LEFT, ">= 0"),
    "an undefined argument at a negative degree": (
        "complex z; show laguerre(-1, 0, 1/(z - z)) = 0",
        NOTHING_LEFT,
        "divisor",
    ),
    "a sequence between the integers": (
        "complex z; show fibonacci(z) = fibonacci(z)",
        NOTHING_LEFT,
        "not shown to be an integer",
    ),
    "a singular part that is left out": (
        f"{AT_ONE} 0",
        rays(["a", "1"], BINOMIAL, 3, counts=[1]),
        "do not cancel",
    ),
    "a singular part that is not compared": (
        f"{AT_ONE} 0",
        rays(["a", "1"], BINOMIAL, count=0, counts=[-3]),
        "may be zero|is 0",
    ),
    "the second term of a singular part": (
        f"{AT_ONE} z^(-a)",
        rays(["a", "1"], BINOMIAL, counts=[2]),
        "only the first term",
    ),
    "a logarithm at the singular point": (
        "real 0 < z < 1; show hyper([1, 1], [2], 1 - z) = 0",
        rays(["1"], [["-k - 1", "k + 2"]]),
        "may have a logarithm",
    ),
    "a value at the singular point that does not exist": (
        "real 0 < z < 1; show hyper([1/2], [], 1 - z) = 0",
        rays(["1", "2"], [["-2*k - 1", "2*k + 2"]], counts=[0]),
        "not shown to converge",
    ),
    "a centre outside the disc": (
        "real 3/2 < z < 5/2; show hyper([1/2], [], z - 2) = 0",
        rays(["1"], [["-2*k - 1", "2*k + 2"]]),
        "outside its disc|branch cut",
    ),
    "a centre for a variable that is not there": (
        "complex z; show z = 0",
        rays(["-1", "1"], centre=["0", "1"]),
        "a rational number for each",
    ),
    "a centre that moves": (
        "complex z; show z = 0",
        rays(["1"], centre=["-z"]),
        "a rational number for each",
    ),
    "a class without a count": (
        "real z > 0; show z^(1/3) = z^(1/3) + z^(2/3) - z^(1/5)",
        rays(["2", "-13", "15"], count=0),
        "each needs a count",
    ),
    "a class whose count is too low": (
        "real z > 0; show z^(2/3) = z^(1/5)",
        rays(["2", "-13", "15"], count=1, counts=[0]),
        "may be zero",
    ),
    "classes that may be one": (
        "integer n >= 0; complex z; show z^n = z",
        rays(["n", "-n - 1", "1"], count=0, counts=[0]),
        "may differ by an integer",
    ),
    "a series in a finite sum, on another component": (
        f"real 3/4 < z < 1; show sum(binomial(0, m)*{CLOSED}, m = 0..0) = 1/(1 - 2*z)",
        CAUCHY,
        "not shown to converge absolutely",
    ),
    "a series that runs downwards": (
        "complex z; show sum(z^n/(-n)!, n = -inf..0) = exp(1/z)",
        CAUCHY,
        "not shown to be a power series",
    ),
    "a binomial series that need not end": (
        f"{XY} (y + z)^(-1) = 0",
        CAUCHY | {"variables": ["y", "z"]},
        "not shown to be a power series",
    ),
    "a shift where the terms are not 0": (
        "complex z; show sum(sum(z^(2*m)*z^(-n)/(m - n + 1)!/n!, n = 0..inf), m = 0..inf) = 0",
        CAUCHY,
        "must raise the degree",
    ),
    "two shifts of one index": (
        f"{XY} sum((y + z)^n*(y + 2*z)^n/n!, n = 0..inf) = 0",
        CAUCHY | {"variables": ["y", "z"]},
        "exponent of two sums",
    ),
    "an index that changes a base but no degree": (
        "real 0 < z < 1; show sum((1 - z)^n/n!, n = 0..inf) = 0",
        CAUCHY,
        "must raise the degree",
    ),
    "a variable that hides a function of an assumption": (
        "real abs, y, z; assume Abs[y] > 1, abs = 1; show abs*sqrt(y^2)*z = y*z",
        CAUCHY,
        "hides a function",
    ),
    "a Fourier integral in disguise": (
        "real c; show integral(exp(x)^(I*c)/(1 + x^2), x = -inf..inf) = pi*exp(-c)",
        ANALYTIC,
        "meromorphic",
    ),
    "a Fourier series in disguise": (
        "real c, 0 < q < 1; show sum((q^n)^(I*c)/n^2, n = 1..inf) = 0",
        ANALYTIC,
        "meromorphic",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(name):
    text, step, reason = FORGERIES[name]
    with pytest.raises(Rejected, match=reason):
        check(text, step)


def test_a_polynomial_of_negative_degree_is_written_out():
    check("complex z; show laguerre(-1, 0, z) + legendre(-2, z) = z", NOTHING_LEFT)


def comparisons(text, *scaled, exponentials=()):
    statement = Statement.of(claim_of(text), "j", "t", Room(("k",), exponentials))
    return list(Cauchy(tuple(statement.symbols.positions[z] for z in scaled)).comparisons(statement))


@pytest.mark.parametrize("name", ["ａ", "𝑎", "ⅈ"])  # noqa: RUF001
def test_an_exponential_cannot_pass_for_something_else(name):
    with pytest.raises(Rejected):
        comparisons("complex a, z; show (exp(a)*z)^2 = (a*z)^2", "z", exponentials=((name, "a"),))


def with_gammas(expr):
    """The brute force reads no `!`."""
    expr = map_children(expr, with_gammas)
    is_factorial = isinstance(expr, Call) and expr.function == "factorial"
    return Call("gamma", (Add((*expr.arguments, number(1))),)) if is_factorial else expr


@pytest.mark.parametrize(
    ("sides", "scaled"),
    [
        ("sum((y + z)^n/n!, n = 0..inf) = exp(y)*exp({}*z)", "yz"),
        ("sum(sum(z^(2*m)*z^(-n)/(m - n)!/n!, n = 0..inf), m = 0..inf) = exp(z^2 + {}*z)", "z"),
    ],
)
def test_shifted_coefficients_agree_just_if_the_sides_do(sides, scaled):
    def agree(c):
        text = f"complex y, z; show {sides.format(c)} + 0*y"
        found = [each.claim(claim_of(text)) for each in comparisons(text, *scaled)]
        return all(
            holds(
                " = ".join(to_text(with_gammas(side)) for side in (each.lhs, each.rhs)),
                {v.name: n for v in each.variables} | {"y": 2, "z": 3},
            )
            for each in found
            for n in range(3)
        )

    assert agree(1) and not agree(2)


@pytest.mark.parametrize(("fenced", "function"), [("|y|", "abs"), ("⌈y⌉", "ceil")])
def test_no_variable_hides_the_function_of_a_fence(fenced, function):
    (claim,) = load_text(f"theorem t integer {function}, y show {fenced} = {function}*y").claims
    assert claim.lhs == Call(function, (Name("y"),))
