"""From a left side whose sums telescope to a proved identity: the boundary terms, and the range."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import lcm, prod

from certify._checker.errors import Rejected
from certify._checker.forms import Form
from certify._checker.rules.cancel import similar_terms
from certify._checker.scope import Scope
from certify._checker.statement import Statement
from certify._checker.translate import Translator
from certify._engine.algebra import total
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.equations import needed_for_zero
from certify._language import InputError, expand
from certify._language.syntax import Expr, Infinity, Sum, Use, substitute, walk

from .cases import Case, summed
from .closed_terms import write_terms
from .files import Equation, Proved, prove
from .setting import ZERO, NoAnswer, Setting
from .validity import widest
from .writing import Writer


@dataclass(frozen=True)
class Identity:
    """The left side is the sum of coefficients[j] * terms[j]. The right side may go by cases."""

    cases: tuple[Proved, ...]
    coefficients: tuple[Expr, ...] = ()
    terms: tuple[Expr, ...] = ()


def complete(setting: Setting, lhs: Expr, main: str | None = None) -> Identity:
    """The usual right side is 0 on the whole domain, which costs just one proof to find out."""
    if isinstance(outcome := prove(Equation(setting, lhs, ZERO)), Proved):
        return Identity((outcome,))
    return Identity(tuple(with_boundary_terms(setting, lhs, main, everywhere=True)))


def with_boundary_terms(setting: Setting, lhs: Expr, main: str | None, everywhere: bool) -> list[Proved]:
    """`everywhere`: points outside the main cases at which a formula holds get theorems too."""
    statement = setting.statement(lhs)
    cases = summed(statement)
    writer = Writer(statement.symbols, statement.symbols.positions.get(main or ""))
    formulas: dict[Expr, list[Case]] = {}
    for case in cases:
        forms = [case.restored(form) for form in closed_terms(case)]
        named = list(_last_summands(setting, statement, case, lhs))
        formulas.setdefault(write_terms(writer, statement.domain, forms, named), []).append(case)
    if len(formulas) > 1 and (split := residues_of(statement, cases)):
        return by_residue(setting, lhs, *split, lambda part, j: with_boundary_terms(part, lhs, j, everywhere))
    found: list[Proved] = []
    problem = NoAnswer()
    for rhs, own in formulas.items():
        try:
            found += widest(Equation(setting, lhs, rhs), statement, own[0].bounds(), everywhere, found)
        except NoAnswer as error:
            problem = error
    if not found:
        raise problem
    return found


def _last_summands(
    setting: Setting, statement: Statement, case: Case, lhs: Expr
) -> Iterator[tuple[Expr, Form]]:
    """The summands that the user has given a name by `let`, at their upper limits."""
    scope = Scope(statement.values, case.goal.domain, case.goal.domain)
    bodies = [lhs, *(let.body for let in setting.scope.definitions_used([lhs]))]
    for node in (node for body in bodies for node in walk(body)):
        if isinstance(node, Sum) and isinstance(node.body, Use) and not isinstance(node.hi, Infinity):
            last = substitute(node.body, {node.index: node.hi})
            with suppress(Rejected, KeyError):  # A KeyError is the parameter of a let.
                terms = Translator([], {}).value(expand(last, setting.scope), scope)
                yield last, scope.as_form(terms, "a summand")


def closed_terms(case: Case) -> list[Form]:
    """One form for each class of similar terms that does not cancel."""
    goal, forms = case.goal, []
    for ratios in similar_terms(goal):
        multiplier = total([*map(to_factored, ratios.values())])
        if needed_for_zero(goal.domain, [multiplier]) is None:
            rational = to_rational(goal.symbols, multiplier.tidied())
            forms.append(goal.terms[min(ratios)].form.with_rational(rational))
    return forms


def residues_of(statement: Statement, cases: Sequence[Case]) -> tuple[str, int] | None:
    """A variable whose residues the cases tell apart, with the modulus."""
    for n in sorted({n for case in cases for n, _, _ in case.route.residues}):
        moduli = (prod(q for v, q, _ in case.route.residues if v == n) for case in cases)
        return statement.symbols.names[n], lcm(*moduli)
    return None


def by_residue(
    setting: Setting, lhs: Expr, name: str, modulus: int, solve: Callable[[Setting, str], list[Proved]]
) -> list[Proved]:
    """Solve in each residue class that the assumptions allow, in terms of the quotient."""
    found: list[Proved] = []
    for part in setting.by_residue(name, modulus, [lhs]):
        with suppress(InputError):  # No point has this residue.
            found += solve(part, part.own_variables[-1].name)
    return found
