"""Sorting forms into classes whose members are rational multiples of each other."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from certify._checker.algebra.rational import Rational
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form
from certify._checker.terms.kinds import KINDS
from certify._checker.terms.kinds.base import Shape
from certify._checker.terms.kinds.power import POWERS

MAX_EXPANDED = 50_000


def classes(domain: Domain, forms: Sequence[Form]) -> list[dict[int, Rational]]:
    """Each class maps positions in `forms` to c_i, where forms[i] = c_i T with one T for the class.

    Classes and their members come in the order of `forms`. Each kind's file gives the identities used.
    """
    shapes = [Shape(form.rational, dict(zip(KINDS, map(dict, form.tables), strict=True))) for form in forms]
    for kind in sorted(KINDS, key=lambda kind: kind is POWERS):  # The others leave powers to it.
        kind.normalize(domain, shapes)
    found: list[tuple[Shape, dict[int, Rational]]] = []
    for position, shape in enumerate(shapes):
        members = next((members for first, members in found if first.matches(shape)), None)
        if members is None:
            found.append((shape, members := {}))
        members[position] = shape.cofactor
    return [members for _, members in found]


def expanded(domain: Domain, forms: Sequence[Form]) -> list[Form]:
    """Forms with the same sum as meromorphic functions, in which no factor is another plus a rational one."""
    result = list(forms)
    for kind in KINDS:
        keys = dict.fromkeys(key for form in forms for key in form.table(kind))
        for key, (other, rest) in kind.expansions(domain, keys).items():
            exponents = [form.table(kind).get(key, 0) for form in result]
            if len(result) + sum(exponents) > MAX_EXPANDED:
                raise Unsupported(f"an expansion exceeds the limit of {MAX_EXPANDED} terms")
            result = [
                form
                * Form.of(
                    rest**j * Rational.of(domain.symbols, comb(e, j)), [(kind, key, -e), (kind, other, e - j)]
                )
                if e
                else form
                for form, e in zip(result, exponents, strict=True)
                for j in range(e + 1)
            ]
    return result
