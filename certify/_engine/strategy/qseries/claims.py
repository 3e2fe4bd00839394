"""Statements with q-series, before they become goals."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from certify._checker import Rejected
from certify._checker.algebra import base_power, split_base
from certify._checker.door import Rescale, Scope, Statement, Translator, is_series
from certify._engine.strategy.bases import base_of
from certify._engine.strategy.room import nodes_of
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


def plain_base(statement: Statement) -> Rescale | None:
    """Where the symbols have a base such as a b, the change of variable that makes it a."""
    symbols, scope = statement.symbols, Scope(statement.values, statement.domain)
    bases = (base for node in nodes_of(statement.claim) if (base := base_of(node)) is not None)
    for base in islice(bases, 1) if symbols.twins else ():
        with suppress(Rejected, KeyError):  # A KeyError is the index of an enclosing sum.
            u, form = split_base(Translator().rational(base, scope))
            if form == 1 and u.factors and symbols.base not in u.variables():
                return Rescale(symbols.base, base_power(symbols, 1) / u)
    return None
