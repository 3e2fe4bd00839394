"""Values back into syntax trees."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import prod

from certify._language import to_text
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Hyper,
    Mul,
    Name,
    Neg,
    Pi,
    Pow,
    free_names,
    number,
    substitute,
)

from .balls import Ball
from .exact import (
    HALF,
    Atom,
    Kind,
    Meaning,
    Monomial,
    Rational,
    Value,
    atom_power,
    rational_part,
    terms,
    times,
    variables,
)
from .limits import CannotTell, spend


def to_tree(value: Value) -> Expr:
    """An expression with this value, in which variables appear by name."""
    ordered = sorted(terms(value).items(), key=lambda item: (bool(item[0]), item[1] < 0))
    parts = tuple(_term_tree(monomial, coefficient) for monomial, coefficient in ordered)
    return Add(parts) if len(parts) > 1 else parts[0] if parts else number(0)


def limit_atom(expr: Expr, point: Mapping[str, Value], enclose: Callable[[int], Ball]) -> Value:
    """A series, product or integral. Two are one atom if they read the same with the point put in."""
    values = {name: point[name] for name in sorted(free_names(expr))}
    try:
        tree = substitute(expr, {name: to_tree(value) for name, value in values.items()})
        meaning = Meaning(to_text(tree), enclose, tree=tree, is_limit=True)
        return atom_power(Kind.CALL, tuple(filter(variables, values.values())), meaning=meaning)
    except ValueError:  # a number is too long to print, or a derivative takes no value
        meaning = Meaning(repr(expr), enclose, is_limit=True)
        return atom_power(Kind.CALL, tuple(values.values()), meaning=meaning)


def _term_tree(monomial: Monomial, coefficient: Rational) -> Expr:
    spend(1 + len(monomial))
    # Of integer bases only -1 is negative, so their square roots may share one sign.
    roots = {
        atom: base
        for atom, exponent in monomial
        if atom.kind is Kind.BASE and exponent == HALF and isinstance(base := atom.arguments[0], int)
    }
    powers = sorted((p for p in monomial if p[0] not in roots), key=lambda p: (p[0].kind, p[0].name))
    top: list[Expr] = [Call("sqrt", (number(prod(roots.values())),))] if roots else []
    top += [_power_tree(atom, exponent) for atom, exponent in powers if exponent > 0]
    bottom = [_power_tree(atom, -exponent) for atom, exponent in powers if exponent < 0]
    tree = _product_tree(abs(coefficient.numerator), top)
    if bottom or coefficient.denominator != 1:
        tree = Div(tree, _product_tree(coefficient.denominator, bottom))
    return Neg(tree) if coefficient < 0 else tree


def _product_tree(coefficient: int, factors: list[Expr]) -> Expr:
    if coefficient != 1 or not factors:
        factors = [number(coefficient), *factors]
    return Mul(tuple(factors)) if len(factors) > 1 else factors[0]


def _call_tree(function: str, arguments: tuple[Expr, ...]) -> Expr:
    return Call(function, arguments[:1] if function == "zeta" and arguments[1] == number(1) else arguments)


def _power_tree(atom: Atom, exponent: Rational) -> Expr:
    arguments = tuple(map(to_tree, atom.arguments))
    match atom.kind:
        case Kind.CALL if atom.meaning:
            if atom.meaning.is_limit and not atom.meaning.tree:
                raise CannotTell("a series or an integral cannot be written out at the point")
            base = atom.meaning.tree or _call_tree(atom.meaning.label, arguments)
        case Kind.E:
            return Call("exp", (number(exponent),))
        case Kind.POWER if arguments[0] == Call("exp", (number(1),)):
            return Call("exp", (to_tree(times(atom.arguments[1], exponent)),))
        case Kind.POWER:
            return Pow(arguments[0], to_tree(times(atom.arguments[1], exponent)))
        case Kind.BASE:
            base = arguments[0]
        case Kind.PI:
            base = Pi()
        case Kind.GAMMA:
            base = Call("gamma", arguments)
        case Kind.SERIES:
            split = 2 + int(rational_part(atom.arguments[0]))
            base = Hyper(arguments[2:split], arguments[split:], arguments[1])
        case _:
            base = Name(atom.name)
    if exponent == HALF:
        return Call("sqrt", (base,))
    return base if exponent == 1 else Pow(base, number(exponent))
