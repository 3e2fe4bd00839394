import pytest

from ..certificates import (
    CANCEL,
    REGULARIZE,
    accepted,
    at,
    false_and_rejected,
    forged,
    rejected,
    step,
    telescope,
)

NOT_A_FORM = "is not an integer-linear form"
SIGN = "is not shown to be >= 0"
ONE_TERM = "integer n >= 0 show sum(binomial(0, k), k = 0..n) = "


def split(cut, hi="n"):
    return step("split", range=["0", hi], at=cut)


def test_split():
    accepted(ONE_TERM + "1", [REGULARIZE, split("1"), CANCEL])


@pytest.mark.parametrize(
    ("edited", "place", "reason"),
    [
        (split("0"), "step 3 (cancel)", "a sum is left"),
        (split("n + 1"), "step 3 (cancel)", "a sum is left"),
        (split("2"), "step 2 (split)", f"n - 1 {SIGN}"),
        (split("k"), "step 2 (split)", NOT_A_FORM),
        (split("n^2"), "step 2 (split)", NOT_A_FORM),
        (split("1", hi="n + 1"), "step 2 (split)", "no sum has this range"),
    ],
)
def test_split_one_edit_away(edited, place, reason):
    rejected(ONE_TERM + "1", [REGULARIZE, edited, CANCEL], place, reason)


@pytest.mark.parametrize(("cut", "lo", "hi"), [("-1", "-1", "n"), ("n + 2", "0", "n + 1")])
def test_a_split_outside_the_range_would_add_a_term(cut, lo, hi):
    proof = [REGULARIZE, split(cut), telescope(lo, hi, "k"), CANCEL]
    forged("integer n >= 0 show sum(1, k = 0..n) = n + 2", proof, "step 2 (split)", SIGN, n=0)


def test_a_fractional_split_would_lose_a_term():
    forged(ONE_TERM + "0", [REGULARIZE, split("1/2"), CANCEL], "step 2 (split)", NOT_A_FORM, n=0)


def reindex(index, hi="n - 1", term=None):
    return step("reindex", range=["0", hi], term=term or {}, index=index)


REFLECTED = "integer n >= 0 show sum(1/(n - k), k = 0..n - 1) = harmonic(n)"
SAME_SUMMANDS = [telescope("1", "n", "0"), CANCEL]


def test_reindex():
    accepted(REFLECTED, [REGULARIZE, reindex("n - k"), *SAME_SUMMANDS])
    shifted = "integer n >= 0 show sum(1/(k + 1), k = 0..n - 1) = harmonic(n)"
    accepted(shifted, [REGULARIZE, reindex("k - 1"), *SAME_SUMMANDS])


@pytest.mark.parametrize(
    ("edited", "place", "reason"),
    [
        (reindex("k - 1"), "step 3 (telescope)", "do not add up"),
        (reindex("n"), "step 2 (reindex)", "shifted or reflected"),
        (reindex("n - 2*k"), "step 2 (reindex)", "shifted or reflected"),
        (reindex("n^2 - k"), "step 2 (reindex)", NOT_A_FORM),
        (reindex("k^2 - k"), "step 2 (reindex)", NOT_A_FORM),
        (reindex("n*k - k"), "step 2 (reindex)", NOT_A_FORM),
        (reindex("n - k", hi="n"), "step 2 (reindex)", "no sum has this range and this term"),
        (reindex("n - k", term={"powers": [["2", "k"]]}), "step 2 (reindex)", "no sum has this range"),
    ],
)
def test_reindex_one_edit_away(edited, place, reason):
    rejected(REFLECTED, [REGULARIZE, edited, *SAME_SUMMANDS], place, reason)


def test_a_stretched_index_would_change_the_sum():
    text = "integer n >= 0 show sum(k, k = 0..n) = -n*(n + 1)"
    proof = [REGULARIZE, reindex("2*k", hi="n"), telescope("-n", "0", "k*(k - 1)"), CANCEL]
    forged(text, proof, "step 2 (reindex)", "shifted or reflected", n=1)


def test_a_fractional_shift_would_invent_zeros():
    text = "integer n >= 0 show sum(1/gamma(1/2 - k), k = 0..n) = 0"
    proof = [REGULARIZE, reindex("k + 1/2", "n", {"gammas": [["1/2 - k", -1]]}), CANCEL]
    forged(text, proof, "step 2 (reindex)", NOT_A_FORM, n=0)


WRITE_OUT = step("write_out")


def gauss(n, total):
    return f"integer n assume n = {n} show sum(k, k = 1..n) = {total}"


def test_write_out():
    accepted(gauss(65, 2145), [REGULARIZE, at("n", 65), WRITE_OUT, CANCEL])
    accepted(gauss(64, 2080), [REGULARIZE, at("n", 64), CANCEL])


@pytest.mark.parametrize(
    ("text", "steps", "place", "reason"),
    [
        (gauss(65, 2145), [at("n", 65), CANCEL], "step 3 (cancel)", "a sum is left"),
        (gauss(65, 2145), [WRITE_OUT, CANCEL], "step 2 (write_out)", "no sum has a fixed number"),
        (
            gauss(64, 2080),
            [at("n", 64), WRITE_OUT, CANCEL],
            "step 3 (write_out)",
            "no sum has a fixed number",
        ),
        (gauss(5001, 0), [at("n", 5001), WRITE_OUT, CANCEL], "step 3 (write_out)", "the limit of 5000"),
    ],
)
def test_write_out_one_edit_away(text, steps, place, reason):
    rejected(text, [REGULARIZE, *steps], place, reason)


@pytest.mark.parametrize("total", [2144, 2080, 2211])
def test_write_out_takes_each_term_once(total):
    proof = [REGULARIZE, at("n", 65), WRITE_OUT, CANCEL]
    false_and_rejected(gauss(65, total), proof, "step 4 (cancel)", "do not cancel", n=65)
