"""A formula is read as its twin in our language is, or refused with the cause."""

from pathlib import Path

import pytest

from certify._language import InputError, load_text, parse_assumption, parse_expression, to_text
from certify._language.syntax import Variable, free_names

from .trees import shape, sides_of

CASES = Path(__file__).parents[1] / "cases" / "latex"
TWINS = [
    line.split("\t")
    for name in ("handbook.tsv", "formulas.tsv", "analysis.tsv")
    for line in (CASES / name).read_text("utf-8").splitlines()[1:]
]


@pytest.mark.parametrize(("formula", "twin"), TWINS, ids=range(len(TWINS)))
def test_a_formula_is_read_as_its_twin(read, formula, twin):
    sides = sides_of(twin)
    names = sorted(free_names(sides[0]) | free_names(sides[1]))
    (claim,) = read(formula, "".join(f"{'integer' if x in 'kmn' else 'complex'} {x}\n" for x in names))
    assert [shape(claim.lhs), shape(claim.rhs)] == list(map(shape, sides))


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (r"1/2n", "ambiguous"),
        (r"a/b\,c", "ambiguous"),
        (r"x^10", "ambiguous"),
        (r"2\frac12", "mixed number"),
        (r"1\,000", "two numbers"),
        (r"1,000", "neither an equation nor a condition"),
        (r"{a+b}^2", "braces are not printed"),
        (r"{x^2}^3", "two scripts"),
        (r"x^2^3", "second `^`"),
        (r"\frac ab^2", "of its numerator"),
        (r"n^2!", "factorial of the power"),
        (r"n!!!", "not a factorial that is known"),
        (r"x^{(n)}", "factorial power"),
        (r"\sum_{k=0}^n k + k^2", "ends the sum over k"),
        (r"\sum_{m=0}^n m + m^2", "ends the sum over m"),
        (r"\prod_{k=1}^n (1+k) x", "under its sign, or after it"),
        (r"\prod_{k=1}^n k / n", "under its sign, or after it"),
        (r"\sum_{k\in\mathbb N} x^k", "from 0 or from 1"),
        (r"\sum_{\substack{k=0\\k\ne m}}^n k", "range"),
        (r"\sum_{\substack{0\le k\le n\\ 1\le m\le n}} k", "range"),
        (r"\sum_{k\in\{0,2,\dots,n\}} k", "range"),
        (r"\sum_{k=0}^{n}{}' k", "nothing to stand on"),
        (r"\sum'_{k=0}^{n} k", "halve a term"),
        (r"\sum_{k+m=n} k", "all its letters"),
        (r"\sum_{k=0}^n a_k", "`a_k` is not defined"),
        (r"\sum_{k=\infty}^n k", "lower limit"),
        (r"\sum_{k=0}^n", "missing"),
        (r"\sin x/2", "ambiguous"),
        (r"\sin(n+1)x", "ambiguous"),
        (r"\sin n\,x", "ambiguous"),
        (r"\log x(1+x)", "ambiguous"),
        (r"\log(1+x)^2", "ambiguous"),
        (r"\log^{-1}x", "inverse"),
        (r"H_n(n+1)", "ambiguous"),
        (r"F_n(x)", "ambiguous"),
        (r"B_{2n}(2\pi)^{2n}", "ambiguous"),
        (r"P_n^2(x)", "upper index"),
        (r"C_n^m", "upper index"),
        (r"a(x)", "function that is not defined"),
        (r"f(x)", "unknown function"),
        (r"[n/2]", "floor"),
        (r"[x^n](1+x)", "coefficient"),
        (r"\{x\}", "fractional part"),
        (r"(q)_n", "q-product"),
        (r"(a)_\infty", "q-product"),
        (r"{n \brace a,b}", "no known meaning"),
        (r"{}_3F_2(a,b;c;z)", "2 upper and 1 lower"),
        (r"{}_2\phi_1(a,b;c;z)", "a base and an argument"),
        (r"{}_2F_1\left(a,b\atop c z\right)_n", "subscript"),
        (r"\int x\,dx", "both its limits"),
        (r"\int_0^1 x", "no differential"),
        (r"\frac{d}{dx}(1+x)\sin x", "first factor"),
        (r"\left.x\right|_{x=0}", "value at a point"),
        (r"(\pm a;q)_n", "two parameters"),
        (r"\int_{c-i\infty}^{c+i\infty} x\,dx", "real line"),
        (r"|x", "not one of a pair"),
        (r"\left(x\frac{d}{dx}\right)^n x", "an operator"),
        (r"\frac{\partial^3}{\partial x\,\partial y} x", "derivative"),
        (r"\zeta(3) - \sum_{n>m>0} \frac1{n^2 m}", "over n too"),
        (r"x \quad (|\arg x| < \pi/4)", "bound on the phase"),
        (r"(c/a(1-b);q)_n", "ambiguous"),
        (r"x [n=0]", "relation cannot stand"),
        (r"1+2+\cdots+n", "dots"),
        (r"\underbrace{x x}_{n\text{ times}}", "counts terms"),
        (r"a\pm b", "two formulas"),
        (r"\infty", "limit"),
        (r"\mathbf{F}", "need not mean"),
        (r"\bar z", "`\\bar` is not known"),
        (r"x \pmod n", "`\\pmod` is not known"),
        (r"\lim_{n\to\infty} n", "`\\lim` is not known"),
        (r"x \text{ apples}", "apples"),
        (r"x \qquad (3)", "remark"),
        (r"x \qquad (n \text{ even})", "even"),
        (r"x, \quad n = 0, 2, 4, \dots", "list of values"),
        (r"x, \quad 0 < m, n < 5", "bounds on both"),
        (r"x, \quad n \notin \mathbb N", "integer cannot be kept out"),
        (r"x, \quad y = n \le m", "a condition or a claim"),
        (r"x, \quad \sum_{k=0}^n k > 0", "a condition or a claim"),
        (r"x \text{ if } n = 0, \quad y = 1", "one more condition"),
        (r"x \qquad -y = 1", "new equation"),
        (r"x \le 1", "not an equation"),
        (r"x \equiv 1", "congruence"),
        (r"(x]", "closed by"),
        (r"x)", "closes nothing"),
        (r"\frac{1}", "argument is missing"),
        (r"\sin " * 300 + "x", "too deeply"),
        ("(" * 300 + "x" + ")" * 300, "too deeply"),
        (r"w", "unknown name `w`"),
    ],
    ids=lambda text: text[:40],
)
def test_what_has_no_one_reading_is_refused(read, formula, cause):
    with pytest.raises(InputError) as caught:
        read(f"0 = {formula}")
    assert cause in caught.value.message
    assert caught.value.span.line == 3


