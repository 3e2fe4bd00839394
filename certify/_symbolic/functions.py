"""The language's functions and constants beside SymPy's, with the differences of convention."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import sympy
from sympy.functions.combinatorial.numbers import stirling

CONSTANTS = {"euler_gamma": sympy.EulerGamma, "catalan_constant": sympy.Catalan}

_NAMED_ALIKE = (
    "binomial gamma factorial floor harmonic exp log sin cos tan cot asin acos atan sinh cosh tanh "
    "asinh atanh re zeta polygamma polylog erf besselj besseli fibonacci lucas catalan factorial2 "
    "bernoulli jacobi gegenbauer legendre hermite"
)


class stirling1(sympy.Function):  # type: ignore[misc]
    """Signed. SymPy's own `stirling` takes no symbols."""

    is_integer = True

    @classmethod
    def eval(cls, n: sympy.Expr, k: sympy.Expr) -> sympy.Expr | None:
        return _stirling(n, k, kind=1, signed=True)


class stirling2(sympy.Function):  # type: ignore[misc]
    is_integer = True

    @classmethod
    def eval(cls, n: sympy.Expr, k: sympy.Expr) -> sympy.Expr | None:
        return _stirling(n, k, kind=2)


class qbinomial(sympy.Function):  # type: ignore[misc]
    """A polynomial in q, so it has a value at roots of unity, where a quotient of products has none."""

    @classmethod
    def eval(cls, n: sympy.Expr, k: sympy.Expr, q: sympy.Expr) -> sympy.Expr | None:
        if not (n.is_Integer and k.is_Integer):
            return None
        if not 0 <= k <= n:
            return sympy.S.Zero
        x = sympy.Dummy()
        quotient = sympy.prod((1 - x ** (n - j)) / (1 - x ** (j + 1)) for j in range(k))
        return sympy.cancel(quotient).subs(x, q)


class jacobi(sympy.jacobi):  # type: ignore[misc]
    """SymPy's own gets new poles at b = a, and a wrong value at b = -a."""

    @classmethod
    def eval(cls, n: sympy.Expr, a: sympy.Expr, b: sympy.Expr, x: sympy.Expr) -> sympy.Expr | None:
        if not (n.is_Integer and n >= 0):
            return None
        terms = (
            sympy.rf(n + a + b + 1, j)
            * sympy.rf(a + j + 1, n - j)
            * sympy.binomial(n, j)
            * ((x - 1) / 2) ** j
            for j in range(n + 1)
        )
        return sympy.Add(*terms) / sympy.factorial(n)


class gegenbauer(sympy.gegenbauer):  # type: ignore[misc]
    """SymPy's own is 0 at c = -1, and gets new poles at x = 1 and x = -1."""

    @classmethod
    def eval(cls, n: sympy.Expr, c: sympy.Expr, x: sympy.Expr) -> sympy.Expr | None:
        if not (n.is_Integer and n >= 0):
            return None
        return sum(
            (-1) ** j
            * sympy.rf(c, n - j)
            * (2 * x) ** (n - 2 * j)
            / sympy.factorial(j)
            / sympy.factorial(n - 2 * j)
            for j in range(n // 2 + 1)
        )


def _unless_rewritten(careful: type, *arguments: sympy.Expr) -> sympy.Expr:
    """SymPy's own function if that stays as it is written, or else our subclass of it."""
    plain = careful.__bases__[0]
    is_kept = not arguments[0].is_Number and plain.eval(*arguments) is None  # type: ignore[attr-defined]
    return (plain if is_kept else careful)(*arguments)


def _stirling(n: sympy.Expr, k: sympy.Expr, **options: int) -> sympy.Expr | None:
    if n.is_Integer and k.is_Integer and n >= 0:
        return stirling(n, k, **options) if k >= 0 else sympy.S.Zero
    return None


def qpoch(a: sympy.Expr, q: sympy.Expr, length: sympy.Expr) -> sympy.Expr:
    """For a negative length, SymPy's reading of a reversed product is just the definition."""
    j = sympy.Dummy("j", integer=True)
    return sympy.Product(1 - a * q**j, (j, 0, length - 1))


def qhyper(upper: list[sympy.Expr], lower: list[sympy.Expr], q: sympy.Expr, z: sympy.Expr) -> sympy.Expr:
    k = sympy.Dummy("k", integer=True, nonnegative=True)
    above, below = (sympy.prod(qpoch(a, q, k) for a in each) for each in (upper, [q, *lower]))
    excess = 1 + len(lower) - len(upper)
    balance = (-1) ** (k * excess) * q ** (excess * k * (k - 1) / 2)
    return sympy.Sum(above / below * balance * z**k, (k, 0, sympy.oo))


# These take our arguments in our order.
_CLASSES: dict[str, type] = {name: getattr(sympy, name) for name in _NAMED_ALIKE.split()} | {
    "poch": sympy.RisingFactorial,
    "falling": sympy.FallingFactorial,
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "delta": sympy.KroneckerDelta,
    "laguerre": sympy.assoc_laguerre,
    "chebyshev_t": sympy.chebyshevt,
    "chebyshev_u": sympy.chebyshevu,
    "digamma": sympy.digamma,
    "stirling1": stirling1,
    "stirling2": stirling2,
    "qbinomial": qbinomial,
}
NAMES = {function: name for name, function in _CLASSES.items()} | {jacobi: "jacobi", gegenbauer: "gegenbauer"}

TO_SYMPY: dict[str, Callable[..., sympy.Expr]] = {
    **_CLASSES,
    "sqrt": sympy.sqrt,
    "qpoch": qpoch,
    # SymPy's bernoulli(n) is the polynomial's value at 1, and ours is that at 0.
    "bernoulli": lambda n, x=0: sympy.bernoulli(n, x),
    "jacobi": partial(_unless_rewritten, jacobi),
    "gegenbauer": partial(_unless_rewritten, gegenbauer),
}
