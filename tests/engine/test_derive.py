import pytest

from certify._checker import Theorem
from certify._engine.advice import advise
from certify._engine.derive import attempt, derive
from certify._evaluator import Counterexample
from certify._language import load_text
from certify._verdict import check


def claim_of(text):
    (claim,) = load_text(f"theorem t {text}", "t.id").claims
    return claim


def outcome(text):
    claim = claim_of(text)
    return check(claim, derive(claim).certificate)


def rules(steps):
    for step in steps:
        yield step["rule"]
        for branch in step.get("branches", []):
            yield from rules(branch)


def test_vandermonde_in_integers_needs_no_cases():
    text = "integer n >= 0, a, b show sum(binomial(a, k)*binomial(b, n - k), k = 0..n) = binomial(a + b, n)"
    proof = derive(claim_of(text)).certificate["proof"]
    assert proof[0] == {"rule": "regularize", "generalize": ["a", "b"]}
    assert list(rules(proof)) == ["regularize", "induct", "substitute", "cancel", "telescope", "cancel"]


def test_a_generalization_that_is_false_is_taken_back():
    text = "integer n >= 0, m assume 0 <= m <= n show sum((-1)^k*binomial(m, k)*k, k = 0..n + 2)*(m - 1) = 0"
    assert isinstance(outcome(text), Theorem)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("integer n >= 0 show sum((-1)^k*binomial(n, k)*binomial(k, 300), k = 0..n) = 0", {"n": "300"}),
        ("integer n show binomial(0, 3*n + 7*60) = 0", {"n": "-140"}),
    ],
)
def test_a_failed_proof_leads_to_a_far_counterexample(text, point):
    found = outcome(text)
    assert isinstance(found, Counterexample)
    assert found.point == point


@pytest.mark.parametrize(
    ("declarations", "identity"),
    [
        ("integer n >= 0, m >= 1", "(n^2 - 61*m^2 - 1)/(n^2 - 61*m^2 - 1) = 1"),
        ("real c, s assume c^2 + s^2 = 1", "(1 - c)/s = s/(1 + c)"),
    ],
)
def test_conditions_pasted_in_give_a_proof(declarations, identity):
    conditions = outcome(f"{declarations} show {identity}").conditions
    assert conditions
    assumed = outcome(f"{declarations} assume {', '.join(conditions)} show {identity}")
    assert isinstance(assumed, Theorem)
    assert assumed.conditions == ()


def test_a_root_that_may_be_zero_is_no_condition():
    identity = "sum(binomial(n, k)*u^(k/2), k = 0..n) = (1 + sqrt(u))^n"
    derivation = derive(claim_of(f"integer n >= 0 real u assume abs(u) = 1 show {identity}"))
    assert derivation.certificate is None and derivation.reason.startswith("sqrt(u) may be zero")


def test_the_time_limit_is_named():
    derivation = derive(claim_of("integer n >= 0 show sum(binomial(n, k), k = 0..n) = 2^n"), seconds=0)
    assert derivation.certificate is None
    assert "time limit" in derivation.reason


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("integer n >= 0 show sum((-1)^k*binomial(n, k), k = 0..n) = 0", "proved for n >= 1"),
        ("integer n >= 0 show sum((-1)^k*k*binomial(n, k), k = 0..n) = 0", "proved for n != 1"),
        ("integer n >= 0 show sum(1, k = 5..n) = n - 4", "proved for n >= 4"),
        ("integer n >= 0, m >= 0 show binomial(0, n - m) = 0", "proved for n != m"),
        ("integer n >= 0 show sum(binomial(n, k), k = 0..n) = 3^n", None),
    ],
)
def test_advice(text, advice):
    assert advise(claim_of(text), outcome(text).point, seconds=600) == advice


def test_a_long_search_for_a_proof_pauses_for_the_same_counterexample(monkeypatch):
    claim = claim_of("real a > 0 show integral(x*exp(-a*x^2), x = 0..inf) = 1/a")
    after_the_failure = derive(claim).certificate

    def endless(search, _):
        while True:
            search.check_time()

    monkeypatch.setattr("certify._engine.derive.PATIENCE", 0)
    monkeypatch.setattr("certify._engine.strategy.search.prove_statement", endless)
    assert derive(claim, 60).certificate == after_the_failure
    assert isinstance(check(claim, after_the_failure), Counterexample)


def test_a_false_series_whose_roots_lack_a_variable_is_missed_without_a_crash():
    miss = attempt(claim_of("integer n >= 0 show sum(binomial(k, n)/2^k, k = -1..inf) = 2"), None)
    assert "not shown to cancel" in miss.failure.reason


def test_relations_that_go_round_in_a_circle_end_in_a_true_reason():
    total = "sum(q^(k - 1)*qbinomial(k - 1, k - 1, q), k = 1..n + 1)"
    text = f"integer n >= 0 complex q assume q^2 = q show {total} = qbinomial(n + 1, n, q)"
    assert "not a power of one free variable" in attempt(claim_of(text), None).failure.reason
