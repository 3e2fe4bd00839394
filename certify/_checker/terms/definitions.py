"""The functions that are defined by formulas of the language itself. The formulas are the DLMF's."""

from __future__ import annotations

from functools import cache

from certify._language import Scope, parse_expression
from certify._language.syntax import Call, Expr, Variable, substitute
from certify._records import record


@record
class Definition:
    parameters: str
    """One letter each. n and k must be integers."""
    cases: dict[str, str]
    """The value, where the key is >= 0."""
    is_sealed: bool = False
    """Such a function is continuous in its other parameters, and defined wherever `exists` is >= 0."""
    exists: str = "0"


def _closed(parameters: str, value: str) -> Definition:
    return Definition(parameters, {"0": value})


def _polynomial(parameters: str, summand: str, start: str = "0", below: str = "") -> Definition:
    cases = {start: f"sum({summand}, j = 0..n)"} | ({f"-({start}) - 1": below} if below else {})
    return Definition(parameters, cases, is_sealed=True)


def _stirling(step: str) -> Definition:
    edges = {"k - n - 1": "0", "-k - 1": "0", "k - n, n - k": "1", "n - 1, -k": "0"}
    return Definition("nk", edges | {"n - 1": step}, is_sealed=True, exists="n")


_PHI = "((1 + sqrt(5))/2)"
DEFINITIONS: dict[tuple[str, int], Definition] = {
    (name, len(definition.parameters)): definition
    for name, definition in [
        ("sin", _closed("x", "(exp(I*x) - exp(-I*x))*(-I/2)")),
        ("cos", _closed("x", "(exp(I*x) + exp(-I*x))/2")),
        ("tan", _closed("x", "sin(x)/cos(x)")),
        ("cot", _closed("x", "cos(x)/sin(x)")),
        ("sinh", _closed("x", "(exp(x) - exp(-x))/2")),
        ("cosh", _closed("x", "(exp(x) + exp(-x))/2")),
        ("tanh", _closed("x", "sinh(x)/cosh(x)")),
        ("acos", _closed("x", "pi/2 - asin(x)")),
        ("asinh", _closed("x", "-I*asin(I*x)")),
        ("catalan_constant", _closed("", "(polygamma(1, 1/4) - polygamma(1, 3/4))/16")),
        ("polylog", _closed("ax", "sum(x^j/j^a, j = 1..inf)")),
        ("erf", _closed("x", "2/sqrt(pi)*sum((-1)^j*x^(2*j + 1)/(j!*(2*j + 1)), j = 0..inf)")),
        ("besselj", _closed("ax", "(x/2)^a*sum((-x^2/4)^j/(j!*gamma(a + j + 1)), j = 0..inf)")),
        ("besseli", _closed("ax", "(x/2)^a*sum((x^2/4)^j/(j!*gamma(a + j + 1)), j = 0..inf)")),
        ("ceil", _closed("x", "-floor(-x)")),
        ("falling", _closed("xy", "poch(x - y + 1, y)")),
        ("catalan", _closed("x", "gamma(2*x + 1)/(gamma(x + 1)*gamma(x + 2))")),
        ("fibonacci", _closed("n", f"({_PHI}^n - (-1)^n*{_PHI}^(-n))*sqrt(5)/5")),
        ("lucas", _closed("n", f"{_PHI}^n + (-1)^n*{_PHI}^(-n)")),
        ("delta", Definition("nk", {"n - k - 1": "0", "k - n - 1": "0", "n - k, k - n": "1"})),
        ("laguerre", _polynomial("nax", "poch(a + j + 1, n - j)*(-x)^j/(j!*(n - j)!)")),
        (
            "jacobi",
            _polynomial("nabx", "poch(n + a + b + 1, j)*poch(a + j + 1, n - j)*((x - 1)/2)^j/(j!*(n - j)!)"),
        ),
        ("gegenbauer", _polynomial("ncx", "poch(c, j)*poch(2*c + 2*j, n - j)*(2*x - 2)^j/(j!*(n - j)!)")),
        (
            "legendre",
            _polynomial("nx", "binomial(n, j)*binomial(n + j, j)*((x - 1)/2)^j", "n", "legendre(-n - 1, x)"),
        ),
        (
            "chebyshev_t",
            _polynomial("nx", "poch(-n, j)*poch(n, j)*(2 - 2*x)^j/(2*j)!", "n", "chebyshev_t(-n, x)"),
        ),
        (
            "chebyshev_u",
            _polynomial("nx", "binomial(n + j + 1, 2*j + 1)*(2*x - 2)^j", "n + 1", "-chebyshev_u(-n - 2, x)"),
        ),
        (
            "hermite",
            Definition(
                "nx", {"0": "sum((-1)^j*n!*(2*x)^(n - 2*j)/(j!*(n - 2*j)!), j = 0..floor(n/2))"}, True
            ),
        ),
        ("stirling1", _stirling("stirling1(n - 1, k - 1) - (n - 1)*stirling1(n - 1, k)")),
        ("stirling2", _stirling("stirling2(n - 1, k - 1) + k*stirling2(n - 1, k)")),
        (
            "bernoulli",
            Definition(
                "n",
                {"-n": "1", "n - 1": "-sum(binomial(n + 1, j)*bernoulli(j), j = 0..n - 1)/(n + 1)"},
                True,
                "n",
            ),
        ),
        (
            "bernoulli",
            Definition("nx", {"0": "sum(binomial(n, j)*bernoulli(n - j)*x^j, j = 0..n)"}, True, "n"),
        ),
    ]
}


def definition_of(expr: Expr) -> Definition | None:
    return DEFINITIONS.get((expr.function, len(expr.arguments))) if isinstance(expr, Call) else None


def instance(text: str, parameters: str, arguments: tuple[Expr, ...]) -> Expr:
    """A formula of the table, with the arguments put in."""
    return substitute(_parsed(text), dict(zip(parameters, arguments, strict=True)))


@cache
def _parsed(text: str) -> Expr:
    names = [Variable(name, "integer" if name in "nk" else "real") for name in "nkabcxy"]
    return parse_expression(text, Scope(names))
