"""The rule `taylor` of docs/rules/derivatives.md."""

import pytest

from certify._checker import Rejected, Theorem
from certify._engine import derive
from certify._verdict import check

from ..certificates import CANCEL, accepted, checked, claim_of, rejected, step, stopped_only_by
from ..sealed import SEAL

ROOM = {"integers": ["p", "m"]}
FIRST = "step 1 (taylor)"
SEALED = [SEAL, CANCEL]
DISC = "real a complex z assume abs(z) < a"
DIGAMMA = "show sum(zeta(j + 1, a)*z^j, j = 1..inf) = digamma(a) - digamma(a - z)"
GEOMETRIC = "show sum(z^j/a^(j + 1), j = 0..inf) = 1/(a - z)"


def taylor(function, formula, start, centre="a", increment="-z"):
    """With the formula of the m-th derivative."""
    induction = step("successive", SEALED, SEALED, SEALED, variable="m", formula=formula, start=start)
    total = [step("differentiate")] * start + SEALED
    fields = {"variable": "p", "function": function, "centre": centre, "step": increment}
    return [step("taylor", [induction], total, **fields)]


OF_DIGAMMA = taylor("-digamma(a)", "(-1)^m*m!*zeta(m + 1, a)", 1)


def reason_for(text, proof):
    with pytest.raises(Rejected) as caught:
        checked(text, proof, **ROOM)
    return caught.value.reason


def test_the_series_of_digamma():
    accepted(f"{DISC} {DIGAMMA}", OF_DIGAMMA, **ROOM)


@pytest.mark.parametrize(
    "declared",
    [
        "real a complex z",
        "real a > 0 complex z",
        "real a > 0 complex z assume abs(z) < 2*a",
        "real a complex z assume abs(z) < abs(a)",
        "complex a, z assume abs(z) < abs(a)",
    ],
)
def test_a_step_that_may_reach_a_pole(declared):
    rejected(f"{declared} {DIGAMMA}", OF_DIGAMMA, FIRST, "centre is not shown to be positive", **ROOM)


def test_only_the_radius_stops_a_divergent_series():
    proof = taylor("a^(-1)", "(-1)^m*m!/a^(m + 1)", 0)
    accepted(f"{DISC} {GEOMETRIC}", proof, **ROOM)
    stopped_only_by(f"real a > 0 real z assume z > a {GEOMETRIC}", proof, FIRST, "larger than the step", ROOM)


def test_only_holomorphy_stops_a_pole_within_the_disc():
    """The series diverges at a = 2, z = 3/2."""
    claim = f"{DISC} show sum(z^j/(a - 1)^(j + 1), j = 0..inf) = 1/(a - 1 - z)"
    stopped_only_by(claim, taylor("1/(a - 1)", "(-1)^m*m!/(a - 1)^(m + 1)", 0), FIRST, "holomorphic", ROOM)


@pytest.mark.parametrize(
    "function",
    ["zeta(a, 1)", "zeta(a, a)", "digamma(a - 1)", "digamma(-a)", "abs(a)", "(a - 1)^z", "log(gamma(a))"],
)
def test_a_function_that_is_not_known_to_be_holomorphic(function):
    rejected(f"{DISC} {DIGAMMA}", taylor(function, "0", 1), FIRST, "holomorphic", **ROOM)


@pytest.mark.parametrize("limits", ["-1..inf", "1..5", "1/2..inf", "-inf..inf", "25..inf"])
def test_the_left_side_must_be_a_series_from_a_small_number(limits):
    rejected(f"{DISC} {DIGAMMA.replace('1..inf', limits)}", OF_DIGAMMA, FIRST, "must be a series", **ROOM)


def test_the_centre_must_be_a_variable():
    rejected(f"{DISC} {DIGAMMA}", taylor("-digamma(a)", "0", 1, centre="2*a"), FIRST, "a variable", **ROOM)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("zeta(j + 1, a)", "zeta(j + 2, a)"), ("z^j", "(-z)^j"), ("= digamma(a) ", "= "), ("a - z", "a + z")],
)
def test_a_wrong_term_or_sum_fails_in_its_premise(right, wrong):
    assert "cancel" in reason_for(f"{DISC} {DIGAMMA.replace(right, wrong)}", OF_DIGAMMA)


@pytest.mark.parametrize(
    "text",
    [
        f"{DISC} {DIGAMMA}",
        f"{DISC} integer n >= 1 show sum(polygamma(n + j, a)*z^j/j!, j = 0..inf) = polygamma(n, a + z)",
        "show sum(zeta(j)/2^j, j = 2..inf) = log(2)",
        "show sum((-1)^j*(zeta(j) - 1), j = 2..inf) = 1/2",
        "show sum((zeta(j) - 1)/j, j = 2..inf) = 1 - euler_gamma",
        "show sum(zeta(2*j + 1) - 1, j = 1..inf) = 1/4",
    ],
)
def test_the_engine_finds_it(text):
    claim = claim_of(text)
    assert isinstance(check(claim, derive.derive(claim).certificate), Theorem)
