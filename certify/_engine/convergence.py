"""The conditions under which a claim's series converge, as they would follow `assume`."""

from __future__ import annotations

from contextlib import suppress

from sympy import integer_nthroot

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, constant_term, polynomial_text, primitive
from certify._checker.door import Domain, Form, Scope, Translator, assuming, endless_sum, growth, is_unit
from certify._engine.derive import statement_of
from certify._engine.strategy.series.summands import far_out
from certify._engine.strategy.writing import rational_text
from certify._language.syntax import Claim, Hyper, Infinity, Sum, free_names, walk


def conditions_of_convergence(claim: Claim) -> list[str]:
    """Those that the ratios of terms give, unless the assumptions and the others imply them."""
    needed = _conditions(claim)
    for condition in needed[:] if needed[1:] else ():
        others = [each for each in needed if each != condition]
        needed = needed if _conditions(assuming(claim, others)) else others
    return needed


def _conditions(claim: Claim) -> list[str]:
    statement, found = statement_of(claim, is_sealed=True), list[str | None]()
    scope, k = Scope(statement.values, statement.domain), statement.symbols.index
    for node in (node for side in (claim.lhs, claim.rhs) for node in walk(side)):
        series = endless_sum(node) if isinstance(node, Hyper) else node
        if not isinstance(series, Sum) or not free_names(node) <= scope.values.keys():
            continue
        for side in (limit.sign for limit in (series.lo, series.hi) if isinstance(limit, Infinity)):
            with suppress(Rejected):
                if Translator().is_endless(node, scope) and (opened := far_out(scope, series, side)):
                    found += [_condition(opened[0].releasing(k), form) for form in opened[1]]
    return list(dict.fromkeys(filter(None, found)))


def _condition(domain: Domain, form: Form) -> str | None:
    size = growth(domain, form, domain.symbols.index)
    if size.is_summable() or size.factorials:
        return None
    if is_unit(size.rate):
        return _positive(domain, -size.degree - int(size.is_level))
    return _small(size.rate.factorized()) if size.rate.variables() - domain.symbols.prime_roots else None


def _positive(domain: Domain, poly: Poly) -> str | None:
    """That the real part is."""
    if poly.is_ground:
        return None
    scale, line = primitive(poly - constant_term(poly))
    text, bound = polynomial_text(domain.symbols, line), -constant_term(poly) / scale
    return f"{text if domain.is_real(line) else f're({text})'} {'>' if scale > 0 else '<'} {bound}"


def _small(rate: Rational) -> str:
    """A power of one polynomial is bounded by a number, if the radius is rational."""
    size, symbols = abs(rate.constant), rate.symbols
    if len(rate.factors) == 1:
        ((poly, e),) = rate.factors.items()
        (top, first), (bottom, second) = (
            integer_nthroot(int(n), abs(e)) for n in (size.numerator, size.denominator)
        )
        if first and second:
            radius = symbols.ring(bottom) / top if e > 0 else symbols.ring(top) / bottom
            inside, bound = (polynomial_text(symbols, each) for each in (poly, radius))
            return f"abs({inside}) {'<' if e > 0 else '>'} {bound}"
    return f"abs({rational_text(Rational(symbols, size, rate.factors))}) < 1"
