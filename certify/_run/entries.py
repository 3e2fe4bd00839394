"""A file theorem by theorem, each with its own errors and warnings, for callers that have no common log."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from certify._language import Document, InputError, InputWarning
from certify._language.syntax import Claim, Span
from certify._records import record
from certify._run.sources import Source


@record
class Entry:
    """A theorem has a claim or errors. Its warnings include those about statements outside theorems."""

    name: str
    claim: Claim | None
    errors: tuple[InputError, ...] = ()
    warnings: tuple[InputWarning, ...] = ()


def entries(file: Document | Source) -> tuple[list[Entry], list[InputError]]:
    """Of a tolerant reading, in the order of the file; and the errors that cost no theorem its claim."""
    claims = {claim.name: claim for claim in file.claims}
    general = [each for each in file.warnings if not any(_is_within(each.span, c.span) for c in file.claims)]
    runs = [list(run) for _, run in groupby(file.names, key=claims.__contains__)]
    found: list[Entry] = []
    for number, run in enumerate(runs):
        if run[0] in claims:
            for claim in (claims[name] for name in run):
                own = [each for each in file.warnings if _is_within(each.span, claim.span)]
                found.append(Entry(claim.name, claim, warnings=(*general, *own)))
            continue
        before = claims[runs[number - 1][-1]].span if number else None
        after = claims[runs[number + 1][0]].span if number + 1 < len(runs) else None
        found += _broken(run, [each for each in file.errors if _is_between(each.span, before, after)], file)
    blamed = {error for entry in found for error in entry.errors}
    return found, [error for error in file.errors if error not in blamed]


def _broken(names: Sequence[str], errors: Sequence[InputError], file: Document | Source) -> list[Entry]:
    """Neighbours that cannot be read have one error each, unless a statement between them is at fault."""
    if len(errors) == len(names):
        return [Entry(name, None, (error,)) for name, error in zip(names, errors, strict=True)]
    return [Entry(name, None, tuple(errors) or file.errors) for name in names]


def _is_within(inner: Span | None, outer: Span) -> bool:
    if inner is None or inner.file != outer.file:
        return False
    return _start(outer) <= _start(inner) < (outer.end_line, outer.end_column)


def _is_between(span: Span | None, before: Span | None, after: Span | None) -> bool:
    """What is in an included file may have been met anywhere."""
    if span is None:
        return True
    is_early = before and before.file == span.file and _start(span) <= _start(before)
    is_late = after and after.file == span.file and _start(span) > _start(after)
    return not (is_early or is_late)


def _start(span: Span) -> tuple[int, int]:
    return span.line, span.column
