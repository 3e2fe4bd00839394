"""q-series as the limits of the terminating identities that a theorem offers by `use`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import prod

from certify._checker import Rejected
from certify._checker.door import QSERIES, Domain, Form, Goal, Scope, Tannery, Term, Translator, series_in
from certify._engine.strategy.qseries.basis import Basis, series_of
from certify._engine.strategy.qseries.iteration import spare
from certify._engine.strategy.steps import Search, Step
from certify._language.syntax import Add, Claim, Neg


def by_finite_forms(search: Search, goal: Goal, forms: Sequence[Form]) -> Iterator[Callable[[], Step]]:
    """The forms are the goal's terms, collected. A lemma's other variables are the claim's of those names."""
    n = spare(goal)
    for lemma in (
        search.lemmas if sum(isinstance(rule, Tannery) for rule in search.path) < len(search.lemmas) else ()
    ):
        with suppress(Rejected):
            terms = _terms(goal.domain, lemma, n)
            limit = [term.form for term in _scaled(terms, n).limit(goal.domain)]
            if found := multiplier(search, goal, forms, limit):
                yield partial(with_limit, search, goal, _scaled(terms, n, found[0]))


def multiplier(
    search: Search, goal: Goal, forms: Sequence[Form], relation: Sequence[Form]
) -> tuple[Form, bool] | None:
    """The multiple of the relation that cancels a series of the forms; and whether it cancels all its own."""
    basis = Basis(search, goal.domain)
    wanted, relation = basis.reduced(forms), basis.reduced(relation)
    for series in (each for each in series_of(relation) if each in series_of(wanted)):
        old, new = (
            next(form for form in part if series in form.table(QSERIES)) for part in (wanted, relation)
        )
        rest = basis.reduced([*wanted, *(-old * new**-1 * form for form in relation)])
        return old * new**-1, set(series_of(rest)).isdisjoint(series_of(relation))
    return None


def with_limit(search: Search, goal: Goal, rule: Tannery) -> Step:
    return search.apply(rule, goal, provers={0: lambda own, finite: own.prove(own.afresh(), finite)})


def _terms(domain: Domain, lemma: Claim, n: int) -> list[Term]:
    """Its one integer variable becomes n."""
    symbols = domain.symbols
    places = {
        each.name: n if each.domain == "integer" else symbols.positions.get(each.name)
        for each in lemma.variables
    }
    if [*places.values()].count(n) != 1 or None in places.values():
        return []
    scope = Scope({}, domain.releasing(n).where(symbols.gen(n)))
    for name, place in places.items():
        scope = scope.bind(name, symbols.gen(place or 0))
    return Translator(series_in(lemma.lhs, lemma.rhs)).value(Add((lemma.lhs, Neg(lemma.rhs))), scope)


def _scaled(terms: Sequence[Term], n: int, *multipliers: Form) -> Tannery:
    forms = [(prod(multipliers, start=term.form), term.limits) for term in terms]
    sums = tuple((form, limits) for form, limits in forms if limits)
    return Tannery(n, sums, tuple(form for form, limits in forms if not limits))
