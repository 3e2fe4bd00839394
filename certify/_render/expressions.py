"""The user's own formulas, as they were written."""

from __future__ import annotations

from dataclasses import dataclass, replace

from certify._language import to_text
from certify._language.syntax import (
    Add,
    Call,
    Definition,
    Div,
    Expr,
    Hyper,
    Infinity,
    Iterated,
    Mul,
    Name,
    Neg,
    Number,
    Pi,
    Pow,
    Relation,
    Sum,
    Use,
)
from certify._render import layout
from certify._render.layout import bracket, fits, whole
from certify._render.notation import Notation

COMPARISONS = {"=": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}


@dataclass(frozen=True)
class Expressions:
    notation: Notation
    small: bool = False
    """In an exponent, a limit or a list of parameters, where a quotient is written with a slash."""

    def relation(self, relation: Relation) -> str:
        return layout.related(self(relation.lhs), self(relation.rhs), by=COMPARISONS[relation.comparison])

    def definition(self, let: Definition) -> str:
        return layout.related(self(Use(let.name, tuple(map(Name, let.parameters)))), self(let.body))

    def __call__(self, expr: Expr) -> str:
        match expr:
            case Number():
                return layout.digits(to_text(expr))
            case Name(name):
                return self.notation.name(name)
            case Use(name, arguments):
                return self.notation.use(name, [self._small(argument) for argument in arguments])
            case Pi():
                return r"\pi"
            case Infinity(sign):
                return r"\infty" if sign > 0 else r"-\infty"
            case Neg(operand):
                return "-" + self._factor(operand)
            case Add(terms):
                return layout.total(self(t) if isinstance(t, Neg) else self._factor(t) for t in terms)
            case Mul():
                return layout.product(self._factors(expr))
            case Div(top, bottom) if self.small:
                divisor = self._factor(bottom, Mul, Div, Iterated)
                return f"{self._factor(top, Div, Iterated)}{layout.BREAK}/{divisor}"
            case Div(top, bottom):
                return layout.fraction(self._factors(top), self._factors(bottom))
            case Pow(base, exponent):
                return layout.power(self._base(base), self._small(exponent))
            case Call():
                return self._call(expr)
            case Hyper():
                return self._hyper(expr)
            case Iterated(body, index, lo, hi):
                operator = r"\sum" if isinstance(expr, Sum) else r"\prod"
                limits = self._small(lo), self._small(hi)
                return layout.iterated(operator, self.notation.name(index), *limits, self._factor(body))
        raise TypeError(f"not an expression: {expr!r}")

    def _small(self, expr: Expr) -> str:
        return replace(self, small=True)(expr)

    def _factor(self, expr: Expr, *also_loose: type[Expr]) -> str:
        return bracket(self(expr)) if isinstance(expr, (Add, Neg, *also_loose)) else self(expr)

    def _factors(self, expr: Expr) -> list[str]:
        """A sum sign reaches to the end of its product, so only the last factor may be an open one."""
        factors = expr.factors if isinstance(expr, Mul) else (expr,)
        loose = (Mul, Div) if self.small else (Mul,)
        return [
            self._factor(factor, *loose, *([Iterated] if i < len(factors) else []))
            for i, factor in enumerate(factors, 1)
        ]

    def _base(self, expr: Expr) -> str:
        tex = self._factor(expr, Mul, Div, Pow, Iterated)
        has_script = isinstance(expr, Call) and (
            expr.function == "sqrt" or (expr.function == "harmonic" and len(expr.arguments) > 1)
        )
        return bracket(tex) if has_script else tex

    def _call(self, expr: Call) -> str:
        small = [self._small(argument) for argument in expr.arguments]
        match expr.function, expr.arguments:
            case "binomial", _:
                return layout.binomial(*small)
            case "poch", _:
                return layout.pochhammer(*small)
            case "gamma", _:
                return layout.call(r"\Gamma", small)
            case "factorial", (x,):
                return (small[0] if isinstance(x, Name | Number) else bracket(small[0])) + "!"
            case "sqrt", _:
                return layout.root(small[0])
            case "floor", _:
                return bracket(small[0], r"\lfloor ", r"\rfloor ")
            case "harmonic", _ if all(map(fits, small)):
                return rf"\mathrm{{H}}_{{{whole(small[0])}}}" + "".join(
                    f"^{{({whole(r)})}}" for r in small[1:]
                )
            case "qpoch", _:
                return layout.pochhammer(f"{small[0]}; {small[1]}", small[2])
            case "qbinomial", _ if all(map(fits, small)):
                return r"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{}}}{{{}}}_{{{}}}".format(*map(whole, small))
        return layout.call(rf"\operatorname{{{expr.function}}}", small)

    def _hyper(self, expr: Hyper) -> str:
        head = f"{{}}_{{{len(expr.upper)}}}F_{{{len(expr.lower)}}}"
        upper, lower = (
            rf",\, {layout.BREAK}".join(map(self._small, row)) or "-" for row in (expr.upper, expr.lower)
        )
        array = (
            rf"\genfrac{{}}{{}}{{0pt}}{{}}{{{whole(upper)}}}{{{whole(lower)}}}; {whole(self(expr.argument))}"
        )
        if layout.width(array) <= layout.WIDEST_BOX - 30:
            return rf"{head}\!\left({array}\right)"
        return head + bracket(rf";\; {layout.BREAK}".join([upper, lower, self._small(expr.argument)]))
