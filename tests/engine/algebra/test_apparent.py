from math import factorial

from flint import fmpz_mpoly_ctx

from certify._engine.algebra import Factored, without_factor

CONTEXT = fmpz_mpoly_ctx.get(("x", 2), "lex")
n, m = CONTEXT.gens()


def factored(*polys):
    return [Factored.of(CONTEXT, 1, [(poly, 1)]) for poly in polys]


def test_the_factor_goes_and_the_solution_stays():
    p, next_p = n**2 - m**3, (n + 1) ** 2 - m**3
    found = without_factor(factored(-(n + 1) * next_p, p), p, 0, 1)
    assert len(found) == 3
    assert found[-1].numerator().degrees()[0] == 0
    for a in range(6):
        for b in range(-3, 4):
            terms = [c.numerator()(a, b) * p(a + j, b) * factorial(a + j) for j, c in enumerate(found)]
            assert sum(terms) == 0


def test_a_true_singularity_stays():
    assert without_factor(factored(n * 0 - 1, n - 100), n - 100, 0, 1) == []
