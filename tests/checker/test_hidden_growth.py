"""Growth in the index that a form does not show at first sight."""

import pytest

from certify._checker import Rejected

from .certificates import CANCEL, accepted, rejected
from .sealed import SEAL
from .test_continuity import instance

WITH_A_BASE = {"integers": ["p"], "base": "q"}


def equal_to_itself(series):
    return f"complex q, a assume abs(q) < 1 show {series} = {series}"


@pytest.mark.parametrize("exponent", ["1/3", "a", "pi"])
def test_a_power_of_the_base_within_a_power(exponent):
    """The terms grow geometrically."""
    claim = equal_to_itself(f"sum((1 + q^(-j))^({exponent})/j^2, j = 1..inf)")
    rejected(claim, [SEAL, CANCEL], "step 1 (regularize)", "not hypergeometric", **WITH_A_BASE)


def test_a_power_of_the_base_that_is_free_of_the_index():
    accepted(equal_to_itself("sum((1 + 1/q)^a/j^2, j = 1..inf)"), [SEAL, CANCEL], **WITH_A_BASE)


@pytest.mark.parametrize(
    "lemma",
    [
        "real z, w show sum(z^(k^2)*w^k/k^2, k = 1..inf) = 0",
        "real z, w show sum(gamma(z - pi*k)/(gamma(w - pi*k)*k^2), k = 1..inf) = 0",
    ],
)
def test_a_factor_that_is_1_only_at_the_instance(lemma):
    """Neither series is bounded near z = w = 1."""
    with pytest.raises(Rejected, match="not shown to be continuous"):
        instance(lemma, z="1", w="1")


def test_an_index_with_the_name_of_a_variable_is_renamed_apart():
    """The definition of `polylog` has an index j of its own, which must not capture the lemma's."""
    assert instance("complex j, z show sum(polylog(2, z/j), j = 1..3) = j", j="0", z="1/2")
