import pytest

from certify._engine.discover import NoAnswer

SQUARES = "sum(binomial(n, k)^2, k = 0..n)"


@pytest.mark.parametrize(
    ("exprs", "coefficients"),
    [
        ([SQUARES, "sum(k*binomial(n, k)^2, k = 0..2*n)"], [["n", "-2"]]),
        ([SQUARES, "sum(k/(k!*(n - k)!)^2, k = 0..n)"], [["n", "-2*n!^2"]]),
        ([SQUARES, "sum(1/k, k = 1..n)", f"3*{SQUARES}"], [["3", "0", "-1"]]),
        (
            ["sum(k!, k = 0..n)", "sum(k*k!, k = 0..n)", "sum(k^2*k!, k = 0..n)"],
            [["0", "1", "0"], ["1", "0", "1"]],
        ),
        (["n!", "(n + 1)!", "2^n"], [["n + 1", "-1", "0"]]),
    ],
)
def test_basis(find, exprs, coefficients):
    assert find.coefficients(find.relations(*exprs)) == coefficients


def test_a_relation_that_only_the_equations_give(find):
    exprs = "sum((x + k*y)/k!^2, k = 0..n)", "sum((1 - y + k*(1 + x))/k!^2, k = 0..n)"
    with pytest.raises(NoAnswer):
        find.relations(*exprs)
    found = find.relations(*exprs, given="complex x, y assume x^2 + x = y - y^2")
    assert len(found.identities) == 1 and find.cases(found) == ["0"]


def test_a_factor_that_the_equations_hide_is_cancelled(find):
    exprs = f"(1 - y^2)*{SQUARES}", f"(x^2*n + x*(1 - y^2))*{SQUARES}"
    found = find.relations(*exprs, given="real x > 0, y assume x^2 + y^2 = 1")
    assert find.coefficients(found) == [["n + x", "-1"]]
