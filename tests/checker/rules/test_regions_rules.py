import pytest

from ..certificates import (
    CANCEL,
    DIRECTLY,
    EMPTY,
    REGULARIZE,
    accepted,
    at,
    false_and_rejected,
    forged,
    rejected,
    step,
)

DELTA = "integer n >= 0 show 0^n*0^n = 0^n"
HALVES = "integer n show floor(n/2) + floor((n + 1)/2) = n"
NOT_A_FORM = "is not an integer-linear form"


def cases(form, cuts, *branches):
    return step("cases", *branches, form=form, cuts=cuts)


def residues(modulus, *branches, variable="n"):
    return step("residues", *branches, variable=variable, modulus=modulus)


@pytest.mark.parametrize(
    "scope",
    [
        "integer n >= 1",
        "integer n >= 0 assume n != 0",
        "integer n, m assume n >= 0, 3*m >= 1 - n, 3*m <= 2 + n",
        "integer n >= 0 real x > 0 assume x < n",
    ],
)
def test_empty_closes_a_case_without_points(scope):
    accepted(f"{scope} show 0^n = 0", [cases("n", [1], [EMPTY], DIRECTLY)])


def test_empty_closes_an_equation_without_solutions():
    split = step("zero_or_not", [EMPTY], DIRECTLY, polynomial="n^2 - 2")
    accepted("integer n show n = n", [split])


@pytest.mark.parametrize(
    "scope",
    [
        "integer n >= 0",
        "integer n >= 0 assume n != 1",
        "integer n, m assume n >= 0, 3*m >= 1 - n, 3*m <= 3 + n",
        "integer n >= 0 real x >= 0 assume x <= n",
        "integer n >= 0 real x assume x^2 = n",
        "integer n >= 0 complex x assume x^2 + 1 = n",
        "integer n >= 0 assume n^(-0) = 1",
    ],
)
def test_empty_needs_the_last_point_gone(scope):
    proof = [cases("n", [1], [EMPTY], DIRECTLY)]
    forged(f"{scope} show 0^n = 0", proof, "step 1.1.1 (empty)", "not shown to be empty", n=0)


def test_empty_on_a_goal():
    accepted("integer n >= 0 show n = n", [REGULARIZE, cases("n", [0], [EMPTY], [CANCEL])])
    forged("integer n >= 0 show n = 0", [REGULARIZE, EMPTY], "step 2 (empty)", "not shown to be empty", n=1)


def test_cases():
    accepted(DELTA, [cases("n", [1], DIRECTLY, DIRECTLY)])
    accepted(DELTA, [cases("-2*n + 1", [0, 1, 2], DIRECTLY, [EMPTY], DIRECTLY, [EMPTY])])


@pytest.mark.parametrize(
    ("form", "cuts", "place", "reason"),
    [
        ("n", [0], "step 1.2.1 (regularize)", "n - 1 is not shown to be >= 0"),
        ("n", [2], "step 1.1.1 (regularize)", "n - 1 is not shown to be >= 0"),
        ("n", [], "step 1 (cases)", "at least one cut"),
        ("n", [1, 1], "step 1 (cases)", "the cuts must rise"),
        ("n", [2, 1], "step 1 (cases)", "the cuts must rise"),
        ("n", [1, 2], "step 1 (cases)", "needs 3 branches, and has 2"),
        ("n^2", [1], "step 1 (cases)", NOT_A_FORM),
        ("n + k", [1], "step 1 (cases)", NOT_A_FORM),
        ("n + t", [1], "step 1 (cases)", NOT_A_FORM),
        ("n + pi", [1], "step 1 (cases)", NOT_A_FORM),
    ],
)
def test_cases_one_edit_away(form, cuts, place, reason):
    rejected(DELTA, [cases(form, cuts, DIRECTLY, DIRECTLY)], place, reason)


def test_cases_of_a_fraction_would_leave_a_gap():
    proof = [cases("1/2*n", [1], DIRECTLY, DIRECTLY)]
    forged("integer n >= 0 show binomial(0, n - 1) = 0", proof, "step 1 (cases)", NOT_A_FORM, n=1)


def test_cases_of_a_real_variable_would_leave_a_gap():
    proof = [cases("x", [1], [EMPTY], [EMPTY])]
    forged("real x assume 1/4 < x < 1/2 show x = 1", proof, "step 1 (cases)", NOT_A_FORM, x=1 / 3)


