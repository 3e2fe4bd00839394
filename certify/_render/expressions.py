"""The user's own formulas, as they were written."""

from __future__ import annotations

import re
from dataclasses import field, replace

from certify._language import to_text
from certify._language.syntax import (
    Add,
    Call,
    Definition,
    Derivative,
    Div,
    Expr,
    Hyper,
    Infinity,
    Integral,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pi,
    Pow,
    QHyper,
    Relation,
    Sum,
    Use,
    number,
)
from certify._records import record
from certify._render import layout
from certify._render.functions import SYMBOLS, key_of
from certify._render.layout import bracket, fits, whole
from certify._render.notation import Notation
from certify._render.text import escape

COMPARISONS = {"=": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
_OPEN = (Iterated, Derivative, Integral)
"""Operators that reach to the end of their product."""


class Typeset(Name):
    """LaTeX in the place of a name. An index is LaTeX if it starts with the MARK."""

    MARK = "$"


@record
class Expressions:
    notation: Notation
    small: bool = False
    """In an exponent, a limit or a list of parameters, where a quotient is written with a slash."""
    meanings: dict[str, str] = field(default_factory=dict, compare=False)
    """A sample of each notation that has been used and needs a word, by its key in parts/meanings.tex."""
    letters: set[str] = field(default_factory=set, compare=False)
    """Those that these notations have taken."""
    renamed: tuple[tuple[str, str], ...] = ()
    """The letters of the variables that a proof has added to the statement."""

    def name(self, name: str) -> str:
        return dict(self.renamed).get(name) or self.notation.name(name)

    def heads(self, *functions: str) -> dict[str, str]:
        """The letter of each."""
        return {name: self.notation.symbol(SYMBOLS[name]).head for name in functions}

    def relation(self, relation: Relation) -> str:
        return layout.related(self(relation.lhs), self(relation.rhs), by=COMPARISONS[relation.comparison])

    def definition(self, let: Definition) -> str:
        return layout.related(self(Use(let.name, tuple(map(Name, let.parameters)))), self(let.body))

    def __call__(self, expr: Expr) -> str:
        match expr:
            case Number():
                return layout.digits(to_text(expr))
            case Typeset(tex):
                return tex
            case Name(name):
                return self.name(name)
            case Use(name, arguments):
                return self.notation.use(name, [self._small(argument) for argument in arguments])
            case Pi():
                return r"\pi"
            case Infinity(sign):
                return r"\infty" if sign > 0 else r"-\infty"
            case Neg(operand):
                return "-" + self.factor(operand)
            case Add(terms):
                return layout.total(self(t) if isinstance(t, Neg) else self.factor(t) for t in terms)
            case Mul():
                return layout.product(self._factors(expr))
            case Div(top, bottom) if self.small:
                divisor = self.factor(bottom, Mul, Div, *_OPEN)
                return f"{self.factor(top, Div, *_OPEN)}{layout.BREAK}/{divisor}"
            case Div(top, bottom):
                return layout.fraction(self._factors(top), self._factors(bottom))
            case Pow(base, exponent):
                return layout.power(self._base(base), self._small(exponent))
            case Call():
                return self._call(expr)
            case Hyper() | QHyper():
                return self._hyper(expr)
            case Iterated(body, index, lo, hi):
                operator = r"\sum" if isinstance(expr, Sum) else r"\prod"
                limits = self._small(lo), self._small(hi)
                letter = index[1:] if index.startswith(Typeset.MARK) else self.name(index)
                return layout.iterated(operator, letter, *limits, self.factor(body))
            case Integral(body, variable, lo, hi):
                limits = self._small(lo), self._small(hi)
                return layout.integral(self.name(variable), *limits, self.factor(body))
            case Derivative():
                return self._derivative(expr)
        raise TypeError(f"not an expression: {expr!r}")

    def _small(self, expr: Expr) -> str:
        return replace(self, small=True)(expr)

    def factor(self, expr: Expr, *also_loose: type[Expr]) -> str:
        return bracket(self(expr)) if isinstance(expr, (Add, Neg, *also_loose)) else self(expr)

    def _factors(self, expr: Expr) -> list[str]:
        """A sum sign reaches to the end of its product, so only the last factor may be an open one."""
        factors = expr.factors if isinstance(expr, Mul) else (expr,)
        loose = (Mul, Div) if self.small else (Mul,)
        texts = [
            self.factor(factor, *loose, *(_OPEN if i < len(factors) else ()))
            for i, factor in enumerate(factors, 1)
        ]
        for i, factor in enumerate(factors[:-1]):  # B_n (x) is no polynomial.
            if _is_sequence(factor) and re.match(r"(\\left|\\bigg?l)?\(", texts[i + 1]):
                texts[i] += r" \cdot"
        return texts

    def _base(self, expr: Expr) -> str:
        tex = self.factor(expr, Mul, Div, Pow, *_OPEN)
        match expr:
            case Call("sqrt" | "exp" | "falling", _) | Call("harmonic", (_, _)):
                return bracket(tex)
        return tex

    def _derivative(self, expr: Derivative) -> str:
        top, bottom = r"\mathrm{d}", rf"\mathrm{{d}}{self.name(expr.variable)}"
        if expr.order != number(1):
            top, bottom = (layout.power(tex, self._small(expr.order)) for tex in (top, f"{{{bottom}}}"))
        return f"{layout.stacked(top, bottom)} {self.factor(expr.body, Mul, Div)}"

    def _call(self, expr: Call) -> str:
        small = [self._small(argument) for argument in expr.arguments]
        match expr.function, expr.arguments:
            case "binomial", _:
                return layout.binomial(*small)
            case "poch", _:
                return layout.pochhammer(*small)
            case "gamma", _:
                return layout.call(r"\Gamma", small)
            case "factorial" | "factorial2", (x,):
                marks = "!" if expr.function == "factorial" else "!!"
                return (small[0] if isinstance(x, Name | Number) else bracket(small[0])) + marks
            case "falling", (x, _) if fits(small[1]):
                self.meanings["falling"] = r"x^{\underline{k}}"
                base = small[0] if isinstance(x, Name | Number) else bracket(small[0])
                return layout.power(base, rf"\underline{{{small[1]}}}")
            case "exp", (x,):
                return r"\mathrm{e}" if x == number(1) else layout.power(r"\mathrm{e}", small[0])
            case "abs", _:
                return bracket(small[0], r"\lvert ", r"\rvert ")
            case "ceil", _:
                return bracket(small[0], r"\lceil ", r"\rceil ")
            case "sqrt", _:
                return layout.root(small[0])
            case "floor", _:
                return bracket(small[0], r"\lfloor ", r"\rfloor ")
            case "qpoch", _:
                self.meanings["qpoch"] = "(a; q)_{n}"
                return layout.pochhammer(f"{small[0]}; {small[1]}", small[2])
            case "qbinomial", _:
                self.meanings["qbinomial"] = layout.qbinomial("n", "k", "q")
                return layout.qbinomial(*small)
        key = key_of(expr.function, len(small))
        if key not in SYMBOLS:
            return layout.call(rf"\operatorname{{{escape(expr.function)}}}", small)
        symbol = self.notation.symbol(SYMBOLS[key])
        self.letters.add(symbol.head)
        if symbol.sample is not None:
            self.meanings[key] = symbol.applied(symbol.sample.split())
        return symbol.applied(small)

    def _hyper(self, expr: Hyper | QHyper) -> str:
        letter, last = "F", [expr.argument]
        if isinstance(expr, QHyper):
            letter, last = r"\phi", [expr.base, expr.argument]
            self.meanings["qhyper"] = r"{}_{r}\phi_{s}"
        head = f"{{}}_{{{len(expr.upper)}}}{letter}_{{{len(expr.lower)}}}"
        upper, lower = (
            rf",\, {layout.BREAK}".join(map(self._small, row)) or "-" for row in (expr.upper, expr.lower)
        )
        arguments = whole(", ".join(map(self, last)))
        array = rf"\genfrac{{}}{{}}{{0pt}}{{}}{{{whole(upper)}}}{{{whole(lower)}}}; {arguments}"
        if layout.width(array) <= layout.WIDEST_BOX - 30:
            return rf"{head}\!\left({array}\right)"
        return head + bracket(rf";\; {layout.BREAK}".join([upper, lower, ", ".join(map(self._small, last))]))


def _is_sequence(expr: Expr) -> bool:
    match expr:
        case Call("fibonacci" | "lucas" | "bernoulli", (_,)):
            return True
    return False
