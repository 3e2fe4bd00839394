"""SymPy's assumptions on symbols, and the relations that a caller adds, as a setting."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import sympy

from certify._api.from_sympy import Reader
from certify._engine.discover import Setting, with_defaults
from certify._engine.discover.setting import ZERO, names_in_limits
from certify._language import InputError
from certify._language.relations import COMPARISONS, require_ordered
from certify._language.syntax import Comparison, Expr, Name, Relation, Variable, free_names

_SIGNS: dict[str, Comparison] = {
    "zero": "=",
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
}


def read_setting(reader: Reader, exprs: Sequence[object], assume: Iterable[object]) -> Setting:
    """It declares the symbols that SymPy knows to be integers or reals. `declared` does the rest."""
    relations = [part for each in assume for part in _conjuncts(each)]
    free = set().union(*(each.free_symbols for each in (*exprs, *relations) if isinstance(each, sympy.Basic)))
    variables, assumptions = [], []
    for symbol in sorted(free, key=sympy.default_sort_key):
        name = reader.name(symbol)
        if symbol.is_real:
            variables.append(Variable(name, "integer" if symbol.is_integer else "real"))
        sign = next((sign for key, sign in _SIGNS.items() if getattr(symbol, f"is_{key}")), None)
        if sign or symbol.is_zero is False:
            assumptions.append(Relation(Name(name), sign or "!=", ZERO))
    for relation in relations:
        lhs, rhs = reader.expression(relation.lhs), reader.expression(relation.rhs)
        assumptions.append(Relation(lhs, COMPARISONS[relation.rel_op], rhs))
    return Setting(tuple(variables), tuple(assumptions))


def declared(setting: Setting, exprs: Sequence[Expr], integers: Sequence[str] = ()) -> Setting:
    """With the command line's defaults. A real in a limit is an integer; a symbol in an inequality, real."""
    counting = frozenset().union(*map(names_in_limits, exprs))
    known = tuple(Variable(v.name, "integer") if v.name in counting else v for v in setting.variables)
    usable = tuple(each for each in setting.assumptions if _names(each) <= {v.name for v in known})
    full = with_defaults(Setting(known, usable), exprs, integers)
    full = full.declaring([side for each in setting.assumptions for side in (each.lhs, each.rhs)])
    ordered = {n for each in setting.assumptions if each.comparison not in ("=", "!=") for n in _names(each)}
    variables = [
        replace(v, domain="real") if v.domain == "complex" and v.name in ordered else v
        for v in full.variables
    ]
    full = Setting(tuple(variables), tuple(dict.fromkeys(full.assumptions + setting.assumptions)))
    for relation in full.assumptions:
        require_ordered(relation, full.scope)
    return full


def _names(relation: Relation) -> frozenset[str]:
    return free_names(relation.lhs) | free_names(relation.rhs)


def _conjuncts(assumption: object) -> Iterator[sympy.Rel]:
    if assumption is True or assumption is sympy.true:
        return
    if isinstance(assumption, sympy.And):
        yield from (part for each in assumption.args for part in _conjuncts(each))
    elif isinstance(assumption, sympy.Rel):
        yield assumption
    elif assumption is False or assumption is sympy.false:
        raise InputError("an assumption is False", hint="write an equation as Eq(a, b), not a == b")
    else:
        raise InputError(f"an assumption must be an equation or an inequality, not {str(assumption)[:80]}")
