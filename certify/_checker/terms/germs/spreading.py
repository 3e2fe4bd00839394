"""An expression near 0 as a sum of multiple series, whose terms are homogeneous in each scaled variable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import field, replace
from itertools import count, product

from certify._checker.algebra.notation import polynomial_text
from certify._checker.algebra.polynomials import QQ, Number, Poly, coefficients, variables
from certify._checker.algebra.rational import Rational, merge
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.convergence import require_absolutely_convergent
from certify._checker.terms.definitions import instance
from certify._checker.terms.derivative import spelt_out
from certify._checker.terms.germs.power_series import Evaluator
from certify._checker.terms.germs.rays import Rays
from certify._checker.terms.germs.reading import split_factors
from certify._checker.terms.scope import Scope as Place
from certify._language import InputError, Scope, parse_expression, syntax
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Infinity,
    Mul,
    Name,
    Neg,
    Pow,
    Sum,
    free_names,
    number,
)
from certify._records import record

MAX_SPREADS = 64
MAX_COPIES = 4
_SERIES = {
    "exp": "sum(x^j/j!, j = 0..inf)",
    "sin": "sum((-1)^j*x^(2*j + 1)/(2*j + 1)!, j = 0..inf)",
    "cos": "sum((-1)^j*x^(2*j)/(2*j)!, j = 0..inf)",
    "sinh": "sum(x^(2*j + 1)/(2*j + 1)!, j = 0..inf)",
    "cosh": "sum(x^(2*j)/(2*j)!, j = 0..inf)",
    "log": "-sum((1 - x)^j/j, j = 1..inf)",
}
_NO_SERIES = "an expression is not shown to be a power series"

Factor = tuple[Expr, bool]
"""With whether it divides."""


@record
class Spread:
    """The sum of the product of the factors, over all values >= 0 of the indices."""

    factors: tuple[Factor, ...] = ()
    indices: tuple[str, ...] = ()
    degrees: Mapping[tuple[int, str], Poly] = field(default_factory=dict)
    """For a variable and an index, what that adds to the degree. The name "" is for the constant part."""
    shifts: tuple[tuple[str, str], ...] = ()
    """The terms are 0 unless the first index is at least the second."""
    units: tuple[tuple[Rational, Expr], ...] = ()
    """Further factors (1 + w)^y, where w is small near 0. Those of one w will make one binomial series."""
    loose: frozenset[str] = frozenset()
    """The indices of the claim's own series."""
    tied: frozenset[str] = frozenset()
    """Those in the exponent of what changes along the rays."""

    def __mul__(self, other: Spread) -> Spread:
        return Spread(
            self.factors + other.factors,
            self.indices + other.indices,
            merge(self.degrees, other.degrees),
            self.shifts + other.shifts,
            self.units + other.units,
            self.loose | other.loose,
            self.tied | other.tied,
        )


def multiplied(parts: Iterable[list[Spread]]) -> list[Spread]:
    result = [Spread()]
    for part in parts:
        if len(result := [a * b for a, b in product(result, part)]) > MAX_SPREADS:
            raise Unsupported(f"an expression exceeds the limit of {MAX_SPREADS} multiple series")
    return result


