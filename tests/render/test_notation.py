import re
from pathlib import Path

import pytest

from certify._language import InputError, parse_expression
from certify._render import layout
from certify._render.expressions import Expressions
from certify._render.notation import Notation, Rule
from certify._render.text import escape

HOSTILE = r"100% $x$ & a_b #1 {open }}close ~ ^^5cinput{x} \input{x} \write18{x} <|> é Ž ő ß ν Ω ά 漢 🙂 ``?`"


@pytest.mark.parametrize(
    "text, tex",
    [
        ("nu + eps*kappa", r"\nu + \varepsilon\kappa"),
        ("a1 + a_n + alpha_2", r"a_{1} + a_{n} + \alpha_{2}"),
        ("a - (b - c) - (-d)", "a - (b - c) - (-d)"),
        ("2*3*(1/2)", r"2 \cdot 3 \cdot \frac{1}{2}"),
        ("(a^b)^c + (-1)^(n/2)", "(a^{b})^{c} + (-1)^{n/2}"),
        ("x^(a/(b*c)) + x^(a/b*c)", "x^{a/(b c)} + x^{(a/b) c}"),
        ("(2*n)!/n!^2", r"\frac{(2n)!}{n!^{2}}"),
        ("(a + b)*(c + d)/(e + f)", r"\frac{(a + b)(c + d)}{e + f}"),
        ("binomial(n, k)*poch(a + 1, k)", r"\binom{n}{k}(a + 1)_{k}"),
        ("sum(k + 1, k = 0..n)*x", r"\left(\sum_{k=0}^{n} (k + 1)\right) x"),
        ("hyper([a, b], [], z)", r"{}_{2}F_{0}\!\left(\genfrac{}{}{0pt}{}{a,\, b}{-}; z\right)"),
    ],
)
def test_formulas_keep_their_meaning(text, tex):
    assert layout.whole(Expressions(Notation([]))(parse_expression(text))) == tex


def test_different_names_never_look_alike():
    names = ["eps", "varepsilon", "ε", "a1", "a_1", "A", "Α", "Gamma"]
    written = [Notation(names).name(name) for name in names]
    assert len({*written, r"\Gamma"}) == len(names) + 1


def test_a_notation_comes_from_a_comment_or_an_option(render):
    Path("lets.id").write_text("let A(p) = p^2  # typeset: A(p) = A_p\nlet lag(m, a, x) = m + a + x")
    text = 'include "lets.id" integer n theorem t show A(n + 1) = lag(A(n), 2*n, 1)'
    assert "A_{n + 1} = " in render(text).flat
    result = render(text, "--notation", "A(q) = alpha^(q)", "--notation", "lag(m, a, x) = L_m^(a)(x)")
    assert r"{\alpha^{(n + 1)}} = {L_{{\alpha^{(n)}}}^{(2n)}}(1)" in result.flat
    assert "applies to nothing" in render(text, "--notation", "B(p) = B_p").err


@pytest.mark.parametrize(
    "rule", [r"A(p) = \input{x}", "A(p) = A_{p}}", "A(p) = A", "A(p, p) = A_p", "A = $", "A"]
)
def test_a_notation_is_not_tex_and_hides_no_argument(rule):
    with pytest.raises(InputError, match="notation"):
        Rule.read(rule)


def test_a_bad_notation_in_a_file_is_located(render):
    result = render("let A(p) = p\n# typeset: A(p) = \\input{x}\ntheorem t show A(1) = 1")
    assert (result.status, result.tex) == (2, None) and "paper.id:2:12" in result.err


def test_escaped_text_holds_only_harmless_commands():
    tex = escape(HOSTILE + "".join(map(chr, range(0x250))))
    assert tex.isascii() and tex.isprintable()
    assert not re.search(r"\\(input|write)|\^\^", tex)
    assert not re.search(r"[%$&#~]", re.sub(r"\\.", "", tex))
    assert escape("Apéry ν") == r"Ap\'{e}ry \ensuremath{\nu}"


def test_hostile_titles_names_and_file_names_stay_text(render, pdflatex):
    name = "50% $a_b$ & #{x} ~^ é ν.id"
    Path(name).write_text("theorem _ν_é show 1 = 1", encoding="utf-8")
    every_letter = "".join(map(chr, [*range(0xA1, 0x250), *range(0x370, 0x400), *range(0x1E00, 0x1F80)]))
    result = render(
        f"""integer input >= 0 complex é_1, ν, x__y, _, 漢
        let write18(relax) = sum(binomial(relax, par)*é_1^par, par = 0..relax)
        theorem _ν_é "{HOSTILE}" show write18(input)*(ν + x__y + _ + 漢) = (ν + x__y + _ + 漢)*(1 + é_1)^input
        theorem {"long_" * 40} "{every_letter}" show ν = ν""",
        name,
        "--title",
        HOSTILE,
    )
    assert result.status == 0 and result.tex.isascii()
    assert not re.search(r"\\(input|write)", result.tex)
    pdflatex(result.tex)


def test_very_long_formulas_break(render, pdflatex):
    long_sum = " + ".join(f"{i}*x^{i}" for i in range(1, 60))
    linear = " + ".join(["n"] * 90)
    product = "*".join(f"(x + {i})" for i in range(1, 40))
    sides = [
        f"({long_sum})/({product})",
        f"1/({long_sum})^2",
        f"binomial({long_sum}, 2)*2^({linear})*poch(x, {linear})",
        f"sum(k, k = 0..{linear})",
        f"hyper([-2, {', '.join(f'x + {i}' for i in range(25))}], [x], 1)",
        f"sqrt({linear.replace('n', '2')})*{7**500}*0.{'3' * 200}",
    ]
    theorems = (f"theorem t{i} show {side} = {side}\n" for i, side in enumerate(sides))
    result = render("complex x integer n >= 0\n" + "".join(theorems))
    assert result.status == 0
    pdflatex(result.tex)
