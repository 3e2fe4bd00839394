"""Numbers and superscripts, read exactly."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from lark import Token

from certify._language.errors import quote
from certify._language.limits import MAX_DIGITS
from certify._language.syntax import Expr, Neg, Number
from certify._language.tokens import Source


def read_number(source: Source, token: Token, is_name: Callable[[str], bool]) -> Number:
    mantissa, letter, exponent = token.partition("E" if "E" in token else "e")
    if letter and (is_name(letter) or is_name(letter + exponent)):
        product = f"{mantissa}*{letter}{exponent}"
        readings = f"{quote(f'{mantissa}*10^({exponent})')} or {quote(product)}"
        raise source.error(
            f"{quote(token)} is ambiguous: it can mean {readings}", token, "write the one you mean"
        )
    return Number(_value(source, token, mantissa, exponent or "0"), span=source.span(token))


def read_superscript(source: Source, token: Token) -> Expr:
    plain = unicodedata.normalize("NFKC", token).replace("−", "-")
    if not re.fullmatch("[-+]?[0-9]+", plain):
        raise source.error("only a whole number can be a superscript", token, f"write {quote(f'^({plain})')}")
    span = source.span(token)
    exponent = Number(_value(source, token, plain.lstrip("+-")), span=span)
    return Neg(exponent, span=span) if plain.startswith("-") else exponent


def _value(source: Source, token: Token, mantissa: str, exponent: str = "0") -> Fraction:
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent)) > MAX_DIGITS:
        message = f"this number is too long: the limit is {MAX_DIGITS:,} digits"
        raise source.error(message, token, "write it with powers or factorials")
    # Decimal is exact here, and does not depend on the interpreter's limit for int(str).
    return Fraction(Decimal(f"{mantissa}e{exponent}"))