class Spreader:
    """Success, with that of `require_convergent`, shows an expression to be analytic along the rays,
    but for isolated points.

    Its series converge absolutely and locally uniformly there and near 0, so they may be rearranged.
    """

    def __init__(self, rays: Rays, claim: syntax.Claim) -> None:
        self.rays, self.scope, self.claim = rays, rays.scope, claim
        nodes = syntax.walk(Add((claim.lhs, claim.rhs)))
        taken = {*self.scope.values, *(node.index for node in nodes if isinstance(node, syntax.Iterated))}
        self.names = (name for i in count(1) if (name := f"m{i}") not in taken)

    def require_convergent(self, expr: Expr, scope: Place) -> None:
        """Each series that changes, at every value of the indices around it: also in a finite sum, and in
        the first terms of a series, of which the test for the whole says nothing.
        """
        if not self.rays.changes(expr) or (isinstance(expr, Call) and expr.function in _SERIES):
            return
        if isinstance(expr := spelt_out(expr), Sum):
            for half in (each for each in _halves(expr) if Evaluator().is_endless(each, scope)):
                require_absolutely_convergent(half, scope)
            scope = Evaluator().within(expr, scope)
        for child in (expr.body,) if isinstance(expr, Sum) else syntax.children(expr):
            self.require_convergent(child, scope)

    def spread(self, expr: Expr, indices: frozenset[str] = frozenset()) -> list[Spread]:
        """`indices` are those of the series around it."""
        if not self.rays.changes(expr):
            return [Spread(((expr, False),))]
        match expr:
            case Call(function, (x,)) if function in _SERIES:
                return self._function(function, x, indices)
        match spelt_out(expr):
            case Sum(lo=Infinity(), hi=Infinity()) as node:
                return self.spread(Add(_halves(node)), indices)
            case Add(terms):
                return [each for term in terms for each in self.spread(term, indices)]
            case Neg() | Mul() | Div() as quotient:
                return multiplied(self._factor(*each, indices) for each in split_factors(quotient))
            case Sum(hi=hi, lo=lo) as node if not (
                isinstance(lo, Infinity) or self.rays.changes(Add((lo, hi)))
            ):
                return self._sum(node, indices)
            case Sum():
                raise Unsupported(_NO_SERIES)
            case other:
                return self._factor(other, False, indices)

    def _factor(self, expr: Expr, divides: bool, indices: frozenset[str]) -> list[Spread]:
        if not self.rays.changes(expr):
            return [Spread(((expr, divides),), shifts=_zeros(expr, indices) if divides else ())]
        base, y = _as_power(expr)
        if (value := self.algebraic(base)) is not None and not self.rays.changes(y):
            return [self._power(value, Neg(y) if divides else y, indices)]
        copies = int(y.value) if isinstance(y, syntax.Number) and y.value.denominator == 1 else MAX_COPIES + 1
        is_compound = isinstance(spelt_out(base), Add | Neg | Mul | Div | Sum) or (
            isinstance(base, Call) and base.function in _SERIES
        )
        if divides or copies > MAX_COPIES or not is_compound:
            raise Unsupported(_NO_SERIES)
        return multiplied(self.spread(base, indices) for _ in range(copies))

    def is_a_power(self, expr: Expr) -> bool:
        return self.algebraic(_as_power(expr)[0]) is not None

    def algebraic(self, expr: Expr) -> Rational | None:
        """Its value, if it holds no index, and no function of the scaled variables but square roots."""
        for node in syntax.walk(expr):
            is_function = isinstance(node, Call) and node.function != "sqrt" and self.rays.changes(node)
            if is_function or isinstance(node, syntax.Iterated | syntax.Hyper):
                return None
        try:
            is_own = free_names(expr) <= self.scope.values.keys()
            return Evaluator().rational(expr, self.scope).factorized() if is_own else None
        except Unsupported:
            return None

    def _function(self, function: str, x: Expr, indices: frozenset[str]) -> list[Spread]:
        """x will have to start with a positive power, so the function's own series converges near 0."""
        if (value := self.algebraic(x)) is None:
            raise Unsupported(_NO_SERIES)
        if function == "log":
            self.rays.require_one_branch(value, value**0)
        if function == "exp" and not self.rays.moves(frozenset().union(*map(variables, value.divisors()))):
            poly, scaled = value.numerator(), sorted(self.rays.scaled)
            groups = dict.fromkeys(tuple(m[z] for z in scaled) for m in sorted(poly))
            parts = [
                poly.new({m: c for m, c in poly.items() if tuple(m[z] for z in scaled) == each})
                for each in groups
            ]
            if parts[1:]:
                terms = (
                    self._quotient(value * self.scope.rational(p) / self.scope.rational(poly)) for p in parts
                )
                return multiplied(self.spread(Call("exp", (term,)), indices) for term in terms)
        return self.spread(instance(_SERIES[function], "x", (x,)), indices | {""})

    def _sum(self, node: Sum, indices: frozenset[str]) -> list[Spread]:
        """A finite sum is a series if its terms are 0 from its end on."""
        if not isinstance(node.hi, Infinity):
            self._require_an_end(node, indices)
        index = Name(next(self.names))
        body = syntax.substitute(
            node.body, {node.index: index if node.lo == number(0) else Add((index, node.lo))}
        )
        return multiplied(
            [
                [Spread(indices=(index.name,), loose=frozenset(() if "" in indices else (index.name,)))],
                self.spread(body, indices | {index.name}),
            ]
        )

    def _require_an_end(self, node: Sum, indices: frozenset[str]) -> None:
        if not indices:
            beyond = Evaluator().within(
                Sum(node.body, node.index, Add((node.hi, number(1))), Infinity(1)), self.scope
            )
            for factor, divides in split_factors(node.body):
                if isinstance(factor, Call) and factor.function.startswith("stirling") and not divides:
                    factor = Evaluator().meaning(factor, beyond)
                if not (Evaluator().reciprocal if divides else Evaluator().value)(factor, beyond):
                    return
        raise Unsupported("a finite sum is not shown to end by itself")

    def _power(self, base: Rational, y: Expr, indices: frozenset[str]) -> Spread:
        """The lowest terms of the factors make one power, whose branch is that of the whole."""
        rational, (slopes, rest) = self.scope.rational, linear_in(y, indices)
        self.rays.power(base, constant := Evaluator().polynomial(rest, self.scope))
        lowest, units = rational(base.constant), Spread()
        for poly, e in base.factors.items():
            self.scope.require_nonzero(low := rational(self._lowest(poly)))
            lowest *= low.factorized() ** e
            if w := (rational(poly) / low - rational(1)).factorized():
                units *= self._unit(w, y if e == 1 else Mul((number(e), y)), indices)
        degrees = {
            (z, name): constant.ring(a * degree)
            for z, degree in self._degrees(lowest).items()
            for name, a in (*slopes.items(), ("", constant))
            if a * degree
        }
        factors = ((Pow(self._quotient(lowest), y), False),) if lowest != rational(1) else ()
        return Spread(factors, (), degrees, tied=frozenset(slopes)) * units

    def _unit(self, w: Rational, y: Expr, indices: frozenset[str]) -> Spread:
        """(1 + w)^y. Unless w is small near 0, y must be an index, so that the binomial series ends."""
        below = Rational.product(w.symbols, [(p, e) for p, e in w.factors.items() if e < 0])
        terms = (self.scope.rational(term) * below for term in _terms(w.numerator()))
        if all(min(self._degrees(term.factorized()).values()) >= 0 for term in terms):
            return Spread(units=((w, y),))
        if not (isinstance(y, Name) and y.name in indices):
            raise Unsupported(_NO_SERIES)
        series = self._binomial(w, y)
        return series * Spread(shifts=((y.name, series.indices[0]),))

    def _binomial(self, w: Rational, y: Expr) -> Spread:
        index = Name(next(self.names))
        return Spread(((Call("binomial", (y, index)), False),), (index.name,)) * self._power(
            w, index, frozenset({index.name})
        )

    def finished(self, spread: Spread) -> Spread:
        """Without units."""
        while spread.units:
            w = spread.units[0][0]
            exponents = [y for each, y in spread.units if each == w]
            rest = replace(spread, units=tuple(unit for unit in spread.units if unit[0] != w))
            spread = rest * self._binomial(w, Add(tuple(exponents)) if exponents[1:] else exponents[0])
        return spread

    def _lowest(self, poly: Poly) -> Poly:
        """Its terms of the least degrees in the scaled variables, in total and then in their order."""
        scaled = sorted(self.rays.scaled)
        if poly.is_generator:
            return poly
        if self.rays.moves(variables(poly) - self.rays.scaled):
            raise Unsupported(_NO_SERIES)
        least = min(coefficients(poly, scaled), key=lambda degrees: (sum(degrees), degrees))
        return poly.new({m: c for m, c in poly.items() if tuple(m[z] for z in scaled) == least})

    def _degrees(self, value: Rational) -> dict[int, Number]:
        """Of what is homogeneous in each variable."""
        symbols, degrees = value.symbols, dict.fromkeys(sorted(self.rays.scaled), QQ(0))
        for poly, e in value.factors.items():
            if self._lowest(poly) != poly:
                raise Unsupported(_NO_SERIES)
            (x,) = variables(poly) if poly.is_generator else (-1,)
            inner = (
                self._degrees(self.scope.rational(symbols.radicands[x])) if x in symbols.radicands else None
            )
            for z in degrees:
                degrees[z] += e * (poly.degree(z) if inner is None else inner[z] / 2)
        return degrees

    def _written(self, poly: Poly) -> Expr:
        """The certificate names the exponentials, and the language may read such a name as something else."""
        with suppress(InputError):
            if not Evaluator().rational(expr := self._parsed(poly), self.scope) - self.scope.rational(poly):
                return expr
        raise Unsupported("a coefficient cannot be written down with these names")

    def _parsed(self, poly: Poly) -> Expr:
        symbols = self.scope.symbols
        named = {symbols.names[w]: y for w, y in symbols.exponentials.items() if w in variables(poly)}
        scope = Scope((*self.claim.variables, *(syntax.Variable(name, "complex") for name in named)))
        expr = parse_expression(polynomial_text(symbols, poly), scope)
        return syntax.substitute(expr, {name: Call("exp", (self._parsed(y),)) for name, y in named.items()})

    def _quotient(self, value: Rational) -> Expr:
        below = Rational.product(
            value.symbols, [(p, -e) for p, e in value.factors.items() if e < 0]
        ).numerator()
        return (
            self._written(value.numerator())
            if below == 1
            else Div(self._written(value.numerator()), self._written(below))
        )


