"""Telescoping where the shift of the index leads out of every basis, as for stirling1(n - k, m)."""

from __future__ import annotations

from collections.abc import Sequence

from certify._checker.algebra import Rational, slope
from certify._checker.door import Domain, Form, Term
from certify._engine.algebra import common_scale, linear_relations
from certify._engine.strategy.antidifference import absorbed
from certify._engine.strategy.bridge import context_of, to_rational
from certify._engine.strategy.nested.atoms import atoms_of, nature
from certify._engine.strategy.nested.opening import Telescoping, pieces
from certify._engine.strategy.nested.regions import interior
from certify._engine.strategy.nested.space import Rewriter, Space, Vector
from certify._engine.strategy.steps import Search

MAX_DEGREE = 2


def by_ansatz(
    search: Search, rewriter: Rewriter, domain: Domain, candidates: Sequence[Sequence[Term]]
) -> Telescoping | None:
    """As `telescoping`, with an antidifference that is a polynomial times the last candidate's summand."""
    symbols, ranges = domain.symbols, pieces(term for terms in candidates for term in terms)
    k, summands = symbols.index, [[term.form for term in terms if term.limits] for terms in candidates]
    rows = [atom.arguments[0] for atom in atoms_of(summands[-1]) if nature(atom.pattern) == "stirling"]
    if len(ranges) != 1 or all(slope(row.numerator(), k) >= 0 for row in rows):
        return None
    ((key, (first, *_)),), index = ranges.items(), Rational.of(symbols, symbols.gen(k))
    guesses = [form.times(index**j) for j in range(MAX_DEGREE + 1) for form in summands[-1]]
    columns: list[list[Form]] = [[g, -g.substitute(k, symbols.gen(k) + 1)] for g in guesses]
    columns += summands

    def job(space: Space) -> list[Vector]:
        return [space.vector(column) for column in columns]

    forms = [form for column in (*summands, *columns) for form in column]
    vectors = Space.compute(rewriter, interior(first.domain(domain)), {}, forms, job, search.memory)
    for weights in linear_relations(
        context_of(symbols), [{b: [c] for b, c in v.items()} for v in vectors], k
    ):
        if not weights[-1].is_zero:
            own = {j: w.factorized() for j, w in enumerate(weights[len(guesses) :]) if not w.is_zero}
            scale = common_scale([*own.values()])
            pairs = [(g, w * scale) for g, w in zip(guesses, weights, strict=False) if not w.is_zero]
            antidifference = [absorbed(domain, g.times(to_rational(symbols, w))) for g, w in pairs]
            return Telescoping({j: (w * scale).factorized() for j, w in own.items()}, {key: antidifference})
    return None
