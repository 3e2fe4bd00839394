"""Parts of a domain that conditions cut out, with their intersections and complements.

Conditions that are linear in the integer variables and in floors of such forms are decided exactly.
Any other condition is taken to be possible unless its very opposite is there too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod

from certify._checker.algebra import Poly, constant_term, denominator, floor, slope, substitute, variables
from certify._checker.door import Domain
from certify._engine.strategy.geometry import positive, sample_points
from certify._language import expand, syntax, to_text
from certify._language.syntax import Add, Call, Comparison, Div, Expr, Mul, Name, Neg, Number, Relation
from certify._records import record

from .setting import ZERO, Setting
from .writing import Writer

MAX_MODULUS = 120

Conjunction = Sequence[Relation]

_OPPOSITE: dict[Comparison, Comparison] = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


@record
class Region:
    """Where the `forms` are >= 0, the `others` hold, and each variable of a residue (v, q, r) is r mod q."""

    forms: tuple[Poly, ...] = ()
    residues: tuple[tuple[int, int, int], ...] = ()
    others: tuple[Relation, ...] = ()

    def in_quotients(self, form: Poly) -> Poly:
        """With q v + r in the place of each such variable."""
        for v, q, r in self.residues:
            form = substitute(form, v, q * form.ring.gens[v] + r)
        return form

    def where(self, *forms: Poly) -> Region:
        return replace(self, forms=self.forms + forms)


@record
class Part:
    """A region in the user's terms: the relations, and for each (name, q, r) that name is r mod q."""

    relations: tuple[Relation, ...]
    residues: tuple[tuple[str, int, int], ...] = ()

    def __str__(self) -> str:
        residues = (f"{name} mod {q} = {r}" for name, q, r in self.residues)
        return " and ".join([*map(to_text, self.relations), *residues])


class _NotLinear(Exception):
    pass


class _DependsOnResidue(Exception):
    """The arguments are a variable and a modulus."""


class Regions:
    """Within the domain that a setting gives to the variables of some expressions."""

    def __init__(self, setting: Setting, exprs: Iterable[Expr]) -> None:
        self.setting = replace(setting, own_variables=(), conditions=())
        used = frozenset().union(*(syntax.free_names(expand(expr, setting.scope)) for expr in exprs))
        names = sorted(used & self.setting.scope.declared.keys())
        statement = self.setting.statement(Add((ZERO, *map(Name, names))))
        self.symbols, self._domain = statement.symbols, statement.domain
        self.integers = {self.symbols.names[v]: v for v in sorted(self.symbols.integers)}
        self._exceptions = [each for each in statement.claim.assumptions if each.comparison == "!="]

    def inside(self, conditions: Conjunction, regions: Sequence[Region] = (Region(),)) -> list[Region]:
        return [
            each for region in regions for each in self._meeting(region, conditions) if self._exists(each)
        ]

    def outside(
        self, options: Iterable[Conjunction], regions: Sequence[Region] = (Region(),)
    ) -> list[Region]:
        """Where none of the options holds."""
        for conditions in options:
            ways = [[*conditions[:i], _negated(each)] for i, each in enumerate(conditions)]
            regions = [
                each
                for region in regions
                for each in (
                    [part for way in ways for part in self.inside(way, [region])]
                    if self.inside(conditions, [region])
                    else [region]
                )
            ]
        return list(regions)

    def domain(self, region: Region) -> Domain:
        """In the quotients, for the variables that have a residue."""
        domain = self._domain.where(*region.forms)
        for v, q, r in region.residues:
            domain = domain.substitute(v, q * self.symbols.gen(v) + r)
        return domain

    def described(self, region: Region) -> Part:
        """By as few conditions as will do, beyond those of the setting."""
        writer, domain = Writer(self.symbols), self.domain(region)
        constrained = {v for form in region.forms for v in variables(form)}
        corner = sample_points(domain)[0]
        pinned = [
            gen - constant_term(substitute(region.in_quotients(gen), v, self.symbols.ring(corner[v])))
            for v, gen in ((v, self.symbols.gen(v)) for v in sorted(constrained))
        ]

        def is_zero(form: Poly) -> bool:
            return all(domain.implies(region.in_quotients(side)) for side in (form, -form))

        pinned = [*filter(is_zero, pinned)]
        residues = tuple(each for each in region.residues if not any(slope(f, each[0]) for f in pinned))
        needed = list(dict.fromkeys([*pinned, *region.forms]))
        sides = {form: (form, -form) if is_zero(form) else (form,) for form in needed}
        for form in reversed(needed.copy()):
            rest = Region(tuple(side for other in needed if other != form for side in sides[other]), residues)
            if all(self.domain(rest).implies(rest.in_quotients(side)) for side in sides[form]):
                needed.remove(form)
        relations = [writer.comparison(form, "=" if is_zero(form) else ">=") for form in needed]
        return Part(
            (*relations, *region.others), tuple((self.symbols.names[v], q, r) for v, q, r in residues)
        )

    def tidied(self, relation: Relation) -> Relation:
        """With its terms collected, if it is linear."""
        with suppress(_NotLinear, _DependsOnResidue):
            difference = self._linear(Add((relation.lhs, Neg(relation.rhs))), Region())
            if not difference.is_ground:
                return Writer(self.symbols).comparison(difference, relation.comparison)
        return relation

    def _exists(self, region: Region) -> bool:
        return any(True for _ in self._meeting(region, self._exceptions))

    def _meeting(self, region: Region, conditions: Conjunction) -> Iterator[Region]:
        if self.domain(region).is_empty():
            return
        if not conditions:
            yield region
            return
        first, *rest = conditions
        try:
            difference = self._linear(expand(Add((first.lhs, Neg(first.rhs))), self.setting.scope), region)
        except _NotLinear:
            if _negated(first) not in region.others:
                others = tuple(dict.fromkeys((*region.others, first)))
                yield from self._meeting(replace(region, others=others), rest)
        except _DependsOnResidue as need:
            for finer in _by_residue(region, *need.args):
                yield from self._meeting(finer, conditions)
        else:
            for forms in _options(difference, first.comparison):
                yield from self._meeting(region.where(*(f for f in forms if not _is_trivial(f))), rest)

    def _linear(self, expr: Expr, region: Region) -> Poly:
        ring = self.symbols.ring
        is_known = isinstance(expr, Neg | Add | Mul | Div | Call)
        parts = [self._linear(child, region) for child in syntax.children(expr) if is_known]
        match expr:
            case Number(value):
                return ring(value.numerator) / value.denominator
            case Name(name) if name in self.integers:
                return self.symbols.gen(self.integers[name])
            case Neg():
                return -parts[0]
            case Add():
                return sum(parts)
            case Mul() if sum(not part.is_ground for part in parts) <= 1:
                return prod(parts)
            case Div() if parts[1] and parts[1].is_ground:
                return parts[0] / constant_term(parts[1])
            case Call("floor"):
                return _floor(parts[0], region)
        raise _NotLinear


