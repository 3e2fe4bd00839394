"""The paper's results are found again, up to factors, modulo its three equations."""

from pathlib import Path

import pytest
import sympy

from certify._symbolic.to_sympy import to_sympy

FOLDER = Path(__file__).parents[3] / "proofs" / "coulomb"
GIVEN = f'integer n >= 1 complex p include "{(FOLDER / "integrals.id").as_posix()}"\n'
NAMES = "n p nu mu a beta eps kappa"


def _point(t, u, p):
    """A rational point of the equations. The coefficients are polynomials, so n need not be an integer."""
    t, u = sympy.Rational(t), sympy.Rational(u)
    a, eps = 2 * t / (1 + t**2), (1 - t**2) / (1 + t**2)
    nu, mu, kappa = u**2 - 9, 6 * u, u**2 + 9
    values = (eps * mu / a - nu, sympy.Rational(p), nu, mu, a, sympy.Rational(7, 5), eps, kappa)
    return dict(zip(NAMES.split(), values, strict=True))


POINTS = [_point("2/11", "37/3", "5/13"), _point("3/17", "23/5", "-41/7")]


def _rows(found, point):
    return sympy.Matrix([[to_sympy(c, point) for c in each.coefficients] for each in found.identities])


def _same_span(first, second):
    return first.rank() == second.rank() == first.col_join(second).rank()


def _c_three_term(n, p, nu, mu, a, beta, eps, kappa):
    p += 1
    d = a**2 * beta * (p**2 - 4 * kappa**2) * (p + 1)
    low = p * (p**2 - 4 * nu**2) * ((p + 1) ** 2 - 4 * kappa**2) / (4 * beta * d)
    return low, mu * (2 * p + 1) * (2 * kappa + eps * (p * (p + 1) - 4 * kappa**2)) / d, -1


def _b_three_term(n, p, nu, mu, a, beta, eps, kappa):
    p += 1
    w, after = (4 * nu**2 + 2 * eps * kappa * (2 * x + 1) + eps**2 * x * (x + 1) for x in (p, p + 1))
    q = (2 * p + 3) * (4 * nu**2 + 2 * eps * kappa * (2 * p + 1) + p * (p + 1))
    q -= a**2 * (2 * p + 1) * (p + 1) * (p + 2)
    d = a**2 * beta * w * (p + 2)
    return -(4 * nu**2 - p**2) * after * (p + 1) / (4 * beta * d), eps * mu * q / d, -1


def _a_three_term(n, p, nu, mu, a, beta, eps, kappa):
    p, e = p + 1, 2 * eps * kappa
    w, after = (4 * mu**2 * (x + 1) + x * (e + x) * (e + x + 1) for x in (p, p + 1))
    q = 2 * eps * p * (p + 2) * (e + p) * (e + p + 1) + eps * (e**2 - 4 * nu**2 - p * (e**2 + p * (p + 1)))
    q += (2 * p + 1) * (2 * eps * e + 2 * (p + 2) * (2 * eps * mu**2 - kappa))
    d = a**2 * beta * w * (p + 2)
    return -(4 * nu**2 - p**2) * after * p / (4 * beta * d), mu * q / d, -1


@pytest.mark.parametrize(
    ("name", "paper"), [("A", _a_three_term), ("B", _b_three_term), ("C", _c_three_term)]
)
def test_three_term_recurrence(find, name, paper):
    found = find.recurrence(f"{name}(p)", "p", GIVEN)
    assert find.cases(found) == ["0"]
    assert find.coefficients(found)[0][-1].startswith("4*a^2*beta^2*(p + ")
    for point in POINTS:
        assert _same_span(_rows(found, point), sympy.Matrix([paper(**point)]))


def test_an_initial_value_is_simplified_by_the_equations(find):
    assert find.cases(find.closed_form("B(-1)", GIVEN)) == ["a^2*beta/mu"]


def test_three_relations_among_five_series(find):
    found = find.relations("X(p)", "Y(p)", "Z(p)", "X(p + 1)", "Y(p + 1)", given=GIVEN)
    assert len(found.identities) == _rows(found, POINTS[0]).rank() == 3
    assert find.coefficients(found)[0] == ["n + 2*nu", "-(n + 2*nu)", "p*(p + 1)", "0", "0"]


def test_contiguous_relation(find):
    series = "hyper([1 - n, p + 2, -p - 1], [2*nu + 2, 1], 1)", "hyper([-n, p + 2, -p - 1], [2*nu, 1], 1)"
    assert find.coefficients(find.relations("X(p)", *series, given=GIVEN)) == [
        [
            "4*nu*(2*nu + 1)*(p + 1)*(n + nu)",
            "-(n + 2*nu)*(2*n + p + 1)*(2*nu + p + 1)*(2*nu + p + 2)",
            "2*n*nu*(2*nu + 1)*(2*n + 4*nu + p + 1)",
        ]
    ]


def test_the_four_virial_relations_are_those_in_proofs(find):
    def virial(n, p, nu, mu, a, beta, eps, kappa):
        return [
            [2 * kappa, -p - 1, -4 * mu, 0, 0, -4 * beta * eps],
            [-p - 1, 2 * kappa, 0, 0, 0, -4 * beta],
            [0, mu, -p - 1, -beta, beta * eps, 0],
            [-(p + 1) * mu, 0, 2 * kappa * (p + 1), -beta * (p + 2) * eps, beta * (p + 2), 0],
        ]

    found = find.relations(*(f"{name}({p})" for p in ("p", "p + 1") for name in "ABC"), given=GIVEN)
    assert len(found.identities) == 4
    for point in POINTS:
        assert _rows(found, point).rank() == 4
        assert _same_span(_rows(found, point), sympy.Matrix(virial(**point)))
