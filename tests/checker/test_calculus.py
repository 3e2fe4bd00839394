"""Integrands, their derivatives and their ends, against mpmath."""

import random
import re

import mpmath
import pytest

from certify._checker import Rejected
from certify._checker.algebra import variables
from certify._checker.rules.euler import FORMULAS
from certify._checker.terms.calculus.ends import finite_part, require_convergent
from certify._checker.terms.calculus.integrals import interval_of, smooth_forms
from certify._checker.terms.calculus.intervals import avoids_zero, sign
from certify._checker.terms.calculus.smooth import derivative_of
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Room, Statement
from certify._checker.terms.translate import Translator

from .certificates import claim_of

POINT = {"a": mpmath.mpf(3) / 7, "n": 3}
NAMES = vars(mpmath) | {"I": 1j, "euler_gamma": mpmath.euler, "abs": abs} | POINT
NAMES["gegenbauer"] = lambda n, c, x: mpmath.gegenbauer(n, c, x) if n >= 0 else 0


def numeric(text, **values):
    return eval(re.sub(r"\b(\d+)/", r"mpf(\1)/", text.replace("^", "**")), NAMES | values)


def opened(body, lo, hi):
    claim = claim_of(
        f"real a > 0, a < 1 integer n >= 1 show integral({body}, x = {lo}..{hi}) = a*n".replace(
            ", a < 1", " assume a < 1"
        )
    )
    statement = Statement.of(claim, "k", "t", Room(("p",)))
    scope = Scope(statement.values, statement.domain)
    return scope, interval_of(claim.lhs.lo, claim.lhs.hi, scope), claim.lhs.body


def value(symbols, forms, x=0):
    def symbol(i):
        if i in symbols.radicands:
            return mpmath.sqrt(polynomial(symbols.radicands[i]))
        return x if i == symbols.point else NAMES[symbols.names[i]]

    def number(c):
        return mpmath.mpf(int(c.numerator)) / int(c.denominator)

    def polynomial(p):
        return sum(number(c) * mpmath.fprod(symbol(i) ** m[i] for i in variables(p)) for m, c in p.items())

    def rational(r):
        return number(r.constant) * mpmath.fprod(polynomial(p) ** e for p, e in r.factors.items())

    def factor(kind, key, e):
        if kind.name == "sealed":
            return NAMES[key.pattern.expr.function](*map(rational, key.arguments)) ** e
        return (
            mpmath.power(rational(key), polynomial(e)) if kind.name == "powers" else mpmath.exp(polynomial(e))
        )

    return sum(
        rational(form.rational) * mpmath.fprod(factor(*each) for each in form.factors()) for form in forms
    )


FUNCTIONS = [
    ("x^a*(1 - x)^(n + 1/2)", "0", "1"),
    ("sqrt(x^2 + x^4)", "-2", "0"),
    ("abs(x)^a*(x - 1)^n", "-1", "0"),
    ("(1 - cos(x))/x^2", "0", "pi"),
    ("(x^a - 1)/(1 - x)", "0", "1"),
    ("log(x^2*(3 - x))*x", "0", "2"),
    ("log(x - 2)", "0", "1"),
    ("log(1 + x)^2 - log(x)^2 + atan(a*x)", "1", "inf"),
    ("x*(atan(x) - pi/2)", "0", "inf"),
    ("atan((1 - x^2)/x)^2", "-inf", "0"),
    ("asin(2*x - 1) + sqrt(x*(1 - x))", "0", "1"),
    ("sqrt(x^2 + a*x) - x", "1", "inf"),
    ("exp(-a*x^2 + x)*x^n", "-inf", "inf"),
    ("exp(-x)*laguerre(n, a, 2*x)*x", "0", "inf"),
    ("legendre(n, x)*(1 + x)^a", "-1", "1"),
    ("(1 + I*x)^(-a)", "-1", "2"),
    ("sin(2*atan(x))^a", "0", "3"),
    ("cos(pi/2 - 3*atan(x))/(2 + cos(2*atan(x)))", "-inf", "inf"),
    ("cos(n*atan(x))*log(cos(atan(x)))", "0", "1"),
    ("1/cosh(log(x))^2 + exp(a*log(x))", "0", "1"),
    ("(x^a)^(1/a)*log(exp(-x))", "0", "1"),
    ("sin(pi*x)/(x*(1 - x))", "0", "1"),
]


@pytest.mark.parametrize(("body", "lo", "hi"), FUNCTIONS)
def test_forms_derivatives_and_limits_keep_their_values(body, lo, hi):
    scope, interval, tree = opened(body, lo, hi)
    symbols, forms = scope.symbols, smooth_forms(tree, "x", interval, scope)
    slopes = derivative_of(interval.inside(scope.domain), forms)
    first, last = max(numeric(lo), -4), min(numeric(hi), 5)
    for x in (first + (last - first) * mpmath.mpf(share) for share in (0.13, 0.58, 0.91)):
        assert abs(value(symbols, forms, x) - numeric(body, x=x)) < 1e-9
        assert abs(value(symbols, slopes, x) - mpmath.diff(lambda y: numeric(body, x=y), x)) < 1e-8
    with mpmath.workdps(150):
        for (end, side), limit in zip(interval.ends(), (lo, hi), strict=True):
            require_convergent(scope.domain, slopes, end, side)
            near = (
                -side * mpmath.mpf(10) ** 40
                if "inf" in limit
                else numeric(limit) + side * mpmath.mpf(10) ** -40
            )
            constant = value(symbols, [term.form for term in finite_part(scope.domain, forms, end, side)])
            assert abs(constant - numeric(body, x=near)) < 1e-9


