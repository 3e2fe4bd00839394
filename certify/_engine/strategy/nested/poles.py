"""Removing the poles of an antidifference that only its basis causes.

Where a relation's leading coefficient is 0, the members of the basis are dependent, and coordinates may have
a pole although their sum has none. A multiple of the next shift then takes up that pole.
"""

from __future__ import annotations

from collections.abc import Sequence

from certify._checker.algebra import Poly, Rational, pseudo_remainder, variables
from certify._checker.door import SEALED, Domain, Form, Sealed, is_nonzero, leading_coefficient
from certify._engine.algebra import Factored, combine, linear_relations
from certify._engine.strategy.antidifference import absorbed
from certify._engine.strategy.bridge import context_of, to_factored, to_rational
from certify._engine.strategy.nested.atoms import (
    has_no_ordinary_recurrence,
    is_endless,
    nature,
    variables_of,
)
from certify._engine.strategy.nested.space import Element, Space, Vector

MAX_POLES = 12
MAX_DEGREE = 4

Orders = dict[Poly, int]


def without_poles(space: Space, vector: Vector, summands: Sequence[Form], whole: Domain) -> list[list[Form]]:
    """Ways to write the vector as a sum of forms, if possible with no pole inside the range of the index.

    A pole on an edge of `whole` is no obstacle. But it needs a case, or terms peeled off, which are new sums.
    So there may be a second way, with fewer of those.
    """
    extra, vector = _without_inner_poles(space, vector)
    ways = [_merged(space, extra, vector)]
    if poles := _outer_poles(ways[0], whole):
        shifts = [*summands, *(form for element in vector for form in space.neighbours(element))]
        more, rest = _without_outer_poles(space, vector, shifts, poles, whole)
        if more:
            ways.append(_merged(space, extra + more, rest))
    return ways


def _merged(space: Space, extra: list[Form], vector: Vector) -> list[Form]:
    parts = [(to_factored(form.rational), form) for form in extra]
    parts += [(c, space.form(element)) for element, c in vector.items()]
    forms, totals = {f.key(): f for _, f in parts}, combine([(c**0, {f.key(): c}) for c, f in parts])
    symbols = space.domain.symbols
    return [forms[key].with_rational(to_rational(symbols, c.tidied())) for key, c in totals.items()]


def _without_inner_poles(space: Space, vector: Vector) -> tuple[list[Form], Vector]:
    def inner_poles(vector: Vector) -> Orders:
        found = _poles(space.domain, vector).items()
        return {pole: order for pole, order in found if space.domain.symbols.index in variables(pole)}

    extra: list[Form] = []
    for _ in range(MAX_POLES):
        if not (poles := inner_poles(vector)):
            break
        forms = [form for element in vector for form in space.neighbours(element)]
        shifts = [(form, v, inner_poles(v)) for form in forms for v in [space.vector([form])]]
        shifts = [(form, v, own) for form, v, own in shifts if own.keys() <= poles.keys()]
        for pole, order in poles.items():
            useful = [(form, v, own[pole]) for form, v, own in shifts if 0 < own.get(pole, 0) <= order]
            if found := _taken_up(space, vector, useful, pole, order):
                extra, vector = extra + found[0], found[1]
                break
        else:
            break
    return extra, vector


def _outer_poles(forms: list[Form], whole: Domain) -> list[Poly]:
    """The linear ones that no Gamma takes up, beside finite sums that have recurrences in the index."""

    def is_tame(atom: Sealed) -> bool:
        is_sum = nature(atom.pattern) == "sum" and whole.symbols.index in variables_of(atom)
        return is_sum and not has_no_ordinary_recurrence(atom.pattern) and not is_endless(whole, atom)

    own = (absorbed(whole, form) for form in forms if any(map(is_tame, form.table(SEALED))))
    divisors = dict.fromkeys(p for form in own for p in form.rational.divisors())
    return [p for p in divisors if whole.is_linear(p) and not is_nonzero(whole, p)]


