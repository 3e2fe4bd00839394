"""The rules `regroup` and `formula`, and the translation and growth of the zeta function."""

from fractions import Fraction

import pytest

from certify._checker.rules.formulas import FORMULAS
from certify._checker.terms.asymptotic import Asymptotics
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Room, Statement
from certify._checker.terms.translate import Translator

from ...soundness.brute_force import MP, close, inexact, plus
from ..certificates import CANCEL, accepted, at, claim_of, rejected, step, stopped_only_by
from ..sealed import SEAL
from ..values import of_form

ROOM = {
    "integers": ["p", "q"],
    "patterns": ["sum(p2^i1, i1 = p1..inf)", "sum(p3^i1, i1 = p1..p2)", "sum(p1^(i1^2), i1 = -inf..inf)"],
}
REGROUP, FORMULA = "step 2 (regroup)", "step 2 (formula)"


def series(lo, x="1/2"):
    return f"sum(({x})^j, j = {lo}..inf)"


def regrouped(*entries, variable="p", first=(CANCEL,)):
    rows = [[times, [1, [lo, x]], skipped, stride] for times, lo, x, skipped, stride in entries]
    return [SEAL, step("regroup", list(first), [CANCEL], series=rows, variable=variable)]


def test_a_series_is_its_head_and_its_tail():
    proof = regrouped(({"times": "1"}, "0", "1/2", "2", 1), ({"times": "-1"}, "2", "1/2", "0", 1))
    accepted(f"show {series(0)} = {series(2)} + 3/2", proof, **ROOM)
    rejected(f"show {series(0)} = {series(2)} + 1", proof, "step 2.2.1 (cancel)", "do not cancel", **ROOM)


def test_terms_are_added_in_groups():
    proof = regrouped(({"times": "1"}, "0", "1/2", "0", 2), ({"times": "-3/2"}, "0", "1/4", "0", 1))
    accepted(f"show {series(0)} = 3/2*{series(0, '1/4')}", proof, **ROOM)


def test_the_groups_must_cancel():
    proof = regrouped(({}, "0", "1/2", "0", 1))
    rejected(f"show {series(0)} = 0", proof, "step 2.1.1 (cancel)", "do not cancel", **ROOM)


def test_a_group_is_not_empty():
    stopped_only_by(f"show {series(0)} = 0", regrouped(({}, "0", "1/2", "0", 0)), REGROUP, "stride", ROOM)


def test_no_terms_are_set_apart_before_the_first():
    proof = regrouped(({}, "1", "1/2", "-1", 1), ({"times": "-1"}, "0", "1/2", "0", 1))
    stopped_only_by(f"show {series(1)} = {series(0)}", proof, REGROUP, ">= 0", ROOM)


def test_the_number_of_a_group_is_a_new_variable():
    """Else the series of 2^-j would be compared with that of 4^-j only at j = n."""
    entries = ({"powers": [["1/2", "n"]]}, "0", "1/2", "0", 1), ({"times": "-1"}, "0", "1/4", "0", 1)
    claim = f"integer n >= 0 show (1/2)^n*{series(0)} = {series(0, '1/4')}"
    stopped_only_by(claim, regrouped(*entries, variable="n"), REGROUP, "n is in use", ROOM)


def test_a_divergent_series_is_not_regrouped():
    """In pairs the terms of 1 - 1 + 1 - ... are 0, and so they are after the first."""
    proof = regrouped(({}, "0", "-1", "0", 2), ({"times": "-1"}, "0", "-1", "1", 2))
    stopped_only_by("show 1 = 0", proof, REGROUP, "converge", ROOM)


def test_a_finite_sum_is_not_regrouped():
    proof = [
        SEAL,
        step("regroup", [at("p", 0)], [CANCEL], series=[[{}, [2, ["0", "n", "2"]], "0", 1]], variable="p"),
    ]
    rejected("integer n >= 0 show n = 0", proof, REGROUP, "not an infinite series", **ROOM)


def without_series(*antidifference, **fields):
    fields |= {"series": [], "variable": "p", "antidifference": list(antidifference)}
    return [SEAL, step("regroup", [CANCEL], [CANCEL], **fields)]


def test_an_antidifference_needs_a_limit():
    proof = without_series({"times": "p"}, {"times": "-1", "gammas": [["p + 1", 1], ["p", -1]]})
    rejected("show zeta(2) = 0", proof, REGROUP, "no expansion", **ROOM)
    for growing in {"times": "p"}, {"harmonics": [[1, "p", 1]]}, {"powers": [["-1", "p"]]}:
        rejected("show zeta(2) = 0", without_series(growing), REGROUP, "not shown to have a limit", **ROOM)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"antidifference": [{"times": "1/(p - 3)"}]}, "may be zero"),
        ({"antidifference": [{"times": "1/(n*p + 1)"}]}, "n may be zero"),
        ({"antidifference": [{"times": "t"}]}, "free of the index and the parameter"),
        ({"gammas": [[{}, "-1/2"]]}, "must be positive"),
        ({"gammas": [[{"times": "p"}, "1"]]}, "p is in use"),
    ],
)
def test_other_antidifferences_are_refused(fields, reason):
    proof = [SEAL, step("regroup", [CANCEL], [CANCEL], series=[], variable="p", **fields)]
    rejected("integer n >= 0 show zeta(2) = n", proof, REGROUP, reason, **ROOM)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("n^2*(log((2*n + 1)/(n + 3)) - log(2)) + 5*n/2", lambda: MP.mpf(35) / 8),
        ("n*(atan((n^2 + 1)/(1 - 3*n)) + pi/2)", lambda: 3),
        ("n*(atan((n + 2)/n) - atan(1))", lambda: 1),
        ("n^2*(harmonic(2*n) - log(2*n) - euler_gamma) - n/4", lambda: -MP.one / 48),
        ("n^4*(harmonic(n, 3) - zeta(3)) + n^2/2 - n/2", lambda: -MP.one / 4),
    ],
)
def test_limits_by_expansions(text, value):
    statement = Statement.of(claim_of(f"integer n >= 1 show {text} = sqrt(2)"), "k", "t", Room(("p",)))
    n, scope = statement.symbols.positions["n"], Scope(statement.values, statement.domain)
    forms = [term.form for term in Translator().value(statement.claim.lhs, scope)]
    limit = Asymptotics(Translator().value, Scope({}, scope.domain.releasing(n)), n).limit(forms, ())
    assert close(plus(*(of_form(term.form, {}) for term in limit)), value())


