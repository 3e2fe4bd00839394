"""The generating function of a multiple sum, as a product of known series.

An index is *fixed* if its limits hold neither n nor an index; those are summed last. For n and the other
indices we find coordinates u_0, ..., u_r of the integer lattice such that, on the claim's domain,

1. the summand is within the limits, and not 0 for a pole of a Gamma below, exactly where all u_i >= 0;
2. n = n_0 + w_0 u_0 + ... + w_r u_r, with all w_i > 0;
3. the summand is a polynomial in the u_i, times r_i^u_i a_i(L_i)/L_i! for each i, where a_i has a `Law`,
   and L_i is u_i times one of STEPS, plus a constant >= 0.

The sum is then the coefficient of t^n in t^n_0 times a product of series, one in t^w_i for each u_i, and
t d/dt supplies the polynomial. With a stride s, read t^s for t.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from certify._checker.algebra import linear
from certify._checker.algebra.polynomials import (
    Poly,
    as_integer,
    coefficients,
    constant_term,
    floor,
    from_row,
    slope,
    substitute,
    total_degree,
    variables,
)
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.domains.obstacles import Obstacle, require_nonzero
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, power
from certify._checker.terms.functions import MULTIPLIED_OUT, raise_to
from certify._checker.terms.generating.laws import STEPS, Law, reciprocal
from certify._checker.terms.generating.opening import MultipleSum, Opener
from certify._checker.terms.kinds.sealed import SEALED
from certify._checker.terms.quotients import Quotient, summed
from certify._checker.terms.scope import Scope
from certify._records import record

MAX_FACES = 16


def generating_function(domain: Domain, part: MultipleSum, n: int, stride: int) -> Quotient:
    """At each point of the domain, the multiple sum is the coefficient of t^(stride n) in the result."""
    moving = {n, *domain.symbols.inner}
    fixed = [(k, lo, hi) for k, lo, hi in part.ranges if moving.isdisjoint(variables(lo) | variables(hi))]
    outer, inner = domain, part.scope.domain
    for k, lo, hi in fixed:
        outer = outer.over(lo, hi, k)
        for limit in (lo, hi):
            if not domain.is_integer(limit):
                raise Obstacle("fraction", domain, limit)
    below = [z for z, e in part.form.gammas.items() if e < 0 and inner.is_linear(z) and inner.is_integer(z)]
    inner = inner.where(*(z - 1 for z in below))
    if inner.is_empty():
        return Quotient.of(part.scope.rational(0))
    running = sorted({n} | part.scope.running - outer.integers)
    form, position = part.form, domain.symbols.gen(n)
    for variable, value in _coordinates(outer, inner, running):
        form, inner = form.substitute(variable, value), inner.substitute(variable, value)
        position = substitute(position, variable, value)
    signs = {k: _rate(form, k, 1, outer) for k, _, _ in fixed}
    if any(sign.factors or abs(sign.constant) != 1 for sign in signs.values()):
        raise Unsupported("the generating function of a summand is not geometric in the index")
    product = _Product(outer, Scope({}, inner), running, stride * position)
    result = product.series(form, [*running, *signs])
    for k, lo, hi in fixed:
        result = summed(domain, result, int(signs[k].constant), (k, lo, hi), reciprocal)
    return result


def _coordinates(outer: Domain, inner: Domain, running: list[int]) -> list[tuple[int, Poly]]:
    """Substitutions, each a bijection of the lattice, after which the running variables are the u_i."""
    ring = inner.symbols.ring
    forms = {row: from_row(ring, row) for row in sorted(inner.region)}
    faces = [row for row, form in forms.items() if variables(form) <= set(running)]
    for rows in combinations(faces[:MAX_FACES], len(running)):
        if not all(linear.implies(outer.region.union(rows), row) for row in inner.region):
            continue
        changes: dict[int, Poly] = {}
        for form in map(forms.__getitem__, rows):
            for variable, value in changes.items():
                form = substitute(form, variable, value)
            for v in [v for v in running if v not in changes and abs(slope(form, v)) == 1][:1]:
                changes[v] = ring.gens[v] + (ring.gens[v] - form) * slope(form, v)
        if len(changes) == len(running):
            return list(changes.items())
    raise Unsupported("the range of a sum is not that of a convolution")


def _rate(form: Form, variable: int, step: int, domain: Domain) -> Rational:
    """An r such that the form's powers hold (r^step)^variable."""
    scope, result = Scope({}, domain), form.rational**0
    for base, y in form.powers.items():
        if slope(y, variable).denominator != 1:
            raise Obstacle("fraction", domain, y.ring.gens[variable] * slope(y, variable))
        root = raise_to(scope, scope.terms(base), y.ring(slope(y, variable) / step))
        result *= scope.as_rational(root, "the root of a base")
    return result


