"""The linear relations among several expressions that telescoping finds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from certify._checker.algebra import Rational, variables
from certify._checker.door import Form, Goal, classes, similar_terms
from certify._engine.algebra import Factored, total
from certify._engine.strategy.bridge import to_factored
from certify._engine.strategy.groups import Group, groups_of
from certify._language import expand
from certify._language.syntax import Add, Call, Expr, Mul, Name, Variable, walk

from .analytic.identities import is_analytic
from .analytic.identities import relations as analytic_relations
from .basic import is_basic
from .cases import Case, with_sums
from .closed_terms import write_term
from .files import file_text
from .formulas import Formulas
from .layout import times
from .nested.identities import nested_relations
from .nested.suggestions import is_nested
from .recurrence import Found
from .relations import Block, relations, signed
from .right_sides import Identity, complete
from .setting import NoAnswer, Setting, within_limits
from .writing import Writer

_SEQUENCES = ("harmonic", "fibonacci", "lucas", "sin", "cos", "sinh", "cosh")
"""Beside these, sums may be related by their closed forms."""


class Marked:
    """Expressions in one statement, each times a variable of its own, by which its terms are told apart."""

    def __init__(self, setting: Setting, exprs: Sequence[Expr]) -> None:
        names = [f"#{j}" for j in range(len(exprs))]  # No user can write these.
        markers = tuple(Variable(name, "complex") for name in names)
        terms = tuple(Mul((Name(name), expr)) for name, expr in zip(names, exprs, strict=True))
        self.statement = replace(setting, variables=setting.variables + markers).statement(Add(terms))
        self.markers = [self.statement.symbols.positions[name] for name in names]
        self.cases = with_sums(self.statement)

    def shares(self, case: Case, ratios: Sequence[Rational]) -> tuple[Factored, ...]:
        """What each expression contributes to the sum of the ratios, in the statement's own variables."""
        ring, shares = case.goal.symbols.ring, []
        for marker in self.markers:
            own = [case.restored(Form(ratio)).rational for ratio in ratios]
            for other in self.markers:
                own = [ratio.substitute(other, ring(int(other == marker))) for ratio in own]
            shares.append(total([to_factored(ratio).tidied() for ratio in own]))
        return tuple(shares)

    def block(self, case: Case, group: Group) -> Block:
        term = replace(group, term=case.restored(group.term))
        return Block(term.ratio(case.goal.symbols.index), self.shares(case, group.ratios))


@within_limits()
def find_relations(setting: Setting, exprs: Sequence[Expr]) -> Found:
    """A basis: one for each expression that depends on earlier ones. Raises NoAnswer."""
    if is_basic(setting, exprs):
        from .basic.identities import relations as find
    else:
        find = analytic_relations if any(is_analytic(setting, expr) for expr in exprs) else _finite
    if not (identities := find(setting, exprs)):
        raise NoAnswer("telescoping gives none")
    return Found(file_text("relation", [identity.cases for identity in identities]), tuple(identities))


def _finite(setting: Setting, exprs: Sequence[Expr]) -> list[Identity]:
    is_beyond = any(is_nested(setting, expr) for expr in exprs)
    identities = [] if is_beyond else [*_relations(setting, exprs)]
    calls = (n for expr in exprs for n in walk(expand(expr, setting.scope)) if isinstance(n, Call))
    if is_beyond or (not identities and any(call.function in _SEQUENCES for call in calls)):
        return nested_relations(setting, exprs)
    return identities


def _relations(setting: Setting, exprs: Sequence[Expr]) -> Iterator[Identity]:
    marked, scales = Marked(setting, exprs), list[Expr | None](None for _ in exprs)
    writer = Writer(marked.statement.symbols)
    scaled = list(exprs)
    for j, form in _prefactors(marked).items():
        scales[j] = scale = write_term(writer, marked.statement.domain, form)
        scaled[j] = Mul((scale, exprs[j]))
    if any(scales):
        marked = Marked(setting, scaled)
        writer = Writer(marked.statement.symbols)
    blocks = [block for case in marked.cases for block in _blocks(marked, case)]
    nothing = Block(None, marked.shares(marked.cases[0], [Rational.of(writer.symbols, 0)]))
    formulas = Formulas(writer, marked.statement.domain, setting)
    for vector in relations(marked.cases[0].goal.domain, blocks or [nothing]):
        weights = signed(writer, vector, next(j for j, entry in enumerate(vector) if not entry.is_zero))
        lhs, plain = formulas.combination(weights, scaled)
        coefficients = tuple(
            times(c, scale) if scale and weight else c
            for c, weight, scale in zip(plain, weights, scales, strict=True)
        )
        yield replace(complete(setting, lhs), coefficients=coefficients, terms=tuple(exprs))


def _blocks(marked: Marked, case: Case) -> list[Block]:
    """The closed terms of an expression with a sum may go to the right side. Those of the others may not."""
    blocks = [marked.block(case, group) for group in groups_of(case.goal)]
    has_sum = [any(not block.multipliers[j].is_zero for block in blocks) for j in range(len(marked.markers))]
    closed = Goal(case.goal.domain, tuple(term for term in case.goal.terms if not term.limits))
    for ratios in similar_terms(closed):
        shares = marked.shares(case, list(ratios.values()))
        blocks.append(Block(None, tuple(s * int(not skip) for s, skip in zip(shares, has_sum, strict=True))))
    return blocks


def _prefactors(marked: Marked) -> dict[int, Form]:
    """Gammas and powers, free of the index, by which an expression's sums come to join an earlier one's."""
    case = marked.cases[0]
    groups, k = groups_of(case.goal), case.goal.symbols.index
    owners = [
        [j for j, share in enumerate(marked.shares(case, g.ratios)) if not share.is_zero] for g in groups
    ]
    scales: dict[int, Form] = {}
    for (first, targets), (second, movers) in combinations(zip(groups, owners, strict=True), 2):
        if {*targets} & {*movers} or scales.keys() & {*targets, *movers} or not _same_range(first, second):
            continue
        if len(classes(case.goal.domain, [_moving(first.term, k), _moving(second.term, k)])) == 1:
            scale = (
                first.term
                * _moving(first.term, k) ** -1
                * (second.term * _moving(second.term, k) ** -1) ** -1
            )
            scales |= dict.fromkeys(movers, case.restored(scale))
    return scales


def _same_range(first: Group, second: Group) -> bool:
    return all((a - b).is_ground for a, b in zip(first.range, second.range, strict=True))


def _moving(term: Form, k: int) -> Form:
    """The Gammas and powers that depend on the index."""
    gammas = {z: multiplicity for z, multiplicity in term.gammas.items() if k in variables(z)}
    powers = {base: e.new({m: c for m, c in e.items() if m[k]}) for base, e in term.powers.items()}
    return Form(term.rational, gammas, {base: e for base, e in powers.items() if e})
