"""The rules `counterexample` and `undefined`: a claim fails at a point."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import InitVar, field

from certify._checker import Rejected
from certify._language import to_text
from certify._language.syntax import Call, Claim, Expr, Pow, free_names, walk
from certify._records import record

from .decide import as_integer, is_real, is_zero
from .evaluator import Point, holds, value_of
from .exact import Value, minus, variables
from .limits import CannotTell, Diverges, NoValue, budget
from .neighbourhood import neighbourhoods
from .printing import MAX_TEXT, describe_pair, exact_text, read, states
from .solutions import solution_of

_KEY = object()


@record
class _Finding:
    key: InitVar[object]
    claim: Claim = field(repr=False)
    point: dict[str, str]

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise TypeError(f"only the checker makes a {type(self).__name__}")


@record
class Counterexample(_Finding):
    """The sides are continuous at `point`, and have the different values `lhs` and `rhs` there."""

    lhs: str
    rhs: str
    idle_point: dict[str, str]


@record
class Undefined(_Finding):
    """`subexpression` has no value. `point` leaves out the variables that play no part in this."""

    subexpression: str
    reason: str


def check_counterexample(claim: Claim, step: object) -> Counterexample:
    """The point is in the domain, and both sides are defined and continuous there and differ.

    A claim says that its sides are equal wherever both are continuous, so it is false.
    """
    fields = _fields(step, "counterexample", ("point", "lhs", "rhs"))
    idle = _idle_point(claim)
    with _rejecting("the point cannot be checked"), budget():
        point, shown = _point_in_domain(claim, fields["point"])
        lhs, rhs = _side("left", claim.lhs, point), _side("right", claim.rhs, point)
        with _rejecting("the sides are not shown to differ"):
            if is_zero(minus(lhs, rhs)):
                raise Rejected("the sides are equal at the point")
        for key, value in ("lhs", lhs), ("rhs", rhs):
            with _rejecting(f'"{key}" cannot be checked'):
                if not states(_text(fields[key], f'"{key}"'), value):
                    raise Rejected(f'"{key}" is not the value of that side at the point')
        if any(variable.domain != "integer" for variable in claim.variables):
            with _rejecting("the sides are not shown to be continuous at the point"):
                _require_continuous(claim, point)
    with _rejecting("the values cannot be printed"), budget():
        return Counterexample(_KEY, claim, shown, *describe_pair(lhs, rhs), idle)


def check_undefined(claim: Claim, step: object) -> Undefined:
    """The point is in the domain, and a side has no value anywhere in the domain close to it.

    A claim says that its sides are defined on a dense part of the domain, so it is false.
    """
    fields = _fields(step, "undefined", ("point",))
    _idle_point(claim)
    doubt = None
    with _rejecting("the point cannot be checked"), budget():
        point, shown = _point_in_domain(claim, fields["point"])
        for values, solved in neighbourhoods(claim, point):
            doubt = None
            for side in claim.lhs, claim.rhs:
                try:
                    value_of(side, values)
                except CannotTell as error:
                    doubt = error
                except NoValue as failure:
                    culprit = failure.subexpression or side
                    where = _what_matters(
                        claim, shown, values, solved, culprit, isinstance(failure, Diverges)
                    )
                    return Undefined(_KEY, claim, where, to_text(culprit), str(failure))
            if doubt is None:
                raise Rejected("both sides have a value at the point")
    raise Rejected(f"no side is shown to lack a value all around the point: {doubt}")


def _require_continuous(claim: Claim, point: Point) -> None:
    doubt = CannotTell()
    for values, _ in neighbourhoods(claim, point):
        try:
            value_of(claim.lhs, values)
            value_of(claim.rhs, values)
            return
        except CannotTell as error:
            doubt = error
    raise doubt


def _what_matters(
    claim: Claim, shown: dict[str, str], values: Point, solved: list[str], culprit: Expr, diverges: bool
) -> dict[str, str]:
    """The integers, the component, and the variables of an exponent or of a divergent series."""
    powers = [node.exponent for node in walk(culprit) if isinstance(node, Pow)]
    powers += [node for node in walk(culprit) if isinstance(node, Call) and node.function == "sqrt"]
    powers += [culprit] if diverges else []
    signed = frozenset[str]().union(*map(free_names, powers))
    return {
        name: (name in solved and variables(values[name]) and exact_text(values[name])) or shown[name]
        for name, domain in ((variable.name, variable.domain) for variable in claim.variables)
        if domain == "integer" or name in solved or name in signed
    }


def _side(which: str, side: Expr, point: Point) -> Value:
    with _rejecting(f"the {which} side cannot be evaluated at the point"):
        try:
            return value_of(side, point)
        except NoValue as failure:
            raise Rejected(f"the {which} side has no value at the point: {failure}") from None


def _point_in_domain(claim: Claim, texts: object) -> tuple[Point, dict[str, str]]:
    names = [variable.name for variable in claim.variables]
    if not isinstance(texts, dict) or texts.keys() != set(names):
        raise Rejected(
            f'"point" must be an object whose keys are the variables: {", ".join(names) or "none"}'
        )
    point, shown = {}, {}
    for variable in claim.variables:
        role = f"the value of {variable.name}"
        text = _text(texts[variable.name], role)
        with _rejecting(f"{role} cannot be read"):
            value = as_integer(read(text)) if variable.domain == "integer" else read(text)
            if value is None or (variable.domain == "real" and not is_real(value)):
                raise Rejected(f"{role} is not {'real' if variable.domain == 'real' else 'an integer'}")
        point[variable.name], shown[variable.name] = value, exact_text(value) or " ".join(text.split())
    for assumption in claim.assumptions:
        with _rejecting(f"the assumption {to_text(assumption)} cannot be checked"):
            if not holds(assumption, point):
                raise Rejected(f"the point does not satisfy the assumption {to_text(assumption)}")
    return point, shown


def _idle_point(claim: Claim) -> dict[str, str]:
    """A step names no values for the rest of the scope, so the checker must find some itself."""
    point = solution_of(claim.idle_variables, claim.idle_assumptions)
    if point is None:
        raise Rejected("the assumptions on the other variables are not known to have a solution")
    return {name: text for name, value in point.items() if (text := exact_text(value))}


def _fields(step: object, rule: str, keys: tuple[str, ...]) -> dict[str, object]:
    if not isinstance(step, dict) or step.get("rule") != rule:
        raise Rejected(f'the step must be an object with "rule": "{rule}"')
    if step.keys() != {"rule", *keys}:
        raise Rejected(f"the rule {rule} takes exactly the keys {', '.join(('rule', *keys))}")
    return step


def _text(text: object, role: str) -> str:
    if not isinstance(text, str) or len(text) > MAX_TEXT:
        raise Rejected(f"{role} must be a string of at most {MAX_TEXT} characters")
    return text


@contextmanager
def _rejecting(reason: str) -> Iterator[None]:
    try:
        yield
    except (CannotTell, NoValue) as error:
        raise Rejected(f"{reason}: {error}") from None
