"""A double sum gets a recurrence of the lowest order, with few initial values."""

import json

from certify._checker import Theorem
from certify._engine.derive import derive
from certify._language import load_text
from certify._verdict import check


def steps_of(source):
    (claim,) = load_text(f"theorem t {source}").claims
    text, steps = json.dumps(derive(claim).certificate), []
    assert isinstance(check(claim, json.loads(text)), Theorem)
    json.loads(text, object_hook=lambda fields: steps.append(fields) or fields)
    return [step for step in steps if "rule" in step]


def inductions(source):
    """The variable and the order of each."""
    steps = (step for step in steps_of(source) if step["rule"] == "induct")
    return [(step["variable"], len(step["recurrence"]) - 1) for step in steps]


def test_poles_at_the_ends_do_not_raise_the_order():
    summand = "binomial(n, i)*binomial(n, j)*binomial(n + i, i)*binomial(n + j, j)*binomial(2*n - i - j, n)"
    assert inductions(
        f"integer n >= 0 show sum(sum((-1)^(n + i + j)*{summand}, j = 0..n), i = 0..n)"
        " = sum(binomial(n, k)^4, k = 0..n)"
    ) == [("n", 2)]


def test_a_recurrence_that_breaks_down_across_the_region_is_passed_over():
    summand = "binomial(i + j, i)*binomial(r, i)*binomial(n, j)*binomial(s + n - i - j, m - i)"
    assert inductions(
        f"integer m >= 0, n >= 0 complex r, s show sum(sum((-1)^(i + j)*{summand}, j = 0..n), i = 0..m)"
        " = binomial(n + r, n)*binomial(s - r, m - n)"
    )[-1] == ("n", 1)


def test_hermite_polynomials_in_several_variables_need_the_parity_of_one():
    steps = steps_of(
        "integer m >= 1, n >= 0 complex x"
        " show hermite(m + n + 1, x) = 2*x*hermite(m + n, x) - 2*(m + n)*hermite(m + n - 1, x)"
    )
    assert sum(step["rule"] == "residues" for step in steps) <= 1
