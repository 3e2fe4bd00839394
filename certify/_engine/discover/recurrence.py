"""The recurrence of lowest order that telescoping gives."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from math import lcm, prod

from certify._checker.algebra import Rational, denominator, slope
from certify._checker.door import Form, Statement, shift_ratio, similar_terms
from certify._engine.algebra import Factored, total
from certify._engine.offers import keeping_offers
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.groups import groups_of
from certify._language import expand
from certify._language.syntax import Definition, Expr, Name, Use, free_names, walk
from certify._records import record

from .cases import Case, with_sums
from .identities import Found, Identity, LeftSide, Weights, first_of, with_both_ends
from .kinds import converging, is_basic_or_analytic, is_nested
from .nested.identities import nested_recurrence
from .relations import Block, relations
from .rescaling import in_any_scale
from .right_sides import with_boundary_terms
from .setting import Setting, shifted, within_limits
from .values import evaluated
from .weights import weights_of

MAX_ORDER = 12


@within_limits()
@keeping_offers()
def find_recurrence(setting: Setting, expr: Expr, name: str, orders: range = range(MAX_ORDER + 1)) -> Found:
    """Its coefficients are those of the shifts 0, 1, ... of the variable `name`. Raises NoAnswer."""
    setting.require_in(expr, name)
    setting, expr = as_function(setting, expr, name)
    found = in_any_scale(setting, [expr], lambda scaled, exprs: [_identity(scaled, exprs[0], name, orders)])
    return Found.of("recurrence", found)


def _identity(setting: Setting, expr: Expr, name: str, orders: range) -> Identity:
    # An equation that ties the variable to others would not hold after a shift.
    untied = [
        each.written
        for each in setting.scope.assumed
        if each.written.comparison != "=" or name not in each.variables
    ]
    free = replace(setting, assumptions=tuple(untied))
    if is_basic_or_analytic(free, [expr]):

        def of_order(order: int) -> Weights:
            nonlocal setting
            shifts = [shifted(expr, name, j) for j in range(order + 1)]
            setting = converging(setting, shifts if order == orders[0] else shifts[-1:])
            return weights_of(setting, shifts)

        left = LeftSide.of_shifts(first_of(orders, of_order), expr, name)
        return left.completed(setting, evaluated)
    if is_nested(free, expr):
        return nested_recurrence(setting, free, expr, name, orders)
    left = LeftSide.of_shifts(operator(free.statement(expr), name, orders), expr, name)
    return left.completed(setting, partial(with_boundary_terms, main=name))


def as_function(setting: Setting, expr: Expr, name: str) -> tuple[Setting, Expr]:
    """A use of a let in which the variable is a whole argument, and occurs nowhere else."""
    scope = setting.scope
    if any(isinstance(node, Use) and name in scope.lets[node.name].variables for node in walk(expr)):
        expr = expand(expr, scope)
    if isinstance(expr, Use) and all(a == Name(name) or name not in free_names(a) for a in expr.arguments):
        return setting, expr
    function = Definition(setting.fresh(["S", "T", "F"], [expr]), (name,), expr)
    return replace(setting, definitions=(*setting.definitions, function)), Use(function.name, (Name(name),))


def operator(statement: Statement, name: str, orders: range) -> Weights:
    """The coefficients of the first of these orders with which every sum telescopes."""
    cases, n = with_sums(statement), statement.symbols.positions[name]
    with within_limits():
        step, parts = _parts(statement, cases, n)

    def of_order(order: int) -> Weights:
        count, zero = order // step + 1, Rational.of(statement.symbols, 0)
        blocks = [Block(part.ratio, tuple(islice(_multiples(part, n, step), count))) for part in parts]
        basis = [] if order % step else relations(cases[0].goal.domain, blocks, count)
        found = next((each for each in basis if each[-1]), None)
        return [zero if j % step else found[j // step] for j in range(order + 1)] if found else []

    return with_both_ends(orders, of_order)


@record
class _Part:
    """multiplier * T, where T has `ratio` in the index if it is summed, and `shift` in the variable."""

    ratio: Factored | None
    shift: Factored
    multiplier: Factored


def _multiples(part: _Part, n: int, step: int) -> Iterator[Factored]:
    """The part at n, n + step, ..., divided by T at n."""
    moved, offset = part.shift**0, 0
    while True:
        yield part.multiplier.shift(n, offset) * moved
        moved, offset = moved * part.shift.shift(n, offset), offset + step


def _parts(statement: Statement, cases: list[Case], n: int) -> tuple[int, list[_Part]]:
    """The least step in which all terms are hypergeometric, and the different parts of all cases."""
    symbols, domain = statement.symbols, statement.domain
    pieces = [[(case.restored(form), is_sum) for form, is_sum in _similar_totals(case)] for case in cases]
    arguments = [z for each in pieces for form, _ in each for z in form.arguments()]
    step = lcm(*(denominator(symbols.ring(slope(z, n))) for z in arguments))

    def distinct(forms: list[tuple[Form, bool]], step: int) -> list[_Part]:
        parts: list[_Part] = []
        for form, is_sum in forms:
            ratio = to_factored(shift_ratio(domain, form, symbols.index)) if is_sum else None
            part = _Part(ratio, to_factored(shift_ratio(domain, form, n, step)), to_factored(form.rational))
            parts += [] if any(_alike(part, other, n, step, symbols.index) for other in parts) else [part]
        return parts

    everything = [piece for each in pieces for piece in each]
    modulus = lcm(*(prod(q for v, q, _ in case.route.residues if v == n) for case in cases))
    if modulus > 1 and len(distinct(everything, step)) > min(len(distinct(each, step)) for each in pieces):
        step = lcm(step, modulus)  # The summand itself depends on the residue.
    return step, distinct(everything, step)


def _alike(first: _Part, second: _Part, n: int, step: int, k: int) -> bool:
    """Whether their quotient is free of the variable and the index."""
    q = first.multiplier / second.multiplier
    if first.ratio is None or second.ratio is None:
        same_in_index = first.ratio is second.ratio
    else:
        same_in_index = first.ratio * q.shift(k, 1) == second.ratio * q
    return same_in_index and first.shift * q.shift(n, step) == second.shift * q


def _similar_totals(case: Case) -> list[tuple[Form, bool]]:
    """The summand of each group of sums. Closed terms count only if there is no sum."""
    goal = case.goal
    if groups := groups_of(goal):
        totals = [(group.term, group.multiplier) for group in groups]
    else:
        totals = [
            (goal.terms[min(ratios)].form, total([*map(to_factored, ratios.values())]))
            for ratios in similar_terms(goal)
        ]
    return [
        (form.with_rational(to_rational(goal.symbols, multiplier)), bool(groups))
        for form, multiplier in totals
        if not multiplier.is_zero
    ]