def _without_outer_poles(
    space: Space, vector: Vector, forms: Sequence[Form], poles: list[Poly], whole: Domain
) -> tuple[list[Form], Vector]:
    """Each step lowers the order of one pole, by multiples that have no other."""
    shifts = [(form, v, _poles(whole, v)) for form in forms for v in [space.vector([form])]]
    shifts.sort(key=lambda shift: sum(shift[2].values()))  # The nearest has the simplest residue.
    extra: list[Form] = []
    for pole in poles:
        cleared = [
            (form.times(others), combine([(to_factored(others), v)]), own[pole])
            for form, v, own in shifts
            if pole in own
            for others in [Rational.product(whole.symbols, (own | {pole: 0}).items())]
        ]
        for order in range(_poles(whole, vector).get(pole, 0), 0, -1):
            found = _taken_up(space, vector, [each for each in cleared if each[2] >= order], pole, order)
            divisors = [p for form in found[0] for p in form.rational.divisors()] if found else []
            if not found or not all(whole.is_linear(p) and is_nonzero(whole, p) for p in divisors):
                break
            extra, vector = extra + found[0], found[1]
    return extra, vector


def _poles(domain: Domain, vector: Vector) -> Orders:
    symbols, poles = domain.symbols, Orders()
    for c in vector.values():
        below = Factored.of(c.context, 1, [power for power in c.factors if power[1] < 0])
        for poly, exponent in to_rational(symbols, below).factors.items():
            is_simple = 0 < poly.degree(symbols.index) <= MAX_DEGREE or domain.is_linear(poly)
            if is_simple and not is_nonzero(domain, poly):
                poles[poly] = max(poles.get(poly, 0), -exponent)
    return poles


def _taken_up(
    space: Space, vector: Vector, shifts: list[tuple[Form, Vector, int]], pole: Poly, order: int
) -> tuple[list[Form], Vector] | None:
    """Multiples of the shifts that have the vector's highest part at the pole, and what they leave.

    Each shift comes with its own order there.
    """
    symbols, k = space.domain.symbols, space.domain.symbols.index
    k = k if k in variables(pole) else min(variables(pole))
    factor, index = (to_factored(Rational.of(symbols, p)) for p in (pole, symbols.gen(k)))
    useful = [(form, v, factor**own * index**j) for form, v, own in shifts for j in range(pole.degree(k))]
    scales = [*((v, scale) for _, v, scale in useful), (vector, factor**order)]
    parts = [{b: to_rational(symbols, c * scale) for b, c in v.items()} for v, scale in scales]
    for *weights, last in linear_relations(context_of(symbols), _modulo(parts, pole, k), k):
        if not last.is_zero:
            used = [
                ((-w / last).tidied() * scale / factor**order, form, v)
                for w, (form, v, scale) in zip(weights, useful, strict=True)
                if not w.is_zero
            ]
            rest = combine([(factor**0, vector), *((-w, v) for w, _, v in used)])
            return [form.times(to_rational(symbols, w)) for w, form, _ in used], rest
    return None


def _modulo(
    vectors: list[dict[Element, Rational]], pole: Poly, k: int
) -> list[dict[Element, list[Factored]]]:
    """Columns whose relations are those of the vectors where the pole's polynomial is 0."""
    columns: list[dict[Element, list[Factored]]] = [{} for _ in vectors]
    for element in dict.fromkeys(element for vector in vectors for element in vector):
        entries = {i: vector[element] for i, vector in enumerate(vectors) if element in vector}
        symbols = next(iter(entries.values())).symbols
        lead = Rational.of(symbols, leading_coefficient(pole, k))
        divisors = [(p, -r.factors[p]) for r in entries.values() for p in r.divisors() if k in variables(p)]
        common = Rational.product(symbols, dict(sorted(divisors, key=lambda each: each[1])).items())
        for i, entry in entries.items():
            whole = entry * common
            moving = Rational.product(
                symbols, [(p, e) for p, e in whole.factors.items() if k in variables(p)]
            )
            poly = moving.numerator()
            rest = Rational.of(symbols, pseudo_remainder(poly, pole, k))
            excess = max(poly.degree(k) - pole.degree(k) + 1, 0)
            columns[i][element] = [to_factored(whole / moving * rest / lead**excess)]
    return columns
