"""What the names are that the user has not declared."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import combinations

from certify._language import InputError, expand
from certify._language.syntax import Call, Expr, Hyper, Infinity, Iterated, QHyper, free_names, walk

from .cases import with_sums
from .setting import NoAnswer, Setting, within_limits


def with_defaults(setting: Setting, exprs: Sequence[Expr], integers: Collection[str] = ()) -> Setting:
    """Names in limits or in `integers` are integers >= 0, and the others complex.

    If a series then does not end, one or two of the others that make it end are integers >= 0 too.
    """
    integers = [*integers, *_frequencies([expand(expr, setting.scope) for expr in exprs])]
    plain = setting.declaring(exprs, integers)
    loose = [name for name in setting.undeclared(exprs) if plain.scope.declared[name].domain == "complex"]
    nodes = (node for expr in exprs for node in walk(expand(expr, setting.scope)))
    if loose and any(isinstance(node, Hyper | QHyper | Infinity) for node in nodes):
        loose.sort(key=lambda name: (name.lower() != "n", name.lower() not in "ijklm"))
        for chosen in (each for count in range(3) for each in combinations(loose, count)):
            with suppress(NoAnswer, InputError), within_limits():
                option = setting.declaring(exprs, [*integers, *chosen])
                for expr in exprs:
                    with_sums(option.statement(expr))
                return option
    return plain


def _frequencies(exprs: Sequence[Expr]) -> set[str]:
    """The n of sin(n*x), where there is no sum. For a complex n, that sine would count as a coefficient."""
    nodes = [node for expr in exprs for node in walk(expr)]
    if any(isinstance(node, Iterated | Hyper) for node in nodes):
        return set()
    waves = [
        node for node in nodes if isinstance(node, Call) and node.function in ("sin", "cos", "sinh", "cosh")
    ]
    return {
        name for names in map(free_names, waves) if len(names) > 1 for name in names if name in ("m", "n")
    }
