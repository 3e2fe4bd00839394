"""Zeros of polynomials in powers of a free base q, such as 1 - q^(n - 3)."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

from certify._checker.algebra.polynomials import Poly, coefficients, slope, substitute, variables
from certify._checker.domains.domain import Domain


def has_free_base(domain: Domain) -> bool:
    """Only then do powers of the base become twins. It is then neither 0 nor a root of unity."""
    return domain.symbols.base is not None and domain.symbols.base not in domain.bound


def collisions(domain: Domain, poly: Poly, is_nonzero: Callable[[Domain, Poly], bool]) -> list[Poly]:
    """`poly`, which has twins and no roots of variables, is 0 only where one of these is.

    At an integer point it is a Laurent polynomial in q. Among its terms with the same twins, take the
    highest. The highest of all these can cancel only where its coefficient is 0, or another has the same
    exponent.
    """
    symbols = domain.symbols
    twinned = {v: twin for v, twin in symbols.twins.items() if twin in variables(poly)}
    free = variables(poly) & symbols.continuous - domain.bound - {symbols.base}
    if not has_free_base(domain) or not twinned.keys() <= domain.integers | free:
        return [poly]
    if free:  # For a free a, q^a is transcendental over all the variables.
        parts = sorted(
            coefficients(poly, sorted({*free, *(twinned.get(x, x) for x in free)})).values(), key=len
        )
        return [] if any(is_nonzero(domain, part) for part in parts) else parts[:1]
    highest: dict[Poly, tuple[int, Poly]] = {}
    for (power, *slopes), c in sorted(coefficients(poly, (symbols.base, *twinned.values())).items()):
        highest[sum((symbols.gen(v) * a for v, a in zip(twinned, slopes, strict=True)), c * 0)] = power, c
    exponents = [line + power for line, (power, _) in highest.items()]
    found = [c for _, c in highest.values() if not is_nonzero(domain, c)]
    for one, other in combinations(exponents, 2):
        tie = domain.where(other - one, *(one - each for each in exponents))
        if not tie.is_empty() and not _is_nonzero_on(tie, one - other, poly, is_nonzero):
            found.append(one - other)
    return found


def _is_nonzero_on(
    domain: Domain, form: Poly, poly: Poly, is_nonzero: Callable[[Domain, Poly], bool]
) -> bool:
    """Where the form is 0, one variable is a function of the others."""
    for v in sorted(variables(form)):
        if domain.is_integer(value := domain.symbols.gen(v) - form / slope(form, v)):
            return is_nonzero(domain.substitute(v, value), substitute(poly, v, value))
    return False
