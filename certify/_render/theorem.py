"""One theorem with its proof, or one claim with its witness. The checker decides which."""

from __future__ import annotations

from dataclasses import replace

from certify._checker import Theorem
from certify._evaluator import Counterexample, Undefined
from certify._language import parse_assumption, parse_expression, to_text
from certify._language.syntax import Claim, Definition, free_names, walk
from certify._render import hypotheses, layout
from certify._render.expressions import Expressions
from certify._render.notation import Notation
from certify._render.opening import whole_proof
from certify._render.passages import Entry, Passage, Shared, Text, explained, part, rule_passage
from certify._run.outcomes import Outcome, recalled
from certify._run.result import Lemmas


def typeset(claim: Claim, certificate: object, notation: Notation, full: bool, lemmas: Lemmas = ()) -> Entry:
    """Raises Rejected unless the certificate proves the claim, or shows where it fails."""
    return _entry(claim, recalled(claim, certificate, lemmas), notation, full)


def _entry(claim: Claim, outcome: Outcome, notation: Notation, full: bool, is_lemma: bool = False) -> Entry:
    expressions, written = Expressions(notation), claim.written
    further = outcome.conditions if isinstance(outcome, Theorem) else ()
    conditions = [relation for text in further for relation in parse_assumption(text, claim.variables)]
    statement = part(
        "statement",
        hypotheses=hypotheses.of_claim(expressions, claim.variables, written.assumptions),
        conditions=[*map(expressions.relation, conditions)],
        has_variables=bool(claim.variables),
        holds=isinstance(outcome, Theorem),
        equation=layout.related(expressions(written.lhs), expressions(written.rhs)),
        definitions=[expressions.definition(let) for let in written.definitions if _is_local(let, claim)],
    )
    stated = dict(expressions.meanings)
    shared = [_shared(let, expressions) for let in written.definitions if not _is_local(let, claim)]
    told = {*expressions.meanings}
    if isinstance(outcome, Theorem):
        kind, proof = "theorem", whole_proof(outcome, expressions, full, is_lemma)
    else:
        kind, proof = "counterexample", Text([_witness(outcome, expressions)])
    if new := {key: sample for key, sample in expressions.meanings.items() if key not in told}:
        proof = Text([part("meanings", symbols=new, is_in_proof=True), *proof])
    own = outcome.auxiliary if isinstance(outcome, Theorem) else ()
    auxiliary = tuple(
        (lemma.claim, _entry(lemma.claim, lemma, notation, full, is_lemma=True)) for lemma in own
    )
    return Entry(kind, tuple(shared), statement.having(meanings=explained(stated)), proof, auxiliary)


def _shared(let: Definition, expressions: Expressions) -> Shared:
    tex = (own := replace(expressions, meanings={})).definition(let)
    expressions.meanings.update(own.meanings)
    return Shared(let.name, tex, own.meanings)


def _is_local(let: Definition, claim: Claim) -> bool:
    span, own = let.span, claim.span
    return not span or (span.file == own.file and (span.line, span.column) > (own.line, own.column))


def _witness(found: Counterexample | Undefined, expressions: Expressions) -> Passage:
    def equal_to(text: str, name: str = "") -> str:
        value = expressions(parse_expression(text.removeprefix("~")))
        return layout.related(name, value, by=r"\approx" if text.startswith("~") else "=")

    point = [equal_to(text, expressions.notation.name(name)) for name, text in found.point.items()]
    is_continuous = any(variable.domain != "integer" for variable in found.claim.variables)
    if isinstance(found, Undefined):
        nodes = (node for side in (found.claim.lhs, found.claim.rhs) for node in walk(side))
        culprit = next((node for node in nodes if to_text(node) == found.subexpression), None)
        bound = free_names(culprit) - {v.name for v in found.claim.variables} if culprit else ()
        return rule_passage(
            "undefined",
            point=point,
            is_continuous=is_continuous,
            subexpression=expressions(culprit) if culprit else "",
            indices=[*map(expressions.notation.name, sorted(bound))],
        )
    return rule_passage(
        "counterexample",
        point=point,
        is_continuous=is_continuous,
        left=equal_to(found.lhs),
        right=equal_to(found.rhs),
        is_rounded="~" in found.lhs + found.rhs,
    )
