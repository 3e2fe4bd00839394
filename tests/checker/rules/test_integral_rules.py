"""The rules on integrals. Each forgery is of a claim that is false, or has a side without a value."""

import pytest

from ..certificates import CANCEL, accepted, rejected, step, stopped_only_by

SEAL = step("regularize", seal=True)
ROOM = {"integers": ["p"], "patterns": ["atan(p1)", "log(p1)"]}
UNIT, HALF_LINE, LINE = ["0", "1"], ["0", "inf"], ["-inf", "inf"]


def rational(text):
    return {"times": text}


def antiderivative(limits, *forms, then=(CANCEL,), **fields):
    fields |= {"antiderivative": list(forms)} if forms else {}
    return step("antiderivative", [CANCEL], list(then), range=limits, **fields)


def euler(formula, limits, w, a, b, times="1", **fields):
    return step("euler", formula=formula, range=limits, map=w, values=[a, b], times=rational(times), **fields)


def change(value, lo, hi, *branches):
    return step("change_variable", *branches, integral=1, value=value, limits=[lo, hi])


def stopped(text, proof, place, reason):
    stopped_only_by(text, proof, place, reason, ROOM)


def test_an_antiderivative():
    accepted(
        "show integral(1/x^2, x = 1..inf) = 1", [SEAL, antiderivative(["1", "inf"], rational("-1/x"))], **ROOM
    )


def test_the_terms_of_a_convergent_integrand_need_not_converge():
    rest = antiderivative(
        UNIT, {"sealed": [[2, ["x"], 1]], "times": "-1"}, {"powers": [["x", "a"]], "times": "1/a"}
    )
    rejected(
        "real a > 0 show integral(x^(a - 1) - 1/x, x = 0..1) = 1/a",
        [SEAL, rest],
        "step 1 (regularize)",
        "converge",
        **ROOM,
    )
    parts = [{"exponentials": [["exp", [], "x"]], "times": "1/x"}, rational("-1/x")]
    accepted(
        "show integral((exp(x)*(x - 1) + 1)/x^2, x = 0..1) = exp(1) - 2",
        [SEAL, antiderivative(UNIT, *parts)],
        **ROOM,
    )


def test_a_wrong_antiderivative():
    proof = [SEAL, antiderivative(UNIT, rational("x^3"))]
    stopped("show integral(x, x = 0..1) = 1", proof, "step 2.1.1 (cancel)", "do not cancel")


def test_an_antiderivative_must_not_jump():
    proof = [SEAL, antiderivative(["-1", "1"], {"sealed": [[1, ["1/x"], 1]], "times": "-1"})]
    claim = "show integral(1/(1 + x^2), x = -1..1) = atan(-1) - atan(1)"
    stopped(claim, proof, "step 2 (antiderivative)", "nonzero inside")


def test_an_integral_must_converge():
    proof = [SEAL, antiderivative(UNIT, rational("-1/x"))]
    rejected("show integral(1/x^2, x = 0..1) = -1", proof, "step 1 (regularize)", "converge", **ROOM)


def test_an_exponent_at_an_end_may_be_zero():
    """At n = 0, x^n does not tend to 0."""
    proof = [
        SEAL,
        antiderivative(UNIT, {"powers": [["x", "n"]]}, rest=[{"powers": [["x", "n - 1"]], "times": "-n"}]),
    ]
    rejected(
        "integer n >= 0 show integral(0, x = 0..1) = n", proof, "step 2 (antiderivative)", "pole", **ROOM
    )


def test_integrals_are_not_generalized():
    proof = [step("regularize", seal=True, generalize=["n"]), CANCEL]
    claim = "integer n show integral(n*x, x = 0..1) = integral(n*x, x = 0..1)"
    rejected(claim, proof, "step 1 (regularize)", "generalized", **ROOM)


def test_the_variable_is_not_taken_out_of_an_integral():
    """x times an integral is not the integral of x times its integrand."""
    proof = [SEAL, euler("beta", UNIT, "x", "1", "1", times="x"), antiderivative(UNIT, rational("-1/2*x^2"))]
    rejected("show 1 = 2", proof, "step 3.1.1 (cancel)", "do not cancel", **ROOM)


def test_eulers_integrals():
    gamma = [SEAL, euler("gamma", HALF_LINE, "x^2", "1/2", "1", "1/2"), CANCEL]
    accepted("show integral(exp(-x^2), x = 0..inf) = gamma(1/2)/2", gamma, **ROOM)
    beta = [SEAL, euler("beta", UNIT, "-x + 1", "a", "1"), CANCEL]
    accepted("real a > 0 show integral((1 - x)^(a - 1), x = 0..1) = 1/a", beta, **ROOM)


@pytest.mark.parametrize(
    ("claim", "rule", "reason"),
    [
        ("integral(1, x = 0..2) = 1", euler("beta", ["0", "2"], "x", "1", "1"), "stay within"),
        ("integral(1/2, x = 0..1) = 1", euler("beta", UNIT, "1/2*x", "1", "1"), "from one end"),
        ("integral(exp(-x), x = 1..inf) = 1", euler("gamma", ["1", "inf"], "x", "1", "1"), "from one end"),
        ("integral(exp(-x), x = 0..1) = 1", euler("gamma", UNIT, "x", "1", "1"), "from one end"),
        ("1 = 2", euler("gamma", HALF_LINE, "x", "1", "1", orders=[0, 1]), "differentiated in b"),
        ("1 = 2", euler("zeta", HALF_LINE, "x", "1", "1"), "no such formula"),
        ("1 = 2", euler("beta", UNIT, "x", "k", "1"), "free of the index"),
    ],
)
def test_a_map_must_cover_the_range_of_its_formula(claim, rule, reason):
    rejected(f"show {claim}", [SEAL, rule, CANCEL], "step 2 (euler)", reason, **ROOM)


