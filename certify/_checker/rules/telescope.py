"""The rule that replaces sums by boundary terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

from certify._checker.algebra.polynomials import as_integer
from certify._checker.algebra.rational import Rational
from certify._checker.domains.elimination import Using, is_zero_sum
from certify._checker.errors import Rejected, Unsupported
from certify._checker.rules.fields import Algebra, Fields, integer, pair
from certify._checker.terms.forms import Form, Limits, shift_ratio
from certify._checker.terms.goal import Goal, value_at
from certify._checker.terms.scope import MAX_FORMS
from certify._checker.terms.similar import classes
from certify._records import record

MAX_PEEL = 200


@record
class Summand:
    """A sum of the goal whose summand is ratio * T, and whose limits are the range's plus `offsets`."""

    position: int
    ratio: Rational
    offsets: tuple[int, int]


@record
class Telescope:
    """If F_1 + ... + F_m = G(k + 1) - G(k) for G = certificate * term, their sums give G(b + 1) - G(a).

    Here a..b is `range`. The F_i are the summands that are rational multiples of `term`, and whose limits
    differ from a and b by constants. Each sum is brought to a..b by adding or removing single terms;
    `peel` is the most that are removed at either end.

    All this is an identity of meromorphic functions, also for b < a. What it leaves are the F_i on their
    own ranges, the single terms, and G at a and b + 1. These must be regular; poles of G in between
    do not matter. With `using`, it is an identity in the index alone, at each point of the domain.
    """

    name: ClassVar[str] = "telescope"
    applies_to: ClassVar[tuple[type, ...]] = (Goal,)
    range: Limits
    term: Form
    certificate: Rational
    peel: tuple[int, int] = (0, 0)
    using: Using = ()

    @classmethod
    def read(cls, fields: Fields, algebra: Algebra) -> Self:
        return cls(
            fields.take("range", algebra.limits),
            fields.take("term", algebra.term),
            fields.take("certificate", algebra.rational),
            fields.take("peel", pair(integer, integer), (0, 0)),
            fields.several("using", pair(algebra.variable, algebra.polynomial)),
        )

    def premises(self, goal: Goal) -> list[Goal]:
        summands, k = self.summands(goal), goal.symbols.index
        rest = self.summed(goal, summands)
        moved = self.certificate.substitute(k, goal.symbols.gen(k) + 1)
        if moved:  # Summands that cancel need not be hypergeometric.
            moved *= shift_ratio(goal.domain, self.term, k)
        parts = [*(summand.ratio for summand in summands), self.certificate, -moved]
        if not is_zero_sum(goal.domain, parts, self.using):
            raise Rejected("the summands do not add up to G(k + 1) - G(k)")
        return [rest]

    def summands(self, goal: Goal) -> list[Summand]:
        if self.term != self.term.bare():
            raise Rejected("the term must hold only Gammas, and powers whose exponent is not a fixed integer")
        near = list(sums_near(goal, self.range).items())
        ratios = classes(goal.domain, [self.term, *(goal.terms[position].form for position, _ in near)])[0]
        if len(ratios) == 1 or not ratios[0]:
            raise Rejected("no sum over this range has a summand that is a rational multiple of the term")
        found = [
            Summand(near[i - 1][0], ratio / ratios[0], near[i - 1][1]) for i, ratio in ratios.items() if i
        ]
        if self.peel != (-min(each.offsets[0] for each in found), max(each.offsets[1] for each in found)):
            raise Rejected("with `peel`, the range must run from the lowest limit of the sums to the highest")
        return found

    def summed(self, goal: Goal, summands: list[Summand]) -> Goal:
        """What is left of the goal, provided that the telescoping identity holds."""
        if max(map(abs, self.peel)) > MAX_PEEL:
            raise Unsupported(f"at most {MAX_PEEL} terms can be peeled off")
        offsets = {summand.position: summand.offsets for summand in summands}
        return with_ends(goal, self.range, offsets, [self.term.times(self.certificate)])


def sums_near(goal: Goal, limits: Limits) -> dict[int, tuple[int, int]]:
    """The positions of the sums whose limits differ from these by constants, with those constants."""
    near = {}
    for position, term in enumerate(goal.terms):
        if term.limits:
            low, high = (as_integer(a - b) for a, b in zip(term.limits, limits, strict=True))
            if low is not None and high is not None:
                near[position] = low, high
    return near


def with_ends(
    goal: Goal, limits: Limits, offsets: Mapping[int, tuple[int, int]], antidifference: Sequence[Form]
) -> Goal:
    """G(b + 1) - G(a) in place of these sums, plus the single terms they have beyond a..b, less those they
    lack.
    """
    domain, (lo, hi) = goal.domain, limits
    if sum(abs(offset) for each in offsets.values() for offset in each) > MAX_FORMS:
        raise Unsupported(f"a goal exceeds the limit of {MAX_FORMS} terms")
    terms = [term for position, term in enumerate(goal.terms) if position not in offsets]
    for form in antidifference:
        terms += value_at(domain, form, hi + 1)
        terms += value_at(domain, -form, lo)
    for position, (low, high) in offsets.items():
        form = goal.terms[position].form
        own = [lo + i for i in range(low, 0)] + [hi + i + 1 for i in range(high)]
        added = [lo + i for i in range(low)] + [hi + i + 1 for i in range(high, 0)]
        terms += [term for index in own for term in value_at(domain, form, index)]
        terms += [term for index in added for term in value_at(domain, -form, index)]
    return Goal.of(domain, terms)
