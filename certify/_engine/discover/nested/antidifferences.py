"""Indefinite summation in harmonic numbers, and in the simplest new sums where those do not suffice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from certify._checker.algebra import (
    Poly,
    Rational,
    Substitution,
    constant_term,
    floor,
    merge,
    slope,
    variables,
)
from certify._checker.door import GAMMAS, HARMONICS, POWERS, SEALED, Form
from certify._engine.algebra import Factored, combine, telescoping_combinations
from certify._engine.discover.collecting import anchor_forms, plain_anchors
from certify._engine.discover.nested.frame import Forms, Frame, is_indefinite, moved
from certify._engine.discover.nested.starts import past, singular_forms
from certify._engine.discover.setting import NoAnswer
from certify._engine.strategy.bridge import context_of, to_rational
from certify._engine.strategy.nested.atoms import (
    atoms_of,
    depth,
    form_of,
    has_no_ordinary_recurrence,
    nature,
    variables_of,
)
from certify._engine.strategy.nested.space import Element, Space, Vector
from certify._language.syntax import Call, Name, Neg, Sum, substitute, walk
from certify._records import record

MAX_DIMENSION = 300
MAX_SLOPE = 12
DEGREES = 3
"""How many powers of the variable may stand beside Gammas in a new sum."""

_Row = dict[int | Element, Factored]
"""The coefficient of each target, by its number, and the coordinates of their antidifference."""


@record
class Summation:
    """In the variable n. New sums start at `origin`, or past their poles."""

    frame: Frame
    n: int
    origin: Poly

    def antidifference(self, forms: Forms) -> Forms:
        """G with G(n + 1) - G(n) = the forms, for large n."""
        if not (forms := self.frame.reduced(forms, self.n)):
            return []
        plain, fractional = (self._arguments(forms, by_fractions) for by_fractions in (False, True))
        attempts = [(plain, False), *[(fractional, False)] * (fractional != plain), (plain, True)]
        for arguments, with_new_sums in attempts:
            if (found := self._attempt(forms, arguments, with_new_sums)) is not None:
                return found
        raise NoAnswer("a sum has no antidifference")

    def _attempt(self, forms: Forms, arguments: list[Poly], with_new_sums: bool) -> Forms | None:
        symbols, n = self.frame.symbols, self.n
        weight = max(self._weight(form) + self._pole_order(form) for form in forms)
        harmonics = anchor_forms(symbols, [(r, z) for z in arguments for r in range(1, weight + 1)])
        sums = [form_of(self.frame.domain, atom) for atom in atoms_of(forms) if is_indefinite(atom, n)]

        def job(space: Space) -> tuple[Forms, Forms] | None:
            target = space.vector(forms)
            units = [space.form(element) for element in self._images(space, [target])]
            if with_new_sums and any(form.table(HARMONICS) for form in forms):
                # With these, all summands of one weight lead to the same few sums.
                units += [each for each in harmonics if self._weight(each) < weight and each not in units]
            summands = [*self._summands(units, forms, arguments, weight)] if with_new_sums else []
            summands += moved(forms, n, -1) if with_new_sums else []
            extension = [
                space.vector([base * new])
                for unit in units
                for base in self._bases(unit)
                for new in (*harmonics, *sums)
                if new in sums or self._weight(base * new) <= weight
            ]
            targets = [*(space.vector(moved([form], n, 1)) for form in summands), target]
            images = self._images(space, [*targets, *extension])
            check_time = self.frame.library.search.check_time
            found = telescoping_combinations(context_of(symbols), images, targets, n, check_time)
            rows: list[_Row] = [
                dict([*each.coefficients.items(), *each.antidifference.items()]) for each in found
            ]
            if (row := _with_earliest_columns(rows, len(summands))) is None:
                return None
            return (
                [space.form(key, c.tidied()) for key, c in row.items() if isinstance(key, Element)],
                [form.times(to_rational(symbols, -row[j])) for j, form in enumerate(summands) if j in row],
            )

        found = self.frame.compute([*forms, *harmonics], n, job)
        return found and [*found[0], *self._new_sums(found[1])]

    def _images(self, space: Space, vectors: Iterable[Vector]) -> dict[Element, Vector]:
        images: dict[Element, Vector] = {}
        pending = list(dict.fromkeys(element for vector in vectors for element in vector))
        for element in pending:
            if len(pending) > MAX_DIMENSION or not self._is_tame(space.form(element)):
                raise NoAnswer(f"a summand lies in no space of dimension up to {MAX_DIMENSION}")
            images[element] = space.vector(moved([space.form(element)], self.n, 1))
            pending += [other for other in images[element] if other not in pending]
        return images

    def _is_tame(self, form: Form) -> bool:
        moving = self._parts(form)[1]
        if any(self.n in base.variables() for base in moving.powers):
            return False
        return moving.holds_only(GAMMAS, POWERS, HARMONICS, SEALED) and all(
            nature(atom.pattern) in ("sum", "product") and not has_no_ordinary_recurrence(atom.pattern)
            for atom in moving.table(SEALED)
        )

    def _weight(self, form: Form) -> int:
        harmonics = sum(r * e for (r, z), e in form.table(HARMONICS).items() if self.n in variables(z))
        sums = [(atom, e) for atom, e in form.table(SEALED).items() if self.n in variables_of(atom)]
        return harmonics + sum(depth(atom.pattern) * e for atom, e in sums)

    def _poles(self, forms: Iterable[Form]) -> list[Poly]:
        return [p for form in forms for p in form.rational.divisors() if self.n in variables(p)]

    def _pole_order(self, form: Form) -> int:
        return max((-form.rational.factors[poly] for poly in self._poles([form])), default=0)

    def _arguments(self, forms: Forms, by_fractions: bool) -> list[Poly]:
        """Of the harmonic numbers that occur, or whose steps have the poles of the forms."""
        n, domain = self.n, self.frame.domain
        found = [z for _, z in plain_anchors(forms) if n in variables(z)]
        for poly in self._poles(forms):
            rate = poly.diff(domain.symbols.gen(n))
            if not rate.is_ground or abs(count := int(constant_term(rate))) > MAX_SLOPE:
                continue
            line = poly - constant_term(poly)
            if -line not in found:
                sign = self._orientation(poly)
                if by_fractions and abs(count) > 2 - (len(line) > 1):
                    z = poly * sign / abs(count)
                    found.append(z - floor(constant_term(z)))
                else:
                    found.append(line * sign)
        for z in found.copy():
            if len(z) == 1:
                count = abs(int(slope(z, n)))
                found += [domain.symbols.gen(n) * d for d in range(1, count + 1) if count % d == 0]
        return list(dict.fromkeys(found))

    def _orientation(self, pole: Poly) -> int:
        """H(z) and H(-z - 1) have the same steps. This picks the one that is defined where the input is."""
        frame, rest = self.frame, pole - slope(pole, self.n) * self.frame.symbols.gen(self.n)
        if frame.domain.implies(pole) or frame.domain.implies(-pole):
            return 1 if frame.domain.implies(pole) else -1
        calls = (node.function for node in walk(frame.whole.claim.lhs) if isinstance(node, Call))
        by_parameter = not rest.is_ground and not {"digamma", "polygamma"}.isdisjoint(calls)
        return 1 if (rest.LC if by_parameter else slope(pole, self.n)) > 0 else -1

    def _parts(self, form: Form) -> tuple[Form, Form]:
        """What is free of n, and the rest."""
        rational = form.rational
        free = Rational.product(
            rational.symbols,
            [(p, e) for p, e in rational.factors.items() if self.n not in variables(p)],
            rational.constant,
        )
        moving = [(kind, key, e) for kind, key, e in form.factors() if self.n in kind.variables(key, e)]
        fixed = [factor for factor in form.factors() if factor not in moving]
        return Form.of(free, fixed), Form.of(rational / free, moving)

    def _bases(self, unit: Form) -> list[Form]:
        """What a further harmonic number or sum may stand beside, in an antidifference."""
        fixed, moving = self._parts(unit)
        if not all(is_indefinite(atom, self.n) for atom in moving.table(SEALED)):
            return []
        sums = Form.of(moving.rational, [each for each in moving.factors() if each[0] in (HARMONICS, SEALED)])
        return [unit, fixed * sums]

    def _summands(self, units: Forms, forms: Forms, arguments: list[Poly], weight: int) -> Iterator[Form]:
        """Of possible new sums, the simplest first."""
        symbols, n = self.frame.symbols, self.n
        poles = [z - j for z in arguments for j in range(abs(int(slope(z, n)))) if j == 0 or len(z) == 1]
        primitive = dict.fromkeys(
            p
            for z in (*poles, *map(self._lowest, self._poles(forms)))
            for p in Rational.of(symbols, z).factors
        )
        for unit in sorted(units, key=self._weight):
            unit = _with_plain_arguments(unit)
            has_room = any(n in variables(z) for z in unit.gammas) or not self._bases(unit)
            yield from (
                unit.times(Rational.of(symbols, symbols.gen(n) ** d)) for d in range(DEGREES * has_room)[:1]
            )
            for order in range(1, weight - self._weight(unit) + 1):
                yield from (unit.times(Rational.of(symbols, poly) ** -order) for poly in primitive)
            yield from (
                unit.times(Rational.of(symbols, symbols.gen(n) ** d)) for d in range(1, DEGREES * has_room)
            )

    def _lowest(self, poly: Poly) -> Poly:
        """The shift of a linear pole that is nearest to the origin: n, or 2n - 1."""
        rate = poly.diff(self.frame.symbols.gen(self.n))
        return poly + rate * floor(-constant_term(poly) / constant_term(rate)) if rate.is_ground else poly

    def _new_sums(self, summands: Forms) -> Iterator[Form]:
        """Conjugate summands share one sum, in which they make up a Fibonacci number or a sine."""
        frame, n, symbols = self.frame, self.n, self.frame.symbols
        irrational = {*symbols.radicands, *symbols.exponentials}
        shared = [form for form in summands if self._parts(form)[1].variables() & irrational]
        if shared:
            yield from self._sum(shared)
        for fixed, moving in (self._parts(form) for form in summands if form not in shared):
            for z, multiplicity in moving.gammas.items():
                if not frame.domain.is_integer(z):  # So that the summand has a Pochhammer symbol.
                    first = Form(moving.rational**0, {Substitution({n: symbols.ring.zero})(z): multiplicity})
                    fixed, moving = fixed * first, moving * first**-1
            yield from (fixed * form for form in self._sum([moving]))

    def _sum(self, summand: Forms) -> Forms:
        frame, n = self.frame, self.n
        lo = past(frame.symbols, n, self.origin, singular_forms(frame, summand))
        if lo == self.origin and any(map(self._weight, summand)) and not frame.value(summand, n, lo):
            lo += 1
        formulas, name = frame.formulas(n), frame.symbols.names[n]
        body = substitute(formulas.write(summand), {name: Name("#j")})
        total = Sum(
            body.operand if isinstance(body, Neg) else body, "#j", formulas.writer.polynomial(lo), Name(name)
        )
        return frame.forms(Neg(total) if isinstance(body, Neg) else total)


def _with_plain_arguments(form: Form) -> Form:
    """A similar form, with Gammas such as n! and (2n)!, and exponents without a constant."""
    gammas: dict[Poly, int] = {}
    for z, multiplicity in form.gammas.items():
        gammas = merge(gammas, {z + floor(-constant_term(z)) + 1: multiplicity})
    powers = {base: e - floor(constant_term(e)) for base, e in form.powers.items()}
    return Form(form.rational, gammas, powers, *form.tables[2:])


def _with_earliest_columns(rows: Sequence[_Row], last: int) -> _Row | None:
    """The combination of the rows that has 1 in column `last`, and avoids late columns before early ones."""
    rest, wanted = list(rows), list[_Row]()
    for column in range(last, -1, -1):
        if (pivot := next((row for row in rest if column in row), None)) is None:
            if not wanted:
                return None
            continue
        rest = [row for row in rest if row is not pivot]
        scale = pivot[column].factorized() ** -1
        pivot = combine([(scale, pivot)])
        rest, wanted = (
            [combine([(scale**0, row), (-row[column], pivot)]) if column in row else row for row in each]
            for each in (rest, wanted)
        )
        wanted = wanted or [pivot]
    return wanted[0]
