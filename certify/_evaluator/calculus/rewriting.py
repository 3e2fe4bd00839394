"""Parts of an integrand in terms of simpler ones."""

from __future__ import annotations

from collections.abc import Callable

from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Expr,
    Hyper,
    Infinity,
    Iterated,
    Mul,
    Name,
    Sum,
    number,
    substitute,
)

from ..calls import DEFINED, as_sum, instance
from ..decide import as_integer, is_plainly_real
from ..exact import Value
from ..functions import Pole, finite, last_index, whole
from ..limits import CannotTell, spend
from ..series.formulas import BESSEL
from ..shapes import mentions
from .differentiation import inside

_FORMULAS = (
    DEFINED
    | BESSEL
    | {
        "sqrt": ("x", "x^(1/2)"),
        "factorial": ("x", "gamma(x + 1)"),
        "erf": ("x", "2/sqrt(pi)*x*hyper([1/2], [3/2], -x^2)"),
        "bernoulli": ("nx", "bernoulli(n) + sum(binomial(n, k)*bernoulli(n - k)*x^k, k = 1..n)"),
        "poch": ("xk", "gamma(x + k)/gamma(x)"),
        "binomial": ("xk", "x!/(k!*(x - k)!)"),
    }
)
# For a natural number n.
_POLYNOMIALS = {
    "poch": ("xn", "product(x + k, k = 0..n - 1)"),
    "binomial": ("xn", "product(x - k, k = 0..n - 1)/n!"),
    "qpoch": ("aqn", "product(1 - a*q^k, k = 0..n - 1)"),
}
_POLYGAMMA = "mx", "(-1)^(m + 1)*m!*zeta(m + 1, x)"


def simpler(expr: Expr, variable: str, constant: Callable[[Expr], Value | Pole]) -> Expr | None:
    """A tree with the same value wherever it has one, or None."""

    def value(tree: Expr) -> Value:
        if mentions(tree, variable):
            raise CannotTell("an index or a limit depends on the variable of an integral")
        return finite(constant(tree))

    def natural(tree: Expr) -> int | None:
        found = None if isinstance(tree, Infinity) or mentions(tree, variable) else as_integer(value(tree))
        return found if found is not None and found >= 0 else None

    match expr:
        case Derivative(_, name):
            return inside(expr, variable, constant, name == variable or is_plainly_real(value(Name(name))))
        case Iterated(body, index, lo, hi) if Infinity not in (type(lo), type(hi)):
            first, last = (whole(value(limit), "a limit") for limit in (lo, hi))
            spend(20 * max(0, last - first))
            parts = [substitute(body, {index: number(j)}) for j in range(first, last + 1)]
            return Add((number(0), *parts)) if isinstance(expr, Sum) else Mul((number(1), *parts))
        case Hyper(upper):
            end = last_index([value(a) for a in upper if not mentions(a, variable)])
            return None if end is None else as_sum(expr, number(end))
        case Call("polygamma", (m, x)) if (order := natural(m)) is not None:
            return instance(*_POLYGAMMA, (m, x)) if order else Call("digamma", (x,))
        case Call(function, (*rest, n)) if function in _POLYNOMIALS and (length := natural(n)) is not None:
            return instance(*_POLYNOMIALS[function], (*rest, number(length)))
        case Call(function, arguments) if function in _FORMULAS:
            names, text = _FORMULAS[function]
            if names[0] == "n":
                arguments = (number(whole(value(arguments[0]), "a degree")), *arguments[1:])
            return instance(names, text, arguments)
    return None
