"""The rules `limit`, `polygamma` and `uniqueness`."""

from fractions import Fraction

import pytest

from certify._checker.rules.polygamma import Polygamma
from certify._checker.terms.derivative import derivative
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Room, Statement
from certify._checker.terms.taylor import Expander
from certify._checker.terms.translate import Translator

from ...soundness.brute_force import MP, close, inexact, plus
from ..certificates import (
    CANCEL,
    REGULARIZE,
    accepted,
    at,
    claim_of,
    false_and_rejected,
    forged,
    rejected,
    step,
    stopped_only_by,
    telescope,
)
from ..sealed import SEAL, unfold
from ..values import of_form

ROOM = {
    "integers": ["p", "q"],
    "patterns": [
        "sum(p2^i1, i1 = p1..inf)",
        "sum(p3^i1, i1 = p1..p2)",
        "sum(1/(i1*(2*i1 + p2)), i1 = p1..inf)",
        "sum(1/(i1*(2*i1 + p3)), i1 = p1..p2)",
    ],
}
HALVES = "sum((1/2)^j, j = 0..inf)"
"""It is 2."""
LIMIT, POLYGAMMA, UNIQUENESS = "step 2 (limit)", "step 2 (polygamma)", "step 1 (uniqueness)"


def halves(*extra, n="p", **fields):
    """The proof that the partial sums are 2 - 2^-n, plus extra terms that add up to 0."""
    summing = [unfold(2, "0", n, "1/2"), telescope("0", n, "-2", {"powers": [["1/2", "k"]]}), CANCEL]
    rest = [{"times": "2"}, {"times": "-1", "powers": [["1/2", n]]}, *extra]
    fields = {"series": [[1, ["0", "1/2"]]], "variable": n, "where": [n], "rest": rest} | fields
    return [SEAL, step("limit", fields.pop("first", summing), [CANCEL], **fields)]


def test_a_series_is_the_limit_of_its_partial_sums():
    accepted(f"show {HALVES} = 2", halves(), **ROOM)
    rejected(f"show {HALVES} = 3", halves(), "step 2.2.1 (cancel)", "do not cancel", **ROOM)


def test_logarithms_cancel_in_a_limit_and_leave_a_constant():
    assert close(MP.nsum(lambda j: 1 / (j * (2 * j - 1)), [1, MP.inf]), 2 * MP.log(2))

    def partial(n):
        return [{"times": c, "harmonics": [[1, f"{m}*{n}", 1]]} for c, m in (("2", 2), ("-2", 1))]

    before = [{"times": c, "harmonics": [[1, z, 1]]} for c, z in (("2", "2*k - 2"), ("-2", "k - 1"))]
    termwise = step("termwise", [CANCEL], [CANCEL], range=["1", "p"], variable="q", antidifference=before)
    proof = halves(series=[[3, ["1", "-1"]]], rest=partial("p"), first=[unfold(4, "1", "p", "-1"), termwise])
    claim = "show sum(1/(j*(2*j - 1)), j = 1..inf) = "
    accepted(claim + "2*log(2)", proof, **ROOM)
    rejected(claim + "0", proof, "step 2.2.1 (cancel)", "do not cancel", **ROOM)


def test_the_partial_sums_must_be_known_for_all_large_n():
    first = [at("p", 0), unfold(2, "0", "0", "1/2"), CANCEL]
    proof = halves(where=["p", "-p"], rest=[{}], first=first)
    stopped_only_by(f"show {HALVES} = 1", proof, LIMIT, "for all large values", ROOM)


def test_the_partial_sums_must_grow():
    stopped_only_by(f"show {HALVES} = 1", halves(stride=0, rest=[{}], first=[CANCEL]), LIMIT, "stride", ROOM)


def test_the_variable_of_a_limit_must_be_unused():
    rest = [{"times": "2", "powers": [["1/2", "n"]]}, {"times": "-1", "powers": [["1/4", "n"]]}]
    first = [unfold(2, "0", "n", "1/2"), telescope("0", "n", "-2", {"powers": [["1/2", "k + n"]]}), CANCEL]
    proof = halves(n="n", rest=rest, first=first)
    forged(f"integer n >= 0 show {HALVES}*(1/2)^n = 0", proof, LIMIT, "n is in use", ROOM, n=0)


def test_a_finite_sum_is_no_limit():
    proof = halves(series=[[2, ["0", "n", "1/2"]]])
    forged("integer n >= 0 show sum((1/2)^j, j = 0..n) = 2", proof, LIMIT, "not an infinite", ROOM, n=0)


def test_that_0_is_small_does_not_make_1_small():
    """Else the constant 2 in the partial sums would tend to 0."""
    seal, limit = halves()
    claim = f"integer n complex x assume abs(n*x) < 1, n = 0 show {HALVES} = n*x"
    rejected(claim, [seal, at("n", 0), limit], "step 3.2.1 (cancel)", "do not cancel", **ROOM)


