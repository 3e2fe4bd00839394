"""A point's surroundings in the domain, as values that the evaluator accepts in place of the point.

The evaluator settles each case of a definition (zero or not, integer or not, which side of the branch
cut) for all of a small ball around a variable's centre, or else cannot tell. So a value found here is
continuous at the point, and a lack of one holds throughout some neighbourhood of it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from certify._language.syntax import Add, Call, Claim, Expr, Mul, Name, Neg, Number, Relation, free_names

from .decide import is_zero, real_sign
from .elementary import times_i
from .evaluator import Point, value_of
from .exact import (
    HALF,
    Kind,
    Value,
    atom_power,
    minus,
    numerator,
    plus,
    product,
    term,
    terms,
    times,
    total,
    variables,
)
from .limits import CannotTell, NoValue, spend
from .powers import exp, power, reciprocal
from .shapes import differentiated
from .trees import to_tree


def neighbourhoods(claim: Claim, point: Point) -> Iterator[tuple[Point, list[str]]]:
    """Ever smaller sets, each of which contains all of the domain near the point.

    In the first, every real and complex variable moves freely. In the second, some are functions of
    the others by the assumed equations; their names come with it.
    """
    values = dict(point)
    for variable in claim.variables:
        if variable.domain != "integer":
            kind = Kind.REAL if variable.domain == "real" else Kind.COMPLEX
            values[variable.name] = atom_power(kind, (point[variable.name],), name=variable.name)
    yield values, []
    moved = differentiated(claim.lhs) | differentiated(claim.rhs)
    if any(variable.name in moved and variable.domain == "complex" for variable in claim.variables):
        return  # only here is it sure to leave the real line
    equations = [relation for relation in claim.assumptions if relation.comparison == "="]
    solved: list[str] = []
    while step := _solve_one(equations, values, point):
        equation, name, solution = step
        equations.remove(equation)
        solved.append(name)
        values = values | {name: solution}
        values |= {earlier: value_of(to_tree(values[earlier]), values) for earlier in solved[:-1]}
    if solved:
        yield values, solved


def polynomial_in(name: str, value: Value) -> list[Value] | None:
    """Coefficients, the constant term first, of a polynomial in the variable with the value's zeros."""
    columns: dict[int, list[Value]] = {}
    for monomial, coefficient in terms(numerator(value)).items():
        rest = [(atom, exponent) for atom, exponent in monomial if atom.name != name]
        if any(name in atom.variables for atom, _ in rest):
            return None
        degree = sum(int(exponent) for atom, exponent in monomial if atom.name == name)
        columns.setdefault(degree, []).append(term(rest, coefficient))
    degrees = range(min([0, *columns]), max([0, *columns]) + 1)
    spend(degrees.stop - degrees.start)
    coefficients = [total(columns.get(degree, ())) for degree in degrees]
    while coefficients and is_zero(coefficients[-1]):
        coefficients.pop()
    return coefficients


def circling(equation: Relation) -> str | None:
    """The variable z of an equation abs(z) = constant."""
    match equation:
        case Relation(Call("abs", (Name(name),)), "=", radius) if not free_names(radius):
            return name
    return None


def _solve_one(equations: list[Relation], values: Point, point: Point) -> tuple[Relation, str, Value] | None:
    for equation in equations:
        with suppress(CannotTell, NoValue):
            name = circling(equation)
            if name and values[name] == atom_power(Kind.COMPLEX, (point[name],), name=name):
                angle = atom_power(Kind.REAL, (0,), name=f"arg({name})")
                return equation, name, times(point[name], exp(times_i(angle)))
            difference = _vanishing_part(equation, values)
            for name in values:
                with suppress(CannotTell):
                    if name in variables(difference):
                        return equation, name, _root(name, difference, values[name], point[name])
    return None


def _vanishing_part(equation: Relation, values: Point) -> Value:
    """lhs - rhs; for `product = 0`, without the factors that are not 0 near the point."""
    for side, other in (equation.lhs, equation.rhs), (equation.rhs, equation.lhs):
        if isinstance(side, Mul) and isinstance(other, Number) and other.value == 0:
            return product(value_of(factor, values) for factor in side.factors if _may_vanish(factor, values))
    return value_of(Add((equation.lhs, Neg(equation.rhs))), values)


def _may_vanish(expr: Expr, values: Point) -> bool:
    try:
        return is_zero(value_of(expr, values))
    except CannotTell:
        return True


def _root(name: str, difference: Value, variable: Value, centre: Value) -> Value:
    """What the variable equals wherever the difference is 0 near the point."""
    coefficients = polynomial_in(name, difference) or []
    if coefficients and not any(map(variables, coefficients)):
        return centre  # the roots of a polynomial are isolated
    match coefficients:
        case [constant, slope]:
            return product((-1, constant, reciprocal(slope)))
        case [c, b, a]:
            # (2 a x + b)^2 is the discriminant, so 2 a x + b is one of its two square roots.
            root = power(minus(times(b, b), product((4, a, c))), HALF)
            sign = real_sign(times(plus(product((2, a, variable)), b), reciprocal(root)))
            return product((minus(times(sign, root), b), reciprocal(a), HALF))
    raise CannotTell("the equation is neither linear nor quadratic")
