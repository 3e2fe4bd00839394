"""SymPy's expressions as syntax trees, node by node. No text is parsed or evaluated."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction

import sympy

from certify._language import InputError, parse_expression
from certify._language.builtin_names import function_named
from certify._language.syntax import (
    Add,
    Call,
    Div,
    Expr,
    Hyper,
    Infinity,
    Mul,
    Name,
    Neg,
    Pi,
    Pow,
    Product,
    Sum,
    fresh_name,
    number,
)

FUNCTIONS = {
    "binomial": sympy.binomial,
    "poch": sympy.RisingFactorial,
    "gamma": sympy.gamma,
    "factorial": sympy.factorial,
    "floor": sympy.floor,
    "harmonic": sympy.harmonic,
}


class Reader:
    """Gives each symbol a name of its own in the language: its SymPy name, where that will do."""

    def __init__(self) -> None:
        self.symbols: dict[str, sympy.Symbol] = {}
        self._names: dict[sympy.Symbol, str] = {}

    def name(self, symbol: sympy.Symbol) -> str:
        if symbol not in self._names:
            plain = re.sub(r"\W", "", unicodedata.normalize("NFKC", symbol.name))
            wanted = next(name for name in (plain, plain + "_", "x") if _is_name(name))
            self._names[symbol] = name = fresh_name(wanted, set(self.symbols))
            self.symbols[name] = symbol
        return self._names[symbol]

    def expression(self, value: object) -> Expr:
        if isinstance(value, int | Fraction) and not isinstance(value, bool):
            return number(value)
        if not isinstance(value, sympy.Expr):
            raise InputError(f"expected a SymPy expression, not {type(value).__name__}")
        read = self.expression
        if isinstance(value, sympy.Symbol) and value.is_commutative:
            return Name(self.name(value))
        if value.is_Rational:
            return number(Fraction(int(value.p), int(value.q)))
        if value is sympy.pi or value is sympy.I:
            return Pi() if value is sympy.pi else Call("sqrt", (number(-1),))
        if value.is_Add:
            return Add(tuple(map(read, value.as_ordered_terms())))
        if value.is_Mul or value.is_Pow:
            return self._product(value)
        if isinstance(value, sympy.Sum | sympy.Product):
            return self._iterated(value)
        if isinstance(value, sympy.hyper):
            return Hyper(tuple(map(read, value.ap)), tuple(map(read, value.bq)), read(value.argument))
        for name, function in FUNCTIONS.items():
            if type(value) is function:
                return Call(name, tuple(map(read, value.args)))
        return self._rewritten(value)

    def _product(self, value: sympy.Expr) -> Expr:
        """What has a negative exponent becomes a divisor, where a Gamma may have a pole."""
        constant, rest = value.as_coeff_Mul(rational=True)
        above = [number(abs(int(constant.p)))] * (abs(constant.p) != 1)
        below = [number(int(constant.q))] * (constant.q != 1)
        for factor in sympy.Mul.make_args(rest):
            base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
            is_divisor = exponent.is_Rational and exponent.is_negative
            tree, exponent = self.expression(base), -exponent if is_divisor else exponent
            if exponent != 1:
                tree = (
                    Call("sqrt", (tree,))
                    if exponent is sympy.S.Half
                    else Pow(tree, self.expression(exponent))
                )
            (below if is_divisor else above).append(tree)
        top, bottom = (Mul(tuple(fs)) if len(fs) > 1 else (fs or [number(1)])[0] for fs in (above, below))
        result = Div(top, bottom) if below else top
        return Neg(result) if constant < 0 else result

    def _iterated(self, value: sympy.Sum | sympy.Product) -> Expr:
        """Where hi < lo - 1, SymPy takes the opposite of the range from hi + 1 to lo - 1."""
        result, is_sum = self.expression(value.function), isinstance(value, sympy.Sum)
        for index, lo, hi in value.limits:
            is_reversed = bool((hi - lo + 1).is_extended_negative)
            lo, hi = (hi + 1, lo - 1) if is_reversed else (lo, hi)
            first = Infinity(-1) if lo is sympy.S.NegativeInfinity else self.expression(lo)
            last = Infinity(1) if hi is sympy.oo else self.expression(hi)
            result = (Sum if is_sum else Product)(result, self.name(index), first, last)
            if is_reversed:
                result = Neg(result) if is_sum else Div(number(1), result)
        return result

    def _rewritten(self, value: sympy.Expr) -> Expr:
        read = self.expression
        if type(value) is sympy.FallingFactorial:
            x, count = value.args
            return Call("poch", (read(x - count + 1), read(count)))
        if type(value) is sympy.catalan:
            (n,) = value.args
            return Div(Call("binomial", (read(2 * n), read(n))), read(n + 1))
        if type(value) is sympy.ceiling:
            return Neg(Call("floor", (read(-value.args[0]),)))
        if value.is_Float:
            raise InputError(f"{value} is not exact", hint="write a fraction as Rational(1, 2)")
        raise InputError(f"{type(value).__name__} is not supported, in {str(value)[:80]}")


def _is_name(text: str) -> bool:
    try:
        return not function_named(text) and parse_expression(text) == Name(text)
    except InputError:
        return False
