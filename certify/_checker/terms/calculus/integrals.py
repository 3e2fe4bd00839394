"""Integrals as sealed factors.

The integral of a smooth form is the finite part of an antiderivative at the upper end, less that at the
lower. This is the improper integral if that converges, and it is linear. So an integral in a claim is tested
for convergence once, and is then a sum of such factors, none of which needs to converge.

The pattern of one is an integral whose arguments hold x, which stands for its variable.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.calculus.ends import require_convergent, waves
from certify._checker.terms.calculus.integrands import Integrand
from certify._checker.terms.calculus.intervals import Interval
from certify._checker.terms.calculus.smooth import function_of, holds_x, parts_of, require_smooth, separated
from certify._checker.terms.forms import Form, Term, require_regular
from certify._checker.terms.kinds.sealed import SEALED, Sealed
from certify._checker.terms.scope import Scope, Terms
from certify._checker.terms.translate import Translator
from certify._language.syntax import (
    Call,
    Expr,
    Infinity,
    Integral,
    Mul,
    Name,
    Pow,
    children,
    free_names,
    number,
)


def interval_of(lo: Expr, hi: Expr, scope: Scope) -> Interval:
    if Infinity(1) == lo or Infinity(-1) == hi:
        raise Unsupported("an integral from inf or to -inf is outside the supported class")
    return Interval(
        "-inf" if isinstance(lo, Infinity) else Translator().polynomial(lo, scope),
        "inf" if isinstance(hi, Infinity) else Translator().polynomial(hi, scope),
    )


def smooth_forms(body: Expr, variable: str, interval: Interval, scope: Scope) -> list[Form]:
    """The value of an expression inside the interval. `scope` lies outside it."""
    if scope.generalization:
        raise Unsupported("an integral need not be continuous in a generalized variable")
    inner = replace(scope, domain=interval.inside(scope.domain))
    if any(map(holds_x, scope.values.values())):
        raise Unsupported("an integral within an integrand is outside the supported class")
    terms = Integrand(interval).value(body, inner.bind(variable, scope.symbols.gen(scope.symbols.point)))
    return [term.form for term in terms]


def integral(node: Integral, scope: Scope) -> Terms:
    """Success proves that it converges."""
    domain, interval = scope.domain, interval_of(node.lo, node.hi, scope)
    if not interval.rises(domain) and Interval(interval.hi, interval.lo).rises(domain):
        return [-term for term in integral(replace(node, lo=node.hi, hi=node.lo), scope)]
    forms = smooth_forms(node.body, node.variable, interval, scope)
    for end, side in interval.ends() if interval.rises(domain) else ():
        require_convergent(domain, forms, end, side)
    return integrals(domain, interval, forms)


def integrals(domain: Domain, interval: Interval, forms: Iterable[Form]) -> Terms:
    """Of their sum, as regular terms."""
    inside, terms = interval.inside(domain), []
    for form in forms:
        require_regular(inside, form)
        outer, inner = separated(inside, interval, form)
        terms.append(Term(outer * Form.of(inner.rational**0, [(SEALED, _key(interval, inner), 1)])))
        require_regular(domain, terms[-1].form)
    return Scope({}, domain).add(terms)


def _key(interval: Interval, form: Form) -> Sealed:
    symbols, arguments = form.rational.symbols, list[Rational]()

    def name(value: object) -> Expr:
        arguments.append(value if isinstance(value, Rational) else Rational.of(symbols, value))
        return Name(f"p{len(arguments)}")

    def text(*values: Rational) -> list[tuple[str, list[str]]]:
        return [(str(v.constant), sorted(map(str, v.factors.items()))) for v in values]

    lo, hi = (Infinity(-side) if isinstance(end, str) else name(end) for end, side in interval.ends())
    _, powers, phase, sealed = parts_of(form)
    factors = [name(form.rational)]
    factors += [Pow(name(base), name(powers[base])) for base in sorted(powers, key=text)]
    factors += [Call("exp", (name(phase),))] if phase else []
    for key in sorted(sealed, key=lambda key: (function_of(key), text(*key.arguments))):
        call = Call(function_of(key), tuple(map(name, key.arguments)))
        factors.append(Pow(call, number(sealed[key])) if sealed[key] > 1 else call)
    body = Mul(tuple(factors)) if factors[1:] else factors[0]
    return Sealed(Translator.pattern(Integral(body, "i1", lo, hi)), tuple(arguments))


def composed(domain: Domain, interval: Interval, form: Form, source: Interval, w: Rational) -> list[Form]:
    """A smooth form at w(x), where w takes the inside of `source` into that of its interval."""
    outer, inner = separated(interval.inside(domain), interval, form)
    key = _key(interval, inner)
    values = {name: value.compose(domain.symbols.point, w) for name, value in key.values.items()}
    terms = Integrand(source).value(children(key.pattern.expr)[0], Scope(values, source.inside(domain)))
    return [outer * term.form for term in terms]


def is_integral(key: Sealed) -> bool:
    return isinstance(key.pattern.expr, Integral)


@lru_cache(maxsize=5_000)
def opened(domain: Domain, key: Sealed) -> tuple[Interval, tuple[Form, ...]]:
    """The range and the integrand of a sealed integral. Success shows that it is defined."""
    node = key.pattern.expr
    if not isinstance(node, Integral) or node.variable in free_names(node.body):
        raise Unsupported("the pattern of an integral must hold its variable in the arguments alone")
    interval = interval_of(node.lo, node.hi, Scope(key.values, domain))
    inside = interval.inside(domain)
    forms = tuple(term.form for term in Integrand(interval).value(node.body, Scope(key.values, inside)))
    require_integrable(domain, interval, forms)
    return interval, forms


def require_integrable(domain: Domain, interval: Interval, forms: Iterable[Form]) -> None:
    """Each is smooth, and has a finite part at both ends, as its antiderivatives then have."""
    inside = interval.inside(domain)
    for form in forms:
        require_regular(inside, form)
        require_smooth(inside, interval, form)
        for end, side in interval.ends():
            waves(domain, form, end, side)
