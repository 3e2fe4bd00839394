"""Hypergeometric summation on FLINT's polynomials. Nothing here is trusted: the checker verifies results."""

from .apparent import without_factor
from .factored import Factored
from .hyper import HypergeometricSolutions, QuadraticSolutions, hypergeometric_solutions
from .limits import TooLarge
from .telescoping import Remainders, Telescoper, gosper, remainders, telescopers, zeilberger

total = Factored.total

__all__ = [
    "Factored",
    "HypergeometricSolutions",
    "QuadraticSolutions",
    "Remainders",
    "Telescoper",
    "TooLarge",
    "gosper",
    "hypergeometric_solutions",
    "remainders",
    "telescopers",
    "total",
    "without_factor",
    "zeilberger",
]
