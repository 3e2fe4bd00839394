import pytest

from certify._checker import statement_digest
from certify._checker.domains.sizes import is_small
from certify._checker.door import QSERIES, Contiguous, Form, Regularize, Room, Statement
from certify._checker.rules.fields import Algebra, Fields
from certify._checker.terms.qlimits import form_at_zero, slope_at_zero
from certify._engine.derive import derive

from ...soundness.brute_force import MP
from ..certificates import CANCEL, REGULARIZE, accepted, claim_of, rejected, step, stopped_only_by
from ..q_values import form_value, is_near, rational_value, value

ROOM = {"base": "q", "integers": ["N"]}
DISC = "complex a, z, q assume abs(q) < 1, abs(z) < 1"
POINT = {"q": MP.mpc(0.2, 0.1), "z": MP.mpc(-0.1, 0.25), "a": MP.mpc(1.7, -0.6)}
GEOMETRIC = f"{DISC} show sum(z^k, k = 0..inf) + 0*a*q = "
ONE_IS_ZERO = f"{DISC} show 1 = 0*a*z*q"
TERMS = 45


def statement(text=ONE_IS_ZERO):
    return Statement.of(claim_of(text), "k", "t", Room(("N",), base="q"))


def worth(forms, point=POINT):
    result = 0
    for form in forms:
        product = 1
        for series, e in form.table(QSERIES).items():
            total, term = 0, 1
            for t in range(TERMS):
                total += term * rational_value(series.weight, point | {"t": t})
                term *= rational_value(series.ratio, point | {"t": t})
            product *= total**e
        plain = Form.of(form.rational, [each for each in form.factors() if each[0] is not QSERIES])
        result += product * form_value(plain, point)
    return result


def series(weight, ratio, times="1"):
    return {"times": times, "qseries": [[weight, ratio, 1]]}


@pytest.mark.parametrize(
    ("body", "lo", "hi"),
    [
        ("qpoch(a, q, k)/qpoch(q, q, k)*z^k", 0, None),
        ("(2*k + 1)*(-1)^k*q^(k*(k + 1)/2)", -3, None),
        ("q^(k^2)*a^k/(1 - z*q^k)", None, None),
        ("qpoch(z, q^2, k)*q^(2*k^2)*(a - q^k)", None, 2),
        ("q^(k^2)/qpoch(q, q, k + 2)", None, None),
        ("z^k*qpoch(a*q^k, q, inf)/(k + 1) + q^k", 0, None),
    ],
)
def test_the_translation_keeps_the_value(body, lo, hi):
    limits = f"{'-inf' if lo is None else lo}..{'inf' if hi is None else hi}"
    (goal,) = Regularize((), {}).premises(statement(f"{DISC} show sum({body}, k = {limits}) = 0*a*z"))
    places = range(-12 if lo is None else lo, TERMS if hi is None else hi + 1)
    expected = sum(value(body, POINT | {"k": MP.mpf(k) if "/2" in body else k}) for k in places)
    assert is_near(worth(term.form for term in goal.terms), expected)


@pytest.mark.parametrize(
    ("domain", "body", "limits"),
    [
        ("complex z, q assume abs(q) < 1", "z^k/qpoch(q, q, k)", "0..inf"),
        ("complex z, q assume abs(z) < 1", "z^k*q^(k^2)", "0..inf"),
        (DISC, "z^k*q^(-k^2)", "0..inf"),
        (DISC, "z^k/q^k", "0..inf"),
        (DISC, "z^k*qpoch(a/q^k, q, k)", "0..inf"),
        (DISC, "z^k/(1 - a*q^k)", "-inf..inf"),
        (DISC, "qpoch(z, q, k)", "0..inf"),
    ],
)
def test_a_series_must_converge(domain, body, limits):
    both = f"sum({body}, k = {limits})"
    stopped_only_by(
        f"{domain} show {both} = {both}", [REGULARIZE, CANCEL], "step 1 (regularize)", "converge", ROOM
    )


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("z^k/(1 - q^(k - 5))", "may be zero"),
        ("z^k/qpoch(q, q, k - 3)", "may be zero"),
        ("k!*z^k*q^k", "hold its index"),
        ("z^k/(k + 1 - q^k*a)", "hold its index"),
    ],
)
def test_the_terms_of_a_series(body, reason):
    text = f"{DISC} show sum({body}, k = 0..inf) = 0*a*q"
    rejected(text, [REGULARIZE, CANCEL], "step 1 (regularize)", reason, **ROOM)


def test_a_divisor_must_not_tend_to_zero():
    """At n = 0 the terms are (z/q)^k."""
    both = "sum(z^k/(n + q^k), k = 0..inf)"
    text = f"integer n >= 0 {DISC} show {both} = {both}"
    stopped_only_by(text, [REGULARIZE, CANCEL], "step 1 (regularize)", "may be zero", ROOM)