def _floor(form: Poly, region: Region) -> Poly:
    """In a fine enough residue class, the fractional part is a constant."""
    moved = region.in_quotients(form)
    for v in sorted(variables(moved)):
        if (modulus := denominator(form.ring(slope(moved, v)))) > 1:
            if modulus * prod(q for _, q, _ in region.residues) > MAX_MODULUS:
                raise _NotLinear
            raise _DependsOnResidue(v, modulus)
    return form - constant_term(moved) + floor(constant_term(moved))


def _by_residue(region: Region, variable: int, modulus: int) -> Iterator[Region]:
    q, r = next(((q, r) for v, q, r in region.residues if v == variable), (1, 0))
    others = [each for each in region.residues if each[0] != variable]
    for j in range(modulus):
        yield replace(region, residues=(*others, (variable, q * modulus, r + q * j)))


def _options(form: Poly, comparison: Comparison) -> list[list[Poly]]:
    """The ways in which the form can compare so with 0, each as forms that are >= 0."""
    above, below = [positive(form)], [positive(-form)]
    ways = {"=": [[form, -form]], "!=": [below, above], ">": [above], "<": [below]}
    return ways.get(comparison) or [[form if comparison == ">=" else -form]]


def _is_trivial(form: Poly) -> bool:
    return bool(form.is_ground and constant_term(form) >= 0)


def _negated(relation: Relation) -> Relation:
    return replace(relation, comparison=_OPPOSITE[relation.comparison])


def conditions_without_quotients(setting: Setting) -> list[Relation]:
    """A theorem's conditions in the variables of its file: the j of n = q j + r is floor(n/q)."""
    quotients: dict[str, Expr] = {}
    for variable in setting.own_variables:
        defining = next(each for each in setting.conditions if variable.name in syntax.free_names(each.rhs))
        modulus = next(node for node in syntax.walk(defining.rhs) if isinstance(node, Number))
        quotients[variable.name] = Call("floor", (Div(syntax.substitute(defining.lhs, quotients), modulus),))
    return [
        Relation(syntax.substitute(c.lhs, quotients), c.comparison, syntax.substitute(c.rhs, quotients))
        for c in setting.conditions
    ]
