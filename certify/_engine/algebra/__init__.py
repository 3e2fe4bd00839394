"""Hypergeometric summation on FLINT's polynomials. Nothing here is trusted: the checker verifies results."""

from .factored import Factored
from .limits import TooLarge
from .telescoping import Remainders, Telescoper, gosper, remainders, telescopers, zeilberger

total = Factored.total

__all__ = [
    "Factored",
    "Remainders",
    "Telescoper",
    "TooLarge",
    "gosper",
    "remainders",
    "telescopers",
    "total",
    "zeilberger",
]
