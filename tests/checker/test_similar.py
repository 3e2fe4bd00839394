from fractions import Fraction
from itertools import product
from random import Random

from certify._checker.rules.fields import Algebra
from certify._checker.terms.scope import Scope
from certify._checker.terms.similar import classes
from certify._checker.terms.translate import Translator

from ..soundness.brute_force import NoValue, close, times
from . import values
from .certificates import statement_of

POINTS = [
    {"n": n, "x": x, "y": y}
    for n, x, y in [
        (2, Fraction(10, 13), Fraction(3, 11)),
        (5, Fraction(-37, 17), Fraction(31, 19)),
        (-3, Fraction(-5, 23), Fraction(50, 7)),
    ]
]
SHIFTS = ["", "", "+1", "-1", "+2"]
# Each list holds terms that are similar to one another, or nearly so.
KINDS = [
    [["2*x"], ["x", "x+1/2"], ["x", "x"]],
    [["3*n+3*x"], ["n+x", "n+x+1/3", "n+x+2/3"]],
    [["x+n", "-x-n"], ["x", "-x"]],
    [["n+1/3", "2/3-n"], ["1/3", "2/3"], ["1/2", "1/2"], ["1/6", "5/6"]],
    [["1/4", "3/4"], ["1/2", "1/2"], ["1/4", "1/4"]],
    [["1/3", "5/6"], ["2/3", "1/2"]],
    [["-2*n+1/2"], ["-n+1/4", "-n+3/4"]],
]
POWERS = [
    [[["x*y", "x"]], [["x", "x"], ["y", "x"]]],
    [[["x^2", "y"]], [["x", "2*y"]], [["-x", "2*y"]]],
    [[["-4", "n"]], [["2", "2*n+1"], ["-1", "n"]], [["-2", "2*n"]], [["1/4", "-n"]]],
    [[["-x", "1/2*n"]], [["x", "1/2*n"], ["-1", "1/2*n"]], [["x", "1/2*n+1"]]],
    [[["-y", "x"]], [["y", "x+1"], ["-1", "x"]], [["-1/y", "-x"]]],
    [[], [["4", "x"]], [["2", "2*x-1"], ["pi", "-1/2"]], [["27", "n+x"]], [["-1", "n"]], [["3", "1/2"]]],
]


def test_members_of_a_class_have_the_stated_ratios(effort):
    random, compared = Random(3), 0
    domain = statement_of("integer n real x, y > 0 show sqrt(2) = n + x + y").domain
    algebra = Algebra(domain.symbols)
    algebra.polynomial("sqrt(2) + sqrt(3) + sqrt(x) + sqrt(-1)")
    for _ in range(25 * effort):
        kind, powers, e = random.choice(KINDS), random.choice(POWERS), random.choice([1, 1, -1, 2])
        data = [
            {
                "gammas": [[z + random.choice(SHIFTS), e] for z in random.choice(kind)],
                "powers": random.choice(powers),
            }
            for _ in range(6)
        ]
        forms = [algebra.term(each) for each in data]
        found = classes(domain, forms)
        assert sorted(i for members in found for i in members) == list(range(len(forms)))
        for (first, c), *others in (members.items() for members in found):
            for (i, d), point in product(others, POINTS):
                try:
                    left = times(values.of_form(forms[first], point), values.of_rational(d, point))
                    right = times(values.of_form(forms[i], point), values.of_rational(c, point))
                except NoValue:
                    continue
                assert close(left, right), (data[first], data[i], point)
                compared += 1
    assert compared >= 50 * effort


def test_the_formulas_join_what_they_should_and_no_more():
    domain = statement_of("integer n complex x show n = x").domain
    terms = [
        {"gammas": [["2*x", 1]], "powers": [["pi", "1/2"]]},
        {"gammas": [["x + n", 1], ["1 - x - n", 1]]},
        {"gammas": [["x + 3", 1], ["x - 1/2", 1]], "powers": [["4", "x"]]},
        {"gammas": [["x", 1], ["x + 1/2", 1]]},
        {"gammas": [["x", 1], ["-x", 1]], "powers": [["-1", "n"]]},
        {"gammas": [["x", 1], ["-x", 1]]},
    ]
    found = classes(domain, [Algebra(domain.symbols).term(term) for term in terms])
    assert [list(members) for members in found] == [[0, 2], [1, 4], [3], [5]]


def test_equal_powers_are_merged_however_they_are_written():
    statement = statement_of("complex x show exp(sqrt(-1)*pi*x) - (-1)^x = 0")
    assert not Translator().value(statement.claim.lhs, Scope(statement.values, statement.domain))
