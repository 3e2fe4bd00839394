"""The rule `parameter` with `smooth`, of docs/rules/integrals.md."""

import pytest

from certify._checker import Theorem, statement_digest
from certify._engine import derive
from certify._verdict import check

from ..certificates import CANCEL, claim_of, rejected, step, stopped_only_by
from ..sealed import SEAL

ROOM = {"integers": ["p"], "exponentials": [["w", "x*sqrt(-1)"]]}
FIRST = "step 1 (parameter)"
SEALED = [SEAL, CANCEL]


def smooth(lo, hi, at):
    return [step("parameter", SEALED, SEALED, variable="x", range=[lo, hi], at=at, smooth=True)]


def test_only_continuity_stops_a_logarithm_across_its_cut():
    """It is wrong for x > pi."""
    claim = "real -4 < x < 4 show log(exp(I*x)) = I*x"
    stopped_only_by(claim, smooth("-4", "4", "0"), FIRST, "continuous", ROOM)


@pytest.mark.parametrize(
    ("side", "lo", "hi", "reason"),
    [
        ("log(1 - exp(I*x))", "-1", "2", "may be zero"),
        ("log(1 - exp(I*x))", "0", "7", "may be zero"),
        ("log(1 + exp(I*x))", "0", "2*pi", "may be zero"),
        ("atan(tan(x))", "0", "pi", "may be zero"),
        ("atan(1/(x - y))", "0", "2", "may be zero"),
        ("sum(cos(j*x)/j^2, j = 1..inf)", "-1", "2", "converge"),
        ("sum(sin(j*x)/j, j = 1..inf)", "0", "2", "converge"),
    ],
)
def test_a_side_or_a_derivative_that_may_jump_inside_the_range(side, lo, hi, reason):
    rejected(f"real y, {lo} < x < {hi} show {side} = 0", smooth(lo, hi, "1"), FIRST, reason, **ROOM)


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        ("real 0 < x < 2*pi show sum(sin(j*x)/j, j = 1..inf) = (pi - x)/2", "< 2*pi", "< 3*pi"),
        ("real 0 < x < pi show sum(cos(j*x)/j^2, j = 1..inf) = pi^2/6 - pi*x/2 + x^2/4", "0 <", "-pi <"),
    ],
)
def test_the_engine_finds_it_on_its_interval_alone(text, right, wrong):
    claim = claim_of(text)
    certificate = derive.attempt(claim, None) | {"statement": statement_digest(claim)}
    assert isinstance(check(claim, certificate), Theorem)
    assert isinstance(derive.attempt(claim_of(text.replace(right, wrong)), None), derive.Miss)
