"""Iterated integrals, nested sums, and the relations among them.

The *word* (a_1, ..., a_w) stands for the integral of the product of dt_i/(t_i - a_i) over 1 > t_1 > ... > 0.
The *nest* ((m_1, x_1), ..., (m_r, x_r)) stands for the sum of the product of x_i^k_i/k_i^m_i over
n >= k_1 > ... > k_r >= 1. By geometric series, its limit for large n is (-1)^r times the word that has
m_i - 1 zeros and then 1/(x_1 ... x_i), for each i.
Products of words are shuffles, and those of nests are stuffles.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, TypeVar

from certify._checker.algebra.polynomials import Poly
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.arguments import sign
from certify._checker.domains.facts import everywhere
from certify._checker.errors import Rejected, Unsupported
from certify._checker.terms.numbers import raised, require_number, roots_of_unity, size, times

MAX_WEIGHT = 12
MAX_WORDS = 50_000

Word = tuple[Poly, ...]
Nest = tuple[tuple[int, Poly], ...]
Key = TypeVar("Key")


def collected(pairs: Iterable[tuple[Key, Any]]) -> dict[Key, Any]:
    """A linear combination, without zeros."""
    result: dict[Key, Any] = {}
    for key, c in pairs:
        result[key] = result[key] + c if key in result else c
        if len(result) > MAX_WORDS:
            raise Unsupported(f"an expansion exceeds the limit of {MAX_WORDS} terms")
    return {key: c for key, c in result.items() if c}


def require_light(weight: int) -> None:
    if weight > MAX_WEIGHT:
        raise Unsupported(f"an Euler sum exceeds the limit of weight {MAX_WEIGHT}")


@lru_cache(maxsize=50_000)
def shuffle(u: Word, v: Word) -> Mapping[Word, int]:
    require_light(len(u) + len(v))
    if not (u and v):
        return {u + v: 1}
    ways = (u[0], u[1:], v), (v[0], u, v[1:])
    return collected(((a, *w), c) for a, *rests in ways for w, c in shuffle(*rests).items())


@lru_cache(maxsize=50_000)
def stuffle(symbols: Symbols, u: Nest, v: Nest) -> Mapping[Nest, int]:
    """The highest index is that of u, of v, or of both."""
    require_light(sum(m for m, _ in u + v))
    if not (u and v):
        return {u + v: 1}
    both = u[0][0] + v[0][0], times(symbols, u[0][1], v[0][1])
    ways = (u[0], u[1:], v), (v[0], u, v[1:]), (both, u[1:], v[1:])
    return collected(((a, *w), c) for a, *rests in ways for w, c in stuffle(symbols, *rests).items())


def word_of(symbols: Symbols, nest: Nest) -> Word:
    word, letter = list[Poly](), symbols.ring.one
    for m, x in nest:
        letter = times(symbols, letter, raised(symbols, x, -1))
        word += [symbols.ring.zero] * (m - 1) + [letter]
    return tuple(word)


def _nest_of(symbols: Symbols, word: Word) -> Nest:
    nest, previous, m = [], symbols.ring.one, 1
    for letter in word:
        if letter and size(symbols, letter) not in (0, 1):
            raise Rejected("a word has no convergent series")
        if letter:
            nest.append((m, times(symbols, previous, raised(symbols, letter, -1))))
        previous, m = (letter, 1) if letter else (previous, m + 1)
    return tuple(nest)


def require_convergent(symbols: Symbols, word: Word) -> Word:
    require_light(len(word))
    if not word or word[0] == 1 or not word[-1] or any(_is_on_the_path(symbols, a) for a in word):
        raise Rejected("an iterated integral does not converge")
    return word


@lru_cache(maxsize=5_000)
def _is_on_the_path(symbols: Symbols, letter: Poly) -> bool:
    return size(symbols, letter) == -1 and sign(everywhere(symbols), require_number(symbols, letter)) == 1


def double_shuffle(symbols: Symbols, u: Word, v: Word) -> dict[Word, int]:
    """The product as integrals, less the product as sums. For u = (1) the one divergent word cancels."""
    for word in (v,) if u == (1,) else (u, v):
        require_convergent(symbols, word)
    left, right = _nest_of(symbols, u), _nest_of(symbols, v)
    as_sums = [
        (word_of(symbols, nest), -c * (-1) ** (len(left + right) - len(nest)))
        for nest, c in stuffle(symbols, left, right).items()
    ]
    return collected([*shuffle(u, v).items(), *as_sums])


def distribution(symbols: Symbols, order: int, word: Word) -> dict[Word, int]:
    """By t = s^order. The form with the pole a^order is the sum of those at a times each root of unity."""
    units = roots_of_unity(symbols, order)
    source = tuple(raised(symbols, require_number(symbols, a), order) for a in word)
    return _substituted(symbols, source, [[(times(symbols, a, unit), 1) for unit in units] for a in word], 1)


def reversal(symbols: Symbols, c: Poly, word: Word) -> dict[Word, int]:
    """By t = (1 - s)/(1 + c s), which for c > -1 runs through the path backward."""
    if sign(everywhere(symbols), require_number(symbols, c) + 1) != 1:
        raise Rejected("the substitution does not map the path to itself")
    forms = []
    for a in reversed(word):
        zeros = [(1 - a, 1 + times(symbols, require_number(symbols, a), c), 1), (-c.ring.one, c, -1)]
        forms.append([(times(symbols, p, raised(symbols, q, -1)), e) for p, q, e in zeros if q])
    return _substituted(symbols, word, forms, (-1) ** len(word))


def _substituted(
    symbols: Symbols, source: Word, forms: list[list[tuple[Poly, int]]], direction: int
) -> dict[Word, int]:
    require_convergent(symbols, source)
    if prod(map(len, forms)) > MAX_WORDS:
        raise Unsupported(f"an expansion exceeds the limit of {MAX_WORDS} terms")
    images = [(tuple(a for a, _ in each), -direction * prod(e for _, e in each)) for each in product(*forms)]
    return collected([(source, 1), *images])