@pytest.mark.parametrize(
    ("lo", "hi"), [("0", "1"), ("-1", "a"), ("a", "inf"), ("-inf", "0"), ("-inf", "inf")]
)
def test_a_sign_holds_all_over_the_range(lo, hi):
    draws, (scope, interval, _) = random.Random(1), opened("x", lo, hi)
    symbols, inside, shown = scope.symbols, interval.inside(scope.domain), 0
    x, a = symbols.gen(symbols.point), symbols.gen(symbols.positions["a"])
    first, last = float(max(numeric(lo), -9)), float(min(numeric(hi), 9))
    for _ in range(80):
        step = draws.choice((1, 2))
        parts = [(draws.randint(-3, 4), draws.choice((0, 0, 1, -2))) for _ in range(draws.randint(2, 4))]
        poly = sum(((c + d * a) * x ** (step * e) for e, (c, d) in enumerate(parts)), x * 0)
        if s := sign(inside, interval, poly):
            shown += avoids_zero(inside, interval, poly)
            for y in (first + (last - first) * i / 36 for i in range(1, 36)):
                assert s * sum((c + d * 3 / 7) * y ** (step * e) for e, (c, d) in enumerate(parts)) > 0, poly
    assert shown > 2


@pytest.mark.parametrize("name", FORMULAS)
def test_the_assumed_integrals(name):
    integrand, ends, formula = FORMULAS[name]
    values = {"a": mpmath.mpc(2.25, 0.5), "b": mpmath.mpc(1.5, -0.25), "c": mpmath.mpc(1.5, -0.25), "y": 0}

    def f(x):
        return numeric(integrand, x=x, **values)

    found = mpmath.quad(f, [0, 0.5, numeric(ends[3:])])
    assert abs(found - numeric(formula, **values)) < 1e-7


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(("name", "a"), [("gamma", 0.5 + 0.25j), ("gamma", 2.25), ("frullani", 1)])
def test_the_assumed_integrals_at_an_imaginary_rate(name, a, sense):
    """Beyond 1, the finite part of a wave is its integral along a ray on which it decays."""
    integrand, _, formula = FORMULAS[name]
    values = {"a": mpmath.mpc(a), "b": sense * 1.5j, "c": mpmath.mpf(1.5), "y": sense * mpmath.pi / 2}
    ray = mpmath.expjpi(-sense / 4)

    def f(x):
        return numeric(integrand, x=x, **values)

    near = mpmath.quad(lambda u: 4 * u**3 * f(u**4), [0, 1])
    far = mpmath.quad(lambda u: ray * f(1 + ray * u), [0, 5, mpmath.inf])
    assert abs(near + far - numeric(formula, **values)) < 1e-7


@pytest.mark.parametrize(
    ("body", "lo", "hi", "reason"),
    [
        ("1/x^2", "-1", "1", "nonzero inside"),
        ("x/x", "-1", "1", "nonzero inside"),
        ("1/(x - a)", "0", "1", "nonzero inside"),
        ("1/(x^2 - 2)", "1", "2", "nonzero inside"),
        ("1/(1 + x)", "0", "n - 5", "nonzero inside"),
        ("x^(n - 2)", "-1", "1", "not shown to be >= 0"),
        ("atan(1/x)", "-1", "1", "nonzero inside"),
        ("log(x^2)", "-1", "1", "branch cut"),
        ("sqrt(-1 + I*x)", "-1", "1", "branch cut"),
        ("asin(x)", "0", "2", "between -1 and 1"),
        ("atan(I*x)", "0", "2", "not shown to be real"),
        ("tan(x)", "0", "2", ""),
        ("gamma(x)/gamma(x)", "-2", "1", "outside the supported class"),
        ("x^(a - 2)", "0", "1", "converge"),
        ("1/x", "1", "inf", "converge"),
        ("log(x)/x", "0", "1", "converge"),
        ("(1 - cos(x))/x^3", "0", "1", "converge"),
        ("sin(x)", "0", "inf", "converge"),
        ("x*sin(x^2)", "0", "inf", "converge"),
        ("sin(x)^2/x", "1", "inf", "converge"),
        ("exp(-x^3)", "-inf", "0", "decay"),
        ("exp((1/2 - a)*x)", "0", "inf", "decay"),
        ("legendre(n, x)/(1 + x^2)", "0", "inf", "unbounded"),
        ("x", "0", "I", "not shown to be real"),
    ],
)
def test_an_integral_that_may_have_no_value_has_no_translation(body, lo, hi, reason):
    scope, *_ = opened("x", "0", "1")
    node = claim_of(f"real a integer n show integral({body}, x = {lo}..{hi}) = a*n").lhs
    with pytest.raises(Rejected, match=reason or None):
        Translator().value(node, scope)
