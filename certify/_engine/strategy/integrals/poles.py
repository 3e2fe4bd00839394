"""Integration by parts until each pole is simple, and partial fractions over the complex numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations

from certify._checker.algebra import Poly, Rational
from certify._checker.door import Antiderivative, Form
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.integrals.components import Component, Integrands
from certify._engine.strategy.integrals.reduction import Reduction
from certify._engine.strategy.integrals.space import Key, Space, Vector
from certify._engine.strategy.steps import Search

Zeros = Callable[[Space, Poly], list[Poly]]
"""All those of an irreducible polynomial, or none."""


def to_simple_poles(search: Search, integrands: Integrands, zeros: Zeros) -> Antiderivative:
    """Each form of its rest has one divisor, x - a."""
    space, antiderivative, rest = integrands.space, list[Form](), list[Form]()
    for component in integrands.components:
        kernels = list(_kernels(space, component, zeros))
        vectors: list[Vector] = [{key: space.ratio(value)} for key, value, _ in kernels]
        reduction = Reduction(search, space, [component.vector, *vectors])
        multiples = reduction.multiples(component.vector, {str(i): v for i, v in enumerate(vectors)})
        if multiples is None:
            raise Failure("an integrand has poles that are not made simple")
        antiderivative += integrands.forms(component, reduction.antiderivative(multiples))
        for name, c in multiples.items():
            if isinstance(name, str):
                key, _, fractions = kernels[int(name)]
                rest += [component.scale * space.form(key, space.rational(c) * each) for each in fractions]
    return Antiderivative(space.interval, tuple(antiderivative), tuple(rest))


def _kernels(
    space: Space, component: Component, zeros: Zeros
) -> Iterator[tuple[Key, Rational, list[Rational]]]:
    """Each product of functions with each x^j/p, and the partial fractions of that."""
    symbols, x = space.symbols, space.symbols.gen(space.x)
    slopes = [c for key, c in component.vector.items() for c in space.derivative({key: c.like(1)}).values()]
    keys = dict.fromkeys(
        Key(key.carrier, atoms)
        for key in component.vector
        for size in range(len(key.atoms) + 1)
        for atoms in combinations(key.atoms, size)
    )
    for poly in space.divisors([*component.vector.values(), *slopes]):
        poles = zeros(space, poly)
        for j in range(len(poles)):
            weight = Rational.product(symbols, [(x, j), (poly.diff(x), -1)])
            fractions = [weight.substitute(space.x, a) / Rational.of(symbols, x - a) for a in poles]
            yield from ((key, Rational.product(symbols, [(x, j), (poly, -1)]), fractions) for key in keys)
