"""What a subcommand consists of, and the options that several share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable

from certify._records import record
from certify._run.limits import GIB, Limits


@record
class Command:
    """Listed in `main.COMMANDS`. `run` returns the exit status, or raises InputError for status 2.

    Every command's module is imported at each start, so it imports what is slow inside `run`.
    """

    name: str
    summary: str
    examples: str
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int]
    aliases: tuple[str, ...] = ()


def add_limit_arguments(parser: ArgumentParser, unit: str = "each theorem") -> None:
    parser.add_argument(
        "--timeout",
        type=positive_number,
        default=Limits.seconds,
        metavar="SECONDS",
        help=f"time limit for {unit} (default: %(default)g)",
    )
    parser.add_argument(
        "--memory",
        type=positive_number,
        default=Limits.memory / GIB,
        metavar="GIB",
        help=f"memory limit for {unit}, on Linux (default: %(default)g)",
    )


def add_selection_arguments(parser: ArgumentParser) -> None:
    """For commands that work through the theorems of files."""
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="an identity file (*.id or *.tex), or a folder of them"
    )
    parser.add_argument(
        "--only", action="append", default=[], metavar="NAME", help="this theorem alone; may be repeated"
    )
    add_jobs_argument(parser)


def add_jobs_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=positive_integer, metavar="N", help="theorems at a time (default: one for each core)"
    )


def limits_from(arguments: Namespace) -> Limits:
    return Limits(arguments.timeout, int(arguments.memory * GIB), getattr(arguments, "jobs", None))


def positive_number(text: str) -> float:
    try:
        if (value := float(text)) > 0:
            return min(value, 1e9)  # Timers and resource limits overflow on `inf`.
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a positive number, not {text!r}")


def positive_integer(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise ArgumentTypeError(f"expected a positive whole number, not {text!r}")
