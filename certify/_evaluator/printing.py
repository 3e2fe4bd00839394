"""Values as text, exact or in decimals, and the test that a text states a value."""

from __future__ import annotations

import re
from contextlib import suppress
from fractions import Fraction
from math import floor, log10

from certify._language import InputError, parse_expression, to_text
from certify._language.syntax import walk

from .decide import enclosures, is_zero, upper_bound
from .evaluator import value_of
from .exact import Rational, Value, atoms, minus, rational_power, times
from .limits import CannotTell, NoValue, OutOfWork, TooLarge, budget, current, spend
from .trees import to_tree

MAX_TEXT = 2500  # characters of a value in a certificate
_SHORT_TEXT = 100
_DECIMALS = 20
_FEW_DECIMALS = 10  # of an infinite sum or product, where more take long
_LEAST_DECIMALS = 3
_MAX_DECIMALS = 1000
_DECIMAL = r"[0-9]\.[0-9]{3,}"
_APPROXIMATION = re.compile(
    rf"~(?:(?P<alone>-?{_DECIMAL})|\((?P<real>-?{_DECIMAL}) (?P<imaginary>[+-] {_DECIMAL})\*sqrt\(-1\)\))"
    r"(?:\*10\^\((?P<scale>-?[0-9]{1,6})\))?"
)


def read(text: str) -> Value:
    """The value of a constant expression. Raises CannotTell with the reason if there is none."""
    try:
        return value_of(parse_expression(text), {})
    except InputError as error:
        raise CannotTell(error.message) from None
    except NoValue as failure:
        raise CannotTell(str(failure)) from None


def states(text: str, value: Value) -> bool:
    """Whether the text equals the value, or after `~` rounds it correctly to the digits shown."""
    if not text.startswith("~"):
        return is_zero(minus(read(text), value))
    parts = _APPROXIMATION.fullmatch(text)
    if parts is None:
        raise CannotTell("it is not in the form of an approximation")
    real = parts["alone"] or parts["real"]
    stated = Fraction(real), Fraction((parts["imaginary"] or "0").replace(" ", ""))
    tolerance = Fraction(51, 100) / 10 ** len(real.partition(".")[2])
    for box in enclosures(times(value, rational_power(10, -int(parts["scale"] or 0)))):
        errors = [
            (low - x, high - x) for x, (low, high) in zip(stated, (box.real, box.imaginary), strict=True)
        ]
        if all(-tolerance <= low and high <= tolerance for low, high in errors):
            return True
        if any(high < -tolerance or tolerance < low for low, high in errors):
            break
    return False


def describe_pair(first: Value, second: Value) -> tuple[str, str]:
    """Texts of two unequal values, with enough digits to tell them apart."""
    gap = next(box for box in enclosures(minus(first, second)) if box.excludes_zero()).bound()
    shared = _magnitude(max(upper_bound(first), upper_bound(second)) / gap)
    longest = min(max(_SHORT_TEXT, 3 * shared), MAX_TEXT)

    def describe(value: Value) -> str:
        is_limit = holds_a_limit(value)
        decimals = min(max(_FEW_DECIMALS if is_limit else _DECIMALS, shared + 5), _MAX_DECIMALS)
        if is_limit:  # whose exact text would only repeat the claim
            with suppress(CannotTell), budget(current().work // 2):
                at_hand = _decimals_at_hand(value, max(shared + 2, _LEAST_DECIMALS))
                return _decimal_text(value, min(decimals, at_hand))
        return exact_text(value, MAX_TEXT if is_limit else longest) or _decimal_text(value, decimals)

    return describe(first), describe(second)


def _decimals_at_hand(value: Value, least: int) -> int:
    """How many the first ball gives that gives enough. A value as good as 0 is not scaled."""
    for box in enclosures(value):
        size = box.bound() if box.excludes_zero() else Fraction(1)
        error = max(high - low for low, high in (box.real, box.imaginary))
        if not error or (decimals := _magnitude(size / error) - 4) >= least:
            break
    return decimals if error else _MAX_DECIMALS


def holds_a_limit(value: Value) -> bool:
    spend(1)
    return any(
        (atom.meaning and atom.meaning.is_limit) or any(map(holds_a_limit, atom.arguments))
        for atom in atoms(value)
    )


def exact_text(value: Value, longest: int = MAX_TEXT) -> str | None:
    try:
        with budget(10 * longest):
            tree = to_tree(value)
    except CannotTell:
        return None
    literals = (getattr(node, "value", 0) for node in walk(tree))
    if any(literal.numerator.bit_length() > 3 * min(longest, _MAX_DECIMALS) for literal in literals):
        return None
    text = to_text(tree)
    return text if len(text) <= longest else None


def _decimal_text(value: Value, decimals: int) -> str:
    scale = 0
    try:
        sharp = next(box for box in enclosures(value) if box.excludes_zero())
        scale = _magnitude(sharp.bound() * Fraction(1001, 1000))
    except (OutOfWork, TooLarge):
        raise
    except CannotTell:
        pass  # as good as 0
    box = next(
        box
        for box in enclosures(times(value, rational_power(10, decimals - scale)))
        if all(high - low < Fraction(1, 200) for low, high in (box.real, box.imaginary))
    )
    real, imaginary = round(box.real[0]), round(box.imaginary[0])

    def digits(scaled: int) -> str:
        whole, rest = divmod(abs(scaled), 10**decimals)
        return f"{whole}.{rest:0{decimals}}"

    text = "-" * (real < 0) + digits(real)
    if imaginary:
        text = f"({text} {'-' if imaginary < 0 else '+'} {digits(imaginary)}*sqrt(-1))"
    return f"~{text}*10^({scale})" if scale else f"~{text}"


def _magnitude(size: Rational) -> int:
    return floor(log10(size.numerator) - log10(size.denominator))
