"""The rules of docs/rules/derivatives.md."""

import json
import re

import mpmath
import pytest

from certify._checker import Rejected
from certify._checker.door import Differentiate, Interchange, Successive, derivative
from certify._checker.terms.calculus.expansions import expansion
from certify._engine import derive
from certify._language import Scope, parse_expression, to_text
from certify._language.syntax import Variable
from certify._verdict import check

from ..certificates import (
    CANCEL,
    DIRECTLY,
    _check_that_raised,
    _code_without,
    accepted,
    claim_of,
    rejected,
    step,
    stopped_only_by,
)
from ..sealed import SEAL

ROOM = {"integers": ["m"]}
DIFFERENTIATE, SEALED = step("differentiate"), [SEAL, CANCEL]


def _polynomial(function, reflected=lambda n, x: 0):
    return lambda n, *rest: function(int(n), *rest) if n >= 0 else reflected(int(n), rest[-1])


FUNCTIONS = {
    "laguerre": _polynomial(mpmath.laguerre),
    "jacobi": _polynomial(mpmath.jacobi),
    "gegenbauer": _polynomial(mpmath.gegenbauer),
    "hermite": _polynomial(mpmath.hermite),
    "legendre": mpmath.legendre,
    "chebyshev_t": mpmath.chebyt,
    "chebyshev_u": _polynomial(mpmath.chebyu, lambda n, x: 0 if n == -1 else -mpmath.chebyu(-n - 2, x)),
    "bernoulli": mpmath.bernpoly,
    "poch": mpmath.rf,
    "zeta": mpmath.zeta,
} | {
    name: getattr(mpmath, name)
    for name in ["exp", "log", "sqrt", "asin", "atan", "atanh", "gamma", "digamma", "polygamma", "binomial"]
}


def value(expr, **point):
    text = re.sub(r"(\w+|\([^()]*\))!", r"gamma(\1 + 1)", to_text(expr))
    return eval(text.replace("^", "**"), FUNCTIONS | point)


@pytest.mark.parametrize(
    "text",
    [
        "laguerre(n, 1/3, x^2)",
        "jacobi(n, 1/3, 2/7, 1/x)",
        "gegenbauer(n, 1/3, x)*hermite(n, 2*x)",
        "legendre(n, x)",
        "chebyshev_t(n, x)/x",
        "chebyshev_u(n, x)",
        "bernoulli(n + 5, x)*zeta(5/2, x)",
        "(1 + x)^(x*n)",
        "asin(x)*atan(x) - atanh(x)/sqrt(x) + log(x)*exp(-x)",
        "gamma(x)*digamma(2*x)*polygamma(2, x)",
        "poch(x, 2*x + n) + poch(1/3, x)",
        "binomial(3*x, x + n) + binomial(x, 1/3)",
    ],
)
def test_the_formulas_agree_with_difference_quotients(text):
    expr = parse_expression(text, Scope([Variable("n", "integer"), Variable("x", "complex")]))

    x, h = mpmath.mpc(0.3, 0.2), mpmath.mpf(10) ** -5
    for n in range(-4, 5):
        quotient = (value(expr, n=n, x=x + h) - value(expr, n=n, x=x - h)) / (2 * h)
        assert mpmath.almosteq(value(derivative(expr, "x"), n=n, x=x), quotient, 1e-6, 1e-6)


def refused(text, rule, reason):
    """`rule` makes the step from a spare integer."""
    statement = derive.statement_of(claim_of(text), is_sealed=True)
    with pytest.raises(Rejected, match=reason) as caught:
        rule(statement.symbols.positions["p"]).premises(statement)
    return caught.value


def proved_only_without_the_check(text, rule, reason):
    """The claim is false. The rule refuses it, and without that one check the engine would prove it."""
    claim, rejection = claim_of(text), refused(text, rule, reason)
    function, line = _check_that_raised(rejection)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(function, "__code__", _code_without(function, {line}))
        patch.setattr(derive, "find_witness", lambda *_, **__: None)
        forgery = derive.derive(claim)
    assert forgery.certificate, forgery.reason
    with pytest.raises(Rejected, match=reason):
        check(claim, json.loads(json.dumps(forgery.certificate)))


def test_differentiate():
    accepted("complex x, y show diff(diff(x^3*y^2, x, 2), y) = 12*x*y", [DIFFERENTIATE] * 2 + DIRECTLY)


def test_the_body_is_defined():
    text = "integer n complex x show diff(x + 1/n, x) = 1"
    stopped_only_by(text, [DIFFERENTIATE, *DIRECTLY], "step 1 (differentiate)", "n may be zero")


def test_the_variable_is_free():
    """The logarithm jumps at x = 0."""
    text = "real x assume x = 0 show diff(log(I*x - 1), x) = I/(I*x - 1)"
    rejected(text, [DIFFERENTIATE, *SEALED], "step 1 (differentiate)", "leave x free", **ROOM)


