import pytest

from certify._engine.advice import advise
from certify._engine.convergence import conditions_of_convergence

from ..checker.certificates import claim_of

GAUSS = "hyper([a, b], [c], 1) = gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))"


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("complex x show sum(k*x^k, k = 0..inf) = 0", ["abs(x) < 1"]),
        ("real x show sum(binomial(2*k, k)*x^(2*k), k = 0..inf) = 0", ["abs(x) < 1/2"]),
        ("complex x show sum((2/x)^k, k = 0..inf) = 0", ["abs(x) > 2"]),
        ("complex x show sum(x^k/(1 + x)^k, k = 0..inf) = 0", ["abs(x/(x + 1)) < 1"]),
        ("complex x show sum(x^k, k = -inf..0) = 0", ["abs(x) > 1"]),
        ("complex a show sum(binomial(a, k), k = 0..inf) = 0", ["re(a) > -1"]),
        (f"real a, b, c show {GAUSS}", ["c - a - b > 0"]),
        ("complex x show sum(x^k/k!, k = 0..inf) = sum(2^k, k = 0..inf)", []),
        ("integer n >= 0 complex x show hyper([-n], [], x) = 0", []),
        ("complex x assume abs(x) < 1/2 show sum(x^k, k = 0..inf) = 0", []),
    ],
)
def test_conditions(text, conditions):
    assert conditions_of_convergence(claim_of(text)) == conditions


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("real x show sum(x^k, k = 0..inf) = 1/(1 - x)", "proved for abs(x) < 1"),
        (f"complex a, b, c show {GAUSS}", "proved for re(c - a - b) > 0"),
        ("real x show sum(x^k, k = 0..inf) = 1/(1 + x)", None),
    ],
)
def test_a_condition_is_advised_only_once_it_gives_a_proof(text, advice):
    assert advise(claim_of(text), {}, 600) == advice
