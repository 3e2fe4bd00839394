import random

import pytest
from flint import fmpz_mat, fmpz_mpoly_ctx, fmpz_poly

from certify._engine.algebra import clock, interpolation, nullspace, telescopers


@pytest.mark.parametrize("lucky", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_dependencies_agree_with_the_rank_at_a_point(seed, lucky, monkeypatch):
    if not lucky:
        monkeypatch.setattr(nullspace, "residue", lambda element: int(element[0]) % 2)
    generator = random.Random(seed)

    def matrix(height, width):
        return [
            [fmpz_poly(generator.choices([-1, 0, 0, 2], k=2)) for _ in range(width)] for _ in range(height)
        ]

    def dot(left, right):
        return sum(a * b for a, b in zip(left, right, strict=True))

    inner = generator.randrange(1, 6)
    right = matrix(5, inner)
    columns = [[dot(a, b) for b in right] for a in matrix(generator.randrange(1, 7), inner)]
    basis = nullspace.dependencies(columns, fmpz_poly([1]))
    assert len(basis) == len(columns) - fmpz_mat([[entry(10**6) for entry in c] for c in columns]).rank()
    assert all(dot(row, vector) == 0 for row in zip(*columns, strict=True) for vector in basis)
    last = [max(j for j, entry in enumerate(vector) if entry != 0) for vector in basis]
    assert all((vector[j] != 0) == (j == own) for vector, own in zip(basis, last, strict=True) for j in last)


def random_rows(seed):
    """With small minors or large ones, in some of the context's variables."""
    generator, context = random.Random(seed), fmpz_mpoly_ctx.get(("x", 4), "lex")
    used, height = generator.sample(range(4), generator.randrange(1, 4)), generator.randrange(1, 4)

    def entry():
        monomials = (tuple(generator.randrange(3) * (v in used) for v in range(4)) for _ in range(3))
        return context.from_dict({m: generator.randrange(1, 10 ** (1 + seed)) for m in monomials})

    rows = [[entry() for _ in range(height + 1)] for _ in range(height)]
    if seed % 2:
        weights = [entry() for _ in range(height)]
        rows = [[*row[:-1], sum(a * w for a, w in zip(row, weights, strict=False))] for row in rows]
    return rows, context.constant(1)


@pytest.mark.parametrize("seed", range(16))
def test_interpolation_agrees_with_elimination(seed):
    rows, one = random_rows(seed)
    (expected,) = nullspace.kernel(rows, len(rows) + 1, one)
    found = nullspace.primitive(interpolation.interpolated_null_vector(rows))[1]
    assert found in (expected, [-entry for entry in expected])


@pytest.mark.parametrize("most_lines", [0, 1_000])
@pytest.mark.parametrize("work", [-1, 30])
@pytest.mark.parametrize("seed", range(6))
def test_dependencies_are_the_same_whenever_interpolation_takes_over(seed, work, most_lines, monkeypatch):
    rows, one = random_rows(seed)
    monkeypatch.setattr(nullspace, "MAX_WORK", work)
    monkeypatch.setattr(interpolation, "MAX_LINES", most_lines)
    expected = nullspace.kernel(rows, len(rows) + 1, one)
    assert nullspace.dependencies(list(zip(*rows, strict=True)), one) == expected


def test_interpolation_is_stopped_by_the_clock_that_watches_it():
    def check():
        raise TimeoutError

    rows, _ = random_rows(0)
    with clock.watched_by(check), pytest.raises(TimeoutError):
        interpolation.interpolated_null_vector(rows)
    assert interpolation.interpolated_null_vector(rows)


def test_telescoping_recovers_from_an_unlucky_choice_of_rows(bench, monkeypatch):
    ratio, multipliers = bench("x/((k+1)*(k+a))"), [bench("1"), bench("k+b"), bench("k*k")]
    expected = telescopers(ratio, multipliers, bench.k)
    monkeypatch.setattr(nullspace, "residue", lambda element: 0)
    assert len(expected) == 1 and telescopers(ratio, multipliers, bench.k) == expected
