"""The tree of a derivative. It is right wherever it has a value and each part of the body is analytic."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import comb

from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Mul,
    Name,
    Neg,
    NotSubstitutable,
    Number,
    Pow,
    Product,
    QHyper,
    Sum,
    number,
    substitute,
)

from ..calls import DEFINED, as_sum, instance
from ..exact import Value
from ..functions import Pole, finite, whole
from ..limits import CannotTell, spend
from ..shapes import mentions

_ZERO, _ONE = number(0), number(1)

# The parameters, and the partial derivative by each of those that has one here.
_PARTIALS = {
    "sqrt": ("x", {"x": "x^(-1/2)/2"}),
    "exp": ("x", {"x": "exp(x)"}),
    "log": ("x", {"x": "x^(-1)"}),
    "sin": ("x", {"x": "cos(x)"}),
    "cos": ("x", {"x": "-sin(x)"}),
    "asin": ("x", {"x": "(1 - x^2)^(-1/2)"}),
    "atan": ("x", {"x": "(1 + x^2)^(-1)"}),
    "asinh": ("x", {"x": "(1 + x^2)^(-1/2)"}),
    "atanh": ("x", {"x": "(1 - x^2)^(-1)"}),
    "erf": ("x", {"x": "2/sqrt(pi)*exp(-x^2)"}),
    "gamma": ("x", {"x": "gamma(x)*digamma(x)"}),
    "factorial": ("x", {"x": "x!*digamma(x + 1)"}),
    "digamma": ("x", {"x": "polygamma(1, x)"}),
    "polygamma": ("mx", {"x": "polygamma(m + 1, x)"}),
    "zeta": ("sx", {"x": "-s*zeta(s + 1, x)"}),
    "harmonic": ("ns", {"s": "-sum(log(k)/k^s, k = 1..n)"}),
    "polylog": ("sx", {"x": "polylog(s - 1, x)/x"}),
    "besselj": ("vx", {"x": "(besselj(v - 1, x) - besselj(v + 1, x))/2"}),
    "besseli": ("vx", {"x": "(besseli(v - 1, x) + besseli(v + 1, x))/2"}),
    "bernoulli": ("nx", {"x": "n*bernoulli(abs(n - 1), x)"}),
    "poch": ("xk", {"x": "poch(x, k)*(digamma(x + k) - digamma(x))", "k": "poch(x, k)*digamma(x + k)"}),
    "binomial": (
        "xk",
        {
            "x": "binomial(x, k)*(digamma(x + 1) - digamma(x - k + 1))",
            "k": "binomial(x, k)*(digamma(x - k + 1) - digamma(k + 1))",
        },
    ),
    "laguerre": ("nax", {"x": "-laguerre(n - 1, a + 1, x)"}),
    "jacobi": ("nabx", {"x": "(n + a + b + 1)/2*jacobi(n - 1, a + 1, b + 1, x)"}),
    "gegenbauer": ("ncx", {"x": "2*c*gegenbauer(n - 1, c + 1, x)"}),
    "hermite": ("nx", {"x": "2*n*hermite(n - 1, x)"}),
    "legendre": ("nx", {"x": "gegenbauer(abs(n + 1/2) - 3/2, 3/2, x)"}),
    "chebyshev_t": ("nx", {"x": "n*chebyshev_u(n - 1, x)"}),
    "chebyshev_u": ("nx", {"x": "2*gegenbauer(n - 1, 2, x) - 2*gegenbauer(-n - 3, 2, x)"}),
}
_PRODUCTS = {
    "qpoch": ("aqn", "product(1 - a*q^k, k = 0..n - 1)/product(1 - a*q^k, k = n..-1)"),
    "qbinomial": ("nkq", "qpoch(q, q, n)/(qpoch(q, q, k)*qpoch(q, q, n - k))"),
}


class _NoRule(CannotTell):
    def __init__(self) -> None:
        super().__init__("no rule is known for a derivative")


def order_of(expr: Derivative, constant: Callable[[Expr], Value | Pole]) -> int:
    order = whole(finite(constant(expr.order)), "the order of a derivative")
    if order < 0:
        raise CannotTell("the order of a derivative is negative")
    return order


def inside(expr: Derivative, bound: str, constant: Callable[[Expr], Value | Pole], real: bool) -> Expr:
    """A derivative that mentions a bound name. Its body stays in the tree, since it must be analytic."""
    if mentions(expr.order, bound):
        raise _NoRule
    tree = Differentiator(expr.variable, constant, real, bound=bound).of(expr.body, order_of(expr, constant))
    return Add((tree, Mul((_ZERO, expr.body))))


class Differentiator:
    """`real` says that the variable is. What lacks the name `bound` is left to `derivatives`.

    `keep` may give a tree a name, so that Leibniz's rule takes polynomial time.
    """

    def __init__(
        self,
        variable: str,
        constant: Callable[[Expr], Value | Pole],
        real: bool,
        keep: Callable[[Expr], Expr] = lambda tree: tree,
        bound: str | None = None,
    ) -> None:
        self._variable, self._constant, self._real = variable, constant, real
        self._keep, self._bound = keep, bound
        self._known: dict[tuple[Expr, int], Expr] = {}

    def of(self, expr: Expr, order: int) -> Expr:
        if not mentions(expr, self._variable):
            return _ZERO if order else expr
        if (expr, order) not in self._known:
            tree = self._of(expr, order)
            self._known[expr, order] = tree if isinstance(tree, Number | Name) else self._keep(tree)
        return self._known[expr, order]

    def _of(self, expr: Expr, order: int) -> Expr:
        spend(10 + order)
        if self._bound and not mentions(expr, self._bound):
            return self._later(expr, order)
        match expr:
            case Name():
                return (expr, _ONE, _ZERO)[min(order, 2)]
            case Neg(operand):
                return _product(number(-1), self.of(operand, order))
            case Add(terms):
                return _sum(self.of(term, order) for term in terms)
            case Mul((only,)):
                return self.of(only, order)
            case Mul((first, *others)):
                rest = Mul(tuple(others))
                pairs = ((j, part) for j in range(order + 1) if (part := self.of(first, j)) != _ZERO)
                return _sum(_product(number(comb(order, j)), x, self.of(rest, order - j)) for j, x in pairs)
            case Derivative(body, variable) if variable == self._variable:
                return self.of(body, order + order_of(expr, self._constant))
            case _ if not order:
                return expr
            case Div(top, bottom):
                factors = bottom.factors if isinstance(bottom, Mul) else (bottom,)
                return self.of(Mul((top, *(Pow(factor, number(-1)) for factor in factors))), order)
            case Derivative(body, variable):
                inner = Differentiator(variable, self._constant, real=False)
                return self.of(inner.of(body, order_of(expr, self._constant)), order)
            case Call("re", (x,)) if self._real:
                return Call("re", (self.of(x, order),))
        return self.of(self._first(expr), order - 1)

    def _later(self, expr: Expr, order: int = 1) -> Expr:
        return Derivative(expr, self._variable, number(order)) if mentions(expr, self._variable) else _ZERO

    def _first(self, expr: Expr) -> Expr:
        """The first derivative, in terms of those of the parts."""
        later = self._later
        match expr:
            case Pow(_, Number(count)) if count == 0:
                return _ZERO
            case Pow(base, exponent):
                by_base = _product(exponent, Pow(base, _less_one(exponent)), later(base))
                return _sum((by_base, _product(expr, Call("log", (base,)), later(exponent))))
            case Sum(body, _, lo, hi) if later(lo) == later(hi) == _ZERO:
                return replace(expr, body=later(body))
            case Product(body, index, lo, hi) if later(lo) == later(hi) == _ZERO:
                return Mul((expr, Sum(Div(later(body), body), index, lo, hi)))
            case Integral():
                return self._leibniz(expr)
            case Hyper(upper, lower, z) if all(later(x) == _ZERO for x in (*upper, *lower)):
                raised = (tuple(Add((x, _ONE)) for x in side) for side in (upper, lower))
                factor = Div(_product(*upper), _product(*lower))
                return _product(factor, Hyper(next(raised), next(raised), z), later(z))
            case Hyper() | QHyper():
                return later(as_sum(expr))
            case Call("abs", (x,)) if self._real:
                return Mul((expr, Call("re", (Div(later(x), x),))))
            case Call("qpoch", (a, q, Infinity())):
                return later(instance("aq", "product(1 - a*q^k, k = 0..inf)", (a, q)))
            case Call("zeta", (s, *a)) if all(later(x) == _ZERO for x in a):
                return _product(Call("zeta_slope", (_ONE, s, *(a or [_ONE]))), later(s))
            case Call("zeta_slope", (m, s, a)) if later(a) == _ZERO:
                return _product(Call("zeta_slope", (Add((m, _ONE)), s, a)), later(s))
            case Call(function, arguments):
                return self._chain(function, arguments)
        raise _NoRule

    def _chain(self, function: str, arguments: tuple[Expr, ...]) -> Expr:
        names, partials = _PARTIALS.get(function, ("", {}))
        moving = [(i, x) for i, x in enumerate(arguments) if mentions(x, self._variable)]
        if len(names) == len(arguments) and all(names[i] in partials for i, _ in moving):
            return _sum(
                _product(instance(names, partials[names[i]], arguments), self._later(x)) for i, x in moving
            )
        if function not in DEFINED | _PRODUCTS:
            raise _NoRule
        return self._later(instance(*(DEFINED | _PRODUCTS)[function], arguments))

    def _written_out(self, body: Expr) -> Expr:
        """Without the derivative that an earlier step has left to be taken."""
        is_left = isinstance(body, Derivative) and body.variable == self._variable
        return Differentiator(self._variable, self._constant, self._real).of(body, 0) if is_left else body

    def _leibniz(self, expr: Integral) -> Expr:
        """`integrals` refuses a singular point that moves with the variable of a derivative."""
        body = _ZERO if expr.variable == self._variable else self._later(expr.body)
        parts: list[Expr] = [] if body == _ZERO else [replace(expr, body=body)]
        for sign, limit in (1, expr.hi), (-1, expr.lo):
            if (speed := self._later(limit)) != _ZERO:
                try:
                    at_limit = substitute(self._written_out(expr.body), {expr.variable: limit})
                    parts.append(_product(number(sign), at_limit, speed))
                except NotSubstitutable:
                    raise _NoRule from None
        return _sum(parts)


def _less_one(exponent: Expr) -> Expr:
    match exponent:
        case Number(count):
            return number(count - 1)
        case Neg(Number(count)):
            return number(-count - 1)
    return Add((exponent, number(-1)))


def _sum(terms: Iterable[Expr]) -> Expr:
    kept = tuple(term for term in terms if term != _ZERO)
    return Add(kept) if len(kept) > 1 else kept[0] if kept else _ZERO


def _product(*factors: Expr) -> Expr:
    kept = tuple(factor for factor in factors if factor != _ONE)
    return _ZERO if _ZERO in kept else Mul(kept) if len(kept) > 1 else kept[0] if kept else _ONE
