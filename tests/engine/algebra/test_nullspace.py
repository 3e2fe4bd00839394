import random

import pytest
from flint import fmpz_mat, fmpz_poly

from certify._engine.algebra import nullspace, telescopers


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


def test_telescoping_recovers_from_an_unlucky_choice_of_rows(bench, monkeypatch):
    ratio, multipliers = bench("x/((k+1)*(k+a))"), [bench("1"), bench("k+b"), bench("k*k")]
    expected = telescopers(ratio, multipliers, bench.k)
    monkeypatch.setattr(nullspace, "residue", lambda element: 0)
    assert len(expected) == 1 and telescopers(ratio, multipliers, bench.k) == expected
