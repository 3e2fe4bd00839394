"""`certify recurrence`, `certify ode`, `certify relate` and `certify sum`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from certify._cli.command import Command, add_limit_arguments, limits_from
from certify._records import record

if TYPE_CHECKING:
    from certify._engine.discover import Found, Setting
    from certify._language import InputError, InputWarning
    from certify._language.syntax import Expr

DEFAULT_MAX_ORDER = 12
DEFAULT_MAX_DERIVATIVES = 6
HIGHEST_ORDER = 100


@record
class _Gap:
    """What one identity of an answer leaves out."""

    identity: str
    parts: tuple[str, ...]
    is_main: bool

    @property
    def message(self) -> str:
        weight = "the main part of the domain: " if self.is_main else ""
        return f"{self.identity} leaves out {weight}{', or '.join(self.parts)}"


@record
class Reply:
    """An identity file, and why it is not what was asked for. Either may be empty."""

    text: str = ""
    reason: str = ""
    gaps: tuple[_Gap, ...] = ()
    warnings: tuple[InputWarning, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.reason and not any(gap.is_main for gap in self.gaps)


def _order(text: str) -> int:
    if text.isdecimal() and len(text) < 10 and int(text) <= HIGHEST_ORDER:
        return int(text)
    raise ArgumentTypeError(f"expected a whole number from 0 to {HIGHEST_ORDER}, not {text!r}")


def _add_shared_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--with", dest="file", metavar="FILE", help="use this file's declarations, assumptions and lets"
    )
    add_limit_arguments(parser, "the search and its proof")
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of the file")


def _add_recurrence_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("expressions", nargs=1, metavar="EXPR", help="a sum, or a combination of sums")
    parser.add_argument("variable", metavar="VAR", help="the variable that the recurrence shifts")
    orders = parser.add_mutually_exclusive_group()
    orders.add_argument("--order", type=_order, metavar="N", help="this order, instead of the lowest")
    orders.add_argument(
        "--max-order",
        type=_order,
        default=DEFAULT_MAX_ORDER,
        metavar="N",
        help="the highest order to try (default: %(default)s)",
    )
    _add_shared_arguments(parser)


def _add_ode_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("expressions", nargs=1, metavar="EXPR", help="a sum, an integral, or a function")
    parser.add_argument("variable", metavar="VAR", help="the variable of the derivatives")
    parser.add_argument(
        "--max-order",
        type=_order,
        default=DEFAULT_MAX_DERIVATIVES,
        metavar="N",
        help="the highest order to try (default: %(default)s)",
    )
    _add_shared_arguments(parser)


def _add_relate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("expressions", nargs="+", metavar="EXPR", help="a sum, or a combination of sums")
    _add_shared_arguments(parser)


def _add_sum_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("expressions", nargs=1, metavar="EXPR", help="a sum, or a combination of sums")
    _add_shared_arguments(parser)


def _run(arguments: Namespace, wanted: str, search: Callable[..., Reply], *options: object) -> int:
    """In a worker, where the limits can stop it."""
    from certify._report.wording import printable, printable_lines
    from certify._run.pool import Failure, Job, run_jobs

    job = Job(_reply, (wanted, search, arguments.file, arguments.expressions, options))
    (reply,) = run_jobs([job], limits_from(arguments), ["certify._engine.discover"])
    if isinstance(reply, Failure):
        if reply.error:
            if arguments.json:
                _print_json(Reply(), reply.error)
            raise reply.error
        reply = Reply(reason=f"no {wanted} was found: {reply.reason}")
    for warning in reply.warnings:
        print(printable_lines(warning.pretty()), file=sys.stderr)
    for message in filter(None, [reply.reason, *(gap.message for gap in reply.gaps)]):
        print(f"certify: {printable(message)}", file=sys.stderr, flush=True)
    if arguments.json:
        _print_json(reply)
    else:
        if reconfigure := getattr(sys.stdout, "reconfigure", None):
            reconfigure(encoding="utf-8")  # Identity files are UTF-8, whatever the locale is.
        print(reply.text, end="")
    return 0 if reply.ok else 1


def _print_json(reply: Reply, error: InputError | None = None) -> None:
    from certify._report.as_json import error_entry

    report = {
        "ok": reply.ok and not error,
        "text": reply.text or None,
        "reason": reply.reason or None,
        "omitted": [
            {"identity": gap.identity, "parts": gap.parts, "main": gap.is_main} for gap in reply.gaps
        ],
        "errors": [error_entry(error)] if error else [],
        "warnings": [*map(error_entry, reply.warnings)],
    }
    print(json.dumps(report, indent=2))


def _answer(found: Found, stem: str, reason: str = "") -> Reply:
    """`stem` is that of the theorems' names."""
    from certify._engine.discover import omission
    from certify._engine.discover.files import identity_names

    omissions = [omission(identity.cases) for identity in found.identities]
    gaps = [
        _Gap(name, tuple(map(str, each.parts)), each.is_main)
        for name, each in zip(identity_names(stem, len(omissions)), omissions, strict=True)
        if each.parts
    ]
    return Reply(found.text, reason, tuple(gaps))