def _halves(node: Sum) -> tuple[Sum, ...]:
    """Of a bilateral series, both running upwards. Any other sum stays whole."""
    if not (isinstance(node.lo, Infinity) and isinstance(node.hi, Infinity)):
        return (node,)
    mirrored = syntax.substitute(node.body, {node.index: Neg(Name(node.index))})
    return replace(node, lo=number(0)), replace(node, body=mirrored, lo=number(1))


def _zeros(divisor: Expr, indices: frozenset[str]) -> tuple[tuple[str, str], ...]:
    """1/gamma(j - m + c) is 0 unless j >= m, if c is an integer up to 1."""
    if isinstance(divisor, Call) and divisor.function in ("gamma", "factorial"):
        with suppress(Rejected):
            slopes, rest = linear_in(divisor.arguments[0], indices)
            if (
                sorted(slopes.values()) == [-1, 1]
                and (c := _whole(rest)) is not None
                and c <= (divisor.function == "gamma")
            ):
                return ((max(slopes, key=slopes.__getitem__), min(slopes, key=slopes.__getitem__)),)
    return ()


def _whole(expr: Expr) -> int | None:
    match expr:
        case syntax.Number(value) if value.denominator == 1:
            return int(value)
        case Neg(operand) if (c := _whole(operand)) is not None:
            return -c
        case Add(terms) if None not in (parts := list(map(_whole, terms))):
            return sum(c or 0 for c in parts)
    return None


