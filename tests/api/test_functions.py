"""The language's functions to and from SymPy, against values from their definitions."""

import mpmath
import pytest
import sympy
from sympy import Derivative, Function, Integral, Rational, S, Tuple, oo, symbols

from certify._api.from_sympy import Reader
from certify._language import InputError, parse_expression, to_text
from certify._language.builtin_names import SIGNATURES
from certify._language.syntax import Call, walk
from certify._symbolic.to_sympy import to_sympy

n, k = symbols("n k", integer=True)
a, b, q, x = symbols("a b q x")
POINT = {n: 3, k: 2, a: Rational(2, 7), b: Rational(5, 3), q: Rational(1, 4), x: Rational(1, 3)}
A, B, Q, X = 2 / 7, 5 / 3, 1 / 4, 1 / 3
ELEMENTARY = "exp log sin cos tan cot asin acos atan sinh cosh tanh asinh atanh erf digamma gamma sqrt"
VALUES = {f"{name}(x)": getattr(mpmath, name)(X) for name in ELEMENTARY.split()} | {
    "abs(x - 1) + ceil(x) + floor(b) + re(x + I)": 3,
    "binomial(n, k)*poch(n, k)*n!*harmonic(n, k)": 3 * 12 * 6 * 49 / 36,
    "euler_gamma + 2*catalan_constant + 3*exp(1)": mpmath.euler + 2 * mpmath.catalan + 3 * mpmath.e,
    "zeta(n)": mpmath.zeta(3),
    "zeta(n, x)": mpmath.zeta(3, X),
    "polygamma(k, x)": mpmath.psi(2, X),
    "polylog(n, x)": mpmath.polylog(3, X),
    "besselj(a, x)": mpmath.besselj(A, X),
    "besseli(a, x)": mpmath.besseli(A, X),
    "fibonacci(n + 4) + 100*lucas(n)": 413,
    "catalan(n + 1)": 14,
    "stirling1(n, k)": -3,
    "stirling2(n + 1, k)": 7,
    "bernoulli(n - k)": -1 / 2,
    "bernoulli(n - k, 1)": 1 / 2,
    "bernoulli(k, x)": X**2 - X + 1 / 6,
    "factorial2(2*n + 1)": 105,
    "falling(x, k)": X * (X - 1),
    "falling(x, -k)": 1 / ((X + 1) * (X + 2)),
    "delta(n, k + 1) + 2*delta(n, k)": 1,
    "laguerre(n, a, x)": mpmath.laguerre(3, A, X),
    "laguerre(n, 0, x)": mpmath.laguerre(3, 0, X),
    "jacobi(n, a, b, x)": mpmath.jacobi(3, A, B, X),
    "jacobi(n, a, -a, x)": mpmath.jacobi(3, A, -A, X),
    "gegenbauer(n, a, x)": mpmath.gegenbauer(3, A, X),
    "gegenbauer(k, -1, x)": 1,
    "gegenbauer(n, a, -1)": mpmath.gegenbauer(3, A, -1),
    "jacobi(k, -1, -1, x)": (X**2 - 1) / 4,
    "legendre(n, x)": (5 * X**3 - 3 * X) / 2,
    "chebyshev_t(n, x)": 4 * X**3 - 3 * X,
    "chebyshev_u(n, x)": 8 * X**3 - 4 * X,
    "hermite(n, x)": 8 * X**3 - 12 * X,
    "qpoch(a, q, k)": (1 - A) * (1 - A * Q),
    "qpoch(a, q, -k)": 1 / ((1 - A / Q) * (1 - A / Q**2)),
    "qbinomial(n, k, q)": 1 + Q + Q**2,
    "qbinomial(n + 1, k, -1)": 2,
    "integral(x^n*a, x = 0..x)": A * X**4 / 4,
    "integral(exp(-x^2), x = -inf..inf)": mpmath.sqrt(mpmath.pi),
    "diff(x^n, x, k)": 6 * X,
}


