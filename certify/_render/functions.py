"""Named functions and constants in the notation of the DLMF."""

from __future__ import annotations

from collections.abc import Sequence

from certify._records import record
from certify._render import layout


@record
class Symbol:
    """A letter or word. `shape` has a character for each argument: `_` and `^` for scripts, `(` in brackets.

    `sample` names the arguments where the reader is told the meaning, and is None if that is not needed.
    """

    head: str
    shape: str = "("
    sample: str | None = None

    def applied(self, arguments: Sequence[str]) -> str:
        lower, upper, after = (
            [tex for tex, place in zip(arguments, self.shape, strict=True) if place == wanted]
            for wanted in "_^("
        )
        if not all(map(layout.fits, lower + upper)):
            return layout.call(self.head, arguments)
        tex = self.head
        tex += f"_{{{layout.whole(','.join(lower))}}}" if lower else ""
        tex += f"^{{({layout.whole(','.join(upper))})}}" if upper else ""
        return layout.call(tex, after) if after else tex

    @property
    def word(self) -> str:
        """The head without its commands for upright type."""
        return self.head.rstrip("}").rpartition("{")[2].lstrip("\\")


SYMBOLS = {
    **{name: Symbol("\\" + name) for name in ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")},
    **{name: Symbol(rf"\arc{name[1:]}") for name in ("asin", "acos", "atan")},
    **{name: Symbol(rf"\operatorname{{arc{name[1:]}}}") for name in ("asinh", "atanh")},
    "log": Symbol(r"\ln"),
    "re": Symbol(r"\Re"),
    "erf": Symbol(r"\operatorname{erf}"),
    "euler_gamma": Symbol(r"\gamma", "", ""),
    "catalan_constant": Symbol("G", "", ""),
    "harmonic": Symbol(r"\mathrm{H}", "_", "n"),
    "harmonic2": Symbol(r"\mathrm{H}", "_^", "n r"),
    "zeta": Symbol(r"\zeta", "(", "s"),
    "zeta2": Symbol(r"\zeta", "((", "s a"),
    "digamma": Symbol(r"\psi", "(", "x"),
    "polygamma": Symbol(r"\psi", "^(", "m x"),
    "polylog": Symbol(r"\operatorname{Li}", "_(", "s z"),
    "besselj": Symbol("J", "_(", r"\nu x"),
    "besseli": Symbol("I", "_(", r"\nu x"),
    "fibonacci": Symbol("F", "_", "n"),
    "lucas": Symbol("L", "_", "n"),
    "catalan": Symbol("C", "(", "n"),
    "stirling1": Symbol("s", "((", "n k"),
    "stirling2": Symbol("S", "((", "n k"),
    "bernoulli": Symbol("B", "_", "n"),
    "bernoulli2": Symbol("B", "_(", "n x"),
    "delta": Symbol(r"\delta", "__", "i j"),
    "laguerre": Symbol("L", "_^(", r"n \alpha x"),
    "jacobi": Symbol("P", "_^^(", r"n \alpha \beta x"),
    "gegenbauer": Symbol("C", "_^(", r"n \lambda x"),
    "legendre": Symbol("P", "_(", "n x"),
    "chebyshev_t": Symbol("T", "_(", "n x"),
    "chebyshev_u": Symbol("U", "_(", "n x"),
    "hermite": Symbol("H", "_(", "n x"),
}
"""By the function's name, followed by the number of arguments where that makes it another one."""


def key_of(function: str, count: int) -> str:
    return f"{function}{count}" if f"{function}{count}" in SYMBOLS else function
