"""The search on series, integrals and derivatives. `--long` takes every case, and otherwise one in five."""

from dataclasses import replace
from pathlib import Path

import pytest

from certify._engine.witness import find_witness
from certify._evaluator import check_counterexample, check_undefined
from certify._language import load_text, parse_expression
from certify._language.syntax import Add, Mul


def each(name):
    """The files are not named .id, or the plugin would try to prove them."""
    claims = load_text(Path(__file__).with_name(name).read_text("utf-8")).claims
    return pytest.mark.parametrize("claim", claims, ids=lambda claim: claim.name, indirect=True)


@pytest.fixture
def claim(request, effort):
    if effort == 1 and request.param_index % 5:
        pytest.skip("only with --long")
    return request.param


@each("false.txt")
def test_a_false_claim_is_refuted(claim):
    found = check_counterexample(claim, find_witness(claim, effort="thorough"))
    assert found.lhs != found.rhs


@each("undefined.txt")
def test_divergence_is_found(claim):
    assert "diverges" in check_undefined(claim, find_witness(claim, effort="thorough")).reason


@each("series.txt")
def test_a_true_series_is_refuted_only_once_it_is_changed(claim, effort):
    assert find_witness(claim, effort="thorough" if effort > 1 else "quick") is None
    rhs = Add((Mul((claim.rhs, parse_expression("1001/1000"))), parse_expression("1/1000")))
    assert find_witness(replace(claim, rhs=rhs), effort="thorough")["rule"] == "counterexample"


def test_equations_of_one_shape_get_different_solutions():
    text = "theorem t real a > 0, b > 0, c > 0, d > 0 assume a^2 + b^2 = 1, c^2 + d^2 = 1 show a*b = c*d"
    assert find_witness(load_text(text).claims[0])["rule"] == "counterexample"
