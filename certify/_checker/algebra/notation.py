"""Polynomials and rational functions as the text that certificates hold.

A polynomial is written out: `3*n^2*k - 1/2*sqrt(5)`. A rational function is a polynomial, or a product
and quotient of numbers, names and bracketed polynomials, each with an optional exponent:
`-2*k^2*(n + 1)/(n - k + 1)^2`. A twin is `q^n`, and `q^n^2` its square; only a rational function may hold
one. Reading never expands a product, so its cost is that of the text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from certify._checker.algebra.polynomials import MAX_DEGREE, QQ, Number, Poly, bounded, number_power
from certify._checker.algebra.rational import Rational
from certify._checker.algebra.symbols import Symbols
from certify._checker.errors import Rejected, Unsupported

MAX_DIGITS = 4000
MAX_FACTORS = 2500

_EXPONENT = re.compile("[0-9]{1,9}")
_TWIN = re.compile(r"(?<![^(*/+\-])([^()*/^+\-]+)\^([^()*/^+\-0-9][^()*/^+\-]*)")
_ROOT = re.compile(r"(?<![^(*/+\-])sqrt\(([^()]+)\)")


def polynomial_text(symbols: Symbols, poly: Poly) -> str:
    roots = [
        f"sqrt({polynomial_text(symbols, r)})" if poly.degree(i) > 0 else ""
        for i, r in symbols.radicands.items()
    ]
    names = dict(enumerate([*symbols.names, *roots]))
    names |= {twin: f"{names[symbols.base]}^{names[v]}" for v, twin in symbols.twins.items()}
    parts = []
    for _, monomial in sorted(zip(map(sum, poly), poly, strict=True), reverse=True):
        c = poly.above[monomial] if poly.below == 1 else poly[monomial]
        factors = [names[i] if e == 1 else f"{names[i]}^{e}" for i, e in enumerate(monomial) if e]
        if abs(c) != 1 or not factors:
            factors.insert(0, _number_text(abs(c)))
        parts.append((" - " if c < 0 else " + ") + "*".join(factors))
    text = "".join(parts) or " + 0"
    return text[3:] if text[1] == "+" else "-" + text[3:]


def excerpt(symbols: Symbols, poly: Poly) -> str:
    """For a message, so it is short and never fails."""
    try:
        text = polynomial_text(symbols, poly) if len(poly) <= 20 else ""
    except Unsupported:
        text = ""
    return text if 0 < len(text) <= 120 else f"a polynomial of {len(poly)} terms"


def _number_text(value: Number) -> str:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > 3 * MAX_DIGITS:
        raise Unsupported(f"a coefficient exceeds the limit of {3 * MAX_DIGITS} bits")
    return str(value)


def read_polynomial(symbols: Symbols, text: str) -> Poly:
    return _polynomial(symbols, _name_roots(symbols, text))


def read_rational(symbols: Symbols, text: str) -> Rational:
    text = _name_roots(symbols, text)
    if symbols.twins:
        text = _TWIN.sub(lambda match: _named_twin(symbols, *match.groups()), text)
    if "(" not in text and re.search(".[+-]", text):
        return Rational.of(symbols, _polynomial(symbols, text))
    factors = [(_polynomial(symbols, part), e) for part, e in _factors(text.removeprefix("-"))]
    return Rational.product(symbols, factors, -1 if text.startswith("-") else 1)


def _named_twin(symbols: Symbols, base: str, exponent: str) -> str:
    twin = symbols.twins.get(symbols.positions.get(exponent, -1))
    if twin is None or base != symbols.names[symbols.base]:
        raise Rejected(f"{base[:20]}^{exponent[:20]} is not the base to an integer variable")
    return f"#{twin}#"


def _name_roots(symbols: Symbols, text: str) -> str:
    """Drop spaces, and write `#i` for the root that is the ring's variable i."""
    if "#" in text or re.search(r" (?<=\w ) *\w", text):
        raise Rejected(f"cannot read {text[:40]!r}")
    text, count = text.replace(" ", ""), 1
    while count and "sqrt(" in text:
        text, count = _ROOT.subn(
            lambda m: f"#{symbols.ring.index(symbols.root(_polynomial(symbols, m[1])))}#", text
        )
    return text


def _factors(text: str) -> Iterator[tuple[str, int]]:
    """Split a product into its factors, without their brackets, and their signed exponents."""
    if text.count("(") != text.count(")") or "((" in text:
        raise Rejected(f"cannot read {text[:40]!r} as a product")
    if text.count("(") > MAX_FACTORS:
        raise Unsupported(f"a product exceeds the limit of {MAX_FACTORS} factors")
    first, *others = text.split("(")
    parts = [other.partition(")") for other in others]
    outline, contents = "()".join([first, *(after for _, _, after in parts)]), iter(parts)
    if not all(inside and closing for inside, closing, _ in parts):
        raise Rejected(f"cannot read {text[:40]!r} as a product")
    for name, exponent in _powers(outline):
        if name != "()" and re.search("[()+-]", name):
            raise Rejected(f"cannot read {text[:40]!r} as a product")
        yield next(contents)[0] if name == "()" else name, exponent


def _powers(text: str) -> Iterator[tuple[str, int]]:
    """Of a product without sums. A text can have megabytes, and splitting it is quicker than matching."""
    if len(pieces := text.replace("/", "*/").split("*", MAX_FACTORS)) > MAX_FACTORS:
        raise Unsupported(f"a product exceeds the limit of {MAX_FACTORS} factors")
    for piece in pieces:
        name, caret, digits = piece.removeprefix("/").partition("^")
        if not name or (caret and not _EXPONENT.fullmatch(digits)):
            raise Rejected(f"cannot read {text[:40]!r} as a product")
        if (exponent := int(digits or 1)) > MAX_DEGREE:
            raise Unsupported(f"an exponent exceeds the limit of {MAX_DEGREE}")
        yield name, -exponent if piece.startswith("/") else exponent


def _polynomial(symbols: Symbols, text: str) -> Poly:
    positions = symbols.positions | {
        f"#{root}#": root for root in (*symbols.radicands, *symbols.twins.values())
    }
    terms: dict[tuple[int, ...], Number] = {}
    for signed in text.replace("-", "+-").split("+")[text.startswith("-") :]:
        product = signed.removeprefix("-")
        c, exponents, degree = -1 if signed.startswith("-") else 1, [0] * symbols.ring.ngens, 0
        for name, exponent in _powers(product):
            is_number = name.isascii() and name.encode().isdigit() and len(name) <= MAX_DIGITS
            if is_number and (exponent > 0 or int(name)):
                c = bounded(c * (int(name) if exponent == 1 else number_power(QQ(int(name)), exponent)))
            elif name in positions and 0 <= exponent <= MAX_DEGREE - degree:
                exponents[positions[name]] += exponent
                degree += exponent
            else:
                raise Rejected(f"cannot read {product[:40]!r} as a monomial in the claim's variables")
        monomial = tuple(exponents)
        terms[monomial] = bounded(terms[monomial] + c) if monomial in terms else c
    return symbols.reduce(symbols.ring.from_dict(terms))
