"""The linear differential equation of a sum, a series, an integral or a closed expression."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from certify._checker.algebra import Rational, coefficients, total
from certify._checker.door import Differentiate, Goal, Scope, Statement, Term, Translator, classes
from certify._engine.algebra import Factored
from certify._engine.derive import statement_of
from certify._engine.discover.analytic import integrals, series
from certify._engine.discover.analytic.identities import converging, evaluated, is_analytic
from certify._engine.discover.defaults import with_defaults
from certify._engine.discover.files import Equation, Proved, file_text, prove
from certify._engine.discover.nested.dependencies import kernel
from certify._engine.discover.nested.frame import is_sum
from certify._engine.discover.recurrence import Found, as_function
from certify._engine.discover.relations import with_plus
from certify._engine.discover.right_sides import Identity, with_boundary_terms
from certify._engine.discover.setting import ZERO, NoAnswer, Setting, names_in_limits, within_limits
from certify._engine.discover.writing import Writer, combination
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._engine.strategy.geometry import boundaries
from certify._engine.strategy.nested.atoms import atoms_in, is_endless
from certify._engine.strategy.nested.library import Library
from certify._engine.strategy.nested.opening import telescoping, unfolded
from certify._engine.strategy.nested.regions import interior
from certify._engine.strategy.polynomials import lowered
from certify._engine.strategy.search import prove_task
from certify._engine.strategy.steps import Search
from certify._language import InputError, expand
from certify._language.syntax import Add, Derivative, Expr, Integral, Variable, free_names, number, walk

Weights = list[Rational] | None


def _with_variable(setting: Setting, expr: Expr, name: str) -> Setting:
    """Unless it is declared, the variable is real in a limit of an integral, and else complex."""
    expanded = expand(expr, setting.scope)
    if name not in free_names(expanded):
        others = ", ".join(sorted(free_names(expanded)))
        hint = f"its variables are {others}" if others else "it has no variable"
        raise InputError(f"the expression does not depend on a variable `{name}`", hint=hint)
    declared = setting.scope.declared.get(name)
    if name in names_in_limits(expanded) or (declared and declared.domain == "integer"):
        hint = "for an integer, `certify recurrence` finds a recurrence"
        raise InputError(
            f"a derivative needs a real or complex variable, but `{name}` is an integer", hint=hint
        )
    limits = (limit for node in walk(expanded) if isinstance(node, Integral) for limit in (node.lo, node.hi))
    variable = Variable(name, "real" if any(name in free_names(limit) for limit in limits) else "complex")
    return with_defaults(
        setting if declared else replace(setting, variables=(*setting.variables, variable)), [expr]
    )


@within_limits()
def find_differential_equation(setting: Setting, expr: Expr, name: str, max_order: int) -> Found:
    """Its coefficients are those of the derivatives 0, 1, ... in the variable `name`. Raises NoAnswer."""
    setting, expr = as_function(converging(_with_variable(setting, expr, name), [expr]), expr, name)
    terms, formulas = list[Expr](), list[Expr]()
    for order in range(max_order + 1):
        terms.append(Derivative(expr, name, number(order)) if order else expr)
        formulas.append(_formula(setting, terms[-1]))
        if weights := _dependency(setting, formulas):
            identity = _completed(setting, weights, terms, formulas)
            return Found(file_text("equation", [identity.cases]), (identity,))
    raise NoAnswer(f"telescoping gives none of order up to {max_order}")


def _completed(
    setting: Setting, weights: list[Rational], terms: list[Expr], formulas: list[Expr]
) -> Identity:
    """The right side is mostly 0. Else it is what the ends of the sums or integrals leave."""
    writer = Writer(weights[0].symbols)
    weights = with_plus(writer, weights, -1)
    lhs, plain = (combination(writer, weights[::-1], each[::-1]) for each in (terms, formulas))
    outcomes = [prove(Equation(setting, lhs, ZERO))]
    if not isinstance(outcomes[0], Proved) and is_analytic(setting, terms[0]):
        outcomes = [*evaluated(setting, lhs)]
    elif not isinstance(outcomes[0], Proved):
        found = with_boundary_terms(setting, plain, None, everywhere=True)
        outcomes = [prove(Equation(case.setting, lhs, case.rhs)) for case in found]
    if not (cases := tuple(each for each in outcomes if isinstance(each, Proved))):
        raise NoAnswer("the equation that telescoping gives could not be proved")
    return Identity(cases, tuple(map(writer.rational, weights)), tuple(terms))


def _statement(setting: Setting, expr: Expr) -> Statement:
    """Away from the edges of the domain, where one formula may not do."""
    statement = statement_of(setting.claim(expr), is_sealed=True)
    return statement.where(*boundaries(interior(statement.domain)))


def _formula(setting: Setting, expr: Expr) -> Expr:
    statement = _statement(setting, expr)
    while any(isinstance(node, Derivative) for node in walk(statement.claim.lhs)):
        (statement,) = Differentiate().premises(statement)
    return statement.claim.lhs


def _dependency(setting: Setting, exprs: Sequence[Expr]) -> Weights:
    """Weights, of which the last is not 0, that leave no sum or integral; or nothing, if there is none."""
    if any(isinstance(node, Integral) for node in walk(exprs[0])):
        return [*integrals.dependencies(setting, exprs)][-1]
    statement = _statement(setting, Add(tuple(exprs)))
    domain = statement.domain
    goals = [Goal.of(domain, Translator().value(expr, Scope(statement.values, domain))) for expr in exprs]
    if any(is_endless(domain, atom) for atom in atoms_in(goals[0])):
        return [*series.dependencies(setting, exprs)][-1]
    return _of_sums(setting, goals) if any(map(is_sum, atoms_in(goals[0]))) else _of_closed_terms(goals)


def _of_sums(setting: Setting, goals: Sequence[Goal]) -> Weights:
    search, domain, candidates = Search(prove_task, setting.deadline), goals[0].domain, []
    for goal in goals:
        if not isinstance(opened := unfolded(goal, None), tuple):
            raise NoAnswer("the terms of a sum fall into cases")
        candidates.append(opened[1].terms)
    if not (found := telescoping(search, Library.of(search), domain, candidates)):
        return None
    weights = {j: to_rational(domain.symbols, c) for j, c in found.coefficients.items()}
    return [weights.get(j, Rational.of(domain.symbols, 0)) for j in range(len(goals))]


def _of_closed_terms(goals: Sequence[Goal]) -> Weights:
    """Goal number j is marked by t^j, so that all are brought to the same polynomials at once."""
    domain, symbols = goals[0].domain, goals[0].symbols
    t = Rational.of(symbols, symbols.gen(symbols.parameter))
    marked = [Term(term.form.times(t**j)) for j, goal in enumerate(goals) for term in goal.terms]
    forms = [term.form for term in lowered(Goal(domain, tuple(marked)))[1].terms]
    apart = (
        symbols.parameter,
        *symbols.exponentials,
        *sorted(symbols.radicands.keys() - symbols.prime_roots),
    )
    columns: list[dict[object, list[Factored]]] = [{} for _ in goals]
    for place, ratios in enumerate(classes(domain, forms)):
        for (j, *rest), part in coefficients(total(symbols, ratios.values()).numerator(), apart).items():
            columns[j][place, *rest] = [to_factored(Rational.of(symbols, part))]
    return next((weights for weights in kernel(symbols, columns) if weights[-1]), None)
