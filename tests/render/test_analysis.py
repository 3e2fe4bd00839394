"""Proofs of q-sums, q-series, integrals and derivatives: their reasons, and each of their equations."""

from pathlib import Path

import pytest

from tests.render.analysis import check_analysis
from tests.render.reading import results
from tests.render.test_prose import proof_of

pytestmark = pytest.mark.xdist_group("analysis")

POINT = {"q": 0.3, "z": 0.4, "a": 0.6, "b": 1.7, "c": 0.8, "x": 0.45, "r": 0.7, "u": 0.35}
PHRASES = {
    "q": {
        "rothe": ["we may assume that $|q| < 1$", r"\genfrac{[}{]}{0pt}{}{n}{k}_{q}", "by induction"],
        "vandermonde": ["(a; q)_{k}", "(c; q)_{k}", "1 - q^{n - k}"],
        "squared_base": [r"{n}{k}_{q^{2}}", "1 - q^{2n - 2k}"],
        "largest_part": ["terms tends to~$q$", "telescopes", r"That limit is $-\frac{(a; q)_{\infty}}{a}$"],
        "exponential": ["D(N + 1)", "holomorphic at~$0$", "Its value there is $1 - 1 = 0$", "$D(0) = 0$"],
        "rogers_ramanujan": [
            r"\frac{q^{k^{2} + k}}{(q; q)_{N - k}(q; q)_{k}}",
            "by induction",
            "Tannery's theorem",
            "triple product",
            r"q \mapsto q^{5}",
        ],
    },
    "calculus": {
        "lorentzians": ["$O(x^{-4})$", r"\arctan", "$f(x) = G'(x)$", "no jump", r"As $x \to \infty$"],
        "wallis": [r"$x = \arctan(u)$", "strictly monotone", "Beta integral"],
        "laplace": ["decays exponentially", "by induction", r"\mathrm{d}r", "Differentiate with"],
        "fermi": ["term by term", "one sign", "Fubini's theorem"],
        "gaussian": ["Leibniz's rule", "$f(x) = G'(x)$"],
        "successive": ["g_{m}(x)", "By induction on~$m$", "Conclusion"],
        "taylor": ["part of a Taylor series", "right half-plane", "Taylor's theorem", "By induction"],
        "goldbach": ["Taylor series of the digamma function"],
        "kink": ["Split the range at $a$", r"\int_{0}^{a}", r"\int_{a}^{1}"],
        "bell": ["Splitting the range at $x = 0$", "DLMF~5.9.1", "$u = x^{2}$", "applies again"],
        "symmetric": ["up to a power of the logarithm", r"x \mapsto \frac{1}{x}", "takes ends to ends"],
        "norm": [r"\mathcal{R}_{1} = \sqrt", "by its radicand"],
    },
}
FEWEST_EQUATIONS = {
    "q": dict.fromkeys(PHRASES["q"], 4) | {"rogers_ramanujan": 20},
    "calculus": {"lorentzians": 2, "wallis": 5, "laplace": 10, "gaussian": 3, "bell": 6, "symmetric": 2},
}
"""The reader does not know the notation of the others."""


@pytest.fixture(scope="module")
def typeset(paper):
    """Gives a file of this folder in either detail."""
    return lambda name, detail="normal": paper(Path(__file__).with_name(f"{name}.id")).tex(detail)


@pytest.mark.parametrize("file, name", [(file, name) for file in PHRASES for name in PHRASES[file]])
def test_each_proof_gives_its_reasons_in_order(typeset, file, name):
    rest = proof_of(typeset(file), name)
    for phrase in PHRASES[file][name]:
        assert phrase in rest
        rest = rest[rest.index(phrase) :]


@pytest.mark.parametrize("file", PHRASES)
@pytest.mark.parametrize("detail", ["normal", "full"])
def test_they_compile_within_the_margins(typeset, pdflatex, file, detail):
    assert "Overfull" not in pdflatex(typeset(file, detail))


@pytest.mark.parametrize("file, name", [(file, name) for file in PHRASES for name in FEWEST_EQUATIONS[file]])
def test_every_printed_equation_holds(typeset, file, name):
    text = dict(results(typeset(file)))[f"certify:{name}"]
    assert check_analysis(text, **POINT) >= FEWEST_EQUATIONS[file][name]


@pytest.mark.parametrize(
    "file, name, before, after",
    [
        ("q", "rothe", "{n}{k}_{q}", "{n}{k}_{q^{2}}"),
        ("q", "exponential", "(q; q)_{k}", "(q; q)_{k + 1}"),
        ("calculus", "lorentzians", r"\arctan", r"\ln"),
    ],
)
def test_the_reader_notices_a_wrong_factor(typeset, file, name, before, after):
    statement, heading, proof = dict(results(typeset(file)))[f"certify:{name}"].partition("certifyproof")
    assert before in proof
    with pytest.raises(AssertionError, match="differ"):
        check_analysis(statement + heading + proof.replace(before, after, 1), **POINT)


def test_the_general_lemmas_appear_only_where_they_are_used(typeset):
    assert all(title in typeset("q") for title in ("($q$-terms)", "($q$-difference equations)"))
    assert "$q$-" not in typeset("calculus") and "finite part" not in typeset("q")


def test_an_integral_that_diverges_on_its_own_is_a_finite_part(render):
    result = render("theorem t real a > 0 show integral((exp(-a*x) - exp(-x))/x, x = 0..inf) = -log(a)")
    assert "(finite parts)" in result.flat and "powers that are not integrable cancel" in result.flat


def test_an_exponential_that_cancels_between_the_sides_is_still_defined(render):
    result = render("theorem t real x > 0 show diff(integral(exp(-t^2), t = 0..x), x) = exp(-x^2)")
    proof = proof_of(result.tex, "t")
    assert r"Put $w = \mathrm{e}^{x^{2}}$" in proof and "A limit that moves" in proof


def test_every_equation_in_the_stored_proofs_of_rogers_and_ramanujan_holds(paper, proofs):
    names = "rogers_ramanujan_first", "rogers_ramanujan_second"
    texts = dict(results(paper(proofs / "q.id", only=names, details=("normal",)).tex()))
    assert all(check_analysis(texts[f"certify:{name}"], **POINT) >= 20 for name in names)


def test_a_generating_function_gives_the_recurrence_of_its_coefficients(render, pdflatex):
    tex = render(
        "theorem t complex x, t, q assume abs(q) < 1, abs(t) < 1, abs(x*t) < 1 "
        "show sum(sum(qbinomial(n, k, q)*x^k, k = 0..n)*t^n/qpoch(q, q, n), n = 0..inf)"
        " = 1/(qpoch(t, q, inf)*qpoch(x*t, q, inf))"
    ).tex
    phrases = [
        "closed unit disc",
        "-(1 - q^{m}) c_{m} + t(x + 1) c_{m - 1} - t^{2} x c_{m - 2} = 0",
        "$c_0$ determines",
        "For $m = N + 2$",
        "converges to $G(0)$. That is the claim.",
    ]
    assert (places := [*map(proof_of(tex, "t").index, phrases)]) == sorted(places)
    assert "Overfull" not in pdflatex(tex)