def _as_power(expr: Expr) -> tuple[Expr, Expr]:
    if isinstance(expr, Call) and expr.function == "sqrt":
        return expr.arguments[0], Div(number(1), number(2))
    return (expr.base, expr.exponent) if isinstance(expr, Pow) else (expr, number(1))


def _terms(poly: Poly) -> list[Poly]:
    return [poly.new({m: c}) for m, c in poly.items()]


def linear_in(expr: Expr, indices: frozenset[str]) -> tuple[dict[str, int], Expr]:
    """The integer slopes in the indices, and the value where they are 0."""

    def slopes(part: Expr) -> dict[str, int]:
        match part if free_names(part) & indices else None:
            case None:
                return {}
            case Name(name):
                return {name: 1}
            case Neg(operand):
                return {name: -a for name, a in slopes(operand).items()}
            case Add(terms):
                tables = list(map(slopes, terms))
                return {name: sum(table.get(name, 0) for table in tables) for each in tables for name in each}
            case Mul((syntax.Number(a) | Neg(syntax.Number(a)) as factor, other)) if a.denominator == 1:
                return {
                    name: int(-a if isinstance(factor, Neg) else a) * b for name, b in slopes(other).items()
                }
        raise Rejected("an exponent in a power series must have integer coefficients")

    return slopes(expr), syntax.substitute(expr, dict.fromkeys(indices, number(0)))
