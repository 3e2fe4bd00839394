"""Expressions without the zeros, opposite terms, factors 1 and brackets that the rules leave in them."""

from __future__ import annotations

import re
from itertools import groupby

from certify._language.parts import number_in
from certify._language.syntax import Add, Call, Div, Expr, Mul, Neg, Pow, map_children, number
from certify._render.expressions import Typeset

_ZERO, _ONE = number(0), number(1)
_ZEROS = (_ZERO, Neg(_ZERO))


def simplified(expr: Expr) -> Expr:
    match expr := map_children(expr, simplified):
        case Add((Typeset(tex) as letter,)):
            return letter if re.fullmatch(r"\\?[A-Za-z]+", tex) and (len(tex) == 1 or "\\" in tex) else expr
        case Add(terms):
            return _total(terms)
        case Mul(factors):
            return _product(factors)
        case Div(above, below):
            return _quotient(above, below)
        case Pow(base, exponent) if exponent == _ONE or base == _ONE:
            return base
        case Pow(_, exponent) | Call("exp", (exponent,)) if exponent in _ZEROS:
            return _ONE
        case Call("poch", (_, count)) if count in _ZEROS:
            return _ONE
        case Call("gamma", (argument,)) if argument == _ONE:
            return _ONE
        case Neg(Neg(operand)):
            return operand
    return expr


def _total(terms: tuple[Expr, ...]) -> Expr:
    flat = [part for term in terms for part in (term.terms if isinstance(term, Add) else (term,))]
    if opposite := next((term for term in flat if Neg(term) in flat), None):
        flat.remove(opposite)
        flat.remove(Neg(opposite))
        return _total(tuple(flat))
    if len(numbers := [term for term in flat if number_in(term) is not None]) > 1:
        whole = number(sum(number_in(term) or 0 for term in numbers))
        terms = (*(term for term in flat if term not in numbers), whole)
        return _total(terms) if len(terms) > 1 else whole
    kept = [term for term in flat if term not in _ZEROS]
    return Add(tuple(kept)) if len(kept) > 1 else next((t for t in terms if t not in _ZEROS), _ZERO)


def _factors(expr: Expr) -> tuple[Expr, ...]:
    return expr.factors if isinstance(expr, Mul) else (expr,)


def _product(factors: tuple[Expr, ...]) -> Expr:
    flat = [part for each in factors for part in _factors(each)]
    if any(factor in _ZEROS for factor in flat):
        return _ZERO
    kept = [factor for factor in flat if factor not in (_ONE, Neg(_ONE))] or [_ONE]
    kept = [
        factor if count == 1 else Pow(factor, number(count))
        for factor, group in groupby(kept)
        for count in [len([*group])]
    ]
    size = Mul(tuple(kept)) if len(kept) > 1 else kept[0]
    return simplified(Neg(size)) if flat.count(Neg(_ONE)) % 2 else size


def _quotient(above: Expr, below: Expr) -> Expr:
    """The divisors within the upper part go below the line."""
    if below == _ONE or above in _ZEROS:
        return above
    if above == below and number_in(above):
        return _ONE
    if isinstance(above, Neg) and isinstance(above.operand, Mul):
        return Neg(_quotient(above.operand, below))
    parts = _factors(above)
    tops = (part.numerator if isinstance(part, Div) else part for part in parts)
    bottoms = (part.divisor for part in parts if isinstance(part, Div))
    return Div(_product(tuple(tops)), _product((*bottoms, below)))
