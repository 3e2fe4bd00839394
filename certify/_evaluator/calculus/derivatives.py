"""The value of a derivative."""

from __future__ import annotations

from certify._language.syntax import Derivative, Expr, Name

from ..decide import is_plainly_real
from ..evaluator import Point, factor_of, value_of
from ..exact import Kind, Value, atom_power, variables
from ..functions import whole
from ..limits import CannotTell, NoValue
from .differentiation import Differentiator

_MARK = "'"  # ends the name of a variable that moves for a derivative


def moves_for_a_derivative(value: Value) -> bool:
    return any(name.endswith(_MARK) for name in variables(value))


def derivative(expr: Derivative, point: Point) -> Value:
    """First the variable moves around its value, and all else is held fixed.

    If the body then has a value, each of its parts is analytic, and if the derivative's tree has one, its
    series and integrals converge uniformly. So that tree is the derivative. From a real value the variable
    moves along the real line; for a complex variable, `neighbourhoods` makes up for that.
    """
    order = whole(value_of(expr.order, point), "the order of a derivative")
    if order < 0:
        raise NoValue("the order of a derivative is negative")
    if not order:
        return value_of(expr.body, point)
    centre = value_of(Name(expr.variable), point)
    kind = Kind.REAL if is_plainly_real(centre) else Kind.COMPLEX
    near = {**point, expr.variable: atom_power(kind, (centre,), name=expr.variable + _MARK)}
    value_of(expr.body, near)
    try:
        _by_its_tree(expr, order, near)
        return _by_its_tree(expr, order, point)
    except NoValue as failure:
        raise CannotTell(f"the formula for a derivative fails: {failure}") from None


def _by_its_tree(expr: Derivative, order: int, point: Point) -> Value:
    values = dict(point)

    def keep(tree: Expr) -> Expr:
        name = f"#{len(values)}"
        values[name] = value_of(tree, values)
        return Name(name)

    real = is_plainly_real(point[expr.variable])
    differentiator = Differentiator(expr.variable, lambda tree: factor_of(tree, values), real, keep)
    return value_of(differentiator.of(expr.body, order), values)
