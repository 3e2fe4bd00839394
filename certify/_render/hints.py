"""The binomials and Pochhammer symbols that the user wrote, so that Gammas can be turned back into them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from certify._checker import Rejected
from certify._checker.algebra import Poly, substitute
from certify._checker.door import Scope, Translator
from certify._language import syntax
from certify._language.parts import factors_of
from certify._language.syntax import Call, Expr, Hyper
from certify._records import record

_MOST_PRODUCTS = 300


class Symbol(NamedTuple):
    function: str
    top: Poly
    count: Poly


Product = tuple[tuple[Symbol, int], ...]


@record
class Hints:
    products: tuple[Product, ...] = ()

    @staticmethod
    def of(scope: Scope, *sides: Expr) -> Hints:
        found = [product for side in sides for product in _products(side, scope)]
        single = [((symbol, 1),) for product in found for symbol, e in product if e > 0]
        return Hints() | Hints((*found, *single))

    def __or__(self, other: Hints) -> Hints:
        return Hints(tuple(dict.fromkeys(self.products + other.products))[:_MOST_PRODUCTS])

    def substitute(self, variable: int, value: Poly) -> Hints:
        def changed(symbol: Symbol) -> Symbol:
            return Symbol(symbol.function, *(substitute(poly, variable, value) for poly in symbol[1:]))

        return Hints(tuple(tuple((changed(s), e) for s, e in product) for product in self.products))


def _products(expr: Expr, scope: Scope) -> Iterator[Product]:
    """The symbols of each product in the expression, with their exponents."""
    exponents: Counter[Symbol] = Counter()
    k = scope.symbols.gen(scope.symbols.index)
    for factor, e in factors_of(expr):
        match factor:
            case Call("binomial" | "poch" as function, (top, count)):
                if len(polys := _polynomials(scope, top, count)) == 2:
                    exponents[Symbol(function, *polys)] += e
            case Hyper(upper, lower, _):
                series = Counter(Symbol("poch", a, k) for a in _polynomials(scope, *upper))
                series.subtract(Symbol("poch", b, k) for b in _polynomials(scope, *lower))
                yield tuple((symbol, count) for symbol, count in series.items() if count)
            case syntax.Sum(body, index, _, _):
                yield from _products(body, scope.bind(index, k))
            case syntax.Add(terms):
                yield from (product for term in terms for product in _products(term, scope))
    if product := tuple((symbol, e) for symbol, e in exponents.items() if e):
        yield product


def _polynomials(scope: Scope, *arguments: Expr) -> list[Poly]:
    """Nothing, unless all are polynomials."""
    translator = Translator([], {})
    try:
        return [scope.as_polynomial(translator.value(argument, scope), "") for argument in arguments]
    except (Rejected, KeyError):  # A KeyError comes from a series inside an argument.
        return []
