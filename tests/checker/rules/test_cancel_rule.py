from fractions import Fraction

import pytest

from ..certificates import CANCEL, DIRECTLY, REGULARIZE, accepted, false_and_rejected, forged, rejected, step

HERE = "step 2 (cancel)"
LEFT_OVER = "the terms do not cancel"
THIRD = Fraction(1, 3)


@pytest.mark.parametrize(
    "text",
    [
        "complex x show gamma(x + 2) + 2^(x + 1) = x*(x + 1)*gamma(x) + 2*2^x",
        "complex x show gamma(2*x)*sqrt(pi) = 2^(2*x - 1)*gamma(x)*gamma(x + 1/2)",
        "complex x integer n show gamma(x + n)*gamma(1 - x - n) = (-1)^n*gamma(x)*gamma(1 - x)",
        "show gamma(1/3)*gamma(2/3) = 2*pi/sqrt(3)",
        "complex x, y integer n show (x*y)^n = x^n*y^n",
        "real x > 0 complex y, a show (x*y)^a = x^a*y^a",
        "real x > 0 show sqrt(x^2) = x",
    ],
)
def test_similar_terms_cancel(text):
    accepted(text, DIRECTLY)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("complex x show gamma(x + 2) = x*(x + 2)*gamma(x)", {"x": THIRD}),
        ("complex x show gamma(x + 1) + 2^x = x*gamma(x) + 3^x", {"x": THIRD}),
        ("complex x show gamma(2*x)*sqrt(pi) = 2^(2*x)*gamma(x)*gamma(x + 1/2)", {"x": THIRD}),
        (
            "complex x, y show gamma(x + y)*gamma(1 - x - y) = (-1)^y*gamma(x)*gamma(1 - x)",
            {"x": THIRD, "y": THIRD},
        ),
        (
            "complex x integer n show gamma(x + n)*gamma(1 - x - n) = gamma(x)*gamma(1 - x)",
            {"x": THIRD, "n": 1},
        ),
        ("integer n show 1/gamma(n)/gamma(1 - n) = 1/gamma(n + 1)/gamma(1 - n)", {"n": 0}),
        ("show gamma(1/3)*gamma(2/3) = pi/sqrt(3)", {}),
        ("show pi = 355/113", {}),
        ("show sqrt(-2)*sqrt(-3) = sqrt(6)", {}),
        ("show (-8)^(1/3) = -2", {}),
        ("real x, y complex a show (x*y)^a = x^a*y^a", {"x": -1, "y": -1, "a": THIRD}),
        ("real x, y show sqrt(x*y) = sqrt(x)*sqrt(y)", {"x": -1, "y": -1}),
        ("real x show sqrt(x^2) = x", {"x": -1}),
        ("real x complex a show (1/x)^a = x^(-a)", {"x": -2, "a": THIRD}),
        ("real x complex a show (x^2)^a = x^(2*a)", {"x": -2, "a": THIRD}),
        ("complex a show (-1)^(2*a) = 1", {"a": THIRD}),
        ("integer n show (-1)^(n + 1) = (-1)^n", {"n": 0}),
    ],
)
def test_terms_that_only_look_similar(text, point):
    forged(text, DIRECTLY, HERE, LEFT_OVER, **point)


def test_a_sum_is_not_its_summand():
    forged("integer n >= 0 show sum(1, k = 1..n) = 1", DIRECTLY, HERE, "a sum is left", n=0)


CIRCLE = "real x, y assume x^2 + y^2 = 1 show x^4 - y^4 = x^2 - y^2"


def using(*pairs):
    return [REGULARIZE, step("cancel", using=[list(pair) for pair in pairs])]


def test_cancel_with_equations():
    accepted(CIRCLE, using(("x", "x^2 + y^2 - 1")))
    accepted("complex x, y assume x^2 = y, y^2 = 2 show x^4 = 2", using(("x", "x^2 - y"), ("y", "y^2 - 2")))


@pytest.mark.parametrize(
    ("text", "pairs", "reason"),
    [
        (CIRCLE, [], LEFT_OVER),
        (CIRCLE, [("x", "x^2 + y^2 - 2")], "not among the assumptions"),
        (CIRCLE, [("x", "0")], "not among the assumptions"),
        (CIRCLE, [("k", "x^2 + y^2 - 1")], "'k' is not a variable of the claim"),
        ("complex x, y assume x^2 = 1 show x^2*y = y", [("y", "x^2 - 1")], "does not hold y"),
        (
            "complex x, y assume x^2 = y, y^2 = 2 show x^4 = 2",
            [("y", "y^2 - 2"), ("x", "x^2 - y")],
            LEFT_OVER,
        ),
    ],
)
def test_equations_one_edit_away(text, pairs, reason):
    rejected(text, using(*pairs), HERE, reason)


def test_an_equation_must_be_assumed():
    forged("complex x show x = 1", using(("x", "x - 1")), HERE, "not among the assumptions", x=2)


def test_the_leading_coefficient_of_an_equation_may_not_be_zero():
    text = "complex a, x assume a*x = a show x = 1"
    forged(text, using(("x", "a*x - a")), HERE, "a may be zero", a=0, x=2)


def test_one_root_of_an_equation_is_not_all():
    text = "complex x assume x^2 = 1 show x = 1"
    false_and_rejected(text, using(("x", "x^2 - 1")), HERE, LEFT_OVER, x=-1)


def test_with_equations_no_ratio_may_divide_by_zero():
    text = "complex x assume x^2 = x show 1/gamma(x) = (x^2 + x)/2/gamma(x + 1)"
    rejected(text, using(("x", "x^2 - x")), HERE, "x may be zero")


def test_cancel_comes_after_regularize():
    rejected("show 1 = 1", [CANCEL], "step 1 (cancel)", "only after regularize")
