"""Formulas as they are pasted from other systems, each with its twin in our notation."""

import csv
from pathlib import Path

import pytest

from certify._language import InputError, load_text, parse_expression, to_text
from certify._language.syntax import walk

CASES = Path(__file__).parents[1] / "cases/pasted"
DECLARATIONS = "integer n, m complex a, b, c, x, z, α, β1"


def rows(name):
    with (CASES / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]


def read(text, declarations=DECLARATIONS):
    document = load_text(f"{declarations}\ntheorem t show {text}")
    assert document.warnings == ()
    (claim,) = document.claims
    assert all(node.span for side in (claim.lhs, claim.rhs) for node in walk(side))
    return claim


@pytest.mark.parametrize(("declarations", "pasted", "plain"), rows("claims.tsv"))
def test_claims(declarations, pasted, plain):
    assert read(pasted, declarations) == read(plain, declarations)


@pytest.mark.parametrize(("pasted", "plain"), rows("habits.tsv") + rows("inequalities.tsv"))
def test_habits(pasted, plain):
    assert read(pasted) == read(plain)


@pytest.mark.parametrize(("pasted", "cause"), rows("refused.tsv"))
def test_refusals_give_the_cause(pasted, cause):
    with pytest.raises(InputError) as caught:
        read(pasted)
    assert caught.value.span.line == 2
    assert cause in f"{caught.value.message} {caught.value.hint}"


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("(%i3) sum(binomial(n,k), k, 0, n), simpsum;", "sum(binomial(n, k), k = 0..n)"),
        ("a(n) = Sum_{k=0..n} C(n,k)*E^k.", "sum(binomial(n, k)*E^k, k = 0..n)"),
        ("sp.Sum(sp.E**k/S(2), (k, 0, n)).doit()", "sum(exp(k)/2, k = 0..n)"),
        (r"In[1]:= Sum[\[Nu]/k! k, {k, n}] // Simplify", "sum(ν/k!*k, k = 1..n)"),
        ("(PARI) {a(n) = sum(k=0, n\\2, k);}", "sum(k, k = 0..floor(n/2))"),
        ("S(1)/2 + S", "S*1/2 + S"),
    ],
)
def test_on_the_command_line(pasted, plain):
    assert to_text(parse_expression(pasted)) == plain


@pytest.mark.parametrize(
    "let",
    ["f(j, k) := j - k;", "f[j_, k_] := j - k", "f := (j, k) -> j - k:", "g := j -> -j let f(j, k) = j - k"],
)
def test_definitions(let):
    assert to_text(read("f(n, m) = 0", f"{DECLARATIONS} let {let}").lhs) == "n - m"


def test_assumptions():
    claim = read("n = 0", r"integer n; assume n >= 0 && n <> 3 and n \[LessEqual] 9;")
    assert list(map(to_text, claim.assumptions)) == ["n >= 0", "n != 3", "n <= 9"]


@pytest.mark.parametrize(
    ("own", "side", "meaning"),
    [
        ("let S(j) = j + 1", "S(1)/2", "(1 + 1)/2"),
        ("let C(j, k) = j - k", "C(n, m)", "n - m"),
        ("let g(choose) = (2 choose n)", "g(3)", "2*3*n"),
        ("let Out(j) = j", "Out[1]", "1"),
        ("let psi(j) = j", "psi[n](x)", "n*x"),
        ("let F1(j, k) = j", "2F1(a, b)", "2*a"),
        ("complex value, e, _n", "value(x + 1) e^x (a)_n", "value*(x + 1)*e^x*a*_n"),
        ("", "sum(S(n + 1)/2, S = 0..n)", "sum(S*(n + 1)/2, S = 0..n)"),
    ],
)
def test_a_users_name_is_no_habit(own, side, meaning):
    assert to_text(read(f"{side} = 0", f"{DECLARATIONS} {own}").lhs) == meaning
