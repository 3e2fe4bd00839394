"""The statement and proof of a relation among sums."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from certify._checker.algebra import Poly
from certify._checker.door import Form, Goal, value_at
from certify._records import record
from certify._render import layout, sums
from certify._render.closing import equations_used
from certify._render.context import Context, Series
from certify._render.forms import is_hypergeometric, is_regular
from certify._render.hypotheses import of_domain
from certify._render.passages import Data, Passage, Shareable, part, reference
from certify._render.relation import Member, Relation
from certify._render.terms import Terms

_WIDEST_WITH_COEFFICIENTS = 1.6 * layout.LINE
_WIDEST_WITH_RATIOS = 1.7 * layout.LINE


def establish(
    relation: Relation, context: Context, scope: Sequence[str] = ()
) -> tuple[Shareable | Passage, str, Context]:
    """The relation with its proof, for the points that `scope` describes, and a reference to it."""
    label = context.new_label()
    own = _Writer.of(relation, context, label)
    in_place = own.statement().having(scope=scope, proof=own.proof())
    after = replace(context, coefficients=context.coefficients + len(own.names))
    used = frozenset().union(*(term.variables() for term in relation.goal.terms))
    is_plain = all(is_hypergeometric(term.form) for term in relation.goal.terms)
    if not is_plain or used & relation.goal.symbols.exponentials.keys():  # It needs this proof's notation.
        return in_place, reference(label), after
    apart, definitions = _on_its_own(relation, context, label)
    hypotheses = of_domain(context.printer, relation.goal.domain, used)
    lemma = apart.statement().having(hypotheses=hypotheses, definitions=definitions)
    return Shareable(repr(lemma.having(label="")), in_place, lemma, apart.proof()), reference(label), after


def of_the_subject(relation: Relation, context: Context) -> Passage | None:
    """The proof alone, if the relation is the equation that the reader has been shown as the goal."""
    writer = _Writer.of(relation, context, "")
    if writer.names or context.is_scaled or writer.statement().data["equation"] != context.shown:
        return None
    return writer.proof().having(relation=context.equation)


def _on_its_own(relation: Relation, context: Context, label: str) -> tuple[_Writer, list[str]]:
    """With names that do not depend on the theorem."""
    domain, terms = relation.goal.domain, tuple(member.sum.term for member in relation.members)
    fresh = replace(context, series=tuple(map(Series, terms)), sums=(), families=0, coefficients=0)
    fresh, definitions = sums.named(Goal(domain, terms), fresh, context.variable)
    by_term = [next((each for each in fresh.sums if each.term == term), None) for term in terms]
    if not all(by_term):  # Two of the sums are multiples of each other; name each in full.
        by_term, definitions = [member.sum for member in relation.members], []
        for each, k in ((member.sum, context.printer.index) for member in relation.members):
            definitions.append(layout.related(each.label, context.terms.summed(each.term, each.at(k))))
            summand = context.terms.alone(each.term.domain(domain), each.term.form)
            definitions.append(layout.related(each.at(k), summand))
    members = [replace(m, sum=each or m.sum) for m, each in zip(relation.members, by_term, strict=True)]
    base = members[relation.base]
    members.sort(key=lambda member: (member.sum.family, -member.sum.shift))
    renamed = replace(relation, members=tuple(members), base=members.index(base))
    return _Writer.of(renamed, fresh, label), definitions


@record
class _Writer:
    relation: Relation
    context: Context
    label: str
    names: tuple[str, ...] = ()
    """Of the coefficients, if they are too long to be written each time."""

    @staticmethod
    def of(relation: Relation, context: Context, label: str) -> _Writer:
        writer = _Writer(relation, context, label)
        left = writer._combination([member.sum.label for member in relation.members])
        if layout.width(left) <= _WIDEST_WITH_COEFFICIENTS and not layout.ABBREVIATED.search(left):
            return writer
        numbers = range(context.coefficients + 1, context.coefficients + len(relation.members) + 1)
        return replace(writer, names=tuple(f"{context.letter('coefficient')}_{{{i}}}" for i in numbers))

    @property
    def _base(self) -> Member:
        return self.relation.members[self.relation.base]

    @property
    def _plain(self) -> Terms:
        """Writes Gammas as they are."""
        return Terms(self.context.printer, self.context.glossary)

    def _at(self, role: str, offset: int = 0) -> str:
        printer = self.context.printer
        return self._call(role, printer.shifted(printer.symbols.index, offset))

    def _call(self, role: str, index: str) -> str:
        """R(n, k) goes with F(n, k); but with F(n + 1, k) it is just R(k)."""
        letter, base = self.context.letter(role), self._base.sum
        return f"{letter}({index})" if base.shift else base.call(letter, index)

    def _scaled(self, position: int, factor: str) -> str:
        unsigned = [tex for tex in [factor.removeprefix("-")] if tex != "1"]
        if self.names:
            tex = layout.product([self.names[position], *unsigned])
        else:
            tex = self.context.printer.times(self.relation.members[position].coefficient, *unsigned)
        return layout.negated(tex) if factor.startswith("-") else tex

    def _combination(self, factors: list[str]) -> str:
        return layout.total(self._scaled(i, factor) for i, factor in enumerate(factors))

    def statement(self) -> Passage:
        relation, printer = self.relation, self.context.printer
        left = self._combination([member.sum.label for member in relation.members])
        right = self.context.terms.total(relation.goal.domain, relation.boundary)
        pairs = zip(self.names, relation.members, strict=False)
        return part(
            "relation",
            equation=layout.related(left, right),
            label=self.label,
            coefficients=[layout.related(name, printer.rational(m.coefficient)) for name, m in pairs],
        ).having(scope=[], proof="", lemma="", hypotheses="", definitions=[])

    def proof(self) -> Passage:
        relation, printer, (lo, hi) = self.relation, self.context.printer, self.relation.rule.range
        is_trivial = not (relation.certificate or relation.residual) and all(
            member.ratio == member.ratio**0 for member in relation.members
        )
        ends, singles = self._ends(lo, hi), self._single_terms(lo, hi)
        left = [each for each in (*ends, *singles) if each["value"]]
        return part(
            "relation_proof",
            relation=reference(self.label),
            sum_count=len(relation.members),
            has_right_side=bool(relation.boundary),
            regular_forms=self._regular_forms() if self.context.full else [],
            identity=None if is_trivial else self._identity(),
            limits=printer.range(lo, hi),
            antidifference=self.context.letter("antidifference"),
            ends=ends,
            singles=singles,
            boundary=layout.total(each["contribution"] for each in left),
            boundary_values=[layout.related(each["name"], each["value"]) for each in left],
            full=self.context.full,
        )

    def _regular_forms(self) -> list[str]:
        printer, domain = self.context.printer, self.relation.goal.domain
        return [
            layout.related(each.at(printer.index), self._plain.alone(domain, each.term.form))
            for each in (member.sum for member in self.relation.members)
        ]

    def _identity(self) -> Data:
        """The identity of rational functions, and what it says of the summands."""
        relation, printer, rule = self.relation, self.context.printer, self.relation.rule
        ratios, formula = self._ratios()
        certificate, step = [], "0"
        if relation.certificate:
            regular = self._plain.alone(relation.goal.domain, rule.term.times(rule.certificate))
            product = f"{self.context.letter('certificate')} {self._base.sum.summand}"
            certificate = [
                layout.related(self._at("certificate"), printer.rational(relation.certificate)),
                layout.related(self._at("antidifference"), product, regular),
            ]
            step = layout.total([self._at("antidifference", 1), "-" + self._at("antidifference")])
        summands = self._combination([member.sum.at(printer.index) for member in relation.members])
        return {
            "ratios": ratios,
            "certificate": certificate,
            "formula": formula,
            "residual": printer.rational(relation.residual) if relation.residual else "",
            "equations": equations_used(printer, rule.using) if relation.residual else None,
            "summand": self._base.sum.at(printer.index),
            "multiplied": layout.related(summands, step),
            "step": step,
        }

    def _ratios(self) -> tuple[list[str], str]:
        """The term ratios, and the rational identity, in which they are written out if that is short."""
        relation, printer, k = self.relation, self.context.printer, self.context.printer.symbols.index
        base, telescopes = self._base, bool(relation.certificate)
        others = [member for member in relation.members if member is not base]
        tops = [base.sum.at(printer.shifted(k, 1))] * telescopes + [m.sum.at(printer.index) for m in others]
        ratios = [relation.step_ratio] * telescopes + [member.ratio for member in others]

        def identity(factors: list[str]) -> str:
            rest = iter(factors[telescopes:])
            left = self._combination(["1" if member is base else next(rest) for member in relation.members])
            if not telescopes:
                return layout.related(left, "0")
            moved = self._at("certificate", 1)
            moved = (
                factors[0][:-1] + moved if factors[0] in ("1", "-1") else layout.product([factors[0], moved])
            )
            return layout.related(left, layout.total([moved, "-" + self._at("certificate")]))

        formulas = [
            layout.related(layout.stacked(top, base.sum.at(printer.index)), printer.rational(ratio))
            for top, ratio in zip(tops, ratios, strict=True)
        ]
        result = identity([printer.times(ratio) for ratio in ratios])
        if self.names or layout.width(result) > _WIDEST_WITH_RATIOS:
            names = [f"{self.context.letter('ratio')}_{{{i}}}" for i in range(not telescopes, len(tops) + 1)]
            formulas = [f"{name} = {formula}" for name, formula in zip(names, formulas, strict=False)]
            result = identity(names)
        return formulas, result

    def _ends(self, lo: Poly, hi: Poly) -> list[dict[str, str]]:
        rule, ends = self.relation.rule, []
        for sign, index in (("", hi + 1), ("-", lo)) if self.relation.certificate else ():
            place = layout.whole(self.context.printer.poly(index))
            name = self._call("antidifference", place)
            value = self._value(rule.term.times(rule.certificate), index)
            at = layout.related(self.context.printer.index, place)
            ends.append({"name": name, "at": at, "contribution": sign + name, "value": value})
        return ends

    def _single_terms(self, lo: Poly, hi: Poly) -> list[dict[str, str]]:
        """Those that a sum has beyond lo..hi, and with a minus those that it lacks."""
        values = []
        for position, member in enumerate(self.relation.members):
            start, end = member.sum.term.limits or (lo, hi)
            below, above = int((lo - start).LC), int((end - hi).LC)
            own = [start + i for i in range(below)] + [hi + i + 1 for i in range(above)]
            lacking = [lo + i for i in range(-below)] + [end + i + 1 for i in range(-above)]
            for is_own, index in [*((True, i) for i in own), *((False, i) for i in lacking)]:
                place = layout.whole(self.context.printer.poly(index))
                name = member.sum.at(place)
                scaled = self._scaled(position, name)
                signed = scaled if is_own else layout.negated(scaled)
                form = member.sum.term.form
                if not is_regular(
                    self.relation.goal.domain, form, index
                ):  # Its coefficient makes up for that.
                    name, form = scaled, form.times(member.coefficient)
                values.append({"name": name, "contribution": signed, "value": self._value(form, index)})
        return values

    def _value(self, form: Form, index: Poly) -> str:
        """Empty for 0."""
        domain = self.relation.goal.domain
        terms = value_at(domain, form, index)
        hints = self.context.hints.substitute(domain.symbols.index, index) | self.context.hints
        return replace(self.context.terms, hints=hints).total(domain, terms) if terms else ""