@record
class _Product:
    outer: Domain
    """The claim's, with the fixed indices. The series must exist here, even if other ranges are empty."""
    scope: Scope
    """In the new coordinates."""
    running: list[int]
    position: Poly
    """The exponent of t."""

    def series(self, form: Form, indices: list[int]) -> Quotient:
        scope, symbols = self.scope, self.scope.symbols
        t = scope.rational(symbols.gen(symbols.parameter))
        for base in form.powers:
            self._require_constant([base, base**-1])
        laws, rest = self._laws(form)
        for base, y in form.powers.items():
            rest *= power(base, -sum(symbols.gen(v) * slope(y, v) for v in indices))
        factors = []
        for u in self.running:
            law, place = laws.get(u) or (Law("power", t**0), _factorial_for(form, u))
            step, weight = int(slope(place, u)), int(slope(self.position, u))
            start = as_integer(place - step * symbols.gen(u))
            if step not in STEPS or start is None or not 0 <= start <= MULTIPLIED_OUT:
                raise Unsupported("the index of a sequence is outside the class of generating functions")
            if weight <= 0 or weight % step:
                raise Unsupported("a sum is not a convolution at this stride")
            self._require_constant([law.x])
            z = _rate(form, u, step, self.outer) * t ** (weight // step)
            factors.append((weight, [law.section(self.outer, z, step, start)]))
            rest *= scope.gamma(place + 1)
        cofactor = scope.as_rational(scope.terms(rest), "a summand of a convolution").factorized()
        below = Rational.product(symbols, [(p, cofactor.factors[p]) for p in cofactor.divisors()])
        self._require_constant([below])
        if total_degree(above := cofactor.numerator()) > MULTIPLIED_OUT:
            raise Unsupported(f"a polynomial in a convolution exceeds the limit of degree {MULTIPLIED_OUT}")
        result = Quotient.of(scope.rational(0))
        for degrees, c in coefficients(above, self.running).items():
            term = Quotient.of(scope.rational(c))
            for degree, (weight, derived) in zip(degrees, factors, strict=True):
                while len(derived) <= degree:
                    derived.append(derived[-1].theta().times(scope.rational(weight) ** -1))
                term *= derived[degree]
            result += term
        return result.times(below * t ** int(constant_term(self.position)))

    def _laws(self, form: Form) -> tuple[dict[int, tuple[Law, Poly]], Form]:
        """The sealed factors, at most one for each coordinate, and the form without them."""
        laws: dict[int, tuple[Law, Poly]] = {}
        for key, e in form.table(SEALED).items():
            known = Opener().law(key.pattern.expr, replace(self.scope, values=key.values))
            used = sorted(variables(known[1]).intersection(self.running)) if known else []
            if not known or e != 1 or len(used) != 1 or used[0] in laws:
                raise Unsupported("a factor has no generating function of the supported class")
            laws[used[0]] = known
        return laws, Form.of(form.rational, (factor for factor in form.factors() if factor[0] is not SEALED))

    def _require_constant(self, values: Iterable[Rational]) -> None:
        for value in values:
            if not value.variables().isdisjoint(self.running):
                raise Unsupported("a divisor, base or argument in a convolution depends on its indices")
            require_nonzero(self.outer, value.divisors())


def _factorial_for(form: Form, u: int) -> Poly:
    """A guess at L_i where no sequence gives it: large enough for L_i! to absorb the divisors."""
    gammas = [z - 1 for z, e in form.gammas.items() if e < 0 and variables(z) == {u}]
    step = max((slope(z, u) for z in gammas), default=1)
    divisors = [p for p in form.rational.factorized().divisors() if variables(p) == {u}]
    starts = [floor(constant_term(p) * step / slope(p, u)) for p in (*gammas, *divisors) if slope(p, u)]
    return form.rational.symbols.gen(u) * step + max([0, *starts])
