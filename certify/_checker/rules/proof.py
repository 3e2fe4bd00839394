"""Checking a certificate. This is the only place where a Theorem is made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field, replace
from functools import partial

from certify._checker.errors import Rejected
from certify._checker.rules import RULES, WITH_A_BASE, Empty, Have, Rule, Task, Termwise
from certify._checker.rules.digest import statement_digest
from certify._checker.rules.fields import Algebra, Fields, anything, many, pair, text
from certify._checker.terms.statement import Room, Statement
from certify._language import InputError, Scope, parse_assumption, parse_expression
from certify._language.syntax import Claim, Domain, Variable, Written, free_names
from certify._records import record

MAX_CONDITIONS = 20
MAX_SPARES = 8

_KEY = object()
_DOMAINS: dict[str, Domain] = {"integer": "integer", "real": "real", "complex": "complex"}


@record
class Inference:
    """An accepted step: `rule` reduces `task` to the tasks of `premises`."""

    rule: Rule
    task: Task
    premises: tuple[Inference, ...]


@dataclass(frozen=True)
class Theorem:
    """The claim holds wherever its assumptions and the conditions do."""

    key: InitVar[object]
    claim: Claim
    conditions: tuple[str, ...]
    proof: Inference = field(repr=False)
    auxiliary: tuple[Theorem, ...] = field(default=(), repr=False)
    """The lemmas that its certificate states and proves."""

    def __post_init__(self, key: object) -> None:
        if key is not _KEY:
            raise TypeError("only the checker makes a Theorem")


def check_proof(claim: Claim, certificate: object, lemmas: Sequence[Theorem] = ()) -> Theorem:
    """The proof may cite the lemmas.

    Raises Rejected, or InputError if the proof only shows that the assumptions contradict each other.
    """
    fields, steps = _opened(claim, certificate)
    index, parameter = fields.take("index", _name), fields.take("parameter", _name)
    conditions = fields.several("conditions", text, MAX_CONDITIONS)
    integers = fields.several("integers", _name, MAX_SPARES)
    exponentials = fields.several("exponentials", pair(_name, text), MAX_SPARES)
    patterns, base = fields.several("patterns", text), fields.take("base", _name, "")
    digests = fields.several("lemmas", text) + fields.several("library", text)
    auxiliary = fields.several("auxiliary", partial(_auxiliary, claim, lemmas))
    fields.finish()
    proved = {statement_digest(lemma.claim): lemma.claim for lemma in lemmas if not lemma.conditions}
    if not proved.keys() >= set(digests):
        raise Rejected("the proof cites a lemma that is not offered, or not proved")
    cited = *(proved[digest] for digest in digests), *(theorem.claim for theorem in auxiliary)
    room = Room(integers, exponentials, cited, base or None)
    statement = Statement.of(assuming(claim, conditions), index, parameter, room)
    try:
        proof = _prove(Algebra(statement.symbols, patterns, room.lemmas), statement, steps, "")
    except RecursionError:
        raise Rejected("the proof is nested too deeply") from None
    if statement.domain.is_empty() or _is_vacuous(proof):
        if conditions:
            raise Rejected("no values satisfy both the assumptions and the conditions")
        place = claim.assumptions[-1].span if claim.assumptions else None
        raise InputError(f"the assumptions of `{claim.name}` contradict each other", place or claim.span)
    return Theorem(_KEY, claim, conditions, proof, auxiliary)


def _auxiliary(parent: Claim, lemmas: Sequence[Theorem], data: object) -> Theorem:
    """A lemma that a certificate states for itself, with a certificate of its own."""
    fields = Fields(data)
    declared = fields.several("variables", pair(_name, text))
    assumptions, sides = fields.several("assume", text), fields.take("sides", pair(text, text))
    certificate = fields.take("certificate", anything)
    fields.finish()
    try:
        theorem = check_proof(stated(parent, declared, assumptions, sides), certificate, lemmas)
    except InputError as error:
        raise Rejected(error.message) from None
    except Rejected as problem:
        raise Rejected(str(problem)) from None
    if theorem.conditions:
        raise Rejected("a lemma must be proved without conditions")
    return theorem


def stated(
    parent: Claim, declared: Sequence[tuple[str, str]], assumptions: Sequence[str], sides: Sequence[str]
) -> Claim:
    """The claim of an auxiliary lemma. Raises InputError if a text cannot be read."""
    variables = tuple(Variable(name, _DOMAINS[domain]) for name, domain in declared if domain in _DOMAINS)
    if len({variable.name for variable in variables}) < len(declared):
        raise Rejected("each variable must be declared once, as integer, real or complex")
    lhs, rhs = (parse_expression(side, Scope(variables)) for side in sides)
    if not free_names(lhs) | free_names(rhs) <= {variable.name for variable in variables}:
        raise Rejected("a name is not declared")
    relations = tuple(each for line in assumptions for each in parse_assumption(line, variables))
    written = Written(lhs, rhs, relations, ())
    return Claim(parent.name, None, "show", variables, relations, lhs, rhs, written, parent.span)


def _opened(claim: Claim, certificate: object) -> tuple[Fields, tuple[object, ...]]:
    """The steps of a certificate for this claim, and its other fields."""
    fields = Fields(certificate)
    if fields.take("statement", text) != statement_digest(claim):
        raise Rejected("the certificate is for another statement")
    return fields, fields.take("proof", many(anything))


def only_step(claim: Claim, certificate: object, rule: str) -> dict[str, object] | None:
    """The step of a certificate that holds one use of this rule, and nothing else."""
    match certificate:
        case {"proof": [{"rule": name} as step]} if name == rule:
            _opened(claim, certificate)[0].finish()
            return dict(step)
    return None


def conditions_of(certificate: object) -> tuple[str, ...]:
    return Fields(certificate).several("conditions", text, MAX_CONDITIONS)


def _is_vacuous(proof: Inference) -> bool:
    """Whether every branch ends in `empty`. The branches cover the domain, so then it has no point."""
    pending = [proof]
    while pending:
        inference = pending.pop()
        if not inference.premises and not isinstance(inference.rule, Empty):
            return False
        pending += (
            inference.premises[-1:] if isinstance(inference.rule, Have | Termwise) else inference.premises
        )
    return True


def _name(data: object) -> str:
    if not (name := text(data)).isidentifier():
        raise Rejected("expected a name")
    return name


def assuming(claim: Claim, conditions: Sequence[str]) -> Claim:
    try:
        for condition in conditions:
            claim = replace(
                claim, assumptions=claim.assumptions + parse_assumption(condition, claim.variables)
            )
    except InputError as error:
        raise Rejected(f"a condition cannot be assumed: {error.message}") from None
    return claim


def _prove(algebra: Algebra, task: Task, steps: Sequence[object], path: str) -> Inference:
    """Each step passes its one premise to the next. The last has none, or has a branch for each."""
    chain: list[tuple[Rule, Task]] = []
    for number, step in enumerate(steps, 1):
        place = f"step {path}{number}"
        try:
            fields = Fields(step)
            name = fields.take("rule", text)
            if name not in RULES:
                raise Rejected(f"there is no rule {name[:40]!r}")
            place += f" ({name})"
            if algebra.symbols.twins and RULES[name] not in WITH_A_BASE:
                raise Rejected("this rule does not apply where there is a base")
            if not isinstance(task, RULES[name].applies_to):
                when = "after" if isinstance(task, Statement) else "before"
                raise Rejected(f"this rule applies only {when} regularize")
            rule = RULES[name].read(fields, algebra)
            branches = fields.several("branches", many(anything))
            fields.finish()
            premises = rule.premises(task)
            if len(branches) != (needed := 0 if len(premises) == 1 else len(premises)):
                raise Rejected(f"the step needs {needed} branches, and has {len(branches)}")
            if len(premises) != 1 and number < len(steps):
                raise Rejected("nothing is left for the steps after this one")
        except Rejected as problem:
            raise Rejected(problem.reason, place) from None
        if len(premises) == 1:
            chain.append((rule, task))
            task = premises[0]
            continue
        pairs = enumerate(zip(premises, branches, strict=True), 1)
        proof = Inference(
            rule, task, tuple(_prove(algebra, *each, f"{path}{number}.{i}.") for i, each in pairs)
        )
        for earlier in reversed(chain):
            proof = Inference(*earlier, (proof,))
        return proof
    raise Rejected("the proof ends before its goal is closed", f"step {path}{len(steps) + 1}")
