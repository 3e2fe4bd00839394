"""Regular forms as short expressions in binomials, Pochhammer symbols, factorials and powers.

A term's Gammas are shared out among such pieces in several ways. Each piece then moves its arguments, and
so takes up factors of the rational part, for as long as the whole gets shorter or better defined.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from math import factorial

from certify._checker.algebra import QQ, Number, Poly, Rational, as_integer, denominator, merge, variables
from certify._checker.door import Domain, Form, avoids_poles, classes, is_nonzero, power, rising
from certify._language.syntax import Call, Expr, Name, Pow, number
from certify._records import record

from .layout import ordered_sum
from .pieces import Gammas, Piece, covers, net, residue
from .powers import split_powers, with_plain_roots, write_powers
from .writing import Writer, factored, quotient, raised, size

MAX_COVERS = 200
COVERS_POLISHED = 5
MAX_MULTIPLE = 12
FACTOR = 1.5
"""The further cost of a factor that no piece has taken up."""
SIGN = 2
"""The cost of a power of -1, which reads more easily than its five nodes suggest."""
UNDEFINED = 25
"""The cost of a part that has no value somewhere, in nodes of a tree."""
_PIECES = Name("pieces")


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


def write_term(writer: Writer, domain: Domain, form: Form) -> Expr:
    """Equal to the form as a meromorphic function, up to a factor that is 1 at integer points."""
    scribe = _scribe(writer, domain)
    form = with_plain_roots(writer, split_powers(domain, form.with_rational(factored(form.rational))))
    layouts = []
    for variant in [form, *filter(None, [_with_multiples(domain, form)])]:
        ways = islice(covers(domain, net(variant.gammas)), MAX_COVERS)
        best = sorted(ways, key=lambda pieces: sum(map(scribe.least_cost, pieces)))[:COVERS_POLISHED]
        layouts += [scribe.polished(_Layout(scribe.without(variant, pieces), pieces)) for pieces in best]
    return scribe.write(min(layouts, key=scribe.cost))


@lru_cache(maxsize=4)
def _scribe(writer: Writer, domain: Domain) -> _Scribe:
    """The terms of one formula share most of their pieces."""
    return _Scribe(writer, domain)


@record
class _Layout:
    """The product of the pieces and of `rest`, which has no Gamma."""

    rest: Form
    pieces: tuple[Piece, ...]


class _Scribe:
    def __init__(self, writer: Writer, domain: Domain) -> None:
        self.writer, self.domain = writer, domain
        self.piece_cost = cache(self._piece_cost)
        self.factor_cost = cache(self._factor_cost)
        self.moves = cache(self._moves)

    def without(self, form: Form, pieces: Sequence[Piece]) -> Form:
        gammas = form.gammas
        for piece in pieces:
            gammas = merge(gammas, {z: -m * piece.exponent for z, m in piece.gammas().items()})
        return split_powers(self.domain, Form(form.rational * self._value(gammas), {}, form.powers))

    def polished(self, layout: _Layout) -> _Layout:
        """Each piece in turn makes its best move, until none has one that helps."""
        rest, pieces, is_settled = layout.rest, list(layout.pieces), False
        while not is_settled:
            is_settled = True
            for i, piece in enumerate(pieces):
                options = [(self._gain(rest.rational, piece, *move), *move) for move in self.moves(piece)]
                gain, moved, factor = max(options, key=lambda option: option[0])
                if gain > 0.01:
                    rest, pieces[i], is_settled = rest.times(factor), moved, False
                elif piece.j and self.domain.is_integer(piece.j):
                    sign = power(Rational.of(self.domain.symbols, -1), piece.j * piece.exponent)
                    turned = split_powers(self.domain, rest * sign)
                    gain = self.piece_cost(piece) - self.piece_cost(piece.reflected())
                    if gain > SIGN * (len(turned.powers) - len(rest.powers)):
                        rest, pieces[i], is_settled = turned, piece.reflected(), False
        return _Layout(rest, tuple(pieces))

    def cost(self, layout: _Layout) -> float:
        rational, above, below = write_powers(self.writer, self.domain, layout.rest)
        poles = sum(not is_nonzero(self.domain, poly) for poly in rational.divisors())
        constant, factors, divisors = self.writer.factors(rational)
        length = size(quotient(abs(constant), [*factors, *above, _PIECES], divisors + below))
        length += FACTOR * len(rational.factors) - (5 - SIGN) * any(map(_is_sign, above))
        return length + UNDEFINED * poles + sum(map(self.piece_cost, layout.pieces))

    def least_cost(self, piece: Piece) -> float:
        turned = [piece.reflected()] if piece.j and self.domain.is_integer(piece.j) else []
        return min(map(self.piece_cost, [piece, *turned, *piece.shifts()[:4]]))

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

    def _moves(self, piece: Piece) -> list[tuple[Piece, Rational]]:
        """Each shifted piece, with the factor that makes up for the shift."""
        moves = [(piece, Rational.of(self.domain.symbols, 1))]
        for moved in piece.shifts():
            if all(z.LC > 0 or as_integer(z) is None for z in moved.gammas()):
                change = merge(piece.gammas(), {z: -m for z, m in moved.gammas().items()})
                moves.append((moved, self._value(change) ** piece.exponent))
        return moves

    def _gain(self, rational: Rational, piece: Piece, moved: Piece, factor: Rational) -> float:
        gain = self.piece_cost(piece) - self.piece_cost(moved)
        for poly, exponent in factor.factors.items():
            before = rational.factors.get(poly, 0)
            gain += self.factor_cost(poly, before) - self.factor_cost(poly, before + exponent)
        return gain + _constant_cost(rational.constant) - _constant_cost(rational.constant * factor.constant)

    def _factor_cost(self, poly: Poly, exponent: int) -> float:
        if not exponent:
            return 0
        has_pole = exponent < 0 and not is_nonzero(self.domain, poly)
        return FACTOR + size(raised(self.writer.polynomial(poly), abs(exponent))) + UNDEFINED * has_pole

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
        cost = size(self._tree(piece)) + 3 * (denominator(x) > 1) + 5 * (not domain.is_integer(j))
        irregular = [z for z in piece.gammas() if domain.is_linear(z) and not avoids_poles(domain, z)]
        if piece.function == "gamma":
            return cost + 2 * (not domain.is_integer(x)) + UNDEFINED * bool(irregular and piece.exponent > 0)
        if piece.function == "poch":
            cost += 1 + UNDEFINED / 2 * domain.is_integer(x) + 4 * (not domain.implies(j))
            cost += 6 * bool(variables(x) & variables(j))
        elif x.is_ground and denominator(x) > 1:
            cost += UNDEFINED / 3  # binomial(1/2, n) is short, but hides the central binomial.
        elif domain.is_integer(x) and not x.is_ground and domain.implies(-x):
            cost += UNDEFINED / 3  # A sign reads better than a negative top.
        if piece.exponent < 0:
            return cost + UNDEFINED * bool(irregular)
        # Where the top is at a pole, the value is the form's limit only as x alone moves, and for j >= 0.
        top = x + 1 if piece.function == "binomial" else x + j
        is_limit = domain.implies(j) and bool(variables(x) - variables(j))
        return cost + (top in irregular) * (1 if is_limit else UNDEFINED / 3)


def _constant_cost(constant: Number) -> float:
    return sum(size(number(abs(int(n)))) for n in (constant.numerator, constant.denominator) if abs(n) != 1)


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
