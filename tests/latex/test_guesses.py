"""The domain that `scan` takes from the prose, and where it expects convergence."""

import pytest

from certify._language import to_text
from certify._language.latex.paper import Paper
from certify._scan.convergence import for_convergence
from certify._scan.guesses import guess
from certify._scan.prose import stated
from certify._scan.reading import draft
from certify._scan.run import declarations
from certify._scan.survey import survey


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        (r"We have @ for $n \ge 1$. For $m > 2$ it is harder.", "n >= 1"),
        (r"@ where~\(|x|<1\) and $H_n$ is harmonic.", "abs(x) < 1"),
        (r"@ valid for all real $x$ % or not" "\n" r"and $m, n > 0.$", "real x, m > 0, n > 0"),
        (r"@ whenever $n$ is a positive integer.", "integer n, n > 0"),
        (r"@ where $x > 0$ and $n$ is an integer.", "integer n, x > 0"),
        (r"@ for integers $n \ge 2$ and $x \ne 1$.", "integer n, n >= 2, x != 1"),
        (r"@ where $0 \le k \le n$, $1 \le i \le n$ and $m \le n$.", "m <= n"),
        (r"\def\NN{\mathbb N_0} It is known. If $n \in \NN$, then @", "integer n, n >= 0"),
        (r"We see that for $n = 1, 2, \dots$ @", "integer n, n >= 1"),
        (
            r"\begin{lemma}[A. B.]\label{l} Let $m$ and $n$ be integers with $m < n$. Then @",
            "integer m, integer n, m < n",
        ),
        (r"For $n > 0$, \[ 1 = 1 \] and @", "n > 0"),
        (r"For $n > 0$, \[ 1 = 1. \] Also @", ""),
        (r"\[ 1 = 1 \] for $n > 0$, and @", ""),
        (r"@, for $n > 0$, \[ 1 = 1 \]", ""),
        (r"@ for $n \ge 1$ or $x = 0$.", ""),
        (r"@ for $n \ge 1$ even.", ""),
        (r"@ for $n \ge 1$, but not for $m > 0$.", ""),
        (r"Except for $n = 0$, @", ""),
        (r"Summing this for $n \ge 3$ gives @", ""),
        (r"If $n > 0$, the sum is 0, and in general @", ""),
        (r"For $n > 0$ this is clear. We have @", ""),
        ("Let $n > 0$.\n\nThen @", ""),
        (r"\[ x = x. \] for $n > 0$.", ""),
        (r"@ for $n > \foo$ and $($.", ""),
    ],
)
def test_the_prose_counts_only_where_it_is_certain(text, conditions):
    paper = Paper(text.replace("@", r"\[ x = x \]"), "paper.tex")
    (display,) = (each for each in paper.displays if each.tokens[0].text == "x")
    found = stated(paper, display, {"m", "n", "x"})
    domains = [f"{domain} {name}" for name, domain in found.domains.items()]
    assert ", ".join([*domains, *map(to_text, found.relations)]) == conditions


@pytest.mark.parametrize(
    ("formula", "domain"),
    [
        (r"\sum_{n\ge0} \binom{2n}{n} x^n", "complex x; assume abs(x) < 1/4"),
        (r"\sum_{n\ge0} \binom an x^{2n}", "complex a, x; assume abs(x) < 1"),
        (r"\sum_{n\ge0} \frac{x^n}{n!}", "complex x"),
        (r"\sum_{n\ge0} B_n \frac{t^n}{n!}", "complex t; assume abs(t) < 2*pi"),
        (r"\sum_{n\ge0} n x^{-n}", "complex x; assume abs(x) > 1"),
        (r"\sum_{n\ge0} e^{-nx}", "complex x; assume re(x) > 0"),
        (r"\sum_{n\ge1} \frac{(-1)^n}{n^s}", "complex s; assume re(s) > 0"),
        (r"\sum_{n\ge1} \frac{\sin nx}{n^2}", "real x"),
        (r"\sum_{n\ge0} \frac{(a)_n (b)_n}{(c)_n n!}", "complex a, b, c; assume re(c - a - b) > 0"),
        (r"\sum_{n\ge0} \lfloor n/3 \rfloor x^n", "complex x; assume abs(x) < 1"),
        (r"F(a, c-b; c; z/(z-1))", "complex a, b, c, z; assume abs(z/(z - 1)) < 1"),
        (r"F(-n, b; c; z)", "integer n >= 0; complex b, c, z"),
        (r"{}_2\phi_1(a,b;c;q,c/ab)", "complex a, b, c, q; assume abs(q) < 1, abs(c/(a*b)) < 1"),
        (r"{}_2\phi_1(a,q^{-n};c;q,z)", "integer n >= 0; complex a, c, q, z"),
        (r"{}_1\psi_1(a;b;q,z)", "complex a, b, q, z; assume abs(q) < 1, abs(z) < 1, abs(b/(a*z)) < 1"),
        (r"\sum_{n\in\mathbb Z} z^n q^{n^2}", "complex q, z; assume abs(q) < 1"),
        (r"\prod_{n\ge1} (1 - zq^n)", "complex q, z; assume abs(q) < 1"),
        (r"\int_0^\infty \frac{x^{a-1}}{1+x}\,dx", "complex a; assume re(a) > 0, re(a) < 1"),
        (r"\int_0^\infty \frac{x^{s-1}}{e^x-1}\,dx", "complex s; assume re(s) > 1"),
        (r"\int_0^\infty e^{-ax} \cos bx \,dx", "real b; complex a; assume re(a) > 0"),
        (r"\int_0^\infty e^{-zt^\mu} dt", "real mu > 0; complex z; assume re(z) > 0"),
        (r"\int_0^{\pi/2} \cos^{2b-1} t\,dt", "complex b; assume re(b) > 0"),
        (r"\sum_{n\ge0} x^n \quad (|x| < 2)", "complex x"),
    ],
)
def test_where_it_is_expected_to_converge(formula, domain):
    found = survey(Paper(rf"\[ 0 = {formula} \]", "paper.tex"))
    (entry,) = found.entries
    read = draft(found, entry, entry.link)
    first = guess(read.sides, read.conditions, read.domains)
    second = for_convergence(read.sides, read.conditions, first) or first
    assert "; ".join(declarations(second.variables, second.assumptions)) == domain