def endless(summand, lo):
    return MP.nsum(summand, [lo, MP.inf])


S, X = MP.mpc(2.5, 0.5), MP.mpc(-1.25, 0.75)
SIDES = {
    "zeta_series": lambda: (MP.fsum((k + X) ** -(S + 20) for k in range(99)), MP.zeta(S + 20, X)),
    "zeta_alternating": lambda: (
        endless(lambda k: (-1) ** k * (k + X) ** -(S - 2), 0),
        2 ** (2 - S) * (MP.zeta(S - 2, X / 2) - MP.zeta(S - 2, (X + 1) / 2)),
    ),
    "digamma_series": lambda: (endless(lambda k: 1 / (k + 1) - 1 / (k + X), 0), MP.digamma(X) + MP.euler),
    "zeta_shift": lambda: (MP.zeta(-S, X), MP.zeta(-S, X - 1) - (X - 1) ** S),
    "zeta_multiplication": lambda: (
        MP.zeta(S, 3 * X),
        3**-S * sum(MP.zeta(S, X + MP.mpf(j) / 3) for j in range(3)),
    ),
    "zeta_even": lambda: (MP.zeta(6), (2 * MP.pi) ** 6 * MP.bernoulli(6) / (2 * 720)),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_each_assumed_formula_holds_numerically(name):
    left, right = SIDES[name]()
    assert abs(left - right) < 1e-12 * abs(right)


def by_formula(name, times=None, **values):
    return [
        SEAL,
        step("formula", formula=name, values=[*map(list, values.items())], times=times or {}),
        CANCEL,
    ]


def test_a_formula_is_subtracted():
    claim = "complex s, x show zeta(s, x + 1) = zeta(s, x) - "
    accepted(claim + "x^(-s)", by_formula("zeta_shift", s="s", x="x + 1"), **ROOM)
    rejected(claim + "0", by_formula("zeta_shift", s="s", x="x + 1"), "step 3 (cancel)", "cancel", **ROOM)


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("zeta", {}, "no such formula"),
        ("zeta_series", {"s": "2"}, "one value for each"),
        ("zeta_series", {"s": "1/2", "x": "1"}, "assumption"),
        ("zeta_shift", {"s": "1", "x": "3"}, "is 0"),
        ("zeta_shift", {"s": "1/2", "x": "1"}, "pole"),
        ("zeta_even", {"n": "3/2"}, "integer"),
    ],
)
def test_a_formula_is_used_only_where_it_holds(name, values, reason):
    rejected("show zeta(3) = 0", by_formula(name, **values), FORMULA, reason, **ROOM)


def test_the_multiplication_formula_needs_a_positive_count():
    proof = by_formula("zeta_multiplication", s="s", x="-x", n="-1")
    stopped_only_by("complex s, x show zeta(s, x) = 0", proof, FORMULA, ">= 0", ROOM)


@pytest.mark.parametrize(("s", "x"), [(3, Fraction(2, 7)), (0, Fraction(-1, 3)), (-3, Fraction(5, 2))])
def test_zeta_at_integers_keeps_its_value(s, x):
    statement = Statement.of(claim_of(f"complex x show zeta({s}, x) = 0"), "k", "t", Room(("p",)))
    terms = Translator().value(statement.claim.lhs, Scope(statement.values, statement.domain))
    assert close(plus(*(of_form(term.form, {"x": x}) for term in terms)), MP.zeta(s, inexact(x)))


@pytest.mark.parametrize(
    ("declared", "summand", "converges"),
    [
        ("real s > 1", "1/j^s", True),
        ("real s > 0", "1/j^s", False),
        ("real s > 0", "(-1)^j/(2*j + 1)^s", True),
        ("real s", "(-1)^j/j^s", False),
        ("real s", "s*zeta(j)", False),
        ("real s", "s*(zeta(j) - 1)", True),
        ("real s", "s*zeta(j, -5/2)", False),
        ("real s", "s*zeta(1/2 - j, 2)", False),
        ("real s", "s/zeta(j, 2)", False),
        ("real s", "s*zeta(j, 1/3)/2^j", False),
        ("real s", "exp(I*j*s)/j", True),
        ("real s", "exp(I*j*s)", False),
        ("complex s", "exp(I*j*s)/j^2", False),
        ("real s assume s^2 = 0", "exp(I*j*s)/j", False),
    ],
)
def test_convergence(declared, summand, converges):
    claim = f"{declared} show sum({summand}, j = 2..inf) = sum({summand}, j = 2..inf)"
    header = {"integers": ["p"], "exponentials": [["w", "sqrt(-1)*s"]] * ("exp" in summand)}
    if converges:
        accepted(claim, [SEAL, CANCEL], **header)
    else:
        rejected(claim, [SEAL, CANCEL], "step 1 (regularize)", "", **header)
