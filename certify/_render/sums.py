"""Names for the sums of a goal: S(n) and S(n + 1) for two that differ by a shift, or the user's own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from certify._checker import Inference, Rejected
from certify._checker.algebra import Poly, Rational, constant_term, floor, slope, variables
from certify._checker.door import (
    SEALED,
    Antiderivative,
    Cancel,
    Contiguous,
    Domain,
    Form,
    Goal,
    Rule,
    Scope,
    Sealed,
    Term,
)
from certify._language.syntax import Div
from certify._render import layout
from certify._render.context import Context, Prove, Series, Sides, Sum
from certify._render.factoring import factored
from certify._render.forms import is_improper, is_regular
from certify._render.passages import Data, Passage, part, reference

_Known = TypeVar("_Known", Series, Sum)
_SHIFTS = sorted(range(-12, 13), key=abs)[1:]


def find(domain: Domain, term: Term, known: Iterable[_Known]) -> tuple[Form, _Known] | None:
    """The known sum of which the term is a multiple, and the factor."""
    k, matches = domain.symbols.index, []
    for each in known:
        if (
            each.term.limits == term.limits
            and k not in (term.form.bare() * each.term.form.bare() ** -1).variables()
        ):
            factor = term.form * each.term.form**-1
            factor = factor.with_rational(factored(factor.rational))
            if k not in factor.variables() and is_regular(domain, factor):
                matches.append((factor, each))
    return min(matches, key=lambda match: sum(map(len, match[0].tables)), default=None)


def is_apparent(goal: Goal, context: Context) -> bool:
    """Whether the reader knows each sum of the goal, from the statement or by its name."""
    return all(_is_among(goal.domain, t, context.sums, context.series) for t in goal.terms if t.limits)


def _is_among(domain: Domain, term: Term, sums: Iterable[Sum], series: Iterable[Series]) -> bool:
    return find(domain, term, sums) is not None or find(domain, term, series) is not None


def named(goal: Goal, context: Context, variable: int | None = None) -> tuple[Context, list[str]]:
    """The context with a name for each sum of the goal, and the formulas that define the new names."""
    domain, new = goal.domain, list[Series]()
    for term in goal.terms:
        if term.limits and not _is_among(domain, term, context.sums, new):
            match = find(domain, term, context.series)
            new.append(match[1] if match else Series(_without_constant_factors(domain, term)))
    if not new:
        return context, []
    variable = _argument(new) if variable is None else variable

    def summand(each: Series) -> str:
        return context.terms.alone(each.term.domain(domain), each.term.form)

    origin_argument = "" if variable is None else context.printer.shifted(variable, 0)
    families, plain = [], f"({origin_argument})"
    for members in _families(new, variable):
        origin = min(
            members, key=lambda j: (not members[j].label.endswith(plain), _offsets(members[j].term), -j)
        )
        families.append({j - origin: member for j, member in members.items()})
    if len(families) > 1:
        families.sort(key=lambda members: (members[0].label, summand(members[0])))

    printer, sums, formulas = context.printer, [], []
    for number, members in enumerate(families, context.families + 1):
        mark = f"_{{{number}}}" * (len(families) > 1 or number > 1)
        for j in sorted(members, key=abs):
            each, first = members[j], members[0]
            argument = "" if variable is None else printer.shifted(variable, j)
            label = each.label or context.letter("sum") + mark + (argument and f"({argument})")
            sums.append(own := Sum(each.term, label, context.letter("summand") + mark, argument, number, j))
            formula = layout.related(label, context.terms.summed(each.term, own.at(printer.index)))
            if not j:
                formulas.append(layout.beside(formula, layout.related(own.at(printer.index), summand(each))))
            elif each.label != first.label.replace(plain, f"({argument})"):
                formulas.append(formula)
    count = context.families + len(families)
    return replace(context, sums=(*context.sums, *sums), families=count, variable=variable), formulas


def defined(formulas: Sequence[str], context: Context) -> Passage | None:
    return part("sums", definitions=formulas, is_trimmed=context.is_trimmed) if formulas else None


def shifted(context: Context, variable: int, shifts: Iterable[int]) -> Context:
    """With S(n + j) for each S(n), and the user's symbols at n + j."""
    n, sums, hints = context.printer.symbols.gen(variable), list(context.sums), context.hints
    for j in shifts:
        hints |= context.hints.substitute(variable, n + j)
        for each in context.sums:
            argument = context.printer.shifted(variable, each.shift + j)
            label = f"{each.label.removesuffix(f'({each.argument})')}({argument})"
            term = each.term.substitute(variable, n + j)
            sums.append(Sum(term, label, each.summand, argument, each.family, each.shift + j))
    return replace(context, sums=tuple(sums), hints=hints)


def written(domain: Domain, terms: Sequence[Term], context: Context) -> str:
    """The sum of the terms, with the names that there are."""
    matches = [find(domain, term, context.sums) if term.limits else None for term in terms]
    if not any(matches):
        return context.terms.total(domain, terms)
    return layout.total(
        context.terms.form(domain, match[0], match[1].label) if match else context.terms.term(domain, term)
        for term, match in zip(terms, matches, strict=True)
    )


