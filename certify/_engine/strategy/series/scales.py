"""Changes of scale that make the poles of a summand polynomials, as z = pi y does for 1/(z - k pi)."""

from __future__ import annotations

from contextlib import suppress

from certify._checker import Rejected
from certify._checker.algebra import Rational, coefficients, variables
from certify._checker.door import Rescale, Scope, Statement, Translator
from certify._engine.strategy.bridge import factorized
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Infinity, Iterated, Product, walk


def by_rescaling(search: Search, statement: Statement) -> Step | None:
    rule = _rescaling(statement)
    return search.apply(rule, statement) if rule else None


def _rescaling(statement: Statement) -> Rescale | None:
    symbols, claim = statement.symbols, statement.claim
    k, nodes = symbols.index, (node for side in (claim.lhs, claim.rhs) for node in walk(side))
    free = symbols.continuous - statement.domain.bound
    for node in (n for n in nodes if isinstance(n, Iterated) and n.hi == Infinity(1)) if free else ():
        scope = Scope(statement.values, statement.domain.over(symbols.ring.one, None))
        with suppress(Rejected, KeyError):  # It may hold the index of a sum around it.
            for term in Translator().value(node.body, scope.bind(node.index, symbols.gen(k))):
                rational = factorized(term.form.rational)
                for poly in rational.factors if isinstance(node, Product) else rational.divisors():
                    (degree,), leading = max(coefficients(poly, (k,)).items(), key=lambda item: item[0])
                    if degree and len(leading) == 1 and not leading.is_ground:
                        powers = [
                            (symbols.gen(v), -(-leading.degree(v) // degree)) for v in variables(leading)
                        ]
                        for x in sorted(variables(poly) & free - variables(leading)):
                            rule = Rescale(x, Rational.product(symbols, [(symbols.gen(x), 1), *powers]))
                            rule.premises(statement)
                            return rule
    return None
