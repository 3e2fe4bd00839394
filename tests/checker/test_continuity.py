"""A lemma holds for almost all values, so an instance needs it to be continuous there."""

import pytest

from certify._checker import Rejected, statement_digest
from certify._checker.door import Form, Room, Scope, Statement, Subtract, Translator
from certify._engine.derive import derive
from certify._verdict import check

from .certificates import CANCEL, claim_of, rejected, step
from .sealed import SEAL


def instance(lemma, **values):
    """The lemma need not be true for this."""
    statement = Statement.of(claim_of("integer n >= 1 complex y show sqrt(2)*n = y"), "k", "t", Room(("p",)))
    scope = Scope(statement.values, statement.domain)
    given = [
        (x, Translator().rational(claim_of(f"integer n complex y show {v} = 0").lhs, scope))
        for x, v in values.items()
    ]
    return Subtract(claim_of(lemma), tuple(given), Form(scope.rational(1))).instance(scope.domain)


@pytest.mark.parametrize(
    ("lemma", "values"),
    [
        ("complex a, z show hyper([a, 1], [2], z) = (1 - z)^a", {"a": "1/2", "z": "-1/3"}),
        ("complex a, z show hyper([a, 1], [2], z) = 0", {"a": "-n", "z": "1/2"}),
        ("complex a, z show hyper([a, 1], [2], z) = 0", {"a": "1/2", "z": "1"}),
        ("complex a, z show hyper([a, 1], [2], z) = 0", {"a": "1", "z": "-1"}),
        ("complex b, z show hyper([], [b], z) = exp(z)", {"b": "y^2", "z": "y"}),
        ("integer m >= 0 complex b, z show hyper([-m, b], [2], z) = 0", {"m": "n", "b": "1", "z": "7"}),
        (
            "complex a, z show sum(binomial(a, k)*(a*k + 1)*z^k/(k + a), k = 0..inf) = 0",
            {"a": "1/2", "z": "0"},
        ),
        ("real x show sqrt(x) = log(x)", {"x": "-2"}),
        ("complex z show asin(z) = atan(z)", {"z": "1/2"}),
        ("complex z show besselj(1, z) = erf(z)", {"z": "3"}),
        ("real x show log(gamma(x)) = zeta(1/2, x)", {"x": "3"}),
        ("complex s real x show sum(zeta(s + k, x), k = 0..inf) = 0", {"s": "3/2", "x": "2"}),
    ],
)
def test_continuous(lemma, values):
    assert instance(lemma, **values)


@pytest.mark.parametrize(
    ("lemma", "values"),
    [
        ("complex z show sqrt(z)*sqrt(1/z) = 1", {"z": "-1"}),
        ("complex z show log(z) + log(1/z) = 0", {"z": "-n"}),
        ("complex z, a show z^a = 0", {"z": "-2", "a": "1/2"}),
        ("real x, a show x^a = 1", {"x": "0", "a": "0"}),
        ("complex z show asin(z) = 0", {"z": "2"}),
        ("complex z show atan(z) = 0", {"z": "2*I"}),
        ("real x show floor(x) = 0", {"x": "n"}),
        ("complex x, c show poch(x, c) = 0", {"x": "-2", "c": "1"}),
        ("complex a, b, z show hyper([a], [b], z) = 0", {"a": "-n", "b": "-2*n", "z": "1"}),
        ("complex a, z show hyper([a], [], z) = 0", {"a": "0", "z": "1"}),
        ("complex a, z show hyper([a, 1], [], z) = 0", {"a": "-n", "z": "1/2"}),
        ("real x show sum(x/(x^2*k^2 + 1), k = 0..inf) = 0", {"x": "0"}),
        ("real x show sum((x*k + 1)/k^2, k = 1..inf) = 0", {"x": "0"}),
        ("real x show sum(1/gamma(x*k + 1), k = 0..inf) = 0", {"x": "1"}),
        ("real x show sum(x/k^(1 + x), k = 1..inf) = 0", {"x": "0"}),
        ("complex x show zeta(1/2, x) = 0", {"x": "-1/2"}),
        ("complex x show log(gamma(x)) = 0", {"x": "-1/2"}),
        ("real x show sum(zeta(k + 2, x)*(x - 1), k = 0..inf) = 0", {"x": "1"}),
        ("real x show product(1 + x/k, k = 1..inf) = 0", {"x": "0"}),
    ],
)
def test_not_shown_to_be_continuous(lemma, values):
    with pytest.raises(Rejected, match="not shown to be continuous"):
        instance(lemma, **values)


@pytest.mark.parametrize(
    ("assumption", "inside", "outside"),
    [
        ("abs(z) < 1", "-1/2", "-1"),
        ("abs(z) <= 1", "I", "1 + I"),
        ("abs(z) > 1", "-3", "1/2"),
        ("abs(z) < abs(z - 1)", "-1", "1/2"),
        ("abs(1/4) < z", "1", "-1"),
        ("re(z) > 1", "n + 1 + I", "1 + I"),
        ("re(z) < 1", "1 - n", "y"),
    ],
)
def test_an_assumption_on_a_size(assumption, inside, outside):
    lemma = f"{'real' if assumption.endswith('< z') else 'complex'} z assume {assumption} show z = z + 1"
    assert instance(lemma, z=inside)
    with pytest.raises(Rejected, match="assumption of the lemma"):
        instance(lemma, z=outside)


def test_a_series_that_jumps_at_the_edge_of_its_domain():
    claim = claim_of("real x >= 0 show sum(x/(1 + x)^j, j = 0..inf) = 1 + x")
    theorem, digest = check(claim, derive(claim).certificate), statement_digest(claim)
    proof = [SEAL, step("subtract", lemma=digest, values=[["x", "0"]], times={}), CANCEL]
    header = {"integers": ["p"], "lemmas": [digest], "offered": [theorem]}
    rejected("show 0 = 1", proof, "step 2 (subtract)", "not shown to be continuous", **header)
