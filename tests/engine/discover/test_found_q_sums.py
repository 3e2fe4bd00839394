"""`sum`, `recurrence` and `relate` on q-sums and q-series."""

import pytest

from certify._engine.discover import (
    NoClosedForm,
    Setting,
    find_closed_form,
    find_recurrence,
    find_relations,
    with_defaults,
)
from certify._language import parse_expression, to_text


def asked(*texts, integers=()):
    exprs = [*map(parse_expression, texts)]
    return with_defaults(Setting(), exprs, integers), exprs


def values(found):
    return [to_text(case.rhs) for identity in found.identities for case in identity.cases]


@pytest.mark.parametrize(
    ("text", "expected", "is_in_the_disc"),
    [
        ("sum(qbinomial(n, k, q)*q^(k*(k - 1)/2)*z^k, k = 0..n)", ["qpoch(-z, q, n)"], False),
        ("sum(q^k*qpoch(a, q, k)/qpoch(q, q, k), k = 0..n)", ["qpoch(a*q, q, n)/qpoch(q, q, n)"], False),
        ("qhyper([a, q^(-n)], [c], q, q)", ["a^n*qpoch(c/a, q, n)/qpoch(c, q, n)"], False),
        ("sum(q^(k^2)*qbinomial(n, k, q)^2, k = 0..n)", ["qbinomial(2*n, n, q)"], False),
        ("sum(q^k*qbinomial(n, k, q^2), k = 0..n)", ["qpoch(-q, q, n)"], False),
        ("sum((-1)^k*qbinomial(n, k, q), k = 0..n)", ["qpoch(q, q^2, m)", "0"], False),
        (
            "sum(q^k/((1 - q^k)*(1 - q^(k + 1))), k = 1..n)",
            ["q*(1 - q^n)/((1 - q)^2*(1 - q^(n + 1)))"],
            False,
        ),
        ("sum(z^k/qpoch(q, q, k), k = 0..inf)", ["1/qpoch(z, q, inf)"], True),
        ("sum((-1)^k*q^(k*(3*k - 1)/2), k = -inf..inf)", ["qpoch(q, q, inf)"], True),
        ("sum(q^(k^2)/qpoch(q, q, k), k = 0..inf)", ["1/(qpoch(q, q^5, inf)*qpoch(q^4, q^5, inf))"], True),
    ],
)
def test_closed_form(text, expected, is_in_the_disc):
    setting, (expr,) = asked(text)
    found = find_closed_form(setting, expr)
    assert (values(found), "abs(q) < 1" in found.text) == (expected, is_in_the_disc)


def test_a_sum_without_a_closed_form_gets_its_recurrence():
    setting, (expr,) = asked("sum(qbinomial(n, k, q), k = 1..n)")
    found = find_closed_form(setting, expr)
    assert isinstance(found, NoClosedForm)
    assert "S(n + 2) - 2*S(n + 1) + (1 - q^(n + 1))*S(n) = q^(n + 1)" in found.recurrence.text


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("sum(q^(k^2)*qbinomial(n - k, k, q), k = 0..n)", ["-q^(n + 1)", "-1", "1"]),
        ("sum(q^(k^2 + n*k)/qpoch(q, q, k), k = 0..inf)", ["-1", "1", "q^(n + 1)"]),
        (
            "sum(qbinomial(n, k, q)*sum(qbinomial(k, j, q), j = 0..k), k = 0..n)",
            ["-(1 - q^(n + 1))*(1 - q^(n + 2))", "3*(1 - q^(n + 2))", "-3", "1"],
        ),
        ("sum(qpoch(q^(-n), q, k)*z^k/qpoch(q, q, k), k = 0..inf)", ["z - q^(n + 1)", "q^(n + 1)"]),
        ("qpoch(sqrt(a), q, n)", ["sqrt(a)*q^n - 1", "1"]),
        ("qpoch(a, q, n)", ["a*q^n - 1", "1"]),
    ],
)
def test_recurrence(text, coefficients):
    setting, (expr,) = asked(text, integers=["n"])
    (identity,) = find_recurrence(setting, expr, "n").identities
    assert [*map(to_text, identity.coefficients)] == coefficients


def test_relations():
    setting, exprs = asked(*(f"sum(q^({j}*k)*qbinomial(n, k, q), k = 0..n)" for j in range(4)))
    first, second = find_relations(setting, exprs).identities
    assert [*map(to_text, first.coefficients)] == ["q^(n + 1)", "1 - q", "-1", "0"]
    assert to_text(second.coefficients[2]) == "0"