def test_cases_keep_the_point_between_two_cuts():
    proof = [cases("n", [1, 2], DIRECTLY, [EMPTY], DIRECTLY)]
    forged("integer n show binomial(0, n - 1) = 0", proof, "step 1.2.1 (empty)", "not shown to be empty", n=1)


def test_residues():
    accepted(HALVES, [residues(2, DIRECTLY, DIRECTLY)])
    accepted("integer n show (-1)^n*(-1)^n = 1", [REGULARIZE, residues(2, [CANCEL], [CANCEL])])


@pytest.mark.parametrize(
    ("modulus", "count", "place", "reason"),
    [
        (3, 3, "step 1.1.1 (regularize)", "is not shown to be an integer"),
        (3, 2, "step 1 (residues)", "needs 3 branches, and has 2"),
        (2, 1, "step 1 (residues)", "needs 2 branches, and has 1"),
        (1, 0, "step 1 (residues)", "between 2 and 360"),
        (361, 2, "step 1 (residues)", "between 2 and 360"),
    ],
)
def test_residues_one_edit_away(modulus, count, place, reason):
    rejected(HALVES, [residues(modulus, *[DIRECTLY] * count)], place, reason)


@pytest.mark.parametrize("modulus", [0, -2])
def test_no_residues_would_prove_anything(modulus):
    forged("integer n show n = 0", [residues(modulus)], "step 1 (residues)", "between 2 and 360", n=1)


def test_every_residue_counts():
    proof = [residues(2, DIRECTLY, DIRECTLY)]
    false_and_rejected("integer n show floor(n/2) = n/2", proof, "step 1.2.2 (cancel)", "do not cancel", n=1)


def test_residues_keep_the_first_point_of_each_class():
    proof = [residues(2, DIRECTLY, DIRECTLY)]
    text = "integer n >= 1 show binomial(1, n) = 0"
    false_and_rejected(text, proof, "step 1.2.2 (cancel)", "do not cancel", n=1)


def test_residues_need_an_integer_variable():
    split = residues(2, [CANCEL], [CANCEL])
    rejected("real n show n = n", [REGULARIZE, split], "step 2 (residues)", "n is not an integer variable")
    proof = [step("regularize", generalize=["n"]), split]
    rejected("integer n show n = n", proof, "step 2 (residues)", "n is not an integer variable")
    proof = [residues(2, DIRECTLY, DIRECTLY, variable="k")]
    rejected(HALVES, proof, "step 1 (residues)", "'k' is not a variable of the claim")


DIAGONAL = "integer n, m assume m <= n <= m show 2^n = 2^m"


def test_substitute():
    accepted(DIAGONAL, [at("n", "m"), *DIRECTLY])
    accepted(DIAGONAL, [REGULARIZE, at("m", "n"), CANCEL])


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ("m + 1", "does not have this value"),
        ("0", "does not have this value"),
        ("2*n - m", "holds the variable itself"),
        ("1/2*m", NOT_A_FORM),
        ("m^2", NOT_A_FORM),
        ("k", NOT_A_FORM),
    ],
)
def test_substitute_one_edit_away(value, reason):
    rejected(DIAGONAL, [at("n", value), *DIRECTLY], "step 1 (substitute)", reason)


@pytest.mark.parametrize(("scope", "n"), [("integer n >= 0", 2), ("integer n <= 0", -1)])
def test_substitute_needs_both_bounds(scope, n):
    text = f"{scope} show 2^n = n + 1"
    forged(text, [at("n", 0), *DIRECTLY], "step 1 (substitute)", "does not have this value", n=n)
    forged(text, [REGULARIZE, at("n", 0), CANCEL], "step 2 (substitute)", "does not have this value", n=n)


def test_substitute_needs_an_integer_variable():
    text = "real x assume x = 0 show x = 0"
    rejected(text, [at("x", 0), *DIRECTLY], "step 1 (substitute)", "x is not an integer variable")


def test_substitute_drops_a_sum_that_is_empty_there():
    text = "integer n assume n = 0 show sum(1/n, k = 1..n) = 0"
    accepted(text, [at("n", 0), *DIRECTLY])
    text = "integer n >= 0 show sum(1/n, k = 1..n) = 1"
    proof = [REGULARIZE, cases("n", [1], [at("n", 0), CANCEL], [EMPTY])]
    false_and_rejected(text, proof, "step 2.1.2 (cancel)", "do not cancel", n=0)
