"""Two sides whose power series have the same terms."""

from __future__ import annotations

from collections.abc import Iterator

from certify._checker import Inference
from certify._checker.door import Cauchy, Statement
from certify._render.context import Context
from certify._render.passages import Citation, Passage, rule_passage


def compare_terms(node: Inference, rule: Cauchy, statement: Statement, context: Context) -> Iterator[Passage]:
    variables = [context.printer.names[z] for z in rule.variables]
    yield rule_passage(rule.name, variables=variables, lemmas=[Citation(lemma) for lemma in rule.lemmas])
