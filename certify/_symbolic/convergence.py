"""Where series, products and integrals converge. These are guesses: no verdict rests on them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy

from certify._language import Scope, parse_expression
from certify._language.syntax import (
    Add,
    Call,
    Comparison,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Iterated,
    Neg,
    Pow,
    Product,
    QHyper,
    Relation,
    Variable,
    bound_name,
    free_names,
    walk,
)
from certify._records import record
from certify._symbolic import growth
from certify._symbolic.endings import ends
from certify._symbolic.to_sympy import to_sympy


@record
class Need:
    """`function(subject) comparison bound`. With no function the subject is real."""

    function: str | None
    subject: sympy.Expr
    comparison: Comparison | None = None
    bound: sympy.Expr = sympy.S.Zero


def needs_of(sides: Sequence[Expr], variables: Sequence[Variable]) -> list[Need]:
    nodes = [node for side in sides for node in walk(side)]
    bound = {bound_name(node) for node in nodes if isinstance(node, Iterated | Integral)}
    symbols = {name: sympy.Symbol(name) for name in bound}
    symbols |= {v.name: sympy.Symbol(v.name, integer=v.domain == "integer" or None) for v in variables}
    return [need for node in nodes for need in _needs(node, symbols)]


def relations_of(need: Need, scope: Scope) -> list[Relation]:
    if not need.comparison:
        return []
    subject, bound = (parse_expression(_text(each), scope) for each in (need.subject, need.bound))
    return [Relation(Call(need.function, (subject,)) if need.function else subject, need.comparison, bound)]


def _text(value: sympy.Expr) -> str:
    """With the positive terms first."""
    terms = sorted(value.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
    return " + ".join(map(str, terms)).replace("+ -", "- ")


def _needs(node: Expr, symbols: dict[str, sympy.Symbol]) -> list[Need]:
    try:
        return list(_known_needs(node, symbols))
    except growth.Unclear:
        if not isinstance(node, Iterated):
            return []
        powers = (part for part in walk(node.body) if isinstance(part, Pow))
        bases = (part.base for part in powers if node.index in free_names(part.exponent))
        names = frozenset().union(*map(free_names, bases))
        return [need for name in sorted(names) for need in _in_disk(symbols[name])]


def _known_needs(node: Expr, symbols: dict[str, sympy.Symbol]) -> Iterator[Need]:
    integers = [name for name, symbol in symbols.items() if symbol.is_integer]
    match node:
        case Hyper(upper, lower, argument) | QHyper(upper, lower, _, argument):
            if len(upper) != len(lower) + 1 or ends(node, integers):
                return
            value = to_sympy(argument, symbols)
            yield from _in_disk(value)
            if isinstance(node, Hyper) and value in (1, -1):
                excess = to_sympy(Add((*lower, *map(Neg, upper))), symbols)
                yield from _positive(excess if value == 1 else excess + 1)
        case Call("polylog", (_, argument)):
            yield from _in_disk(to_sympy(argument, symbols))
        case Product(body, index, _, Infinity()):
            powers = (part for part in walk(body) if isinstance(part, Pow))
            for base in (part.base for part in powers if index in free_names(part.exponent)):
                yield from _in_disk(to_sympy(base, symbols))
        case Iterated(body, index, lo, Infinity()):
            yield from _of_series(to_sympy(body, symbols), symbols[index], isinstance(lo, Infinity))
        case Iterated(body, index, Infinity(), _):
            yield from _of_series(
                to_sympy(body, symbols).subs(symbols[index], -symbols[index]), symbols[index], False
            )
        case Integral(body, variable, lo, hi):
            integrand = to_sympy(body, symbols)
            for end in to_sympy(lo, symbols), to_sympy(hi, symbols):
                with suppress(growth.Unclear):
                    yield from _at_end(integrand, symbols[variable], end)


def _of_series(term: sympy.Expr, index: sympy.Symbol, is_bilateral: bool) -> Iterator[Need]:
    for power in sympy.ordered(term.atoms(sympy.Pow)):
        if sympy.expand_func(power.exp).diff(index).has(index):  # q^(k^2) outweighs all other powers
            yield from _in_disk(power.base)
            return
    found = growth.growth(term, index)
    if found.factorials != 0:
        return
    yield from (Need(None, name) for name in sorted(growth.frequencies(term, index), key=str))
    for argument in found.in_interval:
        yield from (
            Need(None, argument, ">=", sympy.S.NegativeOne),
            Need(None, argument, "<=", sympy.S.One),
        )
    yield from _in_disk(found.rate)
    if is_bilateral:
        yield from _in_disk(growth.rate_downwards(term, index))
    if found.rate in (1, -1):
        yield from _positive(-found.power - (1 if found.rate == 1 else 0))


def _at_end(integrand: sympy.Expr, variable: sympy.Symbol, end: sympy.Expr) -> Iterator[Need]:
    if not end.is_infinite:
        yield from _positive(growth.order_at(integrand, variable, end) + 1)
        return
    waves = growth.frequencies(integrand, variable)
    yield from (Need(None, name) for name in sorted(waves, key=str))
    rate, degree, power = growth.decay(integrand.subs(variable, variable * sympy.sign(end)), variable)
    yield Need(None, degree, ">")
    yield from _positive(rate if rate != 0 else -power - (0 if waves else 1))


def _in_disk(value: sympy.Expr) -> Iterator[Need]:
    factor, rest = sympy.powsimp(value).as_independent(*value.free_symbols, as_Add=False)
    base, exponent = rest.as_base_exp()
    if base is sympy.E and abs(factor) == 1:
        yield from _positive(-exponent)
    elif exponent.is_Integer and factor != 0:
        yield Need("abs", base, "<" if exponent > 0 else ">", sympy.radsimp(abs(factor) ** (-1 / exponent)))
    else:
        yield Need("abs", value, "<", sympy.S.One)


def _positive(value: sympy.Expr) -> Iterator[Need]:
    """That its real part is positive, with the number on the other side."""
    constant, rest = sympy.expand(value).as_coeff_Add()
    scale, rest = rest.as_content_primitive()
    if all(term.could_extract_minus_sign() for term in sympy.Add.make_args(rest)):
        yield Need("re", -rest, "<", constant / scale)
    else:
        yield Need("re", rest, ">", -constant / scale)