@pytest.mark.parametrize(
    ("assumption", "size", "holds"),
    [
        ("abs(z) < 1", "z^3*q^7*q^N^2", True),
        ("abs(z) < 1", "z*q^N/q", False),
        ("abs(z) < 1", "z/q^N", False),
        ("abs(z) < 1", "q^N", False),
        ("abs(z) < 1", "2*z*q", False),
        ("abs(z) < 1/3", "3*z*q^N", True),
        ("abs(z) < 3", "z*q", False),
        ("abs(a*q) < abs(z), abs(z) < 1", "a*q^2", True),
        ("abs(a*q) < abs(z), abs(z) < 1", "a*z", False),
        ("abs(a^(3/2)*q) < abs(z)", "a*sqrt(a)*q*q^N/z", True),
        ("abs(a^(3/2)*q) < abs(z)", "a*q/z", False),
    ],
)
def test_sizes(assumption, size, holds):
    own = statement(f"complex a, z, q assume abs(q) < 1, {assumption} show a*z*q = 0")
    domain = own.domain.where(own.symbols.gen(own.symbols.positions["N"]))
    assert is_small(domain, Algebra(own.symbols).rational(size)) == holds


def part(weight="1", ratio="z", times="1", start=0, stride=1, gauge="1"):
    return [times, weight, ratio, start, stride, gauge]


def contiguous(parts, ratio, certificate):
    return [REGULARIZE, step("contiguous", parts=parts, ratio=ratio, certificate=certificate), CANCEL]


def test_the_geometric_series():
    accepted(GEOMETRIC + "1/(1 - z)", contiguous([part()], "z", "1/(z - 1)"), **ROOM)


@pytest.mark.parametrize(
    ("parts", "ratio", "certificate"),
    [
        ([part(start=3, stride=2)], "z^2", "z^3/(z - 1)"),
        ([part(ratio="z*q", gauge="q^t")], "z", "q^t/(z*q - 1)"),
        ([part("q^t", "1 - a*q^t")], "1 - a*q^t", "-1/a"),
        ([part("q^t^2", "1/q")], "1/q", "q^t*(q^t + 5*q - 5)/(q - 1)"),
        ([part("1", "z*q^t"), part("1", "z*q*q^t", "-z", gauge="q^t")], "z*q^t", "-1"),
    ],
)
def test_a_relation_keeps_the_value(parts, ratio, certificate):
    own = statement()
    rule = Contiguous.read(
        Fields({"parts": parts, "ratio": ratio, "certificate": certificate}), Algebra(own.symbols)
    )
    lead = Algebra(own.symbols).form(series(*parts[0][1:3]))
    assert is_near(worth([lead]), worth(term.form for term in rule.value(own.domain)))


@pytest.mark.parametrize(
    ("right", "parts", "ratio", "certificate", "reason"),
    [
        ("-1", [part()], "z", "1", "do not telescope"),
        ("1/(1 - q)", [part()], "q", "1/(q - 1)", "gauge"),
        ("2/(1 - z)", [part(times="2")], "z", "2/(z - 1)", "multiplier 1"),
    ],
)
def test_forged_relations(right, parts, ratio, certificate, reason):
    stopped_only_by(
        GEOMETRIC + right, contiguous(parts, ratio, certificate), "step 2 (contiguous)", reason, ROOM
    )


@pytest.mark.parametrize(
    ("parts", "ratio", "certificate", "reason"),
    [
        ([part()], "z", "1/(q^t - q)", "may be zero"),
        ([part(gauge="q^t - 1")], "z", "1", "is 0"),
        ([part(), part(ratio="a")], "z", "1", "converge"),
        ([part(), part(times="q^t")], "z", "1", "free of the series' index"),
        ([part()], "z", "k", "free of the index"),
        ([part(ratio="q")], "q", "1/(q - 1)", "no term holds"),
        ([], "z", "1", "first part"),
        ([part(stride=0)], "1", "0", "a stride from 1"),
    ],
)
def test_other_flaws_in_a_relation(parts, ratio, certificate, reason):
    rejected(GEOMETRIC + "1", contiguous(parts, ratio, certificate), "step 2 (contiguous)", reason, **ROOM)


def iterate(family, recurrence, first=(CANCEL,), **slope):
    branches = [list(first), *[[CANCEL]] * (2 + len(slope))]
    return [
        REGULARIZE,
        step("iterate", *branches, variable="N", family=family, recurrence=recurrence, **slope),
    ]


def test_euler_s_series():
    ratio = "-z*q^N*q^t/(q*q^t - 1)"
    later = part("1", "-z*q*q^N*q^t/(q*q^t - 1)", gauge="q^t")
    relation = step(
        "contiguous",
        parts=[later, part("1", ratio, "-1/(z*q^N + 1)")],
        ratio=ratio,
        certificate="(-q^t + 1)/(z*q^N + 1)",
    )
    family = [series("1", ratio), {"times": "-1", "qproducts": [["-z*q^N", 1, 1]]}]
    text = f"{DISC} show sum(z^k*q^(k*(k - 1)/2)/qpoch(q, q, k), k = 0..inf) = qpoch(-z, q, inf)"
    accepted(text, iterate(family, ["1", "-z*q^N - 1"], [relation, CANCEL]), **ROOM)


