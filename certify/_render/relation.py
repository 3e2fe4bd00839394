"""A telescoping step, recast as a relation among named sums with a certificate relative to one summand.

The recast step is tested again, so what is printed is verified as printed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from certify._checker import Rejected
from certify._checker.algebra import Rational, total
from certify._checker.door import (
    Domain,
    Form,
    Goal,
    Telescope,
    Term,
    is_zero_sum,
    require_functions_of_index,
    require_regular,
    shift_ratio,
)
from certify._records import record
from certify._render.base_powers import in_base
from certify._render.context import Context, Sum
from certify._render.factoring import factored, summed
from certify._render.forms import absorbed, combined, content, is_regular, quotient, tidied
from certify._render.sums import find

_Scaled = list[tuple[Rational, Sum]]


@record
class Member:
    """coefficient * sum, whose summand is ratio * F."""

    sum: Sum
    coefficient: Rational
    ratio: Rational


@record
class Relation:
    """The members add up to `boundary`. Times `multiplier`, they are the sums that the step removes."""

    goal: Goal
    rule: Telescope
    members: tuple[Member, ...]
    base: int
    """The member whose summand is F."""
    multiplier: Form
    step_ratio: Rational
    """F(k + 1)/F(k)"""
    certificate: Rational
    """G/F"""
    residual: Rational
    """Left minus right in the rational identity. It is 0 unless the assumed equations are needed."""
    boundary: tuple[Term, ...]


def relation_of(rule: Telescope, goal: Goal, context: Context) -> Relation:
    """The context must name the sums. Common factors are taken out as far as the checker allows."""
    domain = goal.domain
    found = (find(domain, goal.terms[summand.position], context.sums) for summand in rule.summands(goal))
    parts = sorted(filter(None, found), key=lambda part: (part[1].family, -part[1].shift))
    for members, multiplier in _recastings(domain, parts):
        with suppress(Rejected):
            return _verified(rule, goal, members, multiplier)
    whole = [(factor.rational, _times(context, goal, factor.bare(), each)) for factor, each in parts]
    return _verified(rule, goal, whole, parts[0][0] ** 0)


def _recastings(domain: Domain, parts: Sequence[tuple[Form, Sum]]) -> Iterator[tuple[_Scaled, Form]]:
    """Rational coefficients with a common multiplier, the simplest first."""
    units = {factor.key(): factor.bare() for factor, _ in parts}
    for is_reduced, unit in product((True, False), units.values()):
        ratios = ((quotient(domain, factor, unit), each) for factor, each in parts)
        if len(scaled := [(ratio, each) for ratio, each in ratios if ratio]) < len(parts):
            return
        for members in [merged, scaled] if len(merged := _merged(scaled)) < len(scaled) else [scaled]:
            common = _signed_content([c for c, _ in members])
            divisor = common if is_reduced else Rational.of(domain.symbols, common.constant)
            if not is_regular(domain, multiplier := unit.times(divisor)):
                multiplier = absorbed(domain, multiplier)
            yield [(c / divisor, each) for c, each in members], multiplier


def _merged(parts: _Scaled) -> _Scaled:
    """With one coefficient for each sum."""
    merged: _Scaled = []
    for _, each in parts:
        if all(each is not other for _, other in merged):
            own = [c for c, other in parts if other is each]
            merged.append((factored(total(own[0].symbols, own)) if own[1:] else own[0], each))
    return merged if all(c for c, _ in merged) else parts


def _signed_content(rationals: Sequence[Rational]) -> Rational:
    """Dividing by it leaves coprime polynomials, the first of them positive."""
    common = content(rationals)
    return common if in_base(factored(rationals[0] / common))[0].constant > 0 else -common


def _times(context: Context, goal: Goal, factor: Form, each: Sum) -> Sum:
    """The sum with a factor that cannot be a coefficient, since it is not rational."""
    label, summand = (context.terms.form(goal.domain, factor, name) for name in (each.label, each.summand))
    if label.startswith("-"):
        label, summand = rf"(-1)\,{label[1:]}", rf"(-1)\,{summand[1:]}"
    return replace(each, term=Term(each.term.form * factor, each.term.limits), label=label, summand=summand)


def _verified(
    rule: Telescope, goal: Goal, parts: Sequence[tuple[Rational, Sum]], multiplier: Form
) -> Relation:
    domain, symbols, k = goal.domain, goal.symbols, goal.symbols.index
    require_regular(domain, multiplier)
    terms = tuple(Term(each.term.form.times(c), each.term.limits) for c, each in parts)
    own = Goal(domain, terms).require_regular()
    antidifference = absorbed(domain, tidied(domain, rule.term.times(rule.certificate) * multiplier**-1))
    rule = replace(rule, term=antidifference.bare(), certificate=antidifference.rational)
    boundary = rule.summed(own, rule.summands(own)).terms

    def over(form: Form, position: int) -> Rational:
        if (ratio := quotient(domain, form, parts[position][1].term.form)) is None:
            raise Rejected("the summands are not rational multiples of each other")
        return ratio

    base = min(
        range(len(parts)),
        key=lambda i: (abs(parts[i][1].shift), sum(map(abs, over(antidifference, i).factors.values()))),
    )
    members = tuple(Member(each, c, over(each.term.form, base)) for c, each in parts)
    certificate = over(antidifference, base)
    step_ratio = term_ratio(goal, parts[base][1].term.form, k, 1) if certificate else certificate**0
    moved = certificate.substitute(k, symbols.gen(k) + 1) * step_ratio
    identity = [*(member.coefficient * member.ratio for member in members), certificate, -moved]
    rest = summed(symbols, identity)
    require_functions_of_index(domain, identity, on_equations=bool(rest))
    if rest and not is_zero_sum(domain, [rest], rule.using):
        raise Rejected("the summands do not add up to G(k + 1) - G(k)")
    residual = factored(rest)
    closed = tuple(combined(domain, boundary))
    return Relation(own, rule, members, base, multiplier, step_ratio, certificate, residual, closed)


def term_ratio(goal: Goal, form: Form, variable: int, step: int) -> Rational:
    moved = form.rational.substitute(variable, goal.symbols.gen(variable) + step)
    return factored(shift_ratio(goal.domain, form, variable, step) * moved / form.rational)
