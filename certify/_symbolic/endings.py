"""Whether a series seems to end, by its syntax."""

from __future__ import annotations

from collections.abc import Collection

from certify._language.syntax import Div, Hyper, Neg, Pow, QHyper, free_names, walk


def ends(series: Hyper | QHyper, integers: Collection[str]) -> bool:
    """Whether an upper parameter is like -n, or like q^-n."""
    for parameter in series.upper:
        if isinstance(series, QHyper):
            if not isinstance(parameter, Pow) or parameter.base != series.base:
                continue
            parameter = parameter.exponent
        is_negated = any(isinstance(node, Neg) for node in walk(parameter))
        is_whole = all(not isinstance(node, Div) for node in walk(parameter)) or bool(free_names(parameter))
        if is_negated and is_whole and free_names(parameter) <= set(integers):
            return True
    return False
