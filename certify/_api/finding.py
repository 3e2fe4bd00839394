"""`recurrence`, `ode`, `relate` and `closed_form`, on SymPy's expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import sympy

from certify._api.assumptions import Assumed, declared, read_assumptions
from certify._api.coverage import Coverage, coverage
from certify._api.from_sympy import Reader
from certify._api.results import Identity, NotFound, Recurrence, Relation
from certify._api.running import call
from certify._engine import discover
from certify._engine.discover import MAX_ORDER, NoAnswer, NoClosedForm, Setting
from certify._engine.discover.differential import find_differential_equation
from certify._engine.discover.files import Proved, file_text
from certify._engine.discover.regions import Part
from certify._language import InputError, expand, syntax
from certify._language.syntax import Expr, free_names
from certify._run.worker import Failure
from certify._symbolic.to_sympy import relation_to_sympy, to_sympy

Assumptions: TypeAlias = Iterable[sympy.logic.boolalg.Boolean] | sympy.logic.boolalg.Boolean


def recurrence(
    expr: sympy.Expr,
    variable: sympy.Symbol,
    *,
    order: int | None = None,
    max_order: int = MAX_ORDER,
    assume: Assumptions = (),
    timeout: float | None = None,
) -> Recurrence:
    """The recurrence of lowest order that telescoping gives, or one of the given `order`.

    Raises NotFound, or InputError.
    """
    _require_a_question(variable, max_order, order or 0)
    orders = range(max_order + 1) if order is None else range(order, order + 1)
    question = _Question([expr], assume)
    (answer,) = question.ask("recurrence", timeout, _recurrence, question.reader.name(variable), orders)
    return question.recurrence(answer)


def ode(
    expr: sympy.Expr,
    variable: sympy.Symbol,
    *,
    max_order: int = 6,
    assume: Assumptions = (),
    timeout: float | None = None,
) -> Relation:
    """The linear differential equation of lowest order that telescoping gives.

    Coefficient number j is that of the j-th derivative. Raises NotFound, or InputError.
    """
    _require_a_question(variable, max_order)
    question = _Question([expr], assume)
    (answer,) = question.ask(
        "differential equation", timeout, _ode, question.reader.name(variable), max_order
    )
    return Relation(**question.fields(answer), coefficients=question.coefficients(answer))


def _require_a_question(variable: object, *orders: object) -> None:
    if not isinstance(variable, sympy.Symbol):
        raise InputError(f"the variable must be a SymPy Symbol, not {type(variable).__name__}")
    for each in orders:
        if not isinstance(each, int | sympy.Integer) or each < 0:
            raise InputError(f"an order must be a whole number from 0 on, not {each!r}")


def relate(
    exprs: Iterable[sympy.Expr], *, assume: Assumptions = (), timeout: float | None = None
) -> tuple[Relation, ...]:
    """A basis of the linear relations that telescoping finds.

    Raises NotFound if there is none, or InputError.
    """
    if not isinstance(exprs, Iterable) or not (exprs := list(exprs)):
        raise InputError("expected a list of one or more SymPy expressions")
    question = _Question(exprs, assume)
    answers = question.ask("relation", timeout, _relations)
    return tuple(
        Relation(**question.fields(answer), coefficients=question.coefficients(answer)) for answer in answers
    )


def closed_form(expr: sympy.Expr, *, assume: Assumptions = (), timeout: float | None = None) -> Identity:
    """`expr` in hypergeometric terms, harmonic and Fibonacci numbers, and indefinite sums.

    Raises NotFound, which has the recurrence if there is one, or InputError.
    """
    question = _Question([expr], assume)
    (answer,) = question.ask("closed form", timeout, _closed_form)
    if answer.instead_of:
        message = f"{answer.instead_of.message}; the attribute `recurrence` has a recurrence instead"
        raise NotFound(message, answer.instead_of.impossible, question.recurrence(answer))
    return Identity(**question.fields(answer))


@dataclass(frozen=True)
class _Answer:
    """In syntax trees, so that it can leave a worker."""

    identity: discover.Identity
    text: str
    certificate: tuple[str, Expr] | None
    coverage: Coverage
    variable: str = ""
    instead_of: NoClosedForm | None = None


def _answer(stem: str, identity: discover.Identity, assumed: Assumed) -> _Answer:
    first = identity.cases[0]
    pairs = zip(identity.coefficients, identity.terms, strict=True)
    unit = next((term for c, term in pairs if c != syntax.number(0)), first.lhs)
    certificate = discover.certificate_of(
        replace(first.setting, own_variables=(), conditions=()), first.lhs, unit
    )
    text = file_text(stem, [identity.cases])
    return _Answer(identity, text, certificate, coverage(identity.cases, assumed.alternatives))


def _recurrence(assumed: Assumed, exprs: list[Expr], name: str, orders: range) -> list[_Answer]:
    found = discover.find_recurrence(declared(assumed, exprs, [name]), exprs[0], name, orders)
    return [replace(_answer("recurrence", found.identities[0], assumed), variable=name)]


def _ode(assumed: Assumed, exprs: list[Expr], name: str, max_order: int) -> list[_Answer]:
    found = find_differential_equation(declared(assumed, exprs), exprs[0], name, max_order)
    identity = found.identities[0]
    return [_Answer(identity, found.text, None, coverage(identity.cases, assumed.alternatives))]


def _relations(assumed: Assumed, exprs: list[Expr]) -> list[_Answer]:
    found = discover.find_relations(declared(assumed, exprs), exprs)
    return [_answer("relation", identity, assumed) for identity in found.identities]


def _closed_form(assumed: Assumed, exprs: list[Expr]) -> list[_Answer]:
    found = discover.find_closed_form(declared(assumed, exprs), exprs[0])
    if isinstance(found, NoClosedForm):
        answer = _answer("recurrence", found.recurrence.identities[0], assumed)
        return [replace(answer, variable=found.variable, instead_of=found)]
    return [_answer("closed_form", found.identities[0], assumed)]


def _search(function: Callable[..., list[_Answer]], *arguments: object) -> list[_Answer] | Failure:
    try:
        return function(*arguments)
    except NoAnswer as problem:
        return Failure(str(problem))


class _Question:
    def __init__(self, exprs: Sequence[sympy.Expr], assume: Assumptions) -> None:
        conditions = [*assume] if isinstance(assume, Iterable) and not isinstance(assume, str) else [assume]
        self.reader, self.exprs = Reader([*exprs, *conditions]), exprs
        self.trees = [self.reader.expression(expr) for expr in exprs]
        self.assumed = read_assumptions(self.reader, exprs, conditions)

    def ask(
        self, wanted: str, timeout: float | None, function: Callable[..., list[_Answer]], *options: object
    ) -> list[_Answer]:
        answers = call(timeout, _search, function, self.assumed, self.trees, *options)
        if isinstance(answers, Failure):
            raise NotFound(f"no {wanted} was found: {answers.reason}")
        return answers

    def recurrence(self, answer: _Answer) -> Recurrence:
        variable = self.reader.symbols[answer.variable]
        fields, coefficients = self.fields(answer), self.coefficients(answer)
        return Recurrence(**fields, coefficients=coefficients, expression=self.exprs[0], variable=variable)

    def coefficients(self, answer: _Answer) -> tuple[sympy.Expr, ...]:
        return tuple(to_sympy(c, self.reader.symbols) for c in answer.identity.coefficients)

    def fields(self, answer: _Answer) -> dict[str, Any]:
        """Those of an Identity."""
        symbols, first = self.reader.symbols, answer.identity.cases[0]
        pieces = [self._piece(*each) for each in answer.coverage.cases]
        rhs = pieces[0][0] if len({value for value, _ in pieces}) == 1 else sympy.Piecewise(*pieces)
        omitted = sympy.Or(*map(self._part, answer.coverage.omitted))
        covered = sympy.true if omitted is sympy.false else sympy.Or(*(where for _, where in pieces))
        certificate = None
        if answer.certificate:
            index, tree = answer.certificate
            certificate = to_sympy(tree, {index: sympy.Symbol(index, integer=True)} | symbols)
        return {
            "lhs": to_sympy(expand(first.lhs, first.setting.scope), symbols),
            "rhs": rhs,
            "condition": sympy.And(*self._defaults(first.setting), covered),
            "certificate": certificate,
            "text": answer.text,
            "omitted": omitted,
            "omits_main_part": answer.coverage.omits_main_part,
        }

    def _part(self, part: Part) -> sympy.logic.boolalg.Boolean:
        symbols = self.reader.symbols
        residues = (sympy.Eq(sympy.Mod(symbols[name], q), r) for name, q, r in part.residues)
        return sympy.And(*(relation_to_sympy(each, symbols) for each in part.relations), *residues)

    def _defaults(self, setting: Setting) -> Iterator[sympy.Contains]:
        """The symbols that were taken to be integers."""
        known = {variable.name: variable.domain for variable in self.assumed.setting.variables}
        for name in (variable.name for variable in setting.variables if variable.domain == "integer"):
            if known.get(name) != "integer":
                yield sympy.Contains(
                    self.reader.symbols[name], sympy.Integers if name in known else sympy.Naturals0
                )

    def _piece(self, case: Proved, ranges: Sequence[syntax.Relation]) -> tuple[Any, Any]:
        """The right side, and where it holds. The quotient j of n = q j + r is written in terms of n."""
        values, conditions = dict(self.reader.symbols), []
        quotients = [variable.name for variable in case.setting.own_variables]
        for relation in (*case.setting.conditions, *ranges):
            if quotients and relation.comparison == "=" and free_names(relation.rhs) == {quotients[0]}:
                n, j = to_sympy(relation.lhs, values), quotients.pop(0)
                residue, after = (to_sympy(relation.rhs, {j: sympy.Integer(i)}) for i in (0, 1))
                values[j] = (n - residue) / (after - residue)
                conditions.append(sympy.Eq(sympy.Mod(n, after - residue), residue))
            else:
                conditions.append(relation_to_sympy(relation, values))
        return to_sympy(case.rhs, values), sympy.And(*conditions)
