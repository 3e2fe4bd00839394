"""Theta series that only together have a product: by the quintuple product, or Jacobi's cube."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify._checker import Rejected
from certify._checker.algebra import Rational, base_power
from certify._checker.door import Form, Goal, Subtract
from certify._engine.strategy.citable import claim_of
from certify._engine.strategy.finite_forms import multiplier
from certify._engine.strategy.qseries.basis import series_of
from certify._engine.strategy.qseries.binomials import Parameters, parameters
from certify._engine.strategy.qseries.citing import instance_of
from certify._engine.strategy.qseries.matching import Shape, shapes_of
from certify._engine.strategy.steps import Search, Step


def by_theta_theorems(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Callable[[], Step]]:
    """The forms are the goal's terms, collected."""
    thetas = [each for each in series_of(forms) if all(len(poly) == 1 for poly in each.ratio.factors)]
    targets = [target for each in thetas if (target := parameters(each)) and target.order]
    for lemma in search.citable.digests("theta") if targets else ():
        shapes = [shape for shape in shapes_of(lemma) if not shape.zeros][:1]
        instances = (values for shape in shapes for target in targets for values in _values(shape, target))
        for values in dict.fromkeys(instances):
            search.check_time()
            with suppress(Rejected):
                rule = Subtract(claim_of(lemma), values, Form(Rational.of(goal.symbols, 1)))
                found = multiplier(search, goal, forms, instance_of(search, goal.domain, rule) or ())
                if found is not None and found[1]:
                    yield partial(search.apply, replace(rule, times=found[0]), goal)
                    break


def _values(shape: Shape, target: Parameters) -> Iterator[tuple[tuple[str, Rational], ...]]:
    """The base follows from the ratio's power of q^k, and one more variable from its rate, up to shifts."""
    own, symbols = shape.own, target.rate.symbols
    if not own.order or target.order % own.order:
        return
    p = base_power(symbols, target.order // own.order)
    exponents = {own.rate.symbols.names[poly.LM.index(1)]: e for poly, e in own.rate.factors.items()}
    rest = target.rate / Rational.of(symbols, own.rate.constant) / p ** exponents.pop(shape.base, 0)
    if not exponents:
        yield from (((shape.base, p),),) * (len(shape.names) == 1)
    for name, e in exponents.items():
        for value in (rest * p**j for j in range(-abs(e), abs(e) + 1)):
            if e % 2 and abs(value.constant) == 1 and not any(m % e for m in value.factors.values()):
                root = replace(value, factors={poly: m // e for poly, m in value.factors.items()})
                yield tuple(sorted({shape.base: p, name: root}.items()))
