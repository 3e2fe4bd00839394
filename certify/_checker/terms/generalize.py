"""Why a claim may be proved with some of its variables set free.

Let f be a side. It is translated on the *generic* domain, where the generalized variables are complex and
free, so the proof shows f = 0 for almost all their values. That gives f = 0 at a point of the claim's
*actual* domain if f is defined there, and continuous in those variables.

Sums, products and finite sums of continuous functions are continuous, and no limit holds a generalized
variable, since limits must be linear in integer variables. So only the functions need an argument. Each
one that the translation meets passes one of the three tests here, or is refused:

| function | continuous because |
| --- | --- |
| a quotient, Gamma, a function written as a quotient of Gammas | its form is regular on the actual domain |
| `binomial` with a whole count; `poch` or a power with a whole count >= 0 | it is a polynomial |
| any other power | its form is regular there, and its base holds no generalized variable |
"""

from __future__ import annotations

from dataclasses import replace

from certify._checker.algebra.polynomials import Poly, variables
from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, require_regular
from certify._records import record


@record
class Generalization:
    variables: frozenset[int]
    actual: Domain

    def over(self, lo: Poly | None, hi: Poly | None, index: int) -> Generalization:
        return replace(self, actual=self.actual.over(lo, hi, index))

    def require_regular(self, form: Form) -> None:
        require_regular(self.actual, form)

    def counts_factors(self, count: Poly) -> bool:
        """Whether a whole count is >= 0 on the actual domain, which makes the product a polynomial."""
        return self.actual.implies(count)

    def require_fixed(self, base: Rational) -> None:
        """For the base of a power whose exponent is not whole. A named exponential holds its exponent's."""
        named = base.symbols.exponentials
        inside = (variables(named[w]) for w in base.variables() & named.keys())
        if base.variables().union(*inside) & self.variables:
            raise Unsupported("a generalized variable is in the base of a power that has a branch cut")
