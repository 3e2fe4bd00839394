"""Regular forms as short expressions in binomials, Pochhammer symbols, factorials and powers.

A term's Gammas are shared out among such pieces in several ways. Each piece then moves its arguments, and
so takes up factors of the rational part, for as long as the whole gets shorter or better defined.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from math import factorial

from sympy import QQ

from certify._checker.domain import Domain
from certify._checker.forms import Form, power
from certify._checker.polynomials import Poly, as_integer, denominator, variables
from certify._checker.rational import Rational, merge
from certify._checker.signs import avoids_poles, is_nonzero
from certify._checker.similar import classes, rising
from certify._language.syntax import Call, Div, Expr, Neg, Pow, number

from .pieces import Gammas, Piece, covers, net, residue
from .powers import split_powers, with_plain_roots, write_powers
from .writing import Writer, add, factored, quotient, raised, size, without_minus

MAX_COVERS = 200
COVERS_POLISHED = 5
MAX_MULTIPLE = 12
UNDEFINED = 25
"""The cost of a part that has no value somewhere, in nodes of a tree."""


def write_terms(
    writer: Writer, domain: Domain, forms: Sequence[Form], named: Sequence[tuple[Expr, Form]] = ()
) -> Expr:
    """Where that is shorter, a term is written as a multiple of one that the user has `named`."""
    terms = []
    for form in forms:
        options = [write_term(writer, domain, form)]
        for name, known in named:
            ratios = classes(domain, [form, known])[0]
            if len(ratios) == 2 and ratios[1]:
                ratio = factored(ratios[0] / ratios[1])
                if all(is_nonzero(domain, poly) for poly in ratio.divisors()):
                    options.append(writer.rational(ratio, name))
        terms.append(min(options, key=size))
    return ordered_sum(terms)


def ordered_sum(terms: Sequence[Expr]) -> Expr:
    """The longest term first, unless it has a minus; and over one divisor, if they share it."""
    terms = sorted(terms, key=lambda term: (isinstance(term, Neg), -size(term)))
    if len(terms) == 1:
        return without_minus(terms[0])
    bare = [term.operand if isinstance(term, Neg) else term for term in terms]
    quotients = [term for term in bare if isinstance(term, Div)]
    if len(quotients) < len(terms) or len({term.divisor for term in quotients}) != 1:
        return add(terms)
    tops = [q.numerator if q is term else Neg(q.numerator) for q, term in zip(quotients, terms, strict=True)]
    return Div(add(tops), quotients[0].divisor)


def write_term(writer: Writer, domain: Domain, form: Form) -> Expr:
    """Equal to the form as a meromorphic function, up to a factor that is 1 at integer points."""
    scribe = _Scribe(writer, domain)
    form = with_plain_roots(writer, split_powers(domain, form.with_rational(factored(form.rational))))
    layouts = []
    for variant in [form, *filter(None, [_with_multiples(domain, form)])]:
        ways = islice(covers(domain, net(variant.gammas)), MAX_COVERS)
        best = sorted(ways, key=lambda pieces: sum(map(scribe.least_cost, pieces)))[:COVERS_POLISHED]
        layouts += [scribe.polished(_Layout(scribe.without(variant, pieces), pieces)) for pieces in best]
    return scribe.write(min(layouts, key=scribe.cost))


@dataclass(frozen=True)
class _Layout:
    """The product of the pieces and of `rest`, which has no Gamma."""

    rest: Form
    pieces: tuple[Piece, ...]


class _Scribe:
    def __init__(self, writer: Writer, domain: Domain) -> None:
        self.writer, self.domain = writer, domain
        self.piece_cost = cache(self._piece_cost)

    def without(self, form: Form, pieces: Sequence[Piece]) -> Form:
        gammas = form.gammas
        for piece in pieces:
            gammas = merge(gammas, {z: -m * piece.exponent for z, m in piece.gammas().items()})
        return split_powers(self.domain, Form(form.rational * self._value(gammas), {}, form.powers))

    def polished(self, layout: _Layout) -> _Layout:
        cost = self.cost(layout)
        while options := [(self.cost(option), option) for option in self._neighbours(layout)]:
            lowest, best = min(options, key=lambda option: option[0])
            if lowest >= cost:
                break
            cost, layout = lowest, best
        return layout

    def cost(self, layout: _Layout) -> float:
        rational, above, below = write_powers(self.writer, self.domain, layout.rest)
        poles = sum(not is_nonzero(self.domain, poly) for poly in rational.divisors())
        constant, factors, divisors = self.writer.factors(rational)
        length = size(quotient(abs(constant), factors + above, divisors + below))
        return length + UNDEFINED * poles + sum(map(self.piece_cost, layout.pieces))

    def least_cost(self, piece: Piece) -> float:
        return min(map(self.piece_cost, [piece, piece.reflected(), *piece.shifts()]))

    def write(self, layout: _Layout) -> Expr:
        rational, above, below = write_powers(self.writer, self.domain, layout.rest)
        constant, factors, divisors = self.writer.factors(rational)
        for piece in sorted(
            layout.pieces, key=lambda p: (p.function == "gamma", p.function, self.piece_cost(p))
        ):
            (above if piece.exponent > 0 else below).append(self._tree(piece))
        if not (above or below):
            return self.writer.rational(rational)
        signs = [each for each in above[:1] if _is_sign(each)]
        return quotient(constant, [*signs, *factors, *above[len(signs) :]], divisors + below)

    def _neighbours(self, layout: _Layout) -> Iterator[_Layout]:
        for i, piece in enumerate(layout.pieces):
            before, after = layout.pieces[:i], layout.pieces[i + 1 :]
            for moved in piece.shifts():
                if all(z.LC > 0 or as_integer(z) is None for z in moved.gammas()):
                    change = merge(piece.gammas(), {z: -m for z, m in moved.gammas().items()})
                    rest = layout.rest.times(self._value(change) ** piece.exponent)
                    yield _Layout(rest, (*before, moved, *after))
            if piece.function != "gamma":
                sign = power(Rational.of(self.domain.symbols, -1), piece.j * piece.exponent)
                yield _Layout(
                    split_powers(self.domain, layout.rest * sign), (*before, piece.reflected(), *after)
                )

    def _value(self, gammas: Gammas) -> Rational:
        """Of Gammas whose classes modulo 1 cancel, or are at positive integers."""
        result = Rational.of(self.domain.symbols, 1)
        for z, multiplicity in gammas.items():
            if (whole := as_integer(z)) is not None:
                result *= Rational.of(self.domain.symbols, factorial(whole - 1)) ** multiplicity
            else:
                result *= rising(self.domain, residue(z), as_integer(z - residue(z)) or 0) ** multiplicity
        return result

    def _tree(self, piece: Piece) -> Expr:
        write = self.writer.polynomial
        if piece.function != "gamma":
            call = Call(piece.function, (write(piece.x), write(piece.j)))
        elif self.domain.is_integer(piece.x):
            call = Call("factorial", (write(piece.x - 1),))
        else:
            call = Call("gamma", (write(piece.x),))
        return raised(call, abs(piece.exponent))

    def _piece_cost(self, piece: Piece) -> float:
        domain, x, j = self.domain, piece.x, piece.j
        if any(z.LC <= 0 for z in piece.gammas() if as_integer(z) is not None):
            return 100 * UNDEFINED
        cost = size(self._tree(piece)) + 3 * (denominator(x) > 1)
        irregular = [z for z in piece.gammas() if domain.is_linear(z) and not avoids_poles(domain, z)]
        if piece.function == "gamma":
            return cost + 2 * (not domain.is_integer(x)) + UNDEFINED * bool(irregular and piece.exponent > 0)
        if piece.function == "poch":
            cost += 1 + UNDEFINED / 2 * domain.is_integer(x) + 4 * (not domain.implies(j))
        if piece.exponent < 0:
            return cost + UNDEFINED * bool(irregular)
        # Where the top is at a pole, the value is the form's limit only as x alone moves, and for j >= 0.
        top = x + 1 if piece.function == "binomial" else x + j
        is_limit = domain.implies(j) and bool(variables(x) - variables(j))
        return cost + (top in irregular) * (1 if is_limit else UNDEFINED / 3)


def _is_sign(expr: Expr) -> bool:
    return isinstance(expr, Pow) and expr.base == number(-1)


def _with_multiples(domain: Domain, form: Form) -> Form | None:
    """By Gauss's formula, gamma(z) gamma(z + 1/m) ... becomes gamma(m z). A missing factorial is supplied."""
    symbols, result = domain.symbols, form
    one, two_pi = form.rational**0, Rational.of(symbols, 2 * symbols.gen(symbols.pi))
    while found := next(_families(domain, net(result.gammas)), None):
        z, m, multiplicity = found
        gammas = merge({m * z: 1}, {z + QQ(i, m): -1 for i in range(m)})
        unit = Form(one, gammas) * power(Rational.of(symbols, m), QQ(1, 2) - m * z)
        result *= (unit * power(two_pi, symbols.ring(QQ(m - 1, 2)))) ** multiplicity
    return None if result is form else result


def _families(domain: Domain, present: Gammas) -> Iterator[tuple[Poly, int, int]]:
    for m in range(MAX_MULTIPLE, 1, -1):
        for z, multiplicity in present.items():
            family = [residue(z + QQ(i, m)) for i in range(m)]
            needed = [each for each in family if not domain.is_integer(each)]
            counts = [present.get(each, 0) * (1 if multiplicity > 0 else -1) for each in needed]
            if z in needed and min(counts) > 0:
                yield z + 1, m, min(counts) * (1 if multiplicity > 0 else -1)