def test_each_boundary_term_needs_a_limit():
    proof = halves({"times": "p + 1"}, {"times": "-p"}, {"times": "-1"})
    stopped_only_by(f"show {HALVES} = 1", proof, LIMIT, "not shown to have a limit", ROOM)


def test_gamma_is_reflected_along_the_negative_axis():
    constant = {"gammas": [["1/2 - p", 1], ["1/2 + p", 1]], "powers": [["-1", "p"]]}
    proof = halves(constant, {"times": "-1", "gammas": [["1/2", 2]]})
    accepted(f"show {HALVES} = 2", proof, **ROOM)
    rejected(f"show {HALVES} = 2 + pi", proof, "step 2.2.1 (cancel)", "do not cancel", **ROOM)


@pytest.mark.parametrize(
    ("term", "reason"),
    [
        ({"times": "t"}, "free of the index and the parameter"),
        ({"times": "k"}, "free of the index and the parameter"),
        ({"times": "1/p"}, "p may be zero"),
        ({"times": "1/(n*p + 1)"}, "n may be zero"),
        ({"powers": [["-1", "p"]]}, "not shown to have a limit"),
        ({"powers": [["1/2", "p^2"]]}, "not hypergeometric"),
        ({"powers": [["p + 1", "-p"]]}, "not hypergeometric"),
        ({"harmonics": [[2, "1/2 - p", 1]]}, "not hypergeometric"),
        ({"sealed": [[2, ["0", "p", "2"], 1]]}, "one infinite end"),
    ],
)
def test_other_boundary_terms_are_refused(term, reason):
    rejected(f"integer n >= 0 show {HALVES} = n", halves(term), LIMIT, reason, **ROOM)


def scope_of(text):
    statement = Statement.of(claim_of(text), "k", "t", Room(("p",)))
    return Scope(statement.values, statement.domain), statement.claim.lhs


def total(terms, **point):
    return inexact(plus(*(of_form(term.form, point) for term in terms)))


@pytest.mark.parametrize("order", [0, 1, 2, 5])
@pytest.mark.parametrize(("parts", "x"), [(2, None), (3, None), (-1, Fraction(1, 3)), (-1, Fraction(-5, 4))])
def test_the_polygamma_relations_hold(order, parts, x):
    scope, _ = scope_of("complex x show digamma(x) = 0")
    ring = scope.symbols.ring
    argument = ring(x.numerator) / x.denominator if x else scope.values["x"].numerator()
    terms = Polygamma(order, parts, argument, None).relation(scope.domain)
    assert len(terms) > 1 and close(total(terms, x=MP.mpc(-0.3, 0.4)), MP.zero)


def polygamma(parts, argument, times, order=1):
    return [
        REGULARIZE,
        step("polygamma", order=order, parts=parts, argument=argument, times={"times": times}),
        CANCEL,
    ]


def test_the_duplication_formula():
    claim = "complex x show 2*digamma(2*x) = digamma(x) + digamma(x + 1/2) + {}*log(2)"
    accepted(claim.format(2), polygamma(2, "x", "1", order=0))
    rejected(claim.format(1), polygamma(2, "x", "1", order=0), "step 3 (cancel)", "do not cancel")


def test_there_is_no_formula_for_other_parts():
    claim = "complex x show polygamma(1, -2*x) = 0"
    forged(claim, polygamma(-2, "x", "1/4"), POLYGAMMA, "the parts", x=Fraction(-1, 2))


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        (polygamma(2, "n", "1"), "pole"),
        (polygamma(-1, "n + 1", "1"), "pole"),
        (polygamma(2, "1/2", "1/n"), "n may be zero"),
        (polygamma(2, "k", "1"), "free of the index"),
        (polygamma(2, "1/2", "k"), "free of the index"),
        (polygamma(2, "1/2", "1", order=-1), "the order"),
    ],
)
def test_a_polygamma_relation_must_be_defined(proof, reason):
    rejected("integer n >= 0 show zeta(2) = n", proof, POLYGAMMA, reason, integers=["p"])


A = MP.mpc(0.3, 0.7)
FUNCTIONS = {
    "(1 - z)^a/(2 + z)^2": lambda z: (1 - z) ** A / (2 + z) ** 2,
    "z^2/(exp(z) - 1)^2": lambda z: z**2 / MP.expm1(z) ** 2,
    "log(1 + z)*asin(z) - atan(z)*atanh(z/2)": lambda z: (
        MP.log(1 + z) * MP.asin(z) - MP.atan(z) * MP.atanh(z / 2)
    ),
    "(1 - sqrt(1 - z))/z": lambda z: (1 - MP.sqrt(1 - z)) / z,
    "exp(a*z/(1 - z))*cosh(z)": lambda z: MP.exp(A * z / (1 - z)) * MP.cosh(z),
    "hyper([a], [3/2], -z^2/(2 - z))": lambda z: MP.hyp1f1(A, 1.5, -(z**2) / (2 - z)),
    "polylog(2, z)/z + besselj(2, z)": lambda z: MP.polylog(2, z) / z + MP.besselj(2, z),
    "z^3*sum(z^(2*j - 1)/(j + 1)!, j = -1..inf)": lambda z: MP.exp(z**2),
}


