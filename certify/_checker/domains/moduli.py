"""Which sizes are below 1 because others are: linear inequalities among logarithms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from certify._checker.algebra import linear
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.twins import base_power, in_lowest_terms, split_base
from certify._checker.domains.domain import Domain
from certify._checker.domains.signs import is_positive

MAX_OFFSET = 8


def follows_from(domain: Domain, value: Rational, small: Iterable[Rational]) -> bool:
    """Whether |value| < 1, given that the `small` are, and the base q among them.

    Give each irreducible factor and each number an unknown logarithm of its size. If these cannot make the
    facts negative and the value >= 0, then by Farkas's lemma a power of the value is a product of facts,
    times a number of size at most 1. Squares are compared, as they hold no root. For L >= c, q^L
    counts as q^c.
    """
    u, form = split_base(value)
    symbols = domain.symbols
    real = sum(symbols.gen(a) * u.factors.get(symbols.gen(w), 0) for a, w in symbols.twins.items())
    if real and u == base_power(symbols, real) and is_positive(domain, real + form):
        return True  # For a real y, the size of q^y is |q|^y.
    line = form - form.coeff(1)
    offsets = (c for c in range(MAX_OFFSET, -MAX_OFFSET - 1, -1) if domain.implies(line - c))
    if (offset := next(offsets, None)) is None:
        return False
    rows = [(_logarithm(u * base_power(domain.symbols, form - line + offset), 1), 0)]
    rows += [(_logarithm(fact, -1), -1) for fact in small if fact]
    unknowns = list(dict.fromkeys(key for row, _ in rows for key in row))
    rows += [(Counter({key: 1}), -1) for key in unknowns if isinstance(key, tuple)]
    return not linear.satisfiable(frozenset((*(row[key] for key in unknowns), c) for row, c in rows))


def _logarithm(value: Rational, sign: int) -> Counter[object]:
    """Of its square, in terms of polynomials and of numbers above 1. Those stand in tuples."""
    square = in_lowest_terms(value**2)
    size, result = abs(square.constant), Counter[object]({p: sign * e for p, e in square.factors.items()})
    if size != 1:
        result[(max(size, 1 / size),)] = sign if size > 1 else -sign
    return result
