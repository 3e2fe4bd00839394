from dataclasses import replace

import pytest

from certify._checker.errors import Rejected
from certify._evaluator import Counterexample, check_counterexample, check_undefined
from certify._language import load_text

ROW = "integer n >= 0 show sum((-1)^k*binomial(n, k), k = 0..n) = 0"
GOOD = {"rule": "counterexample", "point": {"n": "0"}, "lhs": "1", "rhs": "0"}


def claim(text):
    return load_text(f"theorem t {text}").claims[0]


def refuted(text, lhs, rhs, **point):
    return check_counterexample(claim(text), GOOD | {"point": point, "lhs": lhs, "rhs": rhs})


def undefined(text, **point):
    return check_undefined(claim(text), {"rule": "undefined", "point": point})


def test_a_counterexample_is_reported_in_the_checkers_own_words():
    found = refuted(f"real x > 5, y {ROW}", "3 - 2", "0.0", n="2 - 2")
    assert (found.point, found.lhs, found.rhs) == ({"n": "0"}, "1", "0")
    assert found.idle_point == {"x": "6", "y": "1"}


@pytest.mark.parametrize("idle", ["x^2 = 2, x^3 = 5", "x > 2^300000, x < 2^200000"])
def test_a_witness_needs_a_solution_of_the_idle_assumptions(idle):
    with pytest.raises(Rejected, match="not known to have a solution"):
        refuted(f"real x assume {idle} show 1 = 2", "1", "2")
    with pytest.raises(Rejected, match="not known to have a solution"):
        undefined(f"real x assume {idle} show 1/0 = 2")


def test_an_idle_value_that_only_exists_is_not_shown():
    assert refuted("real x, y assume x^3 = x + 1 show 1 = 2", "1", "2").idle_point == {"y": "1"}


def test_rounding_cannot_make_a_zero_look_positive():
    lets = "let z = 1 + 1/2^63 + (2^63 + 1)/2^118*I let c = 1 + 1/2^62"
    with pytest.raises(Rejected, match="cannot be evaluated|not the value|are equal"):
        refuted(f"{lets} show 0^(sqrt(sqrt(z)^4 - c)^2 - (z^2 - c)) = 1", "0", "1")


def test_only_the_checker_makes_a_finding():
    found = check_counterexample(claim(ROW), GOOD)
    with pytest.raises(TypeError, match="only the checker"):
        Counterexample(object(), found.claim, {}, "1", "0", {})
    with pytest.raises((TypeError, ValueError), match="key"):
        replace(found, lhs="2")


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        ({"rule": "undefined"}, "must be an object with"),
        ({"note": ""}, "takes exactly the keys"),
        ({"point": None}, "keys are the variables: n"),
        ({"point": {}}, "keys are the variables: n"),
        ({"point": {"n": "0", "k": "0"}}, "keys are the variables: n"),
        ({"point": {"n": 0}}, "must be a string"),
        ({"point": {"n": "0" * 3000}}, "at most 2500 characters"),
        ({"point": {"n": "-1"}}, "does not satisfy the assumption n >= 0"),
        ({"point": {"n": "1/2"}}, "not an integer"),
        ({"point": {"n": "1"}}, "sides are equal"),
        ({"point": {"n": "n"}}, "n is given no value"),
        ({"point": {"n": "1/0"}}, "division by zero"),
        ({"point": {"n": "__import__('os')"}}, "cannot be read"),
        ({"point": {"n": "(" * 1000 + "0" + ")" * 1000}}, "cannot be read"),
        ({"point": {"n": "\ud800"}}, "cannot be read"),
        ({"point": {"n": "9^9^9^9"}}, "limit of 262,144 bits"),
        ({"point": {"n": "(10^12)!"}}, "limit of 262,144 bits"),
        ({"point": {"n": "10^12"}}, "left side cannot be evaluated.*steps"),
        ({"point": {"n": "10^50000"}}, "left side cannot be evaluated.*steps"),
        ({"lhs": "2"}, '"lhs" is not the value'),
        ({"rhs": "1/10^500"}, '"rhs" is not the value'),
        ({"lhs": "0", "rhs": "1"}, '"lhs" is not the value'),
        ({"lhs": ["1"]}, "must be a string"),
        ({"lhs": ""}, '"lhs" cannot be checked'),
        ({"lhs": "9^9^9^9"}, '"lhs" cannot be checked.*limit'),
        ({"lhs": "~1.00"}, "form of an approximation"),
        ({"lhs": "~1.0000000001"}, '"lhs" is not the value'),
        ({"lhs": "~1.0000000000*10^(999999)"}, "limit of 262,144 bits"),
    ],
)
def test_an_edited_counterexample_is_rejected(edit, reason):
    with pytest.raises(Rejected, match=reason):
        check_counterexample(claim(ROW), GOOD | edit)


@pytest.mark.parametrize("check", [check_counterexample, check_undefined])
@pytest.mark.parametrize("step", [None, 1, "undefined", [], {}, {"rule": []}])
def test_a_step_must_be_an_object_that_names_the_rule(check, step):
    with pytest.raises(Rejected, match="must be an object with"):
        check(claim(ROW), step)


