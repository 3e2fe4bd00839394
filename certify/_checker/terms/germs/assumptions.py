"""Assumptions that a statement's own domain leaves unread or drops, and that matter for power series."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import prod

from certify._checker.algebra.polynomials import Poly, coefficients, constant_term, slope
from certify._checker.algebra.rational import Rational
from certify._checker.domains.boxes import is_positive_on
from certify._checker.domains.domain import Domain, irreducibles
from certify._checker.domains.facts import same_sign
from certify._checker.domains.sizes import is_above_zero
from certify._checker.errors import Rejected
from certify._checker.terms.multiple import Share, with_shares
from certify._checker.terms.scope import Scope
from certify._checker.terms.statement import Statement
from certify._checker.terms.translate import Translator
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Mul,
    Name,
    Neg,
    Number,
    Pi,
    Pow,
    Relation,
    children,
    walk,
)

_CONTINUOUS = ("abs", "exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")


def read_again(statement: Statement) -> tuple[Domain, Scope]:
    """Two domains, each with a dense part of the statement's set. Only the second has facts with functions.

    `abs(u) < v` with a root or a circular function in u would bind the variables. But it leaves room.
    """
    return _reading(statement)[1:]


def plain_assumptions(statement: Statement) -> tuple[Relation, ...]:
    """Those of the first domain."""
    return _reading(statement)[0]


def _reading(statement: Statement) -> tuple[tuple[Relation, ...], Domain, Scope]:
    claim = statement.claim
    opened = [each for each in claim.assumptions if _is_a_size_with_functions(each)]
    rest = tuple(each for each in claim.assumptions if not any(each is other for other in opened))
    is_closed = any("=" in each.comparison and _calls(each.lhs, each.rhs) for each in rest)
    if opened and not is_closed:
        with suppress(Rejected):
            plain = replace(statement, claim=replace(claim, assumptions=rest))
            scope = Scope(statement.values, _with_intervals(plain))
            _require_room(scope, [side for each in opened for side in (each.lhs, each.rhs)])
            facts = [_shares(scope, each) for each in opened]
            small = scope.domain.small | {f for fact in facts for f, _ in fact}
            shares = frozenset((fact[0], fact[1]) for fact in facts if len(fact) == 2)
            return (
                rest,
                scope.domain,
                replace(scope, domain=with_shares(replace(scope.domain, small=small), shares)),
            )
    domain = _with_intervals(statement)
    return claim.assumptions, domain, Scope(statement.values, domain)


def _calls(*exprs: Expr) -> list[Call]:
    return [node for expr in exprs for node in walk(expr) if isinstance(node, Call)]


def _is_a_size_with_functions(relation: Relation) -> bool:
    """Or with a product of sizes."""
    sides = [
        side.arguments[0] if _is_abs(side) and isinstance(side, Call) else side
        for side in (relation.lhs, relation.rhs)
    ]
    has_abs = any(map(_is_abs, _calls(relation.lhs, relation.rhs)))
    return relation.comparison in ("<", ">") and has_abs and bool(_calls(*sides))


def _is_abs(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.function == "abs"


def _size(scope: Scope, expr: Expr) -> Rational:
    """A function whose absolute value is the expression."""
    match expr:
        case Call("abs", (x,)):
            return Translator().rational(x, scope)
        case Mul(factors) if any(map(_is_abs, walk(expr))):
            return prod((_size(scope, factor) for factor in factors), start=scope.rational(1))
        case Div(above, below) if any(map(_is_abs, walk(expr))):
            return _size(scope, above) / _size(scope, below)
        case Pow(base, Number(count)) if count.denominator == 1 and any(map(_is_abs, walk(expr))):
            return _size(scope, base) ** int(count)
    if not is_above_zero(scope.domain, value := Translator().rational(expr, scope)):
        raise Rejected("a bound is not positive")
    return value


def _shares(scope: Scope, relation: Relation) -> list[Share]:
    """Each (f, p) is a term |f|^(1/p) of the smaller side over the larger. They add up to less than 1."""
    low, high = (relation.lhs, relation.rhs) if relation.comparison == "<" else (relation.rhs, relation.lhs)
    shares = []
    for term in low.terms if isinstance(low, Add) and any(map(_is_abs, walk(low))) else (low,):
        is_root = isinstance(term, Call) and term.function == "sqrt" and _is_abs(term.arguments[0])
        size = _size(scope, children(term)[0] if is_root else term)
        shares.append(((size / _size(scope, high) ** (1 + is_root)).factorized(), 1 + is_root))
    return shares


def _require_room(scope: Scope, sides: list[Expr]) -> None:
    """Each point where the inequalities hold is the limit of points around which they do.

    The sides are continuous, but for one root. On its cut that is the limit from above, where a free complex
    variable can move the radicand, which is never constant in it.
    """
    domain, radicands = scope.domain, set[Poly]()
    for node in (node for side in sides for node in walk(side)):
        match node:
            case Call("sqrt", (x,)) if not _calls(x):
                radicands.add(Translator().polynomial(x, scope))
            case Call("sqrt", (Call("abs"),)):
                pass
            case Name(name) if scope.values[name].variables() & domain.integers:
                raise Rejected("an assumption changes with an integer")
            case Call(function) if function in _CONTINUOUS:
                pass
            case Pow(_, Number(count) | Neg(Number(count))) if count.denominator == 1:
                pass
            case _ if not isinstance(node, Number | Name | Pi | Neg | Add | Mul | Div):
                raise Rejected("an assumption may not be continuous")
    free = scope.symbols.continuous - domain.bound - domain.reals
    jumping = [p for p in radicands if not (p.is_ground or domain.is_real(p))]
    if jumping[1:] or not all(
        any(e and c.is_ground for z in free for (e,), c in coefficients(p, (z,)).items()) for p in jumping
    ):
        raise Rejected("an assumption may confine its variables to a branch cut")


def _with_intervals(statement: Statement) -> Domain:
    """A condition p(x) > 0 on one free real variable puts it below each root above which p is negative."""
    domain, bounds = statement.domain, set[tuple[Poly, bool]]()
    for function, comparison in statement.reading.facts:
        used = function.variables()
        if len(used) == 1 and used <= domain.reals - domain.bound and comparison in ("<", ">", "small"):
            (x,) = used
            positive = {"<": -function, ">": function}.get(comparison, function**0 - function**2)
            poly = same_sign(positive)
            for factor in (p for p in irreducibles(poly) if p.degree(x) == 1):
                root = -constant_term(factor) / slope(factor, x)
                for beyond, side in ((root, None), -1), ((None, root), 1):
                    if is_positive_on(-poly, {x: beyond}):
                        bounds.add(((domain.symbols.gen(x) - root) * side, True))
    return replace(domain, inequalities=domain.inequalities | bounds)
