"""Antidifferences that a search has found, on offer to the proof of its result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from certify._checker.algebra import Rational
from certify._engine.algebra import Factored
from certify._engine.algebra.modular import PRIME, sample_point, value_of
from certify._engine.strategy.bridge import context_of, to_factored, to_rational
from certify._engine.strategy.groups import Group

_offers: ContextVar[list[tuple[Factored, Factored]] | None] = ContextVar("offers", default=None)


@contextmanager
def keeping_offers() -> Iterator[None]:
    """Only for so long, since no other proof may depend on them."""
    token = _offers.set([])
    try:
        yield
    finally:
        _offers.reset(token)


def offer(antidifference: Factored, summand: Factored) -> None:
    """That of a group of sums, and the summand of one of them, both as multiples of the same term."""
    if (offers := _offers.get()) is not None:
        offers.append((antidifference, summand))


def offered_for(group: Group) -> Rational | None:
    """The certificate of the group, if an offer gives one at a point modulo a prime."""
    symbols, k = group.domain.symbols, group.domain.symbols.index
    offers = [each for each in _offers.get() or () if each[0].context == context_of(symbols)]
    for antidifference, summand in offers:
        with suppress(ValueError):  # A divisor is 0 there.
            members, step = [*map(to_factored, group.ratios)], _value(group.ratio(k), k, 0)
            now, later = (
                _value(antidifference, k, j) * pow(_value(summand, k, j), -1, PRIME) for j in (0, 1)
            )
            whole = sum(_value(member, k, 0) for member in members)
            for member in members:
                if (step * later * _value(member, k, 1) - now * _value(member, k, 0) - whole) % PRIME == 0:
                    return to_rational(symbols, antidifference) * to_rational(symbols, member / summand)
    return None


def _value(value: Factored, k: int, shift: int) -> int:
    """The point is small, since a polynomial is evaluated over the integers."""
    point = [x % 2**12 + shift * (i == k) for i, x in enumerate(sample_point(value.context.nvars()))]
    return value_of(value, point)
