import pytest

from certify._checker.door import QSERIES, Form, Room, Statement, Tannery
from certify._checker.rules.fields import Algebra, Fields

from ...soundness.brute_force import MP
from ..certificates import CANCEL, REGULARIZE, accepted, claim_of, rejected, step, stopped_only_by, telescope
from ..q_values import form_value, is_near, rational_value

ROOM, HERE = {"base": "q", "integers": ["N"]}, "step 2 (tannery)"
DISC = "complex q assume abs(q) < 1 show "
ONE_IS_ZERO = DISC + "1 = 0*q"


def tannery(finite, sums=(), terms=()):
    fields = {"variable": "N", "sums": [[form, [lo, hi]] for form, lo, hi in sums], "terms": list(terms)}
    return [REGULARIZE, step("tannery", finite, [CANCEL], **fields)]


def tail(x, e=1):
    return {"qproducts": [[x, 1, e]]}


def test_the_limit_of_a_telescoping_sum():
    """q^j E(q^(j + 1)) is E(q^(j + 1)) - E(q^j)."""
    summand = {"times": "q*q^k"} | tail("q^2*q^k")
    finite = [telescope("0", "N", "1 - q*q^k", tail("q^2*q^k")), CANCEL]
    proof = tannery(finite, [(summand, "0", "N")], [{"times": "-1"} | tail("q^2*q^N"), tail("q")])
    accepted(
        DISC + "sum(q^(k + 1)*qpoch(q^(k + 2), q, inf), k = 0..inf) = 1 - qpoch(q, q, inf)", proof, **ROOM
    )


def test_the_limit_has_the_value_that_the_terms_tend_to():
    symbols = (statement := Statement.of(claim_of(ONE_IS_ZERO), "k", "t", Room(("N",), base="q"))).symbols
    products = [["q*q^N/q^k^2", 1, 1], ["-q^N*q^k", 2, -1], ["-q^k", 1, 1]]
    form = {"times": "q^k", "powers": [["q", "k^2"]], "qproducts": products}
    rule = Tannery.read(Fields({"variable": "N", "sums": [[form, ["-N", "N"]]]}), Algebra(symbols))
    point = {"q": MP.mpc(0.1, 0.07)}

    def with_series(limit):
        ((series, _),) = limit.table(QSERIES).items()
        total, product = 0, 1
        for t in range(12):
            total += product * rational_value(series.weight, point | {"t": t})
            product *= rational_value(series.ratio, point | {"t": t})
        return total * form_value(limit * Form.of(limit.rational**0, [(QSERIES, series, -1)]), point)

    partial = sum(form_value(rule.sums[0][0], point | {"N": 40, "k": k}) for k in range(-12, 13))
    assert is_near(partial, sum(with_series(term.form) for term in rule.limit(statement.domain)))


def test_a_factor_tends_to_one():
    """E(q^-N) is 0 for all N >= 0, and taken for 1 it would prove that 1 = 0."""
    for term in {"times": "q^N"}, tail("1/q^N"), tail("N*q^N"):
        rejected(ONE_IS_ZERO, tannery([CANCEL], terms=[term]), HERE, "tend to 1", **ROOM)


def test_a_factor_is_bounded():
    summand = {"times": "q^k"} | tail("2*q^N/q^k^2")
    rejected(ONE_IS_ZERO, tannery([CANCEL], [(summand, "0", "N")]), HERE, "bounded", **ROOM)
    summand = {"times": "q^k"} | tail("q*q^N/q^k^2")
    rejected(
        ONE_IS_ZERO, tannery([CANCEL], [(summand, "0", "N")]), "step 2.1.1 (cancel)", "a sum is left", **ROOM
    )


def test_the_limit_converges_absolutely():
    """A term that moves out with N has no limit term by term."""
    rejected(ONE_IS_ZERO, tannery([CANCEL], [(tail("q*q^N/q^k"), "0", "N")]), HERE, "converge", **ROOM)


def test_a_range_grows_outward():
    """The sum of q^(k^2) over N..N - 1 is 0, and over all k it is not."""
    text = DISC + "sum(q^(k^2), k = -inf..inf) = 0"
    proof = tannery([CANCEL], [({"powers": [["q", "k^2"]]}, "N", "N - 1")])
    stopped_only_by(text, proof, HERE, "must grow", ROOM)
    proof = tannery([CANCEL], [({"times": "(1 - q)*q^k"}, "0", "-N - 2")])
    rejected(text, proof, HERE, "not shown to be >= 0", **ROOM)


def test_the_terms_are_regular():
    terms = [tail("q^N/q^3", -1), {"times": "-1"} | tail("q^N/q^3", -1)]
    rejected(DISC + "q = q", tannery([CANCEL], terms=terms), HERE, "in a divisor is 0", **ROOM)


@pytest.mark.parametrize("name, reason", [("k", "free of the index"), ("t", "free of the parameter")])
def test_a_term_holds_no_bound_variable(name, reason):
    rejected(ONE_IS_ZERO, tannery([CANCEL], terms=[{"times": name}]), HERE, reason, **ROOM)


def test_there_is_a_base():
    rejected(ONE_IS_ZERO, tannery([CANCEL], terms=[{"times": "1"}]), HERE, "must be a base", integers=["N"])


def test_the_variable_is_an_integer():
    proof = [REGULARIZE, step("tannery", [CANCEL], [CANCEL], variable="q", sums=[])]
    rejected(ONE_IS_ZERO, proof, HERE, "not an integer variable", **ROOM)
