"""The regular form of an expression is regular, and has the expression's value, on its whole region."""

from itertools import product

from certify._checker.rules import Regularize

from ..checker import values
from .brute_force import close, plus, value
from .claims import GENERIC, GRID, Case, case, limits, term
from .proving import for_random, proved


def translations(inference):
    if isinstance(inference.rule, Regularize):
        yield inference.rule, inference.task
    for premise in inference.premises:
        yield from translations(premise)


def expression(random):
    f, (lo, hi) = term(random), limits(random)
    return random.choice([f("m"), f"{f('m')} + {term(random)('n')}", f"sum({f('k')}, k = {lo}..{hi})"])


def test_a_regular_form_equals_direct_evaluation(effort):
    compared = {}

    def test(random):
        text = expression(random)
        # Proving it equal to itself makes the engine find the cases and cuts that its forms need.
        claim = Case(case(random, text).bounds, "complex x", (), f"{text} = {text}")
        if claim in compared or not (theorem := proved(claim.text)):
            return
        compared[claim] = 0
        for rule, statement in translations(theorem.proof):
            terms, _ = rule.sides(statement)
            domain = rule.scope(statement).generic
            generalized = (statement.symbols.names[variable] for variable in rule.generalize)
            free = dict(zip(generalized, (GENERIC[1], GENERIC[0] / 7), strict=False)) | {"x": GENERIC[0]}
            ranges = [GRID if name in statement.values and name not in free else [0] for name in "nm"]
            for n, m in product(*ranges):
                point = {"n": n, "m": m} | free
                if not values.in_region(domain, point):
                    continue
                original = {name: values.of_rational(v, point) for name, v in statement.values.items()}
                regular = plus(*(values.of_term(each, point) for each in terms))
                assert close(regular, value(text, original)), f"{claim.text} at {original}"
                compared[claim] += 1

    for_random(30 * effort, test)
    print("expressions", len(compared), "points", sum(compared.values()))
    assert len(compared) >= 8 * effort and sum(compared.values()) >= 200 * effort
