"""The rule `polylogarithms`, against values of iterated integrals that come from power series."""

from functools import cache
from itertools import product

import pytest

from certify._checker import Rejected
from certify._checker.algebra.notation import read_polynomial
from certify._checker.terms.polylogs.reading import words_of
from certify._checker.terms.polylogs.words import distribution, double_shuffle, reversal
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Room, Statement
from certify._checker.terms.translate import Translator

from ...soundness.brute_force import MP, inexact
from ..certificates import CANCEL, accepted, claim_of, rejected, step, stopped_only_by
from ..sealed import SEAL
from ..values import of_polynomial

TERMS = 130
HERE = "step 2 (polylogarithms)"
ROOM = {"integers": ["p"], "patterns": ["sum(harmonic(i1)/i1^2, i1 = p1..inf)", "zeta(p1)", "log(p1)"]}
EULER = "sum(harmonic(j)/j^2, j = 1..inf)"


def statement_of(text):
    return Statement.of(claim_of(f"show {text} = sqrt(2)"), "k", "t", Room(("p",)))


@cache
def up_to_a_half(word):
    series = [MP.one] + [MP.zero] * TERMS
    for a in reversed(word):
        quotient = [*series[1:], 0] if not a else [-series[0] / a]
        for c in series[1:] if a else ():
            quotient.append((quotient[-1] - c) / a)
        series = [MP.zero, *(c / n for n, c in enumerate(quotient[:-1], 1))]
    return MP.polyval(series[::-1], 0.5)


def value_of(symbols, combination):
    """Each path is cut at 1/2, and its second half is run backward."""
    total = 0
    for letters, c in combination.items():
        word = [inexact(of_polynomial(symbols, a, {})) for a in letters]
        halves = (
            (-1) ** j * up_to_a_half(tuple(1 - a for a in reversed(word[:j]))) * up_to_a_half(tuple(word[j:]))
            for j in range(len(word) + 1)
        )
        total += inexact(of_polynomial(symbols, symbols.ring(c), {})) * sum(halves)
    return total


def read(text):
    statement = statement_of(text)
    (term,) = Translator().value(statement.claim.lhs, Scope({}, statement.domain))
    return value_of(statement.symbols, words_of(Translator().value, statement.symbols, term.form))


def partial_sum(summand, lo):
    return MP.fsum(summand(MP.mpf(j)) for j in range(lo, TERMS))


H = MP.harmonic


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("pi*log(2)*zeta(2)", lambda: MP.pi * MP.log(2) * MP.zeta(2)),
        ("pi^4", lambda: MP.pi**4),
        (
            "sum(j^2*harmonic(j - 2)^2/(3^j*(j + 2)), j = 2..inf)",
            lambda: partial_sum(lambda j: j**2 * H(j - 2) ** 2 / (3**j * (j + 2)), 2),
        ),
        (
            "sum(harmonic(2*j + 1)*(-1/4)^j/((2*j - 3)^2*(j - 1)), j = 2..inf)",
            lambda: partial_sum(lambda j: H(2 * j + 1) * (-0.25) ** j / ((2 * j - 3) ** 2 * (j - 1)), 2),
        ),
        (
            "sum(sum(2^i/i, i = 2..j + 1)/(j*6^j), j = 1..inf)",
            lambda: partial_sum(
                lambda j: MP.fsum(MP.mpf(2) ** i / i for i in range(2, int(j) + 2)) / j / 6**j, 1
            ),
        ),
        (
            "sum(sum(1/(i*(i - j)), i = 1..j - 1)/2^j, j = 1..inf)",
            lambda: partial_sum(lambda j: -2 * H(j - 1) / j / 2**j, 1),
        ),
        (
            "sum(sum(1/i^2, i = j..inf)/(-3)^j, j = 1..inf)",
            lambda: partial_sum(lambda j: MP.zeta(2, j) / (-3) ** j, 1),
        ),
        (
            "sum(poch(1/2, j)*harmonic(j)^2*(1/3)^j/(j!*j^2), j = 1..inf)",
            lambda: partial_sum(lambda j: MP.rf(0.5, j) * H(j) ** 2 / 3**j / (MP.factorial(j) * j**2), 1),
        ),
        (
            "sum(poch(1/2, j)*(1 + harmonic(j, 2))*(-1/2)^j/j!, j = 1..inf)",
            lambda: partial_sum(
                lambda j: (
                    MP.rf(0.5, j) * (1 + MP.zeta(2) - MP.zeta(2, j + 1)) * (-0.5) ** j / MP.factorial(j)
                ),
                1,
            ),
        ),
        ("sum((harmonic(j, 2) - zeta(2))/j, j = 1..inf)", lambda: -MP.zeta(3)),
    ],
)
def test_reading_keeps_the_value(text, value):
    assert abs(read(text) - value()) < 1e-20


