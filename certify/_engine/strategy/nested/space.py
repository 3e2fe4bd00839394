"""Coordinates for forms, in a basis that the relations of their atoms leave.

Nothing here is proved, and edges of the region are ignored. It only finds what the rules are then given.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple, Protocol, TypeVar

from certify._checker.algebra import Poly, Rational, constant_term, floor
from certify._checker.door import HARMONICS, SEALED, Domain, Form, Sealed, classes
from certify._engine.algebra import Factored, combine
from certify._engine.strategy.bridge import context_of, to_factored, to_rational
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import atoms_of, has_no_ordinary_recurrence, nature, variables_of
from certify._engine.strategy.nested.lattices import Cluster, are_shifts, clusters, direction

MAX_RESTARTS = 12
MAX_DIMENSION = 400
MAX_NEW_FACTORS = 30
"""That shifts may bring. A series without a recurrence brings one with each."""

T = TypeVar("T")


class Element(NamedTuple):
    """A member of the basis: one of the space's hypergeometric terms, times harmonic numbers and atoms."""

    term: int
    factors: tuple[tuple[int, int], ...]
    """Their numbers in the space, each with its exponent."""


Vector = dict[Element, Factored]


class Rewriter(Protocol):
    def simplified(self, domain: Domain, atom: Sealed) -> list[Form] | None:
        """Its value, if that needs no relation."""

    def lowered(self, domain: Domain, cluster: Cluster, atom: Sealed) -> list[Form] | None:
        """Its value in atoms nearer to the anchor, or None if it belongs to the basis."""

    def weigh_bases(self, peeled: int) -> None:
        """Raises Restart if with other bases fewer terms may have to be peeled off."""


class _Outside(Exception):
    """An atom has turned up that its cluster does not reach."""


