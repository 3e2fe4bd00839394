"""Hypergeometric terms, and identities verified by plain evaluation."""

import random
from fractions import Fraction

import pytest
from flint import fmpz_mpoly_ctx

from certify._engine.algebra import Factored


class Workbench:
    """A context with unused variables, in which k is neither first nor last."""

    def __init__(self, ordering="lex"):
        names = ["a", "b", "c", "n", "d", "k", "e", "f", "x", "p", "u", "v", "w", "y", "z"]
        self.context = fmpz_mpoly_ctx.get(names, ordering)
        self.variables = dict(zip(names, self.context.gens(), strict=True))
        self.k, self.n = names.index("k"), names.index("n")
        self.one = Factored.of(self.context)

    def __call__(self, text):
        """A rational function written in Python's syntax."""
        names = {name: self.of(poly) for name, poly in self.variables.items()}
        return self.one * eval(text, {"Fraction": Fraction}, names)

    def of(self, poly):
        return Factored.of(self.context, 1, [(poly, 1)])

    def gamma_ratio(self, gammas, variable, step=1):
        """T(variable + step) / T for the product T of gamma(argument)^exponent."""
        factors = []
        for text, exponent in gammas:
            argument = self(text).numerator()
            move = step * int(argument.derivative(variable).leading_coefficient())
            factors += [(argument + i, exponent) for i in range(move)]
            factors += [(argument + i, -exponent) for i in range(move, 0)]
        return Factored.of(self.context, 1, factors)

    def value(self, function, point):
        result = function.constant
        for poly, exponent in function.factors:
            result *= Fraction(int(poly(*point))) ** exponent
        return result

    def point(self, seed=0):
        generator = random.Random(seed)
        return [generator.randrange(10**6, 10**9) for _ in self.variables]

    def moved(self, point, variable, amount):
        return [value + amount * (index == variable) for index, value in enumerate(point)]

    def difference(self, ratio, certificate, point):
        """(G(k+1) - G(k)) / T at a point."""
        following = self.value(certificate, self.moved(point, self.k, 1))
        return following * self.value(ratio, point) - self.value(certificate, point)

    def telescopes(self, ratio, multipliers, telescoper):
        point = self.point()
        pairs = zip(telescoper.coefficients, multipliers, strict=True)
        left = sum(self.value(c, point) * self.value(r, point) for c, r in pairs)
        return left == self.difference(ratio, telescoper.certificate, point)

    def shifts(self, shift_ratio, r, step, order):
        """F(n + j step) / T(n) for j up to the order."""
        result = [r]
        for _ in range(order):
            result.append(result[-1].shift(self.n, step) * shift_ratio)
        return result


@pytest.fixture
def bench():
    return Workbench()


@pytest.fixture(params=["lex", "degrevlex"])
def any_order(request):
    return Workbench(request.param)
