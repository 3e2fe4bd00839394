"""Absolute convergence of a series whose terms hold further sums, as one multiple series.

Its indices lie in a cone with independent edges. With a coordinate u_i along each, Stirling's formula bounds
the term by the product of u_i!^d_i |rate_i|^u_i, of multinomial coefficients, and of (1 + e)^u_i for any
e > 0. A coordinate with d_i < 0 absorbs any exponential in itself, so multinomials matter only elsewhere.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields
from fractions import Fraction
from itertools import combinations
from math import gcd, lcm
from typing import NamedTuple

from certify._checker.algebra.polynomials import QQ, Poly, as_integer, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.domains.sizes import is_small
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.growth import growth
from certify._checker.terms.kinds.gamma import GAMMAS
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.majorants import NOT_HYPERGEOMETRIC, majorant
from certify._checker.terms.scope import Scope
from certify._checker.terms.series import endless_sum, hyper_as_sum
from certify._language.syntax import Hyper, Sum
from certify._records import record

HALVINGS = 10

Vector = tuple[int, ...]
Share = tuple[Rational, int]


@record
class SharedDomain(Domain):
    shares: frozenset[tuple[Share, Share]] = frozenset()
    """((f, p), (g, q)) says that |f|^(1/p) + |g|^(1/q) < 1. It is only for tests of convergence."""


def with_shares(domain: Domain, shares: frozenset[tuple[Share, Share]]) -> Domain:
    own = {each.name: getattr(domain, each.name) for each in fields(Domain)}
    return SharedDomain(**own, shares=shares) if shares else domain


def shares_of(domain: Domain) -> frozenset[tuple[Share, Share]]:
    return domain.shares if isinstance(domain, SharedDomain) else frozenset()


class Part(NamedTuple):
    """L!^(halves/2) |square|^(L/2), for the linear form L with these slopes. None is an unknown rate."""

    slopes: Vector
    halves: int
    square: Rational | None


def inner_sum(form: Form, indices: Sequence[int]) -> Sealed | None:
    """One that changes with these indices."""
    sums = (key for key in form.table(SEALED) if isinstance(key.pattern.expr, Sum | Hyper))
    return next((key for key in sums if not SEALED.variables(key, 1).isdisjoint(indices)), None)


def converges_absolutely(domain: Domain, form: Form, indices: Sequence[int]) -> bool:
    """The sum over all the values that the domain allows these indices. The form is regular there."""
    from certify._checker.terms.translate import Translator  # It imports this file.

    if (key := inner_sum(form, indices)) is None:
        parts = list(_parts(domain, form, indices))
        # The terms are 0 at the poles of a Gamma that divides.
        domain = domain.where(
            *(z - 1 for z, e in form.gammas.items() if e < 0 and domain.is_linear(z) and domain.is_integer(z))
        )
        return any(_is_summable(domain, parts, edges) for edges in _cones(domain, indices))
    expr, translator = key.pattern.expr, Translator()
    node = _as_sum(expr, Scope(key.values, domain)) if isinstance(expr, Hyper) else expr
    if not isinstance(node, Sum):
        return False
    scope = translator.within(node, Scope(key.values, domain))
    rest = form * Form.of(form.rational**0, [(SEALED, key, -1)])
    return all(
        not term.limits
        and converges_absolutely(
            scope.domain, rest * term.form, [*indices, *scope.values[node.index].variables()]
        )
        for term in translator.value(node.body, scope)
    )


def _as_sum(node: Hyper, scope: Scope) -> Sum:
    tops = [scope.affine(top) for top in node.upper]
    for end, top in enumerate(tops, 1):
        if (
            None not in tops
            and top is not None
            and scope.domain.is_integer(top)
            and scope.domain.implies(-top)
        ):
            return hyper_as_sum(node, scope.domain, tops, end)
    return endless_sum(node)


def _slopes(poly: Poly, indices: Sequence[int]) -> Vector:
    slopes = [as_integer(poly.diff(poly.ring.gens[k])) for k in indices]
    if None in slopes:
        raise Unsupported(NOT_HYPERGEOMETRIC)
    return tuple(a or 0 for a in slopes)


def _parts(domain: Domain, form: Form, indices: Sequence[int]) -> Iterator[Part]:
    """A divisor with constant slopes stays away from 0, and so does one in a single index."""
    one = form.rational**0
    if not form.variables().isdisjoint(domain.symbols.twins.values()):
        raise Unsupported(NOT_HYPERGEOMETRIC)
    for divisor in form.rational.factorized().divisors():
        if len(used := variables(divisor).intersection(indices)) == 1:
            growth(domain, Form(Rational.of(domain.symbols, divisor) ** -1), min(used))
        else:
            _slopes(divisor, indices)
    for kind, key, e in form.factors():
        if not (used := kind.variables(key, e).intersection(indices)):
            continue
        if kind is GAMMAS:
            yield Part(_slopes(key, indices), 2 * e, one)
        elif kind is POWERS and key.variables().isdisjoint(indices):
            yield Part(_slopes(e, indices), 0, key**2)
        elif kind is HARMONICS:
            _slopes(key[1], indices)
        elif len(used) == 1:
            bound = majorant(domain, Form.of(one, [(kind, key, e)]), min(used))
            if not domain.implies(domain.symbols.gen(min(used)) + 2**20):
                raise Unsupported(NOT_HYPERGEOMETRIC)
            yield Part(tuple(int(k in used) for k in indices), bound.halves, bound.square)
        else:
            raise Unsupported(NOT_HYPERGEOMETRIC)


def _cones(domain: Domain, indices: Sequence[int]) -> Iterator[list[Vector]]:
    """The edges of each cone that as many of the region's inequalities as there are indices cut out."""
    rows = sorted({tuple(row[k] for k in indices) for row in domain.region})
    for chosen in combinations(filter(any, rows), len(indices)):
        if inverse := _inverse(chosen):
            columns = zip(*inverse, strict=True)
            yield [tuple(int(x * lcm(*(y.denominator for y in each))) for x in each) for each in columns]