class Space:
    def __init__(
        self, rewriter: Rewriter, domain: Domain, moving: Mapping[int, int], lattices: list[Cluster]
    ) -> None:
        self.domain = domain
        self._rewriter, self._moving, self._clusters = rewriter, moving, lattices
        self._one = Rational.of(domain.symbols, 1)
        self._unit = Factored.of(context_of(domain.symbols))
        self._met: dict[Sealed, None] = {}
        self._terms = [Form(self._one)]
        self._factors: list[tuple[Any, Any]] = []
        self._classified: dict[object, tuple[int, Factored]] = {}
        self._reduced: dict[object, Vector] = {}
        self._open: set[object] = set()
        self._bare: dict[object, Vector] = {}
        self._anchors: dict[object, Any] = {}

    @staticmethod
    def compute(
        rewriter: Rewriter,
        domain: Domain,
        moving: Mapping[int, int],
        forms: Sequence[Form],
        job: Callable[[Space], T],
        memory: dict[object, Any] | None = None,
    ) -> T:
        """The job's result, in a space whose clusters reach all the atoms that it meets.

        With the memory of the rewriter's search, a job for one more shift goes on in the space of the last.
        """
        atoms, anchors = dict.fromkeys(atoms_of(forms)), dict[object, Any]()
        harmonics = (key for form in forms for key in form.table(HARMONICS))
        for key in sorted(harmonics, key=lambda key: -constant_term(key[1])):
            anchors.setdefault(_ladder(key), key)  # The highest is regular wherever another is.
        spaces = {} if memory is None else memory.setdefault("spaces", {})
        for _ in range(MAX_RESTARTS):
            lattices = clusters(domain, atoms, moving)
            name = domain, *moving.items(), *lattices, *anchors.values(), *(form.key() for form in forms[:1])
            if (space := spaces.get(name)) is None:
                space = spaces[name] = Space(rewriter, domain, moving, lattices)
                space._anchors |= anchors
            with suppress(_Outside):
                return job(space)
            atoms |= space._met
        raise Failure("the shifts of the inner sums do not close up")

    def vector(self, forms: Iterable[Form]) -> Vector:
        return combine([(to_factored(form.rational), self._of_factors(form)) for form in forms])

    def _of_factors(self, form: Form) -> Vector:
        if (known := form.key()) not in self._bare:
            rest = [factor for factor in form.factors() if factor[0] not in (HARMONICS, SEALED)]
            number, ratio = self._classify(Form.of(self._one, rest))
            result = {Element(number, ()): ratio}
            for kind, key, e in form.factors():
                for _ in range(e if kind in (HARMONICS, SEALED) else 0):
                    result = self._product(result, self._reduce(kind, key))
            self._bare[known] = result
        return self._bare[known]

    def form(self, element: Element, coefficient: Factored | None = None) -> Form:
        rational = self._one if coefficient is None else to_rational(self.domain.symbols, coefficient)
        return self._terms[element.term] * Form.of(
            rational, [(*self._factors[i], e) for i, e in element.factors]
        )

    def images(self, vectors: Iterable[Vector]) -> dict[Element, Vector]:
        """The shifts in the index of all that the vectors lead to.

        Of an endless chain, only what they hold.
        """
        symbols, images = self.domain.symbols, dict[Element, Vector]()
        pending = list(dict.fromkeys(element for vector in vectors for element in vector))
        most = len(self._factors) + MAX_NEW_FACTORS
        for element in pending:
            if len(self._factors) > most:
                raise Failure("no recurrence was found for a sum within the summand")
            if len(images) > MAX_DIMENSION:
                raise Failure(f"the summand lies in no space of dimension up to {MAX_DIMENSION}")
            images[element] = self.vector(
                [self.form(element).substitute(symbols.index, symbols.gen(symbols.index) + 1)]
            )
            pending += [other for other in images[element] if other not in pending and self._closes_up(other)]
        return images

    def neighbours(self, element: Element) -> list[Form]:
        """The element with one atom moved one step along its lattice."""
        form, found = self.form(element), []
        for atom, cluster in product(form.table(SEALED), self._clusters):
            offset = cluster.offset(atom) if nature(atom.pattern) == "sum" else None
            for axis in range(len(offset or ())):
                moved = cluster.at([t + (i == axis) for i, t in enumerate(offset or ())])
                found.append(form * Form.of(self._one, [(SEALED, atom, -1), (SEALED, moved, 1)]))
        return found

    def _closes_up(self, element: Element) -> bool:
        k, form = self.domain.symbols.index, self.form(element)
        for atom in form.table(SEALED):
            is_tame = nature(atom.pattern) == "sum" and not has_no_ordinary_recurrence(atom.pattern)
            if k in variables_of(atom) and not (is_tame and direction(atom, k)):
                return False
        term = self._terms[element.term]
        shifted = term.substitute(k, self.domain.symbols.gen(k) + 1)
        return self._classify(shifted.bare())[0] == element.term and all(
            z.diff(z.ring.gens[k]).is_ground and constant_term(z.diff(z.ring.gens[k])).denominator == 1
            for _, z in form.table(HARMONICS)
        )

    def _classify(self, term: Form) -> tuple[int, Factored]:
        """The number of a similar term, and the ratio to it."""
        if (key := term.key()) not in self._classified:
            *known, new = range(len(self._terms) + 1)
            members = next(each for each in classes(self.domain, [*self._terms, term]) if new in each)
            if (number := min(members)) in known and members[number]:
                self._classified[key] = number, to_factored(members[new] / members[number])
            else:
                self._classified[key] = new, self._unit
                self._terms.append(term)
        return self._classified[key]

    def _product(self, left: Vector, right: Vector) -> Vector:
        parts = []
        for a, first in left.items():
            for b, second in right.items():
                number, ratio = a.term + b.term, first * second
                if a.term and b.term:
                    term = self._terms[a.term] * self._terms[b.term]
                    number, own = self._classify(term.bare())
                    ratio *= own * to_factored(term.rational)
                factors = tuple(sorted((Counter(dict(a.factors)) + Counter(dict(b.factors))).items()))
                parts.append((self._unit, {Element(number, factors): ratio}))
        return combine(parts)

    def _reduce(self, kind: Any, key: Any) -> Vector:
        if key not in self._reduced:
            forms = self._harmonic(key) if kind is HARMONICS else self._atom(key)
            if forms is None:
                self._factors.append((kind, key))
                self._reduced[key] = {Element(0, ((len(self._factors) - 1, 1),)): self._unit}
            elif key in self._open:
                raise Failure("the relations of a sum or product lead back to it")
            else:
                self._open.add(key)
                try:
                    self._reduced[key] = self.vector(forms)
                finally:
                    self._open.remove(key)
        return self._reduced[key]

    def _harmonic(self, key: Any) -> list[Form] | None:
        anchor = self._anchors.setdefault(_ladder(key), key)
        if anchor == key:
            return None
        ((higher, (_, rest)),) = HARMONICS.expansions(self.domain, [key, anchor]).items()
        return [Form.of(self._one, [(HARMONICS, anchor, 1)]), Form(rest if higher == key else -rest)]

    def _atom(self, atom: Sealed) -> list[Form] | None:
        if (forms := self._rewriter.simplified(self.domain, atom)) is not None:
            return forms
        if nature(atom.pattern) not in ("sum", "product", "stirling"):
            return None
        self._met[atom] = None
        cluster = next((each for each in self._clusters if are_shifts(self.domain, each.anchor, atom)), None)
        if cluster is None:
            self._clusters += clusters(self.domain, [atom], self._moving)
            cluster = self._clusters[-1]
        if nature(atom.pattern) == "sum" and (
            (offset := cluster.offset(atom)) is None or min(offset, default=0) < 0
        ):
            raise _Outside
        return self._rewriter.lowered(self.domain, cluster, atom)


def _ladder(harmonic: tuple[int, Poly]) -> object:
    """Equal for harmonic numbers that differ by a rational function."""
    order, z = harmonic
    return order, z - floor(constant_term(z))
