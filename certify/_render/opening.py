"""A whole proof: the notation that it introduces, its lemmas, and the main argument."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify._checker import Inference, Rejected, Theorem
from certify._checker.algebra import base_power
from certify._checker.door import (
    HARMONICS,
    SEALED,
    Differentiate,
    Form,
    Goal,
    Have,
    Limit,
    Polygamma,
    Regularize,
    Rescale,
    Statement,
    Unfold,
    definition_of,
    instance,
    is_integral,
    opened,
)
from certify._language.syntax import Call, Claim, Expr, Integral, Name, Number, walk
from certify._render import citing, layout
from certify._render.algebra import Printer
from certify._render.context import Context
from certify._render.ends import converges
from certify._render.expressions import Expressions, Typeset
from certify._render.glossary import Glossary
from certify._render.lemmas import Lemmas, exchanged
from certify._render.limits import openings
from certify._render.notation import names_in
from certify._render.passages import Data, Text, part
from certify._render.proof import prove

_IN_CLOSED_FORM = ("sin", "cos", "sinh", "cosh", "fibonacci", "lucas", "catalan")
_AS_SERIES = ("polylog", "erf", "besselj", "besseli", "catalan_constant")
_TIDIER = {
    "sin": "(exp(I*x) - exp(-I*x))/(2*I)",
    "fibonacci": "(c^n - (-c)^(-n))/sqrt(5)",
    "lucas": "c^n + (-c)^(-n)",
}
"""Than the checker's own formulas. c is the golden ratio."""
_GOLDEN_RATIO = "(1 + sqrt(5))/2"
_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("sin", "cos"), "tanh": ("sinh", "cosh")}


def whole_proof(theorem: Theorem, expressions: Expressions, full: bool, is_lemma: bool) -> Text:
    claim, nodes = theorem.claim, list(_nodes(theorem.proof))
    forms = [
        (node.task, term.form) for node in nodes if isinstance(node.task, Goal) for term in node.task.terms
    ]
    start = _start(claim, nodes, [form for _, form in forms], expressions, full)
    start = replace(start, known=citing.recurring(nodes, start))
    calls = [node for side in (claim.lhs, claim.rhs) for node in walk(side) if isinstance(node, Call)]
    calls *= any(isinstance(node.task, Goal) for node in nodes)  # Else none of them is translated.
    functions = {name for call in calls for name in _QUOTIENTS.get(call.function, (call.function,))}
    if functions & {"fibonacci", "lucas"}:
        start.glossary.phi = start.letter("golden ratio")
    lemmas, printer = Lemmas(nodes, start, prove), start.printer
    argument = Text(prove(theorem.proof, replace(start, lemmas=lemmas)))
    harmonics = {
        (order, goal.domain.over(None, None).is_integer(z))
        for goal, form in forms
        for order, z in form.table(HARMONICS)
    }
    harmonics |= {(node.rule.order + 1, False) for node in nodes if isinstance(node.rule, Polygamma)}
    used = _exponentials(nodes, [form for _, form in forms], start.glossary)
    closed = [Call(name, (Name("x"),)) for name in _IN_CLOSED_FORM if name in functions]
    closed += [call for call in calls if call.function in _AS_SERIES]
    unfolded = [node.rule.sealed.pattern.expr for node in nodes if isinstance(node.rule, Unfold)]
    phi = start.glossary.phi
    data = {
        "formulas": [
            *dict.fromkeys(tex for call in (*closed, *unfolded) for tex in _formula(call, start.glossary))
        ],
        "exponentials": [printer.exponential(name) for name in printer.symbols.exponentials if name in used],
        "golden_ratio": phi and layout.related(phi, expressions(instance(_GOLDEN_RATIO, "", ()))),
        "harmonic": _harmonic(harmonics, functions, expressions),
        "definitions": start.glossary.definitions(),
        "lemmas": lemmas.text,
        "known": citing.stated(start.known, start),
        "base": _base(nodes, printer),
        "has_finite_parts": _has_finite_parts(forms),
    }
    for key in ("harmonic", "harmonic2") if data["harmonic"] else ():  # The opening defines them.
        expressions.meanings.pop(key, None)
    return Text([part("opening", **data, is_lemma=is_lemma), *argument]) if any(data.values()) else argument


def _exponentials(nodes: Sequence[Inference], forms: Sequence[Form], glossary: Glossary) -> frozenset[int]:
    """Those that are written. One can cancel between the sides, and still be in their value."""
    named = frozenset(nodes[0].task.symbols.exponentials)
    if (
        not named
        or glossary.has_calculus
        or named <= (used := frozenset().union(*map(Form.variables, forms)))
    ):
        return named
    steps = ((node.rule, node.task) for node in nodes)
    sides = (r.sides(s) for r, s in steps if isinstance(r, Regularize) and isinstance(s, Statement))
    return used.union(*(term.variables() for left, _ in sides for term in left))