@pytest.mark.parametrize(
    ("family", "recurrence", "slope", "reason"),
    [
        ({"times": "q^N"}, ["-q", "1"], {}, "may be zero"),
        ({"times": "q^N^2"}, ["-q^2", "1"], {"slope": True}, "may be zero"),
        ({"times": "q^N", "powers": [["q", "N^2"]]}, ["-q^2*q^N^2", "1"], {}, "not a function of the base"),
        ({"times": "q^N", "powers": [["a", "N"]]}, ["-a*q", "1"], {}, "not a function of the base"),
        ({"times": "q^N*(N + 1)"}, ["-q*(N + 2)", "N + 1"], {}, "not a function of the base"),
    ],
)
def test_forged_iterations(family, recurrence, slope, reason):
    proof = iterate([family], recurrence, **slope)
    if "N + 1" in recurrence:  # Its indicial polynomial is of no use either.
        rejected(ONE_IS_ZERO, proof, "step 2 (iterate)", reason, **ROOM)
    else:
        stopped_only_by(ONE_IS_ZERO, proof, "step 2 (iterate)", reason, ROOM)


def test_the_first_coefficients_must_be_zero():
    rejected(ONE_IS_ZERO, iterate([{}], ["-1", "1"]), "step 2.2.1 (cancel)", "do not cancel", **ROOM)
    proof = iterate([{"times": "q^N"}], ["-q", "1"], slope=True)
    rejected(ONE_IS_ZERO, proof, "step 2.3.1 (cancel)", "do not cancel", **ROOM)


@pytest.mark.parametrize(
    ("form", "recurrence", "reason"),
    [
        ({"times": "1/q^N"}, ["1"], "is 0"),
        ({"qproducts": [["a/q^N", 1, 1]]}, ["1"], "is 0"),
        ({"qproducts": [["z*q^N + 1", 1, -1]]}, ["1"], "q-Pochhammer"),
        (series("1", "(q^t + q^N)/(q^t + 2*q^N)"), ["1"], "is 0"),
        (series("1/(q^t - q^2 + z*q^N)", "z"), ["1"], "may be zero"),
        ({"times": "1/(q^N - q^3)"}, ["1"], "may be zero"),
        ({}, ["q^N - q^3", "1"], "may be zero"),
        ({"times": "q^k"}, ["1"], "free of the index"),
        ({}, [], "a recurrence"),
    ],
)
def test_other_flaws_in_an_iteration(form, recurrence, reason):
    rejected(ONE_IS_ZERO, iterate([form], recurrence), "step 2 (iterate)", reason, **ROOM)


@pytest.mark.parametrize(
    "form",
    [
        {"times": "(a*q^N + 2)^2/(z*q^N - 3)", "qproducts": [["a*q^N", 2, -2], ["z", 1, 1]]},
        series("q^t + a*q^N", "q^N*(a*q^t - 1)/(q*q^t - 1)"),
        series("(t + 1)/(a*q^N*q^t - 1)", "z*(q^N - a*q^t)/(z*q^N*q^t^2 - 1)/(q*q^t - 1)", "q^N + 1"),
        {"qseries": [["1", "z*(q^N + 1)", 2], ["q^t", "a*q^N*q^t + 1", 1]]},
    ],
)
def test_the_value_and_the_slope_at_zero(form):
    own = statement()
    n, form = own.symbols.positions["N"], Algebra(own.symbols).form(form)
    at_zero, slope = worth([form_at_zero(own.domain, form, n)]), worth(slope_at_zero(own.domain, form, n))
    x = POINT["q"] ** 9
    assert abs(worth([form], POINT | {"N": 9}) - at_zero - slope * x) < 1e-4 * abs(slope * x)


JUMP = "sum((1 - q)*x*q^k/((x + q^k)*(x + q^(k + 1))), k = 0..inf)", "1/(1 + x)"


def subtracting(x):
    lemma = claim_of("complex x, q assume abs(q) < 1 show {} = {}".format(*JUMP))
    auxiliary = {
        "variables": [["x", "complex"], ["q", "complex"]],
        "assume": ["abs(q) < 1"],
        "sides": [*JUMP],
    }
    rule = step(
        "subtract", lemma=statement_digest(lemma), values=[["x", x], ["q", "q"]], times={"times": "-1"}
    )
    return [REGULARIZE, rule, CANCEL], ROOM | {
        "auxiliary": [auxiliary | {"certificate": derive(lemma).certificate}]
    }


def test_a_series_that_converges_uniformly_may_be_specialized():
    proof, header = subtracting("q^2")
    accepted(f"{DISC} show 1/(1 + q^2) = {JUMP[0].replace('x', 'q^2')}", proof, **header)


def test_a_series_may_jump():
    """At x = 0 each term is 0."""
    proof, header = subtracting("0")
    stopped_only_by(ONE_IS_ZERO, proof, "step 2 (subtract)", "continuous in", header)