@pytest.mark.parametrize(
    ("condition", "assumptions"),
    [
        (r"\qquad (n \ge 1)", "n >= 1"),
        (r"(n\geq1).", "n >= 1"),
        (r", \quad n = 2, 3, \ldots", "n >= 2"),
        (r",\ m = 1, \dots, n", "m >= 1, m <= n"),
        (r"\quad \text{for $m, n > 0$}", "m > 0, n > 0"),
        (r"\quad \text{if } n \ne 0, 1 \text{ and } m < n", "n != 0, n != 1, m < n"),
        (r"\qquad -1 < m \le n", "-1 < m, m <= n"),
        (r"\qquad |x|, |y| < 1", "abs(x) < 1, abs(y) < 1"),
        (r"\qquad (\Re x > 0,\ \operatorname{Re}(y - x) > 0)", "re(x) > 0, re(y - x) > 0"),
        (r"\quad (x + y = 1)", "x + y = 1"),
        (r"\quad \forall n \in \mathbb{Z}_{>0}", "n >= 1"),
        (r"\quad n \in \{1, \dots, m\}", "n >= 1, n <= m"),
        (r"\quad x \in (0, 1)", "0 < x, x < 1"),
        (r"\quad x \in (0, 1]", "0 < x, x <= 1"),
        (r"\quad x \in [0, \infty)", "0 <= x"),
        (r"\quad [n > 0]", "n > 0"),
        (r"\quad |\arg x| < \tfrac12\pi", "re(x) > 0"),
        (r"\quad \left|\operatorname{ph}(1-x)\right| < \pi", "abs(1 - x) + re(1 - x) > 0"),
        (r"\quad \text{for positive integers } n", "n > 0"),
        (r"\quad x \ne 0, -1, -2, \dots", ""),
        (r"\quad x \in \mathbb{C} \setminus \mathbb{Z}", ""),
    ],
)
def test_a_trailing_condition_is_an_assumption(read, condition, assumptions):
    (claim,) = read(rf"nmxy = 2^n {condition}", "integer n, m complex x, y\n")
    assert to_text(claim.rhs) == "2^n"
    assert ", ".join(map(to_text, claim.assumptions)) == assumptions


