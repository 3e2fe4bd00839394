"""A spread of derived certificates, and the edits that can be made to one."""

import re
from functools import cache

from certify._language import load_text

from .proving import certificate_of

SPREAD = """
    theorem row integer n >= 0 show sum(binomial(n, k), k = 0..n) = 2^n
    theorem vandermonde integer n >= 0 complex a, b
      show sum(binomial(a, k)*binomial(b, n - k), k = 0..n) = binomial(a + b, n)
    theorem parity integer n >= 0 show sum(binomial(n, 2*k), k = 0..floor(n/2)) = (2^n + 0^n)/2
    theorem orthogonality integer n >= 0, m >= 0
      show sum((-1)^k*binomial(n, k)*binomial(k, m), k = 0..n) = (-1)^n*binomial(0, n - m)
    theorem bilateral integer n >= 0 show sum(binomial(2*n, n + k), k = -inf..inf) = 4^n
    theorem hypergeometric integer n >= 0 complex b
      show hyper([-n, b], [-2*n], 1) = poch(-2*n - b, n)/poch(-2*n, n)
    theorem powers integer n >= 0 complex x assume x = n + 1
      show sum(binomial(n, k)*x^k, k = 0..n) = (n + 2)^n
    theorem axes integer n >= 1 complex a, b assume a*b = 0
      show sum(binomial(n, k)*a^k*b^(n - k), k = 0..n) = a^n + b^n
    theorem golden integer n >= 0 complex x assume x^2 = x + 1 show sum(x^k, k = 0..n) = x^(n + 2) - x
    theorem reflected integer n >= 0 show sum(1/(n - k), k = 0..n - 1) = harmonic(n)
    theorem generalized integer n, m >= 0
      show sum((-1)^k*binomial(n, k), k = 0..m) = (-1)^m*binomial(n - 1, m)
"""
THEOREMS = {text.split()[0]: f"theorem {text}" for text in SPREAD.split("theorem ")[1:]}


@cache
def derived(name):
    (claim,) = load_text(THEOREMS[name]).claims
    return claim, certificate_of(claim)


def places(data, path=()):
    """Every value in JSON data, with the keys and positions that lead to it."""
    yield path, data
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from places(data[key], (*path, key))


REMOVED = object()


def edited(data, path, new):
    if not path:
        return new
    copy, inner = data.copy(), edited(data[path[0]], path[1:], new)
    if inner is REMOVED:
        del copy[path[0]]
    else:
        copy[path[0]] = inner
    return copy


def with_numbers_changed(text):
    for match in re.finditer(r"\b\d+\b", text):
        for change in (1, -1) if int(match[0]) else (1,):
            yield f"{text[: match.start()]}{int(match[0]) + change}{text[match.end() :]}"


def number_edits(certificate):
    """The path and the new value, for each number made larger or smaller by 1."""
    for path, old in places(certificate["proof"], ("proof",)):
        if isinstance(old, int):
            yield from ((path, old + change) for change in (1, -1))
        elif isinstance(old, str):
            yield from ((path, new) for new in with_numbers_changed(old))


def step_paths(certificate):
    return [path for path, data in places(certificate) if isinstance(data, dict) and "rule" in data]
