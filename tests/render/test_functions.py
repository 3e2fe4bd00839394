import re

import pytest

from certify._language import parse_expression
from certify._language.builtin_names import NAMED_CONSTANTS, SIGNATURES
from certify._language.syntax import Call, Name
from certify._render import layout
from certify._render.expressions import Expressions
from certify._render.notation import Notation, Rule
from certify._render.template import Templates
from tests.render.test_prose import proof_of

NOT_CALLS = ("sum", "product", "integral", "diff", "hyper", "qhyper")


def written(text, names=(), rules=()):
    expressions = Expressions(Notation(names, map(Rule.read, rules)))
    return " ".join(layout.whole(expressions(parse_expression(text))).split())


@pytest.mark.parametrize(
    "text, tex",
    [
        ("exp(1) + exp(x/2)^2", r"\mathrm{e} + (\mathrm{e}^{x/2})^{2}"),
        ("log(abs(x)) + atanh(x)", r"\ln(\lvert x\rvert ) + \operatorname{arctanh}(x)"),
        ("zeta(s) + zeta(s, a) + polygamma(2, x)", r"\zeta(s) + \zeta(s, a) + \psi^{(2)}(x)"),
        ("jacobi(n, a, b + 1, x)", "P_{n}^{(a,b + 1)}(x)"),
        ("bernoulli(n)*(x + 1) - bernoulli(n, x + 1)", r"B_{n} \cdot(x + 1) - B_{n}(x + 1)"),
        ("factorial2(2*n) + falling(x + 1, k)^2", r"(2n)!! + ((x + 1)^{\underline{k}})^{2}"),
        ("qpoch(a, q, inf)", r"(a; q)_{\infty}"),
        ("qhyper([a], [], q, z)", r"{}_{1}\phi_{0}\!\left(\genfrac{}{}{0pt}{}{a}{-}; q, z\right)"),
        ("integral(x + 1, x = 0..inf)", r"\int_{0}^{\infty} (x + 1)\,\mathrm{d}x"),
        ("diff(x*y, x)*z", r"\left(\frac{\mathrm{d}}{\mathrm{d}x} (x y)\right) z"),
        ("diff(sin(x), x, m)", r"\frac{\mathrm{d}^{m}}{{\mathrm{d}x}^{m}} \sin(x)"),
    ],
)
def test_formulas_are_in_the_usual_notation(text, tex):
    assert written(text) == tex


@pytest.mark.parametrize(
    "text, names, rules, tex",
    [
        ("fibonacci(n)", ["F_1"], [], r"\mathsf{F}_{n}"),
        ("laguerre(n, a, x)", ["own"], ["own(p) = L_p"], r"\mathsf{L}_{n}^{(a)}(x)"),
        ("euler_gamma", ["γ"], [], r"\mathsf{gamma}"),
        ("log(x)", ["ln"], [], r"\mathsf{ln}(x)"),
        ("fibonacci(n)", ["f", "Fun"], [], "F_{n}"),
    ],
)
def test_a_built_in_gives_way_to_the_names_of_the_user(text, names, rules, tex):
    assert written(text, names, rules) == tex


def test_every_built_in_has_a_notation_of_its_own_and_compiles(pdflatex):
    calls = [Call(name, ()) for name in set(NAMED_CONSTANTS.values())]
    for name, (_, fewest, most) in SIGNATURES.items():
        if name not in NOT_CALLS:
            calls += [Call(name, tuple(map(Name, "abcd"[:count]))) for count in {fewest, most}]
    expressions = Expressions(Notation([]))
    formulas = [layout.whole(expressions(call)) for call in calls]
    assert len(set(formulas)) == len(formulas)
    assert re.findall(r"operatorname\{(\w+)", " ".join(sorted(formulas))) == [
        "Li",
        "arcsinh",
        "arctanh",
        "erf",
    ]
    data = {"symbols": expressions.meanings, "is_in_proof": False}
    meanings = Templates(None, False).passage("parts/meanings", data)
    body = ", ".join(f"${tex}$" for tex in formulas)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}\sloppy"
    pdflatex(rf"{preamble} {body} {meanings}\end{{document}}")


def test_a_statement_says_what_its_letters_mean(render):
    result = render("integer F >= 0 theorem t refute harmonic(F) = F theorem plain show F + F = 2*F")
    assert result.flat.count(r"Here $\mathrm{H}_{n}$ is the harmonic number.") == 1


def test_a_letter_is_explained_where_it_first_stands(render):
    result = render(
        "integer n >= 1 let A(m) = harmonic(m) theorem defined show A(n) - A(n - 1) = 1/n "
        "theorem shifted show sum(1/k^3, k = 2..inf) + 1 = zeta(3) "
        "theorem plain show sum(1/(k*(2*k + 1)), k = 1..inf) = 2 - 2*log(2)"
    )
    assert r"= \mathrm{H}_{m}. \] Here $\mathrm{H}_{n}$ is the harmonic number." in result.flat
    statements = re.findall(r"begin\{certifyresult\}\{Theorem\}(.*?) \\end\{certifyresult", result.flat)
    assert [re.findall("Here .*", text) for text in statements] == [
        [],
        [r"Here $\zeta(s)$ is Riemann's zeta function."],
        [],
    ]
    assert r"In this proof $\mathrm{H}_{n}^{(r)}$ is the harmonic number" in proof_of(result.tex, "shifted")
    assert "In this proof" not in proof_of(result.tex, "defined") + proof_of(result.tex, "plain")