@pytest.mark.parametrize(
    "text",
    [
        "sum(sum(1/i, i = 1..j)/j, j = 1..inf)",
        "sum((-1)^j*sum(1/i^2, i = 1..j), j = 1..inf)",
        "sum(j*sum(1/i^2, i = 1..j), j = 1..inf)",
        "sum(sum(3^i/i, i = 1..j)/2^j, j = 1..inf)",
        "sum(sum(2^i, i = 1..j)/2^j, j = 1..inf)",
        "sum((harmonic(j, 2) - zeta(3))/j, j = 1..inf)",
        "sum(poch(1/2, j)/j!, j = 1..inf)",
        "sum(poch(1/2, j)*2^j/(j!*j), j = 1..inf)",
    ],
)
def test_what_diverges_is_not_read(text):
    with pytest.raises(Rejected):
        read(text)


def test_each_relation_is_0():
    symbols = statement_of("1").symbols
    zero, one, *others = (read_polynomial(symbols, a) for a in ("0", "1", "-1", "sqrt(-1)", "3"))
    words = [w for w in product([zero, one, *others], repeat=2) if w[0] != 1 and w[1]]
    relations = [double_shuffle(symbols, u, v) for u in ((one,), (others[1],), words[0]) for v in words[::3]]
    relations += [distribution(symbols, 2, (zero, a)) for a in (one, *others)]
    relations += [reversal(symbols, c, (-one, zero, a)) for c in (zero, one) for a in (one, *others[:2])]
    assert all(abs(value_of(symbols, relation)) < 1e-12 for relation in relations)


def zeta(m, times):
    return {"times": times, "sealed": [[2, [str(m)], 1]]}


def log(x, times="1", e=1):
    return {"times": times, "sealed": [[3, [x], e]]}


def by_words(*terms, **relations):
    return [SEAL, step("polylogarithms", terms=list(terms), times={}, **relations), CANCEL]


def eulers_sum(value):
    return by_words({"sealed": [[1, ["1"], 1]]}, zeta(3, f"-{value}"), products=[["1", ["1"], ["0", "1"]]])


def test_eulers_sum():
    accepted(f"show {EULER} = 2*zeta(3)", eulers_sum(2), **ROOM)
    stopped_only_by(f"show {EULER} = 3*zeta(3)", eulers_sum(3), HERE, "not this combination", ROOM)


@pytest.mark.parametrize(
    ("relation", "reason"),
    [
        ({"products": [["1", ["1"], ["1"]]]}, "does not converge"),
        ({"products": [["1", ["1", "1"], ["0", "1"]]]}, "does not converge"),
        ({"products": [["1", ["-1/2"], ["-1"]]]}, "no convergent series"),
        ({"distributions": [["1", 2, ["-1"]]]}, "does not converge"),
        ({"distributions": [["1", 2, ["-1/2"]]]}, "does not converge"),
        ({"distributions": [["1", 5, ["2"]]]}, "of order 5"),
        ({"reversals": [["1", "0", ["-1", "0"]]]}, "does not converge"),
        ({"reversals": [["1", "-2", ["-1"]]]}, "path"),
        ({"reversals": [["1", "sqrt(-1)", ["-1"]]]}, "path"),
        ({"reversals": [["1", "0", ["pi"]]]}, "square roots"),
    ],
)
def test_relations_outside_their_range_are_refused(relation, reason):
    rejected("show zeta(2) = 0", by_words(zeta(2, "1"), **relation), HERE, reason, **ROOM)


def test_a_product_of_divergent_words_would_make_zeta_2_vanish():
    proof = by_words(zeta(2, "1"), products=[["-1", ["1"], ["1"]]])
    stopped_only_by("show zeta(2) = 0", proof, HERE, "does not converge", ROOM)


def test_a_term_is_a_number():
    proof = by_words({"times": "x - 1"})
    rejected("complex x show x*zeta(2) = 0", proof, HERE, "holds a variable", **ROOM)
