"""Functions in terms of those that have an expansion. As in `calls.DEFINED`, but n is a natural number."""

from collections.abc import Callable

REWRITTEN = {
    "sqrt": ("x", "x^(1/2)"),
    "factorial": ("x", "gamma(x + 1)"),
    "ceil": ("x", "-floor(-x)"),
    "digamma": ("x", "polygamma(0, x)"),
    "sin": ("x", "(exp(I*x) - exp(-I*x))/(2*I)"),
    "cos": ("x", "(exp(I*x) + exp(-I*x))/2"),
    "asin": ("x", "-I*log(I*x + sqrt(1 - x^2))"),
    "atan": ("x", "(log(1 + I*x) - log(1 - I*x))/(2*I)"),
    "asinh": ("x", "log(x + sqrt(1 + x^2))"),
    "atanh": ("x", "(log(1 + x) - log(1 - x))/2"),
    "fibonacci": ("n", "(((1 + sqrt(5))/2)^n - ((1 - sqrt(5))/2)^n)/sqrt(5)"),
    "qbinomial": ("nkq", "qpoch(q, q, n)/(qpoch(q, q, k)*qpoch(q, q, n - k))"),
    "catalan": ("n", "(2*n)!/(n!*(n + 1)!)"),
    "factorial2": ("n", "2^(n/2)*(n/2)!*((1 + (-1)^n)/2 + (1 - (-1)^n)/sqrt(2*pi))"),
}
# What keeps the argument off the function's cuts.
SMALL_ONLY = ("asin", "atanh")
REAL_ONLY = ("atan", "asinh")

# Bounds of the absolute value, if each parameter but n stands for a bound of its own absolute value.
# Those of the polynomials come from their generating functions: by Cauchy's estimate on the circle named,
# or term by term, where 1 - 2 x z + z^2 = (1 - u z)(1 - z/u) with |u| and 1/|u| at most x + sqrt(x^2 + 1).
BOUNDS = {
    "legendre": ("nx", "(x + sqrt(x^2 + 1))^n"),
    "chebyshev_t": ("nx", "(x + sqrt(x^2 + 1))^n"),
    "chebyshev_u": ("nx", "(n + 1)*(x + sqrt(x^2 + 1))^n"),
    "gegenbauer": ("ncx", "poch(2*c, n)/n!*(x + sqrt(x^2 + 1))^n"),
    "laguerre": ("nax", "(4/3)^n*4^(a + 1)*exp(3*x)"),  # |z| = 3/4
    "hermite": ("nx", "n!*(n/2)^(-n/2)*exp(5*n/8 + 4*x^2)"),  # |z|^2 = n/2
    "jacobi": ("nabx", "2^(a + b + 2)*(2*x + 2)^n"),  # its sum, with binomial(N, n) <= 2^N
    "bernoulli": ("nx", "4*n!*exp(2*pi*x)/(2*pi)^n"),  # |B_n| <= 4 n!/(2 pi)^n
    "stirling1": ("nk", "n!"),
    "stirling2": ("nk", "k^n"),
    "besselj": ("nx", "(x/2)^n*exp(x^2/4)/n!"),
    "besseli": ("nx", "(x/2)^n*exp(x^2/4)/n!"),
}

BESSEL = {
    "besselj": ("vx", "(x/2)^v*hyper([], [v + 1], -x^2/4)/gamma(v + 1)"),
    "besseli": ("vx", "(x/2)^v*hyper([], [v + 1], x^2/4)/gamma(v + 1)"),
}


def _stieltjes(count: int) -> tuple[str, str]:
    """Legendre's polynomial: the rest is less than twice the first term left out, without its cosine."""
    size = "2/sqrt(pi)*n!/gamma(n + 3/2)*{}"
    term = "poch(1/2, j)^2/(j!*poch(n + 3/2, j)*(2*sqrt(1 - x^2))^(j + 1/2))"
    wave = "cos((n + j + 1/2)*acos(x) - (j + 1/2)*pi/2)"
    return size.format(f"sum({term}*{wave}, j = 0..{count - 1})"), size.format(
        f"2*sum({term}, j = {count}..{count})"
    )


# For -1 < x < 1: a main part with a given number of terms, and a bound of the rest.
WAVES: dict[str, Callable[[int], tuple[str, str]]] = {
    "chebyshev_t": lambda _: ("cos(n*acos(x))", "0"),
    "chebyshev_u": lambda _: ("sin((n + 1)*acos(x))/sqrt(1 - x^2)", "0"),
    "legendre": lambda order: _stieltjes(min(order, 6)),
}

# The same for x = (u + 1/u)/2 with |u| > 1. Legendre's polynomial is the sum of g_j g_(n-j) u^(n - 2 j),
# where g_n = binomial(2 n, n)/4^n is at least g_j g_(n-j).
OUTSIDE = {
    "chebyshev_t": ("(u^n + u^(-n))/2", "0"),
    "chebyshev_u": ("(u^(n + 1) - u^(-n - 1))/(u - 1/u)", "0"),
    "legendre": ("binomial(2*n, n)*(u/4)^n", "binomial(2*n, n)*(u/4)^n/(abs(u)^2 - 1)"),
}
