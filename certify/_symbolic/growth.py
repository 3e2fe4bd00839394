"""How a term of a series, or an integrand, behaves at an end. These are guesses: no verdict rests on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import S

from certify._symbolic.functions import qbinomial

_SLOW = (sympy.log, sympy.harmonic, sympy.polygamma, sympy.atan, sympy.zeta, sympy.erf)
_WAVES = (sympy.sin, sympy.cos, sympy.besselj)
_ON_AN_INTERVAL = (sympy.legendre, sympy.chebyshevt, sympy.chebyshevu, sympy.gegenbauer, sympy.jacobi)
_IN_THE_ARGUMENT = (*_ON_AN_INTERVAL, sympy.hermite, sympy.laguerre, sympy.assoc_laguerre)


class Unclear(Exception):
    """A factor is of a kind whose growth is not known here."""


@dataclass
class Growth:
    """k!^factorials * rate^k * k^power, provided that each of `in_interval` lies in [-1, 1]."""

    factorials: sympy.Expr = S.Zero
    rate: sympy.Expr = S.One
    power: sympy.Expr = S.Zero
    in_interval: tuple[sympy.Expr, ...] = ()


def _factors(term: sympy.Expr, variable: sympy.Symbol) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """The base and exponent of each factor that has the variable."""
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if base.is_Mul and not exponent.has(variable):
            yield from ((inner, power * exponent) for inner, power in _factors(base, variable))
        elif factor.has(variable):
            yield base, exponent


def _gammas(factor: sympy.Expr, index: sympy.Symbol) -> list[tuple[sympy.Expr, int]] | None:
    """The argument and exponent of each Gamma function in a factor, for a large index."""
    match factor.func, factor.args:
        case sympy.gamma, (x,):
            return [(x, 1)]
        case sympy.factorial, (x,):
            return [(x + 1, 1)]
        case sympy.RisingFactorial, (x, count):
            return [(x + count, 1), (x, -1)]
        case sympy.binomial, (top, bottom) if top.has(index):
            return [(top + 1, 1), (bottom + 1, -1), (top - bottom + 1, -1)]
        case sympy.binomial, (top, bottom) if not top.is_integer:
            return [(bottom - top, 1), (bottom + 1, -1)]
        case sympy.catalan, (x,):
            return [(2 * x + 1, 1), (x + 1, -1), (x + 2, -1)]
    return None


def _slope(expr: sympy.Expr, index: sympy.Symbol) -> sympy.Expr:
    if (slope := sympy.expand(expr).diff(index)).has(index):
        raise Unclear
    return slope


def growth(term: sympy.Expr, index: sympy.Symbol) -> Growth:
    found = Growth()
    for base, exponent in _factors(term, index):
        if exponent.has(index):
            if base.has(index):
                raise Unclear
            found.rate *= base ** _slope(exponent, index)
        elif gammas := _gammas(base, index):
            if isinstance(base, sympy.binomial) and not base.args[0].has(index):
                found.rate *= (-1) ** (_slope(base.args[1], index) * exponent)
            for argument, sign in gammas:
                if slope := _slope(argument, index):
                    _add_gamma(found, slope, argument.subs(index, 0), sign * exponent)
        elif base.is_rational_function(index):
            found.power += _degree(base, index) * exponent
        elif isinstance(base, sympy.fibonacci | sympy.lucas):
            found.rate *= ((1 + sympy.sqrt(5)) / 2) ** (_slope(base.args[0], index) * exponent)
        elif isinstance(base, sympy.bernoulli):
            _add_gamma(found, slope := _slope(base.args[0], index), base.args[0].subs(index, 1), exponent)
            found.rate /= (2 * sympy.pi) ** (slope * exponent)
        elif isinstance(base, _ON_AN_INTERVAL):
            found.in_interval += (base.args[-1],)
        elif isinstance(base, sympy.hermite):
            found.factorials += _slope(base.args[0], index) * exponent / 2
        elif not isinstance(base, (*_SLOW, *_WAVES, *_IN_THE_ARGUMENT)) and not _is_q_factor(base, index):
            raise Unclear
    return found


def _add_gamma(found: Growth, slope: sympy.Expr, start: sympy.Expr, exponent: sympy.Expr) -> None:
    if not slope.is_positive:
        raise Unclear
    found.factorials += slope * exponent
    found.rate *= slope ** (slope * exponent)
    found.power += (start - (1 + slope) / 2) * exponent


def _is_q_factor(base: sympy.Expr, index: sympy.Symbol) -> bool:
    """Such as (a; q)_k and 1 - a q^k, which have a limit."""
    if isinstance(base, qbinomial):
        return True
    if isinstance(base, sympy.Product):
        return bool(base.function.is_Add and not base.function.is_rational_function(base.variables[0]))
    powers = [power for power in base.atoms(sympy.Pow) if power.exp.has(index)]
    return bool(base.is_Add and powers) and all(str(power.base) == "q" for power in powers)


def rate_downwards(term: sympy.Expr, index: sympy.Symbol) -> sympy.Expr:
    """Of a term with as many (a; q)_k above as below, as k falls. Each gives a factor 1/a."""
    rate, excess = 1 / growth(term, index).rate, S.Zero
    for base, exponent in _factors(term, index):
        if isinstance(base, sympy.Product) and base.limits[0][1:] == (0, index - 1):
            start = 1 - base.function.subs(base.variables[0], 0)
            rate, excess = rate / start**exponent, excess + exponent
    return S.Zero if excess else rate


def _degree(rational: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    top, bottom = sympy.fraction(sympy.together(rational))
    return sympy.degree(top, variable) - sympy.degree(bottom, variable)


def order_at(integrand: sympy.Expr, variable: sympy.Symbol, end: sympy.Expr) -> sympy.Expr:
    """The p for which it is like (x - end)^p, but for logarithms."""
    step, order = sympy.Dummy(positive=True), S.Zero
    for base, exponent in _factors(integrand, variable):
        if isinstance(base, sympy.besselj | sympy.besseli):
            base, exponent = base.args[1], exponent * base.args[0]
        if exponent.has(variable) or isinstance(base, _IN_THE_ARGUMENT):
            continue
        try:
            order += base.subs(variable, end + step).leadterm(step)[1] * exponent
        except (ValueError, NotImplementedError, sympy.PoleError):
            raise Unclear from None
    return order


def decay(integrand: sympy.Expr, variable: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr, sympy.Expr]:
    """The c, m and p for which it is like exp(-c x^m) x^p as x grows."""
    logarithm, power = S.Zero, S.Zero
    for base, exponent in _factors(integrand, variable):
        inner = base.atoms(sympy.exp)
        if exponent.has(variable):
            logarithm += sympy.log(base) * exponent
        elif base.is_rational_function(variable):
            power += _degree(base, variable) * exponent
        elif isinstance(base, sympy.sinh | sympy.cosh):
            logarithm += base.args[0] * exponent
        elif base.is_Add and len(inner) == 1:
            argument = inner.pop().args[0]
            logarithm += 0 if argument.could_extract_minus_sign() else argument * exponent
        elif not isinstance(base, (*_SLOW, *_WAVES, *_IN_THE_ARGUMENT)):
            raise Unclear
    degrees: dict[sympy.Expr, sympy.Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(logarithm)):
        factor, degree = term.as_coeff_exponent(variable)
        if factor.has(variable):
            raise Unclear
        degrees[degree] = degrees.get(degree, 0) + factor
    rising = [degree for degree in degrees if not degree.is_nonpositive]
    if len(rising) > 1 and not all(degree.is_number for degree in rising):
        raise Unclear
    return (-degrees[max(rising)], max(rising), power) if rising else (S.Zero, S.One, power)


def frequencies(term: sympy.Expr, variable: sympy.Symbol) -> set[sympy.Symbol]:
    """The parameters in its waves, which stay bounded only if those are real."""
    arguments = (wave.args[-1] for wave in term.atoms(*_WAVES))
    return {name for argument in arguments if argument.has(variable) for name in argument.free_symbols}
