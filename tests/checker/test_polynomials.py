"""The checker's polynomials against SymPy's, and its fast routines against its plain ones."""

from fractions import Fraction as QQ
from math import prod
from operator import add, mul, sub
from random import Random
from weakref import ref

import pytest
import sympy

from certify._checker.algebra import Rational, Symbols, prime_factors, pseudo_remainder, total
from certify._checker.algebra.polynomials import coefficients, expand, factorize, primitive, substitute
from certify._checker.algebra.rational import total_at_once
from certify._checker.algebra.rings import ring_of
from certify._checker.terms.calculus.intervals import _positive_roots

RING = ring_of(3)
X, Y, Z = RING.gens
THEIRS = sympy.ring("x, y, z", sympy.QQ)[0]


def theirs(poly):
    return THEIRS.from_dict({m: sympy.QQ(c.numerator, c.denominator) for m, c in poly.items()})


def ours(poly):
    return RING.from_dict({m: QQ(int(c.numerator), int(c.denominator)) for m, c in poly.items()})


def small_polynomial(random, terms=4, degree=2, gens=(X, Y, Z)):
    monomials = (prod(x ** random.randint(0, degree) for x in gens) for _ in range(random.randint(0, terms)))
    return sum((m * QQ(random.randint(-3, 3), random.choice([1, 1, 2, 6])) for m in monomials), RING.zero)


def random_polynomial(random, terms, degree):
    """Coefficients at the edge of a byte are those most likely to spill into the next digit."""
    sizes = [1, 1, 2, 127, 128, 255, 256, 2**63, 2**64 - 1, *random.choice([[], [], [], [QQ(1, 3)]])]
    signs = random.choice([[1], [-1], [1, -1]])
    gens = RING.gens[: random.randint(1, 3)]
    monomials = (prod(x ** random.randint(0, degree) for x in gens) for _ in range(terms))
    return sum((m * random.choice(signs) * random.choice(sizes) for m in monomials), RING.zero)


def test_arithmetic_agrees_with_sympy(effort):
    random = Random(1)
    for _ in range(200 * effort):
        a, b, c = small_polynomial(random), small_polynomial(random), random.choice([0, 1, -2, QQ(3, 4)])
        s, t, x = theirs(a), theirs(b), random.randrange(3)
        for operation in add, sub, mul:
            assert operation(a, b) == ours(operation(s, t))
            assert hash(operation(a, b)) == hash(ours(operation(s, t)))
            assert operation(a, c) == ours(operation(s, theirs(RING(c))))
            assert operation(c, a) == ours(operation(theirs(RING(c)), s))
        assert (a**3, -a, a.monic(), a.diff(x)) == tuple(map(ours, (s**3, -s, s.monic(), s.diff(x))))
        for name in "LM", "is_ground", "is_linear", "is_term", "is_generator":
            assert getattr(a, name) == getattr(s, name)
        assert (a.degrees(), a.degree(x), RING(a.LC)) == (s.degrees(), s.degree(x), ours(THEIRS(s.LC)))
        assert (a == b, a == c, bool(a)) == (s == t, s == theirs(RING(c)), bool(s))
        assert sum(part * RING.gens[x] ** e for (e,), part in coefficients(a, (x,)).items()) == a
        assert prod(primitive(a)) == a
        if b:
            assert (a * a).div(b) == tuple(map(ours, (s * s).div(t)))
            assert pseudo_remainder(a * a, b, x) == ours((s * s).prem(t, x))


def test_nothing_inexact_or_foreign_gets_in():
    assert all(type(c) is QQ for c in (X.LC, X[X.LM], X.coeff(1), *X.values()))
    for other in 0.5, 1.0, ring_of(4).one:
        for operation in add, mul:
            with pytest.raises((AttributeError, TypeError)):
                operation(X, other)
    assert ring_of(3, 0, (1,)).one != ring_of(4).one


def test_no_result_with_a_large_coefficient_is_kept():
    """Horner's scheme at a large number makes thousands of them, each with few terms."""
    symbols, large = Symbols({"x": "real"}, "k", "t", False), 2**1000
    x = symbols.gen(0)
    poly = x * large
    made = [poly, x + large, x - QQ(1, large), poly + 1, poly * x, x * poly, symbols.ring(large)]
    references = [*map(ref, made), ref(Rational.of(symbols, poly))]
    del poly, made
    assert not any(reference() is not None for reference in references)


