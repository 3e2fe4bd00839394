"""Of several proofs, the strategy takes a short one."""

import json
import re
from pathlib import Path

import pytest

from certify._checker import Theorem
from certify._engine.derive import derive
from certify._language import load_file, load_text
from certify._verdict import check


def proof_text(source):
    (claim,) = load_text(f"theorem t {source}").claims
    text = json.dumps(derive(claim).certificate)
    assert isinstance(check(claim, json.loads(text)), Theorem)
    return text


@pytest.mark.parametrize(
    ("declarations", "summand", "residues"),
    [
        ("integer n >= 0", "binomial(7*k - n, 3*n)", {("n", "2")}),
        ("integer n >= 1, m", "binomial(n + m - 3*k - 1, m - 3*k)", {("m", "3")}),
    ],
)
def test_a_sum_is_cut_where_the_fewest_residues_are_needed(declarations, summand, residues):
    text = proof_text(f"{declarations} show sum(2*{summand}, k = 0..n) = 2*sum({summand}, k = 0..n)")
    assert set(re.findall(r'"residues", "variable": "(\w)", "modulus": (\d)', text)) == residues


def test_a_long_certificate_is_reduced_by_the_equations():
    g = "(x*(c^2 + s^2)^9 + (y + {0})*(c^2 + s^2 + z)^6)*binomial(n, {0})"
    text = proof_text(
        "integer n >= 0 complex c, s, x, y, z assume c^2 + s^2 = 1 "
        f"show sum({g.format('k + 1')} - (c^2 + s^2)*{g.format('k')}, k = 0..n) = -x - y*(1 + z)^6"
    )
    assert '"using"' in text and len(text) < 2_000


def test_the_stretches_of_a_recurrence_telescope_together():
    side = "sum(binomial(n + 1, k)*3^({0}), k = 0..n + 1) - 4*sum(binomial(n, k)*3^({1}), k = 0..n)"
    text = proof_text(
        f"integer n >= 0 show {side.format('k', 'k')} = 2*({side.format('n + 1 - k', 'n - k')})"
    )
    assert text.count('"telescope"') == 1


def test_a_recurrence_of_the_coulomb_paper_has_a_short_certificate():
    claims = load_file(Path(__file__).parents[2] / "cases" / "coulomb" / "paper.id").claims
    (claim,) = (each for each in claims if each.name == "a_upward")
    assert len(json.dumps(derive(claim).certificate)) < 2_000
