"""The rule `rearrange` of docs/rules/series.md."""

import pytest

from certify._checker import Rejected, Theorem, statement_digest
from certify._checker.door import Rearrange, Room, Statement
from certify._engine import derive
from certify._language import to_text
from certify._verdict import check

from ..certificates import CANCEL, accepted, claim_of, rejected, step, stopped_only_by
from ..sealed import SEAL

ROOM = {"integers": ["p", "m"]}
FIRST = "step 1 (rearrange)"
SEALED = [SEAL, CANCEL]


def rearrange(way, *branches, **fields):
    return step("rearrange", *branches, **{"series": 1, "variable": "p", "way": way} | fields)


def premises(text, way, **fields):
    statement = Statement.of(claim_of(text), "k", "t", Room(("p",)))
    rule = Rearrange(1, statement.symbols.positions["p"], way, **fields)
    return [to_text(each.claim.lhs).replace("(", "").replace(")", "") for each in rule.premises(statement)]


def test_the_parts_count_from_the_lower_limits():
    double = "show sum(sum(1/(2^a*3^b), b = a..inf), a = 5..inf) = 0"
    assert premises(double, "columns", term="7") == [
        "sum1/2^5 + i*3^5 + i + p, i = 0..inf",
        "sum7, p = 0..inf",
    ]
    assert premises(double, "diagonals", term="7")[0] == "sum1/2^5 + i*3^5 + i + p - i, i = 0..p"
    assert premises("show sum(1/a^2, a = 3..inf) = 0", "residues", stride=2) == [
        "sum1/3 + 2*p + 0^2, p = 0..inf + sum1/3 + 2*p + 1^2, p = 0..inf"
    ]


def test_only_the_limit_of_the_factors_stops_a_product_that_oscillates():
    factor = "(5 + 3*(-1)^({}))/4"
    pair = "*".join(f"({factor.format(f'0 + 2*j + {r}')})" for r in (0, 1))
    claim = f"show product({factor.format('j')}, j = 0..inf) = product({pair}, j = 0..inf)"
    stopped_only_by(claim, [rearrange("residues", stride=2), *SEALED], FIRST, "tend to 1", ROOM)


def test_positivity_stops_an_exchange_that_changes_the_sum():
    """The rows are 1, 0, 0, ..., and every column is 0."""
    term = "binomial(0, a - b) - binomial(0, a - b - 1)"
    claim = claim_of(f"show sum(sum({term}, b = 0..inf), a = 0..inf) = 0")
    statement = Statement.of(claim, "k", "t", Room(("p",)))
    with pytest.raises(Rejected, match="positive"):
        Rearrange(1, statement.symbols.positions["p"], "columns", "0").premises(statement)
    diverges = "show sum(sum((-1)^a, b = 0..inf), a = 0..inf) = 0"
    rejected(diverges, [rearrange("diagonals", SEALED, SEALED, term="0")], FIRST, "positive", **ROOM)


def test_a_whole_limit_stops_a_series_without_a_meaning():
    claim = "show sum(0*j, j = 1/2..inf) = sum(0, j = 0..inf)"
    proof = [rearrange("rows", SEALED, SEALED, term="0")]
    accepted(claim.replace("1/2", "2"), proof, **ROOM)
    rejected(claim, proof, FIRST, "not shown to be an integer", **ROOM)


@pytest.mark.parametrize(
    ("series", "fields", "reason"),
    [
        ("sum(1/2^j, j = 0..9)", {}, "up to inf"),
        ("sum(1/2^j, j = 0..inf)", {"series": 2}, "up to inf"),
        ("sum(1/2^j, j = 0..inf)", {"stride": 0}, "stride"),
        ("sum(1/(j^2 + 1), j = -inf..inf)", {}, "infinity"),
        ("sum(1/2^j, j = 0..inf)", {"way": "columns", "term": "0"}, "not a double one"),
        ("product(sum(1/2^i, i = 1..inf), j = 0..inf)", {"way": "columns", "term": "0"}, "not a double one"),
        ("sum(sum(1/2^j, i = 0..j), j = 0..inf)", {"way": "columns", "term": "0"}, "not a double one"),
        ("sum(sum(1/2^i, i = j..inf), j = 0..inf)", {"way": "spirals", "term": "0"}, "the way must be"),
        ("sum(n/2^j, j = 0..inf)", {"variable": "n"}, "in use"),
    ],
)
def test_what_is_no_such_series(series, fields, reason):
    proof = [rearrange(**{"way": "residues"} | fields), *SEALED]
    rejected(f"integer n show {series} = n", proof, FIRST, reason, **ROOM)


@pytest.mark.parametrize(
    ("text", "slip"),
    [
        ("real -1 < x < 1 show sum(floor(j/2)*x^j, j = 0..inf) = x^2/((1 - x)*(1 - x^2))", "*x"),
        ("show product(1 + (-1)^j/(2*j + 1), j = 1..inf) = sqrt(2)/2", "*2"),
        ("show sum(sum(1/(i + j)^3, j = 1..inf), i = 1..inf) = zeta(2) - zeta(3)", " + 1"),
        ("show sum(sum(i!*j!/(i + j + 2)!, j = 0..inf), i = 0..inf) = pi^2/6", "/2"),
        ("show sum(j*(zeta(2*j) - 1), j = 1..inf) = pi^2/12 + 1/16", "/2"),
    ],
)
def test_the_engine_finds_it_but_not_for_a_neighbour(text, slip):
    claim = claim_of(text)
    assert isinstance(check(claim, derive.attempt(claim, None) | _header(claim)), Theorem)
    assert isinstance(derive.attempt(claim_of(text + slip), None), derive.Miss)


def _header(claim):
    return {"statement": statement_digest(claim)}
