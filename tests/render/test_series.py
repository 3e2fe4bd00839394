from pathlib import Path

import pytest

from certify import _library
from tests.render.test_prose import proof_of

THEOREMS = """
theorem geometric complex z assume abs(z) < 1 show sum(z^k, k = 0..inf) = 1/(1 - z)
theorem basel show sum(1/k^2, k = 1..inf) = pi^2/6
theorem alternating show sum((-1)^k/(2k + 1), k = 0..inf) = pi/4
theorem slow complex a, b assume re(b - a) > 1
  show sum(poch(a, k)/poch(b, k), k = 0..inf) = (b - 1)/(b - a - 1)
theorem wallis show product(4k^2/(4k^2 - 1), k = 1..inf) = pi/2
theorem logarithm real x assume -1 < x < 1 show sum(x^k/k, k = 1..inf) = -log(1 - x)
theorem even complex z show sum(z^(2k)/(2k)!, k = 0..inf) = cosh(z)
theorem duplication complex x show digamma(2x) = (digamma(x) + digamma(x + 1/2))/2 + log(2)
theorem lehmer show sum(1/binomial(2k, k), k = 0..inf) = 4/3 + 2pi/(9sqrt(3))
theorem apery show sum((-1)^(k - 1)/(k^3*binomial(2k, k)), k = 1..inf) = 2zeta(3)/5
theorem reflection complex s show gamma(s)*gamma(1 - s) = pi/sin(pi*s)
theorem halves show sum(1/2^floor(k/2), k = 0..inf) = 4
theorem pairs show product(1 + (-1)^(k + 1)/(2k - 1), k = 1..inf) = sqrt(2)
theorem diagonals show sum(sum(1/(i + j)!, j = 1..inf), i = 1..inf) = 1
theorem columns show sum(zeta(3k) - 1, k = 1..inf) = sum(1/(j^3 - 1), j = 2..inf)
"""
PHRASES = {
    "geometric": [
        "terms tends to $z$, which is below~$1$",
        r"\sum_{k=0}^{N} z^{k} =",
        r"tends to $\frac{1}{1 - z}$",
    ],
    "basel": ["$O(k^{-2})$", r"tend to $\zeta(2)$", "DLMF~5.15.6", "DLMF~5.15.7"],
    "alternating": ["Dirichlet's test", "modulo~$2$", r"$t = \ln N + \gamma$", "At $x = 1/4$"],
    "slow": ["$O(k^{a - b})$, where the exponent has a real part below~$-1$"],
    "wallis": ["$1 + O(k^{-2})$", "gives a Pochhammer symbol", "By Stirling's formula"],
    "logarithm": ["identity theorem", r"c(m) = \frac{1}{m + 1}", r"\theta\,D = 0", "No lower degree"],
    "even": ["power series in $z^{2}$", "j(j - 1) = 0", "degree $0$", "degree $1$"],
    "duplication": ["DLMF~5.5.9", "At $y = x$"],
    "lehmer": ["Euler's series for the arcsine says", "its left side less its right", "adding their phases"],
    "apery": ["Cut it off", "Tannery's theorem", "each of them tends to"],
    "reflection": ["DLMF~5.5.3"],
    "halves": ["into $2$~series", "So the claim follows from", "= 4. \\] Each series converges"],
    "pairs": ["tend to~$1$", "groups of~$2$", "this turns the left side into"],
    "diagonals": ["Tonelli's theorem", "two indices together", r"\sum_{i=0}^{m} \frac{1}{(m + 2)!}"],
    "columns": [
        "Consider the term",
        r"\zeta(3(m + 1))",
        "To the difference",
        r"The terms of \[ \sum_{k=0}^{\infty} \sum_{j=0}^{\infty}",
        "the inner index exceeds",
    ],
}


@pytest.mark.xdist_group("series")
@pytest.mark.parametrize("detail", ["normal", "full"])
def test_each_proof_gives_its_reasons_in_order_and_compiles(paper, pdflatex, detail):
    tex = paper(THEOREMS).tex(detail)
    for name, phrases in PHRASES.items():
        proof = proof_of(tex, name)
        assert [phrase for phrase in phrases if phrase not in proof] == []
        places = [*map(proof.index, phrases)]
        assert places == sorted(places)
    assert "Overfull" not in pdflatex(tex)


def test_a_stored_proof_by_a_differential_equation_gives_its_region_and_coefficients(render):
    library = Path(_library.__file__).with_name("elementary.id")
    tex = render("", "--stored", library, "--only", "logarithm", "--only", "hyperbolic_cosine").tex
    assert "form a convex set" in proof_of(tex, "logarithm")
    proof = proof_of(tex, "hyperbolic_cosine")
    assert all(phrase in proof for phrase in ("In the whole plane", "D''(z) - D(z) = 0", "$z^{1}$ is $0$"))


def test_gauss_theorem_of_the_library_is_a_recurrence_and_its_limit(render):
    library = Path(_library.__file__).with_name("hypergeometric.id")
    proof = proof_of(render("", "--stored", library, "--only", "gauss").tex, "gauss")
    phrases = ["by induction on~$N$", r"$M \to \infty$", r"$N \to \infty$", "Tannery's theorem"]
    assert (places := [*map(proof.index, phrases)]) == sorted(places)


def test_a_rate_on_the_unit_circle_is_not_called_small(render):
    tex = render("real 0 < x < 2pi theorem sawtooth show sum(sin(k*x)/k, k = 1..inf) = (pi - x)/2").tex
    proof = proof_of(tex, "sawtooth")
    assert "Dirichlet's test" in proof
    assert "below~$1$ in absolute value" not in proof
