"""A proof as the JSON data of a certificate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import MISSING, fields
from typing import Any

from certify._checker import statement_digest
from certify._checker.algebra import Rational, Symbols, polynomial_text
from certify._checker.door import KINDS, Cases, Form, Neighbour, Pattern, Regularize, Rule
from certify._engine.strategy.steps import Step
from certify._language.syntax import Claim


class Writer:
    """It collects the patterns and the digests of the lemmas that the steps refer to."""

    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.patterns: dict[Pattern, int] = {}
        self.lemmas: dict[str, None] = {}

    def proof(self, step: Step) -> list[dict[str, Any]]:
        steps = []
        while len(step.branches) == 1:
            steps.append(self.rule(step.rule))
            step = step.branches[0]
        step = _merged_cases(step)
        last, branches = self.rule(step.rule), [self.proof(branch) for branch in step.branches]
        return [*steps, last | ({"branches": branches} if branches else {})]

    def rule(self, rule: Rule) -> dict[str, Any]:
        data: dict[str, Any] = {"rule": rule.name}
        if isinstance(rule, Regularize):
            plans = [{"number": number} | self._fields(plan) for number, plan in rule.series.items()]
            entries = {"generalize": self._names(rule.generalize), "series": plans, "seal": rule.seal}
            return data | {key: value for key, value in entries.items() if value}
        return data | self._fields(rule)

    def _names(self, variables: Iterable[int]) -> list[str]:
        return [self.symbols.names[variable] for variable in variables]

    def _fields(self, record: Any) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for field in fields(record):
            value = getattr(record, field.name)
            if field.default is not MISSING and value == field.default:
                continue
            if field.name == "variable":
                data[field.name] = self.symbols.names[value]
            elif field.name == "variables":
                data[field.name] = self._names(value)
            elif field.name in ("using", "offsets"):
                data[field.name] = [[self.symbols.names[x], self._value(other)] for x, other in value]
            elif field.name == "plan":
                data |= self._fields(value)
            else:
                data[field.name] = self._value(value)
        return data

    def _value(self, value: Any) -> Any:
        match value:
            case int() | str():
                return value
            case tuple():
                return [self._value(item) for item in value]
            case Rational():
                return rational_text(value)
            case Pattern():
                return self.patterns.setdefault(value, len(self.patterns) + 1)
            case Claim():
                self.lemmas[statement_digest(value)] = None
                return statement_digest(value)
            case Neighbour():
                return list(self._fields(value).values())
            case Form():
                tables = {
                    kind.name: [kind.entry(*item) for item in value.table(kind).items()] for kind in KINDS
                }
                data = {key: sorted(self._value((*entries,))) for key, entries in tables.items() if entries}
                return data if value == value.bare() else {"times": rational_text(value.rational)} | data
        return polynomial_text(self.symbols, value)


def _merged_cases(step: Step) -> Step:
    """Nested cases of one form become one list of cases."""
    if not isinstance(step.rule, Cases):
        return step
    cuts, branches = list(step.rule.cuts), list[Step]()
    for branch in map(_merged_cases, step.branches):
        if isinstance(branch.rule, Cases) and branch.rule.form == step.rule.form:
            cuts += branch.rule.cuts
            branches += branch.branches
        else:
            branches.append(branch)
    return Step(Cases(step.rule.form, tuple(sorted(cuts))), tuple(branches))


def rational_text(rational: Rational) -> str:
    above, below = [], []
    for poly, exponent in rational.factors.items():
        text = polynomial_text(rational.symbols, poly)
        if len(rational.factors) == exponent == 1 == rational.constant and (
            len(poly) > 1 or poly.is_generator
        ):
            return text
        text = text if poly.is_generator else f"({text})"
        entry = (len(text), text + (f"^{abs(exponent)}" if abs(exponent) > 1 else ""))
        above.append(entry) if exponent > 0 else below.append(entry)
    size = abs(rational.constant)
    leading = [] if size == 1 and above else [polynomial_text(rational.symbols, rational.symbols.ring(size))]
    product = "*".join(leading + [text for _, text in sorted(above)])
    return ("-" if rational.constant < 0 else "") + "/".join([product, *(text for _, text in sorted(below))])
