"""The variables and assumptions that open a theorem or a lemma."""

from __future__ import annotations

import re
from collections.abc import Sequence

from certify._checker.algebra import variables
from certify._checker.door import Domain
from certify._language.syntax import Name, Relation, Variable, free_names, walk
from certify._language.syntax import Use as LetUse
from certify._render import layout
from certify._render.algebra import Printer, boundaries, generic_variables
from certify._render.expressions import Expressions
from certify._render.passages import Passage, part


def of_claim(
    expressions: Expressions, declared: Sequence[Variable], assumptions: Sequence[Relation]
) -> Passage:
    """A bound by a constant, such as n >= 0, joins the declaration of its variable."""
    shown = {variable.name: expressions.notation.name(variable.name) for variable in declared}
    bounded, others = set[str](), list[str]()
    previous: Relation | None = None
    for relation in assumptions:
        subject, tex = relation.lhs, expressions.relation(relation)
        if previous and previous.rhs == subject and others and _runs_on(previous, relation):
            others[-1] += tex.removeprefix(expressions(subject))
        elif isinstance(subject, Name) and subject.name not in bounded and _is_constant_bound(relation):
            shown[subject.name] = tex
            bounded.add(subject.name)
            previous = None
            continue
        else:
            others.append(tex)
        previous = relation
    kinds = {
        kind: [shown[v.name] for v in declared if v.domain == kind] for kind in ("integer", "real", "complex")
    }
    return part("hypotheses", **kinds, generic=[], real_generic=[], assumptions=others)


def _runs_on(first: Relation, second: Relation) -> bool:
    return first.comparison[0] == second.comparison[0] != "!"


def _is_constant_bound(relation: Relation) -> bool:
    uses_let = any(isinstance(node, LetUse) for node in walk(relation.rhs))
    return relation.comparison != "=" and not free_names(relation.rhs) and not uses_let


def of_domain(printer: Printer, domain: Domain, used: frozenset[int]) -> Passage:
    """All that the domain says about these variables, and about those that it ties to them."""
    region = boundaries(domain)
    polys = [*region, *domain.equations, *domain.nonzero, *(poly for poly, _ in domain.inequalities)]
    ties = [*map(variables, (*polys, *domain.right)), *(value.variables() for value in domain.small)]
    for _ in ties:
        used = used.union(*(tie for tie in ties if tie & used))
    used = frozenset(i for i in used if i < domain.symbols.index or i == domain.symbols.point in domain.reals)
    positive = {poly for poly, strict in domain.inequalities if strict}
    facts = printer.conditions(unrestricted(domain), [form for form in region if variables(form) & used])
    for sign, group in (
        (">", positive),
        (r"\ge", {poly for poly, strict in domain.inequalities if not strict}),
        (r"\ne", {poly for poly in domain.nonzero if not {poly, -poly} & positive}),
        ("=", set(domain.equations)),
    ):
        facts += sorted(printer.comparison(poly, sign) for poly in group if variables(poly) & used)
    facts += size_facts(printer, domain, used)
    generic = generic_variables(domain, used)
    kinds = {
        "integer": used & domain.integers,
        "real": used & domain.reals - generic,
        "complex": used & domain.bound - domain.reals,
        "generic": generic - domain.reals,
        "real_generic": generic & domain.reals,
    }

    def declared(variable: int) -> str:
        name = re.escape(printer.names[variable])
        bound = next((f for f in facts if re.fullmatch(rf"{name} \S+ -?[0-9]+", f) and "=" not in f), None)
        return facts.pop(facts.index(bound)) if bound else printer.names[variable]

    names = {kind: [*map(declared, sorted(members))] for kind, members in kinds.items()}
    return part("hypotheses", **names, assumptions=facts)


def size_facts(printer: Printer, domain: Domain, used: frozenset[int]) -> list[str]:
    """The bounds on absolute values and real parts that hold any of these variables."""
    small = [printer.rational(value) for value in domain.small if value.variables() & used]
    right = [printer.poly(poly) for poly in domain.right if variables(poly) & used]
    return [
        *(layout.related(layout.bracket(tex, r"\lvert ", r"\rvert "), "1", by="<") for tex in sorted(small)),
        *(layout.related(layout.call(r"\Re", [tex]), "0", by=">") for tex in sorted(right)),
    ]


def unrestricted(domain: Domain) -> Domain:
    return Domain(domain.symbols, domain.integers, domain.reals)
