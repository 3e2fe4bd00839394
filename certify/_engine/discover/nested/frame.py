"""Arithmetic on forms with harmonic numbers and sealed sums, in the main part of a domain."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from itertools import product
from typing import TypeVar

from certify._checker.algebra import Poly, Substitution, Symbols, constant_term, slope
from certify._checker.door import (
    SEALED,
    Cases,
    Domain,
    Form,
    Scope,
    Sealed,
    Statement,
    Task,
    Translator,
    vanishes,
)
from certify._engine.discover.cases import dimension, refuse_undefined
from certify._engine.discover.collecting import anchor_forms, plain_anchors
from certify._engine.discover.formulas import Formulas
from certify._engine.discover.setting import NoAnswer, Setting
from certify._engine.discover.writing import Writer
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.nested.atoms import atoms_of, extents, form_of
from certify._engine.strategy.nested.lattices import Cluster
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import peels
from certify._engine.strategy.nested.regions import interior, main_side
from certify._engine.strategy.nested.space import Space, Vector
from certify._engine.strategy.planning import regularize
from certify._engine.strategy.steps import Search, Step
from certify._language import expand
from certify._language.syntax import Expr, Hyper, QHyper, Sum, free_names
from certify._records import record

MAX_SPLITS = 12
MAX_MARGIN = 2

T = TypeVar("T")
Forms = list[Form]
"""Their sum."""


def is_sum(atom: Sealed) -> bool:
    """Written as one, unlike a named function."""
    return isinstance(atom.pattern.expr, Sum | Hyper | QHyper)


def is_indefinite(atom: Sealed, n: int) -> bool:
    """A sum in which only a limit depends on n."""
    expr, moving = atom.pattern.expr, {name for name, x in atom.values.items() if n in x.variables()}
    return isinstance(expr, Sum) and bool(moving) and moving.isdisjoint(free_names(expr.body))


def sums_in(forms: Sequence[Form]) -> list[Sealed]:
    return [*filter(is_sum, atoms_of(forms))]


def moved(forms: Sequence[Form], n: int, amount: int) -> Forms:
    return [form.substitute(n, form.rational.symbols.gen(n) + amount) for form in forms]


def with_values(forms: Sequence[Form], values: Mapping[Sealed, Sequence[Form]]) -> Forms:
    """Multiplied out, with these values for atoms."""

    def terms(form: Form) -> Forms:
        kept = [factor for factor in form.factors() if factor[0] is not SEALED or factor[1] not in values]
        products = [Form.of(form.rational, kept)]
        for atom, exponent in form.table(SEALED).items():
            for _ in range(exponent if atom in values else 0):
                products = [a * b for a in products for b in values[atom]]
        return products

    return [term for form in forms for term in terms(form)]


@record
class Frame:
    """`whole` is the statement on its own domain, and `region` the main case of that."""

    setting: Setting
    whole: Statement
    region: Domain
    library: Library
    known: dict[Sealed, Forms] = field(default_factory=dict)
    """Values of atoms, which come before the library's relations."""

    @staticmethod
    def of(setting: Setting, expr: Expr) -> Frame:
        whole = setting.roomy_statement(expr, is_sealed=True)
        for margin in range(MAX_MARGIN + 1):  # A sum may have no value at an edge, as 1/k from m = 0 on.
            inside = whole.where(*(form - margin for form in boundaries(whole.domain) if margin))
            if margin and inside.domain.is_empty():
                break
            try:
                return Frame(
                    setting, whole, _main_case(inside), _Relations(Search(_no_proof, setting.deadline))
                )
            except Failure as failure:
                problem = failure
        refuse_undefined(whole.claim)
        raise problem

    @property
    def symbols(self) -> Symbols:
        return self.whole.symbols

    @cached_property
    def domain(self) -> Domain:
        return interior(self.region)

    def bounds_in(self, symbols: Symbols) -> list[Poly]:
        """Those of the region, in a ring without the spare integers."""
        shared = [v for v in symbols.integers if symbols.names[v] in self.whole.values]
        gens = {self.symbols.positions[symbols.names[v]]: symbols.gen(v) for v in shared}
        return [
            sum((gen * slope(form, v) for v, gen in gens.items()), symbols.ring(constant_term(form)))
            for form in boundaries(self.region)
        ]

    def formulas(self, main: int | None) -> Formulas:
        return Formulas(Writer(self.symbols, main), self.whole.domain, self.setting)

    def forms(self, expr: Expr) -> Forms:
        scope = Scope(self.whole.values, self.domain)
        return [term.form for term in Translator().value(expand(expr, self.setting.scope), scope)]

    def at(self, n: int, point: Poly) -> Frame:
        region = self.region.substitute(n, point)
        if region.is_empty():
            raise NoAnswer("the domain has no room for initial values")
        return replace(self, region=region, known={})

    def with_more_peeled(self) -> Frame:
        """A relation of an inner sum may fail at an end of the outer one, whose last terms then come off."""
        library = _Relations(Search(_no_proof, self.setting.deadline))
        for family in self.library.families.values():
            for key in product([family.cluster.anchor.pattern], (0, 1)):
                peels(library.search)[key] = peels(self.library.search)[key] + 1
        return replace(self, library=library, known={})

    def value(self, forms: Sequence[Form], n: int, point: Poly) -> Forms:
        return self.at(n, point).reduced([form.changed(Substitution({n: point})) for form in forms])

    def compute(self, forms: Sequence[Form], n: int | None, job: Callable[[Space], T]) -> T:
        """In a space for the forms and their shifts in n, with the plainest harmonic numbers in its basis."""

        def anchored(space: Space) -> T:
            space.vector(anchor_forms(self.symbols, plain_anchors(forms)))
            return job(space)

        self.library.search.check_time()
        atoms = [form_of(self.domain, atom) for atom in atoms_of(forms)]
        return Space.compute(self, self.domain, {} if n is None else {n: 1}, atoms, anchored)

    def vectors(self, sides: Sequence[Sequence[Form]], n: int | None = None) -> tuple[Space, list[Vector]]:
        def job(space: Space) -> tuple[Space, list[Vector]]:
            return space, [space.vector(f for f in side if not vanishes(self.domain, f)) for side in sides]

        return self.compute([form for side in sides for form in side], n, job)

    def reduced(self, forms: Sequence[Form], n: int | None = None) -> Forms:
        """With like terms collected, and without the sums that telescope."""
        space, (vector,) = self.vectors([forms], n)
        found = (space.form(element, c.tidied()) for element, c in vector.items())
        return [form for form in found if form.rational and not vanishes(self.domain, form)]

    def in_lower_shifts(self, forms: Sequence[Form], n: int, amount: int) -> Forms:
        """The same in a basis of atoms that starts this much lower in n."""
        space, (vector, _) = self.vectors([forms, moved([f.bare() for f in forms], n, -amount)], n)
        return [space.form(element, c.tidied()) for element, c in vector.items()]

    def one_term_on(self, atom: Sealed, n: int) -> Forms:
        """An indefinite sum, as the next one less its last term."""
        own = form_of(self.domain, atom)
        (later,) = moved([own], n, 1)
        return [later, *self.reduced([own, -later], n)]

    def simplified(self, domain: Domain, atom: Sealed) -> Forms | None:
        return self.known[atom] if atom in self.known else self.library.simplified(domain, atom)

    def lowered(self, domain: Domain, cluster: Cluster, atom: Sealed) -> Forms | None:
        """A named function of which no shift occurs stays as it is."""
        if not (is_sum(atom) or cluster.basis):
            return None
        return self.library.lowered(domain, cluster, atom)

    def weigh_bases(self, peeled: int) -> None:
        self.library.weigh_bases(peeled)


class _Relations(Library):
    by_axis = True

    def weigh_bases(self, peeled: int) -> None:
        """Any basis will do, as no certificate is kept."""


def _main_case(statement: Statement) -> Domain:
    """A wide region on which the statement has regular forms, and its sums are not reversed."""
    for _ in range(MAX_SPLITS):
        planned = regularize(statement, ())
        if isinstance(planned, tuple):
            region = planned[1].domain
            for atom in sums_in([term.form for term in planned[1].terms]):
                for extent in extents(region, atom) if isinstance(atom.pattern.expr, Sum) else ():
                    narrower = region.where(extent + 1)
                    if not narrower.is_empty() and dimension(narrower) == dimension(region):
                        region = narrower
            return region
        if not isinstance(planned, Cases):
            raise Failure("the expression has a different form for each residue of a variable")
        statement = statement.where(main_side(statement.domain, planned))
    raise Failure("the expression falls into too many cases")


def _no_proof(search: Search, task: Task) -> Step:
    raise Failure("relations are only suggested here")