def converted(text):
    return to_sympy(parse_expression(text), {str(symbol): symbol for symbol in POINT})


def value(expr):
    """A derivative is taken before its variable gets a value."""
    others = {symbol: each for symbol, each in POINT.items() if symbol != x}
    return complex(expr.subs(others).doit().subs(POINT).evalf())


@pytest.mark.parametrize(("text", "expected"), VALUES.items(), ids=VALUES)
def test_a_function_keeps_its_value_there_and_back(text, expected):
    there = converted(text)
    assert value(there) == pytest.approx(complex(expected))
    reader = Reader()
    tree = reader.expression(there)
    assert value(to_sympy(tree, reader.symbols)) == pytest.approx(complex(expected))


def test_every_function_has_a_value_above():
    called = {node.function for t in VALUES for node in walk(parse_expression(t)) if isinstance(node, Call)}
    assert SIGNATURES.keys() - called == {"sum", "product", "integral", "diff", "hyper", "qhyper"}


@pytest.mark.parametrize(("upper", "lower"), [("a, b", "x"), ("a", "b"), ("a", "b, x")])
def test_a_basic_series_has_the_terms_of_gasper_and_rahman(upper, lower):
    series = converted(f"qhyper([{upper}], [{lower}], q, x)").subs(POINT)
    total = sum(series.function.subs(series.variables[0], j).doit().evalf() for j in range(25))
    parameters = ([{"a": A, "b": B, "x": X}[name] for name in each.split(", ")] for each in (upper, lower))
    assert float(total) == pytest.approx(float(mpmath.qhyper(*parameters, Q, X)))


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (sympy.bernoulli(n), "bernoulli(n, 1)"),
        (sympy.bernoulli(n, 0), "bernoulli(n)"),
        (sympy.laguerre(n, x), "laguerre(n, 0, x)"),
        (sympy.KroneckerDelta(k, n, (0, 5)), "delta(k, n)"),
        (sympy.digamma(x), "digamma(x)"),
        (sympy.trigamma(x), "polygamma(1, x)"),
        (sympy.sec(x), "1/cos(x)"),
        (sympy.erfc(x), "1 - erf(x)"),
        (S.Exp1, "exp(1)"),
        (S.GoldenRatio, "(1 + sqrt(5))/2"),
        (Function("stirling1")(n, k), "stirling1(n, k)"),
        (Function("qpoch")(a, q, oo), "qpoch(a, q, inf)"),
        (Function("qhyper")(Tuple(a, b), Tuple(x), q, 1), "qhyper([a, b], [x], q, 1)"),
        (Integral(a * x, (x, oo, a), (a, 0, 1)), "integral(-integral(a*x, x = a..inf), a = 0..1)"),
        (Derivative(x**a, (x, n), a), "diff(diff(x^a, x, n), a)"),
    ],
    ids=str,
)
def test_what_sympy_means_by_it(expr, text):
    assert to_text(Reader().expression(expr)) == to_text(parse_expression(text))


def test_the_usual_polynomials_are_sympys_own():
    assert converted("gegenbauer(n, a, x) + jacobi(n, a, b, x)") == sympy.gegenbauer(n, a, x) + sympy.jacobi(
        n, a, b, x
    )


@pytest.mark.parametrize(
    ("expr", "message"),
    [
        (Integral(x, x), "both limits"),
        (Derivative(Function("f")(x) ** 2, Function("f")(x)), "not supported"),
        (sympy.fibonacci(n, x), r"only as fibonacci\(n\)"),
        (Function("stirling2")(n), r"only as stirling2\(n, k\)"),
        (Function("sin")(x), "sin is not supported"),
        (Function("sec")(x), "sec is not supported"),
    ],
    ids=str,
)
def test_what_has_no_counterpart(expr, message):
    with pytest.raises(InputError, match=message):
        Reader().expression(expr)
