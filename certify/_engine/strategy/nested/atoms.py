"""What can be read off a sealed factor, here called an atom, without taking it apart."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Literal

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, as_integer, constant_term
from certify._checker.door import (
    GAMMAS,
    POWERS,
    QPRODUCTS,
    SEALED,
    Domain,
    Form,
    Goal,
    Pattern,
    Scope,
    Sealed,
    Term,
    Translator,
    definition_of,
    is_series,
    levels,
)
from certify._language.syntax import (
    Call,
    Div,
    Expr,
    Hyper,
    Integral,
    Iterated,
    Mul,
    Number,
    Pow,
    Product,
    QHyper,
    children,
    free_names,
    walk,
)

_SEALED_FUNCTIONS = {"digamma", "polygamma", "zeta", "catalan_constant", "log", "asin", "atanh"}
_SEALED_FUNCTIONS |= {"polylog", "erf", "besselj", "besseli"}
_OF_GAMMAS = ("binomial", "poch", "gamma", "factorial")

Nature = Literal["sum", "product", "stirling", "bernoulli", "reciprocal", "constant"]


@lru_cache(maxsize=5_000)
def nature(pattern: Pattern) -> Nature:
    """The orthogonal polynomials count as sums.

    A constant is any function that has no relations under shifts.
    """
    match pattern.expr:
        case Product():
            return "product"
        case Div():
            return "reciprocal"
        case Call("stirling1" | "stirling2"):
            return "stirling"
        case Call("bernoulli", (_,)):
            return "bernoulli"
        case Call("euler_gamma" | "zeta" | "log" | "asin" | "atan" | "atanh" | "sqrt"):
            return "constant"
    return "sum"


def needs_sealing(node: Expr) -> bool:
    """Whether the node has no form of Gammas and powers, not even as a summand."""
    definition = definition_of(node)
    is_special = isinstance(node, Call) and node.function in _SEALED_FUNCTIONS
    return is_special or isinstance(node, Integral) or bool(definition and definition.is_sealed)


@lru_cache(maxsize=5_000)
def depth(pattern: Pattern) -> int:
    """1 for a sum of hypergeometric terms. The atoms in its summand have less."""

    def of(node: Expr) -> int:
        own = 2 if isinstance(node, Call) and node.function == "bernoulli" and node.arguments[1:] else 0
        return max(map(of, children(node)), default=0) + (own or is_series(node) or needs_sealing(node))

    return of(pattern.expr)


@lru_cache(maxsize=5_000)
def has_no_ordinary_recurrence(pattern: Pattern) -> bool:
    """Stirling and Bernoulli numbers and k^n mostly have only relations that shift two variables at once."""
    return any(
        (isinstance(node, Call) and node.function.startswith(("stirling", "bernoulli")))
        or (isinstance(node, Call) and node.function in _OF_GAMMAS and _has_a_free_step(node.arguments[0]))
        or (
            isinstance(node, Pow)
            and not isinstance(node.exponent, Number)
            and any(name.startswith("i") for name in free_names(node.base))
        )
        for node in walk(pattern.expr)
    )


def _has_a_free_step(expr: Expr) -> bool:
    """Whether a name multiplies an index, as in Rothe's sum."""
    products = (node.factors for node in walk(expr) if isinstance(node, Mul))
    return any(
        sum(bool(names) for names in parts) > 1 and any(name[0] == "i" for names in parts for name in names)
        for parts in ([*map(free_names, factors)] for factors in products)
    )


def has_abs(pattern: Pattern) -> bool:
    return any(isinstance(node, Call) and node.function == "abs" for node in walk(pattern.expr))


def atoms_of(forms: Iterable[Form]) -> list[Sealed]:
    return list(dict.fromkeys(atom for form in forms for atom in form.table(SEALED)))


def atoms_in(goal: Goal) -> list[Sealed]:
    return atoms_of(term.form for term in goal.terms)


def is_linear_in(goal: Goal, pattern: Pattern) -> bool:
    tables = (term.form.table(SEALED) for term in goal.terms)
    return all(sum(e for atom, e in table.items() if atom.pattern == pattern) <= 1 for table in tables)


def form_of(domain: Domain, atom: Sealed) -> Form:
    return Form.of(Rational.of(domain.symbols, 1), [(SEALED, atom, 1)])


def variables_of(atom: Sealed) -> frozenset[int]:
    return SEALED.variables(atom, 1)


def is_plain(form: Form) -> bool:
    """Whether it is hypergeometric in the index."""
    symbols = form.rational.symbols
    return (
        form.holds_only(GAMMAS, POWERS, QPRODUCTS)
        and all(symbols.index not in base.variables() for base in form.powers)
        and all(z.diff(symbols.gen(symbols.index)).is_ground for z in form.gammas)
    )


def extents(domain: Domain, atom: Sealed) -> list[Poly]:
    """Forms, each of which bounds the number of terms, or the degree, less one."""
    expr, scope, found = atom.pattern.expr, Scope(atom.values, domain), []
    differences: list[tuple[Expr | None, Expr | None]]
    if isinstance(expr, QHyper):
        tops, p = (
            [Translator().rational(top, scope) for top in expr.upper],
            Translator().rational(expr.base, scope),
        )
        return [-z for z in levels(scope, tops, p) if domain.is_linear(z) and domain.is_integer(z)]
    if isinstance(expr, Iterated):
        differences = [(expr.hi, expr.lo)]
    elif isinstance(expr, Hyper):
        differences = [(None, top) for top in expr.upper]
    else:
        differences = (
            [(expr.arguments[0], None)]
            if isinstance(expr, Call) and nature(atom.pattern) != "constant"
            else []
        )
    for difference in differences:
        with suppress(Rejected):
            hi, lo = (0 if side is None else Translator().polynomial(side, scope) for side in difference)
            found.append(hi - lo)
    return [form for form in found if domain.is_linear(form) and domain.is_integer(form)]


def is_endless(domain: Domain, atom: Sealed) -> bool:
    return Translator().is_endless(atom.pattern.expr, Scope(atom.values, domain))


def is_short(domain: Domain, atom: Sealed) -> bool:
    """Whether it comes to a fixed number of terms when it is unfolded."""
    if nature(atom.pattern) == "constant":  # Such as log(4).
        return Translator().value(atom.pattern.expr, Scope(atom.values, domain)) != [
            Term(form_of(domain, atom))
        ]
    forms = extents(domain, atom)
    if isinstance(atom.pattern.expr, Hyper | QHyper):
        return any(as_integer(form) is not None and constant_term(form) >= 0 for form in forms)
    if nature(atom.pattern) == "stirling":
        n, k = (argument.numerator() for argument in atom.arguments)
        if domain.implies(k - n) or domain.implies(-k):
            return True
    return any(form.is_ground or domain.implies(-form - 1) for form in forms)
