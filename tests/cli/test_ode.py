"""`certify ode` and `certify.ode`."""

import subprocess
import sys

import pytest
import sympy

import certify
from certify._engine.discover import NoAnswer, Setting
from certify._engine.discover.differential import find_differential_equation
from certify._language import InputError, Scope, parse_expression


def equation(text, name, max_order=6):
    found = find_differential_equation(Setting.of(Scope()), parse_expression(text, Scope()), name, max_order)
    return " ".join(found.text.partition("show ")[2].split()).replace(f"S({name})", "S")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("besselj(v, x)", "x^2*diff(S, x, 2) + x*diff(S, x) - (v - x)*(v + x)*S = 0"),
        ("exp(-x^2/2)*hermite(n, x)", "diff(S, x, 2) - (x^2 - 2*n - 1)*S = 0"),
        ("exp(a*x)*sin(b*x)", "diff(S, x, 2) - 2*a*diff(S, x) + (a^2 + b^2)*S = 0"),
        ("asin(x)^2", "(x - 1)*(x + 1)*diff(S, x, 3) + 3*x*diff(S, x, 2) + diff(S, x) = 0"),
        ("hyper([-n], [c], x)", "x*diff(S, x, 2) + (c - x)*diff(S, x) + n*S = 0"),
        ("sum(x^k/k!, k = 0..n)", "diff(S, x) - S = -x^n/n!"),
        ("integral(exp(-t^2)*cos(x*t), t = 0..inf)", "2*diff(S, x) + x*S = 0"),
        ("integral(exp(-t^2), t = 0..x)", "diff(S, x) = exp(-x^2)"),
    ],
)
def test_the_equation(text, expected):
    assert equation(text, "x") == expected


def test_gamma_has_none():
    with pytest.raises(NoAnswer, match="none of order up to 2"):
        equation("gamma(x)", "x", 2)


@pytest.mark.parametrize(("name", "message"), [("n", "is an integer"), ("y", "does not depend")])
def test_the_variable_must_be_continuous_and_present(name, message):
    with pytest.raises(InputError, match=message):
        equation("sum(x^k, k = 0..n)", name)


def test_the_command_prints_a_file_that_is_proved():
    command = [sys.executable, "-m", "certify", "ode", "hyper([a, b], [c], z)", "z"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "assume abs(z) < 1" in text and "diff(S(z), z, 2)" in text
    assert [each.verdict for each in certify.check_text(text)] == ["proved"]


def test_the_function_gives_the_coefficients_by_order():
    n, x = sympy.Symbol("n", integer=True, nonnegative=True), sympy.Symbol("x")
    found = certify.ode(sympy.legendre(n, x), x)
    assert [sympy.expand(c) for c in found.coefficients] == [-(n**2) - n, 2 * x, x**2 - 1]
    assert found.rhs == 0 and sympy.expand(found.lhs.subs(n, 3).doit()) == 0
