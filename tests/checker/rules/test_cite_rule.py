import pytest

from certify._checker import statement_digest

from ...soundness.brute_force import MP
from ..certificates import (
    CANCEL,
    REGULARIZE,
    accepted,
    certificate_for,
    checked,
    claim_of,
    forged,
    rejected,
    step,
    telescope,
)
from ..sealed import ROOM, SEAL, triangle

HERE = "step 2 (cite)"
SUM, VALUE = "sum(k, k = 1..n)", "n*(n + 1)/2"


def lemma(text, term=None, times="1", first=(REGULARIZE,), **fields):
    return checked(text, [*first, telescope("1", "n", f"{times}*k*(k - 1)/2", term), CANCEL], **fields)


def citing(theorem, lead=None, **values):
    """The proof, and the other fields of the certificate."""
    digest, values = statement_digest(theorem.claim), [[*each] for each in ({"n": "n"} | values).items()]
    cite = step("cite", lemma=digest, values=values, lead=lead or triangle("n"))
    return [SEAL, cite, CANCEL], ROOM | {"lemmas": [digest], "offered": [theorem]}


def test_cite():
    proof, header = citing(lemma(f"integer n >= 0 show {SUM} = {VALUE}"), triangle("2*m"), n="2*m")
    accepted("integer m >= 0 show sum(j, j = 1..2*m) = m*(2*m + 1)", proof, **header)


def test_a_polynomial_lemma_holds_at_special_values():
    theorem = lemma(f"integer n >= 0 complex x show (x + 1)*{SUM} = (x + 1)*{VALUE}", times="(x + 1)")
    proof, header = citing(theorem, x="0")
    accepted(f"integer n >= 0 show {SUM} = {VALUE}", proof, **header)


def test_the_region_of_the_lemma_holds():
    proof, header = citing(lemma(f"integer n >= 0 show {SUM} = {VALUE}"))
    forged(f"integer n >= -3 show {SUM} = {VALUE}", proof, HERE, "not shown to be >= 0", header, n=-2)


def test_an_equation_of_the_lemma_holds():
    first = step("solve", variable="x", equation="x - 1"), REGULARIZE
    theorem = lemma(f"integer n >= 0 complex x assume x = 1 show {SUM} = x*{VALUE}", first=first)
    proof, header = citing(theorem, x="2")
    forged(f"integer n >= 0 show {SUM} = 2*{VALUE}", proof, HERE, "assumption of the lemma", header, n=1)


def test_an_inequality_of_the_lemma_holds():
    proof, header = citing(lemma(f"integer n >= 0 real x > 0 show {SUM} = abs(x)/x*{VALUE}"), x="y")
    text = f"integer n >= 0 real y < 0 show {SUM} = -{VALUE}"
    forged(f"{text} + 0*y", proof, HERE, "assumption of the lemma", header, n=1, y=-1)


def test_an_integer_variable_gets_an_integer():
    proof, header = citing(lemma(f"integer n >= 0, m show {SUM} = (-1)^(2*m)*{VALUE}"), m="1/2")
    rejected(f"integer n >= 0 show {SUM} = -{VALUE}", proof, HERE, "not shown to be an integer", **header)


def test_a_real_variable_gets_a_real_value():
    equation = f"show {SUM} = sqrt((x^2 + 1)^2)/(x^2 + 1)*{VALUE}"
    proof, header = citing(lemma(f"integer n >= 0 real x {equation}"), x="x")
    forged(f"integer n >= 0 complex x {equation}", proof, HERE, "must be real", header, n=1, x=MP.mpc(0, 2))


def test_the_lemma_is_continuous_at_the_instance():
    """binomial(-1, 0) is 1, and binomial(-1, -1) is 0."""
    text = f"integer n >= 0 complex x, y show binomial(x, y)*{SUM} = binomial(x, x - y)*{VALUE}"
    theorem = lemma(text, {"gammas": [["x + 1", 1], ["y + 1", -1], ["x - y + 1", -1]]})
    proof, header = citing(theorem, x="-1", y="0")
    forged(f"integer n >= 0 show {SUM} = 0", proof, HERE, "not shown to be continuous", header, n=1)
    for x, y in ("-1", "n"), ("-n", "1"), ("n*a - 1", "0"):
        proof, header = citing(theorem, x=x, y=y)
        text = f"integer n >= 0 complex a, b show {SUM} = a*b"
        rejected(text, proof, HERE, "not shown to be continuous", **header)


@pytest.mark.parametrize("conditions", [None, ["n >= 0"]], ids=["not offered", "conditional"])
def test_the_lemma_is_proved(conditions):
    text = f"integer n show {SUM} = {VALUE}"
    theorem = lemma(text, conditions=["n >= 0"])
    proof, header = citing(theorem)
    rejected(
        text, proof, "", "not offered, or not proved", **header | {"offered": [theorem] * bool(conditions)}
    )


def test_near_misses():
    text = f"integer n >= 0 show {SUM} = {VALUE}"
    theorem = lemma(text)
    for (proof, header), reason in [
        (citing(theorem, m="1"), "one value for each"),
        (citing(theorem, triangle("n", times="2")), "no such term"),
        (citing(theorem, n="1/n"), "n may be zero"),
    ]:
        rejected(text, proof, HERE, reason, **header)


def auxiliary(**changes):
    """The proof and fields of a certificate that states and proves the sum of 1..n for itself."""
    claim = claim_of(f"integer n >= 0 show {SUM} = {VALUE}")
    certificate = certificate_for(claim, [REGULARIZE, telescope("1", "n", "k*(k - 1)/2"), CANCEL])
    entry = {"variables": [["n", "integer"]], "assume": ["n >= 0"], "sides": [SUM, VALUE]}
    subtract = step("subtract", lemma=statement_digest(claim), values=[["n", "2*m"]], times={"times": "3"})
    return [SEAL, subtract, CANCEL], ROOM | {"auxiliary": [entry | {"certificate": certificate} | changes]}


THRICE = "integer m >= 0 show 3*sum(j, j = 1..2*m) = 3*m*(2*m + 1)"


def test_an_auxiliary_lemma():
    proof, header = auxiliary()
    assert len(accepted(THRICE, proof, **header).auxiliary) == 1


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"assume": []}, "for another statement"),
        ({"sides": [SUM, "n"]}, "for another statement"),
        ({"sides": [SUM, "x"]}, "not declared"),
        ({"sides": [SUM, "1 +"]}, "auxiliary"),
        ({"variables": [["n", "integer"], ["n", "real"]]}, "declared once"),
        ({"variables": [["n", "rational"]]}, "declared once"),
        ({"certificate": {}}, "is missing"),
    ],
)
def test_an_auxiliary_lemma_is_proved_as_it_is_stated(changes, reason):
    proof, header = auxiliary(**changes)
    rejected(THRICE, proof, "", reason, **header)


def test_an_auxiliary_lemma_has_no_conditions():
    claim = claim_of(f"integer n show {SUM} = {VALUE}")
    steps = [REGULARIZE, telescope("1", "n", "k*(k - 1)/2"), CANCEL]
    _, header = auxiliary(assume=[], certificate=certificate_for(claim, steps, conditions=["n >= 0"]))
    subtract = step("subtract", lemma=statement_digest(claim), values=[["n", "n"]], times={})
    text = f"integer n show {SUM} = {VALUE}"
    forged(text, [SEAL, subtract, CANCEL], "", "without conditions", header, n=-2)


def test_a_theorem_of_the_library_must_exist():
    proof, header = auxiliary()
    rejected(THRICE, proof, "", "not in the library", **header | {"library": ["0" * 64]})
