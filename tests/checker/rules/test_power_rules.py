"""The rules `continuation`, `analytic` and `cauchy`, and the bounds on which they rest."""

import cmath
import random

import mpmath
import pytest

from certify._checker import Rejected, check_proof, statement_digest
from certify._checker.domains.cuts import avoids_the_cut, lies_in_the_unit_disc
from certify._checker.terms.germs.assumptions import read_again
from certify._checker.terms.germs.rays import Rays
from certify._checker.terms.germs.reading import Reader
from certify._checker.terms.translate import Translator
from certify._engine.derive import derive, statement_of
from certify._engine.strategy.room import exponents_of
from certify._language import Scope, load_text, parse_expression

CANCEL = [{"rule": "cancel"}]
GEOMETRIC = [["-k - 1", "k + 1"]]
EXPONENTIAL = [["-1", "k + 1"]]
ON_THE_CUT = "not shown to stay off its branch cut"


def claim_of(text):
    return load_text("theorem t\n" + text.replace("; ", "\n")).claims[0]


def check(text, *steps):
    claim = claim_of(text)
    named = [[f"w{i}", y] for i, y in enumerate(exponents_of(claim))]
    header = {"statement": statement_digest(claim), "index": "j", "parameter": "t", "integers": ["k"]}
    return check_proof(claim, header | {"exponentials": named, "proof": list(steps)})


def rays(operator, recurrences=(), premises=1, **fields):
    step = {"rule": "continuation", "variables": ["z"], "variable": "k", "operator": operator, "count": 1}
    return (
        step
        | {"recurrences": list(recurrences)}
        | fields
        | ({"branches": [CANCEL] * premises} if premises > 1 else {})
    )


def test_the_exponential_series():
    check("complex z; show sum(z^n/n!, n = 0..inf) = exp(z)", rays(["-z", "1"], EXPONENTIAL, 2))


