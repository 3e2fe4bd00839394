"""The checker's infinite q-products as the finite symbols and q-binomial coefficients that they make up."""

from __future__ import annotations

from itertools import combinations_with_replacement, product
from typing import NamedTuple

from certify._checker.algebra import (
    Poly,
    Rational,
    base_power,
    constant_term,
    floor,
    merge,
    split_base,
    variables,
)
from certify._checker.door import QPRODUCTS, Domain, Form, QProduct, level

Binomial = tuple[Poly, Poly, int]
"""n, k and m, for the coefficient of n and k in the base q^m."""


class Symbol(NamedTuple):
    """(start; q^step)_length, where the length is None if it is infinite."""

    start: Rational
    step: int
    length: Poly


def qsymbols(domain: Domain, form: Form, by_factorials: bool = True) -> dict[Symbol, int]:
    """E(x; p) is (x; p)_n E(x p^n; p). What is left of the products is infinite.

    With `by_factorials`, a product such as E(q^(n + 1); q) first becomes E(q; q)/(q; q)_n.
    """
    left, found = dict[QProduct, int](), dict[Symbol, int]()
    for (x, m), e in form.table(QPRODUCTS).items():
        z = level((x, m)) if by_factorials else None
        if z is not None and not z.is_ground and domain.over(None, None).is_integer(z - constant_term(z)):
            count = z - constant_term(z) - floor(-constant_term(z)) - 1
            x /= base_power(domain.symbols, m * count)
            found = merge(found, {Symbol(x, m, count): -e})
        left = merge(left, {(x, m): e})
    while pairs := [
        *filter(None, (_pair(domain, x, y) for x, y in product(left, left) if left[x] > 0 > left[y]))
    ]:
        _, top, bottom, symbol = min(pairs, key=lambda pair: pair[0])
        e = min(left[top], -left[bottom])
        left, found = (
            merge(left, {top: -e, bottom: e}),
            merge(found, {symbol: e if symbol.start == top[0] else -e}),
        )
    return merge(found, {Symbol(x, m, None): e for (x, m), e in left.items()})


def _pair(
    domain: Domain, x: QProduct, y: QProduct
) -> tuple[tuple[int, ...], QProduct, QProduct, Symbol] | None:
    """The finite symbol that E(x)/E(y) or its reciprocal is, after a measure of how far-fetched that is."""
    count = level((y[0] / x[0], x[1])) if x[1] == y[1] else None
    if count is None or not domain.over(None, None).is_integer(count):
        return None
    is_rising = domain.implies(count) or (not domain.implies(-count) and count.LC > 0)
    symbol = Symbol(x[0], x[1], count) if is_rising else Symbol(y[0], x[1], -count)
    size = (
        len(variables(count)),
        len(variables(split_base(symbol.start)[1])),
        abs(floor(constant_term(count))),
    )
    return size, x, y, symbol


def with_binomials(symbols: dict[Symbol, int]) -> tuple[dict[Binomial, int], dict[Symbol, int]]:
    """The q-binomial coefficients that the symbols make up, and the symbols that are left."""
    binomials = dict[Binomial, int]()
    while found := _binomial(symbols):
        top, first, second = found
        e = min(symbols[top], -symbols[first] // (1 + (first == second)), -symbols[second])
        symbols = merge(merge(symbols, {top: -e, first: e}), {second: e})
        binomials[top.length, first.length, top.step] = e
    return binomials, symbols


def _binomial(symbols: dict[Symbol, int]) -> tuple[Symbol, Symbol, Symbol] | None:
    """(p; p)_n above the line, with (p; p)_k and (p; p)_(n - k) below it."""
    factorials = [s for s in symbols if s.length is not None and level((s.start, s.step)) == 1]
    below = sorted((s for s in factorials if symbols[s] < 0), key=lambda s: (len(s.length), -s.length.LC))
    for top in (s for s in factorials if symbols[s] > 0):
        for first, second in combinations_with_replacement(below, 2):
            if (
                top.step == first.step == second.step
                and first.length + second.length == top.length
                and (first != second or symbols[first] < -1)
            ):
                return top, first, second
    return None
