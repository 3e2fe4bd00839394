"""A sum of a regular form over an infinite range, as q-series."""

from __future__ import annotations

from certify._checker.algebra.polynomials import Poly, slope, variables
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.substitution import UNCHANGED
from certify._checker.domains.base_powers import has_free_base
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, Term, shift_ratio
from certify._checker.terms.goal import value_at
from certify._checker.terms.kinds.qseries import QSERIES, QSeries, require_terms
from certify._checker.terms.scope import Scope, Terms
from certify._language.syntax import Expr, Infinity, QHyper, Sum


def is_q_series(expr: Expr, scope: Scope) -> bool:
    """By its syntax: it may not end, and there is a base."""
    limits = (expr.lo, expr.hi) if isinstance(expr, Sum) else ()
    may_go_on = isinstance(expr, QHyper) or any(isinstance(limit, Infinity) for limit in limits)
    return may_go_on and has_free_base(scope.domain)


def goes_on(domain: Domain, forms: list[Form], lo: Poly | None, hi: Poly | None) -> bool:
    """Whether there is a base, and toward some infinite limit no factor runs into its zeros."""
    k = domain.symbols.index
    zeros = [z for form in forms for z, e in form.ladders() if e < 0 and domain.is_integer(z)]
    sides = [side for side, limit in ((-1, lo), (1, hi)) if limit is None]
    return has_free_base(domain) and any(all(slope(z, k) * side >= 0 for z in zeros) for side in sides)


def endless_sum_of(domain: Domain, form: Form, lo: Poly | None, hi: Poly | None) -> Terms:
    """The form is r T, regular on the range. Where R is, T(k + 1) = R(k) T(k). One limit or both are None."""
    symbols, zero = domain.symbols, domain.symbols.ring.zero
    k, t = symbols.index, symbols.gen(symbols.parameter)
    if lo is None and hi is None:
        return endless_sum_of(domain, form, zero, None) + endless_sum_of(domain, form, None, zero - 1)
    start, step = (hi, -1) if lo is None else (lo, 1)
    if symbols.parameter in form.variables() | variables(start):  # The series would capture it.
        raise Unsupported("a q-series within a product is outside the supported class")
    own = Rational.product(symbols, [(p, e) for p, e in form.rational.factors.items() if k in variables(p)])
    parts = own, shift_ratio(domain, form, k, step)
    series = QSeries(*(part.substitute(k, start + step * t) for part in parts))
    require_terms(domain, series.ratio)
    if not (first := value_at(domain, form.times(own**-1), start)):
        return []
    QSERIES.require_regular(domain, series, 1, UNCHANGED)
    return [Term(first[0].form * Form.of(own**0, [(QSERIES, series, 1)]))]
