"""What a certificate with a base may not do."""

import pytest

from ..certificates import (
    CANCEL,
    DIRECTLY,
    REGULARIZE,
    accepted,
    at,
    rejected,
    step,
    stopped_only_by,
    telescope,
)

BASE, FIRST = {"base": "q"}, "step 1 (regularize)"
GEOMETRIC = "integer n >= 0 complex q show sum(q^k, k = 0..n - 1) = (1 - q^n)/(1 - q)"


def test_a_twin_follows_its_variable():
    accepted(GEOMETRIC, [REGULARIZE, telescope("0", "n - 1", "q^k/(q - 1)"), CANCEL], **BASE)
    proof = [REGULARIZE, telescope("0", "n - 1", "k*q^k"), CANCEL]
    rejected(GEOMETRIC, proof, "step 2 (telescope)", "do not add up", **BASE)


def test_a_leading_coefficient_may_not_be_zero():
    """The left side is 0 but at n = 3, and (1 - q^(n - 2)) g(n + 1) = 0 all the same."""
    text = "integer n >= 0 complex q show 1/(qpoch(q, q, n - 3)*qpoch(q, q, 3 - n)) = 0"
    zero = step("cases", [CANCEL], [at("n", 2), CANCEL], [CANCEL], form="n", cuts=[2, 3])
    fields = {"variable": "n", "direction": 1, "recurrence": ["0", "q^n - q^2"], "start": ["n - 1"]}
    proof = [REGULARIZE, step("induct", [CANCEL], [zero], **fields)]
    stopped_only_by(text, proof, "step 2 (induct)", "may be zero", BASE)


def test_a_divisor_may_not_be_zero():
    text = "integer n >= 0 complex q show (1 - q^(n - 3))/(1 - q^(n - 3)) = 1"
    rejected(text, DIRECTLY, FIRST, "may be zero", **BASE)
    accepted(text.replace(">= 0", ">= 4"), DIRECTLY, **BASE)


def test_a_q_pochhammer_symbol_in_a_divisor_may_not_be_zero():
    text = "integer n >= 0 complex q show qpoch(q^(-3), q, n)/qpoch(q^(-3), q, n) = 1"
    rejected(text, DIRECTLY, FIRST, "q-Pochhammer symbol in a divisor is 0", **BASE)
    accepted(text.replace(">= 0", ">= 0 assume n <= 3"), DIRECTLY, **BASE)


@pytest.mark.parametrize("assumption", ["q^2 + q + 1 = 0", "abs(q) = 1"])
def test_the_base_is_free(assumption):
    text = f"integer n >= 0 complex q assume {assumption} show qpoch(q, q, n)/qpoch(q, q, n) = 1"
    rejected(text, DIRECTLY, FIRST, "not a power of one free variable", **BASE)


def test_a_bound_base_has_no_twins():
    text = "complex q assume q^2 + q + 1 = 0 show q^3 = 1"
    rejected(text, DIRECTLY, FIRST, "must be free", **BASE)


@pytest.mark.parametrize("domain", ["real q > 1", "complex q"])
def test_an_infinite_product_needs_a_small_base(domain):
    text = f"{domain} show qpoch(2, q, inf) = -qpoch(2*q, q, inf)"
    stopped_only_by(text, DIRECTLY, FIRST, "below 1 in size", BASE)


def test_the_base_of_an_infinite_product_is_not_the_inverse():
    text = "complex q assume abs(q) < 1 show 0*qpoch(2, 1/q, inf) = 0"
    rejected(text, DIRECTLY, FIRST, "below 1 in size", **BASE)


@pytest.mark.parametrize("part", ["sqrt((1 - q)^2)", "gamma(q)", "(1 - q)^(n/2)", "log(q)"])
def test_only_a_rational_claim_moves_into_the_disc(part):
    rejected(f"integer n real q show {part} = 1 - q", DIRECTLY, FIRST, "", integers=["p"], **BASE)


def test_a_gaussian_binomial_is_zero_at_a_negative_top():
    text = "integer n complex q show qbinomial(n, 1, q) = (1 - q^n)/(1 - q)"
    rejected(text, DIRECTLY, FIRST, "not shown to be >= 0", **BASE)
    accepted(text.replace("integer n", "integer n >= 0"), DIRECTLY, **BASE)


def test_the_factors_of_an_infinite_product_tend_to_one():
    text = "complex q assume abs(q) < 1 show product(2 - 2*q^j, j = 1..inf) = qpoch(q, q, inf)"
    rejected(text, DIRECTLY, FIRST, "infinite product", **BASE)


def test_a_twin_is_no_part_of_a_polynomial():
    proof = [step("cases", DIRECTLY, DIRECTLY, form="q^n", cuts=[0])]
    rejected(GEOMETRIC, proof, "step 1 (cases)", "cannot read", **BASE)
    rejected("integer n complex q show gamma(q^n) = 1", DIRECTLY, FIRST, "a power of the base", **BASE)


def test_rules_that_know_no_twins_are_refused():
    proof = [REGULARIZE, step("parametrize", variable="n")]
    rejected(GEOMETRIC, proof, "step 2 (parametrize)", "where there is a base", **BASE)
    rejected(GEOMETRIC, [step("regularize", generalize=["n"])], FIRST, "where there is a base", **BASE)


def test_the_base_is_a_real_or_complex_variable():
    rejected(GEOMETRIC, DIRECTLY, "", "real or complex variable", base="n")


def test_a_q_product_needs_a_base():
    proof = [REGULARIZE, telescope("0", "n - 1", "1", {"qproducts": [["q", 1, 1]]})]
    rejected(GEOMETRIC, proof, "step 2 (telescope)", "needs a base")


def test_a_real_power_of_the_base_is_a_twin():
    text = "integer n real a, q show qpoch(q^a, q, n + 1) = qpoch(q^a, q, n)*(1 - q^(a + n))"
    accepted(text, DIRECTLY, **BASE)
    accepted("real a, q assume 0 < q < 1 show (q^2)^a = q^(2*a)", DIRECTLY, **BASE)
    rejected("real a, q show (q^2)^a = q^(2*a)", DIRECTLY, FIRST, "not rational in its base", **BASE)


def test_the_twin_of_a_bound_variable_may_be_one():
    text = "real a, q assume a^2 = a show (1 - q^a)/(1 - q^a) = 1"
    rejected(text, DIRECTLY, FIRST, "not a single term", **BASE)
    proof = [REGULARIZE, telescope("0", "n - 1", "q^k/(q - 1)*(1 - q^a)/(1 - q^a^2)*(1 + q^a)"), CANCEL]
    text = GEOMETRIC.replace("show", "real a assume a^2 = a show q^a*0 +")
    rejected(text, proof, "step 2 (telescope)", "may be zero", **BASE)
