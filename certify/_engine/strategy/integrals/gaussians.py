"""The error function: in an integrand it is removed by parts, and it is the antiderivative of a Gaussian."""

from __future__ import annotations

from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Rational, coefficients
from certify._checker.door import SEALED, Form, function_of, parts_of
from certify._engine.strategy.integrals.components import Integrands
from certify._engine.strategy.integrals.formulas import terms_of
from certify._engine.strategy.integrals.pointwise import by_parts
from certify._engine.strategy.integrals.reduction import Reduction
from certify._engine.strategy.integrals.space import Key, Space, Vector
from certify._engine.strategy.steps import Search, Step


def without_error_functions(search: Search, integrands: Integrands) -> Step | None:
    """The terms with the most of them go first. What they leave has fewer."""
    space = integrands.space
    places = {i for i, atom in enumerate(space.atoms) if function_of(atom) == "erf"}
    for component in integrands.components if places else ():
        top = max((tuple(i for i in key.atoms if i in places) for key in component.vector), key=len)
        own = {
            key: c for key, c in component.vector.items() if tuple(i for i in key.atoms if i in places) == top
        }
        weight = {
            Key(key.carrier, tuple(i for i in key.atoms if i not in places)): c for key, c in own.items()
        }
        if top and (forms := _primitive(search, space, weight, top)):
            return by_parts(search, integrands, [component.scale * form for form in forms])
    return None


def by_error_function(search: Search, integrands: Integrands) -> Step | None:
    for component in integrands.components:
        if not any(key.atoms for key in component.vector):
            with suppress(Rejected):
                if forms := _primitive(search, integrands.space, component.vector, ()):
                    return by_parts(search, integrands, [component.scale * form for form in forms])
    return None


def _primitive(search: Search, space: Space, weight: Vector, top: tuple[int, ...]) -> list[Form]:
    """Its derivative is the weight times the error functions at the places `top`, and terms with fewer."""
    one, carrier = Rational.of(space.symbols, 1), next(iter(weight)).carrier
    gaussian, erf = {Key(carrier, ()): space.ratio(one)}, _of_gaussian(space, space.carriers[carrier])
    if not (top or erf):
        return []
    reduction = Reduction(search, space, [weight, gaussian])
    if (multiples := reduction.multiples(weight, {"erf": gaussian} if erf else {})) is None:
        return []
    functions = Form.of(one, [(SEALED, space.atoms[i], 1) for i in top])
    forms = [form * functions for form in space.forms(reduction.antiderivative(multiples))]
    if erf and "erf" in multiples:
        if any(space.atoms[i] not in erf.table(SEALED) for i in top):
            return []
        share = space.rational(multiples["erf"]) / Rational.of(space.symbols, len(top) + 1)
        forms.append((erf * functions).times(share))
    return forms


def _of_gaussian(space: Space, carrier: Form) -> Form | None:
    """The antiderivative of exp(-a x^2 - b x)."""
    _, powers, phase, _ = parts_of(carrier)
    table = coefficients(-phase, (space.x,))
    if powers or phase.degree(space.x) != 2:
        return None
    values = {"a": table[(2,)], "b": table.get((1,), phase.ring.zero)}
    terms = terms_of(space, "sqrt(pi)/(2*sqrt(a))*exp(b^2/(4*a))*erf(sqrt(a)*(x + b/(2*a)))", values)
    return terms[0].form if len(terms) == 1 else None
