from random import Random

from flint import fmpz_mpoly_ctx, fmpz_poly

from certify._engine.algebra import Factored
from certify._engine.algebra.ring import ParameterRing, long_by_short


def test_a_product_by_sixes_is_the_product():
    random = Random(1)
    long = fmpz_poly([random.randint(-99, 99) for _ in range(120)])
    for length in range(21):
        short = fmpz_poly([random.randint(-2, 2) for _ in range(length)])
        assert long_by_short(long, short) == long * short


def test_a_polynomial_in_all_the_variables_of_its_context_comes_back():
    context = fmpz_mpoly_ctx.get(("x", 2), "lex")
    n, k = context.gens()
    value = Factored.of(context, 1, [(n + 3 * k + 1, 3)])
    ring = ParameterRing(context, 1, [value])
    coefficients = ring.falling_coefficients(value)
    assert ring.lift(coefficients[0]) == (n + 1) ** 3
    assert ring.polynomial(coefficients) == value.numerator()
