"""The recurrence of lowest order that telescoping gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import lcm, prod

from certify._checker import Unsupported
from certify._checker.algebra import Rational, denominator, slope
from certify._checker.door import Form, Statement, shift_ratio, similar_terms
from certify._engine.algebra import Factored, total
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.groups import groups_of
from certify._language import InputError, expand
from certify._language.syntax import (
    Add,
    Definition,
    Expr,
    Name,
    Use,
    free_names,
    number,
    substitute,
    walk,
)

from .analytic.identities import is_analytic
from .analytic.identities import recurrence as analytic_recurrence
from .basic import is_basic
from .cases import Case, with_sums
from .files import file_text
from .formulas import Formulas
from .nested.identities import nested_recurrence
from .nested.suggestions import is_nested
from .relations import Block, relations, signed
from .right_sides import Identity, complete
from .setting import NoAnswer, Setting, within_limits
from .writing import Writer, combination

MAX_ORDER = 12


@dataclass(frozen=True)
class Found:
    text: str
    identities: tuple[Identity, ...]


@within_limits()
def find_recurrence(setting: Setting, expr: Expr, name: str, orders: range = range(MAX_ORDER + 1)) -> Found:
    """Its coefficients are those of the shifts 0, 1, ... of the variable `name`. Raises NoAnswer."""
    if name not in free_names(expand(expr, setting.scope)):
        others = ", ".join(sorted(free_names(expand(expr, setting.scope))))
        hint = f"its variables are {others}" if others else "it has no variable"
        raise InputError(f"the expression does not depend on a variable `{name}`", hint=hint)
    setting, expr = as_function(setting, expr, name)
    # An equation that ties the variable to others would not hold after a shift.
    untied = [
        each.written
        for each in setting.scope.assumed
        if each.written.comparison != "=" or name not in each.variables
    ]
    free = replace(setting, assumptions=tuple(untied))
    if is_basic(free, [expr]):
        from .basic.identities import recurrence

        shifts = [_shifted(expr, name, j) for j in range(max(orders, default=0) + 1)]
        identity = recurrence(setting, shifts, orders)
    elif is_analytic(free, expr):
        shifts = [_shifted(expr, name, j) for j in range(max(orders, default=0) + 1)]
        identity = analytic_recurrence(setting, shifts, orders)
    elif is_nested(free, expr):
        identity = nested_recurrence(setting, free, expr, name, orders, partial(_shifted, expr, name))
    else:
        statement = free.statement(expr)
        writer = Writer(statement.symbols, n := statement.symbols.positions[name])
        weights = signed(writer, operator(statement, n, orders), -1)
        terms = tuple(_shifted(expr, name, j) for j in range(len(weights)))
        lhs, written = Formulas(writer, statement.domain, setting).combination(weights[::-1], terms[::-1])
        identity = replace(complete(setting, lhs, name), coefficients=tuple(written[::-1]), terms=terms)
    return Found(file_text("recurrence", [identity.cases]), (identity,))


def shifted_sum(writer: Writer, weights: Sequence[Rational], expr: Expr, name: str) -> Expr:
    """The left side of a recurrence, with the highest shift first."""
    return combination(
        writer, weights[::-1], [_shifted(expr, name, j) for j in reversed(range(len(weights)))]
    )


def _shifted(expr: Expr, name: str, amount: int) -> Expr:
    return substitute(expr, {name: Add((Name(name), number(amount)))}) if amount else expr


def as_function(setting: Setting, expr: Expr, name: str) -> tuple[Setting, Expr]:
    """A use of a let in which the variable is a whole argument, and occurs nowhere else."""
    scope = setting.scope
    if any(isinstance(node, Use) and name in scope.lets[node.name].variables for node in walk(expr)):
        expr = expand(expr, scope)
    if isinstance(expr, Use) and all(a == Name(name) or name not in free_names(a) for a in expr.arguments):
        return setting, expr
    function = Definition(setting.fresh(["S", "T", "F"], [expr]), (name,), expr)
    return replace(setting, definitions=(*setting.definitions, function)), Use(function.name, (Name(name),))


def operator(statement: Statement, n: int, orders: range) -> list[Factored]:
    """The coefficients of the first of these orders with which every sum telescopes."""
    cases = with_sums(statement)
    try:
        step, parts = _parts(statement, cases, n)
    except Unsupported as problem:
        raise NoAnswer(problem.reason) from None
    zero = to_factored(Rational.of(statement.symbols, 0))
    columns = [_multiples(part, n, step) for part in parts]
    known: list[list[Factored]] = [[] for _ in parts]
    for order in (order for order in orders if order % step == 0):
        for multipliers, upcoming in zip(known, columns, strict=True):
            multipliers += [next(upcoming) for _ in range(order // step + 1 - len(multipliers))]
        blocks = [Block(part.ratio, tuple(each)) for part, each in zip(parts, known, strict=True)]
        basis = relations(cases[0].goal.domain, blocks or [Block(None, (zero,) * (order // step + 1))])
        if basis and not basis[-1][-1].is_zero:
            vector = basis[-1]
            if vector[0].is_zero:  # A higher order than the lowest was asked for.
                vector = [(a - b).tidied() for a, b in zip(vector, basis[0], strict=True)]
            return [zero if j % step else vector[j // step] for j in range(order + 1)]
    span = f"up to {orders[-1]}" if len(orders) > 1 else str(orders[0])
    raise NoAnswer(f"telescoping gives none of order {span}")


@dataclass(frozen=True)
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
