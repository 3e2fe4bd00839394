"""The built-in functions and constants, and their spellings in other systems."""

from __future__ import annotations

# How each function is called. The fewest and the most arguments; None for no bound.
SIGNATURES: dict[str, tuple[str, int, int | None]] = {
    "sum": ("sum(t, k = lo..hi)", 2, None),
    "product": ("product(t, k = lo..hi)", 2, None),
    "binomial": ("binomial(x, k)", 2, 2),
    "poch": ("poch(x, k)", 2, 2),
    "gamma": ("gamma(x)", 1, 1),
    "factorial": ("factorial(x)", 1, 1),
    "hyper": ("hyper([a, ...], [b, ...], z)", 3, 3),
    "sqrt": ("sqrt(x)", 1, 1),
    "floor": ("floor(x)", 1, 1),
    "harmonic": ("harmonic(n) or harmonic(n, r)", 1, 2),
    "qpoch": ("qpoch(a, q, n)", 3, 3),
    "qbinomial": ("qbinomial(n, k, q)", 3, 3),
    "hypergeometric0f1": ("Hypergeometric0F1[b, z]", 2, 2),
    "hypergeometric1f1": ("Hypergeometric1F1[a, b, z]", 3, 3),
    "hypergeometric2f1": ("Hypergeometric2F1[a, b, c, z]", 4, 4),
    "rational": ("Rational(p, q)", 2, 2),
}

# The language's own functions. Spelt exactly so and followed by a bracket, no user's name hides them.
CORE_FUNCTIONS = frozenset(
    ("sum", "product", "binomial", "poch", "gamma", "factorial", "hyper")
    + ("sqrt", "floor", "harmonic", "qpoch", "qbinomial")
)

_OTHER_SPELLINGS = {
    "pochhammer": "poch",
    "rf": "poch",
    "risingfactorial": "poch",
    "hypergeometricpfq": "hyper",
    "hypergeom": "hyper",
    "harmonicnumber": "harmonic",
    "qpochhammer": "qpoch",
    "summation": "sum",
}

PI = frozenset(("pi", "π", "Pi"))
INFINITY = frozenset(("inf", "∞", "oo", "Infinity", "infinity", "Inf"))
IMAGINARY_UNIT = "I"
RESERVED = frozenset(("pi", "π", "inf", "∞"))  # no user's name can be one of these
FUNCTION_SPELLINGS = (*SIGNATURES, *_OTHER_SPELLINGS)


def function_named(name: str) -> str | None:
    """The key in SIGNATURES of the function that `name` spells, in any case of letters."""
    key = "gamma" if name == "Γ" else _OTHER_SPELLINGS.get(name.lower(), name.lower())
    return key if key in SIGNATURES else None


def is_constant(name: str) -> bool:
    return name in PI or name in INFINITY or name == IMAGINARY_UNIT
