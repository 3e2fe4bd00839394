"""The value of an expanded syntax tree at a point."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pi,
    Pow,
    QHyper,
    Relation,
    Sum,
)

from . import functions
from .balls import TooWide
from .balls.special import q_product
from .calls import COMPUTED, DEFINED, formula, series_text
from .decide import as_integer, enclose, is_real, is_zero, real_sign, upper_bound
from .exact import Kind, Symbolic, Value, atom_power, minus, sized, times, total
from .functions import Pole
from .limits import CannotTell, NoValue, OutOfWork, budget, current, each, spend
from .powers import power, reciprocal
from .series import Evaluate, Half
from .series.endings import last_term
from .shapes import differentiated, is_negative_literal, mentions
from .special import zeta_slope
from .trees import limit_atom

Point = Mapping[str, Value]
_Result = TypeVar("_Result")

_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def evaluate(expr: Expr, point: Point) -> Value:
    """An int or a Fraction where the value is plainly rational. Raises NoValue or CannotTell."""
    with budget():
        return value_of(expr, {name: x if isinstance(x, Symbolic) else sized(x) for name, x in point.items()})


def holds(relation: Relation, point: Point) -> bool:
    """A relation fails where a side has no value, and an order where the difference is not real."""
    if differentiated(relation.lhs) or differentiated(relation.rhs):
        raise CannotTell("a derivative in an assumption is not evaluated")
    try:
        difference = minus(value_of(relation.lhs, point), value_of(relation.rhs, point))
    except NoValue:
        return False
    if relation.comparison in ("=", "!="):
        return is_zero(difference) == (relation.comparison == "=")
    return is_real(difference) and real_sign(difference) in _SIGNS[relation.comparison]


def value_of(expr: Expr, point: Point) -> Value:
    """`evaluate`, within the caller's budget."""
    return functions.finite(factor_of(expr, point))


def factor_of(expr: Expr, point: Point) -> Value | Pole:
    """The value of what may be a divisor, or a factor of one."""
    if isinstance(expr, Name):
        if expr.name not in point:
            raise CannotTell(f"{expr.name} is given no value")
        return point[expr.name]
    if isinstance(expr, Number):
        return sized(expr.value)
    try:
        result = _compound(expr, point)
    except NoValue as failure:
        failure.subexpression = failure.subexpression or expr
        raise
    return Pole(expr, result.function) if isinstance(result, Pole) and result.source is None else result


def _compound(expr: Expr, point: Point) -> Value | Pole:
    spend(3)
    if isinstance(expr, Add):
        return total(_values(expr.terms, point))
    if isinstance(expr, Mul):
        return functions.multiply(each(lambda factor: factor_of(factor, point), expr.factors))
    if isinstance(expr, Neg):
        operand = factor_of(expr.operand, point)
        return operand if isinstance(operand, Pole) else times(operand, -1)
    if isinstance(expr, Call) and expr.arguments and isinstance(expr.arguments[-1], Infinity):
        return _q_product(*_values(expr.arguments[:2], point))
    if isinstance(expr, Call):
        return _call(expr.function, _values(expr.arguments, point))
    if isinstance(expr, Div):
        divisor = factor_of(expr.divisor, point)
        if isinstance(divisor, Pole):
            return functions.divide(factor_of(expr.numerator, point), divisor)
        inverse = reciprocal(divisor)
        return functions.multiply((factor_of(expr.numerator, point), inverse))
    if isinstance(expr, Pow):
        return _power(expr, point)
    if isinstance(expr, Hyper):
        z, *parameters = _values((expr.argument, *expr.upper, *expr.lower), point)
        return _hyper(parameters[: len(expr.upper)], parameters[len(expr.upper) :], z)
    if isinstance(expr, QHyper):
        q, z, *parameters = _values((expr.base, expr.argument, *expr.upper, *expr.lower), point)
        return _qhyper(parameters[: len(expr.upper)], parameters[len(expr.upper) :], q, z)
    if isinstance(expr, Iterated):
        return _iterated(expr, point)
    if isinstance(expr, Pi):
        return atom_power(Kind.PI, ())
    if isinstance(expr, Integral):
        from .calculus.integrals import integral

        return integral(expr, point)
    if isinstance(expr, Derivative):
        from .calculus.derivatives import derivative

        return derivative(expr, point)
    raise CannotTell("an expression is not expanded")


def _values(parts: Iterable[Expr], point: Point) -> list[Value]:
    return each(lambda part: value_of(part, point), parts)


def _q_product(a: Value, q: Value) -> Value | Pole:
    """Inside the unit disc it is continuous in a and q, and is 0 only if a factor is."""
    tree, point = formula("product(1 - a*q^k, k = 0..inf)"), {"a": a, "q": q}
    if 0 in (a, q) or upper_bound(q) >= 1:
        return _by_formula(tree, point)
    with suppress(CannotTell):
        if functions.last_q_index([a], q) is not None:
            return 0
    return limit_atom(tree, point, lambda precision: q_product(enclose(a, precision), enclose(q, precision)))


