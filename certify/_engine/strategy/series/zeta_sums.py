"""Series in the values of zeta, as instances of the library's Taylor series, or their even or odd parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from certify._checker import Unsupported
from certify._checker.algebra import Poly, Rational, as_integer, slope
from certify._checker.door import (
    HURWITZ,
    SEALED,
    Domain,
    Goal,
    Grouping,
    Scope,
    Sealed,
    Subtract,
    shift_ratio,
    square_root,
)
from certify._engine.strategy.nested.atoms import form_of
from certify._engine.strategy.series.parts import Part, by_parts
from certify._engine.strategy.steps import Search, Step

_NO_MATCH = "no Taylor series of the library has such a term"


def by_zeta_sums(search: Search, goal: Goal, series: Sequence[Sealed]) -> Step | None:
    """None unless one of the series is of that kind."""
    return by_parts(search, goal, series, partial(_parts, search, goal.domain))


def _parts(search: Search, domain: Domain, own: Grouping) -> list[Part]:
    k, zero = domain.symbols.index, domain.symbols.ring.zero
    scope, index = Scope({}, domain.over(zero, None)), domain.symbols.gen(k)
    forms = [term.form for term in own.group(scope.domain, index)]
    zetas = [(form, atom) for form in forms for atom in form.table(SEALED) if _has_a_moving_order(atom, k)]
    if not zetas:
        raise Unsupported(_NO_MATCH)
    form, atom = zetas[0]
    cofactor, s = form * form_of(domain, atom) ** -1, atom.arguments[0].numerator()
    centre = atom.arguments[1] - scope.rational(int(cofactor in forms))  # zeta(s) comes as 1 + zeta(s, 2).
    if (stride := as_integer(s.diff(index))) is None or stride not in (1, 2):
        raise Unsupported(_NO_MATCH)
    ratio = shift_ratio(scope.domain, cofactor, k) / cofactor.rational
    name, skipped, ratio = _kind(scope, ratio * cofactor.rational.substitute(k, index + 1), s, stride)
    if skipped is None or skipped < 0 or k in ratio.variables():
        raise Unsupported(_NO_MATCH)
    lemma = search.citable.named("zeta", name)
    if lemma is None:
        raise Unsupported(_NO_MATCH)
    parts = []
    for z in [ratio] if stride == 1 else [root := square_root(scope, ratio), -root]:
        values = {"a": centre, "z": z, "s": scope.rational(s - stride * index - skipped)}
        chosen = tuple((each.name, values[each.name].factorized()) for each in lemma.variables)
        part = Part(Subtract(lemma, chosen, form**0), skipped, stride)
        theirs = (term.form for term in part.grouping(domain).group(scope.domain, index))
        times = form * next((each for each in theirs if atom in each.table(SEALED)), form) ** -1
        times = times.with_rational(times.rational.factorized() / scope.rational(stride))
        parts.append(part._replace(rule=replace(part.rule, times=times.substitute(k, zero))))
    return parts


def _has_a_moving_order(atom: Sealed, k: int) -> bool:
    return atom.pattern.expr == HURWITZ and k in atom.arguments[0].variables()


def _kind(scope: Scope, ratio: Rational, s: Poly, stride: int) -> tuple[str, int | None, Rational]:
    """From the ratio of the factors of zeta(s): the lemma, how many of its terms to skip, and z^stride."""
    symbols, k = scope.symbols, scope.symbols.index
    index, ratio = symbols.gen(k), ratio.factorized()
    beyond_two = as_integer(s - stride * index - 2)
    if k not in ratio.variables():
        return "digamma_taylor", beyond_two, ratio
    if k not in (steady := ratio * scope.rational(s + stride) / scope.rational(s)).factorized().variables():
        return "log_gamma_taylor", beyond_two, steady.factorized()
    ratio /= Rational.product(symbols, [(s + r, 1) for r in range(stride)])
    ends = [p / slope(p, k) - index for p in ratio.factorized().divisors() if slope(p, k)]
    skipped = min((as_integer(end * stride - 1) or 0 for end in ends), default=0)
    ratio *= Rational.product(symbols, [(stride * index + skipped + r + 1, 1) for r in range(stride)])
    return "zeta_taylor", skipped, ratio.factorized()
