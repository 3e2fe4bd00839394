"""Euler sums and polylogarithms at algebraic numbers, as iterated integrals."""
