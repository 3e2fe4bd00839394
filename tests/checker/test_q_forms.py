"""Forms with a base keep their values: in the translation, in shifts, and where they are made similar."""

import random
from itertools import product

import pytest

from certify._checker import Rejected
from certify._checker.algebra import Rational
from certify._checker.algebra.notation import read_rational
from certify._checker.door import Room, Scope, Statement, Translator, classes, is_nonzero, shift_ratio
from certify._engine.strategy.writing import rational_text

from ..soundness.brute_force import MP
from .certificates import claim_of
from .q_values import form_value, is_near, rational_value, value

GENERIC = {"q": MP.mpc(0.13, 0.09), "a": MP.mpc(-0.7, 1.3)}
POINTS = [GENERIC | {"m": m, "n": n} for m, n in product((-2, 0, 1, 3), (0, 1, 2, 4))]
STARTS = [
    "a",
    "-a",
    "a^2",
    "q",
    "-q",
    "-1",
    "1",
    "q^2",
    "a*q",
    "1/a",
    "sqrt(a)",
    "-sqrt(a)",
    "q^(-n)",
    "a*q^n",
]
STARTS += ["q^(n + 1)", "q^(1 - n)/a", "-q^(-n)", "a^2*q^(2*n)", "q^(m - n)", "sqrt(q)", "q^(-2*n)"]
BASES = ["q", "q", "q", "q^2", "q^3", "1/q", "-q", "sqrt(q)"]
LENGTHS = ["n", "m", "2*n", "n + 1", "n - m", "2*m + 1", "2", "-1", "inf"]


def translated(text):
    claim = claim_of(f"integer m, n >= 0 complex a, q assume abs(q) < 1 show {text} = 0*sqrt(a)*q*m*n")
    statement = Statement.of(claim, "k", "t", Room(base="q"))
    return statement.domain, Translator().value(claim.lhs, Scope(statement.values, statement.domain))


def factor(rng):
    if rng.random() < 0.2:
        return f"qbinomial({rng.choice(LENGTHS[:-1])}, {rng.choice(LENGTHS[:-1])}, {rng.choice(BASES)})"
    symbol = f"qpoch({rng.choice(STARTS)}, {rng.choice(BASES)}, {rng.choice(LENGTHS)})"
    return rng.choice([symbol, f"1/{symbol}"])


def test_a_translation_has_the_value_of_its_expression(effort):
    rng, count = random.Random(1), 0
    for text in (factor(rng) for _ in range(150 * effort)):
        try:
            _, terms = translated(text)
        except Rejected:
            continue
        count += 1
        for point in rng.sample(POINTS, 3):
            expected = value(text, point)
            assert expected is not None, (text, point)
            assert is_near(sum(form_value(term.form, point) for term in terms), expected), (text, point)
    assert count > 60


@pytest.mark.parametrize(
    "one, other",
    [
        ("qpoch(a, q, 2*n)", "qpoch(a*q^2, q^2, n)*qpoch(a/q, q^2, n + 1)"),
        ("qpoch(a^2, q^2, m)", "qpoch(a*q, q, m)*qpoch(-a, q, m - 1)"),
        ("qpoch(a, q^2, m)", "qpoch(q*sqrt(a), q, m)*qpoch(-sqrt(a), q, m)"),
        ("qpoch(a/q^n, q, n)", "qpoch(1/a, q, n)*(-a)^n/q^(n*(n - 1)/2)"),
        ("qpoch(-1/q^n, q, n)", "qpoch(-1, q, n)/q^(n*(n + 3)/2)"),
        ("qpoch(a/q^(2*m), q^2, inf)", "qpoch(a, q^2, inf)*qpoch(1/a, q^2, m)*(-a)^m/q^(m^2)"),
        ("qpoch(-1/q^2, q, inf)", "1/qpoch(q^3, q^2, inf)"),
        ("qpoch(q, q^2, n)*qpoch(-q, q, n)", "qpoch(q^(n + 1), q, n + 2)"),
        (
            "qpoch(a, q^2, inf)*qpoch(a*q, q^2, inf)",
            "qpoch(a, q^3, inf)*qpoch(a*q, q^3, inf)*qpoch(a/q, q^3, inf)",
        ),
        ("q^(m^2/2)", "q^(m*(m + 1)/2)*sqrt(q)^m"),
    ],
)
def test_similar_forms_have_the_ratio_that_is_found(one, other):
    domain, terms = translated(f"{one} + pi^a*{other}")
    forms = [terms[0].form, terms[1].form * _without_pi(terms[1].form)]
    (ratios,) = classes(domain, forms)
    for point in (each for each in POINTS if each["n"] > 1):
        assert is_near(value(one, point) / value(other, point), rational_value(ratios[0] / ratios[1], point))


def _without_pi(form):
    symbols = form.rational.symbols
    pi = Rational.of(symbols, symbols.gen(symbols.pi))
    return type(form)(pi**0, {}, {pi: -form.powers[pi]})


@pytest.mark.parametrize(
    "one, other",
    [
        ("qpoch(a, q, n)", "qpoch(-a, q, n)"),
        ("qpoch(a, q^2, n)", "qpoch(a*q, q^2, n)"),
        ("qpoch(q, q^5, inf)", "qpoch(q^4, q^5, inf)"),
        ("q^(n^2)", "q^(n*(n + 1)/2)"),
    ],
)
def test_other_forms_are_not_similar(one, other):
    domain, terms = translated(f"{one} + {other}")
    assert len(classes(domain, [term.form for term in terms])) == 2


@pytest.mark.parametrize("text", ["qpoch(a*q^m, q, n - m)*q^(m*n)", "q^(m^2/2)/qpoch(a, q^2, 2*m)"])
@pytest.mark.parametrize("step", [1, -2])
def test_the_ratio_of_a_shift(text, step):
    domain, (term,) = translated(text)
    form, point = term.form.bare(), POINTS[-1]
    ratio = shift_ratio(domain, form, domain.symbols.positions["m"], step)
    moved = form_value(form, point | {"m": point["m"] + step})
    assert is_near(moved, form_value(form, point) * rational_value(ratio, point))


def test_a_polynomial_with_twins_is_nonzero_only_if_it_is_at_each_point(effort):
    rng, domain, answers = random.Random(2), translated("a")[0], []
    for _ in range(150 * effort):
        monomials = ("*".join(f"{x}^{rng.randrange(3)}" for x in ("q", "q^m", "q^n")) for _ in range(4))
        text = "".join(rng.choice("+-") + each for each in list(monomials)[: rng.choice((2, 2, 4))])
        rational = read_rational(domain.symbols, text.removeprefix("+"))
        assert read_rational(domain.symbols, rational_text(rational)) == rational
        points = [{"q": MP.mpf(9) / 7} | {"m": m, "n": n} for m, n in product(range(-3, 4), range(4))]
        if rational and all(is_nonzero(domain, poly) for poly in rational.factors):
            assert all(abs(rational_value(rational, point)) > 1e-16 for point in points), text
            answers.append(text)
    assert 30 * effort < len(answers) < 140 * effort
