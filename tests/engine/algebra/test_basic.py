"""The q-forms of the algorithms, against the equations that their results must satisfy."""

import random
from itertools import count

import pytest
from flint import fmpz_mpoly_ctx, nmod_poly

from certify._engine.algebra import Factored
from certify._engine.algebra.bailey import bailey_pairs
from certify._engine.algebra.basic import Base, basic_telescoper, basic_zeilberger
from certify._engine.algebra.basic_hyper import basic_solutions
from certify._engine.algebra.modular import PRIME

CONTEXT = fmpz_mpoly_ctx.get(("a", "q", "n", "k", "N", "X"), "lex")
a, q, n, k, N, X = CONTEXT.gens()
BASE = Base(1, 1, {2: 4, 3: 5})


def of(above, below=1):
    return Factored.of(CONTEXT, 1, [(above + 0 * q, 1), (below + 0 * q, -1)]).factorized()


def difference(certificate, ratio):
    return BASE.shift(certificate, 3, 1) * ratio - certificate


def test_a_difference_is_summed(effort):
    rng = random.Random(3)

    def factor():
        return rng.choice([1 - a * X, 1 + X, 1 - q * X**2, N - X, 1 - N * X, X, a]) * q ** rng.randrange(2)

    for _ in range(25 * effort):
        ratio = of(factor() * factor(), BASE.shift(of(factor()), 3, rng.randrange(3)).numerator() * factor())
        wanted = difference(of(factor() + rng.choice([0, k]), factor()), ratio)
        if not wanted.is_zero:
            found = basic_telescoper(BASE, ratio, [wanted], 3)
            assert difference(found.certificate, ratio) == found.coefficients[0] * wanted


@pytest.mark.parametrize(
    "ratio, r", [(of(1), of(X, 1 - X)), (of(q * X**2), of(1)), (of(a, 1 - q * X), of(1))]
)
def test_what_has_no_antidifference(ratio, r):
    assert basic_telescoper(BASE, ratio, [r], 3) is None


def test_the_recurrence_of_the_galois_numbers():
    ratio, step = of(X - N, X * (1 - q * X)), of(X * (1 - q * N), X - q * N)
    assert basic_zeilberger(BASE, ratio, step, of(1), 3, 2, 1, 1) is None
    low, middle, high = basic_zeilberger(BASE, ratio, step, of(1), 3, 2, 1, 2).coefficients
    assert (low / high, middle / high) == (of(1 - q * N), of(-2))


@pytest.mark.parametrize("ratio", [of(1 + q * N), of(a * N, 1 - q * N), of((1 - a * q * N) * N, 1 - a * N)])
def test_a_right_factor_is_found(ratio):
    """The recurrence is (S - 1 - N^2) times that of the solution."""
    first = [-of(ratio.numerator()), of(ratio.denominator())]
    moved, left = [BASE.shift(c, 2, 1) for c in first], of(-1 - N**2)
    recurrence = [left * first[0], left * first[1] + moved[0], moved[1]]
    assert any(z * BASE.shift(c, 2, 1) / c == ratio for z, c in basic_solutions(BASE, recurrence, 2))


def test_the_bailey_pair_of_the_first_rogers_ramanujan_series():
    def terms(size):
        divisor, x = nmod_poly([1], PRIME), nmod_poly([0, 1], PRIME)
        for j in count():
            yield divisor.inverse_series_trunc(size).left_shift(j * j).truncate(size)
            divisor = divisor.mul_low(1 - x ** (j + 1), size)

    pair = next(bailey_pairs(terms))
    assert (tuple(pair.kernel), pair.period, pair.corrections) == ((1, 0, 0, 0), 1, [(0, 0, -1)])
    assert [theta.at(3) for theta in pair.thetas] == [(3 * 14 // 2, -1), (3 * 16 // 2, -1)]