@pytest.mark.parametrize(
    ("text", "point", "lhs", "rhs", "reason"),
    [
        ("real x show sqrt(x^4) = x^2", "1 + 2*sqrt(-1)", "3 - 4*sqrt(-1)", "-3 + 4*sqrt(-1)", "not real"),
        ("real x assume x^2 = 2 show x^2 = 2", "1.41", "1.9881", "2", "does not satisfy"),
        ("real x > 0 show sqrt(x^2) = x", "-1", "1", "-1", "does not satisfy"),
        ("complex x assume 1/x != 2 show x = 1", "0", "0", "1", "does not satisfy"),
        ("complex x show x/x = 1", "0", "0", "1", "left side has no value"),
        ("real x >= 0 show 0^x = 0", "0", "1", "0", "not shown to be continuous"),
        ("complex x show binomial(x, x) = 1", "-1", "0", "1", "not shown to be continuous"),
        ("complex x show hyper([x], [x], 1) = hyper([], [], 1)", "0", "1", "hyper([], [], 1)", "continuous"),
        ("complex x show sqrt(1/x) = 1/sqrt(x)", "-1", "sqrt(-1)", "-sqrt(-1)", "continuous.*branch cut"),
        ("complex x show gamma(x)*gamma(1 - x) = 2*pi/sqrt(3)", "1/3", "1", "2", "not shown to differ"),
    ],
)
def test_a_point_that_refutes_nothing_is_rejected(text, point, lhs, rhs, reason):
    with pytest.raises(Rejected, match=reason):
        refuted(text, lhs, rhs, x=point)


@pytest.mark.parametrize(
    ("text", "point", "lhs", "rhs"),
    [
        ("real x show sqrt(1/x) = 1/sqrt(x)", "-1", "sqrt(-1)", "-sqrt(-1)"),
        ("integer x show binomial(x, x) = 1", "-1", "0", "1"),
        ("real x assume x^2 = x show 0^x = 0", "0", "1", "0"),
        ("real x show 10^x = 1", "5/2", "~3.1622776602*10^(2)", "1"),
        ("real x show sqrt(x) = 1", "-2", "~(0.0000000000 + 1.4142135624*sqrt(-1))", "1"),
    ],
)
def test_a_near_miss_of_those_is_accepted(text, point, lhs, rhs):
    assert refuted(text, lhs, rhs, x=point).point == {"x": point}


def test_long_values_are_shown_with_enough_digits_to_differ():
    big = "sum(sqrt(k), k = 1..400)"
    found = refuted(f"show {big} = {big} + 1/10^40", big, f"{big} + 1/10^40")
    assert found.lhs.startswith("~5.343") and found.lhs != found.rhs
    assert refuted(f"show {big} = {big} + 1/10^40", found.lhs, found.rhs).lhs == found.lhs


def test_undefined_names_the_subexpression_and_only_the_values_that_matter():
    found = undefined("integer n >= 0 complex a show sum(a/(k - 2), k = 0..n) = 0", n="3", a="7")
    assert (found.point, found.subexpression) == ({"n": "3"}, "a/(k - 2)")
    assert found.reason == "division by zero at k = 2"


@pytest.mark.parametrize(
    ("text", "a", "b", "shown"),
    [
        ("assume a = b show 1/(a - b) = 0", "1", "1", {"a": "b"}),
        ("assume a*b = 0 show b/a = 0", "0", "1", {"a": "0"}),
        ("assume a^2 = b^2 show 1/(a + b) = 0", "-1", "1", {"a": "-sqrt(4*b^2)/2"}),
    ],
)
def test_a_whole_component_may_lack_a_value(text, a, b, shown):
    assert undefined(f"complex a, b {text}", a=a, b=b).point == shown


@pytest.mark.parametrize(
    ("text", "point", "reason"),
    [
        ("integer a >= 1 show 1/a = 1/a", {"a": "0"}, "does not satisfy"),
        ("integer a show 1/a = 1/a", {"a": "1"}, "both sides have a value"),
        ("integer a show 1/a! = 1/a!", {"a": "-1"}, "both sides have a value"),
        ("complex a show 1/a = 1/a", {"a": "0"}, "all around the point"),
        ("real a >= 0 show gamma(a) = gamma(a)", {"a": "0"}, "all around the point"),
        ("complex a, b assume a = b show 1/a = 1/b", {"a": "0", "b": "0"}, "all around the point"),
        ("complex a, b assume a^2 = b show 1/a = a/b", {"a": "0", "b": "0"}, "all around the point"),
        ("complex a, b assume a*b = 1 show 1/(a - 1) = b/(1 - b)", {"a": "1", "b": "1"}, "all around"),
        ("integer a show a! = a!", {"a": "10^12"}, "limit of 262,144 bits"),
        ("show sum(1/2^k, k = 0..inf) = 2", {}, "both sides have a value"),
    ],
)
def test_a_claim_that_is_defined_on_a_dense_part_is_not_undefined(text, point, reason):
    with pytest.raises(Rejected, match=reason):
        undefined(text, **point)
