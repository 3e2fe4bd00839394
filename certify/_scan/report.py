"""What a scan prints: a line for each equation, or one JSON object."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace

from certify._language import InputError, to_text
from certify._report.as_json import error_entry, theorem_entry
from certify._report.terminal import WIDEST_NAME
from certify._report.wording import counted, explain, printable, summarize
from certify._scan.run import Finding


def line_for(finding: Finding, width: int) -> str:
    entry, result = finding.entry, finding.result
    if result:
        status, verdict = "ok" if result.ok else "FAIL", str(result.verdict)
        remark = "; ".join(filter(None, [_judgement(finding), explain(result), *_origins(finding)]))
        remark = "  ".join(filter(None, [f"[{finding.domain}]" * bool(finding.domain), remark]))
    elif finding.skipped:
        span = finding.skipped.span
        status, verdict = "", "skipped"
        remark = finding.skipped.message + (f" (line {span.line})" if span else "")
    else:
        status, verdict, remark = "", "definition", _defined(finding)
    label = entry.label.ljust(min(width, WIDEST_NAME))
    return printable(f"  {status:4}  {verdict:11}  {label}  {remark}".rstrip())


def _judgement(finding: Finding) -> str | None:
    if only := finding.fails_only:
        return f"fails only {'at' if '=' in only else 'where'} {only}"
    return "false" if finding.result and finding.result.verdict == "refuted" else None


def _origins(finding: Finding) -> list[str]:
    """What the verdict rests on, beyond the equation itself."""
    remarks = [f"{each.head.name} is from {each.label}" for each in finding.definitions if each.head]
    if finding.stated:
        remarks.append(f"the text says {', '.join(map(to_text, finding.stated))}")
    if finding.settings and finding.result and finding.result.verdict == "refuted":
        remarks.append(
            f"taken as independent, though the paper gives a value to {', '.join(finding.settings)}"
        )
    return remarks


def _defined(finding: Finding) -> str:
    head = finding.entry.head
    name = head.name + (f"({', '.join(head.parameters)})" if head.parameters else "") if head else ""
    return ", ".join(filter(None, [name, finding.entry.remark]))


def summary(findings: Sequence[Finding]) -> str:
    results = [finding.result for finding in findings if finding.result]
    skipped = sum(finding.skipped is not None for finding in findings)
    defined = len(findings) - len(results) - skipped
    parts = [
        summarize(results, 0).replace("theorem", "equation", 1) if results else "no equation was checked"
    ]
    return "; ".join(
        [*parts, *[counted(defined, "definition")] * bool(defined), *[f"{skipped} skipped"] * bool(skipped)]
    )


def has_passed(findings: Sequence[Finding]) -> bool:
    results = [finding.result for finding in findings if finding.result]
    return bool(results) and all(result.ok for result in results)


def as_json(findings: Sequence[Finding], warnings: Sequence[InputError], errors: Sequence[InputError]) -> str:
    theorems, definitions, skipped = [], [], []
    for finding in findings:
        entry = finding.entry
        place = {"file": entry.span.file, "line": entry.span.line, "label": entry.label}
        if finding.result:
            own = {"domain": finding.domain, "fails_only": finding.fails_only}
            theorems.append(theorem_entry(finding.result) | place | own)
        elif finding.skipped:
            skipped.append(place | {"reason": finding.skipped.message, "hint": finding.skipped.hint})
        else:
            definitions.append(
                place | {"defines": _defined(replace(finding, entry=replace(entry, remark=None)))}
            )
    report = {
        "ok": has_passed(findings) and not errors,
        "theorems": theorems,
        "errors": [error_entry(error) for error in errors],
        "warnings": [error_entry(warning) for warning in warnings],
        "definitions": definitions,
        "skipped": skipped,
    }
    return json.dumps(report, indent=2)
