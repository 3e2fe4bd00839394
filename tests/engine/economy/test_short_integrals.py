"""The search for an integral's proof takes the short way."""

import json

import pytest

from certify._checker import Theorem, statement_digest
from certify._engine.derive import attempt
from certify._language import load_text
from certify._verdict import check


def steps_of(source):
    (claim,) = load_text(f"theorem t {source}").claims
    text = json.dumps({"statement": statement_digest(claim)} | attempt(claim, None))
    assert isinstance(check(claim, json.loads(text)), Theorem)
    steps = json.loads(text)["proof"]
    for step in steps:
        steps += [each for branch in step.get("branches", ()) for each in branch]
    return steps


@pytest.mark.parametrize(
    "claim",
    [
        "integral(x/(x^4 - 2), x = 0..1) = log((sqrt(2) - 1)/(sqrt(2) + 1))/(4*sqrt(2))",
        "integral((x^4 - 3*x^2 + 6)/(x^6 - 5*x^4 + 5*x^2 + 4), x = -inf..inf) = 3*pi",
        "integral(1/(x^4 - x^2 + 1)^2, x = 0..inf) = pi/2",
        "integral(1/(x^4 + 6*x^2 + 1), x = 0..inf) = pi/(4*sqrt(2))",
        "integral(1/(x^4 + 2*x^2 + 2), x = 0..inf) = pi/(2*sqrt(2)*sqrt(2 + 2*sqrt(2)))",
        "integral(1/(x^4 - 2), x = 2..inf) = (pi/2 - atan(2/sqrt(sqrt(2))))/(-2*sqrt(sqrt(2))^3)"
        " + log((2 + sqrt(sqrt(2)))/(2 - sqrt(sqrt(2))))/(4*sqrt(sqrt(2))^3)",
    ],
    ids=["real", "imaginary", "double pole", "two imaginary", "nested complex", "nested of both kinds"],
)
def test_residues_with_square_roots_give_an_antiderivative(claim):
    rules = {step["rule"] for step in steps_of(f"show {claim}")}
    assert "antiderivative" in rules and not rules & {"euler", "residue", "change_variable"}


def test_two_polynomials_get_a_recurrence_in_both_degrees():
    steps = steps_of(
        "integer n >= 0, m >= 0 "
        "show integral(x^(1/2)*exp(-x)*laguerre(n, 0, 2*x)*laguerre(m, 0, 3*x), x = 0..inf)"
        " = gamma(3/2)*sum(sum(binomial(n, i)*binomial(m, j)"
        "*poch(3/2, i + j)*(-2)^i*(-3)^j/(i!*j!), j = 0..m), i = 0..n)"
    )
    assert max(len(step["recurrence"]) for step in steps if step["rule"] == "induct") == 3


def test_an_antiderivative_is_shortened_by_the_equations():
    steps = steps_of(
        "real c, s, p assume c^2 + s^2 = 1 "
        "show integral(((c^2 + s^2 + p)^9 + x)*x, x = 0..1) = (1 + p)^9/2 + 1/3"
    )
    assert len(json.dumps(steps)) < 1_000
