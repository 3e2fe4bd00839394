import random
from math import prod

import pytest

from certify._engine.algebra import TooLarge, hypergeometric_solutions, total, zeilberger


def solve(bench, *texts):
    return hypergeometric_solutions([bench(text) for text in texts], bench.n)


def satisfies(bench, recurrence, ratio):
    terms = bench.shifts(ratio, bench.one, 1, len(recurrence) - 1)
    return total([c * term for c, term in zip(recurrence, terms, strict=True)]).is_zero


def determinant(rows):
    if len(rows) == 1:
        return rows[0][0]
    minors = (determinant([row[:j] + row[j + 1 :] for row in rows[1:]]) for j in range(len(rows)))
    return total([rows[0][j] * minor * (-1) ** j for j, minor in enumerate(minors)])


def annihilator(bench, ratios):
    """The recurrence of lowest order for the terms with these ratios; all zero if they are dependent."""
    rows = [bench.shifts(ratio, bench.one, 1, len(ratios)) for ratio in ratios]
    return [determinant([row[:j] + row[j + 1 :] for row in rows]) * (-1) ** j for j in range(len(ratios) + 1)]


@pytest.mark.parametrize("seed", range(40))
def test_planted_solutions_are_found(any_order, seed):
    bench, generator = any_order, random.Random(seed)
    pool = ["n+1", "n+4", "2*n+1", "2*n+7", "n+a", "n+a+2", "n*n+1", "a*n+1"]
    ratios = []
    for _ in range(generator.choice([2, 2, 3])):
        factors = [
            bench(f) ** generator.choice([-1, 1]) for f in generator.sample(pool, generator.randrange(3))
        ]
        ratios.append(prod(factors, start=bench(generator.choice(["1", "1", "-2", "1/a"]))))
        rational = bench(generator.choice(["1", "1", "n", "1/(n+3)", "n*n+2"]))
        ratios[-1] *= rational.shift(bench.n, 1) / rational
    recurrence = annihilator(bench, ratios)
    if recurrence[-1].is_zero:
        ratios = ratios[:1]
        recurrence = annihilator(bench, ratios)
    found = hypergeometric_solutions(recurrence, bench.n)
    assert found.complete and len(found.ratios) == len(ratios)
    assert all(satisfies(bench, recurrence, ratio) for ratio in found.ratios)
    assert not annihilator(bench, found.ratios)[-1].is_zero


@pytest.mark.parametrize(
    ("recurrence", "ratios"),
    [
        (["n"], []),
        (["-(4*n+2)", "n+1"], ["(4*n+2)/(n+1)"]),
        (["0", "-(n+1)", "1", "0"], ["n"]),
        (["1", "-2", "1"], ["1", "(n+1)/n"]),
        (["2*n*(n+1)", "-(n*n+3*n-2)", "n-1"], ["2", "n+1"]),
        (["-x*x", "0", "1"], ["x", "-x"]),
        (["n+1", "-(2*n+3)", "n+2"], ["1"]),  # and the harmonic numbers
        (["-(n+1)", "-(n+1)", "1"], ["n+1"]),  # and the derangements
        (["-(n+1)", "0", "1"], []),
        (["-(n+1)", "-1", "1"], []),  # involutions
        (["n+1", "-3*(2*n+3)", "n+2"], []),  # central Delannoy numbers
        (["n+1", "-x*(2*n+3)", "n+2"], []),  # Legendre polynomials
        (["(n+1)**3", "-(2*n+3)*(17*n*n+51*n+39)", "(n+2)**3"], []),  # Apery numbers
    ],
)
def test_complete_answers(bench, recurrence, ratios):
    found = solve(bench, *recurrence)
    assert found.complete and not found.quadratic
    assert len(found.ratios) == len(ratios) and all(bench(ratio) in found.ratios for ratio in ratios)


@pytest.mark.parametrize("power", range(3, 9))
def test_sums_of_powers_of_binomials_have_no_closed_form(bench, power):
    ratio, shift_ratio = bench("(n-k)/(k+1)") ** power, bench("(n+1)/(n+1-k)") ** power
    recurrence = zeilberger(ratio, shift_ratio, bench.one, bench.k, bench.n, 1, range(6)).coefficients
    found = hypergeometric_solutions(recurrence, bench.n)
    assert found.complete and not found.ratios


@pytest.mark.parametrize(
    ("recurrence", "radicand", "count"),
    [
        (["-1", "-1", "1"], "5", 1),
        (["4", "0", "1"], "-1", 1),
        (["1", "0", "2", "0", "1"], "-1", 2),
        (["1", "-2*x", "1"], "x*x-1", 1),
        (["-(n+1)*(n+2)", "-(n+2)", "3"], "13", 1),
    ],
)
def test_quadratic_bases(bench, recurrence, radicand, count):
    found = solve(bench, *recurrence)
    assert not found.complete and not found.ratios and len(found.quadratic) == count
    for each in found.quadratic:
        assert each.radicand == bench(radicand)
        (u, v), (p, q) = each.base, each.polynomial
        rational, irrational = [], []
        for text in recurrence:
            rational.append(bench(text) * p)
            irrational.append(bench(text) * q)
            p, q = p.shift(bench.n, 1) * each.ratio, q.shift(bench.n, 1) * each.ratio
            p, q = u * p + v * q * each.radicand, u * q + v * p
        assert not (p.is_zero and q.is_zero) and total(rational).is_zero and total(irrational).is_zero


@pytest.mark.parametrize(
    "recurrence",
    [["-1", "-1", "-1", "1"], ["n*n+1", "-(2*n+1)", "1"]],
    ids=["a cubic base", "gamma(n + i) and gamma(n - i)"],
)
def test_other_algebraic_solutions_are_never_denied(bench, recurrence):
    found = solve(bench, *recurrence)
    assert not found.complete and not found.ratios


def test_a_polynomial_solution_of_high_degree(bench):
    recurrence = [bench(text) for text in ["n+1", "2*60+1", "-(n+2)"]]  # Meixner polynomials, in the argument
    found = hypergeometric_solutions(recurrence, bench.n)
    assert found.complete and [ratio.denominator().total_degree() for ratio in found.ratios] == [60]
    assert satisfies(bench, recurrence, found.ratios[0])


def test_limits_and_bad_input(bench):
    with pytest.raises(TooLarge, match="degree"):
        solve(bench, "n+1", "2*10**6+1", "-(n+2)")
    with pytest.raises(ValueError, match="zero"):
        solve(bench, "0", "0")