SERIES = "sum(z^n/n!, n = 0..inf)"
CAUCHY = {"rule": "cauchy", "variables": ["z"]}
FORGERIES = {
    "a wrong first term": (
        f"complex z; show {SERIES} = 2*exp(z)",
        rays(["-z", "1"], EXPONENTIAL, 2),
        "do not cancel",
    ),
    "too few first terms": (
        f"complex z; show {SERIES} = 2*exp(z)",
        rays(["-z", "1"], EXPONENTIAL, count=0),
        "may be zero",
    ),
    "a wrong operator": (
        f"complex z; show {SERIES} = exp(2*z)",
        rays(["-z", "1"], EXPONENTIAL, 2),
        "does not take",
    ),
    "the zero operator": (f"complex z; show {SERIES} = 1", rays(["0"], EXPONENTIAL, 2), "must not be 0"),
    "a wrong recurrence": (
        "complex z; show sum(z^n/n!^2, n = 0..inf) = exp(z)",
        rays(["-z", "1"], EXPONENTIAL, 2),
        "do not cancel",
    ),
    "divergence": (
        "complex z; assume abs(z) < 2; show sum(z^n, n = 0..inf) = 1/(1 - z)",
        rays(["-z", "1 - z"], GEOMETRIC, 2),
        "not shown to converge",
    ),
    "a base that changes sign": ("real z; show sqrt((1 - z)^2) = 1 - z", rays(["z", "1 - z"]), ON_THE_CUT),
    "a base that winds": (
        "complex a, z; assume abs(z) < 1; show ((1 + z)^3)^a = (1 + z)^(3*a)",
        rays(["-3*a*z", "1 + z"]),
        ON_THE_CUT,
    ),
    "a logarithm that winds": (
        "complex z; assume abs(z) < 1; show log((1 + z)^3) = 3*log(1 + z)",
        rays(["1", "1 + z"]),
        ON_THE_CUT,
    ),
    "an arctangent that jumps": (
        "real z; show atan(2*z/(1 - z^2)) = 2*atan(z)",
        rays(["0", "1"]),
        ON_THE_CUT,
    ),
    "another component": (
        "complex a, z; assume abs(sin(z)) < 1; show hyper([-a, a], [1/2], sin(z)^2) = cos(2*a*z)",
        rays(["4*a^2*z^2", "-1", "1"], [["2*a^2 - 2*k^2", "2*k^2 + 3*k + 1"]], 3, count=2),
        ON_THE_CUT,
    ),
    "a fact that fails on the way": (
        "real z > 2; show sqrt((1 - z)^2) = 1 - z",
        rays(["z", "1 - z"]),
        ON_THE_CUT,
    ),
    "a bound variable": (
        "complex z; assume z^2 = 1; show z/(1 - z) = z/(1 - z)",
        rays(["1"]),
        "must be free",
    ),
    "an assumption that confines to a cut": (
        "complex z; assume abs(sqrt(z)*sqrt(1/z) + 1) < 1; show sqrt(1/z) = 1/sqrt(z)",
        rays(["1", "2"], stride=2),
        "must be free",
    ),
    "no lemma": (f"complex z; show {SERIES} = exp(2*z)", CAUCHY, "no lemma says"),
    "a finite sum as a series": (
        "integer m >= 0; complex z; show sum(z^n/n!, n = 0..m) = exp(z)",
        CAUCHY,
        "end by itself",
    ),
    "a divergent double series": (
        "complex z, y; assume abs(z) < 1, abs(y) < 1; "
        "show sum(sum(binomial(m + n, n)*z^m*y^n, n = 0..inf), m = 0..inf) = 1/(1 - z - y)",
        CAUCHY | {"variables": ["y", "z"]},
        "not shown to converge",
    ),
    "coefficients beyond a cut": ("real z; show sqrt((1 - z)^2) = 1 - z", CAUCHY, ON_THE_CUT),
    "a root of the parameter": (
        "real c; show sqrt(c^2) = c",
        {"rule": "analytic", "variable": "c", "form": "c"},
        "meromorphic",
    ),
    "a Fourier series": (
        "real c; show sum(cos(n*c)/n^2, n = 1..inf) = 0",
        {"rule": "analytic", "variable": "c", "form": "c"},
        "meromorphic",
    ),
    "a bounded parameter": (
        "real c < 0; show c = 1",
        {"rule": "analytic", "variable": "c", "form": "c"},
        "may bound",
    ),
    "a parameter of a divergent series": (
        "complex c; show hyper([1, 1], [c], 1) = (c - 1)/(c - 2)",
        {"rule": "analytic", "variable": "c", "form": "c - 2"},
        "not shown to converge",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(name):
    text, step, reason = FORGERIES[name]
    with pytest.raises(Rejected, match=reason):
        check(text, step)


@pytest.mark.parametrize(
    "text",
    [
        "complex x, z; assume abs(z) < 1; show sum(legendre(n, x)*z^n, n = 0..inf) = 1/sqrt(1 - 2*x*z + z^2)",
        "complex z; assume abs(z) < 7; show z/(exp(z) - 1) = sum(bernoulli(n)*z^n/n!, n = 0..inf)",
        "complex x, z; assume abs(z) < 1/3; "
        "show sum(hermite(2*n, x)*z^n/n!, n = 0..inf) = exp(4*x^2*z/(1 + 4*z))/sqrt(1 + 4*z)",
        "real z; assume -1/5 < z < 1/5; "
        "show sum(sum(binomial(n, k)*binomial(n + k, k), k = 0..n)*z^n, n = 0..inf) = 1/sqrt(1 - 6*z + z^2)",
    ],
)
def test_a_generating_function_is_not_proved_beyond_its_disc(text, monkeypatch):
    monkeypatch.setattr("certify._engine.derive.find_witness", lambda *_, **__: None)
    assert derive(claim_of(text), 30).certificate is None


def number_of(symbols, rational, z):
    values = {symbols.positions["z"]: z, symbols.pi: cmath.pi}

    def at(poly):
        return sum(
            float(c) * mpmath.fprod(values[i] ** e for i, e in enumerate(m) if e) for m, c in poly.items()
        )

    for root, radicand in symbols.radicands.items():
        values[root] = mpmath.sqrt(at(radicand))
    return complex(float(rational.constant) * mpmath.fprod(at(p) ** e for p, e in rational.factors.items()))


def test_bounds_on_arguments_hold_along_rays():
    """What is said to be off the cut never jumps across it, and what is said to be small is."""
    chance, claim = random.Random(1), claim_of("complex z; assume abs(z) < 1; show sqrt(z) = 0")
    factors = [
        "z",
        "1 - z",
        "1 + z",
        "2 - z",
        "1 - 2*z",
        "3 + z",
        "1 + z + z^2",
        "1 + sqrt(1 - z)",
        "1 - sqrt(z)",
    ]
    off = small = 0
    for _ in range(120):
        statement = statement_of(claim, True)
        domain, scope = read_again(statement)
        text = "*".join(f"({f})^({chance.choice([-2, -1, 1, 2])})" for f in chance.sample(factors, 2))
        expr = parse_expression(f"{chance.choice(['1', '-1', '1/4'])}*{text}", Scope(claim.variables))
        value, z = Translator().rational(expr, scope), statement.symbols.positions["z"]
        is_off, is_small = avoids_the_cut(domain, value, z), lies_in_the_unit_disc(domain, value, z)
        off, small = off + is_off, small + is_small
        for radius in (0.5, 0.995) if is_off or is_small else ():
            points = [
                number_of(statement.symbols, value, cmath.rect(radius, cmath.pi * i / 60))
                for i in range(1, 60)
            ]
            angles = list(map(cmath.phase, points))
            assert not is_off or all(abs(a - b) < 5 for a, b in zip(angles, angles[1:], strict=False)), text
            assert not is_small or max(map(abs, points)) < 1, text
    assert off > 10 and small


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("asin(z)*exp(z/(1 - z))", lambda z: mpmath.asin(z) * mpmath.exp(z / (1 - z))),
        ("log(1 + z)/(1 + sqrt(1 - z))^3", lambda z: mpmath.log(1 + z) / (1 + mpmath.sqrt(1 - z)) ** 3),
        ("atan(z)*(1 - z/2)^(1/3)/z", lambda z: mpmath.atan(z) * mpmath.cbrt(1 - z / 2) / z),
    ],
)
def test_an_expansion_and_that_of_its_derivative_give_the_values(text, function):
    statement = statement_of(claim_of(f"complex z; assume abs(z) < 1; show {text} = 0"), True)
    reader, z = Reader(Rays(statement, [statement.symbols.positions["z"]], 1)), 0.02 + 0.01j
    germ = reader.read(statement.claim.lhs)
    for each, expected in (germ, function(z)), (reader.theta(germ), z * mpmath.diff(function, z)):
        series = reader.power_series(each)
        terms = [reader.scope.as_rational(series[m], "a term") for m in range(8)]
        assert abs(sum(number_of(statement.symbols, term, z) for term in terms) - expected) < 1e-10


@pytest.mark.parametrize(
    ("size", "bound"),
    [
        (lambda n: mpmath.jacobi(n, 1.5, -0.25, 0.3), lambda n: 1),
        (lambda n: mpmath.gegenbauer(n, 2.5, -0.9), lambda n: 1),
        (lambda n: mpmath.laguerre(n, 0.5, -1 + 1j), lambda n: 1),
        (lambda n: mpmath.hermite(n, 0.5 + 1j), lambda n: mpmath.sqrt(2**n * mpmath.factorial(n))),
        (lambda n: mpmath.bernpoly(n, 0.3 + 1j), lambda n: mpmath.factorial(n) / (2 * mpmath.pi) ** n),
    ],
)
def test_the_assumed_rates_of_growth(size, bound):
    assert abs(abs(size(1000) / bound(1000)) ** (1 / 1000) - 1) < 0.08
