"""Euler sums and polylogarithms at numbers, by linear algebra on the relations among iterated integrals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement, product
from math import prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, nmod_mat

from certify._checker import Rejected
from certify._checker.algebra import QQ, Number, Poly, Rational, Symbols, variables
from certify._checker.door import (
    HARMONICS,
    SEALED,
    Domain,
    Form,
    Goal,
    Polylogarithms,
    Scope,
    Sealed,
    Translator,
    Word,
    collected,
    distribution,
    double_shuffle,
    raised,
    reversal,
    roots_of_unity,
    words_of,
)
from certify._engine.strategy.failure import Failure
from certify._engine.strategy.nested.atoms import form_of, is_endless
from certify._engine.strategy.series.central import reduced
from certify._engine.strategy.steps import Link, Search, Step
from certify._language.syntax import Call, Name, number

MAX_WORDS = 800
MAX_PRODUCTS = 200
"""Of logarithms, in one weight."""
_PRIME = 2**31 - 1


class _Column(NamedTuple):
    words: Mapping[Word, Any]
    field: str
    data: Any
    """The entry of that field of the rule, without its coefficient; or for `terms`, the form."""


@dataclass
class _Group:
    """The terms of the goal that are one form times numbers."""

    times: Form
    terms: list[Form] = field(default_factory=list)
    words: list[tuple[Word, Poly]] = field(default_factory=list)


def by_polylogarithms(search: Search, goal: Goal, _: Sequence[Sealed] = ()) -> Step | None:
    """Series, harmonic functions and values of zeta give way to pi and logarithms, if they can."""
    links: list[Link] = []
    if any(isinstance(rule, Polylogarithms) for rule in search.path):
        return None
    for group in _groups(goal.symbols, [*_with_reduced_series(search, goal)]):
        with suppress(Rejected):
            if rule := _rule(search, goal.symbols, group):
                goal, links = rule.premises(goal)[0], [*links, Link(rule, goal)]
    with suppress(Failure):
        return replace(search, path=[*search.path, links[0].rule]).chain(links, goal) if links else None
    return None


def _with_reduced_series(search: Search, goal: Goal) -> Iterator[Form]:
    """The terms, but for what telescopes in a series with central binomial coefficients."""
    for form in (term.form for term in goal.terms):
        series = [atom for atom in form.table(SEALED) if is_endless(goal.domain, atom)]
        parts = reduced(search, goal, series[0]) if len(series) == 1 else None
        yield from (
            [form * form_of(goal.domain, series[0]) ** -1 * part for part in parts] if parts else [form]
        )


def _groups(symbols: Symbols, forms: Sequence[Form]) -> list[_Group]:
    groups = dict[Hashable, _Group]()
    constants, one = symbols.prime_roots | {symbols.pi}, Rational.of(symbols, 1)
    for form in forms:
        factors = [
            (kind, key, e)
            for kind, key, e in form.factors()
            if kind in (HARMONICS, SEALED) and _words(symbols, Form.of(one, [(kind, key, 1)])) is not None
        ]
        if any(kind is HARMONICS or key.pattern.expr != _LOG for kind, key, _ in factors):
            rational = form.rational.factorized()
            numbers = [
                (p, e)
                for p, e in rational.factors.items()
                if variables(p) <= (constants if e > 0 else symbols.prime_roots)
            ]
            number = Form.of(Rational.product(symbols, numbers, rational.constant), factors)
            times = form.with_rational(rational) * number**-1
            if (words := _words(symbols, number)) is not None:
                group = groups.setdefault((times.rational, times.key()), _Group(times))
                group.terms.append(number)
                group.words += words.items()
    return list(groups.values())


def _words(symbols: Symbols, form: Form) -> Mapping[Word, Poly] | None:
    with suppress(Rejected):
        return words_of(Translator().value, symbols, form)
    return None


def _rule(search: Search, symbols: Symbols, group: _Group) -> Polylogarithms | None:
    target = collected(group.words)
    entries: dict[str, list[Any]] = {
        "terms": group.terms,
        "products": [],
        "distributions": [],
        "reversals": [],
    }
    for weight in sorted(set(map(len, target))):
        wanted = {word: c for word, c in target.items() if len(word) == weight}
        for columns in _attempts(symbols, weight, list(dict.fromkeys(a for word in wanted for a in word))):
            search.check_time()
            if (solution := _solved(symbols, columns, wanted)) is not None:
                break
        else:
            return None
        for column, c in solution:
            is_term = column.field == "terms"
            entry = column.data.times(Rational.of(symbols, -c)) if is_term else (c, *column.data)
            entries[column.field].append(entry)
    return Polylogarithms(times=group.times, **{name: tuple(each) for name, each in entries.items()})


def _attempts(symbols: Symbols, weight: int, letters: list[Poly]) -> Iterator[list[_Column]]:
    """Ever more relations. The letters are filled up to a group of roots of unity, if they lie in one."""
    zero, one = symbols.ring.zero, symbols.ring.one
    orders = (n for n in (1, 2, 3, 4, 6, 8, 12) if all(raised(symbols, a, n) == 1 for a in letters if a))
    order = next(orders, None) if weight > 1 else None
    alphabet = list(dict.fromkeys([zero, one, *(roots_of_unity(symbols, order) if order else letters)]))
    yield _logarithms(symbols, weight, alphabet)
    if weight > 1:
        yield _columns(symbols, weight, alphabet, order)
    if weight == 2 and not order:
        neighbours = (b for a in alphabet for b in (-a, 1 - a, raised(symbols, a, 2)))
        yield _columns(symbols, weight, list(dict.fromkeys([*alphabet, *neighbours])), order)


def _columns(symbols: Symbols, weight: int, alphabet: list[Poly], order: int | None) -> list[_Column]:
    if len(alphabet) ** (weight - 2) * (len(alphabet) - 1) ** 2 > MAX_WORDS:
        return []
    columns = list[_Column]()
    for name, relation, data in _relations(symbols, weight, alphabet, order):
        with suppress(Rejected):
            columns.append(_Column(relation(symbols, *data), name, data))
    met = dict.fromkeys(a for column in columns for word in column.words for a in word)
    logs = _logarithms(symbols, weight, list(met)) or _logarithms(symbols, weight, alphabet)
    return [*logs, *sorted(columns, key=lambda column: len(column.words)), *_zetas(symbols, weight, alphabet)]


def _zetas(symbols: Symbols, weight: int, alphabet: list[Poly]) -> Iterator[_Column]:
    """Products with odd values of zeta. They come last, for where nothing else will do."""
    scope = Scope({}, Domain(symbols, symbols.integers, frozenset()))
    for order in range(3, weight + 1, 2):
        (zeta,) = Translator().value(Call("zeta", (number(order),)), scope)
        for rest in (
            *_logarithms(symbols, weight - order, alphabet),
            *_zetas(symbols, weight - order, alphabet),
        ):
            form = zeta.form * rest.data
            yield _Column({word: c.LC for word, c in (_words(symbols, form) or {}).items()}, "terms", form)


def _relations(
    symbols: Symbols, weight: int, alphabet: list[Poly], order: int | None
) -> Iterator[tuple[str, Any, tuple[Any, ...]]]:
    zero, one = alphabet[:2]

    def words(length: int) -> list[Word]:
        return [word for word in product(alphabet, repeat=length) if word[-1] and word[0] != 1]

    for length in range(1, weight // 2 + 1):
        for u, v in product([(one,)] * (length == 1) + words(length), words(weight - length)):
            yield "products", double_shuffle, (u, v)
    for prime in (p for p in (2, 3) if (order or 2) % p == 0):
        roots = {raised(symbols, a, prime): a for a in alphabet}
        for word in product(roots.values(), repeat=weight):
            yield "distributions", distribution, (prime, word)
    bends = {1: [zero], 2: [one], 4: [one], 6: [zero]}.get(order or 0, [zero, one])
    bends += [] if order else [-raised(symbols, a, -1) for a in alphabet[2:]]
    for bend, word in product(dict.fromkeys(bends), words(weight)):
        yield "reversals", reversal, (bend, word)


_LOG = Call("log", (Name("p1"),))


def _logarithms(symbols: Symbols, weight: int, alphabet: list[Poly]) -> list[_Column]:
    """Products of even powers of pi and the words of one letter; none if there are too many."""
    one, pattern = Rational.of(symbols, 1), Translator.pattern(_LOG)
    values = (Rational.of(symbols, 1 - raised(symbols, a, -1)) for a in alphabet if a and a != 1)
    logs = [Form.of(one, [(SEALED, Sealed(pattern, (value,)), 1)]) for value in values]
    logs = [form for form in logs if _words(symbols, form)]
    forms = [
        prod(chosen, start=Form(Rational.of(symbols, symbols.gen(symbols.pi)) ** e))
        for e in range(0, weight + 1, 2)
        for _, chosen in zip(
            range(MAX_PRODUCTS + 1), combinations_with_replacement(logs, weight - e), strict=False
        )
    ]
    if len(forms) > MAX_PRODUCTS:
        return []
    return [
        _Column({word: c.LC for word, c in (_words(symbols, form) or {}).items()}, "terms", form)
        for form in forms
    ]


def _solved(
    symbols: Symbols, columns: Sequence[_Column], wanted: Mapping[Word, Poly]
) -> list[tuple[_Column, Poly]] | None:
    """The columns are rational, so each monomial in the roots is a right side of its own."""
    monomials = list(dict.fromkeys(monomial for c in wanted.values() for monomial in c))
    sides = [{word: c[monomial] for word, c in wanted.items() if monomial in c} for monomial in monomials]
    columns = _cancelling(columns, wanted)
    vectors: list[Mapping[Word, Number]] = [*(column.words for column in columns), *sides]
    rows = {word: i for i, word in enumerate(dict.fromkeys(word for vector in vectors for word in vector))}
    if (needed := _needed(vectors, len(columns), rows)) is None:
        return None
    columns, vectors = [columns[j] for j in needed], [*(vectors[j] for j in needed), *sides]
    rows = {word: i for i, word in enumerate(dict.fromkeys(word for vector in vectors for word in vector))}
    matrix = fmpq_mat(len(rows), len(vectors))
    for j, vector in enumerate(vectors):
        for word, c in vector.items():
            matrix[rows[word], j] = fmpq(int(c.numerator), int(c.denominator))
    (echelon, rank), solution, pivot = matrix.rref(), [], 0
    for i in range(rank):
        pivot = next(j for j in range(pivot, len(vectors)) if echelon[i, j])
        if pivot >= len(columns):
            return None
        values = (echelon[i, j] for j in range(len(columns), len(vectors)))
        if c := symbols.ring.from_dict(
            {m: QQ(int(x.p), int(x.q)) for m, x in zip(monomials, values, strict=True) if x}
        ):
            solution.append((columns[pivot], c))
    return solution


def _cancelling(columns: Sequence[_Column], wanted: Mapping[Word, Poly]) -> Sequence[_Column]:
    """Without those that bring a word which is not wanted, and which no other could cancel. Most do."""
    while True:
        counts = Counter(word for column in columns for word in column.words)
        lone = {word for word, count in counts.items() if count == 1} - wanted.keys()
        if not lone:
            return columns
        columns = [column for column in columns if lone.isdisjoint(column.words)]


def _needed(
    vectors: Sequence[Mapping[Word, Number]], count: int, rows: Mapping[Word, int]
) -> list[int] | None:
    """Those of the first `count` vectors of which the others are combinations, modulo a prime. Few are."""
    matrix = nmod_mat(len(rows), len(vectors), _PRIME)
    for j, vector in enumerate(vectors):
        for word, c in vector.items():
            matrix[rows[word], j] = c.numerator * pow(c.denominator, -1, _PRIME) % _PRIME
    (echelon, rank), needed, pivot = matrix.rref(), [], 0
    for i in range(rank):
        pivot = next(j for j in range(pivot, len(vectors)) if int(echelon[i, j]))
        if pivot >= count:
            return None
        if any(int(echelon[i, j]) for j in range(count, len(vectors))):
            needed.append(pivot)
    return needed