@pytest.mark.parametrize("text", FUNCTIONS)
def test_every_coefficient_that_is_given_is_right(text):
    scope, expr = scope_of(f"complex a, z assume abs(z) < 1 show {text} = sqrt(2)")
    series, z = Expander(scope, "z", 4).series(expr), MP.mpf(10) ** -5
    partial = sum(total(series.at(i), a=A) * z**i for i in range(series.start, series.end))
    assert series.end >= 3 and abs(FUNCTIONS[text](z) - partial) < 100 * z**series.end


@pytest.mark.parametrize(
    "text", ["(1 - z)^a/(2 + z)^2", "(1 - sqrt(1 - z))/z", "polylog(2, z)/z + besselj(2, z)"]
)
def test_derivatives_are_right(text):
    scope, expr = scope_of(f"complex a, z assume abs(z) < 1 show {text} = sqrt(2)")
    z = MP.mpc(0.05, -0.08)
    found = total(Translator().value(derivative(expr, "z"), scope), a=A, z=z)
    assert close(found, MP.diff(FUNCTIONS[text], z))


def uniqueness(operator, count, premises=2):
    return [step("uniqueness", *[[CANCEL]] * premises, variable="x", operator=operator, count=count)]


ADDITION = "show atan((1 + x)/(1 - x)) = atan(x) + atan(1)"
ROOT = "show sqrt(1 - 4*x*(1 - x)) = 1 - 2*x"


def test_equal_derivatives_and_one_equal_value():
    accepted("real -1 < x < 1 show 2*atanh(x) = log(1 + x) - log(1 - x)", uniqueness(["0", "1"], 1))
    claim = "real -1 < x < 1 show 2*atanh(x) = log(1 + x) - log(1 - x) + 1"
    rejected(claim, uniqueness(["0", "1"], 1), "step 1.2.1 (cancel)", "do not cancel")


def test_no_solution_may_start_beyond_the_count():
    forged("complex x show x^2 = 0", uniqueness(["-2", "x"], 2, 3), UNIQUENESS, "zero", x=1)


def test_a_pole_at_zero_counts():
    proof = uniqueness(["1", "x"], 0)
    false_and_rejected("complex x show 1/x = 0", proof, "step 1.2.1 (cancel)", "do not cancel", x=1)


@pytest.mark.parametrize(
    ("claim", "operator", "x"),
    [
        (f"real x > 1 {ADDITION}", ["0", "1"], 2),
        (f"complex x assume abs(x - 2) < 1/2 {ADDITION}", ["0", "1"], 2),
        (f"complex x assume abs(4*x*(1 - x)) < 1 {ROOT}", ["2", "1 - 2*x"], 1),
        (f"real x > 1/2 {ROOT}", ["2", "1 - 2*x"], 1),
        (f"complex x assume re(x) > 1/2 {ROOT}", ["2", "1 - 2*x"], 1),
    ],
)
def test_no_cut_may_lie_between_zero_and_the_domain(claim, operator, x):
    forged(claim, uniqueness(operator, 1), UNIQUENESS, "branch cut", x=x)


@pytest.mark.parametrize(
    ("claim", "operator", "reason"),
    [
        ("real x show exp(-1/x^2) = 0", ["-2", "x^3"], "is 0"),
        ("real x > 0 show sqrt(x) = 0", ["-1", "2*x"], "branch cut"),
        ("real x show abs(x^2) = 0", ["1"], "meromorphic"),
        ("complex x show sum(1/(j + x)^2, j = 1..inf) = 0", ["1"], "power series"),
        ("complex x show sum((1 + x)^j/j!, j = 0..inf) = 0", ["1"], "power series"),
        ("complex x show sum(j!*x^j, j = 0..inf) = 0", ["1"], "converge"),
        ("complex x assume abs(x) > 1 show sum(x^(-j), j = 0..inf) = 0", ["1"], "converge"),
        ("complex x show 1/x^6 + 1 = 1/x^6", ["0", "1"], "lost in divisions"),
        ("integer n >= 0 complex x show x = n", ["n"], "n may be zero"),
        ("complex x show x = 0", ["0"], "must not be 0"),
        ("complex x show x = 0", ["k"], "claim's variables"),
        ("complex x assume x^2 = 2 show x = 0", ["1"], "must be a free"),
        ("integer x show x = 0", ["1"], "must be a free"),
    ],
)
def test_what_uniqueness_refuses(claim, operator, reason):
    rejected(claim, uniqueness(operator, 1), UNIQUENESS, reason, integers=["p"])
