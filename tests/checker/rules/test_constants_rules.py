"""The rules `logarithms` and `reflect`, and the signs and arguments that they rest on."""

from fractions import Fraction
from random import Random

import pytest

from certify._checker.algebra.notation import read_polynomial, read_rational
from certify._checker.domains.arguments import argument, is_on_the_circle, sign
from certify._checker.domains.signs import is_nonzero, is_positive
from certify._checker.rules.reflect import Reflect
from certify._checker.rules.regularize import Regularize
from certify._checker.terms.statement import Room, Statement

from ...soundness.brute_force import MP, close, inexact
from ..certificates import CANCEL, REGULARIZE, accepted, claim_of, forged, rejected, step, stopped_only_by
from ..values import of_goal, of_polynomial, of_rational

LOG, ATAN, ATANH, ASIN, OTHER = range(1, 6)
PATTERNS = {"patterns": ["log(p1)", "atan(p1)", "atanh(p1)", "asin(p1)", "atan(2*p1)"]}
HERE = "step 2 (logarithms)"


def by_logarithms(*terms):
    return [REGULARIZE, step("logarithms", terms=[[n, [f, [x]]] for n, f, x in terms]), CANCEL]


def domain_of(text, *exponents):
    room = Room(exponentials=tuple(zip("wz", exponents, strict=False)))
    return Statement.of(claim_of(f"{text} show sqrt(2) = {'x' if text else 1}"), "k", "t", room).domain


def test_machins_formula_and_its_branch():
    proof = by_logarithms((16, ATAN, "1/5"), (-4, ATAN, "1/239"))
    accepted("show 4*atan(1/5) - atan(1/239) = pi/4", proof, **PATTERNS)
    for wrong in "0", "5*pi/4":
        rejected(f"show 4*atan(1/5) - atan(1/239) = {wrong}", proof, "step 3 (cancel)", "cancel", **PATTERNS)


def test_the_negative_axis_has_the_argument_pi():
    accepted("show log(-1) = I*pi", by_logarithms((2, LOG, "-1")), **PATTERNS)


def test_the_product_must_be_1():
    forged("show log(2) = log(3)", by_logarithms((1, LOG, "2"), (-1, LOG, "3")), HERE, "not 1", PATTERNS)


def test_the_branch_must_be_determined():
    proof = by_logarithms((1, LOG, "x"), (1, LOG, "1/x"))
    forged("real x != 0 show log(x) + log(1/x) = 0", proof, HERE, "not determined", PATTERNS, x=-1)


def test_only_a_real_exponent_comes_out_of_a_logarithm():
    header = PATTERNS | {"exponentials": [["w", "x"]]}
    accepted("real x show log(exp(x)) = x", by_logarithms((1, LOG, "w")), **header)
    rejected("complex x show log(exp(x)) = x", by_logarithms((1, LOG, "w")), HERE, "not 1", **header)
    rejected("complex x show log(2^x) = x*log(2)", [REGULARIZE, CANCEL], "step 1 (regularize)", "of log")


def test_no_value_on_a_branch_cut_is_claimed():
    proof = by_logarithms((2, ATANH, "2"), (-2, LOG, "3"))
    stopped_only_by("show 2*atanh(2) = log(3) - I*pi", proof, HERE, "branch cut", PATTERNS)


def test_a_term_must_be_one_of_the_functions_at_its_argument():
    proof = by_logarithms((4, OTHER, "1"))
    rejected("show atan(2) = pi/4", proof, HERE, "no logarithm", **PATTERNS)


@pytest.mark.parametrize("seed", range(30))
def test_signs_and_arguments_of_numbers_agree_with_their_values(seed):
    random, domain = Random(seed), domain_of("")
    roots = ["1", "sqrt(2)", "sqrt(3)", "sqrt(sqrt(2) + 2)"]
    real, imaginary = (
        "+".join(f"{random.randint(0, 3)}*{r}-{random.randint(0, 3)}*{r}" for r in roots) for _ in "ri"
    )
    poly = read_polynomial(domain.symbols, real)
    assert sign(domain, poly) == MP.sign(inexact(of_polynomial(domain.symbols, poly, {})))
    z = read_rational(domain.symbols, f"({real}+sqrt(-1))/({imaginary}-2*sqrt(-1))")
    low, high = map(inexact, argument(domain, z, 4))
    assert low - 1e-20 < MP.arg(inexact(of_rational(z, {}))) / MP.pi < high + 1e-20
    assert high - low <= 1 / 16


def test_roots_that_depend_on_each_other_are_compared_exactly():
    domain = domain_of("")
    assert sign(domain, read_polynomial(domain.symbols, "sqrt(2*sqrt(2) + 3) - sqrt(2) - 1")) == 0
    assert sign(domain, read_polynomial(domain.symbols, "sqrt(-1) + 5")) is None
    assert sign(domain, read_polynomial(domain.symbols, "sqrt(1 - sqrt(2)) + 5")) is None


@pytest.mark.parametrize(
    ("exponent", "poly", "is_shown"),
    [
        ("pi", "w^2 + 1", True),
        ("sqrt(-1)", "w - 1", True),
        ("pi*sqrt(2)*sqrt(-1)", "w^2 - 1", True),
        ("1/2*pi*sqrt(-1)", "w^2 + 1", False),
        ("pi^2", "w - 2", False),
    ],
)
def test_the_exponentials_of_constants_that_are_transcendental(exponent, poly, is_shown):
    domain = domain_of("", exponent)
    assert is_nonzero(domain, read_polynomial(domain.symbols, poly)) == is_shown


def test_pi_is_compared_with_rational_numbers():
    domain = domain_of("")
    shown = [
        is_positive(domain, read_polynomial(domain.symbols, p)) for p in ("pi - 3", "22/7 - pi", "pi - 22/7")
    ]
    assert shown == [True, True, False]


@pytest.mark.parametrize(
    ("declared", "value", "is_shown"),
    [
        ("real", "-w^2", True),
        ("complex", "w", False),
        ("real", "(3 + 4*sqrt(-1))/5", True),
        ("real", "x", False),
    ],
)
def test_what_lies_on_the_unit_circle(declared, value, is_shown):
    domain = domain_of(f"{declared} x", "sqrt(-1)*x")
    assert is_on_the_circle(domain, read_rational(domain.symbols, value)) == is_shown


def test_reflection_multiplies_the_goal_by_a_power_of_the_sine():
    claim = claim_of("complex x show gamma(x)^2*sqrt(2) + gamma(x + 1) = 1/gamma(x)")
    (goal,) = Regularize((), {}).premises(Statement.of(claim, "k", "t"))
    (after,) = Reflect(read_polynomial(goal.symbols, "x")).premises(goal)
    for x in Fraction(1, 3), Fraction(-7, 5):
        scale = (MP.sinpi(inexact(x)) / MP.pi) ** 2
        assert close(of_goal(after, {"x": x}), scale * of_goal(goal, {"x": x}))


def test_gamma_is_not_reflected_at_an_integer():
    """The sine is 0 there, so the goal would be multiplied by 0."""
    proof = [REGULARIZE, step("reflect", argument="n"), CANCEL]
    claim = "integer n >= 1 show gamma(n) = sqrt(2)"
    forged(claim, proof, "step 2 (reflect)", "pole", n=1)
