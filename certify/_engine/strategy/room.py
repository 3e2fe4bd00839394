"""What a claim needs in its ring beyond its own variables."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import gcd, lcm
from typing import TypeVar

from certify._checker import Rejected
from certify._checker.algebra import QQ, Number, polynomial_text
from certify._checker.door import Scope, Statement, Translator, is_series
from certify._engine.strategy.nested.atoms import needs_sealing
from certify._language.syntax import (
    Call,
    Claim,
    Derivative,
    Div,
    Expr,
    Infinity,
    Iterated,
    Mul,
    Pi,
    Variable,
    children,
    free_names,
    fresh_name,
    number,
    walk,
)

SPARE_INTEGERS = 3
_I = Call("sqrt", (number(-1),))
T = TypeVar("T")


def kept_for_the_latest(read: Callable[[Claim], T]) -> Callable[[Claim], T]:
    """Each case of a split asks again. A claim is known by identity, since its hash would cost a walk too."""
    latest: list[tuple[Claim, T]] = []

    def kept(claim: Claim) -> T:
        entry = next((each for each in latest if each[0] is claim), None) or (claim, read(claim))
        latest[:] = [entry]
        return entry[1]

    return kept


@kept_for_the_latest
def nodes_of(claim: Claim) -> tuple[Expr, ...]:
    return *walk(claim.lhs), *walk(claim.rhs)


def runs_over_a_polygon(node: Expr) -> bool:
    """Whether it is a sum or product with an angle such as k pi/n."""
    calls = (part for part in walk(node.body) if isinstance(part, Call)) if isinstance(node, Iterated) else ()
    return any(
        call.function in ("sin", "cos", "tan", "cot", "exp")
        and Pi() in walk(call)
        and any(isinstance(part, Div) and free_names(part.divisor) for part in walk(call))
        for call in calls
    )


def plainly_needs_sealing(claim: Claim) -> bool:
    def holds_a_series(node: Expr) -> bool:
        return any(is_series(part) for child in children(node) for part in walk(child))

    return any(
        needs_sealing(node)
        or runs_over_a_polygon(node)
        or isinstance(node, Derivative)
        or (is_series(node) and holds_a_series(node))
        for node in nodes_of(claim)
    )


def spare_integers(statement: Statement) -> list[int]:
    """The ring's integer variables that are not the claim's."""
    symbols = statement.symbols
    return [m for m in sorted(symbols.integers) if symbols.names[m] not in statement.values]


def new_names(wanted: str, count: int, taken: set[str]) -> tuple[str, ...]:
    """They are added to those taken."""
    names: list[str] = []
    while len(names) < count:
        names.append(next((name for name in wanted if name not in taken), fresh_name(wanted[0], taken)))
        taken.add(names[-1])
    return tuple(names)


def exponents_of(claim: Claim) -> list[str]:
    """Monomials whose exponentials give the claim's own as products of powers, as far as possible."""
    exponents = [
        Mul((_I, *node.arguments)) if node.function in ("sin", "cos", "tan", "cot") else node.arguments[0]
        for node in nodes_of(claim)
        if isinstance(node, Call)
        and node.function in ("exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")
    ]
    if not exponents:
        return []
    indices = {node.index for node in nodes_of(claim) if isinstance(node, Iterated)} - {
        v.name for v in claim.variables
    }
    variables = (*claim.variables, *(Variable(name, "integer") for name in indices))
    statement = Statement.of(replace(claim, variables=variables), "#k", "#t")
    symbols, units = statement.symbols, dict[tuple[int, ...], Number]()
    scope = Scope(statement.values, statement.domain)
    for exponent in (each for each in exponents if free_names(each) <= statement.values.keys()):
        with suppress(Rejected):
            for term in Translator().value(exponent, scope):
                for monomial, c in scope.as_polynomial(scope.terms(term.form.rational), "").items():
                    key = tuple(0 if i in symbols.integers else e for i, e in enumerate(monomial))
                    old = units.get(key, c)
                    units[key] = QQ(
                        gcd(int(old.numerator), int(c.numerator)),
                        lcm(int(old.denominator), int(c.denominator)),
                    )
    if any(isinstance(node, Infinity) for node in nodes_of(claim)):  # Reflection formulas bring half angles.
        units = {monomial: c / 2 if monomial[symbols.pi] else c for monomial, c in units.items()}
    polys = [symbols.ring.zero.new({monomial: c}) for monomial, c in units.items()]
    is_bound = any(poly.degree(x) > 0 for poly in polys for x in statement.domain.bound)
    if is_bound and any(isinstance(node, Derivative) for node in nodes_of(claim)):
        return []  # The names would bind the variable of the derivative too.
    i_pi = (symbols.known_root(-symbols.ring.one) or 0) * symbols.gen(
        symbols.pi
    )  # Its multiples are powers of -1.
    return [
        polynomial_text(symbols, poly)
        for poly in polys
        if not symbols.other_roots(poly) and poly.monic() != i_pi
    ]
