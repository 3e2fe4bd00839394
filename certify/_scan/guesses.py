"""The declarations that a paper leaves to its prose, guessed from where each letter stands."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from certify._engine.discover import Setting, with_defaults
from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Domain,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Iterated,
    Name,
    Neg,
    Number,
    Pow,
    QHyper,
    Relation,
    Variable,
    children,
    free_names,
    number,
    walk,
)
from certify._records import record
from certify._symbolic.endings import ends

_ALWAYS_COUNTING = frozenset("nmN")
_MAY_COUNT = frozenset([*"ijklprsM", "ell"])
# The arguments that are integers, and those that are if their letter is one that may count.
_INDICES = {
    **dict.fromkeys(("stirling1", "stirling2", "qbinomial", "delta"), (0, 1)),
    **dict.fromkeys(("fibonacci", "lucas", "catalan", "bernoulli", "factorial2", "polygamma"), (0,)),
    **dict.fromkeys(("laguerre", "jacobi", "gegenbauer", "legendre", "hermite"), (0,)),
    **dict.fromkeys(("chebyshev_t", "chebyshev_u", "harmonic"), (0,)),
    "qpoch": (2,),
}
_COUNTS = {"binomial": (1,), "poch": (1,), "falling": (1,), "factorial": (0,), "harmonic": (1,)}
_ONE = number(1)


@record
class Guess:
    variables: tuple[Variable, ...]
    assumptions: tuple[Relation, ...]


def guess(
    sides: Sequence[Expr],
    conditions: Sequence[Relation],
    printed: Mapping[str, Domain],
    stated: Sequence[Relation] = (),
) -> Guess:
    """Integers >= 0 as `certify sum` takes them, and where notation asks for them; reals in inequalities.

    `conditions` are printed with the equation. The `stated` ones are not, so the guess assumes them.
    """
    conditions = [*conditions, *stated]
    exprs = [*sides, *(side for each in conditions for side in (each.lhs, each.rhs))]
    names = frozenset().union(*map(free_names, exprs), printed)
    counting = {name for expr in exprs for name in _counting(expr)} | names & _ALWAYS_COUNTING
    counting |= {name for name, domain in printed.items() if domain == "integer"}
    loose = {name for name, domain in printed.items() if domain != "integer"}
    places = (place for side in sides for node in walk(side) for place in _integer_places(node, _COUNTS))
    counted = frozenset().union(*map(free_names, places))
    loose |= {name for side in sides for name in _parameters(side)} - counting - counted - _MAY_COUNT
    sums = [side for side in sides if not any(isinstance(node, Integral) for node in walk(side))]
    declared = with_defaults(Setting(), sums, counting - loose).variables
    integers = ({v.name for v in declared if v.domain == "integer"} | counting & names) - loose
    ordered = [
        side for each in conditions if each.comparison not in ("=", "!=") for side in (each.lhs, each.rhs)
    ]
    limits = [
        x for expr in sides for node in walk(expr) if isinstance(node, Integral) for x in (node.lo, node.hi)
    ]
    reals = {name for expr in (*ordered, *limits) for name in _outside_moduli(expr)}
    domains: dict[str, Domain] = dict.fromkeys(sorted(names), "complex")
    for name in names & (reals | integers):
        domains[name] = "integer" if name in integers else "real"
    domains |= {name: domain for name, domain in printed.items() if domain != "complex"}
    bounded = {name for each in conditions for name in _bounded_below(each)} | printed.keys()
    assumptions = [Relation(Name(name), ">=", number(0)) for name in sorted(integers - bounded)]
    assumptions += [
        _in_disk(Name(name)) for name in sorted(_bases(sides, integers) & names - constrained(conditions))
    ]
    return Guess(in_order(Variable(*pair) for pair in domains.items()), (*assumptions, *stated))


def in_order(variables: Iterable[Variable]) -> tuple[Variable, ...]:
    return tuple(sorted(variables, key=lambda each: ("integer", "real", "complex").index(each.domain)))


def _parameters(side: Expr) -> Iterator[str]:
    """Those of a pFq, and the a of a power series in binomial(a, k). Such series need not end."""
    for node in walk(side):
        if isinstance(node, Hyper):
            yield from free_names(Add(node.upper))
        if isinstance(node, Iterated) and isinstance(node.hi, Infinity):
            parts = list(walk(node.body))
            powers = (part for part in parts if isinstance(part, Pow) and free_names(part.base))
            if any(node.index in free_names(part.exponent) for part in powers):
                calls = (part for part in parts if isinstance(part, Call) and part.function == "binomial")
                yield from (name for call in calls for name in free_names(call.arguments[0]))


def letters_that_vary(
    sides: Sequence[Expr], conditions: Sequence[Relation], letters: Collection[str]
) -> set[str]:
    """Those of e, i and gamma that stand where only a parameter would."""
    exprs = [*sides, *(side for each in conditions for side in (each.lhs, each.rhs))]
    parameters = [each.lhs for each in conditions]
    indices = list(parameters)
    for node in (node for expr in exprs for node in walk(expr)):
        if isinstance(node, Hyper | QHyper):
            parameters += [*node.upper, *node.lower]
        elif isinstance(node, Call) and node.function in ("poch", "qpoch", "gamma", "binomial"):
            parameters.append(node.arguments[0])
        indices += _integer_places(node, _INDICES) + _integer_places(node, _COUNTS)
    found = {"gamma"} if "alpha" in letters or "beta" in letters else set()
    for name, constant, places in (
        ("e", Call("exp", (_ONE,)), parameters),
        ("gamma", Call("euler_gamma", ()), parameters),
        ("i", Call("sqrt", (Neg(_ONE),)), indices),
    ):
        if name in letters and any(node == constant for place in places for node in walk(place)):
            found.add(name)
    return found & set(letters)


def _integer_places(node: Expr, table: Mapping[str, tuple[int, ...]]) -> list[Expr]:
    match node:
        case Call(function, arguments):
            return [arguments[at] for at in table.get(function, ()) if at < len(arguments)]
        case Iterated(_, _, lo, hi) if table is _INDICES:
            return [lo, hi]
        case Derivative(_, _, order) if table is _INDICES:
            return [order]
        case Pow(Neg(Number(value)), exponent) if value == 1 and table is _COUNTS:
            return [exponent]
    return []


def _counting(expr: Expr) -> frozenset[str]:
    found = frozenset().union(*map(free_names, _integer_places(expr, _INDICES)))
    found |= frozenset().union(*map(free_names, _integer_places(expr, _COUNTS))) & _MAY_COUNT
    return found.union(*map(_counting, children(expr))) & free_names(expr)


def _outside_moduli(expr: Expr) -> Iterator[str]:
    if isinstance(expr, Name):
        yield expr.name
    elif not (isinstance(expr, Call) and expr.function in ("abs", "re")):
        for child in children(expr):
            yield from _outside_moduli(child)


def _bounded_below(relation: Relation) -> Iterator[str]:
    pair = {"<": (1, 0), "<=": (1, 0), ">": (0, 1), ">=": (0, 1)}.get(relation.comparison)
    if pair:
        larger, smaller = ((relation.lhs, relation.rhs)[at] for at in pair)
        if isinstance(larger, Name) and not free_names(smaller):
            yield larger.name


def constrained(conditions: Sequence[Relation]) -> frozenset[str]:
    sides = (side for each in conditions if each.comparison != "!=" for side in (each.lhs, each.rhs))
    return frozenset().union(*map(free_names, sides))


def _bases(sides: Sequence[Expr], integers: Collection[str]) -> frozenset[str]:
    """The q of products and series that do not end."""
    nodes = [node for side in sides for node in walk(side)]
    bases = [node.arguments[1] for node in nodes if isinstance(node, Call) and node.function == "qpoch"]
    bases += [node.arguments[2] for node in nodes if isinstance(node, Call) and node.function == "qbinomial"]
    bases += [node.base for node in nodes if isinstance(node, QHyper)]
    is_endless = any(isinstance(node, QHyper) and not ends(node, integers) for node in nodes)
    is_endless |= any(isinstance(node, Infinity) for node in nodes)
    return frozenset().union(*map(free_names, bases)) if is_endless else frozenset()


def _in_disk(value: Expr) -> Relation:
    return Relation(Call("abs", (value,)), "<", _ONE)