def _base(nodes: Sequence[Inference], printer: Printer) -> Data | None:
    symbols, claimed = printer.symbols, nodes[0].task.domain
    if symbols.base is None:
        return None
    q = base_power(symbols, 1)
    is_narrowed = q not in claimed.small and any(q in node.task.domain.small for node in nodes)
    return {"letter": printer.names[symbols.base], "is_narrowed": is_narrowed}


def _has_finite_parts(forms: Sequence[tuple[Goal, Form]]) -> bool:
    """Whether some integral on its own is not shown to converge."""
    atoms = {(goal.domain, a) for goal, form in forms for a in form.table(SEALED) if is_integral(a)}
    for domain, atom in atoms:
        try:
            interval, parts = opened(domain, atom)
        except Rejected:  # It needs the range of the sum that it stands in.
            return True
        if interval.rises(domain) and not all(converges(domain, parts, *end) for end in interval.ends()):
            return True
    return False


def _nodes(proof: Inference) -> Iterator[Inference]:
    pending = [proof]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.premises)


def _start(
    claim: Claim, nodes: Sequence[Inference], forms: Sequence[Form], expressions: Expressions, full: bool
) -> Context:
    symbols, notation = nodes[0].task.symbols, expressions.notation
    own = {symbols.positions[variable.name] for variable in claim.variables}
    printer, spares = Printer.of(symbols, notation), symbols.integers - own
    names = [
        *names_in(claim),
        *symbols.names[: symbols.pi],
        *(symbols.names[i] for i in symbols.exponentials),
    ]
    taken = notation.letters(names) | expressions.letters
    for variable in (*spares, *symbols.exponentials):
        if printer.names[variable] in notation.letters(let.name for let in claim.written.definitions):
            printer = printer.renamed(variable, rf"\hat{{{printer.names[variable]}}}")
    dummies = {n.variable for side in (claim.lhs, claim.rhs) for n in walk(side) if isinstance(n, Integral)}
    if dummies:
        printer = _with_point(printer, [notation.name(name) for name in sorted(dummies)], own)
        taken.add(printer.point)
    glossary = Glossary(expressions, printer, taken)
    glossary.has_calculus = bool(dummies) or any(isinstance(node.rule, Differentiate) for node in nodes)
    glossary.has_lemmas = any(isinstance(node.rule, Have) for node in nodes)
    unsteady = [node.rule.variable for node in nodes if isinstance(node.rule, Rescale)]
    unsteady += [
        variable for node in nodes if isinstance(node.rule, Have) for variable in exchanged(node.rule)
    ]
    glossary.series = frozenset(s for node in nodes if isinstance(node.rule, Limit) for s in node.rule.series)
    partial_sums = {rule.sealed for node in nodes for rule, _ in openings(node)}
    atoms = (atom for form in forms for atom in form.table(SEALED) if atom not in partial_sums)
    taken |= glossary.learn(claim, atoms, unsteady)
    return Context(printer, glossary, frozenset(taken), full, spares=spares)


def _with_point(printer: Printer, letters: Sequence[str], own: set[int]) -> Printer:
    """The variable of integration takes the author's letter, from a name of the certificate's if need be."""
    fixed = {printer.names[variable] for variable in (*own, printer.symbols.index)}
    letter = next((tex for tex in letters if tex not in fixed), printer.point)
    names = tuple(rf"\hat{{{tex}}}" if tex == letter else tex for tex in printer.names)
    return replace(printer, names=names).renamed(printer.symbols.point, letter)


def _formula(expr: Expr, glossary: Glossary) -> list[str]:
    """The main case of the checker's definition of a function, with its condition."""
    if not (isinstance(expr, Call) and (definition := definition_of(expr))):
        return []
    letters = "n" if expr.function == "catalan" else definition.parameters
    arguments = tuple(map(Name, letters))
    cases = (
        (key, instance(body, definition.parameters, arguments)) for key, body in definition.cases.items()
    )
    key, body = next((key, body) for key, body in cases if not isinstance(body, Number))
    expressions = glossary.expressions
    if expr.function in _TIDIER:
        body = instance(_TIDIER[expr.function], letters + "c", (*arguments, Typeset(glossary.phi)))
    formula = layout.related(expressions(Call(expr.function, arguments)), expressions(body))
    least = {"n": "0", "n + 1": "-1", "n - 1": "1"}.get(key)
    return [formula + (rf"\quad({expressions(Name('n'))} \ge {least})" if least else "")]


def _harmonic(found: set[tuple[int, bool]], functions: set[str], expressions: Expressions) -> Data | None:
    """What to say of harmonic numbers that have arguments other than integers, or stand for polygammas."""
    if not found or (all(is_whole for _, is_whole in found) and not functions & {"digamma", "polygamma"}):
        return None
    heads = expressions.heads("harmonic", "digamma", "euler_gamma", "zeta")
    return {"letter": heads.pop("harmonic"), "has_orders": any(order > 1 for order, _ in found), **heads}