def test_no_other_name_holds_the_variable():
    text = "real x, y assume y = x show diff(log(I*(x - y) - 1), x) = -I"
    proof = [step("solve", variable="y", equation="x - y"), DIFFERENTIATE, *SEALED]
    rejected(text, proof, "step 2 (differentiate)", "leave x free", **ROOM)


def test_the_arcsine_stays_off_its_cut():
    text = "real x > 1 show diff(asin(x), x) = 1/sqrt(1 - x^2)"
    stopped_only_by(text, [DIFFERENTIATE, *SEALED], "step 1 (differentiate)", "along its branch cut", ROOM)


def test_the_differentiated_series_converges():
    statement = derive.statement_of(
        claim_of("real x show diff(sum(sin(k^2*x)/k^2, k = 1..inf), x) = 0"), True
    )
    with pytest.raises(Rejected):
        Differentiate().premises(statement)


def test_an_integrand_is_continuous_at_a_limit_that_moves():
    """Its value at x = t is i pi, and its limit -i pi."""
    text = "real t > 0 show diff(integral(log(I*(x - t) - 1), x = 0..t), t) = 0"
    with pytest.raises(Rejected, match="branch cut|continuous"):
        Differentiate().premises(derive.statement_of(claim_of(text), True))


def test_an_integrand_is_differentiable_everywhere():
    text = "show integral(diff(1/x, x)*x^2, x = -1..1) = -2"
    with pytest.raises(Rejected, match="not shown to be nonzero inside"):
        Differentiate().premises(derive.statement_of(claim_of(text), True))


@pytest.mark.parametrize("order", ["-1", "25", "n"])
def test_the_order_is_a_small_natural_number(order):
    claim = f"integer n complex x show diff(exp(x), x, {order} + 0*n) = exp(x)"
    rejected(claim, [DIFFERENTIATE, *DIRECTLY], "step 1 (differentiate)", "not a number from 0 to 24")


def successive(formula, **fields):
    return step("successive", DIRECTLY, DIRECTLY, DIRECTLY, variable="m", formula=formula, **fields)


def test_successive():
    claim = "integer n >= 0 complex x show diff(exp(2*x), x, n) = 2^n*exp(2*x)"
    accepted(claim, [successive("2^m*exp(2*x)")], **ROOM)


def test_the_formula_starts_right_and_steps_right():
    claim = "integer n >= 0 complex x show diff(exp(2*x), x, n) = {}*exp(2*x)"
    rejected(claim.format("2^(n + 1)"), [successive("2^(m + 1)*exp(2*x)")], "step 1.1.2 (cancel)", "", **ROOM)
    rejected(claim.format("3^n"), [successive("3^m*exp(2*x)")], "step 1.2.2 (cancel)", "", **ROOM)


def test_the_body_may_hold_a_power_of_a_linear_function():
    accepted("integer n >= 0 complex x show diff(x^n, x, n) = n!", [successive("m!", times="x")], **ROOM)


def test_that_function_is_linear():
    """Leibniz's rule has a third term here. At n = 2 the derivative is 12 x^2."""
    claim = "integer n >= 0 complex x show diff(x^(2*n), x, n) = 3^n*poch(2/3, n)*x^n"
    proof = [successive("3^m*poch(2/3, m)*x^m", times="x^2")]
    stopped_only_by(claim, proof, "step 1 (successive)", "not linear", ROOM)


def test_the_order_is_past_the_start():
    claim = "integer n >= 0 complex x show diff(exp(x) + 1, x, n) = exp(x)"
    stopped_only_by(
        claim, [successive("exp(x)", start=1)], "step 1 (successive)", "not shown to be >= 0", ROOM
    )


def test_nothing_is_known_of_the_new_variable():
    """Where m < 0 the second premise is void."""
    void = step("successive", DIRECTLY, [step("empty")], DIRECTLY, variable="m", formula="exp(2*x)")
    claim = "integer n >= 0, m < 0 complex x show diff(exp(2*x), x, n) + 0*m = exp(2*x)"
    rejected(claim, [void], "step 1 (successive)", "m is in use")
    split = step("cases", [void], [void], form="m", cuts=[0])
    rejected(
        claim.replace(", m < 0", "").replace(" + 0*m", ""),
        [split],
        "step 1.1.1 (successive)",
        "m is in use",
        **ROOM,
    )


def test_the_formula_is_not_captured_by_a_sum():
    claim = claim_of("integer n >= 0, j complex x show sum(diff(exp(j*x), x, n), j = 0..1) = j")
    statement = derive.statement_of(claim, True)
    with pytest.raises(Rejected, match="holds an index"):
        Successive(statement.symbols.positions["p"], "j^p*exp(j*x)").premises(statement)


ROOT = ["sqrt(gamma(p1))", "laguerre(p1, p2, p3*p4)", "laguerre(p1, p2, p3)"]