def test_factors_agree_with_sympy(effort):
    random = Random(2)
    for _ in range(300 * effort):
        gens, degree = random.sample(RING.gens, random.randint(1, 3)), random.randint(1, 2)
        a, b = (small_polynomial(random, 3, degree, gens) for _ in range(2))
        if poly := primitive(random.choice([a, a * a, a * b, a * a - b * b, a * b + 1]))[1]:
            expected = {primitive(ours(factor))[1]: e for factor, e in theirs(poly).factor_list()[1]}
            assert dict(factorize(poly)) == expected


def test_binomials_and_polynomials_with_rational_roots_agree_with_sympy(effort):
    random = Random(5)
    pairs = (X, Y), (X**2 * Y**3, RING.one), (X * Z, Y)
    polys = [X**g + c for g in range(1, 19) for c in (1, -1, 4, -8)]
    polys += [u**g + sign * v**g for u, v in pairs for g in (3, 4, 6) for sign in (1, -1)]
    for _ in range(60 * effort):
        parts = [small_polynomial(random, 4, random.randint(1, 3), [Y]) for _ in range(random.randint(1, 3))]
        polys += [primitive(prod(parts))[1]] if all(parts) else []
    for poly in (primitive(each)[1] for each in polys):
        expected = {primitive(ours(factor))[1]: e for factor, e in theirs(poly).factor_list()[1]}
        assert dict(factorize(poly)) == expected


def test_prime_factors_agree_with_sympy():
    for number in *range(1, 300), 9973**2, 10007**2, 10007 * 10009 * 12, 2**61 - 1:
        assert prime_factors(number) == sympy.factorint(number)


def test_positive_roots_are_counted_once(effort):
    random = Random(3)
    for _ in range(50 * effort):
        roots = [QQ(random.choice([-3, -1, 1, 2, 5]), 2) for _ in range(random.randint(1, 5))]
        poly = prod(X - root for root in roots) * random.choice([1, -2, X**2 - X + 1])
        assert _positive_roots(poly, 0) == len({root for root in roots if root > 0})


def test_a_total_is_the_same_at_once(effort):
    random, symbols = Random(6), Symbols({"a": "complex", "b": "complex"}, "k", "t", False)
    for _ in range(30 * effort):
        pool = [sum(random.randint(-200, 200) * x for x in (1, *symbols.ring.gens[:3])) for _ in range(6)]
        terms = [
            Rational.product(
                symbols, [(p, random.randint(-1, 1)) for p in pool], QQ(random.randint(-2, 2), 3)
            )
            for _ in range(random.randint(2, 5))
        ]
        expected = total(symbols, terms)
        assert not total_at_once(symbols, terms) - expected
        assert not total_at_once(symbols, [*terms, -expected])


def test_expand_multiplies(effort):
    random = Random(4)
    for _ in range(30 * effort):
        first = random.choice([RING.one, RING.zero, random_polynomial(random, 30, 6)])
        factors = [
            (random_polynomial(random, 6, 2), random.randint(0, 3)) for _ in range(random.randint(0, 2))
        ]
        assert expand(first, factors) == prod((p for p, e in factors for _ in range(e)), start=first)


def test_a_product_that_reaches_its_bound_does_not_spill():
    for exponent in range(18, 34):
        for c in 2, -2:
            assert expand(RING.one, [(c * X, exponent)]) == (c * X) ** exponent


def test_substitute_composes(effort):
    random = Random(5)
    for _ in range(20 * effort):
        poly, variable = random_polynomial(random, 60, 8), random.randrange(3)
        value = random.choice([RING.zero, RING(-2), X + 1, Y - X, 2 * Z + 1, X / 2])
        assert substitute(poly, variable, value) == ours(
            theirs(poly).compose(THEIRS.gens[variable], theirs(value))
        )


def test_factorize_gives_primitive_factors_with_their_multiplicities():
    _, poly = primitive((2 * X - 2) ** 2 * (Z - X * Y) * (Y**2 + 1) / 3)
    assert dict(factorize(poly)) == {X - 1: 2, X * Y - Z: 1, Y**2 + 1: 1}