def test_a_parameter_must_lie_on_the_right_side():
    proof = [SEAL, euler("beta", UNIT, "x", "1", "-1/2"), CANCEL]
    rejected("show 1 = 2", proof, "step 2 (euler)", "real part of b", **ROOM)


def test_a_cut_lies_inside():
    claim = "show integral(x, x = 0..1) = integral(x, x = 0..1/2) + integral(x, x = 1/2..1)"
    accepted(claim, [SEAL, step("cut", range=UNIT, at="1/2", integrand=[rational("x")]), CANCEL], **ROOM)
    outside = step("cut", range=UNIT, at="2", integrand=[rational("x")])
    rejected(claim, [SEAL, outside, CANCEL], "step 2 (cut)", "inside the range", **ROOM)
    pole = step("cut", range=["-1", "1"], at="0", integrand=[rational("1/x")])
    rejected(claim, [SEAL, pole, CANCEL], "step 2 (cut)", "nonzero inside", **ROOM)


def move(limits, integrand, to, w):
    return step("move", range=limits, integrand=[rational(integrand)], to=to, map=w)


def test_a_move():
    claim = "show integral(1/(1 + x^2), x = 0..1) = integral(1/(1 + x^2), x = 1..inf)"
    accepted(claim, [SEAL, move(UNIT, "1/(x^2 + 1)", ["1", "inf"], "1/x"), CANCEL], **ROOM)


def test_a_move_takes_the_ends_to_the_ends():
    proof = [SEAL, move(UNIT, "1", UNIT, "2*x"), CANCEL]
    stopped("show integral(1, x = 0..1) = integral(2, x = 0..1)", proof, "step 2 (move)", "ends to the ends")


def test_a_finite_part_is_not_moved():
    """That of the integral of 1/x changes by log 2."""
    log = {"sealed": [[2, ["x"], 1]]}
    rest = antiderivative(["0", "1/2"], log, then=[antiderivative(UNIT, log | {"times": "-1"})])
    stopped(
        "show 0 = -log(2)", [SEAL, move(UNIT, "1/x", ["0", "1/2"], "2*x"), rest], "step 2 (move)", "converge"
    )


def test_a_change_of_variable():
    rest = [SEAL, antiderivative(UNIT, rational("x"))]
    accepted("show integral(exp(-x), x = 0..inf) = 1", [change("-log(x)", "0", "1", [CANCEL], rest)], **ROOM)


def test_a_change_must_reach_the_limits():
    rest = [SEAL, antiderivative(UNIT, rational("2*x"))]
    proof = [change("2*x", "0", "1", [CANCEL], [CANCEL], rest)]
    stopped("show integral(1, x = 0..1) = 2", proof, "step 1.2.1 (cancel)", "do not cancel")
    proof = [change("x", "1", "2", [CANCEL], [SEAL, antiderivative(["1", "2"], rational("-1/x"))])]
    stopped("show integral(1/x^2, x = 1..inf) = 1/2", proof, "step 1 (change_variable)", "infinite limit")


def test_a_change_has_limits_and_not_only_finite_parts():
    rest = [SEAL, antiderivative(["1", "inf"], rational("-1/x"))]
    proof = [change("x", "1", "inf", [CANCEL], [CANCEL], rest)]
    stopped("show integral(1/x^2, x = 1..0) = 1", proof, "step 1 (change_variable)", "converge")


def test_a_change_is_real():
    proof = [change("x + I", "-inf", "inf"), SEAL, CANCEL]
    moved = "integral(exp(I*(x + I))/(2*I*x - 1), x = -inf..inf)"
    claim = f"show integral(exp(I*x)/(1 + 2*I*x), x = -inf..inf) = {moved}"
    stopped(claim, proof, "step 1 (change_variable)", "to be real")


def test_a_change_is_monotone():
    proof = [change("x^2", "-1", "1", [CANCEL], [CANCEL], [SEAL, CANCEL])]
    rejected("show integral(1, x = 1..1) = 0", proof, "step 1 (change_variable)", "one sign", **ROOM)


def test_an_integral_is_divided_where_its_integrand_is_defined():
    def halves(left, right):
        return [
            step("divide", integral=1, at="0"),
            SEAL,
            antiderivative(["-1", "0"], rational(left), then=[antiderivative(UNIT, rational(right))]),
        ]

    accepted("show integral(abs(x), x = -1..1) = 1", halves("-1/2*x^2", "1/2*x^2"), **ROOM)
    stopped("show integral(x/x, x = -1..1) = 2", halves("x", "x"), "step 1 (divide)", "is 0")
    rejected(
        "show integral(x, x = -2..-1) = 1", halves("x", "x"), "step 1 (divide)", "inside the range", **ROOM
    )


def test_an_integral_is_continued_only_in_its_exponents():
    """The integral is pi/|c|."""
    value = antiderivative(LINE, {"sealed": [[1, ["x/c"], 1]], "times": "1/c"})
    proof = [step("analytic", variable="c", form="c"), SEAL, value]
    claim = "real c show integral(1/(x^2 + c^2), x = -inf..inf) = pi/c"
    rejected(claim, proof, "step 1 (analytic)", "meromorphic", **ROOM)
