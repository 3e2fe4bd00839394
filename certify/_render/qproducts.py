"""q-products in LaTeX, with the symbols of one length and base in one bracket."""

from __future__ import annotations

from typing import NamedTuple

from certify._checker import Rejected
from certify._checker.algebra import (
    Poly,
    as_integer,
    base_power,
)
from certify._checker.door import QPRODUCTS, Domain, Form, QProduct, first_factors, require_regular
from certify._qsymbols import qsymbols, with_binomials
from certify._render import layout
from certify._render.algebra import Printer

_LARGEST_SHIFT = 6


class Factors(NamedTuple):
    above: list[str]
    below: list[str]
    binomials: list[str]


def with_products_shortened(domain: Domain, form: Form) -> Form:
    """Without quotients of products that differ by a few factors, such as (a; q)/(a q; q)."""
    for (start, m, count), e in qsymbols(domain, form).items():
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
    return tuple(((x, m), e) for (x, m, count), e in qsymbols(domain, form).items() if count is None)


def factors(printer: Printer, domain: Domain, form: Form) -> Factors:
    found, symbols = with_binomials(qsymbols(domain, form))
    binomials = [
        layout.raised(layout.qbinomial(printer.poly(n), printer.poly(k), _base(printer, m)), e)
        for (n, k, m), e in found.items()
    ]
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
