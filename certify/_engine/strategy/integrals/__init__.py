"""Integrals: reduction modulo derivatives, Euler's integrals, recurrences, and changes of variable."""
