"""The hypergeometric terms of a goal's series, and linear algebra on them modulo what telescopes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, as_integer, slope, total, variables
from certify._checker.door import (
    GAMMAS,
    SEALED,
    Domain,
    Form,
    Obstacle,
    Scope,
    Sealed,
    Term,
    Translator,
    classes,
    endless_sum,
    leading_coefficient,
    power,
    require_regular,
    shift_ratio,
)
from certify._engine.algebra import remainders
from certify._engine.strategy.bridge import factorized, to_factored, to_rational
from certify._engine.strategy.nested.atoms import form_of, is_endless, is_plain
from certify._language.syntax import Hyper, Infinity, Sum
from certify._records import record

MAX_THRESHOLDS = 8
MAX_DISTANCE = 12


@record
class Summand:
    """The sum of the similar terms of some series, far out: `multiplier` times `term`."""

    domain: Domain
    """With the index far out."""
    term: Form
    multiplier: Rational
    members: tuple[Term, ...]
    """The goal's terms that hold these series."""
    series: tuple[Sealed, ...]

    @cached_property
    def ratio(self) -> Rational:
        """Of `term`, in the index."""
        return shift_ratio(self.domain, self.term, self.domain.symbols.index)

    @cached_property
    def rate(self) -> Rational:
        """The ratio with its leading coefficient in place of each polynomial."""
        return self.ratio.map(lambda poly: leading_coefficient(poly, self.domain.symbols.index))

    @cached_property
    def parameters(self) -> tuple[list[Poly], list[Poly]]:
        """The u of the factors k + u, above and below the line, in the ratio of the whole summand."""
        k, linear = self.domain.symbols.index, factorized(self.multiplier)
        ratio = self.ratio * linear.substitute(k, self.domain.symbols.gen(k) + 1) / linear
        roots = [(u, e) for poly, e in ratio.factors.items() if (u := _root(poly, k)) is not None]
        above, below = ([u for u, e in roots for _ in range(e * sign)] for sign in (1, -1))
        return above, below

    def telescopes(self) -> bool:
        return self.combination([]) is not None

    def is_rational(self) -> bool:
        """Up to a sign. Such series come to polygamma functions."""
        above, below = self.parameters
        return not self.rate**4 - self.rate**0 and without_shifts(above, below) == ([], [], above)

    def relative(self, form: Form) -> tuple[Form, Rational] | None:
        """(c, r) with c * form = r * term, where c is free of the index."""
        k, quotient = self.domain.symbols.index, self.term * form.bare() ** -1
        for place in map(self.domain.symbols.ring, range(MAX_DISTANCE)):
            with suppress(Rejected):
                for each in self.term, form.bare(), quotient, quotient**-1:
                    require_regular(self.domain.releasing(k), each, at=place)
                there = quotient.substitute(k, place).factors()
                kept = [f for f in there if f[0] is not GAMMAS or as_integer(f[1]) is None]
                constant = Form.of(self.multiplier**0, kept)
                members, *others = classes(self.domain, [self.term, constant * form])
                return None if others or not members[0] else (constant, members[1] / members[0])
        return None

    def combination(self, multipliers: Sequence[Rational]) -> tuple[list[Rational], Rational] | None:
        """c_j and g such that (multiplier - sum of c_j r_j) term is the difference of g term."""
        symbols, every = self.domain.symbols, [*multipliers, self.multiplier]
        reduced = remainders(to_factored(self.ratio), [*map(to_factored, every)], symbols.index)
        columns = [[to_rational(symbols, entry) for entry in vector] for vector in reduced.vectors]
        if (weights := _solved(columns[:-1], columns[-1], self.multiplier**0)) is None:
            return None
        weights = [_without_roots_below(self.domain, weight) for weight in weights]
        *parts, own = (to_rational(symbols, certificate) for certificate in reduced.certificates)
        return weights, total(symbols, [own, *(-c * part for c, part in zip(weights, parts, strict=True))])


def summands(domain: Domain, terms: Sequence[Term]) -> list[Summand]:
    """Of the terms that hold one series, whose own terms are hypergeometric."""
    found: list[tuple[Term, Sealed, Form]] = []
    far = domain.over(domain.symbols.ring.zero, None)
    for term in terms:
        series = [(atom, e) for atom, e in term.form.table(SEALED).items() if is_endless(domain, atom)]
        if len(series) == 1 == series[0][1] and (opened := _far_out(far, atom := series[0][0])):
            far, cofactor = opened[0], term.form * form_of(domain, atom) ** -1
            found += [(term, atom, cofactor * form) for form in opened[1]]
    result = []
    for ratios in classes(far, [form for _, _, form in found]):
        similar = [found[i] for i in ratios]
        first, holding = similar[0][2], [term for term, _, _ in similar]
        multiplier = total(domain.symbols, ratios.values()) * first.rational / ratios[min(ratios)]
        members, atoms = (term for term in terms if term in holding), (atom for _, atom, _ in similar)
        summand = Summand(far, first.bare(), multiplier, (*members,), (*dict.fromkeys(atoms),))
        with suppress(Rejected):
            result += [summand] if multiplier and summand.ratio else []
    return result


