"""Points modulo a prime at which the assumed equations hold. They guide a search, and prove nothing."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from random import Random

from flint import fmpz, fmpz_mpoly, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from certify._checker.algebra import Poly, constant_term, primitive, variables
from certify._checker.door import Domain
from certify._engine.algebra.modular import pivot_columns
from certify._engine.strategy.bridge import context_of, to_flint
from certify._engine.strategy.equations import triangular_order
from certify._records import record

MAX_MONOMIALS = 600
SPARE_POINTS = 12
PRIMES_TRIED = 60
TRIES_FOR_A_POINT = 40


@record
class Space:
    """The polynomials up to some degree, as functions on the variety.

    `monomials` is a basis; each lists its variables. `order` numbers the points. The basis has the values
    `table` at the first ones, and these determine a function: `extension` gives its values at the others.
    """

    monomials: list[tuple[int, ...]]
    order: list[int]
    table: nmod_mat
    extension: list[list[int]]


class Variety:
    """A square root counts as a variable with an equation of its own."""

    def __init__(self, domain: Domain, chain: Sequence[tuple[int, Poly]], prime: int) -> None:
        context = context_of(domain.symbols)
        self.domain, self.prime = domain, prime
        self.equations = [to_flint(context, primitive(equation)[1]) for _, equation in chain]
        self.variables = sorted(frozenset().union(*(variables(equation) for _, equation in chain)))
        self._context = nmod_mpoly_ctx.get(context.names(), modulus=prime, ordering="lex")
        self._chain = [(x, self.image(each)) for (x, _), each in zip(chain, self.equations, strict=True)]
        excluded = (primitive(p)[1] for p in domain.nonzero if variables(p) <= set(self.variables))
        self._nonzero = [self.image(to_flint(context, poly)) for poly in excluded]
        """They rule out a component on which the claim says nothing."""
        self._random = Random(0)
        self._points: list[list[int]] = []
        self._spaces: list[Space] = []

    @staticmethod
    def of(domain: Domain) -> Variety | None:
        """None if there is no equation, or no point is found."""
        symbols = domain.symbols
        roots = [(root, symbols.gen(root) ** 2 - radicand) for root, radicand in symbols.radicands.items()]
        chain = [*reversed(triangular_order(domain)), *roots]
        chain.sort(key=lambda link: link[0] not in symbols.prime_roots)
        primes = (p for p in range(2**62 - 1, 0, -2) if fmpz(p).is_probable_prime())
        squares = [int(constant_term(symbols.radicands[root])) for root in symbols.prime_roots]
        for prime in islice(primes, PRIMES_TRIED if chain else 0):
            has_roots = all(fmpz(square).jacobi(prime) >= 0 for square in squares)
            if has_roots and (variety := Variety(domain, chain, prime)).points(1):
                return variety
        return None

    def image(self, poly: fmpz_mpoly) -> nmod_mpoly:
        return self._context.from_dict({m: int(c) % self.prime for m, c in poly.to_dict().items()})

    def points(self, count: int) -> list[list[int]]:
        """The same first points each time, with a value for every variable of the ring."""
        for _ in range(TRIES_FOR_A_POINT * count):
            if len(self._points) >= count:
                break
            self._points += filter(None, [self._try_point()])
        return self._points[:count]

    def polynomials(self, degree: int) -> Space | None:
        """In the variables of the equations. None if there are too many."""
        while len(self._spaces) <= degree:
            known = self._spaces[-1].monomials if self._spaces else []
            products = {tuple(sorted((*monomial, v))) for monomial in known for v in self.variables}
            basis = set(known)
            fresh = [m for m in products - basis if all(m[:i] + m[i + 1 :] in basis for i in range(len(m)))]
            monomials = [*known, *sorted(fresh)] or [()]
            if len(monomials) > MAX_MONOMIALS or not (space := self._space(monomials)):
                return None
            self._spaces.append(space)
        return self._spaces[degree]

    def _space(self, monomials: list[tuple[int, ...]]) -> Space | None:
        points = self.points(2 * len(monomials) + SPARE_POINTS)
        rows: dict[tuple[int, ...], list[int]] = {(): [1] * len(points)}
        for m in monomials[1:]:
            rows[m] = [a * point[m[-1]] % self.prime for a, point in zip(rows[m[:-1]], points, strict=True)]
        matrix = nmod_mat(list(rows.values()), self.prime)
        echelon, rank = matrix.rref()
        if rank < len(monomials):
            monomials = [monomials[j] for j in pivot_columns(*matrix.transpose().rref())]
        first = pivot_columns(echelon, rank)
        others = sorted(set(range(len(points))).difference(first))
        table = nmod_mat([[rows[m][i] for m in monomials] for i in first], self.prime)
        extension = [[int(echelon[row, i]) for row in range(rank)] for i in others]
        return Space(monomials, first + others, table, extension) if others else None

    def pivots(self, matrix: Sequence[Sequence[fmpz_mpoly]], point: list[int]) -> list[int]:
        """The columns that are independent of the earlier ones at the point."""
        values = [[int(self.image(entry)(*point)) for entry in row] for row in matrix]
        return pivot_columns(*nmod_mat(values, self.prime).rref())

    def _try_point(self) -> list[int] | None:
        point = [self._random.randrange(self.prime) for _ in range(self._context.nvars())]
        for x, equation in self._chain:
            terms = equation.subs({v: value for v, value in enumerate(point) if v != x}).to_dict()
            by_degree = {monomial[x]: int(c) for monomial, c in terms.items()}
            coefficients = [by_degree.get(e, 0) for e in range(max(by_degree, default=0) + 1)]
            roots = nmod_poly(coefficients, self.prime).roots() if len(coefficients) > 1 else []
            if not roots:
                return None
            point[x] = self._random.choice(sorted(int(root) for root, _ in roots))
        return point if all(poly(*point) for poly in self._nonzero) else None
