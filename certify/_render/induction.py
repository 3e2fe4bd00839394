"""The recurrence of a proof by induction, and why it determines both sides."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from certify._checker import Inference
from certify._checker.algebra import Rational, as_integer, constant_term, substitute, total_degree, variables
from certify._checker.door import GAMMAS, POWERS, QPRODUCTS, Cancel, Goal, Induct, Telescope, Term
from certify._render import layout, sums
from certify._render.algebra import boundaries, generic_variables
from certify._render.cases import Branch
from certify._render.closing import cancellation
from certify._render.context import Context, Series
from certify._render.factoring import factored
from certify._render.hypotheses import unrestricted
from certify._render.passages import Data, reference
from certify._render.relation import Relation, relation_of, term_ratio
from certify._render.telescoping import establish


def _has_ratio(term: Term, variable: int) -> bool:
    """Whether a step of 1 in the variable multiplies the term by a rational function."""
    n, form = term.form.rational.symbols.gen(variable), term.form
    steps = (as_integer(substitute(z, variable, n + 1) - z) for z in form.arguments())
    others = [
        kind.variables(key, e) for kind, key, e in form.factors() if kind not in (GAMMAS, POWERS, QPRODUCTS)
    ]
    return None not in steps and variable not in frozenset().union(
        *others, *map(Rational.variables, form.powers)
    )


class Induction:
    def __init__(self, node: Inference, rule: Induct, goal: Goal, context: Context) -> None:
        self.node, self.rule, self.context = node, rule, context
        self.moved = sorted({other for each in rule.neighbours for other, _ in each.offsets})
        self.goal = Goal(goal.domain.without_facts_on({rule.variable, *self.moved}), goal.terms)
        self.step = node.premises[-1]
        self.n = context.printer.names[rule.variable]
        self.shifts = [j * rule.direction for j in range(len(rule.recurrence))]

    def initial_values(self) -> list[Branch]:
        start, context = self.rule.start, replace(self.context, sums=())
        return [
            Branch(premise, context, self.goal.domain, (*start[:i], -form - 1))
            for i, (form, premise) in enumerate(zip(start, self.node.premises, strict=False))
        ]

    def by_both_sides(self) -> Data | None:
        """If the left side is a sum and the right side is closed: that both satisfy the recurrence."""
        context, goal, rule = self.context, self.goal, self.step.rule
        if context.full or self.rule.neighbours or not context.sides or not isinstance(rule, Telescope):
            return None
        (left, right), last, step = context.sides, self.step.premises[0].rule, self.step.task
        if not (isinstance(last, Cancel) and isinstance(step, Goal)) or any(term.limits for term in right):
            return None
        if len(left) != 1 or [term for term in goal.terms if term.limits] != list(left):
            return None
        context, definitions = self._named(replace(context, series=(Series(left[0]),)))
        relation = relation_of(rule, step, context)
        scale = relation.multiplier
        if (
            scale.variables()
            or any(scale.tables)
            or len(relation.members) != sum(map(bool, self.rule.recurrence))
        ):
            return None
        text, recurrence, after = establish(relation, context, self._range())
        leading = max(relation.members, key=lambda member: member.sum.shift * self.rule.direction)
        return {
            **self._outline(leading.coefficient, definitions, context),
            "difference_formula": None,
            "relation": text,
            "recurrence": recurrence,
            "right": self._right_side(relation, last, step, after, recurrence),
        }

    def _right_side(
        self, relation: Relation, last: Cancel, step: Goal, context: Context, recurrence: str
    ) -> Data:
        right, variable, letter = (context.sides or ((), ()))[1], self.rule.variable, context.letter("closed")
        if not (right or relation.boundary):
            return {"kind": "zero"}
        if len(right) == 1 and not (relation.boundary or last.using) and _has_ratio(right[0], variable):
            if variable not in right[0].form.variables():
                return {"kind": "constant"}
            name, shifted = (
                f"{letter}({context.printer.shifted(variable, j)})" for j in (0, self.rule.direction)
            )
            ratio = context.printer.rational(term_ratio(step, right[0].form, variable, self.rule.direction))
            is_short = layout.width(ratio) < 90
            quotient = f"{shifted}/{name}" if is_short else layout.stacked(shifted, name)
            return {
                "kind": "term",
                "name": name,
                "ratio": layout.related(quotient, ratio),
                "is_short": is_short,
            }
        own = [Term(-term.form * relation.multiplier**-1) for term in step.terms if not term.limits]
        terms = (*own, *(Term(-term.form) for term in relation.boundary))
        proof = cancellation(last, Goal(step.domain, terms), context).having(recurrence=recurrence)
        return {"kind": "other", "letter": context.letter("sum"), "proof": proof}

    def by_difference(self) -> tuple[Data, Context]:
        """The recurrence for the difference of the sides, and the context in which to prove it."""
        context, definitions = self._named(self.context)
        letter, printer, variable = context.letter("difference"), context.printer, self.rule.variable
        value = sums.written(self.goal.domain, self.goal.terms, context)
        pairs = reversed(list(zip(self.rule.recurrence, self.shifts, strict=True)))

        def at(shift: int, offsets: Mapping[int, int]) -> str:
            others = (printer.shifted(other, offsets.get(other, 0)) for other in self.moved)
            return f"{letter}({', '.join([printer.shifted(variable, shift), *others])})"

        terms = [printer.times(c, at(j, {})) for c, j in pairs if c]
        for each in self.rule.neighbours:
            offsets = {v: sum(offset for other, offset in each.offsets if other == v) for v in self.moved}
            terms.append(
                context.terms.form(
                    self.step.task.domain, each.times, at(each.steps * self.rule.direction, offsets)
                )
            )
        left = layout.total(terms)
        label, taken = context.new_label(), context.taken | {letter}
        return {
            **self._outline(self.rule.recurrence[-1], definitions, context),
            "difference_formula": layout.related(at(0, {}), value),
            "scope": self._range(),
            "equation": {"formula": layout.related(left, "0"), "label": label},
            "recurrence": reference(label),
        }, replace(
            context,
            equation=reference(label),
            sides=None,
            shown="",
            is_rewritten=False,
            reduced=True,
            series=(),
            taken=taken,
            is_start=False,
        )

    def _named(self, context: Context) -> tuple[Context, list[str]]:
        """The user's names for the sums will not do, since they need not be functions of n."""
        unnamed = replace(context, sums=(), series=tuple(Series(each.term) for each in context.series))
        context, definitions = sums.named(self.goal, unnamed, self.rule.variable)
        return sums.shifted(context, self.rule.variable, self.shifts[1:]), definitions

    def _range(self) -> list[str]:
        domain, variable = self.step.task.domain, self.rule.variable
        others = [f for f in boundaries(self.goal.domain) if variables(f).isdisjoint([variable, *self.moved])]
        return self.context.printer.conditions(unrestricted(domain).where(*others), boundaries(domain))

    def _outline(self, leading: Rational, definitions: list[str], context: Context) -> Data:
        return {
            "subject": context.subject,
            "variable": self.n,
            "moved": context.printer.variables(self.moved),
            "drops_assumptions": self.goal.domain != self.node.task.domain,
            "is_downward": self.rule.direction < 0,
            "has_one_initial_value": len(self.shifts) == 2 and len(self.rule.start) == 1,
            "sums": sums.defined(definitions, context),
            "leading": self._leading(factored(leading)),
        }

    def _leading(self, coefficient: Rational) -> Data | None:
        """Where the leading coefficient vanishes, unless it is constant."""
        if not coefficient.factors:
            return None
        printer, used = self.context.printer, coefficient.variables()
        tex = printer.rational(coefficient)
        roots = sorted(-constant_term(p) for p in coefficient.factors if total_degree(p) == 1 and p.LC == 1)
        is_univariate = used == {self.rule.variable}
        return {
            "formula": tex if layout.width(tex) < 200 else "",
            "is_univariate": is_univariate,
            "zeros": [f"{self.n} = {root}" for root in roots if is_univariate],
            "generic": printer.variables(generic_variables(self.step.task.domain, used)),
        }
