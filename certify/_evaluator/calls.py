"""The table of the language's functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial

from certify._language import parse_expression
from certify._language.syntax import Expr, Hyper, QHyper, substitute

from . import elementary, functions, sequences, special
from .exact import HALF, Value, plus, times
from .functions import Pole
from .limits import spend
from .powers import exp, power

COMPUTED: dict[str, Callable[..., Value | Pole]] = {
    "binomial": functions.binomial,
    "poch": functions.poch,
    "gamma": functions.gamma,
    "factorial": lambda x: functions.gamma(plus(x, 1)),
    "sqrt": lambda x: power(x, HALF),
    "floor": functions.floor_of,
    "ceil": lambda x: times(functions.floor_of(times(x, -1)), -1),
    "harmonic": functions.harmonic,
    "qpoch": functions.qpoch,
    "qbinomial": functions.qbinomial,
    "exp": exp,
    "log": elementary.log,
    "abs": elementary.absolute,
    "re": elementary.real_part,
    "sin": elementary.sin,
    "cos": elementary.cos,
    "asin": elementary.asin,
    "atan": elementary.atan,
    "asinh": elementary.asinh,
    "atanh": elementary.atanh,
    "euler_gamma": special.euler_gamma,
    "catalan_constant": special.catalan_constant,
    "zeta": special.zeta,
    "digamma": partial(special.polygamma, 0),
    "polygamma": special.polygamma,
    "polylog": special.polylog,
    "erf": special.erf,
    "besselj": partial(special.bessel, -1),
    "besseli": partial(special.bessel, 1),
    "fibonacci": sequences.fibonacci,
    "catalan": sequences.catalan,
    "stirling1": sequences.stirling1,
    "stirling2": sequences.stirling2,
    "bernoulli": sequences.bernoulli,
    "factorial2": sequences.factorial2,
    "delta": sequences.delta,
}

# The parameters, a letter each, and the formula. A parameter n must be an integer.
DEFINED = {
    "tan": ("x", "sin(x)/cos(x)"),
    "cot": ("x", "cos(x)/sin(x)"),
    "acos": ("x", "pi/2 - asin(x)"),
    "sinh": ("x", "(exp(x) - exp(-x))/2"),
    "cosh": ("x", "(exp(x) + exp(-x))/2"),
    "tanh": ("x", "sinh(x)/cosh(x)"),
    "falling": ("xk", "poch(x - k + 1, k)"),
    "lucas": ("n", "fibonacci(n - 1) + fibonacci(n + 1)"),
    "laguerre": ("nax", "sum(binomial(n + a, n - k)*(-x)^k/k!, k = 0..n)"),
    "jacobi": (
        "nabx",
        "sum(binomial(n + a, n - k)*binomial(n + b, k)*((x - 1)/2)^k*((x + 1)/2)^(n - k), k = 0..n)",
    ),
    "gegenbauer": ("ncx", "sum((-1)^k*poch(c, n - k)*(2*x)^(n - 2*k)/(k!*(n - 2*k)!), k = 0..floor(n/2))"),
    "hermite": ("nx", "sum((-1)^k*n!*(2*x)^(n - 2*k)/(k!*(n - 2*k)!), k = 0..floor(n/2))"),
    "legendre": ("nx", "hyper([-n, n + 1], [1], (1 - x)/2)"),
    "chebyshev_t": ("nx", "hyper([-n, n], [1/2], (1 - x)/2)"),
    "chebyshev_u": ("nx", "sum(binomial(n + k + 1, 2*k + 1)*(2*x - 2)^k, k = 0..abs(n))"),
}


@cache
def formula(text: str) -> Expr:
    return parse_expression(text)


def instance(names: Iterable[str], text: str, arguments: Iterable[Expr]) -> Expr:
    """The formula at these arguments."""
    spend(20)
    return substitute(formula(text), dict(zip(names, arguments, strict=False)))


def series_text(tops: int, bottoms: int, basic: bool, ends: bool) -> tuple[list[str], str]:
    """The names of the parameters of a `hyper` or `qhyper`, and its sum in those, in z, q, and its end n."""
    upper, lower = [f"a{i}" for i in range(tops)], [f"b{i}" for i in range(bottoms)]
    symbol = "qpoch({}, q, k)" if basic else "poch({}, k)"
    top, bottom = ("*".join(map(symbol.format, side)) or "1" for side in (upper, lower))
    rest = f"((-1)^k*q^(k*(k - 1)/2))^({1 + bottoms - tops})*z^k/qpoch(q, q, k)" if basic else "z^k/k!"
    return upper + lower, f"sum({top}/({bottom})*{rest}, k = 0..{'n' if ends else 'inf'})"


def as_sum(expr: Hyper | QHyper, last: Expr | None = None) -> Expr:
    basic = isinstance(expr, QHyper)
    names, text = series_text(len(expr.upper), len(expr.lower), basic, ends=last is not None)
    rest = expr.argument, last or expr, getattr(expr, "base", expr)  # `expr` fills in for what is not used
    return instance([*names, *"znq"], text, (*expr.upper, *expr.lower, *rest))
