from fractions import Fraction
from itertools import product
from random import Random

import pytest

from certify._checker.algebra.notation import read_polynomial
from certify._checker.domains.signs import avoids_poles, is_never_integer, is_nonzero, is_positive

from . import values
from .certificates import statement_of

HALVES = [Fraction(i, 2) for i in range(-6, 7)]
GENERIC = [Fraction(1, 1009), Fraction(-1, 1009), Fraction(1012, 1009), Fraction(-3001, 1009)]
# With a bound x every value counts, and with a free one only those in general position.
SCOPES = [
    ("", lambda n, m, x: True, GENERIC),
    ("assume n >= 0, m >= 1, x > 0", lambda n, m, x: n >= 0 and m >= 1 and x > 0, GENERIC),
    ("assume 0 <= m <= n, x < n", lambda n, m, x: 0 <= m <= n and x < n, GENERIC),
    ("assume n <= -1, m != n, x >= 0", lambda n, m, x: n <= -1 and m != n and x >= 0, GENERIC),
    ("assume n >= 0, 0 <= x <= n", lambda n, m, x: 0 <= x <= n, [*HALVES, *GENERIC]),
    ("assume x^2 = n, x > 0, 2*m >= n", lambda n, m, x: x * x == n and x > 0 and 2 * m >= n, HALVES),
    ("assume 4*x^2 = 1, n >= 1", lambda n, m, x: 4 * x * x == 1 and n >= 1, HALVES),
    ("assume x*m = n, x != 1", lambda n, m, x: x * m == n and x != 1, HALVES),
]
MEANINGS = {
    is_positive: lambda y: y > 0,
    is_nonzero: lambda y: y != 0,
    is_never_integer: lambda y: y.denominator > 1,
    avoids_poles: lambda y: y.denominator > 1 or y > 0,
}
MONOMIALS = ["1", "1", "1", "n", "n", "m", "x", "n^2", "m^2", "x^2", "n*m", "n*x", "n^3"]


def domain_of(assumptions):
    return statement_of(f"integer n, m real x complex z {assumptions} show sqrt(2)*z = n + m + x").domain


@pytest.mark.parametrize(("assumptions", "allows", "xs"), SCOPES, ids=[scope[0] for scope in SCOPES])
def test_a_true_answer_agrees_with_sampling(assumptions, allows, xs, effort):
    random, domain = Random(assumptions), domain_of(assumptions)
    grid = [p for p in product(range(-3, 5), range(-3, 5), xs) if allows(*p)]
    points = [dict(zip("nmx", p, strict=True)) for p in random.sample(grid, min(len(grid), 60))]
    shown = 0
    for _ in range(40 * effort):
        terms = random.sample(MONOMIALS, random.randint(1, 3))
        text = "0" + "".join(f"{random.choice(['+1', '+1', '+2', '-1', '-2', '+1/2'])}*{t}" for t in terms)
        poly = read_polynomial(domain.symbols, text)
        if tests := [test for test in MEANINGS if test(domain, poly)]:
            samples = {values.of_polynomial(domain.symbols, poly, point) for point in points}
            for test in tests:
                assert all(map(MEANINGS[test], samples)), f"{test.__name__}({text})"
            shown += 1
    assert shown >= 5 * effort


@pytest.mark.parametrize(
    ("test", "assumptions", "shown", "false"),
    [
        (is_positive, "assume 0 <= m <= n", "n^2 - m^2 + 1", "n^2 - m^2"),
        (is_positive, "assume x > 1", "x^2 - 1", "x^2 - 2"),
        (is_positive, "", "x^2 + 1", "z^2 + 1"),
        (is_positive, "", "sqrt(2) + pi", "sqrt(-1) + pi"),
        (is_nonzero, "", "n^2 - 2", "n^2 - 1000000"),
        (is_nonzero, "", "n^5 + 3*n + 7", "n^5 - 1000*n^4 + n^2 - 999*n - 1000"),
        (is_nonzero, "", "1/2*n^2 + 1/2*n + 1", "1/2*n^2 + 1/2*n - 1"),
        (is_nonzero, "", "n^2 + m^2 - 3", "n^2 - 61*m^2 - 1"),
        (is_nonzero, "", "2*n - 4*m + 1", "2*n - 3*m + 1"),
        (is_nonzero, "", "n*z + n - 1", "n*z + n"),
        (is_nonzero, "", "sqrt(2)*n + 1", "sqrt(2)*n + m"),
        (is_nonzero, "", "sqrt(x) - x", "sqrt(x^2) - x"),
        (is_nonzero, "", "sqrt(4) + 1", "sqrt(4) - 2"),
        (is_nonzero, "", "sqrt(2)*sqrt(3) - 2", "sqrt(2)*sqrt(3) - sqrt(6)"),
        (is_nonzero, "assume z^2 = 2", "z - 1", "z - sqrt(2)"),
        (is_nonzero, "assume z = pi", "z - 3", "z - pi"),
        (is_nonzero, "assume z^2 = z, z != 1", "z - 1", "z"),
        (is_never_integer, "", "n + 1/2", "1/2*n + 1/2"),
        (is_never_integer, "assume n >= 1", "n*z", "m*z"),
        (avoids_poles, "assume n >= -1", "1/2*n + 1", "1/2*n"),
        (avoids_poles, "assume z^2 = 4", "z + 3", "z + 2"),
    ],
)
def test_what_is_shown_and_its_false_neighbour(test, assumptions, shown, false):
    domain = domain_of(assumptions)
    assert test(domain, read_polynomial(domain.symbols, shown))
    assert not test(domain, read_polynomial(domain.symbols, false))
