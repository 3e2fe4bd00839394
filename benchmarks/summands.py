"""The sums that are timed, each over k = 0..n."""

from __future__ import annotations

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    summand: str
    variable: str = "n"
    """Of the recurrence."""
    declarations: str = "integer n >= 0"
    with_maxima: bool = True

    @property
    def sum(self) -> str:
        return f"sum({self.summand}, k = 0..n)"

    @property
    def for_maxima(self) -> str:
        """Its Zeilberger package wants factorials in place of Pochhammer symbols."""
        return re.sub(r"poch\(([^,]+), k\)", r"((\1 + k - 1)!/(\1 - 1)!)", self.summand)


def _hypergeometric(upper: str, lower: str) -> str:
    above, below = ("*".join(f"poch({x.strip()}, k)" for x in row.split(",")) for row in (upper, lower))
    return f"{above}/({below}*k!)"


# Without the factor in front of the sum, with which Maxima gives no answer.
_COULOMB = (
    _hypergeometric("-n, -p, p + 1", "2*nu + 1, 1")
    + "*(2*p*eps*a*(n - k)/(k + 1) + (mu + a*kappa)*(n - k)/n + mu - a*kappa)"
)

CASES = [
    Case("Apéry", "binomial(n, k)^2*binomial(n + k, k)^2"),
    Case(
        "Dixon",
        _hypergeometric("a, b, -n", "1 + a - b, 1 + a + n"),
        declarations="integer n >= 0 complex a, b",
    ),
    Case(
        "Wilson",
        _hypergeometric("-n, n + a + b + c + d - 1, a + x, a - x", "a + b, a + c, a + d"),
        declarations="integer n >= 0 complex a, b, c, d, x",
    ),
    Case(
        "Dougall",
        "(a + 2*k)/a*"
        + _hypergeometric(
            "a, b, c, d, 1 + 2*a - b - c - d + n, -n",
            "1 + a - b, 1 + a - c, 1 + a - d, b + c + d - a - n, 1 + a + n",
        ),
        declarations="integer n >= 0 complex a, b, c, d",
    ),
    Case("Coulomb A(p)", _COULOMB, "p", "integer n >= 1 complex p, nu, mu, a, eps, kappa"),
    Case("C(n,k)^2 C(2k,k) C(2k,n-k)", "binomial(n, k)^2*binomial(2*k, k)*binomial(2*k, n - k)"),
    Case("(-120)^k (5n-4k)!/((n-k)!^5 k!)", "(-120)^k*(5*n - 4*k)!/((n - k)!^5*k!)"),
    Case("C(n,k)^5", "binomial(n, k)^5"),
    Case("C(n,k)^7", "binomial(n, k)^7"),
    Case("C(n,k)^9", "binomial(n, k)^9"),
    Case("C(n,k)^16", "binomial(n, k)^16", with_maxima=False),
]
