"""False claims on q-series that one side condition alone stops."""

import pytest

from ..certificates import CANCEL, REGULARIZE, accepted, rejected, step, stopped_only_by

ROOM = {"base": "q", "integers": ["N"]}
DISC = "integer n >= 0 complex q assume abs(q) < 1 show "


def in_a_product(first, second):
    return f"{DISC}product(1 + sum({first}) - sum({second}), j = 0..n) = 1"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("q^i, i = j..inf", "q^(2*i), i = 0..inf"),
        ("q^(-i), i = -inf..-j", "q^(2*i), i = 0..inf"),
    ],
)
def test_a_series_must_not_capture_the_index_of_a_product(first, second):
    """The first is q^j/(1 - q), and the second 1/(1 - q^2)."""
    claim = in_a_product(first, second)
    stopped_only_by(claim, [REGULARIZE, CANCEL], "step 1 (regularize)", "within a product", {"base": "q"})


def test_a_sealed_series_does_not_capture_it_either():
    claim = in_a_product("q^i, i = j..inf", "q^(2*i), i = 0..inf")
    rejected(
        claim, [REGULARIZE | {"seal": True}, CANCEL], "step 1 (regularize)", "not hypergeometric", **ROOM
    )


def test_a_series_that_is_free_of_the_index_of_a_product():
    accepted(in_a_product("q^i, i = 0..inf", "q^(-i), i = -inf..0"), [REGULARIZE, CANCEL], base="q")


def jump(x):
    """The weight of a series that is 1/(1 + x), but 0 at x = 0, and the step that sums it."""
    weight = f"-{x}*q^t*(q - 1)/({x} + q^t)/({x} + q*q^t)"
    parts = [["1", weight, "1", 0, 1, "1"]]
    return weight, step("contiguous", parts=parts, ratio="1", certificate=f"{x}/({x} + q^t)")


def test_a_family_must_converge_uniformly():
    (weight, here), (_, further), (_, at_one) = map(jump, ("q^N", "q*q^N", "1"))
    branches = [here, further, CANCEL], [CANCEL], [at_one, CANCEL]
    family, recurrence = [{"qseries": [[weight, "1", 1]]}], ["q^N + 1", "-q*q^N - 1"]
    proof = [REGULARIZE, step("iterate", *branches, variable="N", family=family, recurrence=recurrence)]
    stopped_only_by(f"{DISC}1/2 = 0*n*q", proof, "step 2 (iterate)", "is 0", ROOM)
