"""The checker's infinite q-products as the finite symbols and q-binomial coefficients that they make up."""

from __future__ import annotations

from itertools import combinations_with_replacement, product
from typing import NamedTuple

from certify._checker import Rejected
from certify._checker.algebra import (
    Poly,
    Rational,
    as_integer,
    base_power,
    constant_term,
    floor,
    merge,
    split_base,
    variables,
)
from certify._checker.door import QPRODUCTS, Domain, Form, QProduct, first_factors, level, require_regular
from certify._render import layout
from certify._render.algebra import Printer

_LARGEST_SHIFT = 6


class Symbol(NamedTuple):
    """(start; q^step)_length, where the length is None if it is infinite."""

    start: Rational
    step: int
    length: Poly


class Factors(NamedTuple):
    above: list[str]
    below: list[str]
    binomials: list[str]


def with_products_shortened(domain: Domain, form: Form) -> Form:
    """Without quotients of products that differ by a few factors, such as (a; q)/(a q; q)."""
    for (start, m, count), e in _symbols(domain, form).items():
        if count is not None and (steps := as_integer(count)) is not None and abs(steps) <= _LARGEST_SHIFT:
            end = start * base_power(domain.symbols, m * steps)
            products = [*QPRODUCTS.from_entry(domain.symbols, start, m, -e)]
            products += QPRODUCTS.from_entry(domain.symbols, end, m, e)
            shorter = form * Form.of(first_factors(start, m, steps) ** e, products)
            try:
                require_regular(domain.over(None, None), Form(first_factors(start, m, steps) ** e))
            except Rejected:
                continue
            form = shorter
    return form


def infinite_part(domain: Domain, form: Form) -> tuple[tuple[QProduct, int], ...]:
    """The products that are left once the finite symbols are taken out."""
    return tuple(((x, m), e) for (x, m, count), e in _symbols(domain, form).items() if count is None)


def factors(printer: Printer, domain: Domain, form: Form) -> Factors:
    symbols, binomials = _symbols(domain, form), []
    while found := _binomial(symbols):
        top, first, second = found
        e = min(symbols[top], -symbols[first] // (1 + (first == second)), -symbols[second])
        symbols = merge(merge(symbols, {top: -e, first: e}), {second: e})
        n, k = (printer.poly(each.length) for each in (top, first))
        binomials.append(layout.raised(layout.qbinomial(n, k, _base(printer, top.step)), e))
    rows: dict[tuple[int, Poly | None, int], list[str]] = {}
    for (start, m, count), e in symbols.items():
        rows.setdefault((m, count, e), []).append(printer.slashed(start))
    result = Factors([], [], binomials)
    for (m, count, e), starts in sorted(rows.items(), key=lambda row: (row[0][1] is None, str(row[0]))):
        length = r"\infty" if count is None else printer.poly(count)
        for group in _groups(sorted(starts, key=lambda tex: (len(tex), tex))):
            tex = layout.pochhammer(f"{group}; {_base(printer, m)}", length)
            result[e < 0].append(layout.raised(tex, abs(e)))
    return result


def _base(printer: Printer, step: int) -> str:
    return printer.slashed(base_power(printer.symbols, step))


def _groups(starts: list[str]) -> list[str]:
    """(a, b; q) is (a; q) (b; q), as far as that fits into a fraction."""
    groups: list[str] = []
    for tex in starts:
        if groups and layout.width(joined := f"{groups[-1]}, {tex}") < layout.WIDEST_BOX - 70:
            groups[-1] = joined
        else:
            groups.append(tex)
    return groups


def _symbols(domain: Domain, form: Form) -> dict[Symbol, int]:
    """E(x; p) is (x; p)_n E(x p^n; p). What is left of the products is infinite."""
    left, found = dict[QProduct, int](), dict[Symbol, int]()
    for (x, m), e in form.table(QPRODUCTS).items():
        z = level((x, m))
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
