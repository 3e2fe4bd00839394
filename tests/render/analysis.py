"""Reads back the equations of a proof with q-products, infinite series, integrals and derivatives."""

import re
from itertools import count, islice

import mpmath

from tests.render.reading import name_of
from tests.render.whole_proofs import BUILT_IN, Reading, SumReader, check_equations, integers

TERMS = 70
"""Of a series. At the tests' points they fall fast."""
SPELLINGS = {
    r"\\genfrac\{\[\}\{\]\}\{0pt\}\{\}": r"\\qbinom",
    r"\\frac\{\\mathrm\{d\}\}\{\\mathrm\{d\}(\w)\}": r"\\diff \1 ",
    r"\\mathrm\{d\}": " ] ",
    r"\\int_": r"\\int _",
    r"\bN\b|(?<=\d)N|N(?=k)": "n",
}
NO_EQUATIONS = r"(?:Substitute|substitution|at|from|,\s+with)\s+\$[^$]*=[^$]*\$|\$\\sum_j[^$]*\$"


def qpoch(starts, q, length):
    def one(a):
        if length >= 0:
            return mpmath.fprod(1 - a * q**j for j in range(int(min(length, TERMS))))
        divisor = mpmath.fprod(1 - a * q**j for j in range(int(length), 0))
        return 1 / divisor if abs(divisor) > 1e-18 else mpmath.inf

    return mpmath.fprod(map(one, starts))


def qbinomial(n, k, q):
    return qpoch([q], q, n) / qpoch([q], q, k) / qpoch([q], q, n - k)


def indices(lo, hi):
    lo = max(lo, -TERMS)
    return integers(lo, hi) if hi < mpmath.inf else map(mpmath.mpf, islice(count(int(lo)), TERMS - int(lo)))


def integral(function, lo, hi):
    return mpmath.quad(function, [lo, hi] if hi < mpmath.inf else [lo, max(lo, 0) + 1, hi])


class AnalysisReader(SumReader):
    def atom(self):
        if self.take(r"\int"):
            lo, hi = self.take("_") and self.group(), self.take("^") and self.group()
            body = self.closed_by("]")
            return f"integral(lambda {name_of(self.tokens.pop())}: {body},{lo},{hi})"
        if self.take(r"\diff"):
            x = name_of(self.tokens.pop())
            return f"diff(lambda {x}: {self.product()},{x})"
        if self.take(r"\qbinom"):
            return f"qbinomial({self.group()},{self.group()},{self.take('_') and self.group()})"
        if self.tokens[-2:-1] == ["'"]:
            function = name_of(self.tokens.pop())
            return f"diff({function},{self.take(chr(39)) and self.take('(') and self.closed_by(')')})"
        if self._opens_a_symbol():
            starts, base = self.take("(") and self.closed_by(";"), self.closed_by(")")
            return f"qpoch([{starts[1:-1]}],{base},{self.take('_') and self.group()})"
        return super().atom()

    def product(self):
        text = self.factor()
        while self.tokens and self.tokens[-1] not in "+-,;)]}":
            text += (self.take("/") or "*") + self.factor()
        return text

    def _opens_a_symbol(self):
        depth = 0
        for token in reversed(self.tokens):
            depth += (token == "(") - (token == ")")
            if not depth or (depth == 1 and token == ";"):
                return bool(depth)
        return False


class AnalysisReading(Reading):
    reader, digits, tolerance = AnalysisReader, 20, 1e-9
    built_in = BUILT_IN | {
        **{function.__name__: function for function in (qpoch, qbinomial, integral, mpmath.diff)},
        **{"integers": indices, "vinfty": mpmath.inf, "vln": mpmath.log, "varctan": mpmath.atan},
    }

    def __init__(self, tex, fixed):
        super().__init__(tex)
        self.fixed = {f"v{name}": mpmath.mpf(value) for name, value in fixed.items()}
        self.functions |= {"vln", "varctan"}

    def point(self, usual):
        return self.fixed | super().point(usual)

    def define(self, left, right, words):
        """A term T is local too, and a derivative is always asserted."""
        if "'" in right:
            return False
        if left == "T(k)":
            self.definitions.pop("vT", None)
        return super().define(left, right, words)


def check_analysis(tex, **fixed):
    """The number of equations that hold at these values of the real and complex variables."""
    tex = re.sub(NO_EQUATIONS, "", tex)
    for pattern, spelling in SPELLINGS.items():
        tex = re.sub(pattern, spelling, tex)
    return check_equations(tex, AnalysisReading(tex, fixed))