def _inverse(matrix: Sequence[Vector]) -> list[list[Fraction]]:
    """By Gauss and Jordan's elimination. Empty if the matrix is singular."""
    size = len(matrix)
    rows = [[*map(Fraction, (*row, *(i == j for j in range(size))))] for i, row in enumerate(matrix)]
    for j in range(size):
        if (i := next((i for i in range(j, size) if rows[i][j]), None)) is None:
            return []
        pivot, rows[i] = [x / rows[i][j] for x in rows[i]], rows[j]
        rows = [[x - row[j] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[j] = pivot
    return [row[size:] for row in rows]


def _is_summable(domain: Domain, parts: list[Part], edges: list[Vector]) -> bool:
    """(a u)! is u!^a a^(a u), for a < 0 too."""
    slopes = [[sum(map(int.__mul__, part.slopes, edge)) for edge in edges] for part in parts]
    halves = [
        sum(a[i] * part.halves for a, part in zip(slopes, parts, strict=True)) for i in range(len(edges))
    ]
    if max(halves) > 0:
        return False
    level = [i for i, d in enumerate(halves) if not d]
    squares, weights = [Rational.of(domain.symbols, 1) for _ in level], Counter[Vector]()
    for all_slopes, part in zip(slopes, parts, strict=True):
        if not any(own := [all_slopes[i] for i in level]):
            continue
        if part.square is None or (part.halves and min(own) < 0 < max(own)):
            return False
        for i, a in enumerate(own):
            squares[i] *= part.square**a * Rational.of(domain.symbols, a or 1) ** (a * part.halves)
        scale = gcd(*own) if max(own) > 0 else -gcd(*own)
        if sum(map(bool, own)) > 1:
            weights[tuple(a // scale for a in own)] += scale * part.halves
    # A multinomial coefficient is at least 1. A binomial one is at most x^-m (1 - x)^-n, for 0 < x < 1.
    above = [
        [(squares[i], a * weight) for i, a in enumerate(p) if a]
        for p, weight in weights.items()
        if weight > 0
    ]
    return all(is_small(domain, square) for square in squares) and (
        not above or (len(above) == 1 and len(above[0]) == 2 and _add_up_below_one(domain, *above[0]))
    )


def _add_up_below_one(domain: Domain, first: Share, second: Share) -> bool:
    """|f|^(1/p) + |g|^(1/q) < 1: by a fact, or by a number x with |f| < x^p and |g| < (1 - x)^q."""
    for fact in shares_of(domain):
        if any(
            _is_at_most(domain, first, a) and _is_at_most(domain, second, b) for a, b in (fact, fact[::-1])
        ):
            return True
    lo, hi = QQ(0), QQ(1)
    for _ in range(HALVINGS):
        x = (lo + hi) / 2
        fits = [
            is_small(domain, f / Rational.of(f.symbols, y) ** p)
            for (f, p), y in ((first, x), (second, 1 - x))
        ]
        if fits[0] == fits[1]:
            return fits[0]
        lo, hi = (lo, x) if fits[0] else (x, hi)
    return False


def _is_at_most(domain: Domain, share: Share, bound: Share) -> bool:
    quotient = (share[0] ** bound[1] / bound[0] ** share[1]).factorized()
    return (not quotient.factors and abs(quotient.constant) == 1) or is_small(domain, quotient)
