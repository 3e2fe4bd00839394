"""The built-in functions and constants, and their spellings in other systems."""

from __future__ import annotations

# How each function is called, with the fewest and the most arguments; None for no bound.
SIGNATURES: dict[str, tuple[str, int, int | None]] = {
    "sum": ("sum(t, k = lo..hi)", 2, None),
    "product": ("product(t, k = lo..hi)", 2, None),
    "integral": ("integral(f, x = a..b)", 2, None),
    "diff": ("diff(f, x) or diff(f, x, m)", 2, None),
    "hyper": ("hyper([a, ...], [b, ...], z)", 3, 3),
    "qhyper": ("qhyper([a, ...], [b, ...], q, z)", 4, 4),
    "harmonic": ("harmonic(n) or harmonic(n, r)", 1, 2),
    "zeta": ("zeta(s) or zeta(s, a)", 1, 2),
    "bernoulli": ("bernoulli(n) or bernoulli(n, x)", 1, 2),
} | {
    name: (f"{name}({', '.join(parameters)})", len(parameters), len(parameters))
    for parameters, names in {
        "x": "gamma factorial sqrt floor ceil abs re exp log sin cos tan cot asin acos atan "
        "sinh cosh tanh asinh atanh digamma erf",
        "n": "fibonacci lucas catalan factorial2",
        "xk": "binomial poch falling",
        "nk": "stirling1 stirling2",
        "ij": "delta",
        "mx": "polygamma",
        "sz": "polylog",
        "vx": "besselj besseli",
        "nx": "legendre chebyshev_t chebyshev_u hermite",
        "nax": "laguerre",
        "ncx": "gegenbauer",
        "nabx": "jacobi",
        "aqn": "qpoch",
        "nkq": "qbinomial",
    }.items()
    for name in names.split()
}

# Spelt exactly so and followed by a bracket, these are hidden by no user's name. The set never grows,
# or a file that has a name of its own would change its meaning.
CORE_FUNCTIONS = frozenset(
    ("sum", "product", "binomial", "poch", "gamma", "factorial", "hyper")
    + ("sqrt", "floor", "harmonic", "qpoch", "qbinomial")
)

# In lowercase. These stay functions in a `let` of the same name, and beside a free name of a lone expression.
FIRM_SPELLINGS = CORE_FUNCTIONS.union(
    ("pochhammer", "rf", "risingfactorial", "hypergeometricpfq", "hypergeom", "harmonicnumber", "γ"),
    ("qpochhammer", "summation", "rational", "hypergeometric0f1", "hypergeometric1f1", "hypergeometric2f1"),
)

# In lowercase, and with our arguments in our order. foreign.py has the functions that differ in more.
SPELLINGS = {name: name for name in SIGNATURES} | {
    spelling: name
    for name, spellings in {
        "sum": "summation add nusum symbolic_sum suminf sumpos sumalt",
        "product": "prod mul prodinf",
        "integral": "integrate int intnum",
        "diff": "derivative",
        "hyper": "hypergeometricpfq hypergeom hypergeometric",
        "qhyper": "qhypergeometricpfq",
        "binomial": "binom choose comb numbcomb ncr",
        "poch": "pochhammer rf risingfactorial rising_factorial",
        "falling": "ff perm numbperm fallingfactorial falling_factorial factorialpower",
        "factorial2": "doublefactorial double_factorial",
        "harmonic": "harmonicnumber harmonic_number",
        "qpoch": "qpochhammer",
        "qbinomial": "q_binomial gaussian_binomial",
        "factorial": "a000142",
        "floor": "entier",
        "ceil": "ceiling %ceil",
        "abs": "cabs %abs",
        "re": "realpart real_part",
        "log": "ln",
        "asin": "arcsin",
        "acos": "arccos",
        "atan": "arctan",
        "asinh": "arcsinh arsinh",
        "atanh": "arctanh artanh",
        "zeta": "hurwitzzeta hurwitz_zeta zetahurwitz",
        "polygamma": "psi",
        "besselj": "bessel_j",
        "besseli": "bessel_i",
        "fibonacci": "fib a000045",
        "lucas": "lucasl a000032",
        "catalan": "catalannumber catalan_number a000108",
        "stirling1": "stirlings1",
        "stirling2": "stirlings2 stirling_number2",
        "bernoulli": "bernoullib bern bernfrac bernpol bernoulli_poly",
        "delta": "kroneckerdelta kronecker_delta kron_delta",
        "laguerre": "laguerrel assoc_laguerre gen_laguerre pollaguerre",
        "jacobi": "jacobip jacobi_p",
        "gegenbauer": "gegenbauerc ultraspherical",
        "legendre": "legendrep legendre_p pollegendre",
        "chebyshev_t": "chebyshevt",
        "chebyshev_u": "chebyshevu",
        "hermite": "hermiteh polhermite",
    }.items()
    for spelling in spellings.split()
}
_GREEK = {"Γ": "gamma", "ζ": "zeta", "ψ": "polygamma", "Ψ": "polygamma", "δ": "delta"}

PI = frozenset(("pi", "π", "Pi", "%pi"))
INFINITY = frozenset(("inf", "∞", "oo", "Infinity", "infinity", "Inf", "minf"))
IMAGINARY_UNIT = frozenset(("I", "%i"))
EULERS_NUMBER = frozenset(("E", "%e"))
GOLDEN_RATIO = frozenset(("GoldenRatio", "golden_ratio", "%phi"))
# The constants that are a `Call` without arguments.
NAMED_CONSTANTS = {
    **dict.fromkeys(("euler_gamma", "EulerGamma", "Euler", "%gamma"), "euler_gamma"),
    **dict.fromkeys(("catalan_constant", "Catalan", "%catalan"), "catalan_constant"),
}
RESERVED = frozenset(("pi", "π", "inf", "∞"))  # no user's name can be one of these
_CONSTANTS = PI.union(INFINITY, IMAGINARY_UNIT, EULERS_NUMBER, GOLDEN_RATIO, NAMED_CONSTANTS)


def function_named(name: str) -> str | None:
    """The key in SIGNATURES of the function that `name` spells, in any case of letters."""
    return _GREEK.get(name) or SPELLINGS.get(name.lower())


def is_constant(name: str) -> bool:
    return name in _CONSTANTS
