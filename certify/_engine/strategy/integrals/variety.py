"""A quick test that a polynomial is 0 on the assumed equations: at some solutions modulo a prime."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from certify._checker.door import Domain

if TYPE_CHECKING:
    from certify._engine.discover.variety import Variety

POINTS = 10
"""The solutions may have several components."""


def seems_zero(domain: Domain, poly: fmpz_mpoly) -> bool:
    if poly.is_zero() or not domain.equations:
        return poly.is_zero()
    variety = _variety(domain, len(domain.symbols.radicands))
    return variety is not None and not any(poly(*point) % variety.prime for point in variety.points(POINTS))


@lru_cache(maxsize=100)
def _variety(domain: Domain, roots: int) -> Variety | None:
    """A new root needs a new point. The import is slow, and few claims have equations."""
    from certify._engine.discover.variety import Variety

    return Variety.of(domain)
