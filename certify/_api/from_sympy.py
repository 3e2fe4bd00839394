"""SymPy's expressions as syntax trees, node by node. No text is parsed or evaluated."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

import sympy
from sympy.core.function import AppliedUndef

from certify._language import InputError, foreign, load_text, parse_expression
from certify._language.builtin_names import SIGNATURES, function_named
from certify._language.syntax import (
    Add,
    Call,
    Derivative,
    Div,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Mul,
    Name,
    Neg,
    Pow,
    Product,
    QHyper,
    Sum,
    fresh_name,
    number,
)
from certify._symbolic.functions import NAMES

_CONSTANTS = {
    sympy.pi: "pi",
    sympy.I: "I",
    sympy.E: "E",
    sympy.GoldenRatio: "GoldenRatio",
    sympy.EulerGamma: "euler_gamma",
    sympy.Catalan: "catalan_constant",
}
# SymPy has no such functions of symbols, so a caller writes Function("stirling2")(n, k).
_BY_NAME = ("stirling1", "stirling2", "qpoch", "qbinomial")
_IN_ANSWERS = (
    *("binomial", "poch", "gamma", "factorial", "floor", "sqrt", "exp", "sin", "cos", "sinh", "cosh"),
    *("harmonic", "digamma", "polygamma", "fibonacci", "lucas"),
)


class Reader:
    """Gives each symbol a name of its own in the language: its SymPy name, where that will do."""

    def __init__(self, values: Iterable[object] = ()) -> None:
        """No symbol gets the name of a function in the `values`, or of one that an answer may need."""
        calls = (call for v in values if isinstance(v, sympy.Basic) for call in v.atoms(sympy.Function))
        used = {NAMES.get(type(call), type(call).__name__) for call in calls}
        self._functions = {*_IN_ANSWERS, *used, *["zeta"] * ("polygamma" in used)}
        self.symbols: dict[str, sympy.Symbol] = {}
        self._names: dict[sympy.Symbol, str] = {}

    def name(self, symbol: sympy.Symbol) -> str:
        if symbol not in self._names:
            plain = re.sub(r"\W", "", unicodedata.normalize("NFKC", symbol.name))
            options = (plain, plain + "_", "x")
            wanted = next(name for name in options if name not in self._functions and _is_name(name))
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
        if value in _CONSTANTS and (constant := foreign.constant(_CONSTANTS[value])):
            return constant
        if value.is_Add:
            return Add(tuple(map(read, value.as_ordered_terms())))
        if value.is_Mul or value.is_Pow:
            return self._product(value)
        if isinstance(value, sympy.Sum | sympy.Product):
            return self._iterated(value)
        if isinstance(value, sympy.hyper):
            return Hyper(tuple(map(read, value.ap)), tuple(map(read, value.bq)), read(value.argument))
        if isinstance(value, sympy.Integral):
            return self._integral(value)
        if isinstance(value, sympy.Derivative):
            return self._derivative(value)
        return self._rewritten(value) or self._call(value)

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
            result = (Sum if is_sum else Product)(result, self.name(index), *self._limits(lo, hi))
            if is_reversed:
                result = Neg(result) if is_sum else Div(number(1), result)
        return result

    def _integral(self, value: sympy.Integral) -> Expr:
        result = self.expression(value.function)
        for variable, *limits in value.limits:
            if len(limits) != 2 or not variable.is_Symbol:
                raise InputError(f"an integral needs a symbol and both limits, in {str(value)[:80]}")
            lo, hi = limits
            if lo is sympy.oo or hi is sympy.S.NegativeInfinity:
                result = Neg(Integral(result, self.name(variable), *self._limits(hi, lo)))
            else:
                result = Integral(result, self.name(variable), *self._limits(lo, hi))
        return result

    def _limits(self, lo: sympy.Expr, hi: sympy.Expr) -> tuple[Expr, Expr]:
        first = Infinity(-1) if lo is sympy.S.NegativeInfinity else self.expression(lo)
        return first, Infinity(1) if hi is sympy.oo else self.expression(hi)

    def _derivative(self, value: sympy.Derivative) -> Expr:
        result = self.expression(value.expr)
        for variable, order in value.variable_count:
            if not variable.is_Symbol:
                raise InputError(f"a derivative must be with respect to a symbol, in {str(value)[:80]}")
            result = Derivative(result, self.name(variable), self.expression(order))
        return result

    def _rewritten(self, value: sympy.Expr) -> Expr | None:
        """What differs from our function by convention, or is simpler to prove in other terms."""
        read, name = self.expression, type(value).__name__ if isinstance(value, AppliedUndef) else None
        match value, value.args:
            case sympy.FallingFactorial(), (x, count):
                return Call("poch", (read(x - count + 1), read(count)))
            case sympy.catalan(), (n,):
                return Div(Call("binomial", (read(2 * n), read(n))), read(n + 1))
            case sympy.ceiling(), (x,):
                return Neg(Call("floor", (read(-x),)))
            case sympy.Mod(), (x, modulus):
                return Add((read(x), Neg(Mul((read(modulus), Call("floor", (read(x / modulus),)))))))
            case sympy.bernoulli(), (n,):  # SymPy's B_1 is +1/2.
                return Call("bernoulli", (read(n), number(1)))
            case sympy.bernoulli(), (n, sympy.S.Zero):
                return Call("bernoulli", (read(n),))
            case sympy.polygamma(), (sympy.S.Zero, x):
                return Call("digamma", (read(x),))
            case sympy.KroneckerDelta(), (i, j, _):  # The third is only a range in which they lie.
                return Call("delta", (read(i), read(j)))
            case _, (a, q, sympy.oo) if name == "qpoch":
                return Call("qpoch", (read(a), read(q), Infinity(1)))
            case _, (sympy.Tuple() as upper, sympy.Tuple() as lower, q, z) if name == "qhyper":
                return QHyper(tuple(map(read, upper)), tuple(map(read, lower)), read(q), read(z))
        return None

    def _call(self, value: sympy.Expr) -> Expr:
        spelling, count = type(value).__name__, len(value.args)
        name = (
            spelling if isinstance(value, AppliedUndef) and spelling in _BY_NAME else NAMES.get(type(value))
        )
        if name:
            usage, fewest, most = SIGNATURES[name]
            if not fewest <= count <= (most or count):
                raise InputError(f"{spelling} is supported only as {usage}, not as {str(value)[:80]}")
            return Call(name, tuple(map(self.expression, value.args)))
        if type(value) is getattr(sympy, spelling, None) and (spelling, count) in foreign.REWRITES:
            return foreign.REWRITES[spelling, count](*map(self.expression, value.args))
        if value.is_Float:
            raise InputError(f"{value} is not exact", hint="write a fraction as Rational(1, 2)")
        raise InputError(f"{spelling} is not supported, in {str(value)[:80]}")


def _is_name(text: str) -> bool:
    try:
        if function_named(text):
            return parse_expression(text, load_text(f"complex {text}").scope) == Name(text)
        return parse_expression(text) == Name(text)
    except InputError:
        return False