def restate(goal: Goal, context: Context, sides: Sides | None = None) -> tuple[Data, Context]:
    """The goal as an equation, which from now on is the one to be proved."""
    if context.is_rewritten and any(is_improper(term.form) for term in goal.terms):
        goal = Goal(goal.domain, tuple(Scope({}, goal.domain).add(goal.terms)))
    sums = [term for term in goal.terms if term.limits]
    kinds = [atom.pattern for term in goal.terms for atom in term.form.table(SEALED) if _is_a_sequence(atom)]
    left = sums or [term for term in goal.terms if is_improper(term.form)]
    left = left or [t for t in goal.terms if any(atom.pattern in kinds[:1] for atom in t.form.table(SEALED))]
    if not sides:
        sides = (left, [-term for term in goal.terms if term not in left]) if left else (goal.terms, [])
    label = context.new_label()
    formula = layout.related(*(written(goal.domain, side, context) for side in sides))
    series = (
        *context.series,
        *(Series(term) for term in sums if not find(goal.domain, term, context.series)),
    )
    return {"formula": formula, "label": label}, replace(
        context,
        equation=reference(label),
        sides=sides,
        reduced=not sides[1],
        series=series,
        is_start=False,
        shown=formula,
        is_scaled=False,
        is_rewritten=False,
        is_changed=False,
    )


def restate_if_new(goal: Goal, context: Context, sides: Sides | None) -> tuple[Data | None, Context]:
    """No equation, if it would be the one that the reader has last seen."""
    equation, restated = restate(goal, context, sides)
    seen = context.shown if context.equation else context.glossary.claimed
    is_same = layout.looks(seen) == layout.looks(restated.shown)
    if not is_same or context.is_scaled or (context.is_changed and not context.equation):
        return equation, restated
    return None, replace(restated, equation=context.equation, is_start=context.is_start)


def announce(goal: Goal, context: Context) -> tuple[Passage, Context]:
    """The goal in a sentence of its own."""
    equation, restated = restate(goal, context)
    return part("goal", subject=context.subject, is_regularized=False, equation=equation, sums=""), restated


def is_a_spelling(rule: Rule) -> bool:
    """Whether it only says that two series have the same terms, up to a factor."""
    parts = rule.parts if isinstance(rule, Contiguous) and not rule.certificate else ()
    return len(parts) == 2 and all(each.stride == 1 and each.start <= 2 for each in parts)


def go_on(
    node: Inference, context: Context, prove: Prove, is_scaled: bool = True, in_silence: type = Cancel
) -> Iterator[Passage]:
    """The proof of what is left once a relation has been taken from the goal.

    That is shown first, unless the next rule is of the kind `in_silence`.
    """
    is_scaled |= isinstance(node.rule, Antiderivative)  # It opens with what is left.
    context = replace(context, sides=None, is_start=False, is_rewritten=True, is_scaled=is_scaled, shown="")
    if isinstance(node.task, Goal) and not (
        isinstance(node.rule, (Cancel, Antiderivative, in_silence)) or is_a_spelling(node.rule)
    ):
        passage, context = announce(node.task, context)
        yield passage
    yield from prove(node, context)


def _is_a_sequence(atom: Sealed) -> bool:
    return bool(SEALED.variables(atom, 1)) and not isinstance(atom.pattern.expr, Div)


def _without_constant_factors(domain: Domain, term: Term) -> Term:
    rational, k = factored(term.form.rational), domain.symbols.index
    inner = Rational.product(
        domain.symbols, [(p, e) for p, e in rational.factors.items() if k in variables(p)]
    )
    return (
        Term(term.form.with_rational(inner), term.limits)
        if is_regular(domain, Form(rational / inner))
        else term
    )


def _offsets(term: Term) -> int:
    """S(n) is taken to be the member of a family whose arguments have the smallest constants."""
    arguments = [*(z - 1 for z in term.form.gammas), *(term.limits or ())]
    return sum(abs(floor(2 * constant_term(z))) for z in arguments)


def _argument(series: Sequence[Series]) -> int | None:
    """The variable whose shifts relate the most sums; best, those that the user defined as one function."""
    used = frozenset().union(*(each.term.form.variables() for each in series))
    scores = {}
    for variable in sorted(used):
        if variable < series[0].term.form.rational.symbols.index:
            families = _families(series, variable)
            functions = sum(len({each.function for each in members.values()}) for members in families)
            scores[variable] = functions, len(families)
    return min((v for v in scores if scores[v][1] < len(series)), key=scores.__getitem__, default=None)


def _families(series: Sequence[Series], variable: int | None) -> list[dict[int, Series]]:
    """Each maps j to the member that is the first one with the variable increased by j."""
    families: list[dict[int, Series]] = []
    for each in series:
        for members in families if variable is not None else ():
            if j := _shift(members[0].term, each.term, variable or 0):
                members[j] = each
                break
        else:
            families.append({0: each})
    return families


def _shift(first: Term, second: Term, variable: int) -> int | None:
    def forms(term: Term) -> list[Poly]:
        return [*term.form.arguments(), *(term.limits or ())]

    def slopes(term: Term) -> set[Poly]:
        return {z - constant_term(z) for z in forms(term)}

    def normal(term: Term) -> Term:
        return Term(term.form.with_rational(factored(term.form.rational)), term.limits)

    n = first.form.rational.symbols.gen(variable)
    moving = next((z for z in forms(first) if slope(z, variable)), None)
    for j in _SHIFTS if slopes(first) == slopes(second) else ():
        if moving is not None and moving + j * slope(moving, variable) not in forms(second):
            continue
        try:
            moved = first.substitute(variable, n + j)
        except Rejected:
            continue
        if moved.form.gammas == second.form.gammas and normal(moved) == normal(second):
            return j
    return None
