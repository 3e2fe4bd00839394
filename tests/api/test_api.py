import dataclasses
import doctest
import pickle
import subprocess
import sys
import time
from pathlib import Path

import pytest
import sympy
from sympy import (
    Eq,
    Product,
    Rational,
    Sum,
    Symbol,
    binomial,
    factorial,
    floor,
    gamma,
    hyper,
    oo,
    rf,
    symbols,
)

import certify

ROOT = Path(__file__).parents[2]
n, m, k = symbols("n m k", integer=True, nonnegative=True)
a, c, x = symbols("a c x")


def test_the_manual(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10 and not outcome.failed


def test_importing_loads_nothing_heavy():
    script = "import sys, certify, certify._cli.main; print({'sympy', 'flint', 'lark'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_public_names():
    assert [getattr(certify, name).__name__ for name in certify.__all__] == certify.__all__
    assert set(certify.__all__) <= set(dir(certify)) and not hasattr(certify, "nothing")


@pytest.mark.parametrize(
    ("summand", "last"),
    [
        (binomial(n, k) ** 3, n),
        (binomial(n - k, k), floor(n / 2)),
        (rf(a, n) * binomial(n, k) * x**k / factorial(k), oo),
    ],
)
def test_the_certificate_telescopes_the_summands(summand, last):
    found = certify.recurrence(Sum(summand, (k, 0, last)), n)
    g = found.certificate * summand
    left = sum(coefficient * summand.subs(n, n + j) for j, coefficient in enumerate(found.coefficients))
    for point in {n: 11, k: 2}, {n: 14, k: 5}:
        assert (left - g.subs(k, k + 1) + g).subs(point | {a: Rational(2, 7), x: 5}) == 0


@pytest.mark.parametrize(
    "expr",
    [
        Sum((-1) ** k * binomial(n, k) ** 2, (k, 0, n)),
        Sum(k, (k, m, n)),
        Sum(2**k, (k, 3, floor(n / 2))),
        Sum(k, (k, n + 3, 1)),
        Sum(sympy.ff(n, k) * sympy.I**k / gamma(k + 1), (k, 0, n)),
        Sum(sympy.catalan(k) / 4**k, (k, 0, n)),
        Sum(k * Product(Symbol("j"), (Symbol("j"), 1, k)), (k, 0, sympy.ceiling(n / 2))),
    ],
    ids=str,
)
def test_a_closed_form_agrees_with_sympy_where_its_condition_holds(expr):
    found = certify.closed_form(expr)
    points = [point for i in range(8) for j in (0, 5) if found.condition.subs(point := {n: i, m: j})]
    assert len(points) >= 8
    for point in points:
        assert sympy.expand(expr.subs(point).doit() - found.rhs.subs(point)) == 0


def test_a_relation_has_its_sides():
    series = [hyper([-n, a], [c], x), hyper([-n, a + 1], [c], x), hyper([-n, a], [c + 1], x)]
    (relation,) = certify.relate(iter(series))
    combination = sum(
        coefficient * each for coefficient, each in zip(relation.coefficients, series, strict=True)
    )
    assert sympy.expand(relation.lhs - combination) == relation.rhs == 0
    assert all(certify.check_text(relation.text))


@pytest.mark.parametrize("name", [r"\alpha", "pi", "sum", "let", "x_{1}", "2", "n", "__import__('os')"])
def test_any_name_is_just_a_symbol(name):
    y = Symbol(name)
    assert certify.closed_form(Sum(binomial(n, k) * y**k, (k, 0, n))).rhs == (y + 1) ** n


def test_assumptions_decide_the_domain():
    positive, integer = Symbol("p", integer=True, positive=True), Symbol("i", integer=True)
    assert (
        certify.closed_form(Sum((-1) ** k * binomial(positive, k), (k, 0, positive))).condition is sympy.true
    )
    assert certify.closed_form(Sum(1, (k, 1, integer))).condition == (integer >= 0)
    assert "real x" in certify.closed_form(Sum(x**k, (k, 0, n)), assume=(x > 1) & (n >= 2)).text


def test_results_are_frozen_and_display_as_latex():
    found = certify.recurrence(Sum(1 / (n + k), (k, 0, n)), n)
    assert found._repr_latex_().startswith(r"$\displaystyle S{\left(n + 1 \right)} - S{\left(n \right)} = ")
    assert r"\text{for } n \geq 1" in found._repr_latex_()
    assert certify.closed_form(Sum(binomial(n, k), (k, 0, n)))._repr_latex_().endswith("= 2^{n}$")
    assert pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.rhs = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: certify.closed_form("Sum(k, (k, 0, n))"), "not str"),
        (lambda: certify.closed_form(Sum(0.5**k, (k, 0, n))), "not exact"),
        (lambda: certify.closed_form(Sum(sympy.airyai(k), (k, 0, n))), "airyai is not supported"),
        (lambda: certify.closed_form(n, assume=[a == 1]), "is False"),
        (lambda: certify.closed_form(n, assume="n > 1"), "equation or an inequality"),
        (lambda: certify.closed_form(n, assume=[n > 3, Eq(n, 1)]), "contradict"),
        (lambda: certify.closed_form(n, timeout=0), "positive"),
        (lambda: certify.recurrence(n, "n"), "Symbol"),
        (lambda: certify.recurrence(n, m, timeout=30), "does not depend"),
        (lambda: certify.recurrence(n, n, order=-1), "whole number"),
        (lambda: certify.relate([]), "one or more"),
        (lambda: certify.check_text("integer n"), "no theorem"),
        (lambda: certify.check_file(ROOT / "missing.id"), "no such file"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(certify.InputError, match=message):
        call()


def test_no_answer():
    with pytest.raises(certify.NotFound, match="no way to its value") as caught:
        certify.closed_form(Sum(1 / factorial(k) ** 2, (k, 0, oo)))
    assert not caught.value.impossible and caught.value.recurrence is None


def test_a_worker_gives_the_same_answer():
    expr = Sum(binomial(n, k) ** 2, (k, 0, n))
    assert certify.closed_form(expr, timeout=30) == certify.closed_form(expr)


@pytest.mark.skipif(sys.platform != "linux", reason="workers inherit the patch only through fork")
def test_the_timeout_stops_the_work(monkeypatch):
    for name in "certify._engine.discover.files.derive", "certify._engine.derive.derive":
        monkeypatch.setattr(name, lambda *_: time.sleep(600))
    with pytest.raises(certify.NotFound, match="time limit"):
        certify.recurrence(2**n, n, timeout=0.3)
    (verdict,) = certify.check_text("theorem t show 1 = 1", timeout=0.3)
    assert verdict.verdict == "unknown" and "time limit" in verdict.detail and not verdict


def test_a_stored_certificate_that_fails_is_rejected(tmp_path):
    for name in "virial.id", "integrals.id", "virial.cert.json":
        text = (ROOT / "proofs" / "coulomb" / name).read_text("utf-8")
        (tmp_path / name).write_text(text.replace('"regularize"', '"empty"'), "utf-8")
    assert {each.verdict for each in certify.check_file(tmp_path / "virial.id")} == {"rejected"}