def _reply(
    wanted: str, search: Callable[..., Reply], file: str | None, texts: list[str], options: tuple[object, ...]
) -> Reply:
    from certify._engine.discover import NoAnswer, Setting
    from certify._language import Scope, load_file, parse_expression
    from certify._language.fragments import doubts_about

    document = None if file is None else load_file(file)
    scope, warnings = (document.scope, [*document.warnings]) if document else (Scope(), [])
    exprs = [parse_expression(text, scope) for text in texts]
    warnings += [warning for text in texts for warning in doubts_about(text, scope)]
    try:
        reply = search(Setting.of(scope), exprs, *options)
    except NoAnswer as problem:
        reply = Reply(reason=f"no {wanted} was found: {problem}")
    return replace(reply, warnings=tuple(warnings))


def _name(setting: Setting, variable: str) -> str:
    from certify._language import InputError, parse_expression
    from certify._language.syntax import Name

    with suppress(InputError):
        if isinstance(name := parse_expression(variable, setting.scope), Name):
            return name.name
    return variable


def _ode(setting: Setting, exprs: list[Expr], variable: str, max_order: int) -> Reply:
    from certify._engine.discover.differential import find_differential_equation

    found = find_differential_equation(setting, exprs[0], _name(setting, variable), max_order)
    return _answer(found, "equation")


def _recurrence(setting: Setting, exprs: list[Expr], variable: str, orders: range) -> Reply:
    from certify._engine.discover import find_recurrence, with_defaults

    variable = _name(setting, variable)
    setting = with_defaults(setting, exprs, [variable])
    return _answer(find_recurrence(setting, exprs[0], variable, orders), "recurrence")


def _relate(setting: Setting, exprs: list[Expr]) -> Reply:
    from certify._engine.discover import find_relations, with_defaults

    return _answer(find_relations(with_defaults(setting, exprs), exprs), "relation")


def _sum(setting: Setting, exprs: list[Expr]) -> Reply:
    from certify._engine.discover import NoClosedForm, find_closed_form, with_defaults

    found = find_closed_form(with_defaults(setting, exprs), exprs[0])
    if isinstance(found, NoClosedForm):
        reason = f"{found.message}; here is a recurrence in {found.variable} instead"
        return _answer(found.recurrence, "recurrence", reason)
    return _answer(found, "closed_form")


def _run_recurrence(arguments: Namespace) -> int:
    order = arguments.order
    orders = range(arguments.max_order + 1) if order is None else range(order, order + 1)
    return _run(arguments, "recurrence", _recurrence, arguments.variable, orders)


RECURRENCE = Command(
    name="recurrence",
    summary="find and prove the recurrence of a sum in one variable",
    examples="""\
certify recurrence "sum(binomial(n, k)^3, k = 0..n)" n
certify recurrence "C(p)" p --with paper.id --max-order 3""",
    add_arguments=_add_recurrence_arguments,
    run=_run_recurrence,
)

ODE = Command(
    name="ode",
    summary="find and prove the differential equation of a sum or an integral",
    examples="""\
certify ode "sum(binomial(2*k, k)^2*x^k, k = 0..inf)" x
certify ode "legendre(n, x)^2" x --max-order 3""",
    add_arguments=_add_ode_arguments,
    run=lambda arguments: _run(
        arguments, "differential equation", _ode, arguments.variable, arguments.max_order
    ),
)

RELATE = Command(
    name="relate",
    summary="find and prove a basis of the linear relations among sums",
    examples="""\
certify relate "X(p)" "Y(p)" "Z(p)" --with paper.id
certify relate "sum(binomial(n, k)^3, k = 0..n)" "sum(k*binomial(n, k)^3, k = 0..n)\"""",
    add_arguments=_add_relate_arguments,
    run=lambda arguments: _run(arguments, "relation", _relate),
)

SUM = Command(
    name="sum",
    summary="find and prove a closed form for a sum or an integral, or else its recurrence",
    examples="""\
certify sum "sum(k*binomial(n, k)^2, k = 0..n)"
certify sum "hyper([-n, a], [c], 1)" --with declarations.id > found.id""",
    add_arguments=_add_sum_arguments,
    run=lambda arguments: _run(arguments, "closed form", _sum),
    aliases=("evaluate",),
)