def test_a_printed_domain_holds_for_its_claim_alone():
    text = r"complex x theorem a show $x = j, \quad x, j \in \mathbb Z$ theorem b show $x = x$"
    narrowed, later = load_text(text).claims
    assert narrowed.variables == (Variable("x", "integer"), Variable("j", "integer"))
    assert later.variables == (Variable("x", "complex"),)


def test_the_users_names_hide_the_standard_ones(read):
    before = "integer n complex e, i, gamma, x let H(n) = 2n let P(n, x) = n + x\n"
    (claim,) = read(r"e^x + i + \gamma = H_{n+1}^2 P_n(x)", before)
    assert (to_text(claim.lhs), to_text(claim.rhs)) == ("e^x + i + gamma", "(2*(n + 1))^2*(n + x)")
    assert claim.written.meanings == ()


def test_a_claim_knows_which_standard_meanings_it_relies_on(read):
    (claim,) = read("g(n) = B_n", "integer n let g(n) = $F_n$ let unused = $L_n$\n")
    assert [meaning.split()[0] for meaning in claim.written.meanings] == ["B_n", "F_n"]


def test_a_faulty_let_does_not_fall_back_on_the_standard_meaning():
    document = load_text("integer n let H(n) = nope theorem t show $H_n = 0$", tolerant=True)
    assert not document.claims and "cannot be used" in document.errors[1].message


def test_a_variable_with_an_index_in_its_name_is_no_sequence(read):
    with pytest.raises(InputError, match="term of a sequence"):
        read(r"\sum_{k=1}^n a_k = n a_k", "integer n complex a_k\n")


def test_dollars_stand_wherever_an_expression_does():
    text = r"""integer n assume $n \ge 2$, n <= 9 let $S_n = 2^n$ let f(j) = 2*$\binom nj$
    theorem t show sum($\frac1{k+1}$ f(k), k = 0..n) = S(n)"""
    (claim,) = load_text(text).claims
    assert to_text(claim.lhs) == "sum(1/(k + 1)*(2*binomial(n, k)), k = 0..n)"
    assert (to_text(claim.rhs), *map(to_text, claim.assumptions)) == ("2^n", "n >= 2", "n <= 9")


def test_on_the_command_line_unknown_letters_are_variables():
    assert parse_expression(r"$\sum_{k=0}^n k(a_1+k)x^k$") == parse_expression("sum(k*(a_1+k)*x^k, k=0..n)")
    with pytest.raises(InputError, match="unknown function"):
        parse_expression(r"$f(n+1)$")


def test_maples_dollar_opens_no_formula():
    assert parse_expression("diff(x, x$2) + diff(x, x $ 3)") == parse_expression("diff(x,x,2) + diff(x,x,3)")


def test_a_lone_assumption_cannot_change_a_domain():
    with pytest.raises(InputError, match="domain"):
        parse_assumption(r"$x \in (0, 1)$", [Variable("x", "complex")])
