"""The declarations, assumptions and lets under which an identity is sought."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import field, replace
from functools import cached_property

from certify._checker import Rejected
from certify._checker.door import Statement
from certify._consistency import require_consistent
from certify._engine.algebra import TooLarge
from certify._engine.derive import statement_of
from certify._engine.strategy.failure import Failure, OutOfTime
from certify._language import InputError, Scope, expand
from certify._language.claims import make_claim
from certify._language.syntax import (
    Add,
    Call,
    Claim,
    Definition,
    Derivative,
    Expr,
    Integral,
    Iterated,
    Mul,
    Name,
    Relation,
    Span,
    Variable,
    bound_name,
    children,
    free_names,
    fresh_name,
    number,
    substitute,
    walk,
)
from certify._records import record

ZERO = number(0)
_NOWHERE = Span("<found>", 1, 1, 1, 1)
_COUNTING_ARGUMENTS = {
    name: places
    for names, places in [
        ("floor ceil harmonic fibonacci lucas catalan factorial2 bernoulli polygamma", slice(1)),
        ("laguerre jacobi gegenbauer legendre chebyshev_t chebyshev_u hermite", slice(1)),
        ("stirling1 stirling2 delta qbinomial", slice(2)),
        ("qpoch", slice(2, 3)),
    ]
    for name in names.split()
}


class NoAnswer(Exception):
    """The search ended with nothing that the checker accepts. The argument says why."""


@contextmanager
def within_limits() -> Iterator[None]:
    """What is outside the checker's class, or too large for the algorithms, is a reason for no answer."""
    try:
        yield
    except (Rejected, TooLarge, Failure) as problem:
        raise NoAnswer(str(problem)) from None
    except OutOfTime:
        raise NoAnswer("the time limit was reached") from None


@record
class Setting:
    """Trees are as written. `own_variables` and `conditions` belong to one theorem, the rest to its file."""

    variables: tuple[Variable, ...] = ()
    assumptions: tuple[Relation, ...] = ()
    definitions: tuple[Definition, ...] = ()
    own_variables: tuple[Variable, ...] = ()
    conditions: tuple[Relation, ...] = ()
    deadline: float | None = field(default=None, compare=False)
    """By `time.monotonic`, for a search that must leave time for another."""

    @staticmethod
    def of(scope: Scope) -> Setting:
        return Setting(scope.variables, tuple(each.written for each in scope.assumed), scope.definitions)

    @cached_property
    def scope(self) -> Scope:
        return Scope(
            self.variables + self.own_variables, self.assumptions + self.conditions, self.definitions
        )

    def undeclared(self, exprs: Iterable[Expr]) -> list[str]:
        return sorted(name for name in frozenset().union(*map(free_names, exprs)) if name not in self.scope)

    def declaring(self, exprs: Sequence[Expr], integers: Collection[str] = ()) -> Setting:
        """Undeclared names become integers >= 0 if they are in a limit or in `integers`, or else complex."""
        counting = set(integers).union(*(names_in_limits(expand(expr, self.scope)) for expr in exprs))
        names = sorted(self.undeclared(exprs), key=lambda name: name not in counting)
        variables = tuple(Variable(name, "integer" if name in counting else "complex") for name in names)
        bounds = tuple(Relation(Name(name), ">=", ZERO) for name in names if name in counting)
        return replace(self, variables=self.variables + variables, assumptions=self.assumptions + bounds)

    def integers_in(self, expr: Expr) -> list[str]:
        """Those in limits come first."""
        expanded = expand(expr, self.scope)
        names = (name for name in free_names(expanded) if self.scope.declared[name].domain == "integer")
        return sorted(names, key=lambda name: (name not in names_in_limits(expanded), name))

    def require_in(self, expr: Expr, name: str) -> None:
        if name not in (names := free_names(expand(expr, self.scope))):
            hint = f"its variables are {', '.join(sorted(names))}" if names else "it has no variable"
            raise InputError(f"the expression does not depend on a variable `{name}`", hint=hint)

    def where(self, *conditions: Relation) -> Setting:
        return replace(self, conditions=self.conditions + conditions)

    def fresh(self, wanted: Sequence[str], exprs: Iterable[Expr] = ()) -> str:
        """The first wanted name that is neither in scope nor an index."""
        trees = [*exprs, *(definition.body for definition in self.definitions)]
        indices = (bound_name(n) for tree in trees for n in walk(tree) if isinstance(n, Iterated | Integral))
        taken = {*self.scope.declared, *self.scope.lets, *indices}
        return next((name for name in wanted if name not in taken), fresh_name(wanted[0], taken))

    def by_residue(self, name: str, modulus: int, exprs: Iterable[Expr]) -> list[Setting]:
        """One for each residue r. Its last variable j and last condition are new: name = modulus j + r."""
        j = self.fresh(["m", "j", "l", "r"], exprs)
        wider = replace(self, own_variables=(*self.own_variables, Variable(j, "integer")))
        multiple = Mul((number(modulus), Name(j)))
        values = [multiple, *(Add((multiple, number(r))) for r in range(1, modulus))]
        return [wider.where(Relation(Name(name), "=", value)) for value in values]

    def claim(self, lhs: Expr, rhs: Expr = ZERO) -> Claim:
        return make_claim("found", None, "show", (lhs, rhs), self.scope, _NOWHERE)

    def statement(self, expr: Expr) -> Statement:
        """That `expr` is 0, which is how the checker's translation is asked for its regular form."""
        claim = self.claim(expr)
        require_consistent(claim)
        return statement_of(claim)

    def roomy_statement(self, expr: Expr, is_sealed: bool = False) -> Statement:
        """The same with room in its ring for the roots that a solution may bring."""
        claim = self.claim(expr)
        require_consistent(claim)
        return replace(statement_of(replace(claim, rhs=Call("sqrt", (ZERO,))), is_sealed), claim=claim)


def shifted(expr: Expr, name: str, amount: int) -> Expr:
    return substitute(expr, {name: Add((Name(name), number(amount)))}) if amount else expr


def names_in_limits(expr: Expr) -> frozenset[str]:
    """The free names that must be integers for an expanded expression to have a value."""
    if isinstance(expr, Iterated):
        return (names_in_limits(expr.body) - {expr.index}) | free_names(expr.lo) | free_names(expr.hi)
    if isinstance(expr, Integral):
        return (names_in_limits(expr.body) - {expr.variable}).union(*map(names_in_limits, (expr.lo, expr.hi)))
    if isinstance(expr, Derivative):
        return names_in_limits(expr.body) | free_names(expr.order)
    if isinstance(expr, Call) and expr.function in _COUNTING_ARGUMENTS:
        counting = expr.arguments[_COUNTING_ARGUMENTS[expr.function]]
        return frozenset().union(*map(free_names, counting), *map(names_in_limits, expr.arguments))
    return frozenset().union(*map(names_in_limits, children(expr)))
