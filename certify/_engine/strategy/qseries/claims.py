"""Which statements have q-series that are taken apart at once."""

from __future__ import annotations

from certify._checker.door import Statement, is_series
from certify._language.syntax import Expr, Infinity, Pow, QHyper, Sum, children, free_names, walk


def has_plain_q_series(statement: Statement) -> bool:
    """There is a base, and each series may go on for ever. Ones that are seen to end are left to sealing."""
    claim = statement.claim
    series = [node for side in (claim.lhs, claim.rhs) for node in walk(side) if is_series(node)]
    return bool(statement.symbols.twins and series) and all(map(_is_plain, series))


def _is_plain(node: Expr) -> bool:
    parts = [part for child in children(node) for part in walk(child)]
    if isinstance(node, QHyper):
        return not any(
            isinstance(top, Pow) and top.base == node.base and free_names(top.exponent) for top in node.upper
        )
    is_endless = isinstance(node, Sum) and any(isinstance(limit, Infinity) for limit in (node.lo, node.hi))
    return is_endless and not any(map(is_series, parts))
