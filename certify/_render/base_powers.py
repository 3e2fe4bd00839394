"""A rational function of the base q and its twins, with its factors as they are written: 1 - a q^(n - k)."""

from __future__ import annotations

from certify._checker.algebra import Poly, Rational, Symbols, base_power, split_base, variables
from certify._render.factoring import factored

_COUNTS = (6, 5, 4, 3, 2)

Binomial = tuple[Rational, Rational, int]
"""Two terms, and the exponent of their sum."""


def exponent_units(symbols: Symbols) -> dict[int, Poly]:
    """For the base and each twin, the exponent of q that it stands for."""
    units = {twin: symbols.gen(variable) for variable, twin in symbols.twins.items()}
    return units | {symbols.base: symbols.ring.one} if units else {}


def in_base(rational: Rational) -> tuple[Rational, Poly, list[Binomial]]:
    """Its other factors, the exponent of q, and the factors of two terms that hold q."""
    symbols, binomials = rational.symbols, list[Binomial]()
    if symbols.base not in rational.variables():
        return rational, symbols.ring.zero, []
    for poly, e in (rational := _multiplied_out(rational)).factors.items():
        if len(poly) == 2 and symbols.base in variables(poly):
            first, second = sorted(
                (Rational.of(symbols, poly.new({m: c})) for m, c in poly.items()), key=_size
            )
            gap = split_base(second / first)[1]
            if gap and gap.LC < 0:
                first, second = second, first
            unit = base_power(symbols, split_base(first)[1])
            unit = unit if first.constant > 0 else -unit
            binomials.append((first / unit, second / unit, e))
            rational *= (unit / Rational.of(symbols, poly)) ** e
    units = {symbols.gen(i): unit for i, unit in exponent_units(symbols).items()}
    exponent = sum((units[p] * e for p, e in rational.factors.items() if p in units), symbols.ring.zero)
    binomials.sort(key=lambda each: (len(each[1].variables()), _size(each[1]), str(each[1].factors)))
    return rational / base_power(symbols, exponent), exponent, binomials


def _multiplied_out(rational: Rational) -> Rational:
    """With 1 - x^2 for (1 - x)(1 + x), and likewise for higher powers."""
    symbols = rational.symbols
    for poly in [p for p in rational.factors if len(p) == 2 and symbols.base in variables(p)]:
        first, second = (poly.new({m: c}) for m, c in poly.items())
        for count in _COUNTS if len(rational.factors) > 1 else ():
            whole = Rational.of(symbols, first**count - (-second) ** count)
            parts = factored(whole)
            exponents = [rational.factors.get(p, 0) for p in parts.factors]
            if min(exponents) * max(exponents) > 0:
                rational *= (whole / parts) ** min(exponents, key=abs)
    return rational


def _size(monomial: Rational) -> int:
    return sum(map(abs, monomial.factors.values()))
