"""Whatever is proved agrees with brute force. `--long` runs fifteen times as many examples."""

from collections import Counter
from fractions import Fraction

import pytest

from .brute_force import NoValue, holds, value
from .claims import FAMILIES, with_one_integer_changed
from .proving import for_random, proved


def test_the_brute_force_follows_the_manual():
    assert value("sum(binomial(-1, k)*2^-k, k = -2..2) + product(j, j = 3..1)", {}) == Fraction(7, 4)
    assert value("1/factorial(-1) + 0^0 + poch(3, -2) + hyper([-2, 1], [-2], 3)", {}) == Fraction(29, 2)
    assert holds("gamma(x + 1) = x*gamma(x)", {"x": Fraction(1, 3)})
    assert not holds("sqrt(x)*sqrt(x) = sqrt(x^2)", {"x": -1})
    for undefined in "0*gamma(0)", "gamma(0)/gamma(0)", "poch(1, -1)", "0^-1", "hyper([-2], [-1], 1)":
        with pytest.raises(NoValue):
            value(undefined, {})


def outcomes_of(family, examples):
    outcomes = {}

    def test(random):
        case = family(random)
        if case not in outcomes:
            theorem, point = proved(case.text), case.counterexample()
            assert not (theorem and point), f"{case.text} is proved, and fails at {point}"
            outcomes[case] = "proved" if theorem else "false" if point else "open"

    for_random(examples, test)
    return Counter(outcomes.values())


def test_what_is_proved_holds_on_a_grid(effort):
    counts = {family.__name__: outcomes_of(family, 15 * effort) for family in FAMILIES}
    overall = sum(counts.values(), Counter())
    print(counts)
    # Otherwise the test would say little: it needs claims that are proved, and claims that must not be.
    assert overall["proved"] >= 0.3 * overall.total() and overall["false"] >= 0.15 * overall.total(), counts
    assert all(each["proved"] >= effort for each in counts.values()), counts


def test_a_true_claim_made_false_is_not_proved(effort):
    made_false = set()

    def test(random):
        true = random.choice(FAMILIES)(random)
        changes = [with_one_integer_changed(random, true) for _ in range(3)]
        if true.counterexample():
            return
        for case in changes:
            if case not in made_false and (point := case.counterexample()):
                assert not proved(case.text), f"{case.text} is proved, and fails at {point}"
                made_false.add(case)

    for_random(30 * effort, test)
    print("made false", len(made_false))
    assert len(made_false) >= 5 * effort
