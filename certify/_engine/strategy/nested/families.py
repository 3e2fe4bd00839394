"""The relations among the shifts of one sealed sum, found in order of size."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, product

from certify._checker import Rejected
from certify._checker.algebra import Poly, Substitution
from certify._checker.door import Cases, Domain, Form, Goal, Term
from certify._engine.algebra import TooLarge
from certify._engine.strategy.bridge import to_rational
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.ansatz import by_ansatz
from certify._engine.strategy.nested.atoms import depth, form_of, has_no_ordinary_recurrence
from certify._engine.strategy.nested.ends import ends_of
from certify._engine.strategy.nested.helpers import WITH_HELPERS, Helper, helped
from certify._engine.strategy.nested.lattices import Cluster, Offset
from certify._engine.strategy.nested.opening import (
    Antidifferences,
    Split,
    telescoping,
    unfolded,
)
from certify._engine.strategy.nested.regions import main_side, wide_sides
from certify._engine.strategy.nested.space import Rewriter
from certify._engine.strategy.steps import Search

MAX_BASIS = 10
MAX_SPLITS = 12


@dataclass(eq=False)
class Relation:
    """The terms add up to 0. The first is the atom at `lead`, and the next are those at `tail`."""

    lead: Offset
    tail: tuple[Offset, ...]
    terms: tuple[Form, ...]
    antidifferences: Antidifferences
    bounds: list[Poly] = field(default_factory=list)
    """Forms that are >= 0 beyond the edges on which it was found to fail."""


@dataclass(eq=False)
class Family:
    """The shifts of `cluster.anchor`, whose place on the lattice is given by `variables`.

    Each shift in turn is either a combination of earlier ones, up to boundary terms, or joins the basis.
    That is Chyzak's and Salvy's use of the FGLM algorithm.
    """

    search: Search
    rewriter: Rewriter
    cluster: Cluster
    variables: list[int]
    domain: Domain
    """It shrinks to one side of each wall that the derivation meets."""
    axis: int | None
    """The coordinate that the index of an outer sum moves."""
    by_axis: bool
    """Whether the shifts along it are tried first. Otherwise they are tried by their total size."""
    relations: list[Relation] = field(default_factory=list)
    basis: list[Offset] = field(default_factory=list)
    walls: list[Poly] = field(default_factory=list)
    """Forms on whose other side the relations may be different."""
    failure: Failure | None = None
    _scales: dict[int, int] = field(default_factory=dict)
    """Variables that stand for a multiple of themselves, since a `floor` needs their residue."""

    def relation(self, offset: Offset) -> Relation | None:
        """One whose lead is at or below the offset."""
        for candidate in self._in_order():
            if (known := self._below(offset)) or self.failure or self.rank(candidate) > self.rank(offset):
                return known
            if (
                candidate not in self.basis
                and not self._below(candidate)
                and self._bears_on(candidate, offset)
            ):
                try:
                    self._try(candidate)
                except (Failure, Rejected, TooLarge) as problem:
                    self.failure = problem if isinstance(problem, Failure) else Failure(str(problem))
        return self._below(offset)

    def _bears_on(self, candidate: Offset, offset: Offset) -> bool:
        """An endless basis in three directions grows too fast, so only the box below the offset is tried."""
        is_wide = len(offset) > 2 and has_no_ordinary_recurrence(self.cluster.anchor.pattern)
        return not is_wide or all(map(int.__le__, candidate, offset))

    def has_another_basis(self) -> bool:
        """Whether it would, if `by_axis` were the opposite."""
        is_the_same = self.axis == len(self.variables) - 1 and len(self.basis) == 2
        return self.axis is not None and len(self.variables) > 1 and len(self.basis) > 1 and not is_the_same

    def rank(self, offset: Offset) -> tuple[object, ...]:
        others = tuple(0 if self.by_axis and i == self.axis else t for i, t in enumerate(offset))
        return sum(others), others, offset

    def _in_order(self) -> Iterator[Offset]:
        size, axis = len(self.variables), self.axis if self.by_axis else None
        for total in count() if size > (axis is not None) else [0]:
            for offset in (each for each in product(range(total + 1), repeat=size) if sum(each) == total):
                if axis is None:
                    yield offset
                elif not offset[axis]:
                    for t in count():
                        yield (along := (*offset[:axis], t, *offset[axis + 1 :]))
                        if self._below(along):
                            break

    def _below(self, offset: Offset) -> Relation | None:
        return next((each for each in self.relations if all(map(int.__le__, each.lead, offset))), None)

    def _try(self, lead: Offset) -> None:
        if len(self.basis) > MAX_BASIS:
            raise Failure(f"no recurrence of order up to {MAX_BASIS} was found for a sum")
        for _ in range(MAX_SPLITS):
            self.search.check_time()
            if (split := self._derive(lead)) is None:
                return
            if isinstance(split, Cases):
                self.walls += wide_sides(self.domain, split)[1:]
                self.domain = self.domain.where(main_side(self.domain, split))
            else:
                self._scales[split.variable] = self._scales.get(split.variable, 1) * split.modulus
                self.domain = self.domain.substitute(
                    split.variable, split.modulus * self.domain.symbols.gen(split.variable)
                )
        raise Failure("a sum falls into too many cases")

    def _derive(self, lead: Offset) -> Split | None:
        domain, symbols, pattern = self.domain, self.domain.symbols, self.cluster.anchor.pattern
        offsets = [*self.basis, lead]
        scaled = Substitution({v: q * symbols.gen(v) for v, q in self._scales.items()})
        forms = [form_of(domain, self.cluster.at(offset)).changed(scaled) for offset in offsets]
        candidates = []
        for form in forms:
            if not isinstance(opened := unfolded(Goal(domain, (Term(form),)), pattern), tuple):
                return opened
            candidates.append(opened[1].terms)
        summands = (tuple((t.limits, t.form.key(), t.form.rational) for t in terms) for terms in candidates)
        tried, key = self.search.memory.setdefault("telescoping", {}), (depth(pattern), *summands)
        if key not in tried:
            found = telescoping(self.search, self.rewriter, domain, candidates)
            tried[key] = found or by_ansatz(self.search, self.rewriter, domain, candidates)
        found, helpers = tried[key], list[Helper]()
        if not found and WITH_HELPERS in self.search.memory and len(self.basis) < 2 and not self._scales:
            found, helpers = helped(self.search, self.rewriter, domain, self.cluster.at(lead), candidates)
        if not found:
            self.basis.append(lead)
            return None
        used = sorted(found.coefficients, reverse=True)
        terms = [forms[j].times(to_rational(symbols, found.coefficients[j])) for j in used]
        goal = Goal(domain, tuple(map(Term, (*terms, *(form for each in helpers for form in each.sums)))))
        if not isinstance(
            outcome := ends_of(self.search, self.rewriter, goal, pattern, found, helpers), tuple
        ):
            return outcome
        known, ends = outcome
        terms += [*(form for each in helpers for form in each.value), *ends]
        if self._scales and len(terms) > len(used):
            raise Failure("the boundary terms of a sum depend on a residue")
        unscaled = Substitution({v: symbols.gen(v) / q for v, q in self._scales.items()})
        terms = [form.changed(unscaled) for form in terms] if self._scales else terms
        tail = tuple(offsets[j] for j in used[1:])
        self.relations.append(Relation(lead, tail, tuple(terms), {} if self._scales else known))
        return None