def _far_out(far: Domain, atom: Sealed) -> tuple[Domain, list[Form]] | None:
    """The forms of the summand, and the part of the domain, with the index large, on which they hold."""
    expr, k = atom.pattern.expr, far.symbols.index
    node = endless_sum(expr) if isinstance(expr, Hyper) else expr
    if not isinstance(node, Sum) or isinstance(node.lo, Infinity):
        return None
    for _ in range(MAX_THRESHOLDS):
        try:
            inner = Scope(atom.values, far).bind(node.index, far.symbols.gen(k))
            forms = [term.form for term in Translator().value(node.body, inner)]
        except Obstacle as obstacle:
            linear = [poly for poly in obstacle.subjects if far.is_linear(poly) and slope(poly, k)]
            far = far.where(*(poly / slope(poly, k) - 1 for poly in linear))
        except Rejected:
            break
        else:
            return (far, forms) if all(map(is_plain, forms)) else None
    return None


def without_shifts(above: Sequence[Poly], below: Sequence[Poly]) -> tuple[list[Poly], list[Poly], list[Poly]]:
    """Both lists without the pairs that differ by an integer, and the upper members of those."""
    pairs = [
        (gap, i, j)
        for i, u in enumerate(above)
        for j, v in enumerate(below)
        if (gap := as_integer(u - v)) is not None
    ]
    taken: dict[int, int] = {}
    for _, i, j in sorted(pairs, key=lambda pair: abs(pair[0])):
        if i not in taken and j not in taken.values():
            taken[i] = j
    return (
        [u for i, u in enumerate(above) if i not in taken],
        [v for j, v in enumerate(below) if j not in taken.values()],
        [u for i, u in enumerate(above) if i in taken],
    )


def term_with_ratio(ratio: Rational, variable: int, start: int = 0) -> Form | None:
    """A form w with w(n + 1)/w(n) = ratio, and w(start) = 1. Factors that are not linear must pair up."""
    symbols, ratio = ratio.symbols, factorized(ratio)
    n, result = symbols.gen(variable), Form(ratio**0)
    while (part := next(_rational_parts(ratio, variable), None)) is not None:
        result, ratio = result.times(part), ratio * part / part.substitute(variable, n + 1)
    for poly, e in list(ratio.factors.items()):
        if variable in variables(poly):
            if (u := _root(poly, variable)) is None:
                return None
            result *= Form.of(ratio**0, [(GAMMAS, n + u, e), (GAMMAS, u + start, -e)])
            ratio /= Rational.of(symbols, n + u) ** e
    result = result.times(result.rational.substitute(variable, symbols.ring(start)) ** -1)
    return result * power(ratio, n - start) if ratio - ratio**0 else result


def _rational_parts(ratio: Rational, variable: int) -> Iterator[Rational]:
    """Each brings a divisor of the ratio one step nearer to a factor that is a shift of it."""
    n = ratio.symbols.gen(variable)
    below = [Rational.of(ratio.symbols, poly) for poly in ratio.divisors() if variable in variables(poly)]
    for gap, sign, divisor in product(range(1, MAX_DISTANCE), (1, -1), below):
        if all(
            ratio.factors.get(poly, 0) > 0 for poly in divisor.substitute(variable, n + sign * gap).factors
        ):
            yield divisor if sign > 0 else divisor.substitute(variable, n - 1) ** -1


def _without_roots_below(domain: Domain, value: Rational) -> Rational:
    scope = Scope({}, domain)
    is_number = value.variables() <= domain.symbols.prime_roots
    return scope.rational(scope.as_polynomial(scope.terms(value), "a number")) if is_number else value


def _root(poly: Poly, variable: int) -> Poly | None:
    rate = slope(poly, variable)
    u = poly / rate - poly.ring.gens[variable] if rate else poly
    return u if rate and variable not in variables(u) else None


def _solved(columns: list[list[Rational]], target: list[Rational], one: Rational) -> list[Rational] | None:
    """By elimination in the checker's arithmetic, which knows the squares of roots."""
    rows, weights = [list(row) for row in zip(*columns, target, strict=True)], dict[int, int]()
    for j in range(len(columns)):
        pivot = next((i for i, row in enumerate(rows) if row[j] and i not in weights.values()), None)
        if pivot is not None:
            weights[j], rows[pivot] = pivot, [entry / rows[pivot][j] for entry in rows[pivot]]
            rows = [
                row if i == pivot else [a - row[j] * b for a, b in zip(row, rows[pivot], strict=True)]
                for i, row in enumerate(rows)
            ]
    if any(row[-1] for i, row in enumerate(rows) if i not in weights.values()):
        return None
    return [rows[weights[j]][-1].factorized() if j in weights else one - one for j in range(len(columns))]
