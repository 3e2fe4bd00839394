"""The shape of formulas: brackets, fractions, and where a line may break.

TeX chooses the breaks, among the marks that are set here. What it cannot break, such as a fraction,
is kept narrower than a line by an estimate of its width.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

BREAK, TIMES, OPEN, CLOSE = "\x01", "\x02", "\x03", "\x04"
"""A break before an operator, a break between factors, and the ends of a bracket that holds breaks."""

ABBREVIATED = re.compile("\x05([^\x06]*)\x06")

# In points, for 10-point type.
WIDEST_BOX = 295
LINE = 440
_WIDEST_KEPT_WHOLE = 130
_DIGITS_ON_A_LINE = 40

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_TALL = re.compile(r"\\(?:frac|binom|sum|prod|int|genfrac)\b|\\(?:sum|prod|int)_")
_WIDTHS = {
    **dict.fromkeys(["+", "-", r"\cdot"], 12.3),
    **dict.fromkeys(["=", "<", ">", r"\le", r"\ge", r"\ne", r"\mapsto", r"\approx"], 13.4),
    **dict.fromkeys(["(", ")", ",", "!", ";"], 4.0),
    **dict.fromkeys(
        [BREAK, TIMES, OPEN, CLOSE, r"\mathit", r"\mathrm", r"\mathsf", r"\operatorname", r"\text"], 0.0
    ),
    **dict.fromkeys([r"\left", r"\right", r"\,"], 2.5),
    **dict.fromkeys("0123456789", 5.0),
    **{"m": 8.8, "w": 7.5, "M": 10.8, "W": 10.8, r"\qquad": 20.0, r"\sum": 8.0, r"\sqrt": 9.0},
}
_STACKED = {r"\frac": 3.0, r"\binom": 15.0, r"\genfrac": 12.0}


@lru_cache(maxsize=10_000)
def width(tex: str) -> float:
    return _width_of_group(
        iter(_TOKEN.findall(re.sub(r"\{.?\}\{.?\}\{0pt\}\{\}", "", ABBREVIATED.sub("MI", tex))))
    )


def _width_of_group(tokens: Iterator[str]) -> float:
    def argument() -> float:
        return _width_of_group(tokens) if next(tokens, "") == "{" else 6.0

    total = 0.0
    for token in tokens:
        if token == "}":
            break
        if token == "{":
            total += _width_of_group(tokens)
        elif token in _STACKED:
            total += max(argument(), argument()) + _STACKED[token]
        elif token in ("^", "_"):
            total += 0.75 * argument()
        else:
            total += _WIDTHS.get(token, 8.0 if token.isupper() else 5.5)
    return total


def fits(tex: str) -> bool:
    return width(tex) <= WIDEST_BOX


def whole(tex: str) -> str:
    """Without its breaks. An abbreviated polynomial keeps them, for the place where it is written out."""
    return re.sub("(\x05[^\x06]*\x06)|[\x01-\x04]", lambda match: match[1] or "", tex)


def looks(tex: str) -> str:
    """Equal for formulas that differ only in their spaces and breaks."""
    return re.sub(r"\\,|[ \x01-\x04]", "", tex)


def abbreviated(tex: str) -> str:
    """The document puts a letter in its place, and says what that stands for."""
    return f"\x05{spelled_out(tex)}\x06"


def spelled_out(tex: str) -> str:
    return ABBREVIATED.sub(lambda match: bracket(match[1]), tex)


def integer(value: int) -> str:
    return digits(str(Decimal(value)))  # str(int) has a limit on digits.


def digits(text: str) -> str:
    starts = range(0, len(text), _DIGITS_ON_A_LINE)
    return r"\certifydigits ".join(text[i : i + _DIGITS_ON_A_LINE] for i in starts)


def bracket(tex: str, left: str = "(", right: str = ")") -> str:
    is_tall = _TALL.search(re.sub(r"[_^]\{[^{}]*\}", "_", ABBREVIATED.sub("", tex)))
    if width(tex) <= _WIDEST_KEPT_WHOLE:
        return rf"\left{left}{whole(tex)}\right{right}" if is_tall else left + whole(tex) + right
    if size := r"\bigg" if is_tall else r"\big" if "(" in tex else "":
        left, right = f"{size}l{left}", f"{size}r{right}"
    return f"{left}{OPEN}{tex}{CLOSE}{right}"


def call(function: str, arguments: Iterable[str]) -> str:
    return function + bracket(f", {BREAK}".join(arguments))


def power(base: str, exponent: str) -> str:
    if width(exponent) > WIDEST_BOX:
        return call(r"\operatorname{pow}", [base, exponent])
    return f"{base}^{{{whole(exponent)}}}"


def raised(base: str, exponent: int) -> str:
    return base if exponent == 1 else power(base, str(exponent))


def binomial(top: str, bottom: str) -> str:
    if fits(top) and fits(bottom):
        return rf"\binom{{{whole(top)}}}{{{whole(bottom)}}}"
    return call(r"\operatorname{binomial}", [top, bottom])


def qbinomial(top: str, bottom: str, base: str) -> str:
    if all(map(fits, (top, bottom, base))):
        return rf"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{whole(top)}}}{{{whole(bottom)}}}_{{{whole(base)}}}"
    return call(r"\operatorname{qbinomial}", [top, bottom, base])


def pochhammer(start: str, count: str) -> str:
    if fits(count):
        return f"{bracket(start)}_{{{whole(count)}}}"
    return call(r"\operatorname{poch}", [start, count])


def root(radicand: str) -> str:
    if radicand == "-1":
        return r"\mathrm{i}"
    return (
        rf"\sqrt{{{whole(radicand)}}}" if fits(radicand) else f"{{}}{bracket(bracket(radicand) + '^{1/2}')}"
    )


def iterated(operator: str, index: str, lo: str, hi: str, body: str) -> str:
    if fits(lo) and fits(hi):
        return f"{operator}_{{{index}={whole(lo)}}}^{{{whole(hi)}}} {body}"
    limits = related(lo, index, hi, by=r"\le")
    return operator + bracket(f"{body} : {BREAK}{limits}", "[", "]")


def integral(variable: str, lo: str, hi: str, body: str) -> str:
    body += rf"\,\mathrm{{d}}{variable}"
    if fits(lo) and fits(hi):
        return rf"\int_{{{whole(lo)}}}^{{{whole(hi)}}} {body}"
    return r"\int" + bracket(f"{body} : {BREAK}" + related(f"{variable} = {lo}", hi, by=r"\to"), "[", "]")


def product(factors: Sequence[str]) -> str:
    result = factors[0] if factors else "1"
    for left, right in zip(factors, factors[1:], strict=False):
        if right[0].isdigit() or (right.startswith(r"\frac") and (left[-1].isdigit() or r"\frac" in left)):
            result += rf" {BREAK}\cdot {right}"
        elif (
            re.search(r"!(\^\{\d+\})?( |$)", f"{left} {right}")
            or any(map(_is_word, (left, right)))
            or _is_function(right)
            or left.isupper()
        ):
            result += rf"\,{TIMES}{right}"
        else:
            result += f"{TIMES}{' ' * (right[0].isalpha() and not left.isdigit())}{right}"
    return result


def before_brackets(factors: Sequence[str], others: Sequence[str]) -> list[str]:
    """The factors, with the others after those that are numbers and letters."""
    place = next((i for i, tex in enumerate(factors) if re.match(r"(\\\w+)?\(|\x05", tex)), len(factors))
    return [*factors[:place], *others, *factors[place:]]


def _is_word(tex: str) -> bool:
    return tex.startswith((r"\mathit", r"\mathrm", r"\mathtt", r"\mathsf", r"\operatorname", "{}_"))


def _is_function(tex: str) -> bool:
    return tex[0].isupper() or tex.startswith(r"\Gamma")


def fraction(above: Sequence[str], below: Sequence[str]) -> str:
    """A quotient of products. One that is too wide becomes a product of quotients."""
    if not below:
        return product(above)
    tops = _rows([factor for factor in above if fits(factor)])
    bottoms = _rows([factor for factor in below if fits(factor)])
    parts = [
        stacked(product(tops[i] if i < len(tops) else []), product(bottom))
        for i, bottom in enumerate(bottoms)
    ]
    parts += [factor for top in tops[len(bottoms) :] for factor in top]
    parts += [factor for factor in above if not fits(factor)]
    return product(parts + [power(bracket(_unwrapped(factor)), "-1") for factor in below if not fits(factor)])


def stacked(top: str, bottom: str) -> str:
    return rf"\frac{{{whole(_unwrapped(top))}}}{{{whole(_unwrapped(bottom))}}}"


def _unwrapped(tex: str) -> str:
    """Without a pair of brackets around the whole."""
    match = re.fullmatch(r"(?:\\left|\\bigg?l)?\((.*?)(?:\\right|\\bigg?r)?\)", tex, re.DOTALL)
    depth = 0
    for c in match[1] if match else "":
        depth += (c == "(") - (c == ")")
        if depth < 0:
            return tex
    return match[1] if match else tex


def _rows(factors: Sequence[str]) -> list[list[str]]:
    rows: list[list[str]] = []
    for factor in factors:
        if rows and fits(product([*rows[-1], factor])):
            rows[-1].append(factor)
        else:
            rows.append([factor])
    return rows


def total(terms: Iterable[str]) -> str:
    """A sum of terms, of which the negative ones start with a minus."""
    first, *rest = list(terms) or ["0"]
    return first + "".join(f" {BREAK}- {t[1:]}" if t.startswith("-") else f" {BREAK}+ {t}" for t in rest)


def is_product(tex: str) -> bool:
    """Whether it has no sign outside its brackets, but perhaps at its start."""
    depth = 0
    for c in ABBREVIATED.sub("P", tex).removeprefix("-"):
        depth += (c in "({[") - (c in ")}]")
        if c in "+-" and not depth:
            return False
    return True


def negated(term: str) -> str:
    return term[1:] if term.startswith("-") else "-" + term


def beside(first: str, second: str) -> str:
    """Two formulas that belong on one row."""
    return rf"{first}, \certifyand {second}"


def related(*sides: str, by: str = "=") -> str:
    return f" {BREAK}{by} ".join(sides)


def with_breaks(tex: str) -> str:
    """The marks as macros. A break costs more the deeper it lies in brackets."""
    depth = 0

    def macro(match: re.Match[str]) -> str:
        nonlocal depth
        depth += (match[0] == OPEN) - (match[0] == CLOSE)
        if match[0] == TIMES:
            return r"\certifytimes "
        if match[0][0] == BREAK:
            return rf"\certifybreak{0 if match[1] else min(depth + 1, 3)} {match[1] or ''}"
        return ""

    return re.sub("\x01(=)?|[\x02-\x04]", macro, tex)
