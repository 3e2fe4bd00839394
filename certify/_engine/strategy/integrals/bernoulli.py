"""The values of Bernoulli polynomials that an integration leaves at the ends. Lemmas relate them."""

from __future__ import annotations

from collections.abc import Iterator

from certify._checker.algebra import QQ, Rational, as_integer
from certify._checker.door import SEALED, Cite, Goal, Obstacle, Rule, Sealed, Task, is_integral
from certify._engine.strategy.closing import cancelled
from certify._engine.strategy.geometry import by_residue, slices
from certify._engine.strategy.nested.atoms import atoms_in, form_of
from certify._engine.strategy.obstacles import give_up, split_for
from certify._engine.strategy.steps import Prover, Search, Step
from certify._language.syntax import Call
from certify._records import record

_AT_POINTS = {
    QQ(0): (0, "bernoulli(n)"),
    QQ(1): (2, "bernoulli(n)"),
    QQ(1, 2): (0, "(2^(1 - n) - 1)*bernoulli(n)"),
    QQ(3, 4): (0, "(-1)^n*bernoulli(n, 1/4)"),
}
"""The lowest degree, and the value from there on. Each is proved where it is cited."""


@record
class WithBernoulliValues:
    """A prover that first relates such values, in a goal without integrals."""

    otherwise: Prover

    def __call__(self, search: Search, task: Task) -> Step:
        if not isinstance(task, Goal) or task.domain.is_empty() or any(map(is_integral, atoms_in(task))):
            return self.otherwise(search, task)
        atoms = [atom for atom in atoms_in(task) if _has_a_symbolic_degree(atom)]
        if not atoms or any(term.limits for term in task.terms):
            return self.otherwise(search, task)
        if step := cancelled(search, task):
            return step
        try:
            rule = slices(task.domain, task.symbols.integers, widest=0) or next(
                _rules(search, task, atoms), None
            )
        except Obstacle as obstacle:
            if not (rule := split_for(task.domain, obstacle)):
                raise give_up(obstacle) from None
        return search.apply(rule, task) if rule else self.otherwise(search, task)


def _has_a_symbolic_degree(atom: Sealed) -> bool:
    call = atom.pattern.expr
    return isinstance(call, Call) and call.function == "bernoulli" and bool(atom.arguments[0].factors)


def _rules(search: Search, goal: Goal, atoms: list[Sealed]) -> Iterator[Rule]:
    polynomials = [atom for atom in atoms if atom.arguments[1:]]
    for atom in polynomials:
        n, x = atom.arguments
        gaps = (x - other.arguments[1] for other in polynomials if other.arguments[0] == n)
        if not x.factors and x.constant in _AT_POINTS:
            lowest, value = _AT_POINTS[x.constant]
            yield _cite(search, goal, atom, lowest, (f"bernoulli(n, {x.constant})", value), n=n)
        elif any(not gap.divisors() and (as_integer(gap.numerator()) or 0) > 0 for gap in gaps):
            sides = "bernoulli(n, x + 1)", "bernoulli(n, x) + n*x^(n - 1)"
            yield _cite(search, goal, atom, 1, sides, n=n, x=x - x**0)
    for atom in (each for each in atoms if each not in polynomials):
        half = (atom.arguments[0].numerator() - 1) / 2
        if goal.domain.is_integer(half):
            yield _cite(search, goal, atom, 1, ("bernoulli(2*n + 1)", "0"), n=Rational.of(goal.symbols, half))
        elif split := by_residue(goal.domain, half):
            yield split


def _cite(
    search: Search, goal: Goal, atom: Sealed, lowest: int, sides: tuple[str, str], **values: Rational
) -> Cite:
    declared = {name: "integer" if name == "n" else "complex" for name in values}
    lemma = search.citable.auxiliary(declared, [f"n >= {lowest}"], *sides)
    terms = Cite(lemma, (*values.items(),), form_of(goal.domain, atom)).instance(goal.domain)
    return Cite(lemma, (*values.items(),), next(t.form for t in terms if atom in t.form.table(SEALED)))
