"""The q-forms of Gosper's and Zeilberger's algorithms (Koornwinder 1993; Paule and Riese 1997).

The shift takes k to k + 1, and its twin X = q^k to q X. Gosper's equation keeps its shape,

    upper x(k + 1) - lower x(k) = sum_j c_j sides[j],

but x is a Laurent polynomial in X, so its exponents are bounded at both ends. It may hold powers of k too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from math import comb
from typing import Any

from flint import fmpz_mpoly, nmod_mat, nmod_mpoly_ctx

from certify._records import record

from .factored import Factored, common_factors
from .limits import MAX_DEGREE, require_within
from .modular import PRIME, null_vectors, sample_point
from .nullspace import null_vector
from .polynomials import Power, coefficients, degree, shift_class, shifted
from .telescoping import Telescoper, common_scale

Table = dict[tuple[int, int], Any]
"""The coefficients of the monomials X^i k^j."""


@record
class Base:
    """q is the generator `variable` to the power `step`. `twins` has the generator q^v of each integer v."""

    variable: int
    step: int
    twins: Mapping[int, int]

    def shift(self, value: Factored, v: int, amount: int) -> Factored:
        """Irreducible factors stay so."""
        factors = [(part, e * m) for poly, e in value.factors for part, m in self._shifted(poly, v, amount)]
        return Factored.of(value.context, value.constant, factors)

    def _shifted(self, poly: fmpz_mpoly, v: int, amount: int) -> list[Power]:
        poly, twin, q = shifted(poly, v, amount), self.twins[v], poly.context().gen(self.variable)
        if not amount or len(parts := coefficients(poly, twin)) < 2:
            return [(poly, 1)]
        lowest, x = min(0, amount * (len(parts) - 1)), poly.context().gen(twin)
        poly = sum((c * x**i * q ** (self.step * (amount * i - lowest)) for i, c in enumerate(parts)), q * 0)
        common = degree(poly.term_content(), self.variable)
        return [(poly / q**common, 1), (q, common + self.step * lowest)]

    def holds(self, poly: fmpz_mpoly, v: int) -> bool:
        return not (poly.derivative(self.twins[v]).is_zero() and poly.derivative(v).is_zero())

    def separate(self, value: Factored, v: int) -> tuple[Factored, Factored]:
        """What is free of v, and the rest."""
        free, bound = list[Power](), list[Power]()
        for power in value.factors:
            (bound if self.holds(power[0], v) else free).append(power)
        return Factored(value.context, value.constant, (*free,)), Factored.of(value.context, 1, bound)

    def locate(self, poly: fmpz_mpoly, v: int) -> tuple[Factored, int]:
        """One polynomial for all the shifts of this irreducible one, and how far it is from that."""
        parts = coefficients(poly, self.twins[v])
        gap = degree(parts[-1], self.variable) - degree(parts[0], self.variable)
        offset = gap // (self.step * (len(parts) - 1)) if parts[1:] else shift_class(poly, v)[1]
        return self.separate(self.shift(Factored.of(poly.context(), 1, [(poly, 1)]), v, -offset), v)[
            1
        ], offset


def basic_telescoper(
    base: Base, ratio: Factored, multipliers: Sequence[Factored], k: int
) -> Telescoper | None:
    """A c != 0 for which sum_j c_j r_j T is summable, with the last r_j that can occur."""
    ratio, context = ratio.factorized(), ratio.context
    units, parts = zip(
        *(base.separate(r.with_irreducible_denominator(), k) for r in multipliers), strict=True
    )
    clearing = Factored.of(context, 1, [(poly, -e) for poly, e in common_factors(parts) if e < 0])
    clearing *= _polynomial_part(base, ratio * clearing / base.shift(clearing, k, 1), k)
    reduced = ratio * clearing / base.shift(clearing, k, 1)
    below = Factored.of(context, 1, [(p, -e) for p, e in base.separate(reduced, k)[1].factors if e < 0])
    upper, lower = reduced * below, base.shift(below, k, -1)
    scale = common_scale([base.separate(each, k)[0] for each in (upper, lower)])
    equation = _Equation(base, k, upper * scale, lower * scale, [part * clearing for part in parts])
    if (solution := equation.solve()) is None:
        return None
    weights, x = solution
    weights = [w.factorized() / unit if not w.is_zero else w for w, unit in zip(weights, units, strict=True)]
    common = common_scale([w for w in weights if not w.is_zero])
    likely = [poly for part in (clearing, lower) for poly, _ in part.factors]
    certificate = x.tidied(likely) * (equation.lower * common / clearing)
    return Telescoper(tuple(w * common for w in weights), certificate)


def basic_zeilberger(
    base: Base, ratio: Factored, shift_ratio: Factored, r: Factored, k: int, n: int, step: int, order: int
) -> Telescoper | None:
    """As `zeilberger`, for one order."""
    shift_ratio, r = shift_ratio.factorized(), r.with_irreducible_denominator()
    multipliers, moved = [r], Factored.of(ratio.context)
    for j in range(order):
        moved *= base.shift(shift_ratio, n, j * step)
        multipliers.append(base.shift(r, n, (j + 1) * step) * moved)
    found = basic_telescoper(base, ratio, multipliers, k)
    return None if found is None or found.coefficients[-1].is_zero else found


def _polynomial_part(base: Base, ratio: Factored, k: int) -> Factored:
    """The lowest c for which ratio c(k)/c(k + 1) has no p(k + h)/p(k) with h > 0."""
    classes: list[Factored] = []
    exponents: Counter[tuple[int, int]] = Counter()
    for poly, e in ratio.factors:
        if base.holds(poly, k) and (len(poly) > 1 or degree(poly, k)):
            member, offset = base.locate(poly, k)
            classes += [] if member in classes else [member]
            exponents[classes.index(member), offset] += e
    result = Factored.of(ratio.context)
    pairs = [
        (top - low, number, low) for number, top in exponents for other, low in exponents if other == number
    ]
    for distance, number, low in sorted(pair for pair in pairs if pair[0] > 0):
        if (count := min(exponents[number, low + distance], -exponents[number, low])) > 0:
            require_within("the distance between two factors of the summand", distance, MAX_DEGREE)
            exponents[number, low + distance] -= count
            exponents[number, low] += count
            for i in range(distance):
                result *= base.separate(base.shift(classes[number], k, low + i), k)[1] ** count
    return result


@record
class _Equation:
    base: Base
    k: int
    upper: Factored
    lower: Factored
    sides: list[Factored]

    def solve(self) -> tuple[list[Factored], Factored] | None:
        """c and x. Modulo a prime first, which rules most equations out, and shows the monomials of x."""
        context, image = self.upper.context, _ModularImage(self.k, self.base.twins[self.k])
        q = context.gen(self.base.variable) ** self.base.step
        monomials = self._monomials()
        columns = self._columns(
            monomials, image.table, sample_point(context.nvars())[self.base.variable] ** self.base.step
        )
        if not (used := _support(columns, len(monomials))):
            return None
        exact = self._columns(monomials, self._table, q)
        keys = dict.fromkeys(key for i in used for key in exact[i])
        rows = sorted(keys, key=lambda key: sum(len(exact[i].get(key, ())) for i in used))
        images = [[columns[i].get(key, 0) % PRIME for i in used] for key in rows]
        vector = null_vector([[exact[i].get(key, q * 0) for i in used] for key in rows], images, q**0)
        weights = dict(zip(used, vector, strict=True))
        low = min((i for i, _ in monomials), default=0)
        x, k = context.gen(self.base.twins[self.k]), context.gen(self.k)
        terms = (weights.get(place, q * 0) * x ** (i - low) * k**j for place, (i, j) in enumerate(monomials))
        solution = Factored.of(context, -1, [(sum(terms, q * 0), 1), (x, low), (q, max(-low, 0))])
        places = range(len(monomials), len(columns))
        return [Factored.of(context, 1, [(weights.get(i, q * 0), 1)]) for i in places], solution

    def _monomials(self) -> list[tuple[int, int]]:
        """The left side moves each end of x as its terms do, unless they cancel there."""
        twin, ends = self.base.twins[self.k], []
        for sign in (-1, 1):
            (a, above), (b, below) = (end_of(each, twin, sign) for each in (self.upper, self.lower))
            candidates = [
                max(sign * end_of(side, twin, sign)[0] for side in self.sides) - max(sign * a, sign * b)
            ]
            if a == b and (exponent := self._logarithm(below, above)) is not None:
                candidates.append(sign * exponent)
            ends.append(sign * max(candidates))
        require_within("the degree bound in Gosper's algorithm", ends[1] - ends[0], MAX_DEGREE)
        top = max(sum(degree(p, self.k) * e for p, e in each.factors) for each in self.sides)
        return [(i, j) for i in range(ends[1], ends[0] - 1, -1) for j in range(top + 1, -1, -1)]

    def _logarithm(self, above: Factored, below: Factored) -> int | None:
        """The j for which their quotient is q^j, as far as their highest powers of k go."""
        above, below = (end_of(each, self.k, 1)[1] for each in (above, below))
        gap = sum(degree(p, self.base.variable) * e for p, e in (above * below**-1).factors)
        q = Factored.of(above.context, 1, [(above.context.gen(self.base.variable), gap)])
        return gap // self.base.step if gap % self.base.step == 0 and above == below * q else None

    def _table(self, value: Factored) -> Table:
        rows = enumerate(coefficients(value.numerator(), self.base.twins[self.k]))
        return {
            (i, j): c for i, row in rows for j, c in enumerate(coefficients(row, self.k)) if not c.is_zero()
        }

    def _columns(
        self, monomials: list[tuple[int, int]], table: Callable[[Factored], Table], q: Any
    ) -> list[Table]:
        """The images of the monomials, times a power of q that clears its negative ones; then the sides."""
        upper, lower = table(self.upper), table(self.lower)
        lift, columns = max(-min((i for i, _ in monomials), default=0), 0), []
        for i, j in monomials:
            column = {(i + a, j + b): -c * q**lift for (a, b), c in lower.items()}
            for (a, b), c in upper.items():
                for power in range(j + 1):
                    key = i + a, power + b
                    column[key] = column.get(key, 0) + c * q ** (i + lift) * comb(j, power)
            columns.append(column)
        return columns + [table(side) for side in self.sides]


def end_of(value: Factored, variable: int, sign: int) -> tuple[int, Factored]:
    """The highest (1) or lowest (-1) power of the variable, and its coefficient."""
    power, factors = 0, []
    for poly, e in value.factors:
        parts = [(i, c) for i, c in enumerate(coefficients(poly, variable)) if not c.is_zero()]
        i, c = parts[-1 if sign > 0 else 0]
        power += i * e
        factors.append((c, e))
    return power, Factored.of(value.context, value.constant, factors)


class _ModularImage:
    """Polynomials in X and k modulo a prime, with numbers for the parameters."""

    def __init__(self, k: int, twin: int) -> None:
        self._k, self._twin = k, twin
        self._context = nmod_mpoly_ctx.get(("y", 2), modulus=PRIME)

    def table(self, value: Factored) -> Table:
        point = sample_point(value.context.nvars())
        result = self._context.constant(value.constant.numerator % PRIME)
        for poly, e in value.factors:
            fixed = {
                i: point[i] for i, d in enumerate(poly.degrees()) if d and i not in (self._k, self._twin)
            }
            terms = poly.subs(fixed).terms()  # type: ignore[arg-type]
            result *= (
                self._context.from_dict({(m[self._twin], m[self._k]): int(c % PRIME) for m, c in terms}) ** e
            )
        return {(int(i), int(j)): int(c) for (i, j), c in result.terms()}


def _support(columns: list[Table], unknowns: int) -> list[int]:
    """The last column after the first `unknowns` that depends on earlier ones, with those that it needs."""
    rows = sorted({key for column in columns for key in column})
    entries = [column.get(key, 0) % PRIME for key in rows for column in columns]
    vectors = null_vectors(nmod_mat(len(rows), len(columns), entries, PRIME))
    used = [column for vector in vectors[-1:] for column, weight in enumerate(vector) if weight]
    return used if used and used[-1] >= unknowns else []
