"""`limit` passes under a series only where its terms are dominated."""

from dataclasses import replace

import pytest

from certify._checker import Rejected
from certify._checker.door import SEALED, Form, Induct, Limit, Regularize, Room, Scope, Statement, Translator
from certify._checker.terms import domination
from certify._engine.strategy import Writer
from certify._engine.strategy.search import prove_task
from certify._engine.strategy.steps import Search, Step
from certify._language import to_text
from certify._language.syntax import number

from ...soundness.brute_force import MP, inexact, value
from ..certificates import accepted, claim_of, stopped_only_by
from ..values import of_form

SPARES = ("p", "q", "r")


def opened(text):
    """The statement, and a scope in which N is the first spare integer and is >= 0."""
    statement = Statement.of(claim_of(text), "k", "t", Room(SPARES))
    n = statement.symbols.gen(statement.symbols.positions["p"])
    return statement, Scope(statement.values, statement.domain.where(n)).bind("N", n), n


def forms(expr, scope):
    return [term.form for term in Translator().value(claim_of(f"integer N show {expr} = 0").lhs, scope)]


def by_constancy(text, moving):
    """The certificate that `moving`, which at N = 0 is the left side, does not depend on N."""
    statement, scope, n = opened(text)
    variable, there = statement.symbols.positions["p"], forms(moving, scope)
    start = [-form.substitute(variable, n.ring.zero) for form in there]
    seal, limit = Regularize((), {}, True), Limit((), variable, (n,), (*start, *there))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(domination, "require_dominated", lambda *_: None)
        steady, closed = limit.premises(seal.premises(statement)[0])
    search, one = Search(prove_task, None), scope.rational(1)
    branches = search.apply(Induct(variable, 1, (-one, one), (n - 1,)), steady), prove_task(search, closed)
    writer = Writer(statement.symbols)
    proof = writer.proof(Step(seal, (Step(limit, branches),)))
    return proof, {"integers": [*SPARES], "patterns": [to_text(each.expr) for each in writer.patterns]}


def test_gausss_sum_is_its_first_term_in_the_limit():
    text = "show hyper([1/2, 1/2], [2], 1) = 4/pi"
    proof, header = by_constancy(text, "4/pi*gamma(N + 3/2)^2/(N!*(N + 1)!)*hyper([1/2, 1/2], [N + 2], 1)")
    accepted(text, proof, **header)


@pytest.mark.parametrize(
    ("series", "moving"),
    [
        ("sum(1/((j + 1)*(j + 2)), j = 0..inf)", "(N + 1)*sum(1/((j + (N + 1))*(j + (N + 2))), j = 0..inf)"),
        ("hyper([1], [], 1/2)", "hyper([N + 1], [], 1/2)/2^N"),
    ],
    ids=["the terms spread out", "the largest term moves away"],
)
def test_a_sum_does_not_tend_to_0_because_its_terms_do(series, moving):
    text = f"show {series} = 0"
    proof, header = by_constancy(text, moving)
    stopped_only_by(text, proof, "step 2 (limit)", "not shown to be dominated", header)


def limit_of(expr):
    statement, scope, n = opened("show sqrt(2) = 0")
    rule = Limit((), statement.symbols.positions["p"], (n,))
    return scope, [term.form for form in forms(expr, scope) for term in rule.limit(scope.domain, form)]


@pytest.mark.parametrize(
    "expr",
    [
        "hyper([N + 1/2], [N + 1], 1/2)*hyper([1, 2*N + 1], [N + 1], 2/3)",
        "hyper([1, 1/2], [1/2 - N], 1/2)",
        "hyper([1, 1, 8*N + 1, 8*N + 1], [N + 1, N + 1, 16*N + 3], 1)",
        "hyper([1, 2*N + 1], [N + 1], 2/3)",
        "hyper([N + 1], [1], 1)/N!",
        "sum(1/(2^j*(j - N + 1/2)), j = 0..inf)",
        "sum(1/(2^j*((j + 1)*(N + 1) + 1)), j = 0..inf)",
        "sum(1/2^j, j = N..inf)",
        "sum(1/(j^2 + N + 1), j = -inf..inf)",
        "sum(1/(N + 2)^j, j = 0..inf)",
        "N*hyper([1, 1], [N + 3], 1)",
    ],
)
def test_no_limit_is_taken(expr):
    with pytest.raises(
        Rejected, match="dominated|not hypergeometric|moves as|one infinite end|to have a limit"
    ):
        limit_of(expr)


@pytest.mark.parametrize(
    ("cofactor", "upper", "lower", "z"),
    [
        ("1", ["1/2", "1/3"], ["N + 2"], "1"),
        ("1", ["1/2", "1/3 - N"], ["2*N + 3"], "1/4"),
        ("1", ["1/2", "1/3", "N + 1"], ["3/2", "2*N + 2"], "1"),
        ("gamma(N + 1/2)^2/gamma(N + 1)^2*(N + 1)", ["1", "N + 1/3"], ["3*N + 3"], "-1"),
        ("1", ["2*N + 1"], ["N + 1/2"], "3"),
    ],
)
def test_the_limit_is_near_the_value_at_a_large_n(cofactor, upper, lower, z):
    _, limits = limit_of(f"{cofactor}*hyper([{', '.join(upper)}], [{', '.join(lower)}], {z})")
    point = {"N": 4000}
    above, below = ([inexact(value(each, point)) for each in side] for side in (upper, lower))
    term, far = inexact(value(cofactor, point)), 0
    for k in range(80):
        far += term
        term *= (
            MP.fprod(a + k for a in above) / MP.fprod(b + k for b in below) * inexact(value(z, {})) / (k + 1)
        )
    assert abs(sum(inexact(of_form(cut(form), {})) for form in limits) / far - 1) < 0.01


def test_the_limit_of_a_product_is_the_product_of_the_limits():
    _, limits = limit_of("hyper([N + 1/2], [N + 1], 1/2)*hyper([1, N + 1], [2*N + 5/2], -1)")
    assert abs(sum(inexact(of_form(cut(form), {})) for form in limits) - MP.exp(0.5) * 2 / 3) < 1e-10


def cut(form):
    """With each series ending at 80."""
    ended = {
        key._replace(pattern=Translator.pattern(replace(key.pattern.expr, hi=number(80)))): e
        for key, e in form.table(SEALED).items()
    }
    return Form.of(
        form.rational,
        [f for f in form.factors() if f[0] is not SEALED] + [(SEALED, *f) for f in ended.items()],
    )