def test_square():
    proof = [SEAL, step("square", sealed=[1, ["x"]]), CANCEL]
    accepted("complex x show sqrt(gamma(x))^3 = gamma(x)*sqrt(gamma(x))", proof, patterns=ROOT, **ROOM)
    accepted("complex x show sqrt(gamma(x))/sqrt(gamma(x)) = 1", proof, patterns=ROOT, **ROOM)


def test_only_a_root_is_squared():
    proof = [SEAL, step("square", sealed=[3, ["n", "0", "x"]]), CANCEL]
    claim = "integer n complex x show laguerre(n, 0, x)^2 = n"
    stopped_only_by(claim, proof, "step 2 (square)", "not a square root", ROOM | {"patterns": ROOT})


def test_a_root_is_not_generalized():
    proof = [step("regularize", seal=True, generalize=["n"]), step("square", sealed=[1, ["n"]]), CANCEL]
    rejected(
        "integer n >= 1 show sqrt(gamma(n))^2 = gamma(n)",
        proof,
        "step 1 (regularize)",
        "",
        patterns=ROOT,
        **ROOM,
    )


def test_flatten():
    proof = [SEAL, *(step("flatten", sealed=[2, ["n", "0", *order]]) for order in ("xy", "yx")), CANCEL]
    claim = "integer n complex x, y show laguerre(n, 0, x*y) = laguerre(n, 0, y*x)"
    accepted(claim, proof, patterns=ROOT, **ROOM)


EQUATIONS = "real x, y, z > 0 assume x^2 = y^2 + z^2 assume y^2 + z^2 = {} show (x - 1)/(x - 1) = 1"


def eliminating(constant, second=None):
    using = [["x", "x^2 - y^2 - z^2"], ["y", f"y^2 + z^2 - {second or constant}"]]
    return EQUATIONS.format(constant), [step("eliminate", polynomial="x - 1", using=using), *DIRECTLY]


def test_eliminate():
    accepted(*eliminating(2))


def test_nothing_is_left_of_the_polynomial():
    stopped_only_by(*eliminating(1), "step 1 (eliminate)", "is 0")


def test_the_equations_are_assumed():
    stopped_only_by(*eliminating(1, 2), "step 1 (eliminate)", "not among the assumptions")


def interchange(factor, value, lead="1"):
    return lambda j: Interchange(1, factor, j, value, lead)


def test_the_terms_have_one_sign():
    """Each integral is 0, and the series diverges for x > 1."""
    claim = "show integral(x/(1 - x^2), x = -2..2) = 0"
    refused(claim, interchange(2, "0"), "may change sign")


def test_the_integrals_converge_absolutely():
    """The tests of convergence accept this series, but Fubini's theorem does not."""
    refused(
        "show integral(1/(1 + x), x = 0..1) = log(2)", interchange(2, "(-1)^p/(p + 1)"), "converge absolutely"
    )


def test_the_lead_is_positive():
    """sqrt(-1 - i y) is -i sqrt(1 + i y) for y > 0."""
    series = "sum(poch(-1/2, j)*(I/(2*y))^j/(j + 1)!, j = 0..inf)"
    claim = f"real y < 0 assume abs(1/y) < 1 show integral(sqrt(y - I*x/2), x = 0..1) = sqrt(y)*{series}"
    proved_only_without_the_check(claim, interchange(1, "0", "y"), "positive rational function")


def test_the_factor_is_defined_everywhere():
    """The divisor is 0 at x = 1/2, where the ratio touches 1."""
    claim = "show integral((1 - 4*x*(1 - x))^(-1/4), x = 0..1) = 2"
    refused(claim, interchange(1, "poch(1/4, p)*4^p*p!/(2*p + 1)!"), "branch cut")


def test_the_series_of_a_divisor_does_not_end():
    claim = "integer n <= 0 show integral(1/(1 - 2*x)^n, x = 0..1) = 0"
    refused(claim, interchange(2, "0"), "pole")


@pytest.mark.parametrize("factor", [0, 3])
def test_the_factor_exists(factor):
    refused("show integral(x*exp(x), x = 0..1) = 1", interchange(factor, "0"), "no such factor")


@pytest.mark.parametrize(
    "function", ["exp", "cos", "sin", "cosh", "sinh", "log", "atan", "atanh", "asin", "sqrt"]
)
def test_each_series_has_its_function_as_its_sum(function):
    scope = Scope([Variable("j", "integer"), Variable("x", "complex")])
    factor, j, lead = (parse_expression(text, scope) for text in (f"{function}(x)", "j", "2/3"))
    term = expansion(factor, j, lead).term
    x = mpmath.mpc(0.6, 0.1)
    assert mpmath.almosteq(sum(value(term, j=j, x=x) for j in range(80)), getattr(mpmath, function)(x), 1e-12)