def _call(function: str, arguments: Sequence[Value]) -> Value | Pole:
    if function == "zeta_slope":  # only in the tree of a derivative
        return zeta_slope(*arguments)
    if function in COMPUTED:
        return COMPUTED[function](*arguments)
    names, text = DEFINED[function]
    point = dict(zip(names, arguments, strict=True))
    if "n" in point:
        point["n"] = functions.whole(point["n"], f"the index of {function}")
    return _by_formula(formula(text), point)


def _by_formula(tree: Expr, point: Point) -> Value | Pole:
    """A failure is blamed on the call, since the user never wrote the formula."""
    try:
        result = factor_of(tree, point)
    except NoValue as failure:
        raise type(failure)(failure.cause) from None
    return Pole(function=result.function) if isinstance(result, Pole) else result


def _power(expr: Pow, point: Point) -> Value | Pole:
    base, exponent = factor_of(expr.base, point), value_of(expr.exponent, point)
    if not isinstance(base, Pole):
        return power(base, exponent)
    count = as_integer(exponent)
    if count == 0:
        raise base.failure()
    if count is not None and count > 0:
        return base
    if count is not None and is_negative_literal(expr.exponent):
        return 0
    raise CannotTell("a pole is raised to a power that does not plainly make it a divisor")


def _iterated(expr: Iterated, point: Point) -> Value | Pole:
    lo, hi = (
        None if isinstance(limit, Infinity) else functions.whole(value_of(limit, point), "a limit")
        for limit in (expr.lo, expr.hi)
    )
    if lo is not None and hi is not None:
        return _combined(expr, _terms(expr, point, lo, hi))
    halves = [(end, direction) for end, direction in ((lo, 1), (hi, -1)) if end is not None] or [
        (0, 1),
        (-1, -1),
    ]
    return _combined(expr, each(lambda half: _half(expr, point, *half), halves))


def _combined(expr: Iterated, parts: Sequence[Value | Pole]) -> Value | Pole:
    return total(map(functions.finite, parts)) if isinstance(expr, Sum) else functions.multiply(parts)


def _terms(expr: Iterated, point: Point, lo: int, hi: int) -> Sequence[Value | Pole]:
    return _over(value_of if isinstance(expr, Sum) else factor_of, expr, point, lo, hi)


def _half(expr: Iterated, point: Point, first: int, direction: int) -> Value | Pole:
    """From the first index to infinity, in one direction."""
    point = dict(point)  # an enclosing sum goes on to change its own, and more terms may be asked for later
    evaluate = Evaluate(
        point,
        lambda tree, at: factor_of(tree, {**point, **at} if at else point),
        partial(_terms, expr, point),
    )

    try:
        last = last_term(expr, direction, evaluate.constant) if isinstance(expr, Sum) else None
    except CannotTell:
        last = None
    if last is not None:
        return _combined(expr, evaluate.terms(first, last) if direction > 0 else evaluate.terms(last, first))
    try:
        return Half(expr, first, direction, evaluate).value()
    except (OutOfWork, TooWide):  # the work that is left may still show another part to have no value
        raise CannotTell("an infinite sum or product is not settled within the limits") from None


def _hyper(upper: Sequence[Value], lower: Sequence[Value], z: Value) -> Value | Pole:
    try:
        return functions.hyper(upper, lower, z)
    except functions.NearTheCircle:
        return _written_out(upper, lower, {"z": z})


def _qhyper(upper: Sequence[Value], lower: Sequence[Value], q: Value, z: Value) -> Value | Pole:
    last = functions.last_q_index(upper, q)
    return _written_out(upper, lower, {"z": z, "q": q} | ({} if last is None else {"n": last}))


def _written_out(upper: Sequence[Value], lower: Sequence[Value], rest: Point) -> Value | Pole:
    names, text = series_text(len(upper), len(lower), basic="q" in rest, ends="n" in rest)
    return _by_formula(formula(text), {**dict(zip(names, (*upper, *lower), strict=True)), **rest})


def _over(
    compute: Callable[[Expr, Point], _Result], expr: Iterated, point: Point, lo: int, hi: int
) -> list[_Result]:
    if hi - lo > current().work:
        raise OutOfWork
    inner = dict(point)

    def at(index: int) -> _Result:
        inner[expr.index] = index
        try:
            return compute(expr.body, inner)
        except NoValue as failure:
            printable = index.bit_length() < 1000
            if printable and failure.subexpression and mentions(failure.subexpression, expr.index):
                failure.indices.setdefault(expr.index, index)
            raise

    return each(at, range(lo, hi + 1))
